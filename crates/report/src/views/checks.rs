//! The checks behind the answer: its gains if traffic follows prices, at other capacities, and in
//! each period.

use super::gains::{CheckedGain, gain_columns, gain_plot, stated_gains};
use crate::chart::{Axis, Chart, Mark, gain_position};
use crate::document::Document;
use crate::figures::{self, capitalised, clipped_name};
use crate::first_screen::cannot_fail;
use crate::lengths::{MEDIUM_NAME, TICK_LABEL};
use crate::table::{CellValue, DataTable};
use crate::terms::gain_name;
use gasdim_model::words::{count_of, grouped};
use gasdim_results::{Answer, Checks, DemandCheck, Exact, Findings, SMALL_GAIN, matters};

const ABOUT_DEMAND: &str = "Each limit gets a fee of its own, and what becomes cheaper grows: a row whose price \
    rises by 1% against the others falls by the elasticity, in percent. These are estimates, and no forecast.";
/// How many periods a chart names on its axis.
const MAX_TICKS: usize = 10;

pub(super) fn write(findings: &Findings, document: &mut Document) {
    let Some(answer) = findings.parts.answer.as_ref().filter(|_| findings.why_too_thin.is_none())
    else {
        return;
    };
    if cannot_fail(findings, answer) {
        let text = "Each capacity here is one of today's limits, and a check would move that \
            limit with it. Today's limits would then fit everything, so no check could fail.";
        document.section("Why nothing was checked", |document| _ = document.text(text).key());
        return;
    }
    let no_checks = Checks::default();
    let checks = answer.checks.as_ref().unwrap_or(&no_checks);
    let gains = stated_gains(findings, answer, checks);

    if let Some(estimates) = demand_table(answer, checks) {
        document.section("If traffic followed prices", |document| {
            document.text(ABOUT_DEMAND).key().table(estimates).key();
        });
    }
    if !checks.capacities.is_empty() {
        document.section("With a capacity halved or doubled", |document| {
            document.text("Each check keeps the same groups, so it says whether this design would still gain.");
            document.table(capacities_table(&gains)).key();
        });
    }
    if !checks.periods.is_empty() {
        document.section("In other periods", |document| {
            periods(findings, document, &gains, &checks.period_names)
        });
    }
    if let Some(packed) = &checks.packed {
        let text = format!(
            "A builder that takes whole transactions in their order would fit {} as much with {}.",
            figures::ratio(&packed.0, 2),
            gain_name(answer)
        );
        document.section("Packed into blocks", |document| _ = document.text(text).key());
    }
}

fn demand_table(answer: &Answer, checks: &Checks) -> Option<DataTable> {
    let first = checks.demand.first()?;
    let row = |name: String, cell: &dyn Fn(&DemandCheck) -> String| {
        [name].into_iter().chain(checks.demand.iter().map(cell)).map(CellValue::Text).collect()
    };
    let mut rows = vec![row(format!("{} would add", capitalised(&gain_name(answer))), &|check| {
        figures::estimate(check.gain - 1.0)
    })];
    for rule in &first.rules {
        let fits = |check: &DemandCheck| {
            let same = check.rules.iter().find(|other| other.name == rule.name);
            same.map_or("unknown".into(), |rule| {
                figures::estimate(1.0 / rule.loss_at_highest_limits)
            })
        };
        rows.push(row(format!("Proposal: {} fits", clipped_name(&rule.name, MEDIUM_NAME)), &fits));
    }
    rows.push(row("Gap of the search for fees".into(), &|check| {
        format!("{:.2}%", (check.gap * 1e4).ceil() / 100.0)
    }));
    let mut columns = vec!["Elasticity".to_owned()];
    columns.extend(checks.demand.iter().map(|check| check.elasticity.to_string()));
    let sample =
        first.sampled_rows.map(|rows| format!(", on a sample of {}", count_of(rows, "row")));
    Some(DataTable::of_named_rows(
        &format!("Estimates{}", sample.unwrap_or_default()),
        &columns,
        rows,
    ))
}

fn capacities_table(gains: &[CheckedGain]) -> DataTable {
    let mut columns = vec!["Resource".to_owned()];
    let mut rows = Vec::new();
    for check in gains[0].capacities {
        rows.push(vec![CellValue::Text(check.resource.clone())]);
    }
    for gain in gains {
        let name = capitalised(&gain.name);
        columns.push(format!("{name}, halved"));
        columns.push(format!("{name}, doubled"));
        for (row, check) in rows.iter_mut().zip(gain.capacities) {
            row.push(CellValue::loss(&check.half.0));
            row.push(CellValue::loss(&check.double.0));
        }
    }
    DataTable::of_named_rows("Gains with each capacity changed", &columns, rows)
}

fn periods(findings: &Findings, document: &mut Document, gains: &[CheckedGain], names: &[String]) {
    let deciding = &gains[gains.len() - 1];
    let mattering = deciding.periods.iter().filter(|gain| matters(&gain.0)).count();
    let description = format!(
        "The gain from {} is over {SMALL_GAIN}% in {} of the {}.",
        deciding.name,
        if mattering == 0 { "none".into() } else { grouped(mattering) },
        count_of(names.len(), "period")
    );
    document.text(&description).key();
    document.chart(periods_chart(findings, gains, names, description));

    let mut rows = Vec::new();
    for (period, name) in names.iter().enumerate() {
        let mut row = vec![CellValue::Text(period_title(findings, name))];
        row.extend(gains.iter().map(|gain| CellValue::loss(&gain.periods[period].0)));
        rows.push(row);
    }
    let columns = gain_columns("Period", gains);
    document.numbers(DataTable::of_named_rows("Gains in each period", &columns, rows));
}

/// A log's periods are named after their first blocks.
fn period_title(findings: &Findings, name: &str) -> String {
    if findings.is_log { format!("From block {name}") } else { name.to_owned() }
}

fn periods_chart(
    findings: &Findings,
    gains: &[CheckedGain],
    names: &[String],
    description: String,
) -> Chart {
    // Periods may lie years apart, so no line joins them.
    let mut lines = Vec::new();
    for gain in gains {
        let mut line = gain.empty_series(Mark::Dots);
        for (period, Exact(value)) in gain.periods.iter().enumerate() {
            let title = clipped_name(&period_title(findings, &names[period]), MEDIUM_NAME);
            let tip = format!("{title}: {}", figures::ratio(value, 2));
            line.push((period as f64, gain_position(value)), (tip, None));
        }
        lines.push(line);
    }
    let ticks = (0..names.len())
        .step_by(names.len().div_ceil(MAX_TICKS))
        .map(|period| (period as f64, clipped_name(&names[period], TICK_LABEL)));
    let axis_name = if findings.is_log { "The period's first block" } else { "Mix" };
    let x = Axis::new(axis_name, -0.5, names.len() as f64 - 0.5, ticks.collect());
    gain_plot("The gain by period", description, x, lines)
}
