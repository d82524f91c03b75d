//! Scores every split of a few resources in one pass, and drops each once it can no longer win.
//!
//! No split reads less on a block than its fullest resource. So what a split reads beyond that only
//! grows as the log goes on, and once it reaches the excess of a known split, it is out.

use super::shares::{Shares, Whole};
use std::ops::Range;

/// Blocks between two rounds of scoring.
const ROUND: usize = 128;

/// The splits with one number of groups that are still in, each with its total so far.
pub struct Candidates<W> {
    /// A group is the bits of its resources.
    splits: Vec<(Vec<u16>, W)>,
    excess_to_beat: W,
}

/// Cutting a group in two never raises a reading, so splits with fewer groups need no trying.
fn splits(resources: usize, groups: usize) -> Vec<Vec<u16>> {
    let mut all = vec![Vec::new()];
    for j in 0..resources {
        let grown = |split: Vec<u16>| {
            (0..(split.len() + 1).min(groups)).map(move |group| {
                let mut own = split.clone();
                own.resize(own.len().max(group + 1), 0);
                own[group] |= 1 << j;
                own
            })
        };
        all = all
            .into_iter()
            .flat_map(grown)
            .filter(|own| own.len() + resources - j > groups)
            .collect();
    }
    all
}

impl<W: Whole> Candidates<W> {
    pub fn new(resources: usize, k: usize, excess_to_beat: W) -> Self {
        let all = if excess_to_beat == W::default() {
            Vec::new()
        } else {
            splits(resources, k.min(resources))
        };
        Self {
            splits: all.into_iter().map(|split| (split, W::default())).collect(),
            excess_to_beat,
        }
    }

    /// The best split that beat the known one, with its total.
    pub fn winner(self, resources: &[usize]) -> Option<(Vec<Vec<usize>>, W)> {
        let (split, total) = self.splits.into_iter().min_by(|a, b| a.1.cmp(&b.1))?;
        let members = |group: u16| {
            (0..resources.len()).filter(|at| group >> at & 1 == 1).map(|at| resources[at]).collect()
        };
        Some((split.into_iter().map(members).collect(), total))
    }
}

/// What every group of `resources` reads on these rows. `totals` starts as zeros.
///
/// A row's shares are cut into slices, each reached by some set of resources. A group's largest share
/// is all the slices but those that none of its members reaches.
fn group_totals<W: Whole>(
    shares: &Shares<W>,
    resources: &[usize],
    rows: Range<usize>,
    totals: &mut [W],
) {
    let (mut own, mut ends) = (vec![W::default(); resources.len()], totals.to_vec());
    for row in rows {
        own.iter_mut().zip(resources).for_each(|(own, &j)| *own = shares.get(row, j));
        for (at, share) in own.iter().enumerate() {
            let bit = |bits: usize, is_set: bool| 2 * bits + usize::from(is_set);
            let later = own[at + 1..].iter().rev().fold(0, |bits, other| bit(bits, other > share));
            let above =
                own[..at].iter().rev().fold(2 * later, |bits, other| bit(bits, other >= share));
            // The slice of the set `above` ends where this share's begins.
            totals[above | 1 << at] += share;
            ends[above] += share;
        }
    }
    totals.iter_mut().zip(&ends).skip(1).for_each(|(slice, end)| *slice -= end);
    for half in (0..resources.len()).map(|at| 1 << at) {
        for pair in totals.chunks_mut(2 * half) {
            let (without, with) = pair.split_at_mut(half);
            with.iter_mut().zip(without).for_each(|(with, without)| *with += without);
        }
    }
    // Each set now has the slices that only its members reach.
    totals.reverse();
    let all = totals[0].clone();
    totals.iter_mut().for_each(|total| {
        *total = {
            let mut own = all.clone();
            own -= total;
            own
        }
    });
}

/// Resources other than these count as if each had a dimension of its own.
pub fn run<W: Whole>(shares: &Shares<W>, resources: &[usize], contests: &mut [Candidates<W>]) {
    let (blocks, subsets) = (&shares.log.blocks, 1 << resources.len());
    let mut totals = vec![W::default(); subsets];
    let (mut table, mut least) = (vec![W::default(); subsets * ROUND], W::default());
    for first in (0..blocks.names.len()).step_by(ROUND) {
        if contests.iter().all(|contest| contest.splits.is_empty()) {
            return;
        }
        let mut floors = Vec::new();
        for rows in (first..blocks.names.len().min(first + ROUND)).map(|block| blocks.rows(block)) {
            group_totals(shares, resources, rows.clone(), &mut totals);
            for (subset, total) in totals.iter_mut().enumerate() {
                table[subset * ROUND + floors.len()] = std::mem::take(total);
            }
            let loads = (0..shares.log.resources.len()).map(|j| shares.total(rows.clone(), j));
            floors.push(loads.max().unwrap_or_default());
            shares.advance(3 * rows.len());
        }
        floors.iter().for_each(|floor| least += floor);
        for contest in &mut *contests {
            let mut too_much = least.clone();
            too_much += &contest.excess_to_beat;
            contest.splits.retain_mut(|(split, total)| {
                for (block, floor) in floors.iter().enumerate() {
                    let groups =
                        split.iter().map(|&group| &table[usize::from(group) * ROUND + block]);
                    *total += groups.fold(floor, Ord::max);
                }
                *total < too_much
            });
        }
    }
}
