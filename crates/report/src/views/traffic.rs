use super::columns::{all_operations, loads_chart, operations, with};
use crate::action::Action;
use crate::chart::{Axis, Chart, Ink, Mark, Series};
use crate::document::{Control, Document, Tone};
use crate::figures::{self, brief_loss, clipped, percent, unused};
use crate::messages::error_text;
use crate::table::{DataTable, Style};
use crate::workloads::{on_workload, workload_name};
use gasdim_model::Role;
use gasdim_model::words::quoted;
use gasdim_model::{Field, Num, Workload};
use gasdim_table::Edit;

use gasdim_results::{Findings, StudyError, WorstMix};
use std::sync::Arc;

/// From this many mixes on, they are charted as a series in time.
const SERIES: usize = 4;

pub fn write(found: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    let table = &found.table;
    if found.is_log {
        super::replay::write(found, document);
        return Ok(());
    }
    document.heading("Real traffic").key();
    if table.mixes.is_empty() {
        document.say(
            Tone::Guide,
            "To judge this chain on what people really send, add a column named \"frequency\" with how often each \
             operation occurs, or paste a table of counts below.",
        );
        let add = Action::Edit(Edit::AddColumn(u32::MAX as usize, Role::Frequency));
        document.controls(vec![Control::button("Add a frequency column", add)]);
    } else {
        one_mix(found, document);
        mixes(found, document);
    }
    if let Some(blend) = &found.analysis.any_blend_of_mixes {
        document.heading("Any blend of the mixes").key();
        worst_mix(found, document, Workload::Blend, blend);
    }
    if !table.mixes.is_empty() || table.range.is_some() {
        range(found, document);
    }
    let guide = "Paste or open an export with a row for each operation and a column for each period. Rows are \
        matched by name, and each period becomes a mix.";
    document
        .heading("Counts from another table")
        .say(Tone::Guide, guide)
        .controls(vec![Control::TrafficInput]);
    if !table.mixes.is_empty() {
        document.section("From frequencies to the game", |document| strategy(found, document));
    }
    Ok(())
}

fn one_mix(found: &Arc<Findings>, document: &mut Document) {
    let (analysis, table, m) = (&found.analysis, &found.table, found.choices.mix);
    let loss = &analysis.mixes[m];
    let on = on_workload(table, Workload::Mix(m));
    if table.mixes.len() > 1 {
        let names: Vec<String> = table.mixes.iter().map(|mix| mix.name.clone()).collect();
        document.controls(vec![Control::pick("Mix", Field::Mix, &names, m)]);
    }
    document.text(format!(
        "The loss {on} is {}. When the gas meter reads full, the bottleneck, {}, is {} full.",
        figures::times(&loss.alpha.0),
        quoted(&loss.bottleneck),
        percent(&(Num::ONE / &loss.alpha.0), 1),
    ));
    let title = format!("How full each resource is when the gas meter reads full, {on}");
    document.key().chart(loads_chart(found, &title, loss.loads.iter().map(|load| load.0.clone())));
}

fn strategy(found: &Arc<Findings>, document: &mut Document) {
    let m = found.choices.mix;
    let mix = &found.table.mixes[m].counts;
    let (size, gas) =
        (mix.size(), mix.iter().fold(Num::ZERO, |gas, (i, count)| gas + count * found.gas(i)));
    let (per_operation, total) = (size.clone(), gas.clone());
    document.text(format!(
        "Frequencies count operations, but the game is played in gas. So each share f is weighted by its gas cost g, \
         then divided by the total of those, {} (the paper's Appendix A.3).",
        figures::fraction_or_decimal(&(&gas / &size)),
    ));
    let count = move |f: &Findings, i| f.table.mixes[m].counts.count(i);
    document.table(
        all_operations(found, "From frequencies to a strategy")
            .numbers(
                "Share of operations (f)",
                Style::Percent,
                with(found, move |f, i| count(f, i) / &size),
            )
            .numbers("Gas cost (g)", Style::Plain, with(found, |f, i| f.gas(i).clone()))
            .numbers(
                "f × g",
                Style::Plain,
                with(found, move |f, i| count(f, i) * f.gas(i) / &per_operation),
            )
            .numbers(
                "Share of gas (strategy)",
                Style::Percent,
                with(found, move |f, i| count(f, i) * f.gas(i) / &total),
            ),
    );
}

