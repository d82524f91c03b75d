//! How the answer's gains move with other capacities, in other periods, and packed into blocks.

use super::Exact;
use serde::{Deserialize, Serialize};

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
}

/// In the order in which sentences name them.
pub const CHECKS: [Check; 3] = [Check::Periods, Check::Capacities, Check::Packing];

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
    /// The values that the verdict's gain takes in one check. There are none if it was not done.
    #[doc(hidden)]
    pub fn gains_in(&self, check: Check) -> Vec<&Exact> {
        match check {
            Check::Periods => self.periods.iter().collect(),
            Check::Capacities => at_capacities(&self.capacities).collect(),
            Check::Packing => self.packed.iter().collect(),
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

/// The answer as one resource's capacity varies.
#[derive(Clone, Debug, PartialEq)]
pub struct GainCurve {
    pub resource: String,
    /// In rising order of their capacities.
    pub points: Vec<GainPoint>,
    /// The nearest points below and above the given capacity at which the verdict's gain was found
    /// to have crossed the threshold. Each is among `points`.
    pub flips: Vec<GainPoint>,
}

/// What the answer says at one capacity.
#[derive(Clone, Debug, PartialEq)]
pub struct GainPoint {
    pub capacity: Exact,
    pub gain: Exact,
    pub k: Option<usize>,
    pub repricing_gain: Option<Exact>,
}
