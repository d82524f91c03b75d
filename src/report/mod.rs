//! Results as documents of sentences, charts and tables, and those as text, Markdown, CSV and SVG.
//!
//! The page, the terminal and the forum post all show the same documents.

mod adoptable;
mod answer;
mod blocks_needed;
mod chart;
mod document;
mod figures;
mod markdown;
mod messages;
mod region;
mod replayed;
#[cfg(test)]
mod snapshots;
mod summary;
mod svg;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod views;

pub use adoptable::Adoptable;
pub use answer::{Answer, Figure};
pub use chart::Chart;
pub use document::{Action, Control, Document, Element, Tone};
pub use figures::list;
pub use markdown::forum_post;
pub use messages::{error_lines, error_text, refuted_claim, unreadable_result};
pub use replayed::Replayed;
pub use summary::DimensionSummary;
pub use svg::{inline_svg, standalone_svg, usual_height};
pub use table::{Cell, Query, Table, TableHead, Window};
pub use text::{plain_text, printable};
pub use views::view;
