//! The types that every other crate shares: a chain's table, its logs, and what is asked of them.
//!
//! Values of these types have already been validated, and every number in them is exact. This crate
//! neither reads text nor solves anything, so the solvers and the checker can both depend on it.
//! docs/glossary.md explains the words.
//!
//! | to find | start at |
//! | --- | --- |
//! | operations, resources and capacities | [`Table`] |
//! | a block, and what a fee dimension charges for it | [`Block`], [`Costs`] |
//! | real transactions, block by block | [`Log`] |
//! | what a link or a scenario file holds | [`Scenario`], [`Settings`] |
//! | exact numbers, and the floats that stand in for them | [`Num`], [`Amount`], [`MARGIN`] |

mod block;
mod change;
mod costs;
mod draft;
mod formula;
pub mod limits;
mod log;
mod matrix;
mod number;
mod order;
mod question;
mod range;
mod rule;
mod scenario;
mod selection;
mod settings;
mod table;
mod text;
pub mod words;

pub use block::Block;
pub use change::Change;
pub use costs::Costs;
pub use draft::{Choice, LongForm, Match, PairReading, Pick, RawTable, Role, RowRole, TypedColumn};
pub use formula::{
    Constant, Formula, FormulaKind, Proposal, Source, Sources, TableFormulas, WrittenUnit,
};
pub use log::{
    BlockSorter, GLAMSTERDAM_CONSTANT, Log, LogBlocks, LogCells, LogFile, MODEL_NOTE,
    ROWS_ARE_TRANSACTIONS, Types, WholeColumn, WholeLog,
};
pub use matrix::Matrix;
pub use number::{
    Amount, MARGIN, Num, Sum, common_denominator, finite_float, float_or_nan, magnitude_in_bits,
};
pub use order::{least, ranked, sort_by};
pub use question::{GasScale, Objective};
pub use range::{RangeFault, ShareRange};
pub use rule::{Branch, BranchPart, Metered, Opened, RuleId};
pub use scenario::{Plan, Scenario};
pub use selection::Selection;
pub use settings::{DecimalMark, Field, LogRows, Loss, Method, Settings, StoredRule, View};
pub use table::{GasColumn, LogLabels, Mix, NonCongesting, Table, Workload};
pub use text::shared_ends;
