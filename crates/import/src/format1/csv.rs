//! Comma-, semicolon- and tab-separated text, with quoted cells.

use super::number::is_number;
use super::sheet::{OldSheet, RefusedText, is_comment};

pub(crate) struct CsvSheet {
    pub sheet: OldSheet,
    /// Whether a quotation mark opens the last cell and never closes it.
    pub ends_in_quotes: bool,
}

/// Cuts text into cells. Its lines must end in `\n` alone.
pub(crate) fn split(text: &str, delimiter: u8) -> Result<CsvSheet, RefusedText> {
    let mut sheet = OldSheet::with_delimiter(delimiter);
    let delimiter = char::from(delimiter);
    let mut rest = text;
    let mut line_number = 1;
    let mut has_seen_quotes = false;
    while !rest.is_empty() {
        let (line, mut after) = rest.split_once('\n').unwrap_or((rest, ""));
        if is_comment(line) {
            sheet.add_comment(line_number, line)?;
        } else if !line.contains('"') {
            sheet.add_row(line_number, line.split(delimiter).map(unguard))?;
        } else {
            let mut row = rest.trim_start_matches(' ');
            if !has_seen_quotes {
                // Format 1 passed over a byte order mark here, but only in the first such row.
                row = row.strip_prefix('\u{feff}').unwrap_or(row);
                has_seen_quotes = true;
            }
            let after_row = add_quoted_cells(&mut sheet, row, delimiter)?;
            sheet.end_row(line_number)?;
            let Some(after_row) = after_row else {
                return Ok(CsvSheet { sheet, ends_in_quotes: true });
            };
            after = after_row;
        }
        line_number += rest[..rest.len() - after.len()].matches('\n').count() as u32;
        rest = after;
    }
    Ok(CsvSheet { sheet, ends_in_quotes: false })
}

/// Adds the cells of the row that opens `text`, which may take several lines. Returns the text
/// after it, or `None` if a quoted cell never closes.
fn add_quoted_cells<'a>(
    sheet: &mut OldSheet,
    mut text: &'a str,
    delimiter: char,
) -> Result<Option<&'a str>, RefusedText> {
    let mut cell = String::new();
    loop {
        cell.clear();
        if let Some(quoted) = text.strip_prefix('"') {
            let Some(after) = push_quoted(quoted, &mut cell) else {
                // The end of the text counts as a line end, which falls inside the cell.
                cell.push('\n');
                sheet.add_cell(unguard(&cell))?;
                return Ok(None);
            };
            text = after;
        }
        // From here to the end of the cell, a quotation mark is an ordinary character.
        let (bare, after) = text.split_at(text.find([delimiter, '\n']).unwrap_or(text.len()));
        cell.push_str(bare);
        sheet.add_cell(unguard(&cell))?;
        match after.strip_prefix(delimiter) {
            // People type a space after the comma, and a quotation mark after that still counts.
            Some(next) => text = next.trim_start_matches(' '),
            None => return Ok(Some(after.strip_prefix('\n').unwrap_or(after))),
        }
    }
}

/// Copies text up to the closing quotation mark, and returns what follows it. Two marks in a row
/// stand for one.
fn push_quoted<'a>(mut text: &'a str, cell: &mut String) -> Option<&'a str> {
    while let Some((inside, after)) = text.split_once('"') {
        cell.push_str(inside);
        let Some(after_pair) = after.strip_prefix('"') else { return Some(after) };
        cell.push('"');
        text = after_pair;
    }
    cell.push_str(text);
    None
}

/// Takes off the apostrophe that keeps a spreadsheet from running text as a formula.
fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}

/// Whether a spreadsheet would run this text as a formula, once any guards were off.
fn needs_guard(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    bare.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        && bare != "-"
        && !is_number(bare)
}
