//! The workers' edge: plain data in, plain data out.

use gasdim_app::{Message, Reply, Session};
use gasdim_core::solver::Solver;
use serde::Serialize;
use std::cell::Cell;
use std::io::{self, BufReader, Read};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, DedicatedWorkerGlobalScope, FileReaderSync, MessageEvent};

/// Milliseconds between signs of life, and between reports of progress.
const HEARTBEAT: f64 = 1000.0;
const PROGRESS: f64 = 200.0;
/// Results can hold megabytes of proof, so after sending some, the next wait so many milliseconds a byte.
const REST_PER_BYTE: f64 = 5e-4;
/// Bytes of a file that are read at once.
const SLICE: usize = 4 << 20;

thread_local! {
    static LAST_HEARD: Cell<f64> = const { Cell::new(0.0) };
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn post(reply: &impl Serialize) {
    // A failure surfaces as an error event, and the page then replaces this worker.
    scope().post_message(&serde_wasm_bindgen::to_value(reply).unwrap_throw()).unwrap_throw();
    LAST_HEARD.set(js_sys::Date::now());
}

fn silent_for(milliseconds: f64) -> bool {
    js_sys::Date::now() - LAST_HEARD.get() > milliseconds
}

fn heartbeat() {
    if silent_for(HEARTBEAT) {
        post(&"Busy");
    }
}

fn listen(mut on_message: impl FnMut(JsValue) + 'static) {
    let handler = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        on_message(event.data())
    });
    scope().set_onmessage(Some(handler.into_js_value().unchecked_ref()));
    // Spelled out, so that the importer needs no code for the other replies.
    post(&"Ready");
}

/// Reads a file a slice at a time.
struct Slices {
    file: Blob,
    at: f64,
}

impl Read for Slices {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let slice = self.file.slice_with_f64_and_f64(self.at, self.at + buffer.len() as f64);
        let bytes = slice.and_then(|slice| FileReaderSync::new()?.read_as_array_buffer(&slice));
        let bytes = js_sys::Uint8Array::new(
            &bytes.map_err(|_| io::Error::other("it has changed or gone"))?.into(),
        );
        let length = bytes.length() as usize;
        bytes.copy_to(&mut buffer[..length]);
        self.at += length as f64;
        Ok(length)
    }
}

/// Solves, writes views and exports, searches, and replays logs.
pub fn engine() {
    let mut session = Session::default();
    listen(move |data| {
        LAST_HEARD.set(js_sys::Date::now());
        let file = js_sys::Reflect::get(&data, &"file".into())
            .ok()
            .and_then(|file| file.dyn_into::<Blob>().ok());
        session.logs.attached = file.map(|file| {
            let size = file.size();
            (Box::new(BufReader::with_capacity(SLICE, Slices { file, at: 0.0 })) as _, size)
        });
        let Message { request, guess, example } =
            serde_wasm_bindgen::from_value(data).unwrap_throw();
        let is_lost = matches!(example, Some((_, None)));
        if let Some((id, Some(text))) = example {
            session.example_cache.put(id, text);
        }
        if let Some(id) = session.lacks(&request).filter(|_| !is_lost) {
            return post(&Reply::Needs(id.into()));
        }
        let (solver, mut last) = (if guess { Solver::GUESSING } else { Solver::EXACT_ONLY }, None);
        let mut rested = 0.0;
        post(&session.handle(request, solver.with_heartbeat(heartbeat), &mut |found, done| {
            if silent_for(PROGRESS) {
                let now = js_sys::Date::now();
                let reply = Session::progress(found.filter(|_| now >= rested), done, &mut last);
                if let Reply::Progress(_, Some(results)) = &reply {
                    rested = now + results.len() as f64 * REST_PER_BYTE;
                }
                post(&reply);
            }
        }));
    });
}

/// Turns the bytes of a file into text, and drafts into strict tables.
pub fn importer() {
    listen(|data| {
        if !data.is_instance_of::<js_sys::ArrayBuffer>() {
            let Message { request, .. } = serde_wasm_bindgen::from_value(data).unwrap_throw();
            return post(&gasdim_app::import_drafts(request));
        }
        let bytes = js_sys::Uint8Array::new(&data).to_vec();
        post(&gasdim_import::read_file(&bytes).map_err(|problem| problem.to_string()));
    });
}