fn mixes(found: &Arc<Findings>, document: &mut Document) {
    let (losses, mixes) = (&found.analysis.mixes, &found.table.mixes);
    if mixes.len() >= SERIES {
        let by_loss = |&a: &usize, &b: &usize| losses[a].alpha.cmp(&losses[b].alpha);
        let (least, most) = (
            (0..mixes.len()).min_by(by_loss).unwrap_or(0),
            (0..mixes.len()).max_by(by_loss).unwrap_or(0),
        );
        let at =
            |m: usize| format!("{}× in {}", brief_loss(&losses[m].alpha.0), quoted(&mixes[m].name));
        let description = format!(
            "Over {} periods the loss lies between {} and {}.",
            mixes.len(),
            at(least),
            at(most)
        );
        let ticks = (0..mixes.len())
            .step_by(mixes.len().div_ceil(8))
            .map(|m| (m as f64, clipped(&mixes[m].name, 12)))
            .collect();
        let points =
            losses.iter().enumerate().map(|(m, loss)| (m as f64, loss.alpha.to_f64())).collect();
        let labels = (0..=most)
            .map(|m| if m == most { brief_loss(&losses[m].alpha.0) } else { String::new() })
            .collect();
        let line = Series::new(
            "",
            if mixes.len() > 40 { Mark::Line } else { Mark::DottedLine },
            Ink::Main,
            points,
        )
        .labelled(labels)
        .tipped(
            (0..mixes.len()).map(|m| (at(m), Some(Action::Set(Field::Mix, mixes[m].name.clone())))),
        );
        let (x, y) = (
            Axis::new("Period", -0.5, mixes.len() as f64 - 0.5, ticks),
            Axis::losses(losses[most].alpha.to_f64()),
        );
        document.text(&description).key().chart(Chart::plot(
            "The loss of one gas number over time",
            description,
            x,
            y,
            vec![line],
        ));
    }
    let table = DataTable::new("Loss on each mix", 0..mixes.len())
        .text("Mix", with(found, |f, m| f.table.mixes[m].name.clone()))
        .numbers("Loss", Style::Loss, with(found, |f, m| f.analysis.mixes[m].alpha.0.clone()))
        .numbers("Unused", Style::Percent, with(found, |f, m| unused(&f.analysis.mixes[m].alpha.0)))
        .text("Bottleneck", with(found, |f, m| f.analysis.mixes[m].bottleneck.clone()));
    if (2..SERIES).contains(&mixes.len()) {
        document.table(table).key();
    } else {
        document.numbers(table).key();
    }
}

fn range(found: &Arc<Findings>, document: &mut Document) {
    let table = &found.table;
    document.heading("A range of shares").key();
    if !table.mixes.is_empty() {
        document.controls(vec![
            Control::input(
                "Let each share vary by ± this many percent of itself",
                Field::Within,
                "",
            ),
            Control::button("Try ±20%", Action::Set(Field::Within, "20".into())),
        ]);
    }
    match (found.choices.spread.clone(), &found.analysis.frequency_range) {
        (Err(why), _) => _ = document.say(Tone::Warning, error_text(&why.into())),
        (Ok(Some(spread)), Some(_)) if !table.mixes.is_empty() => {
            let (spread, centre) = (percent(&spread, 1), quoted(&table.mixes[found.choices.mix].name));
            document.text(format!("The range holds each share within ±{spread} of its share in {centre}, in place of any range in the table.")).key();
        }
        (_, Some(_)) => {}
        (_, None) => _ = document.say(
            Tone::Guide,
            "Traffic drifts. Give a percentage to see the worst mix near this one, or add the columns \"min frequency\" \
             and \"max frequency\" to set each bound yourself.",
        ),
    }
    if let Some(worst) = &found.analysis.frequency_range {
        worst_mix(found, document, Workload::Range, worst);
    }
}

fn worst_mix(found: &Arc<Findings>, document: &mut Document, workload: Workload, worst: &WorstMix) {
    let model = &found.table;
    document.text(format!(
        "The loss {} is {}, which leaves {} of a block unused. This mix attains it.",
        on_workload(model, workload),
        figures::times(&worst.alpha.0),
        percent(&unused(&worst.alpha.0), 1),
    ));
    let shares = worst.shares.clone();
    let used = (0..shares.len()).filter(|&i| !worst.shares[i].0.is_zero());
    let mut table = operations(found, &workload_name(model, workload), used).numbers(
        "Share of operations",
        Style::Percent,
        move |i| shares[i].0.clone(),
    );
    if workload == Workload::Range {
        let bounds = |f: &Findings, i| f.table.range.as_ref().map(|range| range.bounds(i));
        table = table
            .some_numbers(
                "Least allowed",
                Style::Percent,
                with(found, move |f, i| Some(bounds(f, i)?.0)),
            )
            .some_numbers(
                "Most allowed",
                Style::Percent,
                with(found, move |f, i| Some(bounds(f, i)?.1)),
            );
    }
    document.key().numbers(table);
}
