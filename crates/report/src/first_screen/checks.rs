//! What the first screen says of each check: that it was done, that it was not, or that it failed.

use crate::figures::gain_threshold;
use gasdim_model::words::{count_of, quoted};
use gasdim_model::{Workload, finite_float};
use gasdim_results::{
    Answer, CHECKS, Check, Checks, DemandCheck, Exact, Findings, Verdict, matters,
};

/// The headline names the capacities that change the verdict if they are at most this many.
const MAX_NAMED_CAPACITIES: usize = 2;

/// How one check is named in each kind of sentence.
pub(super) struct CheckInWords {
    /// It follows "Checked", if the check was done.
    pub done: Option<String>,
    /// It follows "not checked against", if anything is left.
    pub left_open: Option<&'static str>,
    /// It follows "That depends on", if the check puts the gain on the other side of the threshold.
    pub doubt: Option<String>,
}

/// Whether the checks move today's limits along with the capacities that they are, and so show nothing.
pub(crate) fn cannot_fail(findings: &Findings, answer: &Answer) -> bool {
    findings.table.enforces_all() && answer.verdict == Verdict::HasEnough
}

pub(super) fn in_words(answer: &Answer) -> Vec<CheckInWords> {
    let none = Checks::default();
    let checks = answer.checks.as_ref().unwrap_or(&none);
    let fails = |gain: &Exact| {
        checks.hold.is_some() && matters(&gain.0) != (answer.verdict == Verdict::NeedsMore)
    };
    let one = |check| {
        let gains = checks.gains_in(check);
        let is_done = !gains.is_empty();
        let has_a_side = checks.hold.is_some();
        let (done, left_open, doubt) = match check {
            // These two have sentences of their own.
            Check::Assumptions => {
                let fails =
                    checks.assumptions.as_ref().is_some_and(|check| !check.fails_at.is_empty());
                let doubt = (has_a_side && fails).then(|| "the assumptions".into());
                return CheckInWords { done: None, left_open: None, doubt };
            }
            Check::Demand => {
                let threshold = finite_float(&gain_threshold());
                let fails = |check: &DemandCheck| {
                    (check.gain > threshold) != (answer.verdict == Verdict::NeedsMore)
                };
                let doubt = (has_a_side && checks.demand.iter().any(fails))
                    .then(|| "whether traffic follows prices".into());
                return CheckInWords { done: None, left_open: None, doubt };
            }
            Check::Periods => (
                format!("in {}", count_of(gains.len(), "period")),
                (!is_done && answer.workload != Workload::WORST_KEY).then_some("other periods"),
                "the period".into(),
            ),
            Check::Capacities => (
                "with each capacity halved or doubled".into(),
                Some(match is_done {
                    true => "several capacities wrong at once",
                    false => "other capacities (the table is too large)",
                })
                .filter(|_| checks.assumptions.is_none()),
                failing_capacities(checks, &fails),
            ),
            Check::Packing => (
                "packed into blocks".into(),
                (!is_done).then_some("packing into blocks"),
                "how blocks are packed".into(),
            ),
        };
        let doubt = gains.into_iter().any(fails).then_some(doubt);
        CheckInWords { done: is_done.then_some(done), left_open, doubt }
    };
    CHECKS.into_iter().map(one).collect()
}

fn failing_capacities(checks: &Checks, fails: &dyn Fn(&Exact) -> bool) -> String {
    let failing =
        checks.capacities.iter().filter(|check| fails(&check.half) || fails(&check.double));
    let names: Vec<String> = failing.map(|check| quoted(&check.resource)).collect();
    if names.len() > MAX_NAMED_CAPACITIES {
        return "the capacities".into();
    }
    format!("the capacity of {}", names.join(" or "))
}
