//! Reads and changes the scenario's formulas, which are in its draft or else in its strict table.

use super::browser;
use super::draft::Draft;
use super::importing::Importing;
use super::shown::Shown;
use gasdim_import::with_formulas;
use gasdim_model::words::quoted;
use gasdim_model::{Choice, Formula, FormulaKind};
use gasdim_table::formula::name_of;
use gasdim_table::{Edit, Problem};
use leptos::prelude::*;

#[derive(Clone, Copy)]
pub struct FormulaList {
    pub formulas: Memo<Vec<Formula>>,
    /// It keeps the ids of the boxes apart, where two lists are on one page.
    id: &'static str,
    draft: Draft,
    importing: Importing,
    shown: Shown,
}

impl FormulaList {
    pub fn new(id: &'static str) -> Self {
        let draft: Draft = expect_context();
        let importing: Importing = expect_context();
        let formulas = Memo::new(move |last: Option<&Vec<Formula>>| {
            // A large table has no grid for a moment after each change.
            current_formulas(draft, importing).or(last.cloned()).unwrap_or_default()
        });
        Self { formulas, id, draft, importing, shown: expect_context() }
    }

    pub fn box_id(self, index: usize) -> String {
        format!("{}-{index}", self.id)
    }

    /// Changes with the same `subject` are one undo step.
    pub fn change(self, subject: &str, change: impl FnOnce(&mut Vec<Formula>)) {
        let mut formulas = self.formulas.get_untracked();
        change(&mut formulas);
        // A draft has columns that its strict table has left out, and a formula may name them.
        if let Some(typed) = self.draft.scenario().draft {
            self.draft
                .change(subject, |scenario| scenario.draft = Some(with_formulas(typed, formulas)));
        } else {
            self.draft.edit(subject, Edit::Formulas(formulas));
        }
    }

    /// The names that the formula at `index` may use.
    pub fn names_for(self, index: usize) -> Vec<String> {
        let formulas = self.formulas.get();
        let is_rule = formulas.get(index).is_some_and(|formula| formula.kind == FormulaKind::Rule);
        let usable = formulas.iter().take(if is_rule { formulas.len() } else { index });
        let mut names: Vec<String> = usable
            .filter(|formula| formula.kind != FormulaKind::Rule)
            .filter_map(name_of)
            .collect();
        names.extend(self.column_names());
        names
    }

    fn column_names(self) -> Vec<String> {
        if let Some(check) = self.importing.report.with(|report| report.check.clone()) {
            let columns = check.columns.into_iter().filter(|column| !column.role.labels_rows());
            return columns.map(|column| column.name).collect();
        }
        let Some(layout) = self.draft.layout.get() else { return Vec::new() };
        (1..layout.grid.width()).map(|column| layout.grid.column_name(column)).collect()
    }

    pub fn problem_of(self, index: usize) -> Option<Problem> {
        let is_about_it = |problem: &&Problem| {
            problem.formula.is_some_and(|place| usize::from(place.index) == index)
        };
        self.shown.input_report.with(|report| report.problems.iter().find(is_about_it).cloned())
    }

    pub fn has_problem(self, of_rules: bool) -> bool {
        self.positions(of_rules).into_iter().any(|index| self.problem_of(index).is_some())
    }

    pub fn positions(self, of_rules: bool) -> Vec<usize> {
        self.formulas.with(|formulas| {
            let is_wanted =
                |&index: &usize| (formulas[index].kind == FormulaKind::Rule) == of_rules;
            (0..formulas.len()).filter(is_wanted).collect()
        })
    }

    pub fn remove(self, index: usize) {
        let name = self.formulas.with_untracked(|formulas| formulas.get(index).and_then(name_of));
        self.change("", |formulas| _ = formulas.remove(index));
        self.draft.toast.tell_of_removal(&name.map_or("the formula".into(), |name| quoted(&name)));
    }

    pub fn add(self, kind: FormulaKind) {
        let index = self.formulas.with_untracked(Vec::len);
        self.change("", |formulas| formulas.push(Formula { kind, text: String::new() }));
        browser::soon(move || _ = browser::focus(&self.box_id(index)));
    }
}

fn current_formulas(draft: Draft, importing: Importing) -> Option<Vec<Formula>> {
    let choices =
        draft.history.with(|history| Some(history.current.draft.as_ref()?.choices.clone()));
    let Some(choices) = choices else {
        return draft.layout.with(|layout| Some(layout.as_ref()?.grid.formulas.clone()));
    };
    // What was typed comes first, since the importer's reply may be a keystroke behind.
    for choice in choices {
        if let Choice::Formulas(formulas) = choice {
            return Some(formulas);
        }
    }
    importing.report.with(|report| Some(report.check.as_ref()?.formulas.clone()))
}
