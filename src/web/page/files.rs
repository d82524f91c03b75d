//! Input that arrives whole: a file, a sheet of a workbook, or pasted text.

use super::browser;
use super::client::Engine;
use super::draft::{Draft, Stage};
use super::logs::Logs;
use super::panel::Panel;
use super::toast::Toast;
use gasdim_app::{Reply, Request};
use gasdim_import::{Imported, is_whole_table};
use gasdim_link as link;
use gasdim_model::{Scenario, limits};
use gasdim_table::{InputTable, Problem};
use leptos::prelude::*;
use web_sys::{ClipboardEvent, Event, HtmlInputElement};

/// No file of fewer bytes, unless it is packed, has more rows than a table may.
const SHORT: f64 = 400_000.0;

pub fn pasted(event: &ClipboardEvent) -> String {
    event.clipboard_data().and_then(|data| data.get_data("text/plain").ok()).unwrap_or_default()
}

/// Whether pasted text is a whole input, which replaces the table wherever the cursor is.
pub fn is_whole(text: &str) -> bool {
    link::carrier(text).is_some() || is_whole_table(text)
}

#[derive(Clone, Copy)]
pub struct Files {
    draft: Draft,
    engine: Engine,
    logs: Logs,
    toast: Toast,
    panel: Panel,
    /// The last file, whether it was traffic, and the sheet in use.
    last: RwSignal<(Imported, bool, usize)>,
    /// Why the last file or link could not be opened, and whether it was traffic.
    refusal: RwSignal<(String, bool)>,
}

impl Files {
    pub fn new(draft: Draft, engine: Engine, logs: Logs, toast: Toast, panel: Panel) -> Self {
        Self {
            draft,
            engine,
            logs,
            toast,
            panel,
            last: RwSignal::default(),
            refusal: RwSignal::default(),
        }
    }

    pub fn open(self, file: &web_sys::File, is_traffic: bool) {
        let (scenario, own) = (self.draft.scenario().without_finished_drafts(), file.clone());
        let whole = scenario.sample_of.clone();
        if is_traffic || !(file.size() > SHORT || file.name().ends_with(".gz") || whole.is_some()) {
            return self.open_whole(file, is_traffic);
        }
        self.logs.read(file, scenario, move |reply| match reply {
            Reply::Opened(scenario) => {
                if whole.is_some() && (scenario.sample_of.is_none() || scenario.sample_of == whole)
                {
                    self.toast.tell("The checksum matches, so the whole log is restored.");
                }
                self.last.set(Default::default());
                self.refusal.set(Default::default());
                if scenario.draft.is_some() {
                    self.panel.is_open.set(true);
                }
                self.draft.open(*scenario);
            }
            Reply::Failed(why) => {
                self.refuse(format!("{} was not opened. {why}", own.name()), false)
            }
            _ => self.open_whole(&own, false),
        });
    }

    fn open_whole(self, file: &web_sys::File, is_traffic: bool) {
        let name = file.name();
        let refuse =
            move |why: &str| self.refuse(format!("{name} was not opened. {why}"), is_traffic);
        if file.size() > limits::BYTES as f64 {
            return refuse(&Problem::too_many_bytes().to_string());
        }
        self.toast.tell("Reading the file…");
        let report = browser::callback(move |result| {
            match serde_wasm_bindgen::from_value::<Result<Imported, String>>(result) {
                Ok(Ok(file)) => {
                    self.toast.tell("");
                    let sheet = file.likeliest;
                    self.last.set((file, is_traffic, sheet));
                    self.choose(sheet);
                }
                Ok(Err(why)) => refuse(&why),
                Err(_) => refuse("The file reader gave no answer."),
            }
        });
        browser::import_file(file, report);
    }

    fn refuse(self, why: String, is_traffic: bool) {
        self.toast.tell(&why);
        self.refusal.set((why, is_traffic));
    }

    fn choose(self, sheet: usize) {
        self.last.update(|last| last.2 = sheet);
        self.refusal.set(Default::default());
        match self
            .last
            .with_untracked(|(file, is_traffic, _)| (file.sheets[sheet].text.clone(), *is_traffic))
        {
            (Ok(text), true) => self.draft.write(InputTable::Traffic, text, true),
            (Ok(text), false) => self.replace_table(text),
            (Err(why), is_traffic) => self.refuse(why, is_traffic),
        }
    }

    /// Takes pasted text as the whole input.
    pub fn take_text(self, text: String) {
        if !text.trim().is_empty() {
            self.last.set(Default::default());
            self.refusal.set(Default::default());
            self.replace_table(text);
        }
    }

    fn replace_table(self, text: String) {
        let draft = self.draft;
        if link::carrier(&text).is_some() {
            self.engine.client().ask(Request::Open(text), move |reply| match reply {
                Reply::Opened(scenario) => draft.open(*scenario),
                Reply::Failed(why) => self.refuse(why, false),
                _ => {}
            });
            return;
        }
        self.panel.is_open.set(true);
        if draft.stage.get_untracked() == Stage::Ready {
            draft.write(InputTable::Table, text, true);
        } else {
            draft.open(Scenario::typed(&text));
        }
    }
}

/// A button that opens a file.
#[component]
pub fn FilePicker(is_traffic: bool) -> impl IntoView {
    let files: Files = expect_context();
    let picked = move |event: Event| {
        let input: HtmlInputElement = event_target(&event);
        input
            .files()
            .and_then(|list| list.get(0))
            .iter()
            .for_each(|file| files.open(file, is_traffic));
        // So that the same file can be picked again.
        input.set_value("");
    };
    view! {
        <label class="button">
            {if is_traffic { "Open a traffic file" } else { "Open file" }}
            <input type="file" class="unseen" on:change=picked />
        </label>
    }
}

/// The choice of sheet, and whatever must be said about the last file.
#[component]
pub fn FileStatus(is_traffic: bool) -> impl IntoView {
    let files: Files = expect_context();
    let sheets = Memo::new(move |_| {
        files.last.with(|(file, kind, _)| {
            file.sheets
                .iter()
                .filter(|_| *kind == is_traffic)
                .map(|sheet| sheet.name.clone() + if sheet.is_hidden { " (hidden)" } else { "" })
                .collect::<Vec<_>>()
        })
    });
    let option = move |(at, name): (usize, String)| {
        view! {
            <option value=at.to_string() prop:selected=move || files.last.with(|last| last.2 == at)>
                {name}
            </option>
        }
    };
    let notice = move || {
        files.last.with(|(file, kind, _)| file.notice.clone().filter(|_| *kind == is_traffic))
    };
    let refusal = move || {
        files
            .refusal
            .with(|(why, kind)| if *kind == is_traffic { why.clone() } else { String::new() })
    };
    view! {
        <label class="field" hidden=move || sheets.with(Vec::len) < 2>
            "Sheet"
            <select on:change=move |event| {
                event_target_value(&event).parse().into_iter().for_each(|at| files.choose(at))
            }>{move || sheets.get().into_iter().enumerate().map(option).collect_view()}</select>
        </label>
        <p class="note">{move || notice().unwrap_or_default()}</p>
        <p class="warning">{refusal}</p>
    }
}
