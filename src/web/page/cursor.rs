//! Where the grid is scrolled to, and which of its cells has the keyboard.

use super::browser;
use super::draft::{Draft, Layout};
use super::panel::Panel;
use gasdim_table::Line;
use leptos::html::Div;
use leptos::prelude::*;
use std::ops::Range;
use web_sys::{HtmlInputElement, KeyboardEvent};

/// A row's height in pixels, as in the style sheet.
pub const ROW_PIXELS: usize = 30;
/// How many operation rows are in sight, and how many more are drawn on each side.
const ROWS_IN_SIGHT: usize = 11;
const SPARE_ROWS: usize = 2;
/// No column is narrower than this, in pixels. It bounds how many are in sight.
const MIN_COLUMN_PIXELS: usize = 52;
/// The names cover as much as this many columns, which are drawn all the same.
const SPARE_COLUMNS: usize = 1;
/// Some browsers lay out no more columns than this.
pub const MAX_COLUMNS: usize = 999;

/// The header and the capacities, which stay above the operations as those scroll.
pub const PINNED_ROWS: usize = 2;

/// The cell that has the keyboard.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub draft: Draft,
    pub panel: Panel,
    /// It may be in the blank row under the last, or in the blank header after the last.
    pub position: RwSignal<(Line, usize)>,
    /// The column where a run of Tabs began, to which Enter goes back.
    pub tabbed_from: StoredValue<Option<usize>>,
    /// The first operation row in sight, and the first column after the names.
    pub top: RwSignal<usize>,
    pub left: RwSignal<usize>,
    /// The width of the frame, in pixels.
    pub width: RwSignal<usize>,
    /// What is being typed there, before it is trimmed.
    pub typed: StoredValue<Option<String>>,
    pub frame: NodeRef<Div>,
    /// The least height of the frame, so that the tools under it stay put when a row is removed.
    pub held_height: RwSignal<i32>,
}

/// Rows from the top of the grid: the header, the capacities, then the operations.
pub fn row_of(line: Line) -> usize {
    match line {
        Line::Header => 0,
        Line::Capacity => 1,
        Line::Operation(i) => i + PINNED_ROWS,
    }
}

/// The inverse of [`row_of`].
pub fn line_at(row: usize) -> Line {
    match row {
        0 => Line::Header,
        1 => Line::Capacity,
        _ => Line::Operation(row - PINNED_ROWS),
    }
}

/// The id of a cell's box in the DOM.
pub fn cell_id(line: Line, column: usize) -> String {
    format!("cell-{}-{column}", row_of(line))
}

/// Gives a cell the keyboard. It tries twice more, since the cell may have yet to be drawn.
fn focus_cell(line: Line, column: usize) {
    let focus = move || browser::focus(&cell_id(line, column));
    if focus() {
        return;
    }
    browser::soon(move || {
        if !focus() {
            browser::after(0, move || _ = focus());
        }
    });
}

impl Cursor {
    pub fn new(draft: Draft, panel: Panel) -> Self {
        Self {
            draft,
            panel,
            tabbed_from: StoredValue::new(None),
            position: RwSignal::new((Line::Operation(0), 1)),
            top: RwSignal::new(0),
            left: RwSignal::new(1),
            width: RwSignal::new(0),
            typed: StoredValue::new(None),
            frame: NodeRef::new(),
            held_height: RwSignal::new(0),
        }
    }

    /// Reads the layout, or gives a default while there is none.
    pub fn read<T: Default>(self, read: impl FnOnce(&Layout) -> T) -> T {
        self.draft.layout.with(|layout| layout.as_deref().map(read).unwrap_or_default())
    }

    /// The number of operation rows, and the number of columns.
    pub fn size(self) -> (usize, usize) {
        self.read(|layout| (layout.grid.height(), layout.grid.width().min(MAX_COLUMNS)))
    }

    /// How many cells a row shows. The header has a blank one after its last.
    pub fn length(self, line: Line) -> usize {
        self.read(|layout| layout.grid.length(line).min(MAX_COLUMNS))
            + usize::from(line == Line::Header)
    }

    /// How many columns are drawn beside the names.
    fn drawn_columns(self) -> usize {
        // A frame that has yet to be measured is taken to be as wide as a phone's.
        self.width.get().max(400) / MIN_COLUMN_PIXELS + SPARE_COLUMNS
    }

