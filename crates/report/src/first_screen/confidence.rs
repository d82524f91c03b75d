//! How sure the answer is: what it assumes, what it rests on, and what the checks showed.

use super::checks::{cannot_fail, in_words};
use crate::figures::{self, clipped, decimal, joined, list, percent};
use crate::source::SourceNotes;
use crate::terms::{gain_name, repricing_name};
use gasdim_model::words::{count_of, quoted};
use gasdim_model::{Change, Num, Workload};
use gasdim_results::selected::leads_with_proposals;
use gasdim_results::{Answer, Checks, Exact, Findings, PERIODS, Provenance, Verdict};
use gasdim_table::proposed;

/// Beyond this many different capacities, they are not listed.
const MAX_LISTED_CAPACITIES: usize = 4;

/// The tabs may well show such figures. It is the verdict that was not put to them.
const NOT_CHECKED: &str = "The verdict was not checked against";

const OWN_LIMITS: &str =
    "Each capacity is one of today's limits, so this cannot show whether they are right.";

pub(super) fn paragraphs(
    findings: &Findings,
    answer: &Answer,
    source: &SourceNotes,
) -> Vec<String> {
    let basis = joined([&assumption(findings, source), &size(findings, answer)]);
    let mut results: Vec<String> = Vec::new();
    if findings.table.enforces_all() {
        results.push(OWN_LIMITS.into());
    }
    results.extend(super::proposals::doubt(findings));
    if cannot_fail(findings, answer) {
        results.push(format!("{NOT_CHECKED} other capacities, other periods or packing."));
    } else {
        results.extend(answer.checks.as_ref().map(|checks| ranges(findings, answer, checks)));
        results.push(not_checked(answer));
    }
    results.retain(|sentence| !sentence.is_empty());
    results.push(demand(findings, answer));
    super::assumptions::paragraph(findings, answer)
        .into_iter()
        .chain([basis, results.join(" ")])
        .collect()
}

/// How far the verdict's gain moves in the checks, and what the answer rests on, in two sentences.
pub(super) fn in_brief(findings: &Findings, answer: &Answer) -> String {
    let range = match &answer.checks {
        _ if leads_with_proposals(answer) || answer.alpha.0.is_one() => String::new(),
        _ if answer.verdict == Verdict::TrafficDecides => {
            "Real traffic may lose far less than this worst case.".into()
        }
        Some(checks) if checks.hold.is_some() && !cannot_fail(findings, answer) => {
            range_in_brief(findings, answer, checks)
        }
        _ => String::new(),
    };
    let rows = rows(findings, answer);
    let has_assumptions = !findings.table.formulas.assumptions().is_empty()
        || !proposed::in_force(&findings.table).is_empty();
    let capacities = match &findings.table.enforced {
        _ if findings.table.enforces_all() => "today's limits, which fit 100% by definition",
        _ if has_assumptions => "assumed capacities",
        None if findings.provenance != Provenance::Unknown => "assumed capacities",
        _ => "the table's capacities",
    };
    let basis = format!("It rests on {rows} and {capacities}.");
    joined([&range, &basis])
}

fn range_in_brief(findings: &Findings, answer: &Answer, checks: &Checks) -> String {
    let mut gains = checks.gains();
    gains.extend(checks.assumptions.iter().flat_map(|check| [&check.lowest, &check.highest]));
    let (least, greatest) = span(answer.gain.as_ref().unwrap_or(&answer.base_loss), &gains);
    let is_the_headline = answer.verdict == Verdict::NeedsMore && !answer.repricing_matters();
    let so_far = if findings.awaits_assumptions { " so far" } else { "" };
    let range = gain_range(least, greatest);
    let exact = match range.strip_prefix("add ").filter(|_| is_the_headline) {
        Some(range) => format!("Other cases{so_far} give {range} more"),
        None => format!("In other cases{so_far}, {} would {range}", gain_name(answer)),
    };
    // The estimate is made at the present values alone, so it must not read as a second range of cases.
    let more = if range.starts_with("add") { "" } else { " more" };
    let estimated = demand_range(checks)
        .map(|range| format!(" If traffic follows prices, this one gives about {range}{more}."));
    format!("{exact}.{}", estimated.unwrap_or_default())
}

