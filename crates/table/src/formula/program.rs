//! All the formulas of a table, read and checked, with each name tied to a column or an earlier formula.

use super::expression::{Expression, Slot};
use super::lines::{Definition, Limited, RuleParts, name_of, quoted_name, rule_parts, unquoted};
use super::parse::{Context, parse};
use super::quantity::{Counts, Quantity};
use super::tokens::{Mistake, mistake};
use crate::keywords::is_unlimited;
use crate::problem::{FormulaPlace, Problem};
use crate::units::Unit;
use gasdim_model::words::{quoted, some_of};
use gasdim_model::{Formula, FormulaKind, Num, Opened, limits};
use std::ops::Range;

#[derive(Default)]
pub struct Program {
    /// The positions of the columns that the formulas read, among those that they were given.
    pub inputs: Vec<usize>,
    /// Each may use the earlier ones.
    pub(crate) steps: Vec<Step>,
    /// An entry for each step that was written, whose parts have yet to get their amounts.
    pub(crate) opened: Vec<Opened>,
}

/// A definition, or one dimension of a rule.
pub(crate) struct Step {
    /// The position of its formula.
    pub formula: usize,
    /// A definition's name, or a dimension's text.
    pub name: String,
    pub expression: Expression,
    pub counts: Counts,
    pub purpose: Purpose,
    /// The least and the greatest value of a constant that is an assumption.
    pub range: Option<[Num; 2]>,
    /// The author's value of a constant that a reader has moved.
    pub earlier: Option<Num>,
    /// Its capacity or its limit.
    pub limit: Option<Num>,
    /// The place of its problems, such as `formula "state"`.
    pub title: String,
    /// Whether a later formula names it.
    pub is_used: bool,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Purpose {
    /// It only serves later formulas, so it may be negative.
    Step,
    Resource {
        is_enforced: bool,
    },
    NonCongesting,
    CurrentGas,
    CurrentFee,
    TodaysRule,
    Proposal(String),
    /// What one branch of a rule's formula charges, or gives back.
    BranchPart,
}

/// Whether a formula is the rule that stands for today's.
pub fn is_todays_rule(formula: &Formula) -> bool {
    formula.kind == FormulaKind::Rule
        && name_of(formula).is_some_and(|name| name.eq_ignore_ascii_case("today"))
}

impl Program {
    /// Reads the formulas over columns with these names. Blank formulas are passed over.
    pub fn compile(
        formulas: &[Formula],
        columns: &[String],
        is_log: bool,
    ) -> Result<Self, Problem> {
        let length: usize = formulas.iter().map(|formula| formula.text.chars().count()).sum();
        if length > limits::FORMULA_CHARACTERS {
            return Err(Problem::too_many(
                limits::FORMULA_CHARACTERS,
                "characters in the formulas",
            ));
        }
        let names = formulas.iter().map(|formula| name_of(formula).unwrap_or_default()).collect();
        let mut compiler = Compiler { program: Self::default(), formulas, names, columns, is_log };
        // A rule may use any definition, so the rules come last.
        let written =
            formulas.iter().enumerate().filter(|(_, formula)| !formula.text.trim().is_empty());
        let (rules, definitions): (Vec<_>, Vec<_>) =
            written.partition(|(_, formula)| formula.kind == FormulaKind::Rule);
        for (index, formula) in definitions.into_iter().chain(rules) {
            let added = match formula.kind {
                FormulaKind::Rule => compiler.add_rule(index),
                _ => compiler.add_definition(index),
            };
            added
                .map_err(|mistake| placed(mistake, index, &formula.text, &compiler.title(index)))?;
            if compiler.program.steps.len() > limits::FORMULAS {
                return Err(Problem::too_many(
                    limits::FORMULAS,
                    "definitions and limits in the formulas",
                ));
            }
        }
        Ok(compiler.program)
    }

    /// How many of its columns are resources with a limited capacity.
    pub fn resource_count(&self) -> usize {
        self.steps.iter().filter(|step| matches!(step.purpose, Purpose::Resource { .. })).count()
    }
}

fn placed(Mistake { place, message }: Mistake, index: usize, text: &str, title: &str) -> Problem {
    let characters = |offset: usize| text[..offset].chars().count() as u16;
    let formula = FormulaPlace {
        index: index as u16,
        start: characters(place.start),
        end: characters(place.end),
    };
    let place = format!("{title}, character {}", formula.start + 1).into();
    Problem { place, formula: Some(formula), ..Problem::error(message) }
}

struct Compiler<'a> {
    program: Program,
    formulas: &'a [Formula],
    /// Each formula's name, which is empty if it has none.
    names: Vec<String>,
    columns: &'a [String],
    is_log: bool,
}

