//! The mathematics of one gas number: the dearest block under any costs, overruns, and rounding.

mod audit;
mod block_lp;
mod certificates;
mod estimate;
mod float_game;
mod gas_table;
mod range;
mod what_if;

pub use audit::{HighestLoad, highest_load};
pub use block_lp::{BlockLp, OptimalBlock};
pub use certificates::{certificate, counts, losses, overrun_certificate};
pub use estimate::{Estimator, Spending, worth};
pub use float_game::FloatGame;
pub use gas_table::{finer_limit, gas_limit, rounded_up};
pub use what_if::{with_capacity_scaled, without_resource};
