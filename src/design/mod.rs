//! The best design with k fee dimensions: partitions, factorizations and lower bounds.
//!
//! Searches count work, never time, so the same input always gives the same result.

mod alternate;
mod branch;
mod climb;
mod factorize;
mod heuristic;
mod ladder;
mod measure;
mod scorer;
mod set;
#[cfg(test)]
mod tests;

pub use climb::{Search, search};
pub use ladder::{Found, Ladder, Rung};
pub use measure::{Design, Objective};
