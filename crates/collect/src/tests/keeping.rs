//! No run loses rows that it was not told to drop.

use super::*;

const LONG: Job = Job { blocks: Blocks::Last(190), is_traced: false };

fn stopped_at(block: u64) -> Kept {
    let mut kept = Kept::default();
    let node = spoiled(BLOCK, block, |reply| error(reply, -32000, "busy"));
    assert!(node.collect_into(&mut kept, LONG).is_err());
    assert_eq!(kept.progress.as_ref().unwrap().next, block);
    kept
}

/// A chain with other hashes and other calldata from this block on.
fn forked_at(fork: u64) -> StandIn {
    StandIn::spoiling(move |_, _, reply| {
        let rehash = |hash: &mut Value| {
            let number = u64::from_str_radix(&hash.as_str().unwrap()[2..], 16).unwrap();
            let is_new = number >= 1000 + fork;
            *hash = json!(hex(if is_new { number + 5000 } else { number }));
            is_new
        };
        let result = &mut reply["result"];
        if let Some(receipts) = result.as_array_mut() {
            receipts.iter_mut().for_each(|receipt| _ = rehash(&mut receipt["blockHash"]));
        } else if result.get("parentHash").is_some() {
            rehash(&mut result["parentHash"]);
            if rehash(&mut result["hash"]) {
                for transaction in result["transactions"].as_array_mut().unwrap() {
                    transaction["input"] = json!("0x");
                }
            }
        }
    })
}

#[test]
fn the_last_blocks_stay_the_same_ones_when_the_chain_has_grown() {
    let grown = StandIn::spoiling(|call, _, reply| {
        if call["method"] == "eth_blockNumber" {
            reply["result"] = json!(hex(NEWEST + 9));
        }
    });
    assert_eq!(grown.collect_into(&mut stopped_at(150), LONG), StandIn::default().collect(LONG));
}

#[test]
fn a_reorganisation_between_runs_costs_at_most_twice_its_depth() {
    for depth in [1, 2, 3, 9, 40, 138] {
        let node = forked_at(150 - depth);
        let log = node.collect_into(&mut stopped_at(150), LONG).unwrap();
        assert_eq!(log, forked_at(150 - depth).collect(LONG).unwrap());
        assert_ne!(log, StandIn::default().collect(LONG).unwrap());
        let news = node.news.borrow();
        let from: u64 = news[0].trim_matches(|c: char| !c.is_ascii_digit()).parse().unwrap();
        assert!(150 - from <= 2 * depth, "{depth}: {from}");
    }
}

#[test]
fn another_chain_or_another_job_leaves_the_rows_alone() {
    let other_id = spoiled_id(7);
    let lagging = StandIn::spoiling(|call, _, reply| {
        if call["params"][1] == false {
            reply["result"] = Value::Null;
        }
    });
    for (node, job, needs_a_fresh_start) in [
        (forked_at(0), LONG, true),
        (other_id, LONG, true),
        (StandIn::default(), Job { blocks: Blocks::Range(1, 5), ..LONG }, true),
        (lagging, LONG, false),
    ] {
        let mut kept = stopped_at(150);
        let rows = kept.rows.clone();
        let failure = node.collect_into(&mut kept, job).unwrap_err();
        assert_eq!(failure.needs_a_fresh_start(), needs_a_fresh_start, "{failure}");
        assert!(kept.rows.starts_with(&rows), "{failure}");
        assert_eq!(
            StandIn::default().collect_into(&mut kept, LONG),
            StandIn::default().collect(LONG)
        );
    }
}

fn spoiled_id(id: u64) -> StandIn {
    StandIn::spoiling(move |call, _, reply| {
        if call["method"] == "eth_chainId" {
            reply["result"] = json!(hex(id));
        }
    })
}

#[test]
fn a_run_of_the_first_release_goes_on_with_its_own_columns() {
    let rows = "1,0xa9059cbb,30010,38,5,1,54,0,60020\n";
    let progress = r#"{"job":{"blocks":{"Range":[1,2]},"is_traced":false},"chain_id":5,"first":1,"last":2,"next":2,
        "parent_hash":"0x3e9","bytes":37,"transactions":1,"gas_limits":[1000000,1000000],"unknown_sizes":{},"unknown_fees":0}"#;
    let mut kept = Kept { rows: rows.into(), progress: serde_json::from_str(progress).unwrap() };
    let job = Job { blocks: Blocks::Range(1, 2), is_traced: false };
    let log = StandIn::default().collect_into(&mut kept, job).unwrap();
    let later = "2,0xa9059cbb,30020,38,5,1,54,0,60040\n2,0xa9059cbb,30021,38,5,1,54,0,60042\n";
    assert!(log.ends_with(&format!("blobs,current fee\n{rows}{later}")), "{log}");
    assert!(log.contains("An earlier release began this log"));
}
