//! The entry points of the workers. They only turn messages into requests and replies into
//! messages, and leave the work itself to `gasdim-app`.

use gasdim_app::{Encoded, Importer, Message, Reply, Request, Session};
use gasdim_core::solver::Solver;
use gasdim_import::{LogSource, stream};
use gasdim_link::examples::ExampleCache;
use serde::Serialize;
use std::cell::Cell;
use std::io::{self, BufReader, Read};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, DedicatedWorkerGlobalScope, File, FileReaderSync, MessageEvent};

/// The time between signs of life. The page replaces a worker that is silent for much longer.
const HEARTBEAT_MS: f64 = 1000.0;
/// The time between reports of progress. More of them would move the bar more smoothly, but slow
/// the work.
const PROGRESS_MS: f64 = 200.0;
/// Results can hold megabytes of proof, so after some are sent, the next wait this long per byte.
const REST_MS_PER_BYTE: f64 = 5e-4;
/// How much of a file is read at once. A larger slice takes more memory and fewer calls.
const SLICE_BYTES: usize = 1 << 20;

thread_local! {
    /// When this worker and the page last exchanged a message.
    static LAST_CONTACT: Cell<f64> = const { Cell::new(0.0) };
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

/// A value as the page receives it.
struct Posted(JsValue);

impl Posted {
    fn new(value: &impl Serialize) -> Self {
        // A failure surfaces as an error event, and the page then replaces this worker.
        Self(serde_wasm_bindgen::to_value(value).unwrap_throw())
    }

    fn send(self) {
        scope().post_message(&self.0).unwrap_throw();
        LAST_CONTACT.set(js_sys::Date::now());
    }
}

impl Encoded for Posted {
    fn of(reply: &Reply<impl Serialize>) -> Self {
        Self::new(reply)
    }
}

fn post(reply: &Reply) {
    Posted::new(reply).send();
}

fn silent_for(milliseconds: f64) -> bool {
    js_sys::Date::now() - LAST_CONTACT.get() > milliseconds
}

fn heartbeat() {
    if silent_for(HEARTBEAT_MS) {
        post(&Reply::Busy);
    }
}

fn listen(mut on_message: impl FnMut(JsValue) + 'static) {
    let handler = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        on_message(event.data())
    });
    scope().set_onmessage(Some(handler.into_js_value().unchecked_ref()));
    post(&Reply::Ready);
}

/// Reads a file a slice at a time, since a long log may not fit in memory.
struct SliceReader {
    file: Blob,
    position: f64,
}

impl Read for SliceReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let end = self.position + buffer.len() as f64;
        let slice = self.file.slice_with_f64_and_f64(self.position, end);
        let bytes = slice
            .and_then(|slice| read_at_once(&slice))
            .map_err(|_| io::Error::other("it has changed or gone"))?;
        let length = bytes.length() as usize;
        bytes.copy_to(&mut buffer[..length]);
        self.position += length as f64;
        Ok(length)
    }
}

fn read_at_once(file: &Blob) -> Result<js_sys::Uint8Array, JsValue> {
    Ok(js_sys::Uint8Array::new(&FileReaderSync::new()?.read_as_array_buffer(file)?.into()))
}

fn contents(file: &Blob) -> Result<Vec<u8>, JsValue> {
    Ok(read_at_once(file)?.to_vec())
}

/// Solves, writes views and exports, searches, and replays logs.
pub fn engine() {
    let mut session = Session::default();
    listen(move |data| {
        LAST_CONTACT.set(js_sys::Date::now());
        session.packed_log = attached_files(&data).first().and_then(|file| contents(file).ok());
        let Message { request, guess, example } =
            serde_wasm_bindgen::from_value(data).unwrap_throw();

        // Asking again for an example that the page could not load would never end.
        let is_example_lost = matches!(example, Some((_, None)));
        if let Some((id, Some(text))) = example {
            session.example_cache.put(id, text);
        }
        if let Some(id) = session.lacks(&request)
            && !is_example_lost
        {
            post(&Reply::Needs(id.into()));
            return;
        }

        let solver = if guess { Solver::GUESSING } else { Solver::EXACT_ONLY };
        handle_with_progress(&mut session, request, solver).send();
    });
}

