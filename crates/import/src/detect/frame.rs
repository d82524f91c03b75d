//! Arranges a table as a grid: upright, with its names first and its capacities apart. The cells stay
//! as they were typed, and each row keeps its line.

use super::labels::{SAMPLE_ROWS, as_prose, capacity_label, has_data, is_units_row, label};
use super::tables::{self, ChosenTable};
use super::{header, long_form, names, omissions, orientation, row_units, spreading};
use crate::check::Check;
use crate::choices::Choices;
use crate::formats::{self, SourceTable};
use gasdim_model::{Choice, RowRole, limits};
use gasdim_table::cells::{Row, Sheet, Span, usual_length};
use gasdim_table::keywords::{capacity_rank, is_enforced, is_total};
use gasdim_table::number::is_number;
use gasdim_table::units::Unit;
use gasdim_table::{Finder, Grid, Line, Problem, Problems, unmeasured};

/// The user picks the header from at least this many rows, and sees this many characters of each.
const SHOWN_ROWS: usize = 8;
const SHOWN_CHARACTERS: usize = 60;
/// How many rows below the header are shown in any case.
const SHOWN_BELOW_HEADER: usize = 2;
/// A choice may name a row by any of this many cells, since the column of names is not yet known.
const LABEL_CELLS: usize = 4;

/// A table in the shape of a grid, whose roles and numbers are yet to be read.
pub(crate) struct Frame {
    pub grid: Grid,
    /// What a choice calls each column. The first is empty if the names were made up.
    pub keys: Vec<String>,
    /// Whether the first row holds the columns' units or types.
    pub has_units_row: bool,
    /// Whether the first column holds blocks, in place of names.
    pub is_log: bool,
    /// The keys of the columns that formulas read.
    pub inputs: Vec<String>,
    pub has_computed_resources: bool,
    /// For a long table that was spread out, the name of the column that its amounts came from.
    pub amounts_key: Option<String>,
}

impl Frame {
    pub(crate) fn is_units_row(&self, row: usize) -> bool {
        self.has_units_row && row == 0
    }

    /// The unit that the row of units gives a column.
    pub(crate) fn unit_under_header(&self, column: usize) -> Option<&str> {
        let cell = self.grid.cell(Line::Operation(0), column).trim_matches(['(', ')', '[', ']']);
        (self.has_units_row && Unit::named(cell).is_some()).then_some(cell)
    }
}

/// Finds the table in a text. `operations` are the names that a table of traffic should match.
/// What is known of it is in the check, even if there is no frame.
pub(crate) fn frame(
    text: &str,
    choices: Choices,
    operations: Option<&Finder>,
    problems: &mut Problems,
) -> (Option<Frame>, Check) {
    let mut check = Check::default();
    let frame = arrange(text, choices, operations, &mut check, problems);
    (frame.map_err(|problem| problems.add(problem)).ok(), check)
}

