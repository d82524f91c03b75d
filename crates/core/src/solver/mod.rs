//! Packing linear programs: a float guess, and an exact finish that gives a certificate.

mod basis;
mod centre;
mod finish;
mod fixed_simplex;
mod guess;
mod simplex;
mod tableau;
#[cfg(test)]
mod tests;

pub use fixed_simplex::{FixedColumn, FixedSimplex};
pub use guess::THREAD as GUESS_THREAD;
pub use simplex::{Simplex, dot};
pub use tableau::Tableau;

use gasdim_model::{Block, Costs, Matrix, Num, sort_by};
use guess::{Guess, Scaled};

/// Choose counts of items, fractions allowed, for the most value within every capacity.
pub struct Packing<'a> {
    /// A row for each item, a column for each capacity.
    pub usage: &'a Matrix,
    pub capacity: &'a [Num],
    pub value: &'a Costs,
}

impl Packing<'_> {
    /// Whether item `i` is a copy of the one before it, as runs of opcodes are, and so needs no check
    /// of its own.
    fn repeats(&self, i: usize) -> bool {
        i > 0 && self.value.are_alike(i, i - 1) && self.usage.row(i) == self.usage.row(i - 1)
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

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// This item has value and uses nothing.
    Unbounded(usize),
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
    guess: fn(&Scaled) -> Option<Guess>,
    /// Called at every exact pivot and every step of a search, so that a watcher can tell slow from stuck.
    heartbeat: fn(),
}

impl Solver {
    pub const GUESSING: Self = Self { guess: guess::with_minilp, heartbeat: || {} };
    /// For when minilp has brought a worker down.
    pub const EXACT_ONLY: Self = Self { guess: |_| None, heartbeat: || {} };

    pub fn with_heartbeat(self, heartbeat: fn()) -> Self {
        Self { heartbeat, ..self }
    }

    pub fn heartbeat(self) {
        (self.heartbeat)();
    }

    pub fn solve(self, problem: &Packing) -> Result<Optimum, Failure> {
        let endless = |&i: &usize| !problem.value.is_free(i) && problem.usage.is_zero_row(i);
        if let Some(item) = (0..problem.value.len()).find(endless) {
            return Err(Failure::Unbounded(item));
        }
        let guess = Scaled::new(problem).and_then(|scaled| guess::guarded(self.guess, scaled));
        let (basis, prices) = finish::from(problem, guess.unwrap_or_default(), self.heartbeat)?;
        Ok(basis.optimum(prices))
    }

    /// An optimum whose block holds every item that any optimum holds, and whose prices are positive
    /// wherever those of any optimum are. `known` is one optimum.
    pub fn centre(self, problem: &Packing, known: &Optimum) -> Result<Optimum, Failure> {
        let used = problem.usage.totals(&known.block);
        let mut full: Vec<usize> =
            (0..used.len()).filter(|&j| used[j] == problem.capacity[j]).collect();
        sort_by(&mut full, |&a, &b| known.prices[b].cmp(&known.prices[a]));
        let (basis, _) =
            finish::from(problem, Guess { items: known.block.operations(), full }, self.heartbeat)?;
        Ok(centre::around(problem, basis, self.heartbeat))
    }
}
