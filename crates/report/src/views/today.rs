//! The limits that a chain enforces today, and the fees that it charges.

use super::columns::{block_table, loads_chart, operations, with};
use crate::document::{Document, Tone};
use crate::figures::{self, list};
use crate::table::{DataTable, Style, Value};
use crate::workloads::workload_name;
use gasdim_model::words::quoted;
use gasdim_model::{Num, sort_by};
use gasdim_results::{CheapestFill, Findings, Overrun, Safety, Today};
use std::rc::Rc;
use std::sync::Arc;

/// A heading for today's losses beside those of a proposal, which is always safe.
pub fn name(today: &Today) -> &'static str {
    match today.safety() {
        Safety::Safe | Safety::UnknownBeyondSample => "Today's rules",
        _ => "Today's rules (unsafe)",
    }
}

/// The verdict on a sample's rows, which can show an overrun but never rule one out.
pub fn sample_verdict(document: &mut Document, overrun: Option<&Overrun>, resource: Option<&str>) {
    let resource = quoted(resource.unwrap_or_default());
    let (tone, verdict) = match overrun {
        None => (Tone::Plain, "The table gives the gas no block limit to judge it by.".into()),
        Some(Overrun::Unbounded) => (
            Tone::Warning,
            "Unsafe: a transaction in the sample uses a resource, and no limit counts it.".into(),
        ),
        Some(Overrun::Factor(factor)) if factor.0 > Num::ONE => {
            let factor = figures::overrun(&factor.0);
            (
                Tone::Warning,
                format!(
                    "Unsafe: a block of the sample's transactions can use {factor}× the capacity of {resource}."
                ),
            )
        }
        Some(Overrun::Factor(_)) => {
            let text = "Unknown: no block of the sample's transactions overruns a resource, but one row outside it could.";
            (Tone::Caution, text.into())
        }
    };
    document.heading("Can a block overrun a capacity today?").key().say(tone, verdict).key();
    document.text("An audit needs every row, so give gasdim the log's file.").key();
}

pub fn limits(found: &Arc<Findings>, document: &mut Document, today: &Today) {
    let table = &found.table;
    let gas =
        table.current_gas.iter().filter(|meter| meter.limit.is_some()).map(|meter| &meter.name);
    let names: Vec<String> = gas
        .chain(table.enforced.iter().flatten().map(|&j| &table.resources[j]))
        .map(|name| quoted(name))
        .collect();
    let in_force = if names.is_empty() {
        "No limit is in force.".into()
    } else {
        format!("The limits in force are on {}.", list(names, 12))
    };
    let resource = quoted(today.resource.as_deref().unwrap_or_default());
    let factor = today.certificate.as_ref().map_or(Num::ONE, |own| own.factor.0.clone());
    let (tone, verdict) = match today.safety() {
        Safety::Safe => {
            let seen = if found.is_log { " That covers the transactions in this log." } else { "" };
            (Tone::Good, format!("Safe: no block within today's limits overruns a resource.{seen}"))
        }
        Safety::UnknownBeyondSample => (Tone::Caution, "Unknown beyond the sample.".into()),
        Safety::NearlySafe => (
            Tone::Caution,
            format!(
                "Nearly safe: a block within today's limits can overrun {resource} by {}.",
                figures::excess(&factor)
            ),
        ),
        Safety::Unsafe => (
            Tone::Warning,
            format!(
                "Not safe: a block within today's limits can use {}× the capacity of {resource}.",
                figures::overrun(&factor)
            ),
        ),
        _ => {
            let name = quoted(today.free_operation.as_deref().unwrap_or_default());
            (
                Tone::Warning,
                format!(
                    "Not safe: no limit counts {name}, so a block can hold any number of them."
                ),
            )
        }
    };
    document
        .heading("Are today's limits safe?")
        .key()
        .say(tone, format!("{verdict} {in_force}"))
        .key();
    if let Some(certificate) = today.certificate.as_ref().filter(|_| factor > Num::ONE) {
        let block = found.block(&certificate.block);
        let title = "How full each resource is in the block that overruns most";
        document.chart(loads_chart(found, title, table.loads(&block)));
        document.numbers(block_table(found, "The block that overruns most", &block)).key();
    }
    let loss = |loss: &Num| Value::Number(loss.clone(), Style::Loss);
    let row = |(at, workload): (usize, _)| {
        vec![
            Value::Text(workload_name(table, workload)),
            loss(&today.workloads[at].alpha.0),
            loss(found.analysis.alpha_on(workload)),
        ]
    };
    let rows = table.workloads().into_iter().enumerate().map(row).collect();
    document
        .table(DataTable::of_rows(
            "Loss under today's limits",
            &["Judged on", name(today), "Best single gas number"],
            rows,
        ))
        .key();
}

pub fn fees(found: &Arc<Findings>, document: &mut Document, fills: &[CheapestFill]) {
    let (Some(fees), Some(cheapest)) =
        (&found.table.current_fee, fills.iter().min_by_key(|fill| &fill.fee))
    else {
        return;
    };
    let text = format!(
        "A fee limits nothing, but it sets the price of crowding others out. The cheapest way to fill a block is with {}, which fills {} for {}.",
        quoted(&cheapest.operation),
        quoted(&cheapest.resource),
        figures::decimal(&cheapest.fee.0),
    );
    document.heading("What today's fees buy").key().text(text).key();
    let row = |fill: &CheapestFill| {
        vec![
            Value::Text(fill.resource.clone()),
            Value::Text(fill.operation.clone()),
            Value::Number(fill.fee.0.clone(), Style::Plain),
        ]
    };
    let columns = ["Resource", "Operation", "Fees for one full block"];
    document
        .table(DataTable::of_rows(
            "The cheapest way to fill each resource",
            &columns,
            fills.iter().map(row).collect(),
        ))
        .key();

    // A digest has the rows that pay least, but not every row to rank.
    if found.digest_of().is_some() {
        return;
    }
    let per_block =
        |i: usize| if found.gas(i).is_zero() { Num::ZERO } else { fees[i].exact() / found.gas(i) };
    let rates: Rc<Vec<Num>> = Rc::new((0..fees.len()).map(per_block).collect());
    let mut ranked: Vec<usize> = (0..fees.len()).filter(|&i| !found.gas(i).is_zero()).collect();
    sort_by(&mut ranked, |&a, &b| rates[a].cmp(&rates[b]));
    let (least, most) = (ranked[0], ranked[ranked.len() - 1]);
    let [cheap, dear] = [least, most].map(|i| quoted(&found.table.operations[i]));
    document.text(match () {
        () if rates[least] == rates[most] => {
            "Every operation pays the same for its share of a block.".into()
        }
        () if rates[least].is_zero() => {
            format!("For its share of a block, {dear} pays most, and {cheap} pays nothing.")
        }
        () => format!(
            "For its share of a block, {cheap} pays least, and {dear} pays most: {}× as much.",
            figures::loss(&(&rates[most] / &rates[least]))
        ),
    });
    let fee = |f: &Findings, i: usize| {
        f.table.current_fee.as_ref().map_or(Num::ZERO, |fees| fees[i].exact())
    };
    let ranking = operations(found, "Who pays least for a share of a block", ranked)
        .numbers("Fee", Style::Plain, with(found, fee))
        .numbers("Share of a block", Style::Plain, with(found, |f, i| f.gas(i).clone()))
        .numbers("Fee for a whole block", Style::Plain, move |i| rates[i].clone());
    document.key().numbers(ranking);
}
