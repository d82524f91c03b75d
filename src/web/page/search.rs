//! The search for fee dimensions. It has a worker of its own, so that no answer waits for it.
//!
//! The engine plans the search. The worker first looks for splits, then a log is replayed, and then
//! the worker goes on beyond splits. Each result goes back to the engine, which checks it.

use super::browser::Timer;
use super::client::{Client, Engine};
use super::draft::Draft;
use super::hook::Hook;
use super::logs::Logs;
use gasdim_app::{Ask, ask};
use gasdim_model::Scenario;
use leptos::prelude::*;

/// How long typing must pause before a search starts, in milliseconds.
const PAUSE_MS: u64 = 80;
/// How much longer before it goes beyond splits. Chromium lets a worker that was stopped run on for
/// two seconds, so long work that starts between two keys would slow the next answers.
const SECOND_PAUSE_MS: u64 = 500;
/// "Search longer" multiplies the effort by this.
const EFFORT_FACTOR: u32 = 4;

#[derive(Clone, PartialEq)]
pub enum SearchStatus {
    /// What is on show belongs to an earlier table.
    Due,
    /// This share is done.
    Running(f64),
    Stopped,
    Finished,
    Failed(String),
}

impl SearchStatus {
    /// Whether the search has finished, failed or been stopped.
    pub fn has_ended(&self) -> bool {
        !matches!(self, Self::Due | Self::Running(_))
    }
}

#[derive(Clone, Copy)]
pub struct Searching {
    pub status: RwSignal<SearchStatus>,
    /// Whether the user has gone on with it from a tab, whose line then has the button.
    pub is_run_from_tab: RwSignal<bool>,
    effort: StoredValue<u32>,
    /// Counts the scenarios searched, to tell a late reply about an earlier one.
    round: StoredValue<u32>,
    /// Announces new results, and the end of the search.
    pub advanced: Hook<()>,
    /// The best designs so far, as JSON that only the workers read.
    best_by_k: StoredValue<String>,
    /// Whether the search for splits has ended at this effort, so that a stopped search need not repeat it.
    has_splits: StoredValue<bool>,
    is_replayed: StoredValue<bool>,
    logs: Logs,
    draft: Draft,
    engine: Engine,
    timer: Timer,
    client: StoredValue<Client, LocalStorage>,
}

impl Searching {
    pub fn new(draft: Draft, engine: Engine, logs: Logs) -> Self {
        Self {
            status: RwSignal::new(SearchStatus::Due),
            is_run_from_tab: RwSignal::new(false),
            effort: StoredValue::new(1),
            round: StoredValue::new(0),
            advanced: Hook::new(),
            best_by_k: StoredValue::default(),
            has_splits: StoredValue::new(false),
            is_replayed: StoredValue::new(false),
            logs,
            draft,
            engine,
            timer: Timer::default(),
            client: StoredValue::new_local(Client::new("engine")),
        }
    }

    pub fn reset(self) {
        self.timer.cancel();
        self.client.get_value().stop();
        self.logs.client().stop();
        self.is_replayed.set_value(false);
        self.has_splits.set_value(false);
        self.effort.set_value(1);
        self.is_run_from_tab.set(false);
        self.round.update_value(|round| *round = round.wrapping_add(1));
        self.best_by_k.set_value(String::new());
        self.status.set(SearchStatus::Due);
    }

    pub fn start_soon(self) {
        if self.status.get_untracked() == SearchStatus::Due {
            self.timer.start(PAUSE_MS, move || self.start());
        }
    }

    pub fn stop(self) {
        self.timer.cancel();
        self.client.get_value().stop();
        self.logs.client().stop();
        self.status.set(SearchStatus::Stopped);
        self.advanced.announce(());
    }

    /// Goes on from the results so far: with more effort if the last search finished, and otherwise with the same.
    pub fn longer(self) {
        if self.status.get_untracked() == SearchStatus::Finished {
            self.effort.update_value(|effort| *effort = effort.saturating_mul(EFFORT_FACTOR));
            self.has_splits.set_value(false);
        }
        self.start();
    }

