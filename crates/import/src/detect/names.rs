//! Which column names the operations.

use super::labels::{SAMPLE_ROWS, has_data, is_block, is_corner, label};
use crate::choices::Choices;
use crate::value::is_value;
use gasdim_model::Role;
use gasdim_table::cells::{Row, Sheet};
use gasdim_table::keywords::{capacity_rank, declared, spells_any};
use gasdim_table::number::{is_hex, is_nil, plain};
use gasdim_table::{Finder, Names};

/// How many rows of a traffic table are matched against the operations, to find its names.
const MATCHED_ROWS: usize = 10 * SAMPLE_ROWS;
/// Text without a telling header counts as names only in this many columns from the left. Further
/// right it is more likely a remark.
const LEADING_COLUMNS: usize = 3;

/// What a choice calls each column: its name without a role, made unique.
pub(crate) fn keys(sheet: &Sheet, header: &Row) -> Vec<String> {
    let mut names = Names::default();
    let mut keys = Vec::new();
    for (cell, number) in sheet.texts_of(header).zip(1usize..) {
        let (key, _) = match declared(cell).1 {
            "" => names.unique(&unnamed_key(number)),
            name => names.unique(name),
        };
        keys.push(key);
    }
    keys
}

/// The key of a column that has no name, by its place in the text, counted from 1.
pub(crate) fn unnamed_key(number: usize) -> String {
    format!("column {number}")
}

/// The cell's text, which is empty if there is no such row.
fn cell<'a>(sheet: &'a Sheet, row: Option<&Row>, column: usize) -> &'a str {
    row.map_or("", |row| sheet.texts.get(row.span(column)))
}

/// The column that makes the table a log. One with a capacity is a resource, whatever its name.
pub(crate) fn of_blocks(
    sheet: &Sheet,
    header: &Row,
    capacity: Option<&Row>,
    choices: Choices,
) -> Option<usize> {
    let keys = keys(sheet, header);
    let chosen = keys.iter().rposition(|key| choices.role(key).is_some_and(Role::labels_rows));
    if let Some(column) = chosen {
        return (choices.role(&keys[column]) == Some(Role::Block)).then_some(column);
    }
    let first_data = sheet.rows.iter().find(|row| has_data(sheet, row));
    (0..keys.len()).find(|&column| {
        let key = &keys[column];
        let is_open = choices.role(key).is_none() && choices.capacity(key).is_none();
        is_open
            && is_block(cell(sheet, Some(header), column))
            && !is_value(cell(sheet, capacity, column))
            && (column == 0 || plain(cell(sheet, first_data, column)).is_some())
    })
}
/// The column of names, if there is one. `operations` are the names that a table of traffic should
/// match.
pub(crate) fn find(
    sheet: &Sheet,
    header: Option<&Row>,
    capacity: Option<&Row>,
    choices: Choices,
    operations: Option<&Finder>,
) -> Option<usize> {
    let keys = header.map(|header| keys(sheet, header)).unwrap_or_default();
    let role = |column: usize| keys.get(column).and_then(|key| choices.role(key));
    let top: Vec<&Row> = sheet
        .rows
        .iter()
        .take(SAMPLE_ROWS)
        .filter(|row| has_data(sheet, row) || sheet.rows.len() == 1)
        .collect();
    let width = header.map_or_else(
        || top.iter().map(|row| row.cells.len()).max().unwrap_or(0),
        |row| row.cells.len(),
    );
    if let Some(chosen) = (0..width).rfind(|&column| role(column) == Some(Role::Names)) {
        return Some(chosen);
    }
    let open: Vec<usize> = (0..width).filter(|&column| role(column).is_none()).collect();
    if let Some(finder) = operations
        && let Some(column) = best_match(sheet, &open, finder)
    {
        return Some(column);
    }

    let is_text = |column: usize| is_mostly_text(sheet, &top, column);
    let has_corner = |column: usize| is_corner(cell(sheet, header, column));
    // The label of the capacities usually stands among the names.
    if let Some(row) = capacity
        && let Some((column, word)) = label(sheet, row)
        && capacity_rank(word).is_some()
        && role(column).is_none()
    {
        if is_text(column) || has_corner(column) {
            return Some(column);
        }
        // In a bare matrix the label is an extra cell, in front of a capacity for every column.
        if row.extent() > width {
            return None;
        }
        if !open.iter().any(|&other| is_text(other) && has_corner(other)) {
            return Some(column);
        }
    }

    let text_columns: Vec<usize> = open.into_iter().filter(|&column| is_text(column)).collect();
    if let Some(&column) = text_columns.iter().find(|&&column| has_corner(column)) {
        return Some(column);
    }
    if let Some(&column) = text_columns.first()
        && column < LEADING_COLUMNS
    {
        return Some(column);
    }
    let is_index = spells_any(cell(sheet, header, 0), &["", "id", "index", "#", "unnamed 0"]);
    (header.is_some() && role(0).is_none() && (has_corner(0) || is_index)).then_some(0)
}

/// The first of the columns that name the most operations, if any names one.
fn best_match(sheet: &Sheet, columns: &[usize], operations: &Finder) -> Option<usize> {
    let mut best = None;
    let mut best_matches = 0;
    for &column in columns.iter().take(SAMPLE_ROWS) {
        let cells = sheet.rows.iter().take(MATCHED_ROWS).map(|row| cell(sheet, Some(row), column));
        let matches = cells.filter(|cell| operations.find(cell).is_some()).count();
        if matches > best_matches {
            best = Some(column);
            best_matches = matches;
        }
    }
    best
}

fn is_mostly_text(sheet: &Sheet, rows: &[&Row], column: usize) -> bool {
    let cells = rows.iter().map(|row| cell(sheet, Some(row), column)).filter(|cell| !is_nil(cell));
    2 * cells.clone().filter(|cell| !is_value(cell) && !is_hex(cell)).count() > cells.count()
}
