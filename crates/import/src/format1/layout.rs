//! Arranges a sheet as a grid: upright, with its names first and its capacities apart.

use super::grid::OldGrid;
use super::header::{add_missing_corner, take_header, take_prose};
use super::keywords::{capacity_word, is_total, spells_any};
use super::labels::{capacity_label, is_corner, top};
use super::limits::MAX_CELLS;
use super::number::{is_hex, is_nil, is_number};
use super::sheet::{OldRow, OldSheet, OldSpan, OldTexts, RefusedText, usual_length};
use gasdim_model::sort_by;

/// Text further right than this many columns is a remark, unless its header says that it names rows.
const NAME_COLUMNS: usize = 3;

struct CapacityRow {
    row: OldRow,
    label_column: usize,
}

/// Returns `None` if format 1 saw no table in the sheet.
pub(crate) fn arrange(mut sheet: OldSheet) -> Option<OldGrid> {
    let width = sheet.rows.iter().map(OldRow::extent).max().unwrap_or(0);
    if width.saturating_mul(sheet.rows.len()) > MAX_CELLS {
        return None;
    }
    if width < 2 && !sheet.rows.iter().any(|row| sheet.cells(row).any(is_number)) {
        return None;
    }
    let mut header = take_header(&mut sheet);
    take_prose(&mut sheet, header.is_some());
    if let Some(header) = &mut header {
        add_missing_corner(&sheet, header);
    }
    drop_empty_columns(&mut sheet, &mut header);

    let is_transposed = header.as_ref().is_some_and(|row| has_capacity_column(&sheet, row));
    if is_transposed {
        header = Some(transpose(&mut sheet, header?)?);
    }

    let capacity = take_capacity(&mut sheet).ok()?;
    let name_column = find_names(&sheet, header.as_ref(), capacity.as_ref());
    let mut capacity = capacity.map(|capacity| capacity.row);
    let OldSheet { mut texts, mut rows, notes, delimiter, .. } = sheet;
    for row in header.iter_mut().chain(&mut rows) {
        put_name_first(row, name_column);
    }
    // Where no column has names, the capacities already have their label in front.
    if let Some(row) = &mut capacity
        && name_column.is_some()
    {
        put_name_first(row, name_column);
    }
    name_unnamed_rows(&mut rows, &mut texts);

    let mut header = header.unwrap_or_else(|| made_up_header(&rows, capacity.as_ref(), &mut texts));
    // With this corner, the grid's text is never read back in another form.
    header.set(0, texts.add("operation"));
    let (title, notes) = title_and_notes(notes);
    Some(OldGrid { title, notes, texts, header, capacity, rows, delimiter, is_transposed })
}

fn drop_empty_columns(sheet: &mut OldSheet, header: &mut Option<OldRow>) {
    if let Some(header) = header
        && header.cells.iter().all(|span| !span.is_empty())
        && sheet.rows.iter().all(|row| row.cells.len() <= header.cells.len())
    {
        return;
    }
    let mut is_used = Vec::new();
    for row in header.iter().chain(&sheet.rows) {
        is_used.resize(is_used.len().max(row.cells.len()), false);
        for (column, span) in row.cells.iter().enumerate() {
            is_used[column] |= !span.is_empty();
        }
    }
    if is_used.contains(&false) {
        for row in header.iter_mut().chain(&mut sheet.rows) {
            let mut is_used = is_used.iter();
            row.cells.retain(|_| is_used.next() == Some(&true));
        }
    }
}

/// Whether a column is labelled as the capacities more surely than any row is.
fn has_capacity_column(sheet: &OldSheet, header: &OldRow) -> bool {
    let Some(in_header) = sheet.cells(header).skip(1).filter_map(capacity_word).min() else {
        return false;
    };
    sheet
        .rows
        .iter()
        .filter_map(|row| capacity_label(sheet, row))
        .all(|label| in_header < label.word)
}

/// Swaps rows and columns. Returns the new header, unless a row is of the wrong length.
fn transpose(sheet: &mut OldSheet, header: OldRow) -> Option<OldRow> {
    let width = header.cells.len();
    // Only a capacity may be left off the end of a row: a missing usage would pass for zero.
    let ends_in_capacity = sheet.cells(&header).last().and_then(capacity_word).is_some();
    let needed = width - usize::from(ends_in_capacity);
    if sheet.rows.iter().any(|row| row.extent() > width || row.cells.len() < needed) {
        return None;
    }
    let mut old_rows = std::mem::take(&mut sheet.rows);
    old_rows.insert(0, header);

    // A pandas index comes before the names.
    let is_numeric = |column| old_rows[1..].iter().all(|row| is_number(sheet.cell(row, column)));
    let has_index = old_rows[0].span(0).is_empty() && is_numeric(0) && !is_numeric(1);
    let name_column = usize::from(has_index);
    sheet.rows =
        (name_column + 1..width).map(|column| OldRow::from_column(&old_rows, column)).collect();
    let mut header = OldRow::from_column(&old_rows, name_column);
    header.set(0, sheet.texts.add("operation"));
    Some(header)
}

