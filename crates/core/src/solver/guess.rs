//! Guesses an optimal basis in floats. This is the only file that uses the crate minilp.
//!
//! It solves the dual of the packing program, scaled so that every value and capacity is 1:
//! minimise the sum of the prices `y ≥ 0`, subject to `a·y ≥ 1` for the usage `a` of each item.
//! There are few prices and many items, so an item's constraint is added only once it is violated.
//!
//! It exists because exact pivots are slow. Unlike the float solvers of the searches, it solves
//! each program once, from nothing, and returns only a basis.
//!
//! # Invariants
//!
//! The exact simplex assumes nothing of a guess. So one that is wrong or missing costs only time,
//! and [`guarded`] makes the same true when minilp panics or does not return.

use super::{Packing, dot};
use gasdim_model::{float_or_nan, least, sort_by};
use minilp::{ComparisonOp, OptimizationDirection, Problem, Variable};

/// The name of the thread whose panics are expected and harmless.
pub const THREAD: &str = "minilp";
/// minilp's own tolerance is 1e-8, so it cannot act on a smaller violation.
const VIOLATED: f64 = 1e-8;
/// A constraint this close to equality counts as tight. It is looser than minilp's tolerance.
const TIGHT: f64 = 1e-7;
/// A smaller price or count is taken for rounding error.
const POSITIVE: f64 = 1e-11;
/// After this many scans for violated constraints, the exact simplex does what is left.
const MAX_ROUNDS: usize = 200;
/// One scan keeps this many violated constraints for each capacity. More would save scans of all
/// the items, but the batch is priced again after each constraint that is added.
const BATCH_PER_CAPACITY: usize = 8;

/// Where the optimum probably is. Nothing relies on it being right.
#[derive(Default)]
pub(super) struct BasisGuess {
    pub items: Vec<usize>,
    /// The capacities that those items fill, with the highest price first.
    pub full: Vec<usize>,
}

/// The problem in floats, with every value and capacity scaled to 1.
pub(super) struct ScaledPacking {
    width: usize,
    /// The item of each row. Items without value have no row.
    items: Vec<usize>,
    rows: Vec<f64>,
}

impl ScaledPacking {
    /// `None` when floats cannot hold the problem.
    pub(super) fn new(problem: &Packing) -> Option<Self> {
        let width = problem.capacity.len();
        let per_unit: Vec<f64> = problem.capacity.iter().map(|c| 1.0 / float_or_nan(c)).collect();
        let items: Vec<usize> =
            (0..problem.value.len()).filter(|&i| !problem.value.is_free(i)).collect();
        let mut rows = Vec::with_capacity(items.len() * width);
        for &i in &items {
            let per_value = 1.0 / problem.value.float(i);
            rows.extend(
                problem.usage.float_row(i).iter().zip(&per_unit).map(|(a, b)| a * b * per_value),
            );
        }
        // The optimum then lies between 1 and the width, where absolute tolerances make sense.
        let scale = 1.0 / rows.chunks(width).map(largest_entry).reduce(f64::min)?;
        for entry in &mut rows {
            *entry *= scale;
        }
        if !rows.iter().all(|entry| entry.is_finite()) {
            return None;
        }
        Some(Self { width, items, rows })
    }

    fn row(&self, r: usize) -> &[f64] {
        &self.rows[r * self.width..][..self.width]
    }
}

fn largest_entry(row: &[f64]) -> f64 {
    row.iter().fold(0.0, |largest, &entry| if entry > largest { entry } else { largest })
}

/// Runs `guess` where neither a panic nor an endless loop can reach the caller.
#[cfg(not(target_arch = "wasm32"))]
pub(super) fn guarded(
    guess: fn(&ScaledPacking) -> Option<BasisGuess>,
    scaled: ScaledPacking,
) -> Option<BasisGuess> {
    const PATIENCE: std::time::Duration = std::time::Duration::from_secs(10);
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::Builder::new()
        .name(THREAD.into())
        .spawn(move || sender.send(guess(&scaled)).ok())
        .ok()?;
    receiver.recv_timeout(PATIENCE).ok()?
}

/// On wasm the page does the guarding: it replaces the worker and asks again without a guess.
#[cfg(target_arch = "wasm32")]
pub(crate) fn guarded(
    guess: fn(&ScaledPacking) -> Option<BasisGuess>,
    scaled: ScaledPacking,
) -> Option<BasisGuess> {
    guess(&scaled)
}

