//! Checks a result file that the user opens. Its table is solved again in any case, and that must not
//! pass for a check of what the file claims.

use gasdim_report::{
    ESTIMATES_NOT_CHECKED, error_text, not_checked, refuted_claim, unreadable_result,
};
use gasdim_results::ResultFile;
use gasdim_study::{CheckOutcome, verify_file};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const SOLVED_AGAIN: &str = "The figures below were worked out again from its table.";

/// What the checker makes of a result file, with the words for it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum ResultCheck {
    Holds(String),
    NotChecked(String),
    Refuted(String),
}

/// `None` for a scenario file, which claims nothing.
pub(crate) fn check(json: &str) -> Option<ResultCheck> {
    let fields: BTreeMap<String, IgnoredAny> = serde_json::from_slice(json.as_bytes()).ok()?;
    if fields.keys().all(|name| name == "format" || name == "scenario") {
        return None;
    }
    let unchecked = |why: &str| {
        Some(ResultCheck::NotChecked(format!(
            "The opened result was not checked. {why} {SOLVED_AGAIN}"
        )))
    };
    if !fields.keys().any(|name| name.contains("certificate")) {
        return unchecked("It has no certificates, as in early versions of gasdim.");
    }
    let mut file = match ResultFile::read(json) {
        Ok(file) => file,
        Err(why) => return unchecked(&unreadable_result(&why)),
    };
    if file.scenario.is_outdated() {
        file.scenario = gasdim_import::import_drafts(&file.scenario).scenario;
    }
    match verify_file(&file) {
        Ok(CheckOutcome::Holds(open)) => Some(ResultCheck::Holds(match &not_checked(&open)[..] {
            [] if open.estimates => {
                format!("Every claim in the opened result holds. {ESTIMATES_NOT_CHECKED}")
            }
            [] => "Every claim in the opened result holds.".into(),
            rest => format!(
                "Every claim in the opened result that could be checked holds. {}",
                rest.join(" ")
            ),
        })),
        Ok(CheckOutcome::Refuted(why)) => Some(ResultCheck::Refuted(format!(
            "The opened result is false. {} {SOLVED_AGAIN}",
            refuted_claim(&why.claim, why.reason)
        ))),
        Err(error) => unchecked(&error_text(&error)),
    }
}
