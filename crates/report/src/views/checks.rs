//! The checks behind the answer: its gains at other capacities, and in each period.

use crate::action::Action;
use crate::chart::{Axis, Chart, ChartBody, Ink, Mark, Series, TornadoRow, gain_position, log};
use crate::document::{Control, Document, Tone};
use crate::figures::{self, capitalised, clipped, decimal};
use crate::first_screen::{gain_name, repricing_name};
use crate::table::{DataTable, Style, Value};
use gasdim_model::words::{count_of, grouped, quoted};
use gasdim_model::{Field, Num, sort_by};
use gasdim_results::{Answer, CapacityCheck, Checks, Exact, Findings, GainCurve, GainPoint};
use gasdim_results::{SMALL_GAIN, Verdict, matters};

/// How many resources a tornado chart shows, so that it fits a forum's 690 by 500 pixels.
const MAX_TORNADO_ROWS: usize = 8;
/// Beyond this many periods, their dots would run together.
const MAX_DOTTED_PERIODS: usize = 40;

/// One of the answer's two gains, with its checks.
struct Gain<'a> {
    /// The change that gives it, such as "new prices".
    name: String,
    value: &'a Num,
    capacities: &'a [CapacityCheck],
    periods: &'a [Exact],
    on_curve: fn(&GainPoint) -> Option<&Exact>,
    is_the_verdicts: bool,
}

