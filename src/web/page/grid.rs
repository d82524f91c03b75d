//! The table as a grid of boxes. Only the rows in sight exist.

use super::browser;
use super::editor::{is_whole, pasted};
use super::files::Files;
use super::state::{Layout, State};
use crate::input::{Edit, Grid, Line, Role, Severity, Source, clipboard_cells};
use leptos::html::Div;
use leptos::prelude::*;
use web_sys::{ClipboardEvent, HtmlInputElement, KeyboardEvent};

/// A row's height in pixels, as in the style sheet.
const ROW: usize = 30;
/// How many operation rows are in sight, and how many more are drawn on each side.
const IN_SIGHT: usize = 8;
const SPARE: usize = 3;
/// A table with a column for each day of a year is edited as text.
const MOST_COLUMNS: usize = 160;

/// The cell that has the keyboard.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub state: State,
    at: RwSignal<(Line, usize)>,
    /// The first operation row in sight.
    top: RwSignal<usize>,
    /// What is being typed there, before it is trimmed.
    draft: StoredValue<Option<String>>,
    frame: NodeRef<Div>,
}

/// Rows from the top of the grid: the header, the capacities, then the operations.
fn number(line: Line) -> usize {
    match line {
        Line::Header => 0,
        Line::Capacity => 1,
        Line::Operation(i) => i + 2,
    }
}

fn line(number: usize) -> Line {
    number.checked_sub(2).map_or([Line::Header, Line::Capacity][number.min(1)], Line::Operation)
}

fn id(line: Line, column: usize) -> String {
    format!("cell-{}-{column}", number(line))
}

impl Cursor {
    pub fn new(state: State) -> Self {
        Self {
            state,
            at: RwSignal::new((Line::Operation(0), 1)),
            top: RwSignal::new(0),
            draft: StoredValue::new(None),
            frame: NodeRef::new(),
        }
    }

    /// Reads the layout, or gives a default while there is none.
    pub fn read<T: Default>(self, read: impl FnOnce(&Layout) -> T) -> T {
        self.state.layout.with(|layout| layout.as_deref().map(read).unwrap_or_default())
    }

    /// Operation rows and columns.
    pub fn size(self) -> (usize, usize) {
        self.read(|layout| (layout.grid.height(), layout.grid.width().min(MOST_COLUMNS)))
    }

    /// The position, kept inside the grid.
    pub fn at(self) -> (Line, usize) {
        let ((at, column), (height, width)) = (self.at.get(), self.size());
        (line(number(at).min(height + 1)), column.min(width.saturating_sub(1)))
    }

    /// Scrolls to a cell and gives it the keyboard.
    pub fn go(self, line: Line, column: usize) {
        self.at.set((line, column));
        let (line, column) = untrack(|| self.at());
        if let (Line::Operation(i), Some(frame)) = (line, self.frame.get_untracked()) {
            let top = self.top.get_untracked().clamp(i.saturating_sub(IN_SIGHT - 2), i);
            frame.set_scroll_top((top * ROW) as i32);
            self.top.set(top);
        }
        if !browser::focus(&id(line, column)) {
            browser::after(0, move || _ = browser::focus(&id(line, column)));
        }
    }

    fn key(self, event: &KeyboardEvent) {
        let input: HtmlInputElement = event_target(event);
        let (start, end) = (input.selection_start().ok().flatten(), input.selection_end().ok().flatten());
        let length = input.value().encode_utf16().count() as u32;
        let (at, column) = untrack(|| self.at());
        let (row, jump) = (number(at), event.ctrl_key() || event.meta_key());
        let (row, column) = match &*event.key() {
            _ if event.is_composing() => return,
            "Enter" if event.shift_key() => (row.saturating_sub(1), column),
            _ if event.shift_key() => return,
            "ArrowUp" => (row.saturating_sub(1), column),
            "ArrowDown" | "Enter" => (row + 1, column),
            "PageUp" => (row.saturating_sub(IN_SIGHT), column),
            "PageDown" => (row + IN_SIGHT, column),
            "ArrowLeft" if start == Some(0) => (row, column.saturating_sub(1)),
            "ArrowRight" if end == Some(length) => (row, column + 1),
            "Home" if jump => (0, 0),
            "End" if jump => (usize::MAX, usize::MAX),
            "F2" => return input.set_selection_range(length, length).unwrap_or_default(),
            _ => return,
        };
        event.prevent_default();
        self.go(line(row), column);
    }
}

