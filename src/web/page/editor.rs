//! The input: the table as text and as a grid, and what was understood of it.

use super::cursor::Cursor;
use super::draft::{Draft, LARGE};
use super::files::{FilePicker, FileStatus, Files, is_whole, pasted};
use super::grid::GridView;
use super::grid_tools::GridTools;
use super::importing::Importing;
use super::problems::Problems;
use super::shown::Shown;
use super::storage::Storage;
use crate::app::History;
use crate::link;
use crate::table::Source;

use leptos::prelude::*;
use std::sync::Arc;
use web_sys::{ClipboardEvent, HtmlTextAreaElement};

#[component]
pub fn Editor(cursor: Cursor) -> impl IntoView {
    let importing: Importing = expect_context();
    let draft: Draft = expect_context();
    let shown: Shown = expect_context();
    let storage: Storage = expect_context();
    let is_alone = move || !importing.is_checking.get();
    let can_check = move || is_alone() && importing.report.with(|report| report.check.is_some());
    let can = move |can: fn(&History) -> bool| move || !draft.history.with(can);
    view! {
        <section class="card editor" aria-labelledby="input-title">
            <div class="bar">
                <h2 id="input-title" tabindex="-1">
                    "Your chain"
                </h2>
                <FilePicker is_traffic=false />
                <button
                    disabled=can(History::can_undo)
                    on:click=move |_| draft.travel(History::undo)
                >
                    "Undo"
                </button>
                <button
                    disabled=can(History::can_redo)
                    on:click=move |_| draft.travel(History::redo)
                >
                    "Redo"
                </button>
            </div>
            {move || is_alone().then(|| view! { <FileStatus is_traffic=false /> })}
            <TextBox source=Source::Table />
            <GridView cursor />
            <GridTools cursor />
            <p class="summary" id="summary">
                {move || shown.input_report.with(|read| read.summary.clone())}
            </p>
            {move || is_alone().then(|| view! { <Problems cursor source=None /> })}
            <button hidden=move || !can_check() on:click=move |_| importing.is_checking.set(true)>
                "Check the columns"
            </button>
            <p class="warning" hidden=move || !storage.has_failed.get()>
                "This browser cannot store the table, so a reload may lose it. Download the scenario file to keep it."
            </p>
        </section>
    }
}

/// The text of the table, or of the traffic table.
#[component]
pub fn TextBox(source: Source) -> impl IntoView {
    let draft: Draft = expect_context();
    let files: Files = expect_context();
    let is_table = source == Source::Table;
    let importing: Importing = expect_context();
    let text: Memo<Arc<str>> = Memo::new(move |_| {
        draft.history.with(|History { current, .. }| {
            let (strict, typed) = if is_table {
                (&current.table, &current.draft)
            } else {
                (&current.traffic, &current.traffic_draft)
            };
            typed.as_ref().map_or(strict, |typed| &typed.text).clone()
        })
    });
    let insists = RwSignal::new(false);
    let is_folded = Memo::new(move |_| text.with(|text| text.len() > LARGE) && !insists.get());
    let paste = move |event: ClipboardEvent| {
        let (text, own): (_, HtmlTextAreaElement) = (pasted(&event), event_target(&event));
        let replaces_all = own.selection_start() == Ok(Some(0))
            && own.selection_end() == Ok(Some(own.text_length()));
        if text.len() > LARGE
            || (replaces_all && !text.trim().is_empty())
            || is_folded.get_untracked()
            || (is_table && is_whole(&text))
        {
            event.prevent_default();
            insists.set(false);
            if is_table { files.take_text(text) } else { draft.write(source, text, true) }
        }
    };
    let typed = move |event| match event_target_value(&event) {
        text if is_table && link::carrier(&text).is_some() => files.take_text(text),
        text => draft.write(source, text, false),
    };
    let placeholder = move || match (is_folded.get(), is_table) {
        (true, _) => "This table is too large to show as text.\nPaste here to replace it.",
        (false, true) => "operation,compute,state\ntransfer,2,1\nswap,6,2\ncapacity,15,3",
        (false, false) => "operation,January,February\ntransfer,9100,8800\nswap,2300,4100",
    };
    view! {
        <label class="field">
            {if is_table { "Paste or type a table, or drop a file" } else { "Traffic counts" }}
            <textarea
                id=if is_table { "table-text" } else { "traffic-text" }
                rows="6"
                wrap="off"
                spellcheck="false"
                autocapitalize="off"
                placeholder=placeholder
                prop:value=move || {
                    if is_folded.get() { String::new() } else { text.get().to_string() }
                }
                on:focus=move |_| importing.warm_up()
                on:paste=paste
                on:input=typed
            />
        </label>
        <button class="quiet" hidden=move || !is_folded.get() on:click=move |_| insists.set(true)>
            "Show the text anyway"
        </button>
    }
}
