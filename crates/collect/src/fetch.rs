//! Fetches blocks with their receipts and traces, and asks again for what is missing.

use crate::agreement::{has_other_gas, matched};
use crate::failure::Failure;
use crate::families::Family;
use crate::node::{Call, Node, Transport};
use crate::progress::Progress;
use crate::replies::{CallError, CallResult, ErrorKind, of_node};
use crate::row::{Row, is_the_systems, row};
use crate::state::{StateCounts, counts};
use crate::wire::{Accounts, Block, Diff, Quantity, Receipt, Traced};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use std::ops::RangeInclusive;

/// One address often stands for several nodes, of which one may lag. So a block with a flaw is asked
/// for again, this many times.
const MAX_REFETCHES: u32 = 3;
/// For a block that is late, the pauses add up to half a minute.
const MAX_REFETCHES_IF_LATE: u32 = 7;
/// No node prunes a block that is this near its newest.
pub(crate) const RECENT_BLOCKS: u64 = 64;

pub(crate) struct FetchedBlock {
    pub hash: String,
    pub parent_hash: String,
    pub gas_limit: u64,
    /// Whether its header has other gas than its receipts.
    pub has_other_gas: bool,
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

/// The calls for the plain trace and for the diff. Code is most of a plain trace, and is needed only
/// to show that an account exists, which its hash does too.
pub(crate) fn trace_calls(block: u64, gives_code_hashes: bool) -> [Call; 2] {
    let plain = json!({ "includeEmpty": true, "disableCode": gives_code_hashes });
    [plain, json!({ "diffMode": true })].map(|mode| Call {
        method: "debug_traceBlockByNumber",
        parameters: json!([hexadecimal(block), { "tracer": "prestateTracer", "tracerConfig": mode }]),
    })
}

fn inconsistent(block: u64, why: impl Into<String>) -> Setback {
    Setback::Flaw(Failure::Inconsistent { block, why: why.into() })
}

impl<T: Transport> Node<T> {
    /// The blocks in order. If one fails, its failure comes last.
    pub(crate) async fn fetch(
        &self,
        numbers: RangeInclusive<u64>,
        progress: &Progress,
    ) -> Vec<Result<FetchedBlock, Failure>> {
        let mut blocks = Vec::new();
        for (number, answers) in numbers.clone().zip(self.blocks_and_receipts(numbers).await) {
            let mut first_answers = Some(answers);
            let attempt = async || {
                let answers = match first_answers.take() {
                    Some(answers) => answers,
                    None => self.blocks_and_receipts(number..=number).await.remove(0),
                };
                self.assemble(number, answers, progress).await
            };
            blocks.push(self.persevering(attempt).await);
            if blocks.last().is_some_and(Result::is_err) {
                break;
            }
        }
        blocks
    }

    /// A block alone, with its transactions or with only their hashes.
    pub(crate) async fn awaited_block<Part: DeserializeOwned>(
        &self,
        number: u64,
        is_full: bool,
    ) -> Result<Part, Failure> {
        let attempt = async || {
            let parameters = json!([hexadecimal(number), is_full]);
            self.read(number, "contents", self.call("eth_getBlockByNumber", parameters).await)
        };
        self.persevering(attempt).await
    }

    async fn persevering<Part>(
        &self,
        mut attempt: impl AsyncFnMut() -> Result<Part, Setback>,
    ) -> Result<Part, Failure> {
        let mut refetches = 0;
        loop {
            match attempt().await {
                Ok(part) => return Ok(part),
                Err(Setback::Flaw(Failure::Late { block, .. }))
                    if refetches < MAX_REFETCHES_IF_LATE =>
                {
                    self.tell(format!("Waiting for block {block}, with which the node is late."));
                }
                Err(Setback::Flaw(_)) if refetches < MAX_REFETCHES => {}
                Err(Setback::Flaw(failure) | Setback::Final(failure)) => return Err(failure),
            }
            self.pause(refetches).await;
            refetches += 1;
        }
    }

