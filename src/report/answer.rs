//! The headline: the figures and sentences that come before any view.

use super::chart::{Axis, Chart, Ink, Mark, Series};
use super::figures::{self, Round, brief_loss, clipped, list, percent, unused};
use crate::design::{Best, BestByK, Found};
use crate::input::{count_of, quoted};
use crate::model::{Loss, Num, Table, Workload, finite_float};
use crate::study::Study;
use serde::{Deserialize, Serialize};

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
    /// Whether there is a loss for more dimensions to recover, so that an [`DimensionSummary`] will have a chart.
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

/// What more fee dimensions buy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DimensionSummary {
    pub sentence: String,
    /// `None` when one dimension loses nothing.
    pub chart: Option<Chart>,
}

/// A workload as the name of a row or an option.
pub fn workload_name(table: &Table, workload: Workload) -> String {
    match workload {
        Workload::Worst => "Worst case".into(),
        Workload::Blend => "Worst blend of the mixes".into(),
        Workload::Range => "Worst mix in the range".into(),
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
        Workload::Mix(_) if table.mixes.len() == 1 => "on this traffic".into(),
        Workload::Mix(m) => format!("on the mix {}", quoted(&table.mixes[m].name)),
    }
}

impl Answer {
    pub fn new(study: &Study) -> Self {
        let (table, analysis) = (study.table(), &study.analysis);
        let (alpha, resources) = (&analysis.worst.value, table.resources.len());
        let figure = |workload| {
            let alpha = analysis.alpha(workload);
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
        let on_traffic = study.traffic().map_or(String::new(), |workload| {
            format!(", and {} {}", share(analysis.alpha(workload)), on_workload(table, workload))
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
            caution: if study.traffic().is_none() && !alpha.is_one() {
                caution.into()
            } else {
                String::new()
            },
            can_gain: !analysis.alpha(study.objective().workload).is_one(),
        }
    }
}

impl DimensionSummary {
    /// `None` until the search has something to show.
    pub fn new(study: &Study) -> Option<Self> {
        let (ladder, objective) = (study.ladder.as_ref()?, study.objective());
        let on = on_workload(study.table(), objective.workload);
        let on = if objective.loss == Loss::Group { format!("{on}, by group loss") } else { on };
        let losses: Vec<&Num> = ladder.rungs.iter().map(|rung| &rung.partition.loss).collect();
        if losses.len() == 1 {
            let sentence = format!("A second fee dimension would gain nothing {on}.");
            return losses[0].is_one().then_some(Self { sentence, chart: None });
        }
        let step = |(k, loss): (usize, &&Num)| match () {
            () if loss.is_one() => format!("1 (no loss) with {}", in_words(k + 1)),
            () => format!("{} with {}", brief_loss(loss), in_words(k + 1)),
        };
        let unproven = ladder.rungs.iter().any(|rung| !rung.partition.is_proven());
        let sentence = format!(
            "{}, the loss goes from {} with one fee dimension to {}{}.",
            on[..1].to_uppercase() + &on[1..],
            brief_loss(losses[0]),
            list(losses.iter().enumerate().skip(1).map(step).collect(), 12),
            if unproven { ", in the best splits found so far" } else { "" },
        );
        Some(Self { chart: Some(chart(ladder, &on, objective.can_factorize())), sentence })
    }
}

fn in_words(count: usize) -> String {
    let words = ["two", "three", "four", "five", "six", "seven", "eight", "nine"];
    count
        .checked_sub(2)
        .and_then(|at| words.get(at))
        .map_or(count.to_string(), |word| (*word).into())
}

fn chart(ladder: &BestByK, on: &str, factorized: bool) -> Chart {
    let rungs = &ladder.rungs;
    let points = |value: fn(&Best) -> &Num| {
        rungs.iter().zip(1..).map(|(rung, k)| (f64::from(k), finite_float(value(rung)))).collect()
    };
    let labels = rungs.iter().map(|rung| brief_loss(&rung.partition.loss)).collect();
    let mut series = vec![Series::new(
        "Lower bound",
        Mark::Dashes,
        Ink::Quiet,
        points(|rung| &rung.factorization.lower_bound),
    )];
    if factorized {
        series.push(Series::new(
            "Best blends",
            Mark::DottedLine,
            Ink::Second,
            points(|rung| &rung.factorization.loss),
        ));
    }
    series.push(
        Series::new("Best split", Mark::DottedLine, Ink::Main, points(|rung| &rung.partition.loss))
            .labelled(labels),
    );

    let ticks = (1..=rungs.len()).map(|k| (k as f64, k.to_string())).collect();
    let describe = |(rung, k): (&Best, usize)| {
        let Found { loss, lower_bound, .. } = &rung.factorization;
        let blends =
            if factorized { format!(", blends {}", brief_loss(loss)) } else { String::new() };
        let floor = figures::factor(lower_bound, 2, Round::Down);
        format!(
            "{}: split {}{blends}, lower bound {floor}",
            count_of(k, "dimension"),
            brief_loss(&rung.partition.loss)
        )
    };
    let most = rungs.iter().map(|rung| finite_float(&rung.partition.loss)).fold(1.0, f64::max);
    let coincide = factorized
        && rungs.iter().all(|rung| {
            finite_float(&rung.partition.loss) - finite_float(&rung.factorization.loss)
                < 0.01 * (most - 1.0)
        });
    Chart::plot(
        &format!("Loss by number of fee dimensions, {on}"),
        rungs.iter().zip(1..).map(describe).collect::<Vec<_>>().join("; "),
        Axis::new("Fee dimensions", 0.75, rungs.len() as f64 + 0.25, ticks),
        Axis::losses(most),
        series,
    )
    .noted(if coincide {
        "Blends gain next to nothing here, so their line hides behind the split's."
    } else {
        ""
    })
}
