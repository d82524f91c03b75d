//! The row that says which resources have a limit of their own today.

use super::grid::Grid;
use super::keywords::yes_or_no;
use super::line::Line;
use super::number::is_nil;
use super::problem::{Problem, Problems};
use super::rows::ragged;
use gasdim_model::words::quoted;

/// Their positions among `resources`, which are columns. A blank is a no.
pub fn enforced(grid: &Grid, resources: &[usize], problems: &mut Problems) -> Option<Vec<usize>> {
    let line = Line::Operation(grid.enforced_row()?);
    if let Some(row) = grid.row(line).filter(|row| row.extent() > grid.width()) {
        problems.add(grid.at(line, 0, ragged(row.cells.len(), grid.width())));
    }
    let is_enforced = |&j: &usize| {
        let cell = grid.cell(line, resources[j]);
        yes_or_no(cell).unwrap_or_else(|| {
            if !is_nil(cell) {
                let problem = Problem::error(format!("{} is neither yes nor no.", quoted(cell)));
                let hint = "Say whether this resource has a limit of its own today.";
                problems.add(grid.at(line, resources[j], problem.hint(hint)));
            }
            false
        })
    };
    Some((0..resources.len()).filter(is_enforced).collect())
}
