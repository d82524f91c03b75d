//! The part of the audit view on the limits that a chain enforces today, and the fees it charges.

use super::columns::{gas_column, operations, overrunning_block, with_findings};
use crate::document::{Document, Tone};
use crate::figures::{self, list};
use crate::safety::JudgedRule;
use crate::table::{CellValue, DataTable, Style};
use crate::workloads::{on_workload, row_called, row_name, workload_name};
use gasdim_model::words::quoted;
use gasdim_model::{Amount, Num, RuleId, Table, sort_by};
use gasdim_results::selected::loss_with_new_limits;
use gasdim_results::{CheapestFill, Findings, Overrun, Safety, Today};
use std::sync::Arc;

/// How many limits a sentence names, before it counts the rest.
const MAX_LIMITS: usize = 12;

/// A heading for today's losses beside those of a proposal, which is always safe.
pub(super) fn name(today: &Today) -> &'static str {
    if today.safety().is_overrun() { "Today's rules (unsafe)" } else { "Today's rules" }
}

/// A sentence to follow "Safe", because a log says nothing of transactions that are not in it.
pub(super) fn scope_of_safety(findings: &Findings) -> &'static str {
    if findings.is_log { " That covers the transactions in this log." } else { "" }
}

/// The verdict on a sample's rows, which can show an overrun but never rule one out.
pub(super) fn sample_verdict(
    document: &mut Document,
    overrun: Option<&Overrun>,
    resource: Option<&str>,
) {
    document.heading("Can a block overrun a capacity today?").key();
    match overrun {
        None => document.text("The table gives the gas no block limit to judge it by."),
        Some(Overrun::Unbounded) => document.say(
            Tone::Warning,
            "Unsafe: a transaction in the sample uses a resource, and no limit counts it.",
        ),
        Some(Overrun::Factor(factor)) if factor.0 > Num::ONE => {
            let text = format!(
                "Unsafe: a block of the sample's transactions can use {}× the capacity of {}.",
                figures::overrun(&factor.0),
                quoted(resource.unwrap_or_default()),
            );
            document.say(Tone::Warning, text)
        }
        Some(Overrun::Factor(_)) => document.say(
            Tone::Caution,
            "Unknown: no block of the sample's transactions overruns a resource, but one row \
             outside it could.",
        ),
    };
    document.key();
    document.text("An audit needs every row, so give gasdim the log's file.").key();
}

pub(super) fn limits(findings: &Arc<Findings>, document: &mut Document, today: &Today) {
    let table = &findings.table;
    let (tone, verdict) = verdict(findings, today);
    document.heading("Are today's limits safe?").key();
    document.say(tone, format!("{verdict} {}", limits_in_force(table))).key();
    if let Some(certificate) = &today.certificate
        && certificate.factor.0 > Num::ONE
    {
        overrunning_block(findings, document, &findings.block(&certificate.block));
    }

    let mut rows = Vec::new();
    for (index, workload) in table.workloads().into_iter().enumerate() {
        rows.push(vec![
            CellValue::Text(workload_name(table, workload)),
            CellValue::loss(&today.workloads[index].alpha.0),
            CellValue::loss(findings.analysis.alpha_on(workload)),
        ]);
    }
    let columns = ["Judged on", name(today), "Best single gas number"];
    document.table(DataTable::of_rows("Loss under today's limits", &columns, rows)).key();
}

fn limits_in_force(table: &Table) -> String {
    let limited_gas = table.current_gas.iter().filter(|column| column.limit.is_some());
    let mut names: Vec<String> = limited_gas.map(|column| quoted(&column.name)).collect();
    if let Some(enforced) = &table.enforced {
        names.extend(enforced.iter().map(|&j| quoted(&table.resources[j])));
    }
    if names.is_empty() {
        return "No limit is in force.".into();
    }
    format!("The limits in force are on {}.", list(names, MAX_LIMITS))
}

fn verdict(findings: &Findings, today: &Today) -> (Tone, String) {
    let resource = quoted(today.resource.as_deref().unwrap_or_default());
    let overrun = match &today.certificate {
        Some(certificate) => certificate.factor.0.clone(),
        None => Num::ONE,
    };
    match today.safety() {
        Safety::Safe => {
            let scope = scope_of_safety(findings);
            let text = format!("Safe: no block within today's limits overruns a resource.{scope}");
            (Tone::Good, text)
        }
        Safety::UnknownBeyondSample => (Tone::Caution, "Unknown beyond the sample.".into()),
        Safety::NearlySafe => {
            let text = format!(
                "Nearly safe: a block within today's limits can overrun {resource} by at most {}.",
                figures::excess(&overrun)
            );
            (Tone::Caution, text)
        }
        Safety::Unsafe => {
            let text = format!(
                "Not safe: a block within today's limits can use {}× the capacity of {resource}.",
                figures::overrun(&overrun)
            );
            (Tone::Warning, text)
        }
        _ => {
            let text = format!(
                "Not safe: no limit counts {}, so a block can hold any number of them.",
                quoted(today.free_operation.as_deref().unwrap_or_default())
            );
            (Tone::Warning, text)
        }
    }
}

