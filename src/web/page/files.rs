//! Input that arrives whole: a file, a sheet of a workbook, or pasted text.

use super::browser;
use super::client::Engine;
use super::draft::{Draft, Stage};
use super::importing::Importing;
use super::panel::Panel;
use super::toast::Toast;
use gasdim_app::{ResultCheck, ask};
use gasdim_import::{FileContents, MAY_BE_A_LOG, is_whole_table};
use gasdim_link::{self as link, Carrier};
use gasdim_model::{Scenario, limits};
use gasdim_table::{InputTable, Problem};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, Event, File, FileList, HtmlInputElement};

/// A file of up to this size is opened as text, which the user can then edit.
const SHORT_FILE_BYTES: f64 = 400_000.0;

pub fn pasted(event: &ClipboardEvent) -> String {
    event.clipboard_data().and_then(|data| data.get_data("text/plain").ok()).unwrap_or_default()
}

/// Whether pasted text is a whole input, which replaces the table wherever the cursor is.
pub fn is_whole_input(text: &str) -> bool {
    link::carrier(text).is_some() || is_whole_table(text)
}

/// A file that was read, kept so that the user can choose another of its sheets.
#[derive(Default)]
struct OpenedFile {
    contents: FileContents,
    /// What it was opened as. There is none while no file is open.
    source: Option<InputTable>,
    sheet: usize,
}

#[derive(Clone, Copy)]
pub struct Files {
    draft: Draft,
    engine: Engine,
    importing: Importing,
    toast: Toast,
    panel: Panel,
    last: RwSignal<OpenedFile>,
    /// What the checker made of the result that was just opened. An edit ends it.
    pub result_check: RwSignal<Option<ResultCheck>>,
    /// Why the last file or link could not be opened, and what it was meant to be.
    refusal: RwSignal<Option<(String, InputTable)>>,
}

impl Files {
    pub fn new(
        draft: Draft,
        engine: Engine,
        importing: Importing,
        toast: Toast,
        panel: Panel,
    ) -> Self {
        Self {
            draft,
            engine,
            importing,
            toast,
            panel,
            last: RwSignal::default(),
            result_check: RwSignal::default(),
            refusal: RwSignal::default(),
        }
    }

    /// Opens files as the table or the traffic. Any but a single small one go to the reader of logs
    /// first, which never holds all of a file in memory.
    pub fn open(self, list: &FileList, source: InputTable) {
        self.open_all((0..list.length()).filter_map(|index| list.get(index)).collect(), source);
    }

    /// Opens the log that the page for collecting has left.
    pub fn open_collected(self) {
        browser::collected_log(browser::callback(move |log| match log.dyn_into() {
            Ok(log) => self.open_all(vec![log], InputTable::Table),
            Err(_) => self.refuse("This browser holds no collected log.".into(), InputTable::Table),
        }));
    }

    fn open_all(self, files: Vec<File>, source: InputTable) {
        let Some(first) = files.first().cloned() else { return };
        let scenario = self.draft.scenario().without_finished_drafts();
        let is_small = files.len() == 1
            && first.size() <= SHORT_FILE_BYTES
            && ![".gz", ".parquet"].iter().any(|ending| first.name().ends_with(ending));
        if source == InputTable::Traffic || (is_small && scenario.sample_of.is_none()) {
            return self.open_in_memory(&first, source);
        }
        let subject = if files.len() == 1 {
            format!("{} was", first.name())
        } else {
            "The files were".into()
        };
        self.importing.read_log(files, scenario, move |reply| match reply {
            // It is not the sample's own file, so it is opened as any small one is.
            Ok(Some(scenario)) if is_small && scenario.has_unfinished_draft() => {
                self.open_in_memory(&first, source);
            }
            Ok(Some(scenario)) => {
                if !scenario.has_unfinished_draft() {
                    self.toast.tell("The checksum matches, so the whole log is restored.");
                }
                self.forget_last_file();
                if scenario.draft.is_some() {
                    self.panel.is_open.set(true);
                }
                self.draft.open(scenario);
            }
            Err(why) if !is_small => self.refuse(format!("{subject} not opened. {why}"), source),
            _ => self.open_in_memory(&first, source),
        });
    }

    fn forget_last_file(self) {
        self.last.set(OpenedFile::default());
        self.refusal.set(None);
    }

