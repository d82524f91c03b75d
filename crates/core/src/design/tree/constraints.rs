//! The branching constraints on one dimension, and the least loss that they allow it.
//!
//! A dimension is a list of weights `y ≥ 0` on the resources, and its loss is their sum. If it stops
//! a block, then `y · loads ≥ 1`, where the block's largest load is 1. If not, then `y · loads ≤ 1`.
//! The least sum under such constraints is the dual of a program for [`FixedSimplex`]: each
//! constraint is a column, the prices are the weights, and any feasible value is a lower bound.

use crate::design::blocks::{BLOCK_GAS, BranchingBlock};
use crate::solver::{FixedColumn, FixedSimplex};

/// A proof's multipliers are rounded to each of these many parts in turn, until the proof holds.
/// Short ones make a small certificate.
const GRAINS: [f64; 4] = [1e2, 1e4, 1e6, 1e9];
/// A dimension that does not stop a block may still charge it this much too much. Otherwise two blocks
/// that are all but equal could end a case by less than its proof loses in rounding.
const LEEWAY: f64 = 1e-6;
/// Twice what the checker's rounding can move a sum, for each unit of gas.
const CHECKER_ROUNDING: f64 = 5e-10;

/// Where a constraint came from.
#[derive(Clone, Copy)]
struct ConstraintOrigin {
    /// The depth of the branching, which is how a certificate names the block.
    depth: u32,
    block_size: f64,
}

#[derive(Default)]
pub(super) struct BranchingConstraints<const N: usize> {
    columns: Vec<FixedColumn<N>>,
    /// One for each column.
    origins: Vec<ConstraintOrigin>,
}

impl<const N: usize> BranchingConstraints<N> {
    /// Records whether the dimension stops the block: whether it charges at least the largest load.
    pub(super) fn add(&mut self, depth: usize, block: &BranchingBlock<N>, stops: bool) {
        let sign = if stops { 1.0 } else { -1.0 };
        let value = if stops { 1.0 } else { -1.0 - LEEWAY };
        self.columns.push(FixedColumn { usage: block.loads.map(|load| load * sign), value });
        self.origins.push(ConstraintOrigin { depth: depth as u32, block_size: block.size });
    }

    /// Forgets the constraints from this depth and deeper ones.
    pub(super) fn back_to(&mut self, depth: usize) {
        while self.origins.last().is_some_and(|origin| origin.depth as usize >= depth) {
            self.origins.pop();
            self.columns.pop();
        }
    }

    /// Brings `relaxation` up to date with the constraints, unless its value reaches `enough` first.
    /// Returns the work done.
    pub(super) fn solve(&self, relaxation: &mut FixedSimplex<N>, enough: f64) -> u64 {
        relaxation.optimize(&self.columns, enough)
    }

    /// Depths, each with an integer multiplier, that show the checker a loss of at least `target`.
    /// `None` if no rounding of the solution of `relaxation` does.
    pub(super) fn proof(
        &self,
        relaxation: &FixedSimplex<N>,
        target: f64,
    ) -> Option<Vec<(u32, u32)>> {
        GRAINS.into_iter().find_map(|grain| self.rounded_proof(relaxation, target, grain))
    }

    /// The proof whose largest multiplier is `grain`, if it holds with a margin for rounding.
    fn rounded_proof(
        &self,
        relaxation: &FixedSimplex<N>,
        target: f64,
        grain: f64,
    ) -> Option<Vec<(u32, u32)>> {
        let mut largest = 0.0;
        for (c, amount) in relaxation.solution() {
            largest = f64::max(amount / self.origins[c].block_size, largest);
        }
        let mut multipliers = Vec::new();
        let mut value = 0.0;
        let mut loads = [0.0; N];
        let mut margin = 0.0;
        for (c, amount) in relaxation.solution() {
            let ConstraintOrigin { depth, block_size } = self.origins[c];
            let column = &self.columns[c];
            let multiplier = (amount / block_size / largest * grain).round();
            value += multiplier * block_size * column.value.signum();
            for (load, usage) in loads.iter_mut().zip(&column.usage) {
                *load += multiplier * block_size * usage;
            }
            margin += multiplier * BLOCK_GAS * CHECKER_ROUNDING;
            if multiplier > 0.0 {
                multipliers.push((depth, multiplier as u32));
            }
        }
        let highest_load = loads.into_iter().fold(0.0, f64::max);
        let holds = value - margin > target * (highest_load + margin);
        holds.then_some(multipliers)
    }
}
