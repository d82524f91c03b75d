//! Replays a log. The rows of a long one come from the importer's worker as a packed file, which the
//! page passes on without reading it.

use gasdim_core::design::BestByK;
use gasdim_core::solver::Solver;
use gasdim_link::examples::ExampleCache;
use gasdim_model::{LogFile, Scenario, Table};
use gasdim_report::error_text;
use gasdim_results::{Replay, StudyError};
use gasdim_study::{Input, LongLogResults, Study};
use gasdim_table as table;
use serde::{Deserialize, Serialize};

/// What this worker hands to the engine.
#[derive(Serialize, Deserialize)]
pub(crate) struct LogResults {
    pub replay: Replay,
    pub long_log: Option<LongLogResults>,
}

/// Only workers of the same build read these bytes, so they are no stored format.
pub(crate) fn packed(file: &LogFile) -> Vec<u8> {
    postcard::to_allocvec(file).unwrap_or_default()
}

/// Replies with [`LogResults`] as JSON, which the page passes on without reading it.
pub(crate) fn replay(
    scenario: &Scenario,
    known: Option<&BestByK>,
    packed_log: Option<Vec<u8>>,
    solver: Solver,
    progress: &mut dyn FnMut(f64),
) -> Result<String, String> {
    let file: Option<LogFile> = packed_log.and_then(|bytes| postcard::from_bytes(&bytes).ok());
    let table = table::read(scenario).table.ok_or("The table is not finished yet.")?;
    let results = results(scenario, known, &table, file.as_ref(), solver, progress)
        .map_err(|error| error_text(&error))?;
    Ok(serde_json::to_string(&results).unwrap_or_default())
}

fn results(
    scenario: &Scenario,
    known: Option<&BestByK>,
    table: &Table,
    file: Option<&LogFile>,
    solver: Solver,
    progress: &mut dyn FnMut(f64),
) -> Result<LogResults, StudyError> {
    let mut replay = gasdim_study::replay(scenario, table, file, true, progress)?;
    let has_bills = !replay.types.is_empty() && !replay.rows_are_blocks;
    // If the whole log was replayed in place of a sample, the other figures come from it too.
    let replaces_sample = scenario.sample_of.is_some() && replay.sample_of.is_none();
    if !has_bills && !replaces_sample {
        return Ok(LogResults { replay, long_log: None });
    }
    let input = Input { file, solver, ..scenario.into() };
    let mut study = Study::open(input, &ExampleCache::default()).1?;
    let long_log = study.long_log_results()?;
    if let Some(known) = known.filter(|_| long_log.is_none()) {
        study.take_search(known.clone());
    }
    if has_bills {
        replay.design_bills = study.bills_of_splits()?;
    }
    Ok(LogResults { replay, long_log })
}