    fn start(self) {
        self.status.set(SearchStatus::Running(0.0));
        let scenario = self.draft.scenario().without_finished_drafts();
        // Only the worker that holds a long log's file can search on all of it.
        if self.has_long_log(&scenario) {
            return self.replay(scenario, true, || {});
        }
        let round = self.round.get_value();
        self.engine.client().ask(
            ask::PlanSearch { effort: self.effort.get_value() },
            move |reply| {
                let is_unwanted = self.round.get_value() != round
                    || self.status.get_untracked() == SearchStatus::Stopped;
                if is_unwanted {
                    return;
                }
                match reply {
                    Ok(plan) if self.has_splits.get_value() => {
                        self.go_beyond_splits(scenario.clone(), plan)
                    }
                    Ok(plan) => self.run(scenario.clone(), plan, false),
                    Err(why) => self.fail(why),
                }
            },
        );
    }

    /// Runs the search for splits, or with `goes_on` the search beyond them, which comes last.
    fn run(self, scenario: Scenario, plan: String, goes_on: bool) {
        let known = self.best_by_k.get_value();
        let request =
            ask::Search { scenario: scenario.clone(), plan: plan.clone(), known, goes_on };
        let on_progress = move |done, best_by_k| {
            self.status.set(SearchStatus::Running(done));
            if let Some(best_by_k) = best_by_k {
                self.take(best_by_k, false);
            }
        };
        self.client.get_value().ask_with_progress(request, on_progress, move |reply| match reply {
            Ok(best_by_k) if goes_on => self.take(best_by_k, true),
            Ok(best_by_k) => {
                self.has_splits.set_value(true);
                self.take(best_by_k, false);
                self.go_beyond_splits(scenario.clone(), plan.clone());
            }
            Err(why) => self.fail(why),
        });
    }

    /// The answer has what it needs by now. A log's replay comes next, for its Traffic tab.
    fn go_beyond_splits(self, scenario: Scenario, plan: String) {
        if scenario.is_log() && !self.is_replayed.get_value() {
            return self.replay(scenario.clone(), false, move || {
                self.go_beyond_splits(scenario.clone(), plan.clone())
            });
        }
        self.timer.start(SECOND_PAUSE_MS, move || self.run(scenario, plan, true));
    }

    /// Whether the scenario on the page is a sample of a log whose file is here.
    pub fn is_on_long_log(self) -> bool {
        self.has_long_log(&self.draft.scenario())
    }

    fn has_long_log(self, scenario: &Scenario) -> bool {
        scenario.is_log() && self.logs.file_of(scenario).is_some()
    }

    fn replay(self, scenario: Scenario, is_last: bool, then: impl Fn() + 'static) {
        let round = self.round.get_value();
        let request = ask::Replay { scenario, known: self.best_by_k.get_value() };
        let on_progress = move |done, _| {
            if self.round.get_value() == round {
                self.status.set(SearchStatus::Running(done));
            }
        };
        self.logs.client().ask_with_progress(request, on_progress, move |reply| match reply {
            _ if self.round.get_value() != round => {}
            Ok(json) => {
                self.is_replayed.set_value(true);
                self.hand_over(ask::SetReplay { json }, is_last);
                then();
            }
            Err(why) => self.fail(why),
        });
    }

    fn fail(self, why: String) {
        self.status.set(SearchStatus::Failed(why));
        self.advanced.announce(());
    }

    fn take(self, best_by_k: String, is_last: bool) {
        self.best_by_k.set_value(best_by_k.clone());
        self.hand_over(ask::SetBestByK { json: best_by_k }, is_last);
    }

    /// Passes results to the engine, which checks and words them.
    fn hand_over(self, results: impl Ask<Reply = ()>, is_last: bool) {
        let round = self.round.get_value();
        self.engine.client().ask(results, move |reply| {
            if self.round.get_value() != round {
                return;
            }
            match reply {
                Ok(()) if is_last => self.status.set(SearchStatus::Finished),
                Err(why) => {
                    self.timer.cancel();
                    self.client.get_value().stop();
                    self.status.set(SearchStatus::Failed(why));
                }
                Ok(()) => {}
            }
            self.advanced.announce(());
        });
    }
}
