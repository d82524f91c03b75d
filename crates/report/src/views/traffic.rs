//! The traffic view: what one gas number loses on each mix, on their blends and on a range.

use super::columns::{
    add_column_button, all_operations, gas_column, loads_chart, operations, with_findings,
};
use super::replay;
use crate::action::Action;
use crate::chart::{Axis, Chart, Ink, Mark, Series};
use crate::document::{Control, Document, Tone};
use crate::figures::{self, brief_loss, clipped_name, percent, unused};
use crate::lengths::TICK_LABEL;
use crate::messages::error_text;
use crate::table::{DataTable, Style};
use crate::workloads::{on_workload, workload_name};
use gasdim_model::words::quoted;
use gasdim_model::{Field, Num, Role, Workload};
use gasdim_results::{Findings, StudyError, WorstMix};
use std::sync::Arc;

/// From this many mixes on, they are charted as a series in time.
const MIN_CHARTED_MIXES: usize = 4;
/// How many mixes that chart names on its axis.
const MAX_TICKS: usize = 8;

pub(super) fn write(findings: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    if findings.is_log {
        replay::write(findings, document);
        return Ok(());
    }
    let has_mixes = !findings.table.mixes.is_empty();
    document.heading("Real traffic").key();
    if has_mixes {
        chosen_mix(findings, document);
        all_mixes(findings, document);
    } else {
        document
            .say(Tone::Guide, "Say how often each operation occurs, to judge by what people send.");
        document.controls(vec![add_column_button("Add a frequency column", Role::Frequency)]);
    }
    if let Some(blend) = &findings.analysis.any_blend_of_mixes {
        document.heading("Any blend of the mixes").key();
        worst_mix(findings, document, Workload::Blend, blend);
    }
    if has_mixes || findings.table.range.is_some() {
        range(findings, document);
    }
    document.heading("Counts from another table");
    document.say(Tone::Guide, "Give a row for each operation, and a column for each period.");
    document.controls(vec![Control::TrafficInput]);
    if has_mixes {
        document.section("From frequencies to the game", |document| strategy(findings, document));
    }
    Ok(())
}

fn chosen_mix(findings: &Findings, document: &mut Document) {
    let table = &findings.table;
    let m = findings.choices.mix;
    if table.mixes.len() > 1 {
        let names: Vec<String> = table.mixes.iter().map(|mix| mix.name.clone()).collect();
        document.controls(vec![Control::pick("Mix", Field::Mix, &names, m)]);
    }
    let loss = &findings.analysis.mixes[m];
    let on_mix = on_workload(table, Workload::Mix(m));
    let text = format!(
        "The loss {on_mix} is {}. When the gas meter reads full, the bottleneck, {}, is {} full.",
        figures::times(&loss.alpha.0),
        quoted(&loss.bottleneck),
        percent(&(Num::ONE / &loss.alpha.0), 1),
    );
    document.text(text).key();
    let title = format!("How full each resource is when the gas meter reads full, {on_mix}");
    document.chart(loads_chart(findings, &title, loss.loads.iter().map(|load| load.0.clone())));
}

/// Shows how the chosen mix becomes a strategy in the game.
fn strategy(findings: &Arc<Findings>, document: &mut Document) {
    let m = findings.choices.mix;
    let mix = &findings.table.mixes[m].counts;
    let total_count = mix.size();
    let total_gas = mix.iter().fold(Num::ZERO, |sum, (i, count)| sum + count * findings.gas(i));
    document.text(format!(
        "Frequencies count operations, but the game is played in gas. So each share f is weighted \
         by its gas cost g, then divided by the total of those, {} (the paper's Appendix A.3).",
        figures::fraction_or_decimal(&(&total_gas / &total_count)),
    ));

    let share_of_gas = gas_in_mix_over(findings, m, total_gas);
    let weighted_share = gas_in_mix_over(findings, m, total_count.clone());
    let share = with_findings(findings, move |findings, i| {
        findings.table.mixes[m].counts.count(i) / &total_count
    });
    let table = all_operations(findings, "From frequencies to a strategy")
        .numbers("Share of operations (f)", Style::Percent, share)
        .numbers("Gas cost (g)", Style::Plain, gas_column(findings))
        .numbers("f × g", Style::Plain, weighted_share)
        .numbers("Share of gas (strategy)", Style::Percent, share_of_gas);
    document.table(table);
}

/// A column with the gas that each operation takes in mix `m`, divided by `divisor`.
fn gas_in_mix_over(
    findings: &Arc<Findings>,
    m: usize,
    divisor: Num,
) -> impl Fn(usize) -> Num + use<> {
    with_findings(findings, move |findings, i| {
        findings.table.mixes[m].counts.count(i) * findings.gas(i) / &divisor
    })
}

