//! CSV and its relatives, read a few lines at a time.

use super::super::names::block_column;
use super::super::row::{Cell, Halt, Header, Layout, RowSink};
use crate::choices::Choices;
use crate::formats::{self, note};
use crate::formulas::formula_in;
use crate::stream::{MAX_LINE_BYTES, read_more, too_long};
use crate::value::is_data;
use gasdim_table::Problem;
use gasdim_table::csv::{CsvEvent, rows_of_cells, scan, trim, unguard, with_newlines};
use std::borrow::Cow;
use std::io::Read;

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// How many lines of prose may stand above the header, besides comments.
const MAX_PREAMBLE_LINES: usize = 20;
/// Every integer of this many digits fits in a `u64`.
const MAX_PLAIN_DIGITS: usize = 19;
/// Blank lines are no rows, so no other limit would end a file of nothing else.
const MAX_LINES: u32 = 100_000_000;

/// `start` is the beginning of `whole`, as text.
pub(crate) fn read(
    start: &str,
    mut whole: impl Read,
    choices: Choices,
    sink: &mut dyn RowSink,
) -> Result<(), Halt> {
    let start = with_newlines(start.trim_start_matches('\u{feff}'));
    let (header, delimiter) = find_header(&start, choices).ok_or(Halt::NotALog)?;
    let mut reader = LineReader { header, delimiter, choices, sink, lines_done: 0 };

    let mut buffer = Vec::new();
    loop {
        let is_last = !read_more(&mut whole, &mut buffer)?;
        let complete = if is_last { buffer.len() } else { complete_lines(&buffer) };
        let taken = reader.take_lines(&buffer[..complete], is_last)?;
        if is_last {
            return Ok(());
        }
        buffer.drain(..taken);
        if buffer.len() > MAX_LINE_BYTES {
            return Err(too_long("row").on_line(reader.lines_done + 1).into());
        }
        if reader.lines_done > MAX_LINES {
            return Err(Problem::too_many(MAX_LINES as usize, "lines").into());
        }
    }
}

/// The length of the lines that have ended. A last `\r` may yet be followed by its `\n`.
fn complete_lines(bytes: &[u8]) -> usize {
    let certain = bytes.strip_suffix(b"\r").unwrap_or(bytes);
    memchr::memrchr2(b'\n', b'\r', certain).map_or(0, |end| end + 1)
}

/// The header and its delimiter, if the text is plainly a log. The reader of documents finds the
/// logs that are less plain.
fn find_header(start: &str, choices: Choices) -> Option<(Header, u8)> {
    let is_content = |(text, _): &(&str, u32)| !trim(text).is_empty() && !is_aside(text);
    if start.lines().any(|line| line.starts_with("```")) {
        return None;
    }
    let mut lines = start.lines().zip(1..).filter(is_content);
    if let Some(chosen) = choices.header() {
        let (text, line) = lines.find(|(_, line)| *line == chosen)?;
        return as_header(text, line, choices);
    }
    for _ in 0..MAX_PREAMBLE_LINES {
        let (text, line) = lines.next()?;
        // A quoted cell goes on in the next line.
        if text.matches('"').count() % 2 == 1 {
            return None;
        }
        if let Some((header, delimiter)) = as_header(text, line, choices) {
            // Under a header there may be a second one, or a row of units.
            let first_row = cut(lines.next()?.0, delimiter);
            let has_data = first_row.iter().any(|cell| cell.starts_with("0x") || is_data(cell));
            let is_enforced = first_row.iter().any(|cell| cell == "enforced");
            return (has_data || is_enforced).then_some((header, delimiter));
        }
        if !is_prose(text) {
            return None;
        }
    }
    None
}

/// Whether a line is a comment or a formula, and no row.
fn is_aside(line: &str) -> bool {
    formats::is_aside(line) || formula_in(line).is_some()
}

fn cut(line: &str, delimiter: u8) -> Vec<String> {
    rows_of_cells(line, delimiter).pop().unwrap_or_default()
}

fn is_prose(line: &str) -> bool {
    let has_numbers =
        |delimiter: &u8| cut(line, *delimiter).iter().skip(1).any(|cell| is_data(cell));
    !line.starts_with(['<', '\\', '|', '[', '{']) && !DELIMITERS.iter().any(has_numbers)
}

