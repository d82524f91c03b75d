use super::problem::{Problem, Problems, quoted};
use super::sheet::{Row, Texts};
use super::{layout, split};
use serde::{Deserialize, Serialize};

/// A row of a grid.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Line {
    Header,
    Capacity,
    Operation(usize),
}

impl Line {
    /// Whether this cell is one of the two labels that make a grid's text readable.
    pub fn is_fixed(self, column: usize) -> bool {
        column == 0 && !matches!(self, Self::Operation(_))
    }
}

/// A table's cells as they were typed, in the standard arrangement: a header on top, a row for each
/// operation, and the names in column 0.
#[derive(Clone, Debug)]
pub struct Grid {
    pub title: String,
    pub notes: String,
    pub(super) texts: Texts,
    pub(super) header: Row,
    pub(super) capacity: Option<Row>,
    pub(super) rows: Vec<Row>,
    /// See `Sheet::delimiter`.
    pub(super) delimiter: u8,
    /// For a table that came with resources as rows, the text line of each column.
    pub(super) column_lines: Option<Vec<u32>>,
}

impl Grid {
    /// `None` when the text holds no table at all.
    pub fn of(text: &str) -> Option<Self> {
        Self::read(text, &mut Problems::default())
    }

    pub(super) fn read(text: &str, problems: &mut Problems) -> Option<Self> {
        let grid = split::split(text).and_then(|sheet| layout::arrange(sheet, problems));
        grid.map_err(|problem| problems.add(problem)).ok()
    }

    /// The number of columns, the names included.
    pub fn width(&self) -> usize {
        self.header.cells.len()
    }

    /// The number of operation rows.
    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn has_capacities(&self) -> bool {
        self.capacity.is_some()
    }

    /// Empty for a cell that is not there.
    pub fn cell(&self, line: Line, column: usize) -> &str {
        self.row(line).map_or("", |row| self.texts.get(row.span(column)))
    }

    pub(super) fn row(&self, line: Line) -> Option<&Row> {
        match line {
            Line::Header => Some(&self.header),
            Line::Capacity => self.capacity.as_ref(),
            Line::Operation(i) => self.rows.get(i),
        }
    }

    /// The problem, placed at a cell in the terms of the text as it was given.
    pub(super) fn at(&self, line: Line, column: usize, problem: Problem) -> Problem {
        let row_name = (line != Line::Header).then(|| self.cell(line, 0));
        let column_name = (column > 0).then(|| self.cell(Line::Header, column));
        let (number, names) = match &self.column_lines {
            Some(lines) => (lines.get(column).copied(), [column_name, row_name]),
            None => (self.row(line).map(|row| row.line), [row_name, column_name]),
        };
        let number = number.filter(|&number| number > 0).map(|number| format!("line {number}"));
        let named = ["row", "column"]
            .into_iter()
            .zip(names)
            .filter_map(|(kind, name)| Some(format!("{kind} {}", quoted(name?))));
        let place = number.into_iter().chain(named).collect::<Vec<_>>().join(", ");
        Problem { place, cell: Some((line, column)), ..problem }
    }
}
