//! A search for designs, which runs in a worker of its own and needs nothing of a session.

use super::messages::ask;
use gasdim_core::design::{BestByK, SearchStage};
use gasdim_core::solver::Solver;
use gasdim_results::StudyError;
use gasdim_study::run_search;
use serde::de::DeserializeOwned;

/// Reads JSON that another worker has written.
pub(crate) fn from_worker<T: DeserializeOwned>(json: &str) -> Result<T, StudyError> {
    serde_json::from_slice(json.as_bytes()).map_err(|error| StudyError::Fault(error.to_string()))
}

/// Returns the results as JSON.
pub(crate) fn search(
    ask::Search { scenario, plan, known, goes_on }: ask::Search,
    solver: Solver,
    progress: &mut dyn FnMut(Option<&BestByK>, f64),
) -> Result<String, StudyError> {
    // The text is empty if there was no earlier search.
    let known: Option<BestByK> = from_worker(&known).ok();
    let stage = match &known {
        Some(splits) if goes_on => SearchStage::Beyond(splits),
        earlier => SearchStage::Splits(earlier.as_ref()),
    };
    let results =
        run_search(&scenario, &from_worker(&plan)?, stage, solver, &mut |so_far, done| {
            progress(Some(&no_worse_than(known.as_ref(), so_far.clone())), done)
        })?;
    Ok(serde_json::to_string(&no_worse_than(known.as_ref(), results)).unwrap_or_default())
}

fn no_worse_than(known: Option<&BestByK>, results: BestByK) -> BestByK {
    match known {
        Some(known) => results.merged(known),
        None => results,
    }
}
