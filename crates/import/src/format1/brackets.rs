//! A list of lists, as Python, NumPy and JSON print it.

use gasdim_table::Problem;
use gasdim_table::cells::Sheet;

/// Whether the text opens `[[`, perhaps after `w = np.array(`.
pub fn is_nested_list(sample: &str) -> bool {
    sample.split_once('[').is_some_and(|(before, after)| {
        !before.contains([',', '\t', ';', '|', '"']) && after.trim_start().starts_with(['[', '('])
    })
}

pub fn split(text: &str) -> Result<Sheet, Problem> {
    let mut sheet = Sheet::default();
    // Code never groups digits with commas, which is also how a comma-separated file reads.
    sheet.delimiter = b',';
    let mut lines = text.lines().zip(1..);
    let mut depth = 0;
    for (line, number) in &mut lines {
        if let Some(note) = line.strip_prefix('#').filter(|_| depth == 0) {
            sheet.note(number, note.trim())?;
            continue;
        }
        let mut rest = if depth == 0 { line.find('[').map_or("", |at| &line[at..]) } else { line };
        while let Some(c) = rest.chars().next() {
            let (mut length, mut cell) = (c.len_utf8(), None);
            match c {
                '#' => break,
                '[' | '(' if depth == 2 => {
                    return Err(
                        Problem::error("The lists are nested more than two deep.").on_line(number)
                    );
                }
                '[' | '(' => depth += 1,
                ']' | ')' => {
                    sheet.end_row(number)?;
                    depth -= 1;
                    if depth == 0 {
                        return add_rest(sheet, lines);
                    }
                }
                '"' | '\'' => (length, cell) = string(rest, c),
                _ if c == ',' || c.is_whitespace() => {}
                _ => (length, cell) = word(rest),
            }
            cell.map_or(Ok(()), |cell| sheet.cell(&cell))?;
            rest = &rest[length..];
        }
    }
    Err(Problem::error("A bracket is never closed.").hint("Part of the matrix may be missing."))
}

/// Rows may follow the matrix, such as `capacity,15,3`.
fn add_rest<'a>(
    mut sheet: Sheet,
    lines: impl Iterator<Item = (&'a str, u32)>,
) -> Result<Sheet, Problem> {
    for (line, number) in
        lines.filter(|(line, _)| !line.contains("dtype") && !line.starts_with(['#', '`']))
    {
        let cells = line.split([',', ' ', '\t', '=', '[', ']', '(', ')']);
        sheet.row(number, cells.filter(|cell| !cell.is_empty() && !cell.ends_with("array")))?;
    }
    Ok(sheet)
}

/// The quoted string that opens `text`, and its length there.
fn string(text: &str, quote: char) -> (usize, Option<String>) {
    let mut escaped = false;
    let end = text[1..].find(|c| {
        let closes = c == quote && !escaped;
        escaped = c == '\\' && !escaped;
        closes
    });
    let Some(end) = end else { return (text.len(), Some(text.to_owned())) };
    let inner = &text[1..=end];
    let mut cell = String::new();
    let mut units = Vec::new();
    let mut rest = inner;
    while let Some((before, after)) = rest.split_once('\\') {
        units.extend(before.encode_utf16());
        let code =
            after.strip_prefix('u').and_then(|hex| u16::from_str_radix(hex.get(..4)?, 16).ok());
        let next = after.chars().next().unwrap_or('\\');
        match (code, next) {
            (Some(code), _) => units.push(code),
            (_, 'n' | 't' | 'r') => units.push(b' '.into()),
            _ => units.extend(next.encode_utf16(&mut [0; 2]).iter()),
        }
        rest = after.get(if code.is_some() { 5 } else { next.len_utf8() }..).unwrap_or("");
    }
    cell.push_str(&String::from_utf16_lossy(&units));
    cell.push_str(rest);
    (end + 2, Some(cell))
}

/// The bare value that opens `text`, and its length there. `np.float64(2.5)` is its number.
fn word(text: &str) -> (usize, Option<String>) {
    let end = text.find(|c: char| ",[]()".contains(c) || c.is_whitespace()).unwrap_or(text.len());
    if text.starts_with("np.")
        && let Some((inner, _)) =
            text[end..].strip_prefix('(').and_then(|rest| rest.split_once(')'))
    {
        return (end + inner.len() + 2, Some(inner.to_owned()));
    }
    (end, Some(if matches!(&text[..end], "None" | "null") { "" } else { &text[..end] }.to_owned()))
}
