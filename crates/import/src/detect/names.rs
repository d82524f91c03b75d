//! Which column names the operations.

use super::labels::{LOOK, has_data, is_block, is_corner, label};
use crate::choices::Choices;
use crate::value::is_value;
use gasdim_model::Role;
use gasdim_table::cells::{Row, Sheet};
use gasdim_table::keywords::{capacity_rank, spells_any};
use gasdim_table::number::{is_hex, is_nil, plain};
use gasdim_table::{Finder, Names};

/// What a choice calls each column: its name without a role, made unique.
pub fn keys(sheet: &Sheet, header: &Row) -> Vec<String> {
    let mut names = Names::default();
    let key = |(cell, at): (&str, usize)| match gasdim_table::keywords::declared(cell).1 {
        "" => names.unique(&format!("column {at}")).0,
        name => names.unique(name).0,
    };
    sheet.texts_of(header).zip(1..).map(key).collect()
}

/// The column that makes the table a log. One with a capacity is a resource, whatever its name.
pub fn of_blocks(
    sheet: &Sheet,
    header: &Row,
    capacity: Option<&Row>,
    choices: Choices,
) -> Option<usize> {
    let keys = keys(sheet, header);
    let chosen = keys.iter().rposition(|key| choices.role(key).is_some_and(Role::labels_rows));
    let first = sheet.rows.iter().find(|row| has_data(sheet, row));
    let is_guessed = |&column: &usize| {
        let cell = |row: Option<&Row>| row.map_or("", |row| sheet.texts.get(row.span(column)));
        let is_open =
            choices.role(&keys[column]).is_none() && choices.capacity(&keys[column]).is_none();
        is_block(cell(Some(header)))
            && is_open
            && !is_value(cell(capacity))
            && (column == 0 || plain(cell(first)).is_some())
    };
    match chosen {
        Some(column) => (choices.role(&keys[column]) == Some(Role::Block)).then_some(column),
        None => (0..keys.len()).find(is_guessed),
    }
}

/// `operations` are the names that a table of traffic should match.
pub fn find(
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
        .take(LOOK)
        .filter(|row| has_data(sheet, row) || sheet.rows.len() == 1)
        .collect();
    let width = header.map_or_else(
        || top.iter().map(|row| row.cells.len()).max().unwrap_or(0),
        |row| row.cells.len(),
    );
    if let Some(chosen) = (0..width).rfind(|&column| role(column) == Some(Role::Names)) {
        return Some(chosen);
    }
    let open = (0..width).filter(|&column| role(column).is_none());
    let cell = |row: &Row, column: usize| sheet.texts.get(row.span(column));
    if let Some(finder) = operations {
        let matches = |&column: &usize| {
            sheet
                .rows
                .iter()
                .take(10 * LOOK)
                .filter(|row| finder.find(cell(row, column)).is_some())
                .count()
        };
        if let Some(best) = open
            .clone()
            .take(LOOK)
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
            .max_by_key(matches)
            .filter(|best| matches(best) > 0)
        {
            return Some(best);
        }
    }
    let head = |column: usize| header.map_or("", |row| cell(row, column));
    let is_text = |&column: &usize| {
        let cells = top.iter().map(|row| cell(row, column)).filter(|cell| !is_nil(cell));
        2 * cells.clone().filter(|cell| !is_value(cell) && !is_hex(cell)).count() > cells.count()
    };
    let labelled = capacity
        .and_then(|row| Some((row, label(sheet, row)?)))
        .filter(|(_, (column, own))| capacity_rank(own).is_some() && role(*column).is_none());
    if let Some((row, (column, _))) = labelled {
        // In a bare matrix the label is an extra cell, in front of a capacity for every column.
        if row.extent() > width && !is_text(&column) && !is_corner(head(column)) {
            return None;
        }
        if is_text(&column)
            || is_corner(head(column))
            || !open.clone().any(|other| is_text(&other) && is_corner(head(other)))
        {
            return Some(column);
        }
    }
    let texts: Vec<usize> = open.filter(is_text).collect();
    let is_first = header.is_some()
        && role(0).is_none()
        && (is_corner(head(0)) || spells_any(head(0), &["", "id", "index", "#", "unnamed 0"]));
    let named = texts.iter().copied().find(|&column| is_corner(head(column)));
    named.or(texts.first().copied().filter(|&column| column < 3)).or(is_first.then_some(0))
}
