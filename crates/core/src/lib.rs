//! The paper's mathematics. It reads no text, writes no sentence, and knows no clock.
//!
//! | module | what it works out |
//! | --- | --- |
//! | [`solver`] | packing linear programs: a guess in floats, and an exact finish |
//! | [`analysis`] | the loss of one gas number (Theorem 1), the audit of prices, and whole-number costs |
//! | [`design`] | the best partitions (Theorem 2) and factorizations (Theorem 3), with lower bounds |
//! | [`replay`] | the real blocks of a log under each meter |
//! | [`answer`] | the verdict and its checks |
//! | [`digest`] | a small table that stands for all the rows of a long log |
//!
//! Each uses only those above it. Nothing here is trusted: `gasdim-study` passes each result to the
//! checker before anyone sees it. docs/method.md leads from the paper to these files, and
//! docs/glossary.md defines the words.

pub mod analysis;
pub mod answer;
pub mod design;
pub mod digest;
pub mod replay;
pub mod solver;
