//! The blocks that `tree` can branch on: those that a proposed design lets overrun a resource.

use crate::analysis::FloatGame;
use crate::solver::{FixedColumn, FixedSimplex, dot};

/// The most dimensions for which `tree` bounds all designs. Its work grows steeply with each.
pub const MAX_DIMENSIONS: usize = 3;
/// The most lists of weights that one block is made to pass, and so the most operations in it.
pub const MAX_WEIGHT_LISTS: usize = 8;
/// The gas in a block, which is spent in integers so that a certificate can state it.
pub const BLOCK_GAS: f64 = 1e6;
/// A load at which solving stops. It is finite so that an unbounded program has a finite solution.
const HUGE_LOAD: f64 = 1e9;
/// A blend replaces an operation if it reaches this share of its load. The rest is rounding error.
const REPLACES: f64 = 1.0 - 1e-8;

/// A block in the form that the search and its certificate need.
#[derive(Clone, Copy)]
pub struct BranchingBlock<const N: usize> {
    /// Operations, and the gas spent on each. Unused places have no gas.
    spending: [(u32, u32); MAX_WEIGHT_LISTS],
    /// Each resource's load over the largest of them.
    pub loads: [f64; N],
    /// The resource that it was made to fill.
    pub resource: usize,
    /// The largest load, in gas.
    pub size: f64,
}

impl<const N: usize> BranchingBlock<N> {
    /// The block as a certificate lists it.
    pub fn gas_by_operation(&self) -> Vec<(usize, u32)> {
        let paid = self.spending.iter().filter(|(_, gas)| *gas > 0);
        paid.map(|&(i, gas)| (i as usize, gas)).collect()
    }
}

/// Makes blocks from a table of up to `N` resources.
pub struct BlockSupply<const N: usize> {
    /// The rows of the game, padded with zeros.
    rows: Vec<[f64; N]>,
    /// For each resource, the operations that a block needs in order to overrun it most.
    needed: Vec<Vec<u32>>,
}

impl<const N: usize> BlockSupply<N> {
    pub fn new(game: &FloatGame, work: &mut u64) -> Self {
        let padded = |row: &[f64]| std::array::from_fn(|q| row.get(q).copied().unwrap_or(0.0));
        let rows: Vec<[f64; N]> = game.rows().map(padded).collect();
        let needed = (0..game.width).map(|j| needed_operations(&rows, j, work)).collect();
        Self { rows, needed }
    }

    /// The number of resources.
    pub fn width(&self) -> usize {
        self.needed.len()
    }

    /// Solves for the block that fills resource `j` most while it costs at most 1 at each of up to
    /// `L` lists of weights. The program's value is that load. Weights must be positive.
    pub fn fullest<const L: usize>(
        &self,
        j: usize,
        weights: &[[f64; N]],
        work: &mut u64,
    ) -> FixedSimplex<L> {
        let columns: Vec<FixedColumn<L>> =
            self.needed[j].iter().map(|&i| column_of(&self.rows[i as usize], j, weights)).collect();
        let mut program = FixedSimplex::new([1.0; L]);
        *work += (columns.len() * weights.len() * N) as u64;
        *work += program.optimize(&columns, HUGE_LOAD);
        program
    }

    /// The block that [`Self::fullest`] found for resource `j`, in integer amounts of gas.
    pub fn rounded<const L: usize>(
        &self,
        j: usize,
        program: &FixedSimplex<L>,
    ) -> BranchingBlock<N> {
        let total: f64 = program.solution().map(|(_, amount)| amount).sum();
        let mut spending = [(0, 0); MAX_WEIGHT_LISTS];
        let mut loads = [0.0; N];
        for (spent, (column, amount)) in spending.iter_mut().zip(program.solution()) {
            let i = self.needed[j][column];
            let gas = (amount / total * BLOCK_GAS).round();
            *spent = (i, gas as u32);
            for (load, payoff) in loads.iter_mut().zip(&self.rows[i as usize]) {
                *load += gas * payoff;
            }
        }
        let size = loads.into_iter().fold(1.0, f64::max);
        BranchingBlock { spending, loads: loads.map(|load| load / size), resource: j, size }
    }
}

/// An operation's cost at each list of weights, with its load on resource `j` as its value.
fn column_of<const N: usize, const L: usize>(
    row: &[f64; N],
    j: usize,
    weights: &[[f64; N]],
) -> FixedColumn<L> {
    let mut usage = [0.0; L];
    for (cost, list) in usage.iter_mut().zip(weights) {
        *cost = dot(row, list);
    }
    FixedColumn { usage, value: row[j] }
}

/// Leaves out each operation that a blend of others can replace: one that loads resource `j` as much,
/// and no resource more.
fn needed_operations<const N: usize>(rows: &[[f64; N]], j: usize, work: &mut u64) -> Vec<u32> {
    let mut kept = Vec::new();
    let mut columns = Vec::new();
    for (&usage, i) in rows.iter().zip(0..) {
        let column = FixedColumn { usage, value: usage[j] };
        if !can_replace(&columns, column, work) {
            kept.push(i);
            columns.push(column);
        }
    }
    // An early operation may be replaced by later ones.
    for position in (0..kept.len()).rev() {
        let i = kept.swap_remove(position);
        let column = columns.swap_remove(position);
        if !can_replace(&columns, column, work) {
            kept.push(i);
            columns.push(column);
        }
    }
    kept
}

/// Whether some blend of `others` reaches the value of `column` within its usage.
fn can_replace<const N: usize>(
    others: &[FixedColumn<N>],
    column: FixedColumn<N>,
    work: &mut u64,
) -> bool {
    let mut program = FixedSimplex::new(column.usage);
    let enough = column.value * REPLACES;
    *work += program.optimize(others, enough);
    program.value >= enough
}
