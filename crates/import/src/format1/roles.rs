//! What each column and row of a grid is for, from its label and its contents.

use super::grid::{GridLine, OldGrid};
use super::keywords::{declared, is_identifier, is_total, is_unlimited, spells, switched};
use super::number::{is_hex, is_nil, is_number, plain};
use gasdim_model::{Role, sort_by};

/// How many rows show whether a column holds text.
const SAMPLE_ROWS: usize = 200;

pub(crate) struct GuessedRoles {
    pub columns: Vec<Role>,
    /// For each operation row, whether it takes part.
    pub rows: Vec<bool>,
}

impl GuessedRoles {
    pub(crate) fn of(grid: &OldGrid) -> Self {
        let rows = (0..grid.height()).map(|i| row_is_on(grid, i)).collect();
        let mut roles = Self { columns: vec![Role::Names], rows };
        let lines = roles.active_lines();
        roles.columns.extend((1..grid.width()).map(|column| column_role(grid, column, &lines)));
        roles
    }

    pub(crate) fn numeric_columns(&self) -> Vec<usize> {
        (1..self.columns.len()).filter(|&column| self.columns[column] != Role::Ignored).collect()
    }

    /// Returns the operation rows that take part.
    pub(crate) fn active_lines(&self) -> Vec<GridLine> {
        (0..self.rows.len()).filter(|&i| self.rows[i]).map(GridLine::Operation).collect()
    }
}

fn row_is_on(grid: &OldGrid, i: usize) -> bool {
    let line = GridLine::Operation(i);
    let (switch, name) = switched(grid.cell(line, 0));
    if let Some(is_on) = switch {
        return is_on;
    }
    // `sum` may name an operation, so it means a total only in the last row.
    if is_total(name) && (i + 1 == grid.height() || !spells(name, "sum")) {
        return false;
    }
    // A column of remarks becomes a row of words when the table is turned.
    !(grid.is_transposed && holds_only_words(grid, line))
}

fn holds_only_words(grid: &OldGrid, line: GridLine) -> bool {
    let cells = (1..grid.width()).map(|column| grid.cell(line, column));
    let mut filled = cells.filter(|cell| !is_nil(cell)).peekable();
    filled.peek().is_some() && filled.all(|cell| cell.starts_with(char::is_alphabetic))
}

fn column_role(grid: &OldGrid, column: usize, lines: &[GridLine]) -> Role {
    let (declared_role, name) = declared(grid.cell(GridLine::Header, column));
    match declared_role {
        None if is_ignored(grid, column, name, lines) => Role::Ignored,
        Some(role) if role != Role::Resource => role,
        _ if is_unlimited(grid.cell(GridLine::Capacity, column)) => Role::NonCongesting,
        _ => Role::Resource,
    }
}

/// Whether a column with no declared role holds identifiers, totals, text or nothing.
fn is_ignored(grid: &OldGrid, column: usize, name: &str, lines: &[GridLine]) -> bool {
    let cells = lines.iter().map(|&line| grid.cell(line, column));
    let sample: Vec<&str> = cells.clone().take(SAMPLE_ROWS).filter(|cell| !is_nil(cell)).collect();
    let is_all_hex = !sample.is_empty() && sample.iter().all(|cell| is_hex(cell));
    let looks_like_id = is_identifier(name) || is_all_hex;
    if is_total(name) {
        return true;
    }
    if (looks_like_id || name.is_empty()) && !sample.is_empty() && is_index(grid, column) {
        return true;
    }
    // A capacity marks a resource, even when a spreadsheet's error such as `#REF!` stands for it.
    let capacity = grid.cell(GridLine::Capacity, column);
    if is_unlimited(capacity) || capacity.starts_with('#') || is_number(capacity) {
        return false;
    }
    let is_mostly_text =
        2 * sample.iter().filter(|cell| is_text(grid, cell)).count() > sample.len();
    let is_blank = capacity.is_empty() && !lines.is_empty() && cells.clone().all(str::is_empty);
    looks_like_id || starts_like_total(name) || is_mostly_text || is_blank
}

/// Without a capacity row to mark the resources, a cell such as `5 ms` counts as a faulty number.
fn is_text(grid: &OldGrid, cell: &str) -> bool {
    !is_number(cell) && (grid.capacity.is_some() || !cell.starts_with(|c: char| c.is_ascii_digit()))
}

/// Whether the column's integers are consecutive, in some order.
fn is_index(grid: &OldGrid, column: usize) -> bool {
    let lines = (0..grid.height()).map(GridLine::Operation).chain([GridLine::Capacity]);
    let mut numbers: Vec<u64> = lines.filter_map(|line| plain(grid.cell(line, column))).collect();
    sort_by(&mut numbers, Ord::cmp);
    numbers.windows(2).all(|pair| pair[0] + 1 == pair[1])
}

fn starts_like_total(name: &str) -> bool {
    name.starts_with(['t', 'T'])
        && name.split([' ', '_']).next().is_some_and(|first| spells(first, "total"))
}
