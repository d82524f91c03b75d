//! Keeps the URL's fragment and the scenario in step.

use super::browser::{self, Timer};
use super::client::Engine;
use super::draft::{Draft, Stage};
use super::hook::Hook;
use gasdim_app::Export;
use leptos::prelude::*;

/// Milliseconds of quiet before the URL is rewritten. Safari throws after 100 rewrites in 10 seconds.
const PAUSE: u64 = 150;
/// Firefox refuses a longer URL.
pub const LONGEST: usize = 1 << 20;

/// The fragments that are no links: the chains, a blank table, and whatever the browser has stored.
pub const HOME: &str = "chains";
pub const NEW: &str = "new";
pub const DRAFT: &str = "draft";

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
    engine: Engine,
}

/// Without its `#`.
pub fn fragment() -> String {
    location().hash().unwrap_or_default().trim_start_matches('#').to_owned()
}

/// Enough of the fragment to tell it from another, since it ends in a checksum.
pub fn fragment_end() -> String {
    fragment().chars().rev().take(16).collect()
}

impl Address {
    pub fn new(draft: Draft, engine: Engine) -> Self {
        let seen = StoredValue::new(fragment());
        Self {
            length: RwSignal::new(None),
            changes: StoredValue::default(),
            seen,
            replaced: StoredValue::default(),
            written: Hook::new(),
            timer: Timer::default(),
            draft,
            engine,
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
                && self.is_own()
                && self.changes.get_value().0 == change
                && self.draft.stage.get_untracked() == Stage::Ready
            {
                self.write(&text);
                self.seen.set_value(fragment());
                self.changes.set_value((change, change));
                self.written.announce(());
            }
        };
        self.timer.start(PAUSE, move || self.engine.client().export(Export::Fragment, write));
    }

    fn write(self, text: &str) {
        let length = browser::site_address().len() + 1 + text.len();
        self.length.set(Some(length));
        let text = match self.draft.scenario().is_blank() {
            true => NEW,
            false if length > LONGEST => DRAFT,
            false => text,
        };
        if fragment() != text {
            self.replaced.update_value(|ends| {
                ends.insert(0, fragment_end());
                ends.truncate(REPLACED);
            });
            // A link to an older table must not stay in the address bar.
            if !browser::set_fragment(text) {
                let _ = location().replace(&format!("#{DRAFT}"));
            }
        }
    }

    /// Whether the fragment is the one that the page itself has just written.
    pub fn is_own(self) -> bool {
        self.seen.with_value(|seen| *seen == fragment())
    }

    /// The fragment, which is about to be opened.
    pub fn look(self) -> String {
        self.seen.set_value(fragment());
        fragment()
    }
}
