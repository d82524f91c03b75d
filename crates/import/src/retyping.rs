//! Keeps a draft's choices true while its text is edited, so that the latest edit wins.

use crate::check::Check;
use crate::choices::Choices;
use crate::formulas;
use gasdim_model::{Choice, Formula, RawTable, TypedColumn, shared_ends};
use gasdim_table::units;

/// The draft after the user has typed in its text.
pub fn retyped(draft: RawTable, text: &str) -> RawTable {
    let has_other_formulas = formulas::take_all(&draft.text).0 != formulas::take_all(text).0;
    let (start, end) = shared_ends(&draft.text, text);
    let is_rewritten = 2 * (start + end) < draft.text.len();
    let mut draft = RawTable { files: Vec::new(), is_stored: false, ..with_text(draft, text) };
    if has_other_formulas {
        draft.choices.retain(|choice| !matches!(choice, Choice::Formulas(_)));
    }
    // The columns of another table are not the old ones under new names.
    if is_rewritten {
        draft.columns.clear();
    }
    draft
}

/// The draft after the user has typed in the boxes of its formulas. Its text gets them too.
pub fn with_formulas(draft: RawTable, formulas: Vec<Formula>) -> RawTable {
    let mut draft = if draft.files.is_empty() {
        let text = formulas::written_into(&draft.text, &formulas);
        with_text(draft, &text)
    } else {
        draft
    };
    // The choice has them as they were typed, even where a line of text would be trimmed.
    draft.choose(Choice::Formulas(formulas));
    draft
}

/// A chosen header moves with the lines that are added or removed above it.
fn with_text(mut draft: RawTable, text: &str) -> RawTable {
    let (_, end) = shared_ends(&draft.text, text);
    let last_changed_line = |text: &str| {
        text.as_bytes()[..text.len() - end].iter().filter(|&&byte| byte == b'\n').count() as u32 + 1
    };
    let before = last_changed_line(&draft.text);
    let after = last_changed_line(text);
    for choice in &mut draft.choices {
        if let Choice::Header(line) = choice
            && *line >= before
        {
            *line = *line - before + after;
        }
    }
    RawTable { text: text.into(), is_finished: false, ..draft }
}

/// The draft with its choices about columns brought up to date with the columns that it has now.
pub(crate) fn following(draft: &RawTable, check: &Check) -> RawTable {
    let mut draft = draft.clone();
    let now: Vec<TypedColumn> = (check.columns.iter())
        .filter(|column| !column.role.labels_rows())
        .map(|column| TypedColumn {
            name: column.name.clone(),
            role: column.role_in_text,
            capacity: column.capacity_in_text.clone(),
        })
        .collect();
    let has = |columns: &[TypedColumn], name: &str| named(columns, name).is_some();

    let mut earlier = draft.columns.clone();
    if earlier.len() == now.len() {
        for (old, new) in earlier.iter_mut().zip(&now) {
            if !has(&now, &old.name) && !has(&draft.columns, &new.name) {
                rename(&mut draft.choices, &old.name, &new.name);
                old.name.clone_from(&new.name);
            }
        }
    }
    for new in &now {
        if let Some(old) = named(&earlier, &new.name) {
            draft.choices.retain(|choice| !is_overruled(choice, old, new));
        }
    }

    // While a header is half typed, a column may be missing. It is then remembered for later.
    let chosen: Vec<&str> = Choices(&draft.choices).columns().collect();
    draft.columns = if chosen.is_empty() {
        Vec::new()
    } else if chosen.iter().any(|name| has(&earlier, name) && !has(&now, name)) {
        earlier.iter().map(|old| named(&now, &old.name).unwrap_or(old).clone()).collect()
    } else {
        now
    };
    draft
}

fn named<'a>(columns: &'a [TypedColumn], name: &str) -> Option<&'a TypedColumn> {
    columns.iter().find(|column| column.name == name)
}

/// Whether the text has come to say something of its own on what this choice is about.
fn is_overruled(choice: &Choice, old: &TypedColumn, new: &TypedColumn) -> bool {
    match choice {
        Choice::Capacity(name, _) => {
            *name == new.name && !new.capacity.is_empty() && new.capacity != old.capacity
        }
        Choice::Role(name, _) => *name == new.name && new.role.is_some() && new.role != old.role,
        _ => false,
    }
}

/// A unit that the new name spells out takes the place of the one that was chosen.
fn rename(choices: &mut Vec<Choice>, old_name: &str, new_name: &str) {
    if units::of_header(new_name).is_some_and(|unit| Some(unit) != units::of_header(old_name)) {
        choices.retain(|choice| !matches!(choice, Choice::Unit(name, _) if name == old_name));
    }
    for choice in choices {
        if let Choice::Role(name, _) | Choice::Unit(name, _) | Choice::Capacity(name, _) = choice
            && name == old_name
        {
            *name = new_name.into();
        }
    }
}
