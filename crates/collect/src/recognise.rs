//! Finds a chain's family from a few of its blocks.

use crate::failure::Failure;
use crate::families::Family;
use crate::fetch::hexadecimal;
use crate::node::{Call, Node, Transport};
use crate::signs::{Sample, items};
use serde_json::{Value, json};

/// A quiet chain has empty blocks, which show little. So many are looked at for one that is not.
const MAX_SAMPLED_BLOCKS: u64 = 16;
/// A node with no receipts for a whole block is asked for so many single ones.
const MAX_SINGLE_RECEIPTS: usize = 8;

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