/// Cuts the line at the delimiter that gives the most names with a block among them.
fn as_header(text: &str, line: u32, choices: Choices) -> Option<(Header, u8)> {
    let mut best: Option<(Header, u8)> = None;
    for delimiter in DELIMITERS {
        // Bars with spaces beside them draw a printed table.
        if delimiter == b'|' && (text.starts_with('|') || text.contains(" |")) {
            continue;
        }
        let names: Vec<String> =
            cut(text, delimiter).iter().map(|name| unguard(name).into()).collect();
        let most_names = best.as_ref().map_or(1, |(header, _)| header.names.len());
        if names.len() > most_names
            && let Some(header) = header_of(names, line, delimiter, choices)
        {
            best = Some((header, delimiter));
        }
    }
    best
}

fn header_of(names: Vec<String>, line: u32, delimiter: u8, choices: Choices) -> Option<Header> {
    let block = block_column(&names, choices)?;
    let is_row = choices.header() != Some(line) && names.iter().any(|name| is_data(name));
    (!is_row).then_some(Header { line, names, block, layout: Layout::Lines(delimiter) })
}

struct LineReader<'a> {
    /// The last header so far, or the first one while the lines above it are read.
    header: Header,
    delimiter: u8,
    choices: Choices<'a>,
    sink: &'a mut dyn RowSink,
    lines_done: u32,
}

impl LineReader<'_> {
    /// Reads complete lines, and returns how many bytes it took. It leaves a row whose quotation
    /// marks are still open.
    fn take_lines(&mut self, bytes: &[u8], is_last: bool) -> Result<usize, Halt> {
        let text = str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::from);
        let text = with_newlines(&text);
        let mut cells = Vec::new();
        let mut start = 0;
        while start < text.len() {
            let rest = &text[start..];
            let line_end = memchr::memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len());
            let line = &rest[..line_end];
            let starts_with_digit = line.as_bytes().first().is_some_and(u8::is_ascii_digit);
            if self.lines_done < self.header.line || (!starts_with_digit && is_aside(line)) {
                self.lines_done += 1;
                self.take_aside(line.trim_start_matches('\u{feff}'))?;
            } else if cut_plain_line(line, self.delimiter, &mut cells) {
                self.lines_done += 1;
                self.take_row(self.lines_done, &cells)?;
            } else {
                // This row has a cell that only the full parser reads, and so may the next.
                let lines_before = self.lines_done - count_lines(&text[..start]);
                let Some(open_line) = self.take_quoted_rows(rest)? else { break };
                if is_last {
                    let message = "A quotation mark opens a cell and never closes it.";
                    return Err(Problem::error(message).on_line(open_line).into());
                }
                return Ok(length_of_lines(bytes, self.lines_done - lines_before));
            }
            start += line_end + 1;
        }
        Ok(bytes.len())
    }

    /// Takes a comment, the header, or a line above it.
    fn take_aside(&mut self, line: &str) -> Result<(), Halt> {
        if self.lines_done == self.header.line {
            return self.sink.begin(&self.header);
        }
        if let Some(formula) = formula_in(line) {
            return self.sink.formula(self.lines_done, formula);
        }
        if is_aside(line) {
            return note(line).map_or(Ok(()), |note| self.sink.note(self.lines_done, note));
        }
        // A spreadsheet pads its title to the width of the table.
        let prose = trim(line.trim_end_matches(self.delimiter as char)).trim_matches('"');
        if prose.is_empty() { Ok(()) } else { self.sink.note(self.lines_done, prose) }
    }

    /// Reads rows of any kind. It returns the line of a last row whose quotation marks are open.
    fn take_quoted_rows(&mut self, text: &str) -> Result<Option<u32>, Halt> {
        let lines_before = self.lines_done;
        // Whether a row is complete shows only at the end, so all are cut before any is taken.
        let mut texts = String::new();
        let mut cell_ends = Vec::new();
        let mut rows = Vec::new();
        let mut comments = Vec::new();
        let delimiter = self.delimiter;
        let open_line = scan::<Halt>(text, delimiter, is_aside, &mut |event| {
            let mut push = |cell: &str| {
                texts.push_str(unguard(trim(cell)));
                cell_ends.push(texts.len());
            };
            match event {
                CsvEvent::Cell(cell) => push(cell),
                CsvEvent::UnquotedRow(line) => line.split(delimiter as char).for_each(push),
                CsvEvent::EndOfRow(line) => rows.push((line, cell_ends.len())),
                CsvEvent::Comment(line, comment) => comments.push((line, comment.to_owned())),
            }
            Ok(())
        })?;

        let mut cells = Vec::new();
        let mut text_start = 0;
        let mut first_cell = 0;
        for (line, end_cell) in rows.into_iter().filter(|(line, _)| Some(*line) != open_line) {
            cells.clear();
            for &text_end in &cell_ends[first_cell..end_cell] {
                cells.push(Cell::of(&texts[text_start..text_end]));
                text_start = text_end;
            }
            first_cell = end_cell;
            self.take_row(lines_before + line, &cells)?;
        }
        for (line, comment) in comments {
            self.lines_done = lines_before + line;
            self.take_aside(&comment)?;
        }
        self.lines_done = lines_before + open_line.map_or(count_lines(text), |line| line - 1);
        Ok(open_line.map(|line| lines_before + line))
    }

    fn take_row(&mut self, line: u32, cells: &[Cell]) -> Result<(), Halt> {
        if cells.iter().any(|cell| matches!(cell, Cell::Integer(_))) {
            return self.sink.row(line, cells);
        }
        if cells.iter().all(|cell| cell.is_blank()) {
            return Ok(());
        }
        // Files that were joined end to end bring their headers along, perhaps in another order.
        let block_name = Cell::Text(&self.header.names[self.header.block]);
        if cells.contains(&block_name) {
            let names = cells.iter().map(|cell| cell.text().into_owned()).collect();
            if let Some(header) = header_of(names, line, self.delimiter, self.choices) {
                // Only the first header's line tells the preamble from the rows.
                self.sink.begin(&header)?;
                self.header = Header { line: self.header.line, ..header };
                return Ok(());
            }
        }
        self.sink.row(line, cells)
    }
}

