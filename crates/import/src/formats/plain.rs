//! Text without markup: separated values, and tables as programs print them.

use super::document::{Cells, Document};
use super::markdown;
use super::printed::{BARS, Columns, is_rule, single_words};
use crate::value::is_data;
use gasdim_table::Problem;
use gasdim_table::cells::{Row, Sheet, usual_length};
use gasdim_table::number::is_number;

/// How much of a text is tried in each form.
const SAMPLE_LINES: usize = 60;
const SAMPLE_BYTES: usize = 100_000;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Separated(u8),
    Bars,
    /// Cells are two or more spaces apart.
    Gaps,
    /// Cells sit in columns, and some are blank.
    Aligned,
    Words,
}

/// In order of preference.
const FORMS: [Form; 7] = [
    Form::Separated(b'\t'),
    Form::Separated(b';'),
    Form::Bars,
    Form::Separated(b','),
    Form::Gaps,
    Form::Aligned,
    Form::Words,
];

fn rows_of(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive('\n').filter(|line| !is_aside(line) && !line.trim().is_empty())
}

/// The separator after a first header cell that reads `operation` or `block`.
pub fn standard_delimiter(text: &str) -> Option<u8> {
    let header = rows_of(text).next()?;
    header
        .strip_prefix("operation")
        .or(header.strip_prefix("block"))?
        .bytes()
        .next()
        .filter(|byte| b",;\t".contains(byte))
}

pub fn separated(text: &str, delimiter: u8) -> Result<Document, Problem> {
    whole(text, Form::Separated(delimiter))
}

pub fn read(text: &str) -> Result<Document, Problem> {
    let mut sample = String::new();
    for line in rows_of(text).take(SAMPLE_LINES) {
        sample.extend(line.chars().take(SAMPLE_BYTES.saturating_sub(sample.len())));
    }
    let applies = |form: &Form| match form {
        Form::Separated(mark) => sample.as_bytes().contains(mark),
        Form::Bars => sample.contains(BARS),
        _ => sample.contains(' '),
    };
    let scores = FORMS
        .into_iter()
        .filter(applies)
        .filter_map(|form| Some((score(&cut(&sample, form).ok()?.0), form)));
    whole(
        text,
        scores
            .fold(
                (0.0, Form::Separated(b',')),
                |best, own| if own.0 > best.0 + 1e-9 { own } else { best },
            )
            .1,
    )
}

fn whole(text: &str, form: Form) -> Result<Document, Problem> {
    let (sheet, unclosed) = cut(text, form)?;
    unclosed.map_or(
        Ok(Document { tables: vec![Cells { sheet, ..Cells::default() }], ..Document::default() }),
        Err,
    )
}

/// A comment, a fence, or the size that a program prints beside its table. But `#,name,cpu` is a header,
/// and `#1,2,3` an operation.
fn is_aside(line: &str) -> bool {
    let rest = line.trim_start_matches('#');
    let is_comment = rest.len() < line.len()
        && (rest.trim().is_empty() || rest.starts_with(' ') && !rest.starts_with("  "));
    let is_size = || {
        line.starts_with("shape: (")
            || (line.starts_with(['[', '('])
                && line.contains(" row")
                && line[1..].split(' ').next().is_some_and(is_number)
                && !line.contains([',', '\t', ';']))
    };
    is_comment
        || line.starts_with("```")
        || line.starts_with("~~~")
        || (line.starts_with("sep=") && line.trim().len() <= 5)
        || is_size()
}

fn note(line: &str) -> Option<&str> {
    let own = line.strip_prefix('#')?.trim_start_matches('#').trim();
    // A spreadsheet pads the title to the width of the table.
    Some(if own.ends_with(",,") || own.ends_with(";;") {
        own.trim_end_matches([',', ';'])
    } else {
        own
    })
}

fn cut(text: &str, form: Form) -> Result<(Sheet, Option<Problem>), Problem> {
    if let Form::Separated(delimiter) = form {
        return Sheet::of_csv(text, delimiter, is_aside, note);
    }
    let (mut sheet, columns) = (
        Sheet::default(),
        Columns::of(text.lines().filter(|line| form == Form::Aligned && !is_aside(line))),
    );
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| !is_rule(line)) {
        match form {
            _ if is_aside(line) => note(line).map_or(Ok(()), |own| sheet.note(number, own))?,
            Form::Bars => sheet.row(number, markdown::cells(line))?,
            Form::Aligned => sheet.row(number, columns.cut(line))?,
            Form::Words => sheet.row(number, single_words(line))?,
            _ => sheet.row(number, line.split("  ").filter(|cell| !cell.trim().is_empty()))?,
        }
    }
    Ok((sheet, None))
}

/// How much the sheet looks like a table: rows of one length, made of numbers, under a header.
fn score(sheet: &Sheet) -> f64 {
    // `000` is what is left of a number that was cut at its thousands.
    let is_whole = |cell: &str| is_data(cell) && !(cell.len() == 3 && cell.starts_with("00"));
    let lengths: Vec<usize> =
        sheet.rows.iter().map(|row| row.cells.len()).filter(|&length| length > 1).collect();
    let usual = usual_length(&lengths);
    // R prints no header over its row numbers.
    let is_numbered = sheet.rows.last().is_some_and(|row| is_number(sheet.texts.get(row.span(0))));
    let heads = |row: &Row| {
        usual.is_some_and(|usual| {
            row.cells.len() + usize::from(is_numbered && sheet.delimiter == 0) == usual
        })
    };
    let of_row = |row: &Row| {
        let cells: Vec<&str> = sheet.texts_of(row).filter(|cell| !cell.is_empty()).collect();
        let numbers = cells.iter().filter(|cell| is_whole(cell)).count();
        let places = cells.len() - usize::from(cells.first().is_some_and(|first| !is_whole(first)));
        let is_uncut = cells
            .iter()
            .any(|cell| cell.contains(['\t', ';']) || cell.contains(BARS) || cell.contains("  "));
        let (fit, cut) = (
            if Some(row.cells.len()) == usual { 1.0 } else { 0.6 },
            if is_uncut { 0.4 } else { 1.0 },
        );
        match numbers {
            0 if fit == 1.0 || heads(row) => {
                if is_uncut {
                    0.1
                } else {
                    0.5
                }
            }
            0 => 0.0,
            _ => (0.5 + 0.5 * numbers as f64 / places as f64) * fit * cut,
        }
    };
    sheet.rows.iter().filter(|row| row.cells.len() > 1).map(of_row).sum()
}
