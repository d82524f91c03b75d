//! Joins a second table of counts, a column for each period, to the operations by name.

use super::grid::Grid;
use super::keywords::switched;
use super::line::Line;
use super::names::Names;
use super::problem::{Problem, Problems};
use super::roles::Roles;
use super::rows::{check_rows, mix, read_rows};
use gasdim_model::words::{quoted, some_of};
use gasdim_model::{Mix, Num, Scenario, Table, finite_float, sort_by};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// How many unmatched rows are offered for matching, and how many operations are suggested for one.
const MAX_OFFERED: usize = 30;

/// A row of counts whose name is no operation's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unmatched {
    pub name: String,
    /// Of all counts, as a percentage.
    pub share: String,
    /// The operations that the user has given its counts to.
    pub matched: Vec<String>,
    /// Operations whose names begin with this one, such as `STORE (new)` for `STORE`.
    pub likely: Vec<String>,
}

fn loose(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

/// Finds an operation by its exact name, or else apart from case and spacing.
pub struct Finder(HashMap<String, usize>);

impl Finder {
    pub fn new(operations: &[String]) -> Self {
        let mut index: HashMap<String, usize> =
            operations.iter().enumerate().rev().map(|(i, name)| (loose(name), i)).collect();
        index.extend(operations.iter().cloned().zip(0..));
        Self(index)
    }

    pub fn find(&self, label: &str) -> Option<usize> {
        let name = switched(label).1;
        self.0.get(name).or_else(|| self.0.get(&loose(name))).copied()
    }
}

/// A share to the nearest percent, which reads as 0% or 100% only when it is.
fn percent(part: &Num, whole: &Num) -> String {
    match if whole.is_zero() { 0.0 } else { (100.0 * finite_float(&(part / whole))).round() } {
        0.0 if !part.is_zero() => "under 1%".into(),
        100.0 if part != whole => "over 99%".into(),
        percent => format!("{}%", percent as u32),
    }
}

fn sum(numbers: impl Iterator<Item = Num>) -> Num {
    numbers.fold(Num::ZERO, |sum, number| sum + number)
}

struct Row<'a> {
    name: &'a str,
    counts: Vec<Num>,
    /// They share its counts equally.
    operations: Vec<usize>,
    is_by_name: bool,
}

/// Adds a mix for each period. Returns the largest rows that no name matches.
pub fn join(table: &mut Table, scenario: &Scenario, problems: &mut Problems) -> Vec<Unmatched> {
    let Some(grid) = Grid::read(&scenario.traffic, problems) else { return Vec::new() };
    let (roles, finder) = (Roles::of(&grid), Finder::new(&table.operations));
    let periods = roles.numeric();
    check_rows(&grid, &roles, problems);
    let row = |line: Line| {
        let (label, name) = (grid.cell(line, 0), switched(grid.cell(line, 0)).1);
        let (by_name, chosen) =
            (finder.find(label), scenario.matches.iter().find(|own| own.name == name));
        let chosen =
            chosen.iter().flat_map(|own| &own.operations).filter_map(|name| finder.find(name));
        Row {
            name,
            counts: read_rows(&grid, &[line], &periods, problems)
                .iter()
                .map(|count| count.exact())
                .collect(),
            operations: by_name.map_or_else(|| chosen.collect(), |i| vec![i]),
            is_by_name: by_name.is_some(),
        }
    };
    let rows: Vec<Row> = roles.lines().into_iter().map(row).collect();
    let unmatched = unmatched(table, &rows, problems);
    if periods.is_empty() || rows.iter().all(|row| row.operations.is_empty()) {
        let problem = Problem::error("No counts match an operation's name.");
        problems
            .add(problem.hint(
                "Put the names in the first column, and a column of counts for each period.",
            ));
        return unmatched;
    }
    let mut seen = vec![0; table.operations.len()];
    rows.iter().flat_map(|row| &row.operations).for_each(|&i| seen[i] += 1);
    for (what, range) in [
        ("Counted as zero, for having no row here", 0..1),
        ("Added up, for having several rows", 2..usize::MAX),
    ] {
        let names: Vec<&String> = table
            .operations
            .iter()
            .zip(&seen)
            .filter(|(_, rows)| range.contains(rows))
            .map(|(name, _)| name)
            .collect();
        if !names.is_empty() {
            problems.add(Problem::notice(format!("{what}: {}.", some_of(&names))));
        }
    }

    let mut names = Names::default();
    table.mixes.iter().for_each(|mix| drop(names.unique(&mix.name)));
    for (at, &column) in periods.iter().enumerate() {
        let (name, renamed) = names.unique(&grid.column_name(column));
        let parts = rows.iter().flat_map(|row| {
            row.operations.iter().map(|&i| (i, &row.counts[at] / Num::from(row.operations.len())))
        });
        let lost = sum(rows
            .iter()
            .filter(|row| row.operations.is_empty())
            .map(|row| row.counts[at].clone()));
        let with_loss = |mix: Mix| Mix { unmatched: &lost / (mix.counts.size() + &lost), ..mix };
        let made = mix(table, name, parts.collect()).map(with_loss);
        let left_out = made.map(|mix| table.mixes.push(mix)).err().map(|notice| *notice);
        renamed
            .into_iter()
            .chain(left_out)
            .for_each(|notice| problems.add(grid.at(Line::Header, column, notice)));
    }
    unmatched
}

fn unmatched(table: &Table, rows: &[Row], problems: &mut Problems) -> Vec<Unmatched> {
    let total = |row: &Row| sum(row.counts.iter().cloned());
    let all = sum(rows.iter().map(total));
    let mut strangers: Vec<(Num, &Row)> =
        rows.iter().filter(|row| !row.is_by_name).map(|row| (total(row), row)).collect();
    sort_by(&mut strangers, |a, b| b.0.cmp(&a.0));
    let (lost, matched): (Vec<_>, Vec<_>) =
        strangers.iter().partition(|(_, row)| row.operations.is_empty());
    if !lost.is_empty() && lost.len() < rows.len() {
        let names: Vec<&str> = lost.iter().map(|(_, row)| row.name).collect();
        let share = percent(&sum(lost.iter().map(|(total, _)| total.clone())), &all);
        let message = format!(
            "Left out, for matching no operation: {}. That is {share} of the counts.",
            some_of(&names)
        );
        problems.add(Problem::notice(message));
    }
    let names =
        |row: &Row| row.operations.iter().map(|&i| table.operations[i].clone()).collect::<Vec<_>>();
    for (_, row) in matched.iter().filter(|(_, row)| row.operations.len() > 1) {
        problems.add(Problem::notice(format!(
            "{} is spread evenly over {}.",
            quoted(row.name),
            some_of(&names(row))
        )));
    }
    let loose_names: Vec<String> =
        table.operations.iter().filter(|_| !strangers.is_empty()).map(|name| loose(name)).collect();
    let offer = |(total, row): &(Num, &Row)| {
        let stem = loose(row.name);
        let goes_on = |own: &String| {
            own.strip_prefix(&stem).is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
        };
        let likely = table.operations.iter().zip(&loose_names).filter(|(_, own)| goes_on(own));
        Unmatched {
            name: row.name.into(),
            share: percent(total, &all),
            matched: names(row),
            likely: likely.map(|(name, _)| name.clone()).take(MAX_OFFERED + 3).collect(),
        }
    };
    let offered =
        |(at, (_, row)): &(usize, &(Num, &Row))| *at < MAX_OFFERED || !row.operations.is_empty();
    strangers.iter().enumerate().filter(offered).map(|(_, stranger)| offer(stranger)).collect()
}
