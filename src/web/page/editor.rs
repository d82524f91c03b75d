//! The input: the table as text and as a grid, and what was understood of it.

use super::browser;
use super::cursor::Cursor;
use super::draft::{Draft, LARGE_TABLE_BYTES, SAMPLE_IS_FIXED};
use super::files::{FilePicker, FileStatus, Files, LogFileOffer, pasted};
use super::formulas::Definitions;
use super::grid::GridView;
use super::grid_tools::GridTools;
use super::importing::Importing;
use super::problems::Problems;
use super::shown::Shown;
use super::tables::Tables;
use super::your_tables::YourTables;
use gasdim_app::History;
use gasdim_link::{self as link, Carrier};
use gasdim_model::Scenario;
use gasdim_table::{Edit, Grid, InputTable, Line};
use leptos::prelude::*;
use std::sync::Arc;
use web_sys::{ClipboardEvent, HtmlTextAreaElement};

const NEW_TABLE: &str = "operation,compute,storage\n";

#[component]
pub fn Editor() -> impl IntoView {
    let importing: Importing = expect_context();
    let cursor: Cursor = expect_context();
    let shown: Shown = expect_context();
    let tables: Tables = expect_context();
    let Cursor { draft, panel, .. } = cursor;
    let is_blank = Memo::new(move |_| draft.history.with(|history| history.current.is_blank()));
    let has_grid = move || draft.history.with(|history| !history.current.table.is_empty());
    let is_text = Memo::new(move |_| panel.is_text.get() || !has_grid());
    // While the check is open, it shows the file's status and the problems in the editor's place.
    let is_check_closed = Memo::new(move |_| !importing.is_checking.get());
    let can_check =
        move || is_check_closed.get() && importing.report.with(|report| report.check.is_some());
    let cannot = move |can: fn(&History) -> bool| move || !draft.history.with(can);
    let new_table = move |_| {
        tables.visit(Scenario { table: NEW_TABLE.into(), ..Scenario::fresh() }, Vec::new());
        browser::after(0, move || cursor.go(Line::Operation(0), 0));
    };
    let mode = move |label: &'static str, shows_text: bool| {
        view! {
            <button
                aria-pressed=move || (is_text.get() == shows_text).to_string()
                on:click=move |_| panel.is_text.set(shows_text)
            >
                {label}
            </button>
        }
    };
    view! {
        <section class="card editor" aria-labelledby="input-title">
            <div class="bar">
                <h2 id="input-title" tabindex="-1">
                    "Your data"
                </h2>
                <FilePicker source=InputTable::Table label="Open file" />
                <button on:click=new_table>"New table"</button>
                <button class="quiet" hidden=is_blank on:click=move |_| panel.is_open.set(false)>
                    "Hide"
                </button>
            </div>
            <div class="bar">
                <div>
                    <div
                        class="switcher"
                        role="group"
                        aria-label="Show the table as"
                        hidden=move || !has_grid()
                    >
                        {mode("Grid", false)}
                        {mode("Text", true)}
                    </div>
                </div>
                <button
                    class="quiet"
                    disabled=cannot(History::can_undo)
                    on:click=move |_| draft.travel(History::undo)
                >
                    "Undo"
                </button>
                <button
                    class="quiet"
                    disabled=cannot(History::can_redo)
                    on:click=move |_| draft.travel(History::redo)
                >
                    "Redo"
                </button>
            </div>
            {move || {
                is_check_closed.get().then(|| view! { <FileStatus source=InputTable::Table /> })
            }}
            <div hidden=move || !is_text.get() on:input=move |_| panel.is_text.set(true)>
                <TextBox source=InputTable::Table />
            </div>
            <div class="stack" hidden=is_text>
                <GridView />
                <GridTools />
            </div>
            <div class="stack" hidden=is_blank>
                <p class="summary" id="summary">
                    {move || shown.input_report.with(|report| report.summary.clone())}
                    " "
                    {move || draft.is_sample().then_some(SAMPLE_IS_FIXED)}
                </p>
                {move || is_check_closed.get().then(|| view! { <Problems source=None /> })}
                <button
                    hidden=move || !can_check()
                    on:click=move |_| importing.is_checking.set(true)
                >
                    "Check the columns"
                </button>
                <LogFileOffer is_for_rows=false />
                <Show when=move || is_check_closed.get()>
                    <Definitions id="edited-formula" />
                </Show>
                <Description />
            </div>
            <YourTables is_open=is_blank />
        </section>
    }
}

