//! What more fee dimensions buy, in a sentence and a chart.

use super::answer::on_workload;
use super::blocks_needed;
use super::chart::{Axis, Chart, Ink, Mark, Series};
use super::figures::{self, brief_loss, list};
use crate::model::Loss;
use crate::results::{Best, Exact, Findings, MeterKind, Overrun, Safety, SearchOutcome};
use crate::words::{count_of, quoted};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DimensionSummary {
    pub sentence: String,
    /// `None` when one dimension loses nothing.
    pub chart: Option<Chart>,
    pub outcome: SearchOutcome,
}

impl DimensionSummary {
    /// `None` until the search has something to show.
    pub fn new(found: &Findings) -> Option<Self> {
        if found.table.log.is_some() {
            let replay = found.replay.as_ref()?;
            let is_proven = replay.is_proven() && replay.meter(MeterKind::Split).is_some();
            let outcome =
                if is_proven { SearchOutcome::NoSplitIsBetter } else { SearchOutcome::Open };
            return Some(Self {
                sentence: blocks_needed::sentence(replay),
                chart: blocks_needed::chart(replay),
                outcome,
            });
        }
        let (by_k, objective) = (&found.parts.by_k, found.choices.objective);
        let (first, rest) = by_k.split_first()?;
        let (outcome, on) =
            (SearchOutcome::of(by_k), on_workload(&found.table, objective.workload));
        let on = if objective.loss == Loss::Group { format!("{on}, by group loss") } else { on };
        let today = today(found);
        if rest.is_empty() {
            let sentence = format!("A second fee dimension would gain nothing {on}.{today}");
            return first.split.alpha.0.is_one().then_some(Self { sentence, chart: None, outcome });
        }
        let step = |Best { split, .. }: &Best| match &split.alpha.0 {
            loss if loss.is_one() => format!("1 (no loss) with {}", in_words(split.k)),
            loss => format!("{} with {}", brief_loss(loss), in_words(split.k)),
        };
        let sentence = format!(
            "{}, the loss goes from {} with one fee dimension to {}{}.{today}",
            on[..1].to_uppercase() + &on[1..],
            brief_loss(&first.split.alpha.0),
            list(rest.iter().map(step).collect(), 12),
            if outcome == SearchOutcome::Open { ", in the best splits found so far" } else { "" },
        );
        Some(Self { chart: Some(chart(by_k, &on)), sentence, outcome })
    }
}

/// A sentence to follow, with today's loss on the same workload.
fn today(found: &Findings) -> String {
    let Some(today) = &found.parts.today else { return String::new() };
    let at =
        found.table.workloads().iter().position(|&own| own == found.choices.objective.workload);
    match (today.safety(), &today.workloads[at.unwrap_or(0)].alpha.0) {
        (Safety::Safe, loss) if loss.is_one() => " Today's rules lose nothing.".into(),
        (Safety::Safe | Safety::NearlySafe, loss) => {
            format!(" With today's rules it is {}.", brief_loss(loss))
        }
        _ => match (&today.resource, &today.overrun) {
            (Some(name), Overrun::Factor(factor)) => format!(
                " Today's rules are not safe: a block can use {}× the capacity of {}.",
                figures::overrun(&factor.0),
                quoted(name)
            ),
            _ => " Today's rules are not safe: an operation counts against no limit.".into(),
        },
    }
}

fn in_words(count: usize) -> String {
    let words = ["two", "three", "four", "five", "six", "seven", "eight", "nine"];
    count
        .checked_sub(2)
        .and_then(|at| words.get(at))
        .map_or(count.to_string(), |word| (*word).into())
}

fn chart(by_k: &[Best], on: &str) -> Chart {
    let points = |value: fn(&Best) -> &Exact| {
        by_k.iter().map(|best| (best.split.k as f64, value(best).to_f64())).collect()
    };
    let mut series = vec![Series::new(
        "Lower bound",
        Mark::Dashes,
        Ink::Quiet,
        points(|best| &best.any_design_bound),
    )];
    let has_factorization = by_k.iter().any(|best| best.factorization.is_some());
    if has_factorization {
        series.push(Series::new(
            "Best factorization found",
            Mark::DottedLine,
            Ink::Second,
            points(|best| &best.design().alpha),
        ));
    }
    let labels = by_k.iter().map(|best| brief_loss(&best.split.alpha.0)).collect();
    series.push(
        Series::new("Best split", Mark::DottedLine, Ink::Main, points(|best| &best.split.alpha))
            .labelled(labels),
    );

    let describe = |best: &Best| {
        let own = best
            .factorization
            .as_ref()
            .map(|own| format!(", factorization {}", brief_loss(&own.alpha.0)));
        let bound = match best.is_proven_of_any_kind() {
            true => "proven optimal".into(),
            false => format!(
                "lower bound {}",
                figures::bound(&best.any_design_bound.0, &best.design().alpha.0, 2)
            ),
        };
        let (k, split) = (count_of(best.split.k, "dimension"), brief_loss(&best.split.alpha.0));
        format!("{k}: split {split}{}, {bound}", own.unwrap_or_default())
    };
    let most = by_k[0].split.alpha.to_f64();
    let is_hidden = |best: &Best| {
        best.split.alpha.to_f64() - best.design().alpha.to_f64() < 0.01 * (most - 1.0)
    };
    let ticks = (1..=by_k.len()).map(|k| (k as f64, k.to_string())).collect();
    Chart::plot(
        &format!("Loss by number of fee dimensions, {on}"),
        by_k.iter().map(describe).collect::<Vec<_>>().join("; "),
        Axis::new("Fee dimensions", 0.75, by_k.len() as f64 + 0.25, ticks),
        Axis::losses(most),
        series,
    )
    .noted(match has_factorization && by_k.iter().all(is_hidden) {
        true => {
            "The factorizations found gain next to nothing, so their line hides behind the split's."
        }
        false => "",
    })
}
