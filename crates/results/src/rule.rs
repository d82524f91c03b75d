//! What is found of a proposal: a rule that the user has written as formulas with limits.

use super::{Exact, Overrun, Today, WrittenRule};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// How one proposal does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "RuleJson", into = "RuleJson")]
pub struct RuleAudit {
    pub name: String,
    pub dimensions: usize,
    /// The highest load of any block that the rule admits, with each row charged apart.
    /// [`Today::safety`] of `audit` counts transactions that join several rows too.
    pub overrun: Overrun,
    /// The loss on `workload` at the rule's own limits, whether or not they are safe.
    pub loss: Exact,
    pub workload: String,
    /// Each limit over that overrun. It is empty if the overrun has no bound.
    pub safe_limits: Vec<Exact>,
    /// The certificates, and the loss on every workload, as for today's rules.
    pub audit: Today,
}

/// The JSON has what is found of joined rows beside the rule's name.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct RuleJson {
    name: String,
    dimensions: usize,
    overrun: Overrun,
    loss: Exact,
    workload: String,
    safe_limits: Vec<Exact>,
    #[serde(flatten)]
    written: Option<Arc<WrittenRule>>,
    audit: Today,
}

impl From<RuleAudit> for RuleJson {
    fn from(rule: RuleAudit) -> Self {
        let RuleAudit { name, dimensions, overrun, loss, workload, safe_limits, mut audit } = rule;
        let written = audit.written.take();
        Self { name, dimensions, overrun, loss, workload, safe_limits, written, audit }
    }
}

impl From<RuleJson> for RuleAudit {
    fn from(json: RuleJson) -> Self {
        let RuleJson { name, dimensions, overrun, loss, workload, safe_limits, written, audit } =
            json;
        let audit = Today { written: written.or(audit.written), ..audit };
        Self { name, dimensions, overrun, loss, workload, safe_limits, audit }
    }
}

impl RuleAudit {
    /// The loss at the highest limits that were found safe. It is `None` if there are none.
    pub fn loss_at_highest_limits(&self) -> Option<&Exact> {
        self.audit.written.as_ref()?.loss_at_highest_limits.as_ref()
    }
}

/// How a proposal's charges compare with today's for one operation, or for one type of transaction.
/// A row is charged the largest share that it takes of any limit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Payer {
    /// It is empty for all the transactions of a log without types.
    pub name: String,
    pub rows: usize,
    pub rows_paying_more: usize,
    /// The sum of the rows' charges, in blocks.
    pub today: Exact,
    pub proposed: Exact,
}
