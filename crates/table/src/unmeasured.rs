//! The note that a table's blank amounts were not measured. It is a stored format.
//!
//! The note names no cell, so that it stays true when one is filled in. The reader finds the blanks.

use super::keywords::switched;
use super::problem::Problem;
use super::reader::GridReader;
use gasdim_model::words::{count_of, quoted};
use gasdim_model::{Choice, RowRole};

pub const NOTE: &str = "A blank amount was not measured.";

/// How many pairs a sentence names.
const NAMED_PAIRS: usize = 3;

/// Counts pairs of an operation and a resource, and names the first few.
pub fn pairs_in_words(pairs: &[(&str, &str)]) -> String {
    let name = |&(operation, resource): &(&str, &str)| {
        format!("{} on {}", quoted(operation), quoted(resource))
    };
    let named: Vec<String> = pairs.iter().take(NAMED_PAIRS).map(name).collect();
    let lead = if pairs.len() > NAMED_PAIRS { ", such as" } else { ":" };
    format!("{}{lead} {}", count_of(pairs.len(), "pair"), named.join(", "))
}

/// The grid's notes, with a caveat on the amounts that are still blank in the place of [`NOTE`].
pub(crate) fn notes(reader: &mut GridReader) -> String {
    let grid = reader.grid;
    if !grid.notes.lines().any(|line| line == NOTE) {
        return grid.notes.clone();
    }
    let mut notes: Vec<String> =
        grid.notes.lines().filter(|&line| line != NOTE).map(str::to_owned).collect();
    let columns = columns_in_use(reader);
    let mut blanks = Vec::new();
    for &line in reader.lines {
        let (_, operation) = switched(grid.cell(line, 0));
        let blank = columns.iter().filter(|(column, _)| grid.cell(line, *column).is_empty());
        blanks.extend(blank.map(|(_, name)| (operation, name.as_str())));
    }
    if let Some(&(operation, _)) = blanks.first() {
        let caveat = format!(
            "An amount that is missing counts as zero, which can overstate the loss; this is so for {}.",
            pairs_in_words(&blanks)
        );
        let leave_out = Choice::Row(operation.into(), RowRole::Off);
        let remedy = format!("leave {} out", quoted(operation));
        reader.problems.add(Problem::notice(&caveat).or(remedy, leave_out));
        notes.push(format!("Caveats: {caveat}"));
    }
    notes.join("\n")
}

/// The columns whose amounts count, with their names. A formula may read one that is otherwise ignored.
fn columns_in_use(reader: &GridReader) -> Vec<(usize, String)> {
    let is_used = |&column: &usize| {
        reader.roles.columns[column].holds_numbers()
            || reader.program.inputs.contains(&(column - 1))
    };
    let columns = (1..reader.grid.width()).filter(is_used);
    columns.map(|column| (column, reader.grid.column_name(column))).collect()
}
