//! What the formats with markup share in turning a cell's content into one line of plain text.

/// Stands where a cell's text broke its line after a digit.
const LINE_BREAK: &str = "¶";
/// How much of a label is copied to each place that it covers.
const MAX_COPIED_CHARS: usize = 200;

/// Returns enough of a label to copy to many places, without letting a small text claim much memory.
pub(crate) fn start_of(label: &str) -> &str {
    label.char_indices().nth(MAX_COPIED_CHARS).map_or(label, |(end, _)| &label[..end])
}

/// Joins the lines of one cell. Between digits it keeps them apart, since `100 200` is one number.
pub(crate) fn break_line(cell: &mut String) {
    if cell.trim_end().ends_with(|c: char| c.is_ascii_digit()) {
        cell.push(' ');
        cell.push_str(LINE_BREAK);
    }
    cell.push(' ');
}

/// Returns a cell's text with single spaces, and with only the line breaks that part two numbers.
pub(crate) fn tidy(cell: &str) -> String {
    let mut words = cell.split([' ', '\t', '\n']).filter(|word| !word.is_empty()).peekable();
    let mut kept = Vec::new();
    while let Some(word) = words.next() {
        let number_follows =
            words.peek().is_some_and(|next| next.starts_with(|c: char| c.is_ascii_digit()));
        if word != LINE_BREAK || number_follows {
            kept.push(word);
        }
    }
    kept.join(" ")
}

/// Writes raised text on the line. Digits may be a power, and anything else is a footnote mark.
pub(crate) fn raised(text: &str) -> String {
    let text = text.trim();
    match text.replace('−', "-").parse::<i32>() {
        Ok(_) => format!("^{text}"),
        Err(_) => format!("[^{}]", text.trim_matches(['[', ']', '^'])),
    }
}

/// Rewrites the end of a cell, from the offset `start` on, as raised text.
pub(crate) fn raise_from(cell: &mut String, start: usize) {
    let superscript = cell.split_off(start);
    cell.push_str(&raised(&superscript));
}
