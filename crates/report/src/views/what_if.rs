//! The what-if view: the answer with other values, without a resource, and under its checks.

use crate::action::Action;
use crate::document::{Control, Document, Tone};
use crate::figures::{self, clipped_name, decimal};
use crate::lengths::MEDIUM_NAME;
use crate::table::{CellValue, DataTable};
use crate::workloads::has_empty_worst_case;
use gasdim_model::sort_by;
use gasdim_model::words::quoted;
use gasdim_results::{CapacityPoint, Dropped, Findings, StudyError, WhatIf};
use gasdim_table::Edit;
use std::sync::Arc;

pub(super) fn write(findings: &Arc<Findings>, document: &mut Document) -> Result<(), StudyError> {
    super::sweep::write(findings, document);
    document.section("Without a resource", |document| switches(findings, document));
    super::checks::write(findings, document);
    let is_asked_for = findings.table.resource(&findings.settings.what_if).is_some();
    let is_worth_showing = !has_empty_worst_case(&findings.table) || is_asked_for;
    if let Some(what_if) = findings.parts.what_if.as_ref().filter(|_| is_worth_showing) {
        document.section("α with another capacity", |document| {
            capacity(findings, document, what_if);
            dropped(findings, document, what_if);
        });
    }
    Ok(())
}

fn capacity(findings: &Findings, document: &mut Document, what_if: &WhatIf) {
    let table = &findings.table;
    let j = table.resource(&what_if.resource).unwrap_or(0);
    let curve = &what_if.capacity;
    let description = format!(
        "The worst-case loss is {} today. It would be {} with a tenth of the capacity of {}, and \
         {} with ten times as much.",
        figures::times(findings.alpha()),
        figures::times(&curve[0].alpha.0),
        quoted(&table.resources[j]),
        figures::times(&curve[curve.len() - 1].alpha.0),
    );
    document.text(format!("{description} Gas costs are worked out anew at every point.")).key();

    let mut rows = Vec::new();
    for CapacityPoint { factor, alpha } in curve {
        rows.push(vec![
            CellValue::Text(decimal(&factor.0) + "×"),
            CellValue::plain(&(&factor.0 * &table.capacity[j])),
            CellValue::loss(&alpha.0),
        ]);
    }
    let columns = ["Relative to today", "Capacity", "Loss (α)"];
    document.numbers(DataTable::of_rows("Loss at each capacity", &columns, rows));
}

fn dropped(findings: &Findings, document: &mut Document, what_if: &WhatIf) {
    let mut rows = Vec::new();
    for Dropped { resource, alpha } in &what_if.dropped {
        let name = CellValue::Text(resource.clone());
        rows.push(match alpha {
            Some(alpha) => {
                vec![name, CellValue::loss(&alpha.0), CellValue::change(findings.alpha(), &alpha.0)]
            }
            None => vec![name, CellValue::Text("nothing left".into()), CellValue::Blank],
        });
    }
    let columns = ["Without", "Loss (α)", "Change"];
    document.table(DataTable::of_rows("Loss with each resource dropped", &columns, rows)).key();
}

fn switches(findings: &Findings, document: &mut Document) {
    document.say(
        Tone::Guide,
        "A resource can be paid for without ever limiting a block: the paper calls it \
         non-congesting. Untick one to leave it out of the answer; its usage stays in the table.",
    );
    let mut resources: Vec<(&String, bool)> =
        findings.table.resources.iter().map(|name| (name, true)).collect();
    resources.extend(findings.non_congesting.iter().map(|name| (name, false)));
    // They are sorted by name, so that a box stays under the pointer when it is switched.
    sort_by(&mut resources, |(a, _), (b, _)| a.to_lowercase().cmp(&b.to_lowercase()));

    let mut switches = Vec::new();
    for (name, is_congesting) in resources {
        switches.push(Control::Switch {
            label: clipped_name(name, MEDIUM_NAME),
            on: is_congesting,
            action: Action::Edit(Edit::SetCongesting(name.clone(), !is_congesting)),
        });
    }
    document.controls(switches);
}