/// Answers a message of a link and perhaps an example, as its id and its text, with the first screen.
pub fn preview() {
    let mut examples = ExampleCache::default();
    listen(move |data| {
        let (link, example): (String, Option<(String, String)>) =
            serde_wasm_bindgen::from_value(data).unwrap_throw();
        if let Some((id, text)) = example {
            examples.put(id, text);
        }
        Posted::new(&gasdim_app::preview(&link, &examples)).send();
    });
}

/// The files that came with a message. They travel beside the request, since serde cannot carry them.
fn attached_files(message: &JsValue) -> Vec<File> {
    let files =
        js_sys::Reflect::get(message, &"files".into()).and_then(JsCast::dyn_into::<js_sys::Array>);
    files.map_or(Vec::new(), |files| files.iter().map(JsCast::unchecked_into).collect())
}

/// Works out the final reply to a request, and posts reports of progress on the way.
fn handle_with_progress(session: &mut Session, request: Request, solver: Solver) -> Posted {
    let mut last_sent = None;
    let mut rest_until = 0.0;
    session.handle(request, solver.with_heartbeat(heartbeat), &mut |best_by_k, done| {
        // The next report may be long in coming, and Stop must not lose a bound.
        let is_news = best_by_k.is_some_and(|now| {
            last_sent.as_ref().is_none_or(|last| now.has_higher_bound_than(last))
        });
        if !is_news && !silent_for(PROGRESS_MS) {
            return;
        }
        let now = js_sys::Date::now();
        let best_by_k = best_by_k.filter(|_| is_news || now >= rest_until);
        let reply = Session::progress(best_by_k, done, &mut last_sent);
        if let Reply::Progress(_, Some(results)) = &reply {
            rest_until = now + results.len() as f64 * REST_MS_PER_BYTE;
        }
        post(&reply);
    })
}

/// Turns the bytes of a file into text, drafts into strict tables, and files into logs.
pub fn importer() {
    let mut importer = Importer::default();
    listen(move |data| {
        LAST_CONTACT.set(js_sys::Date::now());
        if data.is_instance_of::<js_sys::ArrayBuffer>() {
            let bytes = js_sys::Uint8Array::new(&data).to_vec();
            let contents = gasdim_import::read_file(&bytes).map_err(|problem| problem.to_string());
            return Posted::new(&contents).send();
        }
        if js_sys::Reflect::get(&data, &"areFilesNew".into())
            .is_ok_and(|are_new| are_new.is_truthy())
        {
            importer = Importer::default();
        }
        let mut sources = log_sources(attached_files(&data));
        let Message { request, .. } = serde_wasm_bindgen::from_value(data).unwrap_throw();
        let reply: Posted = importer.handle(request, &mut sources);
        // As a file, a long log's rows pass through the page without entering its memory.
        if let Some((checksum, bytes)) = importer.take_new_log() {
            let parts = js_sys::Array::of1(&js_sys::Uint8Array::from(&bytes[..]));
            let file =
                File::new_with_u8_array_sequence(&parts, &checksum.to_string()).unwrap_throw();
            scope().post_message(&file).unwrap_throw();
        }
        reply.send();
    });
}

/// Each file as a source that reports how far into all of them it has been read.
fn log_sources(files: Vec<File>) -> Vec<LogSource<'static>> {
    let all_bytes: f64 = files.iter().map(|file| file.size()).sum();
    let mut bytes_before = 0.0;
    let mut sources = Vec::new();
    for file in files {
        let start = bytes_before;
        bytes_before += file.size();
        sources.push(LogSource::reopened(&file.name(), move || {
            let slices = SliceReader { file: file.clone().into(), position: 0.0 };
            let mut position = start;
            Ok(Box::new(stream::watched(
                BufReader::with_capacity(SLICE_BYTES, slices),
                move |length| {
                    position += length as f64;
                    if silent_for(PROGRESS_MS) {
                        post(&Reply::Progress(position / all_bytes, None));
                    }
                },
            )))
        }));
    }
    sources
}
