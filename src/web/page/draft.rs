//! The scenario that is being worked on, with its undo steps and its grid.

use super::browser::{self, Timer};
use super::hook::Hook;
use super::toast::Toast;
use gasdim_app::History;
use gasdim_import::retyped;
use gasdim_model::{Choice, RawTable, Scenario, Settings, View, shared_ends};
use gasdim_table::{Edit, Grid, InputTable, Line, Roles};
use leptos::prelude::*;
use std::sync::Arc;

/// Above this many bytes, a table's text is too slow for a text box, and is read and drawn in tasks
/// of their own.
pub const LARGE_TABLE_BYTES: usize = 100_000;

/// A pause this long ends an undo step. A longer one makes each undo take back more typing.
const UNDO_PAUSE_MS: u64 = 1500;

/// What is said of any edit that would change only the sample of a longer log.
pub const SAMPLE_IS_FIXED: &str = "These rows are a sample of a longer log, so they and the columns' names \
    cannot be edited here. Capacities, roles and formulas can.";

/// What the page shows: the chains, a link that is not open, or the scenario.
#[derive(Clone, PartialEq)]
pub enum Stage {
    Home,
    Opening,
    Broken(String),
    Ready,
}

/// The table as the grid shows it.
pub struct Layout {
    pub grid: Grid,
    pub roles: Roles,
    /// The row that says which resources have a limit today, if there is one.
    pub enforced: Option<usize>,
    /// The length of the longest row, which may have more cells than the header.
    pub longest: usize,
}

/// What the rest of the page is told when the scenario changes.
pub struct DraftChange {
    /// Whether it is the user's work, and not just a look at another view or rule.
    pub is_edit: bool,
    pub is_another_table: bool,
}

/// What a change was made to.
#[derive(PartialEq)]
enum ChangeKind {
    Text,
    Grid,
    AnotherTable,
}

/// The strict text of the table or the traffic, and its draft.
fn parts(scenario: &mut Scenario, source: InputTable) -> (&mut Arc<str>, &mut Option<RawTable>) {
    match source {
        InputTable::Table => (&mut scenario.table, &mut scenario.draft),
        InputTable::Traffic => (&mut scenario.traffic, &mut scenario.traffic_draft),
    }
}

/// The scenario without what only says where the user is looking, such as the open view.
fn work_in(scenario: &Scenario) -> Scenario {
    let Settings { groups, within, gas_limit, anchor, anchor_cost, rows, .. } =
        scenario.settings.clone();
    let settings =
        Settings { groups, within, gas_limit, anchor, anchor_cost, rows, ..Settings::default() };
    Scenario { design: None, settings, ..scenario.clone() }
}

/// Whether a design that was chosen for `before` still belongs to `next`.
fn keeps_design(next: &Scenario, before: &Scenario) -> bool {
    next.searches_like(before)
        && next.settings.k == before.settings.k
        && next.settings.method == before.settings.method
}

/// The one place where the scenario changes. Every change is announced through `changed`.
#[derive(Clone, Copy)]
pub struct Draft {
    pub stage: RwSignal<Stage>,
    pub history: RwSignal<History>,
    /// `None` while the text holds no table.
    pub layout: RwSignal<Option<Arc<Layout>>>,
    pub changed: Hook<DraftChange>,
    pub toast: Toast,
    /// What the last change was to, so that the next one to the same thing joins its undo step.
    last_change: StoredValue<String>,
    pause: Timer,
}

impl Draft {
    pub fn new(toast: Toast) -> Self {
        Self {
            stage: RwSignal::new(Stage::Opening),
            history: RwSignal::default(),
            toast,
            layout: RwSignal::new(None),
            changed: Hook::new(),
            last_change: StoredValue::default(),
            pause: Timer::default(),
        }
    }

    pub fn scenario(self) -> Scenario {
        self.history.with_untracked(|history| history.current.clone())
    }

    pub fn is_sample(self) -> bool {
        self.history.with(|history| history.current.sample_of.is_some())
    }

    pub fn view(self) -> View {
        self.history.with(|history| history.current.settings.view)
    }

    /// Makes an undoable change. Changes with the same `subject`, close in time, are one step.
    /// A change with an empty subject is always a step by itself.
    pub fn change(self, subject: &str, change: impl FnOnce(&mut Scenario)) {
        let mut next = self.scenario();
        change(&mut next);
        self.record(subject, next, ChangeKind::Text);
    }

    /// Lets the next change with this `subject` join the last undo step, however old that is.
    pub fn join_step(self, subject: &str) {
        self.last_change.set_value(subject.into());
    }

    pub fn set(self, subject: &str, change: impl FnOnce(&mut Settings)) {
        self.change(subject, |scenario| change(&mut scenario.settings));
    }

    /// Takes text as the table or the traffic. While it is being typed, the user's choices stay.
    pub fn write(self, source: InputTable, text: String, is_pasted: bool) {
        let mut next = self.scenario();
        let (strict, draft) = parts(&mut next, source);
        let earlier = draft.as_ref().map_or(&*strict, |draft| &draft.text);
        let (start, end) = shared_ends(earlier, &text);
        let removed_lines =
            earlier.as_bytes()[start..earlier.len() - end].split(|&byte| byte == b'\n');
        let removes_lines = !is_pasted && removed_lines.count() > 2;
        let typed = match draft.take() {
            Some(draft) if !is_pasted => retyped(draft, &text),
            _ => RawTable::of(&*text),
        };
        let removes_traffic = source == InputTable::Traffic && text.trim().is_empty();
        *draft = (!removes_traffic).then_some(typed);
        if is_pasted || removes_traffic {
            *strict = Arc::default();
        }
        match (source, is_pasted) {
            (InputTable::Table, true) => {
                self.record("", Scenario { sample_of: None, ..next }, ChangeKind::AnotherTable)
            }
            (InputTable::Table, false) => self.record("table", next, ChangeKind::Text),
            (InputTable::Traffic, true) => self.record("", next, ChangeKind::Text),
            (InputTable::Traffic, false) => self.record("traffic", next, ChangeKind::Text),
        }
        // A title or a rule may have gone with them.
        if removes_lines {
            self.toast.tell_of_removal("several lines of the text");
        }
    }

