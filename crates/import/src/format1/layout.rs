//! Arranges a sheet as a grid: upright, with its names first and its capacities apart.

use super::header::{add_missing_corner, take_header, take_prose};
use super::labels::{LOOK, capacity_label, is_corner};
use gasdim_model::limits;
use gasdim_table::Grid;
use gasdim_table::cells::{Row, Sheet, Span, column_of, usual_length};
use gasdim_table::keywords::{capacity_rank, is_total, spells_any};
use gasdim_table::number::{is_hex, is_nil, is_number};

pub fn arrange(mut sheet: Sheet) -> Option<Grid> {
    let width = sheet.rows.iter().map(Row::extent).max().unwrap_or(0);
    if width.saturating_mul(sheet.rows.len()) > limits::CELLS {
        return None;
    }
    if width < 2 && !sheet.rows.iter().any(|row| sheet.texts_of(row).any(is_number)) {
        return None;
    }
    let mut header = take_header(&mut sheet);
    take_prose(&mut sheet, header.is_some());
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
        (header, column_lines) = (Some(transpose(&mut sheet, old)?), Some(Vec::new()));
    }

    let capacity = take_capacity(&mut sheet).ok()?;
    let notes = std::mem::take(&mut sheet.notes);
    let mut grid = with_names(sheet, header, capacity);
    grid.column_lines = column_lines;
    (grid.title, grid.notes) = Grid::title_and_notes(notes);
    Some(grid)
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

/// Swaps rows and columns. Returns the new header, unless a row is of the wrong length.
fn transpose(sheet: &mut Sheet, header: Row) -> Option<Row> {
    let width = header.cells.len();
    // Only a capacity may be left off the end of a row: a missing usage would pass for zero.
    let needed =
        width - usize::from(sheet.texts_of(&header).last().and_then(capacity_rank).is_some());
    if sheet.rows.iter().any(|row| row.extent() > width || row.cells.len() < needed) {
        return None;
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
    Some(header)
}

/// Takes out the capacity row, and returns it with its label's column. Two of them are an error.
fn take_capacity(sheet: &mut Sheet) -> Result<Option<(Row, usize)>, ()> {
    let labelled = sheet
        .rows
        .iter()
        .enumerate()
        .filter_map(|(at, row)| Some((capacity_label(sheet, row)?, at)));
    let labelled: Vec<((u8, usize), usize)> = labelled.collect();
    let Some(&((rank, column), at)) = labelled.iter().min_by_key(|((rank, _), _)| rank) else {
        return Ok(None);
    };
    let is_alone = labelled.iter().filter(|((other, _), _)| *other == rank).count() == 1;
    is_alone.then(|| Some((sheet.rows.remove(at), column))).ok_or(())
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
fn with_names(sheet: Sheet, header: Option<Row>, capacity: Option<(Row, usize)>) -> Grid {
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

    for (at, row) in rows.iter_mut().enumerate().filter(|(_, row)| row.span(0).is_empty()) {
        row.cells.resize(row.cells.len().max(1), Span::default());
        // A total's label often stands in another column than the names.
        if let Some(&label) = row.cells.iter().find(|&&span| is_total(texts.get(span))) {
            row.cells[0] = label;
            continue;
        }
        row.cells[0] = texts.add(&format!("op{}", at + 1));
    }
    let mut header = header.unwrap_or_else(|| {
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
