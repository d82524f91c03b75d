//! What is asked of a table, by positions and numbers.

use super::{Loss, Num, Workload};
use serde::{Deserialize, Serialize};

/// What a design is judged by. The group loss is defined for the worst case only.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Objective {
    pub loss: Loss,
    pub workload: Workload,
}

impl Objective {
    pub fn can_factorize(self) -> bool {
        self.loss == Loss::Exact
    }
}

/// How large the numbers in a gas table are. Both figures are positive and whole.
#[derive(Clone)]
pub enum GasScale {
    /// The scale of the current prices; without them, a power of ten at which rounding adds under 1%.
    Automatic,
    Limit(Num),
    /// The largest limit at which this operation, which is not free, can cost this much.
    Anchor(usize, Num),
}
