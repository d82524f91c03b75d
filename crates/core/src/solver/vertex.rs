//! Confirms a guessed optimum of a packing program, without the simplex.
//!
//! A guess names some items and the capacities that they fill. With M for what those items use of
//! those capacities, its block solves `M x = b`, and its prices solve `Mᵀ y = c`. It is optimal if the
//! block fits and no variable has a positive reduced cost.
//!
//! Nearly every guess is right. One elimination gives both x and y, on far shorter numbers than the
//! inverse that the simplex needs in order to go on from a wrong guess.
//!
//! # Invariants
//!
//! - Every entry is an integer, and no division leaves a remainder (Bareiss).
//! - After step `t`, row `t` and column `t` no longer change. From the diagonal on, they are
//!   equations of the triangular systems for x and for y.

use super::basis::{UnitPrices, Variable, eliminate_in_row};
use super::finish::entering_variable;
use super::guess::BasisGuess;
use super::{Optimum, Packing};
use dashu_int::{IBig, UBig};
use gasdim_model::{Block, Sum, common_denominator, sort_by};

/// The guessed vertex, if it is optimal.
pub(super) fn confirmed(problem: &Packing, guess: &BasisGuess, heartbeat: fn()) -> Option<Optimum> {
    let mut system = System::new(problem, guess)?;
    for step in 0..guess.items.len() {
        heartbeat();
        system.eliminate(step)?;
    }

    let block = system.block()?;
    if !system.fits(problem, &block) {
        return None;
    }
    let prices = system.prices(problem);
    let basic: Vec<Variable> = guess.items.iter().copied().map(Variable::Item).collect();
    if entering_variable(problem, &basic, &prices, false).is_some() {
        return None;
    }
    Some(Optimum::new(problem, block, prices))
}

/// M in integers, with b as its last column and c as its last row.
struct System<'a> {
    rows: Vec<Vec<IBig>>,
    /// The item of each column.
    items: &'a [usize],
    /// The capacity of each row. With ties there are more rows than items, and the last are spare.
    full: Vec<usize>,
    /// What each item's column was multiplied by.
    item_scales: Vec<UBig>,
    capacity_scale: UBig,
    value_scale: UBig,
    /// The last pivot, which is the determinant of the rows and columns that are done.
    determinant: IBig,
}

impl<'a> System<'a> {
    /// `None` if the guess names an item or a capacity that the program does not have.
    fn new(problem: &Packing, guess: &'a BasisGuess) -> Option<Self> {
        let has_items = guess.items.iter().all(|&i| i < problem.value.len());
        let has_capacities = guess.full.iter().all(|&j| j < problem.capacity.len());
        if !has_items || !has_capacities {
            return None;
        }

        let mut rows = vec![Vec::new(); guess.full.len()];
        let mut item_scales = Vec::new();
        let mut values = Vec::new();
        for &item in &guess.items {
            let (usage, scale) = problem.integer_usage(item);
            for (row, &j) in rows.iter_mut().zip(&guess.full) {
                row.push(usage[j].clone());
            }
            values.push(problem.value.get(item) * &scale);
            item_scales.push(scale);
        }
        let (capacities, capacity_scale) = common_denominator(problem.capacity.iter());
        for (row, &j) in rows.iter_mut().zip(&guess.full) {
            row.push(capacities[j].clone());
        }
        let (values, value_scale) = common_denominator(values.iter());
        rows.push(values);

        Some(Self {
            rows,
            items: &guess.items,
            full: guess.full.clone(),
            item_scales,
            capacity_scale,
            value_scale,
            determinant: IBig::ONE,
        })
    }

    /// Takes item number `step` out of all later rows. `None` if it depends on the items before it.
    fn eliminate(&mut self, step: usize) -> Option<()> {
        // The rows keep their order, so that a capacity with a higher price is preferred.
        let chosen = (step..self.full.len()).find(|&r| !self.rows[r][step].is_zero())?;
        self.rows[step..=chosen].rotate_right(1);
        self.full[step..=chosen].rotate_right(1);

        let (done, later_rows) = self.rows.split_at_mut(step + 1);
        let (pivot, pivot_cells) = done[step][step..].split_first()?;
        for row in later_rows {
            let (factor, cells) = row[step..].split_first_mut()?;
            eliminate_in_row(cells, factor, pivot_cells, pivot, &self.determinant);
        }
        self.determinant = pivot.clone();
        Some(())
    }

    /// The denominator of both solutions.
    fn denominator(&self) -> UBig {
        self.determinant.clone().into_parts().1
    }

    /// The numerators of the solution of a triangular system. `entry` takes an equation and an unknown.
    fn back_substitute<'b>(
        &self,
        entry: impl Fn(usize, usize) -> &'b IBig,
        right_hand_side: impl Fn(usize) -> &'b IBig,
    ) -> Vec<IBig> {
        let size = self.items.len();
        let denominator = self.denominator();
        let mut solution = vec![IBig::ZERO; size];
        for equation in (0..size).rev() {
            let known: IBig =
                (equation + 1..size).map(|other| entry(equation, other) * &solution[other]).sum();
            let rest = right_hand_side(equation) * &denominator - known;
            solution[equation] = rest / entry(equation, equation);
        }
        solution
    }

    /// The block that fills the capacities exactly. `None` if it has a negative count.
    fn block(&self) -> Option<Block> {
        let last = self.items.len();
        let solution = self.back_substitute(|r, c| &self.rows[r][c], |r| &self.rows[r][last]);
        let mut counts = Vec::new();
        for (column, count) in solution.into_iter().enumerate() {
            if count < IBig::ZERO {
                return None;
            }
            if !count.is_zero() {
                counts.push((self.items[column], count * &self.item_scales[column]));
            }
        }
        sort_by(&mut counts, |a, b| a.0.cmp(&b.0));
        Some(Block { counts, denominator: self.denominator() * &self.capacity_scale })
    }

    /// Whether the block keeps within the capacities that it was not made to fill.
    fn fits(&self, problem: &Packing, block: &Block) -> bool {
        let filled = &self.full[..self.items.len()];
        for j in (0..problem.capacity.len()).filter(|j| !filled.contains(j)) {
            let mut used = Sum::default();
            for (i, count) in &block.counts {
                used.add(&problem.usage.row(*i)[j], count);
            }
            if used.total() > &problem.capacity[j] * &block.denominator {
                return false;
            }
        }
        true
    }

    /// The prices at which each of the items is worth just what it uses.
    fn prices(&self, problem: &Packing) -> UnitPrices {
        let values = &self.rows[self.full.len()];
        let solution = self.back_substitute(|c, r| &self.rows[r][c], |c| &values[c]);
        let mut numerators = vec![IBig::ZERO; problem.capacity.len()];
        for (&j, price) in self.full.iter().zip(solution) {
            numerators[j] = price;
        }
        UnitPrices { numerators, denominator: self.denominator() * &self.value_scale }
    }
}
