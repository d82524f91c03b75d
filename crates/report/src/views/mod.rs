//! One document for each view. The page groups the views in tabs, and a terminal prints them in turn.
//!
//! Each view has a file whose `write` adds its parts to a document, in the order in which they are
//! read. The other files hold long parts of a view, or what several views share.

mod about;
mod audit;
mod bill;
mod checks;
mod columns;
mod compare;
mod design;
mod design_proof;
mod dimensions;
mod equilibrium;
mod fullness;
mod gains;
mod gas_table;
mod input_changes;
mod meters;
mod mispricing;
mod proof;
mod proposals;
pub(crate) mod replay;
mod sweep;
mod tabs;
mod today;
mod traffic;
mod what_if;

pub(crate) use about::ASSUMPTIONS;
pub use tabs::tab;

use super::document::{Document, Tone};
use super::messages::error_text;
use gasdim_model::View;
use gasdim_results::{Findings, StudyError};
use std::sync::Arc;

/// `findings` has the parts that the view shows. A view that a setting keeps from being finished ends
/// with a warning that says why.
pub fn view(findings: &Arc<Findings>, view: View) -> Document {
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
    let mut document = if lists_rows { with_extent(findings) } else { Document::default() };
    warn_of(write(findings, &mut document), &mut document);
    document
}

/// A document that opens by saying what its rows are, if they are not the whole input.
fn with_extent(findings: &Findings) -> Document {
    let mut document = Document::default();
    if let Some(notice) = findings.extent.notice() {
        document.say(Tone::Guide, notice);
    }
    document
}

fn warn_of(outcome: Result<(), StudyError>, document: &mut Document) {
    if let Err(error) = outcome {
        document.say(Tone::Warning, error_text(&error)).key();
    }
}
