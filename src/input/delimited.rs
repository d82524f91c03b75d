//! Comma-, semicolon- and tab-separated text, with quoted cells.

use super::problem::Problem;
use csv_core::{ReadFieldResult, ReaderBuilder};

pub enum Event<'a> {
    Cell(&'a str),
    /// A whole row without quotes. Cutting it at its delimiters is several times faster than parsing it.
    Cells(&'a str),
    /// The end of the row that began on this line.
    End(u32),
    Comment(u32, &'a str),
}

/// Returns the line of a quoted cell that is still open at the end of the text.
pub fn fields(
    text: &str,
    delimiter: u8,
    is_comment: fn(&str) -> bool,
    on: &mut dyn FnMut(Event) -> Result<(), Problem>,
) -> Result<Option<u32>, Problem> {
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
fn quoted_row(
    reader: &mut csv_core::Reader,
    bytes: &[u8],
    cell: &mut Vec<u8>,
    on: &mut dyn FnMut(Event) -> Result<(), Problem>,
) -> Result<Option<usize>, Problem> {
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
