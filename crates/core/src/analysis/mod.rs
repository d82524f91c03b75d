//! The mathematics of one gas number: the optimal block under any costs, overruns, and rounding.
//!
//! | file | its job |
//! | --- | --- |
//! | `block_lp` | the gas measure g, and its loss α (Theorem 1). Start here |
//! | `range` | the optimal block within a range of shares |
//! | `audit` | how far given prices let a block overrun a resource (Theorem 4) |
//! | `combined` | the same where a transaction joins several rows, and a rule's highest safe limits |
//! | `what_if` | α with one resource changed |
//! | `gas_table` | costs rounded to integers |
//! | `certificates` | blocks and prices in the form that the checker reads |
//! | `float_game`, `estimate` | the block LP in floats, for the searches |

mod audit;
mod block_lp;
mod certificates;
mod combined;
mod estimate;
mod float_game;
mod gas_table;
pub mod payers;
mod range;
mod what_if;

pub use audit::{HighestLoad, highest_load};
pub use block_lp::{BlockLp, OptimalBlock};
pub use certificates::{certificate, counts, losses, overrun_certificate};
pub use combined::written_rule;
pub use estimate::{Estimator, Spending, worth};
pub use float_game::FloatGame;
pub use gas_table::{finer_limit, gas_limit, rounded_up};
pub use what_if::{with_capacity_scaled, without_resource};
