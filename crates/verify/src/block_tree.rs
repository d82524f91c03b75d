//! Checks a tree of blocks, which bounds the worst-case loss of every design from below.
//!
//! A dimension can be taken as a list of weights on the resources, whose sum is its loss. It
//! *stops* a block if the weighted sum of the block's loads reaches the highest load. In a safe
//! design, some dimension stops every block. The tree branches on which one is the first to do so,
//! and each leaf shows that the weights of one dimension then add up to at least the bound.

use super::checker::{Checker, RoundedPayoff};
use super::{Checked, refuted, require};
use dashu_int::IBig;
use gasdim_model::Num;
use gasdim_results::{BlockStep, BlockTree};
use std::collections::HashMap;

/// A payoff is rounded to so many parts, always against the claim.
const GRAIN: u64 = 1 << 32;
/// With at highest_load so much gas in a block, no load reaches 2⁶⁴ and no weighted sum 2¹²⁷.
const MAX_GAS: u64 = 1 << 20;

struct RoundedLoads {
    /// Each resource's load, rounded up.
    each: Vec<u64>,
    /// The largest load, rounded down.
    largest: u64,
}

/// A branching on the way from the root to the case at hand.
struct PathStep<'a> {
    block: &'a RoundedLoads,
    /// The first dimension that stops the block, in the case at hand.
    stopper: usize,
    /// How many dimensions the steps nearer the root have named.
    named: usize,
}

impl PathStep<'_> {
    /// The dimensions not yet named are alike, so the first of them stands for the rest.
    fn is_on_last_case(&self, k: usize) -> bool {
        self.stopper + 1 >= k.min(self.named + 1)
    }
}

impl Checker<'_> {
    /// Proves that every safe design with `k` dimensions loses at least `tree.bound`.
    pub fn block_tree(&self, tree: &BlockTree, k: usize) -> Checked {
        let mut payoffs = HashMap::new();
        let blocks = tree.blocks.iter().map(|block| self.rounded_loads(block, &mut payoffs));
        let blocks = blocks.collect::<Checked<Vec<_>>>()?;
        let mut path: Vec<PathStep> = Vec::new();
        let mut is_done = false;
        for step in &tree.steps {
            require(!is_done, "some steps are left over")?;
            match step {
                BlockStep::Block(number) => {
                    let block =
                        blocks.get(*number).ok_or(refuted("a step has an unknown block"))?;
                    let named =
                        path.last().map_or(0, |parent| parent.named.max(parent.stopper + 1));
                    path.push(PathStep { block, stopper: 0, named });
                }
                BlockStep::End(l, weights) => {
                    self.end_case(&path, *l, weights, &tree.bound.0)?;
                    while path.last().is_some_and(|last| last.is_on_last_case(k)) {
                        path.pop();
                    }
                    match path.last_mut() {
                        Some(last) => last.stopper += 1,
                        None => is_done = true,
                    }
                }
            }
        }
        require(is_done, "the steps end before every case is covered")
    }

    /// Proves that dimension `l` loses at least `bound` in this case. It adds up the inequalities
    /// of the blocks that `l` stops, and subtracts those of the blocks that `l` is known not to
    /// stop.
    fn end_case(
        &self,
        path: &[PathStep],
        l: usize,
        weights: &[(u32, u32)],
        bound: &Num,
    ) -> Checked {
        let mut charged = 0i128;
        let mut loads = vec![0i128; self.resources.len()];
        require(weights.len() <= path.len(), "a case has more weights than blocks")?;
        for &(depth, weight) in weights {
            let step = path.get(depth as usize).filter(|step| l <= step.stopper);
            let step = step.ok_or(refuted("a case weighs a block of which it knows nothing"))?;
            let weight = if l == step.stopper { i128::from(weight) } else { -i128::from(weight) };
            charged += weight * i128::from(step.block.largest);
            for (sum, &load) in loads.iter_mut().zip(&step.block.each) {
                *sum += weight * i128::from(load);
            }
        }
        let highest_load = IBig::from(loads.into_iter().fold(0, i128::max));
        let holds = IBig::from(charged) * bound.denominator() >= highest_load * bound.numerator();
        require(charged > 0 && holds, "the blocks of a case do not reach the bound")
    }

    /// The loads of a block that is given as operations, each with the gas that is spent on it.
    fn rounded_loads(
        &self,
        block: &[(usize, u32)],
        payoffs: &mut HashMap<usize, Vec<RoundedPayoff>>,
    ) -> Checked<RoundedLoads> {
        let total_gas: u64 = block.iter().map(|&(_, gas)| u64::from(gas)).sum();
        require(total_gas <= MAX_GAS, "a block has too much gas")?;
        let mut rounded_down = vec![0; self.resources.len()];
        let mut rounded_up = vec![0; self.resources.len()];
        for &(i, gas) in block {
            require(self.has_gas(i), "a block has an unknown or free operation")?;
            let row = payoffs.entry(i).or_insert_with(|| self.rounded_payoffs(i, GRAIN));
            for (j, payoff) in row.iter().enumerate() {
                rounded_down[j] += u64::from(gas) * payoff.down;
                rounded_up[j] += u64::from(gas) * payoff.up;
            }
        }
        Ok(RoundedLoads { each: rounded_up, largest: rounded_down.into_iter().fold(0, u64::max) })
    }
}
