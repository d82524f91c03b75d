//! Words each remedy of a problem as the flag that takes it, where the page would show a button.

use super::choices::{PAIRS, ROWS};
use gasdim_import::{Check, ColumnCheck, Likelihood};
use gasdim_model::words::{quoted, some_of};
use gasdim_model::{Choice, DecimalMark, Role};
use gasdim_table::{InputTable, Problem, Unmatched};

/// A hint spells out `--capacity` for at most this many resources, so that it stays readable.
const MAX_CAPACITY_FLAGS: usize = 20;

/// An argument as a shell takes it whole, whatever a stranger's table has put in it.
pub(super) fn shell(word: &str) -> String {
    let is_plain =
        !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "=_.,".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', "'\\''")) }
}

/// The flag that makes this choice. The traffic table has flags for only a few.
fn flag(choice: &Choice, source: InputTable) -> Option<String> {
    let (flag, value) = match (choice, source) {
        (Choice::Decimal(DecimalMark::Comma), _) => ("decimal", "comma".into()),
        (Choice::Decimal(DecimalMark::Point), _) => ("decimal", "point".into()),
        (Choice::Role(column, role), InputTable::Traffic) => {
            ("traffic-role", format!("{column}={}", role.name()))
        }
        (_, InputTable::Traffic) => return None,
        (Choice::KeepRepeats(_), _) => return Some("--keep-repeats".into()),
        (Choice::AcceptProposal(_), _) => return Some("--proposed".into()),
        (Choice::Formulas(_) | Choice::MoreFormulas(_) | Choice::Description(..), _) => {
            return None;
        }
        (Choice::Table(index), _) => ("table", (index + 1).to_string()),
        (Choice::Header(line), _) => ("header", line.to_string()),
        (Choice::ResourcesAreRows(true), _) => ("resources-in", "rows".into()),
        (Choice::ResourcesAreRows(false), _) => ("resources-in", "columns".into()),
        (Choice::Pairs(pair), _) => ("pairs", name_of(&PAIRS, pair).into()),
        (Choice::Role(column, Role::Ignored), _) => ("ignore", column.clone()),
        (Choice::Role(column, role), _) => ("role", format!("{column}={}", role.name())),
        (Choice::Unit(column, unit), _) => ("unit", format!("{column}={unit}")),
        (Choice::Capacity(column, value), _) => ("capacity", format!("{column}={value}")),
        (Choice::Capacities(all), _) => ("capacities", all.join(";")),
        (Choice::LongForm(None), _) => ("long", "no".into()),
        (Choice::LongForm(Some(form)), _) => {
            let names = [&*form.operation, &form.resource, &form.amount];
            ("long", names.join(if names.concat().contains(',') { ";" } else { "," }))
        }
        (Choice::Several(pick), _) => ("several", pick.name().into()),
        // Only the page asks these questions.
        (Choice::LastRowIsCapacities(_) | Choice::LeaveOthersOut(_), _) => return None,
        (Choice::Row(row, role), _) => ("row", format!("{row}={}", name_of(&ROWS, role))),
    };
    // After a space, a value that starts with a dash would be taken for another flag.
    let separator = if value.starts_with('-') { "=" } else { " " };
    Some(format!("--{flag}{separator}{}", shell(&value)))
}

fn name_of<T: PartialEq>(options: &[(T, &'static str)], wanted: &T) -> &'static str {
    options.iter().find(|(option, _)| option == wanted).map_or("", |(_, name)| name)
}

/// Ends a problem's hint with the flags that take each of its remedies.
pub(super) fn add_flags(problem: &mut Problem, check: Option<&Check>) {
    let mut remedies = problem
        .remedies
        .iter()
        .filter_map(|remedy| Some((&remedy.label, flag(&remedy.choice, problem.source)?)));
    let mut sentences = Vec::new();
    let hint = problem.hint.to_string();
    // A hint that tells how to rename something does what the first remedy does.
    if hint.contains("name it \"")
        && let Some((_, flag)) = remedies.next()
    {
        sentences.push(format!("{}, or pass {flag}.", hint.trim_end_matches('.')));
    } else if !hint.is_empty() {
        sentences.push(hint);
    }
    let mut ways_out: Vec<String> =
        remedies.map(|(label, flag)| format!("To {label}: {flag}.")).collect();
    match check.filter(|check| check.is_log && problem.place.is_empty()) {
        _ if !problem.lacks_capacities => {}
        Some(check) => ways_out.push(how_to_name_resources(check)),
        None => sentences.extend(how_to_give_capacities(problem, check)),
    }
    sentences.extend(ways_out);
    problem.hint = sentences.join(" ").into();
}

/// For a log with no capacities: the flags for its likely resources, and then its other candidates.
fn how_to_name_resources(check: &Check) -> String {
    let mut offered: Vec<&ColumnCheck> = (check.columns.iter())
        .filter(|column| {
            column.lacks_capacity()
                || (column.role == Role::Ignored && column.likelihood != Likelihood::Never)
        })
        .collect();
    offered.sort_by_key(|column| (!column.lacks_capacity(), column.likelihood));
    let likely =
        offered.iter().take(MAX_CAPACITY_FLAGS).take_while(|column| column.lacks_capacity());
    let flags: Vec<String> = likely.map(|column| capacity_flag(&column.name)).collect();
    let others: Vec<&String> = offered[flags.len()..].iter().map(|column| &column.name).collect();

    let example = if flags.is_empty() { capacity_flag("COLUMN") } else { flags.join(" ") };
    let mut text =
        format!("Name each with its capacity, and the other columns are left out: {example}.");
    if !others.is_empty() {
        text += &format!(" These could be resources too: {}.", some_of(&others));
    }
    text
}

/// A problem without a place is about all the resources, and one with a place is about one.
fn how_to_give_capacities(problem: &Problem, check: Option<&Check>) -> Option<String> {
    let columns = check.iter().flat_map(|check| &check.columns);
    let names: Vec<&String> =
        columns.filter(|column| column.lacks_capacity()).map(|column| &column.name).collect();
    if let Some(long) =
        check.and_then(|check| check.long_form.as_ref()).filter(|_| problem.place.is_empty())
    {
        return Some(format!(
            "Or give {} one capacity, with {}, or each its own, with --capacity NAME=N.",
            some_of(&names),
            capacity_flag(&long.form.amount)
        ));
    }
    if problem.place.is_empty() && !names.is_empty() {
        let flags: Vec<String> =
            names.iter().take(MAX_CAPACITY_FLAGS).map(|name| capacity_flag(name)).collect();
        return Some(format!(
            "The resources are {}. Or pass their capacities in order, as in --capacities 15,3, \
             or by name, which leaves the other columns out: {}.",
            some_of(&names),
            flags.join(" ")
        ));
    }
    let Choice::Role(name, _) = &problem.remedies.first()?.choice else { return None };
    Some(format!("To give it one: {}.", capacity_flag(name)))
}

fn capacity_flag(resource: &str) -> String {
    flag(&Choice::Capacity(resource.into(), "N".into()), InputTable::Table).unwrap_or_default()
}

/// Says how to use a row of traffic that matches no operation.
pub(super) fn how_to_match(row: &Unmatched) -> String {
    let operations =
        if row.likely.is_empty() { "OPERATION;OPERATION".into() } else { row.likely.join(";") };
    let flag = shell(&format!("{}={operations}", row.name));
    format!(
        "To give the counts of {} to one operation, or spread them over several: --match {flag}.",
        quoted(&row.name)
    )
}
