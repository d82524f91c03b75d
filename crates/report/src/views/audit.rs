use super::columns::{block_table, loads_chart, operations, with};

use super::today;
use crate::action::Action;
use crate::chart::{Axis, Chart, Ink, Mark, Series, log};
use crate::document::{Control, Document, Tone};
use crate::figures::{self, Round, clipped, significant};
use crate::table::{DataTable, Style, Value};
use crate::workloads::workload_name;
use gasdim_model::words::{count_of, quoted};
use gasdim_model::{Num, Role, finite_float, sort_by};
use gasdim_results::{Audit, Findings, Safety, StudyError, WorkloadLoss};
use gasdim_table::Edit;
use std::rc::Rc;
use std::sync::Arc;

/// How many operations the chart of prices shows.
const MAX_POINTS: usize = 1000;

pub fn write(found: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    // Without enforced limits, today's rules are the current gas, which has a verdict of its own below.
    let rules = found.parts.today.as_deref().filter(|_| found.table.enforced.is_some());
    let audit = found.parts.current_gas.as_deref();
    match (rules, audit) {
        (Some(rules), _) if found.sample_of().is_some() => {
            today::sample_verdict(document, Some(&rules.overrun), rules.resource.as_deref());
        }
        (None, Some(audit)) if found.sample_of().is_some() => {
            today::sample_verdict(document, audit.overrun.as_ref(), audit.resource.as_deref());
        }
        (Some(rules), _) => today::limits(found, document, rules),
        _ => {}
    }
    let fills = &found.parts.cheapest_fill;
    fills.iter().for_each(|fills| today::fees(found, document, fills));
    match audit.filter(|_| found.sample_of().is_none()) {
        Some(audit) if rules.is_some() => alone(document, audit),
        Some(audit) => gas(found, document, audit),
        None => {}
    }
    let add = |label, role| {
        Control::button(label, Action::Edit(Edit::AddColumn(u32::MAX as usize, role)))
    };
    let mut controls = Vec::new();
    controls.extend(
        found
            .parts
            .current_gas
            .is_none()
            .then(|| add("Add a current gas column", Role::CurrentGas)),
    );
    controls.extend(fills.is_none().then(|| add("Add a current fee column", Role::CurrentFee)));
    let switch = |(j, name): (usize, &String)| {
        let on = found.table.enforced.iter().flatten().any(|&own| own == j);
        Control::Switch {
            label: clipped(name, 60),
            on,
            action: Action::Edit(Edit::SetEnforced(name.clone(), !on)),
        }
    };
    let guide = "A \"current gas\" column counts against the block limit in its capacity row, and a \"current fee\" \
        column limits nothing. Tick each resource that has a limit of its own today.";
    let switches = found.table.resources.iter().enumerate().map(switch).collect();
    document
        .heading("Say what the rules are")
        .say(Tone::Guide, guide)
        .controls(switches)
        .controls(controls);
    Ok(())
}

/// Beside enforced limits, the gas need not keep a block safe by itself.
fn alone(document: &mut Document, audit: &Audit) {
    let resource = quoted(audit.resource.as_deref().unwrap_or_default());
    let text = match (audit.safety(), &audit.free_operation) {
        (_, Some(name)) => {
            format!("The gas does not count {}, so it could not be the only limit.", quoted(name))
        }
        (Safety::NoLimit, _) => {
            "The table gives the gas no block limit, so it limits nothing.".into()
        }
        (Safety::Safe, _) => {
            "The gas limit would keep every block safe without the other limits.".into()
        }
        _ => format!(
            "Without the other limits, the gas would admit a block that uses {}× the capacity of {resource}.",
            figures::overrun(&audit.certificate.factor.0)
        ),
    };
    document.heading("The gas by itself").key().text(text).key();
}

fn gas(found: &Arc<Findings>, document: &mut Document, audit: &Audit) {
    document.heading("Are the current prices safe?").key();
    match audit {
        Audit { free_operation: Some(name), .. } => {
            let table = &found.table;
            let own = found.analysis.operations.iter().find(|own| own.name == *name);
            let (name, resource) = (
                quoted(name),
                quoted(own.and_then(|own| own.binding_resource.as_deref()).unwrap_or_default()),
            );
            let verdict = format!(
                "Not safe at any limit: {name} is free but uses {resource}, so a block can hold any number of them."
            );
            document.say(Tone::Warning, verdict).key();
            let free = |&i: &usize| {
                !found.gas(i).is_zero()
                    && table.current_gas.iter().all(|meter| meter.prices[i].is_zero())
            };
            let free = operations(
                found,
                "Free operations that use a resource",
                (0..table.operations.len()).filter(free),
            );
            document
                .table(free.numbers(
                    "Safe price, as a share of a block",
                    Style::Plain,
                    with(found, |f, i| f.gas(i).clone()),
                ))
                .key();
        }
        _ => {
            verdict(found, document, audit);
            losses(found, document, audit);
            // A digest has the rows that overrun most, but not every row to rank.
            if found.digest_of().is_none() {
                prices(found, document, audit);
            }
        }
    }
}

