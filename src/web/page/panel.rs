//! Whether the editor is open, and whether it shows the grid or the text.

use leptos::prelude::*;

/// How the editor is shown. A reader sees none until they ask for it.
#[derive(Clone, Copy, Default)]
pub struct Panel {
    pub is_open: RwSignal<bool>,
    /// Whether it shows the table's text in place of the grid.
    pub is_text: RwSignal<bool>,
}

impl Panel {
    pub fn open_text(self) {
        self.is_open.set(true);
        self.is_text.set(true);
    }

    pub fn open_grid(self) {
        self.is_open.set(true);
        self.is_text.set(false);
    }
}
