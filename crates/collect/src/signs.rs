//! What marks a chain as one of a family. Forks are many, so fields say more than an id.

use crate::wire::Count;
use serde::Deserialize;
use serde_json::Value;

/// A call that succeeds seldom uses its very limit, so a few that all do are no chance.
const MIN_CALLS_AT_THEIR_LIMIT: usize = 5;

pub(crate) enum Sign {
    HeaderField(&'static str),
    ReceiptField(&'static str),
    TransactionType(u64),
    /// A log from this address.
    Logger(&'static str),
    GasUsedIsGasLimit,
    ChainIds(&'static [u64]),
}

#[derive(Default)]
pub(crate) struct Sample {
    pub chain_id: u64,
    pub blocks: Vec<Value>,
    pub receipts: Vec<Value>,
}

pub(crate) fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn count(value: &Value) -> Option<u64> {
    Count::deserialize(value).ok().map(|count| count.0)
}

impl Sample {
    fn transactions(&self) -> impl Iterator<Item = &Value> {
        self.blocks.iter().flat_map(|block| items(&block["transactions"]))
    }

    pub(crate) fn has(&self, sign: &Sign) -> bool {
        match *sign {
            Sign::HeaderField(name) => self.blocks.iter().any(|block| !block[name].is_null()),
            Sign::ReceiptField(name) => self.receipts.iter().any(|one| !one[name].is_null()),
            Sign::TransactionType(kind) => {
                self.transactions().any(|transaction| count(&transaction["type"]) == Some(kind))
            }
            Sign::Logger(address) => {
                let mut logs = self.receipts.iter().flat_map(|receipt| items(&receipt["logs"]));
                logs.any(|log| log["address"] == address)
            }
            Sign::GasUsedIsGasLimit => self.do_calls_use_their_limits(),
            Sign::ChainIds(ids) => ids.contains(&self.chain_id),
        }
    }

    fn do_calls_use_their_limits(&self) -> bool {
        let is_at_limit = |receipt: &Value| {
            let call = self.transactions().find(|one| one["hash"] == receipt["transactionHash"])?;
            let is_call = call["input"] != "0x" && count(&receipt["status"])? == 1;
            is_call.then(|| call["gas"] == receipt["gasUsed"])
        };
        let calls: Vec<bool> = self.receipts.iter().filter_map(is_at_limit).collect();
        calls.len() >= MIN_CALLS_AT_THEIR_LIMIT && !calls.contains(&false)
    }
}