fn all_mixes(findings: &Arc<Findings>, document: &mut Document) {
    let mix_count = findings.table.mixes.len();
    if mix_count >= MIN_CHARTED_MIXES {
        loss_over_time(findings, document);
    }

    let name = with_findings(findings, |findings, m| findings.table.mixes[m].name.clone());
    let loss = with_findings(findings, |findings, m| findings.analysis.mixes[m].alpha.0.clone());
    let unused_share =
        with_findings(findings, |findings, m| unused(&findings.analysis.mixes[m].alpha.0));
    let bottleneck =
        with_findings(findings, |findings, m| findings.analysis.mixes[m].bottleneck.clone());
    let table = DataTable::new("Loss on each mix", 0..mix_count)
        .text("Mix", name)
        .numbers("Loss", Style::Loss, loss)
        .numbers("Unused", Style::Percent, unused_share)
        .text("Bottleneck", bottleneck);
    // The table is folded away when a sentence or a chart already says the same.
    if (2..MIN_CHARTED_MIXES).contains(&mix_count) {
        document.table(table).key();
    } else {
        document.numbers(table).key();
    }
}

fn loss_over_time(findings: &Findings, document: &mut Document) {
    let mixes = &findings.table.mixes;
    let losses = &findings.analysis.mixes;
    let best = (0..mixes.len()).min_by_key(|&m| &losses[m].alpha).unwrap_or(0);
    let worst = (0..mixes.len()).max_by_key(|&m| &losses[m].alpha).unwrap_or(0);
    let description = format!(
        "Over {} periods the loss lies between {} and {}.",
        mixes.len(),
        loss_in_mix(findings, best),
        loss_in_mix(findings, worst)
    );
    document.text(&description).key();

    let mut line = Series::new("", Mark::line_through(mixes.len()), Ink::Main, Vec::new());
    for (m, mix) in mixes.iter().enumerate() {
        let tip = (loss_in_mix(findings, m), Some(Action::Set(Field::Mix, mix.name.clone())));
        line.push((m as f64, losses[m].alpha.to_f64()), tip);
    }
    // Only the worst period has a label.
    line.labels = vec![String::new(); worst];
    line.labels.push(brief_loss(&losses[worst].alpha.0));

    let ticks = (0..mixes.len())
        .step_by(mixes.len().div_ceil(MAX_TICKS))
        .map(|m| (m as f64, clipped_name(&mixes[m].name, TICK_LABEL)))
        .collect();
    let x = Axis::new("Period", -0.5, mixes.len() as f64 - 0.5, ticks);
    let y = Axis::losses(losses[worst].alpha.to_f64());
    let title = "The loss of one gas number over time";
    document.chart(Chart::plot(title, description, x, y, vec![line]));
}

fn loss_in_mix(findings: &Findings, m: usize) -> String {
    let loss = brief_loss(&findings.analysis.mixes[m].alpha.0);
    format!("{loss}× in {}", quoted(&findings.table.mixes[m].name))
}

fn range(findings: &Arc<Findings>, document: &mut Document) {
    let mixes = &findings.table.mixes;
    document.heading("A range of shares").key();
    if !mixes.is_empty() {
        let label = "Let each share vary by ± this percentage";
        document.controls(vec![
            Control::input(label, Field::Within, ""),
            Control::button("Try ±20%", Action::Set(Field::Within, "20".into())),
        ]);
    }
    let worst = &findings.analysis.frequency_range;
    match &findings.choices.spread {
        Err(why) => {
            document.say(Tone::Warning, error_text(&why.clone().into()));
        }
        Ok(Some(spread)) if !mixes.is_empty() => {
            let text = format!(
                "The range holds each share within ±{} of its share in {}, in place of any range \
                 in the table.",
                percent(spread, 1),
                quoted(&mixes[findings.choices.mix].name),
            );
            document.text(text).key();
        }
        Ok(_) => {}
    }
    if let Some(worst) = worst {
        worst_mix(findings, document, Workload::Range, worst);
    }
}

fn worst_mix(
    findings: &Arc<Findings>,
    document: &mut Document,
    workload: Workload,
    worst: &WorstMix,
) {
    let text = format!(
        "The loss {} is {}, which leaves {} of a block unused. This mix attains it.",
        on_workload(&findings.table, workload),
        figures::times(&worst.alpha.0),
        percent(&unused(&worst.alpha.0), 1),
    );
    document.text(text).key();

    let shares = worst.shares.clone();
    let used = (0..shares.len()).filter(|&i| !worst.shares[i].0.is_zero());
    let mut table = operations(findings, &workload_name(&findings.table, workload), used);
    table = table.numbers("Share of operations", Style::Percent, move |i| shares[i].0.clone());
    if workload == Workload::Range {
        let least = with_findings(findings, |findings, i| Some(allowed_shares(findings, i)?.0));
        let greatest = with_findings(findings, |findings, i| Some(allowed_shares(findings, i)?.1));
        table = table.some_numbers("Least allowed", Style::Percent, least);
        table = table.some_numbers("Most allowed", Style::Percent, greatest);
    }
    document.numbers(table);
}

/// The least and the greatest share that the range allows an operation.
fn allowed_shares(findings: &Findings, i: usize) -> Option<(Num, Num)> {
    findings.table.range.as_ref().map(|range| range.bounds(i))
}
