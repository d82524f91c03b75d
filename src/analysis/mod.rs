//! What one gas number loses, in the worst case and on traffic, and how today's prices compare.

mod audit;
mod chain;
mod estimate;
mod game;
mod gas_table;
mod range;
mod region;
mod sketch;
#[cfg(test)]
mod tests;
mod what_if;

pub use audit::{Audit, Findings, overrun};
pub use chain::Chain;
pub use estimate::{Estimator, Ray, worth};
pub use game::Analysis;
pub use gas_table::{GasTable, Scale};
pub use region::Region;
pub use sketch::Sketch;
pub use what_if::{with_capacity_scaled, without_resource};
