//! What the answer's sentences and charts call each change.

use crate::figures::{clipped, clipped_name, in_words};
use crate::lengths::SHORT_NAME;
use crate::workloads::on_workload;
use gasdim_model::{Table, Workload};
use gasdim_results::selected::limits_reach_the_base;
use gasdim_results::{Answer, BaseRule, Findings};

/// How today's rules get to the base, with no new dimension.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Repricing {
    Prices,
    /// The base's dimensions meter other groups of resources than today's do.
    Regrouping,
    /// The base is today's own prices, with other limits.
    Limits,
}

impl Repricing {
    /// The change that the headline names. Where higher limits tie with the best split, it is the
    /// limits, although the checks go by the split.
    pub(crate) fn cheapest(answer: &Answer, table: &Table) -> Self {
        if limits_reach_the_base(answer) { Self::Limits } else { Self::of(answer, table) }
    }

    pub(crate) fn of(answer: &Answer, table: &Table) -> Self {
        if answer.base_rule == BaseRule::Today {
            return Self::Limits;
        }
        let dimensions = answer.dimensions_today();
        let groups = &answer.split(dimensions).groups;
        let is_alone = |&j: &usize| groups.iter().any(|group| *group == [&*table.resources[j]]);
        let enforced = table.enforced.as_deref().unwrap_or_default();
        // Which resources a gas column stands for is known only when it takes all the rest.
        let keeps_groups = enforced.iter().all(is_alone) && dimensions <= enforced.len() + 1;
        if dimensions == 1 || keeps_groups { Self::Prices } else { Self::Regrouping }
    }
}

/// On a log, the gain comes from how a transaction's resources are counted together, and a new price
/// list for its operations would not bring it.
pub(crate) fn is_about_metering(findings: &Findings) -> bool {
    findings.is_log && !findings.parts.answer.as_ref().is_some_and(|answer| answer.rows_are_blocks)
}

/// How the splits charge.
pub(crate) fn how_splits_charge(findings: &Findings) -> &'static str {
    if is_about_metering(findings) {
        "Each dimension's metering rule charges a transaction for only its largest resource, so \
         clients must count every resource."
    } else {
        "The new prices charge an operation for only its largest resource in each dimension."
    }
}

/// Whether the headline is about those prices, so that the words under it explain them.
pub(crate) fn leads_with_new_prices(answer: &Answer) -> bool {
    answer.repricing_matters() && !limits_reach_the_base(answer)
}

/// The change behind the repricing gain, as the subject of "would fit".
pub(crate) fn repricing_name(findings: &Findings, answer: &Answer) -> &'static str {
    match (Repricing::of(answer, &findings.table), is_about_metering(findings)) {
        (Repricing::Prices, true) => "a new metering rule",
        (Repricing::Prices, false) => "new prices",
        (Repricing::Regrouping, true) => "new groups and a new metering rule",
        (Repricing::Regrouping, false) => "new groups, prices and limits",
        (Repricing::Limits, _) => "new limits",
    }
}

/// The same as [`gain_name`], but it names the resource if the change is just to set one apart.
pub(crate) fn change_name(answer: &Answer) -> String {
    let is_second_dimension = answer.k == Some(2) && answer.dimensions_today() == 1;
    let groups: Vec<&[String]> = answer.split(2).groups.iter().map(Vec::as_slice).collect();
    match groups[..] {
        [[alone], [_, _, ..]] | [[_, _, ..], [alone]] if is_second_dimension => {
            format!("a separate limit for {}", clipped_name(alone, SHORT_NAME))
        }
        _ => gain_name(answer),
    }
}

/// The change behind the verdict's gain, as the subject of "would add".
pub(crate) fn gain_name(answer: &Answer) -> String {
    dimensions_name(answer.dimensions_today(), answer.k)
}

/// The same for any change from `today` dimensions to `k`.
pub(crate) fn dimensions_name(today: usize, k: Option<usize>) -> String {
    match k {
        None => "more fee dimensions".into(),
        Some(2) => "a second fee dimension".into(),
        Some(3) if today == 2 => "a third fee dimension".into(),
        Some(k) if today == 1 => format!("{} fee dimensions", in_words(k)),
        Some(k) => format!("going from {} fee dimensions to {}", in_words(today), in_words(k)),
    }
}

/// The end of "would fit more …".
pub(crate) fn of_workload(findings: &Findings) -> String {
    match findings.answer_workload {
        _ if findings.sample_of().is_some() => "of this sample".into(),
        Workload::Mix(_) if findings.table.mixes.len() == 1 => "of this traffic".into(),
        workload => on_workload(&findings.table, workload),
    }
}

/// The same after a space, or nothing for a table's one mix, which goes without saying.
pub(crate) fn special_workload(findings: &Findings) -> String {
    let is_only_mix =
        matches!(findings.answer_workload, Workload::Mix(_)) && findings.table.mixes.len() == 1;
    if is_only_mix && findings.sample_of().is_none() {
        return String::new();
    }
    format!(" {}", of_workload(findings))
}

/// The end of "is enough …".
pub(crate) fn for_workload(findings: &Findings) -> String {
    match findings.answer_workload {
        Workload::Worst => "even in the worst case".into(),
        _ if findings.sample_of().is_some() => "for this sample".into(),
        Workload::Mix(_) if findings.table.mixes.len() == 1 => "for this traffic".into(),
        workload => on_workload(&findings.table, workload),
    }
}

/// Such as `[compute · history] [state]`, in at most `max_length` characters.
pub(crate) fn groups_text(groups: &[Vec<String>], max_length: usize) -> String {
    let group = |names: &Vec<String>| format!("[{}]", names.join(" · "));
    clipped(&groups.iter().map(group).collect::<Vec<_>>().join(" "), max_length)
}
