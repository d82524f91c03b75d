//! Brings one column's units to a common one.

use crate::detect::ColumnMapping;
use crate::value::{Quantity, is_stray_letter};
use gasdim_model::words::quoted;
use gasdim_model::{Choice, Num};
use gasdim_table::units::{Unit, stem};
use gasdim_table::{Grid, Line, Problem, Problems};

/// The unit that a column's numbers end up in.
pub(crate) struct Scale {
    pub name: String,
    unit: Option<Unit>,
    /// Whether a number without a unit is known to be in it.
    takes_bare: bool,
}

/// A column's values that have a unit, each with its line.
pub(crate) type CellsWithUnits<'a> = [(Line, &'a Quantity)];

impl Scale {
    /// Takes the unit that was given for the column if the cells agree with it, or else their
    /// smallest. `None` when there are no such cells.
    pub(crate) fn of(column: &ColumnMapping, cells: &CellsWithUnits) -> Option<Self> {
        let first = &cells.first()?.1.unit;
        let given = column.unit.as_ref().filter(|given| are_comparable(given, first));
        let name = given.or_else(|| smallest_unit(cells, first)).unwrap_or(first).clone();
        Some(Self { unit: Unit::named(&name), name, takes_bare: given.is_some() })
    }

    /// What a number in `unit` is multiplied by; `None` if it does not convert.
    pub(crate) fn factor(&self, unit: &str) -> Option<Num> {
        match (Unit::named(unit), self.unit) {
            (Some(unit), Some(common)) => {
                (unit.kind == common.kind).then(|| unit.in_units_of(common))
            }
            _ => (stem(unit) == stem(&self.name)).then_some(Num::ONE),
        }
    }

    /// Says how the column was read. `bare` is a line whose number has no unit, the capacities' only if
    /// no other. Returns whether such numbers can be taken as they are.
    pub(crate) fn report(
        &self,
        grid: &Grid,
        column: usize,
        key: &str,
        cells: &CellsWithUnits,
        bare: Option<Line>,
        problems: &mut Problems,
    ) -> bool {
        let converted = cells
            .iter()
            .find(|(_, value)| self.factor(&value.unit).is_some_and(|factor| !factor.is_one()));
        // `m` and `B` may be million and billion.
        let may_be_multiplier = matches!(self.name.to_lowercase().as_str(), "m" | "b");
        let is_sure = converted.is_none()
            && !may_be_multiplier
            && cells.iter().any(|(line, _)| *line != Line::Capacity);
        let doubtful = bare.filter(|&line| !(self.takes_bare || line == Line::Capacity && is_sure));

        if let Some(bare_line) = doubtful {
            let (unit_line, _) = cells[0];
            let problem =
                self.incomparable(grid.cell(unit_line, column), grid.cell(bare_line, column), key);
            // Of a cell with a unit and one without, the odd one out is the place to look.
            let line = if cells.len() == 1 { unit_line } else { bare_line };
            problems.add(grid.at(line, column, problem));
            return false;
        }
        if let Some(&(line, value)) = converted {
            let notice = self.notice_of_conversion(grid.cell(line, column), &value.unit);
            problems.add(grid.at(line, column, notice));
        } else if bare.is_some() && !self.takes_bare {
            let message = format!(
                "This capacity has no unit, so it was read in {}, like its column.",
                self.name
            );
            problems.add(grid.at(Line::Capacity, column, Problem::notice(message)));
        }
        true
    }

    fn incomparable(&self, with_unit: &str, bare: &str, key: &str) -> Problem {
        let message = format!(
            "{} has a unit and {} has none, so they cannot be compared.",
            quoted(with_unit),
            quoted(bare)
        );
        let hint = "Give each a unit, or put one in the header. \
            k, M, G and T are thousand, million, billion and trillion.";
        if is_stray_letter(&self.name) {
            return Problem::error(message).hint(format!("Is the letter a slip? {hint}"));
        }
        let label = format!("read bare numbers as {}", self.name);
        Problem::error(message).hint(hint).or(label, Choice::Unit(key.into(), self.name.clone()))
    }

    fn notice_of_conversion(&self, cell: &str, unit: &str) -> Problem {
        let is_decimal = |unit: &str| Unit::named(unit).is_some_and(Unit::is_decimal_size);
        let mut message = format!("{} and the like were converted to {}.", quoted(cell), self.name);
        if is_decimal(unit) || is_decimal(&self.name) {
            message += " A KB counts as 1,000 bytes, and a KiB as 1,024.";
        }
        Problem::notice(message)
    }
}

/// Known units compare within their kind. Any other compares only with itself.
fn are_comparable(a: &str, b: &str) -> bool {
    match (Unit::named(a), Unit::named(b)) {
        (Some(a), Some(b)) => a.kind == b.kind,
        _ => stem(a) == stem(b),
    }
}

/// The name of the cells' smallest unit of the same kind as `first`.
fn smallest_unit<'a>(cells: &CellsWithUnits<'a>, first: &'a String) -> Option<&'a String> {
    let mut smallest = Unit::named(first)?;
    let mut name = first;
    for (_, value) in cells {
        if let Some(unit) = Unit::named(&value.unit)
            && unit.kind == smallest.kind
            && unit.in_units_of(smallest) < Num::ONE
        {
            smallest = unit;
            name = &value.unit;
        }
    }
    Some(name)
}
