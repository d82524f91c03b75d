//! The checks behind the answer: its gains at other capacities, and in each period.

use super::gains::{CheckedGain, gain_columns, gain_plot, stated_gains};
use crate::action::Action;
use crate::chart::{Axis, Chart, ChartBody, Mark, TornadoRow, gain_position};
use crate::document::{Document, Tone};
use crate::figures::{self, capitalised, clipped, gain_threshold};
use crate::first_screen::{cannot_fail, gain_name};
use crate::lengths::{LONG_NAME, MEDIUM_NAME, TICK_LABEL};
use crate::table::{CellValue, DataTable};
use gasdim_model::words::{count_of, grouped};
use gasdim_model::{Field, Num, sort_by};
use gasdim_results::{CapacityCheck, Checks, Exact, Findings, SMALL_GAIN, matters};

/// How many resources a tornado chart shows, so that it fits a forum's 690 by 500 pixels.
const MAX_TORNADO_ROWS: usize = 8;
/// How many periods a chart names on its axis.
const MAX_TICKS: usize = 10;

pub(super) fn write(findings: &Findings, document: &mut Document) {
    let heading = "What if the assumptions are wrong?";
    if findings.why_too_thin.is_some() {
        document.heading(heading).say(Tone::Guide, "There is no verdict to check.");
        return;
    }
    let Some(answer) = &findings.parts.answer else {
        document.heading(heading).say(Tone::Guide, "The checks await the search for splits.");
        return;
    };
    if cannot_fail(findings, answer) {
        let text = "Each capacity here is one of today's limits, and a check would move that \
            limit with it. Today's limits would then fit everything, so no check could fail.";
        document.heading(heading).key().text(text).key();
        return;
    }
    let no_checks = Checks::default();
    let checks = answer.checks.as_ref().unwrap_or(&no_checks);
    let gains = stated_gains(findings, answer, checks);

    document.heading("What if a capacity were half, or double?").key();
    if checks.capacities.is_empty() {
        document.text("This table is too large for its capacities to be checked.").key();
    } else {
        document.text(
            "Each check keeps the same groups, so it says whether this design would still gain. \
             Each bar runs from the gain at the given capacities to the new one.",
        );
        for gain in &gains {
            tornado(document, gain);
        }
        document.numbers(capacities_table(&gains)).key();
    }
    if !checks.periods.is_empty() {
        periods(findings, document, &gains, &checks.period_names);
    }
    if let Some(packed) = &checks.packed {
        document.heading("What if the transactions were packed into blocks?").key();
        let text = format!(
            "A builder that takes whole transactions in their order would fit {} as much with {}.",
            figures::ratio(&packed.0, 2),
            gain_name(answer)
        );
        document.text(text).key();
    }
    super::curve::write(findings, document, answer, &gains);
}

/// How far the gain ranges when one capacity is halved, kept or doubled.
fn swing(gain: &CheckedGain, check: &CapacityCheck) -> Num {
    let highest = gain.value.max(&check.half.0).max(&check.double.0);
    let lowest = gain.value.min(&check.half.0).min(&check.double.0);
    highest - lowest
}

fn tornado(document: &mut Document, gain: &CheckedGain) {
    let mut moving: Vec<&CapacityCheck> =
        gain.capacities.iter().filter(|check| !swing(gain, check).is_zero()).collect();
    if moving.is_empty() {
        let text = format!(
            "The gain from {} stays at {} whichever capacity is halved or doubled.",
            gain.name,
            figures::ratio(gain.value, 2)
        );
        document.text(text).key();
        return;
    }
    sort_by(&mut moving, |a, b| swing(gain, b).cmp(&swing(gain, a)));

    let mut rows = Vec::new();
    let mut descriptions = Vec::new();
    for check in moving.iter().take(MAX_TORNADO_ROWS) {
        let name = clipped(&check.resource, LONG_NAME);
        let halved = figures::ratio(&check.half.0, 2);
        let doubled = figures::ratio(&check.double.0, 2);
        descriptions.push(format!("{name}: {halved} if halved, {doubled} if doubled"));
        rows.push(TornadoRow {
            name,
            ends: [
                (gain_position(&check.half.0), halved),
                (gain_position(&check.double.0), doubled),
            ],
            opens: Action::Set(Field::WhatIf, check.resource.clone()),
        });
    }
    document.chart(Chart {
        title: format!("The gain from {}, with one capacity halved or doubled", gain.name),
        note: tornado_note(gain, moving.len()),
        description: descriptions.join("; "),
        body: ChartBody::Tornado {
            centre: gain_position(gain.value),
            threshold: gain.decides_verdict.then(|| gain_position(&gain_threshold())),
            rows,
        },
    });
}

/// `moving_count` is how many of the capacities change the gain.
fn tornado_note(gain: &CheckedGain, moving_count: usize) -> String {
    let centre = figures::ratio(gain.value, 2);
    let mut note = format!("The solid line is the gain at the given capacities, {centre}.");
    if gain.decides_verdict {
        let threshold = figures::ratio(&gain_threshold(), 2);
        note += &format!(
            " Left of the dashed line, {threshold}, these groups gain too little to count."
        );
    }
    let unmoved = gain.capacities.len() - moving_count;
    if unmoved > 0 {
        note += &format!(" Not shown, since nothing changes: {}.", count_of(unmoved, "resource"));
    }
    let left_out = moving_count.saturating_sub(MAX_TORNADO_ROWS);
    if left_out > 0 {
        note += &format!(" Left out: {} that change it less.", grouped(left_out));
    }
    note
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
    document.heading("What if another period were typical?").key().text(&description).key();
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
    let mut lines = Vec::new();
    for gain in gains {
        let mut line = gain.empty_series(Mark::line_through(names.len()));
        for (period, Exact(value)) in gain.periods.iter().enumerate() {
            let title = clipped(&period_title(findings, &names[period]), MEDIUM_NAME);
            let tip = format!("{title}: {}", figures::ratio(value, 2));
            line.push((period as f64, gain_position(value)), (tip, None));
        }
        lines.push(line);
    }
    let ticks = (0..names.len())
        .step_by(names.len().div_ceil(MAX_TICKS))
        .map(|period| (period as f64, clipped(&names[period], TICK_LABEL)));
    let axis_name = if findings.is_log { "The period's first block" } else { "Mix" };
    let x = Axis::new(axis_name, -0.5, names.len() as f64 - 0.5, ticks.collect());
    gain_plot("The gain by period", description, x, lines)
}
