//! Keeps the URL's fragment and the scenario in step.

use super::browser::Timer;
use super::draft::{Draft, Stage};
use super::hook::Hook;
use super::workers::Workers;
use crate::app::Export;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

/// Milliseconds of quiet before the URL is rewritten. Safari throws after 100 rewrites in 10 seconds.
const PAUSE: u64 = 150;
/// Chromium drops a URL of more than 2 MB.
pub const LONGEST: usize = 2_000_000;

/// More rewrites of the URL than a slow reload leaves time for.
const REPLACED: usize = 32;

#[derive(Clone, Copy)]
pub struct Address {
    /// The length of the scenario's link, once it is known.
    pub length: RwSignal<Option<usize>>,
    /// Counts changes, and holds the count that the URL reflects.
    changes: StoredValue<(u32, u32)>,
    /// The fragment as the page last saw it. If it differs, a new link is about to be opened.
    seen: StoredValue<String>,
    /// The ends of the fragments that the page last wrote over.
    pub replaced: StoredValue<Vec<String>>,
    pub written: Hook<()>,
    timer: Timer,
    draft: Draft,
    workers: Workers,
}

/// Without its `#`.
pub fn fragment() -> String {
    location().hash().unwrap_or_default().trim_start_matches('#').to_owned()
}

/// Enough of the fragment to tell it from another, since it ends in a checksum.
pub fn fragment_end() -> String {
    fragment().chars().rev().take(16).collect()
}

/// The site's own address.
pub fn base() -> String {
    location().href().unwrap_or_default().split('#').next().unwrap_or_default().to_owned()
}

impl Address {
    pub fn new(draft: Draft, workers: Workers) -> Self {
        let seen = StoredValue::new(fragment());
        Self {
            length: RwSignal::new(None),
            changes: StoredValue::default(),
            seen,
            replaced: StoredValue::default(),
            written: Hook::new(),
            timer: Timer::default(),
            draft,
            workers,
        }
    }

    pub fn is_behind(self) -> bool {
        self.changes.with_value(|(made, written)| made != written)
    }

    pub fn fall_behind(self) {
        self.changes.update_value(|(made, _)| *made = made.wrapping_add(1));
    }

    /// Calls off a rewrite that is due, while the workers have yet to hear of the latest change.
    pub fn hold(self) {
        self.timer.cancel();
    }

    pub fn update_soon(self) {
        let change = self.changes.get_value().0;
        let write = move |text: Result<String, String>| {
            if let Ok(text) = text
                && self.seen.with_value(|seen| *seen == fragment())
                && self.changes.get_value().0 == change
                && self.draft.stage.get_untracked() == Stage::Ready
            {
                self.write(&text);
                self.seen.set_value(fragment());
                self.changes.set_value((change, change));
                self.written.announce(());
            }
        };
        self.timer.start(PAUSE, move || self.workers.details().export(Export::Fragment, write));
    }

    fn write(self, text: &str) {
        let length = base().len() + 1 + text.len();
        self.length.set(Some(length));
        // No fragment is better than one for an older table.
        let url = if length > LONGEST { base() } else { format!("#{text}") };
        if fragment() != text {
            self.replaced.update_value(|ends| {
                ends.insert(0, fragment_end());
                ends.truncate(REPLACED);
            });
            let _ = window()
                .history()
                .and_then(|history| history.replace_state_with_url(&JsValue::NULL, "", Some(&url)));
        }
    }

    /// The fragment, which is about to be opened.
    pub fn look(self) -> String {
        self.seen.set_value(fragment());
        fragment()
    }
}
