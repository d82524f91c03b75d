//! Gives constants and capacities other values, and ranges.

use crate::formula::{Definition, capacity_constant, value_text};
use crate::grid::Grid;
use crate::line::Line;
use crate::problem::{FormulaPlace, Problem};
use crate::{computed, units};
use gasdim_model::words::quoted;
use gasdim_model::{Formula, FormulaKind, Num, Role, Table, limits};

/// Such as `"deadline" at 4 and "state" at 60 GiB`.
pub fn values_in_words(values: &[(String, String)]) -> String {
    let each: Vec<String> =
        values.iter().map(|(name, value)| format!("{} at {value}", quoted(name))).collect();
    each.join(" and ")
}

impl Grid {
    /// The position of the formula that defines this name, and its parts.
    fn definition(&self, name: &str) -> Option<(usize, Definition<'_>)> {
        let definitions = self
            .formulas
            .iter()
            .enumerate()
            .filter(|(_, formula)| formula.kind != FormulaKind::Rule);
        let mut definitions =
            definitions.filter_map(|(line, formula)| Some((line, Definition::of(&formula.text)?)));
        definitions.find(|(_, definition)| definition.name == name)
    }

    /// Gives a constant this value, or a resource this capacity.
    pub(crate) fn set_value(&mut self, name: &str, value: &str) {
        if let Some((line, definition)) = self.definition(name) {
            self.formulas[line].text = match definition.capacity() {
                "" => definition.moved_to(value),
                _ => definition.with_capacity(value),
            };
        } else if let Some(column) = self.resource_column(name) {
            self.put(Line::Capacity, column, value);
        }
    }

    /// Gives a constant this range. A resource's capacity first becomes a constant of its own.
    pub(crate) fn set_range(&mut self, name: &str, ends: [&str; 2]) {
        let (line, capacity) = match (self.definition(name), self.resource_column(name)) {
            (Some((line, definition)), _) if definition.capacity().is_empty() => {
                self.formulas[line].text = definition.with_range(Some(ends));
                return;
            }
            (Some((line, definition)), _) => (line, definition.capacity().to_owned()),
            (None, Some(column)) => {
                (self.formulas.len(), self.cell(Line::Capacity, column).to_owned())
            }
            (None, None) => return,
        };
        if self.definition(&capacity).is_some_and(|(_, constant)| constant.capacity().is_empty()) {
            return self.set_range(&capacity, ends);
        }
        let mut constant = capacity_constant(name);
        while self.definition(&constant).is_some() {
            constant.insert(0, '_');
        }
        self.set_value(name, &constant);
        let [low, high] = ends;
        let text = format!("{constant} = {capacity} from {low} to {high} # The capacity of {name}");
        self.formulas.insert(line, Formula { kind: FormulaKind::Define, text });
    }

    /// The same table without ranges, so that its constants can take any value.
    pub fn without_ranges(mut self) -> Self {
        for formula in
            self.formulas.iter_mut().filter(|formula| formula.kind == FormulaKind::Define)
        {
            if let Some(definition) =
                Definition::of(&formula.text).filter(|definition| definition.ends().is_some())
            {
                formula.text = definition.with_range(None);
            }
        }
        self
    }

    /// Reads the formulas and the capacities, but no row.
    fn check_limits(&self) -> Result<(), Problem> {
        let program = computed::compile_unopened(self)?;
        for column in 1..self.width() {
            let cell = self.cell(Line::Capacity, column);
            if !program.gives_capacity(cell) || self.declared(column).0 == Some(Role::Ignored) {
                continue;
            }
            let value = program.capacity_value(cell, units::of_header(&self.column_name(column)));
            if !value.is_ok_and(|value| value > Num::ZERO) {
                return Err(self.at(
                    Line::Capacity,
                    column,
                    Problem::error("A capacity must be above zero."),
                ));
            }
        }
        Ok(())
    }
}

/// Tries the ends of the ranges, first one at a time and then together. Most capacities are least there.
pub(crate) fn check_ends(grid: &Grid, table: &Table) -> Result<(), Problem> {
    let assumptions = table.formulas.assumptions();
    let count = assumptions.len();
    if count == 0 {
        return Ok(());
    }
    let at_end = |index: usize, end: usize| {
        let (constant, range): (_, &[Num; 2]) = assumptions[index];
        (constant.name.clone(), value_text(&range[end], &constant.unit))
    };
    let mut trials: Vec<Vec<(String, String)>> =
        (0..2 * count).map(|code| vec![at_end(code / 2, code % 2)]).collect();
    if (2..=limits::COMBINED_ASSUMPTIONS).contains(&count) {
        let corner =
            |code: usize| (0..count).map(|index| at_end(index, code >> index & 1)).collect();
        trials.extend((0..1 << count).map(corner));
    }

    let head = grid.without_rows().without_ranges();
    for values in trials {
        let mut tried = head.clone();
        values.iter().for_each(|(name, value)| tried.set_value(name, value));
        let Err(problem) = tried.check_limits() else { continue };
        let line = grid.definition(&values[0].0).map_or(0, |(line, _)| line);
        let place = problem.place.split(", character").next().unwrap_or_default();
        let message =
            format!("With {}, {place} fails. {}", values_in_words(&values), problem.message);
        return Err(Problem {
            place: format!("formula {}", quoted(&values[0].0)).into(),
            formula: Some(FormulaPlace { index: line as u16, start: 0, end: 0 }),
            ..Problem::error(message).hint("Narrow the range.")
        });
    }
    Ok(())
}
