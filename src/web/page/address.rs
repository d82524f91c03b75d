//! Keeps the browser's history in step with the scenario: the URL's fragment, and the table's id.

use super::browser::{self, Timer};
use super::client::Engine;
use super::draft::{Draft, Stage};
use super::hook::Hook;
use gasdim_app::Export;
use leptos::prelude::*;

/// Milliseconds of quiet before the URL is rewritten. Safari throws after 100 rewrites in 10
/// seconds.
const PAUSE_MS: u64 = 150;
/// Firefox refuses a longer URL.
pub const MAX_URL_LENGTH: usize = 1 << 20;

/// The fragments that are no links: the chains, a blank table, the user's last table, and the last
/// log that was collected.
pub const HOME: &str = "chains";
pub const NEW: &str = "new";
pub const DRAFT: &str = "draft";
pub const COLLECTED: &str = "collected";
/// Followed by an id, this names one of the user's tables.
pub const TABLE: &str = "table-";

/// An entry of the browser's history. A reload, Back and Forward all bring back its table's id, and
/// the stored table is newer than any link, and fuller.
#[derive(Clone, PartialEq)]
pub struct Entry {
    pub fragment: String,
    pub table: Option<String>,
}

impl Entry {
    pub fn current() -> Self {
        Self { fragment: fragment(), table: browser::entry_table() }
    }
}

#[derive(Clone, Copy)]
pub struct Address {
    /// The length of the scenario's link, once it is known.
    pub length: RwSignal<Option<usize>>,
    /// Counts the changes of the scenario, to tell a link to an earlier one.
    revision: StoredValue<u32>,
    /// The entry as the page last saw it. If it differs, something else is about to be opened.
    seen: StoredValue<Entry>,
    pub written: Hook<()>,
    timer: Timer,
    draft: Draft,
    engine: Engine,
}

/// The URL's fragment, without its `#`.
pub fn fragment() -> String {
    location().hash().unwrap_or_default().trim_start_matches('#').to_owned()
}

impl Address {
    pub fn new(draft: Draft, engine: Engine) -> Self {
        let seen = StoredValue::new(Entry::current());
        Self {
            length: RwSignal::new(None),
            revision: StoredValue::default(),
            seen,
            written: Hook::new(),
            timer: Timer::default(),
            draft,
            engine,
        }
    }

    pub fn fall_behind(self) {
        self.revision.update_value(|revision| *revision = revision.wrapping_add(1));
    }

    /// Calls off a rewrite that is due, while the workers have yet to hear of the latest change.
    pub fn hold(self) {
        self.timer.cancel();
    }

    pub fn update_soon(self) {
        let revision = self.revision.get_value();
        self.timer.start(PAUSE_MS, move || {
            self.engine.client().export(Export::Fragment, move |text| {
                if let Ok(text) = text {
                    self.catch_up(revision, &text);
                }
            })
        });
    }

    /// Writes the link of a revision, unless the scenario or the URL has moved on since.
    fn catch_up(self, revision: u32, text: &str) {
        let is_current = self.is_as_last_seen()
            && self.revision.get_value() == revision
            && self.draft.stage.get_untracked() == Stage::Ready;
        if !is_current {
            return;
        }
        self.write(text);
        self.written.announce(());
    }

    fn write(self, text: &str) {
        let length = browser::site_address().len() + 1 + text.len();
        self.length.set(Some(length));
        let text = if self.draft.scenario().is_blank() {
            NEW
        } else if length > MAX_URL_LENGTH {
            DRAFT
        } else {
            text
        };
        let table = browser::entry_table();
        if fragment() != text && !browser::set_entry(text, table, false) {
            // A link to an older table must not stay in the address bar.
            self.seen.set_value(Entry { fragment: DRAFT.into(), table: None });
            let _ = location().replace(&format!("#{DRAFT}"));
        }
        self.look();
    }

    /// Says which of the user's tables this entry shows, unless the user has just left it.
    pub fn name_table(self, id: Option<String>) {
        if self.is_as_last_seen() && browser::entry_table() != id {
            browser::set_entry(&fragment(), id, false);
            self.look();
        }
    }

    /// Makes an entry for a table that is about to be shown, so that Back leads to the one before.
    pub fn add_entry(self) {
        let shows_nothing =
            self.draft.stage.get_untracked() == Stage::Ready && self.draft.scenario().is_blank();
        browser::set_entry(DRAFT, None, !shows_nothing);
        self.look();
    }

    /// Whether the entry is the one that the page itself last wrote or opened.
    pub fn is_as_last_seen(self) -> bool {
        self.seen.with_value(|seen| *seen == Entry::current())
    }

    /// The entry, which is about to be opened.
    pub fn look(self) -> Entry {
        self.seen.set_value(Entry::current());
        Entry::current()
    }
}
