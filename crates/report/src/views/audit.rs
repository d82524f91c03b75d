//! The audit view: whether today's limits and prices are safe, and what they lose.

use super::columns::{add_column_button, gas_column, operations, overrunning_block};
use super::{mispricing, proposals, today};
use crate::action::Action;
use crate::document::{Control, Document, Tone};
use crate::figures::{self, Round, clipped_name, significant};
use crate::lengths::MEDIUM_NAME;
use crate::safety::JudgedRule;
use crate::table::{CellValue, DataTable, Style};
use crate::workloads::workload_name;
use gasdim_model::words::quoted;
use gasdim_model::{Role, RuleId};
use gasdim_results::{Audit, Findings, Provenance, Safety, StudyError};
use gasdim_table::Edit;
use std::sync::Arc;

const MISPRICING: &str = "Under- and overpriced operations";

pub(super) fn write(findings: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    // Without enforced limits, today's rules are just the current gas, which has a separate verdict.
    let rules = findings.parts.today.as_deref().filter(|_| findings.table.enforced.is_some());
    let audit = findings.parts.current_gas.as_deref();
    let is_sample = findings.sample_of().is_some();

    // Any formula among them is judged by what one transaction can do.
    let has_formula = findings.table.opened(RuleId::Today).next().is_some();
    let written = JudgedRule::today(findings).filter(|_| has_formula);

    if let Some(written) = written {
        proposals::safety(
            findings,
            document.heading("Are today's limits safe?").key(),
            "Today",
            written,
        );
    } else if let Some(rules) = rules {
        if is_sample {
            today::sample_verdict(document, Some(&rules.overrun), rules.resource.as_deref());
        } else {
            today::limits(findings, document, rules);
        }
    } else if is_sample && let Some(audit) = audit {
        today::sample_verdict(document, audit.overrun.as_ref(), audit.resource.as_deref());
    }
    if let Some(fills) = &findings.parts.cheapest_fill {
        document
            .section("What today's fees buy", |document| today::fees(findings, document, fills));
    }
    if !is_sample && let Some(audit) = audit {
        if written.is_some() {
            if rules.is_none() && audit.free_operation.is_none() && !findings.extent.is_digest() {
                document
                    .section(MISPRICING, |document| mispricing::write(findings, document, audit));
            }
        } else if rules.is_some() {
            gas_beside_other_limits(document, audit);
        } else {
            gas_as_only_limit(findings, document, audit);
        }
    }
    // Once a user has begun to edit, no box may fold away under the pointer.
    let is_example = findings.provenance == Provenance::Shipped;
    // Without any rules, the boxes are all that there is to show.
    let has_rules = findings.parts.today.is_some() || audit.is_some();
    document.section_if(is_example && has_rules, "Say what the rules are", |document| {
        rule_controls(findings, document)
    });
    Ok(())
}

fn rule_controls(findings: &Findings, document: &mut Document) {
    if findings.table.formulas.has_todays_rule() {
        document.say(Tone::Guide, "These are the limits of the rule named today, which you can change among the proposals.");
        return;
    }
    document.say(
        Tone::Guide,
        "A \"current gas\" column counts against the block limit in its capacity row, and a \
         \"current fee\" column limits nothing. Tick each resource that has a limit of its own \
         today.",
    );

    let mut switches = Vec::new();
    for (j, name) in findings.table.resources.iter().enumerate() {
        let on = findings.table.enforced.as_ref().is_some_and(|enforced| enforced.contains(&j));
        let action = Action::Edit(Edit::SetEnforced(name.clone(), !on));
        switches.push(Control::Switch { label: clipped_name(name, MEDIUM_NAME), on, action });
    }
    document.controls(switches);

    // The other rows of a sample would have no values in a new column.
    if findings.sample_of().is_some() || findings.extent.is_digest() {
        return;
    }
    let mut buttons = Vec::new();
    if findings.parts.current_gas.is_none() {
        buttons.push(add_column_button("Add a current gas column", Role::CurrentGas));
    }
    if findings.parts.cheapest_fill.is_none() {
        buttons.push(add_column_button("Add a current fee column", Role::CurrentFee));
    }
    document.controls(buttons);
}

/// Beside enforced limits, the gas need not keep a block safe by itself.
fn gas_beside_other_limits(document: &mut Document, audit: &Audit) {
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
            "Without the other limits, the gas would admit a block that uses {}× the capacity of \
             {}.",
            figures::overrun(&audit.certificate.factor.0),
            quoted(audit.resource.as_deref().unwrap_or_default()),
        ),
    };
    document.heading("The gas by itself").key().text(text).key();
}

