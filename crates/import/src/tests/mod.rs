//! Tests of the whole import, and the helpers that they share.

mod editing;
#[cfg(feature = "files")]
mod files;
mod forms;
mod hand_written;
mod logs;
mod messages;
mod properties;
mod published;
mod rules;
#[cfg(feature = "files")]
mod workbooks;

use super::*;
use gasdim_model::{Choice, DecimalMark, Role, Table};
use gasdim_table::*;

const GAS_DOUBT: &str = "line 1, column \"gas\": This column counts as a resource, but it may be what each operation is charged today. If so, name it \"current gas\".";

fn read(scenario: &Scenario) -> Reading {
    let imported = import_drafts(scenario);
    imported.reading.with_traffic(&imported.scenario)
}

fn chosen(text: &str, choices: &[Choice]) -> Reading {
    let draft = RawTable { choices: choices.into(), ..RawTable::of(text) };
    read(&Scenario { draft: Some(draft), ..Scenario::typed("") })
}

fn reading(text: &str) -> Reading {
    chosen(text, &[])
}

fn with_traffic(table: &str, traffic: &str) -> Scenario {
    Scenario { traffic_draft: Some(RawTable::of(traffic)), ..Scenario::typed(table) }
}

/// The table as clean CSV, without its title and notes.
fn clean(table: &Table) -> String {
    table_csv(table, &[])
}

fn problems(reading: &Reading) -> Vec<String> {
    reading.problems.clone().finish().iter().map(Problem::to_string).collect()
}

/// Checks that `text` reads as `twin`, with exactly these notices.
#[track_caller]
fn same(text: &str, twin: &str, notices: &[&str]) {
    let reading = reading(text);
    assert_eq!(problems(&reading), notices, "{text}");
    assert_eq!(clean(&reading.table.unwrap()), twin, "{text}");
}
