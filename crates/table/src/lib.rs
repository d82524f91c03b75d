//! The strict table that links, files and storage hold: read, checked, edited and written.
//!
//! Nothing here guesses, and what it accepts must keep its meaning for ever. See docs/formats.md.

pub mod cells;
mod changes;
mod clean;
pub mod csv;
mod edit;
mod grid;
pub mod keywords;
mod line;
pub mod log;
mod names;
pub mod number;
mod problem;
mod roles;
mod rows;
#[cfg(test)]
mod tests;
mod today;
mod traffic;
mod validate;
mod write;

pub use changes::{TableContents, changes};
pub use clean::{table_csv, table_rows};
pub use csv::{clipboard_cells, csv_row};
pub use edit::Edit;
pub use grid::Grid;
pub use line::Line;
pub use names::Names;
pub use number::setting as read_setting;
pub use problem::{InputTable, Problem, Problems, Remedy, Severity};
pub use roles::Roles;
pub use rows::{check_rows, ragged, read_cell};
pub use traffic::{Finder, Unmatched};
pub use write::exact_text;

use gasdim_model::{Scenario, Table};

/// What a scenario's tables say.
#[derive(Default)]
pub struct Reading {
    /// `None` when there is an error, or an unfinished draft.
    pub table: Option<Table>,
    /// One line on what was understood.
    pub summary: String,
    pub problems: Problems,
    pub unmatched: Vec<Unmatched>,
}

/// The scenario must be of the current format.
pub fn read(scenario: &Scenario) -> Reading {
    if scenario.draft.as_ref().is_some_and(|draft| !draft.is_finished) {
        return Reading::default();
    }
    Reading::of_text(&scenario.table).with_traffic(scenario)
}

impl Reading {
    pub fn of_text(text: &str) -> Self {
        let mut problems = Problems::default();
        match Grid::read(text, &mut problems) {
            Some(grid) => {
                validate::list_switched_off(&grid, &mut problems);
                Self::of_grid(&grid, problems)
            }
            None => Self { problems, ..Self::default() },
        }
    }

    /// Goes on from the `problems` that were met in making the grid.
    pub fn of_grid(grid: &Grid, mut problems: Problems) -> Self {
        let (table, summary) = validate::read(grid, &mut problems);
        Self { table, summary, problems, unmatched: Vec::new() }.settled()
    }

    pub fn with_traffic(mut self, scenario: &Scenario) -> Self {
        if scenario.traffic_draft.as_ref().is_some_and(|draft| !draft.is_finished) {
            self.table = None;
        }
        if let Some(table) = self.table.as_mut().filter(|_| !scenario.traffic.trim().is_empty()) {
            self.problems.source = InputTable::Traffic;
            self.unmatched = traffic::join(table, scenario, &mut self.problems);
        }
        self.table.iter().for_each(|table| self.summary += &validate::special_columns(table));
        self.settled()
    }

    fn settled(mut self) -> Self {
        self.table.take_if(|_| self.problems.has_errors());
        self
    }
}
