//! The best design with k fee dimensions: splits (Theorem 2), factorizations (Theorem 3), and lower
//! bounds on both. Start with [`search()`], which runs the stages in order.
//!
//! Searches count work, never time, so the same input always gives the same result. The integers in
//! a sum such as `work += 20 * n` are rough costs in multiplications. Changing one changes where a
//! search stops, and so may change its result.
//!
//! | part | file | its job |
//! | --- | --- | --- |
//! | all | `search/` | runs the stages for each k, and shares out the budget |
//! | | `best_by_k` | what a search returns |
//! | | `measure` | turns a plan into an exact measure that is safe |
//! | splits | `scorer`, `score`, `set` | the loss of one group (Theorem 2) |
//! | | `heuristic` | a good first split |
//! | | `steadiest` | on one mix, the best split, found by trying them all |
//! | | `branch` | branch and bound, which proves a split optimal |
//! | | `certify` | writes that proof out for the checker |
//! | | `partial` | a weaker bound, from some of the resources or operations |
//! | factorizations | `factorize`, `alternate` | local search for a good one (Theorem 3) |
//! | | `tree/`, `blocks` | branch and bound, which bounds the loss of every design |

pub mod alternate;
mod best_by_k;
pub mod blocks;
pub mod branch;
mod certify;
mod factorize;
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
