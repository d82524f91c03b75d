//! Turns whatever people have, such as CSV, Markdown or a workbook, into the strict table.
//! [`import_drafts`] is the way in. All guessing lives here, in three one-way stages:
//!
//! ```text
//! formats: text → cells with their lines
//! detect:  cells + the user's choices → a mapping
//! apply:   cells + mapping → the strict table
//! ```
//! A choice changes the mapping, never the cells. No cell is dropped without a notice that says why.

mod apply;
mod check;
mod choices;
mod detect;
mod format1;
mod formats;
mod imported;
mod long_log;
mod paste;
pub mod stream;
#[cfg(test)]
mod tests;
mod traffic;
mod units;
mod value;

pub use check::{Check, ColumnCheck};
#[cfg(feature = "files")]
pub use formats::read_file;
pub use imported::FileContents;
pub use long_log::{Opened, open_log};
pub use paste::is_whole_table;

use choices::Choices;
use gasdim_model::words::quoted;
use gasdim_model::{Choice, RawTable, Role, RowRole, Scenario};
use gasdim_table::cells::Span;
use gasdim_table::keywords::switched;
use gasdim_table::{Finder, Grid, InputTable, Line, Problem, Problems, Reading, Remedy};
use std::sync::Arc;

/// A scenario of the current format, whose strict tables follow its drafts.
pub struct ImportedScenario {
    pub scenario: Scenario,
    /// Of the table alone, with each problem placed in the text as it was typed. It has the traffic
    /// draft's problems too, but the traffic is yet to be joined.
    pub reading: Reading,
    /// How the table's draft was read, if it has one that holds a table.
    pub check: Option<Check>,
}

/// Turns a scenario's drafts into strict tables. A scenario of an old format is upgraded first.
pub fn import_drafts(scenario: &Scenario) -> ImportedScenario {
    let is_old = scenario.table_format < Scenario::TABLE_FORMAT;
    let mut scenario = if is_old { format1::upgrade(scenario) } else { scenario.clone() };
    if let Some(baseline) = &mut scenario.baseline
        && (baseline.is_outdated() || baseline.has_unfinished_draft())
    {
        *baseline = Arc::new(import_drafts(baseline).scenario.without_finished_drafts());
    }
    let (mut reading, check) = match scenario.draft.clone() {
        Some(draft) => import_table(&draft, &mut scenario),
        None => (Reading::of_text(&scenario.table), None),
    };
    if let Some(draft) = scenario.traffic_draft.clone() {
        if draft.text.trim().is_empty() {
            scenario.traffic_draft = None;
            scenario.traffic = Arc::default();
        } else {
            reading.problems.append(import_traffic(&draft, &mut scenario));
        }
    }
    ImportedScenario { scenario, reading, check }
}

fn import_table(draft: &RawTable, scenario: &mut Scenario) -> (Reading, Option<Check>) {
    let choices = Choices(&draft.choices);
    let mut problems = Problems::default();
    let Some((mut frame, mut check)) = detect::frame(&draft.text, choices, None, &mut problems)
    else {
        store(draft, None, false, &mut scenario.table, &mut scenario.draft);
        return (Reading { problems, ..Reading::default() }, None);
    };
    // A grid that was framed with errors is not stored: an edit of it would end the draft, and the
    // errors with it.
    let is_framed_soundly = !problems.has_errors();
    let mapping = detect::mapping(&frame, choices, &mut problems);
    check.columns = mapping.to_check(&frame);
    let typed_labels: Vec<Span> = frame.grid.rows.iter().map(|row| row.span(0)).collect();
    apply::apply(&mut frame.grid, &mapping, &mut problems);
    let needs_no_remark = problems.is_empty();

    let mut reading = Reading::of_grid(&frame.grid, problems);
    for error in reading.problems.errors_mut().filter(|error| error.remedies.is_empty()) {
        offer_to_leave_out(error, &frame.grid, &typed_labels, &check);
    }

    let strict = is_framed_soundly.then(|| frame.grid.write());
    let is_read = reading.table.is_some();
    let is_new = !draft.is_finished && draft.choices.is_empty();
    // Text that is strict already, and needs no remark, is stored as it was typed.
    if is_new
        && needs_no_remark
        && is_read
        && strict.as_ref().is_some_and(|strict| is_same_table(&draft.text, strict))
    {
        scenario.table = draft.text.clone();
        scenario.draft = None;
    } else {
        store(draft, strict, is_read, &mut scenario.table, &mut scenario.draft);
    }
    (reading, Some(check))
}

/// Gives an error in an operation's cell the remedies of leaving out its column or its row.
fn offer_to_leave_out(error: &mut Problem, grid: &Grid, typed_labels: &[Span], check: &Check) {
    let Some((Line::Operation(i), column)) = error.cell else { return };
    // A column that has no capacity may be no resource at all.
    let name = grid.cell(Line::Header, column);
    if check.columns.iter().any(|column| column.name == name && column.lacks_capacity()) {
        let choice = Choice::Role(name.into(), Role::Ignored);
        error.remedies.push(Remedy { label: format!("ignore {}", quoted(name)), choice });
    }
    let is_turned = grid.column_lines.is_some();
    let label = if is_turned { "leave the column out" } else { "leave the row out" };
    let choice = Choice::Row(grid.texts.get(typed_labels[i]).into(), RowRole::Off);
    error.remedies.push(Remedy { label: label.into(), choice });
}

/// Whether the strict reader makes the same table of the typed text as the import did.
fn is_same_table(typed: &str, strict: &str) -> bool {
    typed == strict || Grid::of(typed).is_some_and(|grid| grid.write() == strict)
}

fn import_traffic(draft: &RawTable, scenario: &mut Scenario) -> Problems {
    let mut problems = Problems::of(InputTable::Traffic);
    // Which way round the counts are shows only beside the table's names.
    let strict = operation_names(&scenario.table)
        .and_then(|names| traffic::strict(draft, &Finder::new(&names), &mut problems));
    let is_finished = strict.is_some() && !problems.has_errors();
    store(draft, strict, is_finished, &mut scenario.traffic, &mut scenario.traffic_draft);
    problems
}

fn operation_names(table: &str) -> Option<Vec<String>> {
    let grid = Grid::of(table)?;
    let labels = (0..grid.height()).map(|i| grid.cell(Line::Operation(i), 0));
    Some(labels.map(|label| switched(label).1.to_owned()).collect())
}

/// Stores what a draft came to. A finished one keeps the table that it was finished with.
fn store(
    draft: &RawTable,
    strict: Option<String>,
    is_finished: bool,
    stored_table: &mut Arc<str>,
    stored_draft: &mut Option<RawTable>,
) {
    if !draft.is_finished {
        *stored_table = strict.unwrap_or_default().into();
        *stored_draft = Some(RawTable { is_finished, ..draft.clone() });
    }
}
