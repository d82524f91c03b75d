//! Talks to one worker, a request at a time, and replaces it when it dies, sticks or falls behind.

use super::browser::{self, Timer};
use gasdim_app::{Export, Message, Reply, Request};
use gasdim_model::Scenario;
use leptos::prelude::{GetValue, LocalStorage, StoredValue};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{File, MessageEvent, Worker};

/// How long work that nobody wants any more may hold up a newer edit, in milliseconds.
const GRACE: u64 = 300;
/// How long a working worker may be silent, and how much longer for each megabyte of table.
const PATIENCE: u64 = 8_000;
const PATIENCE_PER_MB: u64 = 2_000;
/// How long a worker may take to start, once its code is here.
const STARTING: u64 = 30_000;
const ATTEMPTS: u8 = 3;

const NOT_RUN: &str =
    "The solver could not be run. Your input is safe: change it or reload the page to try again.";
const NOT_LOADED: &str = "A part of gasdim could not be downloaded. Your input is safe: check the connection, and reload the page.";

struct Job {
    request: Request,
    /// `None` once the job is superseded.
    on_reply: Option<Rc<dyn Fn(Reply)>>,
}

#[derive(Default)]
struct Inner {
    worker: Option<Worker>,
    /// Counts the workers asked for, to tell one that arrives after it was replaced.
    generation: u32,
    is_started: bool,
    is_ready: bool,
    running: Option<Job>,
    waiting: VecDeque<Job>,
    /// What requests are about: the latest scenario, and its search's results.
    scenario: Option<Scenario>,
    found: Option<String>,
    replay: Option<String>,
    /// Goes with every request.
    file: Option<File>,
    /// Whether the worker has been told of them.
    is_briefed: bool,
    /// Since the last new scenario.
    failures: u8,
    patience: u64,
}

#[derive(Clone, Copy)]
pub struct Client {
    program: &'static str,
    inner: &'static RefCell<Inner>,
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
        (Answer, Answer)
        | (Import(_), Import(_))
        | (SetBestByK(_), SetBestByK(_))
        | (View, View)
        | (Search { .. }, Search { .. }) => true,
        (SetScenario(_), SetScenario(_) | Answer | View | Rows(..)) => true,
        (Rows(newer, _), Rows(older, _)) => newer == older,
        _ => false,
    }
}

impl Client {
    /// The worker starts with the first request.
    pub fn new(program: &'static str) -> Self {
        Self { program, inner: Box::leak(Box::default()), watchdog: Timer::default() }
    }

    /// Starts it ahead of any request.
    pub fn start(self) {
        let was_started = std::mem::replace(&mut self.inner.borrow_mut().is_started, true);
        if !was_started {
            self.spawn();
        }
    }

    /// Makes this the scenario that requests are about, those that wait included.
    pub fn set_scenario(self, scenario: Scenario) {
        self.make_way(&Request::SetScenario(scenario.clone()));
        let mut inner = self.inner.borrow_mut();
        if !inner.scenario.as_ref().is_some_and(|last| last.searches_like(&scenario)) {
            (inner.found, inner.replay) = (None, None);
            inner.waiting.retain(|job| {
                !matches!(job.request, Request::SetBestByK(_) | Request::SetReplay(_))
            });
        }
        (inner.scenario, inner.is_briefed) = (Some(scenario), false);
    }

    pub fn attach(self, file: Option<File>) {
        self.inner.borrow_mut().file = file;
    }

    /// `on_reply` is not called if a newer request supersedes this one.
    pub fn ask(self, request: Request, on_reply: impl Fn(Reply) + 'static) {
        self.enqueue(request, Rc::new(on_reply));
    }

    pub fn export(self, export: Export, on_text: impl Fn(Result<String, String>) + 'static) {
        self.ask(Request::Export(export), move |reply| match reply {
            Reply::Text(text) => on_text(Ok(text)),
            Reply::Failed(why) => on_text(Err(why)),
            _ => {}
        });
    }

    fn enqueue(self, request: Request, on_reply: Rc<dyn Fn(Reply)>) {
        self.make_way(&request);
        let mut inner = self.inner.borrow_mut();
        match &request {
            Request::SetBestByK(found) => inner.found = Some(found.clone()),
            Request::SetReplay(found) => inner.replay = Some(found.clone()),
            _ => {}
        }
        inner.waiting.push_back(Job { request, on_reply: Some(on_reply) });
        drop(inner);
        self.send_next();
    }

    /// Drops the work that `request` supersedes. A new scenario does not wait long even for running work.
    fn make_way(self, request: &Request) {
        let mut inner = self.inner.borrow_mut();
        inner.waiting.retain(|job| !supersedes(request, &job.request));
        if let Request::Import(scenario)
        | Request::SetScenario(scenario)
        | Request::Replay(scenario)
        | Request::Search { scenario, .. } = request
        {
            let drafts = scenario.draft.iter().chain(&scenario.traffic_draft);
            let megabytes = (scenario.table.len()
                + scenario.traffic.len()
                + drafts.map(|draft| draft.text.len()).sum::<usize>())
                as u64
                >> 20;
            (inner.failures, inner.patience) = (0, PATIENCE + PATIENCE_PER_MB * megabytes);
            let running = inner.running.as_mut().filter(|job| supersedes(request, &job.request));
            if running.and_then(|job| job.on_reply.take()).is_some() {
                self.watchdog.start(GRACE, move || self.replace_worker());
            }
        }
    }

