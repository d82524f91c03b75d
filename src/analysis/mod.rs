//! What one gas number loses, in the worst case and on traffic, and how today's prices compare.

mod audit;
mod estimate;
mod float_game;
mod game;
mod gas_table;
mod packer;
mod range;
mod region;
#[cfg(test)]
mod tests;
mod what_if;

pub use audit::{Audit, Findings, overrun};
pub use estimate::{Estimator, Spending, worth};
pub use float_game::FloatGame;
pub use game::Analysis;
pub use gas_table::{GasTable, Scale};
pub use packer::Packer;
pub use region::Region;
pub use what_if::{with_capacity_scaled, without_resource};
