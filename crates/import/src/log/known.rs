//! The exports that gasdim knows by their columns, and the capacities that it proposes for them.
//!
//! A proposal is never used unless the user accepts it. docs/recipes.md gives the sources.

use super::profile::{Contents, Profile};
use super::survey::Survey;
use crate::check::ProposedCapacity;

const GAS_LIMIT: (&str, &str) = ("60M", "Ethereum's gas limit from November 2025");
const CALLDATA_BYTES: (&str, &str) =
    ("1.5M", "assumed, as the bytes that 60M gas buys at EIP-7623's floor price");
const BLOB_GAS: (&str, &str) = ("2752512", "Ethereum's 21 blobs from January 2026, in blob gas");
const PART_OF_GAS: (&str, &str) = ("60M", "assumed, as the whole of Ethereum's gas limit");

const GAS_USED: &str = "gasused receiptgasused";
const BLOB_GAS_USED: &str = "blobgasused receiptblobgasused";

/// The resources into which Xatu divides a transaction's gas.
const XATU_RESOURCES: &str = "gascompute gasaddressaccess gasstategrowth gashistory gasblocksize \
    gasbloomtopics gasmemory";

/// Each export of an EVM chain, and a column that tells it from those below it.
const EXPORTS: [(&str, &str); 5] = [
    ("Xatu's gas by resource", "gasstategrowth"),
    ("cryo's or Xatu's transactions", "ninputbytes"),
    ("ethereum-etl's transactions", "receiptgasused"),
    ("an EVM chain's receipts", "cumulativegasused"),
    ("an EVM chain's transactions", "gasprice"),
];

pub(crate) struct KnownExport {
    /// What it is, and what it lacks, in whole sentences.
    pub description: String,
    has_gas_used: bool,
    /// Each resource's key. It has no capacity if the export says that it is of another chain.
    pub resources: Vec<(String, Option<ProposedCapacity>)>,
}

impl KnownExport {
    pub(crate) fn of(survey: &Survey) -> Option<Self> {
        let find = |stems: &str| {
            let usable = survey.columns.iter().filter(|column| column.contents() != Contents::Text);
            let ranked = usable.filter_map(|column| Some((column.name.rank_in(stems)?, column)));
            ranked.min_by_key(|(rank, _)| *rank).map(|(_, column)| column)
        };
        let has = |stem: &str| survey.columns.iter().any(|column| column.name.stem == stem);
        let (name, _) = EXPORTS.into_iter().find(|(_, stem)| has(stem))?;

        let gas_used = find(GAS_USED);
        let mut resources = Vec::new();
        if has("gasstategrowth") {
            resources.extend(
                XATU_RESOURCES.split(' ').filter_map(find).map(|column| (column, PART_OF_GAS)),
            );
        } else {
            resources.extend(gas_used.map(|column| (column, GAS_LIMIT)));
            let as_data =
                find("input data calldata").filter(|column| column.contents() == Contents::Data);
            resources
                .extend(find("ninputbytes").or(as_data).map(|column| (column, CALLDATA_BYTES)));
            let blobs = find(BLOB_GAS_USED).filter(|column| !column.is_blank());
            resources.extend(blobs.map(|column| (column, BLOB_GAS)));
        }

        if resources.is_empty() {
            return None;
        }
        let advice = if has("gasstategrowth") || (gas_used.is_some() && resources.len() > 1) {
            ""
        } else if gas_used.is_some() {
            "It has no calldata, so open the transactions' own file together with it."
        } else {
            "It does not say how much gas was used, so open the receipts together with it."
        };

        let chain_ids = find("chainid").into_iter().flat_map(|column| &column.glimpses);
        let is_ethereum = chain_ids.filter_map(|glimpse| glimpse.integer()).all(|id| id <= 1);
        let resources = resources.into_iter().map(|(column, (capacity, reason))| {
            let proposal = ProposedCapacity { capacity: capacity.into(), reason: reason.into() };
            (column.key.clone(), is_ethereum.then_some(proposal))
        });
        Some(Self {
            description: format!("This looks like {name}. {advice}").trim_end().into(),
            has_gas_used: gas_used.is_some() && !has("gasstategrowth"),
            resources: resources.collect(),
        })
    }

    /// Whether a resource has a limit of its own today. Without this, an answer would credit a new
    /// dimension with what the limit on blobs gives already. `None` if the export does not show it.
    pub(crate) fn is_enforced(&self, column: &Profile) -> Option<bool> {
        self.has_gas_used
            .then(|| column.name.is_one_of(GAS_USED) || column.name.is_one_of(BLOB_GAS_USED))
    }

    pub(crate) fn has_resource(&self, key: &str) -> bool {
        self.resources.iter().any(|(resource, _)| resource == key)
    }

    pub(crate) fn proposal(&self, key: &str) -> Option<&ProposedCapacity> {
        self.resources.iter().find(|(resource, _)| resource == key)?.1.as_ref()
    }
}
