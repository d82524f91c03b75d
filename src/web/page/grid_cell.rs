//! One cell of the grid: a box to type in, and the tidier text that stands for it at other times.

use super::browser;
use super::cursor::{Cursor, cell_id, row_of};
use super::draft::Layout;
use gasdim_model::Role;
use gasdim_model::words::grouped;
use gasdim_table::{Edit, Grid, Line};
use leptos::prelude::*;
use web_sys::{FocusEvent, HtmlInputElement};

#[derive(Default, PartialEq)]
struct CellContent {
    text: String,
    /// What a screen reader calls the cell.
    label: String,
    /// Whether its row is switched off or its column is ignored.
    is_idle: bool,
    has_error: bool,
}

/// `tab_stop` is the one cell of the grid that Tab reaches from outside.
pub fn grid_cell(
    cursor: Cursor,
    line: Line,
    column: usize,
    tab_stop: Memo<(Line, usize)>,
    errors: Memo<Vec<(Line, usize)>>,
) -> impl IntoView {
    let placeholder = move || placeholder(cursor, line, column);
    let content = Memo::new(move |_| {
        let mut content = cursor.read(|layout| content_of(layout, line, column));
        // The grid trims its cells, but a space that was just typed must stay in the box.
        if let Some(typed) = cursor.typed.get_value()
            && cursor.position.get_untracked() == (line, column)
            && typed.trim() == content.text
        {
            content.text = typed;
        }
        content.has_error = errors.with(|errors| errors.contains(&(line, column)));
        content
    });
    let typed = move |event| {
        let text = event_target_value(&event);
        cursor.typed.set_value(Some(text.clone()));
        cursor.draft.edit(&cell_id(line, column), Edit::Set(line, column, text));
        // A cell beyond the header goes when it is emptied.
        if column >= untrack(|| cursor.length(line)) {
            cursor.go(line, column);
        }
    };
    let focused = move |event: FocusEvent| {
        cursor.typed.set_value(None);
        cursor.position.set((line, column));
        event_target::<HtmlInputElement>(&event).select();
    };
    let shown = move || {
        content.with(|CellContent { text, .. }| match line {
            _ if text.is_empty() => placeholder().into(),
            // A long name may break after its underscores.
            Line::Header => text.replace('_', "_\u{200b}"),
            _ if column == 0 => start_and_end(text).0.into(),
            _ => readable(text),
        })
    };
    let shown_end = move || {
        let is_name = column == 0 && line != Line::Header;
        content.with(|content| is_name.then(|| start_and_end(&content.text).1.to_owned()))
    };
    // A finished name may change what its row or column is, as "capacity" does.
    let finished = move |_| {
        let is_capacity = column == 0
            && content
                .with_untracked(|content| content.text.trim().eq_ignore_ascii_case("capacity"));
        if column == 0 || line == Line::Header {
            cursor.draft.lay_out();
        }
        if is_capacity {
            browser::soon(move || cursor.go(Line::Capacity, 1));
        }
    };
    let role = match (line, column) {
        (Line::Header, _) => "columnheader",
        (_, 0) => "rowheader",
        _ => "gridcell",
    };
    view! {
        <div
            role=role
            aria-colindex=column + 1
            data-shown=shown
            data-end=shown_end
            class:blank=move || content.with(|content| content.text.is_empty())
            class:idle=move || content.with(|content| content.is_idle)
            style:grid-column=(column + 1).to_string()
        >
            <input
                id=cell_id(line, column)
                autocomplete="off"
                readonly=move || {
                    line.is_fixed(column) || (line != Line::Capacity && cursor.draft.is_sample())
                }
                tabindex=move || if tab_stop.get() == (line, column) { "0" } else { "-1" }
                prop:value=move || content.with(|content| content.text.clone())
                aria-label=move || content.with(|content| content.label.clone())
                placeholder=placeholder
                aria-invalid=move || content.with(|content| content.has_error.then_some("true"))
                on:input=typed
                on:focus=focused
                on:change=finished
            />
        </div>
    }
}

/// What the layout alone says of a cell. It knows nothing of errors, which come from the engine.
fn content_of(
    Layout { grid, roles, enforced, .. }: &Layout,
    line: Line,
    column: usize,
) -> CellContent {
    let text = match (line, column) {
        (Line::Capacity, 0) => "capacity",
        _ => grid.cell(line, column),
    };
    let is_row_off = match line {
        Line::Operation(i) => roles.rows.get(i) == Some(&false) && *enforced != Some(i),
        _ => false,
    };
    let is_in_a_formula =
        || grid.formulas.iter().any(|formula| formula.text.contains(&grid.column_name(column)));
    let is_column_ignored =
        column > 0 && roles.columns.get(column) == Some(&Role::Ignored) && !is_in_a_formula();
    CellContent {
        text: text.to_owned(),
        label: label(grid, line, column),
        is_idle: is_row_off || is_column_ignored,
        has_error: false,
    }
}

fn label(grid: &Grid, line: Line, column: usize) -> String {
    match line {
        Line::Header => format!("Header of column {}", column + 1),
        _ if column == 0 => format!("Name of row {}", row_of(line) + 1),
        _ if column >= grid.width() => {
            format!("{}, extra cell {}", grid.cell(line, 0), column + 1 - grid.width())
        }
        Line::Capacity => format!("Capacity, {}", grid.cell(Line::Header, column)),
        Line::Operation(_) => {
            format!("{}, {}", grid.cell(line, 0), grid.cell(Line::Header, column))
        }
    }
}

fn placeholder(cursor: Cursor, line: Line, column: usize) -> &'static str {
    let (height, width) = cursor.size();
    let is_resource =
        || cursor.read(|layout| layout.roles.columns.get(column) == Some(&Role::Resource));
    let awaits_values = || {
        cursor.read(|layout| {
            let role = layout.roles.columns.get(column);
            matches!(role, Some(Role::Frequency | Role::CurrentGas | Role::CurrentFee))
                && layout.grid.is_unfilled(column)
        })
    };
    match line {
        Line::Capacity if is_resource() => "needed",
        _ if cursor.draft.is_sample() => "",
        Line::Header if column == width => "+ resource",
        Line::Operation(i) if i < height && awaits_values() => "needed",
        Line::Operation(i) if i == height && column == 0 => "+ operation",
        _ => "",
    }
}

/// A number with commas between its thousands, for a cell that is not being typed in.
pub fn readable(text: &str) -> String {
    let (integer, rest) = text.split_at(text.find('.').unwrap_or(text.len()));
    if integer.bytes().all(|byte| byte.is_ascii_digit()) {
        grouped(integer) + rest
    } else {
        text.into()
    }
}

/// Long names often start alike, so a narrow column cuts only the start, and keeps the end.
fn start_and_end(name: &str) -> (&str, &str) {
    const KEPT_END_CHARACTERS: usize = 6;
    name.split_at(
        name.char_indices().rev().nth(KEPT_END_CHARACTERS - 1).map_or(name.len(), |(at, _)| at),
    )
}
