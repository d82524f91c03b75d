//! A table as cells of text, which is the form that is edited and that problems point into.

use super::cells::{Row, Sheet, Span, Texts};
use super::csv::with_newlines;
use super::formula::take_formulas;
use super::keywords::{declared, declared_without_capacity, is_enforced, yes_or_no};
use super::line::Line;
use super::number::is_number;
use super::problem::{Problem, Problems};
use gasdim_model::words::quoted;
use gasdim_model::{Formula, Role, limits};

/// A table's cells as they were typed, in the standard arrangement: a header on top, a row for each
/// operation, and the names in column 0.
#[derive(Clone, Debug)]
pub struct Grid {
    pub title: String,
    pub notes: String,
    pub formulas: Vec<Formula>,
    pub texts: Texts,
    pub header: Row,
    pub capacity: Option<Row>,
    pub rows: Vec<Row>,
    /// See `Sheet::delimiter`.
    pub delimiter: u8,
    /// For a table that came with resources as rows, the text line of each column.
    pub column_lines: Option<Vec<u32>>,
}

impl Grid {
    /// `None` when the text is no strict table at all.
    pub fn of(text: &str) -> Option<Self> {
        Self::read(text, &mut Problems::default())
    }

    /// The same as [`Self::of`], but it also reports what is wrong.
    pub fn read(text: &str, problems: &mut Problems) -> Option<Self> {
        match Self::parse(text, problems) {
            Ok(grid) => Some(grid),
            Err(problem) => {
                problems.add(problem);
                None
            }
        }
    }

    /// Returns a problem that leaves no grid, and adds any lesser one to `problems`.
    fn parse(text: &str, problems: &mut Problems) -> Result<Self, Problem> {
        if text.len() > limits::BYTES {
            return Err(Problem::too_many_bytes());
        }
        let is_note = |line: &str| line == "#" || line.starts_with("# ");
        let text = with_newlines(text);
        let (formulas, text) = take_formulas(&text);
        let (sheet, unclosed) = Sheet::of_csv(&text, b',', is_note, |line| Some(line[1..].trim()))?;
        if let Some(problem) = unclosed {
            return Err(problem);
        }
        let Sheet { texts, rows, notes, .. } = sheet;
        let mut rows = rows.into_iter();
        let header = rows
            .next()
            .filter(|row| matches!(texts.get(row.span(0)), "operation" | "block"))
            .ok_or_else(Self::none)?;
        if header.cells.len().saturating_mul(rows.len()) > limits::CELLS {
            return Err(Problem::too_many(limits::CELLS, "cells"));
        }
        let (capacities, rows): (Vec<Row>, _) =
            rows.partition(|row| texts.get(row.span(0)).eq_ignore_ascii_case("capacity"));
        for extra in capacities.iter().skip(1) {
            problems.add(Self::second_capacity(capacities[0].line).on_line(extra.line));
        }
        let (title, notes) = Self::title_and_notes(notes);
        let capacity = capacities.into_iter().next();
        Ok(Self {
            title,
            notes,
            formulas,
            texts,
            header,
            capacity,
            rows,
            delimiter: b',',
            column_lines: None,
        })
    }

    /// The error for text that holds no table.
    pub fn none() -> Problem {
        let hint = "Give a header, a row for each operation and a capacity row, with commas or tabs between the cells.";
        Problem::error("There is no table here.").hint(hint)
    }

    pub fn second_capacity(first_line: u32) -> Problem {
        Problem::error(format!("This is a second capacity row; the first is on line {first_line}."))
            .hint("Keep one of them.")
    }

    /// Takes numbered lines of prose. The earliest is the title, and the rest are the notes.
    pub fn title_and_notes(mut lines: Vec<(u32, String)>) -> (String, String) {
        gasdim_model::sort_by(&mut lines, |a, b| a.0.cmp(&b.0));
        let mut lines = lines.into_iter().map(|(_, text)| text);
        let title = lines.next().unwrap_or_default();
        let notes = lines.collect::<Vec<_>>().join("\n");
        (title, notes.trim().to_owned())
    }

