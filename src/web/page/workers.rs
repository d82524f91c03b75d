use super::client::Client;
use leptos::prelude::*;

/// The worker that gives the headline, and the one behind the views.
#[derive(Clone, Copy)]
pub struct Workers(StoredValue<[Client; 2], LocalStorage>);

impl Workers {
    pub fn new() -> Self {
        Self(StoredValue::new_local(["solver", "details"].map(Client::new)))
    }

    pub fn solver(self) -> Client {
        self.0.get_value()[0]
    }

    pub fn details(self) -> Client {
        self.0.get_value()[1]
    }
}
