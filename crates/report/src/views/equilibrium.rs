//! The equilibrium view: the worst block, and the game whose value is 1/α.

use super::columns::{
    all_operations, block_table, loads_chart, opening_operation, operations, resources,
    with_findings,
};
use crate::chart::{Axis, Chart, ChartBody, HeatCell, Ink, MAX_ROWS, Mark, Series, left_out};
use crate::document::{Control, Document};
use crate::figures::{self, clipped, list, percent};
use crate::lengths::{LONG_NAME, SHORT_NAME};
use crate::region;
use crate::table::Style;
use crate::workloads::has_empty_worst_case;
use gasdim_model::words::count_of;
use gasdim_model::{Block, Field, Num, finite_float, sort_by};
use gasdim_results::{Findings, StudyError};
use std::sync::Arc;

/// How many resources the heat map shows.
const MAX_COLUMNS: usize = 12;
/// How many operations or resources a sentence names, before it counts the rest.
const MAX_NAMED_OPERATIONS: usize = 6;
const MAX_NAMED_RESOURCES: usize = 24;

pub(super) fn write(findings: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    let table = &findings.table;
    if has_empty_worst_case(table) {
        let text = format!(
            "Every row is one pure resource, so the worst block just fills each resource once, and α = {} only counts them. \
             The traffic is what matters here.",
            findings.alpha()
        );
        document.heading("The worst case says nothing of this table").key().text(text).key();
        return Ok(());
    }
    let block = findings.block(&findings.analysis.certificate.block);
    let game_value = &findings.analysis.game_value.0;
    // These are the worst block's loads when the gas limit cuts it off.
    let loads: Vec<Num> = table.loads(&block).into_iter().map(|load| load * game_value).collect();

    worst_block(findings, document, &block, &loads);
    other_worst_blocks(findings, document);

    document.heading("The game behind it").text(format!(
        "One player spends a block's gas on operations, trying to keep every resource idle. The \
         other picks a resource, hoping to find it full. When both play their best (the \
         equilibrium), the chosen resource is {} full. That is the value of the game, {}, and α is \
         one over it.",
        percent(game_value, 1),
        figures::fraction_or_decimal(game_value),
    ));
    let played = block.operations();
    document.chart(operation_strategy(findings, &played));
    resource_strategy(findings, document, loads.clone());
    other_resource_strategies(findings, document);
    payoffs(findings, document, &played);
    if table.resources.len() > 1 {
        two_resources(findings, document, &loads);
    }
    Ok(())
}

fn worst_block(findings: &Arc<Findings>, document: &mut Document, block: &Block, loads: &[Num]) {
    let text = format!(
        "This block fits within every resource, yet its gas comes to {} the limit. So the gas \
         meter reads full when {} of it is in, and no resource is then fuller than that.",
        figures::times(findings.alpha()),
        percent(&findings.analysis.game_value.0, 1),
    );
    document.heading("The worst block").key().text(text).key();
    let title = "How full each resource is when the gas meter reads full, in the worst block";
    document.chart(loads_chart(findings, title, loads.to_vec()));

    let strategy =
        with_findings(findings, |findings, i| findings.analysis.operations[i].strategy.0.clone());
    let table = block_table(findings, "The worst block", block)
        .numbers("Share of its gas (strategy)", Style::Percent, strategy)
        .text("Binding resource", with_findings(findings, binding_resource));
    document.numbers(table).key();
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
    let names = equilibria.operations.iter().map(|name| clipped(name, LONG_NAME)).collect();
    let text = format!(
        "This is not the only worst block: others lose exactly as much. Of {}, {} can take part in \
         one: {}.",
        count_of(findings.table.operations.len(), "operation"),
        equilibria.operations.len(),
        list(names, MAX_NAMED_OPERATIONS),
    );
    document.text(text).key();

    // A list names one extra item in place of "1 more", so only a longer one needs a table.
    if equilibria.operations.len() > MAX_NAMED_OPERATIONS + 1 {
        let members = findings.block(&equilibria.certificate.block).operations();
        let table = operations(findings, "Operations that can take part in a worst block", members)
            .text("Binding resource", with_findings(findings, binding_resource));
        document.numbers(table);
    }
}

