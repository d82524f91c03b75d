//! `--model` puts one table's formulas on other rows.
#![cfg(feature = "cli")]

mod common;

use common::{json, run, text};

const EXAMPLE: &str = "examples/ethereum-glamsterdam.csv";

/// The example's rows, as a node would give them, under these lines.
fn fresh(head: &str) -> String {
    let example = std::fs::read_to_string(EXAMPLE).unwrap();
    let rows: String =
        example.split_inclusive('\n').filter(|line| !line.starts_with('#')).collect();
    format!("# Fresh\n{head}{}", rows.replace("ignored: ", ""))
}

#[test]
fn the_examples_model_on_its_own_rows_gives_its_answer_without_their_caveats() {
    let log =
        fresh("# Caveats: New rows.\n# Model: Other formulas.\n#define: gas = gas_used <= 1M\n");
    let link = text(&["link", EXAMPLE, "--base", "https://example.org/"], "");
    for model in [EXAMPLE, link.trim()] {
        let answer = json(&["answer", "-", "--model", model], &log);
        for field in ["by_k", "gain", "checks"] {
            assert_eq!(answer[field], json(&["answer", EXAMPLE], "")[field], "{field}");
        }
    }
    let report = text(&["analyze", "-", "--model", EXAMPLE, "--format", "markdown"], &log);
    assert!(report.contains("New rows.") && report.contains("planning figures"), "{report}");
    assert!(!report.contains("Other formulas") && !report.contains("42% of the state"), "{report}");
}

#[test]
fn every_missing_column_is_named() {
    let log = fresh("").replacen("value_sent", "a", 1).replacen("slots_touched", "b", 1);
    let (code, _, said) = run(&["answer", "-", "--model", EXAMPLE], &log);
    assert_eq!(code, 2);
    for words in ["\"slots_touched\"", "\"value_sent\"", "with a trace"] {
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn the_prices_of_one_side_of_glamsterdam_never_meet_the_blocks_of_the_other() {
    let own = "#define: gas_a_state_byte = 1530\n#define: work = 2 * gas_used\n#define: gas = work + gas_a_state_byte <= 1M\n";
    let (code, _, said) = run(&["answer", "-", "--model", EXAMPLE], &fresh(own));
    assert!(code == 0 && said.contains("\"work\" was for blocks before Glamsterdam"), "{said}");
    let result = json(&["answer", "-", "--model", EXAMPLE], &fresh(own));
    let table = result["scenario"]["table"].as_str().unwrap();
    assert!(table.contains("work = 2 * gas_used") && table.contains("deadline = 6"), "{table}");
    assert!(!table.contains("old_charges") && table.contains("#define: writes"));

    let without_work = fresh("#define: gas_a_state_byte = 1530\n");
    let (code, _, said) = run(&["answer", "-", "--model", EXAMPLE], &without_work);
    assert!(code == 2 && said.contains("is for blocks before Glamsterdam"), "{said}");
    let (code, _, said) = run(&["answer", EXAMPLE, "--model", "-"], &fresh(own));
    assert!(code == 2 && said.contains("is for blocks from Glamsterdam"), "{said}");
}

#[test]
fn the_forecast_of_a_link_is_near_its_length() {
    let log = fresh("#define: gas = gas_used <= 1M\n");
    let link = text(&["link", "-", "--model", EXAMPLE, "--base", "https://example.org/"], &log);
    let forecast = gasdim_link::link_forecast(2050);
    let forecast: f64 = forecast.replace(|c: char| !c.is_ascii_digit(), "").parse().unwrap();
    assert!((link.len() as f64 / forecast - 1.0).abs() < 0.15, "{} for {forecast}", link.len());
}
