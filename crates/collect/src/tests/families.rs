//! A case for each family, on a chain whose id says nothing.

use super::*;

/// The fields that a made-up chain adds to the stand-in's. Only a block's first transaction gets those of `first`.
#[derive(Clone, Default)]
struct Chain {
    header: Value,
    first: Value,
    first_receipt: Value,
    receipt: Value,
}

fn node(chain: Chain) -> StandIn {
    StandIn::spoiling(move |call, _, reply| {
        let result = &mut reply["result"];
        match call["method"].as_str().unwrap() {
            "eth_chainId" => *result = json!("0x7a69"),
            BLOCK => {
                merge(result, &chain.header);
                result["transactions"]
                    .get_mut(0)
                    .into_iter()
                    .for_each(|first| merge(first, &chain.first));
            }
            RECEIPTS => {
                result
                    .as_array_mut()
                    .unwrap()
                    .iter_mut()
                    .for_each(|one| merge(one, &chain.receipt));
                result.get_mut(0).into_iter().for_each(|first| merge(first, &chain.first_receipt));
            }
            _ => {}
        }
    })
}

/// Block 2 has two transactions, of 30,020 and 30,021 gas.
const BLOCK_2: Job = Job { blocks: Blocks::Range(2, 2), is_traced: true };

fn assert_has(log: Result<String, Failure>, parts: &[&str]) {
    let log = log.unwrap();
    for part in parts {
        assert!(log.contains(part), "{part}\n{log}");
    }
}

fn logs_of(address: &str) -> Value {
    json!({ "logs": [{ "address": address, "topics": [], "data": "0x01" }, { "address": "0x01", "topics": [], "data": "0x" }] })
}

#[test]
fn ethereum_is_known_by_its_id() {
    let log = StandIn::default().collect(BLOCK_2);
    assert!(!log.as_ref().unwrap().contains("Caveats"));
    assert_has(log, &["Read as Ethereum before Glamsterdam", "today: gas_used <= gas_limit\n"]);
}

#[test]
fn an_unknown_chain_gets_a_notice_and_may_count_its_own_way() {
    let header = json!({ "gasUsed": "0xfffff" });
    let first_receipt = json!({ "gasUsed": "0x0" });
    assert_has(
        node(Chain { header, first_receipt, ..Chain::default() }).collect(BLOCK_2),
        &[
            "does not know this chain",
            "headers count gas otherwise",
            "logs = (1 - is_system) * (8 * log_bytes)",
        ],
    );
}

#[test]
fn glamsterdam_has_two_limits_and_free_logs() {
    let header = json!({ "blockAccessListHash": "0x01", "gasUsed": "0x5" });
    let receipt = logs_of("0xfffffffffffffffffffffffffffffffffffffffe");
    assert_has(
        node(Chain { header, receipt, ..Chain::default() }).collect(BLOCK_2),
        &[
            "today: work <= gas_limit; state <= gas_limit",
            "system_log_bytes\n",
            ",41,0,60040,",
            ",0,21\n",
        ],
    );
}

#[test]
fn a_range_across_a_fork_is_told_where_to_cut() {
    let node = StandIn::spoiling(|call, _, reply| {
        let number = u64::from_str_radix(&call["params"][0].as_str().unwrap_or("0x0")[2..], 16);
        if call["method"] == BLOCK && number.unwrap() >= 17 {
            reply["result"]["slotNumber"] = json!("0x1");
        }
    });
    let message = node.collect(JOB).unwrap_err().to_string();
    assert!(message.ends_with("Ask for blocks 1..16, or for 17..40."), "{message}");
    assert_has(node.collect(Job { blocks: Blocks::Range(1, 16), ..JOB }), &["before Glamsterdam"]);
    assert_has(node.collect(Job { blocks: Blocks::Range(17, 40), ..JOB }), &["from Glamsterdam"]);
}

