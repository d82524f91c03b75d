//! The page's logic without a browser: the worker's side of the conversation, and undo.

mod history;
mod import_drafts;
mod import_report;
mod logs;
mod messages;
mod session;
#[cfg(test)]
mod tests;

pub use history::History;
pub use import_drafts::import_drafts;
pub use import_report::ImportReport;
pub use messages::{Export, Message, Reply, Request};
pub use session::Session;
