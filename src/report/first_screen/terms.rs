//! What the answer's sentences and charts call each change.

use crate::model::{Table, Workload};
use crate::report::figures::{clipped, in_words};
use crate::report::workloads::on_workload;
use crate::results::{Answer, BaseRule, Findings};

/// How today's rules get to the base, with no new dimension.
#[derive(Clone, Copy, PartialEq)]
pub enum Repricing {
    Prices,
    /// The base's dimensions meter other groups of resources than today's do.
    Regrouping,
    /// The base is today's own prices, with other limits.
    Limits,
}

impl Repricing {
    pub fn of(answer: &Answer, table: &Table) -> Self {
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

/// The change behind the repricing gain, as the subject of "would fit".
pub fn repricing_name(answer: &Answer, table: &Table) -> &'static str {
    match Repricing::of(answer, table) {
        Repricing::Prices => "new prices",
        Repricing::Regrouping => "regrouping and repricing",
        Repricing::Limits => "new limits",
    }
}

/// The change behind the verdict's gain, as the subject of "would add".
pub fn gain_name(answer: &Answer) -> String {
    let today = answer.dimensions_today();
    match answer.k {
        None => "more fee dimensions".into(),
        Some(2) => "a second fee dimension".into(),
        Some(3) if today == 2 => "a third fee dimension".into(),
        Some(k) if today == 1 => format!("{} fee dimensions", in_words(k)),
        Some(k) => format!("going from {} fee dimensions to {}", in_words(today), in_words(k)),
    }
}

/// The end of "would fit more …".
pub fn of_workload(found: &Findings) -> String {
    match found.answer_workload {
        _ if found.sample_of().is_some() => "of this sample".into(),
        Workload::Mix(_) if found.table.mixes.len() == 1 => "of this traffic".into(),
        workload => on_workload(&found.table, workload),
    }
}

/// The end of "is enough …".
pub fn for_workload(found: &Findings) -> String {
    match found.answer_workload {
        Workload::Worst => "even in the worst case".into(),
        _ if found.sample_of().is_some() => "for this sample".into(),
        Workload::Mix(_) if found.table.mixes.len() == 1 => "for this traffic".into(),
        workload => on_workload(&found.table, workload),
    }
}

/// Such as `[compute · history] [state]`, in at most `max_length` characters.
pub fn groups_text(groups: &[Vec<String>], max_length: usize) -> String {
    let group = |names: &Vec<String>| format!("[{}]", names.join(" · "));
    clipped(&groups.iter().map(group).collect::<Vec<_>>().join(" "), max_length)
}
