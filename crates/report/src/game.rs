//! α and the game as one figure, with the paper's Figure 1.

use crate::chart::{Axis, Chart, ChartBody, HeatCell, Ink, Mark, Series};
use crate::figures::{self, Round, clipped_name, list, percent};
use crate::lengths::{MEDIUM_NAME, SHORT_NAME};
use crate::region;
use crate::workloads::{has_empty_worst_case, row_name};
use gasdim_model::words::count_of;
use gasdim_model::{Num, finite_float, sort_by};
use gasdim_results::Findings;
use serde::{Deserialize, Serialize};

/// How many operations and resources the figure shows, so that it fits a forum's picture.
const MAX_OPERATIONS: usize = 10;
const MAX_COLUMNS: usize = 10;
/// How many operations or resources a sentence names, before it counts the rest.
const MAX_NAMED: usize = 8;
/// Figure 1 takes a pass over every row, which would hold up each keystroke in a longer table.
const MAX_OUTLINED_ROWS: usize = 2000;
/// The name of the last row and of the last column.
const MARGIN: &str = "strategy";

/// What leads the first screen of someone who came for the paper's result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Game {
    pub headline: String,
    pub figure: Chart,
    pub region: Option<Chart>,
}

impl Game {
    /// A table with no traffic and no rules gets it even if it `is_asked_for` by nobody.
    pub(crate) fn leading(findings: &Findings, is_asked_for: bool) -> Option<Self> {
        Self::leads(findings, is_asked_for).then(|| Self {
            headline: headline(findings),
            figure: figure(findings),
            region: (findings.table.operations.len() <= MAX_OUTLINED_ROWS)
                .then(|| region_chart(findings))
                .flatten(),
        })
    }

    pub(crate) fn leads(findings: &Findings, is_asked_for: bool) -> bool {
        let table = &findings.table;
        let has_rules =
            table.has_rules() || !table.current_gas.is_empty() || !table.proposals.is_empty();
        let is_matrix = !has_rules && table.traffic().is_none();
        (is_matrix || is_asked_for)
            && findings.why_too_thin.is_none()
            && !has_empty_worst_case(table)
    }
}

fn headline(findings: &Findings) -> String {
    let alpha = findings.alpha();
    let scope = if findings.sample_of().is_some() { " in this sample" } else { "" };
    if alpha.is_one() {
        return format!("One gas number loses nothing{scope}: α = 1.");
    }
    let decimal = figures::loss(alpha);
    let value = match figures::short_fraction(alpha) {
        Some(fraction) => format!("{fraction} ({decimal})"),
        None if alpha.is_int() => alpha.to_string(),
        None => decimal,
    };
    format!("One gas number can lose a factor of α = {value}{scope}.")
}

/// Writes numbers from 0 to 1 alike: all as fractions if each is short, and else all as decimals.
fn writer(
    numbers: &mut dyn Iterator<Item = &Num>,
    places: usize,
) -> impl Fn(&Num) -> String + use<> {
    let mut long =
        numbers.filter(|number| !number.is_int() && figures::short_fraction(number).is_none());
    let are_short = long.next().is_none();
    move |number| {
        let least = Num::ONE / Num::from(10u8).pow(places as isize);
        let written = |number: &Num| figures::fixed(number, places, Round::Nearest);
        match number {
            _ if are_short || number.is_int() => number.to_string(),
            _ if *number < least => format!("<{}", written(&least)),
            _ if Num::ONE - number < least => format!(">{}", written(&(Num::ONE - least))),
            _ => written(number),
        }
    }
}

/// The positions of all items if there are at most `count`, and else of the heaviest ones in play.
fn shown(weights: &[&Num], count: usize) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..weights.len()).collect();
    if positions.len() > count {
        positions.retain(|&at| !weights[at].is_zero());
        sort_by(&mut positions, |&a, &b| weights[b].cmp(weights[a]));
        positions.truncate(count);
        sort_by(&mut positions, Ord::cmp);
    }
    positions
}

