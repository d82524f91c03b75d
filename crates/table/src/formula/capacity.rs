//! A capacity in a table's own row that is a formula of numbers and constants.

use super::expression::Expression;
use super::lines::{is_name_character, quoted_name};
use super::parse::{Context, parse};
use super::program::{Program, Purpose, Step, beside};
use super::quantity::{Counts, Quantity};
use super::tokens::Mistake;
use crate::keywords::is_unlimited;
use crate::number::{Fault, strict};
use crate::problem::Problem;
use crate::units::Unit;
use gasdim_model::words::quoted;
use gasdim_model::{Num, limits};

/// A name that ends so is a constant's, even to an import that has yet to read the formulas.
const ENDING: &str = "_capacity";

/// What the constant is called that stands for this resource's capacity.
pub(crate) fn capacity_constant(resource: &str) -> String {
    let words: Vec<&str> =
        resource.split(|c| !is_name_character(c)).filter(|word| !word.is_empty()).collect();
    let name = words.join("_") + ENDING;
    if quoted_name(&name) == name { name } else { format!("_{name}") }
}

/// Whether a capacity is meant as a formula, such as `120 GiB / 2628000`.
pub fn is_capacity_formula(cell: &str) -> bool {
    if cell.ends_with(ENDING) {
        return true;
    }
    // A minus without spaces is more likely a range or a date.
    let has_operation = cell.contains(['*', '/', '×', '·', '÷', '+'])
        || cell.contains(" - ")
        || cell.contains(" − ")
        || ["max(", "min(", "floor(", "ceil("].iter().any(|call| cell.starts_with(call));
    let is_no_number = || matches!(strict(cell), Err(Fault::NotANumber | Fault::Pair));
    has_operation
        && !is_unlimited(cell)
        && is_no_number()
        && cell.contains(|c: char| c.is_ascii_digit())
}

impl Program {
    /// Whether a capacity is a formula, or else the name of one of these constants.
    pub(crate) fn gives_capacity(&self, cell: &str) -> bool {
        let is_named = |step: &Step| step.name == cell && step.purpose == Purpose::Step;
        is_capacity_formula(cell)
            || (strict(cell).is_err() && !is_unlimited(cell) && self.steps.iter().any(is_named))
    }

    /// The value of such a capacity, in `unit` if its numbers have units.
    pub fn capacity_value(&self, cell: &str, unit: Option<&str>) -> Result<Num, Problem> {
        if cell.len() > limits::FORMULA_CHARACTERS {
            return Err(Problem::too_many(
                limits::FORMULA_CHARACTERS,
                "characters in this formula",
            ));
        }
        let look_up = &mut |name: &str| match self.steps.iter().find(|step| step.name == name) {
            Some(step) if matches!(step.expression, Expression::Number(_)) => {
                Ok(Quantity { value: step.expression.clone(), counts: step.counts })
            }
            _ => Err(format!(
                "A capacity can have only numbers and constants, and not {}.",
                quoted(name)
            )),
        };
        let unit = unit.and_then(Unit::named);
        let whole = 0..cell.len();
        let capacity =
            parse(cell, whole.clone(), Context { look_up, unit, may_divide_by_columns: false });
        let counts = unit.map_or(Counts::Unknown, Counts::In);
        match capacity.and_then(|capacity| Ok(beside(capacity, counts, &whole)?.value)) {
            Ok(Expression::Number(number)) if number >= Num::ZERO => Ok(number),
            Ok(_) => Err(Problem::error(format!("{} is negative.", quoted(cell)))),
            Err(Mistake { place, message }) => {
                let character = cell[..place.start].chars().count() + 1;
                Err(Problem::error(format!(
                    "In {}, at character {character}: {message}",
                    quoted(cell)
                )))
            }
        }
    }
}
