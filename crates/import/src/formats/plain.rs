//! Text without markup: separated values, and tables as programs print them.
//!
//! Nothing in such a text says how to cut it. So a sample is cut in each form, and the form whose
//! result looks most like a table wins.

use super::document::{SourceDocument, SourceTable};
use super::printed::{AlignedColumns, BARS, is_rule, single_words};
use super::{markdown, prose};
use crate::value::is_data;
use gasdim_table::cells::{Row, Sheet, usual_length};
use gasdim_table::number::is_number;
use gasdim_table::{Grid, Problem};

/// How much of a text is tried in each form. A larger sample is surer, and slower.
const SAMPLE_LINES: usize = 60;
const SAMPLE_BYTES: usize = 100_000;

/// A later form must beat an earlier one by more than rounding.
const SCORE_TOLERANCE: f64 = 1e-9;
/// The scores of a row of words, such as a header. A row of numbers scores up to 1.
const WORDS_SCORE: f64 = 0.5;
const UNCUT_WORDS_SCORE: f64 = 0.1;
/// What a row of numbers keeps of its score if its length is unusual, or a separator is left in it.
/// Lower factors reject a wrong form sooner, but forgive the right one fewer untidy rows.
const RAGGED_FACTOR: f64 = 0.6;
const UNCUT_FACTOR: f64 = 0.4;

#[derive(Clone, Copy, PartialEq)]
enum PlainForm {
    Separated(u8),
    /// Cells stand between pipes, or in a drawn box.
    Bars,
    /// Cells are two or more spaces apart.
    Gaps,
    /// Cells sit in columns, and some are blank.
    Aligned,
    /// Cells are single words, except names.
    Words,
}

/// The forms in order of preference.
const FORMS: [PlainForm; 7] = [
    PlainForm::Separated(b'\t'),
    PlainForm::Separated(b';'),
    PlainForm::Bars,
    PlainForm::Separated(b','),
    PlainForm::Gaps,
    PlainForm::Aligned,
    PlainForm::Words,
];

/// Returns the separator after a first header cell that reads `operation` or `block`.
pub(crate) fn standard_delimiter(text: &str) -> Option<u8> {
    let header = content_lines(text).next()?;
    let rest = header.strip_prefix("operation").or(header.strip_prefix("block"))?;
    rest.bytes().next().filter(|byte| b",;\t".contains(byte))
}

pub(crate) fn separated(text: &str, delimiter: u8) -> Result<SourceDocument, Problem> {
    read_as(text, PlainForm::Separated(delimiter))
}

pub(crate) fn read(text: &str) -> Result<SourceDocument, Problem> {
    if prose::is_prose(content_lines(text)) {
        return Err(Grid::none());
    }
    let mut sample = String::new();
    let lines = content_lines(text).filter(|line| !prose::is_whole_sentence(line));
    for line in lines.take(SAMPLE_LINES) {
        sample.extend(line.chars().take(SAMPLE_BYTES.saturating_sub(sample.len())));
    }
    read_as(text, best_form(&sample))
}

fn read_as(text: &str, form: PlainForm) -> Result<SourceDocument, Problem> {
    let (sheet, unclosed_quote) = cut(text, form)?;
    if let Some(problem) = unclosed_quote {
        return Err(problem);
    }
    Ok(SourceDocument {
        tables: vec![SourceTable { sheet, ..SourceTable::default() }],
        ..SourceDocument::default()
    })
}

fn best_form(sample: &str) -> PlainForm {
    let mut best = PlainForm::Separated(b',');
    let mut best_score = 0.0;
    for form in FORMS {
        let has_separator = match form {
            PlainForm::Separated(delimiter) => sample.as_bytes().contains(&delimiter),
            PlainForm::Bars => sample.contains(BARS),
            PlainForm::Gaps | PlainForm::Aligned | PlainForm::Words => sample.contains(' '),
        };
        if !has_separator {
            continue;
        }
        // A sample may well end inside a quoted cell.
        let Ok((sheet, _unclosed_quote)) = cut(sample, form) else { continue };
        if form == PlainForm::Separated(b'\t') && is_even(&sheet) {
            return form;
        }
        let score = score(&sheet);
        if score > best_score + SCORE_TOLERANCE {
            best = form;
            best_score = score;
        }
    }
    best
}

fn content_lines(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive('\n').filter(|line| !is_aside(line) && !line.trim().is_empty())
}

/// Whether the line is a comment, a code fence, Excel's `sep=;`, or the size of the table.
pub(crate) fn is_aside(line: &str) -> bool {
    is_comment(line)
        || line.starts_with("```")
        || line.starts_with("~~~")
        || (line.starts_with("sep=") && line.trim().len() <= "sep=;".len())
        || is_printed_size(line)
}