/// The boxes for the table's title and notes.
#[component]
fn Description() -> impl IntoView {
    let draft: Draft = expect_context();
    let text = move |read: fn(&Grid) -> &String| {
        Memo::new(move |_| {
            draft.layout.with(|layout| {
                layout.as_ref().map(|layout| read(&layout.grid).clone()).unwrap_or_default()
            })
        })
    };
    view! {
        <details class="description" hidden=move || draft.layout.with(Option::is_none)>
            <summary>"Title, sources and caveats"</summary>
            <label class="field">
                "Title"
                <input
                    prop:value=text(|grid| &grid.title)
                    on:input=move |event| {
                        draft.edit("title", Edit::Title(event_target_value(&event)))
                    }
                />
            </label>
            <label class="field">
                "Notes. Lines that start with “Source:” and “Caveats:” go with charts and posts."
                <textarea
                    rows="4"
                    prop:value=text(|grid| &grid.notes)
                    on:input=move |event| {
                        draft.edit("notes", Edit::Notes(event_target_value(&event)))
                    }
                />
            </label>
        </details>
    }
}

/// The text of a box before its selection, and after it.
fn around_selection(area: &HtmlTextAreaElement) -> (String, String) {
    let units: Vec<u16> = area.value().encode_utf16().collect();
    let offset = |offset: Result<Option<u32>, _>| {
        (offset.ok().flatten().unwrap_or(0) as usize).min(units.len())
    };
    let before = String::from_utf16_lossy(&units[..offset(area.selection_start())]);
    let after = String::from_utf16_lossy(&units[offset(area.selection_end())..]);
    (before, after)
}

/// The text of the table, or of the traffic table.
#[component]
pub fn TextBox(source: InputTable) -> impl IntoView {
    let draft: Draft = expect_context();
    let files: Files = expect_context();
    let is_table = source == InputTable::Table;
    let importing: Importing = expect_context();
    let text: Memo<Arc<str>> = Memo::new(move |_| {
        draft.history.with(|History { current, .. }| {
            let (strict, typed) = if is_table {
                (&current.table, &current.draft)
            } else {
                (&current.traffic, &current.traffic_draft)
            };
            let typed = typed.as_ref().filter(|typed| typed.files.is_empty());
            typed.map_or(strict, |typed| &typed.text).clone()
        })
    });
    // A large text would make the box slow, so it is left out until the user insists.
    let insists = RwSignal::new(false);
    let is_folded =
        Memo::new(move |_| text.with(|text| text.len() > LARGE_TABLE_BYTES) && !insists.get());
    let is_fixed = Memo::new(move |_| is_table && draft.is_sample());
    let paste = move |event: ClipboardEvent| {
        let pasted = pasted(&event);
        let (before, after) = around_selection(&event_target(&event));
        let replaces_all = before.trim().is_empty() && after.trim().is_empty();
        // No text is in sight to paste into, or the paste is no text of a table.
        let opens = is_folded.get_untracked()
            || is_fixed.get_untracked()
            || (replaces_all && link::carrier(&pasted).is_some());
        if pasted.trim().is_empty() {
            return;
        } else if is_table && opens {
            files.paste_outside_boxes(pasted);
        } else if replaces_all {
            insists.set(false);
            draft.write(source, pasted, true);
        } else if pasted.len() > LARGE_TABLE_BYTES {
            // The box itself would take seconds over it.
            draft.write(source, before + &pasted + &after, false);
        } else {
            return;
        }
        event.prevent_default();
    };
    let typed = move |event| {
        let text = event_target_value(&event);
        let is_file = matches!(link::carrier(&text), Some(Carrier::File(_)));
        if is_table && (is_file || (link::is_link(text.trim()) && text.contains('#'))) {
            files.open_text(text);
        } else {
            draft.write(source, text, false);
        }
    };
    let placeholder = move || match (is_folded.get(), is_table) {
        (true, true) => {
            "This table is too large to show as text.\nA table that is pasted here opens as a new one."
        }
        (true, false) => "These counts are too many to show as text.\nPaste here to replace them.",
        (false, true) => "operation,compute,state\ntransfer,2,1\nswap,6,2\ncapacity,15,3",
        (false, false) => "operation,January,February\ntransfer,9100,8800\nswap,2300,4100",
    };
    view! {
        <label class="field">
            {if is_table { "Paste or type a table, or drop a file" } else { "Traffic counts" }}
            <textarea
                id=if is_table { "table-text" } else { "traffic-text" }
                rows=if is_table { "14" } else { "5" }
                wrap="off"
                spellcheck="false"
                autocapitalize="off"
                placeholder=placeholder
                // A key in the empty box of a large text would replace all of it.
                readonly=move || is_folded.get() || is_fixed.get()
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
