//! Settles which blocks are wanted, and then hands over their rows in the chain's order.

use crate::failure::Failure;
use crate::fetch::{FetchedBlock, RECENT_BLOCKS, hexadecimal, trace_calls};
use crate::node::{Node, Transport};
use crate::progress::{Blocks, Job, Progress};
use crate::replies::ErrorKind;
use crate::wire::{Count, Header};
use futures_util::stream::{self, StreamExt};
use serde_json::json;

/// Requests that are under way at once. With the size of a chunk, this bounds the memory.
const CHUNKS_AT_ONCE: usize = 12;
/// Blocks that share a request. A traced block goes alone, since its answers are large and slow.
const BLOCKS_IN_A_CHUNK: u64 = 2;
/// A run gives up on a chain that is reorganised more often than this.
const MAX_REORGANISATIONS: u32 = 3;

/// Takes the rows of one block, which end where the progress says. It first drops whatever it holds
/// beyond their start, since a reorganisation takes the progress back.
pub type Keep<'a> = dyn FnMut(&str, &Progress) -> Result<(), String> + 'a;

/// Asks the node what it is and what it can do. The run goes on from `earlier`, which must be of
/// the same job on the same chain if it has any rows.
pub async fn plan(
    node: &Node<impl Transport>,
    job: Job,
    earlier: Option<Progress>,
) -> Result<Progress, Failure> {
    let chain_id = count(node, "eth_chainId", "its chain id").await?;
    let newest = count(node, "eth_blockNumber", "its newest block").await?;
    node.newest.set(newest);
    let is_the_same = |earlier: &Progress| earlier.job == job && earlier.chain_id == chain_id;
    // With no rows to keep, "the last 100" are better taken anew.
    let earlier = earlier.filter(|earlier| earlier.transactions > 0);
    let (first, next, last) = match (&earlier, job.blocks) {
        (Some(earlier), _) if !is_the_same(earlier) => {
            return Err(Failure::OtherRun(Box::new(earlier.clone())));
        }
        (Some(earlier), _) if earlier.next > newest + 1 + RECENT_BLOCKS => {
            return Err(Failure::Replaced { first: earlier.first, last: earlier.next - 1 });
        }
        (Some(earlier), _) => (earlier.first, earlier.next, earlier.last),
        (None, Blocks::Range(first, last)) => (first, first, last),
        (None, Blocks::Last(count)) => {
            let first = newest.saturating_sub(count.saturating_sub(1));
            (first, first, newest)
        }
    };
    // Blocks that an earlier run was promised are waited for.
    if last > newest && earlier.is_none() {
        return Err(Failure::BeyondNewest { block: last, newest });
    }

    // No node can trace block 0.
    let probe = next.max(1).min(last);
    if job.is_traced && probe > 0 {
        require_tracer(node, probe).await?;
    }
    let receipts = node.call("eth_getBlockReceipts", json!([hexadecimal(probe)])).await;
    node.has_block_receipts.set(receipts.is_ok());
    match earlier {
        Some(earlier) => Ok(earlier),
        None => {
            let family = node.family(chain_id, first, last).await?;
            Ok(Progress::at_start(job, chain_id, [first, last], family.name))
        }
    }
}

async fn count(
    node: &Node<impl Transport>,
    method: &'static str,
    what: &str,
) -> Result<u64, Failure> {
    let refused = |why: String| Failure::Refused { what: what.into(), why };
    match node.call(method, json!([])).await {
        Ok(json) => match serde_json::from_str(json.get()) {
            // Larger numbers would not pass through JavaScript unchanged.
            Ok(Count(count)) if count < 1 << 53 => Ok(count),
            _ => Err(refused("its answer is no such number".into())),
        },
        Err(error) if error.kind == ErrorKind::Unreachable => {
            Err(Failure::Unreachable(node.quote(&error.why)))
        }
        Err(error) if error.kind == ErrorKind::RateLimited => {
            Err(Failure::RateLimited(node.quote(&error.why)))
        }
        Err(error) => Err(refused(node.quote(&error.why))),
    }
}

async fn require_tracer(node: &Node<impl Transport>, block: u64) -> Result<(), Failure> {
    let [_, diff] = trace_calls(block, false);
    let Err(error) = node.call(diff.method, diff.parameters).await else { return Ok(()) };
    match error.kind {
        ErrorKind::Pruned | ErrorKind::RateLimited | ErrorKind::Unreachable => {
            Err(node.failure_at(block, "traces", error))
        }
        _ => Err(Failure::CannotTrace(node.quote(&error.why))),
    }
}

