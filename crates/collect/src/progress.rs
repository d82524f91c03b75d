//! What the user asked for, and how far a run has got. A run can go on from any [`Progress`].

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// No chain is reorganised more deeply. A node that has lost more blocks serves another chain.
const MAX_REORGANISED_BLOCKS: u64 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Blocks {
    /// The first and the last, both included.
    Range(u64, u64),
    /// So many, up to the node's newest.
    Last(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Job {
    pub blocks: Blocks,
    pub is_traced: bool,
}

/// This is a stored format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub job: Job,
    pub chain_id: u64,
    pub first: u64,
    pub last: u64,
    /// The first block that has not been handed over.
    pub next: u64,
    /// The hash of the block before `next`, once that is among the rows.
    pub parent_hash: Option<String>,
    /// The length of all the rows so far. Whatever a keeper holds beyond it is to be dropped.
    pub bytes: u64,
    pub transactions: u64,
    /// The lowest and the highest gas limit of a block.
    pub gas_limits: Option<(u64, u64)>,
    /// For each type of transaction, how many have no known size.
    pub unknown_sizes: BTreeMap<u64, u64>,
    pub unknown_fees: u64,
    /// The name of the chain's family. The first release kept none, and its rows have fewer columns.
    #[serde(default)]
    pub family: Option<String>,
    /// For anything else that may be blank, how many transactions lack it.
    #[serde(default)]
    pub unknown_counts: BTreeMap<String, u64>,
    #[serde(default)]
    pub system_transactions: u64,
    /// Whether any row has more than zero in the family's own column.
    #[serde(default)]
    pub has_own_amounts: bool,
    /// How many blocks have other gas in their header than in their receipts.
    #[serde(default)]
    pub blocks_with_other_gas: u64,
    /// Places to go back to after a reorganisation, the oldest first. They have none of their own.
    #[serde(default)]
    pub earlier: Vec<Progress>,
}

impl Progress {
    pub(crate) fn at_start(job: Job, chain_id: u64, [first, last]: [u64; 2], family: &str) -> Self {
        Self {
            job,
            chain_id,
            first,
            last,
            next: first,
            parent_hash: None,
            bytes: 0,
            transactions: 0,
            gas_limits: None,
            unknown_sizes: BTreeMap::new(),
            unknown_fees: 0,
            family: Some(family.into()),
            unknown_counts: BTreeMap::new(),
            system_transactions: 0,
            has_own_amounts: false,
            blocks_with_other_gas: 0,
            earlier: Vec::new(),
        }
    }

    /// Makes this a place to go back to. Older places thin out as the marks on a ruler do, so a
    /// dozen serve for any depth, and at most twice as many blocks are read again as were replaced.
    pub(crate) fn remember(&mut self) {
        let mut earlier = std::mem::take(&mut self.earlier);
        earlier.push(self.clone());
        earlier.retain(|place| {
            let age = self.next - place.next;
            let length_of_mark =
                1 << place.blocks_done().saturating_sub(1).trailing_zeros().min(32);
            place.parent_hash.is_some() && age <= MAX_REORGANISED_BLOCKS.min(2 * length_of_mark)
        });
        self.earlier = earlier;
    }

    /// The latest of the earlier places.
    pub(crate) fn step_back(mut self) -> Option<Self> {
        let place = self.earlier.pop()?;
        Some(Self { earlier: self.earlier, ..place })
    }

    pub fn blocks_done(&self) -> u64 {
        self.next - self.first
    }

    pub fn blocks_in_all(&self) -> u64 {
        self.last - self.first + 1
    }
}
