//! What a chain does today: all its limits together, and its fees.

use super::{Exact, Overrun, OverrunCertificate, Safety, WorkloadLoss, WrittenRule};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The verdict on all of today's limits together: each `current gas` column with a limit, and each
/// resource that has a limit to itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Today {
    /// The highest load of any block that is within all the limits, with each row charged apart.
    pub overrun: Overrun,
    /// The worst-case loss at today's limits. It can be below 1 if they are not safe.
    pub alpha: Exact,
    /// The resource that can be made fullest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resource: Option<String>,
    /// An operation that uses a resource and that no limit counts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub free_operation: Option<String>,
    /// The loss on every workload of the table.
    pub workloads: Vec<WorkloadLoss>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub certificate: Option<OverrunCertificate>,
    #[serde(flatten)]
    #[doc(hidden)]
    pub written: Option<Arc<WrittenRule>>,
    #[serde(skip)]
    #[doc(hidden)]
    pub is_of_sample: bool,
}

impl Today {
    /// Whether every block that is within today's limits fits, even if its transactions each do
    /// the work of several rows.
    pub fn safety(&self) -> Safety {
        match &self.written {
            Some(written) => written.safety(self.is_of_sample),
            None => self.overrun.safety(self.is_of_sample),
        }
    }

    /// The highest load that was found, counting such transactions too.
    pub fn combined_overrun(&self) -> &Overrun {
        self.written.as_ref().map_or(&self.overrun, |written| &written.combined.overrun)
    }
}

/// The least that it costs in fees to fill a resource for one block.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CheapestFill {
    pub resource: String,
    /// The first operation that fills the resource so cheaply.
    pub operation: String,
    pub fee: Exact,
}
