//! Browser services, most of them from site/browser.js.

use js_sys::Function;
use leptos::prelude::*;
use std::time::Duration;
use wasm_bindgen::prelude::*;

/// A wait shorter than this is not shown, since the sign of it would only flicker.
const NOTICEABLE_MS: u64 = 300;
/// How much of a title goes into a file name, so that the name stays short.
const MAX_NAME_WORDS: usize = 8;
const MAX_NAME_CHARS: usize = 50;

// These are defined in site/browser.js. A `report` is a callback that gets the outcome.
#[wasm_bindgen(raw_module = "gasdim-browser")]
extern "C" {
    #[wasm_bindgen(js_name = startWorker)]
    pub fn start_worker(program: &str, report: JsValue);
    #[wasm_bindgen(js_name = loadExample)]
    pub fn load_example(id: &str, report: JsValue);
    #[wasm_bindgen(js_name = saveAsOneFile)]
    pub fn save_as_one_file(
        name: &str,
        scenario: &str,
        log: Option<web_sys::File>,
        report: JsValue,
    );
    #[wasm_bindgen(js_name = savedScenario)]
    pub fn saved_scenario() -> Option<String>;
    #[wasm_bindgen(js_name = savedLog)]
    pub fn saved_log(report: JsValue);
    #[wasm_bindgen(js_name = siteAddress)]
    pub fn site_address() -> String;

    /// The address of another page of the site.
    #[wasm_bindgen(js_name = manualPage)]
    pub fn manual_page(name: &str) -> String;
    #[wasm_bindgen(js_name = setEntry)]
    pub fn set_entry(fragment: &str, table: Option<String>, is_new: bool) -> bool;
    #[wasm_bindgen(js_name = entryTable)]
    pub fn entry_table() -> Option<String>;
    #[wasm_bindgen(js_name = onHomeInput)]
    pub fn on_home_input(report: JsValue);
    #[wasm_bindgen(js_name = showHome)]
    pub fn show_home(is_shown: bool);
    pub fn download(name: &str, kind: &str, text: &str);
    #[wasm_bindgen(js_name = downloadPng)]
    pub fn download_png(name: &str, svg: &str, report: JsValue);
    #[wasm_bindgen(js_name = beginCopy)]
    pub fn begin_copy(report: JsValue) -> Function;
    #[wasm_bindgen(js_name = importFile)]
    pub fn import_file(file: &web_sys::File, report: JsValue);
    #[wasm_bindgen(js_name = collectedLog)]
    pub fn collected_log(report: JsValue);
    #[wasm_bindgen(js_name = collectFor)]
    pub fn collect_for(title: &str, table: &str) -> bool;
    #[wasm_bindgen(js_name = tableIds)]
    pub fn table_ids() -> Vec<String>;
    #[wasm_bindgen(js_name = loadTable)]
    pub fn load_table(id: &str) -> JsValue;
    #[wasm_bindgen(js_name = storedTime)]
    pub fn stored_time(id: &str) -> Option<f64>;
    #[wasm_bindgen(js_name = storeTable)]
    pub fn store_table(id: &str, table: &JsValue) -> bool;
    #[wasm_bindgen(js_name = holdTable)]
    pub fn hold_table(id: &str, table: &JsValue, is_at_risk: bool);
    #[wasm_bindgen(js_name = isTableAtRisk)]
    pub fn is_table_at_risk(id: &str) -> bool;
    #[wasm_bindgen(js_name = deleteTable)]
    pub fn delete_table(id: &str);
    #[wasm_bindgen(js_name = timeText)]
    pub fn time_text(time: f64) -> String;
    #[wasm_bindgen(js_name = keepPlace)]
    pub fn keep_place();
    #[wasm_bindgen(js_name = watchWidth)]
    pub fn watch_width(element: &web_sys::Element, report: JsValue) -> Function;
    pub fn focus(id: &str) -> bool;
    #[wasm_bindgen(js_name = keepFocus)]
    pub fn keep_focus();
    #[wasm_bindgen(js_name = setWide)]
    pub fn set_wide(is_wide: bool);
    #[wasm_bindgen(js_name = markFirstScreen)]
    pub fn mark_first_screen();
    #[wasm_bindgen(js_name = afterPreview)]
    pub fn after_preview(report: JsValue);
    /// Why a link to this site will not open for others, or nothing.
    #[wasm_bindgen(js_name = linkWarning)]
    pub fn link_warning() -> String;
    #[wasm_bindgen(js_name = keepOffline)]
    pub fn keep_offline();
}

