//! The headline: the figures and sentences that come before any view.

use super::figures::{self, clipped, percent, unused};
use crate::model::{Num, Table, Workload};
use crate::results::Findings;
use crate::words::{count_of, grouped, quoted};
use serde::{Deserialize, Serialize};

/// Beyond one count in this many, traffic that found no operation belongs in the headline.
const MUCH_UNMATCHED: u8 = 50;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    pub title: String,
    pub notes: String,
    /// The worst case first, then the traffic.
    pub figures: Vec<Figure>,
    pub sentence: String,
    pub explanation: String,
    /// Empty when there is traffic to judge by.
    pub caution: String,
    /// Whether there is a loss for more dimensions to recover, so that a summary of them will have a chart.
    pub can_gain: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    pub label: String,
    pub decimal: String,
    pub exact: String,
    /// Whether `exact` is a fraction short enough to stand beside the decimal.
    pub short: bool,
}

fn is_average(table: &Table) -> bool {
    table.log.is_some() && table.mixes.len() == 1
}

/// A workload as the name of a row or an option.
pub fn workload_name(table: &Table, workload: Workload) -> String {
    match workload {
        Workload::Worst => "Worst case".into(),
        Workload::Blend => "Worst blend of the mixes".into(),
        Workload::Range => "Worst mix in the range".into(),
        Workload::Mix(_) if is_average(table) => "Average mix".into(),
        Workload::Mix(_) if table.mixes.len() == 1 => "This traffic".into(),
        Workload::Mix(m) => format!("Mix: {}", clipped(&table.mixes[m].name, 60)),
    }
}

/// A workload as the end of a sentence.
pub fn on_workload(table: &Table, workload: Workload) -> String {
    match workload {
        Workload::Worst => "in the worst case".into(),
        Workload::Blend => format!("on the worst blend of the {} traffic mixes", table.mixes.len()),
        Workload::Range => "on the worst traffic in the range".into(),
        Workload::Mix(_) if is_average(table) => "on the average mix".into(),
        Workload::Mix(_) if table.mixes.len() == 1 => "on this traffic".into(),
        Workload::Mix(m) => format!("on the mix {}", quoted(&table.mixes[m].name)),
    }
}

impl Answer {
    pub fn new(found: &Findings) -> Self {
        let (table, analysis) = (&found.table, &found.analysis);
        let (alpha, resources) = (found.alpha(), table.resources.len());
        let figure = |workload| {
            let alpha = analysis.alpha_on(workload);
            Figure {
                label: workload_name(table, workload)
                    + if workload == Workload::Worst { " (α)" } else { "" },
                decimal: figures::loss(alpha),
                exact: alpha.to_string(),
                short: figures::short_fraction(alpha).is_some(),
            }
        };
        let mut workloads = vec![Workload::Worst];
        workloads.extend(["blend", "range"].into_iter().filter_map(|key| table.workload(key)));

        let share =
            |alpha: &Num| if alpha.is_one() { "none".into() } else { percent(&unused(alpha), 0) };
        let on_traffic = table.traffic().map_or(String::new(), |workload| {
            format!(", and {} {}", share(analysis.alpha_on(workload)), on_workload(table, workload))
        });
        let (sentence, explanation) = if alpha.is_one() {
            let why = "Every block that fits the resources also fits the gas limit, so more fee dimensions would gain nothing.";
            (
                "One gas number wastes nothing on this chain, whatever the traffic.".into(),
                why.into(),
            )
        } else {
            (
                format!(
                    "One gas number leaves {} of a block unused in the worst case{on_traffic}.",
                    share(alpha)
                ),
                format!(
                    "{} is the loss: how many times as much a block could hold if {} had its own limit and fee.",
                    if workloads.len() == 1 { "The figure" } else { "Each figure" },
                    if resources == 2 {
                        "each of the two resources".into()
                    } else {
                        format!("each of the {resources} resources")
                    }
                ),
            )
        };
        let lost = table
            .mixes
            .iter()
            .map(|mix| &mix.unmatched)
            .max()
            .filter(|share| *share * Num::from(MUCH_UNMATCHED) > Num::ONE);
        let sentence = match lost.filter(|_| !alpha.is_one()) {
            Some(share) => format!(
                "{sentence} But {}{} of the traffic's counts match no operation in the table, and are left out.",
                if table.mixes.len() > 1 { "up to " } else { "" },
                percent(share, 0)
            ),
            None => sentence,
        };
        let sentence = match &found.sample_of {
            Some(whole) => format!(
                "In a sample of {} of {}, o{}",
                grouped(table.operations.len()),
                count_of(whole.transactions, "transaction"),
                &sentence[1..]
            ),
            None => sentence,
        };
        let caution = "The worst case is a block that nobody may ever send. It is usually close to the number of resources, \
            because some operation uses each one almost alone. Real traffic says more.";
        Self {
            title: clipped(&table.title, 200),
            notes: table
                .notes
                .lines()
                .take(40)
                .map(|line| clipped(line, 2000))
                .collect::<Vec<_>>()
                .join("\n"),
            figures: workloads.into_iter().map(figure).collect(),
            sentence,
            explanation,
            caution: if table.traffic().is_none() && !alpha.is_one() {
                caution.into()
            } else {
                String::new()
            },
            can_gain: table.log.is_some()
                || !analysis.alpha_on(found.choices.objective.workload).is_one(),
        }
    }
}
