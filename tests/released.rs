//! Links that each release made still mean what they meant. The data is never regenerated.

mod common;

use common::assert_holds;
use serde_json::Value;

/// Each meter has its loss, and perhaps the blocks that it needs.
#[cfg(feature = "cli")]
fn assert_replays(meant: &Value, link: &str, place: &str) {
    let now = common::json(&["replay", link], "");
    for field in ["transactions", "blocks", "resources", "fullest"] {
        assert_holds(&meant[field], &now[field], place);
    }
    for (name, figures) in meant["meters"].as_object().unwrap() {
        let meter = now["meters"].as_array().unwrap().iter().find(|meter| meter["name"] == **name);
        for (figure, field) in figures.as_array().unwrap().iter().zip(["loss", "repacked_blocks"]) {
            assert_eq!(meter.unwrap()[field], *figure, "{place}: {name}");
        }
    }
}

#[test]
fn every_released_link_means_what_it_meant() {
    let mut count = 0;
    for file in std::fs::read_dir("tests/data/released").unwrap() {
        let links: Value =
            serde_json::from_slice(&std::fs::read(file.unwrap().path()).unwrap()).unwrap();
        for (name, case) in links.as_object().unwrap() {
            let json = gasdim::analyze(case["link"].as_str().unwrap()).unwrap().to_json().unwrap();
            assert_holds(&case["means"], &serde_json::from_str(&json).unwrap(), name);
            gasdim::verify(&json).unwrap_or_else(|error| panic!("{name}: {error}"));
            #[cfg(feature = "cli")]
            if let Some(meant) = case.get("replays") {
                assert_replays(meant, case["link"].as_str().unwrap(), name);
            }
            let answer = gasdim::analyze(case["link"].as_str().unwrap()).unwrap().answer().unwrap();
            if let Some(meant) = case.get("answers") {
                let mut now: Value = serde_json::from_str(&answer.json).unwrap();
                // An empty list is left out.
                now.as_object_mut().unwrap().entry("rules").or_insert(Value::Array(Vec::new()));
                assert_holds(meant, &now, name);
            }
            gasdim::verify(&answer.json).unwrap_or_else(|error| panic!("{name}: {error}"));
            count += 1;
        }
    }
    assert!(count >= 88);
}

#[test]
fn the_public_types_cross_threads() {
    fn crosses<T: Send + Sync + 'static>() {}
    crosses::<(gasdim::Report, gasdim::DesignReport, gasdim::Audit, gasdim::Verified, gasdim::Error)>(
    );
    let report = gasdim::analyze("operation,a,b\nx,1,0\ny,0,1\ncapacity,1,1").unwrap();
    let design =
        std::thread::spawn(move || report.design(&gasdim::DesignOptions::new(2))).join().unwrap();
    assert_eq!(design.unwrap().design.alpha.to_string(), "1");
    assert_eq!(gasdim::analyze("operation,a\nx,-1").unwrap_err().kind(), gasdim::ErrorKind::Input);
}
