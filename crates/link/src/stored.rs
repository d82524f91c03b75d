//! A scenario as JSON, and the scenario file around it.

use gasdim_model::{Scenario, limits};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

/// The version of a scenario file's wrapping. The scenario inside has its own.
const FORMAT: u32 = 1;
pub(crate) const NEWER: &str = "This was made by a newer version of gasdim, or changed by hand. Update gasdim, or reload the page while online.";

/// Reads JSON. If it is well formed but has an unknown field or value, a newer version wrote it.
/// Otherwise the error is the message `damaged`.
pub(crate) fn parse<T: DeserializeOwned>(json: &[u8], damaged: &str) -> Result<T, String> {
    serde_json::from_slice(json)
        .map_err(|error| if error.is_data() { NEWER } else { damaged }.into())
}

/// Refuses a table of a later format, and a baseline that has a baseline of its own.
pub(crate) fn checked(scenario: Scenario, damaged: &str) -> Result<Scenario, String> {
    let baseline = scenario.baseline.as_deref();
    let is_newer = |scenario: &Scenario| scenario.table_format > Scenario::TABLE_FORMAT;
    if is_newer(&scenario) || baseline.is_some_and(is_newer) {
        return Err(NEWER.into());
    }
    if baseline.is_some_and(|baseline| baseline.baseline.is_some()) {
        return Err(damaged.into());
    }
    Ok(scenario)
}

#[derive(Serialize, Deserialize)]
struct ScenarioFile<S> {
    format: u32,
    scenario: S,
}

pub fn to_file(scenario: &Scenario) -> String {
    let file = ScenarioFile { format: FORMAT, scenario };
    serde_json::to_string_pretty(&file).unwrap_or_default() + "\n"
}

pub(crate) fn from_file(text: &str) -> Result<Scenario, String> {
    const DAMAGED: &str = "This scenario file is cut short or damaged";
    if text.len() > limits::BYTES {
        return Err("This file is larger than 64 MB, which is the limit.".into());
    }
    // The scenario stays unparsed until the format is known, since a later one may look different.
    let file: ScenarioFile<&RawValue> =
        serde_json::from_str(text).map_err(|error| format!("{DAMAGED}: {error}."))?;
    if file.format != FORMAT {
        return Err(NEWER.into());
    }
    let damaged = format!("{DAMAGED}.");
    let scenario = parse(file.scenario.get().as_bytes(), &damaged)?;
    checked(scenario, &damaged)
}
