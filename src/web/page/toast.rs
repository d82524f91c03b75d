use super::browser::Timer;
use leptos::prelude::*;

/// A passing message.
#[derive(Clone, Copy, Default)]
pub struct Toast {
    pub text: RwSignal<String>,
    timer: Timer,
}

impl Toast {
    pub fn tell(self, message: impl Into<String>) {
        self.text.set(message.into());
        self.timer.start(8000, move || self.text.set(String::new()));
    }
}
