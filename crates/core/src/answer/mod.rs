//! Works out the answer: what repricing gains, what only a new dimension adds, and the checks.
//!
//! The best splits come from the search in `design`. This module scores them and today's rules on
//! one workload, and decides the verdict. A [`Judge`] does the scoring, on a table or on a log, so
//! both get the same answer by the same steps. docs/answer.md has the definitions.

mod checks;
mod demand;
mod judge;
mod market;
mod on_log;
mod on_table;
mod rule;
mod verdict;

pub use checks::add_checks;
pub use demand::Demand;
pub use judge::Judge;
pub use on_log::PooledLog;
pub use rule::todays_charges;
pub use verdict::{FoundSplit, thinness, verdict};
