//! Whole-number costs that a chain can adopt, and what rounding to them costs.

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

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rounding {
    /// The loss of the whole-number costs on every workload.
    pub workloads: Vec<WorkloadLoss>,
    /// Where rounding adds over 1% to some loss: the limit times a power of ten at which it cannot.
    pub finer_limit: Option<Exact>,
}

/// The position of the workload whose loss rounding raises most, if that is by over 1%.
pub fn worst_rounded_workload(before: &[&Num], after: &[WorkloadLoss]) -> Option<usize> {
    let rise = |&at: &usize| &after[at].alpha.0 / before[at];
    let dearest = (0..after.len()).rev().max_by_key(rise);
    dearest.filter(|at| rise(at) * Num::from(100u8) > Num::from(101u8))
}
