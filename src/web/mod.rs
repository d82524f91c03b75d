//! The browser's side: the page, and the workers that it talks to.

mod page;
mod worker;

pub use page::page;
pub use worker::{engine, importer};
