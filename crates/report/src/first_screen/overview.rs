//! The answer as a row of the opening page, which lists the chains.

use super::checks;
use super::headline::{base_name, no_fewer};
use crate::bars;
use crate::figures::{self, capitalised};
use crate::terms::{change_name, repricing_name};
use gasdim_model::{Selection, Workload};
use gasdim_results::selected::fewest_that_will_do;
use gasdim_results::{Answer, Findings, Verdict};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Overview {
    pub is_on_traffic: bool,
    /// The verdict in a short sentence.
    pub finding: String,
    /// The share that fits with one, two and three dimensions.
    pub splits: Vec<String>,
}

impl Overview {
    pub(super) fn new(findings: &Findings, answer: &Answer) -> Self {
        let has_doubt = checks::in_words(answer).iter().any(|check| check.doubt.is_some());
        let doubt = if has_doubt { ", though not in every case" } else { "" };
        let first = match answer.repricing_matters() {
            true => format!("{} first. ", capitalised(repricing_name(findings, answer))),
            false => String::new(),
        };
        let share = |k| Some(bars::bar(findings, answer, &Selection::Split(k))?.label);
        Self {
            is_on_traffic: findings.answer_workload != Workload::Worst,
            finding: format!("{first}{}{doubt}.", finding(answer)),
            splits: (1..=3).filter_map(share).collect(),
        }
    }
}

fn finding(answer: &Answer) -> String {
    let today = answer.dimensions_today();
    let fewest = fewest_that_will_do(answer);
    let gain = &answer.gain.as_ref().unwrap_or(&answer.base_loss).0;
    match answer.verdict {
        // A chain's own limits fit 100% by definition, so a share would only flatter it.
        Verdict::OneIsEnough | Verdict::HasEnough if fewest < today => {
            format!("Has {today} limits; {fewest} would do")
        }
        Verdict::HasEnough if today > 1 => format!("Has {today} limits; {}", no_fewer(answer)),
        Verdict::OneIsEnough | Verdict::HasEnough => "One gas number is enough".into(),
        Verdict::NeedsMore => {
            let amount = figures::gain(gain);
            let joint = if amount.ends_with("more") { "than" } else { "as" };
            let base = if today == 1 { "one gas number".into() } else { base_name(answer) };
            format!("{} would fit {amount} {joint} {base}", capitalised(&change_name(answer)))
        }
        Verdict::TrafficDecides => {
            format!("More dimensions could fit at most {}", figures::gain_at_most(gain))
        }
        _ => "No verdict".into(),
    }
}
