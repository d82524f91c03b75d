//! Tells a sheet's header from its data, and both from the prose around them.

use super::labels::{CORNERS, LOOK, capacity_label, is_corner};
use gasdim_model::sort_by;
use gasdim_table::cells::{Row, Sheet, Span};
use gasdim_table::keywords::{is_unlimited, spells, spells_any};
use gasdim_table::number::{is_nil, is_number, plain};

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
    let has_value = |row: &Row| {
        filled(sheet, row).any(|cell| is_value(cell) || is_nil(cell) || cell.ends_with('!'))
    };
    // A title such as "Costs, 2024" looks like data, but not when a header follows it.
    let is_header = |pair: &[Row]| {
        let row = &pair[0];
        is_corner(sheet.texts.get(row.span(0)))
            && !has_value(row)
            && has_value(&pair[1])
            && row.extent() >= pair[1].extent().max(2)
    };
    if let Some(at) = top.windows(2).take(4).position(is_header) {
        return Some(at);
    }
    let mut extents: Vec<usize> =
        top.iter().filter(|row| has_value(row)).map(Row::extent).collect();
    sort_by(&mut extents, Ord::cmp);
    let usual = extents.get(extents.len() / 2).copied().unwrap_or(0);
    let is_data =
        |row: &Row| has_value(row) && row.extent() >= usual && capacity_label(sheet, row).is_none();
    let first_data = top.iter().position(is_data).unwrap_or(top.len());

    // A header may be made of numbers: years, or the 0, 1, 2 that pandas gives unnamed columns.
    if let Some(row) = top.get(first_data) {
        let counts_up =
            sheet.texts_of(row).skip(1).zip(0..).all(|(cell, at)| plain(cell) == Some(at));
        let indexed = row.span(0).is_empty()
            && top.get(first_data + 1).is_some_and(|next| !next.span(0).is_empty());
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
        (
            has_corner && count > 1 && row.extent() + 1 >= usual,
            fits,
            !is_units_row(sheet, row),
            count,
        )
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
pub fn take_header(sheet: &mut Sheet) -> Option<Row> {
    let at = find_header(sheet)?;
    let mut above: Vec<Row> = sheet.rows.drain(..=at).collect();
    let header = above.pop()?;
    if let Some(row) = sheet.rows.first()
        && !filled(sheet, row).any(|cell| is_value(cell) || is_nil(cell))
        && (is_units_row(sheet, row) || row.span(0).is_empty() && !header.span(0).is_empty())
    {
        above.push(sheet.rows.remove(0));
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
        sheet.notes.push((row.line, as_prose(sheet, &row)));
    }
    Some(header)
}

/// Turns lines of prose among the rows into notes. One that ends in a number may be a row with the
/// wrong separator, so it stays.
pub fn take_prose(sheet: &mut Sheet, has_header: bool) {
    let mut leading = !has_header;
    for row in std::mem::take(&mut sheet.rows) {
        let first = sheet.texts.get(row.span(0));
        leading &= row.extent() == 1 && !is_number(first);
        let last_word = || first.rsplit([' ', ',', ';', '\t', '|']).next().unwrap_or(first);
        if !leading && (row.cells.len() > 1 || is_number(last_word())) {
            sheet.rows.push(row);
            continue;
        }
        sheet.notes.push((row.line, as_prose(sheet, &row)));
    }
}

/// R and pandas print no header over the names.
pub fn add_missing_corner(sheet: &Sheet, header: &mut Row) {
    let one_longer = |row: &Row| row.cells.len() == header.cells.len() + 1;
    let mut operations =
        sheet.rows.iter().filter(|row| capacity_label(sheet, row).is_none()).peekable();
    if sheet.delimiter != b','
        && !is_corner(sheet.texts.get(header.span(0)))
        && operations.peek().is_some_and(|row| row.extent() == row.cells.len())
        && operations.all(one_longer)
    {
        header.cells.insert(0, Span::default());
    }
}
