//! The input: the table as text and as a grid, and what was understood of it.

use super::cursor::Cursor;
use super::draft::{Draft, LARGE};
use super::files::{FilePicker, FileStatus, Files, is_whole, pasted};
use super::grid::GridView;
use super::grid_tools::GridTools;
use super::shown::Shown;
use super::storage::Storage;
use crate::app::History;
use crate::input::{Problem, Severity, Source};
use crate::link;
use crate::model::{DecimalMark, Scenario};
use leptos::prelude::*;
use std::sync::Arc;
use web_sys::ClipboardEvent;

#[component]
pub fn Editor() -> impl IntoView {
    let draft: Draft = expect_context();
    let shown: Shown = expect_context();
    let storage: Storage = expect_context();
    let cursor = Cursor::new(draft);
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
            <FileStatus is_traffic=false />
            <TextBox source=Source::Table />
            <GridView cursor />
            <GridTools cursor />
            <p class="summary" id="summary">
                {move || shown.input_report.with(|read| read.summary.clone())}
            </p>
            <Problems cursor source=None />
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
    let field = move |scenario: &mut Scenario, text: String| {
        *(if is_table { &mut scenario.table } else { &mut scenario.traffic }) = text.into()
    };
    let text: Memo<Arc<str>> = Memo::new(move |_| {
        draft
            .history
            .with(|h| if is_table { h.current.table.clone() } else { h.current.traffic.clone() })
    });
    let insists = RwSignal::new(false);
    let is_folded = Memo::new(move |_| text.with(|text| text.len() > LARGE) && !insists.get());
    let paste = move |event: ClipboardEvent| {
        let text = pasted(&event);
        if text.len() > LARGE || is_folded.get_untracked() || (is_table && is_whole(&text)) {
            event.prevent_default();
            insists.set(false);
            if is_table {
                files.take_text(text)
            } else {
                draft.change("", |scenario| field(scenario, text))
            }
        }
    };
    let typed = move |event| match event_target_value(&event) {
        text if is_table && link::carrier(&text).is_some() => files.take_text(text),
        text => draft
            .change(if is_table { "table" } else { "traffic" }, |scenario| field(scenario, text)),
    };
    let placeholder = move || match (is_folded.get(), is_table) {
        (true, _) => "This table is too large to show quickly as text. Paste here to replace it.",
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
                on:paste=paste
                on:input=typed
            />
        </label>
        <button class="quiet" hidden=move || !is_folded.get() on:click=move |_| insists.set(true)>
            "Show the text anyway"
        </button>
    }
}

/// Errors and notices, from one source or from both.
#[component]
pub fn Problems(cursor: Cursor, source: Option<Source>) -> impl IntoView {
    let draft = cursor.draft;
    let shown: Shown = expect_context();
    let wanted = move |problem: &&Problem| source.is_none_or(|source| source == problem.source);
    let problems = Memo::new(move |_| {
        shown
            .input_report
            .with(|read| read.problems.iter().filter(wanted).cloned().collect::<Vec<_>>())
    });
    let item = move |problem: Problem| {
        let is_error = problem.severity == Severity::Error;
        let cell = problem.cell.filter(|_| problem.source == Source::Table);
        view! {
            <li class=if is_error { "error" } else { "notice" }>
                <strong>{if is_error { "Error" } else { "Notice" }}</strong>
                " "
                {problem.to_string()}
                " "
                {cell
                    .map(|(line, column)| {
                        view! {
                            <button class="quiet" on:click=move |_| cursor.go(line, column)>
                                "Go to the cell"
                            </button>
                        }
                    })}
            </li>
        }
    };
    let mark = move || shown.input_report.with(|read| read.guessed_mark);
    let other = move || {
        if mark() == Some(DecimalMark::Comma) { DecimalMark::Point } else { DecimalMark::Comma }
    };
    view! {
        <ul class="problems" aria-label="Errors and notices" tabindex="0">
            {move || problems.get().into_iter().map(item).collect_view()}
        </ul>
        <button
            hidden=move || mark().is_none()
            on:click=move |_| draft.set("", |settings| settings.decimal = Some(untrack(other)))
        >
            {move || {
                if other() == DecimalMark::Comma {
                    "Read commas as decimal marks"
                } else {
                    "Read points as decimal marks"
                }
            }}
        </button>
    }
}
