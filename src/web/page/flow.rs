//! Makes the page's parts, and says what follows from each change. No part knows of this.

use super::address::{self, Address};
use super::browser;
use super::draft::{Change, Draft, LARGE, Stage};
use super::files::Files;
use super::importing::Importing;
use super::logs::Logs;
use super::search::Searching;
use super::shown::{Shown, Trouble};
use super::storage::Storage;
use super::toast::Toast;
use super::workers::Workers;
use crate::app::{History, Reply, Request};
use crate::model::Scenario;
use leptos::prelude::*;

#[derive(Clone, Copy)]
pub struct Flow {
    draft: Draft,
    workers: Workers,
    shown: Shown,
    searching: Searching,
    address: Address,
    storage: Storage,
    importing: Importing,
    /// The scenario that the results are about, or soon will be.
    followed: StoredValue<Option<Scenario>>,
}

impl Flow {
    /// Gives each part to the components as a context of its own.
    pub fn provide(history: History) -> Self {
        fn provided<T: Copy + Send + Sync + 'static>(part: T) -> T {
            provide_context(part);
            part
        }
        let (toast, workers) = (provided(Toast::default()), provided(Workers::new()));
        let draft = provided(Draft::new(history));
        let address = provided(Address::new(draft, workers));
        let logs = provided(Logs::new());
        provided(Files::new(draft, workers, logs, toast));
        let flow = Self {
            draft,
            workers,
            shown: provided(Shown::new(workers)),
            searching: provided(Searching::new(draft, workers, logs)),
            address,
            storage: provided(Storage::new(draft, address)),
            importing: provided(Importing::new(draft)),
            followed: StoredValue::new(None),
        };
        draft.changed.listen(move |change| flow.follow(change));
        flow.searching.found.listen(move |is_last| flow.follow_search(is_last));
        logs.loaded.listen(move |()| flow.replay_again());
        address.written.listen(move |()| flow.storage.save_soon());
        flow
    }

    /// Opens what the URL holds. With no fragment, the page goes on with the scenario that it has.
    pub fn open_address(self) {
        let (draft, text) = (self.draft, self.address.look());
        if text.is_empty() {
            return draft.open(draft.scenario());
        }
        draft.stage.set(Stage::Opening);
        self.searching.reset();
        self.workers.solver().ask(Request::Decode(text.clone()), move |reply| match reply {
            _ if address::fragment() != text => {}
            Reply::Opened(scenario) => draft.open(*scenario),
            Reply::Failed(why) => {
                draft.stage.set(Stage::Broken(why));
                browser::reached("answered");
            }
            _ => {}
        });
    }

    /// Brings everything else up to date with the scenario.
    fn follow(self, Change { is_edit, is_another_table }: Change) {
        let scenario = self.draft.scenario();
        if is_edit {
            self.storage.note_edit();
        }
        // Results of another table must not stand under this one, even as out of date.
        if is_another_table {
            self.shown.clear();
            self.searching.summary.set(None);
            self.importing.expect_another_table();
            self.followed.set_value(None);
        }
        self.shown.is_viewing.set(true);
        self.address.fall_behind();
        self.storage.save_soon();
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
            self.workers.details().set_scenario(scenario.clone());
            self.shown.is_solving.set(false);
            self.shown.trouble.set(Some(Trouble::Fault(why)));
            browser::reached("answered");
        });
    }

    fn follow_table(self, scenario: Scenario) {
        let before =
            self.followed.try_update_value(|followed| followed.replace(scenario.clone())).flatten();
        if before.as_ref().is_none_or(|before| !before.searches_like(&scenario)) {
            self.searching.reset();
        }
        self.workers.details().set_scenario(scenario.clone().without_finished_drafts());
        self.importing.finish(&scenario);
        // A draft's own problems go when the draft does.
        if before
            .is_none_or(|before| !before.reads_like(&scenario) || before.draft != scenario.draft)
        {
            self.shown.solve(
                scenario.without_finished_drafts(),
                self.importing.report.get_untracked(),
                move || {
                    browser::reached("answered");
                    self.follow_answer();
                },
            );
        } else if !self.shown.is_solving.get_untracked() {
            self.follow_answer();
        }
    }

    /// Starts the work that must not hold up the answer.
    fn follow_answer(self) {
        self.shown.refresh(self.draft.scenario().settings.view);
        self.address.update_soon();
        if self.shown.trouble.with_untracked(Option::is_none) {
            self.searching.start_soon();
        }
    }

    fn replay_again(self) {
        if self.draft.scenario().is_log() && self.shown.trouble.with_untracked(Option::is_none) {
            self.searching.reset();
            self.searching.start_soon();
        }
    }

    fn follow_search(self, is_last: bool) {
        let scenario = self.draft.scenario();
        if scenario.shows_the_search() {
            self.shown.refresh(scenario.settings.view);
        }
        // Rewriting a very long URL is slow, so it then waits for the final design.
        if is_last || scenario.table.len() <= LARGE {
            self.address.update_soon();
        }
    }
}
