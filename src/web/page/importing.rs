//! Has drafts, logs' files and older formats turned into strict tables, by a worker that loads only
//! when it is needed.

use super::client::Client;
use super::draft::Draft;
use super::logs::Logs;
use super::tables::Tables;
use gasdim_app::{History, ImportReport, ResultCheck, ask};
use gasdim_model::{RawTable, Scenario};
use leptos::prelude::*;
use std::sync::Arc;
use web_sys::File;

/// All that an import depends on.
#[derive(Default, PartialEq)]
struct ImportInputs {
    draft: Option<RawTable>,
    traffic_draft: Option<RawTable>,
    /// The table, while unfinished traffic has to be matched with its operations' names.
    table: Option<Arc<str>>,
}

#[derive(Clone, Copy)]
pub struct LogReading {
    /// The share of the files that has been read.
    done: f64,
    /// Whether a change to the scenario has caused it, which Stop then takes back.
    follows_a_change: bool,
}

type Waiter = Box<dyn FnOnce()>;

#[derive(Clone, Copy)]
pub struct Importing {
    pub report: RwSignal<ImportReport>,
    /// Whether the step for checking the columns is on show.
    pub is_checking: RwSignal<bool>,
    /// While a log is being read, how far it has got.
    pub reading: RwSignal<Option<LogReading>>,
    /// Set for a table that has just arrived whole, and may need that step.
    is_new: StoredValue<bool>,
    /// The inputs of the last import.
    done: StoredValue<ImportInputs>,
    /// What is to run once nothing is left to import.
    waiting: StoredValue<Vec<Waiter>, LocalStorage>,
    client: StoredValue<Client, LocalStorage>,
    draft: Draft,
    tables: Tables,
    logs: Logs,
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
    pub fn new(draft: Draft, tables: Tables, logs: Logs) -> Self {
        Self {
            report: RwSignal::default(),
            is_checking: RwSignal::new(false),
            is_new: StoredValue::new(false),
            done: StoredValue::default(),
            waiting: StoredValue::new_local(Vec::new()),
            client: StoredValue::new_local(Client::new("importer")),
            draft,
            tables,
            logs,
            reading: RwSignal::new(None),
        }
    }

    /// Starts the download before the first keystroke needs it.
    pub fn warm_up(self) {
        self.client.get_value().start();
    }

    pub fn expect_another_table(self) {
        self.is_new.set_value(true);
        self.is_checking.set(false);
        // Another table's files may have the same names.
        self.done.set_value(ImportInputs::default());
    }

    /// Whether the scenario must be imported before the engine can use it.
    pub fn is_due(self, scenario: &Scenario) -> bool {
        let inputs = inputs(scenario);
        let has_drafts = inputs != ImportInputs::default();
        scenario.is_outdated() || (has_drafts && self.done.with_value(|done| *done != inputs))
    }

    /// The draft announces the result as a change. `on_failure` gets the reason if there is none.
    pub fn start(self, asked: Scenario, on_failure: impl Fn(String) + 'static) {
        let request = ask::Import { scenario: asked.clone() };
        let on_progress = move |done, _| self.show_reading(done, true);
        self.client.get_value().attach(self.tables.files.get_untracked());
        self.client.get_value().ask_with_progress(request, on_progress, move |reply| {
            self.end_reading(reply.as_ref().ok().map(|(scenario, _)| scenario));
            match reply {
                _ if self.draft.scenario() != asked => {}
                Ok((scenario, report)) => {
                    // A table that was finished in an earlier visit has had its check.
                    let is_open = scenario.has_unfinished_draft() || asked.has_unfinished_draft();
                    if self.is_new.get_value() && is_open && report.needs_a_look() {
                        self.is_checking.set(true);
                    }
                    self.report.set(report);
                    self.done.set_value(inputs(&scenario));
                    self.draft.amend(scenario);
                }
                Err(why) => {
                    on_failure(why);
                    self.release();
                }
            }
        });
    }

    /// `on_check` gets `None` for a file that claims nothing.
    pub fn check_result(self, json: String, on_check: impl Fn(Option<ResultCheck>) + 'static) {
        let not_checked =
            |why| ResultCheck::NotChecked(format!("The opened result was not checked. {why}"));
        self.client.get_value().ask(ask::CheckResult { json }, move |reply| {
            on_check(reply.unwrap_or_else(|why| Some(not_checked(why))))
        });
    }

    /// Opens files as a log.
    pub fn read_log(
        self,
        files: Vec<File>,
        request: ask::ReadLog,
        on_reply: impl Fn(Result<Option<Scenario>, String>) + 'static,
    ) {
        let client = self.client.get_value();
        if self.reading.with_untracked(Option::is_some) {
            client.stop();
        }
        client.attach(files);
        self.show_reading(0.0, false);
        let on_progress = move |done, _| self.show_reading(done, false);
        client.ask_with_progress(request, on_progress, move |reply| {
            self.end_reading(reply.as_ref().ok().and_then(Option::as_ref));
            on_reply(reply);
        });
    }

    fn show_reading(self, done: f64, follows_a_change: bool) {
        self.reading.set(Some(LogReading { done, follows_a_change }));
    }

    /// Holds on to any long log that has come with the scenario that was `read`.
    fn end_reading(self, read: Option<&Scenario>) {
        self.reading.set(None);
        if let Some(log) = read.and_then(|scenario| scenario.sample_of.as_ref())
            && let Some(file) = self.client.get_value().received_file()
            && file.name() == log.checksum.to_string()
        {
            self.logs.hold(file, log.clone());
        }
    }

    fn stop_reading(self) {
        self.client.get_value().stop();
        let reading = self.reading.try_update(Option::take).flatten();
        if reading.is_some_and(|reading| reading.follows_a_change) {
            self.draft.travel(History::undo);
        }
    }

    /// To be called when nothing is left to import.
    pub fn finish(self, scenario: &Scenario) {
        self.is_new.set_value(false);
        self.reading
            .maybe_update(|reading| reading.take_if(|reading| reading.follows_a_change).is_some());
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

/// How much of a long file has been read, with the button that stops it.
#[component]
pub fn LogProgress() -> impl IntoView {
    let importing: Importing = expect_context();
    let percent =
        move || importing.reading.get().map_or(0, |reading| (100.0 * reading.done) as u32);
    view! {
        <Show when=move || importing.reading.with(Option::is_some)>
            <div class="card search reading">
                <span role="status">"Reading the file…"</span>
                <progress aria-label="Reading progress" max="100" value=percent />
                <button on:click=move |_| importing.stop_reading()>"Stop"</button>
            </div>
        </Show>
    }
}