    /// Replaces a cell of a row that is there. A row that stops short of it is filled up with blanks.
    pub fn put(&mut self, line: Line, column: usize, text: &str) {
        let span = self.texts.add(text);
        if let Some(row) = self.row_mut(line) {
            row.cells.resize(row.cells.len().max(column + 1), Span::default());
            row.cells[column] = span;
        }
    }

    /// Adds a blank capacity row, unless there is one already.
    pub fn add_capacity_row(&mut self) {
        if self.capacity.is_none() {
            self.capacity = Some(Row { line: 0, cells: vec![self.texts.add("capacity")] });
        }
    }

    /// Whether each row is a transaction, with its block in place of a name.
    pub fn is_log(&self) -> bool {
        self.cell(Line::Header, 0) == "block"
    }

    /// The row that says which resources have a limit today. One with a number in it is an operation.
    pub fn enforced_row(&self) -> Option<usize> {
        self.rows.iter().position(|row| {
            let mut cells = row.cells.iter().map(|&span| self.texts.get(span));
            cells.next().is_some_and(is_enforced)
                && !cells.clone().any(is_number)
                && cells.any(|cell| yes_or_no(cell).is_some())
        })
    }

    /// The role that a column's header spells out, if any, and the name that is left.
    pub fn declared(&self, column: usize) -> (Option<Role>, &str) {
        let header = self.cell(Line::Header, column);
        if let Some((role, name)) = declared_without_capacity(header)
            && self.cell(Line::Capacity, column).is_empty()
        {
            return (Some(role), name);
        }
        declared(header)
    }

    /// A column's name without its role.
    pub fn column_name(&self, column: usize) -> String {
        let (_, name) = self.declared(column);
        if name.is_empty() { format!("r{column}") } else { name.to_owned() }
    }

    /// The number of columns, the names included.
    pub fn width(&self) -> usize {
        self.header.cells.len()
    }

    /// How many cells a row has: as many as the header, or more if it has filled ones beyond those.
    pub fn length(&self, line: Line) -> usize {
        self.row(line).map_or(0, Row::extent).max(self.width())
    }

    /// The number of operation rows.
    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// Whether no operation has anything in this column.
    pub fn is_unfilled(&self, column: usize) -> bool {
        self.rows.iter().all(|row| row.span(column).is_empty())
    }

    pub fn has_capacities(&self) -> bool {
        self.capacity.is_some()
    }

    /// Empty for a cell that is not there.
    pub fn cell(&self, line: Line, column: usize) -> &str {
        self.row(line).map_or("", |row| self.texts.get(row.span(column)))
    }

    pub fn row(&self, line: Line) -> Option<&Row> {
        match line {
            Line::Header => Some(&self.header),
            Line::Capacity => self.capacity.as_ref(),
            Line::Operation(i) => self.rows.get(i),
        }
    }

    pub(crate) fn row_mut(&mut self, line: Line) -> Option<&mut Row> {
        match line {
            Line::Header => Some(&mut self.header),
            Line::Capacity => self.capacity.as_mut(),
            Line::Operation(i) => self.rows.get_mut(i),
        }
    }

    /// The problem, placed at a cell in the terms of the text as it was given.
    pub fn at(&self, line: Line, column: usize, problem: Problem) -> Problem {
        let mut row_name = (line != Line::Header).then(|| self.cell(line, 0));
        let mut column_name = (column > 0).then(|| self.cell(Line::Header, column));
        let text_line = match &self.column_lines {
            Some(lines) => {
                // The text had resources as rows, so its rows are the grid's columns.
                std::mem::swap(&mut row_name, &mut column_name);
                lines.get(column).copied()
            }
            None => self.row(line).map(|row| row.line),
        };
        // A row that was not in the text has the line number 0.
        let text_line = text_line.filter(|&number| number > 0);

        let mut place = Vec::new();
        if let Some(number) = text_line {
            place.push(format!("line {number}"));
        }
        if let Some(name) = row_name {
            place.push(format!("row {}", quoted(name)));
        }
        if let Some(name) = column_name {
            place.push(format!("column {}", quoted(name)));
        }
        let place = place.join(", ").into();
        Problem { place, line: text_line, cell: Some((line, column)), ..problem }
    }
}
