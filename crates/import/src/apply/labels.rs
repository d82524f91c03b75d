//! The header, the rows' labels and the chosen capacities.

use crate::detect::{ColumnMapping, Mapping};
use crate::formulas::capacity_formula;
use gasdim_model::words::quoted;
use gasdim_model::{Choice, Role};
use gasdim_table::keywords::{header_for, is_unlimited, label_for, switched};
use gasdim_table::units::names_unit;
use gasdim_table::{Grid, Line, Problem, Problems};

/// Writes the capacities that the user gave over those in the text.
pub(crate) fn capacities(grid: &mut Grid, mapping: &Mapping, problems: &mut Problems) {
    for (column, mapped) in mapping.columns.iter().enumerate() {
        let Some(chosen) = &mapped.capacity else { continue };
        let typed = grid.cell(Line::Capacity, column);
        if !typed.is_empty() && typed != chosen {
            let line = match &grid.column_lines {
                Some(lines) => lines[column],
                None => grid.capacity.as_ref().map_or(0, |row| row.line),
            };
            let message =
                format!("The capacity {} was replaced by the one that you gave.", quoted(typed));
            let notice = Problem::notice(message).leaving_out(line, line);
            problems.add(grid.at(Line::Capacity, column, notice));
        }
        let formula =
            capacity_formula(chosen, mapped.unit.as_deref(), grid.cell(Line::Header, column));
        grid.add_capacity_row();
        grid.put(Line::Capacity, column, formula.as_ref().unwrap_or(chosen));
    }
}

/// Spells out the role of each column and row in its label. `units` has the unit that each column's
/// numbers were converted to, where its cells had one.
pub(crate) fn roles(
    grid: &mut Grid,
    mapping: &Mapping,
    units: &[Option<String>],
    problems: &mut Problems,
) {
    for (column, mapped) in mapping.columns.iter().enumerate().skip(1) {
        // This is read first, since it may depend on the capacity, which the next step changes.
        let (typed_role, name) = grid.declared(column);
        let name = name.to_owned();
        fit_capacity_to_role(grid, column, mapped, problems);

        let role = mapped.role;
        let new_unit = units[column]
            .as_ref()
            .filter(|unit| role.is_resource() && !name.is_empty() && !names_unit(&name, unit));
        let header_role = if role.is_resource() { Role::Resource } else { role };
        let is_as_typed = match typed_role {
            Some(typed_role) => typed_role == header_role,
            // A resource with no name keeps its blank header, and is named when the strict table is read.
            None => role.is_resource() && name.is_empty(),
        };
        let name = match new_unit {
            Some(unit) => format!("{name} ({unit})"),
            None if is_as_typed => continue,
            None => grid.column_name(column),
        };
        grid.put(Line::Header, column, &header_for(role, &name));
    }
    let corner = if mapping.columns[0].role == Role::Block { "block" } else { "operation" };
    grid.put(Line::Header, 0, corner);
    grid.put(Line::Capacity, 0, "capacity");
    label_rows(grid, mapping);
}

/// A fee or a type has no capacity, a non-congesting resource is unlimited, and any other needs one.
fn fit_capacity_to_role(
    grid: &mut Grid,
    column: usize,
    mapped: &ColumnMapping,
    problems: &mut Problems,
) {
    let capacity = grid.cell(Line::Capacity, column).to_owned();
    match mapped.role {
        Role::CurrentFee | Role::Type if !capacity.is_empty() => {
            let message = format!(
                "A {} has no capacity, so {} was left out.",
                mapped.role.name(),
                quoted(&capacity)
            );
            problems.add(grid.at(Line::Capacity, column, Problem::notice(message)));
            grid.put(Line::Capacity, column, "");
        }
        Role::NonCongesting if !is_unlimited(&capacity) => {
            let unlimited = if capacity.is_empty() {
                "unlimited".into()
            } else {
                format!("unlimited (was {capacity})")
            };
            grid.add_capacity_row();
            grid.put(Line::Capacity, column, &unlimited);
        }
        Role::Resource if capacity.is_empty() && grid.has_capacities() => {
            problems.add(grid.at(Line::Capacity, column, missing_capacity(&mapped.key)));
        }
        _ => {}
    }
}

fn missing_capacity(key: &str) -> Problem {
    let hint = format!(
        "Give how much of it one block can hold, or write \"unlimited\". To leave it out, name it {}.",
        quoted(&format!("ignored: {key}"))
    );
    let problem =
        Problem { lacks_capacities: true, ..Problem::error("This resource has no capacity.") };
    problem.hint(hint).or("leave it out", Choice::Role(key.into(), Role::Ignored))
}

fn label_rows(grid: &mut Grid, mapping: &Mapping) {
    let enforced = grid.enforced_row();
    for (i, &is_on) in mapping.rows.iter().enumerate().filter(|(i, _)| Some(*i) != enforced) {
        let typed = grid.cell(Line::Operation(i), 0);
        let (switch, name) = switched(typed);
        let label = if is_on { label_for(name) } else { format!("off: {name}") };
        if label != typed && switch != Some(is_on) {
            grid.put(Line::Operation(i), 0, &label);
        }
    }
}
