//! What can be done to the row and the column that the cursor is in.

use super::browser;
use super::cursor::Cursor;
use gasdim_model::Role;
use gasdim_table::{Edit, Line};
use leptos::prelude::*;

#[component]
pub fn GridTools() -> impl IntoView {
    let cursor: Cursor = expect_context();
    let draft = cursor.draft;
    let row = Memo::new(move |_| match cursor.at() {
        (Line::Operation(i), _) if i < cursor.size().0 => Some(i),
        _ => None,
    });
    let column = Memo::new(move |_| cursor.at().1.min(cursor.size().1.saturating_sub(1)));
    let name = move |line, column| cursor.read(|layout| layout.grid.cell(line, column).to_owned());
    let on_row = move |edit: &dyn Fn(usize) -> Edit| {
        row.get_untracked().into_iter().for_each(|i| draft.edit("", edit(i)))
    };
    let add_row = move |_| {
        let at = if let (Line::Operation(i), _) = untrack(|| cursor.at()) {
            (i + 1).min(untrack(|| cursor.size().0))
        } else {
            0
        };
        draft.edit("", Edit::AddRow(at));
        browser::after(0, move || cursor.go(Line::Operation(at), 0));
    };
    let add_column = move |_| {
        let at = column.get_untracked() + 1;
        draft.edit("", Edit::AddColumn(at, Role::Resource));
        browser::after(0, move || cursor.go(Line::Header, at));
    };
    let set_role = move |event| {
        let chosen = Role::named(&event_target_value(&event));
        chosen
            .into_iter()
            .for_each(|role| draft.edit("", Edit::SetRole(column.get_untracked(), role)));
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
                    prop:checked=move || {
                        row.get()
                            .is_none_or(|i| {
                                cursor
                                    .read(|layout| {
                                        layout.roles.rows.get(i) == Some(&true)
                                            || layout.enforced == Some(i)
                                    })
                            })
                    }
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
                disabled=move || column.get() == 0 || cursor.size().1 <= 2
                on:click=move |_| draft.edit("", Edit::RemoveColumn(column.get_untracked()))
            >
                "Remove"
            </button>
        </div>
    }
}
