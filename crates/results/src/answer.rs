//! The answer to "does this chain need multidimensional fees?", as plain data.
//!
//! Every rule is judged on one workload by one figure, its loss. One over the loss is the share
//! that fits, of what would fit with a separate limit for every resource. docs/answer.md defines
//! each field.

use super::{AnswerCertificates, BoundCertificate, Checks, Exact, Overrun, RuleAudit};
use super::{Safety, WrittenRule};
use gasdim_model::{Num, WholeLog};
use serde::{Deserialize, Serialize};
use std::ops::Not;
use std::sync::Arc;

/// A gain of up to this many percent counts as next to none.
pub const SMALL_GAIN: u8 = 5;

/// Whether a gain, or a loss, is above the threshold of 1.05.
pub fn matters(gain: &Num) -> bool {
    gain * Num::from(100u8) > Num::from(100 + SMALL_GAIN)
}

/// What new prices alone would gain on today's rules, what only a new fee dimension would add, and
/// how those figures move when the assumptions do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    /// Whether the chain needs more fee dimensions than it has.
    pub verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub why_too_thin: Option<Thin>,
    /// What every loss is judged on: `worst`, `blend`, `range` or `mix:NAME`.
    pub workload: String,
    /// The worst-case loss of the best single gas number, whatever the workload.
    pub alpha: Exact,
    /// How today's rules do. It is `None` where the table does not say what limits a block today.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub today: Option<TodaysRules>,
    /// The best split found for 1, 2, … dimensions. The last one loses nothing.
    pub by_k: Vec<BestSplit>,
    /// The least loss that needs no new dimension.
    pub base_loss: Exact,
    #[doc(hidden)]
    pub base_rule: BaseRule,
    /// Today's loss over the base: what new prices, groups and limits give. It is below 1 where
    /// today's rules fit more than any safe ones with as many dimensions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repricing_gain: Option<Exact>,
    /// With [`Verdict::NeedsMore`], the least number of dimensions whose gain matters.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<usize>,
    /// How many times as much fits with `k` dimensions as with the base. Without a `k`, it is
    /// the most that any number of dimensions can add.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gain: Option<Exact>,
    /// Whether a split is not proven best, so that the true gain may be higher.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub gain_is_at_least: bool,
    /// The gains under other assumptions, where they could be worked out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checks: Option<Checks>,
    /// The table's proposals, each judged as today's rules are.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[doc(hidden)]
    pub rules: Vec<RuleAudit>,
    /// The mix's fullest resource, if it has a limit of its own today.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub enforced_bottleneck: Option<String>,
    /// For a log, the number of rows that the figures are of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transactions: Option<usize>,
    /// For a log, the number of blocks that the figures are of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocks: Option<usize>,
    /// The real blocks that held more than some capacity.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub blocks_over_capacity: Option<usize>,
    /// Whether each row is a whole block's totals, so that a dimension adds its resources up.
    #[serde(default, skip_serializing_if = "Not::not")]
    #[doc(hidden)]
    pub rows_are_blocks: bool,
    /// Present when the figures are of only a sample of this log.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub sample_of: Option<WholeLog>,
    #[doc(hidden)]
    pub certificates: AnswerCertificates,
}

/// The answer in a word. It is the first of these variants that applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// The input is too small to show anything.
    TooThin,
    /// The best single gas number loses at most 5%.
    OneIsEnough,
    /// Today's number of dimensions can lose at most 5%.
    HasEnough,
    /// There is a loss in the worst case, and no traffic to judge by.
    TrafficDecides,
    /// More dimensions than today's fit over 5% more.
    NeedsMore,
    /// The search has neither found a split that is enough, nor proven that there is none.
    Undecided,
}

/// Why an input is too small to show anything.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Thin {
    /// With a single resource, one gas number never loses anything.
    OneResource,
    /// There are too few operations to show that there is no loss. More of them can only raise it.
    FewOperations,
    /// Over half of the traffic's counts matched no operation.
    UnmatchedTraffic,
}

/// Which rule attains the base.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum BaseRule {
    /// The best split with today's number of dimensions. It wins a tie.
    Split,
    /// Today's rules, with their limits scaled to be just safe.
    Today,
}

/// The `current gas` columns and the enforced resources, taken together.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct TodaysRules {
    /// The number of fee dimensions that the chain has today.
    pub dimensions: usize,
    /// The highest load of any block that the rules admit. It is `None` when the gas has no block
    /// limit, and is judged at the one that is just safe. For a sample of a log, it is only a lower
    /// bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overrun: Option<Overrun>,
    /// The resource that can be made fullest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resource: Option<String>,
    /// The loss at today's limits, whether or not they are safe. It is `None` when the gas has no
    /// limit and no limit would be safe.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss: Option<Exact>,
    #[serde(flatten)]
    #[doc(hidden)]
    pub written: Option<Arc<WrittenRule>>,
}

/// The best split found of the resources into at most `k` groups.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BestSplit {
    /// The greatest number of groups that the split was allowed.
    pub k: usize,
    /// The split's loss on the answer's workload.
    pub loss: Exact,
    /// The names of the resources in each group.
    pub groups: Vec<Vec<String>>,
    /// Whether `loss` equals `lower_bound`.
    pub proven_optimal: bool,
    /// No split into `k` groups loses less than this.
    pub lower_bound: Exact,
    #[doc(hidden)]
    pub bound_certificate: BoundCertificate,
}

impl Answer {
    /// Whether the figures are of only a sample of a log, as in a link. A sample can show that
    /// rules are unsafe, and never that they are safe.
    pub fn is_of_sample(&self) -> bool {
        self.sample_of.is_some()
    }

    /// Whether today's rules are safe. It is `None` where the table does not say what they are.
    pub fn todays_safety(&self) -> Option<Safety> {
        let today = self.today.as_ref()?;
        Some(match (&today.overrun, &today.written) {
            (None, _) => Safety::NoLimit,
            (_, Some(written)) => written.safety(self.is_of_sample()),
            (Some(overrun), None) => overrun.safety(self.is_of_sample()),
        })
    }

    /// Today's number of dimensions, or 1 where the table does not say.
    #[doc(hidden)]
    pub fn dimensions_today(&self) -> usize {
        self.today.as_ref().map_or(1, |today| today.dimensions.max(1))
    }

    /// The best split found with at most `k` groups.
    #[doc(hidden)]
    pub fn split(&self, k: usize) -> &BestSplit {
        let with_at_most_k = self.by_k.iter().rfind(|split| split.k <= k);
        with_at_most_k.unwrap_or(&self.by_k[0])
    }

    /// Whether new prices, groups and limits would gain over 5%.
    #[doc(hidden)]
    pub fn repricing_matters(&self) -> bool {
        self.repricing_gain.as_ref().is_some_and(|gain| matters(&gain.0))
    }

    /// The number of dimensions of the split that the verdict points to.
    #[doc(hidden)]
    pub fn suggested_k(&self) -> usize {
        let today = self.dimensions_today();
        match self.verdict {
            Verdict::TooThin => 1,
            Verdict::OneIsEnough if !self.repricing_matters() => 1,
            Verdict::OneIsEnough | Verdict::HasEnough | Verdict::Undecided => today,
            Verdict::NeedsMore => self.k.unwrap_or(today),
            Verdict::TrafficDecides => {
                let first_better = self.by_k.iter().find(|split| split.loss < self.base_loss);
                first_better.map_or(today, |split| split.k)
            }
        }
    }
}
