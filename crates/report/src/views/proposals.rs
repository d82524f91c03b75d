//! The rules that the user has written, side by side, and then each in detail.

use super::columns::{block_table, loads_chart};
use super::today::{limits_text, safe_limits, scope_of_safety};
use crate::document::{Control, Document, Tone};
use crate::figures::{self, clipped};
use crate::lengths::MEDIUM_NAME;
use crate::rules::proposal_name;
use crate::table::{CellValue, DataTable, Style};
use crate::workloads::on_workload;
use gasdim_model::words::{count_of, grouped, quoted};
use gasdim_model::{Num, Proposal, Selection, sort_by};
use gasdim_results::{Findings, Overrun, Payer, RuleAudit, Safety, Today};
use std::sync::Arc;

pub(super) fn write(findings: &Arc<Findings>, document: &mut Document) {
    let rules = &findings.parts.rules;
    document.heading("Proposals").key();
    // The boxes come first, so that they keep their place while the results come and go.
    document.controls(vec![Control::Formulas]);
    if rules.is_empty() {
        return;
    }
    document.table(side_by_side(findings, rules)).key();
    let mut scope = format!(
        "How much fits is judged {}, at each rule's own limits. Safe is against these capacities.",
        on_workload(&findings.table, findings.answer_workload)
    );
    if findings.sample_of().is_some() {
        scope += " A sample can show that a rule is unsafe, but never that it is safe.";
    } else if findings.is_log {
        scope += " It covers the transactions in this log, and no others.";
    }
    if rules.iter().any(|rule| rule.dimensions > 1) {
        scope += " A rule's safe limits are all cut by the same factor, although cutting one of them may be enough.";
    }
    document.text(scope).key();
    for (index, (rule, proposal)) in rules.iter().zip(&findings.table.proposals).enumerate() {
        let name = proposal_name(findings, &rule.name);
        let detail = |document: &mut Document| {
            safety(findings, document, rule, proposal);
            match findings.parts.payers.get(index) {
                Some(payers) => who_pays_more(findings, document, &rule.name, payers),
                None => _ = document.text("To see who pays more, add a rule named today.").key(),
            }
        };
        if findings.selection() == Selection::Proposal(rule.name.clone()) {
            detail(document.heading(&name).key());
        } else {
            document.section(&name, detail);
        }
    }
}

fn side_by_side(findings: &Findings, rules: &[RuleAudit]) -> DataTable {
    let is_of_sample = findings.sample_of().is_some();
    let row = |name: &str, loss: &Num, audit: &Today, safe_limits: String| {
        let overrun = &audit.overrun;
        let resource = clipped(audit.resource.as_deref().unwrap_or_default(), MEDIUM_NAME);
        let fits = if *loss < Num::ONE {
            "over 100%".into()
        } else {
            figures::percent(&(Num::ONE / loss), 0)
        };
        let safety = match (overrun.safety(is_of_sample), overrun) {
            (Safety::Safe, _) => "yes".into(),
            (Safety::UnknownBeyondSample, _) => "unknown".into(),
            (_, Overrun::Factor(factor)) => {
                format!("no, {}× {resource}", figures::overrun(&factor.0))
            }
            (_, Overrun::Unbounded) => "no".into(),
        };
        [name.into(), fits, safety, safe_limits].map(CellValue::Text).to_vec()
    };
    let mut rows = Vec::new();
    let workload = findings.table.workload_key(findings.answer_workload);
    if let Some(today) = &findings.parts.today
        && let Some(loss) = today.workloads.iter().find(|loss| loss.workload == workload)
    {
        let safe_limits = safe_limits(&findings.table, &today.overrun);
        rows.push(row(
            "Today's rules",
            &loss.alpha.0,
            today,
            limits_text(&safe_limits, is_of_sample),
        ));
    }
    for rule in rules {
        rows.push(row(
            &proposal_name(findings, &rule.name),
            &rule.loss.0,
            &rule.audit,
            limits_text(&rule.safe_limits, is_of_sample),
        ));
    }
    DataTable::of_rows(
        "The rules side by side",
        &["Rule", "Fits", "Safe", "Highest safe limit"],
        rows,
    )
}

