//! The second table of a scenario, which counts each operation in each period.

use super::grid::{GridLine, OldGrid};
use super::keywords::{declared, switched};
use super::number::is_amount;
use super::roles::GuessedRoles;
use super::{decimal_mark, layout, split, write};
use gasdim_model::{DecimalMark, Role};
use std::collections::HashMap;

/// Returns the strict text of an old traffic table, or `None` if format 1 refused it.
pub(crate) fn strict_traffic(
    text: &str,
    operations: &[String],
    chosen_mark: Option<DecimalMark>,
) -> Option<String> {
    let operations = KnownOperations::of(operations);
    let mut grid = layout::arrange(split::split(text).ok()?)?;
    if names_run_across(&grid, &operations) {
        // Every row is about to become a column, so even one that is switched off must be complete.
        let every_row = GuessedRoles { rows: vec![true; grid.height()], ..GuessedRoles::of(&grid) };
        if has_ragged_row(&grid, &every_row) {
            return None;
        }
        grid = grid.transposed();
    }
    let mut roles = GuessedRoles::of(&grid);
    if has_ragged_row(&grid, &roles) {
        return None;
    }
    let periods = roles.numeric_columns();
    let mark = decimal_mark::guess(&grid, &roles.active_lines(), &periods, chosen_mark);
    for (i, is_on) in roles.rows.iter_mut().enumerate() {
        let line = GridLine::Operation(i);
        if *is_on && !periods.iter().all(|&column| is_amount(grid.cell(line, column), mark)) {
            if operations.contains(grid.cell(line, 0)) {
                return None;
            }
            // The counts of a row that matched nothing were never read.
            *is_on = false;
        }
    }
    for column in periods {
        roles.columns[column] = Role::Frequency;
    }
    let names: Vec<String> = (0..grid.width()).map(|column| period_name(&grid, column)).collect();
    Some(write::strict_text(grid, &roles, &names, mark))
}

/// Whether the header names more operations than the first column does.
fn names_run_across(grid: &OldGrid, operations: &KnownOperations) -> bool {
    let down = (0..grid.height()).map(|i| grid.cell(GridLine::Operation(i), 0));
    let across = (1..grid.width()).map(|column| grid.cell(GridLine::Header, column));
    across.filter(|label| operations.contains(label)).count()
        > down.filter(|label| operations.contains(label)).count()
}

/// Whether a row has the wrong length. The capacity row may stop short, and any row may stop short
/// of ignored columns.
fn has_ragged_row(grid: &OldGrid, roles: &GuessedRoles) -> bool {
    let needed = roles.numeric_columns().last().map_or(1, |last| last + 1);
    let mut rows = roles.active_lines().into_iter().filter_map(|line| grid.row(line));
    rows.any(|row| row.extent() > grid.width() || row.cells.len() < needed)
        || grid.capacity.as_ref().is_some_and(|row| row.extent() > grid.width())
}

fn period_name(grid: &OldGrid, column: usize) -> String {
    match declared(grid.cell(GridLine::Header, column)).1 {
        "" => format!("period {column}"),
        name => name.to_owned(),
    }
}

/// The names of the table's operations, each as it is written and without case and spacing.
/// The program has this kind of map already, so it adds no code to the page, as a set would.
struct KnownOperations(HashMap<String, usize>);

impl KnownOperations {
    fn of(operations: &[String]) -> Self {
        let mut index = HashMap::new();
        for (i, name) in operations.iter().enumerate() {
            index.insert(loose(name), i);
            index.insert(name.clone(), i);
        }
        Self(index)
    }

    fn contains(&self, label: &str) -> bool {
        let name = switched(label).1;
        self.0.contains_key(name) || self.0.contains_key(&loose(name))
    }
}

fn loose(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}
