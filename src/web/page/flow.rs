//! Makes the page's parts, and says what follows from each change. No part knows of this.

use super::address::{self, Address, Entry};
use super::browser::{self, Timer};
use super::client::Engine;
use super::cursor::Cursor;
use super::draft::{Draft, DraftChange, LARGE_TABLE_BYTES, Stage};
use super::files::Files;
use super::importing::Importing;
use super::logs::Logs;
use super::panel::Panel;
use super::search::{SearchStatus, Searching};
use super::shown::{Shown, Trouble};
use super::tables::Tables;
use super::toast::Toast;
use gasdim_app::{History, ask};
use gasdim_model::{Scenario, View};
use gasdim_report::FirstScreen;
use gasdim_results::SearchOutcome;
use leptos::prelude::*;
use wasm_bindgen::JsCast;

/// After an edit of a table larger than this, the view and the search wait for the next key, whose
/// answer they would hold up.
const HEAVY_TABLE_BYTES: usize = 40_000;
/// How long they wait. A longer wait suits slower typing, but shows the view later.
const NEXT_KEY_MS: u64 = 300;

const NO_SUCH_TABLE: &str = "It names a table that this browser has not stored. To pass a table on, \
    use “Copy link” under Share.";

const COLUMNS_DROPPED: &str =
    "The log's text now has only the columns in the grid. Undo brings the others back.";

/// Gives a part to the components as a context, and hands it back.
fn provided<T: Copy + Send + Sync + 'static>(part: T) -> T {
    provide_context(part);
    part
}

/// Whether the search has nothing more to add to this first screen.
fn is_complete(answer: &FirstScreen, is_searching: bool) -> bool {
    let may_improve = is_searching && answer.outcome == Some(SearchOutcome::Open);
    !answer.awaits_search && !may_improve
}

/// The table as it arrived, which its edits are compared with.
#[derive(Clone)]
enum Opened {
    /// It has no answer yet, or its columns are still being checked.
    Arriving(Option<Scenario>),
    /// `None` for a table that began empty or with errors.
    Settled(Option<Scenario>),
}

#[derive(Clone, Copy)]
pub struct Flow {
    draft: Draft,
    engine: Engine,
    shown: Shown,
    searching: Searching,
    address: Address,
    tables: Tables,
    importing: Importing,
    files: Files,
    logs: Logs,
    panel: Panel,
    cursor: Cursor,
    /// Whether the table's first screen has been drawn whole.
    is_marked: StoredValue<bool>,
    /// The scenario that the results are about, or soon will be.
    followed: StoredValue<Option<Scenario>>,
    opened: StoredValue<Opened>,
    /// Delays the work that follows the answer, while a heavy table is being typed in.
    later: Timer,
}

impl Flow {
    /// Gives each part to the components as a context of its own.
    pub fn provide() -> Self {
        let toast = provided(Toast::default());
        let engine = provided(Engine::new());
        let draft = provided(Draft::new(toast));
        let address = provided(Address::new(draft, engine));
        let logs = provided(Logs::new());
        let panel = provided(Panel::default());
        let cursor = provided(Cursor::new(draft, panel));
        let tables = provided(Tables::new(draft, address, panel));
        let importing = provided(Importing::new(draft, tables, logs));
        let files = provided(Files::new(draft, engine, importing, tables, panel));
        let flow = Self {
            draft,
            engine,
            shown: provided(Shown::new(engine)),
            searching: provided(Searching::new(draft, engine, logs)),
            address,
            tables,
            importing,
            files,
            logs,
            panel,
            cursor,
            is_marked: StoredValue::new(false),
            followed: StoredValue::new(None),
            opened: StoredValue::new(Opened::Arriving(None)),
            later: Timer::default(),
        };
        draft.changed.listen(move |change| flow.follow(change));
        flow.searching.advanced.listen(move |()| flow.follow_search());
        logs.loaded.listen(move |()| flow.replay_again());
        address.written.listen(move |()| flow.follow_address());
        flow
    }

    /// Opens what the URL names, or else what a saved file holds, or else the user's last table, or
    /// else the chains.
    pub fn start(self) {
        let Some(saved) = browser::saved_scenario() else { return self.open_first(None) };
        self.engine.client().ask(ask::Open { text: saved }, move |reply| match reply {
            Ok(scenario) => {
                browser::saved_log(browser::callback(move |file| {
                    if let (Ok(file), Some(log)) = (file.dyn_into(), scenario.sample_of.clone()) {
                        self.logs.hold(file, log);
                    }
                    self.open_first(Some(scenario.clone()));
                }));
            }
            Err(why) => self.draft.stage.set(Stage::Broken(why)),
        });
    }

