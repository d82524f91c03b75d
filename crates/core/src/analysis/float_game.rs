//! The zero-sum game of Theorem 1 in floats, which is the form of the table that searches work on.

use super::BlockLp;
use gasdim_model::{Block, Num, finite_float, float_or_nan};

/// Dividing by a smaller payoff could enlarge the error of an underflow.
const FAINTEST_PAYOFF: f64 = 1e-200;

/// A chain's game in floats. Every row is scaled by its gas cost, so its largest entry is 1, or it is
/// all zeros. A block is then a list of the gas that it spends on each operation.
pub struct FloatGame {
    /// The number of resources.
    pub width: usize,
    /// Each operation's share of each resource over its gas, operation after operation.
    pub payoffs: Vec<f64>,
}

impl FloatGame {
    pub fn new(block_lp: &BlockLp) -> Self {
        let table = &block_lp.table;
        let capacity: Vec<f64> = table.capacity.iter().map(float_or_nan).collect();
        let mut payoffs = Vec::with_capacity(table.operations.len() * capacity.len());
        for i in 0..table.operations.len() {
            for (j, &usage) in table.usage.float_row(i).iter().enumerate() {
                let payoff = usage / capacity[j] / block_lp.gas.float(i);
                if usage == 0.0 {
                    payoffs.push(0.0);
                } else if payoff.is_nan() {
                    // Some number is beyond the range of floats, but the exact ratio is at most 1.
                    payoffs.push(finite_float(&(table.share(i, j) / block_lp.gas.get(i))));
                } else {
                    payoffs.push(payoff);
                }
            }
        }
        Self { width: capacity.len(), payoffs }
    }

    /// The game of a chain that has only these resources. Rows too faint for floats are left out,
    /// which can only lower a loss.
    pub fn only(&self, resources: &[usize]) -> Self {
        let mut payoffs = Vec::with_capacity(self.height() * resources.len());
        for row in self.rows() {
            let largest = resources.iter().map(|&j| row[j]).fold(0.0, f64::max);
            payoffs.extend(
                resources
                    .iter()
                    .map(|&j| if largest > FAINTEST_PAYOFF { row[j] / largest } else { 0.0 }),
            );
        }
        Self { width: resources.len(), payoffs }
    }

    /// The number of operations.
    pub fn height(&self) -> usize {
        self.payoffs.len() / self.width
    }

    pub fn row(&self, i: usize) -> &[f64] {
        &self.payoffs[i * self.width..][..self.width]
    }

    pub fn rows(&self) -> std::slice::Chunks<'_, f64> {
        self.payoffs.chunks(self.width)
    }

    /// Each operation's share of the gas in `block`. It is empty if the block costs nothing.
    pub fn spending(block_lp: &BlockLp, block: &Block) -> Vec<(usize, f64)> {
        let paid = || block.counts.iter().filter(|(i, _)| !block_lp.gas.is_free(*i));
        let spent: Vec<(usize, f64)> = paid()
            .map(|(i, count)| {
                (*i, float_or_nan(&Num::from(count.clone())) * block_lp.gas.float(*i))
            })
            .collect();
        let total: f64 = spent.iter().map(|(_, gas)| gas).sum();
        if total.is_finite() {
            return spent.into_iter().map(|(i, gas)| (i, gas / total)).collect();
        }
        // Some number is beyond the range of floats, so the shares are worked out exactly.
        let total = block_lp.gas.total(block) * &block.denominator;
        paid()
            .map(|(i, count)| (*i, finite_float(&(block_lp.gas.get(*i) * count / &total))))
            .collect()
    }
}
