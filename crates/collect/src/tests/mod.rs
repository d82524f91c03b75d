//! The faults of real nodes, on a stand-in. tests/browser/collect.spec.js has the tests on a real node.

mod families;
mod keeping;
mod stand_in;

use crate::state::{StateCounts, counts};
use crate::*;
use serde_json::{Value, json};
use stand_in::*;
use std::time::Duration;

const JOB: Job = Job { blocks: Blocks::Range(1, 40), is_traced: true };
const BLOCK: &str = "eth_getBlockByNumber";
const RECEIPTS: &str = "eth_getBlockReceipts";
const TRACE: &str = "debug_traceBlockByNumber";

/// A node that spoils one method's every reply about one block.
fn spoiled(method: &'static str, block: u64, spoil: fn(&mut Value)) -> StandIn {
    StandIn::spoiling(move |call, _, reply| {
        if call["method"] == method && call["params"][0] == hex(block) {
            spoil(reply);
        }
    })
}

fn without(method: &'static str, code: i64, message: &'static str) -> StandIn {
    StandIn::spoiling(move |call, _, reply| {
        if call["method"] == method {
            error(reply, code, message);
        }
    })
}

#[test]
fn a_row_has_each_count() {
    let log = StandIn::default().collect(Job { blocks: Blocks::Last(1), is_traced: true }).unwrap();
    assert!(log.ends_with("\n200,0xa9059cbb,32000,38,5,1,54,0,64000,2,1,0,0,0,0,1,0,0,0,0\n200,0xa9059cbb,32001,38,5,1,54,0,64002,2,1,0,0,0,0,1,0,0,0,0\n"), "{log}");
}

#[test]
fn faults_that_pass_leave_the_same_log() {
    let batch_error =
        || json!({ "id": null, "error": { "code": -32600, "message": "batch too large" } });
    let calls = |request: &Value| request.as_array().map_or(0, Vec::len);
    let nodes = [
        StandIn::intercepting(|_, number| http(429, "slow down").filter(|_| number % 4 != 0)),
        StandIn::intercepting(|_, number| http(502, "<html>").filter(|_| number % 3 == 0)),
        StandIn::intercepting(|_, number| {
            http(200, "[{\"id\":1,\"resu").filter(|_| number % 3 == 0)
        }),
        StandIn::intercepting(|_, number| (number % 3 == 0).then_some(Err(Fault::TimedOut))),
        StandIn::intercepting(move |request, _| {
            http(200, batch_error()).filter(|_| calls(request) > 0)
        }),
        StandIn::intercepting(move |request, _| {
            http(200, json!([batch_error()])).filter(|_| calls(request) > 3)
        }),
        StandIn::intercepting(move |request, _| http(413, "").filter(|_| calls(request) > 1)),
        StandIn::intercepting(move |request, _| http(429, "").filter(|_| calls(request) > 2)),
        StandIn::spoiling(|call, _, reply| {
            if call["id"] == 2 {
                error(reply, -32005, "limit exceeded");
            }
        }),
        StandIn::spoiling(|call, _, reply| {
            if call["id"] != 1 {
                error(reply, -32003, "response too large");
            }
        }),
        StandIn::spoiling(|call, number, reply| {
            if call["method"] == BLOCK && call["params"][1] == true && number % 7 == 0 {
                reply["result"] = Value::Null;
            }
        }),
        without(RECEIPTS, -32601, "not found"),
        without(RECEIPTS, -32004, "Method eth_getBlockReceipts is not supported"),
        spoiled(RECEIPTS, 20, |reply| error(reply, -32003, "response too large")),
        spoiled(RECEIPTS, 20, |reply| reply["result"].as_array_mut().unwrap().reverse()),
        spoiled(RECEIPTS, 20, |reply| _ = reply["result"].as_array_mut().unwrap().pop()),
        spoiled(RECEIPTS, 20, |reply| reply["result"] = Value::Null),
    ];
    for job in [JOB, Job { is_traced: false, ..JOB }] {
        let clean = StandIn::default().collect(job);
        assert!(clean.is_ok());
        for (index, node) in nodes.iter().enumerate() {
            assert_eq!(node.collect(job), clean, "node {index}");
        }
    }
}

