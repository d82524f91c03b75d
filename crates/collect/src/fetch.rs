//! Fetches blocks with their receipts and traces, and checks that these belong together.

use crate::failure::Failure;
use crate::node::{Call, Node, Transport};
use crate::replies::{CallError, CallResult, ErrorKind, of_node};
use crate::row::{Row, row};
use crate::state::{StateCounts, counts};
use crate::wire::{Accounts, Block, Diff, Receipt, Traced};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::collections::HashMap;
use std::ops::RangeInclusive;

/// One address often stands for several nodes, of which one may lag. So a block with a flaw is asked
/// for again, this many times.
const MAX_REFETCHES: u32 = 3;

pub(crate) struct FetchedBlock {
    pub hash: String,
    pub parent_hash: String,
    pub gas_limit: u64,
    pub rows: Vec<Row>,
}

enum Setback {
    /// The node answered, and its answer has a flaw.
    Flaw(Failure),
    /// A call failed, and has had its retries.
    Final(Failure),
}

pub(crate) fn hexadecimal(number: u64) -> String {
    format!("{number:#x}")
}

/// The calls for the plain trace and for the diff.
pub(crate) fn trace_calls(block: u64) -> [Call; 2] {
    let plain = json!({ "includeEmpty": true, "disableCode": true });
    [plain, json!({ "diffMode": true })].map(|mode| Call {
        method: "debug_traceBlockByNumber",
        parameters: json!([hexadecimal(block), { "tracer": "prestateTracer", "tracerConfig": mode }]),
    })
}

fn pruned(block: u64, why: impl Into<String>) -> Setback {
    Setback::Flaw(Failure::Pruned { block, why: why.into() })
}

fn inconsistent(block: u64, why: impl Into<String>) -> Setback {
    Setback::Flaw(Failure::Inconsistent { block, why: why.into() })
}

impl<T: Transport> Node<T> {
    /// The blocks in order. If one fails, its failure comes last.
    pub(crate) async fn fetch(
        &self,
        numbers: RangeInclusive<u64>,
        is_traced: bool,
    ) -> Vec<Result<FetchedBlock, Failure>> {
        let mut blocks = Vec::new();
        for (number, answers) in numbers.clone().zip(self.blocks_and_receipts(numbers).await) {
            let mut outcome = self.assemble(number, answers, is_traced).await;
            for refetches in 0..MAX_REFETCHES {
                if matches!(outcome, Err(Setback::Flaw(_))) {
                    self.pause(refetches).await;
                    let answers = self.blocks_and_receipts(number..=number).await.remove(0);
                    outcome = self.assemble(number, answers, is_traced).await;
                }
            }
            let has_failed = outcome.is_err();
            blocks.push(
                outcome.map_err(|(Setback::Flaw(failure) | Setback::Final(failure))| failure),
            );
            if has_failed {
                break;
            }
        }
        blocks
    }

    async fn blocks_and_receipts(
        &self,
        numbers: RangeInclusive<u64>,
    ) -> Vec<(CallResult, Option<CallResult>)> {
        let has_block_receipts = self.has_block_receipts.get();
        let mut calls = Vec::new();
        for number in numbers.map(hexadecimal) {
            calls.push(Call { method: "eth_getBlockByNumber", parameters: json!([number, true]) });
            if has_block_receipts {
                calls.push(Call { method: "eth_getBlockReceipts", parameters: json!([number]) });
            }
        }
        let mut results = self.call_all(&calls).await.into_iter();
        let mut pairs = Vec::new();
        while let Some(block) = results.next() {
            pairs.push((block, if has_block_receipts { results.next() } else { None }));
        }
        pairs
    }

    async fn assemble(
        &self,
        number: u64,
        (block, receipts): (CallResult, Option<CallResult>),
        is_traced: bool,
    ) -> Result<FetchedBlock, Setback> {
        let block: Block = self.read(number, "contents", block)?;
        if block.number.0 != number {
            return Err(inconsistent(
                number,
                format!("it sent block {} in its place", block.number.0),
            ));
        }
        let receipts = match receipts {
            _ if block.transactions.is_empty() => Vec::new(),
            // A node may refuse a block's receipts for their size.
            Some(receipts) if !receipts.as_ref().is_err_and(CallError::is_refusal) => {
                self.read(number, "receipts", receipts)?
            }
            _ => self.receipts_one_by_one(&block).await?,
        };
        let receipts = matched(&block, receipts)?;
        let states =
            if is_traced && !receipts.is_empty() { self.states(&block).await? } else { Vec::new() };

        let mut rows = Vec::new();
        for (index, (transaction, receipt)) in block.transactions.iter().zip(&receipts).enumerate()
        {
            rows.push(row(number, transaction, receipt, states.get(index)));
        }
        Ok(FetchedBlock {
            hash: block.hash,
            parent_hash: block.parent_hash,
            gas_limit: block.gas_limit.0,
            rows,
        })
    }

