//! The mathematics of one gas number: the dearest block under any costs, overruns, and rounding.

mod audit;
mod certificates;
mod estimate;
mod float_game;
mod gas_table;
mod packer;
mod range;
mod what_if;

pub use audit::{HighestLoad, highest_load};
pub use certificates::{certificate, counts, losses, overrun_certificate};
pub use estimate::{Estimator, Spending, worth};
pub use float_game::FloatGame;
pub use gas_table::{finer_limit, gas_limit, rounded_up};
pub use packer::{Dearest, Packer};
pub use what_if::{with_capacity_scaled, without_resource};
