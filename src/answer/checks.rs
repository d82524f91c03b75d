//! Works the gains out again with other capacities, in each period, and packed into blocks.
//!
//! A check keeps the groups of both rules. It asks whether this very design would still gain, and
//! not whether some other design would.

use super::judge::Judge;
use super::rule::Comparison;
use crate::model::{Num, Workload};
use crate::results::{Answer, CapacityChange, CapacityCheck, Checks, Exact, RepricingChecks};
use crate::results::{Verdict, matters};
use crate::solver::Failure;

/// `None` when there is nothing that can be checked.
pub fn checks(judge: &mut Judge, answer: &Answer) -> Result<Option<Checks>, Failure> {
    let has_traffic = judge.workload != Workload::Worst;
    let comparison = Comparison::of_verdict(answer, judge.table);
    let mut checks = Checks { capacities: at_capacities(judge, &comparison)?, ..Checks::default() };
    if has_traffic {
        checks.period_names = judge.period_names();
        checks.periods = judge.gains_by_period(&comparison)?;
        checks.packed = judge.packed_gain(&comparison)?;
    }
    if checks.gains().is_empty() {
        return Ok(None);
    }
    if has_traffic && answer.verdict != Verdict::Undecided {
        let should_matter = answer.verdict == Verdict::NeedsMore;
        checks.hold = Some(checks.gains().iter().all(|gain| matters(&gain.0) == should_matter));
    }
    if let Some(repricing) = Comparison::of_repricing(answer, judge.table) {
        let capacities = at_capacities(judge, &repricing)?;
        let periods = if has_traffic { judge.gains_by_period(&repricing)? } else { Vec::new() };
        checks.repricing = Some(RepricingChecks { capacities, periods });
    }
    Ok(Some(checks))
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
    let check = |(resource, pair): (&String, &[Exact])| CapacityCheck {
        resource: resource.clone(),
        half: pair[0].clone(),
        double: pair[1].clone(),
    };
    Ok(judge.table.resources.iter().zip(gains.chunks(2)).map(check).collect())
}
