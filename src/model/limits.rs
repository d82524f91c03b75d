//! The most that gasdim accepts, from any source.

pub const OPERATIONS: usize = 100_000;
/// Sets of resources are stored as the bits of a `u128`.
pub const RESOURCES: usize = 128;
pub const CELLS: usize = 4_000_000;
pub const BYTES: usize = 64 << 20;
pub const DIGITS: usize = 100;
pub const EXPONENT: i32 = 100;