    /// Changes how the table or the traffic is read.
    pub fn choose(self, subject: &str, source: InputTable, choice: Choice) {
        self.choose_all(subject, source, vec![choice]);
    }

    pub fn choose_all(self, subject: &str, source: InputTable, choices: Vec<Choice>) {
        let mut next = self.scenario();
        let (strict, draft) = parts(&mut next, source);
        let draft = draft.get_or_insert_with(|| RawTable::of_stored(strict.clone()));
        for choice in choices {
            draft.choose(choice);
        }
        self.record(subject, next, ChangeKind::Text);
    }

    /// The capacity that the user has typed for a column.
    pub fn typed_capacity(self, column: &str) -> Option<String> {
        self.history.with(|history| {
            history.current.draft.as_ref()?.choices.iter().find_map(|choice| match choice {
                Choice::Capacity(name, capacity) if name == column => Some(capacity.clone()),
                _ => None,
            })
        })
    }

    /// Takes what the importer has made of the scenario.
    pub fn amend(self, next: Scenario) {
        let before = self.scenario();
        self.history.update(|history| history.amend(next));
        self.announce(Some(&before), DraftChange { is_edit: false, is_another_table: false });
    }

    /// Edits the grid, which then becomes the table's text.
    pub fn edit(self, subject: &str, edit: Edit) {
        let grid = self.layout.with_untracked(|layout| Some(layout.as_ref()?.grid.clone()));
        let Some(mut grid) = grid else { return };
        if untrack(|| self.is_sample()) && !edit.suits_a_sample() {
            return self.toast.tell(SAMPLE_IS_FIXED);
        }
        grid.apply(edit);
        let before = self.scenario();
        let lines = |text: &str| text.trim().lines().count();
        if before.draft.as_ref().is_some_and(|typed| lines(&typed.text) > lines(&before.table)) {
            self.toast.tell("The text now has only what the grid shows. Undo brings yours back.");
        }
        let next = Scenario { table: grid.write().into(), draft: None, ..before };
        // The edited grid is kept: reading it back could move cells from under the cursor.
        self.show_grid(Some(grid));
        self.record(subject, next, ChangeKind::Grid);
    }

    fn record(self, subject: &str, mut next: Scenario, kind: ChangeKind) {
        let before = self.scenario();
        if next == before {
            return;
        }
        if !keeps_design(&next, &before) {
            next.design = None;
        }
        let merge = !subject.is_empty() && self.last_change.with_value(|last| last == subject);
        self.last_change.set_value(subject.to_owned());
        self.pause.start(UNDO_PAUSE_MS, move || self.last_change.set_value(String::new()));
        let is_edit = work_in(&next) != work_in(&before);
        self.toast.withdraw_undo();
        self.history.update(|history| history.change(next, merge));
        let laid_out = if kind == ChangeKind::Grid { self.scenario() } else { before };
        self.announce(
            Some(&laid_out),
            DraftChange { is_edit, is_another_table: kind == ChangeKind::AnotherTable },
        );
    }

    /// Shows another table, with its own undo steps.
    pub fn open(self, history: History) {
        self.last_change.set_value(String::new());
        self.history.set(history);
        self.stage.set(Stage::Ready);
        self.announce(None, DraftChange { is_edit: false, is_another_table: true });
    }

    /// Opens another view, which is not an undo step.
    pub fn show(self, view: View) {
        let before = self.scenario();
        self.history.update(|history| history.current.settings.show(view));
        self.announce(Some(&before), DraftChange { is_edit: false, is_another_table: false });
    }

    /// Takes one step with [`History::undo`] or [`History::redo`].
    pub fn travel(self, step: fn(&mut History) -> bool) {
        let before = self.scenario();
        self.last_change.set_value(String::new());
        self.toast.withdraw_undo();
        self.history.update(|history| _ = step(history));
        let is_edit = work_in(&self.scenario()) != work_in(&before);
        self.announce(Some(&before), DraftChange { is_edit, is_another_table: false });
    }

    /// Reads the grid again from the table's text.
    pub fn lay_out(self) {
        self.show_grid(Grid::of(&self.scenario().table));
    }

    fn show_grid(self, grid: Option<Grid>) {
        self.layout.set(grid.map(|grid| {
            let lines = (0..grid.height()).map(Line::Operation).chain([Line::Capacity]);
            let longest = lines.map(|line| grid.length(line)).max().unwrap_or(0);
            Arc::new(Layout {
                roles: Roles::of(&grid),
                enforced: grid.enforced_row(),
                longest,
                grid,
            })
        }));
    }

    /// `laid_out` is the scenario that the grid shows, if any.
    fn announce(self, laid_out: Option<&Scenario>, change: DraftChange) {
        let table = self.scenario().table;
        if laid_out.is_none_or(|shown| shown.table != table) {
            if table.len() > LARGE_TABLE_BYTES { self.lay_out_in_steps() } else { self.lay_out() }
        }
        self.changed.announce(change);
    }

    /// Reads and draws a large table in separate tasks, so that the page can respond between them.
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
