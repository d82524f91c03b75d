//! Arranges a sheet as a grid: upright, with its names first and its capacities apart.

use super::cell_number::{is_nil, is_number};
use super::grid::Grid;
use super::header::{add_missing_corner, is_corner, take_header, take_prose};
use super::problem::{Problem, Problems};
use super::roles::{capacity_rank, is_hex, is_total, spells_any};
use super::sheet::{Row, Sheet, Span, column_of, usual_length};
use crate::model::{limits, sort_by};

/// How far down the header may be, and how many rows show what a column holds.
pub const LOOK: usize = 60;
pub fn arrange(mut sheet: Sheet, problems: &mut Problems) -> Result<Grid, Problem> {
    let width = sheet.rows.iter().map(Row::extent).max().unwrap_or(0);
    if width.saturating_mul(sheet.rows.len()) > limits::CELLS {
        return Err(Problem::too_many(limits::CELLS, "cells"));
    }
    if width < 2 && !sheet.rows.iter().any(|row| sheet.texts_of(row).any(is_number)) {
        let hint = "Give a header, a row for each operation and a capacity row, with commas or tabs between the cells.";
        return Err(Problem::error("There is no table here.").hint(hint));
    }
    let mut header = take_header(&mut sheet, problems);
    take_prose(&mut sheet, header.is_some(), problems);
    if let Some(header) = &mut header {
        add_missing_corner(&sheet, header);
    }
    drop_empty_columns(&mut sheet, &mut header);

    let mut column_lines = None;
    let in_rows = || {
        sheet.rows.iter().filter_map(|row| capacity_label(&sheet, row)).map(|(rank, _)| rank).min()
    };
    let in_header =
        header.iter().flat_map(|row| sheet.texts_of(row).skip(1)).filter_map(capacity_rank).min();
    if let Some(old) =
        header.take_if(|_| in_header.is_some_and(|rank| in_rows().is_none_or(|other| rank < other)))
    {
        problems.add(Problem::notice(
            "The capacities are a column, so each row was read as a resource.",
        ));
        let (new, lines) = transpose(&mut sheet, old, problems);
        (header, column_lines) = (Some(new), Some(lines));
    }

    let capacity = take_capacity(&mut sheet, problems);
    let notes = std::mem::take(&mut sheet.notes);
    let mut grid = with_names(sheet, header, capacity, problems);
    grid.column_lines = column_lines;
    (grid.title, grid.notes) = title_and_notes(notes);
    Ok(grid)
}

fn drop_empty_columns(sheet: &mut Sheet, header: &mut Option<Row>) {
    let is_full = |header: &Row| {
        header.cells.iter().all(|span| !span.is_empty())
            && sheet.rows.iter().all(|row| row.cells.len() <= header.cells.len())
    };
    if header.as_ref().is_some_and(is_full) {
        return;
    }
    let mut used = Vec::new();
    for row in header.iter().chain(&sheet.rows) {
        used.resize(used.len().max(row.cells.len()), false);
        used.iter_mut().zip(&row.cells).for_each(|(used, span)| *used |= !span.is_empty());
    }
    if used.contains(&false) {
        for row in header.iter_mut().chain(&mut sheet.rows) {
            let mut used = used.iter();
            row.cells.retain(|_| used.next() == Some(&true));
        }
    }
}

/// Swaps rows and columns. Returns the new header, and the line that each new column came from.
fn transpose(sheet: &mut Sheet, header: Row, problems: &mut Problems) -> (Row, Vec<u32>) {
    let width = header.cells.len();
    // Only a capacity may be left off the end of a row: a missing usage would pass for zero.
    let needed =
        width - usize::from(sheet.texts_of(&header).last().and_then(capacity_rank).is_some());
    for row in sheet.rows.iter().filter(|row| row.extent() > width || row.cells.len() < needed) {
        problems.add(ragged(row.cells.len(), width).on_line(row.line));
    }
    let old: Vec<Row> = std::iter::once(header).chain(std::mem::take(&mut sheet.rows)).collect();
    let column = |at: usize| column_of(&old, at);
    // A pandas index comes before the names.
    let is_numbers = |row: &Row| sheet.texts_of(row).skip(1).all(is_number);
    let first =
        usize::from(old[0].span(0).is_empty() && is_numbers(&column(0)) && !is_numbers(&column(1)));
    sheet.rows = (first + 1..width).map(column).collect();
    let mut header = column(first);
    header.cells[0] = sheet.texts.add("operation");
    (header, old.iter().map(|row| row.line).collect())
}

pub fn ragged(cells: usize, width: usize) -> Problem {
    let problem = Problem::error(format!(
        "This row has {}, but the header has {width}.",
        crate::words::count_of(cells, "cell")
    ));
    problem.hint(if cells > width {
        "Put quotation marks around a name or number that contains the separator."
    } else {
        "Give every column a cell; a blank one counts as zero."
    })
}

/// If the row is labelled as the capacities: how surely (0 is surest), and the label's column.
pub fn capacity_label(sheet: &Sheet, row: &Row) -> Option<(u8, usize)> {
    let is_word = |(_, cell): &(usize, &str)| {
        cell.starts_with(char::is_alphabetic) && !cell.starts_with("unlimited")
    };
    let (column, label) = sheet.texts_of(row).enumerate().find(is_word)?;
    Some((capacity_rank(label)?, column))
}

