//! Copying and downloading.

use super::address::{self, Address};
use super::browser;
use super::draft::{Draft, Stage};
use super::importing::Importing;
use super::toast::Toast;
use super::workers::Workers;
use crate::app::Export;
use crate::report::list;
use crate::table::{Edit, Grid};
use crate::words::grouped;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

/// Places where links go, and how many characters a message holds there.
const PLACES: [(&str, usize); 3] =
    [("Discord", 2_000), ("Telegram", 4_096), ("a Discourse post", 32_000)];
/// markdown-it cuts a bare link at about this length.
const BARE_LINK: usize = 10_000;

#[derive(Clone, Copy)]
pub struct Copier {
    toast: Toast,
    workers: Workers,
    importing: Importing,
    /// Text that the browser would not put on the clipboard.
    refused: RwSignal<Option<String>>,
}

impl Copier {
    pub fn new() -> Self {
        Self {
            toast: expect_context(),
            workers: expect_context(),
            importing: expect_context(),
            refused: RwSignal::new(None),
        }
    }

    fn copy(self, export: Export, prefix: String, done: &'static str) {
        let supply =
            browser::begin_copy(browser::callback(move |refused| match refused.as_string() {
                None => self.toast.tell(done),
                text => self.refused.set(text),
            }));
        self.importing.then(move || {
            self.workers.details().export(export, move |text| {
                let text = text.map_err(|why| self.toast.tell(why));
                let _ = supply.call1(
                    &JsValue::NULL,
                    &text.map_or(JsValue::UNDEFINED, |text| (prefix.clone() + &text).into()),
                );
            })
        });
    }
}

#[component]
pub fn CopyButtons(copier: Copier) -> impl IntoView {
    let draft: Draft = expect_context();
    let is_closed = move || draft.stage.get() != Stage::Ready;
    view! {
        <button
            class="primary"
            disabled=is_closed
            on:click=move |_| copier.copy(Export::Fragment, address::base() + "#", "Link copied.")
        >
            "Copy link"
        </button>
        <button
            disabled=is_closed
            on:click=move |_| {
                copier.copy(Export::Post(address::base()), String::new(), "Forum post copied.")
            }
        >
            "Copy forum post"
        </button>
    }
}

/// The way out where a page may not write to the clipboard, as over plain HTTP.
#[component]
pub fn ManualCopy(copier: Copier) -> impl IntoView {
    view! {
        <div class="card manual" hidden=move || copier.refused.with(Option::is_none)>
            <label class="field">
                "The browser would not copy this. Select it and copy it yourself."
                <textarea
                    readonly
                    rows="3"
                    prop:value=move || copier.refused.get().unwrap_or_default()
                />
            </label>
            <button on:click=move |_| copier.refused.set(None)>"Close"</button>
        </div>
    }
}

fn link_advice(length: usize) -> String {
    let fits = |fits: bool| {
        let places = PLACES.iter().filter(|(_, room)| (length <= *room) == fits);
        list(places.map(|place| place.0.to_owned()).collect(), PLACES.len())
    };
    let advice = match length {
        _ if length > address::LONGEST => {
            "That is too long for a browser. Share the scenario file instead.".into()
        }
        _ if fits(false).is_empty() => format!("It fits in {}.", fits(true)),
        _ => format!("It will not fit in {}: share the scenario file there instead.", fits(false)),
    };
    let bare = if (BARE_LINK..PLACES[2].1).contains(&length) {
        " Forums cut a bare link this long, so use the forum post."
    } else {
        ""
    };
    format!("The link has {} characters. {advice}{bare}", grouped(length))
}

#[component]
pub fn ShareCard() -> impl IntoView {
    let draft: Draft = expect_context();
    let address: Address = expect_context();
    let toast: Toast = expect_context();
    let (workers, importing): (Workers, Importing) = (expect_context(), expect_context());
    let text = move |read: fn(&Grid) -> &String| {
        Memo::new(move |_| {
            draft.layout.with(|l| l.as_ref().map(|l| read(&l.grid).clone()).unwrap_or_default())
        })
    };
    let title = text(|grid| &grid.title);
    let no_table = move || draft.layout.with(Option::is_none);
    let download = move |export: Export, extension: &'static str| {
        importing.then(move || {
            workers.details().export(export, move |text| match text {
                Ok(text) => browser::download(
                    &browser::file_name(&title.get_untracked(), extension),
                    "application/json",
                    &text,
                ),
                Err(why) => toast.tell(why),
            })
        });
    };
    view! {
        <section class="card share" aria-labelledby="share-title">
            <h2 id="share-title">"Share"</h2>
            <label class="field">
                "Title"
                <input
                    disabled=no_table
                    prop:value=title
                    on:input=move |event| {
                        draft.edit("title", Edit::Title(event_target_value(&event)))
                    }
                />
            </label>
            <label class="field">
                "Notes: sources and caveats"
                <textarea
                    rows="3"
                    disabled=no_table
                    prop:value=text(|grid| &grid.notes)
                    on:input=move |event| {
                        draft.edit("notes", Edit::Notes(event_target_value(&event)))
                    }
                />
            </label>
            <p class="note" id="link-length">
                {move || address.length.get().map(link_advice)}
            </p>
            <p class="note" hidden=move || !draft.history.with(|history| history.current.is_log())>
                "Of a log that does not fit, the link holds a sample and says so. Share your file too: dropping it on the link restores the whole."
            </p>
            <div class="controls">
                <button on:click=move |_| download(
                    Export::ScenarioFile,
                    "scenario.json",
                )>"Download scenario file"</button>
                <button on:click=move |_| download(
                    Export::Json,
                    "result.json",
                )>"Download result as JSON"</button>
                <button on:click=move |_| _ = window().print()>"Print"</button>
            </div>
        </section>
    }
}
