//! A message that goes away by itself.

use super::browser::Timer;
use leptos::prelude::*;

/// How long a message stays. Longer suits a slow reader, but covers the page for longer.
const SHOWN_MS: u64 = 8000;

/// A passing message.
#[derive(Clone, Copy, Default)]
pub struct Toast {
    pub text: RwSignal<String>,
    /// Whether it has a button that undoes the last change.
    pub offers_undo: RwSignal<bool>,
    timer: Timer,
}

impl Toast {
    pub fn tell(self, message: impl Into<String>) {
        self.text.set(message.into());
        self.offers_undo.set(false);
        self.timer.start(SHOWN_MS, move || self.clear());
    }

    /// To be called just after the change that has removed `what`.
    pub fn tell_of_removal(self, what: &str) {
        self.tell(format!("Removed {what}."));
        self.offers_undo.set(true);
    }

    /// After another change, the button would undo that one.
    pub fn withdraw_undo(self) {
        if self.offers_undo.get_untracked() {
            self.clear();
        }
    }

    fn clear(self) {
        self.text.set(String::new());
        self.offers_undo.set(false);
    }
}
