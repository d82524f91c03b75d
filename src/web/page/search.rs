//! The search for fee dimensions. It has a worker of its own, so that no answer waits for it.

use super::browser::Timer;
use super::client::Client;
use super::state::{LARGE, State};
use crate::app::{Reply, Request};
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
    Finished {
        proven: bool,
    },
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
    found: StoredValue<String>,
    timer: Timer,
    client: StoredValue<Client, LocalStorage>,
}

impl Searching {
    pub fn new() -> Self {
        Self {
            status: RwSignal::new(Status::Due),
            summary: RwSignal::new(None),
            is_current: RwSignal::new(false),
            effort: StoredValue::new(1),
            round: StoredValue::new(0),
            found: StoredValue::default(),
            timer: Timer::default(),
            client: StoredValue::new_local(Client::new("details")),
        }
    }

    pub fn reset(self) {
        self.timer.cancel();
        self.client.get_value().stop();
        self.effort.set_value(1);
        self.round.update_value(|round| *round = round.wrapping_add(1));
        self.found.set_value(String::new());
        self.is_current.set(false);
        self.status.set(Status::Due);
    }

    pub fn start_soon(self, state: State) {
        if self.status.get_untracked() == Status::Due {
            self.timer.start(PAUSE, move || self.start(state));
        }
    }

    pub fn stop(self, state: State) {
        self.client.get_value().stop();
        self.status.set(Status::Stopped);
        state.address.update_soon(state);
    }

    pub fn longer(self, state: State) {
        if self.status.get_untracked() != Status::Stopped {
            self.effort.update_value(|effort| *effort = effort.saturating_mul(LONGER));
        }
        self.start(state);
    }

    fn start(self, state: State) {
        self.status.set(Status::Running(0.0));
        let request = Request::Search {
            scenario: state.scenario(),
            effort: self.effort.get_value(),
            known: self.found.get_value(),
        };
        self.client.get_value().ask(request, move |reply| match reply {
            Reply::Progress(done, found) => {
                self.status.set(Status::Running(done));
                self.hand_over(state, found, None);
            }
            Reply::Searched(found, proven) => {
                self.hand_over(state, found, Some(Status::Finished { proven }))
            }
            Reply::Failed(why) => self.status.set(Status::Failed(why)),
            _ => {}
        });
    }

    /// Passes results to the worker behind the views, which words them. `last` is the status to end on.
    fn hand_over(self, state: State, found: String, last: Option<Status>) {
        if last.is_none() && self.found.with_value(|known| *known == found) {
            return;
        }
        self.found.set_value(found.clone());
        let round = self.round.get_value();
        state.details().ask(Request::Found(found), move |reply| {
            if self.round.get_value() != round {
                return;
            }
            if let Reply::DimensionSummary(summary) = reply {
                self.summary.set(summary);
                self.is_current.set(true);
            }
            if state.scenario().settings.view.shows_designs() {
                state.refresh_view();
            }
            // Rewriting a very long URL is slow, so it then waits for the final design.
            if last.is_some() || state.scenario().table.len() <= LARGE {
                state.address.update_soon(state);
            }
            last.iter().for_each(|status| self.status.set(status.clone()));
        });
    }
}
