//! The evidence behind each claim. docs/certificates.md says how to check it.

use super::Exact;
use serde::ser::{Error, Serializer};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// How many of one operation a block holds. Fractions are allowed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Count {
    /// The operation's name in the table.
    pub operation: String,
    /// How many of it the block holds.
    pub count: Exact,
}

impl Count {
    #[doc(hidden)]
    pub fn new(operation: String, count: Exact) -> Self {
        Self { operation, count }
    }
}

/// How many times a block holds a whole mix.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MixCount {
    pub mix: String,
    pub count: Exact,
}

/// Proves what the optimal block of a workload costs. The block shows that the cost can be reached,
/// and the prices show that it cannot be passed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Certificate {
    /// A block that fits and costs that much. On mixes, `mixes` takes its place.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub block: Vec<Count>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub mixes: Vec<MixCount>,
    /// A price for the whole of each capacity, at which no block costs more than what it uses.
    pub prices: Vec<Exact>,
}

/// The loss of a set of costs on one workload.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WorkloadLoss {
    /// The workload: `worst`, `blend`, `range` or `mix:NAME`.
    pub workload: String,
    /// How many times as much a block could hold with every resource metered.
    pub alpha: Exact,
    /// A certificate for each dimension. A single mix needs none, since its loss is one division.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[doc(hidden)]
    pub certificates: Vec<Certificate>,
}

/// A block, as positions and counts. The positions are of mixes when the workload is a mix or a
/// blend, and of operations otherwise.
pub type Items = Vec<(usize, Exact)>;

/// Proves that no design with so many dimensions loses less than a bound.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum BoundCertificate {
    /// The bound is 1, which no safe design can beat.
    #[default]
    AtLeastOne,
    /// The dimensions share this block's gas among them, so one of them bears a k-th of it.
    GasOverK(#[serde(serialize_with = "on_one_line")] Items),
    Cases(Arc<Cases>),
    BlockTree(Arc<BlockTree>),
    /// No search gives these, but stored results hold them.
    Boxes(Arc<Boxes>),
}

/// Goes through the cases of which dimension stops which block, and shows that in each of them some
/// dimension loses at least `bound` in the worst case.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BlockTree {
    pub bound: Exact,
    /// Each block lists operations, and the gas that it spends on them.
    #[serde(serialize_with = "each_on_one_line")]
    pub blocks: Vec<Vec<(usize, u32)>>,
    /// The nodes of the tree, with each parent before its children.
    #[serde(serialize_with = "each_on_one_line")]
    pub steps: Vec<BlockStep>,
}

/// One node of a [`BlockTree`].
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum BlockStep {
    /// Has a case for each dimension that may be the first to stop this block.
    Block(usize),
    /// Ends a case. It holds a dimension, and weights for the blocks on the way here, which are
    /// named by their depths.
    End(usize, Vec<(u32, u32)>),
}

/// Cuts the space of all matrices F into boxes, and shows that no design in any of them loses less than
/// `bound` in the worst case.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Boxes {
    pub bound: Exact,
    /// The nodes of a tree, with each parent before its children.
    #[serde(serialize_with = "each_on_one_line")]
    pub steps: Vec<BoxStep>,
}

impl Boxes {
    /// An entry of F is counted in so many parts.
    pub const PARTS: u16 = 1 << 15;
}

/// One node of the tree of [`Boxes`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum BoxStep {
    /// Cuts a box in two. It holds a resource, a dimension and a number of parts.
    Cut(usize, usize, u16),
    /// Each entry is a resource, an operation, and the gas that the resource's block spends on it.
    Blocks(Vec<(usize, usize, u32)>),
}

/// Shows that every way to put things into k groups leaves all the members of some core in one
/// group.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cases {
    pub placed: PlacedItems,
    #[serde(serialize_with = "each_on_one_line")]
    pub cores: Vec<Core>,
    /// The nodes of a tree, with each parent before its children. A position is placed in each
    /// group in turn, and −c ends a case with core c, counting from 1.
    #[serde(serialize_with = "on_one_line")]
    pub steps: Vec<i32>,
}

/// What the things are that [`Cases`] puts into groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PlacedItems {
    /// Bounds splits only.
    Resources,
    /// Bounds every safe design, since each operation costs at least its gas in some dimension.
    Operations,
}

/// Things that cannot share a group without losing at least the bound, and a block that shows it.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Core {
    pub members: Vec<usize>,
    pub block: Items,
    /// For the group loss: the block fits only the members, so it rules out just this very group.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub alone: bool,
}

/// Writes `value` on one line. A proof may have a million numbers, which are too many to give each
/// a line.
fn on_one_line<S: Serializer>(value: &impl Serialize, serializer: S) -> Result<S::Ok, S::Error> {
    let line = serde_json::value::to_raw_value(value).map_err(S::Error::custom)?;
    line.serialize(serializer)
}

fn each_on_one_line<S: Serializer>(
    items: &[impl Serialize],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let lines: Result<Vec<_>, _> = items.iter().map(serde_json::value::to_raw_value).collect();
    lines.map_err(S::Error::custom)?.serialize(serializer)
}