/// A comment is `# like this`. But `#,name,cpu` is a header, and `#1,2,3` is an operation.
fn is_comment(line: &str) -> bool {
    let rest = line.trim_start_matches('#');
    line.starts_with('#')
        && (rest.trim().is_empty() || (rest.starts_with(' ') && !rest.starts_with("  ")))
}

/// Programs print a table's size beside it, as in `shape: (3, 2)` or `[3 rows x 2 columns]`.
fn is_printed_size(line: &str) -> bool {
    let Some(inside) = line.strip_prefix(['[', '(']) else { return line.starts_with("shape: (") };
    inside.contains(" row")
        && inside.split(' ').next().is_some_and(is_number)
        && !inside.contains([',', '\t', ';'])
}

/// Returns the text of a `#` comment. Other asides say nothing.
pub(crate) fn note(line: &str) -> Option<&str> {
    let note = line.strip_prefix('#')?.trim_start_matches('#').trim();
    // A spreadsheet pads the title to the width of the table.
    let is_padded = note.ends_with(",,") || note.ends_with(";;");
    Some(if is_padded { note.trim_end_matches([',', ';']) } else { note })
}

/// Returns the cells, and a problem if a quoted cell never closes.
fn cut(text: &str, form: PlainForm) -> Result<(Sheet, Option<Problem>), Problem> {
    let columns = match form {
        PlainForm::Separated(delimiter) => return Sheet::of_csv(text, delimiter, is_aside, note),
        PlainForm::Aligned => AlignedColumns::of(text.lines().filter(|line| !is_aside(line))),
        _ => AlignedColumns::default(),
    };
    let mut sheet = Sheet::default();
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| !is_rule(line)) {
        if is_aside(line) {
            if let Some(note) = note(line) {
                sheet.note(number, note)?;
            }
            continue;
        }
        match form {
            PlainForm::Bars => sheet.row(number, markdown::cells(line))?,
            PlainForm::Aligned => sheet.row(number, columns.cut(line))?,
            PlainForm::Words => sheet.row(number, single_words(line))?,
            _ => sheet.row(number, line.split("  ").filter(|cell| !cell.trim().is_empty()))?,
        }
    }
    Ok((sheet, None))
}

/// Whether all rows have one length of three cells or more, and some has a number. Nobody types tabs that
/// evenly by chance, so this outweighs any score, which columns of words would lower.
fn is_even(sheet: &Sheet) -> bool {
    let mut rows = sheet.rows.iter().skip_while(|row| row.cells.len() == 1).peekable();
    let length = rows.peek().map_or(0, |row| row.cells.len());
    let has_numbers = |row: &Row| sheet.texts_of(row).any(is_intact_number);
    length > 2 && rows.clone().all(|row| row.cells.len() == length) && rows.skip(1).any(has_numbers)
}

/// Says how much the sheet looks like a table: rows of one length, made of numbers, under a header.
fn score(sheet: &Sheet) -> f64 {
    let rows = sheet.rows.iter().filter(|row| row.cells.len() > 1);
    let lengths: Vec<usize> = rows.clone().map(|row| row.cells.len()).collect();
    let usual = usual_length(&lengths).unwrap_or(0);
    // R prints no header over its row numbers.
    let is_numbered = sheet.rows.last().is_some_and(|row| is_number(sheet.texts.get(row.span(0))));
    let header_may_be_short = is_numbered && sheet.delimiter == 0;
    rows.map(|row| row_score(sheet, row, usual, header_may_be_short)).sum()
}

fn row_score(sheet: &Sheet, row: &Row, usual_length: usize, header_may_be_short: bool) -> f64 {
    let cells: Vec<&str> = sheet.texts_of(row).filter(|cell| !cell.is_empty()).collect();
    let has_usual_length = row.cells.len() == usual_length;
    let is_uncut = cells.iter().any(|cell| holds_separator(cell));
    let numbers = cells.iter().filter(|cell| is_intact_number(cell)).count();
    if numbers == 0 {
        let is_short_header = header_may_be_short && row.cells.len() + 1 == usual_length;
        if !has_usual_length && !is_short_header {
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

fn holds_separator(cell: &str) -> bool {
    cell.contains(['\t', ';']) || cell.contains(BARS) || cell.contains("  ") || cell.ends_with(',')
}

fn is_intact_number(cell: &str) -> bool {
    // `000` is what is left of a number that was cut at its thousands.
    let is_remnant = cell.len() == 3 && cell.starts_with("00");
    is_data(cell) && !is_remnant
}
