//! The page: state, and Leptos components that draw what the worker sends.

mod address;
mod answer;
mod browser;
mod chart;
mod client;
mod controls;
mod cursor;
mod editor;
mod files;
mod grid;
mod grid_tools;
mod groups;
mod search;
mod share;
mod state;
mod storage;
mod table;
mod views;

use crate::app::{EXAMPLE_NAMES, FIRST_EXAMPLE, History, Reply, Request};
use crate::model::{Scenario, Settings};
use leptos::prelude::*;
use state::{Stage, State};
use std::sync::Arc;
use web_sys::{ClipboardEvent, DragEvent, Element, Event, KeyboardEvent};

pub fn page() {
    mount_to_body(App);
    browser::reached("started");
}

#[component]
fn App() -> impl IntoView {
    let (history, is_newer) =
        storage::restore().unwrap_or_else(|| (History::new(Scenario::of(FIRST_EXAMPLE)), false));
    let state = State::new(history);
    let (files, copier) = (files::Files::new(state), share::Copier::new(state));
    listen(state, files);
    if is_newer {
        state.open(state.scenario())
    } else {
        state.address.open(state)
    }

    let has_update = RwSignal::new(false);
    browser::on_window("gasdim-updated", move |_: Event| has_update.set(true));
    let stage = Memo::new(move |_| state.stage.get());
    let content = move || {
        match stage.get() {
        Stage::Opening => view! { <p class="card waiting">"Opening the link…"</p> }.into_any(),
        Stage::Broken(why) => view! {
            <section class="card broken" role="alert">
                <h2>"This link cannot be opened"</h2>
                <p>{why}</p>
                <button on:click=move |_| state.open(state.scenario())>"Leave it, and open gasdim"</button>
            </section>
        }
        .into_any(),
        Stage::Ready => view! {
            <div class="results">
                <answer::AnswerCard state />
                <views::Views state files />
            </div>
            <div class="inputs">
                <editor::Editor state files />
                <share::ShareCard state />
            </div>
        }
        .into_any(),
    }
    };
    view! {
        <header>
            <h1>"gasdim " <span>"Does your chain need multidimensional fees?"</span></h1>
            <div class="actions">
                <Examples state />
                <share::CopyButtons copier />
            </div>
            <p class="update" hidden=move || !has_update.get()>
                "A new version of gasdim is ready. Your input will be kept. "
                <button on:click=move |_| _ = location().reload()>"Reload"</button>
            </p>
            <share::ManualCopy copier />
        </header>
        <main>{content}</main>
        <footer>
            <p>"Runs in your browser; your table is sent nowhere. Method: Lavee, Nisan, Pai and Resnick (2025)."</p>
            <p class="toast" role="status">{move || state.toast.get()}</p>
        </footer>
    }
}

#[component]
fn Examples(state: State) -> impl IntoView {
    let loaded = RwSignal::new(None::<(usize, Arc<str>)>);
    let choose = move |event: Event| {
        let Ok(at) = event_target_value(&event).parse() else { return };
        state.details().ask(Request::Example(at), move |reply| match reply {
            Reply::Text(table) => {
                let Scenario { settings, baseline, .. } = state.scenario();
                let settings = Settings { view: settings.view, ..Settings::default() };
                let example = Scenario { settings, baseline, ..Scenario::of(&table) };
                loaded.set(Some((at, example.table.clone())));
                state.open(example);
            }
            Reply::Failed(why) => state.tell(why),
            _ => {}
        });
    };
    // The menu names an example until it is edited, so that arrow keys can step through all of them.
    let current = Memo::new(move |_| {
        let is_on_show = |(_, table): &(usize, Arc<str>)| {
            state.history.with(|history| history.current.table == *table)
        };
        loaded.get().filter(is_on_show).map_or(String::new(), |(at, _)| at.to_string())
    });
    let option =
        |(at, name): (usize, &'static str)| view! { <option value=at.to_string()>{name}</option> };
    view! {
        <select aria-label="Examples" on:change=choose prop:value=current>
            <option value="" disabled selected>"Examples"</option>
            {EXAMPLE_NAMES.into_iter().enumerate().map(option).collect_view()}
        </select>
    }
}

fn listen(state: State, files: files::Files) {
    browser::on_window("hashchange", move |_: Event| state.address.open(state));
    browser::on_window("pagehide", move |_: Event| state.storage.save(state, true));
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
            files.take_text(editor::pasted(&event));
        }
    });
    // The page has one undo history, shared by every box whose text is part of the scenario.
    browser::on_window("keydown", move |event: KeyboardEvent| {
        let step = match &*event.key() {
            _ if !(event.ctrl_key() || event.meta_key())
                || state.stage.get_untracked() != Stage::Ready =>
            {
                return;
            }
            _ if event_target::<Element>(&event).has_attribute("data-own-undo") => return,
            "z" | "Z" if !event.shift_key() => History::undo,
            "z" | "Z" | "y" => History::redo,
            _ => return,
        };
        event.prevent_default();
        state.travel(step);
    });
}
