//! Arranges a table as a grid: upright, with its names first and its capacities apart. The cells stay
//! as they were typed, and each row keeps its line.

use super::labels::{
    LOOK, as_prose, capacity_label, has_data, is_resource_corner, is_units_row, label,
};
use super::{header, names, omissions, row_units, tables};
use crate::check::Check;
use crate::choices::Choices;
use crate::formats;
use gasdim_model::{Choice, RowRole, limits};
use gasdim_table::cells::{Row, Sheet, Span, column_of, usual_length};
use gasdim_table::keywords::{capacity_rank, is_enforced, is_total};
use gasdim_table::number::is_number;
use gasdim_table::{Finder, Grid, Problem, Problems, ragged};

pub struct Frame {
    pub grid: Grid,
    /// What a choice calls each column. The first is empty if the names were made up.
    pub keys: Vec<String>,
    /// Whether the first row holds the columns' units or types.
    pub has_units_row: bool,
    /// Whether the first column holds blocks, in place of names.
    pub is_log: bool,
}

/// `operations` are the names that a table of traffic should match.
pub fn frame(
    text: &str,
    choices: Choices,
    operations: Option<&Finder>,
    problems: &mut Problems,
) -> Option<(Frame, Check)> {
    arrange(text, choices, operations, problems).map_err(|problem| problems.add(problem)).ok()
}

fn arrange(
    text: &str,
    choices: Choices,
    operations: Option<&Finder>,
    problems: &mut Problems,
) -> Result<(Frame, Check), Problem> {
    let (table, tables, at) = tables::choose(formats::read(text)?, choices.table(), problems)?;
    let width = table.sheet.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    if width.saturating_mul(table.sheet.rows.len()) > limits::CELLS {
        return Err(Problem::too_many(limits::CELLS, "cells"));
    }
    if table.sheet.rows.iter().all(|row| row.extent() < 2 && !has_data(&table.sheet, row)) {
        return Err(Grid::none());
    }
    omissions::refuse(&table.sheet).unwrap_or_else(|problem| problems.add(problem));
    let chosen = choices.header().and_then(|line| {
        if line == 0 {
            Some(None)
        } else {
            table.sheet.rows.iter().position(|row| row.line == line).map(Some)
        }
    });
    let (header_at, mut sheet) = (chosen.unwrap_or_else(|| header::find(&table)), table.sheet);
    let top = sheet.rows.iter().take(8.max(header_at.unwrap_or(0) + 3));
    let mut check = Check {
        tables,
        table: at,
        top_rows: top
            .map(|row| (row.line, as_prose(&sheet, row).chars().take(60).collect()))
            .collect(),
        header: header_at.map_or(0, |at| sheet.rows[at].line),
        ..Check::default()
    };
    let mut header = header_at.map(|at| header::take(&mut sheet, at, problems));
    header::take_prose(&mut sheet, header.as_ref(), problems);
    header.iter_mut().for_each(|header| header::add_missing_corner(&mut sheet, header));
    drop_empty_columns(&mut sheet, &mut header);

    check.resources_are_rows = choices
        .resources_are_rows()
        .unwrap_or_else(|| is_on_its_side(&sheet, header.as_ref(), operations, problems));
    let column_lines = check.resources_are_rows.then(|| turn(&mut sheet, &mut header, problems));
    let is_known =
        |name: &&str| sheet.rows.iter().any(|row| sheet.texts_of(row).any(|cell| cell == *name));
    check.unknown_rows = choices.rows().filter(|name| !is_known(name)).map(str::to_owned).collect();
    let mut capacity = take_capacity(&mut sheet, choices, problems);
    let blocks = header.as_ref().filter(|_| operations.is_none());
    let blocks =
        blocks.and_then(|header| names::of_blocks(&sheet, header, capacity.as_ref(), choices));
    let names = blocks
        .or_else(|| names::find(&sheet, header.as_ref(), capacity.as_ref(), choices, operations));
    names.into_iter().for_each(|column| move_labels(&mut sheet, &mut capacity, column));
    if let Some(row) = blocks.and_then(|column| {
        sheet.rows.iter().find(|row| row.span(column).is_empty() && has_data(&sheet, row))
    }) {
        problems.add(Problem::error("This transaction has no block.").on_line(row.line));
    }
    let mut frame = with_names(sheet, (header, capacity), names, column_lines, problems);
    row_units::attach(&mut frame.grid, problems);
    Ok((Frame { is_log: blocks.is_some(), ..frame }, check))
}

