//! `gasdim answer`, against the answers of an independent exact solver.
#![cfg(feature = "cli")]

mod common;

use common::{assert_holds, json, run, text};
use serde_json::{Map, Value, json};
use std::io::Read;

const LONG_UNSAFE: &str = "tests/data/answers/long-one-unsafe-row.csv.gz";
const LONG_PERIODIC: &str = "tests/data/answers/long-periodic.csv.gz";
const SITE: &str = "https://example.org/";

fn path(name: &str) -> String {
    let folder = if name.starts_with("ethereum") { "examples" } else { "tests/data/answers" };
    format!("{folder}/{name}")
}

/// The text with one space between words.
fn words(arguments: &[&str]) -> String {
    text(arguments, "").split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn every_known_answer_is_met() {
    let known: Map<String, Value> =
        serde_json::from_str(include_str!("data/answers/expected.json")).unwrap();
    assert_eq!(known.len(), 10);
    for (name, mut expected) in known {
        let found = json(&["answer", &path(&name)], "");
        let expected = expected.as_object_mut().unwrap();
        let losses = expected.remove("losses_by_k").unwrap();
        let splits = expected.remove("splits_checked").unwrap();
        assert_holds(&json!(expected), &found, &name);
        for part in ["/k", "/today", "/checks/packed", "/checks/periods", "/checks/repricing"] {
            assert_eq!(
                found.pointer(part).is_some(),
                json!(expected).pointer(part).is_some(),
                "{name}"
            );
        }
        let by_k = found["by_k"].as_array().unwrap();
        for split in by_k {
            assert_eq!(split["loss"], losses[split["k"].as_u64().unwrap() as usize - 1], "{name}");
        }
        assert!(by_k.iter().any(|split| split["groups"] == splits[0]), "{name}");
        assert_eq!(run(&["verify", "-"], &found.to_string()).0, 0, "{name}");
    }
}

#[test]
fn the_words_say_what_an_expert_would_ask() {
    let cases = [
        (
            "ethereum-transactions.csv",
            "A new metering rule, with one gas number, would fit 2.3× as much of this traffic. A second fee dimension would add 30% to that.",
        ),
        ("ethereum-transactions.csv", "The capacities are assumed, not measured"),
        (
            "ethereum-transactions.csv",
            "a new metering rule would fit 1.4× to 2.6× as much as today, and a second fee dimension would add 7% to 34%",
        ),
        (
            "ethereum-eip7706-today.csv",
            "Today's two fee dimensions, regrouped and with a new metering rule, would fit 8% more",
        ),
        (
            "ethereum-eip7706-today.csv",
            "The new groups are [execution gas] [calldata gas · blobs].",
        ),
        (
            "ethereum-eip8011.csv",
            "Every row is one pure resource, which hides what a new metering rule would gain.",
        ),
        (
            "unsafe-today.csv",
            "Today's rules are unsafe against these capacities: a block can use 3.960× the capacity of \"data\".",
        ),
        (
            "two-eras.csv",
            "would fit 1.9× as much as the best single gas number, though some cases gain little. The verdict depends on the period",
        ),
        (
            "quiet-blocks.csv",
            "A second fee dimension would fit 1.9× as much as the best single gas number.",
        ),
        ("one-block.csv", "3 transactions in 1 block, which is only an anecdote."),
        (
            "one-block.csv",
            "not checked against other periods, or several capacities wrong at once, or packing into blocks.",
        ),
        ("two-gas-numbers-today.csv", "Today's two limits are enough for this traffic."),
    ];
    for (name, sentence) in cases {
        let path = path(name);
        let post = ["answer", &path, "--format", "post", "--base", SITE];
        for output in [
            words(&["answer", &path]),
            words(&post).replace(['\\', '*'], ""),
            words(&["analyze", &path]),
        ] {
            assert!(output.contains(sentence), "{name}: {output}");
        }
    }
}

#[test]
fn replay_opens_with_the_same_answer() {
    for path in [&path("quiet-blocks.csv"), LONG_UNSAFE] {
        assert!(text(&["replay", path], "").starts_with(&text(&["answer", path], "")), "{path}");
    }
}

#[test]
fn every_command_sees_the_one_unsafe_row_of_a_long_log() {
    let analysis = json(&["analyze", LONG_UNSAFE], "");
    assert_holds(
        &json!({"alpha": "1037/645", "current_gas": {"overrun": "50"}, "today": {"overrun": "50"}}),
        &analysis,
        "analyze",
    );
    assert_eq!(
        (&analysis["mixes"][0]["alpha"], analysis.get("sample_of")),
        (&json!("3060024/3059975"), None)
    );
    assert_eq!(json(&["design", LONG_UNSAFE, "-k", "1"], "")["alpha"], "1037/645");
    assert!(
        words(&["analyze", LONG_UNSAFE])
            .contains("Not safe: a block that these prices admit can use 50.000×")
    );

    let (code, verdict, _) = run(&["verify", "-"], &analysis.to_string());
    assert!(code == 0 && verdict.contains("Not checked: the log itself."), "{verdict}");

    let mut log = String::new();
    flate2::read::GzDecoder::new(std::fs::File::open(LONG_UNSAFE).unwrap())
        .read_to_string(&mut log)
        .unwrap();
    let report = gasdim::analyze(&log).unwrap();
    assert_eq!(report.audit().unwrap().unwrap().safety(), gasdim::Safety::Unsafe);
    assert_eq!(report.answer().unwrap().answer.transactions, Some(120_000));
}

#[test]
fn every_output_of_a_sample_says_so_and_none_says_safe() {
    let link = text(&["link", LONG_UNSAFE, "--base", SITE], "");
    let link = link.trim();
    let commands: [&[&str]; 4] = [&["answer"], &["analyze"], &["design", "-k", "2"], &["replay"]];
    for command in commands {
        for format in ["text", "post", "markdown", "json", "csv"] {
            if command == ["answer"] && matches!(format, "markdown" | "csv") {
                continue;
            }
            let output = text(&[command, &[link, "--format", format]].concat(), "");
            if format == "json" {
                let found: Value = serde_json::from_str(&output).unwrap();
                assert_eq!(found["sample_of"]["transactions"], 120_000, "{command:?}");
                continue;
            }
            let prose = output.split("[Open this").next().unwrap().to_lowercase();
            let says_safe = prose.split(|c: char| !c.is_alphabetic()).any(|word| word == "safe");
            assert!(prose.contains("sample") && !says_safe, "{command:?} as {format}: {prose}");
        }
    }
    let report = gasdim::analyze(link).unwrap();
    assert_eq!(report.audit().unwrap().unwrap().safety(), gasdim::Safety::UnknownBeyondSample);
    let answer = report.answer().unwrap();
    assert!(answer.answer.is_of_sample());
    assert!(
        gasdim::verify(&answer.json).unwrap().not_checked[0]
            .starts_with("Not checked: the log itself.")
    );
}

#[test]
fn a_sample_does_not_miss_a_resource_that_recurs() {
    let link = text(&["link", LONG_PERIODIC, "--base", SITE], "");
    assert_eq!(json(&["answer", link.trim()], "")["verdict"], "needs_more");
}

#[test]
fn verify_refutes_each_forged_claim() {
    let claims = [
        ("/verdict", json!("one_is_enough")),
        ("/alpha", json!("3")),
        ("/today/overrun", json!("1")),
        ("/today/loss", json!("1")),
        ("/today/dimensions", json!(2)),
        ("/by_k/0/loss", json!("2")),
        ("/by_k/0/groups", json!([["compute"], ["data"]])),
        ("/by_k/0/lower_bound", json!("2")),
        ("/by_k/1/proven_optimal", json!(false)),
        ("/base_loss", json!("2")),
        ("/repricing_gain", json!("2")),
        ("/k", json!(1)),
        ("/gain", json!("2")),
        ("/transactions", json!(9)),
        ("/blocks", json!(9000)),
        ("/checks", json!(null)),
        ("/checks/hold", json!(false)),
        ("/checks/capacities", json!([])),
        ("/checks/capacities/1/half", json!("2")),
        ("/checks/periods/9", json!("2")),
        ("/checks/repricing/capacities/0/double", json!("2")),
        ("/checks/repricing/periods/0", json!("2")),
    ];
    let assert_refuted = |name: &str, claim: &str, value: Value| {
        let mut forged = json(&["answer", &path(name)], "");
        *forged.pointer_mut(claim).unwrap() = value;
        let refusal = gasdim::verify(&forged.to_string()).expect_err(claim);
        assert_eq!(refusal.kind(), gasdim::ErrorKind::FalseClaim, "{claim}");
    };
    for (claim, value) in claims {
        assert_refuted("unsafe-today.csv", claim, value);
    }
    assert_refuted("quiet-blocks.csv", "/checks/packed", json!("2"));
    assert_refuted("ethereum-opcodes-prague.csv", "/checks/capacities/0/half", json!("2"));
    for claim in ["/today/overrun", "/by_k/0/loss", "/gain"] {
        assert_refuted("long-one-unsafe-row.csv.gz", claim, json!("1"));
    }
}

#[test]
fn a_bottleneck_with_its_own_limit_is_named_and_the_advice_works() {
    let table = "operation,cpu,state,blobs,frequency,current gas\nx,1,0,0,1,1\ny,0,1,0,1,1\nz,0,0,1,9,0\n\
        enforced,no,no,yes,,\ncapacity,10,10,10,,10";
    let output = text(&["answer", "-"], table).replace('\n', " ");
    assert!(
        output.contains("The bottleneck is \"blobs\", which has a limit of its own."),
        "{output}"
    );
    let flag = output.split_whitespace().find(|word| word.starts_with("--non-congesting")).unwrap();
    assert_eq!(json(&["answer", "-"], table)["verdict"], "has_enough");
    assert_holds(
        &json!({"verdict": "needs_more", "gain": "2"}),
        &json(&["answer", "-", flag], table),
        flag,
    );
}

#[test]
fn several_mixes_are_periods_and_one_can_be_picked() {
    let table = "operation,a,b,frequency: May,frequency: June\nx,1,0,1,1\ny,0,1,1,0\nz,1,1,0,0\ncapacity,1,1,,";
    let blend =
        json!({"workload": "blend", "gain": "2", "checks": {"periods": ["2", "1"], "hold": false}});
    assert_holds(&blend, &json(&["answer", "-"], table), "blend");
    assert_eq!(json(&["answer", "-", "--mix", "June"], table)["verdict"], "one_is_enough");
}
