//! Brings one column's units to a common one.

use crate::detect::Column;
use crate::units::{Unit, stem};
use crate::value::Value;
use gasdim_model::words::quoted;
use gasdim_model::{Choice, Num};
use gasdim_table::{Grid, Line, Problem, Problems};

/// The unit that a column's numbers end up in.
pub struct Scale {
    pub name: String,
    unit: Option<Unit>,
    /// Whether a number without a unit is known to be in it.
    takes_bare: bool,
}

impl Scale {
    /// `cells` are the column's values that have a unit. `None` when there are none.
    pub fn of(column: &Column, cells: &[(Line, &Value)]) -> Option<Self> {
        let first = &cells.first()?.1.unit;
        let given =
            column.unit.as_ref().filter(|given| match (Unit::named(given), Unit::named(first)) {
                (Some(given), Some(first)) => given.kind == first.kind,
                _ => stem(given) == stem(first),
            });
        let kind = Unit::named(first).map(|unit| unit.kind);
        let known = cells.iter().filter_map(|(_, value)| {
            Some((Unit::named(&value.unit).filter(|unit| Some(unit.kind) == kind)?, &value.unit))
        });
        let smallest = known
            .reduce(|least, own| if own.0.in_units_of(least.0) < Num::ONE { own } else { least });
        let name = given.or(smallest.map(|(_, name)| name)).unwrap_or(first).clone();
        Some(Self { unit: Unit::named(&name), name, takes_bare: given.is_some() })
    }

    /// What a number in `unit` is multiplied by; `None` if it does not convert.
    pub fn factor(&self, unit: &str) -> Option<Num> {
        match (Unit::named(unit), self.unit) {
            (Some(own), Some(common)) => (own.kind == common.kind).then(|| own.in_units_of(common)),
            _ => (stem(unit) == stem(&self.name)).then_some(Num::ONE),
        }
    }

    /// Says how the column was read. `bare` is a line whose number has no unit, the capacities' only if
    /// no other. Returns whether such numbers can be taken as they are.
    pub fn report(
        &self,
        grid: &Grid,
        (at, column): (usize, &Column),
        cells: &[(Line, &Value)],
        bare: Option<Line>,
        problems: &mut Problems,
    ) -> bool {
        let converted = cells
            .iter()
            .find(|(_, value)| self.factor(&value.unit).is_some_and(|factor| !factor.is_one()));
        // `m` and `B` may be million and billion.
        let is_sure = converted.is_none()
            && !["m", "b"].contains(&&*self.name.to_lowercase())
            && cells.iter().any(|(line, _)| *line != Line::Capacity);
        if let Some(line) =
            bare.filter(|&line| !(self.takes_bare || line == Line::Capacity && is_sure))
        {
            // Of a cell with a unit and one without, the odd one out is the place to look.
            let (with_unit, place) =
                (grid.cell(cells[0].0, at), if cells.len() == 1 { cells[0].0 } else { line });
            let message = format!(
                "{} has a unit and {} has none, so they cannot be compared.",
                quoted(with_unit),
                quoted(grid.cell(line, at))
            );
            let problem = Problem::error(message).hint("Give each a unit, or put one in the header. k, M and G are thousand, million and billion.");
            let label = format!("read bare numbers as {}", self.name);
            problems.add(grid.at(
                place,
                at,
                problem.or(label, Choice::Unit(column.key.clone(), self.name.clone())),
            ));
            return false;
        }
        let is_decimal = |unit: &str| Unit::named(unit).is_some_and(Unit::is_decimal_size);
        if let Some((line, value)) = converted {
            let sizes = if is_decimal(&value.unit) || is_decimal(&self.name) {
                " A KB counts as 1,000 bytes, and a KiB as 1,024."
            } else {
                ""
            };
            let message = format!(
                "{} and the like were converted to {}.{sizes}",
                quoted(grid.cell(*line, at)),
                self.name
            );
            problems.add(grid.at(*line, at, Problem::notice(message)));
        } else if bare.is_some() && !self.takes_bare {
            problems.add(grid.at(
                Line::Capacity,
                at,
                Problem::notice(format!(
                    "This capacity has no unit, so it was read in {}, like its column.",
                    self.name
                )),
            ));
        }
        true
    }
}