fn verdict(found: &Arc<Findings>, document: &mut Document, audit: &Audit) {
    let (resource, factor) =
        (quoted(audit.resource.as_deref().unwrap_or_default()), &audit.certificate.factor.0);
    let limit = audit.largest_safe_limit.as_ref().map_or(String::new(), |limit| {
        format!(" The largest safe block limit is {}.", significant(&limit.0, 4, Round::Down))
    });
    let (tone, text) = match audit.safety() {
        Safety::NoLimit => (
            Tone::Plain,
            "The table gives no block limit, so the prices are judged at the largest safe one."
                .into(),
        ),
        Safety::UnknownBeyondSample => (Tone::Caution, "Unknown beyond the sample.".into()),
        Safety::Safe => {
            let most = figures::percent(factor, 1);
            let seen = if found.is_log { " That covers the transactions in this log." } else { "" };
            let text = format!(
                "Safe: no block that these prices admit overruns a resource. The fullest can reach {most} of {resource}.{seen}"
            );
            (Tone::Good, text)
        }
        Safety::NearlySafe => {
            let (excess, factor) = (figures::excess(factor), figures::overrun(factor));
            let text = format!(
                "Nearly safe: a block that these prices admit can overrun {resource} by {excess} ({factor}×). \
                 Lowering the limit by that much makes them safe."
            );
            (Tone::Caution, text)
        }
        _ => {
            let factor = figures::overrun(factor);
            (
                Tone::Warning,
                format!(
                    "Not safe: a block that these prices admit can use {factor}× the capacity of {resource}."
                ),
            )
        }
    };
    document.say(tone, text + &limit).key();
    if matches!(audit.safety(), Safety::NearlySafe | Safety::Unsafe) {
        let block = found.block(&audit.certificate.block);
        let title = "How full each resource is in the block that overruns most";
        document.chart(loads_chart(found, title, found.table.loads(&block)));
        document.numbers(block_table(found, "The block that overruns most", &block)).key();
    }
}

fn losses(found: &Findings, document: &mut Document, audit: &Audit) {
    let row = |(workload, WorkloadLoss { alpha, .. }): (_, &WorkloadLoss)| {
        let optimum = found.analysis.alpha_on(workload);
        vec![
            Value::Text(workload_name(&found.table, workload)),
            Value::Number(alpha.0.clone(), Style::Loss),
            Value::Number(optimum.clone(), Style::Loss),
            Value::Number(&alpha.0 / optimum, Style::Change),
        ]
    };
    document.text(format!(
        "With {} scaled to be just safe, these prices lose {} in the worst case. The best single gas number loses {}.",
        if found.table.current_gas.len() == 1 { "the limit" } else { "the limits" },
        figures::times(&audit.workloads[0].alpha.0),
        figures::times(found.alpha()),
    ));
    let columns =
        ["Judged on", "Current prices, made safe", "Best single gas number", "Difference"];
    document
        .key()
        .table(DataTable::of_rows(
            "Loss of the current prices",
            &columns,
            found.table.workloads().into_iter().zip(&audit.workloads).map(row).collect(),
        ))
        .key();
}

