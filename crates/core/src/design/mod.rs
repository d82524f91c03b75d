//! The best design with k fee dimensions: partitions, factorizations and lower bounds.
//!
//! Searches count work, never time, so the same input always gives the same result.

pub mod alternate;
mod best_by_k;
pub mod blocks;
pub mod branch;
mod certify;
mod factorize;
mod facts;
mod heuristic;
mod measure;
mod partial;
mod score;
pub mod scorer;
mod search;
pub mod set;
mod steadiest;
pub mod tree;

pub use best_by_k::{BestByK, BestFound, Bound, Candidate};
pub use measure::SafeMeasure;
pub use search::{OneGas, Search, SearchStage, search, search_stage};
pub use steadiest::SteadiestSplits;
