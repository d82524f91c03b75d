//! One document for each view of the page.

mod about;
mod audit;
mod checks;
mod columns;
mod compare;
mod design;
mod dimensions;
mod equilibrium;
mod fullness;
mod gas_table;
mod proof;
pub mod replay;
mod today;
mod traffic;
mod what_if;

pub use about::ASSUMPTIONS;
pub use design::explained;

use super::document::{Document, Tone};
use super::messages::{error_text, notice_of_extent};
use gasdim_model::View;
use gasdim_results::Findings;
use std::sync::Arc;

/// `found` has the parts that the view shows. A view that a setting keeps from being finished ends
/// with a warning that says why.
pub fn view(found: &Arc<Findings>, view: View) -> Document {
    let mut document = Document::default();
    let write = match view {
        View::Equilibrium => equilibrium::write,
        View::GasTable => gas_table::write,
        View::Traffic => traffic::write,
        View::Dimensions => dimensions::write,
        View::Audit => audit::write,
        View::WhatIf => what_if::write,
        View::Compare => compare::write,
        View::Proof => proof::write,
        View::About => about::write,
    };
    // The replay says for itself what it is of, and the other two list no rows.
    let lists_rows = !matches!(view, View::Traffic | View::WhatIf | View::About);
    if let Some(notice) = notice_of_extent(&found.extent).filter(|_| lists_rows) {
        document.say(Tone::Guide, notice);
    }
    if let Err(error) = write(found, &mut document) {
        document.say(Tone::Warning, error_text(&error)).key();
    }
    document
}