/// The payoffs, with each player's strategy in a margin and the value in the corner.
pub(crate) fn figure(findings: &Findings) -> Chart {
    let Findings { table, analysis, .. } = findings;
    let on_operations: Vec<&Num> = analysis.operations.iter().map(|one| &one.strategy.0).collect();
    let on_resources: Vec<&Num> = analysis.resources.iter().map(|one| &one.strategy.0).collect();
    let value = &analysis.game_value.0;
    let operations = shown(&on_operations, MAX_OPERATIONS);
    let resources = shown(&on_resources, MAX_COLUMNS);

    let row_of_payoffs = |&i: &usize| resources.iter().map(|&j| findings.payoff(i, j)).collect();
    let payoffs: Vec<Vec<Num>> = operations.iter().map(row_of_payoffs).collect();
    let write_payoff = writer(&mut payoffs.iter().flatten(), 2);
    let write_weight =
        writer(&mut on_operations.iter().chain(&on_resources).copied().chain([value]), 3);
    let margin = |name: &str, weight: &Num| HeatCell {
        shade: finite_float(weight),
        label: write_weight(weight),
        tip: (format!("{name}: {}", figures::fraction_or_decimal(weight)), None),
    };

    let mut columns: Vec<String> =
        resources.iter().map(|&j| clipped_name(&table.resources[j], SHORT_NAME)).collect();
    let mut rows = Vec::new();
    for (&i, payoffs) in operations.iter().zip(&payoffs) {
        let name = clipped_name(&row_name(findings, i), MEDIUM_NAME);
        let cell = |(payoff, resource): (&Num, &String)| HeatCell {
            shade: finite_float(payoff),
            label: write_payoff(payoff),
            tip: (format!("{name}: {} of {resource}", percent(payoff, 1)), None),
        };
        let mut cells: Vec<HeatCell> = payoffs.iter().zip(&columns).map(cell).collect();
        cells.push(margin(&format!("The share of the gas that goes to {name}"), on_operations[i]));
        rows.push((name, cells));
    }
    let picked = |(&j, name): (&usize, &String)| {
        margin(&format!("How often {name} is picked"), on_resources[j])
    };
    let mut last_row: Vec<HeatCell> = resources.iter().zip(&columns).map(picked).collect();
    // A bare number there would read as part of both strategies.
    let label = format!("v = {}", write_weight(value));
    last_row.push(HeatCell { shade: 0.0, label, ..margin("The value of the game", value) });
    rows.push((MARGIN.into(), last_row));
    columns.push(MARGIN.into());

    let in_play = |weights: &[&Num], name: &dyn Fn(usize) -> String| {
        let played = (0..weights.len()).filter(|&at| !weights[at].is_zero());
        let term = |at| {
            format!("{} on {}", write_weight(weights[at]), clipped_name(&name(at), SHORT_NAME))
        };
        list(played.map(term).collect(), MAX_NAMED)
    };
    let description = format!(
        "The operation player puts {}. The resource player puts {}. The game's value is {}.",
        in_play(&on_operations, &|i| row_name(findings, i)),
        in_play(&on_resources, &|j| table.resources[j].clone()),
        write_weight(value),
    );
    let mut note =
        "A cell is how full a block of that operation makes that resource. The game's value v is 1/α."
            .to_owned();
    let equilibria = findings.parts.equilibria.as_deref();
    if equilibria.is_some_and(|all| !all.unique_worst_block || !all.unique_resource_strategy) {
        note += " These are not the only best strategies.";
    }
    note += &left_out(&on_operations, &operations, "operation");
    note += &left_out(&on_resources, &resources, "resource");
    let title = format!("The game's equilibrium, with α = {}", figures::loss(findings.alpha()));
    Chart { title, note, description, body: ChartBody::Game(columns, rows) }
}

/// It follows another sentence, so it starts with a space.
fn left_out(weights: &[&Num], shown: &[usize], noun: &str) -> String {
    let hidden = || (0..weights.len()).filter(|at| !shown.contains(at));
    let all = count_of(hidden().count(), noun);
    match hidden().filter(|&at| !weights[at].is_zero()).count() {
        _ if shown.len() == weights.len() => String::new(),
        0 => format!(" Not played, and left out: {all}."),
        played => format!(" Left out: {all}, with {played} in play."),
    }
}

/// How full the worst block makes each resource when the gas limit cuts it off.
pub(crate) fn loads_at_the_limit(findings: &Findings) -> Vec<Num> {
    let block = findings.block(&findings.analysis.certificate.block);
    let loads = findings.table.loads(&block).into_iter();
    loads.map(|load| load * &findings.analysis.game_value.0).collect()
}

/// The resources across and up in Figure 1. By default they are the two that weigh most in the game.
pub(crate) fn plotted_resources(findings: &Findings) -> (usize, usize) {
    let Findings { table, settings, .. } = findings;
    let ranked = findings.analysis.resources_by_weight();
    let across = table.resource(&settings.across).unwrap_or(ranked[0].min(ranked[1]));
    let default_up = if across == ranked[0] { ranked[1] } else { ranked[0] };
    let up = table.resource(&settings.up).filter(|&up| up != across).unwrap_or(default_up);
    (across, up)
}

/// The paper's Figure 1. A log gets none: among thousands of rows, some pair shades nearly all of the
/// square, whatever the real traffic loses.
pub(crate) fn region_chart(findings: &Findings) -> Option<Chart> {
    let names = &findings.table.resources;
    if names.len() < 2 || findings.is_log {
        return None;
    }
    let (across, up) = plotted_resources(findings);
    let [x_name, y_name] = [across, up].map(|j| clipped_name(&names[j], SHORT_NAME));
    let loads = loads_at_the_limit(findings);
    let tip = format!(
        "The gas limit cuts the worst block off at {} of {x_name} and {} of {y_name}.",
        percent(&loads[across], 1),
        percent(&loads[up], 1)
    );

    let origin = (0.0, 0.0);
    let square = vec![origin, (0.0, 1.0), (1.0, 1.0), (1.0, 0.0)];
    let mut admitted = vec![origin];
    admitted.extend(region::outline(findings, across, up));
    let point = |factor: &Num| {
        (finite_float(&(&loads[across] * factor)), finite_float(&(&loads[up] * factor)))
    };
    let (cut_off, uncut) = (point(&Num::ONE), point(findings.alpha()));
    let series = vec![
        Series::new("The capacities allow", Mark::Area, Ink::Quiet, square),
        Series::new("One gas number admits", Mark::Area, Ink::Main, admitted),
        Series::new("The worst block", Mark::Line, Ink::Second, vec![origin, cut_off]),
        Series::new("", Mark::Dashes, Ink::Second, vec![cut_off, uncut]),
        Series::new("", Mark::Dots, Ink::Second, vec![cut_off]).tipped([(tip.clone(), None)]),
    ];

    let mut note =
        "The worst block runs out of gas at the dot. Other mixes may get further.".to_owned();
    if names.len() > 2 {
        note += &format!(
            " Only 2 of {} resources are drawn, so the shading does not show α.",
            names.len()
        );
    }
    let chart = Chart::plot(
        "What one gas number admits (the paper's Figure 1)",
        format!("The capacities allow 100% of both. {tip}"),
        Axis::percent(&format!("{x_name} used")),
        Axis::percent(&format!("{y_name} used")),
        series,
    );
    Some(chart.squared().noted(note))
}
