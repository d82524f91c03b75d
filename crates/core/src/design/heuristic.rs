//! A good split to start from: greedy fills, each improved by moves and swaps.

use super::scorer::Scorer;
use super::set::Set;
use gasdim_model::ranked;

const STARTS: usize = 16;
/// A change must gain this much, so that rounding cannot make the search go round in circles.
const GAIN: f64 = 1e-9;

/// Splits the parts into `k` groups, some perhaps empty. `previous` has fewer groups.
pub fn good_split(scorer: &mut Scorer, k: usize, previous: &[Set], budget: u64) -> Vec<Set> {
    let mut order: Vec<usize> = (0..scorer.part_count()).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut best = (f64::INFINITY, Vec::new());
    for start in 0..STARTS {
        let mut groups = if start == 1 { previous.to_vec() } else { greedy(scorer, k, &order) };
        groups.resize(k, Set::EMPTY);
        let loss = improve(scorer, &mut groups, budget);
        if loss < best.0 - GAIN {
            best = (loss, groups);
        }
        if scorer.work > budget {
            break;
        }
        // `Rng::shuffle` draws differently on 32-bit targets, and the page must match the command line.
        (1..order.len()).for_each(|at| order.swap(at, random.u32(..=at as u32) as usize));
    }
    best.1
}

fn greedy(scorer: &mut Scorer, k: usize, order: &[usize]) -> Vec<Set> {
    let mut groups = vec![Set::EMPTY; k];
    for &part in order {
        let mut best = (f64::INFINITY, 0);
        for (l, group) in groups.iter().enumerate() {
            let loss = scorer.floor(group.with(part), l, best.0);
            if loss < best.0 - GAIN {
                best = (loss, l);
            }
        }
        groups[best.1] = groups[best.1].with(part);
    }
    groups
}

/// Changes two groups at a time while that lowers the larger of their losses. Returns the largest.
pub fn improve(scorer: &mut Scorer, groups: &mut [Set], budget: u64) -> f64 {
    loop {
        let losses: Vec<f64> =
            groups.iter().enumerate().map(|(l, &g)| scorer.floor(g, l, f64::INFINITY)).collect();
        let order = ranked(groups.len(), &|a, b| losses[b].total_cmp(&losses[a]));
        let changed = [false, true].into_iter().any(|swap| {
            order.iter().enumerate().any(|(rank, &a)| {
                let mut lighter = order[rank + 1..].iter().rev();
                lighter.any(|&b| exchange(scorer, groups, (a, b), swap, losses[a] - GAIN, budget))
            })
        });
        if !changed {
            return losses[order[0]];
        }
    }
}

/// Makes the first move from `a` to `b`, or swap between them, that brings both under `cutoff`.
fn exchange(
    scorer: &mut Scorer,
    groups: &mut [Set],
    (a, b): (usize, usize),
    swap: bool,
    cutoff: f64,
    budget: u64,
) -> bool {
    let returns: Vec<Option<usize>> =
        if swap { groups[b].iter().map(Some).collect() } else { vec![None] };
    for part in groups[a].iter() {
        for &back in &returns {
            if scorer.work > budget {
                return false;
            }
            let (mut from, mut to) = (groups[a].without(part), groups[b].with(part));
            if let Some(back) = back {
                (from, to) = (from.with(back), to.without(back));
            }
            if scorer.floor(to, b, cutoff) < cutoff && scorer.floor(from, a, cutoff) < cutoff {
                (groups[a], groups[b]) = (from, to);
                return true;
            }
        }
    }
    false
}
