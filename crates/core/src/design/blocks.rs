//! The blocks that a search can branch on: those that a proposed design lets overrun a resource.

use crate::analysis::FloatGame;
use crate::solver::{FixedColumn, FixedSimplex, dot};

/// The most dimensions.
pub const K: usize = 3;
/// The most lists of weights that one block is made to pass, and so the most operations in it.
pub const LISTS: usize = 8;
/// The gas in a block, which is spent in whole numbers so that a certificate can state it.
pub const GAS: f64 = 1e6;

#[derive(Clone, Copy)]
pub struct Block<const N: usize> {
    /// Operations, and the gas spent on each. Unused places have no gas.
    pub spending: [(u32, u32); LISTS],
    /// Each resource's load over the largest of them.
    pub loads: [f64; N],
    /// The resource that it was made to fill.
    pub fills: usize,
    /// The largest load, in gas.
    pub size: f64,
}

/// For tables of up to `N` resources.
pub struct Blocks<const N: usize> {
    rows: Vec<[f64; N]>,
    /// For each resource, the operations that a block needs in order to overrun it most.
    needed: Vec<Vec<u32>>,
}

impl<const N: usize> Blocks<N> {
    pub fn new(game: &FloatGame, work: &mut u64) -> Self {
        let padded = |row: &[f64]| std::array::from_fn(|q| row.get(q).copied().unwrap_or(0.0));
        let rows: Vec<[f64; N]> = game.rows().map(padded).collect();
        let needed = (0..game.width).map(|j| needed(&rows, j, work)).collect();
        Self { rows, needed }
    }

    pub fn width(&self) -> usize {
        self.needed.len()
    }

    /// The block that fills resource `j` most while it costs at most 1 at each of up to `L` lists of
    /// weights. Its value is how full that is. Weights must be positive.
    pub fn fullest<const L: usize>(
        &self,
        j: usize,
        weights: &[[f64; N]],
        work: &mut u64,
    ) -> FixedSimplex<L> {
        let item = |&i: &u32| {
            let (row, mut usage) = (&self.rows[i as usize], [0.0; L]);
            usage.iter_mut().zip(weights).for_each(|(cost, list)| *cost = dot(row, list));
            FixedColumn { usage, value: row[j] }
        };
        let items: Vec<_> = self.needed[j].iter().map(item).collect();
        let mut program = FixedSimplex::new([1.0; L]);
        *work += (items.len() * weights.len() * N) as u64;
        *work += program.optimize(&items, 1e9);
        program
    }

    /// The block that [`Self::fullest`] found for resource `j`.
    pub fn rounded<const L: usize>(&self, j: usize, program: &FixedSimplex<L>) -> Block<N> {
        let total: f64 = program.solution().map(|own| own.1).sum();
        let (mut spending, mut loads) = ([(0, 0); LISTS], [0.0; N]);
        for (spent, (at, level)) in spending.iter_mut().zip(program.solution()) {
            let (i, gas) = (self.needed[j][at], (level / total * GAS).round());
            *spent = (i, gas as u32);
            (0..N).for_each(|q| loads[q] += gas * self.rows[i as usize][q]);
        }
        let size = loads.into_iter().fold(1.0, f64::max);
        Block { spending, loads: loads.map(|load| load / size), fills: j, size }
    }
}

/// Leaves out each operation that a blend of others can replace: one that loads resource `j` as much,
/// and no resource more.
fn needed<const N: usize>(rows: &[[f64; N]], j: usize, work: &mut u64) -> Vec<u32> {
    let mut can_replace = |others: &[FixedColumn<N>], own: FixedColumn<N>| {
        let (mut program, enough) = (FixedSimplex::new(own.usage), own.value * (1.0 - 1e-8));
        *work += program.optimize(others, enough);
        program.value >= enough
    };
    let (mut kept, mut items) = (Vec::new(), Vec::new());
    for (&usage, i) in rows.iter().zip(0..) {
        let own = FixedColumn { usage, value: usage[j] };
        if !can_replace(&items, own) {
            kept.push(i);
            items.push(own);
        }
    }
    // An early operation may be replaced by later ones.
    for at in (0..kept.len()).rev() {
        let (i, own) = (kept.swap_remove(at), items.swap_remove(at));
        if !can_replace(&items, own) {
            kept.push(i);
            items.push(own);
        }
    }
    kept
}
