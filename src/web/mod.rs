//! The browser's side: the page, and the workers that it talks to.
//!
//! The page only draws, and the preview, the engine and the importer do the slow work in
//! workers, so that typing never waits for a solver. This module compiles only
//! for the browser, so any logic that can be tested without one belongs in `gasdim-app`.

mod page;
mod worker;

pub use page::page;
pub use worker::{engine, importer, preview};
