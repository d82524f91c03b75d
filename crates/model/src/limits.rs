//! The most that gasdim accepts, from any source.

pub const OPERATIONS: usize = 100_000;
/// Sets of resources are stored as the bits of a `u128`.
pub const RESOURCES: usize = 128;
pub const CELLS: usize = 4_000_000;
pub const BYTES: usize = 64 << 20;
pub const DIGITS: usize = 100;
pub const EXPONENT: i32 = 100;

pub const TRANSACTIONS: usize = 10_000_000;
/// A browser gives a worker 4 GB at most, and a phone far less.
pub const TRANSACTIONS_ON_THE_PAGE: usize = 3_000_000;
/// For each transaction that a log may have.
pub const NUMBERS_A_TRANSACTION: usize = 20;
pub const REPLAYED_RESOURCES: usize = 32;
pub const TYPES: usize = 1000;
pub const LOOKAHEAD: usize = 10_000;
