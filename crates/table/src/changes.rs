//! How one table differs from another.

use super::grid::Grid;
use super::line::Line;
use std::collections::{HashMap, VecDeque};

/// The row, the column, the old text and the new text. A whole row or column has no name for the other.
pub type Change = [String; 4];

/// A table's title, its notes, and its rows with the header first and any capacities last.
pub struct Cells<'a> {
    pub title: &'a str,
    pub notes: &'a str,
    pub rows: Vec<Vec<&'a str>>,
}

impl Grid {
    pub fn cells(&self) -> Cells<'_> {
        let lines = [Line::Header].into_iter().chain((0..self.height()).map(Line::Operation));
        let lines = lines.chain(self.has_capacities().then_some(Line::Capacity));
        let row = |line| (0..self.width()).map(|column| self.cell(line, column)).collect();
        Cells { title: &self.title, notes: &self.notes, rows: lines.map(row).collect() }
    }
}

/// Rows and columns are matched by name. Capacities come first, and the title and notes last.
pub fn changes(before: &Cells, after: &Cells) -> Vec<Change> {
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
    let mut note = |change: [&str; 4]| all.push(change.map(str::to_owned));
    for name in old_header.iter().filter(|name| !new_header.contains(name)) {
        note(["", name, "present", "removed"]);
    }
    for (name, _) in new_header.iter().zip(&columns).filter(|(_, at)| at.is_none()) {
        note(["", name, "absent", "added"]);
    }
    for (_, row) in
        old.iter().enumerate().filter(|(at, row)| unpaired[row[0]].binary_search(at).is_ok())
    {
        note([row[0], "", "present", "removed"]);
    }
    let (capacities, others): (Vec<_>, Vec<_>) =
        pairs.into_iter().partition(|(row, _)| row[0] == "capacity");
    for (row, at) in capacities.into_iter().chain(others) {
        let Some(at) = at else {
            note([row[0], "", "absent", "added"]);
            continue;
        };
        for ((name, cell), column) in new_header.iter().zip(row).zip(&columns).skip(1) {
            if let Some(was) = column.map(|column| old[at][column]).filter(|was| was != cell) {
                note([row[0], name, was, cell]);
            }
        }
    }
    for (name, old, new) in
        [("title", before.title, after.title), ("notes", before.notes, after.notes)]
    {
        if old != new {
            note([name, "", old, new]);
        }
    }
    all
}
