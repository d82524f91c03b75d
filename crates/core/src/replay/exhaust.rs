//! Scores every split of a few resources in one pass, and drops each once it can no longer win.
//!
//! No split reads less on a block than the load of the block's fullest resource. Call what it reads
//! beyond that its *excess*. The excess only grows as the log goes on, so a split is out as soon as
//! its excess reaches that of a known split on the entire log.
//!
//! A set of resources is written as bits: bit `p` stands for the resource at position `p` in the
//! list of those that are searched.

use super::shares::{ShareInt, Shares};
use std::mem;
use std::ops::Range;

/// The blocks between two rounds of scoring. Longer rounds take more memory and drop splits later,
/// and shorter ones go through the list of splits more often.
const BLOCKS_PER_ROUND: usize = 128;
/// In the reports of progress, this search counts as so many plain passes over the rows.
const PASSES: usize = 3;

/// The splits with one number of groups that can still win.
pub struct Candidates<N> {
    splits: Vec<CandidateSplit<N>>,
    excess_to_beat: N,
}

struct CandidateSplit<N> {
    /// Each group is a set of resources.
    groups: Vec<u16>,
    /// The sum of its readings on the blocks so far.
    total: N,
}

impl<N: ShareInt> Candidates<N> {
    /// Every split of so many resources into `k` groups, unless there is no excess left to beat.
    pub fn new(resources: usize, k: usize, excess_to_beat: N) -> Self {
        let mut splits = Vec::new();
        if excess_to_beat != N::default() {
            // Cutting a group in two never raises a reading, so fewer groups need no trying.
            for groups in all_splits(resources, k.min(resources)) {
                splits.push(CandidateSplit { groups, total: N::default() });
            }
        }
        Self { splits, excess_to_beat }
    }

    /// The groups and the total reading of the best split, if any beat the known one.
    pub fn winner(self, resources: &[usize]) -> Option<(Vec<Vec<usize>>, N)> {
        let best = self.splits.into_iter().min_by(|a, b| a.total.cmp(&b.total))?;
        let groups = best.groups.iter().map(|&group| members(group, resources)).collect();
        Some((groups, best.total))
    }

    /// Adds the blocks of `round` to each split's total, and drops the splits that are out.
    /// `ideal_total` is the sum of the highest loads of all blocks so far.
    fn score(&mut self, round: &ScoringRound<N>, ideal_total: &N) {
        let mut losing_total = ideal_total.clone();
        losing_total += &self.excess_to_beat;
        self.splits.retain_mut(|split| {
            for (block, highest_load) in round.highest_loads.iter().enumerate() {
                let costs = split.groups.iter().map(|&group| round.cost(group, block));
                split.total += costs.fold(highest_load, Ord::max);
            }
            split.total < losing_total
        });
    }
}

fn members(set: u16, resources: &[usize]) -> Vec<usize> {
    let positions = (0..resources.len()).filter(|position| set & (1 << position) != 0);
    positions.map(|position| resources[position]).collect()
}

/// Every split of so many resources into exactly `group_count` groups.
fn all_splits(resources: usize, group_count: usize) -> Vec<Vec<u16>> {
    let mut splits: Vec<Vec<u16>> = vec![Vec::new()];
    for j in 0..resources {
        let unplaced = resources - j - 1;
        let mut grown_splits = Vec::new();
        for split in splits {
            // The resource joins one of the groups, or opens the next one.
            for group in 0..(split.len() + 1).min(group_count) {
                let mut grown = split.clone();
                if group == grown.len() {
                    grown.push(0);
                }
                grown[group] |= 1 << j;
                let can_fill_every_group = grown.len() + unplaced >= group_count;
                if can_fill_every_group {
                    grown_splits.push(grown);
                }
            }
        }
        splits = grown_splits;
    }
    splits
}

/// Goes through the log, and leaves in each of `candidates_by_k` the splits that beat the known one.
///
/// Resources other than `resources` count as if each had a dimension of its own.
pub fn run<N: ShareInt>(
    shares: &Shares<N>,
    resources: &[usize],
    candidates_by_k: &mut [Candidates<N>],
) {
    let block_count = shares.log.blocks.names.len();
    let mut round = ScoringRound::new(resources.len());
    let mut ideal_total = N::default();
    for first in (0..block_count).step_by(BLOCKS_PER_ROUND) {
        if candidates_by_k.iter().all(|candidates| candidates.splits.is_empty()) {
            return;
        }
        round.measure(shares, resources, first..block_count.min(first + BLOCKS_PER_ROUND));
        for load in &round.highest_loads {
            ideal_total += load;
        }
        for candidates in &mut *candidates_by_k {
            candidates.score(&round, &ideal_total);
        }
    }
}

