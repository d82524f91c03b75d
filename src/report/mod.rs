//! Results as documents of sentences, charts and tables, and those as text, Markdown, CSV and SVG.
//!
//! The page, the terminal and the forum post all show the same documents.

mod action;
mod adoptable;
mod answer;
#[cfg(test)]
mod answer_tests;
mod blocks_needed;
mod chart;
mod document;
mod figures;
mod headline;
mod markdown;
mod messages;
mod region;
mod replayed;
#[cfg(test)]
mod snapshots;
mod source;
mod svg;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod views;
mod workloads;

pub use action::Action;
pub use adoptable::Adoptable;
pub use answer::{Answer, Figure};
pub use chart::{Bar, Body, Chart, Ink};
pub use document::{Control, Document, Element, Tone};
pub use figures::list;
pub use markdown::{full_report, short_post};
pub use messages::{error_lines, error_text, refuted_claim, unreadable_result};
pub use replayed::Replayed;
pub use source::Source;
pub use svg::{Spot, bare_svg, inline_svg, standalone_svg, usual_height};
pub use table::{Cell, Query, Table, TableHead, Window};
pub use text::{plain_text, printable};
pub use views::view;
