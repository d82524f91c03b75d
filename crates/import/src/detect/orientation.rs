//! Finds out whether a table's resources are its rows, and turns such a table upright.

use super::labels::{capacity_label, is_resource_corner};
use gasdim_model::Choice;
use gasdim_table::cells::{Row, Sheet, column_of};
use gasdim_table::keywords::capacity_rank;
use gasdim_table::number::is_number;
use gasdim_table::{Finder, Problem, Problems, ragged};

/// The resources' names are looked for in this many columns from the left.
const LEADING_COLUMNS: usize = 3;

/// `operations` are the names that a table of traffic should match.
pub(crate) fn is_on_its_side(
    sheet: &Sheet,
    header: Option<&Row>,
    operations: Option<&Finder>,
    problems: &mut Problems,
) -> bool {
    let Some(header) = header else { return false };
    if let Some(finder) = operations {
        let in_header = sheet.texts_of(header).filter(|cell| finder.find(cell).is_some()).count();
        let in_rows = sheet.rows.iter().filter(|row| names_operation(sheet, row, finder)).count();
        return in_header > in_rows;
    }
    let rank_in_rows = || sheet.rows.iter().filter_map(|row| capacity_label(sheet, row)).min();
    let rank_in_header = sheet.texts_of(header).skip(1).filter_map(capacity_rank).min();
    let reason =
        if rank_in_header.is_some_and(|rank| rank_in_rows().is_none_or(|other| rank < other)) {
            "The capacities are a column, so each row was read as a resource."
        } else if is_resource_corner(sheet.texts.get(header.span(0))) && rank_in_rows().is_none() {
            "The first column is headed \"Resource\", so each row was read as a resource."
        } else {
            return false;
        };
    problems.add(
        Problem::notice(reason).or("read rows as operations", Choice::ResourcesAreRows(false)),
    );
    true
}

/// A number counts as a name only in the first cell.
fn names_operation(sheet: &Sheet, row: &Row, operations: &Finder) -> bool {
    sheet.texts_of(row).any(|cell| !is_number(cell) && operations.find(cell).is_some())
        || operations.find(sheet.texts.get(row.span(0))).is_some()
}

/// Swaps rows and columns. Returns the line that each new column came from.
pub(crate) fn turn(
    sheet: &mut Sheet,
    header: &mut Option<Row>,
    problems: &mut Problems,
) -> Vec<u32> {
    let old: Vec<Row> = header.take().into_iter().chain(std::mem::take(&mut sheet.rows)).collect();
    let Some(top) = old.first() else { return Vec::new() };
    // Only a capacity may be left off the end of a row: a missing usage would pass for zero.
    let width = top.cells.len();
    let ends_in_capacity = sheet.texts_of(top).last().and_then(capacity_rank).is_some();
    let needed = width - usize::from(ends_in_capacity);
    for row in old.iter().filter(|row| row.extent() > width || row.cells.len() < needed) {
        problems.add(ragged(row.cells.len(), width).on_line(row.line));
    }
    sheet.rows = (0..width).map(|column| column_of(&old, column)).collect();

    // The resources' names are the first column of text. A column before it, such as an index,
    // stays as a row that is switched off.
    let holds_text = |row: &Row| !sheet.texts_of(row).skip(1).all(is_number);
    if let Some(names) = sheet.rows.iter().take(LEADING_COLUMNS).position(holds_text) {
        *header = Some(sheet.rows.remove(names));
        for row in &mut sheet.rows[..names] {
            let name = match sheet.texts.get(row.span(0)) {
                "" => "index",
                name => name,
            };
            row.cells[0] = sheet.texts.add(&format!("off: {name}"));
        }
    }
    old.iter().map(|row| row.line).collect()
}
