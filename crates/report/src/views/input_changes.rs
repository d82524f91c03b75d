//! The part of the comparison view that lists what changed in the table and the settings.

use crate::document::Document;
use crate::table::{CellValue, DataTable};
use crate::workloads::workload_name;
use gasdim_model::words::count_of;
use gasdim_model::{Change, Loss, Method, Role, Table};
use gasdim_results::Findings;
use gasdim_table::keywords::declared;
use gasdim_table::{TableContents, changes, table_rows};
use std::collections::HashMap;

pub(super) fn write(document: &mut Document, baseline: &Findings, findings: &Findings) {
    let mut changes = table_changes(&baseline.table, &findings.table);
    changes.extend(setting_changes(baseline, findings));
    document.heading("What changed in the input");
    if changes.is_empty() {
        document.text("Nothing: the two tables and their settings are the same.").key();
    } else {
        let verb = if changes.len() == 1 { "is" } else { "are" };
        document.text(format!("There {verb} {}.", count_of(changes.len(), "difference")));
        let columns = ["Row", "Column", "Baseline", "This scenario"];
        let rows = changes.iter().map(row_of_change).collect();
        document.table(DataTable::of_rows("Changes to the input", &columns, rows)).key();
    }
    if !findings.is_log {
        gas_changes(document, baseline, findings);
    }
}

/// Gives the row and column of a change, then its text in the baseline and in this scenario.
fn row_of_change(change: &Change) -> Vec<CellValue> {
    let cells: [&str; 4] = match change {
        Change::ColumnAdded(name) => ["", name, "absent", "added"],
        Change::ColumnRemoved(name) => ["", name, "present", "removed"],
        Change::RowAdded(name) => [name, "", "absent", "added"],
        Change::RowRemoved(name) => [name, "", "present", "removed"],
        Change::Capacity { column, old, new } => ["capacity", column, old, new],
        Change::Cell { row, column, old, new } => [row, column, old, new],
        Change::Formula { name, old, new } => ["formula", name, old, new],
        Change::Title { old, new } => ["title", "", old, new],
        Change::Notes { old, new } => ["notes", "", old, new],
        Change::Order => ["order of the rows or columns", "", "as shipped", "another"],
        Change::TrafficAdded => ["traffic counts", "", "absent", "added"],
        Change::Setting { name, old, new } => ["setting", name, old, new],
    };
    cells.into_iter().map(|cell| CellValue::Text(cell.into())).collect()
}

fn table_changes(before: &Table, after: &Table) -> Vec<Change> {
    let mut changes =
        changes(&contents(before, &table_rows(before)), &contents(after, &table_rows(after)));
    // A computed cell only follows from a change that is listed already.
    changes.retain(
        |change| !matches!(change, Change::Cell { column, .. } | Change::Capacity { column, .. } if is_computed(after, column)),
    );
    changes
}

fn is_computed(table: &Table, header: &str) -> bool {
    let (role, name) = declared(header);
    let is_todays = role == Some(Role::CurrentGas) && table.formulas.has_todays_rule();
    is_todays || table.formulas.computed.iter().any(|computed| computed == name)
}

fn contents<'a>(table: &'a Table, rows: &'a [Vec<String>]) -> TableContents<'a> {
    let rows = rows.iter().map(|row| row.iter().map(String::as_str).collect()).collect();
    TableContents {
        title: &table.title,
        notes: &table.notes,
        formulas: &table.formulas.lines,
        rows,
    }
}

fn setting_changes(before: &Findings, after: &Findings) -> Vec<Change> {
    let mut changes = Vec::new();
    // Unless the user chooses it, the number of dimensions follows the answer and is not an input.
    if before.settings.k != after.settings.k && before.choices.k != after.choices.k {
        let old = before.choices.k.to_string();
        let new = after.choices.k.to_string();
        changes.push(Change::Setting { name: "fee dimensions", old, new });
    }
    for ((name, old), (_, new)) in
        settings_in_effect(before).into_iter().zip(settings_in_effect(after))
    {
        if old != new {
            changes.push(Change::Setting { name, old, new });
        }
    }
    changes
}

/// The settings besides k that change a figure, as they take effect: spelling out a default is no
/// change.
fn settings_in_effect(findings: &Findings) -> [(&'static str, String); 7] {
    let Findings { settings, choices, table, .. } = findings;
    let anchor = format!("{} {}", settings.anchor, settings.anchor_cost);
    let kind = if choices.method == Method::Partition { "split" } else { "factorization" };
    let measure = if choices.objective.loss == Loss::Exact { "exact loss" } else { "group loss" };
    let seed = match &choices.seed {
        Ok(seed) => seed.to_string(),
        Err(_) => settings.seed.clone(),
    };
    let groups: Vec<String> = settings.groups.iter().map(|group| group.join(", ")).collect();
    [
        ("gas limit", settings.gas_limit.clone()),
        ("anchor", anchor.trim().into()),
        ("kind of design", kind.into()),
        ("measure", measure.into()),
        ("judged on", workload_name(table, choices.objective.workload)),
        ("seed", seed),
        ("own split", groups.join("; ")),
    ]
}

/// Lists the operations that both tables have, and whose safe cost differs.
fn gas_changes(document: &mut Document, baseline: &Findings, findings: &Findings) {
    let baseline_rows: HashMap<&String, usize> =
        baseline.table.operations.iter().zip(0..).collect();
    let mut rows = Vec::new();
    for (i, name) in findings.table.operations.iter().enumerate() {
        let Some(&baseline_row) = baseline_rows.get(name) else { continue };
        let old = baseline.gas(baseline_row);
        let new = findings.gas(i);
        if old == new {
            continue;
        }
        rows.push(vec![
            CellValue::Text(name.clone()),
            CellValue::plain(old),
            CellValue::plain(new),
            if old.is_zero() { CellValue::Blank } else { CellValue::change(old, new) },
        ]);
    }
    if !rows.is_empty() {
        let title = "Changes to the safe gas cost, as a share of a block";
        let columns = ["Operation", "Baseline", "This scenario", "Change"];
        document.table(DataTable::of_rows(title, &columns, rows));
    }
}
