//! Writes a log's strict table: the plan's header and capacities around the rows that were read.

use super::gather::in_column;
use super::labelled::{LabelledRow, LabelledRows};
use super::numbers::factor;
use super::plan::{Plan, PlannedColumn};
use super::read::{ReadColumn, ReadLog};
use crate::formulas::capacity_formula;
use crate::value::Quantity;
use gasdim_model::words::quoted;
use gasdim_model::{Choice, DecimalMark, Role};
use gasdim_table::cells::{Row, Sheet};
use gasdim_table::keywords::{declared, declared_without_capacity, header_for, is_unlimited};
use gasdim_table::number::{strict, with_point};
use gasdim_table::units::{Unit, UnitKind, names_unit};
use gasdim_table::{Grid, Problem, Problems, exact_text, proposed};

/// What the strict table calls a column. A resource's name gets the unit that its cells came with.
pub(crate) fn column_name(column: &PlannedColumn, unit_of_cells: Option<&str>) -> String {
    let header = &column.profile.header;
    let name = match (declared(header), declared_without_capacity(header)) {
        ((Some(_), name), _) => name,
        (_, Some((role, name))) if role == column.role => name,
        _ => &column.profile.key,
    };
    match unit_of_cells {
        Some(unit) if column.role.is_resource() && !names_unit(name, unit) => {
            format!("{name} ({unit})")
        }
        _ => name.into(),
    }
}

/// `header_line` is the line of the first file's header.
pub(crate) fn grid(
    plan: &Plan,
    log: &ReadLog,
    labelled: &LabelledRows,
    header_line: u32,
    problems: &mut Problems,
) -> Grid {
    let mut header = vec!["block".to_owned()];
    let mut enforced = vec!["enforced".to_owned()];
    let mut capacities = vec!["capacity".to_owned()];
    for (column, read) in plan.kept().zip(&log.columns) {
        header.push(header_for(column.role, &read.name));
        enforced.extend(enforced_cell(plan, labelled, column));
        capacities.push(match capacity(column, read, log.mark, problems) {
            Ok(capacity) => capacity,
            Err(problem) => {
                problems.add(in_column(&column.profile.key, problem));
                "1".into()
            }
        });
    }

    // Problems are placed in the file as it was given, and line 0 stands for no line.
    let line_of = |row: &Option<LabelledRow>| row.as_ref().map_or(0, |row| row.line);
    let if_known = |line: u32| if log.has_lines { line } else { 0 };
    let is_filled = |cells: &[String]| cells[1..].iter().any(|cell| !cell.is_empty());
    let Sheet { mut texts, mut rows, .. } = log.rows.clone();
    let mut row = |line, cells: &[String]| Row {
        line,
        cells: cells.iter().map(|cell| texts.add(cell.trim())).collect(),
    };
    if is_filled(&enforced) {
        rows.push(row(if_known(line_of(&labelled.enforced)), &enforced));
    }
    let mut grid = Grid {
        header: row(if_known(header_line), &header),
        // Where every resource is computed, the formulas have the capacities.
        capacity: is_filled(&capacities).then(|| row(line_of(&labelled.capacities), &capacities)),
        title: String::new(),
        notes: String::new(),
        formulas: plan.formulas.clone(),
        texts,
        rows,
        delimiter: b',',
        column_lines: None,
    };
    (grid.title, grid.notes) =
        Grid::title_and_notes((0..).zip(log.notes.iter().cloned()).collect());
    note_proposals(&mut grid, plan, log);
    grid
}

/// A column's cell in the row of the limits in force, if the log or its proposal has such a row.
fn enforced_cell(plan: &Plan, labelled: &LabelledRows, column: &PlannedColumn) -> Option<String> {
    if let Some(row) = &labelled.enforced {
        return Some(row.cell(&column.profile.key).into());
    }
    let export = plan.export.as_ref().filter(|_| plan.follows_export)?;
    let is_enforced = |column: &PlannedColumn| {
        export.is_enforced(column.profile).filter(|_| column.role == Role::Resource)
    };
    plan.kept().find(|column| is_enforced(column) == Some(true))?;
    Some(
        is_enforced(column).map_or("", |is_enforced| if is_enforced { "yes" } else { "no" }).into(),
    )
}

