//! The basis of the exact simplex, whose loop is in `finish`.
//!
//! With a slack for each capacity, the program is: maximise `c·x` subject to `A x + s = b`, with
//! `x ≥ 0` and `s ≥ 0`. A basis B is a choice of one column for each capacity.
//!
//! Fractions would need a greatest common divisor after every operation. So each column and the
//! right-hand side are scaled to integers, and the inverse of B is stored times its determinant.
//!
//! # Invariants
//!
//! - Every stored entry is an integer, and the division in a pivot leaves no remainder (Bareiss).
//! - The determinant is kept positive, so a value has the sign of its numerator.
//! - The basic values may be negative. It is the caller's ratio test that keeps them feasible.

use super::{Optimum, Packing};
use dashu_int::{IBig, UBig};
use gasdim_model::{Block, Num, common_denominator, sort_by};

/// A simplex variable. The derived order is the one that Bland's rule uses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Variable {
    Slack(usize),
    Item(usize),
}

/// A variable's column in terms of the basis.
pub(super) struct Entering {
    variable: Variable,
    /// What the item was multiplied by to make its usage integers.
    scale: UBig,
    pub column: Vec<IBig>,
}

/// Prices for one unit of each capacity, over one denominator.
pub(super) struct UnitPrices {
    pub numerators: Vec<IBig>,
    pub denominator: UBig,
}

pub(super) struct Basis<'a> {
    problem: &'a Packing<'a>,
    /// The basic variable of each row.
    pub basic: Vec<Variable>,
    /// What the column of each basic variable was multiplied by.
    scales: Vec<UBig>,
    /// The inverse times `determinant`. Each row ends with its basic value, on the same scale.
    rows: Vec<Vec<IBig>>,
    determinant: IBig,
    /// What the right-hand side was multiplied by.
    capacity_scale: UBig,
}

impl<'a> Basis<'a> {
    /// The basis of all slacks, which is the empty block.
    pub(super) fn new(problem: &'a Packing<'a>) -> Self {
        let n = problem.capacity.len();
        let (right_hand_side, capacity_scale) = common_denominator(problem.capacity.iter());
        let mut rows = Vec::with_capacity(n);
        for (r, capacity) in right_hand_side.into_iter().enumerate() {
            let identity_row = (0..n).map(|j| IBig::from(u8::from(j == r)));
            rows.push(identity_row.chain([capacity]).collect());
        }
        Self {
            problem,
            basic: (0..n).map(Variable::Slack).collect(),
            scales: vec![UBig::ONE; n],
            rows,
            determinant: IBig::ONE,
            capacity_scale,
        }
    }

    /// The numerator of the basic value in row `r`.
    pub(super) fn basic_value(&self, r: usize) -> &IBig {
        &self.rows[r][self.basic.len()]
    }

    /// The column of `variable`, multiplied by the inverse.
    pub(super) fn express(&self, variable: Variable) -> Entering {
        match variable {
            Variable::Slack(j) => {
                let column = self.rows.iter().map(|row| row[j].clone()).collect();
                Entering { variable, scale: UBig::ONE, column }
            }
            Variable::Item(i) => {
                let (usage, scale) = self.problem.integer_usage(i);
                let column = self.rows.iter().map(|row| sparse_dot(row, &usage)).collect();
                Entering { variable, scale, column }
            }
        }
    }

    /// Puts `entering` in the place of row `r`, where its column is not zero.
    pub(super) fn pivot(&mut self, r: usize, entering: Entering) {
        let mut pivot_row = std::mem::take(&mut self.rows[r]);
        let mut pivot = entering.column[r].clone();
        // Keeps the determinant positive, so that signs can be read off the numerators.
        if pivot < IBig::ZERO {
            pivot = -pivot;
            for cell in &mut pivot_row {
                *cell = -&*cell;
            }
        }
        for (row, factor) in self.rows.iter_mut().zip(&entering.column) {
            if factor.is_zero() && pivot == self.determinant {
                continue;
            }
            eliminate_in_row(row, factor, &pivot_row, &pivot, &self.determinant);
        }
        self.rows[r] = pivot_row;
        self.determinant = pivot;
        self.basic[r] = entering.variable;
        self.scales[r] = entering.scale;
    }

