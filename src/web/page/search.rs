//! The search for fee dimensions. It has a worker of its own, so that no answer waits for it.

use super::browser::Timer;
use super::client::Client;
use super::draft::Draft;
use super::hook::Hook;
use super::logs::Logs;
use super::workers::Workers;
use crate::app::{Reply, Request};
use crate::model::Scenario;
use crate::report::DimensionSummary;
use leptos::prelude::*;

/// How long typing must pause before a search starts, in milliseconds.
const PAUSE: u64 = 120;
/// "Search longer" multiplies the effort by this.
const LONGER: u32 = 4;

#[derive(Clone, PartialEq)]
pub enum Status {
    /// What is on show belongs to an earlier table.
    Due,
    /// This share is done.
    Running(f64),
    Stopped,
    Finished,
    Failed(String),
}

#[derive(Clone, Copy)]
pub struct Searching {
    pub status: RwSignal<Status>,
    pub summary: RwSignal<Option<DimensionSummary>>,
    /// Whether `summary` is about the scenario as it is now.
    pub is_current: RwSignal<bool>,
    effort: StoredValue<u32>,
    /// Counts the scenarios searched, to tell a late reply about an earlier one.
    round: StoredValue<u32>,
    /// Announces new results, and whether they are the last.
    pub found: Hook<bool>,
    best_by_k: StoredValue<String>,
    /// A log is replayed first, since that is its answer.
    is_replayed: StoredValue<bool>,
    logs: Logs,
    draft: Draft,
    workers: Workers,
    timer: Timer,
    client: StoredValue<Client, LocalStorage>,
}

impl Searching {
    pub fn new(draft: Draft, workers: Workers, logs: Logs) -> Self {
        Self {
            status: RwSignal::new(Status::Due),
            summary: RwSignal::new(None),
            is_current: RwSignal::new(false),
            effort: StoredValue::new(1),
            round: StoredValue::new(0),
            found: Hook::new(),
            best_by_k: StoredValue::default(),
            is_replayed: StoredValue::new(false),
            logs,
            draft,
            workers,
            timer: Timer::default(),
            client: StoredValue::new_local(Client::new("details")),
        }
    }

    pub fn reset(self) {
        self.timer.cancel();
        self.client.get_value().stop();
        self.logs.stop_replaying();
        self.is_replayed.set_value(false);
        self.effort.set_value(1);
        self.round.update_value(|round| *round = round.wrapping_add(1));
        self.best_by_k.set_value(String::new());
        self.is_current.set(false);
        self.status.set(Status::Due);
    }

    pub fn start_soon(self) {
        if self.status.get_untracked() == Status::Due {
            self.timer.start(PAUSE, move || self.start());
        }
    }

    pub fn stop(self) {
        self.client.get_value().stop();
        self.logs.stop_replaying();
        self.status.set(Status::Stopped);
        self.found.announce(true);
    }

    pub fn longer(self) {
        if self.status.get_untracked() == Status::Finished {
            self.effort.update_value(|effort| *effort = effort.saturating_mul(LONGER));
        }
        self.start();
    }

    fn start(self) {
        self.status.set(Status::Running(0.0));
        let scenario = self.draft.scenario().without_finished_drafts();
        if scenario.is_log() && !self.is_replayed.get_value() {
            return self.replay(scenario);
        }
        let request = Request::Search {
            scenario,
            effort: self.effort.get_value(),
            known: self.best_by_k.get_value(),
        };
        self.client.get_value().ask(request, move |reply| match reply {
            Reply::Progress(done, found) => {
                self.status.set(Status::Running(done));
                found.into_iter().for_each(|found| self.take(found, false));
            }
            Reply::Searched(found) => self.take(found, true),
            Reply::Failed(why) => self.status.set(Status::Failed(why)),
            _ => {}
        });
    }

    fn replay(self, scenario: Scenario) {
        let round = self.round.get_value();
        self.logs.replay(scenario, move |reply| match reply {
            _ if self.round.get_value() != round => {}
            Reply::Progress(done, _) => self.status.set(Status::Running(done)),
            Reply::Text(found) => {
                self.is_replayed.set_value(true);
                self.hand_over(Request::SetReplay(found), false);
                self.start();
            }
            Reply::Failed(why) => self.status.set(Status::Failed(why)),
            _ => {}
        });
    }

    fn take(self, found: String, is_last: bool) {
        self.best_by_k.set_value(found.clone());
        self.hand_over(Request::SetBestByK(found), is_last);
    }

    /// Passes results to the worker behind the views, which checks and words them.
    fn hand_over(self, results: Request, is_last: bool) {
        let round = self.round.get_value();
        self.workers.details().ask(results, move |reply| {
            if self.round.get_value() != round {
                return;
            }
            match reply {
                Reply::DimensionSummary(summary) => {
                    self.summary.set(summary);
                    self.is_current.set(true);
                    if is_last {
                        self.status.set(Status::Finished);
                    }
                }
                Reply::Failed(why) => {
                    self.client.get_value().stop();
                    self.status.set(Status::Failed(why));
                }
                _ => {}
            }
            self.found.announce(is_last);
        });
    }
}
