//! Whole-number costs that a chain can adopt, and what rounding to them costs.

use super::tolerance::is_within_one_percent;
use super::{Exact, WorkloadLoss};
use gasdim_model::Num;
use serde::{Deserialize, Serialize};

/// The best single gas number, times a block limit and rounded up.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GasTable {
    pub limit: Exact,
    /// The worst-case loss after rounding.
    pub alpha: Exact,
    /// An integer cost for each operation.
    pub costs: Vec<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub anchor: Option<Anchor>,
    #[serde(default)]
    pub rounding: Rounding,
}

/// An operation that keeps a given cost, although it could cost a little less.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Anchor {
    pub operation: String,
    pub cost: Exact,
}

/// What rounding costs up to integers adds to their loss.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rounding {
    /// The loss of the whole-number costs on every workload.
    pub workloads: Vec<WorkloadLoss>,
    /// Where rounding adds over 1% to some loss, this is the limit times a power of ten at which it
    /// cannot.
    pub finer_limit: Option<Exact>,
}

/// The position of the workload whose loss rounding raises most, if that is by over 1%.
pub fn worst_rounded_workload(before: &[&Num], after: &[WorkloadLoss]) -> Option<usize> {
    let rise = |position: usize| &after[position].alpha.0 / before[position];
    // `max_by_key` takes the last of equals, so going backwards makes the first one win a tie.
    let worst = (0..after.len()).rev().max_by_key(|&position| rise(position))?;
    if is_within_one_percent(&rise(worst), &Num::ONE) { None } else { Some(worst) }
}