#[component]
pub fn GridView(cursor: Cursor, files: Files) -> impl IntoView {
    let state = cursor.state;
    let size = Memo::new(move |_| cursor.size());
    let rows = Memo::new(move |_| {
        let (top, height) = (cursor.top.get().min(size.get().0.saturating_sub(IN_SIGHT)), size.get().0);
        top.saturating_sub(SPARE)..(top + IN_SIGHT + SPARE).min(height)
    });
    // The one cell that Tab reaches must exist, even when the cursor has scrolled out of sight.
    let tab_stop = Memo::new(move |_| match cursor.at() {
        (Line::Operation(i), column) if !rows.get().contains(&i) => (Line::Header, column),
        at => at,
    });
    let errors = Memo::new(move |_| {
        state.understanding.with(|read| {
            let errors =
                read.problems.iter().filter(|p| p.severity == Severity::Error && p.source == Source::Table);
            errors.filter_map(|problem| problem.cell).collect::<Vec<_>>()
        })
    });
    let paste = move |event: ClipboardEvent| {
        let (text, (line, column)) = (pasted(&event), untrack(|| cursor.at()));
        if is_whole(&text) {
            files.take_text(text);
        } else if text.trim().contains(['\t', '\n', '\r']) {
            state.edit("", Edit::Paste(line, column, clipboard_cells(&text)));
        } else {
            return;
        }
        event.prevent_default();
    };
    let widths = Memo::new(move |_| cursor.read(|layout| column_widths(&layout.grid)));
    let row = move |line: Line| view! { <Row cursor line width=Signal::derive(move || size.get().1) tab_stop errors /> };
    let gap = move |rows: usize| format!("{}px", rows * ROW);
    view! {
        <div
            class="grid"
            hidden=move || size.get().1 == 0
            node_ref=cursor.frame
            on:scroll=move |event| cursor.top.set(event_target::<web_sys::Element>(&event).scroll_top().max(0) as usize / ROW)
            on:keydown=move |event| cursor.key(&event)
            on:paste=paste
        >
            <div role="grid" style=("--columns", move || widths.get()) aria-label="The table; arrow keys move between cells" aria-rowcount=move || size.get().0 + 2>
                <div role="rowgroup" class="pinned">{row(Line::Header)} {row(Line::Capacity)}</div>
                <div role="rowgroup" style:padding-top=move || gap(rows.get().start) style:padding-bottom=move || gap(size.get().0 - rows.get().end)>
                    <For each=move || rows.get() key=|i| *i children=move |i| row(Line::Operation(i)) />
                </div>
            </div>
        </div>
        <p class="note" hidden=move || size.get().1 < MOST_COLUMNS>"Only the first 160 columns are shown here; the text has them all."</p>
    }
}

/// Widths in the style sheet's terms, wide enough for what the first rows hold.
fn column_widths(grid: &Grid) -> String {
    let width = |column: usize| {
        let longest =
            (0..40).map(|number| grid.cell(line(number), column).chars().count()).max().unwrap_or(0);
        let characters = longest.clamp(6, if column == 0 { 17 } else { 15 }).next_multiple_of(3) + 2;
        format!("minmax({characters}ch,1fr) ")
    };
    (0..grid.width().min(MOST_COLUMNS)).map(width).collect()
}

#[component]
fn Row(
    cursor: Cursor,
    line: Line,
    width: Signal<usize>,
    tab_stop: Memo<(Line, usize)>,
    errors: Memo<Vec<(Line, usize)>>,
) -> impl IntoView {
    let width = Memo::new(move |_| width.get());
    let cell = move |column: usize| {
        let shown = Memo::new(move |_| {
            let (text, label, is_idle) = cursor.read(|Layout { grid, roles }| {
                let text =
                    if (line, column) == (Line::Capacity, 0) { "capacity" } else { grid.cell(line, column) };
                let label = match line {
                    Line::Header => format!("Header of column {}", column + 1),
                    _ if column == 0 => format!("Name of row {}", number(line) + 1),
                    Line::Capacity => format!("Capacity, {}", grid.cell(Line::Header, column)),
                    Line::Operation(_) => {
                        format!("{}, {}", grid.cell(line, 0), grid.cell(Line::Header, column))
                    }
                };
                let is_off = matches!(line, Line::Operation(i) if roles.rows.get(i) == Some(&false));
                (
                    text.to_owned(),
                    label,
                    is_off || (column > 0 && roles.columns.get(column) == Some(&Role::Ignored)),
                )
            });
            let draft = cursor
                .draft
                .get_value()
                .filter(|draft| cursor.at.get_untracked() == (line, column) && draft.trim() == text);
            (draft.unwrap_or(text), label, is_idle, errors.with(|errors| errors.contains(&(line, column))))
        });
        let typed = move |event| {
            let text = event_target_value(&event);
            cursor.draft.set_value(Some(text.clone()));
            cursor.state.edit(&id(line, column), Edit::Set(line, column, text));
        };
        let focused = move |event: web_sys::FocusEvent| {
            cursor.draft.set_value(None);
            cursor.at.set((line, column));
            event_target::<HtmlInputElement>(&event).select();
        };
        // A finished name may change what its row or column is, as "capacity" does.
        let finished = move |_| {
            if column == 0 || line == Line::Header {
                cursor.state.lay_out();
            }
        };
        view! {
            <div role=if line == Line::Header { "columnheader" } else if column == 0 { "rowheader" } else { "gridcell" }>
                <input
                    id=id(line, column)
                    autocomplete="off"
                    readonly=line.is_fixed(column)
                    tabindex=move || if tab_stop.get() == (line, column) { "0" } else { "-1" }
                    prop:value=move || shown.with(|shown| shown.0.clone())
                    aria-label=move || shown.with(|shown| shown.1.clone())
                    class:idle=move || shown.with(|shown| shown.2)
                    aria-invalid=move || shown.with(|shown| shown.3.then_some("true"))
                    on:input=typed
                    on:focus=focused
                    on:change=finished
                />
            </div>
        }
    };
    view! { <div role="row" aria-rowindex=number(line) + 1>{move || (0..width.get()).map(cell).collect_view()}</div> }
}
