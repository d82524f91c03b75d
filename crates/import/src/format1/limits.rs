//! The most that format 1 accepted. Larger input had no meaning, whatever the program accepts today.

pub const MAX_BYTES: usize = 64 << 20;
pub const MAX_CELLS: usize = 4_000_000;
/// This is 100,000 operations, and 1,000 lines for the title, the notes and the header.
pub const MAX_LINES: usize = 101_000;
pub const MAX_DIGITS: usize = 100;
pub const MAX_EXPONENT: i32 = 100;
