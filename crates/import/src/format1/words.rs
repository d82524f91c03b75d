//! Lines whose cells are set apart by pipes or by spaces.

use super::keywords::is_unlimited;
use super::limits::MAX_CELLS;
use super::number::{is_nil, is_number};

/// Labels of two words, which stay one cell.
const TWO_WORD_LABELS: [&str; 4] = ["current gas", "min frequency", "max frequency", "block limit"];
/// How many lines, and how many characters of each, are searched for the edges of columns.
const MAX_SCANNED: usize = 20_000;

/// Returns the cells of a Markdown row, without emphasis or escapes.
pub(crate) fn between_pipes(line: &str) -> Vec<String> {
    let line = line.trim().trim_start_matches("> ");
    let mut rest = line.strip_prefix('|').unwrap_or(line);
    let mut cells = Vec::new();
    // One cell too many is enough for the sheet to refuse the row.
    while !rest.is_empty() && cells.len() <= MAX_CELLS {
        let end = find_unescaped(rest, '|').unwrap_or(rest.len());
        cells.push(plain_markdown(rest[..end].trim()));
        rest = rest.get(end + 1..).unwrap_or("");
    }
    cells
}

/// Returns the offset of the first `wanted` that no backslash escapes.
pub(crate) fn find_unescaped(text: &str, wanted: char) -> Option<usize> {
    let mut is_escaped = false;
    for (offset, c) in text.char_indices() {
        if c == wanted && !is_escaped {
            return Some(offset);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    None
}

fn plain_markdown(mut cell: &str) -> String {
    for mark in ["**", "__", "*", "`", "$"] {
        if let Some(inside) = cell.strip_prefix(mark).and_then(|rest| rest.strip_suffix(mark)) {
            cell = inside;
        }
    }
    let mut text = String::new();
    let mut chars = cell.chars().peekable();
    while let Some(c) = chars.next() {
        let escaped = chars.next_if(|next| c == '\\' && next.is_ascii_punctuation());
        text.push(escaped.unwrap_or(c));
    }
    text
}

/// Makes a cell of each word, except that the words before the first number are one name.
pub(crate) fn single_words(line: &str) -> Vec<String> {
    let words: Vec<&str> =
        line.split([' ', '\t']).filter(|word| !word.is_empty()).take(MAX_CELLS + 1).collect();
    let name_length = words.iter().position(|word| is_value(word)).unwrap_or(0);
    let mut cells: Vec<String> = Vec::new();
    for (position, &word) in words.iter().enumerate() {
        if let Some(last) = cells.last_mut()
            && (position < name_length
                || (name_length == 0 && last.ends_with(':'))
                || is_two_word_label(words[position - 1], word))
        {
            last.push(' ');
            last.push_str(word);
        } else {
            cells.push(word.to_owned());
        }
    }
    cells
}

fn is_value(word: &str) -> bool {
    is_number(word) || is_nil(word) || is_unlimited(word)
}

fn is_two_word_label(first: &str, second: &str) -> bool {
    if !second.starts_with(char::is_alphabetic) {
        return false;
    }
    let pair = format!("{first} {}", second.trim_end_matches(':'));
    TWO_WORD_LABELS.iter().any(|label| label.eq_ignore_ascii_case(&pair))
}

/// Finds where columns begin: after each run of two or more positions that are blank all the way
/// down the table.
pub(crate) fn column_edges(text: &str) -> Vec<usize> {
    let lines = text.lines().filter(|line| line.trim().contains("  ")).take(MAX_SCANNED);
    let mut is_inked = Vec::new();
    for line in lines.filter(|line| !line.starts_with("# ")) {
        for (position, c) in line.chars().take(MAX_SCANNED).enumerate() {
            is_inked.resize(is_inked.len().max(position + 1), false);
            is_inked[position] |= c != ' ';
        }
    }
    let first = is_inked.iter().position(|&is_inked| is_inked).unwrap_or(0);
    (first + 2..is_inked.len())
        .filter(|&edge| is_inked[edge - 2..=edge] == [false, false, true])
        .collect()
}

/// Cuts the line at `edges`. A line that runs across one is prose, and stays in one piece.
pub(crate) fn at_edges<'a>(line: &'a str, edges: &[usize]) -> Vec<&'a str> {
    if line.trim().is_empty() {
        return vec![line];
    }
    // Edges count characters, and slices count bytes.
    let mut offsets = line.char_indices().map(|(offset, _)| offset).enumerate();
    let mut cells = Vec::new();
    let mut start = 0;
    for &edge in edges {
        let end = match offsets.find(|&(position, _)| position == edge) {
            Some((_, offset)) if line[..offset].ends_with("  ") => offset,
            Some(_) => return vec![line],
            None => line.len(),
        };
        cells.push(&line[start..end]);
        start = end;
    }
    cells.push(&line[start..]);
    cells
}
