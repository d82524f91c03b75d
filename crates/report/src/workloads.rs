//! The names of the blocks on which a loss is judged, and of their rows.

use super::figures::clipped;
use gasdim_model::words::quoted;
use gasdim_model::{Table, Workload};
use gasdim_results::Findings;

/// A workload as the name of a row or an option.
pub(crate) fn workload_name(table: &Table, workload: Workload) -> String {
    match workload {
        Workload::Worst => "Worst case".into(),
        Workload::Blend => "Worst blend of the mixes".into(),
        Workload::Range => "Worst mix in the range".into(),
        Workload::Mix(_) if table.mixes.len() == 1 => "This traffic".into(),
        Workload::Mix(m) => format!("Mix: {}", clipped(&table.mixes[m].name, 60)),
    }
}

/// A workload as the end of a sentence.
pub(crate) fn on_workload(table: &Table, workload: Workload) -> String {
    match workload {
        Workload::Worst => "in the worst case".into(),
        Workload::Blend => format!("on the worst blend of the {} traffic mixes", table.mixes.len()),
        Workload::Range => "on the worst traffic in the range".into(),
        Workload::Mix(_) if table.mixes.len() == 1 => "on this traffic".into(),
        Workload::Mix(m) => format!("on the mix {}", quoted(&table.mixes[m].name)),
    }
}

/// Whether no row uses more than one resource, as in a table of totals.
pub(crate) fn has_only_pure_rows(table: &Table) -> bool {
    let is_pure = |i: usize| table.usage.row(i).iter().filter(|used| !used.is_zero()).count() <= 1;
    (0..table.usage.height()).all(is_pure)
}

/// With only pure rows, the worst case just counts the resources, and all the news is in the traffic.
pub(crate) fn has_empty_worst_case(table: &Table) -> bool {
    table.traffic().is_some() && table.resources.len() > 1 && has_only_pure_rows(table)
}

/// What a reader calls row `i`. A transaction has no name, so it goes by its type and its place.
pub(crate) fn row_name(findings: &Findings, i: usize) -> String {
    let name = &findings.table.operations[i];
    let Some(log) = &findings.table.log else { return name.clone() };
    let block = &log.blocks[i];
    // Rows after a block's first have their number in brackets.
    let number = name.strip_prefix(block).unwrap_or_default().trim_matches([' ', '(', ')']);
    let place = format!("no. {} in block {block}", if number.is_empty() { "1" } else { number });
    match log.types.as_ref().map(|types| &types[i]).filter(|kind| !kind.is_empty()) {
        Some(kind) => format!("{kind}, {place}"),
        None => place,
    }
}

/// The same for a row that a result gives by its name.
pub(crate) fn row_called(findings: &Findings, name: &str) -> String {
    let position = || findings.table.operations.iter().position(|other| other == name);
    findings
        .table
        .log
        .as_ref()
        .and_then(|_| position())
        .map_or(name.into(), |i| row_name(findings, i))
}
