//! Joins a second table of counts, with a column for each period, to the operations by name.

use super::grid::Grid;
use super::keywords::switched;
use super::line::Line;
use super::names::Names;
use super::problem::{Problem, Problems};
use super::roles::Roles;
use super::rows::{check_rows, mix, read_rows};
use gasdim_model::words::{quoted, some_of};
use gasdim_model::{Amount, Mix, Num, Scenario, Table, finite_float, sort_by};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// How many unmatched rows are offered for matching. More would cover more of the counts, but
/// make the list harder to use.
const MAX_OFFERED: usize = 30;
/// How many operations are suggested for one unmatched row, with the same trade-off.
const MAX_SUGGESTED: usize = 33;

/// A row of counts whose name is not that of any operation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unmatched {
    pub name: String,
    /// Its share of all counts, as a percentage.
    pub share: String,
    /// The operations that the user has given its counts to.
    pub matched: Vec<String>,
    /// Operations whose names begin with this one, such as `STORE (new)` for `STORE`.
    pub likely: Vec<String>,
}

/// Finds an operation by its exact name, or else apart from case and spacing.
pub struct Finder(HashMap<String, usize>);

impl Finder {
    pub fn new(operations: &[String]) -> Self {
        let mut index = HashMap::with_capacity(operations.len());
        // A later entry replaces an earlier one. So the first of several alike names wins, and an
        // exact name wins over them all.
        for (i, name) in operations.iter().enumerate().rev() {
            index.insert(normalized(name), i);
        }
        for (i, name) in operations.iter().enumerate() {
            index.insert(name.clone(), i);
        }
        Self(index)
    }

    pub fn find(&self, label: &str) -> Option<usize> {
        let (_, name) = switched(label);
        self.0.get(name).or_else(|| self.0.get(&normalized(name))).copied()
    }
}

/// The name in lower case, with single spaces between its words.
fn normalized(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

struct TrafficRow<'a> {
    name: &'a str,
    /// A count for each period.
    counts: Vec<Num>,
    /// The operations that share its counts equally. With none, the counts are left out.
    operations: Vec<usize>,
    /// Whether its name is that of an operation, so that the user need not match it.
    is_matched_by_name: bool,
}

impl TrafficRow<'_> {
    fn total(&self) -> Num {
        self.counts.iter().fold(Num::ZERO, |sum, count| sum + count)
    }

    fn operation_names(&self, table: &Table) -> Vec<String> {
        self.operations.iter().map(|&i| table.operations[i].clone()).collect()
    }
}

/// Adds a mix to the table for each period. Returns the largest rows that no name matches.
pub(crate) fn join(
    table: &mut Table,
    scenario: &Scenario,
    problems: &mut Problems,
) -> Vec<Unmatched> {
    let Some(grid) = Grid::read(&scenario.traffic, problems) else { return Vec::new() };
    let roles = Roles::of(&grid);
    let period_columns = roles.numeric();
    check_rows(&grid, &roles, problems);

    let finder = Finder::new(&table.operations);
    let mut rows = Vec::new();
    for line in roles.lines() {
        let amounts = read_rows(&grid, &[line], &period_columns, problems);
        rows.push(match_row(grid.cell(line, 0), &amounts, &finder, scenario));
    }
    let unmatched = report_unmatched(table, &rows, problems);
    if period_columns.is_empty() || rows.iter().all(|row| row.operations.is_empty()) {
        let hint = "Put the names in the first column, and a column of counts for each period.";
        problems.add(Problem::error("No counts match an operation's name.").hint(hint));
        return unmatched;
    }
    report_missing_and_repeated(table, &rows, problems);

    let mut names = Names::default();
    for mix in &table.mixes {
        names.numbered(&mix.name);
    }
    for (period, &column) in period_columns.iter().enumerate() {
        let (name, notice) = names.unique(&grid.column_name(column));
        if let Some(notice) = notice {
            problems.add(grid.at(Line::Header, column, notice));
        }
        match mix_of_period(table, name, &rows, period) {
            Ok(mix) => table.mixes.push(mix),
            Err(notice) => problems.add(grid.at(Line::Header, column, *notice)),
        }
    }
    unmatched
}

/// Gives a row to the operation of its name, or else to those that the user has chosen for it.
fn match_row<'a>(
    label: &'a str,
    amounts: &[Amount],
    finder: &Finder,
    scenario: &Scenario,
) -> TrafficRow<'a> {
    let (_, name) = switched(label);
    let by_name = finder.find(label);
    let operations = if let Some(i) = by_name {
        vec![i]
    } else if let Some(chosen) = scenario.matches.iter().find(|chosen| chosen.name == name) {
        chosen.operations.iter().filter_map(|name| finder.find(name)).collect()
    } else {
        Vec::new()
    };
    let counts = amounts.iter().map(Amount::exact).collect();
    TrafficRow { name, counts, operations, is_matched_by_name: by_name.is_some() }
}

