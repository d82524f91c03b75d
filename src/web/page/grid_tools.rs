//! What can be done to the row and the column that the cursor is in.

use super::browser;
use super::cursor::Cursor;
use gasdim_model::Role;
use gasdim_model::words::quoted;
use gasdim_table::{Edit, Line};
use leptos::prelude::*;

/// The names and one more column, which cannot be removed.
const MIN_COLUMNS: usize = 2;

#[component]
pub fn GridTools() -> impl IntoView {
    let cursor: Cursor = expect_context();
    let draft = cursor.draft;
    let row = Memo::new(move |_| match cursor.cell() {
        (Line::Operation(i), _) if i < cursor.size().0 => Some(i),
        _ => None,
    });
    let column = Memo::new(move |_| cursor.cell().1.min(cursor.size().1.saturating_sub(1)));
    let name = move |line, column| cursor.read(|layout| layout.grid.cell(line, column).to_owned());
    let switch_row = move |event| {
        if let Some(i) = row.get_untracked() {
            draft.edit("", Edit::SwitchRow(i, event_target_checked(&event)));
        }
    };
    let is_switched_on = move || {
        row.get().is_none_or(|i| {
            cursor.read(|layout| {
                layout.roles.rows.get(i) == Some(&true) || layout.enforced == Some(i)
            })
        })
    };
    let add_row = move |_| {
        let new_row = match untrack(|| cursor.cell()) {
            (Line::Operation(i), _) => (i + 1).min(untrack(|| cursor.size().0)),
            _ => 0,
        };
        draft.edit("", Edit::AddRow(new_row));
        browser::after(0, move || cursor.go(Line::Operation(new_row), 0));
    };
    let add_column = move |_| {
        let new_column = column.get_untracked() + 1;
        draft.edit("", Edit::AddColumn(new_column, Role::Resource));
        browser::after(0, move || cursor.go(Line::Header, new_column));
    };
    let remove_row = move || {
        let Some(i) = row.get_untracked() else { return };
        let name = untrack(|| name(Line::Operation(i), 0));
        cursor
            .held_height
            .set(cursor.frame.get_untracked().map_or(0, |frame| frame.offset_height()));
        draft.edit("", Edit::RemoveRow(i));
        draft.toast.tell_of_removal(&format!("the row {}", quoted(&name)));
    };
    let remove_column = move || {
        let name = untrack(|| name(Line::Header, column.get()));
        draft.edit("", Edit::RemoveColumn(column.get_untracked()));
        draft.toast.tell_of_removal(&format!("the column {}", quoted(&name)));
    };
    let is_sample = move || draft.is_sample();
    let has_fixed_role = move || {
        let role = cursor.read(|layout| layout.roles.columns.get(column.get()).copied());
        column.get() == 0 || (is_sample() && role.is_some_and(|role| !role.suits_a_sample()))
    };
    let set_role = move |event| {
        if let Some(role) = Role::named(&event_target_value(&event)) {
            draft.edit("", Edit::SetRole(column.get_untracked(), role));
        }
    };
    let option = move |role: Role| {
        let is_chosen =
            move || cursor.read(|layout| layout.roles.columns.get(column.get()) == Some(&role));
        view! {
            <option prop:selected=is_chosen disabled=move || is_sample() && !role.suits_a_sample()>
                {role.name()}
            </option>
        }
    };
    view! {
        <div class="tools" id="grid-tools" tabindex="-1" hidden=move || cursor.size().1 == 0>
            <span>"Row " <b>{move || row.get().map(|i| name(Line::Operation(i), 0))}</b></span>
            <label class="switch">
                <input
                    type="checkbox"
                    disabled=move || row.get().is_none() || is_sample()
                    prop:checked=is_switched_on
                    on:change=switch_row
                />
                "switched on"
            </label>
            <button aria-label="Add row" disabled=is_sample on:click=add_row>
                "Add"
            </button>
            <button
                aria-label="Remove row"
                disabled=move || row.get().is_none() || is_sample()
                class="removes"
                on:click=browser::once(remove_row)
            >
                "Remove"
            </button>

            <span>"Column " <b>{move || name(Line::Header, column.get())}</b></span>
            <select aria-label="Role of the column" disabled=has_fixed_role on:change=set_role>
                {Role::ALL
                    .into_iter()
                    .map(|(role, _)| role)
                    .filter(|role| !role.labels_rows())
                    .map(option)
                    .collect_view()}
            </select>
            <button aria-label="Add column" disabled=is_sample on:click=add_column>
                "Add"
            </button>
            <button
                aria-label="Remove column"
                disabled=move || column.get() == 0 || cursor.size().1 <= MIN_COLUMNS || is_sample()
                class="removes"
                on:click=browser::once(remove_column)
            >
                "Remove"
            </button>
        </div>
    }
}