fn operation_strategy(findings: &Findings, played: &[usize]) -> Chart {
    let names = &findings.table.operations;
    let mut shares = Vec::new();
    for &i in played {
        let share = findings.analysis.operations[i].strategy.0.clone();
        shares.push((names[i].clone(), share, opening_operation(findings, i)));
    }
    let mut chart = Chart::shares("The operation player's strategy: where the gas goes", shares);
    if played.len() < names.len() {
        let unplayed = count_of(names.len() - played.len(), "operation");
        chart.note = format!("{} Not played, and not shown: {unplayed}.", chart.note).trim().into();
    }
    chart
}

fn resource_strategy(findings: &Arc<Findings>, document: &mut Document, loads: Vec<Num>) {
    let weights = findings.analysis.resources.iter().map(|resource| resource.strategy.0.clone());
    let title = "The resource player's strategy: how often each is picked";
    document.chart(loads_chart(findings, title, weights));

    let weight =
        with_findings(findings, |findings, j| findings.analysis.resources[j].strategy.0.clone());
    let table = resources(findings, "The resource player's strategy")
        .numbers("Strategy", Style::Percent, weight)
        .numbers("Full at the gas limit", Style::Percent, move |j| loads[j].clone());
    document.numbers(table);
}

fn other_resource_strategies(findings: &Findings, document: &mut Document) {
    let Some(equilibria) = &findings.parts.equilibria else { return };
    if equilibria.unique_resource_strategy {
        document.text("The resource player has no other best strategy.");
        return;
    }
    let names = equilibria.resources.iter().map(|name| clipped(name, SHORT_NAME)).collect();
    document.text(format!(
        "This is not the resource player's only best strategy, so its weights are no ranking of \
         the resources. Some best strategy picks each of {}.",
        list(names, MAX_NAMED_RESOURCES)
    ));
}

fn payoffs(findings: &Arc<Findings>, document: &mut Document, played: &[usize]) {
    document.chart(heat_map(findings, played));
    let mut table = all_operations(findings, "The game");
    for (j, resource) in findings.table.resources.iter().enumerate() {
        let payoff = with_findings(findings, move |findings, i| findings.payoff(i, j));
        table = table.numbers(resource, Style::Plain, payoff);
    }
    document.numbers(table);
}

/// Shows the operations in play and as many others as fit, against the resources that count most.
fn heat_map(findings: &Findings, played: &[usize]) -> Chart {
    let table = &findings.table;
    let mut shown_operations = played.to_vec();
    let unplayed = (0..table.operations.len()).filter(|i| !played.contains(i));
    shown_operations.extend(unplayed.take(MAX_ROWS));
    shown_operations.truncate(MAX_ROWS);
    if table.operations.len() <= MAX_ROWS {
        sort_by(&mut shown_operations, Ord::cmp);
    }
    let mut shown_resources = findings.analysis.resources_by_weight();
    shown_resources.truncate(MAX_COLUMNS);
    sort_by(&mut shown_resources, Ord::cmp);

    let mut note =
        left_out(table.operations.len(), "operations that come first, starting with those in play");
    let hidden_resources = table.resources.len() - shown_resources.len();
    if hidden_resources > 0 {
        note += &format!(" Left out: {}.", count_of(hidden_resources, "resource"));
    }

    let columns = shown_resources.iter().map(|&j| clipped(&table.resources[j], LONG_NAME));
    let mut rows = Vec::new();
    for i in shown_operations {
        let name = clipped(&table.operations[i], LONG_NAME);
        let cell = |&j: &usize| {
            let shade = finite_float(&findings.payoff(i, j));
            let tip = format!(
                "{name}: {} of {}",
                percent_label(shade),
                clipped(&table.resources[j], LONG_NAME)
            );
            let label = if shade > 0.0 { percent_label(shade) } else { String::new() };
            HeatCell { shade, label, tip: (tip, Some(opening_operation(findings, i))) }
        };
        rows.push((name.clone(), shown_resources.iter().map(cell).collect()));
    }
    let description = "A grid of operations by resources, shaded by value. The table \"The game\" \
        has every value.";
    Chart {
        title: "The game: how full a block of one operation makes each resource".into(),
        note: note.trim().into(),
        description: description.into(),
        body: ChartBody::Heat(columns.collect(), rows),
    }
}

