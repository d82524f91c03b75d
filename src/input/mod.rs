//! Bytes or text to a validated table, with located errors and notices.
//!
//! ```text
//! bytes → file → text → split → sheet → layout → grid → table
//! ```
//! A sheet is bare cells. A grid knows its header, names and capacity row, and can be edited and
//! written back as text. Only the last step reads numbers.

mod brackets;
mod cell_number;
mod clean;
mod decimal_mark;
mod delimited;
mod edit;
#[cfg(feature = "files")]
mod file;
mod grid;
mod header;
mod imported;
mod latex;
mod layout;
mod names;
mod problem;
mod roles;
mod sheet;
mod split;
mod table;
#[cfg(test)]
mod tests;
mod traffic;
mod words;
#[cfg(feature = "files")]
mod workbook;
mod write;

pub use cell_number::setting as read_setting;
pub use clean::{table_csv, table_rows};
pub use edit::Edit;
#[cfg(feature = "files")]
pub use file::read_file;
pub use grid::{Grid, Line};
pub use imported::Imported;
pub use problem::{Problem, Severity, Source};
pub use roles::{Role, Roles};
pub use split::clipboard_cells;
pub use write::{csv_row, exact_text};

use crate::model::{DecimalMark, Scenario, Table};
use problem::Problems;

/// What a scenario's text says.
pub struct Reading {
    /// `None` when there is an error.
    pub table: Option<Table>,
    /// One line on what was understood.
    pub summary: String,
    /// Errors first.
    pub problems: Vec<Problem>,
    /// The reading that was taken, when numbers could have been read either way.
    pub guessed_mark: Option<DecimalMark>,
}

pub fn read(scenario: &Scenario) -> Reading {
    let mut problems = Problems::default();
    let mark = scenario.settings.decimal;
    let mut read = Grid::read(&scenario.table, &mut problems)
        .map(|grid| table::read(&grid, mark, &mut problems));
    if let Some(table::Read { table: Some(table), guessed_mark, .. }) = &mut read
        && !scenario.traffic.trim().is_empty()
    {
        problems.source = Source::Traffic;
        *guessed_mark =
            guessed_mark.or(traffic::join(table, &scenario.traffic, mark, &mut problems));
    }
    let read = read.unwrap_or_default();
    let table = read.table.filter(|_| !problems.has_errors());
    let summary =
        table.as_ref().map_or(read.outline.clone(), |table| table::summary(table, &read.outline));
    Reading { table, summary, problems: problems.finish(), guessed_mark: read.guessed_mark }
}
