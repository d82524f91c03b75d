use super::columns::{all_operations, with};
use crate::adoptable::Adoptable;
use crate::document::{Control, Document};
use crate::figures::{self, decimal};
use crate::table::Style;
use gasdim_model::Field;
use gasdim_results::{Findings, StudyError};
use std::rc::Rc;
use std::sync::Arc;

/// How many operations the anchor's box suggests.
const SUGGESTIONS: usize = 1000;

pub fn write(found: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    let (model, rounded) = (&found.table, Adoptable::of_one_gas(found).map(Rc::new));
    let limit = rounded.as_ref().map_or(String::new(), |rounded| decimal(&rounded.limit));
    document.heading("A gas table to adopt").key().text(
        "Each operation costs the largest share that it takes of any resource, its binding resource. At any lower \
         cost, a block could overrun that resource. Costs are scaled to the block gas limit and rounded up.",
    );
    if found.digest_of().is_some() {
        document.text(
            "A long log has too many transactions for a price list. Each would pay by that rule.",
        );
        return Ok(());
    }
    let suggestions = model.operations.iter().take(SUGGESTIONS).cloned().collect();
    let usual_cost = if model.current_gas.len() == 1 { "its current gas" } else { "21,000" };
    document.controls(vec![
        Control::input("Block gas limit", Field::GasLimit, limit.clone()),
        Control::Input {
            label: "Or anchor on an operation".into(),
            field: Field::Anchor,
            placeholder: "its name".into(),
            suggestions,
        },
        Control::input("The anchor's cost", Field::AnchorCost, usual_cost),
    ]);
    found.choices.scale.clone()?;
    let Some(rounded) = rounded else { return Ok(()) };
    let anchored = if found.settings.anchor.trim().is_empty() { "" } else { ", set by the anchor" };
    let (after, before) = rounded.worst_case();
    document.text(format!(
        "At a block gas limit of {limit}{anchored}, the worst-case loss after rounding is {}, against {} before.",
        figures::times(after),
        figures::times(before),
    ));
    rounded.warn(document.key());

    let [costs, changes, bindings] = [(); 3].map(|()| rounded.clone());
    let mut table = all_operations(found, "Gas table")
        .numbers("Gas", Style::Plain, move |i| costs.costs[0][i].0.clone());
    if model.current_gas.len() == 1 {
        table = table
            .numbers(
                "Current gas",
                Style::Plain,
                with(found, |f, i| f.table.current_gas[0].prices[i].exact()),
            )
            .some_numbers("Change", Style::Change, move |i| changes.change(i));
    }
    table = table.text("Binding resource", move |i| bindings.binding(i)).numbers(
        "Share of a block (g)",
        Style::Plain,
        with(found, |f, i| f.gas(i).clone()),
    );
    for (r, resource) in model.non_congesting.iter().enumerate() {
        let usage = with(found, move |f, i| f.table.non_congesting[r].usage[i].exact());
        table = table.numbers(&format!("{} (non-congesting)", resource.name), Style::Plain, usage);
    }
    document.table(table.exported_as(move || rounded.csv())).key();
    Ok(())
}
