//! The page: a few parts that hold its state, and Leptos components that draw what the workers
//! send.
//!
//! Start with `flow`. It makes the parts, and says what follows from each change: an edit changes
//! the `draft`, the workers are asked about the new scenario, and their replies land in `shown`,
//! which the components read. Each part is a `Copy` handle that a component takes from its context.
//!
//! | state | what it holds or does |
//! | --- | --- |
//! | `flow` | Connects all the other parts. |
//! | `draft` | The scenario, its undo steps and its grid. |
//! | `shown` | The answer and the view that are on the screen. |
//! | `importing` | Has drafts and files turned into strict tables. |
//! | `search`, `logs` | Run the search for designs, and replay logs. |
//! | `files` | Takes in files and pasted tables. |
//! | `formula_list` | Reads and changes the formulas. |
//! | `address` | Keeps the scenario in the URL. |
//! | `tables`, `table_list` | Open tables, and keep the user's own in the browser's storage. |
//! | `cursor`, `panel`, `toast` | The grid's position, the editor's mode and the passing message. |
//!
//! | components | what they draw |
//! | --- | --- |
//! | `workbench` | The frame around the input and the results. |
//! | `editor`, `grid`, `grid_cell`, `grid_tools` | The table, as text and as a grid. |
//! | `your_tables` | The list of stored tables. |
//! | `check`, `resources`, `problems`, `matches` | What the input still needs from the user. |
//! | `answer`, `game`, `design`, `groups`, `sliders`, `confidence` | The first screen. |
//! | `search_line` | How the search is going. |
//! | `views`, `table`, `chart`, `controls` | The tabs and their elements. |
//! | `formulas`, `formula_box` | The rules and definitions that the user types. |
//! | `share`, `downloads`, `menu` | The menus that copy and save. |
//!
//! | helpers | what they are for |
//! | --- | --- |
//! | `client` | Talks to a worker, and replaces it when it fails. |
//! | `browser` | Timers, and the services of site/browser.js. |
//! | `actions` | Carries out what a report's button asks for. |
//! | `hook` | Lets a part tell `flow` of an event without importing it. |

mod actions;
mod address;
mod answer;
mod browser;
mod chart;
mod check;
mod client;
mod confidence;
mod controls;
mod cursor;
mod design;
mod downloads;
mod draft;
mod editor;
mod files;
mod flow;
mod formula_box;
mod formula_list;
mod formulas;
mod game;
mod grid;
mod grid_cell;
mod grid_tools;
mod groups;
mod hook;
mod importing;
mod logs;
mod long_form;
mod matches;
mod menu;
mod other_blocks;
mod panel;
mod problems;
mod resources;
mod search;
mod search_line;
mod share;
mod shown;
mod sliders;
mod table;
mod table_list;
mod tables;
mod toast;
mod views;
mod workbench;
mod your_tables;

use draft::{Draft, Stage};
use flow::Flow;
use gasdim_app::History;
use gasdim_table::InputTable;
use leptos::portal::Portal;
use leptos::prelude::*;
use toast::Toast;
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, DragEvent, Element, Event, KeyboardEvent};

/// An element of index.html, which has the header and the chains before any WebAssembly is here.
fn slot(id: &str) -> Element {
    document().get_element_by_id(id).expect("index.html has it")
}

/// Starts the page.
pub fn page() {
    mount_to(slot("app").unchecked_into(), App).forget();
}