/// The labels of the capacities and of the `enforced` row may stand in another column than the names.
fn move_labels(sheet: &mut Sheet, capacity: &mut Option<Row>, names: usize) {
    let Sheet { texts, rows, .. } = sheet;
    for row in capacity.iter_mut().chain(rows).filter(|row| row.span(names).is_empty()) {
        let is_label = |cell| is_enforced(cell) || capacity_rank(cell).is_some();
        if let Some(at) = row.cells.iter().position(|&span| is_label(texts.get(span))) {
            row.cells.resize(row.cells.len().max(names + 1), Span::default());
            row.cells.swap(at, names);
        }
    }
}

fn drop_empty_columns(sheet: &mut Sheet, header: &mut Option<Row>) {
    let width = header.iter().chain(&sheet.rows).map(|row| row.cells.len()).max().unwrap_or(0);
    let is_used =
        |column: usize| header.iter().chain(&sheet.rows).any(|row| !row.span(column).is_empty());
    let used: Vec<bool> = (0..width).map(is_used).collect();
    for row in header.iter_mut().chain(&mut sheet.rows).filter(|_| used.contains(&false)) {
        let mut used = used.iter();
        row.cells.retain(|_| used.next() == Some(&true));
    }
}

fn is_on_its_side(
    sheet: &Sheet,
    header: Option<&Row>,
    operations: Option<&Finder>,
    problems: &mut Problems,
) -> bool {
    let Some(header) = header else { return false };
    if let Some(finder) = operations {
        let matches =
            |row: &Row| sheet.texts_of(row).filter(|cell| finder.find(cell).is_some()).count();
        let is_name = |row: &&Row| {
            sheet.texts_of(row).any(|cell| !is_number(cell) && finder.find(cell).is_some())
                || finder.find(sheet.texts.get(row.span(0))).is_some()
        };
        return matches(header) > sheet.rows.iter().filter(is_name).count();
    }
    let in_rows = || sheet.rows.iter().filter_map(|row| capacity_label(sheet, row)).min();
    let in_header = sheet.texts_of(header).skip(1).filter_map(capacity_rank).min();
    let reason = if in_header.is_some_and(|rank| in_rows().is_none_or(|other| rank < other)) {
        "The capacities are a column, so each row was read as a resource."
    } else if is_resource_corner(sheet.texts.get(header.span(0))) && in_rows().is_none() {
        "The first column is headed \"Resource\", so each row was read as a resource."
    } else {
        return false;
    };
    problems.add(
        Problem::notice(reason).or("read rows as operations", Choice::ResourcesAreRows(false)),
    );
    true
}

/// Swaps rows and columns. Returns the line that each new column came from.
fn turn(sheet: &mut Sheet, header: &mut Option<Row>, problems: &mut Problems) -> Vec<u32> {
    let old: Vec<Row> = header.take().into_iter().chain(std::mem::take(&mut sheet.rows)).collect();
    let Some(top) = old.first() else { return Vec::new() };
    // Only a capacity may be left off the end of a row: a missing usage would pass for zero.
    let width = top.cells.len();
    let needed = width - usize::from(sheet.texts_of(top).last().and_then(capacity_rank).is_some());
    for row in old.iter().filter(|row| row.extent() > width || row.cells.len() < needed) {
        problems.add(ragged(row.cells.len(), width).on_line(row.line));
    }
    sheet.rows = (0..width).map(|at| column_of(&old, at)).collect();
    // The resources' names are the first column of text. A column before it, such as an index, stays a row.
    let is_numbers = |row: &Row| sheet.texts_of(row).skip(1).all(is_number);
    if let Some(at) = sheet.rows.iter().take(3).position(|row| !is_numbers(row)) {
        *header = Some(sheet.rows.remove(at));
        for index in sheet.rows.iter_mut().take(at) {
            let name = Some(sheet.texts.get(index.span(0)))
                .filter(|name| !name.is_empty())
                .unwrap_or("index");
            index.cells[0] = sheet.texts.add(&format!("off: {name}"));
        }
    }
    old.iter().map(|row| row.line).collect()
}

