//! Input that arrives whole: a file, a sheet of a workbook, or pasted text.

use super::browser;
use super::client::Engine;
use super::draft::{Draft, Stage};
use super::importing::Importing;
use super::logs::Logs;
use super::panel::Panel;
use super::tables::Tables;
use super::toast::Toast;
use gasdim_app::{ResultCheck, ask};
use gasdim_import::{FileContents, MAY_BE_A_LOG, is_table};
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
    tables: Tables,
    toast: Toast,
    panel: Panel,
    /// The table that `last` and `refusal` are about.
    subject: StoredValue<Option<String>>,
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
        tables: Tables,
        panel: Panel,
    ) -> Self {
        Self {
            draft,
            engine,
            importing,
            tables,
            toast: draft.toast,
            panel,
            subject: StoredValue::new(None),
            last: RwSignal::default(),
            result_check: RwSignal::default(),
            refusal: RwSignal::default(),
        }
    }

    /// Opens files as the table or the traffic. Any but a single small one go to the reader of logs
    /// first, which never holds all of a file in memory.
    pub fn open(self, list: &FileList, source: InputTable) {
        self.open_all(all_of(list), source);
    }

    /// Opens the log that the page for collecting has left.
    pub fn open_collected(self) {
        browser::collected_log(browser::callback(move |both| {
            let both = js_sys::Array::from(&both);
            match (both.get(0).dyn_into(), both.get(1).as_string()) {
                (Ok(log), Some(model)) => self.open_under_model(vec![log], model),
                (Ok(log), None) => self.open_all(vec![log], InputTable::Table),
                _ => self.refuse("This browser holds no collected log.".into(), InputTable::Table),
            }
        }));
    }

    /// Opens files as a new log, with the formulas of the table `model`.
    pub fn open_under_model(self, files: Vec<File>, model: String) {
        let request = ask::ReadLog { scenario: Scenario::fresh(), model: Some(model) };
        self.importing.read_log(files.clone(), request, move |reply| {
            match reply.and_then(|read| read.ok_or("They are no log of transactions.".into())) {
                Ok(read) => {
                    self.tables.add(read, files.clone());
                    self.toast.tell("This is the same model on the new blocks.");
                }
                Err(why) => self.refuse(
                    format!("The model was not put on these blocks. {why}"),
                    InputTable::Table,
                ),
            }
        });
    }

    pub fn open_all(self, files: Vec<File>, source: InputTable) {
        let Some(first) = files.first().cloned() else { return };
        let is_open = self.draft.stage.get_untracked() == Stage::Ready;
        let scenario = if is_open { self.draft.scenario() } else { Scenario::fresh() };
        let scenario = scenario.without_finished_drafts();
        let is_small = files.len() == 1
            && first.size() <= SHORT_FILE_BYTES
            && ![".gz", ".parquet"].iter().any(|ending| first.name().ends_with(ending));
        if source == InputTable::Traffic || (is_small && !scenario.is_log()) {
            return self.open_in_memory(&first, source);
        }
        let subject = if files.len() == 1 {
            format!("{} was", first.name())
        } else {
            "The files were".into()
        };
        let request = ask::ReadLog { scenario: scenario.clone(), model: None };
        self.importing.read_log(files.clone(), request, move |reply| match reply {
            Ok(Some(read)) if !read.has_unfinished_draft() => {
                self.reopen(&scenario, read, files.clone())
            }
            Ok(Some(read)) if !is_small => {
                self.panel.open_beside();
                self.tables.add(read, files.clone());
            }
            Err(why) if !is_small => self.refuse(format!("{subject} not opened. {why}"), source),
            _ => self.open_in_memory(&first, source),
        });
    }

    /// Takes the files that the log on the page came from. `asked` is that log as it was before
    /// they were read.
    fn reopen(self, asked: &Scenario, read: Scenario, files: Vec<File>) {
        let now = self.draft.scenario();
        // The user has gone on in the meantime, and that work must stay.
        if now.table != asked.table {
            return self.tables.add(read, files);
        }
        let columns = if read.draft.is_some() {
            " “Check the columns” has all of its columns."
        } else {
            ""
        };
        self.toast.tell(format!("This is the same log, so the whole log is restored.{columns}"));
        self.tables.files.set(files);
        let Scenario { table, draft, sample_of, .. } = read;
        let restored = Scenario { table, draft, sample_of, ..now.clone() };
        if restored.sample_of == now.sample_of {
            self.draft.amend(restored);
        } else {
            self.draft.change("", |scenario| *scenario = restored);
        }
    }

    /// What was said about a file goes when its table does.
    pub fn follow_table(self) {
        let id = untrack(|| self.tables.open_id());
        if id.is_none() || self.subject.get_value() != id {
            self.last.set(OpenedFile::default());
            self.refusal.set(None);
        }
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
                    self.open_sheet(contents.likeliest, contents, source);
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

    /// Each sheet of a workbook opens as a table of its own, or takes the place of the traffic.
    fn open_sheet(self, sheet: usize, contents: FileContents, source: InputTable) {
        self.refusal.set(None);
        match contents.sheets[sheet].text.clone() {
            Ok(text) if source == InputTable::Traffic => self.draft.write(source, text, true),
            Ok(text) => self.open_text(text),
            Err(why) => self.refuse(why, source),
        }
        self.subject.set_value(untrack(|| self.tables.open_id()));
        self.last.set(OpenedFile { contents, source: Some(source), sheet });
    }

    fn choose_sheet(self, sheet: usize) {
        let (contents, source) =
            self.last.with_untracked(|last| (last.contents.clone(), last.source));
        self.open_sheet(sheet, contents, source.unwrap_or(InputTable::Table));
    }

    pub fn paste_outside_boxes(self, text: String) {
        if link::carrier(&text).is_some() || is_table(&text) {
            self.open_text(text);
        } else if !text.trim().is_empty() {
            self.toast.tell("That is not a whole table, so nothing has changed. To paste cells, put the cursor in one.");
        }
    }

    /// Opens a table, a link or a scenario file, beside the table that is open.
    pub fn open_text(self, text: String) {
        match link::carrier(&text) {
            // The check comes first, so that no tick shows before it has ended.
            Some(Carrier::File(json)) => self.importing.check_result(json.into(), move |check| {
                self.open_scenario(text.clone(), Tables::add, check)
            }),
            Some(Carrier::Link(_)) => self.open_scenario(text, Tables::visit, None),
            None => {
                self.panel.open_beside();
                self.tables.add(Scenario::typed(&text), Vec::new());
            }
        }
    }

    fn open_scenario(
        self,
        text: String,
        open: fn(Tables, Scenario, Vec<File>),
        check: Option<ResultCheck>,
    ) {
        self.engine.client().ask(ask::Open { text }, move |reply| match reply {
            Ok(scenario) => {
                open(self.tables, scenario, Vec::new());
                self.result_check.set(check.clone());
            }
            Err(why) => self.refuse(why, InputTable::Table),
        });
    }
}

