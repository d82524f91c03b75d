//! The list in which the user's tables are opened and deleted, and the warning that storage is full.

use super::address;
use super::browser;
use super::table_list::Listed;
use super::tables::{Stored, Tables};
use leptos::prelude::*;

#[component]
pub fn YourTables(#[prop(into)] is_open: Signal<bool>) -> impl IntoView {
    let tables: Tables = expect_context();
    let all = tables.list.tables;
    let ids = move || all.with(|all| all.iter().map(|table| table.id.clone()).collect::<Vec<_>>());
    let count = move || all.with(|all| all.iter().filter(|table| !table.is_deleted).count());
    view! {
        <details class="your-tables" open=is_open hidden=move || all.with(Vec::is_empty)>
            <summary>"Your tables (" {count} ")"</summary>
            <ul aria-label="Your tables">
                <For each=ids key=String::clone children=move |id| item(tables, id) />
            </ul>
            <p class="note">"They are stored in this browser only."</p>
        </details>
    }
}

/// A deleted table keeps its place until the page is left, so it can be restored, and no other
/// table slides under the pointer.
fn item(tables: Tables, id: String) -> impl IntoView {
    let link = format!("#{}{id}", address::TABLE);
    let id = StoredValue::new(id);
    let listed = Memo::new(move |_| {
        tables.list.tables.with(|all| all.iter().find(|table| table.id == id.get_value()).cloned())
    });
    let text = move |read: fn(Listed) -> String| move || listed.get().map(read).unwrap_or_default();
    let is_deleted = move || listed.get().is_some_and(|table| table.is_deleted);
    let verb = move || if is_deleted() { "Restore" } else { "Delete" };
    let toggle = move || match untrack(is_deleted) {
        true => tables.list.restore(&id.get_value()),
        false => tables.delete(&id.get_value()),
    };
    view! {
        <li class:deleted=is_deleted>
            <a
                href=move || (!is_deleted()).then(|| link.clone())
                aria-current=move || (tables.open_id() == Some(id.get_value())).then_some("true")
            >
                <b>{text(|table| table.name.title)}</b>
                " "
                <small>{text(when)} {text(detail)}</small>
            </a>
            <button
                class="quiet removes"
                aria-label=move || format!("{}: {}", verb(), text(|table| table.name.title)())
                on:click=browser::once(toggle)
            >
                {verb}
            </button>
        </li>
    }
}

fn when(table: Listed) -> String {
    if table.is_deleted {
        "Deleted".into()
    } else if table.is_at_risk {
        "Not stored, and lost when this tab closes".into()
    } else if table.time == 0.0 {
        "From an earlier version of gasdim".into()
    } else {
        browser::time_text(table.time)
    }
}

fn detail(table: Listed) -> String {
    if table.name.detail.is_empty() { String::new() } else { format!(" · {}", table.name.detail) }
}

#[component]
pub fn StorageWarning() -> impl IntoView {
    let tables: Tables = expect_context();
    let text = move || match tables.stored.get() {
        Stored::All => "",
        Stored::NoSteps => {
            "This browser's storage is full. The table is stored, but a reload will lose its undo \
             steps. To make room, delete some of your tables."
        }
        Stored::Nothing => {
            "This browser's storage is full or switched off, so it cannot store this table. Delete \
             some of your tables, or download the scenario file under Share."
        }
    };
    view! {
        <p id="storage" class="warning" role="status">
            {text}
        </p>
    }
}
