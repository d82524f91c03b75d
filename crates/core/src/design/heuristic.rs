//! A good split to start from: greedy fills, each improved by moves and swaps.

use super::scorer::GroupScorer;
use super::set::Set;
use gasdim_model::ranked;

/// More starts give a better incumbent, but delay the branch and bound that finds the best anyway.
const STARTS: usize = 16;
/// A change must gain this much, so that rounding cannot make the search go round in circles.
const MIN_IMPROVEMENT: f64 = 1e-9;

/// Splits the parts into `k` groups, some perhaps empty. `previous` has fewer groups.
pub(super) fn good_split(
    scorer: &mut GroupScorer,
    k: usize,
    previous: &[Set],
    budget: u64,
) -> Vec<Set> {
    let mut order: Vec<usize> = (0..scorer.part_count()).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut best = Vec::new();
    let mut least_loss = f64::INFINITY;
    for start in 0..STARTS {
        let mut groups = if start == 1 { previous.to_vec() } else { greedy(scorer, k, &order) };
        groups.resize(k, Set::EMPTY);
        let loss = improve(scorer, &mut groups, budget);
        if loss < least_loss - MIN_IMPROVEMENT {
            best = groups;
            least_loss = loss;
        }
        if scorer.work > budget {
            break;
        }
        // `Rng::shuffle` draws differently on 32-bit targets, and the page must match the command line.
        for last in 1..order.len() {
            order.swap(last, random.u32(..=last as u32) as usize);
        }
    }
    best
}

/// Puts each part in turn into the group that loses least with it.
fn greedy(scorer: &mut GroupScorer, k: usize, order: &[usize]) -> Vec<Set> {
    let mut groups = vec![Set::EMPTY; k];
    for &part in order {
        let mut best = 0;
        let mut least_loss = f64::INFINITY;
        for (l, group) in groups.iter().enumerate() {
            let loss = scorer.lower_bound(group.with(part), l, least_loss);
            if loss < least_loss - MIN_IMPROVEMENT {
                best = l;
                least_loss = loss;
            }
        }
        groups[best] = groups[best].with(part);
    }
    groups
}

/// Changes two groups at a time while that lowers the larger of their losses. Returns the largest.
pub(super) fn improve(scorer: &mut GroupScorer, groups: &mut [Set], budget: u64) -> f64 {
    loop {
        let losses: Vec<f64> = groups
            .iter()
            .enumerate()
            .map(|(l, &g)| scorer.lower_bound(g, l, f64::INFINITY))
            .collect();
        let order = ranked(groups.len(), &|a, b| losses[b].total_cmp(&losses[a]));
        if !exchange_any(scorer, groups, &losses, &order, budget) {
            return losses[order[0]];
        }
    }
}

#[derive(Clone, Copy)]
enum Exchange {
    /// One part goes to another group.
    Move,
    /// Two parts change places.
    Swap,
}

/// Makes the first exchange that helps, and returns whether there was one. `order` has the worst
/// group first. Moves are fewer than swaps, so they are tried before them.
fn exchange_any(
    scorer: &mut GroupScorer,
    groups: &mut [Set],
    losses: &[f64],
    order: &[usize],
    budget: u64,
) -> bool {
    for kind in [Exchange::Move, Exchange::Swap] {
        for (rank, &worse) in order.iter().enumerate() {
            let cutoff = losses[worse] - MIN_IMPROVEMENT;
            for &better in order[rank + 1..].iter().rev() {
                if exchange(scorer, groups, (worse, better), kind, cutoff, budget) {
                    return true;
                }
            }
        }
    }
    false
}

/// Makes the first move from `a` to `b`, or swap between them, that brings both under `cutoff`.
fn exchange(
    scorer: &mut GroupScorer,
    groups: &mut [Set],
    (a, b): (usize, usize),
    kind: Exchange,
    cutoff: f64,
    budget: u64,
) -> bool {
    let returns: Vec<Option<usize>> = match kind {
        Exchange::Move => vec![None],
        Exchange::Swap => groups[b].iter().map(Some).collect(),
    };
    for part in groups[a].iter() {
        for &back in &returns {
            if scorer.work > budget {
                return false;
            }
            let mut from = groups[a].without(part);
            let mut to = groups[b].with(part);
            if let Some(back) = back {
                from = from.with(back);
                to = to.without(back);
            }
            if scorer.lower_bound(to, b, cutoff) < cutoff
                && scorer.lower_bound(from, a, cutoff) < cutoff
            {
                groups[a] = from;
                groups[b] = to;
                return true;
            }
        }
    }
    false
}
