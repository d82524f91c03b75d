//! Recognises a long table, as benchmarks are published: a row for each operation and client.

use super::labels::{capacity_label, has_word, is_corner};
use super::names;
use crate::check::LongFormCheck;
use crate::choices::Choices;
use crate::value::is_value;
use gasdim_model::words::{quoted, some_of};
use gasdim_model::{Choice, LongForm, Role, limits};
use gasdim_table::cells::{Row, Sheet};
use gasdim_table::keywords::declared;
use gasdim_table::number::is_nil;
use gasdim_table::{Problem, units};
use std::collections::HashSet;

/// Names are looked for in this many columns of text, each of which is tried with each other.
const MAX_TEXT_COLUMNS: usize = 8;

const OPERATION_WORDS: &str =
    "operation op opcode instruction precompile parameter function method";
const RESOURCE_WORDS: &str = "resource client implementation engine vm evm zkvm prover backend machine node metric dimension";
const AMOUNT_WORDS: &str = "time runtime duration elapsed cycles cost amount usage value";
/// These mark a figure about a measurement, which is not the measurement.
const STATISTIC_WORDS: &str = "intercept pvalue p conf ci low high lower upper err error stderr std stddev sd rsquared r2 nobs runs";

/// One of the text's columns.
struct Candidate<'a> {
    key: &'a str,
    cells: Vec<&'a str>,
}

impl Candidate<'_> {
    fn distinct(&self) -> usize {
        self.cells.iter().collect::<HashSet<_>>().len()
    }

    /// Whether most rows have such a cell.
    fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        2 * self.cells.iter().filter(|cell| !is_nil(cell) && test(cell)).count() > self.cells.len()
    }
}

/// `None` for a table with a row for each operation.
pub(crate) fn find(sheet: &Sheet, header: &Row, choices: Choices) -> Option<LongFormCheck> {
    let keys = names::keys(sheet, header);
    let (form, is_settled) = match choices.long_form() {
        Some(chosen) => (chosen?.clone(), true),
        None => guess(sheet, header, &keys, choices)?,
    };
    Some(LongFormCheck { form, is_settled, keys, several: None })
}

/// The likeliest columns, and whether the amount is beyond doubt.
fn guess(
    sheet: &Sheet,
    header: &Row,
    keys: &[String],
    choices: Choices,
) -> Option<(LongForm, bool)> {
    let has_roles = sheet.texts_of(header).any(|cell| declared(cell).0.is_some());
    if has_roles || sheet.rows.iter().any(|row| capacity_label(sheet, row).is_some()) {
        return None;
    }
    // Most tables have no two columns of text, and one row shows that.
    let first_row = sheet.texts_of(sheet.rows.first()?);
    first_row.filter(|cell| !is_nil(cell) && !is_value(cell)).nth(1)?;

    let candidate = |(column, key): (usize, &'_ String)| {
        let cells = sheet.rows.iter().map(|row| sheet.texts.get(row.span(column))).collect();
        (choices.role(key) != Some(Role::Ignored))
            .then_some(Candidate { key: &keys[column], cells })
    };
    let all: Vec<Candidate> = keys.iter().enumerate().filter_map(candidate).collect();
    let is_index = |column: &Candidate| column.key == names::unnamed_key(1);
    let numbers: Vec<&Candidate> =
        all.iter().filter(|column| column.mostly(is_value) && !is_index(column)).collect();
    let texts = all.iter().filter(|column| column.mostly(|cell| !is_value(cell)));
    let texts: Vec<&Candidate> = texts.take(MAX_TEXT_COLUMNS).collect();

    // Capacities for the text's own columns say that those are the resources.
    let has_capacity = |column: &&&Candidate| choices.capacity(column.key).is_some();
    let given: Vec<&Candidate> = numbers.iter().filter(has_capacity).copied().collect();
    let is_listed = choices.capacities().is_some_and(|list| list.len() == numbers.len());
    if given.len() > 1 || (is_listed && numbers.len() > 1) {
        return None;
    }
    let (operation, resource) = crossed_pair(&texts, numbers.len(), choices)?;
    let merit = |column: &&&Candidate| {
        let is_amount =
            has_word(column.key, AMOUNT_WORDS) || units::of_header(column.key).is_some();
        (has_word(column.key, STATISTIC_WORDS), !is_amount)
    };
    let amount = given.first().or(numbers.iter().min_by_key(merit))?;
    let form = LongForm {
        operation: operation.key.into(),
        resource: resource.key.into(),
        amount: amount.key.into(),
    };
    Some((form, numbers.len() == 1 || given.len() == 1))
}

/// The likeliest two columns whose names come in most of their combinations.
fn crossed_pair<'a>(
    texts: &[&'a Candidate<'a>],
    amounts: usize,
    choices: Choices,
) -> Option<(&'a Candidate<'a>, &'a Candidate<'a>)> {
    let mut crossed = Vec::new();
    for (&operation, &resource) in
        texts.iter().flat_map(|one| texts.iter().map(move |other| (one, other)))
    {
        let (operations, resources) = (operation.distinct(), resource.distinct());
        let pairs = operation.cells.iter().zip(&resource.cells).collect::<HashSet<_>>().len();
        let is_named = has_word(resource.key, RESOURCE_WORDS);
        // Beside several columns of numbers, two or three labels may be mere variants, as cold and warm are.
        let is_plausible =
            is_named || amounts == 1 || (resources > 3 && pairs == operations * resources);
        let is_crossed = 2 * pairs > operations * resources && pairs > operations.max(resources);
        if is_plausible && is_crossed && resources <= limits::RESOURCES {
            let is_chosen = choices.role(operation.key) == Some(Role::Names);
            let has_name = has_word(operation.key, OPERATION_WORDS);
            let merit = (is_chosen, is_named, has_name, is_corner(operation.key), operations);
            crossed.push((std::cmp::Reverse(merit), operation, resource));
        }
    }
    let (_, operation, resource) = crossed.into_iter().min_by_key(|&(merit, ..)| merit)?;
    Some((operation, resource))
}

/// The one question of a long table that has several columns of numbers.
pub(crate) fn question(LongFormCheck { form, keys, .. }: &LongFormCheck) -> Problem {
    let [operation, resource, amount] =
        [&form.operation, &form.resource, &form.amount].map(|key| quoted(key));
    let message = format!(
        "This is a long table, with a row for each {operation} and {resource}. Which column names the operation, \
         which the resource, and which holds the amount?"
    );
    Problem::error(message)
        .hint(format!("Its columns are {}.", some_of(keys)))
        .or(
            format!("take {amount}, with a column for each {resource}"),
            Choice::LongForm(Some(form.clone())),
        )
        .or("read each row as an operation", Choice::LongForm(None))
}