#[test]
fn a_lasting_fault_ends_the_run_and_names_its_block() {
    for (node, expected) in [
        (spoiled(BLOCK, 20, |reply| reply["result"] = Value::Null), "pruned block 20"),
        (
            spoiled(BLOCK, 20, |reply| reply["result"]["transactions"] = json!([])),
            "pruned block 20",
        ),
        (spoiled(BLOCK, 20, |reply| error(reply, 4444, "history")), "pruned block 20"),
        (
            StandIn::spoiling(|call, _, reply| match call["params"][0].as_str() {
                Some("0x14") if call["method"] == RECEIPTS => reply["result"] = json!([]),
                Some("0xc9") => reply["result"] = Value::Null,
                _ => {}
            }),
            "pruned block 20",
        ),
        (
            spoiled(RECEIPTS, 20, |reply| reply["result"][1]["cumulativeGasUsed"] = json!("0x1")),
            "running total of gas breaks at transaction 2",
        ),
        (spoiled(BLOCK, 20, |reply| reply["result"]["gasUsed"] = json!("0x1")), "add up to 60401"),
        (
            spoiled(TRACE, 20, |reply| {
                error(reply, -32000, "old data not available due to pruning")
            }),
            "pruned the state of block 20",
        ),
        (
            spoiled(TRACE, 1, |reply| error(reply, -32002, "No state available for block 0x1")),
            "pruned the state of block 1",
        ),
        (
            spoiled(BLOCK, 20, |reply| error(reply, -32000, "credits limited to 6000/sec")),
            "rate limit has not lifted",
        ),
        (StandIn::intercepting(|_, _| http(403, "invalid host specified\n")), "--http.vhosts"),
        (spoiled(RECEIPTS, 20, |reply| reply["result"][0]["logs"] = json!([])), "pruned block 20"),
        (
            spoiled(TRACE, 20, |reply| error(reply, -32000, "historical state is not available")),
            "pruned the state of block 20",
        ),
        (
            spoiled(BLOCK, 20, |reply| reply["result"]["parentHash"] = json!("0x1")),
            "reorganised at block 20",
        ),
        (
            spoiled(RECEIPTS, 20, |reply| reply["result"][1]["blockHash"] = json!("0x1")),
            "reorganised at block 20",
        ),
        (
            spoiled(RECEIPTS, 20, |reply| reply["result"][1]["gasUsed"] = json!("0x1")),
            "block 20 do not agree",
        ),
        (
            spoiled(BLOCK, 20, |reply| reply["result"]["number"] = json!("0x1")),
            "block 20 do not agree",
        ),
        (
            spoiled(BLOCK, 20, |reply| reply["result"]["transactions"][0]["input"] = json!("0x1")),
            "cannot read block 20",
        ),
        (spoiled(TRACE, 20, |reply| reply["result"] = json!([])), "2 transactions and 0 traces"),
        (
            spoiled(TRACE, 20, |reply| reply["result"][0]["txHash"] = json!("0x1")),
            "of other transactions",
        ),
        (
            spoiled(TRACE, 20, |reply| {
                reply["result"][1] = json!({ "error": "execution timeout" })
            }),
            "transaction 2 of block 20: execution timeout",
        ),
        (spoiled(BLOCK, 20, |reply| error(reply, -32005, "no more")), "no more"),
        (StandIn::intercepting(|_, number| http(503, "").filter(|_| number > 20)), "HTTP 503"),
        (StandIn::intercepting(|_, _| http(401, "")), "check the key"),
    ] {
        let message = node.collect(JOB).unwrap_err().to_string();
        assert!(message.contains(expected), "{expected}: {message}");
    }
}

#[test]
fn a_last_block_that_keeps_changing_is_noticed() {
    let node = StandIn::spoiling(|call, _, reply| {
        if call["params"] == json!([hex(40), false]) {
            reply["result"]["hash"] = json!("0x1");
        }
    });
    assert_eq!(node.collect(JOB), Err(Failure::Reorganised { block: 40 }));
}

#[test]
fn a_wait_is_explained_while_it_lasts() {
    let job = Job { blocks: Blocks::Last(5), is_traced: false };
    let is_late = std::cell::Cell::new(5);
    let late = StandIn::spoiling(move |call, _, reply| {
        if call["method"] == BLOCK && call["params"][0] == hex(NEWEST) && is_late.get() > 0 {
            is_late.update(|count| count - 1);
            reply["result"] = Value::Null;
        }
    });
    assert_eq!(late.collect(job), StandIn::default().collect(job));
    assert_eq!(*late.news.borrow(), ["Waiting for block 200, with which the node is late."]);

    let never = spoiled(BLOCK, NEWEST, |reply| reply["result"] = Value::Null);
    assert!(matches!(never.collect(job), Err(Failure::Late { block: NEWEST, .. })));

    let limited = StandIn::intercepting(|_, number| http(429, "").filter(|_| number < 4));
    assert!(limited.collect(job).is_ok());
    assert_eq!(*limited.news.borrow(), ["Waiting for the node's rate limit to lift."]);
}

