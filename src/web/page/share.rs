//! The Share menu, which copies links and posts, and downloads the scenario and its results.

use super::address::{self, Address};
use super::browser;
use super::client::Engine;
use super::draft::Draft;
use super::importing::Importing;
use super::logs::Logs;
use super::menu::Menu;
use super::shown::Shown;
use super::toast::Toast;
use gasdim_app::Export;
use gasdim_model::words::grouped;
use gasdim_report::list;
use leptos::prelude::*;
use std::cell::Cell;
use std::rc::Rc;
use wasm_bindgen::JsValue;

/// How many characters a message holds in Discord, the tightest place, and in a Discourse forum.
const DISCORD_LENGTH: usize = 2_000;
const FORUM_LENGTH: usize = 32_000;
/// Places where links go, and how many characters a message holds there.
const PLACES: [(&str, usize); 3] =
    [("Discord", DISCORD_LENGTH), ("Telegram", 4_096), ("a Discourse post", FORUM_LENGTH)];
/// markdown-it cuts a bare link at about this length.
const BARE_LINK_LENGTH: usize = 10_000;

#[derive(Clone, Copy)]
pub struct Sharing {
    toast: Toast,
    engine: Engine,
    importing: Importing,
    shown: Shown,
    /// Text that the browser would not put on the clipboard.
    refused: RwSignal<Option<String>>,
}

impl Sharing {
    pub fn new() -> Self {
        Self {
            toast: expect_context(),
            engine: expect_context(),
            importing: expect_context(),
            shown: expect_context(),
            refused: RwSignal::new(None),
        }
    }

    /// `take` gets nothing if the export fails, and the user is then told why.
    fn export(self, export: Export, take: impl Fn(Option<String>) + 'static) {
        self.importing.then(move || {
            self.engine.client().export(export, move |text| match text {
                Ok(text) => take(Some(text)),
                Err(why) => {
                    self.toast.tell(why);
                    take(None);
                }
            })
        });
    }

    /// A browser allows a copy only during the click, so it begins at once and gets its text later.
    fn copy(self, export: Export, what: &'static str) {
        let is_link = matches!(export, Export::Fragment);
        let advice = Rc::new(Cell::new(String::new()));
        let report = browser::callback({
            let advice = advice.clone();
            move |refused| match refused.as_string() {
                None => self.toast.tell(format!(
                    "{what} copied. {} {}",
                    browser::link_warning(),
                    advice.take()
                )),
                Some(text) => self.refused.set(Some(text)),
            }
        });
        let supply = browser::begin_copy(report);
        self.export(export, move |mut text| {
            if is_link && let Some(link) = &mut text {
                *link = format!("{}#{link}", browser::site_address());
                if link.len() > DISCORD_LENGTH {
                    advice.set(link_advice(link.len()));
                }
            }
            let _ = supply.call1(&JsValue::NULL, &text.map_or(JsValue::UNDEFINED, JsValue::from));
        });
    }

    fn file_name(self, part: &str, extension: &str) -> String {
        browser::file_name(&self.shown.source().title, part, extension)
    }

    fn download(self, export: Export, part: &'static str) {
        self.export(export, move |text| {
            if let Some(text) = text {
                browser::download(&self.file_name(part, "json"), "application/json", &text);
            }
        });
    }

    /// The grid writes the table anew, so that no cell of a stranger's link is live in a spreadsheet.
    fn download_table(self, draft: Draft) {
        match draft.layout.get_untracked() {
            Some(layout) => {
                browser::download_csv(&self.file_name("table", "csv"), &layout.grid.write())
            }
            None => self.toast.tell("There is no table to save until its errors are fixed."),
        }
    }

    fn download_latex(self) {
        self.export(Export::InputAsLatex, move |latex| {
            if let Some(latex) = latex {
                browser::download_latex(&self.shown.source().title, "table", &latex);
            }
        });
    }