fn arrange(
    text: &str,
    choices: Choices,
    operations: Option<&Finder>,
    check: &mut Check,
    problems: &mut Problems,
) -> Result<Frame, Problem> {
    let ChosenTable { table, descriptions, index } =
        tables::choose(formats::read(text)?, choices.table(), problems)?;
    require_usable_size(&table.sheet)?;
    if let Err(problem) = omissions::refuse(&table.sheet) {
        problems.add(problem);
    }

    let header_index = header_index(&table, choices);
    let mut sheet = table.sheet;
    *check = Check {
        tables: descriptions,
        table: index,
        top_rows: top_rows(&sheet, header_index),
        header: header_index.map_or(0, |index| sheet.rows[index].line),
        ..Check::default()
    };
    let mut header = header_index.map(|index| header::take(&mut sheet, index, problems));
    if choices.header().is_none() {
        header::tell_of_doubt(&sheet, header.as_ref(), problems);
    }
    header::take_prose(&mut sheet, header.as_ref(), problems);
    if let Some(header) = &mut header {
        header::add_missing_corner(&mut sheet, header);
    }
    drop_empty_columns(&mut sheet, &mut header);

    let mut has_gaps = false;
    if let Some(header) = header.as_mut().filter(|_| operations.is_none()) {
        check.long_form = long_form::find(&sheet, header, choices);
        match &mut check.long_form {
            Some(long) if !long.is_settled => return Err(long_form::question(long)),
            Some(long) => {
                has_gaps = spreading::spread(&mut sheet, header, long, choices, problems)?
            }
            None => {}
        }
    }

    check.resources_are_rows = choices.resources_are_rows().unwrap_or_else(|| {
        check.long_form.is_none()
            && orientation::is_on_its_side(&sheet, header.as_ref(), operations, problems)
    });
    let column_lines =
        check.resources_are_rows.then(|| orientation::turn(&mut sheet, &mut header, problems));
    check.unknown_rows =
        choices.rows().filter(|name| !has_cell(&sheet, name)).map(str::to_owned).collect();

    let blocks_by_name =
        header.as_ref().and_then(|header| names::of_blocks(&sheet, header, None, choices));
    let mut capacity = take_capacity(&mut sheet, blocks_by_name, choices, problems);
    let blocks = match (&header, operations) {
        (Some(header), None) => names::of_blocks(&sheet, header, capacity.as_ref(), choices),
        _ => None,
    };
    let names = blocks
        .or_else(|| names::find(&sheet, header.as_ref(), capacity.as_ref(), choices, operations));
    if let Some(column) = names {
        move_labels(&mut sheet, &mut capacity, column);
    }
    if let Some(column) = blocks
        && let Some(row) =
            sheet.rows.iter().find(|row| row.span(column).is_empty() && has_data(&sheet, row))
    {
        problems.add(Problem::error("This transaction has no block.").on_line(row.line));
    }

    let mut frame = with_names(sheet, header, capacity, names, column_lines, problems);
    frame.is_log = blocks.is_some();
    frame.amounts_key = check.long_form.as_ref().map(|long| long.form.amount.clone());
    if has_gaps {
        frame.grid.notes = format!("{}\n{}", frame.grid.notes, unmeasured::NOTE).trim().into();
    }
    row_units::attach(&mut frame.grid, problems);
    Ok(frame)
}

/// Refuses a sheet with too many cells, and one that is only prose.
fn require_usable_size(sheet: &Sheet) -> Result<(), Problem> {
    let width = sheet.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    if width.saturating_mul(sheet.rows.len()) > limits::CELLS {
        return Err(Problem::too_many(limits::CELLS, "cells"));
    }
    if sheet.rows.iter().all(|row| row.extent() < 2 && !has_data(sheet, row)) {
        return Err(Grid::none());
    }
    Ok(())
}

/// The header's position among the rows. The user chooses line 0 to say that there is none.
fn header_index(table: &SourceTable, choices: Choices) -> Option<usize> {
    match choices.header() {
        Some(0) => None,
        Some(line) => {
            table.sheet.rows.iter().position(|row| row.line == line).or_else(|| header::find(table))
        }
        None => header::find(table),
    }
}

/// The lines and the first characters of the rows that the user may pick as the header.
fn top_rows(sheet: &Sheet, header_index: Option<usize>) -> Vec<(u32, String)> {
    let count = SHOWN_ROWS.max(header_index.unwrap_or(0) + 1 + SHOWN_BELOW_HEADER);
    sheet
        .rows
        .iter()
        .take(count)
        .map(|row| (row.line, as_prose(sheet, row).chars().take(SHOWN_CHARACTERS).collect()))
        .collect()
}

fn has_cell(sheet: &Sheet, text: &str) -> bool {
    sheet.rows.iter().any(|row| sheet.texts_of(row).any(|cell| cell == text))
}