fn prices(found: &Arc<Findings>, document: &mut Document, audit: &Audit) {
    let table = &found.table;
    let single = table.current_gas.len() == 1;
    // One column is shown in its own units, and several as shares of their limits.
    let unit = table.current_gas[0]
        .limit
        .as_ref()
        .or(audit.largest_safe_limit.as_ref().map(|limit| &limit.0))
        .filter(|_| single);
    let unit = unit.cloned().unwrap_or(Num::ONE);
    let ratios =
        audit.price_over_safe.iter().map(|ratio| ratio.clone().map_or(Num::ONE, |ratio| ratio.0));
    let ratios: Rc<Vec<Num>> = Rc::new(ratios.collect());
    let mut ranked: Vec<usize> = (0..ratios.len()).filter(|&i| !found.gas(i).is_zero()).collect();
    sort_by(&mut ranked, |&a, &b| ratios[a].cmp(&ratios[b]));
    let under = ranked.iter().filter(|&&i| ratios[i] < Num::ONE).count();
    let over = ranked.iter().filter(|&&i| ratios[i] > Num::ONE).count();

    let (dearest, most) = (ranked[ranked.len() - 1], &ratios[ranked[ranked.len() - 1]]);
    let are = |count: usize| match count {
        0 => "none is".to_owned(),
        1 => "1 is".to_owned(),
        _ => format!("{count} are"),
    };
    let mut summary = format!(
        "Of {}, {} below the cheapest safe price and {} above it.",
        count_of(ranked.len(), "operation"),
        are(under),
        are(over)
    );
    for (i, is_off, side) in
        [(ranked[0], under > 0, "underpriced"), (dearest, *most > Num::ONE, "overpriced")]
    {
        if is_off {
            summary += &format!(
                " The most {side} is {}, at {}× its safe price.",
                quoted(&table.operations[i]),
                figures::loss(&ratios[i])
            );
        }
    }
    if !single {
        summary += " Each is judged by its dearest dimension, as a share of that dimension's limit. One that costs less makes \
                    the schedule unsafe; with several dimensions it can be unsafe even if none does.";
    }
    document.heading("Under- and overpriced operations").text(&summary).key();

    let shown = |rank: usize| rank < MAX_POINTS / 2 || rank + MAX_POINTS / 2 >= ranked.len();
    let shown: Vec<usize> =
        ranked.iter().enumerate().filter(|(rank, _)| shown(*rank)).map(|(_, &i)| i).collect();
    let point =
        |&i: &usize| (log(&(found.gas(i) * &unit)), log(&(found.gas(i) * &ratios[i] * &unit)));
    let (cheap, dear) = shown.split_at(shown.partition_point(|&i| ratios[i] < Num::ONE));
    let logs: Vec<f64> = shown.iter().map(point).flat_map(|(x, y)| [x, y]).collect();
    let (x, y) = (
        Axis::powers("Safe price", logs.iter().copied()),
        Axis::powers("Current price", logs.iter().copied()),
    );
    let extreme = |i: Option<&usize>| {
        i.filter(|&&i| !(0.8..1.25).contains(&finite_float(&ratios[i])))
            .map(|&i| clipped(&table.operations[i], 40))
    };
    let tip = |&i: &usize| {
        let (name, ratio) = (clipped(&table.operations[i], 60), figures::loss(&ratios[i]));
        (format!("{name}: {ratio}× its safe price"), Some(Action::ShowOperation(i)))
    };
    let mut series = vec![
        Series::new("Just safe", Mark::Dashes, Ink::Quiet, vec![(x.from, x.from), (x.to, x.to)]),
        Series::new(
            "Safe or overpriced",
            Mark::Dots,
            Ink::Main,
            dear.iter().rev().map(point).collect(),
        )
        .labelled(extreme(dear.last()).into_iter().collect())
        .tipped(dear.iter().rev().map(tip)),
        Series::new("Underpriced", Mark::Dots, Ink::Second, cheap.iter().map(point).collect())
            .labelled(extreme(cheap.first()).into_iter().collect())
            .tipped(cheap.iter().map(tip)),
    ];
    series.retain(|series| !series.points.is_empty());
    let note = match ranked.len() - shown.len() {
        0 => "Both scales are logarithmic.".into(),
        more => format!(
            "Both scales are logarithmic. Left out: {} in the middle of the ranking.",
            count_of(more, "operation")
        ),
    };
    document.chart(
        Chart::plot("Current price against the cheapest safe price", summary, x, y, series)
            .noted(note)
            .squared(),
    );

    let (current, safe_unit) = (ratios.clone(), unit.clone());
    let safe = move |f: &Findings, i| f.gas(i) * &safe_unit;
    ranked[under..].reverse();
    ranked[under + over..].reverse();
    let ranking =
        operations(found, "The most underpriced operations, then the most overpriced", ranked)
            .numbers(
                "Current price",
                Style::Plain,
                with(found, move |f, i| f.gas(i) * &current[i] * &unit),
            )
            .numbers("Safe price", Style::Plain, with(found, safe))
            .numbers("Current over safe", Style::Loss, move |i| ratios[i].clone());
    document.numbers(ranking);
}
