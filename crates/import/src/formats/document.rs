//! What every format gives: tables of cells, and the prose around them.

use super::typed_row;
use crate::value::is_value;
use gasdim_table::Problem;
use gasdim_table::cells::Sheet;

/// A text, cut into its tables and the rest.
#[derive(Default)]
pub(crate) struct SourceDocument {
    pub tables: Vec<SourceTable>,
    /// The other lines, with their numbers.
    pub prose: Vec<(u32, String)>,
    pub notices: Vec<Problem>,
}

/// One table of a document.
#[derive(Default)]
pub(crate) struct SourceTable {
    /// Its caption or heading.
    pub name: String,
    pub sheet: Sheet,
    /// Whether the format marks the first row as the header.
    pub is_headed: bool,
}

impl SourceTable {
    /// Returns the lines of its first and last row.
    pub(crate) fn lines(&self) -> (u32, u32) {
        let lines = self.sheet.rows.iter().map(|row| row.line);
        (lines.clone().min().unwrap_or(0), lines.max().unwrap_or(0))
    }
}

/// The lines that a table takes in its text, counted from 1.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LineRange {
    pub first: u32,
    pub last: u32,
}

impl LineRange {
    pub(crate) fn contains(self, line: u32) -> bool {
        self.first <= line && line <= self.last
    }
}

/// A table with the lines that its markup takes.
pub(crate) struct PlacedTable {
    pub lines: LineRange,
    pub table: SourceTable,
}

pub(crate) fn sort_by_lines(tables: &mut Vec<PlacedTable>) {
    gasdim_model::sort_by(tables, |a, b| a.lines.cmp(&b.lines));
}

/// Finds the line of a place in a text.
pub(crate) struct LineIndex {
    line_ends: Vec<usize>,
}

impl LineIndex {
    pub(crate) fn of(text: &str) -> Self {
        Self { line_ends: text.match_indices('\n').map(|(offset, _)| offset).collect() }
    }

    pub(crate) fn line_at(&self, offset: usize) -> u32 {
        1 + self.line_ends.partition_point(|&end| end < offset) as u32
    }
}

impl SourceDocument {
    /// Takes the lines of `text` outside `ranges`, which has an entry for each table, as prose.
    ///
    /// A line that is plainly a row joins the table before it: a row that follows after a blank
    /// line, or a capacity row that was added below. `cut` gives a line's cells in the format.
    pub(crate) fn add_prose(
        &mut self,
        text: &str,
        ranges: &[LineRange],
        cut: impl Fn(&str) -> Vec<String>,
    ) -> Result<(), Problem> {
        let mut tables_passed = 0;
        let mut follows_table = false;
        for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()) {
            while ranges.get(tables_passed).is_some_and(|range| range.last < number) {
                tables_passed += 1;
                follows_table = true;
            }
            if ranges.get(tables_passed).is_some_and(|range| range.contains(number)) {
                continue;
            }
            if let Some(previous) = tables_passed.checked_sub(1)
                && let Some(SourceTable { sheet, .. }) = self.tables.get_mut(previous)
            {
                let mut cells = cut(line);
                let width = sheet.rows.last().map_or(0, |row| row.cells.len());
                if cells.len() <= 1 {
                    cells = typed_row::cells(line, width).unwrap_or_default();
                }
                let is_row = follows_table && cells.iter().any(|cell| is_value(cell));
                if is_row || typed_row::is_capacity_row(&cells, width) {
                    sheet.row(number, cells)?;
                    continue;
                }
            }
            follows_table = false;
            self.prose.push((number, line.trim().trim_start_matches('#').trim().to_owned()));
        }
        Ok(())
    }
}
