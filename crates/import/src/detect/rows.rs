//! Which rows are operations.

use super::frame::Frame;
use super::labels::has_word;
use crate::choices::Choices;
use crate::value::is_value;
use gasdim_model::words::{quoted, some_of};
use gasdim_model::{Choice, RowRole};
use gasdim_table::keywords::{is_summary, is_total, spells, spells_any, switched};
use gasdim_table::number::{is_nil, strict};
use gasdim_table::{Grid, Line, Problem, Problems};

/// For each row, whether it takes part.
pub fn guess(frame: &Frame, choices: Choices, problems: &mut Problems) -> Vec<bool> {
    let (grid, mut off) = (&frame.grid, Vec::new());
    let enforced = grid.enforced_row();
    let is_on = |i: usize| {
        if Some(i) == enforced {
            return false;
        }
        let label = grid.cell(Line::Operation(i), 0);
        let (switch, name) = switched(label);
        if let Some(is_on) = choices.row(label).map(|role| role != RowRole::Off).or(switch) {
            off.extend((!is_on).then_some(name));
            return is_on;
        }
        let mut tell = |problem| problems.add(grid.at(Line::Operation(i), 0, problem));
        if let Some(reason) = reason_to_leave_out(frame, i, name) {
            let notice = Problem::notice(format!("{reason}, so it was left out."));
            if frame.has_units_row && i == 0 {
                tell(notice);
            } else {
                let hint =
                    format!("To keep it, name it {}.", quoted(&format!("operation: {name}")));
                tell(
                    notice.hint(hint).or(
                        "count it as an operation",
                        Choice::Row(label.into(), RowRole::Operation),
                    ),
                );
            }
            return false;
        }
        if let Some(doubt) = doubt(grid, i, name) {
            let notice = Problem::notice(format!("{doubt}, but it counts as an operation."));
            let notice = notice
                .hint(format!("To leave it out, name it {}.", quoted(&format!("off: {name}"))));
            let notice = notice.or("leave it out", Choice::Row(label.into(), RowRole::Off));
            tell(if grid.has_capacities() {
                notice
            } else {
                notice.or("use it as the capacities", Choice::Row(label.into(), RowRole::Capacity))
            });
        }
        true
    };
    let rows = (0..grid.height()).map(is_on).collect();
    if !off.is_empty() {
        problems.add(Problem::notice(format!("Switched off: {}.", some_of(&off))));
    }
    doubt_capacities(grid, choices, problems);
    rows
}

fn reason_to_leave_out(frame: &Frame, i: usize, name: &str) -> Option<&'static str> {
    let grid = &frame.grid;
    let is_text = || {
        let mut cells = (1..grid.width())
            .map(|column| grid.cell(Line::Operation(i), column))
            .filter(|cell| !is_nil(cell))
            .peekable();
        // On its side a table has columns of remarks, which are rows here. One number makes it an operation.
        cells.peek().is_some()
            && cells.all(|cell| cell.starts_with(char::is_alphabetic) && !is_value(cell))
    };
    Some(match () {
        () if frame.has_units_row && i == 0 => {
            "This row has no numbers and looks like units or types"
        }
        // SUM could well be an opcode, unless it closes the table.
        () if is_total(name) && (i + 1 == grid.height() || !spells(name, "sum")) => {
            "This looks like a total"
        }
        () if is_summary(name) => "This looks like an average or a limit, not an operation",
        () if grid.column_lines.is_some() && is_text() => "This holds text",
        () => return None,
    })
}

fn doubt(grid: &Grid, i: usize, name: &str) -> Option<&'static str> {
    let word =
        |word: Option<&str>, words: &[&str]| word.is_some_and(|word| spells_any(word, words));
    let line = |i: usize| grid.rows[i].line;
    // The capacities close the table, and a blank line comes between them and this row.
    let follows_capacities = grid.capacity.as_ref().is_some_and(|row| {
        let next = grid.rows.partition_point(|own| own.line < row.line);
        next > 0 && i >= next && line(next) > row.line + 1
    });
    let is_near_end = i + 4 >= grid.height();
    Some(match () {
        () if word(name.split([' ', '_']).next(), &["total"]) => "This may be a total",
        () if name.contains(' ')
            && word(name.rsplit(' ').next(), &["limit", "limits", "budget", "cap", "capacity"]) =>
        {
            "This may be a limit"
        }
        () if has_word(name, "block") && has_word(name, "limit limits budget cap capacity") => {
            "This may be a limit"
        }
        () if word(
            name.split_once(' ').map(|(first, _)| first),
            &["average", "avg", "mean", "median"],
        ) =>
        {
            "This may be an average"
        }
        () if is_near_end
            && spells_any(
                name,
                &["min", "max", "minimum", "maximum", "budget", "target", "cap"],
            ) =>
        {
            "This may be a summary or a limit"
        }
        () if follows_capacities && grid.delimiter != 0 => {
            "This stands apart, below the capacities"
        }
        () => return None,
    })
}

/// A row called `limit` could be a limit order.
fn doubt_capacities(grid: &Grid, choices: Choices, problems: &mut Problems) {
    let label = grid.cell(Line::Capacity, 0);
    if !spells_any(label, &["limit", "limits"]) || choices.row(label).is_some() {
        return;
    }
    let number = |line, column| {
        strict(grid.cell(line, column))
            .ok()
            .filter(|number| !number.is_zero())
            .map(|number| number.float())
    };
    let is_exceeded = |column| {
        number(Line::Capacity, column).is_some_and(|limit| {
            (0..grid.height()).any(|i| number(Line::Operation(i), column) > Some(limit))
        })
    };
    if choices.capacities().is_some() || (1..grid.width()).any(is_exceeded) {
        let notice = Problem::notice("This row was read as the capacities.").hint(format!(
            "If it is an operation, name it {}.",
            quoted(&format!("operation: {label}"))
        ));
        problems.add(grid.at(
            Line::Capacity,
            0,
            notice.or("count it as an operation", Choice::Row(label.into(), RowRole::Operation)),
        ));
    }
}