/// Shows the paper's Figure 1. `loads` are the worst block's, at the gas limit.
fn two_resources(findings: &Findings, document: &mut Document, loads: &[Num]) {
    let names = &findings.table.resources;
    let (across, up) = plotted_resources(findings);
    let x_name = clipped(&names[across], SHORT_NAME);
    let y_name = clipped(&names[up], SHORT_NAME);
    let cut_off = format!(
        "The gas limit cuts the worst block off at {} of {x_name} and {} of {y_name}.",
        percent(&loads[across], 1),
        percent(&loads[up], 1)
    );
    document.heading("Two resources at a time").text(format!(
        "The square is every load within both capacities; the gas limit admits only the coloured \
         part (the paper's Figure 1). {cut_off}"
    ));
    document.controls(vec![
        Control::pick("Across", Field::Across, names, across),
        Control::pick("Up", Field::Up, names, up),
    ]);

    let on_other_resources = if names.len() > 2 {
        ", and some pay for resources that this picture leaves out"
    } else {
        ""
    };
    let note = format!(
        "The dot need not lie on the coloured edge: only the mixes that spend gas best reach that. \
         The worst block runs out of gas earlier, since each of its operations pays for one \
         resource and leaves others idle{on_other_resources}."
    );
    let chart = Chart::plot(
        &format!("What one gas number admits of {x_name} and {y_name}"),
        format!("The capacities allow 100% of both. {cut_off}"),
        Axis::percent(&format!("{x_name} used")),
        Axis::percent(&format!("{y_name} used")),
        region_series(findings, across, up, loads, cut_off),
    );
    document.chart(chart.squared().noted(note));
}

/// The resources across and up. By default they are the two that weigh most in the game.
fn plotted_resources(findings: &Findings) -> (usize, usize) {
    let Findings { table, settings, .. } = findings;
    let ranked = findings.analysis.resources_by_weight();
    let across = table.resource(&settings.across).unwrap_or(ranked[0].min(ranked[1]));
    let default_up = if across == ranked[0] { ranked[1] } else { ranked[0] };
    let up = table.resource(&settings.up).filter(|&up| up != across).unwrap_or(default_up);
    (across, up)
}

fn region_series(
    findings: &Findings,
    across: usize,
    up: usize,
    loads: &[Num],
    tip: String,
) -> Vec<Series> {
    let origin = (0.0, 0.0);
    let square = vec![origin, (0.0, 1.0), (1.0, 1.0), (1.0, 0.0)];
    let mut admitted = vec![origin];
    admitted.extend(region::outline(findings, across, up));

    let alpha = findings.alpha();
    let cut_off = (finite_float(&loads[across]), finite_float(&loads[up]));
    let uncut = (finite_float(&(&loads[across] * alpha)), finite_float(&(&loads[up] * alpha)));
    let within_gas = vec![origin, cut_off];
    vec![
        Series::new("The capacities allow", Mark::Area, Ink::Quiet, square),
        Series::new("One gas number admits", Mark::Area, Ink::Main, admitted),
        Series::new("The worst block, until its gas runs out", Mark::Line, Ink::Second, within_gas),
        Series::new("The rest of it", Mark::Dashes, Ink::Second, vec![cut_off, uncut]),
        Series::new("", Mark::Dots, Ink::Second, vec![cut_off]).tipped([(tip, None)]),
    ]
}

/// A value reads as 0% or 100% only when it is exactly that.
fn percent_label(value: f64) -> String {
    match (value * 100.0).round() as i32 {
        0 if value > 0.0 => "<1%".to_owned(),
        100 if value < 1.0 => ">99%".to_owned(),
        percent => format!("{percent}%"),
    }
}
