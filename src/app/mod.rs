//! The page's logic without a browser: the worker's side of the conversation, and undo.

mod answer;
mod examples;
mod history;
mod messages;
mod session;
#[cfg(test)]
mod tests;

pub use answer::{BriefReply, answer};
pub use examples::{EXAMPLE_NAMES, FIRST_EXAMPLE};
pub use history::History;
pub use messages::{Export, Message, Reply, Request};
pub use session::Session;