#[test]
fn a_transaction_of_any_shape_is_kept() {
    let job = Job { blocks: Blocks::Range(1, 1), is_traced: false };
    let signature = json!({ "chain_id": 945, "nonce": "0x0", "signature": { "r": "0x1" } });
    let list = json!([{ "address": "0x01", "storageKeys": ["0x01", "0x02"] }]);
    let calls = json!([{ "input": "0x0001", "value": "0x0" }, { "data": "0x02", "value": "0x5" }]);
    for (fields, row) in [
        (
            json!({ "type": "0x76", "input": null, "calls": calls }),
            "type 0x76,30010,,3,1,54,0,60020,0,0,1,0",
        ),
        (
            json!({ "type": "0x4", "authorizationList": [signature], "accessList": list }),
            "0xa9059cbb,30010,,5,1,54,0,60020,84,1,0,0",
        ),
        (json!({ "input": null, "v": { "odd": true } }), "other,30010,,,,54,0,60020,0,0,0,0"),
    ] {
        let node = StandIn::spoiling(move |call, _, reply| {
            if call["method"] == BLOCK {
                merge(&mut reply["result"]["transactions"][0], &fields);
            }
        });
        let log = node.collect(job).unwrap();
        assert!(log.ends_with(&format!("\n1,{row}\n")), "{log}");
        assert_eq!(
            log.contains("The calldata is unknown for 1 transaction"),
            row.starts_with("other")
        );
    }
}

#[test]
fn a_node_that_cannot_trace_says_so_before_any_block() {
    let node = without(TRACE, -32601, "the method does not exist");
    assert!(matches!(node.collect(JOB), Err(Failure::CannotTrace(_))));
    assert_eq!(node.requests.get(), 3);
}

#[test]
fn the_nodes_own_pause_is_kept_within_a_bound() {
    for (asked, expected) in [(7, 7), (86_400, 60)] {
        let node = StandIn::intercepting(move |_, number| {
            let retry_after = Some(Duration::from_secs(asked));
            (number == 5).then_some(Ok(HttpResponse { status: 429, retry_after, body: Vec::new() }))
        });
        node.collect(JOB).unwrap();
        assert_eq!(*node.pauses.borrow(), [Duration::from_secs(expected)]);
    }
}

#[test]
fn no_part_of_the_address_is_quoted_back() {
    let node = without(
        "eth_chainId",
        -32602,
        "key secretkey123 of https://NODE.example/v3/SecretKey123, T0KEN, headerkey9, pass word\u{1b}",
    );
    let message = node.collect(JOB).unwrap_err().to_string().to_lowercase();
    assert!(message.contains("key …"), "{message}");
    for part in ["secretkey", "example", "t0ken", "headerkey", "word", "\u{1b}"] {
        assert!(!message.contains(part), "{message}");
    }
}

#[test]
fn a_transaction_of_an_unknown_type_is_kept_without_a_size() {
    let node =
        spoiled(BLOCK, 1, |reply| reply["result"]["transactions"][0]["type"] = json!("0x50"));
    let log = node.collect(Job { blocks: Blocks::Range(1, 1), is_traced: false }).unwrap();
    assert!(log.ends_with("\n1,type 0x50,30010,,5,1,54,0,60020,0,0,0,0\n"), "{log}");
    assert!(log.contains("The size is unknown for 1 transaction of type 0x50"));
}

#[test]
fn absent_slots_are_zero_and_new_accounts_may_be_only_in_the_diff() {
    let touched = json!({
        "0xa": { "nonce": 1, "storage": { "0x01": "0x5", "0x02": "0x5", "0x03": "0x0", "0x04": "0x9" } },
        "0xb": { "balance": "0x0" },
        "0xd": { "balance": "0x7" },
        "0xe": { "balance": "0x0", "codeHash": "0x1234" },
        "0xf": { "balance": "0x0" },
    });
    let diff = json!({
        "pre": { "0xa": { "nonce": 1, "code": "0x00", "storage": { "0x1": "0x5", "0x2": "0x5" } } },
        "post": {
            "0xa": { "code": "0x00", "storage": { "0x1": "0x6", "0x3": "0x1" } },
            "0xb": { "balance": "0x1" },
            "0xc": { "nonce": 1, "code": "0x600160", "storage": { "0x1": "0x1" } },
            "0xd": { "nonce": 1, "code": "0x60" },
        },
    });
    let expected = StateCounts {
        slots_touched: 5,
        slots_created: 2,
        slots_changed: 1,
        slots_cleared: 1,
        accounts_created: 2,
        code_bytes: 4,
        accounts_touched: 5,
    };
    assert_eq!(
        counts(&serde_json::from_value(touched).unwrap(), &serde_json::from_value(diff).unwrap()),
        expected
    );
}
