//! Turns a range of an EVM node's blocks into a log of transactions.
//!
//! The command line and the page share all of this. Each brings a [`Transport`], which sends one
//! request, and keeps the rows that it is handed. Nothing here opens a socket or a file.
//!
//! | step | file |
//! | --- | --- |
//! | which blocks, and how far a run has got | `progress.rs` |
//! | many blocks at once, in the chain's order | `run.rs` |
//! | which family of chains it is, and what that changes | `recognise.rs`, `signs.rs`, `families.rs` |
//! | a few blocks with their receipts and traces, checked against each other | `fetch.rs`, `agreement.rs` |
//! | calls in batches, with bounded retries | `node.rs`, `replies.rs` |
//! | what a node sends, as types | `wire.rs` |
//! | a transaction's counts | `row.rs`, `size.rs`, `state.rs` |
//! | the notes and the default model above the rows | `head.rs`, `model.rs` |
//! | why a run ends early, in words that never hold the address | `failure.rs`, `secret.rs` |

mod agreement;
mod failure;
mod families;
mod fetch;
mod head;
mod model;
mod node;
mod progress;
mod recognise;
mod replies;
mod row;
mod run;
mod secret;
mod signs;
mod size;
mod state;
#[cfg(test)]
mod tests;
mod wire;

pub use failure::Failure;
pub use head::{head, notices};
pub use node::{Node, Transport};
pub use progress::{Blocks, Job, Progress};
pub use replies::{Fault, HttpResponse};
pub use run::{Keep, plan, run};

/// A larger response is refused. A traced block of Ethereum takes a tenth of this at most.
pub const MAX_RESPONSE_BYTES: u64 = 256 << 20;
/// How long a request may take, unless the user says otherwise.
pub const TIMEOUT_SECONDS: u64 = 30;
