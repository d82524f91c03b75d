//! The table as a grid of boxes. Only the cells in sight exist.

use super::browser::{self, Timer};
use super::cursor::{Cursor, MAX_COLUMNS, PINNED_ROWS, ROW_PIXELS, line_at, row_of};
use super::draft::Layout;
use super::files::{Files, pasted};
use super::grid_cell::{grid_cell, readable};
use super::shown::Shown;
use gasdim_import::{is_whole_table, pasted_cells};
use gasdim_link as link;
use gasdim_table::{Edit, Grid, InputTable, Line, Problem, Severity};
use leptos::prelude::*;
use std::ops::Range;
use wasm_bindgen::JsValue;
use web_sys::{ClipboardEvent, Element};

/// How many rows are drawn in one task, after a jump.
const ROWS_AT_ONCE: usize = 5;
/// How many rows decide the widths of the columns. Measuring more would slow each keystroke.
const MEASURED_ROWS: usize = 40;
/// Widths of columns in characters. The limits keep short cells easy to hit, and stop one long cell
/// from pushing the others out of sight.
const MIN_NAME_WIDTH: usize = 14;
const MIN_WIDTH: usize = 6;
const MAX_WIDTH: usize = 22;
/// The width of the blank column, whose header invites another resource.
const BLANK_COLUMN_WIDTH: usize = 10;

#[component]
pub fn GridView() -> impl IntoView {
    let cursor: Cursor = expect_context();
    let files: Files = expect_context();
    let shown: Shown = expect_context();
    let size = Memo::new(move |_| cursor.size());
    let rows_allowed = RwSignal::new(usize::MAX);
    let rows = Memo::new(move |_| {
        let rows = cursor.rows();
        rows.start..rows.end.min(rows.start.saturating_add(rows_allowed.get()))
    });
    let timer = Timer::default();
    follow_width(cursor);
    let columns = Memo::new(move |_| {
        browser::keep_focus();
        cursor.columns()
    });
    // The one cell that Tab reaches must exist, even when the cursor has scrolled out of sight.
    let tab_stop = Memo::new(move |_| {
        let (line, column) = cursor.cell();
        let line = match line {
            Line::Operation(i) if !rows.get().contains(&i) => Line::Header,
            _ => line,
        };
        let column = if columns.get().contains(&column) { column } else { 0 };
        (line, column)
    });
    let errors =
        Memo::new(move |_| shown.input_report.with(|report| cells_in_error(&report.problems)));
    let widths = Memo::new(move |_| cursor.read(column_widths));
    let last_left = StoredValue::new(0);
    let scrolled = move |event| {
        let frame: Element = event_target(&event);
        let top = frame.scroll_top().max(0) as usize / ROW_PIXELS;
        if top.abs_diff(cursor.top.get_untracked()) > ROWS_AT_ONCE
            || rows_allowed.get_untracked() != usize::MAX
        {
            draw_in_steps(rows_allowed, timer, ROWS_AT_ONCE);
        }
        cursor.top.set(top);
        // Columns that the keyboard has just asked for must stay until it has scrolled to them.
        let left = frame.scroll_left();
        if last_left.try_update_value(|last| std::mem::replace(last, left)) != Some(left) {
            // A grid that has just been shown scrolls before it is measured.
            cursor.width.set(frame.client_width().max(0) as usize);
            cursor.left.set(first_column_in_sight(&widths.get_untracked(), &frame));
        }
    };
    let template = move || widths.with(|widths| column_template(widths));
    let row = move |line: Line| view! { <Row cursor line columns tab_stop errors /> };
    let gap = move |rows: usize| format!("{}px", rows * ROW_PIXELS);
    view! {
        <div
            class="grid"
            hidden=move || size.get().1 == 0
            node_ref=cursor.frame
            on:scroll=scrolled
            on:keydown=move |event| cursor.key(&event)
            on:pointerdown=move |_| cursor.tabbed_from.set_value(None)
            on:focusin=move |_| cursor.held_height.set(0)
            style:min-height=move || format!("{}px", cursor.held_height.get())
            on:paste=move |event| paste(cursor, files, &event)
        >
            <div
                role="grid"
                style=("--columns", template)
                aria-label="The table"
                aria-describedby="grid-keys"
                aria-rowcount=move || size.get().0 + PINNED_ROWS + 1
                aria-colcount=move || size.get().1 + 1
            >
                <div role="rowgroup" class="pinned">
                    {row(Line::Header)}
                    {row(Line::Capacity)}
                </div>
                <div
                    role="rowgroup"
                    style:padding-top=move || gap(rows.get().start)
                    style:padding-bottom=move || gap(
                        (size.get().0 + 1).saturating_sub(rows.get().end),
                    )
                >
                    <For
                        each=move || rows.get()
                        key=|i| *i
                        children=move |i| row(Line::Operation(i))
                    />
                </div>
            </div>
        </div>
        <p class="note keys" id="grid-keys">
            "Tab, Enter and the arrows move as in a spreadsheet. Esc leaves the grid."
        </p>
        <p class="note" hidden=move || size.get().1 < MAX_COLUMNS>
            "Only the first 999 columns are shown here; the text has them all."
        </p>
    }
}

