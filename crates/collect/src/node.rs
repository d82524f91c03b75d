//! Makes calls in batches, and tries again where that may help.
//!
//! Several requests are under way at once, on one thread. They share what has been learnt of the
//! node, such as the size of batch that it takes.

use crate::replies::{CallError, CallResult, ErrorKind, Fault, HttpResponse, results};
use crate::secret::Secret;
use serde_json::{Value, json};
use std::cell::{Cell, RefCell};
use std::time::Duration;

/// geth takes 1,000 calls in a batch, but many hosted nodes take only 50.
const MAX_BATCH: usize = 50;
/// After so many clean requests in a row, batches may be twice as large again.
const CLEAN_REQUESTS_TO_GROW: u32 = 64;
/// Each pause is twice the last. They add up to 16 s, or to 64 s for a rate limit, which often lasts a minute.
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const MAX_PAUSES: u32 = 6;
const MAX_PAUSES_FOR_RATE_LIMIT: u32 = 8;
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

/// How requests reach one node.
pub trait Transport {
    fn post(&self, body: String) -> impl Future<Output = Result<HttpResponse, Fault>>;
    fn pause(&self, length: Duration) -> impl Future<Output = ()>;
    /// Tells the user why the run is held up, or goes back.
    fn tell(&self, news: &str);
}

pub(crate) struct Call {
    pub method: &'static str,
    pub parameters: Value,
}

pub struct Node<T> {
    transport: T,
    secret: Secret,
    batch_size: Cell<usize>,
    clean_requests: Cell<u32>,
    /// How many calls have got a result.
    answered: Cell<u64>,
    pub(crate) has_block_receipts: Cell<bool>,
    pub(crate) gives_code_hashes: Cell<bool>,
    /// The newest block that the node claimed at the start.
    pub(crate) newest: Cell<u64>,
    /// Requests that are under way together meet the same trouble, which is told once.
    last_news: RefCell<String>,
}

impl<T: Transport> Node<T> {
    /// The address and the headers' values serve only to be kept out of messages.
    pub fn new(transport: T, address: &str, header_values: &[&str]) -> Self {
        Self {
            transport,
            secret: Secret::of(address, header_values),
            batch_size: Cell::new(MAX_BATCH),
            clean_requests: Cell::new(0),
            answered: Cell::new(0),
            has_block_receipts: Cell::new(true),
            gives_code_hashes: Cell::new(false),
            newest: Cell::new(0),
            last_news: RefCell::default(),
        }
    }

    pub(crate) fn tell(&self, news: String) {
        if self.last_news.replace(news.clone()) != news {
            self.transport.tell(&news);
        }
    }

    /// The words of an error, fit to show.
    pub(crate) fn quote(&self, words: &str) -> String {
        self.secret.removed_from(words)
    }

    pub(crate) async fn pause(&self, earlier_pauses: u32) {
        self.transport.pause(doubled(earlier_pauses)).await;
    }

    pub(crate) async fn call(&self, method: &'static str, parameters: Value) -> CallResult {
        self.call_all(&[Call { method, parameters }]).await.remove(0)
    }

    /// The result of each call, in their order. Once one has failed for good, the rest share its fate.
    pub(crate) async fn call_all(&self, calls: &[Call]) -> Vec<CallResult> {
        let mut outcomes: Vec<Option<CallResult>> = vec![None; calls.len()];
        let mut retries = Retries::default();
        loop {
            let open = (0..calls.len()).filter(|&index| outcomes[index].is_none());
            let batch: Vec<usize> = open.take(self.batch_size.get()).collect();
            if batch.is_empty() {
                return outcomes.into_iter().flatten().collect();
            }
            let response = self.transport.post(request(calls, &batch)).await;
            let retry_after = response.as_ref().ok().and_then(|response| response.retry_after);

            let mut setback = None;
            for (&index, result) in batch.iter().zip(results(response, batch.len())) {
                match result {
                    Err(error) if !is_final(&error, batch.len()) => setback = Some(error),
                    result => {
                        self.answered.update(|count| count + u64::from(result.is_ok()));
                        outcomes[index] = Some(result);
                    }
                }
            }
            self.adapt_batch_size(batch.len(), setback.is_some());
            // A refused batch is sent again at once, in smaller ones.
            let Some(error) = setback.filter(|error| !error.is_refusal()) else { continue };
            match retries.next_pause(error.kind, self.answered.get()) {
                Some(pause) => {
                    self.tell(match error.kind {
                        ErrorKind::RateLimited => {
                            "Waiting for the node's rate limit to lift.".into()
                        }
                        _ => format!(
                            "Asking the node again, after a failure: {}.",
                            self.quote(&error.why)
                        ),
                    });
                    self.transport
                        .pause(pause.max(retry_after.unwrap_or_default()).min(LONGEST_PAUSE))
                        .await
                }
                None => {
                    return outcomes
                        .into_iter()
                        .map(|outcome| outcome.unwrap_or(Err(error.clone())))
                        .collect();
                }
            }
        }
    }

    /// A smaller batch is the cure for a refused one, and for many timeouts and rate limits.
    fn adapt_batch_size(&self, sent: usize, has_failed: bool) {
        if has_failed {
            self.batch_size.update(|size| size.min(sent.div_ceil(2)));
            self.clean_requests.set(0);
            return;
        }
        self.clean_requests.update(|count| count + 1);
        if self.clean_requests.get() == CLEAN_REQUESTS_TO_GROW {
            self.batch_size.update(|size| MAX_BATCH.min(2 * size));
            self.clean_requests.set(0);
        }
    }
}

/// A node may refuse a whole batch for one of its calls, so only a call that went alone is refused for good.
fn is_final(error: &CallError, batch_size: usize) -> bool {
    error.kind == ErrorKind::Pruned || (error.is_refusal() && batch_size == 1)
}

fn request(calls: &[Call], batch: &[usize]) -> String {
    let object = |(&index, id): (&usize, u64)| json!({ "jsonrpc": "2.0", "id": id, "method": calls[index].method, "params": calls[index].parameters });
    let mut objects: Vec<Value> = batch.iter().zip(1..).map(object).collect();
    if objects.len() == 1 { objects.remove(0) } else { Value::Array(objects) }.to_string()
}

fn doubled(times: u32) -> Duration {
    FIRST_PAUSE * (1 << times)
}

/// Counts the pauses since the node last answered any call. While it answers others, it is only busy.
/// Those others run out, since a run looks only a few blocks ahead.
#[derive(Default)]
struct Retries {
    pauses: u32,
    answered: u64,
}

impl Retries {
    /// `None` when it is time to give up.
    fn next_pause(&mut self, kind: ErrorKind, answered: u64) -> Option<Duration> {
        if answered > self.answered {
            *self = Self { pauses: 0, answered };
        }
        let allowed = match kind {
            ErrorKind::RateLimited => MAX_PAUSES_FOR_RATE_LIMIT,
            // A node that has never answered most likely has another address.
            _ if answered == 0 => 2,
            _ => MAX_PAUSES,
        };
        self.pauses += 1;
        (self.pauses <= allowed).then(|| doubled(self.pauses - 1))
    }
}
