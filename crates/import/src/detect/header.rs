//! Tells a table's header from its data, and both from the prose around them.

use super::labels::{
    SAMPLE_ROWS, as_prose, capacity_label, filled, has_data, is_corner, is_units_row,
};
use crate::formats::SourceTable;
use crate::value::is_value;
use gasdim_model::words::quoted;
use gasdim_model::{Choice, sort_by};
use gasdim_table::cells::{Row, Sheet, Span};
use gasdim_table::keywords::{declared, is_enforced, spells, spells_any};
use gasdim_table::number::{is_number, plain};
use gasdim_table::{Problem, Problems};
use std::cmp::Reverse;

/// A title that looks like data is looked for only in this many rows from the top.
const TITLE_ROWS: usize = 3;
/// How many cells of a header are compared for repeats, which takes quadratic time.
const MAX_COMPARED_CELLS: usize = 300;
/// A row of capacities above a wide header counts from this many cells, since some may be blank.
const MIN_CAPACITY_CELLS: usize = 3;

/// The header's position among the rows, if there is one.
pub(crate) fn find(table: &SourceTable) -> Option<usize> {
    let sheet = &table.sheet;
    let rows = &sheet.rows[..sheet.rows.len().min(SAMPLE_ROWS)];
    let is_standard = matches!(rows, [first, second, ..]
        if spells(first_cell(sheet, first), "operation") && first.extent() >= second.extent().max(2));
    let is_marked = table.is_headed && rows.first().is_some_and(|row| row.extent() > 1);
    if is_standard || is_marked {
        return Some(0);
    }

    let top = TopRows::of(sheet, rows);
    if top.data_starts_with_title() {
        return Some(top.first_data + 1);
    }
    if top.data_starts_with_header() {
        return Some(top.first_data);
    }
    (0..top.first_data)
        .filter(|&index| top.could_be_header(index))
        .max_by_key(|&index| top.merit(index))
}

fn first_cell<'a>(sheet: &'a Sheet, row: &Row) -> &'a str {
    sheet.texts.get(row.span(0))
}

/// The rows among which the header is looked for, and the shape of the data in them.
struct TopRows<'a> {
    sheet: &'a Sheet,
    rows: &'a [Row],
    /// The median extent of the rows that hold data.
    usual_extent: usize,
    max_extent: usize,
    /// The first row that looks like an operation, or the number of rows if none does.
    first_data: usize,
}

/// How well a row would serve as the header. The fields are compared in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct HeaderMerit {
    has_corner: bool,
    fits_data: bool,
    is_not_units: bool,
    /// Counts one cell more than is filled, since the corner may be blank.
    cells_with_corner: usize,
    /// Whether no blank line comes between it and the data.
    adjoins_data: bool,
    cells: usize,
    /// Of two rows that could be the header, the later may be data in which no number can be read.
    earliness: Reverse<usize>,
}

impl<'a> TopRows<'a> {
    fn of(sheet: &'a Sheet, rows: &'a [Row]) -> Self {
        let mut extents: Vec<usize> =
            rows.iter().filter(|row| has_data(sheet, row)).map(Row::extent).collect();
        sort_by(&mut extents, Ord::cmp);
        let usual_extent = extents.get(extents.len() / 2).copied().unwrap_or(0);
        let max_extent = extents.last().copied().unwrap_or(usize::MAX);
        let first_data = rows
            .iter()
            .position(|row| {
                has_data(sheet, row)
                    && row.extent() >= usual_extent
                    && capacity_label(sheet, row).is_none()
            })
            .unwrap_or(rows.len());
        Self { sheet, rows, usual_extent, max_extent, first_data }
    }

    /// A title such as "Costs, 2024" looks like data, but not when a header follows it.
    fn data_starts_with_title(&self) -> bool {
        let sheet = self.sheet;
        let (earlier, [title, header, data, ..]) = self.rows.split_at(self.first_data) else {
            return false;
        };
        earlier.len() < TITLE_ROWS
            && earlier.iter().all(|row| row.extent() <= 1)
            && filled(sheet, title).count() <= 2
            && is_corner(first_cell(sheet, header))
            && !has_data(sheet, header)
            && has_data(sheet, data)
    }

    /// Whether the first row that looks like data is a header of numbers, with no better one above.
    fn data_starts_with_header(&self) -> bool {
        let (earlier, [row, later @ ..]) = self.rows.split_at(self.first_data) else {
            return false;
        };
        is_numeric_header(self.sheet, row, later.first())
            && !earlier.iter().any(|row| {
                is_corner(first_cell(self.sheet, row)) && row.extent() >= self.usual_extent
            })
    }

    fn could_be_header(&self, index: usize) -> bool {
        let row = &self.rows[index];
        !has_data(self.sheet, row) && (row.extent() > 1 || self.usual_extent == 1)
    }

