//! Results as documents of sentences, charts and tables, and those as text, Markdown, CSV and SVG.
//!
//! The page, the terminal and the forum post all show the same documents.

mod action;
mod adoptable;
mod bars;
mod chart;
mod document;
pub mod figures;
mod first_screen;
mod game;
mod latex;
mod lengths;
pub mod markdown;
mod messages;
pub mod region;
mod replayed;
mod rules;
mod safety;
mod source;
mod svg;
mod swept;
mod table;
mod terms;
mod text;
mod views;
mod workloads;

pub use action::Action;
pub use adoptable::Adoptable;
pub use chart::{Bar, Chart, ChartBody, HeatCell, Ink};
pub use document::{Control, Document, Element, Tone};
pub use figures::list;
pub use first_screen::{Figure, FirstScreen, Offer, Slider};
pub use game::Game;
pub use latex::{chart_as_latex, input_as_latex};
pub use markdown::{full_report, short_post};
pub use messages::{
    ESTIMATES_NOT_CHECKED, csv_comment_on_sample, error_lines, error_text, not_checked,
    refuted_claim, unreadable_result,
};
pub use replayed::{Replayed, replay_csv};
pub use rules::rule_name;
pub use source::SourceNotes;
pub use svg::{Spot, bare_svg, inline_svg, standalone_svg, usual_height};
pub use swept::{Shows, Swept};
pub use table::{Cell, DataTable, Query, TableHead, Window};
pub use text::{first_screen_text, plain_text, printable, sweep_text};
pub use views::tab;
pub use views::view;
