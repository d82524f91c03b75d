//! One document for each view of the page.

mod about;
mod audit;
mod compare;
mod design;
mod dimensions;
mod equilibrium;
mod gas_table;
mod proof;
mod traffic;
mod what_if;

pub use about::ASSUMPTIONS;
pub use gas_table::{design_csv, gas_table_csv};

use super::chart::Chart;
use super::document::{Document, Tone};
use super::table::{Style, Table};
use crate::analysis::Analysis;
use crate::model::{Block, Num, View};
use crate::study::Study;
use std::rc::Rc;

/// A view that cannot be finished ends with a warning that says why.
pub fn view(study: &Study, view: View) -> Document {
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
    if let Err(why) = write(study, &mut document) {
        document.say(Tone::Warning, why).key();
    }
    document
}

/// The views that have something to say about this study, for a post or a terminal.
pub fn views_with_input(study: &Study) -> Vec<View> {
    let views = [
        (View::Compare, study.scenario.baseline.is_some()),
        (View::Equilibrium, true),
        (View::Traffic, study.traffic().is_some()),
        (View::Dimensions, study.ladder.is_some() || study.scenario.design.is_some()),
        (View::Audit, !study.table().current_gas.is_empty()),
        (View::GasTable, true),
        (View::WhatIf, !study.settings().what_if.is_empty()),
    ];
    views.into_iter().filter_map(|(view, has_input)| has_input.then_some(view)).collect()
}

/// Lends the analysis to a table's column, which outlives the view that made it.
fn with<T, F: Fn(&Analysis, usize) -> T>(
    study: &Study,
    cell: F,
) -> impl Fn(usize) -> T + use<T, F> {
    let analysis: Rc<Analysis> = study.analysis.clone();
    move |item| cell(&analysis, item)
}

/// A table with a row for each of these operations, and their names.
fn operations(study: &Study, title: &str, items: impl IntoIterator<Item = usize>) -> Table {
    Table::new(title, items).text("Operation", with(study, |a, i| a.table().operations[i].clone()))
}

fn all_operations(study: &Study, title: &str) -> Table {
    operations(study, title, 0..study.table().operations.len())
}

/// A table with a row for each congesting resource, and their names.
fn resources(study: &Study, title: &str) -> Table {
    Table::new(title, 0..study.table().resources.len())
        .text("Resource", with(study, |a, j| a.table().resources[j].clone()))
}

/// A block's operations and their counts.
fn block_table(study: &Study, title: &str, block: &Block) -> Table {
    let counts = block.clone();
    operations(study, title, block.operations())
        .numbers("Count", Style::Plain, move |i| counts.count(i))
}

fn loads_chart(study: &Study, title: &str, loads: Vec<Num>) -> Chart {
    Chart::shares(title, study.table().resources.iter().cloned().zip(loads).collect())
}
