//! What is found of a rule once a transaction may do the work of several rows.

use super::{Count, Exact, Overrun, Safety, WorkloadLoss};
use serde::{Deserialize, Serialize};

/// A rule's combined overrun, and its highest safe limits. docs/formulas.md defines both.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WrittenRule {
    pub combined: Combined,
    /// One for each limit, in the order written. It is empty if no limits are safe.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub highest_limits: Vec<HighestLimit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_at_highest_limits: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limits_certificate: Option<LimitsCertificate>,
}

/// The highest load of any block that the rule admits as one transaction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Combined {
    pub overrun: Overrun,
    pub resource: String,
    /// Whether every branch is linear, so that no transaction can do worse.
    pub is_complete: bool,
    /// It reaches the overrun. If that has no bound, every multiple of it is admitted.
    pub block: Vec<Count>,
    /// For each resource, a price for one unit of each branch, at which every operation pays for
    /// its share of that resource. It is empty if the overrun has no bound.
    pub cover: Vec<Vec<Exact>>,
}

/// `None` for a limit that is not needed for safety.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Overrun", into = "Overrun")]
pub struct HighestLimit(pub Option<Exact>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LimitsCertificate {
    /// As in [`Combined::cover`]. At the highest limits, no resource's prices add up to over 1.
    pub cover: Vec<Vec<Exact>>,
    /// For each limit that is needed, why it can rise no further.
    pub bounds: Vec<LimitBound>,
    /// Its certificates are for the limits that are needed.
    pub loss: WorkloadLoss,
}

/// Two blocks that keep to the other limits. Any blend of them overruns the resource, and takes
/// as little more than the limit as one likes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LimitBound {
    pub resource: String,
    /// It keeps to this limit too, and just fills the resource.
    pub filling: Vec<Count>,
    pub overrunning: Vec<Count>,
}

impl WrittenRule {
    pub fn safety(&self, is_of_sample: bool) -> Safety {
        match self.combined.overrun.safety(is_of_sample) {
            Safety::Safe if !self.combined.is_complete => Safety::NoOverrunFound,
            // The closed part may hide a larger overrun.
            Safety::NearlySafe if !self.combined.is_complete => Safety::Unsafe,
            safety => safety,
        }
    }
}

impl From<Overrun> for HighestLimit {
    fn from(number: Overrun) -> Self {
        Self(if let Overrun::Factor(limit) = number { Some(limit) } else { None })
    }
}

impl From<HighestLimit> for Overrun {
    fn from(limit: HighestLimit) -> Self {
        limit.0.map_or(Self::Unbounded, Self::Factor)
    }
}
