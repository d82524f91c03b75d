//! The browser's side: the page, and the workers that it talks to.

#[cfg(feature = "page")]
mod page;
mod worker;

#[cfg(feature = "page")]
pub use page::page;
#[cfg(feature = "files")]
pub use worker::importer;
pub use worker::{details, solver};
