//! How one table differs from another.

use super::grid::Grid;
use super::line::Line;
use gasdim_model::Change;
use std::collections::{HashMap, VecDeque};

/// A table's title, its notes, and its rows with the header first and any capacities last.
pub struct TableContents<'a> {
    pub title: &'a str,
    pub notes: &'a str,
    pub rows: Vec<Vec<&'a str>>,
}

impl Grid {
    pub fn cells(&self) -> TableContents<'_> {
        let lines = [Line::Header].into_iter().chain((0..self.height()).map(Line::Operation));
        let lines = lines.chain(self.has_capacities().then_some(Line::Capacity));
        let row = |line| (0..self.width()).map(|column| self.cell(line, column)).collect();
        TableContents { title: &self.title, notes: &self.notes, rows: lines.map(row).collect() }
    }
}

/// Rows and columns are matched by name. Capacities come first, and the title and notes last.
pub fn changes(before: &TableContents, after: &TableContents) -> Vec<Change> {
    let (old_header, new_header) = (&before.rows[0], &after.rows[0]);
    let (mut old, mut new) = (&before.rows[1..], &after.rows[1..]);
    // A log's rows share their names, so those around an edit are paired first.
    while old_header == new_header && !old.is_empty() && old.first() == new.first() {
        (old, new) = (&old[1..], &new[1..]);
    }
    while old_header == new_header && !old.is_empty() && old.last() == new.last() {
        (old, new) = (&old[..old.len() - 1], &new[..new.len() - 1]);
    }
    let mut unpaired: HashMap<&str, VecDeque<usize>> = HashMap::new();
    old.iter().enumerate().for_each(|(at, row)| unpaired.entry(row[0]).or_default().push_back(at));
    let pairs: Vec<_> = new
        .iter()
        .map(|row| (row, unpaired.get_mut(row[0]).and_then(VecDeque::pop_front)))
        .collect();
    let columns: Vec<_> =
        new_header.iter().map(|name| old_header.iter().position(|own| own == name)).collect();

    let mut all = Vec::new();
    for &name in old_header.iter().filter(|name| !new_header.contains(name)) {
        all.push(Change::ColumnRemoved(name.into()));
    }
    for (&name, old_column) in new_header.iter().zip(&columns) {
        if old_column.is_none() {
            all.push(Change::ColumnAdded(name.into()));
        }
    }
    for (at, row) in old.iter().enumerate() {
        if unpaired[row[0]].binary_search(&at).is_ok() {
            all.push(Change::RowRemoved(row[0].into()));
        }
    }
    let (capacities, others): (Vec<_>, Vec<_>) =
        pairs.into_iter().partition(|(row, _)| row[0] == "capacity");
    for (row, old_position) in capacities.into_iter().chain(others) {
        let Some(old_position) = old_position else {
            all.push(Change::RowAdded(row[0].into()));
            continue;
        };
        for ((name, cell), old_column) in new_header.iter().zip(row).zip(&columns).skip(1) {
            let Some(old_column) = *old_column else { continue };
            let old_cell = old[old_position][old_column];
            if old_cell != *cell {
                all.push(changed_cell(row[0], name, old_cell, cell));
            }
        }
    }
    if before.title != after.title {
        all.push(Change::Title { old: before.title.into(), new: after.title.into() });
    }
    if before.notes != after.notes {
        all.push(Change::Notes { old: before.notes.into(), new: after.notes.into() });
    }
    all
}

fn changed_cell(row: &str, column: &str, old: &str, new: &str) -> Change {
    if row == "capacity" {
        return Change::Capacity { column: column.into(), old: old.into(), new: new.into() };
    }
    Change::Cell { row: row.into(), column: column.into(), old: old.into(), new: new.into() }
}