/// The labels of the capacities and of the `enforced` row may stand in another column than the names.
fn move_labels(sheet: &mut Sheet, capacity: &mut Option<Row>, names: usize) {
    let Sheet { texts, rows, .. } = sheet;
    for row in capacity.iter_mut().chain(rows).filter(|row| row.span(names).is_empty()) {
        let is_label = |cell| is_enforced(cell) || capacity_rank(cell).is_some();
        if let Some(column) = row.cells.iter().position(|&span| is_label(texts.get(span))) {
            row.cells.resize(row.cells.len().max(names + 1), Span::default());
            row.cells.swap(column, names);
        }
    }
}

fn drop_empty_columns(sheet: &mut Sheet, header: &mut Option<Row>) {
    let width = header.iter().chain(&sheet.rows).map(|row| row.cells.len()).max().unwrap_or(0);
    let is_used =
        |column: usize| header.iter().chain(&sheet.rows).any(|row| !row.span(column).is_empty());
    let used: Vec<bool> = (0..width).map(is_used).collect();
    if !used.contains(&false) {
        return;
    }
    for row in header.iter_mut().chain(&mut sheet.rows) {
        let mut used = used.iter();
        row.cells.retain(|_| used.next() == Some(&true));
    }
}

/// Takes out the row that most surely holds the capacities. Another that is as sure is a problem.
/// `blocks` is the column that is named like those of a log.
fn take_capacity(
    sheet: &mut Sheet,
    blocks: Option<usize>,
    choices: Choices,
    problems: &mut Problems,
) -> Option<Row> {
    let mut ranked = Vec::new();
    for (index, row) in sheet.rows.iter().enumerate() {
        // A transaction's type may be "limit". Only in a table can the same row be the capacities.
        let is_in_block = blocks.is_some_and(|column| is_number(sheet.texts.get(row.span(column))));
        let is_transaction =
            is_in_block && (blocks == Some(0) || capacity_label(sheet, row) != Some(0));
        if let Some(rank) =
            rank_as_capacities(sheet, row, choices).filter(|&rank| rank == 0 || !is_transaction)
        {
            ranked.push((rank, index));
        }
    }
    // A row of capacities that has been typed since is the later word.
    if ranked.is_empty() && choices.last_row_is_capacities() {
        return sheet.rows.pop();
    }
    let &(best_rank, best_index) = ranked.iter().min()?;
    let best = &sheet.rows[best_index];
    for (rank, index) in ranked {
        if rank != best_rank || index == best_index {
            continue;
        }
        let rival = &sheet.rows[index];
        let mut problem = Grid::second_capacity(best.line).on_line(rival.line);
        // A choice names a row by its label, so it cannot tell two with the same label apart.
        if let Some((column, name)) = label(sheet, rival)
            && label(sheet, best) != Some((column, name))
        {
            problem = problem.or("leave it out", Choice::Row(name.into(), RowRole::Off));
        }
        problems.add(problem);
    }
    Some(sheet.rows.remove(best_index))
}

/// How surely a row holds the capacities. The user's choice is surest, and has rank 0.
fn rank_as_capacities(sheet: &Sheet, row: &Row, choices: Choices) -> Option<u8> {
    if !choices.0.is_empty()
        && let Some(role) = sheet.texts_of(row).take(LABEL_CELLS).find_map(|cell| choices.row(cell))
    {
        return (role == RowRole::Capacity).then_some(0);
    }
    capacity_label(sheet, row).map(|rank| rank + 1)
}

