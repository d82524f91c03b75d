//! Solvers for packing programs: maximise `c·x` subject to `A x ≤ b` and `x ≥ 0`.
//!
//! [`Solver`] gives every figure that is reported. It guesses a basis in floats, and finishes in
//! exact arithmetic. The searches solve far too many programs for that, so they use three float
//! solvers, whose results are never trusted. Each keeps its basis across another kind of change.
//!
//! | file | numbers | what it is for |
//! | --- | --- | --- |
//! | `vertex` | exact | the optimum and the prices that prove it, when the guess is right |
//! | `finish`, `basis` | exact | the same, from any guess or none |
//! | `guess` | floats | a starting basis for the exact simplex, from the crate minilp |
//! | `centre` | exact | the optimum that uses all that any optimum uses |
//! | `simplex` | floats | solving again after the objective changes, or columns are added |
//! | `fixed_simplex` | floats | a tiny program that is copied at every branch of a search |
//! | `tableau` | floats | solving again after constraints or columns are added |

mod basis;
mod centre;
mod finish;
mod fixed_simplex;
mod guess;
mod simplex;
mod tableau;
#[cfg(test)]
mod tests;
mod vertex;

pub use fixed_simplex::{FixedColumn, FixedSimplex};
pub use guess::THREAD as GUESS_THREAD;
pub use simplex::{Simplex, dot};
pub use tableau::Tableau;

use basis::UnitPrices;
use dashu_int::{IBig, UBig};
use gasdim_model::{Amount, Block, Costs, Matrix, Num, Sum, common_denominator, sort_by};
use guess::{BasisGuess, ScaledPacking};

/// A packing program: choose counts of items, fractions allowed, for the most value within every
/// capacity.
pub struct Packing<'a> {
    /// A row for each item, a column for each capacity.
    pub usage: &'a Matrix,
    pub capacity: &'a [Num],
    pub value: &'a Costs,
    /// What each item gives back of each capacity, so that its net usage may be negative.
    pub refunds: Option<&'a Matrix>,
}

impl Packing<'_> {
    /// Whether item `i` is a copy of the one before it, as in a run of similar opcodes. A copy has
    /// the same reduced cost, so it need not be checked again.
    fn repeats(&self, i: usize) -> bool {
        let is_alike = |matrix: &Matrix| matrix.row(i) == matrix.row(i - 1);
        i > 0
            && self.value.are_alike(i, i - 1)
            && is_alike(self.usage)
            && self.refunds.is_none_or(is_alike)
    }

    /// What an item's net usage costs at these prices.
    fn price_of(&self, item: usize, prices: &[IBig]) -> Sum {
        let mut sum = self.usage.dot_row(item, prices);
        for (refund, price) in self.refunds.iter().flat_map(|refunds| refunds.row(item)).zip(prices)
        {
            sum.add(refund, &-price);
        }
        sum
    }

    /// An item's usage in integers, and what it was multiplied by.
    fn integer_usage(&self, item: usize) -> (Vec<IBig>, UBig) {
        let mut usage: Vec<Num> = self.usage.row(item).iter().map(Amount::exact).collect();
        for (used, refund) in
            usage.iter_mut().zip(self.refunds.iter().flat_map(|refunds| refunds.row(item)))
        {
            *used -= refund.exact();
        }
        common_denominator(usage.iter())
    }
}

/// An optimum with its certificate.
#[derive(Clone, Debug)]
pub struct Optimum {
    pub value: Num,
    /// Counts that fit and reach `value`.
    pub block: Block,
    /// A price for the whole of each capacity. They add up to `value`, and at these prices no item
    /// is worth more than what it uses, so nothing reaches more.
    pub prices: Vec<Num>,
}

impl Optimum {
    fn new(problem: &Packing, block: Block, unit_prices: UnitPrices) -> Self {
        let mut prices = Vec::with_capacity(problem.capacity.len());
        for (unit_price, capacity) in unit_prices.numerators.into_iter().zip(problem.capacity) {
            prices.push(Num::from_parts(
                unit_price * capacity.numerator(),
                &unit_prices.denominator * capacity.denominator(),
            ));
        }
        Self { value: problem.value.total(&block), prices, block }
    }
}