fn safety(
    findings: &Arc<Findings>,
    document: &mut Document,
    rule: &RuleAudit,
    proposal: &Proposal,
) {
    let limit = |limit: &Option<Num>| limit.as_ref().map(figures::decimal).unwrap_or_default();
    let dimensions = proposal
        .dimensions
        .iter()
        .map(|dimension| format!("{} ≤ {}", dimension.name, limit(&dimension.limit)));
    document
        .text(format!("It limits a block to {}.", dimensions.collect::<Vec<_>>().join(", and ")))
        .key();

    let Some(certificate) = &rule.audit.certificate else {
        let free = quoted(rule.audit.free_operation.as_deref().unwrap_or_default());
        let text = format!(
            "Not safe at any limit: it does not count {free}, so a block can hold any number of them."
        );
        document.say(Tone::Warning, text).key();
        return;
    };
    let resource = quoted(rule.audit.resource.as_deref().unwrap_or_default());
    let overrun = &certificate.factor.0;
    let reach =
        format!("The fullest block reaches {} of {resource}.", figures::percent(overrun, 1));
    let (tone, text) = match rule.overrun.safety(findings.sample_of().is_some()) {
        Safety::Safe => (
            Tone::Good,
            format!(
                "Safe: no block that it admits overruns a resource.{} {reach}",
                scope_of_safety(findings)
            ),
        ),
        Safety::UnknownBeyondSample => {
            (Tone::Caution, format!("Unknown beyond this sample. {reach}"))
        }
        _ => (
            Tone::Warning,
            format!(
                "Not safe: a block that it admits can use {}× the capacity of {resource}.",
                figures::overrun(overrun)
            ),
        ),
    };
    document.say(tone, text).key();

    let block = findings.block(&certificate.block);
    let name = clipped(&rule.name, MEDIUM_NAME);
    let which =
        if *overrun > Num::ONE { "that overruns most" } else { "that comes closest to a capacity" };
    document.chart(loads_chart(
        findings,
        &format!("{name}: the block {which}"),
        findings.table.loads(&block),
    ));
    document
        .numbers(block_table(findings, &format!("{name}: what that block holds"), &block))
        .key();
}

fn who_pays_more(findings: &Findings, document: &mut Document, rule_name: &str, payers: &[Payer]) {
    let rows: usize = payers.iter().map(|payer| payer.rows).sum();
    let paying_more: usize = payers.iter().map(|payer| payer.rows_paying_more).sum();
    let all = count_of(rows, if findings.is_log { "transaction" } else { "operation" });
    let who = match paying_more {
        0 => format!("None of the {all} pays"),
        1 => format!("1 of the {all} pays"),
        count => format!("{} of the {all} pay", grouped(count)),
    };
    document
        .text(format!("{who} more than today. A price here is the share of a block that the rule charges, and not a fee."))
        .key();
    if paying_more == 0 || payers[0].name.is_empty() {
        return;
    }

    // One that pays nothing today rises without bound, and so comes first.
    let rise =
        |payer: &Payer| (!payer.today.0.is_zero()).then(|| &payer.proposed.0 / &payer.today.0);
    let mut rising: Vec<(Option<Num>, Payer)> = payers
        .iter()
        .filter(|payer| payer.rows_paying_more > 0)
        .map(|payer| (rise(payer), payer.clone()))
        .collect();
    sort_by(&mut rising, |(a, _), (b, _)| (b.is_none(), b).cmp(&(a.is_none(), a)));
    let row = |(rise, payer): (Option<Num>, Payer)| {
        let mut cells = vec![CellValue::Text(payer.name)];
        if findings.is_log {
            cells.push(CellValue::Text(format!(
                "{} of {}",
                grouped(payer.rows_paying_more),
                grouped(payer.rows)
            )));
        }
        cells.push(rise.map_or(CellValue::Text("free today".into()), |rise| {
            CellValue::Number(rise, Style::Change)
        }));
        cells
    };
    let columns: &[&str] = if findings.is_log {
        &["Type", "Pay more", "Change for the whole type"]
    } else {
        &["Operation", "Change"]
    };
    let title = format!("{}: who pays more than today", clipped(rule_name, MEDIUM_NAME));
    document
        .table(DataTable::of_rows(&title, columns, rising.into_iter().map(row).collect()))
        .key();
}
