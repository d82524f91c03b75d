//! Tells a table's header from its data, and both from the prose around them.

use super::labels::{LOOK, as_prose, capacity_label, filled, has_data, is_corner, is_units_row};
use crate::formats::Cells;
use crate::value::is_value;
use gasdim_model::words::quoted;
use gasdim_model::{Choice, sort_by};
use gasdim_table::cells::{Row, Sheet, Span};
use gasdim_table::keywords::{declared, is_enforced, spells, spells_any};
use gasdim_table::number::{is_number, plain};
use gasdim_table::{Problem, Problems};

/// The header's position among the rows, if there is one.
pub fn find(table: &Cells) -> Option<usize> {
    let sheet = &table.sheet;
    let top = &sheet.rows[..sheet.rows.len().min(LOOK)];
    let first = |row: &Row| sheet.texts.get(row.span(0));
    let is_standard = matches!(top, [own, next, ..] if spells(first(own), "operation") && own.extent() >= next.extent().max(2));
    if is_standard || (table.is_headed && top.first().is_some_and(|row| row.extent() > 1)) {
        return Some(0);
    }
    let mut extents: Vec<usize> =
        top.iter().filter(|row| has_data(sheet, row)).map(Row::extent).collect();
    sort_by(&mut extents, Ord::cmp);
    let (usual, widest) = (
        extents.get(extents.len() / 2).copied().unwrap_or(0),
        extents.last().copied().unwrap_or(usize::MAX),
    );
    let is_data = |row: &Row| {
        has_data(sheet, row) && row.extent() >= usual && capacity_label(sheet, row).is_none()
    };
    let first_data = top.iter().position(is_data).unwrap_or(top.len());

    // A title such as "Costs, 2024" looks like data, but not when a header follows it.
    let follows_title = |pair: &[Row]| {
        is_corner(first(&pair[0])) && !has_data(sheet, &pair[0]) && has_data(sheet, &pair[1])
    };
    let is_short_title = top.get(first_data).is_some_and(|row| filled(sheet, row).count() <= 2);
    if first_data < 3
        && is_short_title
        && !top[..first_data].iter().any(|row| row.extent() > 1)
        && top[first_data + 1..].windows(2).next().is_some_and(follows_title)
    {
        return Some(first_data + 1);
    }
    if top.get(first_data).is_some_and(|row| is_numeric_header(sheet, row, top.get(first_data + 1)))
    {
        let is_headed_above = |row: &Row| is_corner(first(row)) && row.extent() >= usual;
        if !top[..first_data].iter().any(is_headed_above) {
            return Some(first_data);
        }
    }
    // Of two rows that could head it, the later may be data in which no number can be read.
    let merit = |&at: &usize| {
        let (row, count) = (&top[at], filled(sheet, &top[at]).count());
        let has_corner =
            filled(sheet, row).any(is_corner) && count > 1 && row.extent() + 1 >= usual;
        let is_joined = top[at..=first_data.min(top.len() - 1)]
            .windows(2)
            .all(|pair| pair[1].line <= pair[0].line + 1 || sheet.delimiter == 0);
        let fits = row.extent() <= widest || at + 1 == first_data;
        (
            has_corner,
            fits,
            !is_units_row(sheet, row),
            (count + 1).min(usual),
            is_joined,
            count.min(usual),
            std::cmp::Reverse(at),
        )
    };
    (0..first_data)
        .filter(|&at| !has_data(sheet, &top[at]) && (top[at].extent() > 1 || usual == 1))
        .max_by_key(merit)
}

/// A header may be made of numbers: years, or the 0, 1, 2 that pandas gives unnamed columns.
fn is_numeric_header(sheet: &Sheet, row: &Row, next: Option<&Row>) -> bool {
    let first = filled(sheet, row).next().unwrap_or("");
    let counts_up = sheet.texts_of(row).skip(1).zip(0..).all(|(cell, at)| plain(cell) == Some(at));
    let is_indexed = row.span(0).is_empty() && next.is_some_and(|next| !next.span(0).is_empty());
    let is_mostly_words =
        2 * filled(sheet, row).skip(1).filter(|cell| is_value(cell)).count() < row.extent() - 1;
    (is_indexed && counts_up)
        || spells_any(first, &["operation", "operations"])
        || (is_corner(first) && is_mostly_words)
}

/// Takes out the header at `at`, with a second row of it, and turns what is above into notes.
pub fn take(sheet: &mut Sheet, at: usize, problems: &mut Problems) -> Row {
    let mut above: Vec<Row> = sheet.rows.drain(..at).collect();
    let mut header = sheet.rows.remove(0);
    let has_gaps = |row: &Row| row.cells.iter().skip(1).any(|span| span.is_empty());
    let repeats = |row: &Row| {
        let cells: Vec<&str> = filled(sheet, row).take(300).collect();
        (1..cells.len()).any(|at| cells[..at].contains(&cells[at]))
    };
    let is_lower_half = |next: &&Row| {
        let (own, upper) = (sheet.texts.get(next.span(0)), sheet.texts.get(header.span(0)));
        let is_in_name = own.is_empty() || own == upper || (upper.is_empty() && is_corner(own));
        let spans = has_gaps(&header)
            || repeats(&header)
            || next.extent() > header.extent()
            || next.extent() == 1;
        !has_data(sheet, next)
            && !is_units_row(sheet, next)
            && !filled(sheet, next).any(is_enforced)
            && is_in_name
            && (spans || upper.is_empty() && !own.is_empty())
    };
    if sheet.rows.first().filter(is_lower_half).is_some() {
        let lower = sheet.rows.remove(0);
        header = joined(sheet, &header, &lower);
    } else if let Some(upper) =
        above.pop_if(|upper| repeats(&header) && has_gaps(upper) && upper.extent() > 1)
    {
        header = joined(sheet, &upper, &header);
    }
    for row in above {
        let has_numbers = filled(sheet, &row).skip(1).any(is_number);
        if has_numbers
            && capacity_label(sheet, &row).is_some()
            && row.extent() + 1 >= header.extent().min(4)
        {
            sheet.rows.push(row);
            continue;
        }
        if has_numbers {
            problems.add(
                Problem::notice("This line is above the header, so it was read as a note.")
                    .on_line(row.line),
            );
        }
        sheet.notes.push((row.line, as_prose(sheet, &row)));
    }
    header
}