/// Hands `keep` the rows of each block, with the progress that includes them. Whatever the outcome,
/// `progress` is then where another run should go on. The log is whole only if this succeeds.
pub async fn run(
    node: &Node<impl Transport>,
    progress: &mut Progress,
    keep: &mut Keep<'_>,
) -> Result<(), Failure> {
    // Rows that an earlier run has left are never dropped wholesale.
    let start = Some(progress.clone()).filter(|start| start.blocks_done() == 0);
    let mut reorganisations = 0;
    loop {
        match collect(node, progress, keep).await {
            Err(Failure::Reorganised { .. }) if reorganisations < MAX_REORGANISATIONS => {}
            outcome => return outcome,
        }
        node.pause(reorganisations).await;
        reorganisations += 1;
        let replaced =
            Failure::Replaced { first: progress.first, last: progress.next.saturating_sub(1) };
        *progress =
            last_place_that_stands(node, progress).await?.or(start.clone()).ok_or(replaced)?;
        node.tell(format!("The chain was reorganised. Going on from block {}.", progress.next));
        keep("", progress).map_err(Failure::Storage)?;
    }
}

async fn last_place_that_stands(
    node: &Node<impl Transport>,
    progress: &Progress,
) -> Result<Option<Progress>, Failure> {
    for place in std::iter::successors(Some(progress.clone()), |place| place.clone().step_back()) {
        if stands(node, &place).await? {
            return Ok(Some(place));
        }
    }
    Ok(None)
}

async fn collect(
    node: &Node<impl Transport>,
    progress: &mut Progress,
    keep: &mut Keep<'_>,
) -> Result<(), Failure> {
    let at_start = progress.clone();
    let Progress { job, next, last, .. } = *progress;
    let chunk_size = if job.is_traced { 1 } else { BLOCKS_IN_A_CHUNK };
    let starts = (next..=last).step_by(chunk_size as usize);
    let chunks =
        starts.map(|start| node.fetch(start..=last.min(start + chunk_size - 1), &at_start));
    let mut blocks = stream::iter(chunks).buffered(CHUNKS_AT_ONCE).flat_map(stream::iter);

    while let Some(block) = blocks.next().await {
        let block = block?;
        if progress
            .parent_hash
            .as_ref()
            .is_some_and(|hash| !hash.eq_ignore_ascii_case(&block.parent_hash))
        {
            return Err(Failure::Reorganised { block: progress.next });
        }
        let rows: String = block.rows.iter().map(|row| &*row.text).collect();
        let advanced = advanced(progress.clone(), block);
        keep(&rows, &advanced).map_err(Failure::Storage)?;
        *progress = advanced;
    }
    if !stands(node, progress).await? {
        return Err(Failure::Reorganised { block: last });
    }
    if progress.transactions == 0 { Err(Failure::NoTransactions) } else { Ok(()) }
}

fn advanced(mut progress: Progress, block: FetchedBlock) -> Progress {
    progress.remember();
    progress.next += 1;
    progress.blocks_with_other_gas += u64::from(block.has_other_gas);
    progress.parent_hash = Some(block.hash);
    let (lowest, highest) = progress.gas_limits.unwrap_or((block.gas_limit, block.gas_limit));
    progress.gas_limits = Some((lowest.min(block.gas_limit), highest.max(block.gas_limit)));
    for row in block.rows {
        progress.bytes += row.text.len() as u64;
        progress.transactions += 1;
        progress.unknown_fees += u64::from(!row.has_fee);
        progress.system_transactions += u64::from(row.is_system);
        progress.has_own_amounts |= row.has_own_amount;
        for what in row.unknown {
            *progress.unknown_counts.entry(what.into()).or_default() += 1;
        }
        if let Some(kind) = row.unknown_size {
            *progress.unknown_sizes.entry(kind).or_default() += 1;
        }
    }
    progress
}

/// Each block vouches for its parent, so if the last one is still in the chain, all of them are.
async fn stands(node: &Node<impl Transport>, place: &Progress) -> Result<bool, Failure> {
    let Some(collected) = &place.parent_hash else { return Ok(true) };
    let Header { hash } = node.awaited_block(place.next - 1, false).await?;
    Ok(hash.eq_ignore_ascii_case(collected))
}
