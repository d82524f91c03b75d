//! A lower bound on any split: the proven best split of as many parts as a budget allows.

use super::best_by_k::Bound;
use super::branch::{self, Split};
use super::certify::certify;
use super::scorer::Scorer;
use super::set::Set;
use crate::solver::Failure;
use gasdim_results::{BoundCertificate, Exact};

/// Takes each time the part that fits worst. The result is at least `known`.
pub fn partial_bound(
    scorer: &mut Scorer,
    k: usize,
    known: Bound,
    budget: u64,
) -> Result<Bound, Failure> {
    let mut groups = vec![Set::EMPTY; k];
    let (mut taken, mut floor, mut rises) = (Set::EMPTY, known.value.0.clone(), Vec::new());
    while taken.len() < scorer.part_count() && scorer.work < budget {
        let (part, l) = worst_fit(scorer, &groups, taken);
        (taken, groups[l]) = (taken.with(part), groups[l].with(part));
        let mut best = Split { loss: scorer.loss(&groups)?, groups };
        // A split at or under the floor ends the proof early, and leaves the floor as it is.
        if !branch::prove(scorer, taken, &mut best, &floor, budget, &mut |_, _| {})? {
            break;
        }
        if best.loss > floor {
            floor = best.loss;
            rises.push((taken, floor.clone()));
        }
        groups = best.groups;
    }
    for (parts, floor) in rises.into_iter().rev() {
        if let Some(cases) = certify(scorer, parts, k, &floor, budget)? {
            return Ok(Bound {
                value: Exact(floor),
                proof: Some(BoundCertificate::Cases(cases.into())),
                unchecked: None,
            });
        }
    }
    Ok(known)
}

/// The part whose best group loses most with it, and that group.
fn worst_fit(scorer: &mut Scorer, groups: &[Set], taken: Set) -> (usize, usize) {
    let mut worst = (f64::NEG_INFINITY, 0, 0);
    for part in (0..scorer.part_count()).filter(|&part| !taken.contains(part)) {
        let fit = |(l, group): (usize, &Set)| (scorer.floor(group.with(part), l, f64::INFINITY), l);
        let fits = groups.iter().enumerate().map(fit);
        let (loss, l) =
            fits.fold((f64::INFINITY, 0), |best, fit| if fit.0 < best.0 { fit } else { best });
        if loss > worst.0 {
            worst = (loss, part, l);
        }
    }
    (worst.1, worst.2)
}
