//! What can be done to the row and the column that the cursor is in.

use super::browser;
use super::cursor::Cursor;
use gasdim_model::Role;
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
    let on_row = move |edit: &dyn Fn(usize) -> Edit| {
        if let Some(i) = row.get_untracked() {
            draft.edit("", edit(i));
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
    let set_role = move |event| {
        if let Some(role) = Role::named(&event_target_value(&event)) {
            draft.edit("", Edit::SetRole(column.get_untracked(), role));
        }
    };
    let option = move |role: Role| {
        let is_chosen =
            move || cursor.read(|layout| layout.roles.columns.get(column.get()) == Some(&role));
        view! { <option prop:selected=is_chosen>{role.name()}</option> }
    };
    view! {
        <div class="tools" id="grid-tools" tabindex="-1" hidden=move || cursor.size().1 == 0>
            <span>"Row " <b>{move || row.get().map(|i| name(Line::Operation(i), 0))}</b></span>
            <label class="switch">
                <input
                    type="checkbox"
                    disabled=move || row.get().is_none()
                    prop:checked=is_switched_on
                    on:change=move |event| on_row(
                        &|i| Edit::SwitchRow(i, event_target_checked(&event)),
                    )
                />
                "switched on"
            </label>
            <button aria-label="Add row" on:click=add_row>
                "Add"
            </button>
            <button
                aria-label="Remove row"
                disabled=move || row.get().is_none()
                on:click=move |_| on_row(&Edit::RemoveRow)
            >
                "Remove"
            </button>

            <span>"Column " <b>{move || name(Line::Header, column.get())}</b></span>
            <select
                aria-label="Role of the column"
                disabled=move || column.get() == 0
                on:change=set_role
            >
                {Role::ALL
                    .into_iter()
                    .map(|(role, _)| role)
                    .filter(|role| !role.labels_rows())
                    .map(option)
                    .collect_view()}
            </select>
            <button aria-label="Add column" on:click=add_column>
                "Add"
            </button>
            <button
                aria-label="Remove column"
                disabled=move || column.get() == 0 || cursor.size().1 <= MIN_COLUMNS
                on:click=move |_| draft.edit("", Edit::RemoveColumn(column.get_untracked()))
            >
                "Remove"
            </button>
        </div>
    }
}