fn take_capacity(sheet: &mut Sheet, choices: Choices, problems: &mut Problems) -> Option<Row> {
    let rank = |row: &Row| match sheet
        .texts_of(row)
        .take(if choices.0.is_empty() { 0 } else { 4 })
        .find_map(|cell| choices.row(cell))
    {
        Some(RowRole::Capacity) => Some(0),
        Some(_) => None,
        None => capacity_label(sheet, row).map(|rank| rank + 1),
    };
    let labelled: Vec<(u8, usize)> =
        sheet.rows.iter().enumerate().filter_map(|(at, row)| Some((rank(row)?, at))).collect();
    let &(best, at) = labelled.iter().min()?;
    for (_, other) in labelled.iter().filter(|(rank, other)| *rank == best && *other != at) {
        let row = &sheet.rows[*other];
        let problem = Grid::second_capacity(sheet.rows[at].line).on_line(row.line);
        problems.add(
            match label(sheet, row).filter(|own| Some(*own) != label(sheet, &sheet.rows[at])) {
                Some((_, name)) => {
                    problem.or("leave it out", Choice::Row(name.into(), RowRole::Off))
                }
                None => problem,
            },
        );
    }
    Some(sheet.rows.remove(at))
}

/// Puts the names in column 0, and makes up whatever names are missing.
fn with_names(
    mut sheet: Sheet,
    (header, mut capacity): (Option<Row>, Option<Row>),
    names: Option<usize>,
    mut column_lines: Option<Vec<u32>>,
    problems: &mut Problems,
) -> Frame {
    let has_units_row = header.is_some()
        && column_lines.is_none()
        && sheet.rows.first().is_some_and(|row| {
            is_units_row(&sheet, row)
                || (!has_data(&sheet, row) && row.span(names.unwrap_or(0)).is_empty())
        });
    let is_made_up = header.is_none();
    let mut header = header.unwrap_or_else(|| {
        let lengths: Vec<usize> = sheet
            .rows
            .iter()
            .take(LOOK)
            .chain(capacity.iter().filter(|_| names.is_some()))
            .rev()
            .map(|row| row.cells.len())
            .collect();
        let name = |at: usize| match names {
            Some(own) if own == at => "operation".to_owned(),
            _ => format!("r{}", at + usize::from(names.is_none_or(|own| own > at))),
        };
        Row {
            line: 0,
            cells: (0..usual_length(&lengths).unwrap_or(1))
                .map(|at| sheet.texts.add(&name(at)))
                .collect(),
        }
    });
    let mut keys = names::keys(&sheet, &header);
    let has_extra_label = names.is_none()
        && capacity
            .as_ref()
            .is_some_and(|row| label(&sheet, row).is_some_and(|(column, _)| column == 0));
    let rows = std::iter::once(&mut header)
        .chain(capacity.iter_mut().filter(|_| !has_extra_label))
        .chain(&mut sheet.rows);
    rows.filter(|_| names != Some(0)).for_each(|row| to_front(&mut row.cells, names));
    to_front(&mut keys, names);
    column_lines.iter_mut().for_each(|lines| to_front(lines, names));

    let Sheet { mut texts, mut rows, delimiter, notes, .. } = sheet;
    for (at, row) in rows.iter_mut().enumerate().filter(|(_, row)| row.span(0).is_empty()) {
        // A total's label often stands in another column than the names.
        let total = row.cells.iter().copied().find(|&span| is_total(texts.get(span)));
        let name = if has_units_row && at == 0 {
            "units".into()
        } else {
            format!("op{}", at + 1 - usize::from(has_units_row))
        };
        if names.is_some() && total.is_none() && !(has_units_row && at == 0) {
            problems.add(
                Problem::notice(format!("This row has no name, so it is called \"{name}\"."))
                    .on_line(row.line),
            );
        }
        row.cells.resize(row.cells.len().max(1), Span::default());
        row.cells[0] = total.unwrap_or_else(|| texts.add(&name));
    }
    if names.is_none() && !rows.is_empty() {
        problems.add(Problem::notice(
            "No column names the operations, so they are called op1, op2 and so on.",
        ));
    }
    if is_made_up {
        problems.add(Problem::notice(
            "There is no header, so the resources are called r1, r2 and so on.",
        ));
    }
    let (title, notes) = Grid::title_and_notes(notes);
    Frame {
        grid: Grid { title, notes, texts, header, capacity, rows, delimiter, column_lines },
        keys,
        has_units_row,
        is_log: false,
    }
}

/// Moves the item at `at` to the front, or puts a blank one there.
fn to_front<T: Default>(items: &mut Vec<T>, at: Option<usize>) {
    let item = at.filter(|&at| at < items.len()).map(|at| items.remove(at));
    items.insert(0, item.unwrap_or_default());
}
