//! A simplex tableau in floats, to which both constraints and items can be added between solves.
//!
//! It maximises `c·x` subject to `A x ≤ b` and `x ≥ 0`. It is the master program of
//! `design::alternate::best_costs`, which grows in both directions.
//!
//! A new constraint can make the basis infeasible, and only the dual simplex repairs that without
//! starting again. `Simplex` and `FixedSimplex` have fixed constraints and no dual pivots. In
//! return, a pivot here updates every entry, so the program must stay small.
//!
//! # Invariants
//!
//! - Row `r` says that its basic variable is `row[0]`, less `row[1..]` times the nonbasic variables.
//! - Row 0 says the same of the objective, so it holds the reduced costs with their signs changed.
//! - New items keep the basis feasible, and new constraints keep its prices feasible. A solve needs
//!   one of the two, so only one kind may be added between solves.

/// An entry this close to zero is taken for rounding error.
const TOLERANCE: f64 = 1e-9;
/// Added to the numerator in a ratio test, so that the larger pivot wins a tie at zero.
const PERTURBATION: f64 = 1e-11;
/// Ends a solve that cycles.
const MAX_PIVOTS: usize = 400;

#[derive(Clone, Copy, PartialEq)]
enum TableauVariable {
    Item(usize),
    Slack(usize),
}

/// A program with its current basis. Constraints are numbered as they come, and so are items.
pub struct Tableau {
    rows: Vec<Vec<f64>>,
    /// The variable of each row after the first.
    basic: Vec<TableauVariable>,
    /// The variable of each column after the first.
    nonbasic: Vec<TableauVariable>,
    /// The multiplications so far, with an allowance for the overhead of each row.
    pub work: u64,
}

impl Default for Tableau {
    fn default() -> Self {
        Self::new()
    }
}

impl Tableau {
    pub fn new() -> Self {
        Self { rows: vec![vec![0.0]], basic: Vec::new(), nonbasic: Vec::new(), work: 0 }
    }

    pub fn objective(&self) -> f64 {
        self.rows[0][0]
    }

    /// The items in use, with their basic values.
    pub fn solution(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basic.iter().zip(&self.rows[1..]).filter_map(|(variable, row)| match variable {
            TableauVariable::Item(item) if row[0] > TOLERANCE => Some((*item, row[0])),
            _ => None,
        })
    }

    /// The constraints that bind, with their prices.
    pub fn prices(&self) -> impl Iterator<Item = (usize, f64)> {
        self.nonbasic.iter().zip(&self.rows[0][1..]).filter_map(|(variable, &price)| match variable
        {
            TableauVariable::Slack(constraint) if price > TOLERANCE => Some((*constraint, price)),
            _ => None,
        })
    }

    /// `usage` gives each item's coefficient in the new constraint.
    pub fn add_constraint(&mut self, right_hand_side: f64, usage: impl Fn(usize) -> f64) {
        let coefficient = |variable: &TableauVariable| match variable {
            TableauVariable::Item(item) => usage(*item),
            TableauVariable::Slack(_) => 0.0,
        };
        let mut new_row = vec![right_hand_side];
        new_row.extend(self.nonbasic.iter().map(coefficient));
        // A row may name only nonbasic variables, so each basic one is replaced by its row.
        for (factor, row) in self.basic.iter().map(coefficient).zip(&self.rows[1..]) {
            if factor != 0.0 {
                subtract_multiple(&mut new_row, factor, row);
            }
        }
        self.work += (new_row.len() * (self.rows.len() + 20)) as u64;
        self.basic.push(TableauVariable::Slack(self.basic.len()));
        self.rows.push(new_row);
    }

    /// `usage` gives the new item's coefficient in each constraint.
    pub fn add_item(&mut self, value: f64, usage: impl Fn(usize) -> f64) {
        let coefficient = |variable: &TableauVariable| match variable {
            TableauVariable::Slack(constraint) => usage(*constraint),
            TableauVariable::Item(_) => 0.0,
        };
        // The item changes a row directly, and also through the constraints that bind.
        let binding: Vec<f64> = self.nonbasic.iter().map(coefficient).collect();
        let direct = [-value].into_iter().chain(self.basic.iter().map(coefficient));
        for (row, direct) in self.rows.iter_mut().zip(direct) {
            let indirect: f64 = binding.iter().zip(&row[1..]).map(|(a, b)| a * b).sum();
            row.push(direct + indirect);
        }
        self.work += (self.rows.len() * (binding.len() + 20)) as u64;
        self.nonbasic.push(TableauVariable::Item(self.nonbasic.len()));
    }

    /// Call this after adding constraints or items, but not both. It may stop short of the optimum.
    pub fn optimize(&mut self) {
        for _ in 0..MAX_PIVOTS {
            let Some((row, column)) = self.next_pivot() else { return };
            self.pivot(row, column);
        }
    }

    /// The row and column of a dual pivot if a basic value is negative, and else of a primal one.
    fn next_pivot(&self) -> Option<(usize, usize)> {
        let rows = 1..self.rows.len();
        let columns = 1..=self.nonbasic.len();
        let objective = &self.rows[0];
        if let Some(row) = most_negative(&mut rows.clone().map(|r| (r, self.rows[r][0]))) {
            let mut ratios = columns.filter_map(|c| ratio(c, objective[c], -self.rows[row][c]));
            let (column, _) = smallest(&mut ratios)?;
            return Some((row, column));
        }
        let column = most_negative(&mut columns.map(|c| (c, objective[c])))?;
        let mut ratios = rows.filter_map(|r| ratio(r, self.rows[r][0], self.rows[r][column]));
        let (row, _) = smallest(&mut ratios)?;
        Some((row, column))
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let mut pivot_row = std::mem::take(&mut self.rows[row]);
        let reciprocal = 1.0 / pivot_row[column];
        // The column passes to the leaving variable, which appears only in this row.
        pivot_row[column] = 1.0;
        for entry in &mut pivot_row {
            *entry *= reciprocal;
        }
        for other in self.rows.iter_mut().filter(|other| !other.is_empty()) {
            let factor = std::mem::take(&mut other[column]);
            if factor != 0.0 {
                subtract_multiple(other, factor, &pivot_row);
            }
        }
        self.work += ((pivot_row.len() + 10) * (self.rows.len() + 10)) as u64;
        self.rows[row] = pivot_row;
        std::mem::swap(&mut self.basic[row - 1], &mut self.nonbasic[column - 1]);
    }
}

fn subtract_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target -= factor * source;
    }
}

/// One entry of a ratio test: `position`, and the step at which `value` has fallen to zero.
fn ratio(position: usize, value: f64, rate: f64) -> Option<(usize, f64)> {
    (rate > TOLERANCE).then(|| (position, (value.max(0.0) + PERTURBATION) / rate))
}

fn smallest(entries: &mut dyn Iterator<Item = (usize, f64)>) -> Option<(usize, f64)> {
    entries.min_by(|(_, a), (_, b)| a.total_cmp(b))
}

fn most_negative(entries: &mut dyn Iterator<Item = (usize, f64)>) -> Option<usize> {
    let (position, value) = smallest(entries)?;
    (value < -TOLERANCE).then_some(position)
}
