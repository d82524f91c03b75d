//! Tells prose from a table. Any text can be cut at its commas or spaces, and the errors in the
//! resulting "cells" would only puzzle the user.

use super::printed::BARS;
use crate::value::is_value;

/// A line of this many words is a sentence if it ends like one.
const SHORT_SENTENCE_WORDS: usize = 3;
/// A line of this many words is taken for part of a sentence, however it ends.
const WRAPPED_SENTENCE_WORDS: usize = 6;

/// Whether the lines are sentences, with at most a stray one among them that could be a row.
pub(crate) fn is_prose<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let mut sentences = 0;
    let mut possible_rows = 0;
    let mut follows_possible_row = false;
    for line in lines.map(str::trim) {
        let item = after_list_marker(line);
        let text = item.unwrap_or(line);
        let is_separated = has_separator_of_cells(text);
        if is_separated && text.split(is_separator).any(|cell| is_value(cell.trim())) {
            return false;
        }
        let is_sentence = is_sentence(text);
        let is_possible_row = is_separated || has_number_as_cell(text, is_sentence);
        if is_possible_row && follows_possible_row {
            return false;
        }
        follows_possible_row = is_possible_row;
        if is_possible_row {
            possible_rows += 1;
        } else if is_sentence || item.is_some() {
            sentences += 1;
        }
    }
    sentences > possible_rows
}

/// Whether the line is a whole sentence, which says nothing of how a table near it is to be cut.
pub(crate) fn is_whole_sentence(line: &str) -> bool {
    has_stop(line.trim_end()) && !line.trim().contains("  ") && is_prose([line].into_iter())
}

/// Returns the text of a list's item, as in `- text` or `1. text`.
fn after_list_marker(line: &str) -> Option<&str> {
    let (marker, text) = line.split_once(' ')?;
    let is_numbered = marker.strip_suffix(['.', ')']).is_some_and(|n| n.parse::<u8>().is_ok());
    (is_numbered || ["-", "*", "+", "•"].contains(&marker)).then_some(text)
}

fn is_separator(character: char) -> bool {
    matches!(character, ',' | ';' | '\t') || BARS.contains(&character)
}

/// Prose puts a space after a comma or a semicolon, unless that is inside a number such as 21,000.
fn has_separator_of_cells(text: &str) -> bool {
    for (offset, separator) in text.match_indices(is_separator) {
        let before = &text[..offset];
        let after = &text[offset + separator.len()..];
        let is_in_number = before.ends_with(|c: char| c.is_ascii_digit())
            && after.starts_with(|c: char| c.is_ascii_digit());
        let is_in_sentence = after.is_empty() || after.starts_with(' ') || after.starts_with("\" ");
        let is_punctuation = match separator {
            "," => is_in_sentence || is_in_number,
            ";" => is_in_sentence,
            _ => false,
        };
        if !is_punctuation {
            return true;
        }
    }
    false
}

fn is_sentence(text: &str) -> bool {
    let words = text.split_whitespace().filter(|word| word.contains(char::is_alphabetic)).count();
    words >= WRAPPED_SENTENCE_WORDS || (has_stop(text) && words >= SHORT_SENTENCE_WORDS)
}

fn has_stop(text: &str) -> bool {
    text.trim_end_matches(['"', ')', '*', '_']).ends_with(['.', '!', '?', ':'])
}

/// A sentence has its numbers among words. A row has them alone, side by side, or at its end.
fn has_number_as_cell(text: &str, is_sentence: bool) -> bool {
    let numbers: Vec<bool> = text.split_whitespace().map(is_numeric_word).collect();
    if !is_sentence {
        return numbers.contains(&true);
    }
    let mut cells =
        text.split(", ").flat_map(|piece| piece.split("; ")).flat_map(|piece| piece.split("  "));
    numbers.last() == Some(&true)
        || numbers.windows(2).any(|pair| pair == [true, true])
        || cells.any(|cell| is_numeric_word(cell.trim()))
}

/// Whether the word is a number, or ends in one as `op1,2,3` does. A full stop makes it prose.
fn is_numeric_word(word: &str) -> bool {
    let word = word.trim_end_matches([',', ';']);
    let is_last_cell_a_number =
        !word.contains(' ') && word.rsplit(',').next().is_some_and(is_value);
    !word.ends_with('.') && (is_value(word) || is_last_cell_a_number)
}
