//! Signs that a table was printed only in part.

use super::labels::filled;
use gasdim_model::words::quoted;
use gasdim_table::Problem;
use gasdim_table::cells::{Row, Sheet};
use gasdim_table::keywords::is_ellipsis;

const WAY_OUT: &str =
    "Give the whole table: from pandas, print(frame.to_csv()); from R, write.csv.";

/// A printer's marks for omitted columns are looked for in this many rows from the top.
const HEAD_ROWS: usize = 3;

/// Refuses a table with parts missing, since the answer for the rest would mislead.
pub(crate) fn refuse(sheet: &Sheet) -> Result<(), Problem> {
    // pandas ends a header with a backslash when more columns follow below.
    if sheet.delimiter == 0
        && let Some(row) = head(sheet).find(|row| filled(sheet, row).any(|cell| cell == "\\"))
    {
        let message = "This table was wrapped to fit a screen, so its columns are apart.";
        return Err(Problem::error(message).hint(WAY_OUT).on_line(row.line));
    }
    if let Some((line, sign)) = first_omission(sheet) {
        let message = format!("{} stands for rows or columns that are not here.", quoted(sign));
        return Err(Problem::error(message).hint(WAY_OUT).on_line(line));
    }
    Ok(())
}

fn head(sheet: &Sheet) -> impl Iterator<Item = &Row> {
    sheet.rows.iter().take(HEAD_ROWS).filter(|row| row.extent() > 2)
}

/// The line and the text of a sign that stands for omitted rows or columns.
fn first_omission(sheet: &Sheet) -> Option<(u32, &str)> {
    for row in &sheet.rows {
        if let Some(sign) = missing_rows(sheet, row) {
            return Some((row.line, sign));
        }
    }
    for row in head(sheet) {
        if let Some(sign) = missing_columns(sheet, row) {
            return Some((row.line, sign));
        }
    }
    let first_line = sheet.rows.first().map_or(0, |row| row.line);
    let (line, note) =
        sheet.notes.iter().find(|(line, note)| *line > first_line && counts_more(note))?;
    Some((*line, note))
}

fn missing_rows<'a>(sheet: &'a Sheet, row: &'a Row) -> Option<&'a str> {
    let first = filled(sheet, row).next()?;
    let is_dotted =
        is_ellipsis(first) && (!row.span(0).is_empty() || filled(sheet, row).all(is_ellipsis));
    (is_dotted || (row.extent() == 1 && counts_more(first))).then_some(first)
}

/// An ellipsis near the top, with another below it in the last row.
fn missing_columns<'a>(sheet: &'a Sheet, row: &'a Row) -> Option<&'a str> {
    let (column, sign) = sheet.texts_of(row).enumerate().find(|(_, cell)| is_ellipsis(cell))?;
    let last = sheet.rows.last().filter(|last| last.line != row.line)?;
    sheet.texts_of(last).skip(column).take(2).any(is_ellipsis).then_some(sign)
}

/// What R and DuckDB print under a table that they cut short.
fn counts_more(text: &str) -> bool {
    let words: Vec<&str> = text.split([' ', '(', ')']).collect();
    let says_more = |phrase: &[&str]| {
        phrase[0].starts_with(|c: char| c.is_ascii_digit())
            && phrase[1] == "more"
            && (phrase[2].starts_with("row") || phrase[2].starts_with("variable"))
    };
    words.windows(3).any(says_more)
        || (text.contains(" rows") && text.contains(" shown)"))
        || text.contains("getOption(\"max.print\")")
}
