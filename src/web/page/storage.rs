//! Keeps the scenario and its undo steps in the browser. See docs/formats.md.

use super::address;
use super::browser::{self, Timer};
use super::state::{Stage, State};
use crate::app::History;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

/// A later format takes a new key, so an older page never overwrites what it cannot read.
const KEY: &str = "gasdim-1";
const PAUSE: u64 = 400;
/// Browsers keep about five million characters for a site.
const ROOM: usize = 5_200_000;
/// More rewrites of the URL than a slow reload leaves time for.
const REPLACED: usize = 32;

#[derive(Serialize, Deserialize)]
struct Saved {
    history: History,
    /// The end of the URL's fragment, if that was older than the history when this was saved.
    outdated: String,
    /// The ends of the fragments that the page last wrote over. A reload keeps the URL that it began with,
    /// although the page may write a newer one before it is gone.
    #[serde(default)]
    replaced: Vec<String>,
}

#[derive(Clone, Copy, Default)]
pub struct Storage {
    pub has_failed: RwSignal<bool>,
    /// Since the last save. A tab that is only read must not overwrite what another tab has left.
    is_edited: StoredValue<bool>,
    replaced: StoredValue<Vec<String>>,
    timer: Timer,
}

fn fragment_end() -> String {
    address::fragment().chars().rev().take(16).collect()
}

/// This tab's history or else the last tab's, and whether it is newer than the URL.
pub fn restore() -> Option<(History, bool)> {
    [true, false].into_iter().find_map(|this_tab| {
        let saved: Saved = serde_wasm_bindgen::from_value(browser::load(this_tab, KEY)).ok()?;
        let end = fragment_end();
        let is_newer =
            saved.outdated == end || (browser::is_reload() && saved.replaced.contains(&end));
        Some((saved.history, this_tab && is_newer))
    })
}

impl Storage {
    pub fn note_edit(self) {
        self.is_edited.set_value(true);
    }

    /// To be called just before the URL's fragment is written over.
    pub fn note_rewrite(self) {
        self.replaced.update_value(|ends| {
            ends.insert(0, fragment_end());
            ends.truncate(REPLACED);
        });
    }

    pub fn save_soon(self, state: State) {
        self.timer.start(PAUSE, move || self.save(state, false));
    }

    pub fn save(self, state: State, is_leaving: bool) {
        if state.stage.get_untracked() != Stage::Ready {
            return;
        }
        let outdated = if state.address.is_behind() { fragment_end() } else { String::new() };
        let mut saved = Saved {
            history: state.history.get_untracked(),
            outdated,
            replaced: self.replaced.get_value(),
        };
        let store = |saved: &Saved| {
            serde_wasm_bindgen::to_value(saved).is_ok_and(|value| {
                browser::store(KEY, value, self.is_edited.get_value(), is_leaving)
            })
        };
        let mut is_saved = false;
        while saved.history.current.table.len() < ROOM {
            is_saved = store(&saved);
            if is_saved || !saved.history.shrink() {
                break;
            }
        }
        self.is_edited.update_value(|is_edited| *is_edited &= !is_saved);
        self.has_failed.set(!is_saved);
    }
}
