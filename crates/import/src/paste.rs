//! Tells whether a paste is a table of its own, and cuts any other into cells.

use crate::value::is_value;
use gasdim_table::csv::{rows_of_cells, with_newlines};
use gasdim_table::keywords::capacity_rank;

/// How JSON, HTML and NumPy tables begin.
const MARKUP_STARTS: [&str; 5] = ["[[", "[{", "{\"", "<table", "np."];
/// How many lines of a long paste are looked at, from each end.
const LINES_LOOKED_AT: usize = 1000;

fn is_markup(text: &str) -> bool {
    let start: String = text.chars().filter(|c| !c.is_whitespace()).take(8).collect();
    MARKUP_STARTS.iter().any(|markup| start.starts_with(markup))
}

/// Whether text that is pasted outside any box is a table: rows of several cells, with numbers.
pub fn is_table(text: &str) -> bool {
    let is_row = |line: &&str| {
        let cells = cells(line);
        let words: Vec<&str> = line.split_whitespace().collect();
        let numbers = words.iter().filter(|word| is_value(word.trim_matches(['[', ']']))).count();
        (cells.len() > 1 && cells.iter().any(|cell| is_value(cell)))
            || (words.len() > 1 && 2 * numbers >= words.len())
    };
    is_markup(text) || text.lines().take(LINES_LOOKED_AT).filter(is_row).nth(1).is_some()
}

/// Whether text that is pasted into the grid is plainly a whole table, and not cells for the one
/// that is there. `is_on_a_heading` says that the cursor is where new columns would begin.
pub fn is_whole_table(text: &str, is_on_a_heading: bool) -> bool {
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    let is_row = |cells: &Vec<&str>| cells.len() > 1;
    let top: Vec<Vec<&str>> =
        lines.clone().take(LINES_LOOKED_AT).map(cells).filter(is_row).collect();
    let has_number = |cells: &Vec<&str>| cells.iter().any(|cell| is_value(cell));
    // Some row without numbers must stand above the first with one.
    let Some(first @ 1..) = top.iter().position(has_number) else { return is_markup(text) };

    let bottom = lines.rev().take(LINES_LOOKED_AT).map(cells);
    let is_capacities =
        |cells: &[&str]| cells.first().is_some_and(|label| capacity_rank(label).is_some());
    let has_capacities = top.iter().cloned().chain(bottom).any(|cells| is_capacities(&cells));
    let has_labels = !is_value(top[first][0]) || top[0].iter().any(|name| name.contains("block"));
    is_markup(text) || has_capacities || (has_labels && !is_on_a_heading)
}

/// The cells of a paste into the grid. `None` for the text of one cell, which is left to its box.
pub fn pasted_cells(text: &str) -> Option<Vec<Vec<String>>> {
    let text = with_newlines(text);
    // A comma may also stand within a number, a name or a formula.
    let cuts_into_numbers = |&delimiter: &u8| {
        let lines = text.lines().take(LINES_LOOKED_AT).filter(|line| !is_one_number(line.trim()));
        lines.flat_map(|line| rows_of_cells(line, delimiter)).any(|cells| {
            let filled: Vec<&String> =
                cells.iter().skip(1).filter(|cell| !cell.is_empty()).collect();
            !filled.is_empty()
                && filled.iter().all(|cell| is_value(cell))
                && !cells[0].contains('(')
        })
    };
    let delimiter =
        if text.contains('\t') { None } else { [b';', b','].into_iter().find(cuts_into_numbers) };
    let has_several = delimiter.is_some() || text.trim().contains(['\t', '\n']);
    has_several.then(|| rows_of_cells(&text, delimiter.unwrap_or(b'\t')))
}

/// Whether every comma in the line stands between thousands, as in `1,234,567.5`.
fn is_one_number(line: &str) -> bool {
    let digits = |group: &str| group.bytes().take_while(u8::is_ascii_digit).count();
    is_value(line) && line.split(',').skip(1).all(|group| digits(group) == 3)
}

/// A rough split at every usual separator, since the format is not yet known.
fn cells(line: &str) -> Vec<&str> {
    line.split([',', ';', '\t', '|', '&'])
        .map(|cell| cell.trim_matches([' ', '"', '*', '\\', '$', '[', ']']))
        .filter(|cell| !cell.is_empty())
        .collect()
}
