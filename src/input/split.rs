//! Finds which form a text has, and cuts it into cells.

use super::cell_number::{is_nil, is_number};
use super::delimited::{Event, fields};
use super::problem::Problem;
use super::sheet::{Sheet, trim, usual_length};
use super::write::unguard;
use super::{brackets, latex, words};
use crate::model::limits;
use std::borrow::Cow;

/// How much of a text is tried in each form.
const SAMPLE_LINES: usize = 60;
const SAMPLE_BYTES: usize = 100_000;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Delimited(u8),
    Pipes,
    /// Cells are two or more spaces apart.
    Gaps,
    /// Cells sit in columns, and some are blank.
    Aligned,
    /// Cells are single words, except the name.
    Words,
}

/// In order of preference.
const FORMS: [Form; 7] = [
    Form::Delimited(b'\t'),
    Form::Delimited(b';'),
    Form::Pipes,
    Form::Delimited(b','),
    Form::Gaps,
    Form::Aligned,
    Form::Words,
];

pub fn split(text: &str) -> Result<Sheet, Problem> {
    if text.len() > limits::BYTES {
        return Err(Problem::too_many_bytes());
    }
    let text = with_newlines(text.trim_start_matches('\u{feff}'));
    if text.as_bytes().contains(&0) {
        let line = text.bytes().take_while(|&byte| byte != 0).filter(|&byte| byte == b'\n').count();
        let problem = Problem::error("There is a NUL character, so this is not a text table.");
        return Err(problem.hint("Save it as CSV, xlsx or ods.").on_line(line as u32 + 1));
    }
    // The standard header settles the form, whatever the names below it look like.
    let first =
        text.lines().find(|line| !is_comment(line) && !line.trim().is_empty()).unwrap_or_default();
    if let Some(&delimiter @ (b',' | b';' | b'\t')) =
        first.strip_prefix("operation").and_then(|rest| rest.as_bytes().first())
    {
        return cut(&text, Form::Delimited(delimiter), true);
    }
    let mut sample = String::new();
    for line in text
        .split_inclusive('\n')
        .filter(|line| !is_comment(line) && !line.trim().is_empty())
        .take(SAMPLE_LINES)
    {
        sample.extend(line.chars().take(SAMPLE_BYTES.saturating_sub(sample.len())));
    }
    if latex::is_latex(&sample) {
        return latex::split(&text);
    }
    if brackets::is_nested_list(&sample) {
        return brackets::split(&text);
    }
    if sample
        .trim_start()
        .strip_prefix(['{', '['])
        .is_some_and(|rest| rest.trim_start().starts_with(['"', '{']))
    {
        let problem = Problem::error("This JSON is neither a table nor a gasdim scenario.");
        return Err(problem.hint("A table in JSON is a list of rows, each a list of cells."));
    }
    cut(&text, best_form(&sample), true)
}

/// A block of cells from the clipboard. Only tabs and line ends separate them, so `1,234` stays whole.
pub fn clipboard_cells(text: &str) -> Vec<Vec<String>> {
    let (mut rows, mut row) = (Vec::new(), Vec::new());
    // Nothing here fails, and a quote that never closes just takes the rest as its cell.
    let _ = fields(&with_newlines(text), b'\t', |_| false, &mut |event| {
        match event {
            Event::Cell(cell) => row.push(trim(cell).to_owned()),
            Event::Cells(line) => row.extend(line.split('\t').map(|cell| trim(cell).to_owned())),
            _ => rows.push(std::mem::take(&mut row)),
        }
        Ok(())
    });
    rows
}

