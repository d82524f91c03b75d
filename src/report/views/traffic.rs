use super::{all_operations, loads_chart, operations, with};
use crate::analysis::Analysis;
use crate::input::{Edit, Role, quoted};
use crate::model::{Block, Field, Num, Workload, finite_float};
use crate::report::answer::{on_workload, workload_name};
use crate::report::chart::{Axis, Chart, Ink, Mark, Series};
use crate::report::document::{Action, Control, Document, Tone};
use crate::report::figures::{self, brief_loss, clipped, percent, unused};
use crate::report::table::{Style, Table};
use crate::solver::Optimum;
use crate::study::Study;
use std::rc::Rc;

/// From this many mixes on, they are charted as a series in time.
const SERIES: usize = 4;

pub fn write(study: &Study, document: &mut Document) -> Result<(), String> {
    let table = study.table();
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
        one_mix(study, document);
        mixes(study, document);
    }
    if let Some(blend) = &study.analysis.blend {
        document.heading("Any blend of the mixes").key();
        worst_mix(study, document, Workload::Blend, blend);
    }
    if !table.mixes.is_empty() || table.range.is_some() {
        range(study, document);
    }
    document.heading("Counts from another table").say(
        Tone::Guide,
        "Paste or open an export with a row for each operation and a column for each period. Rows are matched by \
         name, and each period becomes a mix.",
    );
    document.controls(vec![Control::TrafficInput]);
    Ok(())
}

fn one_mix(study: &Study, document: &mut Document) {
    let (analysis, table, m) = (&study.analysis, study.table(), study.mix_on_view());
    let (mix, loss) = (&table.mixes[m].counts, &analysis.mixes[m]);
    let on = on_workload(table, Workload::Mix(m));
    if table.mixes.len() > 1 {
        let names: Vec<String> = table.mixes.iter().map(|mix| mix.name.clone()).collect();
        document.controls(vec![Control::pick("Mix", Field::Mix, &names, m)]);
    }
    document.text(format!(
        "The loss {on} is {}. When the gas meter reads full, the bottleneck, {}, is {} full.",
        figures::times(&loss.alpha),
        quoted(&table.resources[loss.bottleneck]),
        percent(&(Num::ONE / &loss.alpha), 1),
    ));
    let title = format!("How full each resource is when the gas meter reads full, {on}");
    document.key().chart(loads_chart(study, &title, analysis.loads_at_gas_limit(mix)));

    let (size, gas) = (mix.size(), analysis.packer.gas.total(mix));
    let (per_operation, total) = (size.clone(), gas.clone());
    document.text(format!(
        "Frequencies count operations, but the game is played in gas. So each share f is weighted by its gas cost g, \
         then divided by the total of those, {} (the paper's Appendix A.3).",
        figures::fraction_or_decimal(&(&gas / &size)),
    ));
    let count = move |a: &Analysis, i| a.table().mixes[m].counts.count(i);
    document.table(
        all_operations(study, "From frequencies to a strategy")
            .numbers(
                "Share of operations (f)",
                Style::Percent,
                with(study, move |a, i| count(a, i) / &size),
            )
            .numbers("Gas cost (g)", Style::Plain, with(study, |a, i| a.packer.gas.get(i)))
            .numbers(
                "f × g",
                Style::Plain,
                with(study, move |a, i| count(a, i) * a.packer.gas.get(i) / &per_operation),
            )
            .numbers(
                "Share of gas (strategy)",
                Style::Percent,
                with(study, move |a, i| count(a, i) * a.packer.gas.get(i) / &total),
            ),
    );
}

fn mixes(study: &Study, document: &mut Document) {
    let (losses, mixes) = (&study.analysis.mixes, &study.table().mixes);
    if mixes.len() >= SERIES {
        let by_loss = |&a: &usize, &b: &usize| losses[a].alpha.cmp(&losses[b].alpha);
        let (least, most) = (
            (0..mixes.len()).min_by(by_loss).unwrap_or(0),
            (0..mixes.len()).max_by(by_loss).unwrap_or(0),
        );
        let at =
            |m: usize| format!("{}× in {}", brief_loss(&losses[m].alpha), quoted(&mixes[m].name));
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
        let points = losses
            .iter()
            .enumerate()
            .map(|(m, loss)| (m as f64, finite_float(&loss.alpha)))
            .collect();
        let labels = (0..=most)
            .map(|m| if m == most { brief_loss(&losses[m].alpha) } else { String::new() })
            .collect();
        let line = Series::new(
            "",
            if mixes.len() > 40 { Mark::Line } else { Mark::DottedLine },
            Ink::Main,
            points,
        )
        .labelled(labels);
        let (x, y) = (
            Axis::new("Period", -0.5, mixes.len() as f64 - 0.5, ticks),
            Axis::losses(finite_float(&losses[most].alpha)),
        );
        document.text(&description).key().chart(Chart::plot(
            "The loss of one gas number over time",
            description,
            x,
            y,
            vec![line],
        ));
    }
    let table = Table::new("Loss on each mix", 0..mixes.len())
        .text("Mix", with(study, |a, m| a.table().mixes[m].name.clone()))
        .numbers("Loss", Style::Loss, with(study, |a, m| a.mixes[m].alpha.clone()))
        .numbers("Unused", Style::Percent, with(study, |a, m| unused(&a.mixes[m].alpha)))
        .text("Bottleneck", with(study, |a, m| a.table().resources[a.mixes[m].bottleneck].clone()));
    document.table(table).key();
}

fn range(study: &Study, document: &mut Document) {
    let table = study.table();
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
    match (study.spread(), &study.analysis.range) {
        (Err(why), _) => _ = document.say(Tone::Warning, why),
        (Ok(Some(spread)), Some(_)) if !table.mixes.is_empty() => {
            let (spread, centre) = (percent(&spread, 1), quoted(&table.mixes[study.mix_on_view()].name));
            document.text(format!("The range holds each share within ±{spread} of its share in {centre}, in place of any range in the table.")).key();
        }
        (_, Some(_)) => {}
        (_, None) => _ = document.say(
            Tone::Guide,
            "Traffic drifts. Give a percentage to see the worst mix near this one, or add the columns \"min frequency\" \
             and \"max frequency\" to set each bound yourself.",
        ),
    }
    if let Some(worst) = &study.analysis.range {
        worst_mix(study, document, Workload::Range, worst);
    }
}

fn worst_mix(study: &Study, document: &mut Document, workload: Workload, worst: &Optimum) {
    let model = study.table();
    document.text(format!(
        "The loss {} is {}, which leaves {} of a block unused. This mix attains it.",
        on_workload(model, workload),
        figures::times(&worst.value),
        percent(&unused(&worst.value), 1),
    ));
    let (block, size): (Rc<Block>, _) = (Rc::new(worst.block.clone()), worst.block.size());
    let mut table = operations(study, &workload_name(model, workload), block.operations()).numbers(
        "Share of operations",
        Style::Percent,
        move |i| block.count(i) / &size,
    );
    if workload == Workload::Range {
        let bounds = |a: &Analysis, i| a.table().range.as_ref().map(|range| range.bounds(i));
        table = table
            .some_numbers(
                "Least allowed",
                Style::Percent,
                with(study, move |a, i| Some(bounds(a, i)?.0)),
            )
            .some_numbers(
                "Most allowed",
                Style::Percent,
                with(study, move |a, i| Some(bounds(a, i)?.1)),
            );
    }
    document.key().table(table);
}
