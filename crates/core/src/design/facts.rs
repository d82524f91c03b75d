//! What one branch of a search knows of one dimension, and the least loss that this allows it.
//!
//! A dimension is a list of weights on the resources, and its loss is their sum. The least sum that
//! agrees with the facts is a packing program: its items are the facts, and its prices the weights.

use super::blocks::{Block, GAS};
use crate::solver::{FixedColumn, FixedSimplex};

/// Weights are rounded to each of these many parts in turn, as short ones make a small certificate.
const GRAINS: [f64; 4] = [1e2, 1e4, 1e6, 1e9];
/// A dimension that does not stop a block may still charge it this much too much. Otherwise two blocks
/// that are all but equal could end a case by less than its proof loses in rounding.
const LEEWAY: f64 = 1e-6;

#[derive(Default)]
pub struct Facts<const N: usize> {
    items: Vec<FixedColumn<N>>,
    /// For each fact, the depth at which it was learnt and the size of its block.
    origins: Vec<(u32, f64)>,
}

impl<const N: usize> Facts<N> {
    /// Records whether the dimension stops the block: whether it charges at least the largest load.
    pub fn add(&mut self, depth: usize, block: &Block<N>, stops: bool) {
        let (sign, value) = if stops { (1.0, 1.0) } else { (-1.0, -1.0 - LEEWAY) };
        self.items.push(FixedColumn { usage: block.loads.map(|load| load * sign), value });
        self.origins.push((depth as u32, block.size));
    }

    /// Forgets what was learnt at this depth and below.
    pub fn back_to(&mut self, depth: usize) {
        while self.origins.last().is_some_and(|own| own.0 as usize >= depth) {
            self.origins.pop();
            self.items.pop();
        }
    }

    /// Brings `least` up to date with the facts, unless it reaches `enough` first.
    pub fn raise(&self, least: &mut FixedSimplex<N>, enough: f64) -> u64 {
        least.optimize(&self.items, enough)
    }

    /// Depths and whole weights that show the checker a loss of at least `aim`, if `least` has them.
    pub fn proof(&self, least: &FixedSimplex<N>, aim: f64) -> Option<Vec<(u32, u32)>> {
        let per_gas = || least.solution().map(|(at, level)| (at, level / self.origins[at].1));
        let most = per_gas().fold(0.0, |most, own| own.1.max(most));
        GRAINS.into_iter().find_map(|grain| {
            let (mut weights, mut value, mut loads, mut slip) = (Vec::new(), 0.0, [0.0; N], 0.0);
            for (at, level) in per_gas() {
                let (weight, (depth, size)) = ((level / most * grain).round(), self.origins[at]);
                value += weight * size * self.items[at].value.signum();
                (0..N).for_each(|q| loads[q] += weight * size * self.items[at].usage[q]);
                // Twice what the checker's rounding can move either sum.
                slip += weight * GAS * 5e-10;
                weights.extend((weight > 0.0).then_some((depth, weight as u32)));
            }
            (value - slip > aim * (loads.into_iter().fold(0.0, f64::max) + slip)).then_some(weights)
        })
    }
}
