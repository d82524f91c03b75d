//! Among the best splits on one mix, the one that bears a change best.
//!
//! Splits often tie on a mix, since only the group that loses most counts. Of those, this takes the
//! one whose second worst group loses least, then its third, and so on. It tries every split.

use super::set::Set;
use crate::analysis::BlockLp;
use dashu_int::IBig;
use gasdim_model::{Costs, MARGIN, Num, Sum, common_denominator, ranked};
use std::cmp::Ordering;

/// The work triples with each resource.
const MAX_RESOURCES: usize = 12;

/// The ranks of a split's groups by their losses, worst first, and zeros after them. The lesser
/// of two such lists belongs to the steadier split.
type Ranks = [u16; MAX_RESOURCES];

/// A set of resources, as bits.
type Subset = usize;

/// The table of a dynamic program over the subsets of the resources. It grows as more groups are
/// asked for.
pub struct SteadiestSplits {
    /// Each subset's place in the order of losses, from 1. Equal losses have equal ranks.
    rank: Vec<u16>,
    /// For 1, 2, … groups: for each subset, its steadiest split, and the group of that split which
    /// holds its first resource.
    best: Vec<Vec<(Ranks, Subset)>>,
}

impl SteadiestSplits {
    /// `None` if the table has too many resources to try every split.
    pub fn on_mix(block_lp: &BlockLp, mix: usize) -> Option<Self> {
        if block_lp.table.resources.len() > MAX_RESOURCES {
            return None;
        }
        let rank = ranks(&group_totals(block_lp, mix));
        let as_one_group = |subset: Subset| (with_group(Ranks::default(), rank[subset]), subset);
        let in_one_group = (0..rank.len()).map(as_one_group).collect();
        Some(Self { rank, best: vec![in_one_group] })
    }

    /// The steadiest split into at most `k` groups, in the order of their first resources.
    pub fn split(&mut self, k: usize) -> Vec<Vec<usize>> {
        while self.best.len() < k {
            self.allow_one_more_group();
        }
        let mut groups = Vec::new();
        let mut left: Subset = self.rank.len() - 1;
        for best in self.best[..k].iter().rev() {
            let (_, group) = best[left];
            if group != 0 {
                groups.push((0..MAX_RESOURCES).filter(|j| group >> j & 1 == 1).collect());
            }
            left &= !group;
        }
        groups
    }

    /// The same as sets, with empty ones to make `k`.
    pub(super) fn sets(&mut self, k: usize) -> Vec<Set> {
        let mut sets: Vec<Set> = self.split(k).into_iter().map(Set::of).collect();
        sets.resize(k, Set::EMPTY);
        sets
    }

    /// Adding the same group to two splits keeps their order, so the best split of a subset is some
    /// first group with the best split of the rest.
    fn allow_one_more_group(&mut self) {
        let fewer = &self.best[self.best.len() - 1];
        let mut next = self.best[0].clone();
        for (subset, best) in next.iter_mut().enumerate().skip(1) {
            let others = subset & (subset - 1);
            let mut rest = others;
            while rest != 0 {
                let first_group = subset & !rest;
                let ranks = with_group(fewer[rest].0, self.rank[first_group]);
                if ranks < best.0 {
                    *best = (ranks, first_group);
                }
                rest = (rest - 1) & others;
            }
        }
        self.best.push(next);
    }
}

/// Inserts one more group's rank, keeping the worst first.
fn with_group(mut ranks: Ranks, mut rank: u16) -> Ranks {
    for place in &mut ranks {
        if rank > *place {
            std::mem::swap(place, &mut rank);
        }
    }
    ranks
}

/// Each total's place in rising order, from 1. Ranks are much faster to compare than exact totals.
fn ranks(totals: &[IBig]) -> Vec<u16> {
    let order = ranked(totals.len(), &|a, b| totals[a].cmp(&totals[b]));
    let mut ranks = vec![1; totals.len()];
    for pair in order.windows(2) {
        let is_higher = totals[pair[1]] > totals[pair[0]];
        ranks[pair[1]] = ranks[pair[0]] + u16::from(is_higher);
    }
    ranks
}

/// What each subset would charge the mix as a group, all on one scale.
///
/// An operation's share of resource j is its cost in a group just when the group has j and none
/// of the resources of which it takes more. So the shares are added up by j and by that set.
fn group_totals(block_lp: &BlockLp, mix: usize) -> Vec<IBig> {
    let table = &block_lp.table;
    let resources = table.resources.len();
    let subsets: usize = 1 << resources;
    let shares: Vec<Costs> = (0..resources).map(|j| block_lp.group_costs(&[j])).collect();
    let mut used = vec![Sum::default(); resources * subsets];
    for (i, count) in &table.mixes[mix].counts.counts {
        let mut larger: Subset = 0;
        for j in ranked(resources, &|a, b| compare(&shares[b], &shares[a], *i)) {
            used[j * subsets + larger].add(&table.usage.row(*i)[j], count);
            larger |= 1 << j;
        }
    }
    let in_shares = |(cell, sum): (usize, Sum)| sum.total() / &table.capacity[cell / subsets];
    let used: Vec<Num> = used.into_iter().enumerate().map(in_shares).collect();
    let (mut used, _) = common_denominator(used.iter());

    let mut totals = vec![IBig::ZERO; subsets];
    for (j, by_larger) in used.chunks_mut(subsets).enumerate() {
        add_up_over_subsets(by_larger);
        for group in (0..subsets).filter(|group| group >> j & 1 == 1) {
            totals[group] += &by_larger[(subsets - 1) & !group];
        }
    }
    totals
}

/// Replaces each subset's value by the sum of the values of all subsets within it.
fn add_up_over_subsets(values: &mut [IBig]) {
    for bit in 0..values.len().ilog2() {
        for pair in values.chunks_mut(2 << bit) {
            let (without, with) = pair.split_at_mut(1 << bit);
            for (with, without) in with.iter_mut().zip(without) {
                *with += &*without;
            }
        }
    }
}

/// Compares two costs of operation `i` exactly. Floats settle it where they are far apart.
fn compare(a: &Costs, b: &Costs, i: usize) -> Ordering {
    if a.is_free(i) || b.is_free(i) {
        return b.is_free(i).cmp(&a.is_free(i));
    }
    if a.float(i) < b.float(i) * (1.0 - MARGIN) {
        return Ordering::Less;
    }
    if a.float(i) > b.float(i) * (1.0 + MARGIN) {
        return Ordering::Greater;
    }
    a.get(i).cmp(&b.get(i))
}