    fn open_in_memory(self, file: &File, source: InputTable) {
        let name = file.name();
        let refuse = move |why: &str| self.refuse(format!("{name} was not opened. {why}"), source);
        if file.size() > limits::BYTES as f64 {
            return refuse(&Problem::too_many_bytes().hint(MAY_BE_A_LOG).to_string());
        }
        self.toast.tell("Reading the file…");
        let report = browser::callback(move |result| {
            match serde_wasm_bindgen::from_value::<Result<FileContents, String>>(result) {
                Ok(Ok(contents)) => {
                    self.toast.tell("");
                    let sheet = contents.likeliest;
                    self.last.set(OpenedFile { contents, source: Some(source), sheet });
                    self.choose_sheet(sheet);
                }
                Ok(Err(why)) => refuse(&why),
                Err(_) => refuse("The file reader gave no answer."),
            }
        });
        browser::import_file(file, report);
    }

    fn refuse(self, why: String, source: InputTable) {
        self.toast.tell(&why);
        self.refusal.set(Some((why, source)));
    }

    fn choose_sheet(self, sheet: usize) {
        self.last.update(|last| last.sheet = sheet);
        self.refusal.set(None);
        let text = self.last.with_untracked(|last| last.contents.sheets[sheet].text.clone());
        let source = self.last.with_untracked(|last| last.source).unwrap_or(InputTable::Table);
        match text {
            Ok(text) if source == InputTable::Traffic => self.draft.write(source, text, true),
            Ok(text) => self.replace_table(text),
            Err(why) => self.refuse(why, source),
        }
    }

    /// Takes pasted text as the whole input.
    pub fn take_text(self, text: String) {
        if !text.trim().is_empty() {
            self.forget_last_file();
            self.replace_table(text);
        }
    }

    fn open_scenario(self, text: String, check: Option<ResultCheck>) {
        self.engine.client().ask(ask::Open { text }, move |reply| match reply {
            Ok(scenario) => {
                self.draft.open(scenario);
                self.result_check.set(check.clone());
            }
            Err(why) => self.refuse(why, InputTable::Table),
        });
    }

    fn replace_table(self, text: String) {
        let draft = self.draft;
        match link::carrier(&text) {
            // The check comes first, so that no tick shows before it has ended.
            Some(Carrier::File(json)) => {
                return self.importing.check_result(json.into(), move |check| {
                    self.open_scenario(text.clone(), check)
                });
            }
            Some(Carrier::Link(_)) => return self.open_scenario(text, None),
            None => {}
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
pub fn FilePicker(source: InputTable) -> impl IntoView {
    let files: Files = expect_context();
    let picked = move |event: Event| {
        let input: HtmlInputElement = event_target(&event);
        if let Some(list) = input.files() {
            files.open(&list, source);
        }
        // So that the same file can be picked again.
        input.set_value("");
    };
    view! {
        <label class="button">
            {if source == InputTable::Traffic { "Open a traffic file" } else { "Open file" }}
            <input
                type="file"
                multiple=source == InputTable::Table
                class="unseen"
                on:change=picked
            />
        </label>
    }
}

/// The choice of sheet, and whatever must be said about the last file.
#[component]
pub fn FileStatus(source: InputTable) -> impl IntoView {
    let files: Files = expect_context();
    let sheets = Memo::new(move |_| {
        files.last.with(|last| {
            if last.source == Some(source) { sheet_names(&last.contents) } else { Vec::new() }
        })
    });
    let option = move |(sheet, name): (usize, String)| {
        view! {
            <option
                value=sheet.to_string()
                prop:selected=move || files.last.with(|last| last.sheet == sheet)
            >
                {name}
            </option>
        }
    };
    let chosen = move |event| {
        if let Ok(sheet) = event_target_value(&event).parse() {
            files.choose_sheet(sheet);
        }
    };
    let notice = move || {
        files.last.with(|last| {
            if last.source == Some(source) { last.contents.notice.clone() } else { None }
        })
    };
    let refusal = move || {
        files.refusal.with(|refusal| match refusal {
            Some((why, meant_as)) if *meant_as == source => why.clone(),
            _ => String::new(),
        })
    };
    view! {
        <label class="field" hidden=move || sheets.with(Vec::len) < 2>
            "Sheet"
            <select on:change=chosen>
                {move || sheets.get().into_iter().enumerate().map(option).collect_view()}
            </select>
        </label>
        <p class="note">{move || notice().unwrap_or_default()}</p>
        <p class="warning">{refusal}</p>
    }
}

fn sheet_names(file: &FileContents) -> Vec<String> {
    file.sheets
        .iter()
        .map(|sheet| sheet.name.clone() + if sheet.is_hidden { " (hidden)" } else { "" })
        .collect()
}
