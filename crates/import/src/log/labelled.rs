//! The rows of a log that are about its transactions: the capacities, and the limits in force.

use super::row::Cell;
use super::spelling::RowLabel;
use gasdim_model::words::quoted;
use gasdim_table::{Grid, Problem};

#[derive(Clone, Default)]
pub(crate) struct LabelledRows {
    pub capacities: Option<LabelledRow>,
    pub enforced: Option<LabelledRow>,
    /// Whether a row of capacities has a number in the supposed column of blocks.
    pub is_of_a_table: bool,
    /// The first row that was left out, as a total or as lesser capacities, and how many were.
    first_left_out: Option<(u32, String)>,
    left_out: usize,
}

#[derive(Clone)]
pub(crate) struct LabelledRow {
    pub line: u32,
    label: String,
    rank: u8,
    /// The key and the text of each cell that is not blank.
    cells: Vec<(String, String)>,
}

impl LabelledRow {
    pub(crate) fn cell(&self, key: &str) -> &str {
        self.cells.iter().find(|(column, _)| column == key).map_or("", |(_, text)| text)
    }
}

impl LabelledRows {
    /// What the row of capacities has for a column. It is empty if it has nothing.
    pub(crate) fn capacity(&self, key: &str) -> &str {
        self.capacities.as_ref().map_or("", |row| row.cell(key))
    }

    /// Takes a row whose label is at `position`.
    pub(crate) fn add(
        &mut self,
        label: RowLabel,
        position: usize,
        line: u32,
        keys: &[String],
        cells: &[Cell],
    ) -> Result<(), Problem> {
        let mut row =
            LabelledRow { line, label: cells[position].text().into(), rank: 0, cells: Vec::new() };
        for (at, cell) in
            cells.iter().enumerate().filter(|(at, cell)| *at != position && !cell.is_blank())
        {
            let Some(key) = keys.get(at) else {
                return Err(gasdim_table::ragged(cells.len(), keys.len()).on_line(line));
            };
            row.cells.push((key.clone(), cell.text().into()));
        }
        let slot = match label {
            RowLabel::Capacity(rank) => {
                row.rank = rank;
                &mut self.capacities
            }
            RowLabel::Enforced => &mut self.enforced,
            RowLabel::Summary => {
                self.leave_out(row);
                return Ok(());
            }
        };
        let Some(earlier) = slot.take() else {
            *slot = Some(row);
            return Ok(());
        };
        // Each file of a log may bring the same row.
        let is_repeat = earlier.cells.len() == row.cells.len()
            && earlier.cells.iter().all(|(key, text)| row.cell(key) == text);
        if earlier.rank == row.rank && !is_repeat {
            let problem = match label {
                RowLabel::Enforced => Problem::error("This is a second row of enforced limits.")
                    .hint("Keep one of them."),
                _ => Grid::second_capacity(earlier.line),
            };
            return Err(problem.on_line(line));
        }
        let (kept, other) = if row.rank < earlier.rank { (row, earlier) } else { (earlier, row) };
        *slot = Some(kept);
        if !is_repeat {
            self.leave_out(other);
        }
        Ok(())
    }

    fn leave_out(&mut self, row: LabelledRow) {
        self.left_out += 1;
        self.first_left_out.get_or_insert((row.line, row.label));
    }

    pub(crate) fn notice(&self) -> Option<Problem> {
        let (line, label) = self.first_left_out.as_ref()?;
        let others = match self.left_out - 1 {
            0 => String::new(),
            count => format!(" So were {count} more like it."),
        };
        let message =
            format!("The row {} is no transaction, so it was left out.{others}", quoted(label));
        Some(Problem::notice(message).on_line(*line))
    }
}
