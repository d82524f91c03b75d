//! The sentences that tell the user what was understood of a table.

use super::grid::Grid;
use super::keywords::switched;
use super::line::Line;
use super::problem::{Problem, Problems};
use gasdim_model::Table;
use gasdim_model::words::{count_of, some_of};

/// The first sentence, which can be said even of a table with errors.
pub(crate) fn outline(grid: &Grid, row_count: usize, resource_count: usize) -> String {
    let row_noun = if grid.is_log() { "transaction" } else { "operation" };
    let rows = count_of(row_count, row_noun);
    let resources = count_of(resource_count, "resource");
    format!("Read {rows} and {resources}.")
}

/// A sentence to follow the outline. It is empty if the table has only plain resources.
pub(crate) fn special_columns(table: &Table) -> String {
    let mut extras = Vec::new();
    if !table.non_congesting.is_empty() {
        extras.push(count_of(table.non_congesting.len(), "non-congesting resource"));
    }
    if !table.mixes.is_empty() && table.log.is_none() {
        extras.push(count_of(table.mixes.len(), "traffic mix"));
    }
    if table.range.is_some() {
        extras.push("a range of shares".to_owned());
    }
    if !table.current_gas.is_empty() {
        extras.push(count_of(table.current_gas.len(), "current gas column"));
    }
    if let Some(enforced) = &table.enforced {
        extras.push(count_of(enforced.len(), "enforced limit"));
    }
    if table.current_fee.is_some() {
        extras.push("current fees".to_owned());
    }
    if !table.proposals.is_empty() {
        extras.push(count_of(table.proposals.len(), "proposal"));
    }
    if extras.is_empty() { String::new() } else { format!(" Also {}.", extras.join(", ")) }
}

/// Adds a notice that names the rows which are switched off, if there are any.
pub(crate) fn list_switched_off(grid: &Grid, problems: &mut Problems) {
    let mut names = Vec::new();
    for i in 0..grid.height() {
        if let (Some(false), name) = switched(grid.cell(Line::Operation(i), 0)) {
            names.push(name);
        }
    }
    if !names.is_empty() {
        problems.add(Problem::notice(format!("Switched off: {}.", some_of(&names))));
    }
}