/// What every possible group costs on each block of one round. All splits are scored from this.
struct ScoringRound<N> {
    /// A row of [`BLOCKS_PER_ROUND`] costs for each set of resources.
    costs: Vec<N>,
    /// For each block, the load of its fullest resource, whether or not that one is searched.
    highest_loads: Vec<N>,
    /// Working space with an entry for each set. It holds zeros between two blocks.
    block_costs: Vec<N>,
}

impl<N: ShareInt> ScoringRound<N> {
    fn new(resources: usize) -> Self {
        let sets = 1 << resources;
        Self {
            costs: vec![N::default(); sets * BLOCKS_PER_ROUND],
            highest_loads: Vec::new(),
            block_costs: vec![N::default(); sets],
        }
    }

    fn measure(&mut self, shares: &Shares<N>, resources: &[usize], blocks: Range<usize>) {
        self.highest_loads.clear();
        for (place, block) in blocks.enumerate() {
            let rows = shares.log.blocks.rows(block);
            cost_every_group(shares, resources, rows.clone(), &mut self.block_costs);
            for (set, cost) in self.block_costs.iter_mut().enumerate() {
                self.costs[set * BLOCKS_PER_ROUND + place] = mem::take(cost);
            }
            let loads = (0..shares.log.resources.len()).map(|j| shares.total(rows.clone(), j));
            self.highest_loads.push(loads.max().unwrap_or_default());
            shares.advance(PASSES * rows.len());
        }
    }

    /// `block` counts from the start of the round.
    #[inline]
    fn cost(&self, group: u16, block: usize) -> &N {
        &self.costs[usize::from(group) * BLOCKS_PER_ROUND + block]
    }
}

/// Fills `totals`, which starts as zeros, with what each group of `resources` costs on these rows.
///
/// Taking each group's largest share row by row would be slow. So picture a row's shares as bars,
/// and cut across them at the top of each bar. Each *slice* is then reached by some set of resources.
/// A group's largest share is all the slices, less those that none of its members reaches.
fn cost_every_group<N: ShareInt>(
    shares: &Shares<N>,
    resources: &[usize],
    rows: Range<usize>,
    totals: &mut [N],
) {
    add_slices(shares, resources, rows, totals);
    sum_over_subsets(totals, resources.len());
    // Each set has the slices that only its members reach. Reversing the list swaps each set with
    // its complement, which gives it the slices that none of its members reaches.
    totals.reverse();
    let all_slices = totals[0].clone();
    for total in totals {
        let mut reached = all_slices.clone();
        reached -= total;
        *total = reached;
    }
}

/// Gives each set the total height of the slices that exactly its members reach.
/// `heights` starts as zeros.
fn add_slices<N: ShareInt>(
    shares: &Shares<N>,
    resources: &[usize],
    rows: Range<usize>,
    heights: &mut [N],
) {
    let mut row_shares = vec![N::default(); resources.len()];
    // The tops are summed in `heights`, and the bottoms are taken off once at the end.
    let mut bottoms = heights.to_vec();
    for row in rows {
        for (share, &j) in row_shares.iter_mut().zip(resources) {
            *share = shares.get(row, j);
        }
        for (position, share) in row_shares.iter().enumerate() {
            // This share is the top of one slice, and the bottom of the slice above it.
            let larger = set_of_larger(&row_shares, position, share);
            heights[larger | (1 << position)] += share;
            bottoms[larger] += share;
        }
    }
    // The empty set has no slice.
    for (height, bottom) in heights.iter_mut().zip(&bottoms).skip(1) {
        *height -= bottom;
    }
}

/// The set of resources whose shares are larger than `share`, which is the one at `position`.
/// Of two equal shares, the earlier one counts as larger.
#[inline]
fn set_of_larger<N: Ord>(row_shares: &[N], position: usize, share: &N) -> usize {
    // The bits are shifted in from the highest down, which takes no branch.
    let mut set = 0;
    for later in row_shares[position + 1..].iter().rev() {
        set = 2 * set + usize::from(later > share);
    }
    // The resource's own bit stays clear.
    set *= 2;
    for earlier in row_shares[..position].iter().rev() {
        set = 2 * set + usize::from(earlier >= share);
    }
    set
}

/// Replaces the value of each set by the sum of the values of all its subsets.
fn sum_over_subsets<N: ShareInt>(values: &mut [N], resources: usize) {
    for position in 0..resources {
        let bit = 1 << position;
        for chunk in values.chunks_mut(2 * bit) {
            let (without_resource, with_resource) = chunk.split_at_mut(bit);
            for (superset, subset) in with_resource.iter_mut().zip(without_resource) {
                *superset += subset;
            }
        }
    }
}
