//! A dense matrix of exact amounts, such as each operation's usage of each resource.

use super::{Amount, Block, Num, Sum};
use dashu_int::IBig;

/// Non-negative amounts, stored row by row. Each has its float stand-in beside it.
#[derive(Clone, Debug)]
pub struct Matrix {
    width: usize,
    cells: Vec<Amount>,
    floats: Vec<f64>,
}

impl Matrix {
    /// Makes a matrix from its cells, row by row. `width` must be at least 1, and must divide the
    /// number of cells.
    pub fn new(width: usize, cells: Vec<Amount>) -> Self {
        let floats = cells.iter().map(Amount::float).collect();
        Self { width, cells, floats }
    }

    /// Makes a matrix by calling `cell` with each row and column.
    pub fn from_fn(height: usize, width: usize, cell: impl Fn(usize, usize) -> Amount) -> Self {
        let cells = (0..height * width).map(|index| cell(index / width, index % width));
        Self::new(width, cells.collect())
    }

    pub fn height(&self) -> usize {
        self.cells.len() / self.width
    }

    pub fn row(&self, i: usize) -> &[Amount] {
        &self.cells[i * self.width..][..self.width]
    }

    pub fn float_row(&self, i: usize) -> &[f64] {
        &self.floats[i * self.width..][..self.width]
    }

    pub fn is_zero_row(&self, i: usize) -> bool {
        self.row(i).iter().all(Amount::is_zero)
    }

    /// A matrix of only the `kept` columns, in that order.
    pub fn columns(&self, kept: &[usize]) -> Self {
        Self::from_fn(self.height(), kept.len(), |i, j| self.row(i)[kept[j]].clone())
    }

    /// The sum of the amounts in row `i`, each times its column's weight.
    pub fn dot_row(&self, i: usize, weights: &[IBig]) -> Sum {
        let mut sum = Sum::default();
        for (amount, weight) in self.row(i).iter().zip(weights) {
            sum.add(amount, weight);
        }
        sum
    }

    /// How much of each column the block uses.
    pub fn totals(&self, block: &Block) -> Vec<Num> {
        let mut sums = vec![Sum::default(); self.width];
        for (i, count) in &block.counts {
            for (sum, amount) in sums.iter_mut().zip(self.row(*i)) {
                sum.add(amount, count);
            }
        }
        sums.into_iter().map(|sum| sum.total() / &block.denominator).collect()
    }
}