/// A capacity that gasdim proposed is an assumption, which must go wherever the table goes.
fn note_proposals(grid: &mut Grid, plan: &Plan, log: &ReadLog) {
    let Some(export) = &plan.export else { return };
    for (column, read) in plan.kept().zip(&log.columns) {
        if let Some(proposal) = export.proposal(&column.profile.key)
            && column.role == Role::Resource
            && proposal.capacity == column.capacity
        {
            let note = proposed::note(&read.name, &proposal.capacity, &proposal.reason);
            grid.notes = format!("{}\n{note}", grid.notes).trim().into();
        }
    }
}

/// A column's cell in the row of capacities, in the unit of the column.
fn capacity(
    column: &PlannedColumn,
    read: &ReadColumn,
    mark: DecimalMark,
    problems: &mut Problems,
) -> Result<String, Problem> {
    let typed = &column.capacity;
    let key = &column.profile.key;
    match column.role {
        Role::NonCongesting if typed.is_empty() => return Ok("unlimited".into()),
        Role::NonCongesting if !is_unlimited(typed) => {
            return Ok(format!("unlimited (was {typed})"));
        }
        Role::CurrentFee | Role::Type if !typed.is_empty() => {
            let message = format!(
                "A {} has no capacity, so {} was left out.",
                column.role.name(),
                quoted(typed)
            );
            problems.add(in_column(key, Problem::notice(message)));
            return Ok(String::new());
        }
        Role::Resource | Role::CurrentGas => {}
        _ => return Ok(typed.clone()),
    }
    let unit_of_column = read.unit_of_cells.as_ref().or(column.unit.as_ref());
    if let Some(formula) = capacity_formula(typed, unit_of_column.map(String::as_str), &read.name)
        .filter(|_| !typed.contains('^'))
    {
        return Ok(formula);
    }
    // The strict reader says what is wrong with a capacity that is no number.
    let Some(Quantity { number, unit, .. }) = Quantity::of(typed) else { return Ok(typed.clone()) };
    let marks = [mark, DecimalMark::Point, DecimalMark::Comma];
    let Some(number) = marks.into_iter().find_map(|mark| with_point(&number, mark)) else {
        return Ok(typed.clone());
    };

    if unit.is_empty() {
        if let Some(common) =
            read.unit_of_cells.as_ref().filter(|common| column.unit.as_ref() != Some(common))
        {
            if read.has_converted {
                let problem = Problem::error(format!(
                    "The capacity {} has no unit, and its column has several.",
                    quoted(typed)
                ));
                return Err(problem.hint("Give it one."));
            }
            let message =
                format!("This capacity has no unit, so it was read in {common}, like its column.");
            problems.add(in_column(key, Problem::notice(message)));
        }
        return Ok(number);
    }
    let Some((common, factor)) =
        unit_of_column.and_then(|common| Some((common, factor(&unit, common)?)))
    else {
        return Err(unit_in_doubt(key, typed, &unit));
    };
    let Some(amount) = strict(&number).ok().filter(|_| !factor.is_one()) else { return Ok(number) };
    let converted = exact_text(&(amount.exact() * factor));
    problems.add(in_column(
        key,
        Problem::notice(format!(
            "The capacity {} was read as {converted} {common}.",
            quoted(typed)
        )),
    ));
    Ok(converted)
}

fn unit_in_doubt(key: &str, capacity: &str, unit: &str) -> Problem {
    let message = format!(
        "The capacity {} has a unit, and the column's numbers are not known to be in one like it.",
        quoted(capacity)
    );
    let problem = Problem::error(message)
        .hint("Give the capacity as a bare number in the column's unit, or give that unit.");
    if unit == "B" {
        return problem.hint("For billion, write G. For bytes, write the bare number.");
    }
    // Exports count sizes in bytes. For any other unit, a suggestion would be a guess.
    match Unit::named(unit) {
        Some(unit) if unit.kind == UnitKind::Size && !key.ends_with(".length") => {
            problem.or("read its numbers as bytes", Choice::Unit(key.into(), "bytes".into()))
        }
        _ => problem,
    }
}
