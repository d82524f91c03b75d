//! What each way of metering would have made of real blocks.

use super::Exact;
use gasdim_model::WholeLog;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The real blocks of a log, measured under several meters. docs/replay.md defines each figure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Replay {
    pub transactions: usize,
    pub blocks: usize,
    /// Present when only a sample of this log was replayed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sample_of: Option<WholeLog>,
    /// Whether each row was taken for a whole block's totals.
    pub rows_are_blocks: bool,
    /// The first block whose rows were apart in the file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scattered_block: Option<String>,
    /// How many transactions the builder may pass over before it closes a block.
    pub lookahead: usize,
    pub resources: Vec<String>,
    /// In how many blocks each resource has the highest load.
    pub fullest: BTreeMap<String, usize>,
    pub meters: Vec<MeterResult>,
    pub fullness: Fullness,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub types: Vec<TypeShare>,
    /// For the page: the bills under the answer's splits, which may not be the best block by block.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub design_bills: Vec<SplitBill>,
}

/// What each type of transaction pays under one split, as in [`MeterResult::bill`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SplitBill {
    /// The names of each group's resources.
    pub groups: Vec<Vec<String>>,
    pub bill: Vec<Exact>,
}

/// A way of metering a block.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MeterKind {
    /// One dimension charges the sum of a transaction's shares.
    Sum,
    /// One dimension charges a transaction's largest share.
    Max,
    /// The best split that was found for some number of dimensions.
    Split,
    /// The split that the user gave.
    Own,
    /// The limits that the chain has today.
    Today,
    /// A proposal, at its own limits.
    Proposal,
    /// Each resource has a dimension to itself, which loses nothing.
    All,
}

/// How one meter does. Its *reading* on a block is the total of its fullest dimension.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MeterResult {
    pub name: MeterKind,
    /// For a proposal, its name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rule: Option<String>,
    /// For a split, the names of each group's resources.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<Vec<Vec<String>>>,
    #[serde(flatten)]
    pub search: Option<SplitSearch>,
    /// The sum of its readings on all blocks, over that of [`MeterKind::All`].
    pub loss: Exact,
    /// The same ratio with the entire log taken as one block.
    pub loss_on_average_mix: Exact,
    /// The number of real blocks that are over the meter's limit.
    pub over_limit: usize,
    /// The names of the first few of those blocks.
    pub refused: Vec<String>,
    /// The number of blocks that a greedy builder needs. It is unknown when the rows are blocks.
    pub repacked_blocks: Option<usize>,
    /// Each type's share of what is counted in the dimension that is fullest in each block.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bill: Vec<Exact>,
}

/// How far a split is known to be the best.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SplitSearch {
    pub k: usize,
    pub proven_optimal: bool,
    /// No split into up to `k` groups loses less than this.
    pub lower_bound: Exact,
}

/// How full blocks were; 1 is full.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fullness {
    pub percentiles: Vec<usize>,
    /// The load of each block's fullest resource, at those percentiles.
    pub of_fullest: Vec<Exact>,
    /// For each resource, its load at those percentiles.
    pub of_resources: Vec<Vec<Exact>>,
    /// The blocks that were up to a tenth full, up to two tenths and so on, and then those over the limit.
    pub tenths: Vec<usize>,
    pub periods: Vec<Period>,
}

/// A run of consecutive blocks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Period {
    pub first_block: String,
    pub blocks: usize,
    /// The mean load of each resource.
    pub loads: Vec<Exact>,
    /// For each resource, the number of blocks in which it was the fullest.
    pub fullest: Vec<usize>,
}

/// One type of transaction's part in a log.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TypeShare {
    pub name: String,
    pub transactions: usize,
    /// Its share of the current fees, if any were paid.
    pub fee_share: Option<Exact>,
}

impl Replay {
    /// The first meter of this kind.
    pub fn meter(&self, kind: MeterKind) -> Option<&MeterResult> {
        self.meters.iter().find(|meter| meter.name == kind)
    }
}
