//! Talks to one worker, a request at a time, and replaces it when it dies, sticks or falls behind.

use super::browser::{self, Timer};
use gasdim_app::{Ask, Export, Message, Reply, Request, ask};
use gasdim_model::Scenario;
use leptos::prelude::{GetValue, LocalStorage, StoredValue};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{File, MessageEvent, Worker};

/// How long work that nobody wants any more may hold up a newer edit. Waiting is often quicker
/// than starting another worker.
const GRACE_MS: u64 = 300;
/// How long a working worker may be silent, and how much longer for each megabyte of table. Less
/// would notice a stuck worker sooner, but might stop a healthy one on a slow device.
const PATIENCE_MS: u64 = 8_000;
const PATIENCE_MS_PER_MB: u64 = 2_000;
/// How long a worker may take to start, once its code is here.
const STARTUP_MS: u64 = 30_000;
/// How many workers may fail before the user is told.
const MAX_ATTEMPTS: u8 = 3;

const NOT_RUN: &str =
    "The solver could not be run. Your input is safe: change it or reload the page to try again.";
const NOT_LOADED: &str = "A part of gasdim could not be downloaded. Your input is safe: check the connection, and reload the page.";

/// The value of a reply, whose type only the one who asked knows.
#[derive(serde::Deserialize)]
struct Unread(#[serde(with = "serde_wasm_bindgen::preserve")] JsValue);

type OnReply = Rc<dyn Fn(Reply<Unread>)>;

struct Job {
    request: Request,
    /// The files of a log that the request is about.
    files: Vec<File>,
    /// `None` once the job is superseded.
    on_reply: Option<OnReply>,
}

#[derive(Default)]
struct ClientState {
    worker: Option<Worker>,
    /// Counts the workers asked for, to tell one that arrives after it was replaced.
    generation: u32,
    is_started: bool,
    is_ready: bool,
    running: Option<Job>,
    waiting: VecDeque<Job>,
    /// What requests are about: the latest scenario, and its search's results.
    scenario: Option<Scenario>,
    best_by_k: Option<String>,
    replay: Option<String>,
    /// The files that go with each new request, and those that the worker was last sent.
    files: Vec<File>,
    sent_files: Vec<File>,
    /// The last file that the worker has sent.
    received_file: Option<File>,
    /// Whether the worker has been sent the scenario and its results.
    is_briefed: bool,
    /// How many workers have failed since the last new scenario.
    failures: u8,
    /// How long the worker may be silent, given the size of the scenario.
    patience_ms: u64,
}

/// A handle to one worker and its queue of requests.
///
/// A reply's callback may ask for more work, so the state must never be borrowed while one runs.
#[derive(Clone, Copy)]
pub struct Client {
    program: &'static str,
    state: &'static RefCell<ClientState>,
    watchdog: Timer,
}

/// The worker that holds the scenario's results, and writes the answer, the views and the exports.
#[derive(Clone, Copy)]
pub struct Engine(StoredValue<Client, LocalStorage>);

impl Engine {
    pub fn new() -> Self {
        Self(StoredValue::new_local(Client::new("engine")))
    }

    pub fn client(self) -> Client {
        self.0.get_value()
    }
}

/// Whether `newer` makes the reply to `older` pointless.
fn supersedes(newer: &Request, older: &Request) -> bool {
    use Request::{Answer, Import, Rows, Search, SetBestByK, SetScenario, View};
    match (newer, older) {
        (Answer(_), Answer(_))
        | (Import(_), Import(_))
        | (SetBestByK(_), SetBestByK(_))
        | (View(_), View(_))
        | (Search(_), Search(_))
        | (SetScenario(_), SetScenario(_) | Answer(_) | View(_) | Rows(_)) => true,
        (Rows(newer), Rows(older)) => newer.title == older.title,
        _ => false,
    }
}

/// The size of all the text in a scenario, in megabytes, rounded down.
fn megabytes(scenario: &Scenario) -> u64 {
    let drafts = scenario.draft.iter().chain(&scenario.traffic_draft);
    let draft_bytes: usize = drafts.map(|draft| draft.text.len()).sum();
    let bytes = scenario.table.len() + scenario.traffic.len() + draft_bytes;
    bytes as u64 >> 20
}

impl Client {
    /// The worker starts with the first request.
    pub fn new(program: &'static str) -> Self {
        Self { program, state: Box::leak(Box::default()), watchdog: Timer::default() }
    }

    /// Starts it ahead of any request.
    pub fn start(self) {
        let was_started = std::mem::replace(&mut self.state.borrow_mut().is_started, true);
        if !was_started {
            self.spawn();
        }
    }

    /// Makes this the scenario that requests are about, those that wait included.
    pub fn set_scenario(self, scenario: Scenario) {
        self.make_way(&ask::SetScenario { scenario: scenario.clone() }.into());
        let mut state = self.state.borrow_mut();
        if !state.scenario.as_ref().is_some_and(|last| last.searches_like(&scenario)) {
            state.best_by_k = None;
            state.replay = None;
            state.waiting.retain(|job| {
                !matches!(job.request, Request::SetBestByK(_) | Request::SetReplay(_))
            });
        }
        state.scenario = Some(scenario);
        state.is_briefed = false;
    }

    pub fn attach(self, files: Vec<File>) {
        self.state.borrow_mut().files = files;
    }

    pub fn received_file(self) -> Option<File> {
        self.state.borrow().received_file.clone()
    }

    /// `on_reply` is not called if a newer request supersedes this one.
    pub fn ask<R: Ask>(self, request: R, on_reply: impl Fn(Result<R::Reply, String>) + 'static) {
        self.ask_with_progress(request, |_, _| {}, on_reply);
    }

    /// `on_progress` gets the share that is done, and any new results of a search.
    pub fn ask_with_progress<R: Ask>(
        self,
        request: R,
        on_progress: impl Fn(f64, Option<String>) + 'static,
        on_reply: impl Fn(Result<R::Reply, String>) + 'static,
    ) {
        let read = |value| serde_wasm_bindgen::from_value(value).map_err(|_| NOT_RUN.to_owned());
        let on_any_reply = move |reply| match reply {
            Reply::Progress(done, results) => on_progress(done, results),
            Reply::Done(Unread(value)) => on_reply(read(value)),
            Reply::Failed(why) => on_reply(Err(why)),
            Reply::Ready | Reply::Busy | Reply::Needs(_) => {}
        };
        self.enqueue(request.into(), Rc::new(on_any_reply));
    }

    pub fn export(self, export: Export, on_text: impl Fn(Result<String, String>) + 'static) {
        self.ask(ask::Write { export }, on_text);
    }

    fn enqueue(self, request: Request, on_reply: OnReply) {
        self.make_way(&request);
        let mut state = self.state.borrow_mut();
        match &request {
            Request::SetBestByK(ask) => state.best_by_k = Some(ask.json.clone()),
            Request::SetReplay(ask) => state.replay = Some(ask.json.clone()),
            _ => {}
        }
        let files = state.files.clone();
        state.waiting.push_back(Job { request, files, on_reply: Some(on_reply) });
        drop(state);
        self.send_next();
    }

    /// Drops the work that `request` supersedes. A new scenario does not wait long even for running
    /// work.
    fn make_way(self, request: &Request) {
        let mut state = self.state.borrow_mut();
        state.waiting.retain(|job| !supersedes(request, &job.request));
        if let Request::Import(ask::Import { scenario })
        | Request::SetScenario(ask::SetScenario { scenario })
        | Request::Replay(ask::Replay { scenario, .. })
        | Request::Search(ask::Search { scenario, .. }) = request
        {
            state.failures = 0;
            state.patience_ms = PATIENCE_MS + PATIENCE_MS_PER_MB * megabytes(scenario);
            if let Some(job) = &mut state.running
                && supersedes(request, &job.request)
                && job.on_reply.is_some()
            {
                job.on_reply = None;
                self.watchdog.start(GRACE_MS, move || self.replace_worker());
            }
        }
    }

    /// Drops all work at once.
    pub fn stop(self) {
        let mut state = self.state.borrow_mut();
        state.waiting.clear();
        if state.running.take().is_some() {
            drop(state);
            self.replace_worker();
        }
    }

    fn send_next(self) {
        let mut state = self.state.borrow_mut();
        if state.running.is_some() || state.waiting.is_empty() {
            return;
        }
        if !state.is_ready {
            drop(state);
            return self.start();
        }
        state.running = state.next_job();
        drop(state);
        self.post(None);
    }

    /// Sends the running request, with an example if the worker has asked for one.
    fn post(self, example: Option<(String, Option<String>)>) {
        let state = &mut *self.state.borrow_mut();
        let Some((worker, job)) = state.worker.as_ref().zip(state.running.as_ref()) else { return };
        let message = Message { request: job.request.clone(), guess: state.failures == 0, example };
        // A message that cannot be sent is noticed by the watchdog, like one that is never
        // answered.
        if let Ok(message) = serde_wasm_bindgen::to_value(&message) {
            let files = js_sys::Array::from_iter(&job.files);
            let _ = js_sys::Reflect::set(&message, &"files".into(), &files);
            // Only the page can tell two files of one name apart.
            let are_new = std::mem::replace(&mut state.sent_files, job.files.clone()) != job.files;
            let _ = js_sys::Reflect::set(&message, &"areFilesNew".into(), &are_new.into());
            let _ = worker.post_message(&message);
        }
        self.fail_if_silent(state.patience_ms());
    }

    /// Counts the worker as failed unless it is heard from in time.
    fn fail_if_silent(self, patience_ms: u64) {
        self.watchdog.start(patience_ms.max(PATIENCE_MS), move || self.failed());
    }

    /// A callback that does nothing once the worker has been replaced.
    fn while_current(self, call: impl Fn(JsValue) + 'static) -> JsValue {
        let generation = self.state.borrow().generation;
        browser::callback(move |value| {
            if self.state.borrow().generation == generation {
                call(value);
            } else if let Some(late) = value.dyn_ref::<Worker>() {
                late.terminate();
            }
        })
    }

    fn spawn(self) {
        browser::start_worker(self.program, self.while_current(move |worker| self.adopt(worker)));
    }

    /// Listens to a worker that has just been made. Any other value means that its download failed.
    fn adopt(self, worker: JsValue) {
        let Ok(worker) = worker.dyn_into::<Worker>() else { return self.give_up(NOT_LOADED) };
        let on_message = self.while_current(move |event| {
            let data = event.unchecked_into::<MessageEvent>().data();
            if let Some(file) = data.dyn_ref::<File>() {
                self.state.borrow_mut().received_file = Some(file.clone());
                return;
            }
            match serde_wasm_bindgen::from_value(data) {
                Ok(reply) => self.receive(reply),
                Err(_) => self.failed(),
            }
        });
        worker.set_onmessage(Some(on_message.unchecked_ref()));
        let on_error = self.while_current(move |_| self.failed());
        worker.set_onerror(Some(on_error.unchecked_ref()));
        self.state.borrow_mut().worker = Some(worker);
        self.watchdog.start(STARTUP_MS, move || self.failed());
    }

    /// Loads an example that the worker lacks, and sends the running request again with it.
    fn supply_example(self, id: String) {
        self.watchdog.cancel();
        let sent_id = id.clone();
        let supply = move |text: JsValue| self.post(Some((sent_id.clone(), text.as_string())));
        browser::load_example(&id, self.while_current(supply));
    }

    fn receive(self, reply: Reply<Unread>) {
        if let Reply::Needs(id) = reply {
            return self.supply_example(id);
        }
        let mut state = self.state.borrow_mut();
        let on_reply = state.running.as_ref().and_then(|job| job.on_reply.clone());
        let is_final = !matches!(reply, Reply::Busy | Reply::Progress(..));
        if is_final {
            self.watchdog.cancel();
            state.running = None;
            state.is_ready = true;
        } else if on_reply.is_some() {
            // Only work that is still wanted earns more time.
            self.fail_if_silent(state.patience_ms());
        }
        drop(state);
        if let Some(on_reply) = on_reply {
            on_reply(reply);
        }
        self.send_next();
    }

    /// The usual cause is a panic or an endless loop in minilp, so the next attempt does without
    /// it.
    fn failed(self) {
        self.state.borrow_mut().failures += 1;
        if self.state.borrow().failures < MAX_ATTEMPTS {
            self.replace_worker()
        } else {
            self.give_up(NOT_RUN)
        }
    }

    fn give_up(self, why: &str) {
        let mut state = self.state.borrow_mut();
        let abandoned: Vec<Job> =
            state.running.take().into_iter().chain(state.waiting.drain(..)).collect();
        state.failures = 0;
        drop(state);
        self.replace_worker();
        for job in abandoned {
            if let Some(on_reply) = job.on_reply {
                on_reply(Reply::Failed(why.into()));
            }
        }
    }

    /// Ends the worker. Its job goes back to the front of the queue, if that is still wanted.
    fn replace_worker(self) {
        self.watchdog.cancel();
        let mut state = self.state.borrow_mut();
        if let Some(worker) = state.worker.take() {
            worker.terminate();
        }
        state.is_started = false;
        state.is_ready = false;
        state.is_briefed = false;
        state.generation = state.generation.wrapping_add(1);
        if let Some(job) = state.running.take().filter(|job| job.on_reply.is_some()) {
            state.waiting.push_front(job);
        }
        drop(state);
        self.send_next();
    }
}

impl ClientState {
    /// Sorting a log's rows takes time too, and gives no sign of life.
    fn patience_ms(&self) -> u64 {
        let file_megabytes = self.files.iter().map(|file| file.size() as u64).sum::<u64>() >> 20;
        self.patience_ms.max(PATIENCE_MS) + PATIENCE_MS_PER_MB * file_megabytes
    }

    /// The next job, after any briefing that the worker needs for it.
    fn next_job(&mut self) -> Option<Job> {
        if !self.is_briefed {
            self.is_briefed = true;
            // Each goes to the front of the queue, so the scenario is sent first.
            let briefing = [
                self.best_by_k.clone().map(|json| ask::SetBestByK { json }.into()),
                self.replay.clone().map(|json| ask::SetReplay { json }.into()),
                self.scenario.clone().map(|scenario| ask::SetScenario { scenario }.into()),
            ];
            for request in briefing.into_iter().flatten() {
                self.waiting.push_front(Job {
                    request,
                    files: Vec::new(),
                    on_reply: Some(Rc::new(|_| {})),
                });
            }
        }
        self.waiting.pop_front()
    }
}