    fn open_first(self, saved: Option<Scenario>) {
        let Entry { fragment, table } = Entry::current();
        let is_bare = fragment.is_empty() && table.is_none();
        match saved.filter(|_| is_bare) {
            Some(saved) => {
                // A reload would find only the link, which may hold a sample of this log.
                let is_whole_log = saved.is_log() && saved.sample_of.is_none();
                self.draft.open(History::new(saved));
                if is_whole_log {
                    self.tables.note_edit();
                }
            }
            None if is_bare && self.edit_table(self.tables.list.last_edited()) => {}
            None => self.open_address(),
        }
    }

    /// Opens one of the user's tables in the editor, and returns whether it is there.
    fn edit_table(self, id: Option<String>) -> bool {
        let is_open = id.is_some_and(|id| self.tables.open(&id));
        if is_open {
            self.panel.is_open.set(true);
        }
        is_open
    }

    /// Opens whatever the entry of the browser's history names.
    pub fn open_address(self) {
        let draft = self.draft;
        self.tables.leave();
        let Entry { fragment, table } = self.address.look();
        self.later.cancel();
        self.searching.reset();
        if table.is_some_and(|id| self.tables.open(&id)) {
            return;
        }
        match &*fragment {
            address::DRAFT if self.edit_table(self.tables.list.last_edited()) => {}
            "" | address::HOME => {
                self.panel.is_open.set(false);
                draft.stage.set(Stage::Home);
                browser::keep_offline();
            }
            address::NEW | address::DRAFT => {
                self.panel.open_text();
                draft.open(History::new(Scenario::fresh()));
                browser::after(0, || _ = browser::focus("table-text"));
            }
            address::COLLECTED => {
                draft.open(History::new(Scenario::fresh()));
                self.files.open_collected();
            }
            _ => match fragment.strip_prefix(address::TABLE) {
                Some(id) if self.edit_table(Some(id.into())) => {}
                Some(_) => draft.stage.set(Stage::Broken(NO_SUCH_TABLE.into())),
                None => self.open_link(fragment),
            },
        }
    }

    /// Where the URL cannot hold the table, only storage can bring it back after a reload.
    fn follow_address(self) {
        if address::fragment() == address::DRAFT && untrack(|| self.tables.open_id()).is_none() {
            self.tables.note_edit();
        }
        self.tables.save_soon();
    }

    fn open_link(self, link: String) {
        let draft = self.draft;
        draft.stage.set(Stage::Opening);
        self.engine.client().ask(ask::Decode { link: link.clone() }, move |reply| match reply {
            // The user has gone to another link in the meantime.
            _ if address::fragment() != link => {}
            Ok(scenario) => {
                if scenario.has_unfinished_draft() {
                    self.panel.open_text();
                }
                draft.open(History::new(scenario))
            }
            Err(why) => {
                draft.stage.set(Stage::Broken(why));
                browser::keep_offline();
            }
        });
    }

    /// Brings everything else up to date with the scenario.
    fn follow(self, DraftChange { is_edit, is_another_table }: DraftChange) {
        let scenario = self.draft.scenario();
        if is_edit {
            self.tables.note_edit();
        }
        if is_edit || is_another_table {
            self.files.result_check.set(None);
        }
        // Results of another table must not stand under this one, even as out of date.
        if is_another_table {
            self.shown.clear(scenario.settings.view);
            self.is_marked.set_value(false);
            self.importing.expect_another_table();
            self.files.follow_table();
            self.cursor.held_height.set(0);
            self.opened.set_value(Opened::Arriving(None));
            self.followed.set_value(None);
        }
        self.later.cancel();
        self.shown.wait_for_view();
        self.address.fall_behind();
        self.tables.save_soon();
        if self.importing.is_due(&scenario) {
            self.import(scenario);
        } else {
            self.follow_table(scenario);
        }
    }

    fn import(self, scenario: Scenario) {
        self.followed.set_value(None);
        self.searching.reset();
        self.address.hold();
        self.shown.wait();
        self.importing.start(scenario.clone(), move |why| {
            // The input can still be shared as it is.
            self.engine.client().set_scenario(scenario.clone());
            self.shown.is_solving.set(false);
            self.shown.trouble.set(Some(Trouble::Fault(why)));
            browser::keep_offline();
        });
    }

    /// Hands the engine a scenario that has nothing left to import.
    fn follow_table(self, scenario: Scenario) {
        let before =
            self.followed.try_update_value(|followed| followed.replace(scenario.clone())).flatten();
        if before.as_ref().is_none_or(|before| !before.searches_like(&scenario)) {
            self.searching.reset();
        }
        self.engine.client().set_scenario(scenario.clone().without_finished_drafts());
        if before.as_ref().is_some_and(|before| self.drops_columns(before, &scenario)) {
            self.draft.toast.tell(COLUMNS_DROPPED);
        }
        self.importing.finish(&scenario);
        // A draft's own problems go when the draft does.
        if before
            .is_none_or(|before| !before.reads_like(&scenario) || before.draft != scenario.draft)
        {
            self.shown.wait();
        }
        self.ask_answer(true);
    }