pub(super) fn fees(findings: &Arc<Findings>, document: &mut Document, fills: &[CheapestFill]) {
    let Some(fees) = &findings.table.current_fee else { return };
    let Some(cheapest) = fills.iter().min_by_key(|fill| &fill.fee) else { return };
    let text = format!(
        "A fee limits nothing, but it sets the price of crowding others out. The cheapest way to \
         fill a block is with {}, which fills {} for {}.",
        quoted(&row_called(findings, &cheapest.operation)),
        quoted(&cheapest.resource),
        figures::decimal(&cheapest.fee.0),
    );
    document.text(text).key();

    let mut rows = Vec::new();
    for fill in fills {
        rows.push(vec![
            CellValue::Text(fill.resource.clone()),
            CellValue::Text(row_called(findings, &fill.operation)),
            CellValue::plain(&fill.fee.0),
        ]);
    }
    let title = "The cheapest way to fill each resource";
    let columns = ["Resource", "Operation", "Fees for one full block"];
    document.table(DataTable::of_rows(title, &columns, rows)).key();

    // A digest has the rows that pay least, but not every row to rank.
    if !findings.extent.is_digest() {
        fee_ranking(findings, document, fees);
    }
}

/// Ranks the operations by their rate, which is what a block full of each would pay.
fn fee_ranking(findings: &Arc<Findings>, document: &mut Document, fees: &[Amount]) {
    let mut rates = vec![Num::ZERO; fees.len()];
    let mut order: Vec<usize> = (0..fees.len()).filter(|&i| !findings.gas(i).is_zero()).collect();
    for &i in &order {
        rates[i] = fees[i].exact() / findings.gas(i);
    }
    sort_by(&mut order, |&a, &b| rates[a].cmp(&rates[b]));

    let lowest = order[0];
    let highest = order[order.len() - 1];
    let pays_least = quoted(&row_name(findings, lowest));
    let pays_most = quoted(&row_name(findings, highest));
    let text = if rates[lowest] == rates[highest] {
        "Every operation pays the same for its share of a block.".into()
    } else if rates[lowest].is_zero() {
        format!("For its share of a block, {pays_most} pays most, and {pays_least} pays nothing.")
    } else {
        format!(
            "For its share of a block, {pays_least} pays least, and {pays_most} pays most: {}× as \
             much.",
            figures::loss(&(&rates[highest] / &rates[lowest]))
        )
    };
    document.text(text).key();

    let fee = with_findings(findings, |findings, i| {
        findings.table.current_fee.as_ref().map_or(Num::ZERO, |fees| fees[i].exact())
    });
    let ranking = operations(findings, "Who pays least for a share of a block", order)
        .numbers("Fee", Style::Plain, fee)
        .numbers("Share of a block", Style::Plain, gas_column(findings))
        .numbers("Fee for a whole block", Style::Plain, move |i| rates[i].clone());
    document.numbers(ranking);
}

/// What today's limits would be, if they were just safe.
pub(super) fn new_limits(findings: &Findings, document: &mut Document) {
    let (Some(today), Some(answer)) = (&findings.parts.today, &findings.parts.answer) else {
        return;
    };
    let Some(loss) = loss_with_new_limits(answer) else { return };
    let limits = match JudgedRule::today(findings) {
        Some(rule) => rule.limits(),
        None => scaled_limits(findings, &today.overrun),
    };
    document.text(format!(
        "These are today's prices, with limits that are just safe: {limits}. They then lose {} {}. \
         What follows is about the limits as they are now.",
        figures::times(&loss),
        on_workload(&findings.table, findings.answer_workload),
    ));
}

/// Today's limits over their overrun. A row outside a sample can only lower them.
fn scaled_limits(findings: &Findings, overrun: &Overrun) -> String {
    let Overrun::Factor(factor) = overrun else { return "none".into() };
    let scaled = |limit: Num| figures::significant(&(limit / &factor.0), 4, figures::Round::Down);
    let limits: Vec<String> =
        findings.table.limits_of(RuleId::Today).into_iter().map(scaled).collect();
    format!("{}{}", if findings.sample_of().is_some() { "at most " } else { "" }, limits.join("; "))
}
