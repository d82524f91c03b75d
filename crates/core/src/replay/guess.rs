//! A local search for a good split, in floats and on a sample. It proves nothing.
//!
//! The better the guess is, the sooner the exact search can drop the other splits. So each constant
//! here trades time spent on guessing against time spent on that search.

use gasdim_model::{Log, LogBlocks, finite_float};
use std::mem;

/// About how many rows the sample holds.
const SAMPLE_ROWS: usize = 3000;
/// Even where blocks are long, the sample has this many, so that no single one decides.
const MIN_SAMPLE_BLOCKS: usize = 30;
/// Longer blocks are cut short, which bounds the size of the sample.
const MAX_ROWS_PER_BLOCK: usize = SAMPLE_ROWS / 10;
/// A descent can end at a poor split, so there are this many, each from a random split.
const STARTS: u64 = 4;

/// Some blocks from all over a log, with their shares as floats.
pub(super) struct FloatSample {
    resources: usize,
    /// For each block, the shares of its rows, one row after another.
    blocks: Vec<Vec<f64>>,
}

/// A split that no move of a single resource improves.
#[derive(Default)]
struct GuessedSplit {
    reading: f64,
    group_of: Vec<usize>,
}

impl FloatSample {
    pub(super) fn of(log: &Log) -> Self {
        let resources = log.resources.len();
        let units: Vec<f64> = log.shares.iter().map(|column| finite_float(&column.unit)).collect();
        let block_count = log.blocks.names.len();
        let mean_block_rows = log.blocks.transactions() / block_count;
        let wanted_blocks = (SAMPLE_ROWS / mean_block_rows).max(MIN_SAMPLE_BLOCKS);

        let mut blocks = Vec::new();
        for block in LogBlocks::sample(block_count, wanted_blocks) {
            let mut shares = Vec::new();
            for row in log.blocks.rows(block).take(MAX_ROWS_PER_BLOCK) {
                for (column, unit) in log.shares[..resources].iter().zip(&units) {
                    shares.push(column.values[row] as f64 * unit);
                }
            }
            blocks.push(shares);
        }
        Self { resources, blocks }
    }

    /// A split into at most `k` groups, which come in the order of their first resources.
    pub(super) fn good_split(&self, k: usize) -> Vec<Vec<usize>> {
        if k >= self.resources {
            return (0..self.resources).map(|j| vec![j]).collect();
        }
        let optima = (0..STARTS).map(|seed| self.descend(self.random_split(k, seed), k));
        let best = optima.min_by(|a, b| a.reading.total_cmp(&b.reading)).unwrap_or_default();
        list_groups(&best.group_of)
    }

    /// A group for each resource.
    fn random_split(&self, k: usize, seed: u64) -> Vec<usize> {
        let mut rng = fastrand::Rng::with_seed(seed);
        (0..self.resources).map(|_| rng.u32(..k as u32) as usize).collect()
    }

    /// Moves one resource at a time to another group, for as long as that lowers the reading.
    fn descend(&self, mut group_of: Vec<usize>, k: usize) -> GuessedSplit {
        let mut least_reading = self.reading(&group_of, k);
        loop {
            let mut has_improved = false;
            for j in 0..self.resources {
                for new_group in 0..k {
                    let old_group = group_of[j];
                    if new_group == old_group {
                        continue;
                    }
                    group_of[j] = new_group;
                    let reading = self.reading(&group_of, k);
                    if reading < least_reading {
                        least_reading = reading;
                        has_improved = true;
                    } else {
                        group_of[j] = old_group;
                    }
                }
            }
            if !has_improved {
                return GuessedSplit { reading: least_reading, group_of };
            }
        }
    }

    /// The sum, over the blocks, of the total of each one's fullest group.
    fn reading(&self, group_of: &[usize], k: usize) -> f64 {
        let mut sum = 0.0;
        let mut row_costs = vec![0.0f64; k];
        for block in &self.blocks {
            let mut block_costs = vec![0.0; k];
            for row in block.chunks(self.resources) {
                for (&share, &group) in row.iter().zip(group_of) {
                    row_costs[group] = row_costs[group].max(share);
                }
                for (block_cost, row_cost) in block_costs.iter_mut().zip(&mut row_costs) {
                    *block_cost += mem::take(row_cost);
                }
            }
            sum += block_costs.into_iter().fold(0.0, f64::max);
        }
        sum
    }
}

/// The resources of each group that has any, in the order of the groups' first resources.
fn list_groups(group_of: &[usize]) -> Vec<Vec<usize>> {
    let mut groups = Vec::new();
    for (first, group) in group_of.iter().enumerate() {
        let is_listed = group_of[..first].contains(group);
        if !is_listed {
            groups.push((first..group_of.len()).filter(|&j| group_of[j] == *group).collect());
        }
    }
    groups
}
