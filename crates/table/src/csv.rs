//! Comma-, semicolon- and tab-separated text, with quoted cells.

use super::number::is_number;
use csv_core::{ReadFieldResult, ReaderBuilder};
use std::borrow::Cow;

/// What [`scan`] meets in the text. Lines are counted from 1.
pub enum CsvEvent<'a> {
    /// One cell of a row that has quotes, with the quotes taken off.
    Cell(&'a str),
    /// A whole row without quotes. Cutting it at its delimiters is several times faster than parsing it.
    UnquotedRow(&'a str),
    /// The end of the row that began on this line.
    EndOfRow(u32),
    /// A comment and the line that it is on.
    Comment(u32, &'a str),
}

/// Hands each part of the text to `emit`, and stops at the first error that it returns.
///
/// Returns the line of a quoted cell that is still open at the end of the text.
pub fn scan<E>(
    text: &str,
    delimiter: u8,
    is_comment: fn(&str) -> bool,
    emit: &mut dyn FnMut(CsvEvent) -> Result<(), E>,
) -> Result<Option<u32>, E> {
    // Most text has no quotes, so the parser is built only when it is needed.
    let mut parser = None;
    let mut cell = Vec::new();
    let mut offset = 0;
    let mut line_number = 1;
    while offset < text.len() {
        let rest = &text[offset..];
        let line = rest.split('\n').next().unwrap_or_default();
        if is_comment(line) {
            emit(CsvEvent::Comment(line_number, line))?;
            offset += line.len() + 1;
        } else if !line.as_bytes().contains(&b'"') {
            emit(CsvEvent::UnquotedRow(line))?;
            emit(CsvEvent::EndOfRow(line_number))?;
            offset += line.len() + 1;
        } else {
            let parser =
                parser.get_or_insert_with(|| ReaderBuilder::new().delimiter(delimiter).build());
            let length = quoted_row(parser, rest.as_bytes(), &mut cell, emit)?;
            emit(CsvEvent::EndOfRow(line_number))?;
            let Some(length) = length else { return Ok(Some(line_number)) };
            // Quoted cells may hold line ends of their own.
            let row = &rest.as_bytes()[..length - 1];
            line_number += row.iter().filter(|&&byte| byte == b'\n').count() as u32;
            offset += length;
        }
        line_number += 1;
    }
    Ok(None)
}

/// Reads one row and returns its length with its line end; `None` if it never ends.
/// `cell` is a buffer that every cell reuses.
fn quoted_row<E>(
    parser: &mut csv_core::Reader,
    bytes: &[u8],
    cell: &mut Vec<u8>,
    emit: &mut dyn FnMut(CsvEvent) -> Result<(), E>,
) -> Result<Option<usize>, E> {
    let mut offset = 0;
    // Any size will do, since a longer cell arrives in several chunks.
    let mut chunk = [0; 256];
    loop {
        // People type a space after the comma, and the parser would take `"` after it literally.
        while bytes.get(offset) == Some(&b' ') {
            offset += 1;
        }
        cell.clear();
        let is_last_cell = loop {
            if offset > bytes.len() {
                emit(CsvEvent::Cell(&String::from_utf8_lossy(cell)))?;
                return Ok(None);
            }
            // The text may lack its last line end. If one more does not end the row, a quote is open.
            let input = if offset == bytes.len() { b"\n" } else { &bytes[offset..] };
            let (result, read, written) = parser.read_field(input, &mut chunk);
            offset += read;
            cell.extend_from_slice(&chunk[..written]);
            if let ReadFieldResult::Field { record_end } = result {
                break record_end;
            }
        };
        emit(CsvEvent::Cell(&String::from_utf8_lossy(cell)))?;
        if is_last_cell {
            return Ok(Some(offset));
        }
    }
}

/// Cuts text into rows of trimmed cells. No line is a comment, and empty rows are kept.
pub fn rows_of_cells(text: &str, delimiter: u8) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    let mut row = Vec::new();
    // Nothing here fails, and a quote that never closes just takes the rest as its cell.
    let _: Result<_, ()> = scan(text, delimiter, |_| false, &mut |event| {
        match event {
            CsvEvent::Cell(cell) => row.push(trim(cell).to_owned()),
            CsvEvent::UnquotedRow(line) => {
                row.extend(line.split(delimiter as char).map(|cell| trim(cell).to_owned()))
            }
            CsvEvent::EndOfRow(_) => rows.push(std::mem::take(&mut row)),
            CsvEvent::Comment(..) => {}
        }
        Ok(())
    });
    rows
}

/// The text with `\n` for every kind of line end.
pub fn with_newlines(text: &str) -> Cow<'_, str> {
    if text.as_bytes().contains(&b'\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

/// Whether a spreadsheet would run this text as a formula, once any guards were off.
fn needs_guard(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    bare.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        && bare != "-"
        // Stored tables have such text guarded from before T was a suffix.
        && (!is_number(bare) || bare.contains('T'))
}

/// Takes off the apostrophe that keeps a spreadsheet from running text as a formula.
pub fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}

/// Appends one line of CSV, with the quotes and guards that its cells need.
pub fn push_row<S: AsRef<str>>(text: &mut String, cells: impl IntoIterator<Item = S>) {
    for (column, cell) in cells.into_iter().enumerate() {
        push_cell(text, column, cell.as_ref());
    }
    text.push('\n');
}

/// Appends a cell, after a comma unless it is the first.
pub fn push_cell(text: &mut String, column: usize, cell: &str) {
    if column > 0 {
        text.push(',');
    }
    if cell.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return text.push_str(cell);
    }
    let guard = if needs_guard(cell) { "'" } else { "" };
    // Every separator is quoted, since a spreadsheet may be set to cut at any of them.
    let separates = |c| matches!(c, ',' | '"' | '\n' | '\r' | '\t' | ';');
    if cell.contains(separates) || (column == 0 && starts_like_another_format(cell)) {
        text.push_str(&format!("\"{guard}{}\"", cell.replace('"', "\"\"")));
    } else {
        text.push_str(guard);
        text.push_str(cell);
    }
}

/// Whether a line that starts with this cell could pass for a comment, a code fence, JSON or a
/// spreadsheet's `sep=` line.
fn starts_like_another_format(cell: &str) -> bool {
    cell.starts_with(['#', '`', '~', '[', '{']) || cell.starts_with("sep=")
}

/// One line of CSV in which no cell is a live formula.
pub fn csv_row<S: AsRef<str>>(cells: impl IntoIterator<Item = S>) -> String {
    let mut text = String::new();
    push_row(&mut text, cells);
    text
}

/// Drops spaces and invisible marks from both ends.
pub fn trim(text: &str) -> &str {
    match text.as_bytes() {
        // Nearly every cell has visible ASCII at both ends, and then there is nothing to decode.
        [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] => text,
        _ => text.trim_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}')
        }),
    }
}
