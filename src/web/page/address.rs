//! Keeps the URL's fragment and the scenario in step.

use super::browser::Timer;
use super::state::{Stage, State};
use crate::app::{Export, Reply, Request};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

/// Milliseconds of quiet before the URL is rewritten. Safari throws after 100 rewrites in 10 seconds.
const PAUSE: u64 = 150;
/// Chromium drops a URL of more than 2 MB.
pub const LONGEST: usize = 2_000_000;

#[derive(Clone, Copy)]
pub struct Address {
    /// The length of the scenario's link, once it is known.
    pub length: RwSignal<Option<usize>>,
    /// Counts changes, and holds the count that the URL reflects.
    changes: StoredValue<(u32, u32)>,
    /// The fragment as the page last saw it. If it differs, a new link is about to be opened.
    seen: StoredValue<String>,
    timer: Timer,
}

/// Without its `#`.
pub fn fragment() -> String {
    location().hash().unwrap_or_default().trim_start_matches('#').to_owned()
}

/// The site's own address.
pub fn base() -> String {
    location().href().unwrap_or_default().split('#').next().unwrap_or_default().to_owned()
}

impl Address {
    pub fn new() -> Self {
        let seen = StoredValue::new(fragment());
        Self {
            length: RwSignal::new(None),
            changes: StoredValue::default(),
            seen,
            timer: Timer::default(),
        }
    }

    pub fn is_behind(self) -> bool {
        self.changes.with_value(|(made, written)| made != written)
    }

    pub fn fall_behind(self) {
        self.changes.update_value(|(made, _)| *made = made.wrapping_add(1));
    }

    pub fn update_soon(self, state: State) {
        let change = self.changes.get_value().0;
        let write = move |text: Result<String, String>| {
            if let Ok(text) = text
                && self.seen.with_value(|seen| *seen == fragment())
                && self.changes.get_value().0 == change
                && state.stage.get_untracked() == Stage::Ready
            {
                self.write(state, &text);
                self.seen.set_value(fragment());
                self.changes.set_value((change, change));
                state.storage.save_soon(state);
            }
        };
        self.timer.start(PAUSE, move || state.details().export(Export::Fragment, write));
    }

    fn write(self, state: State, text: &str) {
        let length = base().len() + 1 + text.len();
        self.length.set(Some(length));
        // No fragment is better than one for an older table.
        let url = if length > LONGEST { base() } else { format!("#{text}") };
        if fragment() != text {
            state.storage.note_rewrite();
            let _ = window()
                .history()
                .and_then(|history| history.replace_state_with_url(&JsValue::NULL, "", Some(&url)));
        }
    }

    /// Opens what the URL holds. With no fragment, the page goes on with the scenario that it has.
    pub fn open(self, state: State) {
        let text = fragment();
        self.seen.set_value(text.clone());
        if text.is_empty() {
            return state.open(state.scenario());
        }
        state.stage.set(Stage::Opening);
        state.searching.reset();
        state.solver().ask(Request::Decode(text.clone()), move |reply| match reply {
            _ if fragment() != text => {}
            Reply::Opened(scenario) => state.open(scenario),
            Reply::Failed(why) => {
                state.stage.set(Stage::Broken(why));
                super::browser::reached("answered");
            }
            _ => {}
        });
    }
}
