//! The names of the blocks on which a loss is judged.

use super::figures::clipped;
use gasdim_model::words::quoted;
use gasdim_model::{Table, Workload};

/// A workload as the name of a row or an option.
pub fn workload_name(table: &Table, workload: Workload) -> String {
    match workload {
        Workload::Worst => "Worst case".into(),
        Workload::Blend => "Worst blend of the mixes".into(),
        Workload::Range => "Worst mix in the range".into(),
        Workload::Mix(_) if table.mixes.len() == 1 => "This traffic".into(),
        Workload::Mix(m) => format!("Mix: {}", clipped(&table.mixes[m].name, 60)),
    }
}

/// A workload as the end of a sentence.
pub fn on_workload(table: &Table, workload: Workload) -> String {
    match workload {
        Workload::Worst => "in the worst case".into(),
        Workload::Blend => format!("on the worst blend of the {} traffic mixes", table.mixes.len()),
        Workload::Range => "on the worst traffic in the range".into(),
        Workload::Mix(_) if table.mixes.len() == 1 => "on this traffic".into(),
        Workload::Mix(m) => format!("on the mix {}", quoted(&table.mixes[m].name)),
    }
}
