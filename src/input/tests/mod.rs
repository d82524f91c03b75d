mod edits;
#[cfg(feature = "files")]
mod files;
mod forms;
mod messages;
mod properties;

use super::*;

fn reading(text: &str) -> Reading {
    read(&Scenario::of(text))
}

/// The table as clean CSV, without its title and notes.
fn clean(table: &Table) -> String {
    table_csv(table, &[])
}

fn problems(reading: &Reading) -> Vec<String> {
    reading.problems.iter().map(Problem::to_string).collect()
}

/// Checks that `text` reads as `twin`, with exactly these notices.
#[track_caller]
fn same(text: &str, twin: &str, notices: &[&str]) {
    let reading = reading(text);
    assert_eq!(problems(&reading), notices, "{text}");
    assert_eq!(clean(&reading.table.unwrap()), twin, "{text}");
}
