//! What the ways of metering in a replay are called.

use gasdim_model::words::count_of;
use gasdim_results::{MeterKind, MeterResult};

pub(super) fn meter_name(meter: &MeterResult) -> String {
    match meter.name {
        MeterKind::Sum => "One number: sum".into(),
        MeterKind::Max => "One number: max".into(),
        // The bars have the splits that are best on the average mix, which may be others.
        MeterKind::Split => {
            format!("{}, best block by block", count_of(dimensions(meter), "group"))
        }
        MeterKind::Own => "Your split".into(),
        MeterKind::Today => "Today's rules".into(),
        MeterKind::Proposal => {
            format!("Proposal: {}, at its own limits", meter.rule.as_deref().unwrap_or_default())
        }
        MeterKind::All => "All resources apart".into(),
    }
}

pub(super) fn groups_text(groups: &[Vec<String>]) -> String {
    groups.iter().map(|group| format!("[{}]", group.join(", "))).collect::<Vec<_>>().join(" ")
}

/// Programs read a replay's CSV, so the names there never change.
pub(super) fn meter_name_in_csv(meter: &MeterResult) -> String {
    match meter.name {
        MeterKind::Split => count_of(dimensions(meter), "dimension"),
        _ => meter_name(meter),
    }
}

fn dimensions(meter: &MeterResult) -> usize {
    meter.search.as_ref().map_or(1, |search| search.k)
}
