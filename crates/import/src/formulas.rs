//! The formulas of a draft: those in its text, with the user's choices written into them.

use crate::choices::Choices;
use gasdim_model::words::quoted;
use gasdim_model::{Formula, FormulaKind, Role};
use gasdim_table::csv::{rows_of_cells, trim};
use gasdim_table::formula::{
    Definition, Program, formula_in_line, is_capacity_formula, name_of, push_formula,
};
use gasdim_table::keywords::{declared, declared_without_capacity, is_unlimited};
use gasdim_table::{Problem, exact_text, units};
use std::borrow::Cow;

/// Formulas stand above the header, so they are looked for in this many lines.
const HEAD_LINES: usize = 1000;

/// The formulas of the text and of the choices, with no role or capacity applied yet.
pub(crate) fn merged(in_text: &[Formula], choices: Choices) -> Vec<Formula> {
    let mut formulas = choices.formulas().unwrap_or(in_text).to_vec();
    let typed_count = formulas.len();
    for added in choices.more_formulas() {
        let has_its_name = |formula: &&mut Formula| {
            (formula.kind == FormulaKind::Rule) == (added.kind == FormulaKind::Rule)
                && name_of(formula) == name_of(added)
        };
        match formulas[..typed_count].iter_mut().find(has_its_name) {
            Some(formula) => formula.text = in_place_of(&added.text, formula),
            None => formulas.push(added.clone()),
        }
    }
    formulas
}

/// A new definition keeps whatever it does not give anew: a capacity, a description, and a range,
/// which widens to hold the new value.
fn in_place_of(text: &str, old: &Formula) -> String {
    let (Some(new), Some(old)) =
        (Definition::of(text), Definition::of(&old.text).filter(|_| old.kind != FormulaKind::Rule))
    else {
        return text.into();
    };
    let or_old =
        |new: &'_ str, old: &'_ str| if new.is_empty() { old.to_owned() } else { new.to_owned() };
    let widened = old.ends_around(new.formula());
    let capacity = or_old(new.capacity(), old.capacity());
    let description = or_old(new.description, old.description);
    new.rewritten(new.formula(), new.ends().or(widened), &capacity, &description)
}

/// The names of the columns that these formulas give.
pub fn defined_names(formulas: &[Formula]) -> Vec<String> {
    formulas
        .iter()
        .filter(|formula| formula.kind != FormulaKind::Rule)
        .filter_map(name_of)
        .collect()
}

/// Gives each computed column the role and the capacity that were chosen for it, as for any other.
pub(crate) fn with_choices(
    mut formulas: Vec<Formula>,
    choices: Choices,
) -> Result<Vec<Formula>, Problem> {
    for formula in formulas.iter_mut().filter(|formula| formula.kind != FormulaKind::Rule) {
        let Some(definition) = Definition::of(&formula.text) else { continue };
        let name = &definition.name;
        let refusal = |message: &str| Problem {
            place: format!("formula {}", quoted(name)).into(),
            ..Problem::error(message)
        };
        let by_name = declared(name).0.or(declared_without_capacity(name).map(|(role, _)| role));
        let by_name = by_name.filter(|role| {
            formula.kind == FormulaKind::Define
                && matches!(role, Role::CurrentGas | Role::CurrentFee)
        });

        let mut capacity = choices.capacity(name).unwrap_or(definition.capacity()).to_owned();
        let kind = match choices.role(name).or(by_name) {
            None => formula.kind,
            Some(Role::CurrentGas) => FormulaKind::CurrentGas,
            Some(Role::CurrentFee) => FormulaKind::CurrentFee,
            Some(Role::Resource) if capacity.is_empty() => {
                return Err(refusal("This resource has no capacity."));
            }
            Some(Role::Resource) if formula.kind == FormulaKind::Enforced => FormulaKind::Enforced,
            Some(Role::Resource) => FormulaKind::Define,
            Some(Role::NonCongesting) => {
                if !is_unlimited(&capacity) {
                    capacity = if capacity.is_empty() {
                        "unlimited".into()
                    } else {
                        format!("unlimited (was {capacity})")
                    };
                }
                FormulaKind::Define
            }
            Some(Role::Ignored) => {
                capacity.clear();
                FormulaKind::Define
            }
            Some(_) => {
                return Err(refusal(
                    "A formula can give a resource, current gas or a current fee, and no other role.",
                ));
            }
        };
        if capacity != definition.capacity() {
            formula.text = definition.with_capacity(&capacity);
        }
        formula.kind = kind;
    }
    Ok(formulas)
}

/// A capacity that is a formula, as the strict table must hold it. That table knows a column's unit
/// only by its name, so under another `unit` the formula is worked out now.
pub(crate) fn capacity_formula(
    cell: &str,
    unit: Option<&str>,
    column_name: &str,
) -> Option<String> {
    if !is_capacity_formula(cell) {
        return None;
    }
    let in_unit = Program::default().capacity_value(cell, unit).ok();
    let as_stored = Program::default().capacity_value(cell, units::of_header(column_name)).ok();
    Some(
        in_unit
            .filter(|value| as_stored.as_ref() != Some(value))
            .map_or(cell.into(), |value| exact_text(&value)),
    )
}

/// The formula in a line, which a spreadsheet may have quoted, or padded to the width of the table.
pub(crate) fn formula_in(line: &str) -> Option<Formula> {
    let line = trim(line).trim_end_matches([',', ';', '\t']);
    // The spreadsheet may also have cut it at its commas.
    let line = match line.starts_with("\"#") {
        true => rows_of_cells(line, b',').pop()?.join(",").into(),
        false => Cow::from(line),
    };
    let (word, text) = line.strip_prefix('#')?.split_once(':')?;
    // With a capital, as in `#Rule:`, only what has the sign of a formula is one.
    let word =
        if text.contains(['=', '≤']) { word.trim_end().to_lowercase() } else { word.into() };
    formula_in_line(&format!("#{word}:{text}"))
}

/// The formulas near the top of a text in any format, and the text with their lines left blank.
pub(crate) fn take_all(text: &str) -> (Vec<Formula>, Cow<'_, str>) {
    let mut formulas = Vec::new();
    let mut head = String::new();
    let mut head_length = 0;
    for line in text.split_inclusive(['\n', '\r']).take(HEAD_LINES) {
        head_length += line.len();
        match formula_in(line) {
            Some(formula) => {
                formulas.push(formula);
                head += &line[line.trim_end_matches(['\n', '\r']).len()..];
            }
            None => head += line,
        }
    }
    let rest = if formulas.is_empty() { text.into() } else { (head + &text[head_length..]).into() };
    (formulas, rest)
}

/// The text with these formulas in place of its own. They stand where the first of those stood, or
/// else on top.
pub(crate) fn written_into(text: &str, formulas: &[Formula]) -> String {
    let text = text.trim_start_matches('\u{feff}');
    let mut rest = String::new();
    let mut place = None;
    for (index, line) in text.split_inclusive('\n').enumerate() {
        if index < HEAD_LINES && formula_in(line).is_some() {
            place.get_or_insert(rest.len());
        } else {
            rest += line;
        }
    }
    let mut lines = String::new();
    for formula in formulas {
        push_formula(&mut lines, formula);
    }
    // A spreadsheet's line that names the separator counts only as the first.
    let top = if rest.starts_with("sep=") { rest.find('\n').map_or(0, |end| end + 1) } else { 0 };
    rest.insert_str(place.unwrap_or(top), &lines);
    rest
}
