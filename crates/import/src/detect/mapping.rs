//! The proposal for how to read a frame.

use super::columns::{Candidate, Guess};
use super::frame::Frame;
use super::{decimal, rows};
use crate::check::ColumnCheck;
use crate::choices::Choices;
use crate::units::{self, Unit, stem};
use crate::value::Value;
use gasdim_model::words::{count_of, some_of};
use gasdim_model::{DecimalMark, PairReading, Role};
use gasdim_table::{Grid, Line, Problem, Problems};

pub struct Mapping {
    /// The first is the column of names.
    pub columns: Vec<Column>,
    /// For each row, whether it is an operation.
    pub rows: Vec<bool>,
    pub mark: DecimalMark,
    /// A cell that reads only under `mark`.
    pub witness: Option<String>,
    pub pairs: Option<PairReading>,
}

pub struct Column {
    pub key: String,
    pub role: Role,
    /// The unit of its bare numbers, where the user or the header gives one.
    pub unit: Option<String>,
    /// In place of the one in the text.
    pub capacity: Option<String>,
}

fn lines(rows: &[bool]) -> Vec<Line> {
    (0..rows.len()).filter(|&i| rows[i]).map(Line::Operation).collect()
}

pub fn mapping(frame: &Frame, choices: Choices, problems: &mut Problems) -> Mapping {
    let (grid, keys) = (&frame.grid, &frame.keys);
    let rows = rows::guess(frame, choices, problems);
    let mut lines = lines(&rows);
    let candidate = |column: usize| Candidate {
        grid,
        column,
        key: &keys[column],
        lines: &lines,
        is_log: frame.is_log,
    };
    let in_order = choices
        .capacities()
        .map(|list| in_order(list, (1..grid.width()).map(candidate), choices, problems));
    let first = if frame.is_log { Role::Block } else { Role::Names };
    let mut columns =
        vec![Column { key: keys[0].clone(), role: first, unit: None, capacity: None }];
    for (column, key) in keys.iter().enumerate().skip(1) {
        let listed = in_order
            .iter()
            .flatten()
            .find(|(own, _)| *own == column)
            .map(|(_, capacity)| capacity.trim());
        let capacity = choices.capacity(key).or(listed);
        let others_have =
            grid.has_capacities() || in_order.as_ref().is_some_and(|all| !all.is_empty());
        let Guess { role, notice, .. } =
            candidate(column).guess(capacity.is_some_and(|own| !own.is_empty()), others_have);
        let chosen =
            choices.role(key).map(|role| if role.labels_rows() { Role::Ignored } else { role });
        let is_second = matches!(role, Role::Type | Role::CurrentFee)
            && columns.iter().any(|own| own.role == role);
        let second = || {
            Problem::notice(format!(
                "An earlier column is the {}, so this one was left out.",
                role.name()
            ))
        };
        let (role, notice) =
            if is_second { (Role::Ignored, Some(second())) } else { (role, notice) };
        let role = chosen.unwrap_or(role);
        if let Some(line) =
            candidate(column).cut_number().filter(|_| role == Role::Ignored && notice.is_some())
        {
            problems.add(
                grid.at(
                    line,
                    column,
                    Problem::notice("This number stands in a column of text.")
                        .hint(Problem::CUT_NUMBER),
                ),
            );
        }
        let by_choice = (chosen == Some(Role::Ignored))
            .then(|| Problem::notice("This column was left out, as you chose."));
        if let Some(notice) = notice.filter(|_| chosen.is_none()).or(by_choice) {
            problems.add(grid.at(Line::Header, column, notice));
        }
        let below = Some(grid.cell(Line::Operation(0), column).trim_matches(['(', ')', '[', ']']))
            .filter(|unit| frame.has_units_row && Unit::named(unit).is_some());
        let unit = choices
            .unit(key)
            .filter(|unit| !unit.is_empty())
            .or(below)
            .or(units::of_header(grid.cell(Line::Header, column)));
        columns.push(Column {
            key: key.clone(),
            role,
            unit: unit.map(str::to_owned),
            capacity: capacity.map(str::to_owned),
        });
    }
    lines.push(Line::Capacity);
    let numeric: Vec<usize> =
        (1..columns.len()).filter(|&column| columns[column].role.holds_numbers()).collect();
    let (mark, witness) = decimal::guess(grid, &lines, &numeric, choices.decimal(), problems);
    Mapping { columns, rows, mark, witness, pairs: choices.pairs() }
}

/// Gives a list of capacities to the columns. Its length says whether the doubtful ones are resources.
fn in_order<'a, 'c>(
    list: &'a [String],
    candidates: impl Iterator<Item = Candidate<'c>>,
    choices: Choices,
    problems: &mut Problems,
) -> Vec<(usize, &'a String)> {
    let mut sets: [Vec<(usize, &str)>; 3] = Default::default();
    for own in candidates {
        let (alone, beside) = (own.guess(false, false), own.guess(false, true));
        let are_in = match choices.role(own.key) {
            Some(role) => [role.is_resource(); 3],
            None => [alone.role.is_resource(), beside.role.is_resource(), alone.could_be_resource],
        };
        sets.iter_mut()
            .zip(are_in)
            .filter(|(_, is_in)| *is_in)
            .for_each(|(set, _)| set.push((own.column, own.key)));
    }
    if let Some(set) = sets.iter().find(|set| set.len() == list.len()) {
        return set.iter().map(|(column, _)| *column).zip(list).collect();
    }
    let (given, names) =
        (count_of(list.len(), "value"), sets[0].iter().map(|(_, key)| *key).collect::<Vec<_>>());
    let problem = Problem::error(format!(
        "--capacities has {given}, but the table has {}.",
        count_of(names.len(), "resource")
    ));
    problems.excuse(Line::Capacity, sets[0].first().map_or(0, |(column, _)| *column));
    problems.add(problem.hint(format!(
        "They are {}. Give one value for each, or leave a column out with --ignore NAME.",
        some_of(&names)
    )));
    Vec::new()
}

impl Mapping {
    pub fn lines(&self) -> Vec<Line> {
        lines(&self.rows)
    }

    pub fn to_check(&self, frame: &Frame) -> Vec<ColumnCheck> {
        let (grid, lines): (&Grid, _) = (&frame.grid, self.lines());
        let column = |(at, own): (usize, &Column)| {
            let cells = lines
                .iter()
                .take(200)
                .map(|&line| grid.cell(line, at))
                .filter(|cell| !cell.is_empty());
            // Where units differ, none is the column's until the user says which.
            let units = cells.clone().filter_map(Value::of).map(|value| value.unit);
            let mut units = units.filter(|unit| !unit.is_empty());
            let unit = || units.next().filter(|first| units.all(|own| stem(&own) == stem(first)));
            let sample =
                cells.clone().take(3).map(|cell| cell.chars().take(24).collect::<String>());
            ColumnCheck {
                name: own.key.clone(),
                sample: sample.collect::<Vec<_>>().join(" · "),
                role: own.role,
                unit: own.unit.clone().or_else(unit).unwrap_or_default(),
                capacity: own.capacity.clone().unwrap_or(grid.cell(Line::Capacity, at).into()),
            }
        };
        self.columns.iter().enumerate().filter(|(_, own)| !own.key.is_empty()).map(column).collect()
    }
}