    async fn receipts_one_by_one(&self, block: &Block) -> Result<Vec<Receipt>, Setback> {
        let hashes = block.transactions.iter().map(|transaction| json!([transaction.hash]));
        let calls: Vec<Call> = hashes
            .map(|parameters| Call { method: "eth_getTransactionReceipt", parameters })
            .collect();
        let results = self.call_all(&calls).await;
        results.into_iter().map(|result| self.read(block.number.0, "receipts", result)).collect()
    }

    async fn states(&self, block: &Block) -> Result<Vec<StateCounts>, Setback> {
        let mut results = self.call_all(&trace_calls(block.number.0)).await;
        let touched: Vec<Accounts> = self.traces(block, results.remove(0))?;
        let diffs: Vec<Diff> = self.traces(block, results.remove(0))?;
        Ok(touched.iter().zip(&diffs).map(|(touched, diff)| counts(touched, diff)).collect())
    }

    /// A trace for each transaction. An error can stand for one of them inside a good answer.
    fn traces<Trace: DeserializeOwned>(
        &self,
        block: &Block,
        result: CallResult,
    ) -> Result<Vec<Trace>, Setback> {
        let number = block.number.0;
        let entries: Vec<Traced<Trace>> = self.read(number, "traces", result)?;
        if entries.len() != block.transactions.len() {
            let why = format!(
                "it has {} transactions and {} traces",
                block.transactions.len(),
                entries.len()
            );
            return Err(inconsistent(number, why));
        }
        let mut traces = Vec::new();
        for (index, (entry, transaction)) in
            entries.into_iter().zip(&block.transactions).enumerate()
        {
            if entry.tx_hash.is_some_and(|hash| !hash.eq_ignore_ascii_case(&transaction.hash)) {
                return Err(inconsistent(number, "its traces are of other transactions"));
            }
            match (entry.result, entry.error) {
                (Some(trace), Value::Null) => traces.push(trace),
                (_, error) => {
                    let part = format!("trace of transaction {}", index + 1);
                    return Err(Setback::Flaw(self.failure_at(number, &part, of_node(&error))));
                }
            }
        }
        Ok(traces)
    }

    /// Reads the answer about one part of a block.
    fn read<Part: DeserializeOwned>(
        &self,
        block: u64,
        part: &str,
        result: CallResult,
    ) -> Result<Part, Setback> {
        let json = result.map_err(|error| Setback::Final(self.failure_at(block, part, error)))?;
        match serde_json::from_str(json.get()) {
            Ok(Some(value)) => Ok(value),
            Ok(None) => Err(pruned(block, format!("it lacks its {part}"))),
            Err(error) => Err(inconsistent(
                block,
                format!("its {part} cannot be read ({})", self.quote(&error.to_string())),
            )),
        }
    }

    pub(crate) fn failure_at(&self, block: u64, part: &str, error: CallError) -> Failure {
        match error.kind {
            ErrorKind::Pruned => Failure::Pruned { block, why: self.quote(&error.why) },
            _ => Failure::Refused {
                what: format!("the {part} of block {block}"),
                why: self.quote(&error.why),
            },
        }
    }
}

/// The receipt of each transaction in turn, once they have been checked against the header.
fn matched(block: &Block, receipts: Vec<Receipt>) -> Result<Vec<Receipt>, Setback> {
    let number = block.number.0;
    if receipts.iter().any(|receipt| !receipt.block_hash.eq_ignore_ascii_case(&block.hash)) {
        return Err(Setback::Flaw(Failure::Reorganised { block: number }));
    }
    let keyed =
        receipts.into_iter().map(|receipt| (receipt.transaction_hash.to_lowercase(), receipt));
    let mut by_hash: HashMap<String, Receipt> = keyed.collect();
    let in_order = block
        .transactions
        .iter()
        .map(|transaction| by_hash.remove(&transaction.hash.to_lowercase()));
    let receipts: Vec<Receipt> =
        in_order.collect::<Option<_>>().ok_or(pruned(number, "it lacks some of its receipts"))?;

    let gas: u128 = receipts.iter().map(|receipt| u128::from(receipt.gas_used.0)).sum();
    if gas != u128::from(block.gas_used.0) {
        let header = format!("its header has {} gas used", block.gas_used.0);
        if receipts.is_empty() {
            return Err(pruned(number, format!("{header}, but it has no transactions")));
        }
        return Err(inconsistent(number, format!("{header}, but its receipts add up to {gas}")));
    }
    let has_lost_logs = |receipt: &Receipt| {
        receipt.logs.is_empty()
            && receipt.logs_bloom.as_ref().is_some_and(|bloom| bloom.zeros < bloom.length)
    };
    if receipts.iter().any(has_lost_logs) {
        return Err(pruned(number, "a receipt has a logs bloom, but no logs"));
    }
    Ok(receipts)
}