/// Puts the column of `names` first, and makes up whatever names are missing.
fn with_names(
    mut sheet: Sheet,
    header: Option<Row>,
    mut capacity: Option<Row>,
    names: Option<usize>,
    mut column_lines: Option<Vec<u32>>,
    problems: &mut Problems,
) -> Frame {
    let has_header = header.is_some();
    let has_units_row = has_header && column_lines.is_none() && starts_with_units(&sheet, names);
    let mut header = header.unwrap_or_else(|| made_up_header(&mut sheet, capacity.as_ref(), names));
    let mut keys = names::keys(&sheet, &header);

    if names != Some(0) {
        to_front(&mut header.cells, names);
        if let Some(row) = &mut capacity {
            // In a bare matrix this row's label is an extra cell, which is in front already.
            let has_extra_label = names.is_none() && matches!(label(&sheet, row), Some((0, _)));
            if !has_extra_label {
                to_front(&mut row.cells, names);
            }
        }
        for row in &mut sheet.rows {
            to_front(&mut row.cells, names);
        }
    }
    to_front(&mut keys, names);
    if let Some(lines) = &mut column_lines {
        to_front(lines, names);
    }

    name_blank_rows(&mut sheet, names, has_units_row, problems);
    if !has_header {
        problems.add(Problem::notice(
            "There is no header, so the resources are called r1, r2 and so on.",
        ));
    }
    let Sheet { texts, rows, delimiter, notes, .. } = sheet;
    let (title, notes) = Grid::title_and_notes(notes);
    let grid = Grid {
        title,
        notes,
        formulas: Vec::new(),
        texts,
        header,
        capacity,
        rows,
        delimiter,
        column_lines,
    };
    Frame {
        grid,
        keys,
        has_units_row,
        is_log: false,
        inputs: Vec::new(),
        has_computed_resources: false,
        amounts_key: None,
    }
}

/// Whether the first row says that it holds units, or has neither data nor a name.
fn starts_with_units(sheet: &Sheet, names: Option<usize>) -> bool {
    let Some(row) = sheet.rows.first() else { return false };
    is_units_row(sheet, row) || (!has_data(sheet, row) && row.span(names.unwrap_or(0)).is_empty())
}

/// A header as wide as most rows, which calls the resources r1, r2 and so on.
fn made_up_header(sheet: &mut Sheet, capacity: Option<&Row>, names: Option<usize>) -> Row {
    // Without a column of names, the label makes the row of capacities longer than the others.
    let capacity = capacity.filter(|_| names.is_some());
    let rows = sheet.rows.iter().take(SAMPLE_ROWS).chain(capacity);
    let lengths: Vec<usize> = rows.rev().map(|row| row.cells.len()).collect();
    let mut cells = Vec::new();
    let mut resources = 0;
    for column in 0..usual_length(&lengths).unwrap_or(1) {
        if names == Some(column) {
            cells.push(sheet.texts.add("operation"));
        } else {
            resources += 1;
            cells.push(sheet.texts.add(&format!("r{resources}")));
        }
    }
    Row { line: 0, cells }
}

/// Fills each empty first cell with a name such as op1.
fn name_blank_rows(
    sheet: &mut Sheet,
    names: Option<usize>,
    has_units_row: bool,
    problems: &mut Problems,
) {
    let Sheet { texts, rows, .. } = sheet;
    for (index, row) in rows.iter_mut().enumerate().filter(|(_, row)| row.span(0).is_empty()) {
        // A total's label often stands in another column than the names.
        let total = row.cells.iter().copied().find(|&span| is_total(texts.get(span)));
        let is_units = has_units_row && index == 0;
        let number = index + 1 - usize::from(has_units_row);
        let name = if is_units { "units".into() } else { format!("op{number}") };
        if names.is_some() && total.is_none() && !is_units {
            let message = format!("This row has no name, so it is called \"{name}\".");
            problems.add(Problem::notice(message).on_line(row.line));
        }
        row.cells.resize(row.cells.len().max(1), Span::default());
        row.cells[0] = total.unwrap_or_else(|| texts.add(&name));
    }
    if names.is_none() && !rows.is_empty() {
        problems.add(Problem::notice(
            "No column names the operations, so they are called op1, op2 and so on.",
        ));
    }
}

/// Moves the item at `index` to the front, or puts a blank one there.
fn to_front<T: Default>(items: &mut Vec<T>, index: Option<usize>) {
    let item = index.filter(|&index| index < items.len()).map(|index| items.remove(index));
    items.insert(0, item.unwrap_or_default());
}
