//! Writes a grid as the strict table, with every guess spelt out in its labels and numbers.

use super::grid::{GridLine, OldGrid};
use super::keywords::switched;
use super::number::with_point;
use super::roles::GuessedRoles;
use gasdim_model::DecimalMark;
use gasdim_table::csv_row;
use gasdim_table::keywords::{header_for, label_for};

pub(crate) fn strict_text(
    mut grid: OldGrid,
    roles: &GuessedRoles,
    column_names: &[String],
    mark: DecimalMark,
) -> String {
    spell_out_labels(&mut grid, roles, column_names);
    spell_out_numbers(&mut grid, mark);
    let mut text = String::new();
    push_notes(&mut text, &grid.title, &grid.notes);
    for row in std::iter::once(&grid.header).chain(&grid.rows).chain(&grid.capacity) {
        text += &csv_row(row.cells.iter().map(|&span| grid.texts.get(span)));
    }
    text
}

fn spell_out_labels(grid: &mut OldGrid, roles: &GuessedRoles, column_names: &[String]) {
    for (column, name) in column_names.iter().enumerate().skip(1) {
        grid.put(GridLine::Header, column, &header_for(roles.columns[column], name));
    }
    for (i, &is_on) in roles.rows.iter().enumerate() {
        let name = switched(grid.cell(GridLine::Operation(i), 0)).1;
        let label = if is_on { label_for(name) } else { format!("off: {name}") };
        grid.put(GridLine::Operation(i), 0, &label);
    }
    grid.put(GridLine::Capacity, 0, "capacity");
}

fn spell_out_numbers(grid: &mut OldGrid, mark: DecimalMark) {
    for line in (0..grid.height()).map(GridLine::Operation).chain([GridLine::Capacity]) {
        for column in 1..grid.width() {
            let cell = grid.cell(line, column);
            if let Some(number) = with_point(cell, mark)
                && number != cell
            {
                grid.put(line, column, &number);
            }
        }
    }
}

fn push_notes(text: &mut String, title: &str, notes: &str) {
    if title.is_empty() && notes.is_empty() {
        return;
    }
    let title = title.replace(['\n', '\r'], " ");
    let note_lines = notes.lines().flat_map(|line| line.split('\r'));
    for line in std::iter::once(title.as_str()).chain(note_lines) {
        text.push_str(format!("# {}", line.trim()).trim_end());
        text.push('\n');
    }
}
