//! Sets up the replay of a scenario's log.

use super::choices::own_groups;
use gasdim_core::replay::{self, Question};
use gasdim_model::{Log, LogFile, LogRows, Scenario, Settings, Table, limits};
use gasdim_results::{BadSetting, Replay, StudyError};
use gasdim_table::{Grid, log};

const LOOKAHEAD: usize = 100;
/// An overview has the best split for up to this many dimensions, besides the number that was asked for.
const OVERVIEW: usize = 4;

/// `table` is the scenario's. `file` is replayed in its place if the table is a sample of it.
pub fn replay(
    scenario: &Scenario,
    table: &Table,
    file: Option<&LogFile>,
    is_overview: bool,
    progress: &mut dyn FnMut(f64),
) -> Result<Replay, StudyError> {
    let (settings, labels) = (&scenario.settings, table.log.as_ref().ok_or(BadSetting::NotALog)?);
    let lookahead = match settings.lookahead.trim() {
        "" => LOOKAHEAD,
        text => (text.parse().ok().filter(|count| *count <= limits::LOOKAHEAD))
            .ok_or_else(|| BadSetting::Lookahead(text.into()))?,
    };
    let whole_log = file.map(|file| whole_log(scenario, table, file)).transpose()?.flatten();
    let sample_of = scenario.sample_of.clone().filter(|_| whole_log.is_none());
    let log = match whole_log {
        Some(log) => log,
        None => log::of_table(table, labels).map_err(|why| StudyError::Table(vec![why]))?,
    };
    if log.shares[..log.resources.len()]
        .iter()
        .all(|column| column.values.iter().all(|&used| used == 0))
    {
        return Err(StudyError::Table(vec![
            "No transaction uses a resource with a limited capacity.".into(),
        ]));
    }

    let (k, resources) = (settings.k.unwrap_or(2).max(1) as usize, table.resources.len());
    let in_overview = (2..resources).filter(|&own| own <= OVERVIEW || own == k);
    let positions = |group: Vec<u32>| group.into_iter().map(|j| j as usize).collect();
    let question = Question {
        ks: if is_overview { in_overview.collect() } else { vec![k] },
        own: own_groups(table, settings).map(|groups| groups.into_iter().map(positions).collect()),
        lookahead,
        rows_are_blocks: rows_are_blocks(&log, settings),
    };
    Ok(Replay { sample_of, ..replay::replay(&log, &question, progress) })
}

/// The log in `file` with the roles and limits of `table`, if that is a sample of it.
pub fn whole_log(
    scenario: &Scenario,
    table: &Table,
    file: &LogFile,
) -> Result<Option<Log>, StudyError> {
    if scenario.sample_of.as_ref() != Some(&file.whole) || table.log.is_none() {
        return Ok(None);
    }
    let Some(grid) = Grid::of(&scenario.table) else { return Ok(None) };
    log::of_file(file, table, &grid).map(Some).map_err(|why| StudyError::Table(vec![why]))
}

/// If every block has one row, the rows are taken for whole blocks' totals.
pub fn rows_are_blocks(log: &Log, settings: &Settings) -> bool {
    let rows = log.blocks.transactions();
    rows == log.blocks.names.len() && rows > 1 && settings.rows != LogRows::Transactions
}
