//! Cells in the standard arrangement: a header on top, a row for each operation, and the names in
//! column 0.

use super::keywords::{declared, name_without_capacity};
use super::sheet::{OldRow, OldTexts};

/// A row of an [`OldGrid`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum GridLine {
    Header,
    Capacity,
    Operation(usize),
}

pub(crate) struct OldGrid {
    pub title: String,
    pub notes: String,
    pub texts: OldTexts,
    pub header: OldRow,
    pub capacity: Option<OldRow>,
    pub rows: Vec<OldRow>,
    /// See `OldSheet::delimiter`.
    pub delimiter: u8,
    /// Whether these rows are the columns of the text.
    pub is_transposed: bool,
}

impl OldGrid {
    /// The number of columns, the names included.
    pub(crate) fn width(&self) -> usize {
        self.header.cells.len()
    }

    /// The number of operation rows.
    pub(crate) fn height(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn row(&self, line: GridLine) -> Option<&OldRow> {
        match line {
            GridLine::Header => Some(&self.header),
            GridLine::Capacity => self.capacity.as_ref(),
            GridLine::Operation(i) => self.rows.get(i),
        }
    }

    /// A cell that is not there is empty.
    pub(crate) fn cell(&self, line: GridLine, column: usize) -> &str {
        self.row(line).map_or("", |row| self.texts.get(row.span(column)))
    }

    /// Replaces a cell, if its row is there.
    pub(crate) fn put(&mut self, line: GridLine, column: usize, text: &str) {
        let row = match line {
            GridLine::Header => Some(&mut self.header),
            GridLine::Capacity => self.capacity.as_mut(),
            GridLine::Operation(i) => self.rows.get_mut(i),
        };
        if let Some(row) = row {
            row.set(column, self.texts.add(text));
        }
    }

    /// Returns a column's name without its role, and makes one up if nothing is left.
    pub(crate) fn column_name(&self, column: usize) -> String {
        let header = self.cell(GridLine::Header, column);
        let name = match name_without_capacity(header) {
            Some(name) if self.cell(GridLine::Capacity, column).is_empty() => name,
            _ => declared(header).1,
        };
        if name.is_empty() { format!("r{column}") } else { name.to_owned() }
    }

    /// Swaps rows and columns, and drops the capacities.
    pub(crate) fn transposed(self) -> Self {
        let width = self.width();
        let old_rows: Vec<OldRow> = std::iter::once(self.header).chain(self.rows).collect();
        Self {
            header: OldRow::from_column(&old_rows, 0),
            rows: (1..width).map(|column| OldRow::from_column(&old_rows, column)).collect(),
            capacity: None,
            is_transposed: true,
            ..self
        }
    }
}
