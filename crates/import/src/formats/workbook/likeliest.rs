//! Which of a workbook's sheets to read, unless the user chooses one.

use super::{SheetFault, WorkbookSheet};
use crate::value::is_value;
use gasdim_table::cells::{Row, Sheet};
use gasdim_table::keywords::capacity_rank;

/// A sheet is judged by this many rows from the top, and by as many that may hold its capacities.
const SAMPLE_ROWS: usize = 60;
/// More numbers than this make a sheet no likelier, so that a long sheet of raw data does not
/// displace the table before it.
const ENOUGH_NUMBERS: usize = 12;

/// Returns the position of the first sheet with the highest merit. Hidden sheets come last.
pub(crate) fn find(sheets: &[WorkbookSheet]) -> Option<usize> {
    (0..sheets.len()).rev().max_by_key(|&index| (!sheets[index].is_hidden, merit(&sheets[index])))
}

/// How likely a sheet is to be the table, from least to most. Fields are compared in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum SheetMerit {
    Prose,
    Numbers {
        has_two_columns: bool,
        has_header: bool,
        count: usize,
    },
    /// A sheet that was refused for its size is likelier to be the table than a cover sheet is.
    TooLarge,
    TableWithCapacities,
}

fn merit(sheet: &WorkbookSheet) -> SheetMerit {
    match &sheet.text {
        Ok(text) => merit_of_text(text),
        Err(SheetFault::TooLarge(_)) => SheetMerit::TooLarge,
        // It may have held the best of tables. So another sheet is read only if it would have been
        // read in any case.
        Err(SheetFault::Damaged(_)) => SheetMerit::TableWithCapacities,
    }
}

fn merit_of_text(text: &str) -> SheetMerit {
    let Ok((sheet, _)) = Sheet::of_csv(&sample(text), b',', |_| false, |_| None) else {
        return SheetMerit::TooLarge;
    };
    let counts: Vec<usize> = sheet.rows.iter().map(|row| count_numbers(&sheet, row)).collect();
    let count: usize = counts.iter().sum();
    if count == 0 {
        return SheetMerit::Prose;
    }
    let has_two_columns = counts.iter().filter(|&&count| count > 1).count() > 1;
    let has_header = sheet.rows.windows(2).any(|pair| is_header(&sheet, &pair[0], &pair[1]));
    if (has_header || has_two_columns) && has_capacities(&sheet) {
        return SheetMerit::TableWithCapacities;
    }
    SheetMerit::Numbers { has_two_columns, has_header, count: count.min(ENOUGH_NUMBERS) }
}

/// A cell of a workbook's text has no line break, so each line is a row.
fn sample(text: &str) -> String {
    let mut lines = text.lines().filter(|line| !line.is_empty());
    let mut sample: Vec<&str> = lines.by_ref().take(SAMPLE_ROWS).collect();
    let labelled = lines.filter(|line| line.split(',').any(|cell| capacity_rank(cell).is_some()));
    sample.extend(labelled.take(SAMPLE_ROWS));
    sample.join("\n")
}

fn count_numbers(sheet: &Sheet, row: &Row) -> usize {
    sheet.texts_of(row).filter(|cell| is_value(cell)).count()
}

/// Whether the row has only words, and one of them after the first column stands over a number.
fn is_header(sheet: &Sheet, row: &Row, next: &Row) -> bool {
    let mut columns = sheet.texts_of(row).zip(sheet.texts_of(next)).skip(1);
    count_numbers(sheet, row) == 0
        && columns.any(|(upper, lower)| !upper.is_empty() && is_value(lower))
}

/// The word alone is not enough, since a cover sheet may explain it. It must have a number beside
/// it, or under it in a table that lies on its side.
fn has_capacities(sheet: &Sheet) -> bool {
    for (index, row) in sheet.rows.iter().enumerate() {
        let Some(column) = sheet.texts_of(row).position(|cell| capacity_rank(cell).is_some())
        else {
            continue;
        };
        let below = sheet.rows.get(index + 1).map_or("", |next| sheet.texts.get(next.span(column)));
        if is_value(below) || sheet.texts_of(row).skip(column).any(is_value) {
            return true;
        }
    }
    false
}
