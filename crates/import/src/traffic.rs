//! Exports of counts, to the strict traffic table: a row for each name, a column for each period.

use super::apply::apply;
use super::choices::Choices;
use super::detect::{self, Frame, Mapping, is_count, is_measure, is_period};
use super::value::is_value;
use gasdim_model::words::quoted;
use gasdim_model::{Choice, Num, RawTable, Role, limits};
use gasdim_table::keywords::{header_for, label_for, switched};
use gasdim_table::{
    Finder, Grid, Line, Problem, Problems, Roles, check_rows, csv_row, exact_text, read_cell,
};
use std::collections::{HashMap, HashSet};

/// Imports a draft of traffic, whose names should match the `operations`.
pub(crate) fn strict(
    draft: &RawTable,
    operations: &Finder,
    problems: &mut Problems,
) -> Option<String> {
    let mut frame =
        detect::frame(&draft.text, Choices(&draft.choices), Some(operations), problems).0?;
    let period = period_column(&frame, Choices(&draft.choices));
    let choices = with_roles(&frame, period, &draft.choices, problems);

    // The roles have had their notices, but the rows and the numbers have not.
    let mut mapping_problems = Problems::of(problems.source);
    let mapping = detect::mapping(&frame, Choices(&choices), &mut mapping_problems);
    mapping_problems.retain(|problem| !matches!(problem.cell, Some((Line::Header, _))));
    problems.append(mapping_problems);
    apply(&mut frame.grid, &mapping, problems);

    let grid = &frame.grid;
    let roles = Roles::of(grid);
    check_rows(grid, &roles, problems);
    if let Some(period) = period {
        return spread_out(grid, &mapping, period, problems);
    }
    // The cells are read only to report those that are no numbers.
    let numeric = roles.numeric();
    for line in roles.lines() {
        for &column in &numeric {
            read_cell(grid, line, column, problems);
        }
    }
    Some(grid.write())
}

/// In long form, as in `day,method,count`, a name comes once for each period.
fn period_column(frame: &Frame, choices: Choices) -> Option<usize> {
    let grid = &frame.grid;
    let mut names = HashSet::new();
    let are_names_unique =
        (0..grid.height()).all(|i| names.insert(grid.cell(Line::Operation(i), 0)));
    if are_names_unique || grid.width() <= 2 {
        return None;
    }
    (1..grid.width()).find(|&column| {
        let key = &frame.keys[column];
        let is_named_period = is_period(key) && !is_measure(key);
        choices.role(key).is_none()
            && (is_named_period || looks_like_date(grid.cell(Line::Operation(0), column)))
    })
}

fn looks_like_date(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_ascii_digit()) && !is_value(cell)
}

/// The user's choices, and a role for each other column: counts, or left out.
fn with_roles(
    frame: &Frame,
    period: Option<usize>,
    chosen: &[Choice],
    problems: &mut Problems,
) -> Vec<Choice> {
    let keys = &frame.keys;
    let mut guess_problems = Problems::of(problems.source);
    let guess = detect::mapping(frame, Choices(chosen), &mut guess_problems);
    let numeric: Vec<usize> = (1..keys.len())
        .filter(|&column| guess.columns[column].role.holds_numbers() && Some(column) != period)
        .collect();
    let counts = count_columns(keys, &numeric, period.is_some(), Choices(chosen));

    // Of the guess, only its reasons for leaving a column out still hold.
    guess_problems.retain(|problem| match problem.cell {
        Some((Line::Header, column)) => !numeric.contains(&column) && Some(column) != period,
        _ => false,
    });
    problems.append(guess_problems);
    for &column in numeric.iter().filter(|column| !counts.contains(column)) {
        let notice = Problem::notice("This column does not look like counts, so it was left out.")
            .or("use it as counts", Choice::Role(keys[column].clone(), Role::Frequency));
        problems.add(frame.grid.at(Line::Header, column, notice));
    }

    let mut choices = chosen.to_vec();
    for (column, key) in keys.iter().enumerate().skip(1) {
        let role = if counts.contains(&column) { Role::Frequency } else { Role::Ignored };
        choices.push(Choice::Role(key.clone(), role));
    }
    choices
}

/// Which of the `numeric` columns hold counts. A table in long form has only one.
fn count_columns(
    keys: &[String],
    numeric: &[usize],
    is_long_form: bool,
    choices: Choices,
) -> Vec<usize> {
    let is_chosen = |column: usize| choices.role(&keys[column]).is_some();
    let mut counts = numeric.to_vec();
    counts.retain(|&column| is_chosen(column) || !is_measure(&keys[column]));
    if counts.is_empty() {
        counts = numeric.to_vec();
    }
    if !is_long_form {
        return counts;
    }
    // The user's choice comes first, and then a column that is named like a count.
    let likeliest =
        counts.into_iter().min_by_key(|&column| (!is_chosen(column), !is_count(&keys[column])));
    Vec::from_iter(likeliest)
}

/// Gives each period of a long table its column. Rows of one name and period add up.
fn spread_out(
    grid: &Grid,
    mapping: &Mapping,
    period_column: usize,
    problems: &mut Problems,
) -> Option<String> {
    let count_column = mapping.columns.iter().position(|column| column.role == Role::Frequency)?;
    let mut names = Order::default();
    let mut periods = Order::default();
    let mut totals = HashMap::<(usize, usize), Num>::new();
    for line in mapping.lines() {
        let name = names.position(switched(grid.cell(line, 0)).1);
        let period = periods.position(grid.cell(line, period_column));
        let count =
            read_cell(grid, line, count_column, problems).map_or(Num::ZERO, |count| count.exact());
        *totals.entry((name, period)).or_default() += count;
    }
    if names.all.len() * periods.all.len() > limits::CELLS {
        problems.add(Problem::too_many(limits::CELLS, "cells"));
        return None;
    }

    let period_key = &mapping.columns[period_column].key;
    let message = format!(
        "Each value of {} was read as a period, with its counts in {}.",
        quoted(period_key),
        quoted(&mapping.columns[count_column].key)
    );
    let without_periods = Choice::Role(period_key.clone(), Role::Ignored);
    problems.add(Problem::notice(message).or("add all periods up", without_periods));

    let mut header = vec!["operation".to_owned()];
    for &period in &periods.all {
        let name = if period.is_empty() { "no period" } else { period };
        header.push(header_for(Role::Frequency, name));
    }
    let mut text = csv_row(header);
    for (i, name) in names.all.iter().enumerate() {
        let mut row = vec![label_for(name)];
        for period in 0..periods.all.len() {
            row.push(totals.get(&(i, period)).map_or("0".into(), exact_text));
        }
        text += &csv_row(row);
    }
    Some(text)
}

/// Texts in the order in which they first came.
#[derive(Default)]
struct Order<'a> {
    all: Vec<&'a str>,
    positions: HashMap<&'a str, usize>,
}

impl<'a> Order<'a> {
    fn position(&mut self, text: &'a str) -> usize {
        *self.positions.entry(text).or_insert_with(|| {
            self.all.push(text);
            self.all.len() - 1
        })
    }
}