impl Compiler<'_> {
    fn is_rule(&self, index: usize) -> bool {
        self.formulas[index].kind == FormulaKind::Rule
    }

    fn title(&self, index: usize) -> String {
        let name = if self.names[index].is_empty() {
            &self.formulas[index].text
        } else {
            &self.names[index]
        };
        format!("{} {}", if self.is_rule(index) { "rule" } else { "formula" }, quoted(name))
    }

    fn require_new_name(&self, index: usize) -> Result<(), Mistake> {
        let name = &self.names[index];
        let is_same = |other: usize| {
            let are_both_today =
                is_todays_rule(&self.formulas[other]) && is_todays_rule(&self.formulas[index]);
            are_both_today
                || (self.names[other] == *name && self.is_rule(other) == self.is_rule(index))
        };
        if (0..index).any(is_same) {
            return mistake(0..0, "An earlier formula has this name. Give each its own.");
        }
        if !self.is_rule(index) && self.columns.contains(name) {
            return mistake(0..0, "A column has this name already. Give the formula another.");
        }
        Ok(())
    }

    fn add_definition(&mut self, index: usize) -> Result<(), Mistake> {
        let Formula { kind, text } = &self.formulas[index];
        let Some(definition) = Definition::of(text) else {
            return mistake(
                0..0,
                "A definition opens with its name and =, as in: state = 64 * slots.",
            );
        };
        self.require_new_name(index)?;
        let mut body = self.parsed(index, definition.parts.body.clone(), None)?;
        let by_name = Counts::of_name(&definition.name);
        if by_name != Counts::Unknown {
            body = Quantity { counts: by_name, ..beside(body, by_name, &definition.parts.body)? };
        }
        let is_unlimited = is_unlimited(definition.capacity());
        let end = text.len()..text.len();
        let purpose = match (kind, &definition.parts.limit) {
            (FormulaKind::CurrentFee, Some(limit)) => {
                return mistake(limit.clone(), "A fee has no capacity.");
            }
            (FormulaKind::CurrentFee, None) => Purpose::CurrentFee,
            (FormulaKind::CurrentGas, _) => Purpose::CurrentGas,
            (FormulaKind::Enforced, None) => {
                return mistake(end, "A resource needs its capacity here, as in <= 36M.");
            }
            (_, None) => Purpose::Step,
            (_, Some(_)) if is_unlimited => Purpose::NonCongesting,
            (_, Some(_)) => Purpose::Resource { is_enforced: *kind == FormulaKind::Enforced },
        };
        let range = self.range(index, &definition, &body, &purpose)?;
        let earlier = definition.earlier.clone();
        let earlier = earlier.map(|place| self.other_value(index, place, &body)).transpose()?;
        let limit = match definition.parts.limit.filter(|_| !is_unlimited) {
            Some(limit) => {
                let unit = if let Counts::In(unit) = by_name { Some(unit) } else { None };
                Some(self.limit(index, limit, unit, &mut body)?)
            }
            None => None,
        };
        let title = self.title(index);
        self.program.steps.push(Step {
            formula: index,
            name: definition.name,
            expression: body.value,
            counts: body.counts,
            purpose,
            range,
            earlier,
            limit,
            title,
            is_used: false,
        });
        Ok(())
    }

    /// The ends of a definition's range, in the unit of its value.
    fn range(
        &mut self,
        index: usize,
        definition: &Definition,
        body: &Quantity,
        purpose: &Purpose,
    ) -> Result<Option<[Num; 2]>, Mistake> {
        let Some(range) = definition.range.clone() else { return Ok(None) };
        let Some(value) = body.constant().filter(|_| *purpose == Purpose::Step) else {
            return mistake(
                range,
                "Only a constant can have a range, as in: deadline = 6 from 4 to 8.",
            );
        };
        let Some([low, high]) = definition.end_places() else {
            return mistake(range, "A range has two ends, as in: from 4 to 8.");
        };
        let low = self.other_value(index, low, body)?;
        let high = self.other_value(index, high, body)?;
        let [from, to] = definition.ends().unwrap_or_default();
        if low >= high {
            let message = format!(
                "The range from {from} to {to} is empty. Its first end must be the lower one."
            );
            return mistake(range, message);
        }
        if *value < low || *value > high {
            let value = definition.formula();
            let message =
                format!("{value} lies outside this range. Widen the range, or change the value.");
            return mistake(range, message);
        }
        Ok(Some([low, high]))
    }

    /// Another value of a `constant`, in the same unit.
    fn other_value(
        &mut self,
        index: usize,
        place: Range<usize>,
        constant: &Quantity,
    ) -> Result<Num, Mistake> {
        let other = beside(self.parsed(index, place.clone(), None)?, constant.counts, &place)?;
        match (other.value, constant.constant()) {
            (Expression::Number(number), Some(_)) => Ok(number),
            _ => mistake(place, "A constant's values cannot use a column."),
        }
    }

    fn add_rule(&mut self, index: usize) -> Result<(), Mistake> {
        let text = &self.formulas[index].text;
        let Some(RuleParts { name, dimensions, .. }) = rule_parts(text) else {
            return mistake(
                0..0,
                "A rule opens with its name and a colon, as in: My rule: gas <= 36M.",
            );
        };
        self.require_new_name(index)?;
        let purpose = if is_todays_rule(&self.formulas[index]) {
            Purpose::TodaysRule
        } else {
            Purpose::Proposal(name)
        };
        for Limited { body, limit } in dimensions {
            let mut charge = self.parsed(index, body.clone(), None)?;
            let Some(limit) = limit else {
                return mistake(body.end..body.end, "A limit is missing here, as in <= 36M.");
            };
            let limit = self.limit(index, limit, None, &mut charge)?;
            let step = Step {
                formula: index,
                name: unquoted(&text[body]),
                expression: charge.value,
                counts: charge.counts,
                purpose: purpose.clone(),
                range: None,
                earlier: None,
                limit: Some(limit),
                title: self.title(index),
                is_used: false,
            };
            self.program.steps.push(step);
        }
        Ok(())
    }

    fn parsed(
        &mut self,
        index: usize,
        part: Range<usize>,
        unit: Option<Unit>,
    ) -> Result<Quantity, Mistake> {
        let text = &self.formulas[index].text;
        let may_divide_by_columns = !self.is_log;
        parse(
            text,
            part,
            Context { look_up: &mut |name| self.look_up(index, name), unit, may_divide_by_columns },
        )
    }

    /// Reads the limit of `limited`, and brings the two to one unit.
    fn limit(
        &mut self,
        index: usize,
        part: Range<usize>,
        unit: Option<Unit>,
        limited: &mut Quantity,
    ) -> Result<Num, Mistake> {
        let limit = beside(self.parsed(index, part.clone(), unit)?, limited.counts, &part)?;
        *limited = beside(limited.clone(), limit.counts, &part)?;
        match limit.value {
            Expression::Number(limit) if limit > Num::ZERO => Ok(limit),
            Expression::Number(_) => mistake(part, "A limit must be above zero."),
            _ => mistake(part, "A limit is the same for every row, so it cannot use a column."),
        }
    }

    /// What a name means in the formula at `index`.
    fn look_up(&mut self, index: usize, name: &str) -> Result<Quantity, String> {
        let is_definition = |other: usize| {
            self.formulas[other].kind != FormulaKind::Rule && self.names[other] == name
        };
        let steps = &mut self.program.steps;
        if let Some(position) = steps.iter().position(|step| is_definition(step.formula)) {
            steps[position].is_used = true;
            let value = match &steps[position].expression {
                constant @ Expression::Number(_) => constant.clone(),
                _ => Expression::Column(Slot::Step(position)),
            };
            return Ok(Quantity { value, counts: steps[position].counts });
        }
        // The importer may have put a unit after a column's name.
        let is_with_unit =
            |column: &String| column.rsplit_once(" (").is_some_and(|(bare, _)| bare == name);
        let column = self.columns.iter().position(|column| column == name);
        if let Some(column) = column.or_else(|| self.columns.iter().position(is_with_unit)) {
            let inputs = &mut self.program.inputs;
            if !inputs.contains(&column) {
                inputs.push(column);
            }
            let input = inputs.iter().position(|&input| input == column).unwrap_or(0);
            let counts = Counts::of_name(&self.columns[column]);
            return Ok(Quantity { value: Expression::Column(Slot::Input(input)), counts });
        }
        if (index..self.formulas.len()).any(is_definition) {
            return Err(format!(
                "{} is not defined before this. A formula can use only earlier ones, so that no definition is circular.",
                quoted(name)
            ));
        }
        Err(self.unknown(index, name))
    }

    fn unknown(&self, index: usize, name: &str) -> String {
        if name.starts_with("zeros(") {
            return format!(
                "{} needs a column of hexadecimal data, in the file that the table is read from.",
                quoted(name)
            );
        }
        let is_usable =
            |&other: &usize| !self.is_rule(other) && (other < index || self.is_rule(index));
        let defined = (0..self.formulas.len()).filter(is_usable).map(|other| &self.names[other]);
        let known = defined
            .chain(self.columns)
            .filter(|known| !known.is_empty() && !known.starts_with("zeros("));
        let mut known: Vec<&String> = known.collect();
        gasdim_model::sort_by(&mut known, |a, b| likeness(b, name).cmp(&likeness(a, name)));
        let missing = format!("No column is called {}", quoted(name));
        let letters = |name: &str| name.to_lowercase().replace(['_', ' '], "");
        let is_its_first_word = |known: &str| known.split(' ').next() == Some(name);
        match known.iter().find(|known| letters(known) == letters(name) || is_its_first_word(known))
        {
            Some(meant) => format!("{missing}. Did you mean {}?", quoted_name(meant)),
            None => format!("{missing}; there are {}.", some_of(&known)),
        }
    }
}

pub(super) fn beside(
    quantity: Quantity,
    counts: Counts,
    place: &Range<usize>,
) -> Result<Quantity, Mistake> {
    quantity.beside(counts).or_else(|why| mistake(place.clone(), why))
}

/// How many characters two names share at their starts and at their ends.
fn likeness(a: &str, b: &str) -> usize {
    let (start, end) = gasdim_model::shared_ends(&a.to_lowercase(), &b.to_lowercase());
    start + end
}