fn gas_as_only_limit(findings: &Arc<Findings>, document: &mut Document, audit: &Audit) {
    document.heading("Are the current prices safe?").key();
    if let Some(name) = &audit.free_operation {
        free_operations(findings, document, name);
        return;
    }

    let (tone, mut text) = verdict(findings, audit);
    if let Some(limit) = &audit.largest_safe_limit {
        let limit = significant(&limit.0, 4, Round::Down);
        text += &format!(" The largest safe block limit is {limit}.");
    }
    document.say(tone, text).key();
    if matches!(audit.safety(), Safety::NearlySafe | Safety::Unsafe) {
        overrunning_block(findings, document, &findings.block(&audit.certificate.block));
    }
    losses(findings, document, audit);
    // A digest has the rows that overrun most, but not every row to rank.
    if !findings.extent.is_digest() {
        document.section(MISPRICING, |document| mispricing::write(findings, document, audit));
    }
}

/// Names one operation that is free but uses a resource, and then lists them all.
fn free_operations(findings: &Arc<Findings>, document: &mut Document, example: &str) {
    let operation = findings.analysis.operations.iter().find(|operation| operation.name == example);
    let resource = operation.and_then(|operation| operation.binding_resource.as_deref());
    let verdict = format!(
        "Not safe at any limit: {} is free but uses {}, so a block can hold any number of them.",
        quoted(example),
        quoted(resource.unwrap_or_default()),
    );
    document.say(Tone::Warning, verdict).key();

    let table = &findings.table;
    let free = (0..table.operations.len())
        .filter(|&i| !findings.gas(i).is_zero())
        .filter(|&i| table.current_gas.iter().all(|column| column.prices[i].is_zero()));
    let listing = operations(findings, "Free operations that use a resource", free).numbers(
        "Safe price, as a share of a block",
        Style::Plain,
        gas_column(findings),
    );
    document.table(listing).key();
}

fn verdict(findings: &Findings, audit: &Audit) -> (Tone, String) {
    let resource = quoted(audit.resource.as_deref().unwrap_or_default());
    let overrun = &audit.certificate.factor.0;
    match audit.safety() {
        Safety::NoLimit => {
            let text =
                "The table gives no block limit, so the prices are judged at the largest safe one.";
            (Tone::Plain, text.into())
        }
        Safety::UnknownBeyondSample => (Tone::Caution, "Unknown beyond the sample.".into()),
        Safety::Safe => {
            let text = format!(
                "Safe: no block that these prices admit overruns a resource. The fullest can reach \
                 {} of {resource}.{}",
                figures::percent(overrun, 1),
                today::scope_of_safety(findings),
            );
            (Tone::Good, text)
        }
        Safety::NearlySafe => {
            let text = format!(
                "Nearly safe: a block that these prices admit can overrun {resource} by at most {} ({}×). \
                 Lowering the limit by that much makes them safe.",
                figures::excess(overrun),
                figures::overrun(overrun),
            );
            (Tone::Caution, text)
        }
        _ => {
            let text = format!(
                "Not safe: a block that these prices admit can use {}× the capacity of {resource}.",
                figures::overrun(overrun)
            );
            (Tone::Warning, text)
        }
    }
}

fn losses(findings: &Findings, document: &mut Document, audit: &Audit) {
    let limits = if findings.table.current_gas.len() == 1 { "the limit" } else { "the limits" };
    let text = format!(
        "With {limits} scaled to be just safe, these prices lose {} in the worst case. The best \
         single gas number loses {}.",
        figures::times(&audit.workloads[0].alpha.0),
        figures::times(findings.alpha()),
    );
    document.text(text).key();

    let mut rows = Vec::new();
    for (workload, current) in findings.table.workloads().into_iter().zip(&audit.workloads) {
        let optimum = findings.analysis.alpha_on(workload);
        rows.push(vec![
            CellValue::Text(workload_name(&findings.table, workload)),
            CellValue::loss(&current.alpha.0),
            CellValue::loss(optimum),
            CellValue::change(optimum, &current.alpha.0),
        ]);
    }
    let columns =
        ["Judged on", "Current prices, made safe", "Best single gas number", "Difference"];
    document.table(DataTable::of_rows("Loss of the current prices", &columns, rows)).key();
}