    fn merit(&self, index: usize) -> HeaderMerit {
        let sheet = self.sheet;
        let row = &self.rows[index];
        let cells = filled(sheet, row).count();
        let down_to_data = &self.rows[index..=self.first_data.min(self.rows.len() - 1)];
        HeaderMerit {
            has_corner: filled(sheet, row).any(is_corner)
                && cells > 1
                && row.extent() + 1 >= self.usual_extent,
            fits_data: row.extent() <= self.max_extent || index + 1 == self.first_data,
            is_not_units: !is_units_row(sheet, row),
            cells_with_corner: (cells + 1).min(self.usual_extent),
            adjoins_data: sheet.delimiter == 0
                || down_to_data.windows(2).all(|pair| pair[1].line <= pair[0].line + 1),
            cells: cells.min(self.usual_extent),
            earliness: Reverse(index),
        }
    }
}

/// A header may be made of numbers: years, or the 0, 1, 2 that pandas gives unnamed columns.
fn is_numeric_header(sheet: &Sheet, row: &Row, next: Option<&Row>) -> bool {
    let first = filled(sheet, row).next().unwrap_or("");
    let counts_up =
        sheet.texts_of(row).skip(1).zip(0..).all(|(cell, index)| plain(cell) == Some(index));
    let is_indexed = row.span(0).is_empty() && next.is_some_and(|next| !next.span(0).is_empty());
    let is_mostly_words =
        2 * filled(sheet, row).skip(1).filter(|cell| is_value(cell)).count() < row.extent() - 1;
    (is_indexed && counts_up)
        || spells_any(first, &["operation", "operations"])
        || (is_corner(first) && (is_mostly_words || numbers_its_columns(sheet, row)))
}

/// Whether the cells after the first go up by one, as in `Op 1 2`.
fn numbers_its_columns(sheet: &Sheet, row: &Row) -> bool {
    let numbers: Option<Vec<u64>> = sheet.texts_of(row).skip(1).map(plain).collect();
    let rises =
        |numbers: &[u64]| numbers.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]));
    numbers.is_some_and(|numbers| numbers.len() > 1 && rises(&numbers))
}

/// A first row of numbers may be a header or an operation, and the guess may be wrong either way.
pub(crate) fn tell_of_doubt(sheet: &Sheet, header: Option<&Row>, problems: &mut Problems) {
    let Some(row) = header.or(sheet.rows.first()) else { return };
    let first = first_cell(sheet, row);
    let is_numbered = numbers_its_columns(sheet, row);
    let notice = match header {
        Some(_)
            if is_numbered
                && is_corner(first)
                && !spells_any(first, &["operation", "operations"]) =>
        {
            Problem::notice("This row of numbers was read as the header.")
                .or("count it as an operation", Choice::Header(0))
        }
        None if is_corner(first) || (is_numbered && !is_value(first) && row.cells.len() > 3) => {
            Problem::notice("This row may be a header, but it counts as an operation.")
                .or("use it as the header", Choice::Header(row.line))
        }
        _ => return,
    };
    problems.add(notice.on_line(row.line));
}

/// Takes out the header at `index`, with a second row of it, and turns what is above into notes.
pub(crate) fn take(sheet: &mut Sheet, index: usize, problems: &mut Problems) -> Row {
    let mut earlier: Vec<Row> = sheet.rows.drain(..index).collect();
    let mut header = sheet.rows.remove(0);
    if sheet.rows.first().is_some_and(|next| is_lower_half(sheet, &header, next)) {
        let lower = sheet.rows.remove(0);
        header = joined(sheet, &header, &lower);
    } else if let Some(upper) = earlier.pop_if(|upper| is_upper_half(sheet, &header, upper)) {
        header = joined(sheet, &upper, &header);
    }

    for row in earlier {
        if filled(sheet, &row).skip(1).any(is_number) {
            let is_wide_enough =
                row.extent() + 1 >= header.extent() || row.extent() >= MIN_CAPACITY_CELLS;
            if is_wide_enough && capacity_label(sheet, &row).is_some() {
                sheet.rows.push(row);
                continue;
            }
            let notice =
                Problem::notice("This line is above the header, so it was read as a note.");
            problems.add(notice.on_line(row.line));
        }
        sheet.notes.push((row.line, as_prose(sheet, &row)));
    }
    header
}

/// Whether the row below the header names the columns within each of the header's groups.
fn is_lower_half(sheet: &Sheet, header: &Row, next: &Row) -> bool {
    if has_data(sheet, next) || is_units_row(sheet, next) || filled(sheet, next).any(is_enforced) {
        return false;
    }
    let upper_corner = first_cell(sheet, header);
    let lower_corner = first_cell(sheet, next);
    let corners_agree = lower_corner.is_empty()
        || lower_corner == upper_corner
        || (upper_corner.is_empty() && is_corner(lower_corner));
    let has_groups = has_gaps(header)
        || has_repeats(sheet, header)
        || next.extent() > header.extent()
        || next.extent() == 1;
    let supplies_corner = upper_corner.is_empty() && !lower_corner.is_empty();
    corners_agree && (has_groups || supplies_corner)
}

/// Whether the row above the header names groups, which tell the header's repeated names apart.
fn is_upper_half(sheet: &Sheet, header: &Row, previous: &Row) -> bool {
    has_repeats(sheet, header) && has_gaps(previous) && previous.extent() > 1
}

