//! Sets up the replay of a scenario's log.

use super::choices::own_groups;
use crate::model::{LogFile, Scenario, Table, limits};
use crate::replay::{self, Question};
use crate::results::{BadSetting, Error, Replay};
use crate::table::{Grid, log};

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
) -> Result<Replay, Error> {
    let (settings, labels) = (&scenario.settings, table.log.as_ref().ok_or(BadSetting::NotALog)?);
    let lookahead = match settings.lookahead.trim() {
        "" => LOOKAHEAD,
        text => (text.parse().ok().filter(|count| *count <= limits::LOOKAHEAD))
            .ok_or_else(|| BadSetting::Lookahead(text.into()))?,
    };
    let file = file.filter(|file| Some(&file.whole) == scenario.sample_of.as_ref());
    let log = match file.and_then(|file| Some((file, Grid::of(&scenario.table)?))) {
        Some((file, grid)) => log::of_file(file, table, &grid),
        None => log::of_table(table, labels),
    };
    let log = log.map_err(|why| Error::Table(vec![why]))?;
    if log.shares[..log.resources.len()]
        .iter()
        .all(|column| column.values.iter().all(|&used| used == 0))
    {
        return Err(Error::Table(vec![
            "No transaction uses a resource with a limited capacity.".into(),
        ]));
    }

    let (k, resources) = (settings.k.unwrap_or(2).max(1) as usize, table.resources.len());
    let in_overview = (2..resources).filter(|&own| own <= OVERVIEW || own == k);
    let positions = |group: Vec<u32>| group.into_iter().map(|j| j as usize).collect();
    let (blocks, rows) = (log.blocks.names.len(), log.blocks.transactions());
    let question = Question {
        ks: if is_overview { in_overview.collect() } else { vec![k] },
        own: own_groups(table, settings).map(|groups| groups.into_iter().map(positions).collect()),
        lookahead,
        rows_are_blocks: rows == blocks && rows > 1 && settings.rows != "transactions",
    };
    let sample_of = scenario.sample_of.clone().filter(|_| file.is_none());
    Ok(Replay { sample_of, ..replay::replay(&log, &question, progress) })
}
