//! A list of lists, as Python, NumPy and JSON print it.

use super::sheet::{OldSheet, RefusedText};
use super::words::find_unescaped;

/// A matrix has one bracket around all of it, and one around each row.
const MAX_DEPTH: usize = 2;

/// Whether the text opens with `[[`, perhaps after `w = np.array(`.
pub(crate) fn is_nested_list(sample: &str) -> bool {
    let Some((before, after)) = sample.split_once('[') else { return false };
    !before.contains([',', '\t', ';', '|', '"']) && after.trim_start().starts_with(['[', '('])
}

pub(crate) fn split(text: &str) -> Result<OldSheet, RefusedText> {
    // Code never groups digits with commas, which is also how a comma-separated file reads.
    let mut sheet = OldSheet::with_delimiter(b',');
    let mut lines = text.lines().zip(1..);
    let mut depth = 0;
    for (line, number) in &mut lines {
        let mut rest = line;
        if depth == 0 {
            if let Some(note) = line.strip_prefix('#') {
                sheet.add_note(number, note.trim())?;
                continue;
            }
            rest = &line[line.find('[').unwrap_or(line.len())..];
        }
        while let Some(c) = rest.chars().next() {
            match c {
                '#' => break,
                '[' | '(' if depth == MAX_DEPTH => return Err(RefusedText),
                '[' | '(' => depth += 1,
                ']' | ')' => {
                    sheet.end_row(number)?;
                    depth -= 1;
                    if depth == 0 {
                        return add_trailing_rows(sheet, lines);
                    }
                }
                _ if c == ',' || c.is_whitespace() => {}
                _ => {
                    let (cell, after) =
                        if c == '"' || c == '\'' { string(rest, c) } else { word(rest) };
                    sheet.add_cell(&cell)?;
                    rest = after;
                    continue;
                }
            }
            rest = &rest[c.len_utf8()..];
        }
    }
    // A bracket is never closed.
    Err(RefusedText)
}

/// Adds the rows that follow the matrix, such as `capacity,15,3`.
fn add_trailing_rows<'a>(
    mut sheet: OldSheet,
    lines: impl Iterator<Item = (&'a str, u32)>,
) -> Result<OldSheet, RefusedText> {
    for (line, number) in lines {
        if line.contains("dtype") || line.starts_with(['#', '`']) {
            continue;
        }
        let cells = line.split([',', ' ', '\t', '=', '[', ']', '(', ')']);
        sheet.add_row(number, cells.filter(|cell| !cell.is_empty() && !cell.ends_with("array")))?;
    }
    Ok(sheet)
}

/// Returns the quoted string that opens `text`, and the text after it.
fn string(text: &str, quote: char) -> (String, &str) {
    let inside = &text[1..];
    match find_unescaped(inside, quote) {
        Some(end) => (unescape(&inside[..end]), &inside[end + 1..]),
        None => (text.to_owned(), ""),
    }
}

fn unescape(mut rest: &str) -> String {
    // Two `\u` escapes may be the halves of one character, so the text is gathered as UTF-16.
    let mut units = Vec::new();
    while let Some((before, after)) = rest.split_once('\\') {
        units.extend(before.encode_utf16());
        if let Some((unit, after_escape)) = unicode_escape(after) {
            units.push(unit);
            rest = after_escape;
            continue;
        }
        let mut chars = after.chars();
        match chars.next().unwrap_or('\\') {
            'n' | 't' | 'r' => units.push(b' '.into()),
            escaped => units.extend_from_slice(escaped.encode_utf16(&mut [0; 2])),
        }
        rest = chars.as_str();
    }
    String::from_utf16_lossy(&units) + rest
}

/// Reads `u` and four hexadecimal digits. Returns their value and the text after them.
fn unicode_escape(text: &str) -> Option<(u16, &str)> {
    let (digits, rest) = text.strip_prefix('u')?.split_at_checked(4)?;
    Some((u16::from_str_radix(digits, 16).ok()?, rest))
}

/// Returns the bare value that opens `text`, and the text after it. `np.float64(2.5)` is its number.
fn word(text: &str) -> (String, &str) {
    let end = text.find(|c: char| ",[]()".contains(c) || c.is_whitespace()).unwrap_or(text.len());
    let (word, rest) = text.split_at(end);
    if word.starts_with("np.")
        && let Some((argument, rest)) = rest.strip_prefix('(').and_then(|rest| rest.split_once(')'))
    {
        return (argument.to_owned(), rest);
    }
    let value = if matches!(word, "None" | "null") { "" } else { word };
    (value.to_owned(), rest)
}
