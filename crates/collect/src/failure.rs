//! Why a run ends early. Any words of the node's in here have passed through `secret.rs`.

use crate::progress::{Blocks, Progress};
use gasdim_model::words::count_of;
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// No request got through. It has the cause.
    Unreachable(String),
    /// The node refused a call, or failed at it again and again.
    Refused {
        what: String,
        why: String,
    },
    CannotTrace(String),
    BeyondNewest {
        block: u64,
        newest: u64,
    },
    Pruned {
        block: u64,
        why: String,
    },
    /// The node has the block, but no longer the state that a trace needs.
    PrunedState {
        block: u64,
        why: String,
    },
    /// The node still lacks a part of one of its newest blocks.
    Late {
        block: u64,
        why: String,
    },
    RateLimited(String),
    Reorganised {
        block: u64,
    },
    /// The rows that are kept are of blocks which the node no longer has in its chain.
    Replaced {
        first: u64,
        last: u64,
    },
    /// The rows that are kept are of another job or another chain.
    OtherRun(Box<Progress>),
    /// No one model fits both sides.
    CrossesFork {
        family: &'static str,
        first: u64,
        fork: u64,
        last: u64,
    },
    Unreadable {
        block: u64,
        why: String,
    },
    /// The node's answers about a block contradict each other.
    Inconsistent {
        block: u64,
        why: String,
    },
    NoTransactions,
    /// The rows could not be kept.
    Storage(String),
}

impl Failure {
    /// Whether the same request can succeed only once the rows that are kept have been dropped.
    pub fn needs_a_fresh_start(&self) -> bool {
        matches!(self, Self::Replaced { .. } | Self::OtherRun(_))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unreachable(why) => write!(f, "The node could not be reached: {why}."),
            Self::Refused { what, why } => write!(f, "The node did not give {what}: {why}."),
            Self::CannotTrace(why) => write!(
                f,
                "This node cannot trace: {why}. Use one that has debug_traceBlockByNumber, or collect without a trace."
            ),
            Self::BeyondNewest { block, newest } => {
                write!(f, "The node has no block {block} yet. Its newest is {newest}.")
            }
            Self::Pruned { block, why } => write!(
                f,
                "The node seems to have pruned block {block}: {why}. Ask for later blocks, or use an archive node."
            ),
            Self::PrunedState { block, why } => write!(
                f,
                "The node has pruned the state of block {block}, which a trace needs: {why}. geth keeps that of its last 128 blocks. Ask for the last 100, use an archive node, or collect without a trace."
            ),
            Self::Late { block, why } => write!(
                f,
                "The node lags, and is not ready with block {block}: {why}. Try again in a minute."
            ),
            Self::RateLimited(why) => {
                write!(f, "The node's rate limit has not lifted: {why}. Try again when it has.")
            }
            Self::Replaced { first, last } => write!(
                f,
                "The rows so far are of blocks {first} to {last}, and the node now has other blocks there."
            ),
            Self::OtherRun(earlier) => {
                let Progress { job, chain_id, first, last, transactions, .. } = **earlier;
                let blocks = match job.blocks {
                    Blocks::Last(count) => format!("the last {count} blocks ({first}..{last})"),
                    Blocks::Range(..) => format!("blocks {first}..{last}"),
                };
                let trace = if job.is_traced { "with" } else { "without" };
                write!(
                    f,
                    "An unfinished run holds {}. It was for {blocks} of chain {chain_id}, {trace} a trace, and goes on if you ask for that again.",
                    count_of(transactions as usize, "transaction")
                )
            }
            Self::CrossesFork { family, first, fork, last } => write!(
                f,
                "From block {fork} on, this chain is {family}, which counts gas otherwise. Ask for blocks {first}..{}, or for {fork}..{last}.",
                fork - 1
            ),
            Self::Unreadable { block, why } => {
                write!(f, "gasdim cannot read block {block} in this chain's form: {why}.")
            }
            Self::Reorganised { block } => {
                write!(
                    f,
                    "The chain was reorganised at block {block} while it was being read. Try again."
                )
            }
            Self::Inconsistent { block, why } => {
                write!(
                    f,
                    "The node's answers about block {block} do not agree: {why}. Try another node."
                )
            }
            Self::NoTransactions => {
                write!(f, "These blocks have no transactions. Ask for more of them.")
            }
            Self::Storage(why) => write!(f, "{why}"),
        }
    }
}
