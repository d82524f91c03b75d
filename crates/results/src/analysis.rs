//! What one gas number loses.

use super::{Certificate, Exact};
use serde::{Deserialize, Serialize};

/// The loss of the best single gas number, in the worst case and on each kind of traffic.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Analysis {
    /// The worst-case loss: how many times as much a block could hold with every resource metered.
    pub alpha: Exact,
    /// One over `alpha`.
    pub game_value: Exact,
    pub operations: Vec<Operation>,
    /// The congesting ones.
    pub resources: Vec<Resource>,
    #[doc(hidden)]
    pub certificate: Certificate,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mixes: Vec<MixLoss>,
    /// With two mixes or more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub any_blend_of_mixes: Option<WorstMix>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frequency_range: Option<WorstMix>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Operation {
    pub name: String,
    /// The cheapest safe cost, for a block limit of 1.
    pub gas: Exact,
    /// Its share of the worst block's gas.
    pub strategy: Exact,
    /// How many of it the worst block holds.
    pub worst_block: Exact,
    /// The resource that sets its cost; `None` if it uses no congesting resource.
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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Resource {
    pub name: String,
    /// How often the resource player picks it.
    pub strategy: Exact,
    pub capacity: Exact,
}

impl Resource {
    #[doc(hidden)]
    pub fn new(name: String, strategy: Exact, capacity: Exact) -> Self {
        Self { name, strategy, capacity }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct MixLoss {
    pub name: String,
    pub alpha: Exact,
    /// The first of the fullest resources.
    pub bottleneck: String,
    /// How full each resource is when the gas meter reads full.
    pub loads: Vec<Exact>,
    /// The share of a traffic table's counts that found no operation, and that this loss leaves out.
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

/// The traffic that loses most, among many.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WorstMix {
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
    /// Those that some equilibrium plays.
    pub operations: Vec<String>,
    pub resources: Vec<String>,
    /// An equilibrium that plays all of those, and under which every other one does strictly worse.
    pub certificate: Certificate,
}

/// α for a chain with one resource changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WhatIf {
    pub resource: String,
    pub capacity: Vec<CapacityPoint>,
    pub dropped: Vec<Dropped>,
    #[serde(default)]
    pub certificates: WhatIfCertificates,
}

/// One for each entry of the list of the same name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WhatIfCertificates {
    /// Each with the capacity that it is for.
    pub capacity: Vec<(Exact, Certificate)>,
    pub dropped: Vec<Certificate>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CapacityPoint {
    pub factor: Exact,
    pub alpha: Exact,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Dropped {
    pub resource: String,
    /// `None` when no operation uses any other resource.
    pub alpha: Option<Exact>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Baseline {
    pub alpha: Exact,
    #[serde(default)]
    pub certificate: Certificate,
}
