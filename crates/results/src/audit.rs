//! The verdict on a table's `current gas` columns.

use super::tolerance::is_within_one_percent;
use super::{Count, Exact, WorkloadLoss, WrittenRule};
use gasdim_model::Num;
use serde::ser::{SerializeMap, Serializer};
use serde::{Deserialize, Deserializer, Serialize, de};
use std::sync::Arc;

/// Whether today's prices are safe, and what they lose once they are.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Audit {
    /// The highest load of any block that the prices admit. It is `None` when the table gives no
    /// block limit and some limit would be safe.
    pub overrun: Option<Overrun>,
    /// The worst-case loss once the prices are scaled to be just safe. It is `None` when no scale
    /// is safe.
    pub alpha_when_safe: Option<Exact>,
    /// The largest block limit that is safe. It is present with one column of prices, unless no
    /// limit is safe.
    pub largest_safe_limit: Option<Exact>,
    /// An operation that is free and uses a resource, so that no limit is safe.
    pub free_operation: Option<String>,
    /// The resource that can be made fullest.
    pub resource: Option<String>,
    /// A block that the prices admit and that reaches the overrun.
    pub block: Option<Vec<Count>>,
    /// The loss on every workload, once the prices are scaled to be just safe.
    pub workloads: Vec<WorkloadLoss>,
    /// Each operation's cost in the dimension that charges it most, over its cheapest safe cost.
    /// Where the table gives no block limit, the largest safe one is used.
    pub price_over_safe: Vec<Option<Exact>>,
    #[doc(hidden)]
    pub certificate: OverrunCertificate,
    #[serde(skip)]
    #[doc(hidden)]
    pub has_one_column: bool,
    #[serde(skip)]
    #[doc(hidden)]
    pub is_of_sample: bool,
    /// Present where a formula gives the prices. The JSON has it with today's rules.
    #[serde(skip)]
    #[doc(hidden)]
    pub written: Option<Arc<WrittenRule>>,
}

/// The highest load that any resource reaches in a block that the prices admit; 1 is full.
#[derive(Clone, Debug, PartialEq)]
pub enum Overrun {
    /// The load can reach this figure. The prices are safe if it is at most 1.
    Factor(Exact),
    /// The load has no bound, because a free operation uses a resource.
    Unbounded,
}

/// Proves the overrun at the given limits, or at a limit of 1 where there is none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OverrunCertificate {
    pub factor: Exact,
    pub block: Vec<Count>,
    /// For each resource, weights on the dimensions under which every operation pays for its share.
    pub cover: Vec<Vec<Exact>>,
}

/// Whether every block that some prices admit fits the capacities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Safety {
    /// No resource can be overrun.
    Safe,
    /// A resource can be overrun, but by at most 1%.
    NearlySafe,
    /// A resource can be overrun by more than 1%, or a sample of a log shows any overrun.
    Unsafe,
    /// A free operation uses a resource.
    UnsafeAtAnyLimit,
    /// The table gives no block limit to judge by.
    NoLimit,
    /// No row of a log's sample shows an overrun, but the other rows may.
    UnknownBeyondSample,
    /// No overrun was found, but part of a formula could not be searched for transactions that
    /// join several rows.
    NoOverrunFound,
}

impl Safety {
    /// Whether some block is known to overrun a resource.
    #[doc(hidden)]
    pub fn is_overrun(self) -> bool {
        matches!(self, Self::NearlySafe | Self::Unsafe | Self::UnsafeAtAnyLimit)
    }
}

impl Audit {
    /// The safety of these prices alone. [`Today::safety`](super::Today::safety) counts enforced
    /// limits too.
    pub fn safety(&self) -> Safety {
        match (&self.overrun, &self.written) {
            (None, _) => Safety::NoLimit,
            (_, Some(written)) => written.safety(self.is_of_sample),
            (Some(overrun), None) => overrun.safety(self.is_of_sample),
        }
    }
}

impl Overrun {
    /// A sample's overrun is only a lower bound on the log's.
    #[doc(hidden)]
    pub fn safety(&self, is_of_sample: bool) -> Safety {
        let Self::Factor(Exact(factor)) = self else {
            return Safety::UnsafeAtAnyLimit;
        };
        let every_block_fits = *factor <= Num::ONE;
        if is_of_sample {
            return if every_block_fits { Safety::UnknownBeyondSample } else { Safety::Unsafe };
        }
        if every_block_fits {
            Safety::Safe
        } else if is_within_one_percent(factor, &Num::ONE) {
            Safety::NearlySafe
        } else {
            Safety::Unsafe
        }
    }
}

// This is not derived, because the format tells a field that is null from one that is absent.
impl Serialize for Audit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("overrun", &self.overrun)?;
        map.serialize_entry("alpha_when_safe", &self.alpha_when_safe)?;
        if self.has_one_column {
            map.serialize_entry("largest_safe_limit", &self.largest_safe_limit)?;
        }
        if let Some(name) = &self.free_operation {
            map.serialize_entry("free_operation", name)?;
        } else {
            map.serialize_entry("resource", &self.resource)?;
            map.serialize_entry("block", &self.block)?;
            map.serialize_entry("workloads", &self.workloads)?;
            map.serialize_entry("price_over_safe", &self.price_over_safe)?;
            map.serialize_entry("certificate", &self.certificate)?;
        }
        map.end()
    }
}

impl Serialize for Overrun {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Factor(factor) => factor.serialize(serializer),
            Self::Unbounded => serializer.serialize_str("unbounded"),
        }
    }
}

impl<'de> Deserialize<'de> for Overrun {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        if text == "unbounded" {
            return Ok(Self::Unbounded);
        }
        match Exact::parse(&text) {
            Some(factor) => Ok(Self::Factor(factor)),
            None => Err(de::Error::custom("an overrun is not a fraction")),
        }
    }
}