fn mix_of_period(
    table: &Table,
    name: String,
    rows: &[TrafficRow],
    period: usize,
) -> Result<Mix, Box<Problem>> {
    let mut counts = Vec::new();
    let mut left_out = Num::ZERO;
    for row in rows {
        let count = &row.counts[period];
        if row.operations.is_empty() {
            left_out += count;
        }
        for &i in &row.operations {
            counts.push((i, count / Num::from(row.operations.len())));
        }
    }
    let mut mix = mix(table, name, counts)?;
    mix.unmatched = &left_out / (mix.counts.size() + &left_out);
    Ok(mix)
}

/// Names the operations that have no row of counts, and those that have several.
fn report_missing_and_repeated(table: &Table, rows: &[TrafficRow], problems: &mut Problems) {
    let mut row_counts = vec![0usize; table.operations.len()];
    for &i in rows.iter().flat_map(|row| &row.operations) {
        row_counts[i] += 1;
    }
    let mut missing = Vec::new();
    let mut repeated = Vec::new();
    for (name, row_count) in table.operations.iter().zip(row_counts) {
        match row_count {
            0 => missing.push(name),
            1 => {}
            _ => repeated.push(name),
        }
    }
    for (outcome, names) in [
        ("Counted as zero, for having no row here", missing),
        ("Added up, for having several rows", repeated),
    ] {
        if !names.is_empty() {
            problems.add(Problem::notice(format!("{outcome}: {}.", some_of(&names))));
        }
    }
}

/// A row whose name is that of no operation, with the sum of its counts.
struct UnknownRow<'a> {
    row: &'a TrafficRow<'a>,
    total: Num,
}

/// Says what became of the rows that no name matches, and returns those to offer for matching.
fn report_unmatched(table: &Table, rows: &[TrafficRow], problems: &mut Problems) -> Vec<Unmatched> {
    let mut unknown: Vec<UnknownRow> = rows
        .iter()
        .filter(|row| !row.is_matched_by_name)
        .map(|row| UnknownRow { row, total: row.total() })
        .collect();
    if unknown.is_empty() {
        return Vec::new();
    }
    sort_by(&mut unknown, |a, b| b.total.cmp(&a.total));
    let grand_total = rows.iter().fold(Num::ZERO, |sum, row| sum + row.total());

    let mut left_out_names = Vec::new();
    let mut left_out_total = Num::ZERO;
    for UnknownRow { row, total } in &unknown {
        if row.operations.is_empty() {
            left_out_names.push(row.name);
            left_out_total += total;
        }
    }
    // If every row is left out, the caller reports an error instead.
    if !left_out_names.is_empty() && left_out_names.len() < rows.len() {
        let names = some_of(&left_out_names);
        let share = rounded_percent(&left_out_total, &grand_total);
        problems.add(Problem::notice(format!(
            "Left out, for matching no operation: {names}. That is {share} of the counts."
        )));
    }
    for UnknownRow { row, .. } in &unknown {
        if row.operations.len() > 1 {
            let names = some_of(&row.operation_names(table));
            let message = format!("{} is spread evenly over {names}.", quoted(row.name));
            problems.add(Problem::notice(message));
        }
    }
    offers(table, &unknown, &grand_total)
}

/// Lists the first rows, and every row that the user has matched, so that a match can be undone.
fn offers(table: &Table, unknown: &[UnknownRow], grand_total: &Num) -> Vec<Unmatched> {
    let normalized_names: Vec<String> =
        table.operations.iter().map(|name| normalized(name)).collect();
    let mut offers = Vec::new();
    for (rank, UnknownRow { row, total }) in unknown.iter().enumerate() {
        if rank >= MAX_OFFERED && row.operations.is_empty() {
            continue;
        }
        let stem = normalized(row.name);
        let likely = (0..normalized_names.len())
            .filter(|&i| starts_with_word(&normalized_names[i], &stem))
            .take(MAX_SUGGESTED)
            .map(|i| table.operations[i].clone())
            .collect();
        offers.push(Unmatched {
            name: row.name.into(),
            share: rounded_percent(total, grand_total),
            matched: row.operation_names(table),
            likely,
        });
    }
    offers
}

/// Whether `name` begins with `stem`, and no letter follows it.
fn starts_with_word(name: &str, stem: &str) -> bool {
    name.strip_prefix(stem).is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
}

/// A share to the nearest percent, which reads as 0% or 100% only when it is exactly that.
fn rounded_percent(part: &Num, total: &Num) -> String {
    let share = if total.is_zero() { 0.0 } else { finite_float(&(part / total)) };
    match (100.0 * share).round() {
        0.0 if !part.is_zero() => "under 1%".into(),
        100.0 if part != total => "over 99%".into(),
        percent => format!("{}%", percent as u32),
    }
}
