//! The strict table that links, files and storage hold: read, checked, edited and written.
//!
//! Nothing here guesses, and what it accepts must keep its meaning for ever. See docs/formats.md.
//!
//! Text becomes a [`Grid`] of cells, and a grid becomes a validated [`Table`]. Start at [`read`].
//!
//! | step | file | what it holds |
//! | --- | --- | --- |
//! | text to cells | `csv.rs` | cutting text into fields, and quoting them again |
//! | | `cells.rs` | rows of cells that have no meaning yet |
//! | | `grid.rs`, `line.rs` | the cells as a header, operations and capacities; a row's address |
//! | cells to meaning | `keywords.rs` | the labels that give a role, and how to add a role |
//! | | `roles.rs` | the role of each column and row of one grid |
//! | | `number.rs`, `rows.rs` | one cell as a number; the lengths and numbers of many rows |
//! | | `names.rs` | numbering the names that repeat |
//! | grid to table | `validate.rs`, `reader.rs` | the steps that build a table; what they share |
//! | | `range.rs`, `today.rs` | the range of shares; the `enforced` row |
//! | | `formula/`, `units.rs` | formulas and their values; the units that their numbers may have |
//! | | `computed.rs` | the role that each formula has in the table |
//! | | `usage.rs` | checks for operations that use nothing, or too much |
//! | | `traffic.rs` | joining a second table of counts |
//! | | `log.rs` | a table of transactions as a log, and samples of its blocks |
//! | telling the user | `problem.rs`, `summary.rs` | errors and notices; what was understood |
//! | | `proposed.rs` | the notes on capacities that gasdim proposed |
//! | editing | `edit.rs`, `changes.rs` | changing a grid; how two tables differ |
//! | | `varying.rs` | other values and ranges for constants and capacities |
//! | back to text | `write.rs`, `clean.rs`, `number_text.rs` | a grid as it was typed; a table in standard form; a number |
//!
//! A table may have 100,000 rows, so reading a plain cell must not allocate.

pub mod cells;
mod changes;
mod clean;
mod computed;
pub mod csv;
mod edit;
pub mod formula;
mod grid;
pub mod keywords;
mod line;
pub mod log;
mod names;
pub mod number;
mod number_text;
mod problem;
pub mod proposed;
mod range;
mod reader;
mod roles;
mod rows;
mod summary;
#[cfg(test)]
mod tests;
mod today;
mod traffic;
pub mod units;
pub mod unmeasured;
mod usage;
mod validate;
mod varying;
mod write;

pub use changes::{TableContents, changes};
pub use clean::{table_csv, table_rows};
pub use csv::csv_row;
pub use edit::Edit;
pub use grid::Grid;
pub use line::Line;
pub use names::Names;
pub use number::setting as read_setting;
pub use number_text::exact_text;
pub use problem::{FormulaPlace, InputTable, Problem, Problems, Remedy, Severity};
pub use roles::Roles;
pub use rows::{check_rows, ragged, read_cell};
pub use traffic::{Finder, Unmatched};
pub use varying::values_in_words;

use gasdim_model::{Scenario, Table};

/// What a scenario's tables say.
#[derive(Default)]
pub struct Reading {
    /// `None` when there is an error, or an unfinished draft.
    pub table: Option<Table>,
    /// One line on what was understood.
    pub summary: String,
    pub problems: Problems,
    /// The rows of the traffic table that the user may want to match to operations.
    pub unmatched: Vec<Unmatched>,
}

/// Reads a scenario's table and joins its traffic. The scenario must be of the current format.
pub fn read(scenario: &Scenario) -> Reading {
    if scenario.draft.as_ref().is_some_and(|draft| !draft.is_finished) {
        return Reading::default();
    }
    Reading::of_text(&scenario.table).with_traffic(scenario)
}

impl Reading {
    /// Reads a strict table, without any traffic table.
    pub fn of_text(text: &str) -> Self {
        let mut problems = Problems::default();
        match Grid::read(text, &mut problems) {
            Some(grid) => {
                summary::list_switched_off(&grid, &mut problems);
                Self::of_grid(&grid, problems)
            }
            None => Self { problems, ..Self::default() },
        }
    }

    /// Goes on from the `problems` that were met in making the grid.
    pub fn of_grid(grid: &Grid, mut problems: Problems) -> Self {
        let (table, summary) = validate::read(grid, &mut problems);
        Self { table, summary, problems, unmatched: Vec::new() }.without_faulty_table()
    }

    /// Joins the scenario's traffic table, if it has one, and completes the summary.
    pub fn with_traffic(mut self, scenario: &Scenario) -> Self {
        if scenario.traffic_draft.as_ref().is_some_and(|draft| !draft.is_finished) {
            self.table = None;
        }
        if let Some(table) = &mut self.table {
            if !scenario.traffic.trim().is_empty() {
                self.problems.source = InputTable::Traffic;
                self.unmatched = traffic::join(table, scenario, &mut self.problems);
            }
            self.summary += &summary::special_columns(table);
        }
        self.without_faulty_table()
    }

    fn without_faulty_table(mut self) -> Self {
        if self.problems.has_errors() {
            self.table = None;
        }
        self
    }
}
