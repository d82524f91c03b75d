//! The rules that the user has written, side by side, and then each in detail.

use super::columns::{block_table, loads_chart};
use super::today::scope_of_safety;
use crate::document::{Control, Document, Tone};
use crate::figures::{self, clipped_name};
use crate::first_screen::first_attack;
use crate::lengths::MEDIUM_NAME;
use crate::rules::proposal_name;
use crate::safety::JudgedRule;
use crate::table::{CellValue, DataTable, Style};
use crate::workloads::on_workload;
use gasdim_model::words::{count_of, grouped, quoted};
use gasdim_model::{Metered, Num, Selection, sort_by};
use gasdim_results::{Findings, Overrun, Payer, Safety};
use std::sync::Arc;

pub(super) fn write(findings: &Arc<Findings>, document: &mut Document) {
    let proposals = &findings.table.proposals;
    document.heading("Proposals").key();
    // The boxes come first, so that they keep their place while the results come and go.
    document.controls(vec![Control::Formulas]);
    if findings.parts.rules.is_empty() {
        return;
    }
    document.table(side_by_side(findings)).key();
    if let Some(attack) = first_attack(findings) {
        document.say(Tone::Guide, attack);
    }
    let mut scope = format!(
        "Rules are compared at their highest safe limits, {}.",
        on_workload(&findings.table, findings.answer_workload)
    );
    if findings.sample_of().is_some() {
        scope += " A sample can show that a rule is unsafe, but never that it is safe.";
    } else if findings.is_log {
        scope += " Safe covers transactions like those in this log, so an attacker may allow less.";
    }
    if proposals.iter().any(|proposal| proposal.dimensions.len() > 1) {
        scope += " Where two limits trade off, the first gets the room.";
    }
    document.text(scope).key();
    for (index, proposal) in proposals.iter().enumerate() {
        let Some(rule) = JudgedRule::proposal(findings, &proposal.name) else { continue };
        let name = proposal_name(findings, &proposal.name);
        let detail = |document: &mut Document| {
            if !proposal.description.is_empty() {
                document.text(&proposal.description).key();
            }
            safety(findings, document, &proposal.name, rule);
            match findings.parts.payers.get(index) {
                Some(payers) => who_pays_more(findings, document, &proposal.name, payers),
                None => _ = document.text("To see who pays more, add a rule named today."),
            }
        };
        if findings.selection() == Selection::Proposal(proposal.name.clone()) {
            detail(document.heading(&name).key());
        } else {
            document.section(&name, detail);
        }
    }
}

fn side_by_side(findings: &Findings) -> DataTable {
    let row = |name: String, rule: JudgedRule| {
        let fits = rule.fits().map_or("nothing".into(), |fits| figures::percent(&fits, 0));
        let own = format!("{}: {}", rule.own_limits(), rule.in_brief());
        let own = if rule.safety() == Safety::NoLimit { rule.in_brief() } else { own };
        [name, rule.limits(), fits, own].map(CellValue::Text).to_vec()
    };
    let mut rows =
        Vec::from_iter(JudgedRule::today(findings).map(|rule| row("Today's rules".into(), rule)));
    for proposal in &findings.table.proposals {
        let rule = JudgedRule::proposal(findings, &proposal.name);
        rows.extend(rule.map(|rule| row(proposal_name(findings, &proposal.name), rule)));
    }
    let columns = ["Rule", "Highest safe limits", "Fits", "At its own limits"];
    DataTable::of_rows("The rules side by side", &columns, rows)
}

/// Whether a written rule is safe, how high each limit may go, and the block that decides it.
pub(super) fn safety(
    findings: &Arc<Findings>,
    document: &mut Document,
    name: &str,
    rule: JudgedRule,
) {
    let combined = &rule.written.combined;
    let reach = match &combined.overrun {
        Overrun::Factor(load) => format!(
            " The fullest block reaches {} of {}.",
            figures::percent(&load.0, 1),
            quoted(&combined.resource)
        ),
        Overrun::Unbounded => String::new(),
    };
    let (tone, mut text) = match rule.safety() {
        Safety::Safe => (
            Tone::Good,
            format!(
                "Safe: no block that it admits overruns a resource.{}{reach}",
                scope_of_safety(findings)
            ),
        ),
        Safety::NoOverrunFound => (Tone::Caution, format!("No overrun found.{reach}")),
        Safety::UnknownBeyondSample => {
            (Tone::Caution, format!("Unknown beyond this sample.{reach}"))
        }
        Safety::NoLimit => (
            Tone::Plain,
            "The table gives no block limit, so the prices are judged at the highest safe one."
                .into(),
        ),
        Safety::UnsafeAtAnyLimit => {
            (Tone::Warning, format!("Not safe at any limit: {}.", rule.fault()))
        }
        _ => (Tone::Warning, format!("Not safe: {}.", rule.fault())),
    };
    if let Some(Overrun::Factor(apart)) = rule.overrun_apart.filter(|_| rule.is_attacked()) {
        text += &format!(
            " Sent as separate transactions, the rows reach only {}×.",
            figures::overrun(&apart.0)
        );
    }
    document.say(tone, text).key();
    let idle_limit = rule.idle_limit().map(|text| format!("It {text}"));
    for caveat in rule.doubt().into_iter().chain(idle_limit) {
        document.say(Tone::Caution, caveat).key();
    }
    let name = clipped_name(name, MEDIUM_NAME);
    document.numbers(limits(findings, &name, rule)).key();

    if matches!(rule.safety(), Safety::NoLimit | Safety::UnsafeAtAnyLimit) {
        return;
    }
    let block = findings.block(&combined.block);
    let which = if rule.safety().is_overrun() {
        "that overruns most"
    } else {
        "that comes closest to a capacity"
    };
    let title = format!("{name}: the block {which}");
    document.chart(loads_chart(findings, &title, findings.table.loads(&block)));
    document
        .numbers(block_table(findings, &format!("{name}: what that block holds"), &block))
        .key();
}

fn limits(findings: &Findings, name: &str, rule: JudgedRule) -> DataTable {
    let table = &findings.table;
    let mut rows = Vec::new();
    for (index, metered) in table.metered_by(rule.id).into_iter().enumerate() {
        let (formula, own) = match (metered, table.gas_column(metered)) {
            (Metered::Resource(j), _) => (&table.resources[j], Some(&table.capacity[j])),
            (_, Some(gas)) => (&gas.name, gas.limit.as_ref()),
            _ => continue,
        };
        let highest = match rule.written.highest_limits.get(index).map(|limit| &limit.0) {
            None => "none".into(),
            Some(None) => "any: it is not needed for safety".into(),
            Some(Some(limit)) => figures::significant(&limit.0, 4, figures::Round::Down),
        };
        let own = own.map(figures::decimal).unwrap_or_default();
        rows.push([formula.clone(), own, highest].map(CellValue::Text).to_vec());
    }
    DataTable::of_rows(
        &format!("{name}: its limits"),
        &["Formula", "Its own limit", "Highest safe limit"],
        rows,
    )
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
    let title = format!("{}: who pays more than today", clipped_name(rule_name, MEDIUM_NAME));
    document
        .table(DataTable::of_rows(&title, columns, rising.into_iter().map(row).collect()))
        .key();
}
