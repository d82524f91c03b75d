//! Exports of counts, to the strict traffic table: a row for each name, a column for each period.

use super::apply::apply;
use super::choices::Choices;
use super::detect::{self, Frame, Mapping, is_count, is_measure, is_period};
use gasdim_model::words::quoted;
use gasdim_model::{Choice, Num, RawTable, Role, limits};
use gasdim_table::keywords::{header_for, switched};
use gasdim_table::{
    Finder, Grid, Line, Problem, Problems, Roles, check_rows, csv_row, exact_text, read_cell,
};
use std::collections::{HashMap, HashSet};

pub fn strict(draft: &RawTable, operations: &Finder, problems: &mut Problems) -> Option<String> {
    let (mut frame, _) =
        detect::frame(&draft.text, Choices(&draft.choices), Some(operations), problems)?;
    let period = period_column(&frame, Choices(&draft.choices));
    let choices = with_roles(&frame, period, &draft.choices, problems);

    // The roles have had their notices, but the rows and the numbers have not.
    let mut own = Problems::of(problems.source);
    let mapping = detect::mapping(&frame, Choices(&choices), &mut own);
    own.retain(|problem| !matches!(problem.cell, Some((Line::Header, _))));
    problems.append(own);
    apply(&mut frame.grid, &mapping, problems);

    let (grid, roles) = (&frame.grid, Roles::of(&frame.grid));
    check_rows(grid, &roles, problems);
    match period {
        Some(period) => spread_out(grid, &mapping, period, problems),
        None => {
            for (line, column) in roles
                .lines()
                .into_iter()
                .flat_map(|line| roles.numeric().into_iter().map(move |column| (line, column)))
            {
                read_cell(grid, line, column, problems);
            }
            Some(grid.write())
        }
    }
}

/// In long form, as in `day,method,count`, a name comes once for each period.
fn period_column(frame: &Frame, choices: Choices) -> Option<usize> {
    let grid = &frame.grid;
    let mut names = HashSet::new();
    let repeats = !(0..grid.height()).all(|i| names.insert(grid.cell(Line::Operation(i), 0)));
    let is_date = |column| {
        grid.cell(Line::Operation(0), column).starts_with(|c: char| c.is_ascii_digit())
            && !super::value::is_value(grid.cell(Line::Operation(0), column))
    };
    let open = (1..grid.width()).filter(|&column| choices.role(&frame.keys[column]).is_none());
    open.into_iter()
        .find(|&column| {
            is_period(&frame.keys[column]) && !is_measure(&frame.keys[column]) || is_date(column)
        })
        .filter(|_| repeats && grid.width() > 2)
}

/// The user's choices, and a role for each other column: counts, or left out.
fn with_roles(
    frame: &Frame,
    period: Option<usize>,
    chosen: &[Choice],
    problems: &mut Problems,
) -> Vec<Choice> {
    let (grid, keys) = (&frame.grid, &frame.keys);
    let mut guessed = Problems::of(problems.source);
    let guess = detect::mapping(frame, Choices(chosen), &mut guessed);
    let is_open = |column: usize| Choices(chosen).role(&keys[column]).is_none();
    let numeric: Vec<usize> = (1..keys.len())
        .filter(|&column| guess.columns[column].role.holds_numbers() && Some(column) != period)
        .collect();
    let mut counts: Vec<usize> = numeric
        .iter()
        .copied()
        .filter(|&column| !is_open(column) || !is_measure(&keys[column]))
        .collect();
    if counts.is_empty() {
        counts.clone_from(&numeric);
    }
    if period.is_some() {
        counts = Vec::from_iter(
            counts
                .iter()
                .copied()
                .min_by_key(|&column| (is_open(column), !is_count(&keys[column]))),
        );
    }
    guessed.retain(|problem| matches!(problem.cell, Some((Line::Header, column)) if !numeric.contains(&column) && Some(column) != period));

    problems.append(guessed);
    for &column in numeric.iter().filter(|column| !counts.contains(column)) {
        let notice = Problem::notice("This column does not look like counts, so it was left out.");
        problems.add(grid.at(
            Line::Header,
            column,
            notice.or("use it as counts", Choice::Role(keys[column].clone(), Role::Frequency)),
        ));
    }
    let role = |column: usize| {
        Choice::Role(
            keys[column].clone(),
            if counts.contains(&column) { Role::Frequency } else { Role::Ignored },
        )
    };
    chosen.iter().cloned().chain((1..keys.len()).map(role)).collect()
}

/// Gives each period of a long table its column. Rows of one name and period add up.
fn spread_out(
    grid: &Grid,
    mapping: &Mapping,
    period: usize,
    problems: &mut Problems,
) -> Option<String> {
    let count = mapping.columns.iter().position(|column| column.role == Role::Frequency)?;
    let (mut periods, mut names, mut cells) =
        (Order::default(), Order::default(), HashMap::<_, Num>::new());
    for line in mapping.lines() {
        let place = (
            names.position(switched(grid.cell(line, 0)).1),
            periods.position(grid.cell(line, period)),
        );
        *cells.entry(place).or_default() +=
            read_cell(grid, line, count, problems).map_or(Num::ZERO, |count| count.exact());
    }
    if names.all.len() * periods.all.len() > limits::CELLS {
        problems.add(Problem::too_many(limits::CELLS, "cells"));
        return None;
    }
    let message = format!(
        "Each value of {} was read as a period, with its counts in {}.",
        quoted(&mapping.columns[period].key),
        quoted(&mapping.columns[count].key)
    );
    problems.add(Problem::notice(message).or(
        "add all periods up",
        Choice::Role(mapping.columns[period].key.clone(), Role::Ignored),
    ));
    let header = periods
        .all
        .iter()
        .map(|name| header_for(Role::Frequency, if name.is_empty() { "no period" } else { name }));
    let row = |(i, name): (usize, &&str)| {
        let counts =
            (0..periods.all.len()).map(|at| cells.get(&(i, at)).map_or("0".into(), exact_text));
        csv_row([gasdim_table::keywords::label_for(name)].into_iter().chain(counts))
    };
    Some(
        csv_row(["operation".to_owned()].into_iter().chain(header))
            + &names.all.iter().enumerate().map(row).collect::<String>(),
    )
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
