//! Which rows are operations.

use super::frame::Frame;
use super::labels::has_word;
use crate::choices::Choices;
use crate::value::is_value;
use gasdim_model::words::{quoted, some_of};
use gasdim_model::{Choice, RowRole};
use gasdim_table::keywords::{capacity_rank, is_summary, is_total, spells, spells_any, switched};
use gasdim_table::number::{is_nil, strict};
use gasdim_table::{Grid, Line, Problem, Problems};

/// Summaries such as `max` are expected within this many rows of the end. Higher up, such a name is
/// more likely an opcode.
const SUMMARY_ROWS: usize = 4;

/// For each row, whether it takes part.
pub(crate) fn guess(frame: &Frame, choices: Choices, problems: &mut Problems) -> Vec<bool> {
    let grid = &frame.grid;
    let enforced = grid.enforced_row();
    let mut takes_part = vec![false; grid.height()];
    let mut switched_off = Vec::new();
    for i in (0..grid.height()).filter(|&i| Some(i) != enforced) {
        let label = grid.cell(Line::Operation(i), 0);
        let (switch, name) = switched(label);
        let chosen = choices.row(label).map(|role| role != RowRole::Off);
        match chosen.or(switch) {
            Some(true) => takes_part[i] = true,
            Some(false) => switched_off.push(name),
            None => takes_part[i] = guess_row(frame, i, label, name, problems),
        }
    }
    if !switched_off.is_empty() {
        problems.add(Problem::notice(format!("Switched off: {}.", some_of(&switched_off))));
    }
    doubt_capacities(grid, choices, problems);
    takes_part
}

/// Whether a row that the user has said nothing about takes part. Any doubt gets a notice.
fn guess_row(frame: &Frame, i: usize, label: &str, name: &str, problems: &mut Problems) -> bool {
    let grid = &frame.grid;
    let as_role = |role| Choice::Row(label.into(), role);
    if let Some(reason) = reason_to_leave_out(frame, i, name) {
        let mut notice = Problem::notice(format!("{reason}, so it was left out."));
        if !frame.is_units_row(i) {
            let hint = format!("To keep it, name it {}.", quoted(&format!("operation: {name}")));
            notice = notice.hint(hint).or("count it as an operation", as_role(RowRole::Operation));
        }
        problems.add(grid.at(Line::Operation(i), 0, notice));
        return false;
    }
    if let Some(doubt) = doubt(grid, i, name) {
        let mut notice = Problem::notice(format!("{doubt}, but it counts as an operation."))
            .hint(format!("To leave it out, name it {}.", quoted(&format!("off: {name}"))))
            .or("leave it out", as_role(RowRole::Off));
        if !grid.has_capacities() {
            notice = notice.or("use it as the capacities", as_role(RowRole::Capacity));
        }
        problems.add(grid.at(Line::Operation(i), 0, notice));
    }
    true
}

fn reason_to_leave_out(frame: &Frame, i: usize, name: &str) -> Option<&'static str> {
    let grid = &frame.grid;
    if frame.is_units_row(i) {
        return Some("This row has no numbers and looks like units or types");
    }
    // SUM could well be an opcode, unless it closes the table.
    if is_total(name) && (i + 1 == grid.height() || !spells(name, "sum")) {
        return Some("This looks like a total");
    }
    if is_summary(name) {
        return Some("This looks like an average or a limit, not an operation");
    }
    // On its side a table has columns of remarks, which are rows here.
    if grid.column_lines.is_some() && holds_only_text(grid, i) {
        return Some("This holds text");
    }
    None
}

/// One number is enough to make a row an operation.
fn holds_only_text(grid: &Grid, i: usize) -> bool {
    let cells = (1..grid.width()).map(|column| grid.cell(Line::Operation(i), column));
    let mut cells = cells.filter(|cell| !is_nil(cell)).peekable();
    cells.peek().is_some()
        && cells.all(|cell| cell.starts_with(char::is_alphabetic) && !is_value(cell))
}

/// Why a row may be no operation, where the sign is too weak to leave it out.
fn doubt(grid: &Grid, i: usize, name: &str) -> Option<&'static str> {
    if name.split([' ', '_']).next().is_some_and(|first| spells_any(first, &["total"])) {
        return Some("This may be a total");
    }
    let ends_like_limit = name.rsplit_once(' ').is_some_and(|(_, last)| {
        spells_any(last, &["limit", "limits", "budget", "cap", "capacity"])
    });
    if ends_like_limit
        || is_slip_for_capacity(name)
        || (has_word(name, "block")
            && has_word(name, "limit limits budget cap capacity max maximum per"))
    {
        return Some("This may be a limit");
    }
    if let Some((first, _)) = name.split_once(' ')
        && spells_any(first, &["average", "avg", "mean", "median"])
    {
        return Some("This may be an average");
    }
    let is_near_end = i + SUMMARY_ROWS >= grid.height();
    let first_word = name.split(' ').next().unwrap_or(name);
    if is_near_end
        && spells_any(first_word, &["min", "max", "minimum", "maximum", "budget", "target", "cap"])
    {
        return Some("This may be a summary or a limit");
    }
    if grid.delimiter != 0 && is_apart_below_capacities(grid, i) {
        return Some("This stands apart, below the capacities");
    }
    None
}

fn is_slip_for_capacity(name: &str) -> bool {
    const MAX_SLIPS: usize = 2;
    let is_near = |word: &str| {
        name.len().abs_diff(word.len()) <= MAX_SLIPS
            && strsim::osa_distance(&name.to_lowercase(), word) <= MAX_SLIPS
    };
    name.starts_with(['c', 'C', 'k', 'K'])
        && ["capacity", "capacities"].into_iter().any(is_near)
        && capacity_rank(name).is_none()
}

/// Whether the capacities close the table, and a blank line comes between them and this row.
fn is_apart_below_capacities(grid: &Grid, i: usize) -> bool {
    let Some(capacities) = &grid.capacity else { return false };
    let next = grid.rows.partition_point(|row| row.line < capacities.line);
    next > 0 && i >= next && grid.rows[next].line > capacities.line + 1
}

/// A row called `limit` could be a limit order.
fn doubt_capacities(grid: &Grid, choices: Choices, problems: &mut Problems) {
    let label = grid.cell(Line::Capacity, 0);
    if !spells_any(label, &["limit", "limits"]) || choices.row(label).is_some() {
        return;
    }
    if choices.capacities().is_some() || (1..grid.width()).any(|column| is_exceeded(grid, column)) {
        let notice = Problem::notice("This row was read as the capacities.")
            .hint(format!(
                "If it is an operation, name it {}.",
                quoted(&format!("operation: {label}"))
            ))
            .or("count it as an operation", Choice::Row(label.into(), RowRole::Operation));
        problems.add(grid.at(Line::Capacity, 0, notice));
    }
}

/// Whether a single operation uses more than the column's capacity.
fn is_exceeded(grid: &Grid, column: usize) -> bool {
    let Some(limit) = nonzero_number(grid.cell(Line::Capacity, column)) else { return false };
    (0..grid.height())
        .filter_map(|i| nonzero_number(grid.cell(Line::Operation(i), column)))
        .any(|usage| usage > limit)
}

fn nonzero_number(cell: &str) -> Option<f64> {
    strict(cell).ok().filter(|number| !number.is_zero()).map(|number| number.float())
}
