//! The certificates behind the figures of the answer.

use super::{Certificate, Exact, OverrunCertificate};
use serde::{Deserialize, Serialize};
use std::ops::Not;

/// Proofs of the figures that take a linear program. A loss on one mix is a sum, and needs none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct AnswerCertificates {
    /// Proves the worst-case loss of the best single gas number.
    pub alpha: Certificate,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub losses: Vec<LossProof>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub overruns: Vec<OverrunProof>,
    /// Whether a long log's sums are too coarse to give every split's loss. They then bound it
    /// from below.
    #[serde(skip_serializing_if = "Not::not")]
    pub sums_are_coarse: bool,
}

/// Multiplies one resource's capacity by a factor.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CapacityChange {
    /// The resource's position, counting from 0.
    pub resource: usize,
    pub factor: Exact,
}

/// What one fee dimension charges, by positions from 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Charge {
    /// The largest share among these resources.
    Group(Vec<usize>),
    /// This `current gas` column over its limit, or over 1 if it has none.
    Gas(usize),
}

/// Proves one dimension's loss on the answer's workload.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LossProof {
    pub charge: Charge,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub change: Option<CapacityChange>,
    pub certificate: Certificate,
}

/// Proves the overrun of today's rules.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OverrunProof {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub change: Option<CapacityChange>,
    pub resource: String,
    pub certificate: OverrunCertificate,
}
