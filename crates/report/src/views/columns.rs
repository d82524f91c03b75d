//! The tables, columns and charts that several views start from.

use crate::action::Action;
use crate::chart::Chart;
use crate::document::{Control, Document};
use crate::table::{DataTable, Style};
use crate::workloads::row_name;
use gasdim_model::{Block, Num, Role};
use gasdim_results::Findings;
use gasdim_table::Edit;
use std::sync::Arc;

/// Lends the findings to a table's column, which outlives the view that made it.
pub(super) fn with_findings<T, F: Fn(&Findings, usize) -> T>(
    findings: &Arc<Findings>,
    cell: F,
) -> impl Fn(usize) -> T + use<T, F> {
    let findings = findings.clone();
    move |item| cell(&findings, item)
}

/// A column with the cost of each operation under g, as a share of a block.
pub(super) fn gas_column(findings: &Arc<Findings>) -> impl Fn(usize) -> Num + use<> {
    with_findings(findings, |findings, i| findings.gas(i).clone())
}

/// A table with a row for each of these operations, and their names.
pub(super) fn operations(
    findings: &Arc<Findings>,
    title: &str,
    items: impl IntoIterator<Item = usize>,
) -> DataTable {
    let name = with_findings(findings, row_name);
    DataTable::new(title, items).text("Operation", name)
}

pub(super) fn all_operations(findings: &Arc<Findings>, title: &str) -> DataTable {
    operations(findings, title, 0..findings.table.operations.len())
}

/// A table with a row for each congesting resource, and their names.
pub(super) fn resources(findings: &Arc<Findings>, title: &str) -> DataTable {
    let name = with_findings(findings, |findings, j| findings.table.resources[j].clone());
    DataTable::new(title, 0..findings.table.resources.len()).text("Resource", name)
}

/// A block's operations and their counts.
pub(super) fn block_table(findings: &Arc<Findings>, title: &str, block: &Block) -> DataTable {
    let counts = block.clone();
    operations(findings, title, block.operations())
        .numbers("Count", Style::Plain, move |i| counts.count(i))
}

/// A bar for each resource, which opens that resource in the editor.
pub(super) fn loads_chart(
    findings: &Findings,
    title: &str,
    loads: impl IntoIterator<Item = Num>,
) -> Chart {
    let mut rows = Vec::new();
    for (j, load) in loads.into_iter().enumerate() {
        rows.push((findings.table.resources[j].clone(), load, Action::ShowResource(j)));
    }
    Chart::shares(title, rows)
}

/// Shows the block that proves a rule unsafe: its loads, and its operations.
pub(super) fn overrunning_block(findings: &Arc<Findings>, document: &mut Document, block: &Block) {
    let title = "How full each resource is in the block that overruns most";
    document.chart(loads_chart(findings, title, findings.table.loads(block)));
    document.numbers(block_table(findings, "The block that overruns most", block)).key();
}

/// A button that adds a column with this role at the end of the user's table.
pub(super) fn add_column_button(label: &str, role: Role) -> Control {
    const AFTER_THE_LAST: usize = u32::MAX as usize;
    Control::button(label, Action::Edit(Edit::AddColumn(AFTER_THE_LAST, role)))
}
