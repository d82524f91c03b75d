//! What each column and row of a grid is for, from its label and its contents.

use gasdim_model::{Role, sort_by};
use gasdim_table::keywords::{declared, is_identifier, is_total, is_unlimited, spells, switched};
use gasdim_table::number::{is_hex, is_nil, is_number, plain};
use gasdim_table::{Grid, Line, Roles};

/// How many rows show whether a column holds text.
const LOOK: usize = 200;

pub fn guess(grid: &Grid) -> Roles {
    let mut roles = Roles {
        columns: vec![Role::Names],
        rows: (0..grid.height()).map(|i| row_is_on(grid, i)).collect(),
    };
    let lines = roles.lines();
    roles.columns.extend((1..grid.width()).map(|column| column_role(grid, column, &lines)));
    roles
}

fn row_is_on(grid: &Grid, i: usize) -> bool {
    let line = Line::Operation(i);
    let (switch, name) = switched(grid.cell(line, 0));
    let is_total = is_total(name) && (i + 1 == grid.height() || !spells(name, "sum"));
    let is_text = || {
        let mut cells = (1..grid.width())
            .map(|column| grid.cell(line, column))
            .filter(|cell| !is_nil(cell))
            .peekable();
        cells.peek().is_some() && cells.all(|cell| cell.starts_with(char::is_alphabetic))
    };
    switch.unwrap_or_else(|| !(is_total || (grid.column_lines.is_some() && is_text())))
}

fn starts_like_total(name: &str) -> bool {
    name.starts_with(['t', 'T'])
        && name.split([' ', '_']).next().is_some_and(|first| spells(first, "total"))
}

fn column_role(grid: &Grid, column: usize, lines: &[Line]) -> Role {
    let sample = &lines[..lines.len().min(LOOK)];
    let (role, name) = declared(grid.cell(Line::Header, column));
    let capacity = grid.cell(Line::Capacity, column);
    let resource = if is_unlimited(capacity) { Role::NonCongesting } else { Role::Resource };
    if let Some(role) = role {
        return if role == Role::Resource { resource } else { role };
    }
    let has_capacity =
        resource == Role::NonCongesting || capacity.starts_with('#') || is_number(capacity);
    let cells = sample.iter().map(|&line| grid.cell(line, column)).filter(|cell| !is_nil(cell));
    let is_text = |cell: &&str| {
        !is_number(cell)
            && (grid.has_capacities() || !cell.starts_with(|c: char| c.is_ascii_digit()))
    };
    let is_index = || {
        let all = (0..grid.height()).map(Line::Operation).chain([Line::Capacity]);
        let mut numbers: Vec<Option<u64>> =
            all.map(|line| plain(grid.cell(line, column))).collect();
        sort_by(&mut numbers, Ord::cmp);
        numbers.windows(2).all(|pair| pair[0].is_none() || pair[0].map(|n| n + 1) == pair[1])
    };
    let count = cells.clone().count();
    let looks_like_id = is_identifier(name) || (cells.clone().all(is_hex) && count > 0);
    let is_id = (looks_like_id && !has_capacity)
        || ((looks_like_id || name.is_empty()) && count > 0 && is_index());
    let is_sum = is_total(name) || (starts_like_total(name) && !has_capacity);
    let is_empty = || {
        capacity.is_empty()
            && !sample.is_empty()
            && lines.iter().all(|&line| grid.cell(line, column).is_empty())
    };
    let holds_no_numbers =
        !has_capacity && (2 * cells.clone().filter(is_text).count() > count || is_empty());
    if is_id || is_sum || holds_no_numbers { Role::Ignored } else { resource }
}
