//! The row that says which resources have a limit of their own today.

use super::grid::Grid;
use super::keywords::yes_or_no;
use super::line::Line;
use super::number::is_nil;
use super::problem::{Problem, Problems};
use super::rows::ragged;
use gasdim_model::words::quoted;

/// Returns the positions in `resource_columns` of the resources that have such a limit, or `None`
/// if the grid has no `enforced` row. A blank is a no.
pub(crate) fn enforced(
    grid: &Grid,
    resource_columns: &[usize],
    problems: &mut Problems,
) -> Option<Vec<usize>> {
    let line = Line::Operation(grid.enforced_row()?);
    if let Some(row) = grid.row(line)
        && row.extent() > grid.width()
    {
        problems.add(grid.at(line, 0, ragged(row.cells.len(), grid.width())));
    }
    let mut enforced = Vec::new();
    for (j, &column) in resource_columns.iter().enumerate() {
        let cell = grid.cell(line, column);
        match yes_or_no(cell) {
            Some(true) => enforced.push(j),
            Some(false) => {}
            None if is_nil(cell) => {}
            None => {
                let problem = Problem::error(format!("{} is neither yes nor no.", quoted(cell)));
                let hint = "Say whether this resource has a limit of its own today.";
                problems.add(grid.at(line, column, problem.hint(hint)));
            }
        }
    }
    Some(enforced)
}
