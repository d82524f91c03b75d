//! The equilibrium view: the game whose value is 1/α, and the worst block.

use super::columns::{block_table, loads_chart, operations, resources, with_findings};
use crate::document::{Control, Document};
use crate::figures::{self, clipped_name, list, percent};
use crate::game::{self, loads_at_the_limit, plotted_resources, region_chart};
use crate::lengths::{LONG_NAME, SHORT_NAME};
use crate::table::Style;
use crate::workloads::{has_empty_worst_case, row_name};
use gasdim_model::Field;
use gasdim_model::words::count_of;
use gasdim_results::{Findings, StudyError};
use std::sync::Arc;

/// How many operations or resources a sentence names, before it counts the rest.
const MAX_NAMED_OPERATIONS: usize = 6;
const MAX_NAMED_RESOURCES: usize = 24;

pub(super) fn write(findings: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    write_beside_game(findings, document, false);
    Ok(())
}

/// It leaves out the figure of the game if that `is_above`, on the first screen.
pub(super) fn write_beside_game(findings: &Arc<Findings>, document: &mut Document, is_above: bool) {
    let names = &findings.table.resources;
    if has_empty_worst_case(&findings.table) {
        let text = format!(
            "Every row is one pure resource, so the worst block just fills each resource once, and α = {} only counts them. \
             The traffic is what matters here.",
            findings.alpha()
        );
        document.heading("The worst case says nothing of this table").key().text(text).key();
        return;
    }
    document.heading("The game").key().text(
        "One player spends a block's gas on operations, to keep every resource idle. The other \
         picks a resource, to find it full.",
    );
    if !is_above {
        document.chart(game::figure(findings));
    }
    document.section("The worst block", |document| worst_block(findings, document));
    document
        .section("Both strategies, and every payoff", |document| strategies(findings, document));
    if let Some(region) = region_chart(findings) {
        document.section("Two resources at a time", |document| {
            let (across, up) = plotted_resources(findings);
            document.controls(vec![
                Control::pick("Across", Field::Across, names, across),
                Control::pick("Up", Field::Up, names, up),
            ]);
            document.text(&region.description).chart(region);
        });
    }
}

fn worst_block(findings: &Arc<Findings>, document: &mut Document) {
    let text = format!(
        "This block fits every resource, yet its gas comes to {} the limit. So the gas meter reads \
         full when {} of it is in.",
        figures::times(findings.alpha()),
        percent(&findings.analysis.game_value.0, 1),
    );
    document.text(text).key();
    let title = "How full each resource is when the gas meter reads full, in the worst block";
    document.chart(loads_chart(findings, title, loads_at_the_limit(findings)));

    let block = findings.block(&findings.analysis.certificate.block);
    let strategy =
        with_findings(findings, |findings, i| findings.analysis.operations[i].strategy.0.clone());
    let table = block_table(findings, "The worst block", &block)
        .numbers("Share of its gas (strategy)", Style::Percent, strategy)
        .text("Binding resource", with_findings(findings, binding_resource));
    document.table(table).key();
    other_worst_blocks(findings, document);
}

fn binding_resource(findings: &Findings, i: usize) -> String {
    findings.analysis.operations[i].binding_resource.clone().unwrap_or_default()
}

fn other_worst_blocks(findings: &Arc<Findings>, document: &mut Document) {
    let Some(equilibria) = &findings.parts.equilibria else { return };
    if equilibria.unique_worst_block {
        document
            .text("No other mix of operations loses as much: this worst block is the only one.");
        return;
    }
    let members = findings.block(&equilibria.certificate.block).operations();
    let names = members.iter().map(|&i| clipped_name(&row_name(findings, i), LONG_NAME)).collect();
    let text = format!(
        "This is not the only worst block: others lose exactly as much. Of {}, {} can take part in \
         one: {}.",
        count_of(findings.table.operations.len(), "operation"),
        members.len(),
        list(names, MAX_NAMED_OPERATIONS),
    );
    document.text(text).key();

    // A list names one extra item in place of "1 more", so only a longer one needs a table.
    if members.len() > MAX_NAMED_OPERATIONS + 1 {
        let table = operations(findings, "Operations that can take part in a worst block", members)
            .text("Binding resource", with_findings(findings, binding_resource));
        document.table(table);
    }
}

fn strategies(findings: &Arc<Findings>, document: &mut Document) {
    let loads = loads_at_the_limit(findings);
    let weight =
        with_findings(findings, |findings, j| findings.analysis.resources[j].strategy.0.clone());
    let table = resources(findings, "The resource player's strategy")
        .numbers("Strategy", Style::Percent, weight)
        .numbers("Full at the gas limit", Style::Percent, move |j| loads[j].clone());
    document.table(table);
    other_resource_strategies(findings, document);

    let strategy =
        with_findings(findings, |findings, i| findings.analysis.operations[i].strategy.0.clone());
    let is_played = |i: &usize| !findings.analysis.operations[*i].strategy.0.is_zero();
    let (played, others): (Vec<_>, Vec<_>) =
        (0..findings.table.operations.len()).partition(is_played);
    let mut table = operations(findings, "The game", [played, others].concat());
    for (j, resource) in findings.table.resources.iter().enumerate() {
        let payoff = with_findings(findings, move |findings, i| findings.payoff(i, j));
        table = table.numbers(resource, Style::Plain, payoff);
    }
    document.table(table.numbers("Strategy", Style::Percent, strategy));
}

fn other_resource_strategies(findings: &Findings, document: &mut Document) {
    let Some(equilibria) = &findings.parts.equilibria else { return };
    if equilibria.unique_resource_strategy {
        document.text("The resource player has no other best strategy.");
        return;
    }
    let names = equilibria.resources.iter().map(|name| clipped_name(name, SHORT_NAME)).collect();
    document.text(format!(
        "This is not the resource player's only best strategy, so its weights are no ranking of \
         the resources. Some best strategy picks each of {}.",
        list(names, MAX_NAMED_RESOURCES)
    ));
}
