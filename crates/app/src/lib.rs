//! The page's logic without a browser: the worker's side of the conversation, and undo.
//!
//! The page sends a request to a worker; `messages.rs` lists them all, each with its type of reply.
//!
//! - `session.rs` answers the requests about a scenario. It passes a replay to
//!   `logs.rs`, and a search for designs to `search.rs`.
//! - `importer.rs` answers for the importer's worker, with an [`ImportReport`].
//! - `preview.rs` gives a link's first screen, for a program that is much smaller than the engine.
//! - `history.rs` keeps the steps for undo and redo, and `stored_table.rs` is how a browser stores them.

mod history;
mod import_report;
mod importer;
mod logs;
mod messages;
mod preview;
mod result_check;
mod search;
mod session;
mod stored_table;
#[cfg(test)]
mod tests;

pub use history::History;
pub use import_report::ImportReport;
pub use importer::Importer;
pub use messages::{Ask, Encoded, Export, Message, Reply, Request, ask};
pub use preview::preview;
pub use result_check::ResultCheck;
pub use session::Session;
pub use stored_table::{Latest, StoredTable, TableName};
