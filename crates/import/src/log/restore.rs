//! Finds all the rows of a link's sample again, in the files that it was made from.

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
use gasdim_table::{Grid, Roles, csv_row};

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
    let mut survey = Survey::of(sources, Choices(&[])).ok()??;
    let names: Vec<String> = (1..sample.width()).map(|column| sample.column_name(column)).collect();
    let as_choices: Vec<Choice> =
        names.iter().map(|name| Choice::Role(name.clone(), Role::Resource)).collect();
    survey.expect_columns(Choices(&as_choices));

    let mut wanted: Vec<WantedColumn> = Vec::new();
    for (name, &role) in names.iter().zip(&Roles::of(sample).columns[1..]) {
        let is_free = |profile: &&Profile| wanted.iter().all(|column| column.key != profile.key);
        let profile =
            survey.columns.iter().filter(is_free).find(|profile| is_source_of(profile, name))?;
        let unit = units::of_header(name).map(str::to_owned);
        wanted.push(super::wanted_as(profile, role, unit));
    }
    let rows = gather(sources, &survey, &wanted, Choices(&[]), max_transactions).ok()?;
    if rows.len() < whole.transactions {
        return None;
    }
    super::read_log(rows, options, &|index, _| names[index].clone()).ok()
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
