//! The search for fee dimensions. It has a worker of its own, so that no answer waits for it.

use super::browser::Timer;
use super::client::Client;
use super::client::Engine;
use super::draft::Draft;
use super::hook::Hook;
use super::logs::Logs;
use super::shown::Shown;
use gasdim_app::{Reply, Request};
use gasdim_model::Scenario;
use gasdim_report::FirstScreen;
use gasdim_results::SearchOutcome;
use leptos::prelude::*;

/// How long typing must pause before a search starts, in milliseconds.
const PAUSE: u64 = 80;
/// How much longer before it goes beyond splits. Chromium lets a worker that was stopped run on for two
/// seconds, so long work that starts between two keys would slow the next answers.
const SECOND_PAUSE: u64 = 500;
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
    effort: StoredValue<u32>,
    /// Counts the scenarios searched, to tell a late reply about an earlier one.
    round: StoredValue<u32>,
    /// Announces new results, and the end of the search.
    pub found: Hook<()>,
    best_by_k: StoredValue<String>,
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
            status: RwSignal::new(Status::Due),
            effort: StoredValue::new(1),
            round: StoredValue::new(0),
            found: Hook::new(),
            best_by_k: StoredValue::default(),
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
        self.logs.stop_replaying();
        self.is_replayed.set_value(false);
        self.effort.set_value(1);
        self.round.update_value(|round| *round = round.wrapping_add(1));
        self.best_by_k.set_value(String::new());
        self.status.set(Status::Due);
    }

    pub fn start_soon(self) {
        if self.status.get_untracked() == Status::Due {
            self.timer.start(PAUSE, move || self.start());
        }
    }

    pub fn stop(self) {
        self.timer.cancel();
        self.client.get_value().stop();
        self.logs.stop_replaying();
        self.status.set(Status::Stopped);
        self.found.announce(());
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
        // Only the worker that holds a long log's file can search on all of it.
        if self.has_long_log(&scenario) {
            return self.replay(scenario, true, || {});
        }
        let round = self.round.get_value();
        self.engine.client().ask(Request::PlanSearch(self.effort.get_value()), move |reply| {
            match reply {
                _ if self.round.get_value() != round
                    || self.status.get_untracked() == Status::Stopped => {}
                Reply::Text(plan) => self.run(scenario.clone(), plan, false),
                Reply::Failed(why) => self.status.set(Status::Failed(why)),
                _ => {}
            }
        });
    }

    fn run(self, scenario: Scenario, plan: String, goes_on: bool) {
        let known = self.best_by_k.get_value();
        let request =
            Request::Search { scenario: scenario.clone(), plan: plan.clone(), known, goes_on };
        self.client.get_value().ask(request, move |reply| match reply {
            Reply::Progress(done, found) => {
                self.status.set(Status::Running(done));
                found.into_iter().for_each(|found| self.take(found, false));
            }
            Reply::Searched(found) if goes_on => self.take(found, true),
            Reply::Searched(found) => {
                self.take(found, false);
                let (scenario, plan) = (scenario.clone(), plan.clone());
                self.go_beyond_splits(scenario, plan);
            }
            Reply::Failed(why) => self.status.set(Status::Failed(why)),
            _ => {}
        });
    }

    /// The answer has what it needs by now. A log's replay comes next, for its Traffic tab.
    fn go_beyond_splits(self, scenario: Scenario, plan: String) {
        if scenario.is_log() && !self.is_replayed.get_value() {
            return self.replay(scenario.clone(), false, move || {
                self.go_beyond_splits(scenario.clone(), plan.clone())
            });
        }
        self.timer.start(SECOND_PAUSE, move || self.run(scenario, plan, true));
    }

    fn has_long_log(self, scenario: &Scenario) -> bool {
        scenario.is_log() && self.logs.file_of(scenario).is_some()
    }

    fn replay(self, scenario: Scenario, is_last: bool, then: impl Fn() + 'static) {
        let round = self.round.get_value();
        self.logs.replay(scenario, move |reply| match reply {
            _ if self.round.get_value() != round => {}
            Reply::Progress(done, _) => self.status.set(Status::Running(done)),
            Reply::Text(found) => {
                self.is_replayed.set_value(true);
                self.hand_over(Request::SetReplay(found), is_last);
                then();
            }
            Reply::Failed(why) => self.status.set(Status::Failed(why)),
            _ => {}
        });
    }

    fn take(self, found: String, is_last: bool) {
        self.best_by_k.set_value(found.clone());
        self.hand_over(Request::SetBestByK(found), is_last);
    }

    /// Passes results to the engine, which checks and words them.
    fn hand_over(self, results: Request, is_last: bool) {
        let round = self.round.get_value();
        self.engine.client().ask(results, move |reply| {
            if self.round.get_value() != round {
                return;
            }
            match reply {
                Reply::Done if is_last => self.status.set(Status::Finished),
                Reply::Failed(why) => {
                    self.timer.cancel();
                    self.client.get_value().stop();
                    self.status.set(Status::Failed(why));
                }
                _ => {}
            }
            self.found.announce(());
        });
    }
}

/// How far the search has got, with the button that stops it or goes on. A brief one is out of sight
/// once no better split is left to find.
#[component]
pub fn SearchLine(is_brief: bool) -> impl IntoView {
    let (shown, search): (Shown, Searching) = (expect_context(), expect_context());
    let done =
        move || if let Status::Running(done) = search.status.get() { Some(done) } else { None };
    let outcome = move || shown.answer.with(|answer| answer.as_ref()?.outcome);
    let words = move || match search.status.get() {
        Status::Due if shown.trouble.with(Option::is_some) => String::new(),
        Status::Due | Status::Running(_) => "Searching for better designs…".into(),
        Status::Stopped => "Search stopped.".into(),
        Status::Finished => {
            let proven = |answer: &FirstScreen| {
                let others = match answer.outcome? {
                    _ if answer.design.dimensions.is_empty() => return None,
                    SearchOutcome::NothingIsBetter => "design of any kind",
                    SearchOutcome::NoSplitIsBetter if answer.design.is_split => "other split",
                    _ => return None,
                };
                Some(format!(" Proven: no {others} does better {}.", answer.judged_on))
            };
            let proven = shown.answer.with(|answer| proven(answer.as_ref()?));
            format!("Search finished.{}", proven.unwrap_or_default())
        }
        Status::Failed(why) => why,
    };
    let is_over =
        move || search.status.get() == Status::Finished && outcome() != Some(SearchOutcome::Open);
    let button = move || match search.status.get() {
        Status::Running(_) if is_brief => "Stop",
        Status::Due | Status::Running(_) => "",
        // A long log's search has one length.
        Status::Finished if search.has_long_log(&search.draft.scenario()) => "",
        _ if is_over() && (is_brief || outcome() == Some(SearchOutcome::NothingIsBetter)) => "",
        _ if !is_brief && !is_over() => "",
        _ => "Search longer",
    };
    view! {
        <div class="search" class:over=move || is_brief && is_over()>
            <span id=is_brief.then_some("search-status") role=is_brief.then_some("status")>
                {words}
            </span>
            <progress
                aria-label="Search progress"
                hidden=move || !is_brief || done().is_none()
                max="100"
                value=move || (100.0 * done().unwrap_or(0.0)) as u32
            />
            <button
                hidden=move || button().is_empty()
                on:click=move |_| {
                    if untrack(done).is_some() { search.stop() } else { search.longer() }
                }
            >
                {button}
            </button>
        </div>
    }
}
