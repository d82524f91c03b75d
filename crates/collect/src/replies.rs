//! Reads the response to a request, and says for each call what is to be done next.
//!
//! Nodes agree on few error codes, so their words count too.

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;
use std::time::Duration;

const RATE_LIMITED: [&str; 6] = [
    "rate limit",
    "rate exceeded",
    "too many requests",
    "limit reached",
    "credits limited",
    "per second",
];
/// In the words of geth, Erigon, Nethermind and reth.
const PRUNED: [&str; 5] =
    ["pruned", "pruning", "missing trie node", "historical state", "no state available"];

pub struct HttpResponse {
    pub status: u16,
    pub retry_after: Option<Duration>,
    pub body: Vec<u8>,
}

/// Why a request has no response.
pub enum Fault {
    TimedOut,
    TooLarge,
    Unreachable(String),
}

#[derive(Clone, Debug)]
pub(crate) struct CallError {
    pub kind: ErrorKind,
    /// In the node's or the transport's words.
    pub why: String,
}

impl CallError {
    pub(crate) fn is_refusal(&self) -> bool {
        matches!(self.kind, ErrorKind::Refused | ErrorKind::NoSuchMethod)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ErrorKind {
    Unreachable,
    RateLimited,
    /// It may pass on another attempt.
    Passing,
    /// It would fail again, although it may pass in a smaller batch.
    Refused,
    NoSuchMethod,
    Pruned,
}

pub(crate) type CallResult = Result<Box<RawValue>, CallError>;

#[derive(Deserialize)]
struct Reply {
    #[serde(default)]
    id: Value,
    result: Option<Box<RawValue>>,
    #[serde(default)]
    error: Value,
}

fn error(kind: ErrorKind, why: impl Into<String>) -> CallError {
    CallError { kind, why: why.into() }
}

/// The result of each call. The calls' ids are their positions, from 1.
pub(crate) fn results(response: Result<HttpResponse, Fault>, calls: usize) -> Vec<CallResult> {
    let for_all = |error: CallError| vec![Err(error); calls];
    let HttpResponse { status, body, .. } = match response {
        Ok(response) => response,
        Err(Fault::TimedOut) => return for_all(error(ErrorKind::Passing, "it took too long")),
        Err(Fault::TooLarge) => {
            return for_all(error(ErrorKind::Refused, "its answer is too large"));
        }
        Err(Fault::Unreachable(why)) => return for_all(error(ErrorKind::Unreachable, why)),
    };
    if status == 429 {
        return for_all(of_status(status));
    }
    if status == 403 && body.starts_with(b"invalid host specified") {
        let why = "it refuses the host name in the address. Add that name to its --http.vhosts, or give its IP address";
        return for_all(error(ErrorKind::Refused, why));
    }
    let replies = match body.trim_ascii_start().first() {
        Some(b'[') => serde_json::from_slice::<Vec<Reply>>(&body),
        _ => serde_json::from_slice::<Reply>(&body).map(|reply| vec![reply]),
    };
    let Ok(replies) = replies else { return for_all(of_status(status)) };

    // An error with no id is about the whole request.
    let general = replies.iter().find(|reply| reply.id.is_null() && !reply.error.is_null());
    let mut results = for_all(match general {
        Some(reply) => of_node(&reply.error),
        None if status == 200 => error(ErrorKind::Passing, "its answer left this call out"),
        None => of_status(status),
    });
    for reply in replies {
        let id = reply.id.as_u64().or_else(|| reply.id.as_str()?.parse().ok());
        let Some(result) = id.and_then(|id| results.get_mut((id as usize).checked_sub(1)?)) else {
            continue;
        };
        *result = match reply.error {
            Value::Null => Ok(reply.result.unwrap_or_default()),
            error => Err(of_node(&error)),
        };
    }
    results
}

fn of_status(status: u16) -> CallError {
    match status {
        200 => error(ErrorKind::Passing, "its answer is not JSON-RPC"),
        300..=399 => error(
            ErrorKind::Refused,
            "it redirects to another address, which would then get the key",
        ),
        401..=403 => error(ErrorKind::Refused, format!("HTTP {status}, so check the key")),
        429 => error(ErrorKind::RateLimited, "HTTP 429, too many requests"),
        408 | 500.. => error(ErrorKind::Passing, format!("HTTP {status}")),
        _ => error(ErrorKind::Refused, format!("HTTP {status}")),
    }
}

/// Reads a JSON-RPC error, or a tracer's error about one transaction.
pub(crate) fn of_node(failure: &Value) -> CallError {
    let message =
        failure["message"].as_str().or(failure.as_str()).unwrap_or("an error with no message");
    let lower = message.to_lowercase();
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| lower.contains(phrase));
    let kind = match failure["code"].as_i64().unwrap_or(0) {
        4444 => ErrorKind::Pruned,
        -32601 => ErrorKind::NoSuchMethod,
        429 | -32005 => ErrorKind::RateLimited,
        _ if says(&RATE_LIMITED) => ErrorKind::RateLimited,
        _ if says(&PRUNED) => ErrorKind::Pruned,
        _ if says(&["method"]) && !says(&["batch", "crashed"]) => ErrorKind::NoSuchMethod,
        -32003 | -32600 | -32602 => ErrorKind::Refused,
        _ if says(&["batch", "unauthorized", "api key", "not supported", "unsupported"]) => {
            ErrorKind::Refused
        }
        _ => ErrorKind::Passing,
    };
    error(kind, message)
}