/// The way back to a log's files: for all the rows of a sample, and for the columns left out.
#[component]
pub fn LogFileOffer(is_for_rows: bool) -> impl IntoView {
    let files: Files = expect_context();
    let logs: Logs = expect_context();
    let Files { draft, tables, .. } = files;
    let is_wanted = Memo::new(move |_| {
        draft.history.with(|history| {
            let scenario = &history.current;
            if is_for_rows {
                scenario.sample_of.is_some() && !logs.holds(scenario)
            } else {
                scenario.is_log() && scenario.draft.is_none() && tables.open_id().is_some()
            }
        })
    });
    let label = if is_for_rows {
        "Open the whole log"
    } else {
        "Open the log's file for its other columns"
    };
    let button = move || match tables.files.get() {
        known if known.is_empty() => {
            view! { <FilePicker source=InputTable::Table label /> }.into_any()
        }
        known => view! {
            <button on:click=move |_| {
                files.open_all(known.clone(), InputTable::Table)
            }>{label}</button>
        }
        .into_any(),
    };
    view! {
        <Show when=move || is_wanted.get()>
            <p class="controls">{button}</p>
        </Show>
    }
}

/// Empties a file input, so that the same files can be picked again.
pub fn take_picked(input: &HtmlInputElement) -> Vec<File> {
    let picked = input.files().as_ref().map(all_of).unwrap_or_default();
    input.set_value("");
    picked
}

fn all_of(list: &FileList) -> Vec<File> {
    (0..list.length()).filter_map(|index| list.get(index)).collect()
}

/// A button that opens a file.
#[component]
pub fn FilePicker(source: InputTable, label: &'static str) -> impl IntoView {
    let files: Files = expect_context();
    let picked = move |event: Event| {
        let input: HtmlInputElement = event_target(&event);
        files.open_all(take_picked(&input), source);
    };
    view! {
        <label class="button">
            {label}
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