fn has_gaps(row: &Row) -> bool {
    row.cells.iter().skip(1).any(|span| span.is_empty())
}

fn has_repeats(sheet: &Sheet, row: &Row) -> bool {
    let cells: Vec<&str> = filled(sheet, row).take(MAX_COMPARED_CELLS).collect();
    (1..cells.len()).any(|index| cells[..index].contains(&cells[index]))
}

/// Makes one header of two rows. A cell of the upper one reaches over the blanks beside it.
fn joined(sheet: &mut Sheet, upper: &Row, lower: &Row) -> Row {
    let mut group = String::new();
    let mut cells = Vec::new();
    for column in 0..upper.cells.len().max(lower.cells.len()) {
        let upper_cell = sheet.texts.get(upper.span(column));
        let lower_cell = sheet.texts.get(lower.span(column));
        if !upper_cell.is_empty() || lower_cell.is_empty() {
            upper_cell.clone_into(&mut group);
        }
        let stands_alone =
            group == lower_cell || declared(lower_cell).0.is_some() || is_corner(lower_cell);
        let name = if stands_alone { lower_cell.into() } else { format!("{group} {lower_cell}") };
        if column == 0 || lower_cell.is_empty() {
            group.clear();
        }
        cells.push(sheet.texts.add(name.trim()));
    }
    Row { line: upper.line, cells }
}

/// Turns lines of prose among the rows into notes. One that ends in a number may be a row with the
/// wrong separator, so it stays, and is reported as ragged.
pub(crate) fn take_prose(sheet: &mut Sheet, header: Option<&Row>, problems: &mut Problems) {
    report_notes_among_rows(sheet, header, problems);

    // Prose before the first row of a table without a header is its title, and needs no notice.
    let mut is_leading = header.is_none();
    for row in std::mem::take(&mut sheet.rows) {
        let first = first_cell(sheet, &row);
        is_leading &= row.extent() == 1 && !is_number(first);
        if !is_leading {
            if row.cells.len() > 1 || ends_in_number(first) {
                sheet.rows.push(row);
                continue;
            }
            let message =
                format!("{} has no other cells, so it was read as a note.", quoted(first));
            problems.add(Problem::notice(message).on_line(row.line));
        }
        sheet.notes.push((row.line, as_prose(sheet, &row)));
    }

    if header.is_some()
        && let Some(row) = sheet.rows.first()
        && is_all_words(sheet, row)
    {
        let notice = Problem::notice("This row has no numbers, but it was taken for an operation.");
        problems.add(notice.on_line(row.line).or("use it as the header", Choice::Header(row.line)));
    }
}

/// Gives a notice for each note that could have been meant as a row.
fn report_notes_among_rows(sheet: &Sheet, header: Option<&Row>, problems: &mut Problems) {
    let first_row = header.or(sheet.rows.iter().find(|row| row.cells.len() > 1));
    let first_line = first_row.map_or(u32::MAX, |row| row.line);
    let last_line = sheet.rows.last().map_or(0, |row| row.line);
    for (line, note) in &sheet.notes {
        let is_among_rows = *line < last_line || note.as_bytes().contains(&sheet.delimiter);
        if *line > first_line && is_among_rows && note.contains(|c: char| c.is_ascii_digit()) {
            let notice =
                Problem::notice("This line is no row of the table, so it was read as a note.");
            problems.add(notice.on_line(*line));
        }
    }
}

fn ends_in_number(text: &str) -> bool {
    text.rsplit([' ', ',', ';', '\t', '|']).next().is_some_and(is_number)
}

/// Whether every cell is filled with text that is neither a unit nor a keyword, as in a header.
fn is_all_words(sheet: &Sheet, row: &Row) -> bool {
    !has_data(sheet, row)
        && !is_units_row(sheet, row)
        && !filled(sheet, row).any(is_enforced)
        && filled(sheet, row).count() == row.cells.len().max(2)
}

/// R and pandas print no header over the names or the row numbers.
pub(crate) fn add_missing_corner(sheet: &mut Sheet, header: &mut Row) {
    let width = header.cells.len();
    let mut rows = sheet
        .rows
        .iter()
        .filter(|row| capacity_label(sheet, row).is_none() && has_data(sheet, row))
        .peekable();
    let is_numbered = rows
        .clone()
        .take(SAMPLE_ROWS)
        .all(|row| plain(sheet.texts.get(row.span(0)).trim_end_matches(':')).is_some());
    let lacks_one = (is_numbered && sheet.delimiter == 0)
        || (sheet.delimiter != b',' && !is_corner(sheet.texts.get(header.span(0))));
    if lacks_one
        && rows.peek().is_some_and(|row| row.extent() == row.cells.len())
        && rows.all(|row| row.cells.len() == width + 1)
    {
        header.cells.insert(0, Span::default());
        // A row that was added below, or printed under the header, has no number either.
        for row in &mut sheet.rows {
            if is_numbered && row.cells.len() == width && !is_number(sheet.texts.get(row.span(0))) {
                row.cells.insert(0, Span::default());
            }
        }
    }
}
