use super::{all_operations, with};
use crate::analysis::{Analysis, GasTable};
use crate::input::{exact_text, table_csv};
use crate::model::{Field, Meter, Num, Table as Model};
use crate::report::document::{Control, Document};
use crate::report::figures::{self, decimal};
use crate::report::table::{Style, Table};
use crate::study::{Scored, Study};
use std::rc::Rc;

/// How many operations the anchor's box suggests.
const SUGGESTIONS: usize = 1000;

pub fn write(study: &Study, document: &mut Document) -> Result<(), String> {
    let model = study.table();
    let rounded = study.gas_table().map(Rc::new);
    let limit = rounded.as_ref().map_or(String::new(), |rounded| decimal(&rounded.limit));
    document.heading("A gas table to adopt").key().text(
        "Each operation costs the largest share that it takes of any resource, its binding resource. No safe table \
         charges less. Costs are scaled to the block gas limit and rounded up, so they stay safe.",
    );
    let suggestions = model.operations.iter().take(SUGGESTIONS).cloned().collect();
    document.controls(vec![
        Control::input("Block gas limit", Field::GasLimit, limit.clone()),
        Control::Input {
            label: "Or anchor on an operation".into(),
            field: Field::Anchor,
            placeholder: "its name".into(),
            suggestions,
        },
        Control::input(
            "The anchor's cost",
            Field::AnchorCost,
            if model.current_gas.len() == 1 { "its current gas" } else { "21,000" },
        ),
    ]);
    let rounded = rounded?;
    let anchored =
        if study.settings().anchor.trim().is_empty() { "" } else { ", set by the anchor" };
    document.text(format!(
        "At a block gas limit of {limit}{anchored}, the worst-case loss after rounding is {}, against {} before.",
        figures::times(&rounded.alpha),
        figures::times(&study.analysis.worst.value),
    ));

    let costs = rounded.clone();
    let mut table = all_operations(study, "Gas table")
        .numbers("Gas", Style::Plain, move |i| costs.costs[0][i].exact());
    if model.current_gas.len() == 1 {
        let costs = rounded.clone();
        table = table
            .numbers(
                "Current gas",
                Style::Plain,
                with(study, |a, i| a.table().current_gas[0].prices[i].exact()),
            )
            .some_numbers("Change", Style::Change, with(study, move |a, i| change(a, &costs, i)));
    }
    table = table.text("Binding resource", with(study, binding)).numbers(
        "Share of a block (g)",
        Style::Plain,
        with(study, |a, i| a.packer.gas.get(i)),
    );
    for (r, resource) in model.non_congesting.iter().enumerate() {
        let usage = with(study, move |a, i| a.table().non_congesting[r].usage[i].exact());
        table = table.numbers(&format!("{} (non-congesting)", resource.name), Style::Plain, usage);
    }
    document.key().table(exported(study, table, rounded)).key();
    Ok(())
}

fn binding(analysis: &Analysis, i: usize) -> String {
    let gas = &analysis.packer.gas;
    if gas.is_free(i) {
        "none: set aside".into()
    } else {
        analysis.table().resources[gas.binding(i)].clone()
    }
}

/// The new cost over the current one, where there is a single current price and it is not zero.
fn change(analysis: &Analysis, rounded: &GasTable, i: usize) -> Option<Num> {
    match (&analysis.table().current_gas[..], &rounded.costs[..]) {
        ([meter], [costs]) if !meter.prices[i].is_zero() => {
            Some(costs[i].exact() / meter.prices[i].exact())
        }
        _ => None,
    }
}

pub fn exported(study: &Study, table: Table, rounded: Rc<GasTable>) -> Table {
    let analysis = study.analysis.clone();
    table.exported_as(move || csv(&analysis, &rounded))
}

pub fn gas_table_csv(study: &Study) -> Result<String, String> {
    Ok(csv(&study.analysis, &study.gas_table()?))
}

pub fn design_csv(study: &Study, scored: &Scored) -> Result<String, String> {
    Ok(csv(&study.analysis, &study.design_table(&scored.design)?))
}

/// The whole table with the new costs as its `current gas`, so that it opens and audits as it is.
fn csv(analysis: &Analysis, rounded: &GasTable) -> String {
    let old = analysis.table();
    let previous = |meter: &Meter| {
        let name = if old.current_gas.len() == 1 {
            "previous gas".into()
        } else {
            format!("previous {}", meter.name)
        };
        (name, meter.prices.iter().map(|price| exact_text(&price.exact())).collect())
    };
    let column =
        |cell: &dyn Fn(usize) -> String| (0..old.operations.len()).map(cell).collect::<Vec<_>>();
    let mut extra: Vec<(String, Vec<String>)> = old.current_gas.iter().map(previous).collect();
    if rounded.costs.len() == 1 {
        if old.current_gas.len() == 1 {
            let ratio = |i| {
                change(analysis, rounded, i)
                    .map_or(String::new(), |ratio| figures::loss(&ratio).replace(',', ""))
            };
            extra.push(("new over previous".into(), column(&ratio)));
        }
        extra.push(("binding resource".into(), column(&|i| binding(analysis, i))));
    }
    table_csv(&Model { current_gas: rounded.meters(), ..old.clone() }, &extra)
}