/// Takes out the row that is most surely labelled as the capacities. A tie is an error.
fn take_capacity(sheet: &mut OldSheet) -> Result<Option<CapacityRow>, RefusedText> {
    let mut labels = Vec::new();
    for (position, row) in sheet.rows.iter().enumerate() {
        if let Some(label) = capacity_label(sheet, row) {
            labels.push((position, label));
        }
    }
    let surest = labels.iter().map(|(_, label)| label.word).min();
    labels.retain(|(_, label)| Some(label.word) == surest);
    match &labels[..] {
        [] => Ok(None),
        [(position, label)] => {
            Ok(Some(CapacityRow { row: sheet.rows.remove(*position), label_column: label.column }))
        }
        _ => Err(RefusedText),
    }
}

/// Returns the column that names the operations, if one does.
fn find_names(
    sheet: &OldSheet,
    header: Option<&OldRow>,
    capacity: Option<&CapacityRow>,
) -> Option<usize> {
    let width = match header {
        Some(header) => header.cells.len(),
        None => top(&sheet.rows).iter().map(|row| row.cells.len()).max().unwrap_or(0),
    };
    let heading = |column: usize| header.map_or("", |row| sheet.cell(row, column));
    if let Some(capacity) = capacity {
        let column = capacity.label_column;
        // In a bare matrix the label is an extra cell, in front of a capacity for every column.
        let is_extra_cell = capacity.row.extent() > width
            && !is_mostly_text(sheet, column)
            && !is_corner(heading(column));
        return if is_extra_cell { None } else { Some(column) };
    }
    let text_columns: Vec<usize> =
        (0..width).filter(|&column| is_mostly_text(sheet, column)).collect();
    if let Some(&column) = text_columns.iter().find(|&&column| is_corner(heading(column))) {
        return Some(column);
    }
    if let Some(&column) = text_columns.first()
        && column < NAME_COLUMNS
    {
        return Some(column);
    }
    let is_index = spells_any(heading(0), &["", "id", "index", "#", "unnamed 0"]);
    (header.is_some() && (is_corner(heading(0)) || is_index)).then_some(0)
}

fn is_mostly_text(sheet: &OldSheet, column: usize) -> bool {
    let cells = top(&sheet.rows).iter().map(|row| sheet.cell(row, column));
    let filled = cells.filter(|cell| !is_nil(cell));
    let words = filled.clone().filter(|cell| !is_number(cell) && !is_hex(cell));
    2 * words.count() > filled.count()
}

/// Moves the row's name to the front, or puts a blank there if it has none.
fn put_name_first(row: &mut OldRow, name_column: Option<usize>) {
    let name = match name_column {
        Some(0) => return,
        Some(column) if column < row.cells.len() => row.cells.remove(column),
        _ => OldSpan::default(),
    };
    row.cells.insert(0, name);
}

fn name_unnamed_rows(rows: &mut [OldRow], texts: &mut OldTexts) {
    for (i, row) in rows.iter_mut().enumerate() {
        if row.span(0).is_empty() {
            // A total's label often stands in another column than the names.
            let total = row.cells.iter().copied().find(|&span| is_total(texts.get(span)));
            row.set(0, total.unwrap_or_else(|| texts.add(&format!("op{}", i + 1))));
        }
    }
}

/// Calls the columns `r1`, `r2` and so on, for as many as the rows usually have.
fn made_up_header(rows: &[OldRow], capacity: Option<&OldRow>, texts: &mut OldTexts) -> OldRow {
    // The order is reversed so that the earliest row wins a tie.
    let lengths: Vec<usize> =
        top(rows).iter().chain(capacity).rev().map(|row| row.cells.len()).collect();
    let mut cells = vec![OldSpan::default()];
    for column in 1..usual_length(&lengths).unwrap_or(1) {
        cells.push(texts.add(&format!("r{column}")));
    }
    OldRow { line: 0, cells }
}

/// Returns the first of these lines, and the rest.
fn title_and_notes(mut lines: Vec<(u32, String)>) -> (String, String) {
    sort_by(&mut lines, |a, b| a.0.cmp(&b.0));
    let mut lines = lines.into_iter().map(|(_, text)| text);
    let title = lines.next().unwrap_or_default();
    let notes = lines.collect::<Vec<_>>().join("\n");
    (title, notes.trim().to_owned())
}