/// Two header rows as one. A cell of the upper one reaches over the blanks beside it.
fn joined(sheet: &mut Sheet, upper: &Row, lower: &Row) -> Row {
    let (mut group, mut cells) = (String::new(), Vec::new());
    for column in 0..upper.cells.len().max(lower.cells.len()) {
        let (above, own) =
            (sheet.texts.get(upper.span(column)), sheet.texts.get(lower.span(column)));
        if !above.is_empty() || own.is_empty() {
            above.clone_into(&mut group);
        }
        let name = if group == own || declared(own).0.is_some() || is_corner(own) {
            own.into()
        } else {
            format!("{group} {own}")
        };
        if column == 0 || own.is_empty() {
            group.clear();
        }
        cells.push(sheet.texts.add(name.trim()));
    }
    Row { line: upper.line, cells }
}

/// Turns lines of prose among the rows into notes. One that ends in a number may be a row with the
/// wrong separator, so it stays, and is reported as ragged.
pub fn take_prose(sheet: &mut Sheet, header: Option<&Row>, problems: &mut Problems) {
    let first_line = header
        .or(sheet.rows.iter().find(|row| row.cells.len() > 1))
        .map_or(u32::MAX, |row| row.line);
    let last_line = sheet.rows.last().map_or(0, |row| row.line);
    let could_be_row = |(line, note): &&(u32, String)| {
        let is_among_rows = *line < last_line || note.as_bytes().contains(&sheet.delimiter);
        *line > first_line && is_among_rows && note.contains(|c: char| c.is_ascii_digit())
    };
    for (line, _) in sheet.notes.iter().filter(could_be_row) {
        problems.add(
            Problem::notice("This line is no row of the table, so it was read as a note.")
                .on_line(*line),
        );
    }
    let mut is_leading = header.is_none();
    for row in std::mem::take(&mut sheet.rows) {
        let first = sheet.texts.get(row.span(0));
        is_leading &= row.extent() == 1 && !is_number(first);
        if !is_leading
            && (row.cells.len() > 1
                || first.rsplit([' ', ',', ';', '\t', '|']).next().is_some_and(is_number))
        {
            sheet.rows.push(row);
            continue;
        }
        if !is_leading {
            problems.add(
                Problem::notice(format!(
                    "{} has no other cells, so it was read as a note.",
                    quoted(first)
                ))
                .on_line(row.line),
            );
        }
        sheet.notes.push((row.line, as_prose(sheet, &row)));
    }
    let next = sheet
        .rows
        .first()
        .filter(|row| header.is_some() && !has_data(sheet, row) && !is_units_row(sheet, row));
    let next = next.filter(|row| !filled(sheet, row).any(is_enforced));
    if let Some(row) = next.filter(|row| filled(sheet, row).count() == row.cells.len().max(2)) {
        let notice = Problem::notice("This row has no numbers, but it was taken for an operation.");
        problems.add(notice.on_line(row.line).or("use it as the header", Choice::Header(row.line)));
    }
}

/// R and pandas print no header over the names or the row numbers.
pub fn add_missing_corner(sheet: &mut Sheet, header: &mut Row) {
    let width = header.cells.len();
    let mut rows = sheet
        .rows
        .iter()
        .filter(|row| capacity_label(sheet, row).is_none() && has_data(sheet, row))
        .peekable();
    let is_numbered = rows
        .clone()
        .take(LOOK)
        .all(|row| plain(sheet.texts.get(row.span(0)).trim_end_matches(':')).is_some());
    let lacks_one = (is_numbered && sheet.delimiter == 0)
        || (sheet.delimiter != b',' && !is_corner(sheet.texts.get(header.span(0))));
    if lacks_one
        && rows.peek().is_some_and(|row| row.extent() == row.cells.len())
        && rows.all(|row| row.cells.len() == width + 1)
    {
        header.cells.insert(0, Span::default());
        // A row that was added below, or printed under the header, has no number either.
        let lacks_number = |row: &Row| {
            is_numbered && row.cells.len() == width && !is_number(sheet.texts.get(row.span(0)))
        };
        let short: Vec<usize> =
            (0..sheet.rows.len()).filter(|&at| lacks_number(&sheet.rows[at])).collect();
        short.into_iter().for_each(|at| sheet.rows[at].cells.insert(0, Span::default()));
    }
}
