//! Whatever people have, to the strict table. All guessing lives here, in three one-way stages:
//!
//! ```text
//! formats: text → cells with their lines
//! detect:  cells + the user's choices → a mapping
//! apply:   cells + mapping → the strict table
//! ```
//! A choice changes the mapping, never the cells. No cell is dropped without a notice that says why.

mod apply;
mod check;
mod choices;
mod detect;
mod format1;
mod formats;
mod imported;
mod long_log;
mod paste;
pub mod stream;
#[cfg(test)]
mod tests;
mod traffic;
mod units;
mod value;

pub use check::{Check, ColumnCheck};
#[cfg(feature = "files")]
pub use formats::read_file;
pub use imported::Imported;
pub use long_log::{Opened, open_log};
pub use paste::is_whole_table;

use choices::Choices;
use gasdim_model::{Choice, RawTable, Role, RowRole, Scenario};
use gasdim_table::{Finder, Grid, InputTable, Line, Problems, Reading, Remedy};
use std::sync::Arc;

/// A scenario of the current format, whose strict tables follow its drafts.
pub struct ImportedScenario {
    pub scenario: Scenario,
    /// Of the table alone, with each problem placed in the text as it was typed. It has the traffic
    /// draft's problems too, but the traffic is yet to be joined.
    pub reading: Reading,
    /// How the table's draft was read, if it has one that holds a table.
    pub check: Option<Check>,
}

pub fn import_drafts(scenario: &Scenario) -> ImportedScenario {
    let is_old = scenario.table_format < Scenario::TABLE_FORMAT;
    let mut scenario = if is_old { format1::upgrade(scenario) } else { scenario.clone() };
    if let Some(baseline) =
        scenario.baseline.as_mut().filter(|own| own.is_outdated() || own.has_unfinished_draft())
    {
        *baseline = Arc::new(import_drafts(baseline).scenario.without_finished_drafts());
    }
    let (mut reading, check) = match scenario.draft.clone() {
        Some(draft) => table(&draft, &mut scenario),
        None => (Reading::of_text(&scenario.table), None),
    };
    if scenario.traffic_draft.take_if(|draft| draft.text.trim().is_empty()).is_some() {
        scenario.traffic = Arc::default();
    }
    if let Some(draft) = scenario.traffic_draft.clone() {
        reading.problems.append(traffic(&draft, &mut scenario));
    }
    ImportedScenario { scenario, reading, check }
}

fn table(draft: &RawTable, scenario: &mut Scenario) -> (Reading, Option<Check>) {
    let (choices, mut problems) = (Choices(&draft.choices), Problems::default());
    let Some((mut frame, mut check)) = detect::frame(&draft.text, choices, None, &mut problems)
    else {
        keep(draft, None, false, (&mut scenario.table, &mut scenario.draft));
        return (Reading { problems, ..Reading::default() }, None);
    };
    // An edit of such a grid would end the draft, and its error with it.
    let is_whole = !problems.has_errors();
    let mapping = detect::mapping(&frame, choices, &mut problems);
    check.columns = mapping.to_check(&frame);
    let labels = frame.grid.rows.iter().map(|row| row.span(0)).collect::<Vec<_>>();
    apply::apply(&mut frame.grid, &mapping, &mut problems);
    let is_plain = problems.is_empty();
    let mut reading = Reading::of_grid(&frame.grid, problems);
    for error in reading.problems.errors_mut().filter(|error| error.remedies.is_empty()) {
        if let Some((Line::Operation(i), column)) = error.cell {
            // A column that has no capacity may be no resource at all.
            let name = frame.grid.cell(Line::Header, column);
            if check.columns.iter().any(|own| own.name == name && own.lacks_capacity()) {
                let choice = Choice::Role(name.into(), Role::Ignored);
                error.remedies.push(Remedy {
                    label: format!("ignore {}", gasdim_model::words::quoted(name)),
                    choice,
                });
            }
            let choice = Choice::Row(frame.grid.texts.get(labels[i]).into(), RowRole::Off);
            let label = if frame.grid.column_lines.is_some() {
                "leave the column out"
            } else {
                "leave the row out"
            };
            error.remedies.push(Remedy { label: label.into(), choice });
        }
    }
    let strict = is_whole.then(|| frame.grid.write());
    // Text that is strict already, and needs no remark, is stored as it was typed.
    let is_strict = |strict: &String| {
        *strict == *draft.text || Grid::of(&draft.text).is_some_and(|own| own.write() == *strict)
    };
    let is_new = !draft.is_finished && draft.choices.is_empty();
    let stays =
        is_new && is_plain && reading.table.is_some() && strict.as_ref().is_some_and(is_strict);
    keep(draft, strict, reading.table.is_some(), (&mut scenario.table, &mut scenario.draft));
    if stays {
        (scenario.table, scenario.draft) = (draft.text.clone(), None);
    }
    (reading, Some(check))
}

fn traffic(draft: &RawTable, scenario: &mut Scenario) -> Problems {
    let mut problems = Problems::of(InputTable::Traffic);
    let name = |grid: &Grid, i| {
        gasdim_table::keywords::switched(grid.cell(Line::Operation(i), 0)).1.to_owned()
    };
    let names = Grid::of(&scenario.table)
        .map(|grid| (0..grid.height()).map(|i| name(&grid, i)).collect::<Vec<_>>());
    // Which way round the counts are shows only beside the table's names.
    let strict =
        names.and_then(|names| traffic::strict(draft, &Finder::new(&names), &mut problems));
    let is_finished = strict.is_some() && !problems.has_errors();
    keep(draft, strict, is_finished, (&mut scenario.traffic, &mut scenario.traffic_draft));
    problems
}

/// Stores what a draft came to. A finished one keeps the table that it was finished with.
fn keep(
    draft: &RawTable,
    strict: Option<String>,
    is_finished: bool,
    to: (&mut Arc<str>, &mut Option<RawTable>),
) {
    if !draft.is_finished {
        (*to.0, *to.1) =
            (strict.unwrap_or_default().into(), Some(RawTable { is_finished, ..draft.clone() }));
    }
}