fn count_lines(text: &str) -> u32 {
    memchr::memchr_iter(b'\n', text.as_bytes()).count() as u32
}

/// The length of the first `count` lines, with line ends of any kind.
fn length_of_lines(bytes: &[u8], count: u32) -> usize {
    let mut length = 0;
    for _ in 0..count {
        length += memchr::memchr2(b'\n', b'\r', &bytes[length..]).map_or(0, |end| end + 1);
        if bytes[..length].ends_with(b"\r") && bytes.get(length) == Some(&b'\n') {
            length += 1;
        }
    }
    length
}

/// Cuts a line. It returns false if a cell needs the full parser, because it has a delimiter, a
/// quotation mark or a line end within its quotation marks.
fn cut_plain_line<'a>(line: &'a str, delimiter: u8, cells: &mut Vec<Cell<'a>>) -> bool {
    cells.clear();
    let bytes = line.as_bytes();
    let mut start = 0;
    while start <= bytes.len() {
        if let Some((integer, length)) = short_integer(&bytes[start..], delimiter) {
            cells.push(Cell::Integer(integer));
            start += length + 1;
            continue;
        }
        let length = memchr::memchr(delimiter, &bytes[start..]).unwrap_or(bytes.len() - start);
        let text = trim(&line[start..start + length]);
        let unquoted = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let text = unquoted.map_or(text, trim);
        if memchr::memchr(b'"', text.as_bytes()).is_some() {
            return false;
        }
        cells.push(Cell::of(unguard(text)));
        start += length + 1;
    }
    true
}

/// The value and the length of the first cell, if [`Cell::of`] would read it as an integer. Most cells
/// are such, and this finds their ends and their values in one pass.
#[inline(always)]
fn short_integer(bytes: &[u8], delimiter: u8) -> Option<(u64, usize)> {
    let mut value = 0u64;
    let mut length = 0;
    for &byte in bytes {
        let digit = byte.wrapping_sub(b'0');
        if digit > 9 {
            if byte != delimiter {
                return None;
            }
            break;
        }
        value = value.wrapping_mul(10).wrapping_add(digit.into());
        length += 1;
    }
    let is_canonical =
        length == 1 || ((2..=MAX_PLAIN_DIGITS).contains(&length) && bytes[0] != b'0');
    is_canonical.then_some((value, length))
}
