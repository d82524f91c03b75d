//! Results as documents of sentences, charts and tables, and those as text, Markdown, CSV, JSON and SVG.
//!
//! The page, the terminal and the forum post all show the same documents.

mod answer;
mod chart;
mod document;
mod figures;
mod json;
mod markdown;
#[cfg(test)]
mod snapshots;
mod svg;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod views;

pub use answer::{Answer, DimensionSummary, Figure};
pub use chart::Chart;
pub use document::{Action, Control, Document, Element, Tone};
pub use figures::list;
pub use json::{analysis_json, design_json};
pub use markdown::forum_post;
pub use svg::{inline_svg, standalone_svg, usual_height};
pub use table::{Cell, Query, Table, TableHead, Window};
pub use text::{plain_text, printable};
pub use views::{design_csv, gas_table_csv, view, views_with_input};
