//! Has drafts and older formats turned into strict tables, by a worker that loads only when it is
//! needed.

use super::client::Client;
use super::draft::Draft;
use gasdim_app::{ImportReport, Reply, Request};
use gasdim_model::{RawTable, Scenario};
use leptos::prelude::*;
use std::sync::Arc;

/// All that an import depends on.
#[derive(Default, PartialEq)]
struct ImportInputs {
    draft: Option<RawTable>,
    traffic_draft: Option<RawTable>,
    /// The table, while unfinished traffic has to be matched with its operations' names.
    table: Option<Arc<str>>,
}

type Waiter = Box<dyn FnOnce()>;

#[derive(Clone, Copy)]
pub struct Importing {
    pub report: RwSignal<ImportReport>,
    /// Whether the step for checking the columns is on show.
    pub is_checking: RwSignal<bool>,
    /// Set for a table that has just arrived whole, and may need that step.
    is_new: StoredValue<bool>,
    /// The inputs of the last import.
    done: StoredValue<ImportInputs>,
    /// What is to run once nothing is left to import.
    waiting: StoredValue<Vec<Waiter>, LocalStorage>,
    client: StoredValue<Client, LocalStorage>,
    draft: Draft,
}

fn inputs(scenario: &Scenario) -> ImportInputs {
    let needs_names = scenario.traffic_draft.as_ref().is_some_and(|draft| !draft.is_finished);
    ImportInputs {
        draft: scenario.draft.clone(),
        traffic_draft: scenario.traffic_draft.clone(),
        table: needs_names.then(|| scenario.table.clone()),
    }
}

impl Importing {
    pub fn new(draft: Draft) -> Self {
        Self {
            report: RwSignal::default(),
            is_checking: RwSignal::new(false),
            is_new: StoredValue::new(false),
            done: StoredValue::default(),
            waiting: StoredValue::new_local(Vec::new()),
            client: StoredValue::new_local(Client::new("importer")),
            draft,
        }
    }

    /// Starts the download before the first keystroke needs it.
    pub fn warm_up(self) {
        self.client.get_value().start();
    }

    pub fn expect_another_table(self) {
        self.is_new.set_value(true);
        self.is_checking.set(false);
    }

    /// Whether the scenario must be imported before the engine can use it.
    pub fn is_due(self, scenario: &Scenario) -> bool {
        let inputs = inputs(scenario);
        let has_drafts = inputs != ImportInputs::default();
        scenario.is_outdated() || (has_drafts && self.done.with_value(|done| *done != inputs))
    }

    /// The draft announces the result as a change. `on_failure` gets the reason if there is none.
    pub fn start(self, asked: Scenario, on_failure: impl Fn(String) + 'static) {
        self.client.get_value().ask(Request::Import(asked.clone()), move |reply| match reply {
            _ if self.draft.scenario() != asked => {}
            Reply::ImportedScenario(scenario, report) => {
                // A table that was finished in an earlier visit has had its check.
                let is_open = scenario.has_unfinished_draft() || asked.has_unfinished_draft();
                if self.is_new.get_value() && is_open && report.needs_a_look() {
                    self.is_checking.set(true);
                }
                self.report.set(report);
                self.done.set_value(inputs(&scenario));
                self.draft.amend(*scenario);
            }
            Reply::Failed(why) => {
                on_failure(why);
                self.release();
            }
            _ => {}
        });
    }

    /// To be called when nothing is left to import.
    pub fn finish(self, scenario: &Scenario) {
        self.is_new.set_value(false);
        if inputs(scenario) == ImportInputs::default() {
            self.done.set_value(ImportInputs::default());
            self.report.maybe_update(|report| std::mem::take(report) != ImportReport::default());
        }
        if scenario.draft.is_none() {
            self.is_checking.set(false);
        }
        self.release();
    }

    /// Runs `action` once the strict table is up to date, so that a link never holds an older one.
    pub fn then(self, action: impl FnOnce() + 'static) {
        if self.is_due(&self.draft.scenario()) {
            self.waiting.update_value(|waiting| waiting.push(Box::new(action)));
        } else {
            action();
        }
    }

    fn release(self) {
        let actions = self.waiting.try_update_value(std::mem::take).unwrap_or_default();
        for action in actions {
            action();
        }
    }
}