#[test]
fn the_op_stack_has_a_second_limit_from_jovian_on() {
    let before = Chain { first: json!({ "type": "0x7e" }), ..Chain::default() };
    let first_receipt = json!({ "blobGasUsed": null });
    let jovian =
        Chain { receipt: json!({ "blobGasUsed": "0x9c40" }), first_receipt, ..before.clone() };
    assert_has(node(before).collect(BLOCK_2), &["the OP Stack", "today: gas_used <= gas_limit\n"]);
    assert_has(
        node(jovian).collect(BLOCK_2),
        &[
            "gas_used <= gas_limit; data <= gas_limit",
            "is_system,da_footprint\n",
            ",1,0\n",
            ",0,40000\n",
        ],
    );
}

#[test]
fn arbitrum_goes_without_its_l1_gas_its_placeholder_and_its_own_slots() {
    let chain = node(Chain {
        header: json!({ "gasLimit": hex(1 << 50) }),
        receipt: json!({ "gasUsedForL1": "0x64" }),
        first: json!({ "type": "0x69" }),
        ..Chain::default()
    });
    let of_the_chain = chain.spoil.unwrap();
    let node = StandIn::spoiling(move |call, number, reply| {
        of_the_chain(call, number, reply);
        if call["method"] == TRACE && call["params"][1]["tracerConfig"]["diffMode"].is_null() {
            let books = json!({ "nonce": 1, "storage": { "0x7": "0x1" } });
            reply["result"][1]["result"]["0xA4b05FffffFffFFFFfFFfffFfffFFfffFfFfFFFf"] = books;
        }
    });
    let log = node.collect(BLOCK_2);
    assert!(!log.as_ref().unwrap().contains("placeholder"));
    assert_has(
        log,
        &[
            "gas_limit = 32000000\n",
            "l2_gas = gas_used - l1_gas",
            "today: l2_gas <=",
            ",1,100\n",
            "60042,2,1,0,0,0,0,1,0,0,0,0,100\n",
        ],
    );
}

#[test]
fn avalanche_counts_gas_limits_from_helicon_on() {
    let header = json!({ "blockGasCost": "0x0", "gasUsed": "0x1" });
    let mut chain = Chain { header, ..Chain::default() };
    assert_has(node(chain.clone()).collect(JOB), &["Read as Avalanche,", "today: gas_used <="]);
    chain.header["settledHeight"] = json!("0x1");
    assert_has(node(chain).collect(JOB), &["today: tx_gas_limit <=", ",0,65535\n"]);
}

#[test]
fn polygon_has_free_logs_and_a_last_transaction_with_no_trace() {
    let receipt = logs_of("0x0000000000000000000000000000000000001010");
    let chain =
        node(Chain { header: json!({ "gasUsed": hex(30_020) }), receipt, ..Chain::default() });
    let of_the_chain = chain.spoil.unwrap();
    let node = StandIn::spoiling(move |call, number, reply| {
        of_the_chain(call, number, reply);
        if call["method"] == RECEIPTS {
            merge(
                &mut reply["result"][1],
                &json!({ "gasUsed": "0x0", "cumulativeGasUsed": "0x0" }),
            );
        } else if call["method"] == TRACE {
            reply["result"].as_array_mut().unwrap().pop();
        }
    });
    assert_has(
        node.collect(BLOCK_2),
        &[
            "8 * (log_bytes - system_log_bytes)",
            "The state is unknown for 1 transaction",
            ",0,,,,,,,,0,0,0,1,21\n",
        ],
    );
}

#[test]
fn monad_says_that_the_gas_used_is_unknown() {
    let node = StandIn::spoiling(|call, _, reply| match call["method"].as_str().unwrap() {
        BLOCK => {
            let call = &reply["result"]["transactions"][0];
            reply["result"]["transactions"] = (0..5)
                .map(|index| {
                    let mut call = call.clone();
                    call["hash"] = json!(hex(index));
                    call
                })
                .collect();
        }
        RECEIPTS => {
            let receipt = |index| json!({ "transactionHash": hex(index), "blockHash": hex(1002), "gasUsed": "0xffff", "status": "0x1", "logs": [] });
            reply["result"] = (0..5).map(receipt).collect();
        }
        _ => {}
    });
    assert_has(
        node.collect(Job { is_traced: false, ..BLOCK_2 }),
        &["Read as Monad", "Caveats: The gas really used is unknown"],
    );
}
