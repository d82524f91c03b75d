//! The most that format 1 accepted. Larger input had no meaning, whatever the program accepts today.

pub(crate) const MAX_BYTES: usize = 64 << 20;
pub(crate) const MAX_CELLS: usize = 4_000_000;
/// This is 100,000 operations, and 1,000 lines for the title, the notes and the header.
pub(crate) const MAX_LINES: usize = 101_000;
pub(crate) const MAX_DIGITS: usize = 100;
pub(crate) const MAX_EXPONENT: i32 = 100;
