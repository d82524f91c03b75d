//! Comma-, semicolon- and tab-separated text, with quoted cells.

use super::number::is_number;
use csv_core::{ReadFieldResult, ReaderBuilder};
use std::borrow::Cow;

pub enum Event<'a> {
    Cell(&'a str),
    /// A whole row without quotes. Cutting it at its delimiters is several times faster than parsing it.
    Cells(&'a str),
    /// The end of the row that began on this line.
    End(u32),
    Comment(u32, &'a str),
}

/// Returns the line of a quoted cell that is still open at the end of the text.
pub fn fields<E>(
    text: &str,
    delimiter: u8,
    is_comment: fn(&str) -> bool,
    on: &mut dyn FnMut(Event) -> Result<(), E>,
) -> Result<Option<u32>, E> {
    let mut reader = None;
    let (mut at, mut number, mut cell) = (0, 1, Vec::new());
    while at < text.len() {
        let line = text[at..].split('\n').next().unwrap_or_default();
        let mut length = line.len() + 1;
        if is_comment(line) {
            on(Event::Comment(number, line))?;
        } else if !line.as_bytes().contains(&b'"') {
            on(Event::Cells(line))?;
            on(Event::End(number))?;
        } else {
            let reader =
                reader.get_or_insert_with(|| ReaderBuilder::new().delimiter(delimiter).build());
            let Some(read) = quoted_row(reader, &text.as_bytes()[at..], &mut cell, on)? else {
                return on(Event::End(number)).map(|()| Some(number));
            };
            on(Event::End(number))?;
            length = read;
            number +=
                text.as_bytes()[at..at + read - 1].iter().filter(|&&byte| byte == b'\n').count()
                    as u32;
        }
        (at, number) = (at + length, number + 1);
    }
    Ok(None)
}

/// Reads one row and returns its length with its line end; `None` if it never ends.
fn quoted_row<E>(
    reader: &mut csv_core::Reader,
    bytes: &[u8],
    cell: &mut Vec<u8>,
    on: &mut dyn FnMut(Event) -> Result<(), E>,
) -> Result<Option<usize>, E> {
    let (mut at, mut output) = (0, [0; 256]);
    loop {
        // People type a space after the comma, and the reader would take `"` after it literally.
        at += bytes[at.min(bytes.len())..].iter().take_while(|&&byte| byte == b' ').count();
        cell.clear();
        let last = loop {
            if at > bytes.len() {
                return on(Event::Cell(&String::from_utf8_lossy(cell))).map(|()| None);
            }
            let input = if at == bytes.len() { b"\n" } else { &bytes[at..] };
            let (result, read, written) = reader.read_field(input, &mut output);
            at += read;
            cell.extend_from_slice(&output[..written]);
            if let ReadFieldResult::Field { record_end } = result {
                break record_end;
            }
        };
        on(Event::Cell(&String::from_utf8_lossy(cell)))?;
        if last {
            return Ok(Some(at));
        }
    }
}

/// A block of cells from the clipboard. Only tabs and line ends separate them, so `1,234` stays whole.
pub fn clipboard_cells(text: &str) -> Vec<Vec<String>> {
    rows_of_cells(&with_newlines(text), b'\t')
}

pub fn rows_of_cells(text: &str, delimiter: u8) -> Vec<Vec<String>> {
    let (mut rows, mut row) = (Vec::new(), Vec::new());
    // Nothing here fails, and a quote that never closes just takes the rest as its cell.
    let _: Result<_, ()> = fields(text, delimiter, |_| false, &mut |event| {
        match event {
            Event::Cell(cell) => row.push(trim(cell).to_owned()),
            Event::Cells(line) => {
                row.extend(line.split(delimiter as char).map(|cell| trim(cell).to_owned()))
            }
            _ => rows.push(std::mem::take(&mut row)),
        }
        Ok(())
    });
    rows
}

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
        && !is_number(bare)
}

/// Takes off the apostrophe that keeps a spreadsheet from running text as a formula.
pub fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}

pub fn push_row<S: AsRef<str>>(text: &mut String, cells: impl IntoIterator<Item = S>) {
    for (at, cell) in cells.into_iter().enumerate() {
        let cell = cell.as_ref();
        if at > 0 {
            text.push(',');
        }
        if cell.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            text.push_str(cell);
            continue;
        }
        let guard = if needs_guard(cell) { "'" } else { "" };
        // Every separator is quoted, since a spreadsheet may be set to cut at any of them.
        let separates = |c| matches!(c, ',' | '"' | '\n' | '\r' | '\t' | ';');
        let is_comment =
            at == 0 && (cell.starts_with(['#', '`', '~', '[', '{']) || cell.starts_with("sep="));
        if is_comment || cell.contains(separates) {
            text.push_str(&format!("\"{guard}{}\"", cell.replace('"', "\"\"")));
        } else {
            text.push_str(guard);
            text.push_str(cell);
        }
    }
    text.push('\n');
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
        [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] => text,
        _ => text.trim_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}')
        }),
    }
}
