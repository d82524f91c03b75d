//! The frozen reader of format 1, which stored a table as it was typed.
//!
//! An old link means whatever this reader makes of its text, mistakes included. So what it does
//! must never change, and better guessing goes into the rest of the crate. It is kept only to turn
//! old text into the strict table:
//!
//! ```text
//! split:               text → a sheet of cells
//! header, layout:      a sheet → a grid, with its names first and its capacities apart
//! roles, decimal_mark: a grid → what its columns, rows and numbers mean
//! write:               all of that → strict text
//! ```
//!
//! # What it may use
//!
//! The rest of the program must be free to learn new keywords, numbers and limits. So this folder
//! has a copy of every helper that decides how old text is read: `keywords`, `number`, `csv`,
//! `sheet`, `grid` and `limits`. Do not merge them with the code that they resemble.
//!
//! - From `gasdim_table` it takes `csv_row`, `header_for` and `label_for` to write the strict
//!   table, because the escapes must be those that the strict reader expects. It takes `Reading`
//!   to learn whether that table has problems, and what its operations are called.
//! - From `gasdim_model` it takes the types that a scenario stores, and a stable sort.
//! - From the rest of this crate it takes nothing.
//!
//! A test holds the source to this list.

mod brackets;
mod csv;
mod decimal_mark;
mod grid;
mod header;
mod keywords;
mod labels;
mod latex;
mod layout;
mod limits;
mod number;
mod roles;
mod sheet;
mod split;
#[cfg(test)]
mod tests;
mod traffic;
mod words;
mod write;

use gasdim_model::{Choice, DecimalMark, RawTable, Role, Scenario};
use gasdim_table::Reading;
use grid::GridLine;
use roles::GuessedRoles;
use std::sync::Arc;

/// Brings a scenario of format 1 to the current format. Text that format 1 refused had no meaning,
/// and becomes a draft.
pub(crate) fn upgrade(old: &Scenario) -> Scenario {
    let chosen_mark = old.settings.decimal;
    let mut new = Scenario { table_format: Scenario::TABLE_FORMAT, ..old.clone() };
    new.settings.decimal = None;

    let text = strict_table(&old.table, chosen_mark);
    let table = text.as_ref().and_then(|text| Reading::of_text(text).table);
    let text = text.filter(|_| table.is_some());
    new.draft = text.is_none().then(|| draft(&old.table, chosen_mark));
    new.table = text.unwrap_or_default().into();

    if !old.traffic.trim().is_empty() {
        let text = table.and_then(|table| {
            traffic::strict_traffic(&old.traffic, &table.operations, chosen_mark)
        });
        new.traffic_draft = text.is_none().then(|| draft(&old.traffic, chosen_mark));
        new.traffic = text.unwrap_or_default().into();
    }
    new
}

fn draft(text: &Arc<str>, chosen_mark: Option<DecimalMark>) -> RawTable {
    let choices = Vec::from_iter(chosen_mark.map(Choice::Decimal));
    RawTable { choices, ..RawTable::of(text.clone()) }
}

/// Returns the strict text of an old table, or `None` if format 1 refused it.
fn strict_table(text: &str, chosen_mark: Option<DecimalMark>) -> Option<String> {
    let grid = layout::arrange(split::split(text).ok()?)?;
    let roles = GuessedRoles::of(&grid);
    let columns = roles.numeric_columns();
    let mut lines = roles.active_lines();
    lines.push(GridLine::Capacity);
    let mark = decimal_mark::guess(&grid, &lines, &columns, chosen_mark);

    for &line in &lines {
        for &column in &columns {
            let is_unread = line == GridLine::Capacity && has_no_capacity(roles.columns[column]);
            if !is_unread && !number::is_amount(grid.cell(line, column), mark) {
                return None;
            }
        }
    }
    let names: Vec<String> = (0..grid.width()).map(|column| grid.column_name(column)).collect();
    Some(write::strict_text(grid, &roles, &names, mark))
}

fn has_no_capacity(role: Role) -> bool {
    matches!(role, Role::NonCongesting | Role::Frequency | Role::MinFrequency | Role::MaxFrequency)
}
