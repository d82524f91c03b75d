//! The proposal for how to read a frame.

use super::columns::{GridColumn, RoleGuess};
use super::frame::Frame;
use super::{decimal, rows};
use crate::check::{ColumnCheck, Likelihood};
use crate::choices::Choices;
use crate::value::Quantity;
use gasdim_model::words::{count_of, some_of};
use gasdim_model::{Choice, DecimalMark, PairReading, Role};
use gasdim_table::units::{self, stem};
use gasdim_table::{Grid, Line, Problem, Problems};

/// How many rows are looked at to show a column's unit to the user.
const UNIT_SAMPLE_ROWS: usize = 200;
/// How many of a column's cells the user is shown, and how many characters of each.
const SHOWN_CELLS: usize = 3;
const SHOWN_CHARACTERS: usize = 24;

/// What each row and column is for, and how the numbers are written.
pub(crate) struct Mapping {
    /// The first is the column of names.
    pub columns: Vec<ColumnMapping>,
    /// For each row, whether it is an operation.
    pub rows: Vec<bool>,
    pub mark: DecimalMark,
    /// A cell that reads only under `mark`.
    pub witness: Option<String>,
    pub pairs: Option<PairReading>,
}

/// How one column is to be read.
pub(crate) struct ColumnMapping {
    pub key: String,
    pub role: Role,
    /// The unit of its bare numbers, where the user or the header gives one.
    pub unit: Option<String>,
    /// In place of the one in the text.
    pub capacity: Option<String>,
    /// Whether its cells must be numbers, for its role or for a formula.
    pub holds_numbers: bool,
}

fn lines(rows: &[bool]) -> Vec<Line> {
    (0..rows.len()).filter(|&i| rows[i]).map(Line::Operation).collect()
}

/// Guesses all that the user has not chosen, with a notice for each guess that could be wrong.
pub(crate) fn mapping(frame: &Frame, choices: Choices, problems: &mut Problems) -> Mapping {
    let grid = &frame.grid;
    let rows = rows::guess(frame, choices, problems);
    let mut lines = lines(&rows);
    let sources: Vec<GridColumn> = (frame.keys.iter().enumerate().skip(1))
        .map(|(column, key)| GridColumn { grid, column, key, lines: &lines, is_log: frame.is_log })
        .collect();
    let listed_capacities = match choices.capacities() {
        // A long table has made its row of capacities of that one.
        Some([_]) if frame.amounts_key.is_some() => Vec::new(),
        Some(list) => assign_in_order(list, &sources, choices, problems),
        None => Vec::new(),
    };
    let others_have_capacity =
        grid.has_capacities() || !listed_capacities.is_empty() || frame.has_computed_resources;

    let role = if frame.is_log { Role::Block } else { Role::Names };
    let mut columns = vec![ColumnMapping {
        key: frame.keys[0].clone(),
        role,
        unit: None,
        capacity: None,
        holds_numbers: false,
    }];
    let mut left_out = Vec::new();
    for source in &sources {
        let listed = listed_capacities.iter().find(|(column, _)| *column == source.column);
        let capacity = choices.capacity(source.key).or(listed.map(|(_, capacity)| capacity.trim()));
        let is_given = capacity.is_some_and(|capacity| !capacity.is_empty());
        let is_input = frame.inputs.iter().any(|input| input == source.key);
        let guess = if is_input && !is_given && source.says_nothing() {
            RoleGuess::sure(Role::Ignored)
        } else {
            let guess = source.guess(is_given, others_have_capacity);
            let only_formulas_have_capacities =
                frame.has_computed_resources && !grid.has_capacities();
            let is_spare = !is_given && source.says_nothing() && choices.role(source.key).is_none();
            if is_spare
                && choices.leaves_others_out()
                && matches!(guess.role, Role::Resource | Role::Ignored)
            {
                left_out.push(source.key);
                RoleGuess::sure(Role::Ignored)
            } else if only_formulas_have_capacities && !is_given && guess.role == Role::Resource {
                left_out_for_formulas(source, guess)
            } else {
                guess
            }
        };
        let role = decide_role(source, guess, &columns, choices, problems);
        columns.push(ColumnMapping {
            key: source.key.to_owned(),
            role,
            unit: given_unit(frame, source.column, choices).map(str::to_owned),
            capacity: capacity.map(str::to_owned),
            holds_numbers: role.holds_numbers() || is_input,
        });
    }

    if !left_out.is_empty() {
        problems.add(columns_left_out(&left_out, left_out.len()));
    }
    let may_be_blocks = |source: &&GridColumn| {
        !frame.is_log
            && choices.role(source.key).is_none()
            && choices.capacity(source.key).is_none()
            && listed_capacities.is_empty()
            && source.may_number_blocks()
    };
    if let Some(source) = sources.iter().find(may_be_blocks) {
        let notice = Problem::notice(
            "This column may number blocks, but no column was taken for those of a log.",
        )
        .or("use it for them", Choice::Role(source.key.into(), Role::Block));
        problems.add(grid.at(Line::Header, source.column, notice));
    }

    lines.push(Line::Capacity);
    let numeric: Vec<usize> =
        (1..columns.len()).filter(|&column| columns[column].holds_numbers).collect();
    let (mark, witness) = decimal::guess(grid, &lines, &numeric, choices.decimal(), problems);
    Mapping { columns, rows, mark, witness, pairs: choices.pairs() }
}

