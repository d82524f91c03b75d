//! Rows of cells, with no meaning yet.

use super::csv::{Event, fields, trim, unguard};
use super::problem::Problem;
use gasdim_model::limits;

/// Title, notes and header lines may come on top of the operations.
const SPARE_ROWS: usize = 1000;

/// Where a cell's text lies in a [`Texts`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Span(u32, u32);

impl Span {
    pub fn is_empty(self) -> bool {
        self.0 == self.1
    }
}

/// The text of many cells in one allocation.
#[derive(Clone, Debug, Default)]
pub struct Texts {
    all: String,
    /// False if no number has a point or a comma, which spares a look at every cell.
    pub may_have_marks: bool,
}

impl Texts {
    pub fn add(&mut self, text: &str) -> Span {
        let start = self.all.len() as u32;
        self.all.push_str(text);
        self.may_have_marks |= text.bytes().any(|byte| byte == b'.' || byte == b',');
        Span(start, self.all.len() as u32)
    }

    pub fn get(&self, span: Span) -> &str {
        &self.all[span.0 as usize..span.1 as usize]
    }
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// Its line in the text, from 1.
    pub line: u32,
    pub cells: Vec<Span>,
}

impl Row {
    pub fn span(&self, column: usize) -> Span {
        self.cells.get(column).copied().unwrap_or_default()
    }

    /// The number of cells up to the last that is not empty.
    pub fn extent(&self) -> usize {
        self.cells.iter().rposition(|span| !span.is_empty()).map_or(0, |last| last + 1)
    }
}

/// A column of these rows, as a row that is on no line of the text.
pub fn column_of(rows: &[Row], column: usize) -> Row {
    Row { line: 0, cells: rows.iter().map(|row| row.span(column)).collect() }
}

/// The commonest of a few rows' lengths, and the last of them in a tie.
pub fn usual_length(lengths: &[usize]) -> Option<usize> {
    lengths.iter().max_by_key(|a| lengths.iter().filter(|b| b == a).count()).copied()
}

/// Trimmed cells with no meaning yet. Empty rows are left out.
#[derive(Default)]
pub struct Sheet {
    pub texts: Texts,
    pub rows: Vec<Row>,
    /// Lines that are prose by their form, with their line numbers.
    pub notes: Vec<(u32, String)>,
    /// What separated the cells: a comma, a semicolon, a tab, or 0 for anything else.
    pub delimiter: u8,
    open: Vec<Span>,
    cell_count: usize,
}

impl Sheet {
    pub fn cell(&mut self, text: &str) -> Result<(), Problem> {
        let span = self.texts.add(trim(text));
        self.push(span)
    }

    // Runs for every cell, also in the page, which is otherwise built for size.
    #[inline(always)]
    fn push(&mut self, span: Span) -> Result<(), Problem> {
        self.cell_count += 1;
        self.open.push(span);
        if self.cell_count > limits::CELLS {
            Err(Problem::too_many(limits::CELLS, "cells"))
        } else {
            Ok(())
        }
    }

    /// The cells of a line without quotes. Most input is such lines, so each is stored in one piece.
    fn cells(&mut self, line: &str, delimiter: u8) -> Result<(), Problem> {
        let (bytes, offset) = (line.as_bytes(), self.texts.all.len());
        self.texts.all.push_str(line);
        let mut start = 0;
        while start <= bytes.len() {
            let (mut end, mut has_mark) = (start, false);
            while end < bytes.len() && bytes[end] != delimiter {
                has_mark |= bytes[end] == b'.' || bytes[end] == b',';
                end += 1;
            }
            if end == start
                || (bytes[start].is_ascii_alphanumeric() && bytes[end - 1].is_ascii_graphic())
            {
                self.texts.may_have_marks |= has_mark && bytes[start].is_ascii_digit();
                self.push(Span((offset + start) as u32, (offset + end) as u32))?;
            } else {
                self.cell(unguard(&line[start..end]))?;
            }
            start = end + 1;
        }
        Ok(())
    }

    /// Cuts CSV text into cells. Also says on which line a quoted cell opens and never closes.
    pub fn of_csv(
        text: &str,
        delimiter: u8,
        is_comment: fn(&str) -> bool,
        note: fn(&str) -> Option<&str>,
    ) -> Result<(Self, Option<Problem>), Problem> {
        let mut sheet = Self { delimiter, ..Self::default() };
        let open = fields(text, delimiter, is_comment, &mut |event| match event {
            Event::Cell(cell) => sheet.cell(unguard(cell)),
            Event::Cells(line) => sheet.cells(line, delimiter),
            Event::End(line) => sheet.end_row(line),
            Event::Comment(line, text) => note(text).map_or(Ok(()), |note| sheet.note(line, note)),
        })?;
        Ok((
            sheet,
            open.map(|line| {
                Problem::error("A quotation mark opens a cell and never closes it.").on_line(line)
            }),
        ))
    }

    pub fn end_row(&mut self, line: u32) -> Result<(), Problem> {
        let is_rule = |text: &str| {
            text.chars().all(|c| !c.is_ascii_alphanumeric() && "-=+:| ─━┼═".contains(c))
        };
        if !self.open.iter().all(|&span| is_rule(self.texts.get(span))) || self.is_row_of_dashes() {
            self.rows.push(Row { line, cells: self.open.clone() });
        }
        self.open.clear();
        self.check_height()
    }

    /// Single dashes are zeros, unlike the longer ones that rule off a header.
    fn is_row_of_dashes(&self) -> bool {
        self.rows.len() > 1
            && self.open.len() > 1
            && self.open.iter().all(|&span| self.texts.get(span) == "-")
    }

    pub fn row<S: AsRef<str>>(
        &mut self,
        line: u32,
        cells: impl IntoIterator<Item = S>,
    ) -> Result<(), Problem> {
        cells.into_iter().try_for_each(|cell| self.cell(cell.as_ref()))?;
        self.end_row(line)
    }

    pub fn note(&mut self, line: u32, text: &str) -> Result<(), Problem> {
        self.notes.push((line, text.to_owned()));
        self.check_height()
    }

    fn check_height(&self) -> Result<(), Problem> {
        if self.rows.len() + self.notes.len() > limits::OPERATIONS + SPARE_ROWS {
            return Err(Problem::too_many(limits::OPERATIONS, "operations"));
        }
        Ok(())
    }

    pub fn texts_of<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = &'a str> + Clone {
        row.cells.iter().map(|&span| self.texts.get(span))
    }
}
