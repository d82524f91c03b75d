//! The scenario that is being worked on, with its undo steps and its grid.

use super::browser::{self, Timer};
use super::hook::Hook;
use crate::app::History;
use crate::input::{Edit, Grid, Roles};
use crate::model::{Scenario, Settings, View};
use crate::report::Action;
use leptos::prelude::*;
use std::sync::Arc;

/// Above this many bytes, a table's text is too slow for a text box, and is read and drawn in tasks of their own.
pub const LARGE: usize = 100_000;

/// What the page shows in place of the table while a link is not open.
#[derive(Clone, PartialEq)]
pub enum Stage {
    Opening,
    Broken(String),
    Ready,
}

/// The table as the grid shows it.
pub struct Layout {
    pub grid: Grid,
    pub roles: Roles,
}

pub struct Change {
    /// What the page was up to date with, if anything.
    pub before: Option<Scenario>,
    /// Whether it is the user's work, and not just a look at another view.
    pub is_edit: bool,
    pub is_another_table: bool,
}

#[derive(Clone, Copy)]
pub struct Draft {
    pub stage: RwSignal<Stage>,
    pub history: RwSignal<History>,
    /// `None` while the text holds no table.
    pub layout: RwSignal<Option<Arc<Layout>>>,
    pub changed: Hook<Change>,
    /// What the last change was to, so that the next one to the same thing joins its undo step.
    last_change: StoredValue<String>,
    pause: Timer,
}

impl Draft {
    pub fn new(history: History) -> Self {
        Self {
            stage: RwSignal::new(Stage::Opening),
            history: RwSignal::new(history),
            layout: RwSignal::new(None),
            changed: Hook::new(),
            last_change: StoredValue::default(),
            pause: Timer::default(),
        }
    }

    pub fn scenario(self) -> Scenario {
        self.history.with_untracked(|history| history.current.clone())
    }

    pub fn view(self) -> View {
        self.history.with(|history| history.current.settings.view)
    }

    /// Makes an undoable change. Changes with the same `subject`, close in time, are one step.
    pub fn change(self, subject: &str, change: impl FnOnce(&mut Scenario)) {
        let mut next = self.scenario();
        change(&mut next);
        self.record(subject, next, false);
    }

    pub fn set(self, subject: &str, change: impl FnOnce(&mut Settings)) {
        self.change(subject, |scenario| change(&mut scenario.settings));
    }

    pub fn edit(self, subject: &str, edit: Edit) {
        let Some(mut grid) =
            self.layout.with_untracked(|layout| Some(layout.as_ref()?.grid.clone()))
        else {
            return;
        };
        grid.apply(edit);
        let next = Scenario { table: grid.write().into(), ..self.scenario() };
        // The edited grid is kept: reading it back could move cells from under the cursor.
        self.show_grid(Some(grid));
        self.record(subject, next, true);
    }

    fn record(self, subject: &str, mut next: Scenario, is_laid_out: bool) {
        let before = self.scenario();
        if next == before {
            return;
        }
        let kind = |scenario: &Scenario| (scenario.settings.k, scenario.settings.method);
        if !next.searches_like(&before) || kind(&next) != kind(&before) {
            next.design = None;
        }
        let merge = !subject.is_empty() && self.last_change.with_value(|last| last == subject);
        self.last_change.set_value(subject.to_owned());
        self.pause.start(1500, move || self.last_change.set_value(String::new()));
        self.history.update(|history| history.change(next, merge));
        self.announce(
            Change { before: Some(before), is_edit: true, is_another_table: false },
            is_laid_out,
        );
    }

    /// Shows a scenario from elsewhere, as one undoable step.
    pub fn open(self, next: Scenario) {
        let before = self.scenario();
        let unseen = |s: &Scenario| Scenario {
            design: None,
            settings: Settings { view: View::default(), ..s.settings.clone() },
            ..s.clone()
        };
        self.last_change.set_value(String::new());
        // Reloading a page opens its own link, which is no step.
        let is_edit = unseen(&next) != unseen(&before);
        self.history.update(|history| {
            if is_edit { history.change(next, false) } else { history.current = next }
        });
        let was_ready = self.stage.get_untracked() == Stage::Ready;
        let is_another_table = !was_ready || !self.scenario().reads_like(&before);
        self.stage.set(Stage::Ready);
        self.announce(
            Change { before: was_ready.then_some(before), is_edit, is_another_table },
            false,
        );
    }

    pub fn show(self, view: View) {
        let before = self.scenario();
        self.history.update(|history| history.current.settings.view = view);
        self.announce(
            Change { before: Some(before), is_edit: false, is_another_table: false },
            true,
        );
    }

    /// Takes one step with [`History::undo`] or [`History::redo`].
    pub fn travel(self, step: fn(&mut History) -> bool) {
        let before = self.scenario();
        self.last_change.set_value(String::new());
        self.history.update(|history| _ = step(history));
        self.announce(
            Change { before: Some(before), is_edit: true, is_another_table: false },
            false,
        );
    }

    pub fn act(self, action: Action) {
        match action {
            Action::Edit(edit) => self.edit("", edit),
            Action::Set(field, value) => self.set("", |settings| settings.set(field, value)),
            Action::SetGroups(groups) => self.set("", |settings| settings.groups = groups),
            Action::DropDesign => self.change("", |scenario| scenario.design = None),
            Action::PinBaseline(design) => {
                self.set_baseline(Some(Scenario { design, ..self.scenario() }))
            }
            Action::DropBaseline => self.set_baseline(None),
        }
    }

    pub fn set_baseline(self, baseline: Option<Scenario>) {
        let baseline = baseline.map(|baseline| Arc::new(Scenario { baseline: None, ..baseline }));
        self.change("", |scenario| scenario.baseline = baseline);
    }

    pub fn lay_out(self) {
        self.show_grid(Grid::of(&self.scenario().table));
    }

    fn show_grid(self, grid: Option<Grid>) {
        self.layout.set(grid.map(|grid| Arc::new(Layout { roles: Roles::of(&grid), grid })));
    }

    fn announce(self, change: Change, is_laid_out: bool) {
        let table = self.scenario().table;
        if !is_laid_out && change.before.as_ref().is_none_or(|before| before.table != table) {
            if table.len() > LARGE { self.lay_out_in_steps() } else { self.lay_out() }
        }
        self.changed.announce(change);
    }

    fn lay_out_in_steps(self) {
        // The old grid must not take edits in the meantime.
        self.layout.set(None);
        browser::after(0, move || {
            let table = self.scenario().table;
            let grid = Grid::of(&table);
            browser::after(0, move || {
                if self.scenario().table == table {
                    self.show_grid(grid);
                }
            });
        });
    }
}
