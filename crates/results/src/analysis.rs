//! What one gas number loses (Theorem 1).
//!
//! The loss is one over the value of a zero-sum game. One player picks an operation, the other picks a
//! resource, and their best strategies are the worst block and the resource prices.

use super::{Certificate, Exact};
use gasdim_model::{Num, Workload, ranked};
use serde::{Deserialize, Serialize};

/// The loss of the best single gas number, in the worst case and on each kind of traffic.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Analysis {
    /// The worst-case loss: how many times as much a block could hold with every resource metered.
    pub alpha: Exact,
    /// The value of the zero-sum game between operations and resources, which is one over `alpha`.
    pub game_value: Exact,
    /// Every operation, in the table's order.
    pub operations: Vec<Operation>,
    /// The congesting resources, in the table's order.
    pub resources: Vec<Resource>,
    #[doc(hidden)]
    pub certificate: Certificate,
    /// The loss on each of the table's mixes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mixes: Vec<MixLoss>,
    /// The blend of the table's mixes that loses most. It is present with two mixes or more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub any_blend_of_mixes: Option<WorstMix>,
    /// The traffic that loses most within the range of frequencies, if there is a range.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frequency_range: Option<WorstMix>,
}

impl Analysis {
    /// The loss on `workload`, which must be one of the table's.
    #[doc(hidden)]
    pub fn alpha_on(&self, workload: Workload) -> &Num {
        if let Workload::Mix(m) = workload {
            return &self.mixes[m].alpha.0;
        }
        match self.worst_mix(workload) {
            Some(worst_mix) => &worst_mix.alpha.0,
            None => &self.alpha.0,
        }
    }

    #[doc(hidden)]
    pub fn worst_mix(&self, workload: Workload) -> Option<&WorstMix> {
        match workload {
            Workload::Blend => self.any_blend_of_mixes.as_ref(),
            Workload::Range => self.frequency_range.as_ref(),
            _ => None,
        }
    }

    /// The positions of the resources, starting with the one that counts most in the worst case.
    #[doc(hidden)]
    pub fn resources_by_weight(&self) -> Vec<usize> {
        let resources = &self.resources;
        ranked(resources.len(), &|a, b| resources[b].strategy.cmp(&resources[a].strategy))
    }
}

/// One operation's gas cost, and its part in the worst block.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Operation {
    /// Its name in the table.
    pub name: String,
    /// The cheapest safe cost, for a block limit of 1.
    pub gas: Exact,
    /// Its share of the worst block's gas.
    pub strategy: Exact,
    /// How many of it the worst block holds.
    pub worst_block: Exact,
    /// The resource that sets its cost. It is `None` if the operation uses no congesting resource.
    pub binding_resource: Option<String>,
}

impl Operation {
    #[doc(hidden)]
    pub fn new(
        name: String,
        gas: Exact,
        strategy: Exact,
        worst_block: Exact,
        binding_resource: Option<String>,
    ) -> Self {
        Self { name, gas, strategy, worst_block, binding_resource }
    }
}

/// One congesting resource, and its part in the worst case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Resource {
    /// Its name in the table.
    pub name: String,
    /// How often the resource player picks it in the game's equilibrium. These add up to 1.
    pub strategy: Exact,
    /// How much of it one block can bear.
    pub capacity: Exact,
}

impl Resource {
    #[doc(hidden)]
    pub fn new(name: String, strategy: Exact, capacity: Exact) -> Self {
        Self { name, strategy, capacity }
    }
}

/// What the best single gas number loses on one mix of traffic.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct MixLoss {
    /// The mix's name in the table.
    pub name: String,
    /// How many times as much of this mix a block could hold with every resource metered.
    pub alpha: Exact,
    /// The resource with the highest load. The first one wins a tie.
    pub bottleneck: String,
    /// How full each resource is when the gas meter reads full.
    pub loads: Vec<Exact>,
    /// The share of a traffic table's counts that matched no operation, and that this loss leaves
    /// out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unmatched_share: Option<Exact>,
}

impl MixLoss {
    #[doc(hidden)]
    pub fn new(
        name: String,
        alpha: Exact,
        bottleneck: String,
        loads: Vec<Exact>,
        unmatched_share: Option<Exact>,
    ) -> Self {
        Self { name, alpha, bottleneck, loads, unmatched_share }
    }
}

/// The traffic that loses most, among all blends of the mixes or within a range of frequencies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WorstMix {
    /// The loss of the best single gas number on this traffic.
    pub alpha: Exact,
    /// Each operation's share of all operations.
    pub shares: Vec<Exact>,
    #[serde(default)]
    #[doc(hidden)]
    pub certificate: Certificate,
}

/// Whether the equilibrium on show is the only one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Equilibria {
    pub unique_worst_block: bool,
    pub unique_resource_strategy: bool,
    /// The operations that some equilibrium plays.
    pub operations: Vec<String>,
    /// The resources that some equilibrium plays.
    pub resources: Vec<String>,
    /// An equilibrium that plays all of those, and under which every other one does strictly worse.
    pub certificate: Certificate,
}

/// α for a chain with one resource changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WhatIf {
    pub resource: String,
    /// α at several multiples of the capacity of `resource`.
    pub capacity: Vec<CapacityPoint>,
    /// α without each resource in turn.
    pub dropped: Vec<Dropped>,
    #[serde(default)]
    pub certificates: WhatIfCertificates,
}

/// A certificate for each entry of the list of the same name in [`WhatIf`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WhatIfCertificates {
    /// Each certificate comes with the capacity that it is for.
    pub capacity: Vec<(Exact, Certificate)>,
    pub dropped: Vec<Certificate>,
}

/// α with one resource's capacity multiplied by `factor`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CapacityPoint {
    pub factor: Exact,
    pub alpha: Exact,
}

/// α if one resource never limited a block.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Dropped {
    pub resource: String,
    /// It is `None` when no operation uses any other resource.
    pub alpha: Option<Exact>,
}

/// α of the scenario that this one is compared with.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Baseline {
    pub alpha: Exact,
    #[serde(default)]
    pub certificate: Certificate,
}