    /// Whether an edit of the grid has taken the place of a log's text, which had more columns.
    fn drops_columns(self, before: &Scenario, after: &Scenario) -> bool {
        let had_text = before.draft.as_ref().is_some_and(|draft| draft.files.is_empty());
        let had_columns = self
            .importing
            .report
            .with_untracked(|report| report.check.as_ref().map_or(0, |check| check.columns.len()));
        let has_fewer = self.draft.layout.with_untracked(|layout| {
            layout.as_ref().is_some_and(|layout| layout.grid.width() < had_columns)
        });
        had_text && after.draft.is_none() && after.is_log() && has_fewer
    }

    /// Once the answer is here, starts the work that must not hold it up.
    fn ask_answer(self, is_changed: bool) {
        // This request may take the place of an earlier one, whose work is then still due.
        let is_changed = is_changed || self.shown.is_viewing.get_untracked();
        let is_retyped = self.shown.is_solving.get_untracked() && self.is_marked.get_value();
        self.shown.ask(self.importing.report.get_untracked(), move || {
            if is_retyped && self.draft.scenario().table.len() > HEAVY_TABLE_BYTES {
                self.later.start(NEXT_KEY_MS, move || self.follow_answer(is_changed));
            } else {
                self.follow_answer(is_changed);
            }
        });
    }

    /// Starts the search, and brings the view and the URL up to date.
    fn follow_answer(self, is_changed: bool) {
        let scenario = self.draft.scenario();
        let status = self.searching.status.get_untracked();
        if self.shown.trouble.with_untracked(Option::is_none) {
            self.searching.start_soon();
        } else {
            browser::keep_offline();
        }
        let opened = self.note_opened(&scenario);
        if (is_changed || scenario.shows_the_search()) && !self.design_awaits_search(&scenario) {
            self.shown.refresh(scenario.settings.view, opened);
        }
        let is_running = matches!(status, SearchStatus::Running(_));
        // Rewriting a very long URL is slow, so it then waits for the final design.
        if is_changed || !is_running || scenario.table.len() <= LARGE_TABLE_BYTES {
            self.address.update_soon();
        }
        self.mark_first_screen(is_running);
    }

    /// The verdict decides what the Design tab leads with. After an edit the tab keeps what it has
    /// until then, or it would change twice at each keystroke.
    fn design_awaits_search(self, scenario: &Scenario) -> bool {
        let view = scenario.settings.view;
        view == View::Dimensions
            && !self.searching.status.get_untracked().has_ended()
            && self.shown.trouble.with_untracked(Option::is_none)
            && self
                .shown
                .elements
                .with_untracked(|(shown, elements)| *shown == view && !elements.is_empty())
            && self
                .shown
                .answer
                .with_untracked(|answer| answer.as_ref().is_some_and(|answer| answer.awaits_search))
    }

    /// Returns the scenario as it was opened, if that had an answer.
    fn note_opened(self, scenario: &Scenario) -> Option<Scenario> {
        let is_sound = self.shown.trouble.with_untracked(Option::is_none);
        let current = is_sound.then(|| scenario.clone().without_finished_drafts());
        let opened = match self.opened.get_value() {
            Opened::Arriving(_) if self.importing.is_checking.get_untracked() => {
                self.opened.set_value(Opened::Arriving(current));
                return None;
            }
            Opened::Arriving(checked) => checked.or(current),
            Opened::Settled(opened) => opened,
        };
        self.opened.set_value(Opened::Settled(opened.clone()));
        opened
    }

    fn mark_first_screen(self, is_searching: bool) {
        let is_drawn = self.shown.answer.with_untracked(|answer| {
            answer.as_ref().is_some_and(|answer| is_complete(answer, is_searching))
        });
        if is_drawn && !self.is_marked.get_value() {
            self.is_marked.set_value(true);
            browser::mark_first_screen();
        }
    }

    fn replay_again(self) {
        let is_followed =
            self.followed.with_value(|followed| followed.as_ref().is_some_and(Scenario::is_log));
        if is_followed && self.shown.trouble.with_untracked(Option::is_none) {
            self.searching.reset();
            self.searching.start_soon();
        }
    }

    fn follow_search(self) {
        if self.followed.with_value(Option::is_none) {
            return;
        }
        // The page now says that the search is over, but the view lacks its last results.
        let status = self.searching.status.get_untracked();
        if status.has_ended() && self.draft.scenario().shows_the_search() {
            self.shown.wait_for_view();
        }
        self.ask_answer(false);
    }
}
