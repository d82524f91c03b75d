//! Lays out rows whose cells may span several rows and columns, as in HTML and LaTeX.

use super::cell_text::start_of;
use crate::value::is_value;
use gasdim_model::limits;
use gasdim_table::Problem;
use gasdim_table::cells::Sheet;
use gasdim_table::number::MERGED;

/// HTML allows no wider cell.
const MAX_COLUMN_SPAN: usize = 1000;

#[derive(Default)]
pub(crate) struct Spanning {
    pub sheet: Sheet,
    row: Vec<String>,
    /// For each column, the cell that reaches down into it.
    overhangs: Vec<Overhang>,
}

#[derive(Clone, Default)]
struct Overhang {
    /// How many more rows the cell covers.
    rows_left: usize,
    text: String,
}

impl Spanning {
    /// Passes over the places that cells above have taken.
    pub(crate) fn skip_covered(&mut self) {
        while let Some(overhang) = self.overhangs.get(self.row.len())
            && overhang.rows_left > 0
        {
            self.row.push(overhang.text.clone());
        }
    }

    /// Adds a cell. If it is blank and one above reaches down to it, it takes that one's text.
    pub(crate) fn cell(&mut self, text: &str, rows: usize, columns: usize) -> Result<(), Problem> {
        let end = self.row.len() + columns.clamp(1, MAX_COLUMN_SPAN);
        if end > limits::CELLS {
            return Err(Problem::too_many(limits::CELLS, "cells"));
        }
        self.overhangs.resize(self.overhangs.len().max(end), Overhang::default());
        // A number is never copied, since it may be meant for all of its places together.
        let is_number = is_value(text);
        let under = if is_number { MERGED } else { start_of(text) };
        let beside = if is_number { MERGED } else { "" };
        self.place(text, under, rows);
        while self.row.len() < end {
            self.place(beside, beside, rows);
        }
        Ok(())
    }

    /// Fills the next place of this row with `text`, and the places below it with `under`.
    fn place(&mut self, text: &str, under: &str, rows: usize) {
        let overhang = &mut self.overhangs[self.row.len()];
        let is_covered = text.is_empty() && overhang.rows_left > 0;
        self.row.push(if is_covered { overhang.text.clone() } else { text.to_owned() });
        if rows > 1 {
            *overhang = Overhang { rows_left: rows, text: under.to_owned() };
        }
    }

    pub(crate) fn end_row(&mut self, line: u32) -> Result<(), Problem> {
        if self.row.is_empty() {
            return Ok(());
        }
        self.skip_covered();
        for overhang in &mut self.overhangs {
            overhang.rows_left = overhang.rows_left.saturating_sub(1);
        }
        while self.overhangs.last().is_some_and(|last| last.rows_left == 0) {
            self.overhangs.pop();
        }
        self.sheet.row(line, std::mem::take(&mut self.row))
    }
}
