use crate::action::Action;
use crate::chart::{Axis, Chart, Ink, Mark, Series, log};
use crate::document::{Control, Document, Tone};
use crate::figures::{self, brief_loss, clipped, decimal};
use crate::table::{DataTable, Style, Value};
use gasdim_model::words::quoted;
use gasdim_model::{Num, finite_float, sort_by};
use gasdim_results::{Dropped, Findings, StudyError, WhatIf};
use gasdim_table::Edit;
use std::sync::Arc;

pub fn write(found: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    // The checks are redrawn after each edit, so the switches stand above them and keep their place.
    switches(found, document);
    super::checks::write(found, document);
    if let Some(what_if) = &found.parts.what_if {
        document.section("The same for the worst-case loss, α", |document| {
            capacity(found, document, what_if);
            dropped(found, document, what_if);
        });
    }
    Ok(())
}

fn capacity(found: &Findings, document: &mut Document, what_if: &WhatIf) {
    let (table, j) = (&found.table, found.table.resource(&what_if.resource).unwrap_or(0));
    let curve: Vec<(Num, Num)> = what_if
        .capacity
        .iter()
        .map(|point| (point.factor.0.clone(), point.alpha.0.clone()))
        .collect();
    let (least, most) = (&curve[0].1, &curve[curve.len() - 1].1);
    let description = format!(
        "The worst-case loss is {} today. It would be {} with a tenth of the capacity of {}, and {} with ten times as much.",
        figures::times(found.alpha()),
        figures::times(least),
        quoted(&table.resources[j]),
        figures::times(most),
    );
    document.text(format!("{description} Gas costs are worked out anew at every point.")).key();

    let ticks =
        curve.iter().step_by(2).map(|(factor, _)| (log(factor), decimal(factor) + "×")).collect();
    let points = curve.iter().map(|(factor, alpha)| (log(factor), finite_float(alpha))).collect();
    let tip = |(factor, alpha): &(Num, Num)| {
        let text =
            format!("{}× the capacity: a loss of {}", decimal(factor), figures::times(alpha));
        (text, Some(Action::ShowResource(j)))
    };
    let today =
        Series::new("Today", Mark::Dots, Ink::Second, vec![(0.0, finite_float(found.alpha()))]);
    document.chart(Chart::plot(
        &format!("Worst-case loss as the capacity of {} changes", clipped(&table.resources[j], 60)),
        description,
        Axis::new("Capacity, relative to today (log scale)", -1.06, 1.06, ticks),
        Axis::losses(curve.iter().map(|(_, alpha)| finite_float(alpha)).fold(1.0, f64::max)),
        vec![
            Series::new("Loss (α)", Mark::DottedLine, Ink::Main, points)
                .tipped(curve.iter().map(tip)),
            today.labelled(vec![brief_loss(found.alpha())]),
        ],
    ));
    let row = |(factor, alpha): (Num, Num)| {
        let capacity = &factor * &table.capacity[j];
        vec![
            Value::Text(decimal(&factor) + "×"),
            Value::Number(capacity, Style::Plain),
            Value::Number(alpha, Style::Loss),
        ]
    };
    document.numbers(DataTable::of_rows(
        "Loss at each capacity",
        &["Relative to today", "Capacity", "Loss (α)"],
        curve.into_iter().map(row).collect(),
    ));
}

fn dropped(found: &Findings, document: &mut Document, what_if: &WhatIf) {
    let row = |Dropped { resource: name, alpha }: &Dropped| {
        let alpha = alpha.clone().map(|alpha| alpha.0);
        let change = alpha
            .as_ref()
            .map_or(Value::Blank, |alpha| Value::Number(alpha / found.alpha(), Style::Change));
        vec![
            Value::Text(name.clone()),
            alpha.map_or(Value::Text("nothing left".into()), |alpha| {
                Value::Number(alpha, Style::Loss)
            }),
            change,
        ]
    };
    let rows = what_if.dropped.iter().map(row).collect();
    let columns = ["Without", "Loss (α)", "Change"];
    document.table(DataTable::of_rows("Loss with each resource dropped", &columns, rows)).key();
}

fn switches(found: &Findings, document: &mut Document) {
    let guide = "A resource can be paid for without ever limiting a block: the paper calls it non-congesting. \
        Untick one to leave it out of the answer; its usage stays in the table.";
    document.heading("What if a resource did not limit blocks?").say(Tone::Guide, guide);
    let mut all: Vec<(&String, bool)> =
        found.table.resources.iter().map(|name| (name, true)).collect();
    all.extend(found.non_congesting.iter().map(|name| (name, false)));
    // By name, so that a box stays under the pointer when it is switched.
    sort_by(&mut all, |a, b| a.0.to_lowercase().cmp(&b.0.to_lowercase()));
    let switch = |(name, on): (&String, bool)| Control::Switch {
        label: clipped(name, 60),
        on,
        action: Action::Edit(Edit::SetCongesting(name.clone(), !on)),
    };
    document.controls(all.into_iter().map(switch).collect());
}
