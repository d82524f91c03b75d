//! The best design with k fee dimensions: partitions, factorizations and lower bounds.
//!
//! Searches count work, never time, so the same input always gives the same result.

mod alternate;
mod best_by_k;
mod blocks;
mod branch;
mod certify;
mod factorize;
mod facts;
mod heuristic;
mod measure;
mod partial;
mod score;
mod scorer;
mod search;
mod set;
mod steadiest;
#[cfg(test)]
mod tests;
mod tree;

pub use best_by_k::{BestByK, BestFound, Bound, Candidate};
pub use measure::Measure;
pub use search::{OneGas, Search, Stage, search, search_stage};
pub use steadiest::SteadiestSplits;
