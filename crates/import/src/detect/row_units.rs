//! A column such as `time_unit`, which gives each row's numbers a unit of their own.

use super::labels::has_word;
use gasdim_model::words::some_of;
use gasdim_table::number::is_number;
use gasdim_table::units::Unit;
use gasdim_table::{Grid, Line, Problem, Problems};

/// Writes each row's unit beside the numbers that it is meant for.
pub(crate) fn attach(grid: &mut Grid, problems: &mut Problems) {
    for unit_column in 2..grid.width() {
        if !holds_differing_units(grid, unit_column) {
            continue;
        }
        let columns = columns_meant(grid, unit_column);
        let names: Vec<&str> =
            columns.iter().map(|&column| grid.cell(Line::Header, column)).collect();
        let message = format!(
            "This column was read as each row's unit for {}, and for no other.",
            some_of(&names)
        );
        problems.add(grid.at(Line::Header, unit_column, Problem::notice(message)));

        for line in (0..grid.height()).map(Line::Operation).chain([Line::Capacity]) {
            for &column in &columns {
                let number = grid.cell(line, column);
                let unit = grid.cell(line, unit_column);
                if is_number(number) && !unit.is_empty() {
                    grid.put(line, column, &format!("{number} {unit}"));
                }
            }
        }
    }
}

/// Whether every filled cell is a unit, and not all are the same. A single unit needs no converting.
fn holds_differing_units(grid: &Grid, column: usize) -> bool {
    let cells = (0..grid.height()).map(|i| grid.cell(Line::Operation(i), column));
    let mut units = cells.filter(|cell| !cell.is_empty()).map(Unit::named);
    let Some(Some(first)) = units.next() else { return false };
    units.clone().all(|unit| unit.is_some()) && units.any(|unit| unit != Some(first))
}

/// The columns whose names share a word with that of the units' column, or else the one before it.
fn columns_meant(grid: &Grid, unit_column: usize) -> Vec<usize> {
    let header = grid.cell(Line::Header, unit_column).to_lowercase();
    let words = header
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| word.len() > 2 && !word.starts_with("unit"));
    let columns: Vec<usize> = (1..grid.width())
        .filter(|&column| column != unit_column)
        .filter(|&column| words.clone().any(|word| has_word(grid.cell(Line::Header, column), word)))
        .collect();
    if columns.is_empty() { vec![unit_column - 1] } else { columns }
}