    /// The position, kept inside the grid.
    pub fn cell(self) -> (Line, usize) {
        let (line, column) = self.position.get();
        let line = line_at(row_of(line).min(self.size().0 + PINNED_ROWS));
        (line, column.min(self.length(line).saturating_sub(1)))
    }

    /// The operation rows to draw.
    pub fn rows(self) -> Range<usize> {
        let height = self.size().0 + 1;
        let top = self.top.get().min(height.saturating_sub(ROWS_IN_SIGHT));
        top.saturating_sub(SPARE_ROWS)..(top + ROWS_IN_SIGHT + SPARE_ROWS).min(height)
    }

    /// The columns to draw beside the names.
    pub fn columns(self) -> Range<usize> {
        let width =
            self.length(Line::Header).max(self.read(|layout| layout.longest.min(MAX_COLUMNS)));
        let start = self
            .left
            .get()
            .saturating_sub(1)
            .min(width.saturating_sub(self.drawn_columns()))
            .max(1);
        start..(start + self.drawn_columns()).min(width)
    }

    /// Scrolls to a cell and gives it the keyboard.
    pub fn go(self, line: Line, column: usize) {
        if !self.panel.is_open.get_untracked() || self.panel.is_text.get_untracked() {
            self.panel.open_grid();
            browser::after(0, move || self.go(line, column));
            return;
        }
        self.position.set((line, column));
        let (line, column) = untrack(|| self.cell());
        if let (Line::Operation(i), Some(frame)) = (line, self.frame.get_untracked()) {
            let top = self.top.get_untracked().clamp(i.saturating_sub(ROWS_IN_SIGHT - 2), i);
            frame.set_scroll_top((top * ROW_PIXELS) as i32);
            self.top.set(top);
        }
        if column > 0 && !untrack(|| self.columns()).contains(&column) {
            self.left.set(column);
        }
        focus_cell(line, column);
    }

    /// Moves as a spreadsheet does. Any other key is left to the cell's box.
    pub fn key(self, event: &KeyboardEvent) {
        let input: HtmlInputElement = event_target(event);
        let selection_start = input.selection_start().ok().flatten();
        let selection_end = input.selection_end().ok().flatten();
        let length = input.value().encode_utf16().count() as u32;
        let (line, column) = untrack(|| self.cell());
        let row = row_of(line);
        let is_jump = event.ctrl_key() || event.meta_key();
        let tabbed_from = self.tabbed_from.get_value();
        let (height, width) = untrack(|| self.size());
        // The first and the last cell of a row that can be typed in.
        let first_column = |row: usize| usize::from(row < PINNED_ROWS);
        let last_column = |row: usize| untrack(|| self.length(line_at(row))) - 1;
        let is_along = event.key() == "Tab" && column < last_column(row);
        let (to_row, to_column) = match &*event.key() {
            _ if event.is_composing() => return,
            "Escape" => {
                browser::focus("grid-tools");
                return;
            }
            "Tab" if event.shift_key() && column > first_column(row) => (row, column - 1),
            "Tab" if event.shift_key() && row > 0 => (row - 1, last_column(row - 1)),
            "Enter" if event.shift_key() => (row.saturating_sub(1), column),
            _ if event.shift_key() => return,
            "ArrowUp" => (row.saturating_sub(1), column),
            "Tab" if is_along => (row, column + 1),
            "Tab" if row < height + PINNED_ROWS => (row + 1, first_column(row + 1)),
            "Enter" => (row + 1, tabbed_from.unwrap_or(column)),
            "ArrowDown" => (row + 1, column),
            "PageUp" => (row.saturating_sub(ROWS_IN_SIGHT), column),
            "PageDown" => (row + ROWS_IN_SIGHT, column),
            "ArrowLeft" if selection_start == Some(0) => (row, column.saturating_sub(1)),
            "ArrowRight" if selection_end == Some(length) => (row, column + 1),
            "Home" if is_jump => (0, 0),
            "End" if is_jump => (height + 1, width - 1),
            "F2" => return input.set_selection_range(length, length).unwrap_or_default(),
            _ => return,
        };
        event.prevent_default();
        self.tabbed_from.set_value(is_along.then(|| tabbed_from.unwrap_or(column)));
        self.go(line_at(to_row), to_column);
    }
}
