//! A local search for a good split, in floats and on a sample. It proves nothing.

use gasdim_model::{Log, LogBlocks, finite_float};

const ROWS: usize = 3000;
const STARTS: u64 = 4;

pub struct Sample {
    resources: usize,
    /// For each block, the shares of its rows, one row after another.
    blocks: Vec<Vec<f64>>,
}

impl Sample {
    pub fn of(log: &Log) -> Self {
        let (count, resources) = (log.blocks.names.len(), log.resources.len());
        let units: Vec<f64> = log.shares.iter().map(|column| finite_float(&column.unit)).collect();
        let wanted = (ROWS / (log.blocks.transactions() / count)).max(30);
        let share = |(row, j): (usize, usize)| log.shares[j].values[row] as f64 * units[j];
        let block = |block| {
            let rows = log.blocks.rows(block).take(ROWS / 10);
            rows.flat_map(|row| (0..resources).map(move |j| (row, j))).map(share).collect()
        };
        Self { resources, blocks: LogBlocks::sample(count, wanted).map(block).collect() }
    }

    fn reading(&self, group_of: &[usize], k: usize) -> f64 {
        let (mut sum, mut costs) = (0.0, vec![0.0f64; k]);
        for block in &self.blocks {
            let mut totals = vec![0.0; k];
            for row in block.chunks(self.resources) {
                row.iter()
                    .zip(group_of)
                    .for_each(|(share, &group)| costs[group] = costs[group].max(*share));
                totals
                    .iter_mut()
                    .zip(&mut costs)
                    .for_each(|(total, cost)| *total += std::mem::take(cost));
            }
            sum += totals.into_iter().fold(0.0, f64::max);
        }
        sum
    }

    /// Moves one resource at a time while that helps.
    fn descend(&self, mut group_of: Vec<usize>, k: usize) -> (f64, Vec<usize>) {
        let (mut least, mut has_moved) = (self.reading(&group_of, k), true);
        while std::mem::take(&mut has_moved) {
            for (j, group) in (0..self.resources).flat_map(|j| (0..k).map(move |group| (j, group)))
            {
                let old = std::mem::replace(&mut group_of[j], group);
                match (old != group).then(|| self.reading(&group_of, k)) {
                    Some(own) if own < least => (least, has_moved) = (own, true),
                    _ => group_of[j] = old,
                }
            }
        }
        (least, group_of)
    }

    /// At most `k` groups, in the order of their first resources.
    pub fn good_split(&self, k: usize) -> Vec<Vec<usize>> {
        if k >= self.resources {
            return (0..self.resources).map(|j| vec![j]).collect();
        }
        let start = |seed| {
            let mut rng = fastrand::Rng::with_seed(seed);
            self.descend((0..self.resources).map(|_| rng.u32(..k as u32) as usize).collect(), k)
        };
        let (_, group_of) =
            (0..STARTS).map(start).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let is_first = |&j: &usize| !group_of[..j].contains(&group_of[j]);
        let group = |first: usize| {
            (first..self.resources).filter(|&j| group_of[j] == group_of[first]).collect()
        };
        (0..self.resources).filter(is_first).map(group).collect()
    }
}
