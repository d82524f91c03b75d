//! How the answer's gains move with other capacities, in other periods, and packed into blocks.

use super::Exact;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A log is checked in this many periods. With fewer blocks than that, it is an anecdote.
pub const PERIODS: usize = 10;
/// Small counts of repacked blocks mislead: 2 against 1 can stand for a gain of 1.3.
pub const MIN_PACKED_BLOCKS: usize = 50;
/// How many transactions the builder may skip in the check of packing.
pub const PACKING_LOOKAHEAD: usize = 100;

/// One way in which the verdict's gain is worked out again.
///
/// The solver, the checker and the wording each go through [`CHECKS`] with a `match`, so the
/// compiler shows all that a new one needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Check {
    Periods,
    Capacities,
    Packing,
    Assumptions,
    Demand,
}

/// In the order in which sentences name them.
pub const CHECKS: [Check; 5] =
    [Check::Assumptions, Check::Periods, Check::Capacities, Check::Packing, Check::Demand];

/// The verdict's gain, worked out again under other assumptions but with the same groups.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Checks {
    /// The gain with each capacity halved and doubled. It is empty where the table is too large to
    /// check.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub capacities: Vec<CapacityCheck>,
    /// The gain in each tenth of a log, or on each of a table's several mixes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub periods: Vec<Exact>,
    /// The name of each period's first block, or of its mix.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub period_names: Vec<String>,
    /// The ratio of the blocks that a greedy builder needs under the two rules.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub packed: Option<Exact>,
    /// Whether every gain above is on the verdict's side of 1.05. It is `None` when the workload is
    /// the worst case.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hold: Option<bool>,
    /// The same checks of the repricing gain.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repricing: Option<RepricingChecks>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub assumptions: Option<AssumptionsCheck>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[doc(hidden)]
    pub demand: Vec<DemandCheck>,
}

/// The repricing gain, worked out again under other assumptions.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RepricingChecks {
    /// The gain with each capacity halved and doubled.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub capacities: Vec<CapacityCheck>,
    /// The gain in each of the periods that [`Checks::period_names`] lists.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub periods: Vec<Exact>,
}

/// A gain with one resource's capacity halved, and with it doubled.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CapacityCheck {
    /// The name of the resource whose capacity is changed.
    pub resource: String,
    /// The gain with half the capacity.
    pub half: Exact,
    /// The gain with twice the capacity.
    pub double: Exact,
}

impl CapacityCheck {
    #[doc(hidden)]
    pub fn new(resource: String, half: Exact, double: Exact) -> Self {
        Self { resource, half, double }
    }
}

impl Checks {
    /// The proven values that the verdict's gain takes in one check, with the answer's own groups.
    #[doc(hidden)]
    pub fn gains_in(&self, check: Check) -> Vec<&Exact> {
        match check {
            Check::Periods => self.periods.iter().collect(),
            Check::Capacities => at_capacities(&self.capacities).collect(),
            Check::Packing => self.packed.iter().collect(),
            Check::Assumptions | Check::Demand => Vec::new(),
        }
    }

    /// Every value that the verdict's gain takes.
    #[doc(hidden)]
    pub fn gains(&self) -> Vec<&Exact> {
        CHECKS.into_iter().flat_map(|check| self.gains_in(check)).collect()
    }
}

impl RepricingChecks {
    #[doc(hidden)]
    pub fn gains(&self) -> Vec<&Exact> {
        at_capacities(&self.capacities).chain(&self.periods).collect()
    }
}

fn at_capacities(checks: &[CapacityCheck]) -> impl Iterator<Item = &Exact> {
    checks.iter().flat_map(|check| [&check.half, &check.double])
}

/// The verdict's gain over the ranges of the assumptions. Each combination gets the answer anew.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AssumptionsCheck {
    pub combinations: usize,
    /// Whether there are so many assumptions that each was varied by itself.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub one_at_a_time: bool,
    pub lowest: Exact,
    pub lowest_at: Values,
    pub highest: Exact,
    pub highest_at: Values,
    /// In how many the gain is on the verdict's side of 1.05. That count is no probability.
    pub hold_in: usize,
    pub fails_at: Vec<Values>,
}

/// A value for each assumption, by its name.
pub type Values = BTreeMap<String, Exact>;

/// The elasticities that the answer is checked at.
pub const ELASTICITIES: [f64; 2] = [0.2, 0.5];

/// The verdict's gain if traffic follows prices. Its figures are floats, and nothing checks them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DemandCheck {
    pub elasticity: f64,
    pub gain: f64,
    /// The share by which the search for the best fees may have missed any of these figures.
    pub gap: f64,
    /// Each proposal that has safe limits.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<EstimatedLoss>,
    /// How many rows it rests on, if those are only a sample of the log's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sampled_rows: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct EstimatedLoss {
    pub name: String,
    pub loss_at_highest_limits: f64,
}