fn with_newlines(text: &str) -> Cow<'_, str> {
    if text.as_bytes().contains(&b'\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

/// `# like this`; but `#,name,cpu` is a header and `#1,2,3` an operation.
fn is_comment(line: &str) -> bool {
    let rest = line.trim_start_matches('#');
    let is_heading = rest.len() < line.len()
        && (rest.trim().is_empty() || rest.starts_with(' ') && !rest.starts_with("  "));
    is_heading
        || line.starts_with("```")
        || line.starts_with("~~~")
        || (line.starts_with("sep=") && line.trim().len() <= 5)
}

fn add_comment(sheet: &mut Sheet, number: u32, line: &str) -> Result<(), Problem> {
    if !line.starts_with('#') {
        return Ok(());
    }
    // A spreadsheet pads the title to the width of the table.
    let note = line.trim_start_matches('#').trim().trim_end_matches('\t');
    let padded = note.ends_with(",,") || note.ends_with(";;");
    sheet.note(number, if padded { note.trim_end_matches([',', ';']) } else { note })
}

fn best_form(sample: &str) -> Form {
    let mut best = (0.0, Form::Delimited(b','));
    for form in FORMS {
        let mark = match form {
            Form::Delimited(mark) => mark,
            Form::Pipes => b'|',
            _ => b' ',
        };
        if sample.as_bytes().contains(&mark)
            && let Some(score) = cut(sample, form, false).ok().map(|sheet| score(&sheet))
            && score > best.0 + 1e-9
        {
            best = (score, form);
        }
    }
    best.1
}

/// How much the sheet looks like a table: rows of one length, made of numbers, under a header.
fn score(sheet: &Sheet) -> f64 {
    // `000` is what is left of a number that was cut at its thousands.
    let whole_number = |cell: &&str| {
        is_number(cell) && !(cell.len() == 3 && cell.starts_with("00")) || is_nil(cell)
    };
    let lengths: Vec<usize> =
        sheet.rows.iter().map(|row| row.cells.len()).filter(|&length| length > 1).collect();
    let usual = usual_length(&lengths);
    let row_score = |row| {
        let cells: Vec<&str> = sheet.texts_of(row).filter(|cell| !cell.is_empty()).collect();
        let fits = Some(row.cells.len()) == usual;
        let numbers = cells.iter().copied().filter(whole_number).count();
        let named = usize::from(cells.first().is_some_and(|first| !whole_number(first)));
        let uncut = cells.iter().any(|cell| cell.contains(['\t', ';', '|']) || cell.contains("  "));
        match numbers {
            _ if row.cells.len() < 2 => 0.0,
            0 => f64::from(fits) * if uncut { 0.1 } else { 0.5 },
            _ => {
                let share = 0.5 + 0.5 * numbers as f64 / (cells.len() - named) as f64;
                share * if fits { 1.0 } else { 0.6 } * if uncut { 0.4 } else { 1.0 }
            }
        }
    };
    sheet.rows.iter().map(row_score).sum()
}

/// `whole` is false for a sample, which may end inside a quoted cell.
fn cut(text: &str, form: Form, whole: bool) -> Result<Sheet, Problem> {
    let mut sheet = Sheet::default();
    if let Form::Delimited(delimiter) = form {
        sheet.delimiter = delimiter;
        let ends_in_quote = fields(text, delimiter, is_comment, &mut |event| match event {
            Event::Cell(cell) => sheet.cell(unguard(cell)),
            Event::Cells(line) => sheet.cells(line, delimiter),
            Event::End(line) => sheet.end_row(line),
            Event::Comment(line, text) => add_comment(&mut sheet, line, text),
        })?;
        return match ends_in_quote.filter(|_| whole) {
            Some(line) => {
                Err(Problem::error("A quotation mark opens a cell and never closes it.")
                    .on_line(line))
            }
            None => Ok(sheet),
        };
    }
    let edges = if form == Form::Aligned { words::column_edges(text) } else { Vec::new() };
    for (line, number) in text.lines().zip(1..) {
        match form {
            _ if is_comment(line) => add_comment(&mut sheet, number, line)?,
            Form::Pipes => sheet.row(number, words::between_pipes(line))?,
            Form::Aligned => sheet.row(number, words::at_edges(line, &edges))?,
            Form::Words => sheet.row(number, words::single_words(line))?,
            _ => sheet.row(number, line.split("  ").filter(|cell| !cell.trim().is_empty()))?,
        }
    }
    Ok(sheet)
}
