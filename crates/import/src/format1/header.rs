//! Tells a sheet's header from its data, and both from the prose around them.

use super::keywords::{is_unlimited, spells, spells_any};
use super::labels::{capacity_label, is_corner, top};
use super::number::{is_nil, is_number, plain};
use super::sheet::{OldRow, OldSheet, OldSpan};
use gasdim_model::sort_by;

/// How many rows from the top are tried as a header that shows itself by its corner.
const CORNER_ROWS: usize = 4;
/// Capacities above a wide header need reach only about this far to count as a row.
const ENOUGH_CAPACITY_CELLS: usize = 4;

/// Takes out the header, and turns what is above it into notes.
pub(crate) fn take_header(sheet: &mut OldSheet) -> Option<OldRow> {
    let position = find_header(sheet)?;
    let mut set_aside: Vec<OldRow> = sheet.rows.drain(..=position).collect();
    let header = set_aside.pop()?;
    if sheet.rows.first().is_some_and(|row| continues_header(sheet, row, &header)) {
        set_aside.push(sheet.rows.remove(0));
    }
    for row in set_aside {
        let is_capacity_row = sheet.filled_cells(&row).skip(1).any(is_number)
            && capacity_label(sheet, &row).is_some()
            && row.extent() + 1 >= header.extent().min(ENOUGH_CAPACITY_CELLS);
        if is_capacity_row {
            sheet.rows.push(row);
        } else {
            keep_as_note(sheet, &row);
        }
    }
    Some(header)
}

/// Turns lines of prose among the rows into notes. One that ends in a number may be a row with the
/// wrong separator, so it stays.
pub(crate) fn take_prose(sheet: &mut OldSheet, has_header: bool) {
    let mut is_preamble = !has_header;
    for row in std::mem::take(&mut sheet.rows) {
        let first = sheet.cell(&row, 0);
        is_preamble &= row.extent() == 1 && !is_number(first);
        if !is_preamble && (row.cells.len() > 1 || is_number(last_word(first))) {
            sheet.rows.push(row);
        } else {
            keep_as_note(sheet, &row);
        }
    }
}

/// Adds the header of the names, which R and pandas do not print.
pub(crate) fn add_missing_corner(sheet: &OldSheet, header: &mut OldRow) {
    let mut operations =
        sheet.rows.iter().filter(|row| capacity_label(sheet, row).is_none()).peekable();
    if sheet.delimiter != b','
        && !is_corner(sheet.cell(header, 0))
        && operations.peek().is_some_and(|row| row.extent() == row.cells.len())
        && operations.all(|row| row.cells.len() == header.cells.len() + 1)
    {
        header.cells.insert(0, OldSpan::default());
    }
}

fn find_header(sheet: &OldSheet) -> Option<usize> {
    if let [first, second, ..] = &sheet.rows[..]
        && spells(sheet.cell(first, 0), "operation")
        && is_wide_enough(first, second)
    {
        return Some(0);
    }
    let top = top(&sheet.rows);
    // A title such as "Costs, 2024" looks like data, but not when a header follows it.
    let mut pairs = top.windows(2).take(CORNER_ROWS);
    if let Some(position) = pairs.position(|pair| heads_by_corner(sheet, &pair[0], &pair[1])) {
        return Some(position);
    }

    let mut extents: Vec<usize> =
        top.iter().filter(|row| has_value(sheet, row)).map(OldRow::extent).collect();
    sort_by(&mut extents, Ord::cmp);
    let median_extent = extents.get(extents.len() / 2).copied().unwrap_or(0);
    let max_extent = extents.last().copied().unwrap_or(usize::MAX);
    let first_data =
        top.iter().position(|row| is_data(sheet, row, median_extent)).unwrap_or(top.len());
    if let Some(row) = top.get(first_data)
        && is_header_with_numbers(sheet, row, top.get(first_data + 1))
    {
        return Some(first_data);
    }

    let candidates = top[..first_data].iter().enumerate();
    let best = candidates
        .filter(|(_, row)| !has_value(sheet, row) && (row.extent() > 1 || median_extent == 1))
        .max_by_key(|&(position, row)| {
            let filled_cells = sheet.filled_cells(row).count();
            let has_corner = sheet.filled_cells(row).any(is_corner);
            OldHeaderMerit {
                is_titled: has_corner && filled_cells > 1 && row.extent() + 1 >= median_extent,
                fits_data: row.extent() <= max_extent || position + 1 == first_data,
                is_not_units: !is_units_row(sheet, row),
                filled_cells,
            }
        });
    best.map(|(position, _)| position)
}

