//! The page's state, and what follows from each change to the scenario.

use super::address::Address;
use super::browser::{self, Timer};
use super::client::Client;
use super::search::Searching;
use super::storage::Storage;
use crate::app::{History, Reply, Request};
use crate::input::{Edit, Grid, Roles};
use crate::model::{Scenario, Settings, View};
use crate::report::{Action, Answer, Element, Tone};
use crate::study::InputReport;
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

#[derive(Clone, Copy)]
pub struct State {
    pub stage: RwSignal<Stage>,
    pub history: RwSignal<History>,
    /// `None` while the text holds no table.
    pub layout: RwSignal<Option<Arc<Layout>>>,
    pub input_report: RwSignal<InputReport>,
    /// The last answer, which stays while the input is wrong.
    pub answer: RwSignal<Option<Answer>>,
    /// Why the answer is out of date.
    pub trouble: RwSignal<Option<String>>,
    pub is_solving: RwSignal<bool>,
    /// The view that the blocks belong to, and the blocks.
    pub blocks: RwSignal<(View, Vec<Element>)>,
    pub is_viewing: RwSignal<bool>,
    /// A passing message.
    pub toast: RwSignal<String>,
    pub searching: Searching,
    pub address: Address,
    pub storage: Storage,
    /// What the last change was to, so that the next one to the same thing joins its undo step.
    last_change: StoredValue<String>,
    pause: Timer,
    toast_timer: Timer,
    solver: StoredValue<Client, LocalStorage>,
    details: StoredValue<Client, LocalStorage>,
}

impl State {
    pub fn new(history: History) -> Self {
        Self {
            stage: RwSignal::new(Stage::Opening),
            history: RwSignal::new(history),
            layout: RwSignal::new(None),
            input_report: RwSignal::default(),
            answer: RwSignal::new(None),
            trouble: RwSignal::new(None),
            is_solving: RwSignal::new(true),
            blocks: RwSignal::default(),
            is_viewing: RwSignal::new(true),
            toast: RwSignal::default(),
            searching: Searching::new(),
            address: Address::new(),
            storage: Storage::default(),
            last_change: StoredValue::default(),
            pause: Timer::default(),
            toast_timer: Timer::default(),
            solver: StoredValue::new_local(Client::new("solver")),
            details: StoredValue::new_local(Client::new("details")),
        }
    }

    pub fn solver(self) -> Client {
        self.solver.get_value()
    }

    pub fn details(self) -> Client {
        self.details.get_value()
    }

    pub fn scenario(self) -> Scenario {
        self.history.with_untracked(|history| history.current.clone())
    }

    pub fn view(self) -> View {
        self.history.with(|history| history.current.settings.view)
    }

    pub fn tell(self, message: impl Into<String>) {
        self.toast.set(message.into());
        self.toast_timer.start(8000, move || self.toast.set(String::new()));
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
        self.storage.note_edit();
        self.follow(Some(&before), is_laid_out);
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
        self.history.update(|history| {
            if unseen(&next) == unseen(&before) {
                history.current = next
            } else {
                self.storage.note_edit();
                history.change(next, false)
            }
        });
        let was_ready = self.stage.get_untracked() == Stage::Ready;
        if !was_ready || !self.scenario().reads_like(&before) {
            self.forget_results();
        }
        self.stage.set(Stage::Ready);
        self.follow(Some(&before).filter(|_| was_ready), false);
    }

    /// Results of another table must not stand under this one, even as out of date.
    fn forget_results(self) {
        self.answer.set(None);
        self.blocks.update(|(_, blocks)| blocks.clear());
        self.searching.summary.set(None);
    }

    pub fn show(self, view: View) {
        let before = self.scenario();
        self.history.update(|history| history.current.settings.view = view);
        self.follow(Some(&before), true);
    }

    /// Takes one step with [`History::undo`] or [`History::redo`].
    pub fn travel(self, step: fn(&mut History) -> bool) {
        let before = self.scenario();
        self.last_change.set_value(String::new());
        self.history.update(|history| _ = step(history));
        self.storage.note_edit();
        self.follow(Some(&before), false);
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

    /// Brings everything else up to date with the scenario. `before` is what it was up to date with.
    fn follow(self, before: Option<&Scenario>, is_laid_out: bool) {
        let scenario = self.scenario();
        if !is_laid_out && before.is_none_or(|before| before.table != scenario.table) {
            if scenario.table.len() > LARGE {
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
            } else {
                self.lay_out();
            }
        }
        if before.is_none_or(|before| !before.searches_like(&scenario)) {
            self.searching.reset();
        }
        self.is_viewing.set(true);
        self.details().set_scenario(scenario.clone());
        self.address.fall_behind();
        self.storage.save_soon(self);
        if before.is_none_or(|before| !before.reads_like(&scenario)) {
            self.is_solving.set(true);
            self.solver().ask(Request::Solve(scenario), move |reply| self.solved(reply));
        } else if !self.is_solving.get_untracked() {
            self.follow_answer();
        }
    }

    fn solved(self, reply: Reply) {
        self.is_solving.set(false);
        match reply {
            Reply::Solved(input_report, answer) => {
                self.trouble.set(input_report.errors().into_iter().next());
                self.input_report.set(input_report);
                if let Some(answer) = answer {
                    let title = if answer.title.is_empty() {
                        "Does your chain need multidimensional fees?"
                    } else {
                        &answer.title
                    };
                    document().set_title(&format!("{title} · gasdim"));
                    self.answer.set(Some(answer));
                }
            }
            Reply::Failed(why) => self.trouble.set(Some(why)),
            _ => {}
        }
        browser::reached("answered");
        self.follow_answer();
    }

    /// Starts the work that must not hold up the answer.
    fn follow_answer(self) {
        self.refresh_view();
        self.address.update_soon(self);
        if self.trouble.with_untracked(Option::is_none) {
            self.searching.start_soon(self);
        }
    }

    pub fn refresh_view(self) {
        let view = self.scenario().settings.view;
        self.is_viewing.set(true);
        self.details().ask(Request::View, move |reply| {
            self.is_viewing.set(false);
            match reply {
                Reply::View(blocks) if self.answer.with_untracked(Option::is_some) => {
                    self.blocks.set((view, blocks))
                }
                Reply::Failed(why) if self.trouble.with_untracked(Option::is_none) => {
                    self.blocks.set((view, vec![Element::Text(Tone::Warning, why)]))
                }
                _ if self.blocks.with_untracked(|(shown, _)| *shown == view) => {}
                _ => self.blocks.set((view, Vec::new())),
            }
        });
    }
}
