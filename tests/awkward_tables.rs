//! A small input for each way in which a published table can be misread, through the command line.
//! `expected.json` lists each one's flags and the outcomes that are not a misreading.
#![cfg(feature = "cli")]

use serde_json::{Value, json};
use std::process::{Command, Output};

const FOLDER: &str = "tests/data/awkward";

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().map(|text| text.as_str().unwrap())
}

fn names(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().map(|item| item["name"].as_str().unwrap()).collect()
}

fn meets(outcome: &Value, output: &Output) -> bool {
    let said = String::from_utf8_lossy(&output.stderr).to_lowercase();
    let says = |words| texts(words).all(|word| said.contains(&word.to_lowercase()));
    let result: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
    let code = if outcome["refusal_naming"].is_null() { 0 } else { 2 };
    let holds = |(key, value): (&String, _)| match &**key {
        "refusal_naming" | "notice_naming" => says(value),
        "alpha" => result[key] == *value,
        "operations" | "resources" => json!(names(&result[key]).len()) == *value,
        "mixes" => json!(names(&result[key])) == *value,
        "overrun" => result["current_gas"][key] == *value,
        "resource_names" => {
            texts(value).zip(names(&result["resources"])).all(|(word, name)| name.contains(word))
        }
        _ => panic!("{key} is no outcome"),
    };
    output.status.code() == Some(code) && outcome.as_object().unwrap().iter().all(holds)
}

#[test]
fn none_is_misread() {
    let cases = std::fs::read(format!("{FOLDER}/expected.json")).unwrap();
    let cases: serde_json::Map<String, Value> = serde_json::from_slice(&cases).unwrap();
    assert_eq!(cases.len(), 37);
    let mut said = String::new();
    for (name, case) in cases {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gasdim"));
        command.current_dir(FOLDER).args(["analyze", &name, "--format", "json"]);
        let output = command.args(texts(&case["flags"])).output().unwrap();
        let mut outcomes = case["acceptable"].as_array().unwrap().iter();
        assert!(outcomes.any(|outcome| meets(outcome, &output)), "{name}: {output:?}");
        let result: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        let alpha = result["alpha"].as_str().unwrap_or("refused");
        said += &format!("{name}: {alpha}\n{}\n", String::from_utf8_lossy(&output.stderr));
    }
    insta::assert_snapshot!(said);
}