pub fn write(found: &Findings, document: &mut Document) {
    let Some(answer) = found.parts.answer.as_deref().filter(|_| found.why_too_thin.is_none())
    else {
        let why = match found.why_too_thin {
            Some(_) => "There is no verdict to check.",
            None => "The checks await the search for splits.",
        };
        document.heading("What if the assumptions are wrong?").say(Tone::Guide, why);
        return;
    };
    let none = Checks::default();
    let checks = answer.checks.as_ref().unwrap_or(&none);
    let gains = gains(found, answer, checks);

    document.heading("What if a capacity were half, or double?").key();
    if checks.capacities.is_empty() {
        document.text("This table is too large for its capacities to be checked.").key();
    } else {
        document.text(
            "Each check keeps the same groups, and works the gain out again. Each bar runs from the gain at the given capacities to the new one.",
        );
        for gain in &gains {
            tornado(document, gain);
        }
        document.numbers(capacities_table(&gains)).key();
    }
    if !checks.periods.is_empty() {
        periods(found, document, &gains, &checks.period_names);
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
    if let Some(curve) = &found.parts.gain_curve {
        one_capacity(found, document, answer, curve, &gains);
    }
}

/// The gains that the headline and its detail state, in their order there.
fn gains<'a>(found: &Findings, answer: &'a Answer, checks: &'a Checks) -> Vec<Gain<'a>> {
    let mut gains = Vec::new();
    if let Some((value, checks)) = answer.repricing_gain.as_ref().zip(checks.repricing.as_ref())
        && answer.repricing_matters()
    {
        gains.push(Gain {
            name: repricing_name(answer, &found.table).into(),
            value: &value.0,
            capacities: &checks.capacities,
            periods: &checks.periods,
            on_curve: |point| point.repricing_gain.as_ref(),
            is_the_verdicts: false,
        });
    }
    gains.push(Gain {
        name: gain_name(answer),
        value: &answer.gain.as_ref().unwrap_or(&answer.base_loss).0,
        capacities: &checks.capacities,
        periods: &checks.periods,
        on_curve: |point| Some(&point.gain),
        is_the_verdicts: true,
    });
    gains
}

fn threshold() -> Num {
    Num::from(100 + SMALL_GAIN) / Num::from(100u8)
}

fn tornado(document: &mut Document, gain: &Gain) {
    let swing = |check: &CapacityCheck| {
        let values = [gain.value, &check.half.0, &check.double.0];
        values.iter().copied().max().unwrap_or(gain.value)
            - values.iter().copied().min().unwrap_or(gain.value)
    };
    let mut moving: Vec<&CapacityCheck> =
        gain.capacities.iter().filter(|check| !swing(check).is_zero()).collect();
    let at_given = figures::ratio(gain.value, 2);
    if moving.is_empty() {
        document
            .text(format!(
                "The gain from {} stays at {at_given} whichever capacity is halved or doubled.",
                gain.name
            ))
            .key();
        return;
    }
    sort_by(&mut moving, |a, b| swing(b).cmp(&swing(a)));
    let unmoved = gain.capacities.len() - moving.len();
    let left_out = moving.len().saturating_sub(MAX_TORNADO_ROWS);
    moving.truncate(MAX_TORNADO_ROWS);

    let row = |check: &&CapacityCheck| TornadoRow {
        name: clipped(&check.resource, 80),
        ends: [&check.half, &check.double]
            .map(|end| (gain_position(&end.0), figures::ratio(&end.0, 2))),
        opens: Action::Set(Field::WhatIf, check.resource.clone()),
    };
    let rows: Vec<TornadoRow> = moving.iter().map(row).collect();
    let mut note = format!("The solid line is the gain at the given capacities, {at_given}.");
    if gain.is_the_verdicts {
        note +=
            &format!(" The verdict flips at the dashed line, {}.", figures::ratio(&threshold(), 2));
    }
    if unmoved > 0 {
        note += &format!(" Not shown, since nothing changes: {}.", count_of(unmoved, "resource"));
    }
    if left_out > 0 {
        note += &format!(" Left out: {} that change it less.", grouped(left_out));
    }
    let in_words = |row: &TornadoRow| {
        format!("{}: {} if halved, {} if doubled", row.name, row.ends[0].1, row.ends[1].1)
    };
    document.chart(Chart {
        title: format!("The gain from {}, with one capacity halved or doubled", gain.name),
        note,
        description: rows.iter().map(in_words).collect::<Vec<_>>().join("; "),
        body: ChartBody::Tornado {
            centre: gain_position(gain.value),
            threshold: gain.is_the_verdicts.then(|| gain_position(&threshold())),
            rows,
        },
    });
}

fn capacities_table(gains: &[Gain]) -> DataTable {
    let mut columns = vec!["Resource".to_owned()];
    let mut rows: Vec<Vec<Value>> =
        gains[0].capacities.iter().map(|check| vec![Value::Text(check.resource.clone())]).collect();
    for gain in gains {
        columns.extend(
            ["halved", "doubled"].map(|change| format!("{}, {change}", capitalised(&gain.name))),
        );
        for (row, check) in rows.iter_mut().zip(gain.capacities) {
            row.extend(
                [&check.half, &check.double].map(|end| Value::Number(end.0.clone(), Style::Loss)),
            );
        }
    }
    table_of("Gains with each capacity changed", &columns, rows)
}

fn periods(found: &Findings, document: &mut Document, gains: &[Gain], names: &[String]) {
    let verdicts = &gains[gains.len() - 1];
    let mattering = verdicts.periods.iter().filter(|gain| matters(&gain.0)).count();
    let description = format!(
        "The gain from {} is over {SMALL_GAIN}% in {} of the {}.",
        verdicts.name,
        if mattering == 0 { "none".into() } else { grouped(mattering) },
        count_of(names.len(), "period")
    );
    document.heading("What if another period were typical?").key().text(&description).key();

    let period_name = |at: usize| {
        if found.is_log { format!("From block {}", names[at]) } else { names[at].clone() }
    };
    let line = |gain: &Gain| {
        let points =
            gain.periods.iter().enumerate().map(|(at, value)| (at as f64, gain_position(&value.0)));
        let tip = |(at, value): (usize, &Exact)| {
            (format!("{}: {}", clipped(&period_name(at), 60), figures::ratio(&value.0, 2)), None)
        };
        let mark = if names.len() > MAX_DOTTED_PERIODS { Mark::Line } else { Mark::DottedLine };
        series(gain, mark, points.collect()).tipped(gain.periods.iter().enumerate().map(tip))
    };
    let ticks = (0..names.len())
        .step_by(names.len().div_ceil(10))
        .map(|at| (at as f64, clipped(&names[at], 12)));
    let across = if found.is_log { "The period's first block" } else { "Mix" };
    let x = Axis::new(across, -0.5, names.len() as f64 - 0.5, ticks.collect());
    document.chart(gain_plot(
        "The gain by period",
        description,
        x,
        gains.iter().map(line).collect(),
    ));

    let row = |at: usize| {
        let values =
            gains.iter().map(|gain| Value::Number(gain.periods[at].0.clone(), Style::Loss));
        [Value::Text(period_name(at))].into_iter().chain(values).collect()
    };
    let columns = columns_of("Period", gains);
    document.numbers(table_of(
        "Gains in each period",
        &columns,
        (0..names.len()).map(row).collect(),
    ));
}

fn one_capacity(
    found: &Findings,
    document: &mut Document,
    answer: &Answer,
    curve: &GainCurve,
    gains: &[Gain],
) {
    let table = &found.table;
    let resource = table.resource(&curve.resource).unwrap_or_default();
    let description = flips(answer, curve, &table.capacity[resource]);
    document.heading("How far off can one capacity be?").key();
    document.controls(vec![Control::pick("Resource", Field::WhatIf, &table.resources, resource)]);
    document.text(&description).key();

    let line = |gain: &Gain| {
        let values = curve
            .points
            .iter()
            .filter_map(|point| Some((&point.factor.0, &(gain.on_curve)(point)?.0)));
        let tip = |(factor, value): (&Num, &Num)| {
            (
                format!("{}× the capacity: {}", decimal(factor), figures::ratio(value, 2)),
                Some(Action::ShowResource(resource)),
            )
        };
        let points = values.clone().map(|(factor, value)| (log(factor), gain_position(value)));
        series(gain, Mark::Line, points.collect()).tipped(values.map(tip))
    };
    let mut lines: Vec<Series> = gains.iter().map(line).collect();
    for point in curve.points.iter().filter(|point| curve.flips.contains(&point.factor)) {
        let place = (log(&point.factor.0), gain_position(&point.gain.0));
        let dot = Series::new("", Mark::Dots, Ink::Quiet, vec![place]);
        lines.push(dot.labelled(vec![format!("flips at {}×", decimal(&point.factor.0))]));
    }
    let ticks = [0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0_f64]
        .into_iter()
        .zip(["0.1×", "0.2×", "0.5×", "1×", "2×", "5×", "10×"]);
    let ticks = ticks.map(|(factor, label)| (factor.log10(), label.to_owned())).collect();
    let x = Axis::new("Capacity, relative to the given one", -1.04, 1.04, ticks);
    let title = format!("The gain as the capacity of {} varies", clipped(&curve.resource, 60));
    document.chart(gain_plot(&title, description, x, lines));

    let row = |point: &GainPoint| {
        let capacity = Value::Number(&point.factor.0 * &table.capacity[resource], Style::Plain);
        let values = gains.iter().filter_map(|gain| (gain.on_curve)(point));
        [capacity]
            .into_iter()
            .chain(values.map(|value| Value::Number(value.0.clone(), Style::Loss)))
            .collect()
    };
    let columns = columns_of("Capacity", gains);
    document.numbers(table_of(
        "Gains at each capacity",
        &columns,
        curve.points.iter().map(row).collect(),
    ));
}

/// Only the points of the curve were worked out, so a flip between two of them would go unseen.
fn flips(answer: &Answer, curve: &GainCurve, capacity: &Num) -> String {
    let resource = quoted(&curve.resource);
    let name = gain_name(answer);
    if curve.flips.is_empty() {
        let side = if matches!(answer.verdict, Verdict::OneIsEnough | Verdict::HasEnough) {
            "at most"
        } else {
            "over"
        };
        return format!(
            "At each capacity of {resource} that was tried, from a tenth of the given one to ten times it, \
             {name} would add {side} {SMALL_GAIN}%."
        );
    }
    let place =
        |Exact(factor): &Exact| format!("{} ({}×)", decimal(&(factor * capacity)), decimal(factor));
    let places = curve.flips.iter().map(place).collect::<Vec<_>>().join(" or ");
    let outcome = if matches!(answer.verdict, Verdict::OneIsEnough | Verdict::HasEnough) {
        "over"
    } else {
        "at most"
    };
    format!(
        "The verdict flips if the capacity of {resource} goes from {} to {places}: {name} would then \
         add {outcome} {SMALL_GAIN}%.",
        decimal(capacity)
    )
}

fn series(gain: &Gain, mark: Mark, points: Vec<(f64, f64)>) -> Series {
    let ink = if gain.is_the_verdicts { Ink::Main } else { Ink::Second };
    Series::new(&capitalised(&gain.name), mark, ink, points)
}

/// A plot of gains, over a dashed line at the threshold.
fn gain_plot(title: &str, description: String, x: Axis, mut lines: Vec<Series>) -> Chart {
    let level = gain_position(&threshold());
    let name = format!("A gain of {SMALL_GAIN}%");
    lines.push(Series::new(&name, Mark::Dashes, Ink::Quiet, vec![(x.from, level), (x.to, level)]));
    let values = lines.iter().flat_map(|line| &line.points).map(|(_, gain)| *gain);
    let y = Axis::gains(values.clone().fold(1.0, f64::min), values.fold(1.0, f64::max));
    Chart::plot(title, description, x, y, lines)
}

fn columns_of(first: &str, gains: &[Gain]) -> Vec<String> {
    [first.to_owned()].into_iter().chain(gains.iter().map(|gain| capitalised(&gain.name))).collect()
}

fn table_of(title: &str, columns: &[String], rows: Vec<Vec<Value>>) -> DataTable {
    DataTable::of_rows(title, &columns.iter().map(String::as_str).collect::<Vec<_>>(), rows)
}
