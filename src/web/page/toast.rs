//! A message that goes away by itself.

use super::browser::Timer;
use leptos::prelude::*;

/// How long a message stays. Longer suits a slow reader, but covers the page for longer.
const SHOWN_MS: u64 = 8000;

/// A passing message.
#[derive(Clone, Copy, Default)]
pub struct Toast {
    pub text: RwSignal<String>,
    timer: Timer,
}

impl Toast {
    pub fn tell(self, message: impl Into<String>) {
        self.text.set(message.into());
        self.timer.start(SHOWN_MS, move || self.text.set(String::new()));
    }
}