fn rows(findings: &Findings, answer: &Answer) -> String {
    let table = &findings.table;
    let operations = count_of(table.operations.len(), "operation");
    match (answer.blocks, findings.answer_workload) {
        (Some(blocks), _) => count_of(blocks, "block"),
        (_, Workload::Worst) => operations,
        (_, Workload::Range) => format!("a range of shares of {operations}"),
        (_, Workload::Blend) => format!("{} of {operations}", count_of(table.mixes.len(), "mix")),
        (_, Workload::Mix(_)) => format!("one mix of {operations}"),
    }
}

fn demand_range(checks: &Checks) -> Option<String> {
    let gains = || checks.demand.iter().map(|check| check.gain - 1.0);
    let [least, greatest] =
        [gains().reduce(f64::min)?, gains().reduce(f64::max)?].map(figures::estimate);
    Some(from_to(least, greatest))
}

/// What the gain would be if traffic followed prices, or else that this is not known.
fn demand(findings: &Findings, answer: &Answer) -> String {
    let checks = answer.checks.as_ref().filter(|_| !cannot_fail(findings, answer));
    let Some((checks, range)) = checks.zip(checks.and_then(demand_range)) else {
        return "It shows what would fit, not what people would send.".into();
    };
    let sample = if checks.demand[0].sampled_rows.is_some() { ", from a sample" } else { "" };
    format!(
        "If traffic followed prices, and each limit had its own fee, {} would add an estimated {range}{sample}.",
        gain_name(answer),
    )
}

/// An example's first caveat says where its capacities come from. Of any other table, the
/// capacities themselves are the main assumption.
fn assumption(findings: &Findings, source: &SourceNotes) -> String {
    let table = &findings.table;
    let is_example = findings.provenance != Provenance::Unknown;
    if is_example && keeps_its_capacities(findings) && !source.main_caveat.is_empty() {
        return source.main_caveat.clone();
    }
    let capacities = if table.capacity.iter().all(|capacity| *capacity == table.capacity[0]) {
        format!("that a block can bear {} of each resource", decimal(&table.capacity[0]))
    } else if table.capacity.len() <= MAX_LISTED_CAPACITIES {
        let amount = |(name, capacity): (&String, &Num)| {
            format!("{} of {}", decimal(capacity), clipped(name, 24))
        };
        let amounts = table.resources.iter().zip(&table.capacity).map(amount).collect();
        format!("that a block can bear {}", list(amounts, MAX_LISTED_CAPACITIES))
    } else {
        format!("that a block can bear the table's {} capacities all at once", table.capacity.len())
    };
    let mut sentences = vec![format!("It assumes {capacities}.")];
    let proposed: Vec<String> =
        proposed::in_force(table).iter().map(|capacity| quoted(&capacity.resource)).collect();
    if !proposed.is_empty() {
        let names = list(proposed, MAX_LISTED_CAPACITIES);
        sentences.push(format!(
            "For {names}, that is gasdim's proposal for Ethereum, and not measured."
        ));
    }
    // An edited example's caveat speaks of the capacities that it was shipped with.
    if !is_example && !source.main_caveat.is_empty() {
        sentences.push(source.main_caveat.clone());
    }
    sentences.join(" ")
}

/// Whether it is no edited example, or one in which only proposals were edited.
fn keeps_its_capacities(findings: &Findings) -> bool {
    let Provenance::Edited(changes) = &findings.provenance else { return true };
    let is_proposal =
        |name: &String| findings.table.proposals.iter().any(|proposal| proposal.name == *name);
    changes.iter().all(|change| matches!(change, Change::Formula { name, .. } if is_proposal(name)))
}

