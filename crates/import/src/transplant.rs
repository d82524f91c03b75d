//! Puts one table's model on other rows: its formulas with their sliders and rules, and its notes
//! about them. Caveats about its own rows stay behind.

use crate::choices::Choices;
use crate::formulas::{defined_names, take_all};
use crate::log::{LogHead, LogSource, column_choices_like};
use gasdim_model::words::quoted;
use gasdim_model::{Choice, Formula, GLAMSTERDAM_CONSTANT, MODEL_NOTE, RawTable};
use gasdim_table::formula::{Program, name_of};
use gasdim_table::{Grid, Problem, Roles};

/// The execution gas at Glamsterdam's prices. It is all that differs between the models of Ethereum
/// for blocks before that fork and after it.
const WORK: &str = "work";
/// What a model has in it that takes the earlier price of a slot out of the gas used.
const OLD_PRICE: &str = "20000*slots_created";

pub struct Transplant {
    /// For the draft of the other rows.
    pub choices: Vec<Choice>,
    /// What had to change in the model. The notes have it too.
    pub notice: Option<String>,
}

/// `files` are those that the draft names. With `keeps_columns`, a log's plain columns get the roles
/// and the capacities of the model's too.
pub fn transplant(
    model: &Grid,
    draft: &RawTable,
    files: &mut [LogSource],
    keeps_columns: bool,
) -> Result<Transplant, Problem> {
    let text = &mut [LogSource::of_text(&draft.text)];
    let choices = Choices(&draft.choices);
    let head =
        if files.is_empty() { LogHead::of(text, choices)? } else { LogHead::of(files, choices)? };
    let Some(head) = head else {
        // A table's columns are known only once it is read, and its reader names what is missing.
        let (formulas, notice) = at_the_rows_prices(&model.formulas, &take_all(&draft.text).0)?;
        return Ok(Transplant { choices: vec![Choice::Formulas(formulas)], notice });
    };

    let (formulas, notice) = at_the_rows_prices(&model.formulas, &head.formulas)?;
    require_columns(model, &formulas, &head.columns)?;
    let mut choices = Vec::new();
    if keeps_columns && Roles::of(model).columns.iter().any(|role| role.is_resource()) {
        let lacking = Problem::error("These blocks lack some of the model's columns.");
        choices = column_choices_like(model, files).ok_or(lacking)?;
    }
    let (title, own_notes) = Grid::title_and_notes((0..).zip(head.notes).collect());
    let is_of_the_model = |line: &&str| line.starts_with(MODEL_NOTE);
    let mut notes: Vec<String> =
        own_notes.lines().filter(|line| !is_of_the_model(line)).map(String::from).collect();
    notes.extend(model.notes.lines().filter(is_of_the_model).map(String::from));
    notes.extend(notice.iter().map(|notice| format!("{MODEL_NOTE}{notice}")));
    choices.push(Choice::Formulas(formulas));
    choices.push(Choice::Description(title, notes.join("\n")));
    Ok(Transplant { choices, notice })
}

fn require_columns(model: &Grid, formulas: &[Formula], present: &[String]) -> Result<(), Problem> {
    let mut names: Vec<String> =
        (1..model.width()).map(|column| model.column_name(column)).collect();
    names.retain(|name| !present.contains(name));
    let lacking = names.len();
    names.extend_from_slice(present);
    // Any other fault of the formulas is told when the rows are read.
    let Ok(program) = Program::compile(formulas, &names, true) else { return Ok(()) };
    let missing: Vec<String> =
        program.inputs.iter().filter(|&&at| at < lacking).map(|&at| quoted(&names[at])).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let problem = Problem::error(format!(
        "The model needs columns that these blocks lack: {}.",
        missing.join(", ")
    ));
    let is_of_a_trace = |name: &String| name.contains("slots_") || name.contains("accounts_");
    Err(match missing.iter().any(is_of_a_trace) {
        true => problem.hint("Collect them with a trace."),
        false => problem,
    })
}

/// Glamsterdam changes what is in the gas used, so a model that takes that apart fits only one side of the fork.
fn at_the_rows_prices(
    model: &[Formula],
    own: &[Formula],
) -> Result<(Vec<Formula>, Option<String>), Problem> {
    let defines = |formulas: &[Formula], name: &str| {
        defined_names(formulas).iter().any(|other| other == name)
    };
    let has_old_prices = |formulas: &[Formula]| {
        formulas.iter().any(|formula| formula.text.replace(' ', "").contains(OLD_PRICE))
    };
    let (of_model, of_rows) =
        match (defines(model, GLAMSTERDAM_CONSTANT), defines(own, GLAMSTERDAM_CONSTANT)) {
            (false, true) if has_old_prices(model) => ("before", "from"),
            (true, false) => ("from", "before"),
            _ => return Ok((model.to_vec(), None)),
        };
    if !(defines(model, WORK) && defines(own, WORK) && of_rows == "from") {
        let message = format!(
            "This model is for blocks {of_model} Glamsterdam, which changes prices, and these are taken for blocks {of_rows} it."
        );
        return Err(Problem::error(message).hint("Open them with their own formulas."));
    }

    let is_called =
        |formula: &Formula, name: &str| name_of(formula).is_some_and(|other| other == name);
    let mut formulas = Vec::new();
    for formula in model {
        if is_called(formula, WORK) {
            let is_needed =
                |one: &&Formula| is_called(one, GLAMSTERDAM_CONSTANT) || is_called(one, WORK);
            formulas.extend(own.iter().filter(is_needed).cloned());
        } else {
            formulas.push(formula.clone());
        }
    }
    // What served only the old formula would mislead a reader of the new one.
    let is_mentioned = |formulas: &[Formula], name: &str| {
        let words = |formula: &Formula| {
            formula
                .text
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .filter(|word| *word == name)
                .count()
        };
        formulas.iter().map(words).sum::<usize>() > 1
    };
    for name in defined_names(model).iter().rev() {
        if is_mentioned(model, name) && !is_mentioned(&formulas, name) {
            formulas.retain(|formula| !is_called(formula, name) || formula.text.contains("<="));
        }
    }
    let notice = format!(
        "The formula {} was for blocks before Glamsterdam, so the one for these blocks' prices took its place.",
        quoted(WORK)
    );
    Ok((formulas, Some(notice)))
}
