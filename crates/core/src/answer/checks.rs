//! Works the gains out again with other capacities, in each period, and packed into blocks.
//!
//! A check keeps the groups of both rules. It asks whether this very design would still gain, and
//! not whether some other design would.

use super::judge::Judge;
use super::rule::Comparison;
use crate::solver::Failure;
use gasdim_model::{Num, Workload};
use gasdim_results::{Answer, CapacityChange, CapacityCheck, Checks, Exact, RepricingChecks};
use gasdim_results::{CHECKS, Check, Verdict, matters};

/// Adds the checks of an answer's verdict, with their certificates.
pub fn add_checks(judge: &mut Judge, answer: &mut Answer) -> Result<(), Failure> {
    if answer.verdict != Verdict::TooThin {
        answer.checks = checks(judge, answer)?;
        let proofs = judge.certificates();
        answer.certificates.losses = proofs.losses;
        answer.certificates.overruns = proofs.overruns;
    }
    Ok(())
}

/// `None` when there is nothing that can be checked.
fn checks(judge: &mut Judge, answer: &Answer) -> Result<Option<Checks>, Failure> {
    let comparison = Comparison::of_verdict(answer, judge.table);
    let mut checks = gains(judge, &comparison, &CHECKS)?;
    if checks.gains().is_empty() {
        return Ok(None);
    }
    if judge.workload != Workload::Worst && answer.verdict != Verdict::Undecided {
        let should_matter = answer.verdict == Verdict::NeedsMore;
        checks.hold = Some(checks.gains().iter().all(|gain| matters(&gain.0) == should_matter));
    }
    if let Some(repricing) = Comparison::of_repricing(answer, judge.table) {
        let all = gains(judge, &repricing, &[Check::Periods, Check::Capacities])?;
        let mut of_repricing = RepricingChecks::default();
        of_repricing.capacities = all.capacities;
        of_repricing.periods = all.periods;
        checks.repricing = Some(of_repricing);
    }
    Ok(Some(checks))
}

/// The comparison's gain in each of these checks that the input allows.
fn gains(judge: &mut Judge, comparison: &Comparison, list: &[Check]) -> Result<Checks, Failure> {
    let mut checks = Checks::default();
    for check in list {
        match check {
            Check::Periods => {
                checks.period_names = judge.period_names();
                checks.periods = judge.gains_by_period(comparison)?;
            }
            Check::Capacities => checks.capacities = at_capacities(judge, comparison)?,
            Check::Packing => checks.packed = judge.packed_gain(comparison)?,
            // The one needs other tables, and the other the proposals' limits, so they come later.
            Check::Assumptions | Check::Demand => {}
        }
    }
    Ok(checks)
}

/// The gain with each capacity halved, and then doubled, one at a time.
fn at_capacities(
    judge: &mut Judge,
    comparison: &Comparison,
) -> Result<Vec<CapacityCheck>, Failure> {
    if !judge.can_vary_capacities() {
        return Ok(Vec::new());
    }
    let double = Num::from(2u8);
    let half = Num::ONE / &double;
    let mut changes = Vec::new();
    for resource in 0..judge.table.resources.len() {
        for factor in [&half, &double] {
            changes.push(Some(CapacityChange { resource, factor: Exact(factor.clone()) }));
        }
    }
    let gains = judge.gains(comparison, &changes)?;
    let mut checks = Vec::new();
    for (resource, pair) in judge.table.resources.iter().zip(gains.chunks(2)) {
        checks.push(CapacityCheck::new(resource.clone(), pair[0].clone(), pair[1].clone()));
    }
    Ok(checks)
}
