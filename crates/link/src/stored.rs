//! A scenario as JSON, and the scenario file around it.

use gasdim_model::{Scenario, limits};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// The version of a scenario file's wrapping. The scenario inside has its own.
const FORMAT: u32 = 1;
pub const NEWER: &str = "This was made by a newer version of gasdim, or changed by hand. Update gasdim, or reload the page while online.";

pub fn parse<T: DeserializeOwned>(json: &[u8], damaged: &str) -> Result<T, String> {
    serde_json::from_slice(json)
        .map_err(|error| if error.is_data() { NEWER } else { damaged }.into())
}

pub fn checked(scenario: Scenario, damaged: &str) -> Result<Scenario, String> {
    let all = || [&scenario].into_iter().chain(scenario.baseline.as_deref());
    if all().any(|own| own.table_format > Scenario::TABLE_FORMAT) {
        return Err(NEWER.into());
    }
    if scenario.baseline.as_ref().is_some_and(|baseline| baseline.baseline.is_some()) {
        return Err(damaged.into());
    }
    Ok(scenario)
}

pub fn to_file(scenario: &Scenario) -> String {
    #[derive(Serialize)]
    struct File<'a> {
        format: u32,
        scenario: &'a Scenario,
    }
    serde_json::to_string_pretty(&File { format: FORMAT, scenario }).unwrap_or_default() + "\n"
}

pub fn from_file(text: &str) -> Result<Scenario, String> {
    #[derive(Deserialize)]
    struct File<'a> {
        format: u32,
        #[serde(borrow)]
        scenario: &'a serde_json::value::RawValue,
    }
    if text.len() > limits::BYTES {
        return Err("This file is larger than 64 MB, which is the limit.".into());
    }
    let damaged = "This scenario file is cut short or damaged";
    let file: File = serde_json::from_str(text).map_err(|error| format!("{damaged}: {error}."))?;
    if file.format != FORMAT {
        return Err(NEWER.into());
    }
    let damaged = &format!("{damaged}.");
    checked(parse(file.scenario.get().as_bytes(), damaged)?, damaged)
}
