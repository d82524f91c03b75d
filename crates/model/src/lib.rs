//! Validated types that every other module shares.

mod block;
mod change;
mod costs;
mod draft;
pub mod limits;
mod log;
mod matrix;
mod number;
mod order;
mod question;
mod range;
mod scenario;
mod table;
mod text;
pub mod words;

pub use block::Block;
pub use change::Change;
pub use costs::Costs;
pub use draft::{Choice, Match, PairReading, RawTable, Role, RowRole};
pub use log::{
    BlockSorter, Log, LogBlocks, LogCells, LogFile, LogSample, Types, WholeColumn, WholeLog,
};
pub use matrix::Matrix;
pub use number::{
    Amount, MARGIN, Num, Sum, common_denominator, finite_float, float_or_nan, magnitude_in_bits,
};
pub use order::{least, ranked, sort_by};
pub use question::{GasScale, Objective};
pub use range::{RangeFault, ShareRange};
pub use scenario::{DecimalMark, Field, LogRows, Loss, Method, Plan, Scenario, Settings, View};
pub use table::{GasColumn, LogLabels, Mix, NonCongesting, Table, Workload};
pub use text::shared_ends;
