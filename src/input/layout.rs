//! Finds a sheet's header, names and capacities, and arranges them as a grid.

use super::grid::Grid;
use super::number::{is_nil, is_number, plain};
use super::problem::{Problem, Problems, quoted};
use super::roles::{capacity_rank, is_hex, is_total, is_unlimited, spells, spells_any};
use super::sheet::{Row, Sheet, Span};
use crate::model::{limits, sort_by};

/// How far down the header may be, and how many rows show what a column holds.
const LOOK: usize = 60;
/// Headers of the column of names.
const CORNERS: [&str; 13] = [
    "operation",
    "operations",
    "op",
    "ops",
    "name",
    "opcode",
    "instruction",
    "transaction",
    "tx",
    "call",
    "extrinsic",
    "resource",
    "resources",
];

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
    let in_rows =
        || sheet.rows.iter().filter_map(|row| capacity_label(&sheet, row)).map(|(rank, _)| rank).min();
    let in_header = header.iter().flat_map(|row| sheet.texts_of(row).skip(1)).filter_map(capacity_rank).min();
    if let Some(old) =
        header.take_if(|_| in_header.is_some_and(|rank| in_rows().is_none_or(|other| rank < other)))
    {
        problems.add(Problem::notice("The capacities are a column, so each row was read as a resource."));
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

fn is_corner(cell: &str) -> bool {
    spells_any(cell, &CORNERS)
}

fn is_value(cell: &str) -> bool {
    is_number(cell) || is_unlimited(cell)
}

fn filled<'a>(sheet: &'a Sheet, row: &'a Row) -> impl Iterator<Item = &'a str> + Clone {
    sheet.texts_of(row).filter(|cell| !cell.is_empty())
}

fn as_prose(sheet: &Sheet, row: &Row) -> String {
    let gap = match sheet.delimiter {
        b',' => ", ",
        b';' => "; ",
        _ => " ",
    };
    filled(sheet, row).collect::<Vec<_>>().join(gap).trim_start_matches(['#', ' ']).to_owned()
}

fn find_header(sheet: &Sheet) -> Option<usize> {
    if let [first, second, ..] = &sheet.rows[..]
        && spells(sheet.texts.get(first.span(0)), "operation")
        && first.extent() >= second.extent().max(2)
    {
        return Some(0);
    }
    let top = &sheet.rows[..sheet.rows.len().min(LOOK)];
    let has_value =
        |row: &Row| filled(sheet, row).any(|cell| is_value(cell) || is_nil(cell) || cell.ends_with('!'));
    let mut extents: Vec<usize> = top.iter().filter(|row| has_value(row)).map(Row::extent).collect();
    sort_by(&mut extents, Ord::cmp);
    let usual = extents.get(extents.len() / 2).copied().unwrap_or(0);
    let is_data = |row: &Row| has_value(row) && row.extent() >= usual && capacity_label(sheet, row).is_none();
    let first_data = top.iter().position(is_data).unwrap_or(top.len());

    // A header may be made of numbers: years, or the 0, 1, 2 that pandas gives unnamed columns.
    if let Some(row) = top.get(first_data) {
        let counts_up = sheet.texts_of(row).skip(1).zip(0..).all(|(cell, at)| plain(cell) == Some(at));
        let indexed =
            row.span(0).is_empty() && top.get(first_data + 1).is_some_and(|next| !next.span(0).is_empty());
        let named = filled(sheet, row).next().is_some_and(|first| spells_any(first, &CORNERS[..2]));
        let mostly_words =
            2 * filled(sheet, row).skip(1).filter(|cell| is_value(cell)).count() < row.extent() - 1;
        let titled = filled(sheet, row).next().is_some_and(is_corner);
        if (indexed && counts_up) || named || (titled && mostly_words) {
            return Some(first_data);
        }
    }
    let widest = extents.last().copied().unwrap_or(usize::MAX);
    let merit = |&at: &usize| {
        let (row, count) = (&top[at], filled(sheet, &top[at]).count());
        let has_corner = filled(sheet, row).any(is_corner);
        let fits = row.extent() <= widest || at + 1 == first_data;
        (has_corner && count > 1 && row.extent() + 1 >= usual, fits, !is_units_row(sheet, row), count)
    };
    let could_head = |&at: &usize| !has_value(&top[at]) && (top[at].extent() > 1 || usual == 1);
    (0..first_data).filter(could_head).max_by_key(merit)
}

fn is_units_row(sheet: &Sheet, row: &Row) -> bool {
    let first = sheet.texts.get(row.span(0));
    let bracketed = filled(sheet, row).all(|cell| cell.starts_with(['(', '[']));
    (spells_any(first, &["unit", "units"]) || bracketed) && !filled(sheet, row).any(is_value)
}

/// Takes out the header, and turns what is above it into notes.
fn take_header(sheet: &mut Sheet, problems: &mut Problems) -> Option<Row> {
    let at = find_header(sheet)?;
    let mut above: Vec<Row> = sheet.rows.drain(..=at).collect();
    let header = above.pop()?;
    if let Some(row) = sheet.rows.first()
        && !filled(sheet, row).any(|cell| is_value(cell) || is_nil(cell))
        && (is_units_row(sheet, row) || row.span(0).is_empty() && !header.span(0).is_empty())
    {
        problems.add(
            Problem::notice("This row has no numbers, so it was taken for units and left out.")
                .on_line(row.line),
        );
        above.push(sheet.rows.remove(0));
    }
    for row in above {
        let has_numbers = filled(sheet, &row).skip(1).any(is_number);
        if has_numbers && capacity_label(sheet, &row).is_some() && row.extent() + 1 >= header.extent().min(4)
        {
            sheet.rows.push(row);
            continue;
        }
        if has_numbers {
            problems.add(
                Problem::notice("This line is above the header, so it was read as a note.").on_line(row.line),
            );
        }
        sheet.notes.push((row.line, as_prose(sheet, &row)));
    }
    Some(header)
}

/// Turns lines of prose among the rows into notes. One that ends in a number may be a row with the
/// wrong separator, so it stays, and is reported as ragged.
fn take_prose(sheet: &mut Sheet, has_header: bool, problems: &mut Problems) {
    let first_line = sheet.rows.iter().find(|row| row.cells.len() > 1).map_or(0, |row| row.line);
    for (line, note) in sheet.notes.iter().filter(|(line, _)| first_line > 0 && *line > first_line) {
        if note.contains(|c: char| c.is_ascii_digit()) {
            problems
                .add(Problem::notice("This line starts with #, so it was read as a note.").on_line(*line));
        }
    }
    let mut leading = !has_header;
    for row in std::mem::take(&mut sheet.rows) {
        let first = sheet.texts.get(row.span(0));
        leading &= row.extent() == 1 && !is_number(first);
        let last_word = || first.rsplit([' ', ',', ';', '\t', '|']).next().unwrap_or(first);
        if !leading && (row.cells.len() > 1 || is_number(last_word())) {
            sheet.rows.push(row);
            continue;
        }
        if !leading {
            let message = format!("{} has no other cells, so it was read as a note.", quoted(first));
            problems.add(Problem::notice(message).on_line(row.line));
        }
        sheet.notes.push((row.line, as_prose(sheet, &row)));
    }
}

/// R and pandas print no header over the names.
fn add_missing_corner(sheet: &Sheet, header: &mut Row) {
    let one_longer = |row: &Row| row.cells.len() == header.cells.len() + 1;
    let mut operations = sheet.rows.iter().filter(|row| capacity_label(sheet, row).is_none()).peekable();
    if sheet.delimiter != b','
        && !is_corner(sheet.texts.get(header.span(0)))
        && operations.peek().is_some_and(|row| row.extent() == row.cells.len())
        && operations.all(one_longer)
    {
        header.cells.insert(0, Span::default());
    }
}

fn drop_empty_columns(sheet: &mut Sheet, header: &mut Option<Row>) {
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
    for row in sheet.rows.iter().filter(|row| row.extent() > width || row.cells.len() + 1 < width) {
        problems.add(ragged(row.cells.len(), width).on_line(row.line));
    }
    let old: Vec<Row> = std::iter::once(header).chain(std::mem::take(&mut sheet.rows)).collect();
    let column = |at: usize| Row { line: 0, cells: old.iter().map(|row| row.span(at)).collect() };
    // A pandas index comes before the names.
    let is_numbers = |row: &Row| sheet.texts_of(row).skip(1).all(is_number);
    let first = usize::from(old[0].span(0).is_empty() && is_numbers(&column(0)) && !is_numbers(&column(1)));
    sheet.rows = (first + 1..width).map(column).collect();
    let mut header = column(first);
    header.cells[0] = sheet.texts.add("operation");
    (header, old.iter().map(|row| row.line).collect())
}

pub fn ragged(cells: usize, width: usize) -> Problem {
    let problem = Problem::error(format!(
        "This row has {}, but the header has {width}.",
        super::count_of(cells, "cell")
    ));
    problem.hint(if cells > width {
        "Put quotation marks around a name or number that contains the separator."
    } else {
        "Give every column a cell; a blank one counts as zero."
    })
}

/// If the row is labelled as the capacities: how surely (0 is surest), and the label's column.
fn capacity_label(sheet: &Sheet, row: &Row) -> Option<(u8, usize)> {
    let is_word =
        |(_, cell): &(usize, &str)| cell.starts_with(char::is_alphabetic) && !cell.starts_with("unlimited");
    let (column, label) = sheet.texts_of(row).enumerate().find(is_word)?;
    Some((capacity_rank(label)?, column))
}

/// Takes out the capacity row, and returns it with its label's column.
fn take_capacity(sheet: &mut Sheet, problems: &mut Problems) -> Option<(Row, usize)> {
    let labelled =
        sheet.rows.iter().enumerate().filter_map(|(at, row)| Some((capacity_label(sheet, row)?, at)));
    let labelled: Vec<((u8, usize), usize)> = labelled.collect();
    let &((rank, column), at) = labelled.iter().min_by_key(|((rank, _), _)| rank)?;
    for (_, other) in labelled.iter().filter(|((other_rank, _), other)| *other_rank == rank && *other != at) {
        let message = format!("This is a second capacity row; the first is on line {}.", sheet.rows[at].line);
        problems.add(Problem::error(message).hint("Keep one of them.").on_line(sheet.rows[*other].line));
    }
    Some((sheet.rows.remove(at), column))
}

/// The column that names the operations, if one does.
fn find_names(sheet: &Sheet, header: Option<&Row>, capacity: Option<&(Row, usize)>) -> Option<usize> {
    let top = &sheet.rows[..sheet.rows.len().min(LOOK)];
    let width = header
        .map_or_else(|| top.iter().map(|row| row.cells.len()).max().unwrap_or(0), |row| row.cells.len());
    let head = |column: usize| header.map_or("", |row| sheet.texts.get(row.span(column)));
    let is_text = |&column: &usize| {
        let cells = top.iter().map(|row| sheet.texts.get(row.span(column))).filter(|cell| !is_nil(cell));
        2 * cells.clone().filter(|cell| !is_number(cell) && !is_hex(cell)).count() > cells.count()
    };
    if let Some((row, column)) = capacity {
        // In a bare matrix the label is an extra cell, in front of a capacity for every column.
        return (row.extent() <= width || is_text(column) || is_corner(head(*column))).then_some(*column);
    }
    let is_named = |column: &usize| is_corner(head(*column));
    let texts: Vec<usize> = (0..width).filter(is_text).collect();
    let named_text = texts.iter().copied().find(is_named);
    let first =
        header.is_some() && (is_named(&0) || spells_any(head(0), &["", "id", "index", "#", "unnamed 0"]));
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
                let name = if column < row.cells.len() { row.cells.remove(column) } else { Span::default() };
                row.cells.insert(0, name);
            }
        }
        None => header.iter_mut().chain(&mut rows).for_each(|row| row.cells.insert(0, Span::default())),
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
        problems
            .add(Problem::notice("No column names the operations, so they are called op1, op2 and so on."));
    }
    let mut header = header.unwrap_or_else(|| {
        problems.add(Problem::notice("There is no header, so the resources are called r1, r2 and so on."));
        let lengths: Vec<usize> =
            rows.iter().take(LOOK).chain(&capacity).map(|row| row.cells.len()).collect();
        let usual = lengths.iter().rev().max_by_key(|a| lengths.iter().filter(|b| b == a).count());
        let name = |at: usize| if at == 0 { Span::default() } else { texts.add(&format!("r{at}")) };
        Row { line: 0, cells: (0..usual.copied().unwrap_or(1)).map(name).collect() }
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
