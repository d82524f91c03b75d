//! Signs that a table was printed only in part.

use super::labels::filled;
use gasdim_model::words::quoted;
use gasdim_table::Problem;
use gasdim_table::cells::{Row, Sheet};
use gasdim_table::keywords::is_ellipsis;

const WAY_OUT: &str =
    "Give the whole table: from pandas, print(frame.to_csv()); from R, write.csv.";

pub fn refuse(sheet: &Sheet) -> Result<(), Problem> {
    let cut = |(line, sign): (u32, &str)| {
        let message = format!("{} stands for rows or columns that are not here.", quoted(sign));
        Err(Problem::error(message).hint(WAY_OUT).on_line(line))
    };
    let head = || sheet.rows.iter().take(3).filter(|row| row.extent() > 2);
    if let Some(row) =
        head().find(|row| sheet.delimiter == 0 && filled(sheet, row).any(|cell| cell == "\\"))
    {
        let message = "This table was wrapped to fit a screen, so its columns are apart.";
        return Err(Problem::error(message).hint(WAY_OUT).on_line(row.line));
    }
    let first_line = sheet.rows.first().map_or(0, |row| row.line);
    let notes = sheet.notes.iter().map(|(line, note)| (*line, &**note));
    (sheet.rows.iter().find_map(|row| Some((row.line, missing_rows(sheet, row)?))))
        .or_else(|| head().find_map(|row| Some((row.line, missing_columns(sheet, row)?))))
        .or_else(|| notes.into_iter().find(|(line, note)| *line > first_line && counts_more(note)))
        .map_or(Ok(()), cut)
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
    let says_more = |own: &[&str]| {
        own[0].starts_with(|c: char| c.is_ascii_digit())
            && own[1] == "more"
            && (own[2].starts_with("row") || own[2].starts_with("variable"))
    };
    words.windows(3).any(says_more)
        || (text.contains(" rows") && text.contains(" shown)"))
        || text.contains("getOption(\"max.print\")")
}
