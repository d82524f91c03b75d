//! A column such as `time_unit`, which gives each row's numbers a unit of their own.

use super::labels::has_word;
use crate::units::Unit;
use gasdim_model::words::some_of;
use gasdim_table::number::is_number;
use gasdim_table::{Grid, Line, Problem, Problems};

/// Writes each row's unit beside its numbers: those of the columns that share a word with the unit's
/// column, or else of the one before it.
pub fn attach(grid: &mut Grid, problems: &mut Problems) {
    for column in 2..grid.width() {
        let header = grid.cell(Line::Header, column).to_lowercase();
        let units = (0..grid.height()).map(|i| grid.cell(Line::Operation(i), column));
        let mut units = units.filter(|cell| !cell.is_empty()).map(Unit::named);
        let Some(first) = units.clone().next().flatten() else { continue };
        if !units.clone().all(|unit| unit.is_some()) || units.all(|unit| unit == Some(first)) {
            continue;
        }
        let words = header
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| word.len() > 2 && !word.starts_with("unit"));
        let is_meant = |&own: &usize| {
            own != column && words.clone().any(|word| has_word(grid.cell(Line::Header, own), word))
        };
        let mut meant: Vec<usize> = (1..grid.width()).filter(is_meant).collect();
        meant.extend(meant.is_empty().then_some(column - 1));

        let names: Vec<&str> = meant.iter().map(|&own| grid.cell(Line::Header, own)).collect();
        let message = format!(
            "This column was read as each row's unit for {}, and for no other.",
            some_of(&names)
        );
        problems.add(grid.at(Line::Header, column, Problem::notice(message)));
        for line in (0..grid.height()).map(Line::Operation).chain([Line::Capacity]) {
            for &own in &meant {
                let (number, unit) = (grid.cell(line, own), grid.cell(line, column));
                if is_number(number) && !unit.is_empty() {
                    grid.put(line, own, &format!("{number} {unit}"));
                }
            }
        }
    }
}
