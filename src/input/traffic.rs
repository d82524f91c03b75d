//! Joins a second table of counts, a column for each period, to the operations by name.

use super::decimal_mark::Numbers;
use super::grid::{Grid, Line};
use super::names::Names;
use super::problem::{Problem, Problems, some_of};
use super::roles::{Roles, declared, switched};
use super::sheet::{Row, column_of};
use super::table::{check_rows, mix};
use crate::model::{DecimalMark, Table};
use std::collections::HashMap;

/// Adds a mix for each period. Returns the decimal mark if it had to be guessed.
pub fn join(
    table: &mut Table,
    text: &str,
    mark: Option<DecimalMark>,
    problems: &mut Problems,
) -> Option<DecimalMark> {
    let mut grid = Grid::read(text, problems)?;
    let loose = |name: &str| name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
    let mut index: HashMap<String, usize> =
        table.operations.iter().enumerate().rev().map(|(i, name)| (loose(name), i)).collect();
    // An exact spelling wins over one that differs in case or spacing.
    index.extend(table.operations.iter().cloned().zip(0..));
    let find = |label: &str| {
        let name = switched(label).1;
        index.get(name).or_else(|| index.get(&loose(name))).copied()
    };
    let down = (0..grid.height()).filter_map(|i| find(grid.cell(Line::Operation(i), 0))).count();
    if (1..grid.width()).filter_map(|column| find(grid.cell(Line::Header, column))).count() > down {
        check_rows(
            &grid,
            &Roles::of(&grid),
            &(0..grid.height()).map(Line::Operation).collect::<Vec<_>>(),
            problems,
        );
        grid = with_periods_as_columns(grid);
    }

    let roles = Roles::read(&grid, problems);
    let (lines, periods) = (roles.lines(), roles.numeric());
    check_rows(&grid, &roles, &lines, problems);
    let (matched, unknown): (Vec<Line>, Vec<Line>) =
        lines.iter().partition(|&&line| find(grid.cell(line, 0)).is_some());
    let operations: Vec<usize> =
        matched.iter().filter_map(|&line| find(grid.cell(line, 0))).collect();
    if matched.is_empty() || periods.is_empty() {
        let problem = Problem::error("No counts match an operation's name.");
        problems
            .add(problem.hint(
                "Put the names in the first column, and a column of counts for each period.",
            ));
        return None;
    }
    let mut seen = vec![0; table.operations.len()];
    operations.iter().for_each(|&i| seen[i] += 1);
    let named = |keep: fn(usize) -> bool| {
        (0..seen.len()).filter(|&i| keep(seen[i])).map(|i| table.operations[i].as_str()).collect()
    };
    let lists: [(&str, Vec<&str>); 3] = [
        (
            "Left out, for matching no operation",
            unknown.iter().map(|&line| grid.cell(line, 0)).collect(),
        ),
        ("Counted as zero, for having no row here", named(|rows| rows == 0)),
        ("Added up, for having several rows", named(|rows| rows > 1)),
    ];
    for (what, names) in lists.iter().filter(|(_, names)| !names.is_empty()) {
        problems.add(Problem::notice(format!("{what}: {}.", some_of(names))));
    }

    let numbers = Numbers::new(&grid, &lines, &periods, mark, problems);
    let mut names = Names::default();
    table.mixes.iter().for_each(|mix| drop(names.unique(&mix.name)));
    for column in periods {
        let counts = numbers.column(&matched, column, problems);
        let label = declared(grid.cell(Line::Header, column)).1;
        let (name, renamed) = names.unique(&if label.is_empty() {
            format!("period {column}")
        } else {
            label.to_owned()
        });
        let read = mix(
            table,
            name,
            operations.iter().zip(&counts).map(|(&i, count)| (i, count.exact())).collect(),
        );
        let left_out = read.map(|mix| table.mixes.push(mix)).err();
        renamed
            .into_iter()
            .chain(left_out)
            .for_each(|notice| problems.add(grid.at(Line::Header, column, notice)));
    }
    numbers.is_guess.then_some(numbers.mark)
}

/// Exports often have a row for each day and a column for each operation.
fn with_periods_as_columns(grid: Grid) -> Grid {
    let width = grid.width();
    let old: Vec<Row> = std::iter::once(grid.header).chain(grid.rows).collect();
    let (header, rows) = (column_of(&old, 0), (1..width).map(|at| column_of(&old, at)).collect());
    let column_lines = Some(old.iter().map(|row| row.line).collect());
    Grid { header, rows, column_lines, capacity: None, ..grid }
}