/// One notice for `count` columns, of which these are the first.
pub(crate) fn columns_left_out(keys: &[&str], count: usize) -> Problem {
    let lead = if keys.len() < count { ", such as" } else { ":" };
    let columns = count_of(count, "column");
    Problem::notice(format!(
        "Left out {columns} with neither a capacity nor a role{lead} {}.",
        some_of(keys)
    ))
}

/// Where formulas give the resources, a column that none of them reads is only a spare.
fn left_out_for_formulas(source: &GridColumn, guess: RoleGuess) -> RoleGuess {
    let notice =
        Problem::notice("This column has no capacity and no formula uses it, so it was left out.")
            .or("count it as a resource", Choice::Role(source.key.into(), Role::Resource));
    RoleGuess { role: Role::Ignored, notice: Some(notice), ..guess }
}

/// The role that the user chose, or else the guess. A table has at most one type and one fee.
fn decide_role(
    source: &GridColumn,
    guess: RoleGuess,
    earlier: &[ColumnMapping],
    choices: Choices,
    problems: &mut Problems,
) -> Role {
    let RoleGuess { mut role, mut notice, .. } = guess;
    if matches!(role, Role::Type | Role::CurrentFee)
        && earlier.iter().any(|column| column.role == role)
    {
        let message =
            format!("An earlier column is the {}, so this one was left out.", role.name());
        notice = Some(Problem::notice(message));
        role = Role::Ignored;
    }
    let chosen = choices.role(source.key);
    if let Some(chosen) = chosen {
        // Only the first column can label the rows.
        role = if chosen.labels_rows() { Role::Ignored } else { chosen };
    }

    if role == Role::Ignored
        && notice.is_some()
        && let Some(line) = source.cut_number()
    {
        let notice = Problem::notice("This number stands in a column of text.");
        problems.add(source.grid.at(line, source.column, notice.hint(Problem::CUT_NUMBER)));
    }
    if chosen.is_some() {
        notice = (role == Role::Ignored)
            .then(|| Problem::notice("This column was left out, as you chose."));
    }
    if let Some(notice) = notice {
        problems.add(source.grid.at(Line::Header, source.column, notice));
    }
    role
}

