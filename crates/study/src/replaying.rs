//! Sets up the replay of a scenario's log.

use super::Study;
use super::choices::{DEFAULT_K, user_groups};
use super::rows::{rows_are_blocks, typed_log, whole_log};
use gasdim_core::replay::{self, ReplayQuestion};
use gasdim_model::{LogFile, Scenario, Settings, Table, limits};
use gasdim_results::{BadSetting, Replay, SplitBill, StudyError};

/// How many transactions a block may skip before it closes, unless the settings say otherwise. More
/// packs blocks tighter, and takes longer.
const DEFAULT_LOOKAHEAD: usize = 100;
/// An overview has the best split for up to this many dimensions, besides the number that was asked
/// for.
const MAX_OVERVIEW_K: usize = 4;

/// Replays the log in `table`, which is the scenario's. If the table is a sample of `file`, the
/// file is replayed in its place.
pub fn replay(
    scenario: &Scenario,
    table: &Table,
    file: Option<&LogFile>,
    is_overview: bool,
    progress: &mut dyn FnMut(f64),
) -> Result<Replay, StudyError> {
    let settings = &scenario.settings;
    table.log.as_ref().ok_or(BadSetting::NotALog)?;
    let (mut log, sample_of) = match whole_log(scenario, table, file)? {
        Some(log) => (log, None),
        None => {
            let log = typed_log(table).map_err(|why| StudyError::Table(vec![why]))?;
            (log, scenario.sample_of.clone())
        }
    };
    let lookahead = lookahead(settings)?;
    let resource_columns = &log.shares[..log.resources.len()];
    if resource_columns.iter().all(|column| column.values.iter().all(|&used| used == 0)) {
        return Err(StudyError::Table(vec![
            "No transaction uses a resource with a limited capacity.".into(),
        ]));
    }

    let asked_k = settings.k.unwrap_or(DEFAULT_K).max(1) as usize;
    let in_overview = (2..table.resources.len()).filter(|&k| k <= MAX_OVERVIEW_K || k == asked_k);
    let mut columns = log.shares.len()..;
    let proposals = table.proposals.iter();
    let proposals = proposals
        .map(|rule| (rule.name.clone(), columns.by_ref().take(rule.dimensions.len()).collect()));
    log.shares.append(&mut log.proposals);
    let question = ReplayQuestion {
        proposals: proposals.collect(),
        ks: if is_overview { in_overview.collect() } else { vec![asked_k] },
        user_split: user_groups(table, settings).as_deref().map(positions),
        lookahead,
        rows_are_blocks: rows_are_blocks(&log, table, settings),
    };
    Ok(Replay { sample_of, ..replay::replay(&log, &question, progress) })
}

impl Study {
    /// The bill under each split that a bar can select, apart from the user's own.
    pub fn bills_of_splits(&self) -> Result<Vec<SplitBill>, StudyError> {
        let Some(pooled) = self.rows.log() else { return Ok(Vec::new()) };
        let mut plans = Vec::from_iter(self.scenario.design.clone());
        for k in 1..=self.table().resources.len() {
            plans.extend(self.best_split(k)?);
        }
        plans.dedup();
        let splits: Vec<_> = plans.iter().filter_map(|plan| plan.split(self.table())).collect();
        Ok(replay::bills(&pooled.log, &splits))
    }

    /// Takes what [`replay`] has made of the log.
    pub fn take_replay(&mut self, replay: Replay) {
        self.replay = Some(replay.into());
    }
}

fn positions(groups: &[Vec<u32>]) -> Vec<Vec<usize>> {
    groups.iter().map(|group| group.iter().map(|&j| j as usize).collect()).collect()
}

fn lookahead(settings: &Settings) -> Result<usize, BadSetting> {
    let text = settings.lookahead.trim();
    if text.is_empty() {
        return Ok(DEFAULT_LOOKAHEAD);
    }
    match text.parse() {
        Ok(count) if count <= limits::LOOKAHEAD => Ok(count),
        _ => Err(BadSetting::Lookahead(text.into())),
    }
}
