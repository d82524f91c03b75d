//! Browser services, most of them from browser.js.

use js_sys::Function;
use leptos::prelude::*;
use std::time::Duration;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(module = "/src/web/page/browser.js")]
extern "C" {
    #[wasm_bindgen(js_name = workerUrl)]
    pub fn worker_url(name: &str) -> String;
    pub fn download(name: &str, kind: &str, text: &str);
    #[wasm_bindgen(js_name = downloadPng)]
    pub fn download_png(name: &str, svg: &str, report: JsValue);
    #[wasm_bindgen(js_name = beginCopy)]
    pub fn begin_copy(report: JsValue) -> Function;
    #[wasm_bindgen(js_name = importFile)]
    pub fn import_file(file: &web_sys::File, report: JsValue);
    #[wasm_bindgen(js_name = isReload)]
    pub fn is_reload() -> bool;
    pub fn load(this_tab: bool, key: &str) -> JsValue;
    pub fn store(key: &str, value: JsValue, is_edited: bool, is_leaving: bool) -> bool;
    #[wasm_bindgen(js_name = watchWidth)]
    pub fn watch_width(element: &web_sys::Element, report: JsValue) -> Function;
    pub fn focus(id: &str) -> bool;
    pub fn reached(stage: &str);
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

pub fn after(milliseconds: u64, run: impl FnOnce() + 'static) -> Option<TimeoutHandle> {
    set_timeout_with_handle(Box::new(run) as Box<dyn FnOnce()>, Duration::from_millis(milliseconds))
        .ok()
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
        self.0.get_value().into_iter().for_each(|timer| timer.clear());
    }
}

/// A file name made of the letters and digits of `title`.
pub fn file_name(title: &str, extension: &str) -> String {
    let words =
        title.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).take(12);
    let name = ["gasdim"].into_iter().chain(words).collect::<Vec<_>>().join("-");
    format!("{}.{extension}", name[..name.len().min(100)].to_ascii_lowercase())
}
