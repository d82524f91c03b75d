//! The lengths and the numbers of a grid's rows.

use super::grid::Grid;
use super::line::Line;
use super::number;
use super::problem::{Problem, Problems};
use super::roles::Roles;
use gasdim_model::words::count_of;
use gasdim_model::{Amount, Block, Mix, Num, Table};

/// The error for a row that has more or fewer cells than the header's `width`.
pub fn ragged(cell_count: usize, width: usize) -> Problem {
    let cells = count_of(cell_count, "cell");
    let problem = Problem::error(format!("This row has {cells}, but the header has {width}."));
    problem.hint(if cell_count > width {
        "Put quotation marks around a name or number that contains the separator."
    } else {
        "Give every column a cell; a blank one counts as zero."
    })
}

/// Reports rows of the wrong length. The capacity row may stop short, and any row may stop short of
/// ignored columns.
pub fn check_rows(grid: &Grid, roles: &Roles, problems: &mut Problems) {
    let needed = roles.numeric().last().map_or(1, |last| last + 1);
    for line in roles.lines().into_iter().chain([Line::Capacity]) {
        let Some(row) = grid.row(line) else { continue };
        let is_too_long = row.extent() > grid.width();
        let is_too_short = row.cells.len() < needed && line != Line::Capacity;
        if is_too_long || is_too_short {
            let problem = grid.at(line, 0, ragged(row.cells.len(), grid.width()));
            let column = if is_too_long { row.extent() - 1 } else { 0 };
            problems.add(Problem { cell: Some((line, column)), ..problem });
        }
    }
}

/// The cell's number; `None` after reporting why it is not one.
pub fn read_cell(
    grid: &Grid,
    line: Line,
    column: usize,
    problems: &mut Problems,
) -> Option<Amount> {
    let text = grid.cell(line, column);
    match number::strict(text) {
        Ok(amount) => Some(amount),
        Err(fault) => {
            problems.add(grid.at(line, column, fault.problem(text)));
            None
        }
    }
}

/// The numbers of these columns, row by row, with zero for each that was reported.
pub(crate) fn read_rows(
    grid: &Grid,
    lines: &[Line],
    columns: &[usize],
    problems: &mut Problems,
) -> Vec<Amount> {
    let mut amounts = Vec::with_capacity(lines.len() * columns.len());
    for &line in lines {
        let Some(row) = grid.row(line) else { continue };
        for &column in columns {
            // Most cells are plain digits, which can skip the general reader.
            let amount = match grid.texts.plain_number(row.span(column)) {
                Some(digits) => Amount::whole(digits),
                None => read_cell(grid, line, column, problems).unwrap_or(Amount::ZERO),
            };
            amounts.push(amount);
        }
    }
    amounts
}

/// The counts as a mix of the table's operations, or else a notice of why not.
pub(crate) fn mix(
    table: &Table,
    name: String,
    counts: Vec<(usize, Num)>,
) -> Result<Mix, Box<Problem>> {
    let counts = Block::new(counts);
    if table.uses_a_resource(&counts) {
        return Ok(Mix { name, counts, unmatched: Num::ZERO });
    }
    let notice = Problem::notice("This mix uses no congesting resource, so it was left out.");
    Err(notice.hint("Give some operation a count.").into())
}
