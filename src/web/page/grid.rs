//! The table as a grid of boxes. Only the cells in sight exist.

use super::browser;
use super::cursor::{Cursor, MAX_COLUMNS, ROW, id, line, number};
use super::draft::Layout;
use super::files::{Files, is_whole, pasted};
use super::shown::Shown;
use gasdim_model::Role;
use gasdim_model::words::grouped;
use gasdim_table::{Edit, Grid, InputTable, Line, Severity, clipboard_cells};
use leptos::prelude::*;
use std::ops::Range;
use web_sys::{ClipboardEvent, Element, HtmlInputElement};

#[component]
pub fn GridView() -> impl IntoView {
    let cursor: Cursor = expect_context();
    let files: Files = expect_context();
    let shown: Shown = expect_context();
    let draft = cursor.draft;
    let size = Memo::new(move |_| cursor.size());
    let (rows, columns) = (Memo::new(move |_| cursor.rows()), Memo::new(move |_| cursor.columns()));
    // The one cell that Tab reaches must exist, even when the cursor has scrolled out of sight.
    let tab_stop = Memo::new(move |_| {
        let (line, column) = cursor.at();
        let is_drawn = !matches!(line, Line::Operation(i) if !rows.get().contains(&i));
        (
            if is_drawn { line } else { Line::Header },
            if columns.get().contains(&column) { column } else { 0 },
        )
    });
    let errors = Memo::new(move |_| {
        shown.input_report.with(|read| {
            let errors = read
                .problems
                .iter()
                .filter(|p| p.severity == Severity::Error && p.source == InputTable::Table);
            errors.filter_map(|problem| problem.cell).collect::<Vec<_>>()
        })
    });
    let paste = move |event: ClipboardEvent| {
        let (text, (line, column)) = (pasted(&event), untrack(|| cursor.at()));
        if is_whole(&text) {
            files.take_text(text);
        } else if text.trim().contains(['\t', '\n', '\r']) {
            draft.edit("", Edit::Paste(line, column, clipboard_cells(&text)));
        } else {
            return;
        }
        event.prevent_default();
    };
    let widths = Memo::new(move |_| cursor.read(|layout| column_widths(&layout.grid)));
    let last_left = StoredValue::new(0);
    let scrolled = move |event| {
        let frame: Element = event_target(&event);
        cursor.top.set(frame.scroll_top().max(0) as usize / ROW);
        // Columns that the keyboard has just asked for must stay until it has scrolled to them.
        if last_left.try_update_value(|last| std::mem::replace(last, frame.scroll_left()))
            == Some(frame.scroll_left())
        {
            return;
        }
        let widths = widths.get_untracked();
        let hidden = widths.iter().sum::<usize>() * frame.scroll_left().max(0) as usize
            / frame.scroll_width().max(1) as usize;
        let mut ends = widths
            .iter()
            .skip(1)
            .scan(0, |end, width| Some(*end + width).inspect(|next| *end = *next));
        cursor.left.set(1 + ends.position(|end| end > hidden).unwrap_or(0));
    };
    let template = move || {
        widths.with(|widths| {
            let track = |(column, width): (usize, &usize)| match column {
                0 => format!("minmax(min({width}ch,40vw),2fr) "),
                _ => format!("minmax({width}ch,1fr) "),
            };
            widths.iter().enumerate().map(track).collect::<String>()
        })
    };
    let row = move |line: Line| view! { <Row cursor line columns tab_stop errors /> };
    let gap = move |rows: usize| format!("{}px", rows * ROW);
    view! {
        <div
            class="grid"
            hidden=move || size.get().1 == 0
            node_ref=cursor.frame
            on:scroll=scrolled
            on:keydown=move |event| cursor.key(&event)
            on:pointerdown=move |_| cursor.tabbed_from.set_value(None)
            on:paste=paste
        >
            <div
                role="grid"
                style=("--columns", template)
                aria-label="The table"
                aria-describedby="grid-keys"
                aria-rowcount=move || size.get().0 + 3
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

/// A number with commas between its thousands, for a cell that is not being typed in.
fn readable(text: &str) -> String {
    let (whole, rest) = text.split_at(text.find('.').unwrap_or(text.len()));
    if whole.bytes().all(|byte| byte.is_ascii_digit()) {
        grouped(whole) + rest
    } else {
        text.into()
    }
}

/// In characters, and enough for what the first rows hold. A header may take two lines.
fn column_widths(grid: &Grid) -> Vec<usize> {
    let width = |column: usize| {
        let header = grid.cell(Line::Header, column);
        let word = header.split([' ', '_']).map(|word| word.chars().count() + 1).max().unwrap_or(0);
        let cells = (1..40).map(|number| readable(grid.cell(line(number), column)).chars().count());
        let longest = cells.chain([word, header.chars().count() / 2 + 2]).max().unwrap_or(0);
        longest.clamp(if column == 0 { 14 } else { 6 }, 22).next_multiple_of(2) + 1
    };
    (0..grid.width().min(MAX_COLUMNS)).map(width).chain([10]).collect()
}

#[component]
fn Row(
    cursor: Cursor,
    line: Line,
    columns: Memo<Range<usize>>,
    tab_stop: Memo<(Line, usize)>,
    errors: Memo<Vec<(Line, usize)>>,
) -> impl IntoView {
    let cell = move |column: usize| {
        let placeholder = move || {
            let (height, width) = cursor.size();
            let needs_one =
                || cursor.read(|layout| layout.roles.columns.get(column) == Some(&Role::Resource));
            match line {
                Line::Header if column == width => "+ resource",
                Line::Capacity if needs_one() => "needed",
                Line::Operation(i) if (i, column) == (height, 0) => "+ operation",
                _ => "",
            }
        };
        let content = Memo::new(move |_| {
            let (text, label, is_idle) = cursor.read(|Layout { grid, roles, enforced }| {
                let text = if (line, column) == (Line::Capacity, 0) {
                    "capacity"
                } else {
                    grid.cell(line, column)
                };
                let label = match line {
                    Line::Header => format!("Header of column {}", column + 1),
                    _ if column == 0 => format!("Name of row {}", number(line) + 1),
                    Line::Capacity => format!("Capacity, {}", grid.cell(Line::Header, column)),
                    Line::Operation(_) => {
                        format!("{}, {}", grid.cell(line, 0), grid.cell(Line::Header, column))
                    }
                };
                let is_off =
                    matches!(line, Line::Operation(i) if roles.rows.get(i) == Some(&false) && *enforced != Some(i));
                (
                    text.to_owned(),
                    label,
                    is_off || (column > 0 && roles.columns.get(column) == Some(&Role::Ignored)),
                )
            });
            let typed = cursor.typed.get_value().filter(|typed| {
                cursor.at.get_untracked() == (line, column) && typed.trim() == text
            });
            (
                typed.unwrap_or(text),
                label,
                is_idle,
                errors.with(|errors| errors.contains(&(line, column))),
            )
        });
        let typed = move |event| {
            let text = event_target_value(&event);
            cursor.typed.set_value(Some(text.clone()));
            cursor.draft.edit(&id(line, column), Edit::Set(line, column, text));
        };
        let focused = move |event: web_sys::FocusEvent| {
            cursor.typed.set_value(None);
            cursor.at.set((line, column));
            event_target::<HtmlInputElement>(&event).select();
        };
        let shown = move || {
            content.with(|(text, ..)| match line {
                _ if text.is_empty() => placeholder().into(),
                // A long name may break after its underscores.
                Line::Header => text.replace('_', "_\u{200b}"),
                _ if column == 0 => text.clone(),
                _ => readable(text),
            })
        };
        // A finished name may change what its row or column is, as "capacity" does.
        let finished = move |_| {
            let is_capacity = column == 0
                && content.with_untracked(|own| own.0.trim().eq_ignore_ascii_case("capacity"));
            if column == 0 || line == Line::Header {
                cursor.draft.lay_out();
            }
            if is_capacity {
                browser::soon(move || cursor.go(Line::Capacity, 1));
            }
        };
        view! {
            <div
                role=if line == Line::Header {
                    "columnheader"
                } else if column == 0 {
                    "rowheader"
                } else {
                    "gridcell"
                }
                aria-colindex=column + 1
                data-shown=shown
                class:blank=move || content.with(|content| content.0.is_empty())
                class:idle=move || content.with(|content| content.2)
                style:grid-column=(column + 1).to_string()
            >
                <input
                    id=id(line, column)
                    autocomplete="off"
                    readonly=line.is_fixed(column)
                    tabindex=move || if tab_stop.get() == (line, column) { "0" } else { "-1" }
                    prop:value=move || content.with(|content| content.0.clone())
                    aria-label=move || content.with(|content| content.1.clone())
                    placeholder=placeholder
                    aria-invalid=move || content.with(|content| content.3.then_some("true"))
                    on:input=typed
                    on:focus=focused
                    on:change=finished
                />
            </div>
        }
    };
    let drawn = move || {
        columns.get().start
            ..columns.get().end.min(cursor.size().1 + usize::from(line == Line::Header))
    };
    view! {
        <div role="row" aria-rowindex=number(line) + 1>
            {cell(0)}
            <For each=drawn key=|column| *column children=cell />
        </div>
    }
}