/// What speaks for a row as the header. An earlier field outweighs all later ones.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct OldHeaderMerit {
    is_titled: bool,
    fits_data: bool,
    is_not_units: bool,
    filled_cells: usize,
}

fn is_wide_enough(header: &OldRow, next: &OldRow) -> bool {
    header.extent() >= next.extent().max(2)
}

fn heads_by_corner(sheet: &OldSheet, row: &OldRow, next: &OldRow) -> bool {
    is_corner(sheet.cell(row, 0))
        && !has_value(sheet, row)
        && has_value(sheet, next)
        && is_wide_enough(row, next)
}

/// A header may be made of numbers: years, or the 0, 1, 2 that pandas gives unnamed columns.
fn is_header_with_numbers(sheet: &OldSheet, row: &OldRow, next: Option<&OldRow>) -> bool {
    let counts_up = sheet.cells(row).skip(1).zip(0..).all(|(cell, n)| plain(cell) == Some(n));
    let is_over_index = row.span(0).is_empty() && next.is_some_and(|next| !next.span(0).is_empty());
    let first = sheet.filled_cells(row).next().unwrap_or("");
    let values = sheet.filled_cells(row).skip(1).filter(|cell| is_value(cell)).count();
    let is_mostly_words = 2 * values < row.extent() - 1;
    (is_over_index && counts_up)
        || spells_any(first, &["operation", "operations"])
        || (is_corner(first) && is_mostly_words)
}

/// Whether the row under the header holds units or more labels, and no data.
fn continues_header(sheet: &OldSheet, row: &OldRow, header: &OldRow) -> bool {
    let lacks_name = row.span(0).is_empty() && !header.span(0).is_empty();
    !sheet.filled_cells(row).any(|cell| is_value(cell) || is_nil(cell))
        && (is_units_row(sheet, row) || lacks_name)
}

fn is_units_row(sheet: &OldSheet, row: &OldRow) -> bool {
    let is_labelled = spells_any(sheet.cell(row, 0), &["unit", "units"]);
    let is_bracketed = sheet.filled_cells(row).all(|cell| cell.starts_with(['(', '[']));
    (is_labelled || is_bracketed) && !sheet.filled_cells(row).any(is_value)
}

fn is_data(sheet: &OldSheet, row: &OldRow, min_extent: usize) -> bool {
    has_value(sheet, row) && row.extent() >= min_extent && capacity_label(sheet, row).is_none()
}

/// A spreadsheet's error, such as `#REF!`, counts too, since it stands in place of a value.
fn has_value(sheet: &OldSheet, row: &OldRow) -> bool {
    sheet.filled_cells(row).any(|cell| is_value(cell) || is_nil(cell) || cell.ends_with('!'))
}

fn is_value(cell: &str) -> bool {
    is_number(cell) || is_unlimited(cell)
}

fn last_word(text: &str) -> &str {
    text.rsplit([' ', ',', ';', '\t', '|']).next().unwrap_or(text)
}

fn keep_as_note(sheet: &mut OldSheet, row: &OldRow) {
    let gap = match sheet.delimiter {
        b',' => ", ",
        b';' => "; ",
        _ => " ",
    };
    let prose = sheet.filled_cells(row).collect::<Vec<_>>().join(gap);
    sheet.notes.push((row.line, prose.trim_start_matches(['#', ' ']).to_owned()));
}
