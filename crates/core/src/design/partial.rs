//! A lower bound on any split, for when the full branch and bound is too much work.
//!
//! A loss never falls as parts are added. So the optimal split of some of the parts bounds every
//! split of them all. This adds one part at a time, for as long as the budget allows a proof.

use super::best_by_k::Bound;
use super::branch::{self, ScoredSplit};
use super::certify::certify;
use super::scorer::GroupScorer;
use super::set::Set;
use crate::solver::Failure;
use gasdim_results::{BoundCertificate, Exact};

/// Takes each time the part that fits worst. The result is at least `known`.
pub(super) fn partial_bound(
    scorer: &mut GroupScorer,
    k: usize,
    known: Bound,
    budget: u64,
) -> Result<Bound, Failure> {
    let mut groups = vec![Set::EMPTY; k];
    let mut taken = Set::EMPTY;
    let mut lower_bound = known.value.0.clone();
    // Each set of parts at which the bound rose, with the new bound.
    let mut rises = Vec::new();
    while taken.len() < scorer.part_count() && scorer.work < budget {
        let (part, l) = worst_fit(scorer, &groups, taken);
        taken = taken.with(part);
        groups[l] = groups[l].with(part);
        let mut best = ScoredSplit { loss: scorer.loss(&groups)?, groups };
        // A split at or under the bound ends the proof early, and leaves the bound as it is.
        if !branch::prove(scorer, taken, &mut best, &lower_bound, budget, &mut |_, _| {})? {
            break;
        }
        if best.loss > lower_bound {
            lower_bound = best.loss;
            rises.push((taken, lower_bound.clone()));
        }
        groups = best.groups;
    }
    // The highest bound may have too large a certificate, and then an earlier one has to do.
    for (parts, lower_bound) in rises.into_iter().rev() {
        if let Some(cases) = certify(scorer, parts, k, &lower_bound, budget)? {
            return Ok(Bound {
                value: Exact(lower_bound),
                proof: Some(BoundCertificate::Cases(cases.into())),
                unchecked: None,
            });
        }
    }
    Ok(known)
}

/// The part whose best group loses most with it, and that group.
fn worst_fit(scorer: &mut GroupScorer, groups: &[Set], taken: Set) -> (usize, usize) {
    let mut worst = (0, 0);
    let mut worst_loss = f64::NEG_INFINITY;
    for part in (0..scorer.part_count()).filter(|&part| !taken.contains(part)) {
        let mut best_group = 0;
        let mut least_loss = f64::INFINITY;
        for (l, group) in groups.iter().enumerate() {
            let loss = scorer.lower_bound(group.with(part), l, f64::INFINITY);
            if loss < least_loss {
                best_group = l;
                least_loss = loss;
            }
        }
        if least_loss > worst_loss {
            worst = (part, best_group);
            worst_loss = least_loss;
        }
    }
    worst
}