    fn save_as_one_file(self, log: Option<web_sys::File>) {
        self.toast.tell("Packing the app and your scenario…");
        let report = move |done: JsValue| {
            self.toast.tell(if done.is_truthy() {
                "Saved. The file opens in a browser, with no network."
            } else {
                "The file could not be made. Check the connection, and try again."
            })
        };
        self.export(Export::ScenarioFile, move |text| {
            let name = self.file_name("", "html");
            if let Some(text) = text {
                browser::save_as_one_file(&name, &text, log.clone(), browser::callback(report));
            }
        });
    }
}

#[component]
pub fn ShareMenu() -> impl IntoView {
    let sharing: Sharing = expect_context();
    let address: Address = expect_context();
    let draft: Draft = expect_context();
    let logs: Logs = expect_context();
    view! {
        <Menu label="Share" class="primary">
            <button on:click=move |_| sharing.copy(Export::Fragment, "Link")>"Copy link"</button>
            <button on:click=move |_| {
                sharing.copy(Export::Post(browser::site_address()), "Forum post")
            }>"Copy forum post"</button>
            <button on:click=move |_| {
                sharing.copy(Export::Report(browser::site_address()), "Full report")
            }>"Copy full report"</button>
            <p class="note" id="link-warning">
                {browser::link_warning()}
            </p>
            <p class="note" id="link-length">
                {move || address.length.get().map(link_advice)}
            </p>
            <p class="note" hidden=move || !draft.history.with(|history| history.current.is_log())>
                "If a log is too long for a link, the link holds a sample. A saved file holds all of it."
            </p>
            <hr />
            <button on:click=move |_| {
                sharing.save_as_one_file(logs.file_of(&draft.scenario()))
            }>"Save as one file"</button>
            <button on:click=move |_| {
                sharing.download(Export::ScenarioFile, "scenario")
            }>"Download scenario file"</button>
            <button on:click=move |_| sharing.download_table(draft)>"Download table as CSV"</button>
            <button on:click=move |_| sharing.download_latex()>"Download table as LaTeX"</button>
            <JsonButton label="Download result as JSON" />
            <button on:click=move |_| _ = window().print()>"Print"</button>
        </Menu>
    }
}

#[component]
pub fn JsonButton(label: &'static str) -> impl IntoView {
    let sharing: Sharing = expect_context();
    view! { <button on:click=move |_| sharing.download(Export::Json, "result")>{label}</button> }
}

/// The way out where a page may not write to the clipboard, as over plain HTTP.
#[component]
pub fn ManualCopy() -> impl IntoView {
    let sharing: Sharing = expect_context();
    view! {
        <div class="card manual" hidden=move || sharing.refused.with(Option::is_none)>
            <label class="field">
                "The browser would not copy this. Select it and copy it yourself."
                <textarea
                    readonly
                    rows="3"
                    prop:value=move || sharing.refused.get().unwrap_or_default()
                />
            </label>
            <button on:click=move |_| sharing.refused.set(None)>"Close"</button>
        </div>
    }
}

/// Lists the places whose limit on a message's length passes `is_wanted`.
fn places(is_wanted: &dyn Fn(usize) -> bool) -> String {
    let names =
        PLACES.iter().filter(|(_, limit)| is_wanted(*limit)).map(|(name, _)| (*name).to_owned());
    list(names.collect(), PLACES.len())
}

/// Says where a link of this length can be posted.
pub fn link_advice(length: usize) -> String {
    let too_tight = places(&|limit| length > limit);
    let advice = if length > address::MAX_URL_LENGTH {
        "That is too long to open in Firefox, and over 2 million in any browser. Use Save as one file instead.".into()
    } else if too_tight.is_empty() {
        format!("It fits in {}.", places(&|limit| length <= limit))
    } else {
        format!("It will not fit in {too_tight}: share the scenario file there instead.")
    };
    let bare = if (BARE_LINK_LENGTH..FORUM_LENGTH).contains(&length) {
        " Forums cut a bare link this long, so use the forum post."
    } else {
        ""
    };
    format!("The link has {} characters. {advice}{bare}", grouped(length))
}
