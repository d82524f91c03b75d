//! Turns whatever people have, such as CSV, Markdown or a workbook, into the strict table.
//! [`import_drafts`] is the way in. All guessing lives here, in three one-way stages:
//!
//! ```text
//! formats: text → cells with their lines
//! detect:  cells + the user's choices → a mapping
//! apply:   cells + mapping → the strict table
//! ```
//! A log of transactions has a path of its own, in `log`, which never holds all of a file.
//!
//! A choice changes the mapping, never the cells. No cell is dropped without a notice that says why.

mod apply;
mod check;
mod choices;
mod detect;
mod format1;
mod formats;
mod formulas;
mod imported;
mod log;
mod paste;
mod retyping;
pub mod stream;
mod table_draft;
#[cfg(test)]
mod tests;
mod traffic;
mod transplant;
mod value;

pub use check::{Check, ColumnCheck, Likelihood, LongFormCheck, ProposedCapacity};
pub use formats::is_parquet;
#[cfg(feature = "files")]
pub use formats::read_file;
pub use formulas::defined_names;
pub use imported::FileContents;
pub use log::{LogReader, LogSource, Restored, choices_like, is_log, restore};
pub use paste::{is_table, is_whole_table, pasted_cells};
pub use retyping::{retyped, with_formulas};
pub use table_draft::MAY_BE_A_LOG;
pub use transplant::{Transplant, transplant};

use gasdim_model::{LogFile, RawTable, Scenario, Settings, limits};
use gasdim_table::keywords::switched;
use gasdim_table::{Finder, Grid, InputTable, Line, Problems, Reading};
use std::sync::Arc;
use table_draft::{ImportedTable, TableImport};

/// A scenario of the current format, whose strict tables follow its drafts.
pub struct ImportedScenario {
    pub scenario: Scenario,
    /// Of the table alone, with each problem placed in the text as it was typed. It has the traffic
    /// draft's problems too, but the traffic is yet to be joined.
    pub reading: Reading,
    /// How the table's draft was read, if it has one that holds a table.
    pub check: Option<Check>,
    /// All the rows of a log that is too long for the table, which then has a sample.
    pub log_file: Option<Arc<LogFile>>,
    /// The first block of a log whose rows were apart, before they were gathered.
    pub scattered_block: Option<String>,
}

/// Turns a scenario's drafts into strict tables. A scenario of an old format is upgraded first.
pub fn import_drafts(scenario: &Scenario) -> ImportedScenario {
    import_with_files(scenario, &mut [], &mut LogReader::new(limits::TRANSACTIONS))
}

/// The same, with the files that the table's draft names. `reader` remembers what it has read of
/// them, so it must be a new one for other files or another text.
pub fn import_with_files(
    scenario: &Scenario,
    files: &mut [LogSource],
    reader: &mut LogReader,
) -> ImportedScenario {
    let is_old = scenario.table_format < Scenario::TABLE_FORMAT;
    let mut scenario = if is_old { format1::upgrade(scenario) } else { scenario.clone() };
    if let Some(baseline) = &mut scenario.baseline
        && (baseline.is_outdated() || baseline.has_unfinished_draft())
    {
        *baseline = Arc::new(import_drafts(baseline).scenario.without_finished_drafts());
    }
    // Without its files, a finished draft has nothing to add to its table.
    scenario
        .draft
        .take_if(|draft| draft.is_finished && !draft.files.is_empty() && files.is_empty());

    let mut table = match scenario.draft.clone() {
        Some(draft) => {
            let (draft, table) = import_table(draft, &scenario.settings, files, reader);
            store_table(&draft, &table, &mut scenario);
            table
        }
        None => {
            ImportedTable { reading: Reading::of_text(&scenario.table), ..ImportedTable::default() }
        }
    };
    if let Some(draft) = scenario.traffic_draft.clone() {
        if draft.text.trim().is_empty() {
            scenario.traffic_draft = None;
            scenario.traffic = Arc::default();
        } else {
            table.reading.problems.append(import_traffic(&draft, &mut scenario));
        }
    }
    let ImportedTable { reading, check, log_file, scattered_block, .. } = table;
    ImportedScenario { scenario, reading, check, log_file, scattered_block }
}

/// Imports the table's draft, and does so again if its text has overruled a choice.
fn import_table(
    draft: RawTable,
    settings: &Settings,
    files: &mut [LogSource],
    reader: &mut LogReader,
) -> (RawTable, ImportedTable) {
    let table = TableImport { draft: &draft, settings, files, reader }.run();
    let is_open_text = draft.files.is_empty() && !draft.is_finished;
    let Some(check) = table.check.as_ref().filter(|_| is_open_text) else { return (draft, table) };
    let updated = retyping::following(&draft, check);
    if updated.choices == draft.choices {
        return (updated, table);
    }
    let table = TableImport { draft: &updated, settings, files, reader }.run();
    (updated, table)
}

fn store_table(draft: &RawTable, table: &ImportedTable, scenario: &mut Scenario) {
    if draft.is_finished {
        return;
    }
    if let Some(file) = &table.log_file {
        scenario.sample_of = Some(file.whole.clone());
    } else if let Some(read) = &table.reading.table {
        // Only text can be the sample of a longer log.
        scenario.sample_of.take_if(|whole| {
            !draft.files.is_empty() || whole.transactions <= read.operations.len()
        });
    }

    let is_read = table.reading.table.is_some();
    // Text that is strict already, and needs no remark, is stored as it was typed.
    if draft.choices.is_empty()
        && table.needs_no_remark
        && is_read
        && table.strict.as_ref().is_some_and(|strict| is_same_table(&draft.text, strict))
    {
        scenario.table = draft.text.clone();
        scenario.draft = None;
    } else {
        store(draft, table.strict.clone(), is_read, &mut scenario.table, &mut scenario.draft);
    }
}

/// Whether the strict reader makes the same table of the typed text as the import did.
fn is_same_table(typed: &str, strict: &str) -> bool {
    typed == strict || Grid::of(typed).is_some_and(|grid| grid.write() == strict)
}

fn import_traffic(draft: &RawTable, scenario: &mut Scenario) -> Problems {
    let mut problems = Problems::of(InputTable::Traffic);
    // Which way round the counts are shows only beside the table's names.
    let strict = operation_names(&scenario.table)
        .and_then(|names| traffic::strict(draft, &Finder::new(&names), &mut problems));
    let is_finished = strict.is_some() && !problems.has_errors();
    store(draft, strict, is_finished, &mut scenario.traffic, &mut scenario.traffic_draft);
    problems
}

fn operation_names(table: &str) -> Option<Vec<String>> {
    let grid = Grid::of(table)?;
    let labels = (0..grid.height()).map(|i| grid.cell(Line::Operation(i), 0));
    Some(labels.map(|label| switched(label).1.to_owned()).collect())
}

/// Stores what a draft came to. A finished one keeps the table that it was finished with.
fn store(
    draft: &RawTable,
    strict: Option<String>,
    is_finished: bool,
    stored_table: &mut Arc<str>,
    stored_draft: &mut Option<RawTable>,
) {
    if !draft.is_finished {
        *stored_table = strict.unwrap_or_default().into();
        *stored_draft = Some(RawTable { is_finished, ..draft.clone() });
    }
}
