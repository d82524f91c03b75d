//! A dense revised simplex in floats, for the inner loops of searches.
//!
//! It maximises `values · x` subject to `columns · x ≤ b` and `x ≥ 0`. The right-hand side b is
//! fixed and not negative. Columns may be added and values changed between solves.
//!
//! minilp cannot restart from its last basis under a new objective, nor stop after a counted amount
//! of work, and a search needs both. Unlike `FixedSimplex`, this solver has any number of
//! constraints and lives through many pivots, so it pays for a careful ratio test. Unlike
//! `Tableau`, it updates only the inverse in a pivot, however many columns there are.
//!
//! # Invariants
//!
//! - No basic value is negative. A new column or objective keeps this true, so any basis is a start.
//! - After [`Simplex::optimize`], the prices are those of the current basis and values.
//! - Both hold only up to rounding, so nothing that this solver returns is trusted.

/// A column enters only above this reduced cost, since less may be rounding error.
const MIN_REDUCED_COST: f64 = 1e-10;
/// Smaller pivots would wreck the inverse.
const MIN_PIVOT: f64 = 1e-9;
/// How far a basic value may dip below zero for the sake of a larger pivot.
const FEASIBILITY_TOLERANCE: f64 = 1e-11;
/// Rounding builds up in the inverse, so it is thrown away after this many pivots.
const MAX_PIVOTS_PER_INVERSE: usize = 3000;

/// A program with its current basis.
#[derive(Clone)]
pub struct Simplex {
    right_hand_side: Vec<f64>,
    columns: Vec<f64>,
    /// One for each column. They may change between calls of [`Simplex::optimize`].
    pub values: Vec<f64>,
    /// The column in each row of the basis; `None` is a slack.
    basic: Vec<Option<usize>>,
    basic_values: Vec<f64>,
    /// The inverse of the basis, row after row.
    inverse: Vec<f64>,
    prices: Vec<f64>,
    pivots_on_inverse: usize,
}

/// A dot product in four lanes, which compilers vectorise and every platform rounds alike.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_lanes, a_rest) = a.as_chunks::<4>();
    let (b_lanes, b_rest) = b.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in a_lanes.iter().zip(b_lanes) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let mut sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    for (a, b) in a_rest.iter().zip(b_rest) {
        sum += a * b;
    }
    sum
}

fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}

impl Simplex {
    pub fn new(right_hand_side: Vec<f64>) -> Self {
        let n = right_hand_side.len();
        Self {
            basic_values: right_hand_side.clone(),
            right_hand_side,
            columns: Vec::new(),
            values: Vec::new(),
            basic: vec![None; n],
            inverse: (0..n * n).map(|cell| f64::from(cell % (n + 1) == 0)).collect(),
            prices: vec![0.0; n],
            pivots_on_inverse: 0,
        }
    }

    pub fn add(&mut self, column: &[f64], value: f64) {
        self.columns.extend_from_slice(column);
        self.values.push(value);
    }

    pub fn column(&self, c: usize) -> &[f64] {
        &self.columns[c * self.right_hand_side.len()..][..self.right_hand_side.len()]
    }

    /// Forgets the columns outside the basis, and returns the old positions of those that stay.
    pub fn keep_basis(&mut self) -> Vec<usize> {
        let kept: Vec<usize> = self.basic.iter().flatten().copied().collect();
        self.columns = kept.iter().flat_map(|&c| self.column(c)).copied().collect();
        self.values = kept.iter().map(|&c| self.values[c]).collect();
        for (position, column) in self.basic.iter_mut().flatten().enumerate() {
            *column = position;
        }
        kept
    }

    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// The columns in use, with their basic values.
    pub fn solution(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let used = self.basic.iter().zip(&self.basic_values).filter(|(_, amount)| **amount > 0.0);
        used.filter_map(|(column, &amount)| column.map(|column| (column, amount)))
    }

    pub fn objective(&self) -> f64 {
        self.solution().map(|(c, amount)| self.values[c] * amount).sum()
    }

