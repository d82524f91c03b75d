//! The chart that stands beside the bars on a wide screen.

use crate::action::Action;
use crate::chart::{Axis, Chart, Ink, Mark, Series, gain_position};
use crate::figures::{self, brief_loss};
use crate::rules::rule_name;
use crate::swept::Swept;
use crate::workloads::on_workload;
use gasdim_model::words::count_of;
use gasdim_model::{Num, Selection, Workload};
use gasdim_results::selected::bars_loss;
use gasdim_results::{Answer, Findings};

/// Beyond this many points, a chart of losses labels none, and its axis only some.
const MAX_LABELS: usize = 10;

pub(super) fn beside_the_bars(findings: &Findings, answer: &Answer) -> Option<Chart> {
    match findings.answer_workload {
        Workload::Mix(m) => loads(findings, answer, m),
        Workload::Worst if !findings.table.formulas.assumptions().is_empty() => {
            let sweep = findings.parts.sweep.as_ref()?.as_ref().ok()?;
            Some(Swept::new(findings, sweep, None)?.chart())
        }
        workload => {
            let splits =
                answer.by_k.iter().map(|split| (split.k, &split.loss.0, &split.lower_bound.0));
            Some(loss_by_dimensions(findings, workload, splits.collect()))
        }
    }
    .filter(|chart| !chart.is_one_dot())
}

/// What a full block of the mix uses under the selected rule, which shows where the room is lost.
fn loads(findings: &Findings, answer: &Answer, m: usize) -> Option<Chart> {
    let rule = findings.selection();
    let loss = match rule {
        Selection::OtherDesign | Selection::Own => {
            findings.loss_as_in_the_answer(findings.design_of(&rule)?)
        }
        _ => bars_loss(answer, &rule),
    };
    let loss = loss.filter(|loss| !loss.is_zero())?;
    // The analysis has the loads under one gas number, whose loss is α on this mix.
    let mix = &findings.analysis.mixes[m];
    let scale = &mix.alpha.0 / loss;
    let mut rows = Vec::new();
    for (j, load) in mix.loads.iter().enumerate() {
        rows.push((findings.table.resources[j].clone(), &load.0 * &scale, Action::ShowResource(j)));
    }
    Some(Chart::shares(&format!("What a full block uses · {}", rule_name(findings, &rule)), rows))
}

/// `splits` has each number of dimensions, the loss of its best split found, and a bound under that.
pub(crate) fn loss_by_dimensions(
    findings: &Findings,
    workload: Workload,
    splits: Vec<(usize, &Num, &Num)>,
) -> Chart {
    let is_proven = splits.iter().all(|(_, loss, bound)| loss == bound);
    let name = if is_proven { "" } else { "The best split found" };
    let mut losses = Series::new(name, Mark::line_through(splits.len()), Ink::Main, Vec::new());
    let mut bounds = Series::new("No split loses less", Mark::Dashes, Ink::Quiet, Vec::new());
    for &(k, loss, bound) in &splits {
        let tip = format!("{}: {}", count_of(k, "dimension"), figures::times(loss));
        losses.push(
            (k as f64, gain_position(loss)),
            (tip, Some(Action::Select(Selection::Split(k)))),
        );
        bounds.points.push((k as f64, gain_position(bound)));
        losses.labels.extend((splits.len() <= MAX_LABELS).then(|| brief_loss(loss)));
    }
    let description = losses.tips.iter().map(|(tip, _)| &**tip).collect::<Vec<_>>().join("; ");

    let last = splits.last().map_or(1, |&(k, ..)| k);
    let ticks = (1..=last).step_by(last.div_ceil(MAX_LABELS)).map(|k| (k as f64, k.to_string()));
    let x = Axis::new("Fee dimensions", 0.7, last as f64 + 0.3, ticks.collect());
    let y = Axis::losses(losses.points.iter().fold(1.0, |highest, point| point.1.max(highest)));
    let title = format!("The best split's loss {}", on_workload(&findings.table, workload));
    let series = [losses].into_iter().chain((!is_proven).then_some(bounds));
    Chart::plot(&title, description, x, y, series.collect())
}
