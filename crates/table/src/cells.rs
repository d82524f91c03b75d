//! Rows of cells, with no meaning yet.
//!
//! All text lies in one string and a cell is a span of it, so no cell needs an allocation.

use super::csv::{CsvEvent, scan, trim, unguard};
use super::number::plain;
use super::problem::Problem;
use gasdim_model::limits;

/// How many lines of title, notes and header may come on top of the limit on operations.
const SPARE_ROWS: usize = 1000;

/// Where a cell's text lies in a [`Texts`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn is_empty(self) -> bool {
        self.start == self.end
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
        Span { start, end: self.all.len() as u32 }
    }

    /// The value of a cell that has only digits, as [`plain`] gives it.
    ///
    /// Cells differ in length, which makes a loop over their digits slow. So up to eight digits are
    /// read as one word, in which neighbours are combined in pairs, then in fours, and then all.
    #[inline(always)]
    pub fn plain_number(&self, span: Span) -> Option<u64> {
        const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
        let length = span.end - span.start;
        let last_eight = self.all.as_bytes()[..span.end as usize].last_chunk();
        let Some(&bytes) = last_eight.filter(|_| (1..=8).contains(&length)) else {
            return plain(self.get(span));
        };
        // The bytes before the cell become leading zeros.
        let digits =
            (u64::from_le_bytes(bytes) ^ (EACH_BYTE * 0x30)) & (u64::MAX << (64 - 8 * length));
        let has_other_bytes =
            (digits | digits.wrapping_add(EACH_BYTE * 6)) & (EACH_BYTE * 0xf0) != 0;
        if has_other_bytes {
            return None;
        }
        let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
        Some((fours & 0xffff) * 10_000 + (fours >> 32))
    }

    /// A row's cells with their commas, if they lie here as one such line and none needs quotes or a
    /// guard. Most rows of a large table do.
    pub fn plain_line(&self, cells: &[Span]) -> Option<&str> {
        let bytes = self.all.as_bytes();
        let is_joined =
            |pair: &[Span]| pair[0].end + 1 == pair[1].start && bytes[pair[0].end as usize] == b',';
        if !cells.windows(2).all(is_joined) {
            return None;
        }
        let line = self.get(Span { start: cells.first()?.start, end: cells.last()?.end });
        let commas = line.bytes().filter(|&byte| byte == b',').count();
        let is_plain = line
            .bytes()
            .fold(true, |so_far, byte| so_far & (byte.is_ascii_alphanumeric() | (byte == b',')));
        (is_plain && commas + 1 == cells.len()).then_some(line)
    }

    #[inline(always)]
    pub fn get(&self, span: Span) -> &str {
        &self.all[span.start as usize..span.end as usize]
    }
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// Its line in the text, from 1. It is 0 for a row that was not in the text.
    pub line: u32,
    pub cells: Vec<Span>,
}

impl Row {
    /// The span is empty if the row stops short of this column.
    #[inline(always)]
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
    let occurrences = |length| lengths.iter().filter(|&&other| other == length).count();
    lengths.iter().copied().max_by_key(|&length| occurrences(length))
}

/// Trimmed cells with no meaning yet. Empty rows are left out.
#[derive(Clone, Default)]
pub struct Sheet {
    pub texts: Texts,
    pub rows: Vec<Row>,
    /// Lines that are prose by their form, with their line numbers.
    pub notes: Vec<(u32, String)>,
    /// What separated the cells: a comma, a semicolon, a tab, or 0 for anything else.
    pub delimiter: u8,
    /// The cells of the row that is being read.
    open_row: Vec<Span>,
    cell_count: usize,
}

impl Sheet {
    /// Adds a cell to the row that is being read. It fails if there are too many cells.
    pub fn cell(&mut self, text: &str) -> Result<(), Problem> {
        let span = self.texts.add(trim(text));
        self.push(span)
    }

    // Runs for every cell, also in the page, which is otherwise built for size.
    #[inline(always)]
    fn push(&mut self, span: Span) -> Result<(), Problem> {
        self.cell_count += 1;
        self.open_row.push(span);
        if self.cell_count > limits::CELLS {
            return Err(Problem::too_many(limits::CELLS, "cells"));
        }
        Ok(())
    }

