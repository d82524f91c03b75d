//! Constants: what they are read as, and how a reader's new value or range is written into them.

use super::expression::Expression;
use super::lines::Definition;
use super::parse::{Context, parse};
use super::program::{Program, Purpose, Step};
use crate::number::strict;
use crate::number_text::exact_text;
use crate::units::{self, Unit};
use gasdim_model::{Constant, Formula, FormulaKind, Num, WrittenUnit};

/// The value of a formula that names nothing. A size counts in bytes, and a time in seconds.
fn value_of(text: &str) -> Option<Num> {
    value_in(text, "")
}

/// The same, but in the unit that this name of a constant or a column gives, if it gives one.
pub fn value_in(text: &str, name: &str) -> Option<Num> {
    let look_up = &mut |_: &str| Err(String::new());
    let context = Context {
        look_up,
        unit: units::of_header(name).and_then(Unit::named),
        may_divide_by_columns: false,
    };
    parse(text, 0..text.len(), context).ok()?.constant().cloned()
}

/// A value as a formula that reads back the same.
pub fn value_text(value: &Num, unit: &WrittenUnit) -> String {
    let count = value / &unit.size;
    let sign = if count < Num::ZERO { "-" } else { "" };
    let digits = exact_text(&if sign.is_empty() { count } else { -count });
    let joint = if digits.contains('/') && !unit.suffix.is_empty() { " * 1" } else { "" };
    format!("{sign}{digits}{joint}{}", unit.suffix)
}

/// The unit of `text`, if that is one number with a suffix and has this value.
fn unit_of(text: &str, value: &Num) -> Option<WrittenUnit> {
    let (digits, suffix) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.')?);
    let count = strict(digits).ok()?.exact();
    let is_a_word = suffix.trim_start().chars().all(|c| c.is_alphabetic() || c == '%');
    (is_a_word && !count.is_zero())
        .then(|| WrittenUnit { suffix: suffix.into(), size: value / count })
}

impl Program {
    pub(crate) fn constants(&self, formulas: &[Formula]) -> Vec<Constant> {
        let constant = |step: &Step| {
            let (Purpose::Step, Expression::Number(value)) = (&step.purpose, &step.expression)
            else {
                return None;
            };
            let definition = Definition::of(&formulas[step.formula].text)?;
            let of_range = || unit_of(definition.ends()?[1], &step.range.as_ref()?[1]);
            Some(Constant {
                name: step.name.clone(),
                description: definition.description.into(),
                value: value.clone(),
                range: step.range.clone(),
                earlier: step.earlier.clone(),
                unit: unit_of(definition.formula(), value).or_else(of_range).unwrap_or_default(),
            })
        };
        self.steps.iter().filter_map(constant).collect()
    }
}

/// Gives the constant of this name a reader's value.
pub fn moved_in(formulas: &mut [Formula], name: &str, value: &str) {
    for formula in formulas.iter_mut().filter(|formula| formula.kind == FormulaKind::Define) {
        if let Some(definition) =
            Definition::of(&formula.text).filter(|definition| definition.name == name)
        {
            formula.text = definition.moved_to(value);
        }
    }
}

impl Definition<'_> {
    /// Its range, widened if need be to hold this value.
    pub fn ends_around<'a>(&'a self, value: &'a str) -> Option<[&'a str; 2]> {
        let [low, high] = self.ends()?;
        let is_less = |a, b| value_of(a).zip(value_of(b)).is_some_and(|(a, b)| a < b);
        Some([
            if is_less(value, low) { value } else { low },
            if is_less(high, value) { value } else { high },
        ])
    }

    /// The constant with a reader's value. It keeps its author's, so that there is a way back.
    pub(crate) fn moved_to(&self, value: &str) -> String {
        let authors = self.earlier().unwrap_or(self.formula());
        let is_back = value == authors
            || value_of(value).is_some_and(|value| Some(value) == value_of(authors));
        let formula = if is_back { authors.into() } else { format!("{value} (was {authors})") };
        self.rewritten(&formula, self.ends_around(value), "", self.description)
    }

    pub(crate) fn with_range(&self, ends: Option<[&str; 2]>) -> String {
        let earlier = self.earlier().map(|value| format!(" (was {value})")).unwrap_or_default();
        self.rewritten(&format!("{}{earlier}", self.formula()), ends, "", self.description)
    }
}
