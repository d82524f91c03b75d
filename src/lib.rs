//! Does your blockchain need multidimensional transaction fees?
//!
//! ```
//! let table = "operation,cpu,state\nadd,2,1\nswap,6,2\nhash,9,1\nproof,10,1\ncapacity,15,3\n";
//! assert_eq!(gasdim::analyze(table)?.alpha(), "11/8");
//! # Ok::<(), gasdim::Error>(())
//! ```
//!
//! [`analyze`] reads a table. Its [`Report`] gives the answer, audits today's prices and searches
//! for designs, and [`verify`] checks a result from anywhere.
#![doc = include_str!("../docs/library.md")]
// Each program uses a part of the library. A build with every feature reports what none of them uses.
#![cfg_attr(not(all(feature = "cli", feature = "site")), allow(dead_code, unused_imports))]

mod analysis;
mod answer;
mod api;
mod app;
#[cfg(feature = "cli")]
mod cli;
mod design;
mod digest;
mod examples;
mod format1;
#[cfg(any(all(test, feature = "files"), feature = "fuzz"))]
mod fuzz;
mod import;
mod link;
mod model;
mod replay;
mod report;
mod results;
mod solver;
mod study;
mod table;
#[cfg(test)]
mod testing;
mod verify;
#[cfg(feature = "site")]
mod web;
mod words;

pub use api::{AnswerReport, DesignOptions, DesignReport, Error, ErrorKind, Report, Verified};
pub use api::{analyze, verify};
pub use model::{Loss, Method};
pub use results::{Analysis, Audit, Count, Design, Dimension, Exact, MixLoss, Operation, Overrun};
pub use results::{
    Answer, BestSplit, CapacityCheck, Checks, RepricingChecks, TodaysRules, Verdict,
};
pub use results::{Resource, Safety, Status, Today, WorkloadLoss, WorstMix};

/// For this package's own programs only: not part of the public interface.
#[doc(hidden)]
pub mod entry {
    #[cfg(feature = "cli")]
    pub use crate::cli::main as command_line;
    #[cfg(feature = "fuzz")]
    pub use crate::fuzz::{link as fuzz_link, table as fuzz_table};
    #[cfg(feature = "site")]
    pub use crate::web::{engine, importer, page};
}
