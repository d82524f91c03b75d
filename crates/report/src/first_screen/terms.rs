//! What the answer's sentences and charts call each change.

use crate::figures::{clipped, in_words};
use crate::workloads::on_workload;
use gasdim_model::{Table, Workload};
use gasdim_results::selected::limits_reach_the_base;
use gasdim_results::{Answer, BaseRule, Findings};

/// How today's rules get to the base, with no new dimension.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Repricing {
    Prices,
    /// The base's dimensions meter other groups of resources than today's do.
    Regrouping,
    /// The base is today's own prices, with other limits.
    Limits,
}

impl Repricing {
    /// The change that the headline names. Where higher limits tie with the best split, it is the
    /// limits, although the checks go by the split.
    pub(super) fn cheapest(answer: &Answer, table: &Table) -> Self {
        if limits_reach_the_base(answer) { Self::Limits } else { Self::of(answer, table) }
    }

    pub(super) fn of(answer: &Answer, table: &Table) -> Self {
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

/// How the splits charge, which is more of a change than "new prices" may suggest.
pub(super) fn how_splits_charge(findings: &Findings) -> &'static str {
    if findings.is_log {
        "The new prices charge a transaction for only its largest resource in each dimension, so \
         clients must count every resource."
    } else {
        "The new prices charge an operation for only its largest resource in each dimension."
    }
}

/// Whether the headline is about those prices, so that the words under it explain them.
pub(super) fn leads_with_new_prices(answer: &Answer) -> bool {
    answer.repricing_matters() && !limits_reach_the_base(answer)
}

/// The change behind the repricing gain, as the subject of "would fit".
pub(crate) fn repricing_name(answer: &Answer, table: &Table) -> &'static str {
    match Repricing::of(answer, table) {
        Repricing::Prices => "new prices",
        Repricing::Regrouping => "new groups, prices and limits",
        Repricing::Limits => "new limits",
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
pub(super) fn of_workload(findings: &Findings) -> String {
    match findings.answer_workload {
        _ if findings.sample_of().is_some() => "of this sample".into(),
        Workload::Mix(_) if findings.table.mixes.len() == 1 => "of this traffic".into(),
        workload => on_workload(&findings.table, workload),
    }
}

/// The end of "is enough …".
pub(super) fn for_workload(findings: &Findings) -> String {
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