/// Reads a basis from the optimal prices: an item in use has a tight constraint, and a capacity
/// with a positive price is full.
pub(super) fn with_minilp(scaled: &ScaledPacking) -> Option<BasisGuess> {
    let (prices, mut tight) = cheapest_prices(scaled)?;
    tight.retain(|&r| dot(scaled.row(r), &prices) < 1.0 + TIGHT);
    let mut full: Vec<usize> = (0..scaled.width).filter(|&j| prices[j] > POSITIVE).collect();
    sort_by(&mut full, |&a, &b| prices[b].total_cmp(&prices[a]));
    if tight.len() != full.len() {
        // minilp gives no dual values, and with ties the prices alone do not name the block.
        let counts = best_counts(scaled, &tight)?;
        let load =
            |j: usize| tight.iter().zip(&counts).map(|(&r, x)| scaled.row(r)[j] * x).sum::<f64>();
        full.extend((0..scaled.width).filter(|&j| prices[j] <= POSITIVE && load(j) > 1.0 - TIGHT));
        tight =
            tight.iter().zip(&counts).filter(|(_, x)| **x > POSITIVE).map(|(r, _)| *r).collect();
    }
    Some(BasisGuess { items: tight.iter().map(|&r| scaled.items[r]).collect(), full })
}

/// Solves the dual program. Returns the prices, and the rows whose constraints were added.
fn cheapest_prices(scaled: &ScaledPacking) -> Option<(Vec<f64>, Vec<usize>)> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let variables: Vec<Variable> =
        (0..scaled.width).map(|_| problem.add_var(1.0, (0.0, f64::INFINITY))).collect();
    let mut added = leanest_rows(scaled);
    let mut is_added = vec![false; scaled.items.len()];
    for &r in &added {
        problem.add_constraint(terms(&variables, scaled.row(r)), ComparisonOp::Ge, 1.0);
        is_added[r] = true;
    }
    let mut solution = problem.solve().ok()?;
    let mut prices: Vec<f64> = variables.iter().map(|&v| solution[v]).collect();
    for _ in 0..MAX_ROUNDS {
        let costs = (0..scaled.items.len()).map(|r| (dot(scaled.row(r), &prices), r));
        let mut violated = least(
            &mut costs.filter(|&(cost, r)| cost < 1.0 - VIOLATED && !is_added[r]),
            BATCH_PER_CAPACITY * scaled.width,
        );
        if violated.is_empty() {
            break;
        }
        // Within a batch, always add the row that the latest prices violate most.
        while let Some(worst) =
            (0..violated.len()).min_by(|&a, &b| violated[a].0.total_cmp(&violated[b].0))
        {
            let (_, r) = violated.swap_remove(worst);
            solution = solution
                .add_constraint(terms(&variables, scaled.row(r)), ComparisonOp::Ge, 1.0)
                .ok()?;
            prices = variables.iter().map(|&v| solution[v]).collect();
            is_added[r] = true;
            added.push(r);
            for (cost, r) in &mut violated {
                *cost = dot(scaled.row(*r), &prices);
            }
            if violated.iter().all(|(cost, _)| *cost >= 1.0 - VIOLATED) {
                break;
            }
        }
    }
    Some((prices, added))
}

/// For each capacity, the row with the least total usage among those whose bottleneck it is. On
/// real chains these make up most of the worst block, so they are the first constraints.
fn leanest_rows(scaled: &ScaledPacking) -> Vec<usize> {
    let mut leanest = vec![(f64::INFINITY, 0); scaled.width];
    for (r, row) in scaled.rows.chunks(scaled.width).enumerate() {
        let mut bottleneck = 0;
        let mut sum = 0.0;
        for (j, &amount) in row.iter().enumerate() {
            if amount > row[bottleneck] {
                bottleneck = j;
            }
            sum += amount;
        }
        if sum < leanest[bottleneck].0 {
            leanest[bottleneck] = (sum, r);
        }
    }
    leanest.into_iter().filter(|(sum, _)| sum.is_finite()).map(|(_, r)| r).collect()
}

/// Solves the packing program itself on these rows alone.
fn best_counts(scaled: &ScaledPacking, rows: &[usize]) -> Option<Vec<f64>> {
    let mut problem = Problem::new(OptimizationDirection::Maximize);
    let variables: Vec<Variable> =
        rows.iter().map(|_| problem.add_var(1.0, (0.0, f64::INFINITY))).collect();
    for j in 0..scaled.width {
        let column: Vec<f64> = rows.iter().map(|&r| scaled.row(r)[j]).collect();
        problem.add_constraint(terms(&variables, &column), ComparisonOp::Le, 1.0);
    }
    let solution = problem.solve().ok()?;
    Some(variables.iter().map(|&v| solution[v]).collect())
}

/// A constraint's left-hand side in minilp's sparse form.
fn terms(variables: &[Variable], weights: &[f64]) -> Vec<(Variable, f64)> {
    variables
        .iter()
        .copied()
        .zip(weights.iter().copied())
        .filter(|(_, weight)| *weight != 0.0)
        .collect()
}
