//! Has any log replayed, by a worker that gets all the rows of a long one as a packed file.

use super::client::Client;
use super::hook::Hook;
use gasdim_model::{Scenario, WholeLog};
use leptos::prelude::*;
use web_sys::File;

#[derive(Clone, Copy)]
pub struct Logs {
    /// Announces that the rows of another long log are here.
    pub loaded: Hook<()>,
    client: StoredValue<Client, LocalStorage>,
    /// The packed rows of the last long log, and which log that is.
    held: RwSignal<Option<(File, WholeLog)>, LocalStorage>,
}

impl Logs {
    pub fn new() -> Self {
        Self {
            loaded: Hook::new(),
            held: RwSignal::new_local(None),
            client: StoredValue::new_local(Client::new("engine")),
        }
    }

    pub fn hold(self, file: File, log: WholeLog) {
        let held = Some((file.clone(), log));
        if self.held.get_untracked() != held {
            self.client.get_value().attach(vec![file]);
            self.held.set(held);
            self.loaded.announce(());
        }
    }

    pub fn holds(self, scenario: &Scenario) -> bool {
        self.held.track();
        self.file_of(scenario).is_some()
    }

    /// The file of which the scenario holds a sample, if it is here.
    pub fn file_of(self, scenario: &Scenario) -> Option<File> {
        let (file, whole_log) = self.held.get_untracked()?;
        (scenario.sample_of.as_ref() == Some(&whole_log)).then_some(file)
    }

    /// The worker that replays.
    pub fn client(self) -> Client {
        self.client.get_value()
    }
}