    /// Pivots from the last basis until it is optimal or the objective passes `enough`. Returns the
    /// work done, in multiplications.
    pub fn optimize(&mut self, enough: f64) -> u64 {
        let n = self.right_hand_side.len();
        if self.pivots_on_inverse > MAX_PIVOTS_PER_INVERSE {
            self.restart_from_slacks();
        }
        self.recompute_prices();
        // Nothing else prevents cycling, so the rounds are limited to many times the usual need.
        let max_rounds = 100 + 30 * n;
        let mut rounds = 1;
        while rounds < max_rounds && self.objective() <= enough {
            let Some((entering, reduced_cost)) = self.entering_variable() else { break };
            let direction = self.express(entering);
            let Some(leaving) = self.leaving_row(&direction) else { break };
            self.pivot(leaving, entering, reduced_cost, &direction);
            rounds += 1;
        }
        // A round prices each column and passes twice over the inverse. The rest is overhead.
        let work_per_round = (n + 8) * (self.values.len() + 2 * n) + 100;
        (rounds * work_per_round) as u64
    }

    fn restart_from_slacks(&mut self) {
        let columns = std::mem::take(&mut self.columns);
        let values = std::mem::take(&mut self.values);
        *self = Self { columns, values, ..Self::new(self.right_hand_side.clone()) };
    }

    fn recompute_prices(&mut self) {
        let n = self.right_hand_side.len();
        self.prices.fill(0.0);
        for (column, row) in self.basic.iter().zip(self.inverse.chunks(n)) {
            if let Some(c) = column {
                add_multiple(&mut self.prices, self.values[*c], row);
            }
        }
    }

    /// The variable with the highest reduced cost, and that cost. `None` at an optimum.
    fn entering_variable(&self) -> Option<(SlackOrColumn, f64)> {
        let n = self.right_hand_side.len();
        let mut highest = MIN_REDUCED_COST;
        let mut best = None;
        for (j, price) in self.prices.iter().enumerate() {
            if -price > highest {
                highest = -price;
                best = Some(SlackOrColumn::Slack(j));
            }
        }
        for (c, (column, value)) in self.columns.chunks(n).zip(&self.values).enumerate() {
            let reduced_cost = value - dot(column, &self.prices);
            if reduced_cost > highest {
                highest = reduced_cost;
                best = Some(SlackOrColumn::Column(c));
            }
        }
        best.map(|variable| (variable, highest))
    }

    /// How fast each basic value falls as `variable` rises.
    fn express(&self, variable: SlackOrColumn) -> Vec<f64> {
        let rows = self.inverse.chunks(self.right_hand_side.len());
        rows.map(|row| match variable {
            SlackOrColumn::Slack(j) => row[j],
            SlackOrColumn::Column(c) => dot(row, self.column(c)),
        })
        .collect()
    }

    /// Harris's ratio test: among the rows that reach zero at about the same time, the one with the
    /// largest pivot. `None` if no row limits the step.
    fn leaving_row(&self, direction: &[f64]) -> Option<usize> {
        let blocking = (0..direction.len()).filter(|&r| direction[r] > MIN_PIVOT);
        let longest_step = blocking
            .clone()
            .map(|r| (self.basic_values[r] + FEASIBILITY_TOLERANCE) / direction[r])
            .reduce(f64::min)?;
        blocking
            .filter(|&r| self.basic_values[r] / direction[r] <= longest_step)
            .max_by(|&a, &b| direction[a].total_cmp(&direction[b]))
    }

    fn pivot(
        &mut self,
        leaving: usize,
        entering: SlackOrColumn,
        reduced_cost: f64,
        direction: &[f64],
    ) {
        let n = self.right_hand_side.len();
        let step = self.basic_values[leaving] / direction[leaving];
        let pivot_row: Vec<f64> =
            self.inverse[leaving * n..][..n].iter().map(|x| x / direction[leaving]).collect();
        let rows = self.inverse.chunks_mut(n).zip(&mut self.basic_values);
        for ((row, basic_value), &factor) in rows.zip(direction) {
            if factor != 0.0 {
                add_multiple(row, -factor, &pivot_row);
                *basic_value = (*basic_value - factor * step).max(0.0);
            }
        }
        self.inverse[leaving * n..][..n].copy_from_slice(&pivot_row);
        add_multiple(&mut self.prices, reduced_cost, &pivot_row);
        self.basic_values[leaving] = step;
        self.basic[leaving] = match entering {
            SlackOrColumn::Slack(_) => None,
            SlackOrColumn::Column(c) => Some(c),
        };
        self.pivots_on_inverse += 1;
    }
}

/// A variable that may enter the basis.
#[derive(Clone, Copy)]
enum SlackOrColumn {
    Slack(usize),
    Column(usize),
}
