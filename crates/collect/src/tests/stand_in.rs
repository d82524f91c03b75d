//! A node in memory, whose answers a test can spoil. Its pauses take no time.

use crate::*;
use serde_json::{Value, json};
use std::cell::{Cell, RefCell};
use std::time::Duration;

pub(super) const ADDRESS: &str =
    "https://user:pass%20word@node.example/v3/SecretKey123?token=T0KEN";
pub(super) const NEWEST: u64 = 200;

/// Gets each call with the number of its request, and may change its reply.
pub(super) type Spoil = Box<dyn Fn(&Value, u32, &mut Value)>;
/// Gets each request with its number, and may answer in the node's place.
pub(super) type Intercept = Box<dyn Fn(&Value, u32) -> Option<Result<HttpResponse, Fault>>>;

#[derive(Default)]
pub struct StandIn {
    pub spoil: Option<Spoil>,
    pub intercept: Option<Intercept>,
    pub requests: Cell<u32>,
    pub pauses: RefCell<Vec<Duration>>,
    pub news: RefCell<Vec<String>>,
}

pub(super) fn hex(number: u64) -> String {
    format!("{number:#x}")
}

pub(super) fn http(status: u16, body: impl ToString) -> Option<Result<HttpResponse, Fault>> {
    Some(Ok(HttpResponse { status, retry_after: None, body: body.to_string().into() }))
}

pub(super) fn error(reply: &mut Value, code: i64, message: &str) {
    *reply = json!({ "id": reply["id"], "error": { "code": code, "message": message } });
}

pub(super) fn merge(object: &mut Value, fields: &Value) {
    for (name, value) in fields.as_object().into_iter().flatten() {
        object[name] = value.clone();
    }
}

/// Block n has n mod 3 transactions, and transaction i of it has the hash 10 n + i.
fn hashes(block: u64) -> impl Iterator<Item = u64> {
    (0..block % 3).map(move |index| 10 * block + index)
}

fn receipt(hash: u64) -> Value {
    json!({
        "transactionHash": hex(hash), "blockHash": hex(1000 + hash / 10), "gasUsed": hex(30_000 + hash),
        "effectiveGasPrice": "0x2", "logsBloom": "0x01", "logs": [{ "topics": ["0x01"], "data": "0x0102" }],
    })
}

fn result(method: &str, parameters: &Value) -> Value {
    let number = u64::from_str_radix(&parameters[0].as_str().unwrap_or("0x0")[2..], 16).unwrap();
    let transaction = |hash| {
        json!({
            "hash": hex(hash), "type": "0x0", "input": "0xa9059cbb00", "to": format!("0x{:040x}", 1), "nonce": "0x1",
            "gas": "0xffff", "value": "0x0", "gasPrice": "0x2", "v": "0x25", "r": "0x80", "s": "0x7f",
        })
    };
    let trace = |hash| match parameters[1]["tracerConfig"]["diffMode"].as_bool() {
        Some(true) => {
            json!({ "txHash": hex(hash), "result": { "pre": {}, "post": { "0x1": { "storage": { "0x1": "0x1" } } } } })
        }
        _ => {
            json!({ "txHash": hex(hash), "result": { "0x1": { "nonce": 1, "storage": { "0x2": "0x0" } } } })
        }
    };
    match method {
        "eth_chainId" => json!("0x5"),
        "eth_blockNumber" => json!(hex(NEWEST)),
        "eth_getBlockByNumber" => json!({
            "number": hex(number), "hash": hex(1000 + number), "parentHash": hex(999 + number), "gasLimit": hex(1_000_000),
            "gasUsed": hex(hashes(number).map(|hash| 30_000 + hash).sum()),
            "transactions": hashes(number).map(transaction).collect::<Value>(),
        }),
        "eth_getBlockReceipts" => hashes(number).map(receipt).collect(),
        "eth_getTransactionReceipt" => receipt(number),
        _ => hashes(number).map(trace).collect(),
    }
}

impl Transport for &StandIn {
    async fn post(&self, body: String) -> Result<HttpResponse, Fault> {
        let request: Value = serde_json::from_str(&body).unwrap();
        self.requests.update(|count| count + 1);
        assert!(self.requests.get() < 10_000, "the retries have no bound");
        if let Some(response) =
            self.intercept.as_ref().and_then(|intercept| intercept(&request, self.requests.get()))
        {
            return response;
        }
        let reply = |call: &Value| {
            let mut reply = json!({ "id": call["id"], "result": result(call["method"].as_str().unwrap(), &call["params"]) });
            if let Some(spoil) = &self.spoil {
                spoil(call, self.requests.get(), &mut reply);
            }
            reply
        };
        // Every batch comes back in another order.
        let replies = request
            .as_array()
            .map_or_else(|| reply(&request), |calls| calls.iter().rev().map(reply).collect());
        http(200, replies).unwrap()
    }

    async fn pause(&self, length: Duration) {
        self.pauses.borrow_mut().push(length);
    }

    fn tell(&self, news: &str) {
        self.news.borrow_mut().push(news.into());
    }
}

/// What a keeper of rows holds.
#[derive(Default)]
pub struct Kept {
    pub rows: String,
    pub progress: Option<Progress>,
}

impl StandIn {
    pub fn spoiling(spoil: impl Fn(&Value, u32, &mut Value) + 'static) -> Self {
        Self { spoil: Some(Box::new(spoil)), ..Self::default() }
    }

    pub fn intercepting(
        intercept: impl Fn(&Value, u32) -> Option<Result<HttpResponse, Fault>> + 'static,
    ) -> Self {
        Self { intercept: Some(Box::new(intercept)), ..Self::default() }
    }

    pub fn collect_into(&self, kept: &mut Kept, job: Job) -> Result<String, Failure> {
        let node = Node::new(self, ADDRESS, &["Bearer HeaderKey9"]);
        let mut progress = futures_executor::block_on(plan(&node, job, kept.progress.clone()))?;
        kept.rows.truncate(progress.bytes as usize);
        let mut keep = |rows: &str, progress: &Progress| {
            kept.rows.truncate(progress.bytes as usize - rows.len());
            kept.rows += rows;
            Ok(())
        };
        let outcome = futures_executor::block_on(run(&node, &mut progress, &mut keep));
        kept.progress = Some(progress.clone());
        outcome.map(|()| head(&progress) + &kept.rows)
    }

    pub fn collect(&self, job: Job) -> Result<String, Failure> {
        self.collect_into(&mut Kept::default(), job)
    }
}
