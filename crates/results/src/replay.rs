//! What each way of metering would have made of real blocks.

use super::Exact;
use gasdim_model::WholeLog;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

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
    pub lookahead: usize,
    pub resources: Vec<String>,
    /// In how many blocks each resource has the highest load.
    pub fullest: BTreeMap<String, usize>,
    pub meters: Vec<MeterResult>,
    pub fullness: Fullness,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub types: Vec<TypeShare>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MeterKind {
    Sum,
    Max,
    Split,
    Own,
    Today,
    All,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MeterResult {
    pub name: MeterKind,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<Vec<Vec<String>>>,
    #[serde(flatten)]
    pub search: Option<SplitSearch>,
    pub loss: Exact,
    pub loss_on_average_mix: Exact,
    pub over_limit: usize,
    /// The first few of those blocks.
    pub refused: Vec<String>,
    /// Unknown when the rows are blocks.
    pub repacked_blocks: Option<usize>,
    /// Each type's share of what is counted in the dimension that is fullest in each block.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bill: Vec<Exact>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SplitSearch {
    pub k: usize,
    pub proven_optimal: bool,
    /// On the loss of any split into up to `k` groups.
    pub lower_bound: Exact,
}

/// How full blocks were; 1 is full.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fullness {
    pub percentiles: Vec<usize>,
    /// At those percentiles: of each block's fullest resource, and of each resource.
    pub of_fullest: Vec<Exact>,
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
    /// For each resource: its mean load, and in how many blocks it was the fullest.
    pub loads: Vec<Exact>,
    pub fullest: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TypeShare {
    pub name: String,
    pub transactions: usize,
    /// Its share of the current fees, if any were paid.
    pub fee_share: Option<Exact>,
}

impl Replay {
    pub fn meter(&self, kind: MeterKind) -> Option<&MeterResult> {
        self.meters.iter().find(|meter| meter.name == kind)
    }
}