    /// Adds the cells of a line without quotes. Most input is such lines, so each is stored in one piece.
    fn unquoted_cells(&mut self, line: &str, delimiter: u8) -> Result<(), Problem> {
        let bytes = line.as_bytes();
        let offset = self.texts.all.len();
        self.texts.all.push_str(line);
        let mut start = 0;
        while start <= bytes.len() {
            let mut end = start;
            let mut has_mark = false;
            while end < bytes.len() && bytes[end] != delimiter {
                has_mark |= bytes[end] == b'.' || bytes[end] == b',';
                end += 1;
            }
            // A clean cell has nothing to trim and no guard, so it can point into the stored line.
            let is_clean = end == start
                || (bytes[start].is_ascii_alphanumeric() && bytes[end - 1].is_ascii_graphic());
            if is_clean {
                self.texts.may_have_marks |= has_mark && bytes[start].is_ascii_digit();
                self.push(Span { start: (offset + start) as u32, end: (offset + end) as u32 })?;
            } else {
                self.cell(unguard(&line[start..end]))?;
            }
            start = end + 1;
        }
        Ok(())
    }

    /// Cuts CSV text into cells. `note_in` gives the part of a comment to keep as a note, if any.
    ///
    /// Beside the sheet, it returns an error for a quoted cell that opens and never closes.
    pub fn of_csv(
        text: &str,
        delimiter: u8,
        is_comment: fn(&str) -> bool,
        note_in: fn(&str) -> Option<&str>,
    ) -> Result<(Self, Option<Problem>), Problem> {
        let mut sheet = Self { delimiter, ..Self::default() };
        let unclosed_line = scan(text, delimiter, is_comment, &mut |event| match event {
            CsvEvent::Cell(cell) => sheet.cell(unguard(cell)),
            CsvEvent::UnquotedRow(line) => sheet.unquoted_cells(line, delimiter),
            CsvEvent::EndOfRow(line) => sheet.end_row(line),
            CsvEvent::Comment(line, comment) => match note_in(comment) {
                Some(note) => sheet.note(line, note),
                None => Ok(()),
            },
        })?;
        let message = "A quotation mark opens a cell and never closes it.";
        let unclosed = unclosed_line.map(|line| Problem::error(message).on_line(line));
        Ok((sheet, unclosed))
    }

    /// Ends the row that is being read. It is dropped if it is blank, or only draws a line.
    pub fn end_row(&mut self, line: u32) -> Result<(), Problem> {
        let has_content = self.open_row.iter().any(|&span| !is_blank_or_rule(self.texts.get(span)));
        if has_content || self.is_row_of_dashes() {
            self.rows.push(Row { line, cells: self.open_row.clone() });
        }
        self.open_row.clear();
        self.check_height()
    }

    /// Single dashes are zeros, unlike the longer ones that rule off a header.
    fn is_row_of_dashes(&self) -> bool {
        self.rows.len() > 1
            && self.open_row.len() > 1
            && self.open_row.iter().all(|&span| self.texts.get(span) == "-")
    }

    pub fn row<S: AsRef<str>>(
        &mut self,
        line: u32,
        cells: impl IntoIterator<Item = S>,
    ) -> Result<(), Problem> {
        for cell in cells {
            self.cell(cell.as_ref())?;
        }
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

/// Whether the cell has only characters with which text tables draw their lines.
fn is_blank_or_rule(text: &str) -> bool {
    // The first test is the cheaper one, and it settles nearly every cell.
    text.chars().all(|c| !c.is_ascii_alphanumeric() && "-=+:| ─━┼═".contains(c))
}

#[test]
fn reading_digits_a_word_at_a_time_agrees_with_reading_them_one_by_one() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut texts = Texts::default();
    for _ in 0..50_000 {
        let length = rng.usize(..12);
        let character =
            |_| if rng.u8(..12) == 0 { rng.char('\0'..'\u{200}') } else { rng.digit(10) };
        let cell: String = (0..length).map(character).collect();
        let span = texts.add(&cell);
        assert_eq!(texts.plain_number(span), plain(&cell), "{cell:?}");
    }
}