    /// Drops all work at once.
    pub fn stop(self) {
        let mut inner = self.inner.borrow_mut();
        inner.waiting.clear();
        if inner.running.take().is_some() {
            drop(inner);
            self.replace_worker();
        }
    }

    fn send_next(self) {
        let mut inner = self.inner.borrow_mut();
        if inner.running.is_some() || inner.waiting.is_empty() {
            return;
        }
        if !inner.is_ready {
            drop(inner);
            return self.start();
        }
        inner.running = inner.next_job();
        drop(inner);
        self.post(None);
    }

    /// Sends the running request, with an example if the worker has asked for one.
    fn post(self, example: Option<(String, Option<String>)>) {
        let inner = self.inner.borrow();
        let Some((worker, job)) = inner.worker.as_ref().zip(inner.running.as_ref()) else { return };
        let message = Message { request: job.request.clone(), guess: inner.failures == 0, example };
        // A message that cannot be sent is noticed by the watchdog, like one that is never answered.
        let _ = serde_wasm_bindgen::to_value(&message).map(|message| {
            inner
                .file
                .iter()
                .for_each(|file| _ = js_sys::Reflect::set(&message, &"file".into(), file));
            worker.post_message(&message)
        });
        self.watchdog.start(inner.patience.max(PATIENCE), move || self.failed());
    }

    /// A callback that does nothing once the worker has been replaced.
    fn while_current(self, call: impl Fn(JsValue) + 'static) -> JsValue {
        let generation = self.inner.borrow().generation;
        browser::callback(move |value| {
            if self.inner.borrow().generation == generation {
                call(value);
            } else if let Some(late) = value.dyn_ref::<Worker>() {
                late.terminate();
            }
        })
    }

    fn spawn(self) {
        let take = move |worker: JsValue| {
            let Ok(worker) = worker.dyn_into::<Worker>() else { return self.give_up(NOT_LOADED) };
            let on_message =
                self.while_current(move |event| {
                    match serde_wasm_bindgen::from_value(
                        event.unchecked_into::<MessageEvent>().data(),
                    ) {
                        Ok(reply) => self.receive(reply),
                        Err(_) => self.failed(),
                    }
                });
            worker.set_onmessage(Some(on_message.unchecked_ref()));
            worker.set_onerror(Some(self.while_current(move |_| self.failed()).unchecked_ref()));
            self.inner.borrow_mut().worker = Some(worker);
            self.watchdog.start(STARTING, move || self.failed());
        };
        browser::start_worker(self.program, self.while_current(take));
    }

    fn receive(self, reply: Reply) {
        if let Reply::Needs(id) = reply {
            self.watchdog.cancel();
            let own = id.clone();
            let supply = move |text: JsValue| self.post(Some((own.clone(), text.as_string())));
            return browser::load_example(&id, self.while_current(supply));
        }
        let mut inner = self.inner.borrow_mut();
        let mut on_reply = inner.running.as_ref().and_then(|job| job.on_reply.clone());
        match reply {
            Reply::Busy | Reply::Progress(..) if on_reply.is_none() => {}
            Reply::Busy | Reply::Progress(..) => {
                self.watchdog.start(inner.patience.max(PATIENCE), move || self.failed())
            }
            _ => {
                self.watchdog.cancel();
                (inner.running, inner.is_ready) = (None, true);
            }
        }
        on_reply.take_if(|_| matches!(reply, Reply::Busy));
        drop(inner);
        if let Some(on_reply) = on_reply {
            on_reply(reply);
        }
        self.send_next();
    }

    /// The usual cause is a panic or an endless loop in minilp, so the next attempt does without it.
    fn failed(self) {
        self.inner.borrow_mut().failures += 1;
        if self.inner.borrow().failures < ATTEMPTS {
            self.replace_worker()
        } else {
            self.give_up(NOT_RUN)
        }
    }

    fn give_up(self, why: &str) {
        let mut inner = self.inner.borrow_mut();
        let abandoned: Vec<Job> =
            inner.running.take().into_iter().chain(inner.waiting.drain(..)).collect();
        inner.failures = 0;
        drop(inner);
        self.replace_worker();
        let listeners = abandoned.into_iter().filter_map(|job| job.on_reply);
        listeners.for_each(|on_reply| on_reply(Reply::Failed(why.into())));
    }

    fn replace_worker(self) {
        self.watchdog.cancel();
        let mut inner = self.inner.borrow_mut();
        if let Some(worker) = inner.worker.take() {
            worker.terminate();
        }
        (inner.is_started, inner.is_ready, inner.is_briefed) = (false, false, false);
        inner.generation = inner.generation.wrapping_add(1);
        if let Some(job) = inner.running.take().filter(|job| job.on_reply.is_some()) {
            inner.waiting.push_front(job);
        }
        drop(inner);
        self.send_next();
    }
}

impl Inner {
    /// The next job, after any briefing that the worker needs for it.
    fn next_job(&mut self) -> Option<Job> {
        if !std::mem::replace(&mut self.is_briefed, true) {
            let briefing = [
                self.found.clone().map(Request::SetBestByK),
                self.replay.clone().map(Request::SetReplay),
                self.scenario.clone().map(Request::SetScenario),
            ];
            for request in briefing.into_iter().flatten() {
                self.waiting.push_front(Job { request, on_reply: Some(Rc::new(|_| {})) });
            }
        }
        self.waiting.pop_front()
    }
}
