//! The largest inputs that gasdim accepts, from any source.
//!
//! They bound the memory and the time that any input can take, even that of a stranger's link.

/// The rows of a table. Of a log with more rows, a table holds a sample.
pub const OPERATIONS: usize = 100_000;
/// The resources of a table. A set of resources is stored as the bits of a `u128`.
pub const RESOURCES: usize = 128;
/// The rows of a table times its columns.
pub const CELLS: usize = 4_000_000;
/// The size of a text that is held in memory at once.
pub const BYTES: usize = 64 << 20;
/// The digits of one number.
pub const DIGITS: usize = 100;
/// The size of the exponent in a number such as `1e6`.
pub const EXPONENT: i32 = 100;

/// The rows of a log.
pub const TRANSACTIONS: usize = 10_000_000;
/// The rows of a log on the page. A browser gives a worker 4 GB at most, and a phone far less.
pub const TRANSACTIONS_ON_THE_PAGE: usize = 3_000_000;
/// A log may hold this many numbers for each transaction that it is allowed to have.
pub const NUMBERS_A_TRANSACTION: usize = 20;
/// The resources of a log that is replayed.
pub const REPLAYED_RESOURCES: usize = 32;
/// The types of transaction that are told apart in a log.
pub const TYPES: usize = 1000;
/// The characters of a type's name. Any more are cut off.
pub const TYPE_CHARACTERS: usize = 200;
/// The columns of a log's files, most of which are left out.
pub const COLUMNS_OF_AN_EXPORT: usize = 5000;
/// How many transactions the builder in a replay may pass over.
pub const LOOKAHEAD: usize = 10_000;

/// The definitions of a table and the dimensions of its rules, together.
pub const FORMULAS: usize = 64;
/// The characters of all its formulas.
pub const FORMULA_CHARACTERS: usize = 8000;
/// How deep brackets may nest in a formula.
pub const FORMULA_DEPTH: usize = 32;
/// A rule with more branches than this is not opened.
pub const BRANCHES: usize = 64;
/// The most points of a sweep.
pub const STEPS: usize = 1001;
/// Up to this many assumptions are checked in every combination, and more only one at a time.
pub const COMBINED_ASSUMPTIONS: usize = 4;
