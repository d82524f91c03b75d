use leptos::prelude::*;

/// How the editor is shown. A reader sees none until they ask for it.
#[derive(Clone, Copy, Default)]
pub struct Panel {
    pub is_open: RwSignal<bool>,
    /// Whether it shows the table's text in place of the grid.
    pub is_text: RwSignal<bool>,
}

impl Panel {
    pub fn open(self, is_text: bool) {
        self.is_open.set(true);
        self.is_text.set(is_text);
    }
}
