//! The gas table view: the cheapest safe costs, as whole numbers that a chain can adopt.

use super::columns::{all_operations, gas_column, with_findings};
use crate::adoptable::Adoptable;
use crate::document::{Control, Document, Tone};
use crate::figures::{self, decimal};
use crate::table::{DataTable, Style};
use gasdim_model::Field;
use gasdim_results::{Findings, StudyError};
use std::rc::Rc;
use std::sync::Arc;

/// How many operations the anchor's box suggests.
const MAX_SUGGESTIONS: usize = 1000;
/// The head of the column that compares new costs with today's, whatever their units.
pub(super) const CHANGE_OF_SHARE: &str = "Share of a block, against today";

/// Nobody will send a log's transactions again, so they get a price list only if a setting asks for one.
pub(super) fn has_price_list(findings: &Findings) -> bool {
    let settings = &findings.settings;
    let is_asked_for = !settings.gas_limit.is_empty() || !settings.anchor.is_empty();
    !findings.is_log || (is_asked_for && !findings.extent.is_digest())
}

pub(super) fn write(findings: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    if !has_price_list(findings) {
        let rule = "Its metering rule: a transaction pays for its largest resource.";
        document.say(Tone::Guide, rule);
        return Ok(());
    }
    document.heading("A gas table to adopt").key().text(
        "Each operation pays for its largest resource, rounded up. Any less would be unsafe.",
    );
    let rounded = Adoptable::of_one_gas(findings);
    let limit = rounded.as_ref().map_or(String::new(), |rounded| decimal(&rounded.limit));
    // The controls come before any error, so that a bad setting can be corrected.
    let mut controls = vec![Control::input("Block gas limit", Field::GasLimit, &limit)];
    controls.extend(anchor_controls(findings));
    document.controls(controls);
    findings.choices.scale.clone()?;
    let Some(rounded) = rounded else { return Ok(()) };

    let has_anchor = !findings.settings.anchor.trim().is_empty();
    let anchored = if has_anchor { ", set by the anchor" } else { "" };
    let (after, before) = rounded.worst_case();
    let text = format!(
        "At a block gas limit of {limit}{anchored}, the worst-case loss after rounding is {}, \
         against {} before.",
        figures::times(after),
        figures::times(before),
    );
    document.text(text).key();
    rounded.warn(document);
    document.table(costs_table(findings, Rc::new(rounded))).key();
    Ok(())
}

pub(super) fn anchor_controls(findings: &Findings) -> Vec<Control> {
    let table = &findings.table;
    let usual_cost = if table.current_gas.len() == 1 { "its current gas" } else { "21,000" };
    vec![
        Control::Input {
            label: "Or anchor on an operation".into(),
            field: Field::Anchor,
            placeholder: "its name".into(),
            suggestions: table.operations.iter().take(MAX_SUGGESTIONS).cloned().collect(),
        },
        Control::input("The anchor's cost", Field::AnchorCost, usual_cost),
    ]
}

fn costs_table(findings: &Arc<Findings>, rounded: Rc<Adoptable>) -> DataTable {
    let mut table = all_operations(findings, "Gas table");
    let for_costs = rounded.clone();
    table = table.numbers("Gas", Style::Plain, move |i| for_costs.costs[0][i].0.clone());
    if findings.table.current_gas.len() == 1 {
        let current =
            with_findings(findings, |findings, i| findings.table.current_gas[0].prices[i].exact());
        table = table.numbers("Current gas", Style::Plain, current);
        let for_changes = rounded.clone();
        // Under another limit, gas is another unit, so only the shares of a block can be compared.
        let todays_limit = findings.table.current_gas[0].limit.as_ref();
        table = if todays_limit.is_some_and(|limit| *limit != rounded.limit) {
            table.some_numbers(CHANGE_OF_SHARE, Style::Change, move |i| {
                for_changes.change_of_share(i)
            })
        } else {
            table.some_numbers("Change", Style::Change, move |i| for_changes.change(i))
        };
    }
    let for_bindings = rounded.clone();
    table = table.text("Binding resource", move |i| for_bindings.binding(i));
    table = table.numbers("Share of a block (g)", Style::Plain, gas_column(findings));
    for (r, resource) in findings.table.non_congesting.iter().enumerate() {
        let usage = with_findings(findings, move |findings, i| {
            findings.table.non_congesting[r].usage[i].exact()
        });
        table = table.numbers(&format!("{} (non-congesting)", resource.name), Style::Plain, usage);
    }
    table.exported_as(move || rounded.csv())
}