/// Takes out the capacity row, and returns it with its label's column.
fn take_capacity(sheet: &mut Sheet, problems: &mut Problems) -> Option<(Row, usize)> {
    let labelled = sheet
        .rows
        .iter()
        .enumerate()
        .filter_map(|(at, row)| Some((capacity_label(sheet, row)?, at)));
    let labelled: Vec<((u8, usize), usize)> = labelled.collect();
    let &((rank, column), at) = labelled.iter().min_by_key(|((rank, _), _)| rank)?;
    for (_, other) in
        labelled.iter().filter(|((other_rank, _), other)| *other_rank == rank && *other != at)
    {
        let message =
            format!("This is a second capacity row; the first is on line {}.", sheet.rows[at].line);
        problems.add(
            Problem::error(message).hint("Keep one of them.").on_line(sheet.rows[*other].line),
        );
    }
    Some((sheet.rows.remove(at), column))
}

/// The column that names the operations, if one does.
fn find_names(
    sheet: &Sheet,
    header: Option<&Row>,
    capacity: Option<&(Row, usize)>,
) -> Option<usize> {
    let top = &sheet.rows[..sheet.rows.len().min(LOOK)];
    let width = header.map_or_else(
        || top.iter().map(|row| row.cells.len()).max().unwrap_or(0),
        |row| row.cells.len(),
    );
    let head = |column: usize| header.map_or("", |row| sheet.texts.get(row.span(column)));
    let is_text = |&column: &usize| {
        let cells =
            top.iter().map(|row| sheet.texts.get(row.span(column))).filter(|cell| !is_nil(cell));
        2 * cells.clone().filter(|cell| !is_number(cell) && !is_hex(cell)).count() > cells.count()
    };
    if let Some((row, column)) = capacity {
        // In a bare matrix the label is an extra cell, in front of a capacity for every column.
        return (row.extent() <= width || is_text(column) || is_corner(head(*column)))
            .then_some(*column);
    }
    let is_named = |column: &usize| is_corner(head(*column));
    let texts: Vec<usize> = (0..width).filter(is_text).collect();
    let named_text = texts.iter().copied().find(is_named);
    let first = header.is_some()
        && (is_named(&0) || spells_any(head(0), &["", "id", "index", "#", "unnamed 0"]));
    named_text.or(texts.first().copied().filter(|&column| column < 3)).or(first.then_some(0))
}

/// Puts the names in column 0, and makes up whatever names are missing.
fn with_names(
    sheet: Sheet,
    header: Option<Row>,
    capacity: Option<(Row, usize)>,
    problems: &mut Problems,
) -> Grid {
    let names = find_names(&sheet, header.as_ref(), capacity.as_ref());
    let Sheet { mut texts, mut rows, delimiter, .. } = sheet;
    let (mut header, mut capacity) = (header, capacity.map(|(row, _)| row));
    match names {
        Some(0) => {}
        Some(column) => {
            for row in header.iter_mut().chain(&mut capacity).chain(&mut rows) {
                let name = if column < row.cells.len() {
                    row.cells.remove(column)
                } else {
                    Span::default()
                };
                row.cells.insert(0, name);
            }
        }
        None => {
            header.iter_mut().chain(&mut rows).for_each(|row| row.cells.insert(0, Span::default()))
        }
    }
    let mut unnamed = 0;
    for (at, row) in rows.iter_mut().enumerate().filter(|(_, row)| row.span(0).is_empty()) {
        row.cells.resize(row.cells.len().max(1), Span::default());
        // A total's label often stands in another column than the names.
        if let Some(&label) = row.cells.iter().find(|&&span| is_total(texts.get(span))) {
            row.cells[0] = label;
            continue;
        }
        row.cells[0] = texts.add(&format!("op{}", at + 1));
        if names.is_some() {
            let message = format!("This row has no name, so it is called \"op{}\".", at + 1);
            problems.add(Problem::notice(message).on_line(row.line));
        }
        unnamed += 1;
    }
    if names.is_none() && unnamed > 0 {
        problems.add(Problem::notice(
            "No column names the operations, so they are called op1, op2 and so on.",
        ));
    }
    let mut header = header.unwrap_or_else(|| {
        problems.add(Problem::notice(
            "There is no header, so the resources are called r1, r2 and so on.",
        ));
        let lengths: Vec<usize> =
            rows.iter().take(LOOK).chain(&capacity).rev().map(|row| row.cells.len()).collect();
        let name = |at: usize| if at == 0 { Span::default() } else { texts.add(&format!("r{at}")) };
        Row { line: 0, cells: (0..usual_length(&lengths).unwrap_or(1)).map(name).collect() }
    });
    // With this corner, the grid's text is never read back in another form.
    header.cells.resize(header.cells.len().max(1), Span::default());
    header.cells[0] = texts.add("operation");
    Grid {
        title: String::new(),
        notes: String::new(),
        texts,
        header,
        capacity,
        rows,
        delimiter,
        column_lines: None,
    }
}

fn title_and_notes(mut lines: Vec<(u32, String)>) -> (String, String) {
    sort_by(&mut lines, |a, b| a.0.cmp(&b.0));
    let mut lines = lines.into_iter().map(|(_, text)| text);
    let title = lines.next().unwrap_or_default();
    (title, lines.collect::<Vec<_>>().join("\n").trim().to_owned())
}
