//! The page: a few parts that hold its state, and Leptos components that draw what the workers send.

mod address;
mod answer;
mod browser;
mod chart;
mod check;
mod client;
mod controls;
mod cursor;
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
mod problems;
mod search;
mod share;
mod shown;
mod storage;
mod table;
mod toast;
mod views;
mod workers;

use crate::app::{EXAMPLE_NAMES, FIRST_EXAMPLE, History, Reply, Request};
use crate::model::{Scenario, Settings};
use draft::{Draft, Stage};
use flow::Flow;
use leptos::prelude::*;
use std::sync::Arc;
use toast::Toast;
use web_sys::{ClipboardEvent, DragEvent, Element, Event, KeyboardEvent};
use workers::Workers;

pub fn page() {
    mount_to_body(App);
    browser::reached("started");
}

#[component]
fn App() -> impl IntoView {
    let (history, is_newer) =
        storage::restore().unwrap_or_else(|| (History::new(Scenario::of(FIRST_EXAMPLE)), false));
    let flow = Flow::provide(history);
    let draft: Draft = expect_context();
    let toast: Toast = expect_context();
    let (importing, shown): (importing::Importing, shown::Shown) =
        (expect_context(), expect_context());
    let cursor = cursor::Cursor::new(draft);
    let is_checking = Memo::new(move |_| importing.is_checking.get());
    // A table that is being checked has not failed, so it gets no empty answer and no alarm.
    let awaits_check = move || is_checking.get() && shown.answer.with(Option::is_none);
    let copier = share::Copier::new();
    listen(flow);
    if is_newer {
        draft.open(draft.scenario())
    } else {
        flow.open_address()
    }

    let has_update = RwSignal::new(false);
    browser::on_window("gasdim-updated", move |_: Event| has_update.set(true));
    let stage = Memo::new(move |_| draft.stage.get());
    let content = move || match stage.get() {
        Stage::Opening => view! { <p class="card waiting">"Opening the link…"</p> }.into_any(),
        Stage::Broken(why) => view! {
            <section class="card broken" role="alert">
                <h2>"This link cannot be opened"</h2>
                <p>{why}</p>
                <button on:click=move |_| {
                    draft.open(draft.scenario())
                }>"Leave it, and open gasdim"</button>
            </section>
        }
        .into_any(),
        Stage::Ready => view! {
            <div class="results" class:awaits-check=awaits_check>
                {move || is_checking.get().then(|| view! { <check::CheckCard cursor /> })}
                <answer::AnswerCard />
                <views::Views />
            </div>
            <div class="inputs">
                <editor::Editor cursor />
                <share::ShareCard />
            </div>
        }
        .into_any(),
    };
    view! {
        <header>
            <h1>"gasdim " <span>"Does your chain need multidimensional fees?"</span></h1>
            <div class="actions">
                <Examples />
                <share::CopyButtons copier />
            </div>
            <p class="update" hidden=move || !has_update.get()>
                "A new version of gasdim is ready. Your input will be kept. "
                <button on:click=move |_| _ = location().reload()>"Reload"</button>
            </p>
            <share::ManualCopy copier />
            <logs::LogProgress />
        </header>
        <main>{content}</main>
        <footer>
            <p>
                "Runs in your browser; your table is sent nowhere. Method: Lavee, Nisan, Pai and Resnick (2025)."
            </p>
            <p class="toast" role="status">
                {move || toast.text.get()}
            </p>
        </footer>
    }
}

#[component]
fn Examples() -> impl IntoView {
    let draft: Draft = expect_context();
    let toast: Toast = expect_context();
    let workers: Workers = expect_context();
    let loaded = RwSignal::new(None::<(usize, Arc<str>)>);
    let choose = move |event: Event| {
        let Ok(at) = event_target_value(&event).parse() else { return };
        workers.details().ask(Request::Example(at), move |reply| match reply {
            Reply::Text(table) => {
                let Scenario { settings, baseline, .. } = draft.scenario();
                let settings = Settings { view: settings.view, ..Settings::default() };
                let example = Scenario { settings, baseline, ..Scenario::of(&table) };
                loaded.set(Some((at, example.table.clone())));
                draft.open(example);
            }
            Reply::Failed(why) => toast.tell(why),
            _ => {}
        });
    };
    // The menu names an example until it is edited, so that arrow keys can step through all of them.
    let current = Memo::new(move |_| {
        let is_on_show = |(_, table): &(usize, Arc<str>)| {
            draft.history.with(|history| history.current.table == *table)
        };
        loaded.get().filter(is_on_show).map_or(String::new(), |(at, _)| at.to_string())
    });
    let option =
        |(at, name): (usize, &'static str)| view! { <option value=at.to_string()>{name}</option> };
    view! {
        <select aria-label="Examples" on:change=choose prop:value=current>
            <option value="" disabled selected>
                "Examples"
            </option>
            {EXAMPLE_NAMES.into_iter().enumerate().map(option).collect_view()}
        </select>
    }
}

fn listen(flow: Flow) {
    let draft: Draft = expect_context();
    let (files, storage): (files::Files, storage::Storage) = (expect_context(), expect_context());
    browser::on_window("hashchange", move |_: Event| flow.open_address());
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
