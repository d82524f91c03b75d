//! Today's rules and real blocks, against the answers of an independent exact solver.
#![cfg(feature = "cli")]

mod common;

use serde_json::{Map, Value, json};
use std::io::Write;

fn output(arguments: &[&str]) -> String {
    common::text(arguments, "")
}

fn result(arguments: &[&str]) -> Value {
    common::json(arguments, "")
}

fn known(folder: &str) -> Vec<(String, Value)> {
    let file = std::fs::read(format!("tests/data/{folder}/expected.json")).unwrap();
    let all: Map<String, Value> = serde_json::from_slice(&file).unwrap();
    assert!(all.len() > 1);
    all.into_iter().map(|(name, answers)| (format!("examples/{name}"), answers)).collect()
}

#[test]
fn todays_rules_and_fees() {
    let with_rules =
        known("chains").into_iter().filter(|(_, answers)| answers["today"].is_object());
    assert_eq!(with_rules.clone().count(), 6);
    for (path, answers) in with_rules {
        let found = result(&["analyze", &path]);
        assert_eq!(found["alpha"], answers["alpha"], "{path}");
        for part in ["today", "current_gas"] {
            for (field, value) in answers[part].as_object().into_iter().flatten() {
                assert_eq!(found[part][field], *value, "{path}");
            }
        }
        let fill = |own: &Value| (own["resource"].as_str().unwrap().to_owned(), own["fee"].clone());
        let fills = found["cheapest_fill"]
            .as_array()
            .map(|all| all.iter().map(fill).collect::<Map<_, _>>());
        assert_eq!(json!(fills), answers["cheapest_fill"], "{path}");
        let text = output(&["analyze", &path]);
        assert!(
            text.contains("Safe: no block within today's limits") && !text.contains("Not safe"),
            "{text}"
        );

        gasdim::verify(&found.to_string()).unwrap();
        for claim in ["/today/overrun", "/today/alpha", "/cheapest_fill/0/fee"] {
            for value in ["1/2", "99999999999"] {
                let mut forged = found.clone();
                let Some(field) = forged.pointer_mut(claim) else { continue };
                *field = json!(value);
                let refusal = gasdim::verify(&forged.to_string()).unwrap_err();
                assert_eq!(refusal.kind(), gasdim::ErrorKind::FalseClaim, "{claim}");
            }
        }
    }
}

#[test]
fn limits_that_are_not_enforced_are_not_safe() {
    let today = |enforced: &str| {
        let table = format!("operation,a,b\nx,1,3\ny,1,0\nenforced,{enforced}\ncapacity,1,1");
        let today = gasdim::analyze(&table).unwrap().today().unwrap().unwrap();
        (serde_json::to_value(&today).unwrap()["overrun"].clone(), today.alpha.to_string())
    };
    assert_eq!(today("yes,no"), (json!("3"), "1".into()));
    assert_eq!(today("no,yes"), (json!("unbounded"), "1".into()));
    assert_eq!(today("no,no"), (json!("unbounded"), "0".into()));
}

#[test]
fn the_new_names_change_no_table_with_numbers_for_them() {
    let report =
        gasdim::analyze("operation,block,type,current fee\nenforced,1,2,3\ncapacity,9,9,9")
            .unwrap();
    let names: Vec<&str> = report.analysis().resources.iter().map(|own| &*own.name).collect();
    assert_eq!(
        (names, &*report.analysis().operations[0].name),
        (vec!["block", "type", "current fee"], "enforced")
    );
}

#[test]
fn real_blocks() {
    for (path, answers) in known("logs") {
        for lookahead in ["0", "100"] {
            let found = result(&["replay", &path, "-k", "2", "--lookahead", lookahead]);
            for field in ["transactions", "blocks", "fullest"] {
                assert_eq!(found[field], answers[field], "{path}");
            }
            let meter = |name: &str| {
                found["meters"].as_array().unwrap().iter().find(|own| own["name"] == name).unwrap()
            };
            for (name, own) in answers["meters"].as_object().unwrap() {
                let fields =
                    ["loss", "over_limit", "repacked_blocks"].map(|field| &meter(name)[field]);
                assert_eq!(
                    fields,
                    [&own["loss"], &own["over_limit"], &own["repacked_blocks"][lookahead]],
                    "{path}"
                );
            }
            let fields = ["k", "loss", "proven_optimal"].map(|field| &meter("split")[field]);
            assert_eq!(fields, [&json!(2), &answers["best_split"]["2"], &json!(true)], "{path}");
        }
    }
}

#[test]
fn a_packed_log_reads_the_same_and_its_post_opens_as_a_sample() {
    let (plain, packed) =
        ("examples/cardano.csv", concat!(env!("CARGO_TARGET_TMPDIR"), "/log.csv.gz"));
    let mut file =
        flate2::write::GzEncoder::new(std::fs::File::create(packed).unwrap(), Default::default());
    file.write_all(&std::fs::read(plain).unwrap()).unwrap();
    file.finish().unwrap();
    let text = output(&["replay", packed]);
    assert_eq!(text, output(&["replay", plain]));
    insta::assert_snapshot!(text);

    // Without its title and source it is no shipped example, whose link would hold all of it.
    let (own, log) =
        (concat!(env!("CARGO_TARGET_TMPDIR"), "/log.csv"), std::fs::read_to_string(plain).unwrap());
    std::fs::write(own, &log[log.find("block,size").unwrap()..]).unwrap();
    let post = output(&["replay", own, "--format", "post", "--base", "https://example.org/"]);
    assert!(post.len() < 32_000 && post.contains("6,846 transactions in 932 blocks"));
    let link = post.split("](").nth(1).unwrap().split(')').next().unwrap();
    assert_eq!(result(&["replay", link])["sample_of"]["transactions"], 6846);
}
