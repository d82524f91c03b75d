//! The header, the rows' labels and the chosen capacities.

use crate::detect::Mapping;
use crate::units;
use gasdim_model::words::quoted;
use gasdim_model::{Choice, Role};
use gasdim_table::keywords::{header_for, is_unlimited, label_for, switched};
use gasdim_table::{Grid, Line, Problem, Problems};

pub fn capacities(grid: &mut Grid, mapping: &Mapping, problems: &mut Problems) {
    for (column, chosen) in mapping
        .columns
        .iter()
        .enumerate()
        .filter_map(|(at, own)| Some((at, own.capacity.as_ref()?)))
    {
        let old = grid.cell(Line::Capacity, column);
        if !old.is_empty() && old != chosen {
            let line = grid
                .column_lines
                .as_ref()
                .map_or(grid.capacity.as_ref().map_or(0, |row| row.line), |lines| lines[column]);
            let notice = Problem::notice(format!(
                "The capacity {} was replaced by the one that you gave.",
                quoted(old)
            ));
            problems.add(grid.at(Line::Capacity, column, notice.leaving_out(line, line)));
        }
        grid.add_capacity_row();
        grid.put(Line::Capacity, column, chosen);
    }
}

/// `units` has the unit that each column's numbers are now in, where its cells had one.
pub fn roles(
    grid: &mut Grid,
    mapping: &Mapping,
    units: &[Option<String>],
    problems: &mut Problems,
) {
    for (at, column) in mapping.columns.iter().enumerate().skip(1) {
        let capacity = grid.cell(Line::Capacity, at).to_owned();
        let (role, name) = grid.declared(at);
        let name = &name.to_owned();
        match (column.role, is_unlimited(&capacity)) {
            (Role::CurrentFee | Role::Type, _) if !capacity.is_empty() => {
                let notice = Problem::notice(format!(
                    "A {} has no capacity, so {} was left out.",
                    column.role.name(),
                    quoted(&capacity)
                ));
                problems.add(grid.at(Line::Capacity, at, notice));
                grid.put(Line::Capacity, at, "");
            }
            (Role::NonCongesting, false) => {
                grid.add_capacity_row();
                grid.put(
                    Line::Capacity,
                    at,
                    &if capacity.is_empty() {
                        "unlimited".into()
                    } else {
                        format!("unlimited (was {capacity})")
                    },
                );
            }
            (Role::Resource, _) if capacity.is_empty() && grid.has_capacities() => {
                let hint = format!(
                    "Give how much of it one block can hold, or write \"unlimited\". To leave it out, name it {}.",
                    quoted(&format!("ignored: {}", column.key))
                );
                let problem = Problem {
                    lacks_capacities: true,
                    ..Problem::error("This resource has no capacity.")
                };
                let problem = problem
                    .hint(hint)
                    .or("leave it out", Choice::Role(column.key.clone(), Role::Ignored));
                problems.add(grid.at(Line::Capacity, at, problem));
            }
            _ => {}
        }

        let is_named = |unit: &&String| {
            units::of_header(name).is_some_and(|own| own == *unit)
                || name.to_lowercase().contains(&format!("({})", unit.to_lowercase()))
                || units::stem(name) == units::stem(unit)
        };
        let unit = units[at]
            .as_ref()
            .filter(|unit| !is_named(unit) && column.role.is_resource() && !name.is_empty());
        let as_typed = role.unwrap_or(Role::Resource)
            == if column.role.is_resource() { Role::Resource } else { column.role };
        // A resource with no name keeps its blank header, and is named when the strict table is read.
        let stays = as_typed && unit.is_none() && (role.is_some() || name.is_empty());
        if !stays {
            let name = unit.map_or_else(|| grid.column_name(at), |unit| format!("{name} ({unit})"));
            grid.put(Line::Header, at, &header_for(column.role, &name));
        }
    }
    grid.put(
        Line::Header,
        0,
        if mapping.columns[0].role == Role::Block { "block" } else { "operation" },
    );
    grid.put(Line::Capacity, 0, "capacity");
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