/// The unit that the user, a row of units or the header gives a column, in that order.
fn given_unit<'a>(frame: &'a Frame, column: usize, choices: Choices<'a>) -> Option<&'a str> {
    if let Some(unit) = choices.unit(&frame.keys[column])
        && !unit.is_empty()
    {
        return Some(unit);
    }
    if let Some(key) = &frame.amounts_key {
        return choices.unit(key).filter(|unit| !unit.is_empty()).or(units::of_header(key));
    }
    frame.unit_under_header(column).or(units::of_header(frame.grid.cell(Line::Header, column)))
}

/// Gives a list of capacities to the columns. Its length says whether the doubtful ones are resources.
fn assign_in_order<'a>(
    list: &'a [String],
    sources: &[GridColumn],
    choices: Choices,
    problems: &mut Problems,
) -> Vec<(usize, &'a String)> {
    // Three opinions on which columns are resources, the likeliest first: the guess when no column
    // has a capacity, the guess when the others have one, and every column that could be.
    let mut opinions: [Vec<&GridColumn>; 3] = Default::default();
    for source in sources {
        let alone = source.guess(false, false);
        let beside_others = source.guess(false, true);
        let verdicts = match choices.role(source.key) {
            Some(role) => [role.is_resource(); 3],
            None => [
                alone.role.is_resource(),
                beside_others.role.is_resource(),
                alone.could_be_resource,
            ],
        };
        for (resources, is_resource) in opinions.iter_mut().zip(verdicts) {
            if is_resource {
                resources.push(source);
            }
        }
    }
    if let Some(resources) = opinions.iter().find(|resources| resources.len() == list.len()) {
        return resources.iter().map(|source| source.column).zip(list).collect();
    }

    let likeliest = &opinions[0];
    let names: Vec<&str> = likeliest.iter().map(|source| source.key).collect();
    let message = format!(
        "--capacities has {}, but the table has {}.",
        count_of(list.len(), "value"),
        count_of(names.len(), "resource")
    );
    let hint = if names.is_empty() {
        "No column holds numbers, so check the header and the separator.".into()
    } else {
        format!(
            "They are {}. Give one value for each, or leave a column out with --ignore NAME.",
            some_of(&names)
        )
    };
    problems.excuse(Line::Capacity, likeliest.first().map_or(0, |source| source.column));
    problems.add(Problem::error(message).hint(hint));
    Vec::new()
}

impl Mapping {
    pub(crate) fn lines(&self) -> Vec<Line> {
        lines(&self.rows)
    }

    /// Describes each column for the user to check. A column of made-up names is not shown.
    pub(crate) fn to_check(&self, frame: &Frame) -> Vec<ColumnCheck> {
        let grid: &Grid = &frame.grid;
        let lines = self.lines();
        let mut checks = Vec::new();
        for (index, column) in self.columns.iter().enumerate() {
            if column.key.is_empty() {
                continue;
            }
            let cells = lines.iter().take(UNIT_SAMPLE_ROWS).map(|&line| grid.cell(line, index));
            let cells = cells.filter(|cell| !cell.is_empty());
            let shown: Vec<String> = cells
                .clone()
                .take(SHOWN_CELLS)
                .map(|cell| cell.chars().take(SHOWN_CHARACTERS).collect())
                .collect();
            checks.push(ColumnCheck {
                name: column.key.clone(),
                sample: shown.join(" · "),
                role: column.role,
                unit: column.unit.clone().or_else(|| common_unit(cells)).unwrap_or_default(),
                capacity: column
                    .capacity
                    .clone()
                    .unwrap_or(grid.cell(Line::Capacity, index).into()),
                capacity_in_text: grid.cell(Line::Capacity, index).into(),
                role_in_text: grid.declared(index).0,
                likelihood: Likelihood::Possible,
                proposal: None,
            });
        }
        checks
    }
}

/// Where units differ, none is the column's until the user says which.
fn common_unit<'a>(cells: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut units = cells
        .filter_map(Quantity::of)
        .map(|quantity| quantity.unit)
        .filter(|unit| !unit.is_empty());
    let first = units.next()?;
    units.all(|unit| stem(&unit) == stem(&first)).then_some(first)
}
