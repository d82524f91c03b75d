//! The one owner of a study's rows. It knows what they cover, and holds a log's as typed columns.

use gasdim_core::answer::PooledLog;
use gasdim_core::digest::Digest;
use gasdim_core::solver::Solver;
use gasdim_model::words::quoted;
use gasdim_model::{Log, LogFile, LogRows, Scenario, Settings, Table, WholeLog, limits};
use gasdim_results::{Answer, Extent, StudyError};
use gasdim_table::{Grid, log};
use std::sync::Arc;

/// What the rows of a study's table are.
#[derive(Clone)]
pub(crate) enum Rows {
    /// Each is an operation.
    Operations,
    /// Each is a transaction, of a log or of the sample that the scenario holds.
    Log(Arc<PooledLog>),
    /// The same, but for this reason they can only be judged as operations with one mix.
    UntypedLog(String),
    /// They stand for all the rows of a long log, of which the scenario's table is the `sample`.
    Digest { digest: Digest, sample: Arc<Table>, file: LogFile },
    /// They are a digest whose log is with another worker, which has worked this answer out.
    HandedOver(Arc<Answer>),
}

impl Rows {
    /// The rows that `table` itself has.
    pub(crate) fn in_table(table: &Table, settings: &Settings, solver: Solver) -> Self {
        if table.log.is_none() {
            return Self::Operations;
        }
        match typed_log(table) {
            Ok(log) => Self::Log(pooled(log, table, settings, solver)),
            Err(why) => Self::UntypedLog(why),
        }
    }

    /// Every transaction that the figures are of, if they are at hand.
    pub(crate) fn log(&self) -> Option<&PooledLog> {
        match self {
            Self::Log(log) => Some(log),
            Self::Digest { digest, .. } => Some(&digest.pooled),
            Self::Operations | Self::UntypedLog(_) | Self::HandedOver(_) => None,
        }
    }

    pub(crate) fn caveat(&self) -> Option<String> {
        let Self::UntypedLog(why) = self else { return None };
        Some(format!(
            "This log is judged as a table with one mix, so its blocks are not replayed, packed or \
             checked by period. {why}"
        ))
    }

    /// How much of the input they cover. `longer_log` is what the scenario's table is a sample of.
    pub(crate) fn extent(&self, longer_log: Option<WholeLog>) -> Extent {
        let Some(log) = longer_log else { return Extent::Whole };
        match self {
            Self::Digest { digest, .. } => Extent::DigestOf { log, is_coarse: digest.is_coarse },
            Self::HandedOver(answer) => {
                Extent::DigestOf { log, is_coarse: answer.certificates.sums_are_coarse }
            }
            Self::Operations | Self::Log(_) | Self::UntypedLog(_) => Extent::SampleOf(log),
        }
    }
}

pub(crate) fn pooled(
    log: Log,
    table: &Table,
    settings: &Settings,
    solver: Solver,
) -> Arc<PooledLog> {
    let rows_are_blocks = rows_are_blocks(&log, table, settings);
    PooledLog::new(log, rows_are_blocks, solver).into()
}

/// The table's transactions as exact columns, or why they cannot be that.
pub(crate) fn typed_log(table: &Table) -> Result<Log, String> {
    require_few_resources(table)?;
    match log::of_table(table) {
        (log, None) => Ok(log),
        (_, Some(name)) => Err(format!("A number in {} {}", quoted(&name), log::TOO_FINE)),
    }
}

/// The log in `file` with the roles and limits of `table`, if that is a sample of it.
pub(crate) fn whole_log(
    scenario: &Scenario,
    table: &Table,
    file: Option<&LogFile>,
) -> Result<Option<Log>, StudyError> {
    let is_its_log = |file: &&LogFile| scenario.sample_of.as_ref() == Some(&file.whole);
    let Some(file) = file.filter(is_its_log).filter(|_| table.log.is_some()) else {
        return Ok(None);
    };
    let Some(grid) = Grid::of(&scenario.table) else { return Ok(None) };
    let log = require_few_resources(table).and_then(|()| log::of_file(file, table, &grid));
    log.map(Some).map_err(|why| StudyError::Table(vec![why]))
}

fn require_few_resources(table: &Table) -> Result<(), String> {
    if table.resources.len() > limits::REPLAYED_RESOURCES {
        return Err(format!("A replay takes up to {} resources.", limits::REPLAYED_RESOURCES));
    }
    Ok(())
}

/// If every block has one row, the rows are taken for whole blocks' totals.
pub(crate) fn rows_are_blocks(log: &Log, table: &Table, settings: &Settings) -> bool {
    let are_transactions =
        settings.rows == LogRows::Transactions || table.says_rows_are_transactions();
    let rows = log.blocks.transactions();
    rows == log.blocks.names.len() && rows > 1 && !are_transactions
}
