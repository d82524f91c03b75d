//! A row that was typed by hand under a table, without the table's own markup.

use crate::value::{is_data, is_value};
use gasdim_table::keywords::capacity_rank;

/// A comma with a space is tried before a bare one, which may be part of a number such as 36,000.
const SEPARATORS: [&str; 4] = ["\t", ";", ", ", ","];

/// Returns the line's cells if it is plainly a row of a table with `width` columns.
pub(crate) fn cells(line: &str, width: usize) -> Option<Vec<String>> {
    for separator in SEPARATORS {
        let pieces = line.split(separator).take(width + 1);
        let cells: Vec<String> =
            pieces.map(|cell| cell.trim().trim_matches('"').to_owned()).collect();
        if cells.len() == width && is_name_and_numbers(&cells) {
            return Some(cells);
        }
    }
    let cells = loose_cells(line);
    is_capacity_row(&cells, width).then_some(cells)
}

fn is_name_and_numbers(cells: &[String]) -> bool {
    let [name, numbers @ ..] = cells else { return false };
    // A remark such as `Version, 2` has the shape of a row with one number.
    let may_be_remark = numbers.len() == 1 && capacity_rank(name).is_none();
    // In `capacity 1,500` or `capacity = 15, 3`, the first piece holds a number too.
    let first_word = name.split([' ', '=', ':']).next().unwrap_or(name);
    let hides_capacity = capacity_rank(first_word).is_some() && name.contains(char::is_numeric);
    !may_be_remark
        && !hides_capacity
        && numbers.iter().any(|cell| is_value(cell))
        && numbers.iter().all(|cell| cell.is_empty() || is_data(cell))
}

/// Cuts a line in no format, such as `capacity,15,3` or `capacity = np.array([15, 3])`.
fn loose_cells(line: &str) -> Vec<String> {
    let cells = line.split([',', ';', ' ', '\t', '=', '[', ']', '(', ')']);
    cells.filter(|cell| !cell.is_empty() && !cell.ends_with("array")).map(str::to_owned).collect()
}

pub(crate) fn is_capacity_row(cells: &[String], width: usize) -> bool {
    if cells.len() < 2 {
        return false;
    }
    let Some(rank) = capacity_rank(&cells[0]) else { return false };
    // A weaker label, such as `limit`, counts only in a row as wide as the table.
    (rank == 0 || cells.len() >= width)
        && cells[1..].iter().all(|cell| cell.is_empty() || is_value(cell))
}
