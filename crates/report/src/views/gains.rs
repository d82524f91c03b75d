//! The gains that the answer states, and the pieces that each check of them is drawn with.

use crate::chart::{Axis, Chart, Ink, Mark, Series, gain_position};
use crate::figures::{capitalised, gain_threshold};
use crate::terms::{gain_name, repricing_name};
use gasdim_results::{Answer, CapacityCheck, Checks, Exact, Findings, SMALL_GAIN};

/// One of the answer's two gains, with its checks.
pub(super) struct CheckedGain<'a> {
    /// The change that gives it, such as "new prices".
    pub name: String,
    pub capacities: &'a [CapacityCheck],
    pub periods: &'a [Exact],
    /// The verdict rests on one gain. The other is that of repricing.
    pub decides_verdict: bool,
}

impl CheckedGain<'_> {
    pub(super) fn empty_series(&self, mark: Mark) -> Series {
        let ink = if self.decides_verdict { Ink::Main } else { Ink::Second };
        Series::new(&capitalised(&self.name), mark, ink, Vec::new())
    }
}

/// The gains that the headline and its detail state, in their order there. The verdict's is last.
pub(super) fn stated_gains<'a>(
    findings: &Findings,
    answer: &'a Answer,
    checks: &'a Checks,
) -> Vec<CheckedGain<'a>> {
    let mut gains = Vec::new();
    if let Some(repricing) = &checks.repricing
        && answer.repricing_matters()
    {
        gains.push(CheckedGain {
            name: repricing_name(findings, answer).into(),
            capacities: &repricing.capacities,
            periods: &repricing.periods,
            decides_verdict: false,
        });
    }
    gains.push(CheckedGain {
        name: gain_name(answer),
        capacities: &checks.capacities,
        periods: &checks.periods,
        decides_verdict: true,
    });
    gains
}

/// A plot of gains, over a dashed line at the threshold.
pub(super) fn gain_plot(
    title: &str,
    description: String,
    x: Axis,
    mut lines: Vec<Series>,
) -> Chart {
    let level = gain_position(&gain_threshold());
    let name = format!("A gain of {SMALL_GAIN}%");
    lines.push(Series::new(&name, Mark::Dashes, Ink::Quiet, vec![(x.from, level), (x.to, level)]));
    let values = lines.iter().flat_map(|line| &line.points).map(|(_, gain)| *gain);
    let y = Axis::gains(values.clone().fold(1.0, f64::min), values.fold(1.0, f64::max));
    Chart::plot(title, description, x, y, lines)
}

/// The column names of a table that has one column for each gain, after `first`.
pub(super) fn gain_columns(first: &str, gains: &[CheckedGain]) -> Vec<String> {
    let mut columns = vec![first.to_owned()];
    columns.extend(gains.iter().map(|gain| capitalised(&gain.name)));
    columns
}