/// What [`in_brief`] leaves out of that.
fn size(findings: &Findings, answer: &Answer) -> String {
    let Some((transactions, blocks)) = answer.transactions.zip(answer.blocks) else {
        let is_worst_case = findings.answer_workload == Workload::Worst;
        return if is_worst_case { "No traffic was measured.".into() } else { String::new() };
    };
    let rows = match answer.rows_are_blocks {
        true => format!("the totals of {}", count_of(blocks, "block")),
        false => {
            format!("{} in {}", count_of(transactions, "transaction"), count_of(blocks, "block"))
        }
    };
    let anecdote = if blocks < PERIODS { ", which is only an anecdote" } else { "" };
    format!(
        "The log has {rows}{anecdote}. They are pooled, as if any could wait for another block."
    )
}

/// The least and the greatest value that each gain takes over the checks.
fn ranges(findings: &Findings, answer: &Answer, checks: &Checks) -> String {
    let conditions = in_words(answer).into_iter().filter_map(|check| check.done).collect();
    let mut outcomes: Vec<String> = Vec::new();
    if let Some((stated, checks)) = answer.repricing_gain.as_ref().zip(checks.repricing.as_ref()) {
        let (least, greatest) = span(stated, &checks.gains());
        let subject = repricing_name(findings, answer);
        outcomes.push(format!("{subject} would {}", repricing_range(least, greatest)));
    }
    let (least, greatest) =
        span(answer.gain.as_ref().unwrap_or(&answer.base_loss), &checks.gains());
    outcomes.push(format!("{} would {}", gain_name(answer), gain_range(least, greatest)));
    format!("The same groups were checked {}: {}.", all_of(conditions), outcomes.join(", and "))
}

/// A list whose items have their own "or" in them, so that each "and" needs its comma.
fn all_of(mut items: Vec<String>) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{}, and {last}", items.join(", ")) }
}

/// A range without the stated gain in it would read as a contradiction.
fn span<'a>(stated: &'a Exact, checked: &[&'a Exact]) -> (&'a Num, &'a Num) {
    let least = checked.iter().copied().fold(stated, Ord::min);
    let greatest = checked.iter().copied().fold(stated, Ord::max);
    (&least.0, &greatest.0)
}

fn repricing_range(least: &Num, greatest: &Num) -> String {
    if least.is_one() && greatest.is_one() {
        return "gain nothing".into();
    }
    let is_large = greatest * Num::from(2u8) >= Num::from(3u8) && *least >= Num::ONE;
    let places = if is_large { 1 } else { 2 };
    let range = from_to(figures::ratio(least, places), figures::ratio(greatest, places));
    let why_less =
        if *least < Num::ONE { " (less where today's rules overrun a capacity)" } else { "" };
    format!("fit {range} as much as today{why_less}")
}

fn gain_range(least: &Num, greatest: &Num) -> String {
    if least.is_one() && greatest.is_one() {
        return "add nothing".into();
    }
    // A greedy builder, or a period unlike the whole, can make the new design the worse one.
    if *least < Num::ONE {
        let range = from_to(figures::ratio(least, 2), figures::ratio(greatest, 2));
        return format!("fit {range} as much");
    }
    if *least >= Num::from(2u8) {
        let range = from_to(figures::ratio(least, 1), figures::ratio(greatest, 1));
        return format!("fit {range} as much");
    }
    format!("add {}", from_to(percent(&(least - Num::ONE), 0), percent(&(greatest - Num::ONE), 0)))
}

fn from_to(least: String, greatest: String) -> String {
    if least == greatest { least } else { format!("{least} to {greatest}") }
}

fn not_checked(answer: &Answer) -> String {
    let items: Vec<&str> = in_words(answer).iter().filter_map(|check| check.left_open).collect();
    if items.is_empty() { String::new() } else { format!("{NOT_CHECKED} {}.", items.join(", or ")) }
}