    /// The prices for another objective: the sum of the variables that `is_counted` picks.
    pub(super) fn sum_of_rows(&self, is_counted: impl Fn(&Variable) -> bool) -> Vec<IBig> {
        let rows: Vec<&Vec<IBig>> = self
            .basic
            .iter()
            .zip(&self.rows)
            .filter(|(variable, _)| is_counted(variable))
            .map(|(_, row)| row)
            .collect();
        (0..self.basic.len()).map(|j| rows.iter().map(|row| &row[j]).sum()).collect()
    }

    /// Whether `variable` has a positive reduced cost under the objective of
    /// [`Basis::sum_of_rows`]. `is_counted` says whether that objective counts `variable` itself.
    pub(super) fn improves(&self, variable: Variable, is_counted: bool, prices: &[IBig]) -> bool {
        let price = match variable {
            Variable::Slack(j) => prices[j].clone(),
            Variable::Item(i) => {
                self.problem.integer_usage(i).0.iter().zip(prices).map(|(a, b)| a * b).sum()
            }
        };
        price < &self.determinant * u8::from(is_counted)
    }

    /// How each variable changes as `entering` rises, with items in their own units.
    pub(super) fn edge(&self, entering: &Entering) -> Vec<(Variable, Num)> {
        let mut changes = Vec::new();
        for (r, entry) in entering.column.iter().enumerate() {
            if !entry.is_zero() {
                let fall =
                    Num::from_parts_signed(entry * &self.scales[r], self.determinant.clone());
                changes.push((self.basic[r], -fall));
            }
        }
        changes.push((entering.variable, entering.scale.clone().into()));
        changes
    }

    /// The row and the number of each basic item.
    fn items(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.basic.iter().enumerate().filter_map(|(r, variable)| match variable {
            Variable::Item(i) => Some((r, *i)),
            Variable::Slack(_) => None,
        })
    }

    /// The prices at which every basic variable has a reduced cost of zero.
    pub(super) fn prices(&self) -> UnitPrices {
        let values: Vec<Num> =
            self.items().map(|(r, i)| self.problem.value.get(i) * &self.scales[r]).collect();
        let (values, denominator) = common_denominator(values.iter());
        let price =
            |j: usize| self.items().zip(&values).map(|((r, _), v)| v * &self.rows[r][j]).sum();
        UnitPrices {
            numerators: (0..self.basic.len()).map(price).collect(),
            denominator: denominator * self.determinant.clone().into_parts().1,
        }
    }

    /// The solution at this basis, in the program's units. The caller knows that it is optimal.
    pub(super) fn optimum(&self, prices: UnitPrices) -> Optimum {
        let mut counts: Vec<(usize, IBig)> =
            self.items().map(|(r, i)| (i, self.basic_value(r) * &self.scales[r])).collect();
        counts.retain(|(_, count)| !count.is_zero());
        sort_by(&mut counts, |a, b| a.0.cmp(&b.0));
        let denominator = self.determinant.clone().into_parts().1 * &self.capacity_scale;
        Optimum::new(self.problem, Block { counts, denominator }, prices)
    }
}

/// Bareiss's step on one row, whose entry in the pivot's column is `factor`.
pub(super) fn eliminate_in_row(
    row: &mut [IBig],
    factor: &IBig,
    pivot_row: &[IBig],
    pivot: &IBig,
    previous_pivot: &IBig,
) {
    for (cell, pivot_cell) in row.iter_mut().zip(pivot_row) {
        let stays_zero = cell.is_zero() && (pivot_cell.is_zero() || factor.is_zero());
        if !stays_zero {
            *cell *= pivot;
            *cell -= factor * pivot_cell;
            *cell /= previous_pivot;
        }
    }
}

/// A dot product that skips zeros, which are common in both the inverse and the usage.
fn sparse_dot(a: &[IBig], b: &[IBig]) -> IBig {
    a.iter().zip(b).filter(|(a, b)| !a.is_zero() && !b.is_zero()).map(|(a, b)| a * b).sum()
}
