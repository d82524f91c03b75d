//! The answer as one capacity varies, and where its verdict flips.

use super::gains::{CheckedGain, gain_plot};
use crate::action::Action;
use crate::chart::{Axis, Chart, Ink, Mark, Series, gain_position, log};
use crate::document::{Control, Document};
use crate::figures::{self, clipped, decimal};
use crate::first_screen::dimensions_name;
use crate::lengths::MEDIUM_NAME;
use crate::table::{CellValue, DataTable};
use gasdim_model::words::quoted;
use gasdim_model::{Field, Num};
use gasdim_results::{Answer, Findings, GainCurve, GainPoint, SMALL_GAIN, matters};

/// One of the answer's gains. The best groups, and their number, may differ from point to point.
struct Line {
    name: &'static str,
    ink: Ink,
    at: fn(&GainPoint) -> Option<&Num>,
}

const LINES: [Line; 2] = [
    Line {
        name: "Without a new dimension",
        ink: Ink::Second,
        at: |point| point.repricing_gain.as_ref().map(|gain| &gain.0),
    },
    Line { name: "From more dimensions", ink: Ink::Main, at: |point| Some(&point.gain.0) },
];

pub(super) fn write(
    findings: &Findings,
    document: &mut Document,
    answer: &Answer,
    gains: &[CheckedGain],
) {
    document.heading("How far off can one capacity be?").key();
    let table = &findings.table;
    let varied =
        findings.parts.what_if.as_ref().and_then(|what_if| table.resource(&what_if.resource));
    let picker = |j| vec![Control::pick("Resource", Field::WhatIf, &table.resources, j)];
    let Some(curve) = &findings.parts.gain_curve else {
        let text = "This input is too large to be answered anew at many capacities. Change one in \
            the table to see the answer there.";
        document.text(text).key().controls(varied.map(picker).unwrap_or_default());
        return;
    };
    let j = table.resource(&curve.resource).unwrap_or_default();
    let lines = &LINES[LINES.len() - gains.len()..];
    let description = flips(answer, curve, &table.capacity[j]);
    document.controls(picker(j));
    document.text(&description).key();
    document.chart(chart(findings, curve, j, lines, description));

    let mut rows = Vec::new();
    for point in &curve.points {
        let gain = |line: &Line| (line.at)(point).map_or(CellValue::Blank, CellValue::loss);
        let mut row = vec![CellValue::plain(&point.capacity.0)];
        row.extend(lines.iter().map(gain));
        rows.push(row);
    }
    let mut columns = vec!["Capacity"];
    columns.extend(lines.iter().map(|line| line.name));
    document.numbers(DataTable::of_rows("Gains at each capacity", &columns, rows));
}

fn chart(
    findings: &Findings,
    curve: &GainCurve,
    j: usize,
    lines: &[Line],
    description: String,
) -> Chart {
    let across = |point: &GainPoint| log(&(&point.capacity.0 / &findings.table.capacity[j]));
    let mut all = Vec::new();
    for line in lines {
        let mut series = Series::new(line.name, Mark::Line, line.ink, Vec::new());
        for point in &curve.points {
            let Some(gain) = (line.at)(point) else { continue };
            let tip = format!("At {}: {}", decimal(&point.capacity.0), figures::ratio(gain, 2));
            let place = (across(point), gain_position(gain));
            series.push(place, (tip, Some(Action::ShowResource(j))));
        }
        all.push(series);
    }
    for flip in &curve.flips {
        let place = (across(flip), gain_position(&flip.gain.0));
        let dot = Series::new("", Mark::Dots, Ink::Quiet, vec![place]);
        all.push(dot.labelled(vec![format!("flips at {}", decimal(&flip.capacity.0))]));
    }
    let ticks = [0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0_f64]
        .into_iter()
        .zip(["0.1×", "0.2×", "0.5×", "1×", "2×", "5×", "10×"])
        .map(|(factor, label)| (factor.log10(), label.to_owned()));
    let x = Axis::new("Capacity, relative to the given one", -1.04, 1.04, ticks.collect());
    let resource = clipped(&curve.resource, MEDIUM_NAME);
    gain_plot(&format!("The answer as the capacity of {resource} varies"), description, x, all)
}

/// Only the points of the curve were worked out, so a flip between two of them would go unseen.
fn flips(answer: &Answer, curve: &GainCurve, capacity: &Num) -> String {
    let resource = quoted(&curve.resource);
    let gain_matters = answer.gain.as_ref().is_some_and(|gain| matters(&gain.0));
    if curve.flips.is_empty() {
        let side = if gain_matters { "could add over" } else { "would add at most" };
        return format!(
            "At each capacity of {resource} that was tried, from a tenth of the given one to ten \
             times it, more fee dimensions {side} {SMALL_GAIN}%."
        );
    }
    let mut text = format!(
        "The verdict flips if the capacity of {resource} moves from {}.",
        decimal(capacity)
    );
    for GainPoint { capacity, gain, k, .. } in &curve.flips {
        let name = dimensions_name(answer.dimensions_today(), *k);
        let addition = match matters(&gain.0) {
            true if k.is_some() => "would add over",
            true => "could add over",
            false => "would add at most",
        };
        text += &format!(" At {}, {name} {addition} {SMALL_GAIN}%.", decimal(&capacity.0));
    }
    text
}
