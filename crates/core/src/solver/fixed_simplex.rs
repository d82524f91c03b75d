//! A revised simplex in floats with `N` constraints, small enough to copy at every branch of a search.
//!
//! It maximises `c·x` subject to `A x ≤ b` and `x ≥ 0`, where b is not negative. Entries of A and c
//! may be negative, so the program may be unbounded.
//!
//! Unlike `Simplex`, it allocates nothing and does not hold its columns, so a search saves and
//! restores a basis by a plain copy. It also follows an unbounded direction, which is how a search
//! learns that its branching constraints contradict each other. In return, values cannot change.
//!
//! # Invariants
//!
//! - No basic value is negative, so `value` is always reached, even when solving stops early.
//! - `prices` and `value` are those of the current basis, and each pivot updates them.
//! - The caller may add columns between calls, but must not move or change a basic one.
//! - The first two hold only up to rounding and the perturbation, so no result is trusted.

use super::dot;

/// A variable enters only above this reduced cost, since less may be rounding error.
const MIN_REDUCED_COST: f64 = 1e-9;
/// Smaller pivots would wreck the inverse.
const MIN_PIVOT: f64 = 1e-8;
/// Each right-hand side grows by another multiple of this share. That breaks ties in the ratio
/// test, which keeps the simplex from cycling.
const PERTURBATION: f64 = 1e-9;
/// Ends a solve that cycles in spite of the perturbation.
const MAX_PIVOTS: usize = 100;
/// Stands for a slack in the place of a column's number.
const SLACK: u32 = u32::MAX;

/// One variable's entries of A and c.
#[derive(Clone, Copy)]
pub struct FixedColumn<const N: usize> {
    pub usage: [f64; N],
    pub value: f64,
}

/// A feasible basis.
#[derive(Clone, Copy)]
pub struct FixedSimplex<const N: usize> {
    inverse: [[f64; N]; N],
    /// The basic column of each row, or [`SLACK`].
    basic: [u32; N],
    basic_values: [f64; N],
    /// A column that could grow without end, and how far it was taken.
    unbounded: (u32, f64),
    pub prices: [f64; N],
    /// The objective at this basis.
    pub value: f64,
}

struct EnteringColumn<const N: usize> {
    /// The column's position, or [`SLACK`].
    number: u32,
    usage: [f64; N],
    reduced_cost: f64,
}

impl<const N: usize> FixedSimplex<N> {
    /// The basis of all slacks.
    pub fn new(right_hand_side: [f64; N]) -> Self {
        Self {
            inverse: std::array::from_fn(|r| std::array::from_fn(|q| f64::from(r == q))),
            basic: [SLACK; N],
            basic_values: std::array::from_fn(|q| {
                right_hand_side[q] * (1.0 + PERTURBATION * q as f64)
            }),
            unbounded: (SLACK, 0.0),
            prices: [0.0; N],
            value: 0.0,
        }
    }

    /// The columns in use, with their amounts.
    pub fn solution(&self) -> impl Iterator<Item = (usize, f64)> {
        let all = self.basic.into_iter().zip(self.basic_values).chain([self.unbounded]);
        all.filter(|&(column, amount)| column != SLACK && amount > 0.0)
            .map(|(column, amount)| (column as usize, amount))
    }

    /// Stops at the optimum or once the value is `enough`. Returns the work, in multiplications.
    pub fn optimize(&mut self, columns: &[FixedColumn<N>], enough: f64) -> u64 {
        let mut work = 0;
        for _ in 0..MAX_PIVOTS {
            if self.value >= enough {
                break;
            }
            work += ((columns.len() + 2 * N) * (N + 2)) as u64;
            let Some(entering) = self.entering_column(columns) else { break };
            let direction = self.inverse.each_ref().map(|row| dot(row, &entering.usage));
            let Some((leaving, step)) = self.ratio_test(&direction) else {
                // Nothing limits the step, so it goes well past what the caller asked for.
                let step = (2.0 * enough - self.value) / entering.reduced_cost;
                self.take_step(&entering, &direction, step);
                self.unbounded = (entering.number, step);
                break;
            };
            self.take_step(&entering, &direction, step);
            self.pivot(leaving, &entering, &direction);
            self.basic_values[leaving] = step;
        }
        work
    }

    /// The column or slack with the highest reduced cost. `None` at an optimum.
    fn entering_column(&self, columns: &[FixedColumn<N>]) -> Option<EnteringColumn<N>> {
        let mut highest = MIN_REDUCED_COST;
        let mut best = None;
        for (c, column) in columns.iter().enumerate() {
            let reduced_cost = column.value - dot(&column.usage, &self.prices);
            if reduced_cost > highest {
                highest = reduced_cost;
                best = Some(c);
            }
        }
        // The reduced cost of a slack is minus the price of its constraint.
        let mut cheapest = 0;
        for q in 0..N {
            if self.prices[q] < self.prices[cheapest] {
                cheapest = q;
            }
        }
        let reduced_cost = -self.prices[cheapest];
        if reduced_cost > highest {
            let usage = std::array::from_fn(|q| f64::from(q == cheapest));
            return Some(EnteringColumn { number: SLACK, usage, reduced_cost });
        }
        let c = best?;
        Some(EnteringColumn { number: c as u32, usage: columns[c].usage, reduced_cost: highest })
    }

    /// The row whose basic value reaches zero first, and the length of the step until then.
    fn ratio_test(&self, direction: &[f64; N]) -> Option<(usize, f64)> {
        let mut leaving = None;
        let mut step = f64::INFINITY;
        for (r, &rate) in direction.iter().enumerate() {
            if rate > MIN_PIVOT && self.basic_values[r] < step * rate {
                leaving = Some(r);
                step = self.basic_values[r] / rate;
            }
        }
        leaving.map(|row| (row, step))
    }

    fn take_step(&mut self, entering: &EnteringColumn<N>, direction: &[f64; N], step: f64) {
        self.value += entering.reduced_cost * step;
        for (basic_value, rate) in self.basic_values.iter_mut().zip(direction) {
            *basic_value = (*basic_value - rate * step).max(0.0);
        }
    }

    fn pivot(&mut self, leaving: usize, entering: &EnteringColumn<N>, direction: &[f64; N]) {
        let reciprocal = 1.0 / direction[leaving];
        let pivot_row = self.inverse[leaving].map(|entry| entry * reciprocal);
        for (row, rate) in self.inverse.iter_mut().zip(direction) {
            for q in 0..N {
                row[q] -= rate * pivot_row[q];
            }
        }
        for (price, entry) in self.prices.iter_mut().zip(&pivot_row) {
            *price += entering.reduced_cost * entry;
        }
        self.inverse[leaving] = pivot_row;
        self.basic[leaving] = entering.number;
    }
}
