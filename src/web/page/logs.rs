//! Has long logs read, and any log replayed, by a worker that keeps the last long one.

use super::client::Client;
use super::hook::Hook;
use gasdim_app::{Reply, Request};
use gasdim_model::{Scenario, WholeLog};
use leptos::prelude::*;
use web_sys::File;

#[derive(Clone, Copy)]
pub struct Logs {
    /// While a file is being read, the share of it that is done.
    pub reading: RwSignal<Option<f64>>,
    /// Announces that the worker now holds another file.
    pub loaded: Hook<()>,
    client: StoredValue<Client, LocalStorage>,
    /// The file that the worker reads, and the log that it has turned out to hold.
    held: StoredValue<Option<(File, WholeLog)>, LocalStorage>,
}

impl Logs {
    pub fn new() -> Self {
        Self {
            reading: RwSignal::new(None),
            loaded: Hook::new(),
            held: StoredValue::new_local(None),
            client: StoredValue::new_local(Client::new("engine")),
        }
    }

    /// `on_reply` gets the last reply to [`Request::ReadLog`].
    pub fn read(self, file: &File, scenario: Scenario, on_reply: impl Fn(Reply) + 'static) {
        let client = self.client.get_value();
        client.stop();
        client.attach(Some(file.clone()));
        let file = file.clone();
        self.reading.set(Some(0.0));
        client.ask(Request::ReadLog(scenario), move |reply| match reply {
            Reply::Progress(done, _) => self.reading.set(Some(done)),
            reply => {
                let whole_log = match &reply {
                    Reply::Opened(scenario) => scenario.sample_of.clone(),
                    _ => None,
                };
                self.hold(whole_log.map(|log| (file.clone(), log)));
                self.reading.set(None);
                self.loaded.announce(());
                on_reply(reply);
            }
        });
    }

    pub fn hold(self, log: Option<(File, WholeLog)>) {
        self.client.get_value().attach(log.as_ref().map(|(file, _)| file.clone()));
        self.held.set_value(log);
    }

    /// The file of which the scenario holds a sample, if it is here.
    pub fn file_of(self, scenario: &Scenario) -> Option<File> {
        let (file, whole_log) = self.held.get_value()?;
        (scenario.sample_of.as_ref() == Some(&whole_log)).then_some(file)
    }

    pub fn stop_reading(self) {
        self.client.get_value().stop();
        self.hold(None);
        self.reading.set(None);
        self.loaded.announce(());
    }

    pub fn replay(self, scenario: Scenario, on_reply: impl Fn(Reply) + 'static) {
        self.client.get_value().ask(Request::Replay(scenario), on_reply);
    }

    /// Leaves the worker alone while it reads a file, which the user has not asked to stop.
    pub fn stop_replaying(self) {
        if self.reading.with_untracked(Option::is_none) {
            self.client.get_value().stop();
        }
    }
}

/// How much of a long file has been read, with the button that stops it.
#[component]
pub fn LogProgress() -> impl IntoView {
    let logs: Logs = expect_context();
    view! {
        <Show when=move || logs.reading.with(Option::is_some)>
            <div class="card search reading">
                <span role="status">"Reading the file…"</span>
                <progress
                    aria-label="Reading progress"
                    max="100"
                    value=move || (100.0 * logs.reading.get().unwrap_or(0.0)) as u32
                />
                <button on:click=move |_| logs.stop_reading()>"Stop"</button>
            </div>
        </Show>
    }
}
