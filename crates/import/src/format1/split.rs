//! Finds which form a text has, and cuts it into cells.

use super::limits::MAX_BYTES;
use super::number::{is_nil, is_number};
use super::sheet::{OldRow, OldSheet, RefusedText, is_comment, usual_length};
use super::{brackets, csv, latex, words};
use std::borrow::Cow;

/// How much of a text is tried in each form.
const SAMPLE_LINES: usize = 60;
const SAMPLE_BYTES: usize = 100_000;

/// A later form must beat an earlier one by more than rounding.
const SCORE_TOLERANCE: f64 = 1e-9;
/// The scores of a row of words, such as a header. A row of numbers scores up to 1.
const WORDS_SCORE: f64 = 0.5;
const UNCUT_WORDS_SCORE: f64 = 0.1;
/// What a row of numbers keeps of its score if its length is unusual, or a separator is left in it.
const RAGGED_FACTOR: f64 = 0.6;
const UNCUT_FACTOR: f64 = 0.4;

#[derive(Clone, Copy, PartialEq)]
enum OldForm {
    Delimited(u8),
    Pipes,
    /// Cells are two or more spaces apart.
    Gaps,
    /// Cells sit in columns, and some are blank.
    Aligned,
    /// Cells are single words, except the name.
    Words,
}

/// The forms in order of preference.
const FORMS: [OldForm; 7] = [
    OldForm::Delimited(b'\t'),
    OldForm::Delimited(b';'),
    OldForm::Pipes,
    OldForm::Delimited(b','),
    OldForm::Gaps,
    OldForm::Aligned,
    OldForm::Words,
];

/// What is being cut. A sample may end inside a quoted cell, and a full text may not.
#[derive(PartialEq)]
enum Portion {
    Sample,
    FullText,
}

pub(crate) fn split(text: &str) -> Result<OldSheet, RefusedText> {
    if text.len() > MAX_BYTES || text.contains('\0') {
        return Err(RefusedText);
    }
    let text = with_newlines(text.trim_start_matches('\u{feff}'));
    // The standard header settles the form, whatever the names below it look like.
    if let Some(delimiter) = standard_delimiter(&text) {
        return cut(&text, OldForm::Delimited(delimiter), Portion::FullText);
    }
    let sample = sample_of(&text);
    if latex::is_latex(&sample) {
        return latex::split(&text);
    }
    if brackets::is_nested_list(&sample) {
        return brackets::split(&text);
    }
    if is_json(&sample) {
        return Err(RefusedText);
    }
    cut(&text, best_form(&sample), Portion::FullText)
}

fn with_newlines(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

fn is_content(line: &str) -> bool {
    !is_comment(line) && !line.trim().is_empty()
}

fn standard_delimiter(text: &str) -> Option<u8> {
    let header = text.lines().find(|line| is_content(line))?;
    let delimiter = header.strip_prefix("operation")?.bytes().next()?;
    b",;\t".contains(&delimiter).then_some(delimiter)
}

fn sample_of(text: &str) -> String {
    let mut sample = String::new();
    for line in text.split_inclusive('\n').filter(|line| is_content(line)).take(SAMPLE_LINES) {
        sample.extend(line.chars().take(SAMPLE_BYTES.saturating_sub(sample.len())));
    }
    sample
}

fn is_json(sample: &str) -> bool {
    let inside = sample.trim_start().strip_prefix(['{', '[']);
    inside.is_some_and(|inside| inside.trim_start().starts_with(['"', '{']))
}

fn best_form(sample: &str) -> OldForm {
    let mut best = OldForm::Delimited(b',');
    let mut best_score = 0.0;
    for form in FORMS {
        let separator = match form {
            OldForm::Delimited(delimiter) => delimiter,
            OldForm::Pipes => b'|',
            OldForm::Gaps | OldForm::Aligned | OldForm::Words => b' ',
        };
        if !sample.as_bytes().contains(&separator) {
            continue;
        }
        let Ok(sheet) = cut(sample, form, Portion::Sample) else { continue };
        let score = score(&sheet);
        if score > best_score + SCORE_TOLERANCE {
            best = form;
            best_score = score;
        }
    }
    best
}

/// Says how much the sheet looks like a table: rows of one length, made of numbers, under a header.
fn score(sheet: &OldSheet) -> f64 {
    let rows = sheet.rows.iter().filter(|row| row.cells.len() > 1);
    let lengths: Vec<usize> = rows.clone().map(|row| row.cells.len()).collect();
    let usual = usual_length(&lengths);
    rows.map(|row| row_score(sheet, row, usual)).sum()
}

fn row_score(sheet: &OldSheet, row: &OldRow, usual_length: Option<usize>) -> f64 {
    let cells: Vec<&str> = sheet.filled_cells(row).collect();
    let has_usual_length = Some(row.cells.len()) == usual_length;
    let is_uncut = cells.iter().any(|cell| cell.contains(['\t', ';', '|']) || cell.contains("  "));
    let numbers = cells.iter().filter(|cell| is_intact_number(cell)).count();
    if numbers == 0 {
        if !has_usual_length {
            return 0.0;
        }
        return if is_uncut { UNCUT_WORDS_SCORE } else { WORDS_SCORE };
    }
    let has_name = !is_intact_number(cells[0]);
    let places = cells.len() - usize::from(has_name);
    let mut score = WORDS_SCORE + (1.0 - WORDS_SCORE) * numbers as f64 / places as f64;
    if !has_usual_length {
        score *= RAGGED_FACTOR;
    }
    if is_uncut {
        score *= UNCUT_FACTOR;
    }
    score
}

fn is_intact_number(cell: &str) -> bool {
    // `000` is what is left of a number that was cut at its thousands.
    let is_remnant = cell.len() == 3 && cell.starts_with("00");
    (is_number(cell) && !is_remnant) || is_nil(cell)
}

fn cut(text: &str, form: OldForm, portion: Portion) -> Result<OldSheet, RefusedText> {
    if let OldForm::Delimited(delimiter) = form {
        let csv = csv::split(text, delimiter)?;
        if csv.ends_in_quotes && portion == Portion::FullText {
            return Err(RefusedText);
        }
        return Ok(csv.sheet);
    }
    let mut sheet = OldSheet::default();
    let edges = if form == OldForm::Aligned { words::column_edges(text) } else { Vec::new() };
    for (line, number) in text.lines().zip(1..) {
        if is_comment(line) {
            sheet.add_comment(number, line)?;
            continue;
        }
        match form {
            OldForm::Pipes => sheet.add_row(number, words::between_pipes(line))?,
            OldForm::Aligned => sheet.add_row(number, words::at_edges(line, &edges))?,
            OldForm::Words => sheet.add_row(number, words::single_words(line))?,
            _ => sheet.add_row(number, line.split("  ").filter(|cell| !cell.trim().is_empty()))?,
        }
    }
    Ok(sheet)
}