#[component]
fn App() -> impl IntoView {
    let flow = Flow::provide();
    let draft: Draft = expect_context();
    let toast: Toast = expect_context();
    let sharing = share::Sharing::new();
    provide_context(sharing);
    listen(flow);
    browser::keep_place();
    flow.start();
    take_input_from_home();

    let stage = Memo::new(move |_| draft.stage.get());
    Effect::new(move |_| browser::show_home(stage.get() == Stage::Home));
    let is_preview_over = RwSignal::new(false);
    browser::after_preview(browser::callback(move |_| is_preview_over.set(true)));
    let content = move || match stage.get() {
        _ if !is_preview_over.get() => ().into_any(),
        Stage::Home => ().into_any(),
        Stage::Opening => view! {
            <p class="waiting" role="status">
                "Opening the link…"
            </p>
        }
        .into_any(),
        Stage::Broken(why) => view! {
            <section class="card broken" role="alert">
                <h2>"This link cannot be opened"</h2>
                <p>{why}</p>
                <a class="button" href=format!("#{}", address::HOME)>
                    "Leave it, and open gasdim"
                </a>
            </section>
        }
        .into_any(),
        Stage::Ready => view! { <workbench::Workbench /> }.into_any(),
    };
    let can_share = move || {
        stage.get() == Stage::Ready && !draft.history.with(|history| history.current.is_blank())
    };
    view! {
        <Portal mount=slot("share")>
            <Show when=can_share>
                <share::ShareMenu />
            </Show>
        </Portal>
        <Portal mount=slot("your-tables")>
            <Show when=move || stage.get() == Stage::Home>
                <your_tables::YourTables is_open=true />
            </Show>
        </Portal>
        <your_tables::StorageWarning />
        <share::ManualCopy />
        <importing::LogProgress />
        {content}
        <p class="toast" class:shown=move || !toast.text.with(String::is_empty) role="status">
            {move || toast.text.get()}
            <button
                aria-label="Undo the removal"
                hidden=move || !toast.offers_undo.get()
                on:click=move |_| draft.travel(History::undo)
            >
                "Undo"
            </button>
        </p>
    }
}

/// Opens what was pasted or picked on the opening page, even before this code was here.
fn take_input_from_home() {
    let files: files::Files = expect_context();
    browser::on_home_input(browser::callback(move |input| match input.as_string() {
        Some(text) => files.open_text(text),
        None => {
            let list = js_sys::Array::from(&input);
            files.open_all(list.iter().map(JsCast::unchecked_into).collect(), InputTable::Table)
        }
    }));
}

/// Handles the events that belong to the window, and not to any one component.
fn listen(flow: Flow) {
    let draft: Draft = expect_context();
    let files: files::Files = expect_context();
    let tables: tables::Tables = expect_context();
    let address: address::Address = expect_context();
    // Two entries of the browser's history may have the same fragment and different tables.
    for event in ["hashchange", "popstate"] {
        browser::on_window(event, move |_: Event| {
            if !address.is_as_last_seen() {
                flow.open_address();
            }
        });
    }
    // A phone may end a tab that is out of sight without another word.
    for event in ["pagehide", "visibilitychange"] {
        browser::on_window(event, move |_: Event| tables.save());
    }
    browser::on_window("storage", move |_: Event| tables.list.read_all());
    browser::on_window("dragover", |event: DragEvent| event.prevent_default());
    browser::on_window("drop", move |event: DragEvent| {
        if let Some(list) = event.data_transfer().and_then(|data| data.files())
            && list.length() > 0
        {
            event.prevent_default();
            let on_traffic = event_target::<Element>(&event)
                .closest(".traffic-input")
                .is_ok_and(|ancestor| ancestor.is_some());
            let source = if on_traffic { InputTable::Traffic } else { InputTable::Table };
            files.open(&list, source);
        }
    });
    browser::on_window("paste", move |event: ClipboardEvent| {
        if !matches!(&*event_target::<Element>(&event).tag_name(), "INPUT" | "TEXTAREA") {
            files.paste_outside_boxes(files::pasted(&event));
        }
    });
    browser::on_window("keydown", move |event: KeyboardEvent| undo_or_redo(draft, &event));
}

/// The page has one undo history, shared by every box whose text is part of the scenario. Any
/// other box is marked `data-own-undo`, and keeps the browser's undo.
fn undo_or_redo(draft: Draft, event: &KeyboardEvent) {
    let key = event.key();
    let is_shortcut = event.ctrl_key() || event.meta_key();
    if !is_shortcut || draft.stage.get_untracked() != Stage::Ready {
        return;
    }
    if event_target::<Element>(event).has_attribute("data-own-undo") {
        return;
    }
    let step = match &*key {
        "z" | "Z" if !event.shift_key() => History::undo,
        "z" | "Z" | "y" => History::redo,
        _ => return,
    };
    event.prevent_default();
    draft.travel(step);
}
