//! Finds a chain's family from a few of its blocks. Forks are many, so fields say more than an id.

use crate::failure::Failure;
use crate::families::Family;
use crate::fetch::hexadecimal;
use crate::node::{Call, Node, Transport};
use crate::wire::Count;
use serde::Deserialize;
use serde_json::{Value, json};

/// A quiet chain has empty blocks, which show little. So many are looked at for one that is not.
const MAX_SAMPLED_BLOCKS: u64 = 16;
/// A node with no receipts for a whole block is asked for so many single ones.
const MAX_SINGLE_RECEIPTS: usize = 8;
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
    chain_id: u64,
    blocks: Vec<Value>,
    receipts: Vec<Value>,
}

fn items(list: &Value) -> &[Value] {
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

impl<T: Transport> Node<T> {
    /// The family of all the blocks from `first` to `last`.
    pub(crate) async fn family(
        &self,
        chain_id: u64,
        first: u64,
        last: u64,
    ) -> Result<&'static Family, Failure> {
        let mut sample = Sample { chain_id, ..Sample::default() };
        for number in (first..=last).rev().take(MAX_SAMPLED_BLOCKS as usize) {
            let block: Value = self.awaited_block(number, true).await?;
            sample.receipts = self.some_receipts(number, &block).await;
            sample.blocks.push(block);
            if !sample.receipts.is_empty() {
                break;
            }
        }
        let family = Family::of(&sample);
        if !family.is_fork || self.shows_fork(family, first).await? {
            return Ok(family);
        }
        let (mut before, mut after) = (first, last);
        while after - before > 1 {
            let middle = before.midpoint(after);
            if self.shows_fork(family, middle).await? { after = middle } else { before = middle }
        }
        Err(Failure::CrossesFork { family: family.name, first, fork: after, last })
    }

    async fn shows_fork(&self, family: &Family, number: u64) -> Result<bool, Failure> {
        let blocks = vec![self.awaited_block(number, false).await?];
        let sample = Sample { blocks, ..Sample::default() };
        Ok(family.signs.iter().any(|sign| sample.has(sign)))
    }

    /// The run itself finds and names any fault in them.
    async fn some_receipts(&self, number: u64, block: &Value) -> Vec<Value> {
        let read = |json: &serde_json::value::RawValue| serde_json::from_str(json.get()).ok();
        let all = self.call("eth_getBlockReceipts", json!([hexadecimal(number)])).await;
        if let Some(Value::Array(all)) = all.ok().and_then(|json| read(&json)) {
            return all;
        }
        let single = |transaction: &Value| Call {
            method: "eth_getTransactionReceipt",
            parameters: json!([transaction["hash"]]),
        };
        let transactions = items(&block["transactions"]).iter().take(MAX_SINGLE_RECEIPTS);
        let results = self.call_all(&transactions.map(single).collect::<Vec<_>>()).await;
        results.iter().flatten().filter_map(|json| read(json)).filter(Value::is_object).collect()
    }
}