    /// An answer with a gap in it: the node is late with a recent block, and has pruned an old one.
    fn flaw(&self, failure: Failure) -> Setback {
        Setback::Flaw(match failure {
            Failure::Pruned { block, why } if block + RECENT_BLOCKS > self.newest.get() => {
                Failure::Late { block, why }
            }
            failure => failure,
        })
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
        progress: &Progress,
    ) -> Result<FetchedBlock, Setback> {
        let block: Block = self.read(number, "contents", block)?;
        if block.number.0 != number {
            return Err(inconsistent(
                number,
                format!("it sent block {} in its place", block.number.0),
            ));
        }
        let listed: Vec<Receipt> = match receipts {
            // A node may refuse a block's receipts for their size.
            Some(receipts)
                if !block.transactions.is_empty()
                    && !receipts.as_ref().is_err_and(CallError::is_refusal) =>
            {
                self.read_if_there(number, "receipts", receipts)?.unwrap_or_default()
            }
            _ => Vec::new(),
        };
        let is_whole = listed.len() >= block.transactions.len();
        let receipts = if is_whole { listed } else { self.receipts_one_by_one(&block).await? };
        let header_gas = Family::of_run(progress).header_gas;
        let receipts = matched(&block, receipts, header_gas).map_err(|flaw| self.flaw(flaw))?;
        let mut states = Vec::new();
        if progress.job.is_traced && !receipts.is_empty() {
            states = self.states(&block, &receipts, progress).await?;
        }

        let mut rows = Vec::new();
        for (index, (transaction, receipt)) in block.transactions.iter().zip(&receipts).enumerate()
        {
            let state = states.get(index).and_then(Option::as_ref);
            rows.push(row(progress, number, transaction, receipt, state));
        }
        Ok(FetchedBlock {
            has_other_gas: has_other_gas(&block, &receipts),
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

    async fn states(
        &self,
        block: &Block,
        receipts: &[Receipt],
        progress: &Progress,
    ) -> Result<Vec<Option<StateCounts>>, Setback> {
        let pairs = block.transactions.iter().zip(receipts);
        let may_lack: Vec<bool> = pairs
            .map(|(transaction, receipt)| is_the_systems(progress, transaction, receipt))
            .collect();
        let calls = trace_calls(block.number.0, self.gives_code_hashes.get());
        let mut results = self.call_all(&calls).await;
        let touched: Vec<Option<Accounts>> = self.traces(block, &may_lack, results.remove(0))?;
        let diffs: Vec<Option<Diff>> = self.traces(block, &may_lack, results.remove(0))?;
        if touched.iter().flatten().flatten().any(|(_, account)| account.code_hash.is_some()) {
            self.gives_code_hashes.set(true);
        }

        let books = Family::of_run(progress).system_account;
        let books: Option<Quantity> =
            books.and_then(|address| serde_json::from_value(json!(address)).ok());
        let state = |(touched, diff): (Option<Accounts>, Option<Diff>)| {
            let (mut touched, mut diff) = touched.zip(diff)?;
            for accounts in [&mut touched, &mut diff.pre, &mut diff.post] {
                accounts.retain(|address, _| Some(address) != books.as_ref());
            }
            Some(counts(&touched, &diff))
        };
        Ok(touched.into_iter().zip(diffs).map(state).collect())
    }

    /// A trace for each transaction. An error can stand for one of them inside a good answer, and
    /// some nodes trace none of the system's.
    fn traces<Trace: DeserializeOwned>(
        &self,
        block: &Block,
        may_lack: &[bool],
        result: CallResult,
    ) -> Result<Vec<Option<Trace>>, Setback> {
        let number = block.number.0;
        let entries: Vec<Traced<Trace>> = self.read(number, "traces", result)?;
        let (wanted, given) = (block.transactions.len(), entries.len());
        let miscount =
            || inconsistent(number, format!("it has {wanted} transactions and {given} traces"));
        let mut left_out = wanted.checked_sub(given).ok_or_else(miscount)?;
        let mut entries = entries.into_iter().peekable();
        let mut traces = Vec::new();
        for (index, transaction) in block.transactions.iter().enumerate() {
            let is_its_own = |entry: &Traced<Trace>| match &entry.tx_hash {
                Some(hash) => hash.eq_ignore_ascii_case(&transaction.hash),
                None => left_out == 0 || !may_lack[index],
            };
            traces.push(match entries.next_if(is_its_own) {
                Some(Traced { result: Some(trace), error: Value::Null, .. }) => Some(trace),
                Some(_) if may_lack[index] => None,
                Some(Traced { error, .. }) => {
                    let part = format!("trace of transaction {}", index + 1);
                    return Err(Setback::Flaw(self.failure_at(number, &part, of_node(&error))));
                }
                None if may_lack[index] && left_out > 0 => {
                    left_out -= 1;
                    None
                }
                None if wanted > given => return Err(miscount()),
                None => return Err(inconsistent(number, "its traces are of other transactions")),
            });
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
        let gap = || self.flaw(Failure::Pruned { block, why: format!("it lacks its {part}") });
        self.read_if_there(block, part, result)?.ok_or_else(gap)
    }

    fn read_if_there<Part: DeserializeOwned>(
        &self,
        block: u64,
        part: &str,
        result: CallResult,
    ) -> Result<Option<Part>, Setback> {
        let json = result.map_err(|error| Setback::Final(self.failure_at(block, part, error)))?;
        serde_json::from_str(json.get()).map_err(|error| {
            let why = format!("in its {part}, {}", self.quote(&error.to_string()));
            Setback::Flaw(Failure::Unreadable { block, why })
        })
    }

    pub(crate) fn failure_at(&self, block: u64, part: &str, error: CallError) -> Failure {
        let why = self.quote(&error.why);
        match error.kind {
            ErrorKind::Pruned if part.starts_with("trace") => Failure::PrunedState { block, why },
            ErrorKind::Pruned => Failure::Pruned { block, why },
            ErrorKind::RateLimited => Failure::RateLimited(why),
            _ => Failure::Refused { what: format!("the {part} of block {block}"), why },
        }
    }
}
