//! The page: a few parts that hold its state, and Leptos components that draw what the workers send.

mod actions;
mod address;
mod answer;
mod browser;
mod chart;
mod check;
mod client;
mod controls;
mod cursor;
mod design;
mod downloads;
mod draft;
mod editor;
mod files;
mod flow;
mod grid;
mod grid_tools;
mod groups;
mod hook;
mod importing;
mod logs;
mod matches;
mod menu;
mod panel;
mod problems;
mod search;
mod share;
mod shown;
mod storage;
mod table;
mod toast;
mod views;
mod workbench;

use draft::{Draft, Stage};
use flow::Flow;
use gasdim_app::History;
use leptos::portal::Portal;
use leptos::prelude::*;
use toast::Toast;
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, DragEvent, Element, Event, KeyboardEvent};

/// An element of index.html, which has the header and the chains before any WebAssembly is here.
fn slot(id: &str) -> Element {
    document().get_element_by_id(id).expect("index.html has it")
}

pub fn page() {
    leptos::mount::mount_to(slot("app").unchecked_into(), App).forget();
}

#[component]
fn App() -> impl IntoView {
    let restored = storage::restore().unwrap_or_default();
    let flow = Flow::provide(restored.history);
    let (draft, toast, panel): (Draft, Toast, panel::Panel) =
        (expect_context(), expect_context(), expect_context());
    let sharing = share::Sharing::new();
    provide_context(sharing);
    listen(flow);
    panel.is_open.set(restored.is_editing);
    flow.start(restored.is_newer);

    let stage = Memo::new(move |_| draft.stage.get());
    Effect::new(move |_| browser::show_home(stage.get() == Stage::Home, draft.has_work()));
    let content = move || match stage.get() {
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
    let can_share =
        move || stage.get() == Stage::Ready && !draft.history.with(|own| own.current.is_blank());
    view! {
        <Portal mount=slot("share")>
            <Show when=can_share>
                <share::ShareMenu />
            </Show>
        </Portal>
        <share::ManualCopy />
        <logs::LogProgress />
        {content}
        <p class="toast" role="status">
            {move || toast.text.get()}
        </p>
    }
}

fn listen(flow: Flow) {
    let draft: Draft = expect_context();
    let (files, storage): (files::Files, storage::Storage) = (expect_context(), expect_context());
    let address: address::Address = expect_context();
    browser::on_window("hashchange", move |_: Event| {
        if !address.is_own() {
            flow.open_address();
        }
    });
    browser::on_window("pagehide", move |_: Event| storage.save(true));
    browser::on_window("dragover", |event: DragEvent| event.prevent_default());
    browser::on_window("drop", move |event: DragEvent| {
        if let Some(file) = event.data_transfer().and_then(|data| data.files()?.get(0)) {
            event.prevent_default();
            let on_traffic = event_target::<Element>(&event)
                .closest(".traffic-input")
                .is_ok_and(|found| found.is_some());
            files.open(&file, on_traffic);
        }
    });
    // A paste outside any box is meant for the table.
    browser::on_window("paste", move |event: ClipboardEvent| {
        if !matches!(&*event_target::<Element>(&event).tag_name(), "INPUT" | "TEXTAREA") {
            files.take_text(files::pasted(&event));
        }
    });
    // The page has one undo history, shared by every box whose text is part of the scenario.
    browser::on_window("keydown", move |event: KeyboardEvent| {
        let step = match &*event.key() {
            _ if !(event.ctrl_key() || event.meta_key())
                || draft.stage.get_untracked() != Stage::Ready =>
            {
                return;
            }
            _ if event_target::<Element>(&event).has_attribute("data-own-undo") => return,
            "z" | "Z" if !event.shift_key() => History::undo,
            "z" | "Z" | "y" => History::redo,
            _ => return,
        };
        event.prevent_default();
        draft.travel(step);
    });
}
