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
#![warn(missing_docs)]
#![doc = include_str!("../docs/library.md")]

mod api;
#[cfg(feature = "cli")]
mod cli;
#[cfg(any(all(test, feature = "files"), feature = "fuzz"))]
#[cfg_attr(not(feature = "fuzz"), allow(unreachable_pub))]
mod fuzz;
#[cfg(feature = "site")]
#[allow(unreachable_pub, reason = "Leptos makes the items of each component public")]
mod web;

pub use api::{AnswerReport, DesignOptions, DesignReport, Error, ErrorKind, Report, Verified};
pub use api::{analyze, verify};
pub use gasdim_model::{Loss, Method};
pub use gasdim_results::{
    Analysis, Audit, Count, Design, Dimension, Exact, MixLoss, Operation, Overrun,
};
pub use gasdim_results::{
    Answer, BestSplit, CapacityCheck, Checks, RepricingChecks, TodaysRules, Verdict,
};
pub use gasdim_results::{Resource, RuleAudit, Safety, Status, Today, WorkloadLoss, WorstMix};

/// For this package's own programs only: not part of the public interface.
#[doc(hidden)]
pub mod entry {
    #[cfg(feature = "cli")]
    pub use crate::cli::{Allocator, main as command_line};
    #[cfg(feature = "fuzz")]
    pub use crate::fuzz::{link as fuzz_link, table as fuzz_table};
    #[cfg(feature = "site")]
    pub use crate::web::{engine, importer, page, preview};
}
