//! A lower bound on every design in the worst case, from cases of which dimension stops which block.

use super::checker::Checker;
use super::{Checked, refuted, require};
use dashu_int::IBig;
use gasdim_model::Num;
use gasdim_results::{BlockStep, BlockTree};
use std::collections::HashMap;

/// A payoff is rounded to so many parts, always against the claim.
const GRAIN: u64 = 1 << 32;
/// With at most so much gas in a block, no load reaches 2⁶⁴ and no weighted sum 2¹²⁷.
const MAX_GAS: u64 = 1 << 20;

struct Loads {
    /// Each resource's load, rounded up.
    each: Vec<u64>,
    /// The largest load, rounded down.
    largest: u64,
}

/// A step on the way from the root.
struct Fork<'a> {
    block: &'a Loads,
    /// The first dimension that stops the block, in the case at hand.
    case: usize,
    /// How many dimensions the cases above have named.
    used: usize,
}

impl Checker<'_> {
    pub fn block_tree(&self, tree: &BlockTree, k: usize) -> Checked {
        let mut payoffs = HashMap::new();
        let blocks = tree.blocks.iter().map(|block| self.rounded_loads(block, &mut payoffs));
        let blocks = blocks.collect::<Checked<Vec<_>>>()?;
        let (mut path, mut is_done) = (Vec::<Fork>::new(), false);
        for step in &tree.steps {
            require(!is_done, "some steps are left over")?;
            match step {
                BlockStep::Block(number) => {
                    let block =
                        blocks.get(*number).ok_or(refuted("a step has an unknown block"))?;
                    let used = path.last().map_or(0, |above| above.used.max(above.case + 1));
                    path.push(Fork { block, case: 0, used });
                }
                BlockStep::End(l, weights) => {
                    self.end_case(&path, *l, weights, &tree.bound.0)?;
                    // The dimensions not yet named are alike, so the first of them stands for the rest.
                    while path.last().is_some_and(|own| own.case + 1 >= k.min(own.used + 1)) {
                        path.pop();
                    }
                    match path.last_mut() {
                        Some(fork) => fork.case += 1,
                        None => is_done = true,
                    }
                }
            }
        }
        require(is_done, "the steps end before every case is covered")
    }

    /// Adds up what the path says of dimension `l`, and finds that its loss is at least `bound`.
    fn end_case(&self, path: &[Fork], l: usize, weights: &[(u32, u32)], bound: &Num) -> Checked {
        let (mut charged, mut loads) = (0i128, vec![0i128; self.all.len()]);
        require(weights.len() <= path.len(), "a case has more weights than blocks")?;
        for &(depth, weight) in weights {
            let fork = path.get(depth as usize).filter(|fork| l <= fork.case);
            let fork = fork.ok_or(refuted("a case weighs a block of which it knows nothing"))?;
            let weight = if l == fork.case { i128::from(weight) } else { -i128::from(weight) };
            charged += weight * i128::from(fork.block.largest);
            for (sum, &load) in loads.iter_mut().zip(&fork.block.each) {
                *sum += weight * i128::from(load);
            }
        }
        let most = IBig::from(loads.into_iter().fold(0, i128::max));
        let holds = IBig::from(charged) * bound.denominator() >= most * bound.numerator();
        require(charged > 0 && holds, "the blocks of a case do not reach the bound")
    }

    fn rounded_loads(
        &self,
        block: &[(usize, u32)],
        payoffs: &mut HashMap<usize, Vec<(u64, u64)>>,
    ) -> Checked<Loads> {
        let gas: u64 = block.iter().map(|entry| u64::from(entry.1)).sum();
        require(gas <= MAX_GAS, "a block has too much gas")?;
        let mut loads = vec![(0, 0); self.all.len()];
        for &(i, gas) in block {
            let is_known = self.gas.get(i).is_some_and(|gas| !gas.is_zero());
            require(is_known, "a block has an unknown or free operation")?;
            let row = payoffs.entry(i).or_insert_with(|| self.rounded_payoffs(i, GRAIN));
            for (load, payoff) in loads.iter_mut().zip(row) {
                load.0 += u64::from(gas) * payoff.0;
                load.1 += u64::from(gas) * payoff.1;
            }
        }
        Ok(Loads {
            largest: loads.iter().fold(0, |most, load| load.0.max(most)),
            each: loads.into_iter().map(|load| load.1).collect(),
        })
    }
}
