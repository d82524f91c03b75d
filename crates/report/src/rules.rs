//! What each rule is called, and what its dimensions meter. Every medium takes those from here.

use crate::figures::{clipped_name, decimal, list, percent};
use crate::lengths::MEDIUM_NAME;
use crate::workloads::on_workload;
use gasdim_model::words::count_of;
use gasdim_model::{Change, Loss, Num, Selection, sort_by};
use gasdim_results::{Dimension, Exact, Findings, Provenance};

/// How many of a group's resources are named, before the rest are counted.
const MAX_GROUP_NAMES: usize = 24;
/// The same for other lists of resources.
pub(crate) const MAX_NAMES: usize = 12;

pub fn rule_name(findings: &Findings, rule: &Selection) -> String {
    let table = &findings.table;
    let rows_are_blocks =
        findings.parts.answer.as_ref().is_some_and(|answer| answer.rows_are_blocks);
    let has_todays_rules = table.has_rules() || !table.current_gas.is_empty();
    let dimensions = findings.design_of(rule).map_or(0, |design| design.dimensions.len());
    match rule {
        Selection::Today if has_todays_rules && !table.has_rules() => "Today's prices".into(),
        Selection::Today => "Today's rules".into(),
        Selection::TodayWithNewLimits => "Today's, with new limits".into(),
        Selection::Proposal(name) => proposal_name(findings, name),
        Selection::Split(1) if rows_are_blocks => "One number, a sum".into(),
        Selection::Split(1) if has_todays_rules && findings.is_log => {
            "One number, new metering".into()
        }
        Selection::Split(1) if has_todays_rules => "One number, repriced".into(),
        Selection::Split(1) => "One gas number".into(),
        Selection::Split(k) => count_of(*k, "dimension"),
        Selection::OtherDesign => other_design_name(findings, dimensions),
        Selection::Own => format!("Your split in {dimensions}"),
    }
}

/// Anyone can name a proposal, so it must not pass for another kind of rule. Nor may a reply's
/// variant pass for the proposal whose name it has.
pub(crate) fn proposal_name(findings: &Findings, name: &str) -> String {
    let edits_it = |change: &Change| matches!(change, Change::Formula { name: edited, old, .. } if edited == name && !old.is_empty());
    let is_edited =
        matches!(&findings.provenance, Provenance::Edited(changes) if changes.iter().any(edits_it));
    let kind = if is_edited { "Edited proposal" } else { "Proposal" };
    format!("{kind}: {}", clipped_name(name, MEDIUM_NAME))
}

fn other_design_name(findings: &Findings, dimensions: usize) -> String {
    let design = findings.parts.design.as_ref();
    let is_split = design.is_some_and(|design| design.dimensions[0].resources.is_some());
    let kind = if is_split { "Split" } else { "Factorization" };
    let objective = findings.choices.objective;
    if objective.loss == Loss::Group {
        format!("Split in {dimensions}, by group loss")
    } else if !findings.judges_designs_like_the_answer() {
        format!("{kind} in {dimensions}, best {}", on_workload(&findings.table, objective.workload))
    } else if is_split {
        format!("The link's split in {dimensions}")
    } else {
        format!("{kind} in {dimensions}")
    }
}

/// Rounds a weight to three decimals. Rounding it up keeps the design safe.
pub(crate) fn rounded_up(weight: &Num) -> Num {
    Num::from((weight * Num::from(1000u16)).ceil()) / Num::from(1000u16)
}

/// Says what a dimension meters: a group, a formula, or the part of each resource that it covers.
pub(crate) fn explained(names: &[String], dimension: &Dimension) -> String {
    if let Some(group) = &dimension.resources {
        return list(
            group.iter().map(|name| clipped_name(name, MEDIUM_NAME)).collect(),
            MAX_GROUP_NAMES,
        );
    }
    let mut terms = Vec::new();
    if let Some(weights) = &dimension.weights {
        for (weight, name) in heaviest_first(weights, names) {
            terms.push(format!("{} × {name}", decimal(&rounded_up(weight))));
        }
        return terms.join(" + ");
    }
    for (weight, name) in heaviest_first(&dimension.cover, names) {
        terms.push(format!("{} of {name}", percent(weight, 0)));
    }
    list(terms, MAX_NAMES)
}

/// The weights that are not zero, each with the name of its resource.
fn heaviest_first<'a>(weights: &'a [Exact], names: &[String]) -> Vec<(&'a Num, String)> {
    let mut named = Vec::new();
    for (Exact(weight), name) in weights.iter().zip(names) {
        if !weight.is_zero() {
            named.push((weight, clipped_name(name, MEDIUM_NAME)));
        }
    }
    sort_by(&mut named, |(a, _), (b, _)| b.cmp(a));
    named
}