/// After a long jump every row is new, and drawing them all in one task would hold up the scrolling.
fn draw_in_steps(rows_allowed: RwSignal<usize>, timer: Timer, count: usize) {
    if count > 2 * ROWS_AT_ONCE {
        rows_allowed.try_set(usize::MAX);
        return;
    }
    rows_allowed.try_set(count);
    timer.start(0, move || draw_in_steps(rows_allowed, timer, count + ROWS_AT_ONCE));
}

fn follow_width(cursor: Cursor) {
    Effect::new(move |_| {
        let Some(frame) = cursor.frame.get() else { return };
        let report = browser::callback(move |width| {
            cursor.width.set(width.as_f64().unwrap_or(0.0) as usize)
        });
        let stop = StoredValue::new_local(browser::watch_width(&frame, report));
        on_cleanup(move || _ = stop.try_with_value(|stop| stop.call0(&JsValue::NULL)));
    });
}

fn cells_in_error(problems: &[Problem]) -> Vec<(Line, usize)> {
    problems
        .iter()
        .filter(|problem| {
            problem.severity == Severity::Error && problem.source == InputTable::Table
        })
        .filter_map(|problem| problem.cell)
        .collect()
}

/// A whole table opens beside this one, and several cells go in at the cursor. The text of a single
/// cell is left to its box.
fn paste(cursor: Cursor, files: Files, event: &ClipboardEvent) {
    let text = pasted(event);
    let (line, column) = untrack(|| cursor.cell());
    let is_on_a_heading = line == Line::Header && column > 0;
    // An address may well be a cell, such as a row's source.
    let is_scenario = link::carrier(&text).is_some() && text.contains(['#', '{']);
    if is_scenario || is_whole_table(&text, is_on_a_heading) {
        files.open_text(text);
    } else if let Some(cells) = pasted_cells(&text) {
        cursor.draft.edit("", Edit::Paste(line, column, cells));
        // A pasted name may change what its row or column is.
        cursor.draft.lay_out();
    } else {
        return;
    }
    event.prevent_default();
}

/// The first column after the names that has not scrolled out of the frame.
fn first_column_in_sight(widths: &[usize], frame: &Element) -> usize {
    let total_width: usize = widths.iter().sum();
    let hidden_width =
        total_width * frame.scroll_left().max(0) as usize / frame.scroll_width().max(1) as usize;
    let mut end = 0;
    for (column, width) in widths.iter().enumerate().skip(1) {
        end += width;
        if end > hidden_width {
            return column;
        }
    }
    1
}

/// The columns as tracks of a CSS grid.
fn column_template(widths: &[usize]) -> String {
    let track = |(column, width): (usize, &usize)| match column {
        0 => format!("minmax(min({width}ch,40vw),2fr) "),
        _ => format!("minmax(min({width}ch,45vw),1fr) "),
    };
    widths.iter().enumerate().map(track).collect()
}

fn column_widths(Layout { grid, longest, .. }: &Layout) -> Vec<usize> {
    let mut widths: Vec<usize> =
        (0..grid.width().min(MAX_COLUMNS)).map(|column| column_width(grid, column)).collect();
    widths.resize((widths.len() + 1).max(MAX_COLUMNS.min(*longest)), BLANK_COLUMN_WIDTH);
    widths
}

/// A width in characters that is enough for what the first rows hold. A header may take two lines.
fn column_width(grid: &Grid, column: usize) -> usize {
    let header = grid.cell(Line::Header, column);
    let longest_word =
        header.split([' ', '_']).map(|word| word.chars().count() + 1).max().unwrap_or(0);
    let half_header = header.chars().count() / 2 + 2;
    let mut width = longest_word.max(half_header);
    for row in 1..MEASURED_ROWS {
        width = width.max(readable(grid.cell(line_at(row), column)).chars().count());
    }
    let min_width = if column == 0 { MIN_NAME_WIDTH } else { MIN_WIDTH };
    width.clamp(min_width, MAX_WIDTH).next_multiple_of(2) + 1
}

#[component]
fn Row(
    cursor: Cursor,
    line: Line,
    columns: Memo<Range<usize>>,
    tab_stop: Memo<(Line, usize)>,
    errors: Memo<Vec<(Line, usize)>>,
) -> impl IntoView {
    let cell = move |column: usize| grid_cell(cursor, line, column, tab_stop, errors);
    let drawn = move || columns.get().start..columns.get().end.min(cursor.length(line));
    view! {
        <div role="row" aria-rowindex=row_of(line) + 1>
            {cell(0)}
            <For each=drawn key=|column| *column children=cell />
        </div>
    }
}