/// A function that JavaScript can keep and call.
pub fn callback(call: impl Fn(JsValue) + 'static) -> JsValue {
    Closure::wrap(Box::new(call) as Box<dyn Fn(JsValue)>).into_js_value()
}

/// Listens on the window for as long as the page lives.
pub fn on_window<E: JsCast>(event: &str, handle: impl Fn(E) + 'static) {
    let handler = callback(move |event| handle(event.unchecked_into()));
    let _ = window().add_event_listener_with_callback(event, handler.unchecked_ref());
}

/// Runs in a later task. The closure is boxed, so that the timer's code is compiled only once.
pub fn after(milliseconds: u64, run: impl FnOnce() + 'static) -> Option<TimeoutHandle> {
    set_timeout_with_handle(Box::new(run) as Box<dyn FnOnce()>, Duration::from_millis(milliseconds))
        .ok()
}

/// Runs once the page has been brought up to date. Unlike a timer, it comes before the next key.
pub fn soon(run: impl FnOnce() + 'static) {
    leptos::task::spawn_local(async {
        leptos::task::tick().await;
        run();
    });
}

/// A timer that runs only the last thing that it was given.
#[derive(Clone, Copy, Default)]
pub struct Timer(StoredValue<Option<TimeoutHandle>>);

impl Timer {
    pub fn start(self, milliseconds: u64, run: impl FnOnce() + 'static) {
        self.cancel();
        self.0.set_value(after(milliseconds, run));
    }

    pub fn cancel(self) {
        if let Some(timeout) = self.0.get_value() {
            timeout.clear();
        }
    }
}

/// Runs on a click, but not on the second of a double click: by then something else may lie there.
pub fn once(run: impl Fn() + 'static) -> impl Fn(web_sys::MouseEvent) {
    move |event| {
        if event.detail() < 2 {
            run();
        }
    }
}

pub fn download_csv(name: &str, csv: &str) {
    // The byte-order mark tells Excel that the names are UTF-8.
    let mark = if csv.is_ascii() { "" } else { "\u{feff}" };
    download(name, "text/csv", &format!("{mark}{csv}"));
}

pub fn download_latex(title: &str, part: &str, latex: &str) {
    download(&file_name(title, part, "tex"), "application/x-tex", latex);
}

/// A file name made of the letters and digits of a scenario's title, and of the part that it holds.
pub fn file_name(title: &str, part: &str, extension: &str) -> String {
    format!("{}{}gasdim.{extension}", slug(title), slug(part)).to_ascii_lowercase()
}

/// The first words of `text`, each followed by a hyphen.
fn slug(text: &str) -> String {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words
        .take(MAX_NAME_WORDS)
        .flat_map(|word| word.chars().chain(['-']))
        .take(MAX_NAME_CHARS)
        .collect()
}

/// True once `state` has been for a moment, since a short wait is not worth a flicker.
pub fn lasting(state: Memo<bool>) -> ReadSignal<bool> {
    let (has_lasted, set_has_lasted) = signal(false);
    let timer = Timer::default();
    Effect::new(move |_| {
        timer.cancel();
        set_has_lasted.set(false);
        if state.get() {
            timer.start(NOTICEABLE_MS, move || _ = set_has_lasted.try_set(true));
        }
    });
    has_lasted
}
