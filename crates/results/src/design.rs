//! Designs with several fee dimensions, and how far each is known to be the best.

use super::tolerance::is_within_one_percent;
use super::{BoundCertificate, Certificate, Count, Exact, Rounding, WorkloadLoss};
use gasdim_model::{Loss, Method, Num};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A safe design with at most `k` fee dimensions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Design {
    /// The greatest number of dimensions that the design was allowed.
    pub k: usize,
    /// The design's loss on `workload`, of the kind that `loss` names.
    pub alpha: Exact,
    /// No design of this method with up to `k` dimensions loses less than this.
    pub lower_bound: Exact,
    #[doc(hidden)]
    pub proven_optimal: bool,
    /// A higher bound that the search reached, but whose certificate would be too large.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub unchecked_bound: Option<Exact>,
    /// Whether the design is a split or a factorization.
    pub method: Method,
    /// Which kind of loss `alpha` and `lower_bound` are.
    pub loss: Loss,
    /// What the design is judged on: `worst`, `blend`, `range` or `mix:NAME`.
    pub workload: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub gas_limit: Option<Exact>,
    /// The fee dimensions. A block must be within the limit of each.
    pub dimensions: Vec<Dimension>,
    /// Its exact loss on every workload of the table.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub workloads: Vec<WorkloadLoss>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub rounding: Option<Rounding>,
    #[serde(default)]
    #[doc(hidden)]
    pub bound_certificate: BoundCertificate,
}

/// One fee dimension of a [`Design`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Dimension {
    /// In a split, the group of resources whose largest share it charges.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resources: Option<Vec<String>>,
    /// Where it charges a weighted sum of the shares of each resource, those weights.
    #[serde(rename = "blend", skip_serializing_if = "Option::is_none")]
    pub weights: Option<Vec<Exact>>,
    /// What each operation costs, for a limit of 1.
    pub costs: Vec<Exact>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[doc(hidden)]
    pub whole_costs: Vec<Exact>,
    /// Its row of the matrix F, which proves the design safe.
    #[doc(hidden)]
    pub cover: Vec<Exact>,
    /// The loss of this dimension. The design's loss is the largest of these.
    pub alpha: Exact,
    /// A block that fits, and on which this dimension reaches its loss.
    pub worst_block: Vec<Count>,
    #[serde(default)]
    #[doc(hidden)]
    pub certificate: Certificate,
}

/// How far a design is known to be the best of its method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Its loss equals its checked lower bound, exactly.
    Proven,
    /// The search found nothing better and ran to its end, but the proof is too large to check.
    FoundNotChecked,
    /// The best lies between the lower bound and its loss.
    WithinBound,
}

impl Status {
    #[doc(hidden)]
    pub fn of(loss: &Exact, checked_bound: &Exact, unchecked_bound: Option<&Exact>) -> Self {
        if loss == checked_bound {
            Self::Proven
        } else if unchecked_bound == Some(loss) {
            Self::FoundNotChecked
        } else {
            Self::WithinBound
        }
    }
}

impl Design {
    /// How far this design is known to be the best of its method.
    pub fn status(&self) -> Status {
        Status::of(&self.alpha, &self.lower_bound, self.unchecked_bound.as_ref())
    }
}

/// What the search has found for one number of dimensions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Best {
    pub split: Arc<Design>,
    /// The best factorization, but only where it beats the split.
    pub factorization: Option<Arc<Design>>,
    pub factorization_search: FactorizationSearch,
    /// No safe design of any kind with this many dimensions loses less.
    pub any_design_bound: Exact,
    pub any_design_certificate: BoundCertificate,
}

/// How far the search for a factorization got. The variants are in rising order of how much is
/// known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FactorizationSearch {
    NotAsked,
    /// The search covers only the exact loss.
    Unsupported,
    TooLarge,
    Unfinished,
    Finished,
}

/// What is known of factorizations that beat the best split.
pub enum Factorization<'a> {
    Better(&'a Design),
    /// The bound on every design meets the split's loss.
    ProvenNoBetter,
    NoneFound,
    NotSearched(FactorizationSearch),
}

impl Best {
    pub fn factorization(&self) -> Factorization<'_> {
        if let Some(design) = &self.factorization {
            return Factorization::Better(design);
        }
        if self.is_proven_of_any_kind() {
            return Factorization::ProvenNoBetter;
        }
        match self.factorization_search {
            FactorizationSearch::Finished => Factorization::NoneFound,
            reason => Factorization::NotSearched(reason),
        }
    }

    /// The better of the split and the factorization.
    pub fn design(&self) -> &Design {
        self.factorization.as_ref().unwrap_or(&self.split)
    }

    /// Whether no safe design with this many dimensions, split or not, loses less than the best one
    /// here.
    pub fn is_proven_of_any_kind(&self) -> bool {
        Status::of(&self.design().alpha, &self.any_design_bound, None) == Status::Proven
    }

    /// Whether the bound shows that no design of any kind fits over 1% more than the split.
    pub fn is_split_enough(&self) -> bool {
        is_within_one_percent(&self.split.alpha.0, &self.any_design_bound.0)
    }

    /// The share of the split's loss that the factorization takes off.
    pub fn gain(&self) -> Num {
        Num::ONE - &self.design().alpha.0 / &self.split.alpha.0
    }

    /// Whether the factorization takes off at least 1%.
    #[doc(hidden)]
    pub fn gains_much(&self) -> bool {
        self.gain() * Num::from(100u8) >= Num::ONE
    }
}

/// What a search has proven for every number of dimensions that it reached.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum SearchOutcome {
    NothingIsBetter,
    NoSplitIsBetter,
    Open,
}

impl SearchOutcome {
    pub fn of(by_k: &[Best]) -> Self {
        if by_k.iter().any(|best| best.split.status() != Status::Proven) {
            Self::Open
        } else if by_k.iter().all(Best::is_proven_of_any_kind) {
            Self::NothingIsBetter
        } else {
            Self::NoSplitIsBetter
        }
    }
}
