//! What is open on the page: the editor, its grid or its text, and the folds.

use leptos::prelude::*;

/// From this width on, the style sheet puts the editor beside the results.
const MIN_TWO_COLUMN_PIXELS: f64 = 1100.0;

/// A reader sees no editor until they ask for it.
#[derive(Clone, Copy, Default)]
pub struct Panel {
    /// The labels of the open folds in the tabs.
    pub unfolded: RwSignal<Vec<String>>,
    pub is_open: RwSignal<bool>,
    /// Whether it shows the table's text in place of the grid.
    pub is_text: RwSignal<bool>,
}

impl Panel {
    /// Opens the editor only where it does not push the answer out of sight.
    pub fn open_beside(self) {
        if window().inner_width().ok().and_then(|width| width.as_f64())
            >= Some(MIN_TWO_COLUMN_PIXELS)
        {
            self.is_open.set(true);
        }
    }

    pub fn open_text(self) {
        self.is_open.set(true);
        self.is_text.set(true);
    }

    pub fn open_grid(self) {
        self.is_open.set(true);
        self.is_text.set(false);
    }
}
