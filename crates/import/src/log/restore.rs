//! Finds a stored log, or all the rows of a link's sample, in the files that it was made from.

use super::format2;
use super::gather::gather;
use super::profile::Profile;
use super::read::{ReadLog, Restored};
use super::rows::WantedColumn;
use super::sources::LogSource;
use super::survey::Survey;
use super::tidy::TidyOptions;
use crate::choices::Choices;
use gasdim_model::{Choice, Role, WholeLog};
use gasdim_table::keywords::declared_without_capacity;
use gasdim_table::units;
use gasdim_table::{Grid, Line, Roles, csv_row};

/// `None` if the files are not the log that `sample` was taken from.
pub fn restore(
    sample: &Grid,
    whole: &WholeLog,
    sources: &mut [LogSource],
    max_transactions: usize,
) -> Option<Restored> {
    // A link does not say how its rows were tidied, so each way is tried.
    let ways = [(false, false), (true, false), (false, true)];
    for (keeps_repeats, rows_are_transactions) in ways {
        let options = TidyOptions { keeps_repeats, rows_are_transactions };
        let Some(log) = read_like(sample, whole, sources, options, max_transactions) else { break };
        let has_dropped_repeats = log
            .notices
            .iter()
            .flat_map(|notice| &notice.remedies)
            .any(|remedy| remedy.choice == Choice::KeepRepeats(true));
        // A short log's checksum is that of its rows as the strict table writes them.
        let rows: String =
            log.rows.rows.iter().map(|row| csv_row(log.rows.texts_of(row))).collect();
        match log.file {
            Some(file) if file.whole == *whole => return Some(Restored::File(file)),
            None if crc32fast::hash(rows.as_bytes()) == whole.checksum => {
                return Some(Restored::Table(sample.with_rows(&rows)));
            }
            _ if !keeps_repeats && !has_dropped_repeats => break,
            _ => {}
        }
    }
    let [source] = sources else { return None };
    format2::restore(sample, whole, source.bytes().ok()?, max_transactions)
}

/// Reads the columns that the sample has.
fn read_like(
    sample: &Grid,
    whole: &WholeLog,
    sources: &mut [LogSource],
    options: TidyOptions,
    max_transactions: usize,
) -> Option<ReadLog> {
    let names: Vec<String> = (1..sample.width()).map(|column| sample.column_name(column)).collect();
    let (survey, positions) = survey_like(sample, sources)?;
    let mut wanted: Vec<WantedColumn> = Vec::new();
    for ((name, &role), position) in
        names.iter().zip(&Roles::of(sample).columns[1..]).zip(positions)
    {
        let unit = units::of_header(name).map(str::to_owned);
        wanted.push(super::wanted_as(&survey.columns[position], role, unit));
    }
    let rows = gather(sources, &survey, &wanted, Choices(&[]), max_transactions).ok()?;
    if rows.len() < whole.transactions {
        return None;
    }
    super::read_log(rows, options, &|index, _| names[index].clone()).ok()
}

/// The choices under which these files should give the grid's columns, limits, formulas and notes.
/// `None` if they lack one of its columns.
pub fn choices_like(grid: &Grid, sources: &mut [LogSource]) -> Option<Vec<Choice>> {
    let mut choices = vec![
        Choice::Formulas(grid.formulas.clone()),
        Choice::Description(grid.title.clone(), grid.notes.clone()),
    ];
    choices.extend(column_choices_like(grid, sources)?);
    Some(choices)
}

/// Those of them that are about the columns.
pub(crate) fn column_choices_like(grid: &Grid, sources: &mut [LogSource]) -> Option<Vec<Choice>> {
    let (survey, positions) = survey_like(grid, sources)?;
    let roles = Roles::of(grid);
    // A known export's proposal is what says which limits are in force.
    let mut choices = vec![Choice::AcceptProposal(grid.enforced_row().is_some())];
    for (position, profile) in survey.columns.iter().enumerate() {
        let column = positions.iter().position(|&kept| kept == position).map(|index| index + 1);
        let role = column.map_or(Role::Ignored, |column| roles.columns[column]);
        let capacity = column.map_or("", |column| grid.cell(Line::Capacity, column));
        choices.push(Choice::Role(profile.key.clone(), role));
        if !capacity.is_empty() {
            choices.push(Choice::Capacity(profile.key.clone(), capacity.into()));
        }
    }
    Some(choices)
}

/// A survey of the files, and where in it each of the grid's columns is.
fn survey_like(grid: &Grid, sources: &mut [LogSource]) -> Option<(Survey, Vec<usize>)> {
    let mut survey = Survey::of(sources, Choices(&[])).ok()??;
    let names: Vec<String> = (1..grid.width()).map(|column| grid.column_name(column)).collect();
    let as_choices: Vec<Choice> =
        names.iter().map(|name| Choice::Role(name.clone(), Role::Resource)).collect();
    survey.expect_columns(Choices(&as_choices));

    let mut positions = Vec::new();
    for name in &names {
        let fits = |at: &usize| !positions.contains(at) && is_source_of(&survey.columns[*at], name);
        positions.push((0..survey.columns.len()).find(fits)?);
    }
    Some((survey, positions))
}

/// Whether the strict table would give a file's column this name.
fn is_source_of(profile: &Profile, name: &str) -> bool {
    let without_unit = name.rsplit_once(" (").map_or(name, |(name, _)| name);
    let without_role = declared_without_capacity(&profile.header).map(|(_, name)| name);
    gasdim_table::keywords::declared(&profile.header).1 == name
        || without_role == Some(name)
        || profile.key == name
        || (profile.key == without_unit && profile.unit.is_some())
}
