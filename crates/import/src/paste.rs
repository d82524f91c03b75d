//! Tells whether a paste should replace the table or go into its cells.

use gasdim_table::keywords::capacity_rank;
use gasdim_table::number::is_number;

/// A header, one operation and the capacities.
const MIN_TABLE_LINES: usize = 3;
/// How JSON, HTML and NumPy tables begin.
const MARKUP_STARTS: [&str; 5] = ["[[", "[{", "{\"", "<table", "np."];

/// Whether pasted text is a whole table, and not a few cells or rows for the one that is there.
pub fn is_whole_table(text: &str) -> bool {
    if MARKUP_STARTS.iter().any(|start| text.trim_start().starts_with(start)) {
        return true;
    }
    let lines = text.lines().filter(|line| !line.trim().is_empty());
    let has_capacities =
        lines.clone().any(|line| cells(line).next().and_then(capacity_rank).is_some());
    let has_header = lines.clone().next().is_some_and(|line| !cells(line).any(is_number))
        && text.contains(|c: char| c.is_ascii_digit());
    let is_long_enough = lines.take(MIN_TABLE_LINES).count() == MIN_TABLE_LINES;
    is_long_enough && (has_capacities || has_header)
}

/// A rough split at every usual separator, since the format is not yet known.
fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split([',', ';', '\t', '|', '&'])
        .map(|cell| cell.trim_matches([' ', '"', '*']))
        .filter(|cell| !cell.is_empty())
}
