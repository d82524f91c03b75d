//! What is asked of a table, once the settings have been turned into positions and numbers.

use super::{Loss, Num, Workload};
use serde::{Deserialize, Serialize};

/// What a design is judged by. The group loss is defined for the worst case only.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Objective {
    pub loss: Loss,
    pub workload: Workload,
}

impl Objective {
    /// Whether factorizations can be searched for. The group loss is defined only for splits.
    pub fn can_factorize(self) -> bool {
        self.loss == Loss::Exact
    }
}

/// How large the numbers in a gas table are. A limit or a cost is a positive integer.
#[derive(Clone)]
pub enum GasScale {
    /// The scale of the current prices. Without those, it is a power of ten at which rounding adds
    /// under 1%.
    Automatic,
    /// The scale at which the block limit is this number.
    Limit(Num),
    /// The largest limit at which this operation, which is not free, can cost this much.
    Anchor(usize, Num),
}
