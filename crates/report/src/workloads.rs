//! The names of the blocks on which a loss is judged.

use super::figures::clipped;
use gasdim_model::words::quoted;
use gasdim_model::{Table, Workload};

/// A workload as the name of a row or an option.
pub(crate) fn workload_name(table: &Table, workload: Workload) -> String {
    match workload {
        Workload::Worst => "Worst case".into(),
        Workload::Blend => "Worst blend of the mixes".into(),
        Workload::Range => "Worst mix in the range".into(),
        Workload::Mix(_) if table.mixes.len() == 1 => "This traffic".into(),
        Workload::Mix(m) => format!("Mix: {}", clipped(&table.mixes[m].name, 60)),
    }
}

/// A workload as the end of a sentence.
pub(crate) fn on_workload(table: &Table, workload: Workload) -> String {
    match workload {
        Workload::Worst => "in the worst case".into(),
        Workload::Blend => format!("on the worst blend of the {} traffic mixes", table.mixes.len()),
        Workload::Range => "on the worst traffic in the range".into(),
        Workload::Mix(_) if table.mixes.len() == 1 => "on this traffic".into(),
        Workload::Mix(m) => format!("on the mix {}", quoted(&table.mixes[m].name)),
    }
}

/// Whether no row uses more than one resource, as in a table of totals.
pub(crate) fn has_only_pure_rows(table: &Table) -> bool {
    let is_pure = |i: usize| table.usage.row(i).iter().filter(|used| !used.is_zero()).count() <= 1;
    (0..table.usage.height()).all(is_pure)
}

/// With only pure rows, the worst case just counts the resources, and all the news is in the traffic.
pub(crate) fn has_empty_worst_case(table: &Table) -> bool {
    table.traffic().is_some() && table.resources.len() > 1 && has_only_pure_rows(table)
}