/// Why a program has no optimum to report.
#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// This item has value and uses nothing.
    Unbounded(usize),
    /// This block has value, and its refunds make up for all that it uses.
    Ray(Block),
    /// This is a fault in gasdim, never in the input.
    Rejected(&'static str),
}

impl From<Failure> for gasdim_results::StudyError {
    fn from(failure: Failure) -> Self {
        Self::Fault(format!("{failure:?}"))
    }
}

/// Solves exactly. The guess that it starts from changes only how long that takes.
#[derive(Clone, Copy)]
pub struct Solver {
    guess: fn(&ScaledPacking) -> Option<BasisGuess>,
    /// Called at every exact pivot and every step of a search, so that a watcher can tell slow from stuck.
    heartbeat: fn(),
}

impl Solver {
    /// The usual solver, which starts from minilp's guess.
    pub const GUESSING: Self = Self { guess: guess::with_minilp, heartbeat: || {} };
    /// Starts from the empty block. The page uses it after minilp has brought a worker down.
    pub const EXACT_ONLY: Self = Self { guess: |_| None, heartbeat: || {} };

    pub fn with_heartbeat(self, heartbeat: fn()) -> Self {
        Self { heartbeat, ..self }
    }

    pub fn heartbeat(self) {
        (self.heartbeat)();
    }

    pub fn solve(self, problem: &Packing) -> Result<Optimum, Failure> {
        let is_unbounded = |&i: &usize| !problem.value.is_free(i) && problem.usage.is_zero_row(i);
        if let Some(item) = (0..problem.value.len()).find(is_unbounded) {
            return Err(Failure::Unbounded(item));
        }
        // Programs with refunds have few capacities, so they need no guess.
        let scaled = if problem.refunds.is_none() { ScaledPacking::new(problem) } else { None };
        let guess =
            scaled.and_then(|scaled| guess::guarded(self.guess, scaled)).unwrap_or_default();
        if let Some(optimum) = vertex::confirmed(problem, &guess, self.heartbeat) {
            return Ok(optimum);
        }
        let (basis, prices) = finish::optimal_basis(problem, guess, self.heartbeat)?;
        Ok(basis.optimum(prices))
    }

    /// An optimum whose block holds every item that any optimum holds, and whose prices are positive
    /// wherever those of any optimum are. `known` is one optimum.
    pub fn centre(self, problem: &Packing, known: &Optimum) -> Result<Optimum, Failure> {
        let used = problem.usage.totals(&known.block);
        let mut full: Vec<usize> =
            (0..used.len()).filter(|&j| used[j] == problem.capacity[j]).collect();
        if is_the_only_optimum(problem, known, &full) {
            return Ok(known.clone());
        }
        sort_by(&mut full, |&a, &b| known.prices[b].cmp(&known.prices[a]));
        let guess = BasisGuess { items: known.block.operations(), full };
        let (basis, _) = finish::optimal_basis(problem, guess, self.heartbeat)?;
        Ok(centre::around(problem, basis, self.heartbeat))
    }
}

/// Whether a vertex has no tie on either side, as is usual: every full capacity has a price, and no
/// other item comes near to paying for what it uses.
fn is_the_only_optimum(problem: &Packing, vertex: &Optimum, full: &[usize]) -> bool {
    let items = vertex.block.operations();
    if items.len() != full.len() || full.iter().any(|&j| vertex.prices[j].is_zero()) {
        return false;
    }
    let per_unit: Vec<Num> = vertex
        .prices
        .iter()
        .zip(problem.capacity)
        .map(|(price, capacity)| price / capacity)
        .collect();
    let (numerators, denominator) = common_denominator(per_unit.iter());
    let candidates = finish::candidates(problem, &UnitPrices { numerators, denominator });
    candidates.iter().all(|(_, item)| items.contains(item))
}
