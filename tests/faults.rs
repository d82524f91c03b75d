//! Inputs on which gasdim once said something false, or failed. Each is beside what is right.
#![cfg(feature = "cli")]

mod common;

use common::run;
use std::fmt::Write;

fn path(name: &str) -> String {
    format!("tests/data/faults/{name}")
}

/// The output with one space between words.
fn words(arguments: &[&str], input: &str) -> String {
    Vec::from_iter(common::text(arguments, input).split_whitespace()).join(" ")
}

fn assert_says(text: &str, right: &[&str], wrong: &[&str]) {
    for phrase in right {
        assert!(text.contains(phrase), "it lacks {phrase:?}: {text}");
    }
    for phrase in wrong {
        assert!(!text.contains(phrase), "it has {phrase:?}: {text}");
    }
}

#[test]
fn fewer_groups_than_allowed_are_called_what_they_are() {
    let text = words(&["answer", &path("two-way-four-way.csv")], "");
    assert_says(&text, &["2 dimensions: [", "Best of all two-way splits"], &["four-way"]);
    let table = "operation,a,b,c,d\nw,1,0,0,0\nx,0,1,0,0\ny,0,0,1,0\nz,0,0,0,1\ncapacity,1,1,1,1";
    let text = words(&["design", "-", "-k", "3"], table);
    assert_says(&text, &["No three-way split beats these two groups"], &["Best of all three"]);
}

#[test]
fn unsafe_limits_are_never_called_enough() {
    let text = words(&["answer", &path("enough-but-unsafe.csv")], "");
    assert_says(&text, &["With other rules, today's number", "are unsafe"], &["limits are enough"]);
}

#[test]
fn a_chains_own_limits_show_only_how_few_would_do() {
    let text = words(&["answer", "examples/cardano-2024.csv"], "");
    let right = ["have three limits, and two would do for this traffic", "100% by definition"];
    assert_says(&text, &right, &["are enough", "halved or doubled"]);
}

#[test]
fn a_proposal_cannot_pass_for_another_rule() {
    let table = "#rule: 2 dimensions: a + b <= 1\n#rule: Today's rules: a + b <= 1\n\
        operation,a,b\nx,1,0\ny,0,1\nz,1,1\ncapacity,1,1";
    let text = common::text(&["answer", "-"], table);
    let names = text.lines().filter_map(|line| Some(line.split_once('█')?.0.trim()));
    assert_eq!(Vec::from_iter(names), ["Proposal: 2 dimensions", "Proposal: Today's rules"]);
}

#[test]
fn the_replay_does_not_borrow_the_name_of_a_bar() {
    let file = "examples/ethereum-transactions-one-clock.csv";
    let text = common::text(&["replay", file], "");
    let (_, replay) = text.split_once("Real blocks, replayed").unwrap();
    assert_says(replay, &["2 groups, best block by block"], &["2 dimensions"]);
    assert_says(&common::text(&["replay", file, "--format", "csv"], ""), &["\n2 dimensions,"], &[]);
}

#[test]
fn a_note_on_a_proposed_capacity_goes_with_its_value() {
    let rows = "block,gas,input\n1,5,0\n1,0,5\n2,4,1\ncapacity,60M,1.5M\n";
    let notes = [
        "# Log\n# Proposed by gasdim for Ethereum, and not measured: gas = 60M (its limit).\n\
         # Proposed by gasdim for Ethereum, and not measured: input = 1.5M (a guess).\n",
        "# Log\n# Caveats: The capacities are gasdim's proposal for Ethereum, and are not measured. \
         They are 60M (its limit) and 1.5M (a guess).\n",
    ];
    for notes in notes {
        let said = |rows: &str| words(&["analyze", "-"], &format!("{notes}{rows}"));
        assert_says(&said(rows), &["For \"gas\" and \"input\", that is gasdim's", "a guess"], &[]);
        let one_typed = said(&rows.replace("1.5M", "2M"));
        assert_says(
            &one_typed,
            &["For \"gas\", that is gasdim's", "its limit"],
            &["1.5M", "guess"],
        );
        assert_says(&said(&rows.replace("60M,1.5M", "9,9")), &[], &["Ethereum", "60M"]);
    }
}

#[test]
fn verify_lists_what_a_result_leaves_out() {
    let verified = |file: &str| words(&["verify", &path(file)], "");
    let wrong = &["Every claim holds"];
    assert_says(&verified("checks-removed.json"), &["leaves them out: checks.capacities"], wrong);
    assert_says(&verified("k-is-not-the-least.json"), &["that k is the least"], wrong);

    let result = common::json(&["analyze", "examples/cardano-2024.csv"], "");
    assert_says(&words(&["verify", "-"], &result.to_string()), wrong, &[]);
    for field in ["equilibria", "today", "cheapest_fill"] {
        let mut cut = result.clone();
        cut.as_object_mut().unwrap().remove(field).unwrap();
        assert_says(&words(&["verify", "-"], &cut.to_string()), &[field], wrong);
    }
}

#[test]
fn a_log_that_is_judged_as_a_table_says_so() {
    let right = &["This log is judged as a table", "A number in \"ms\" needs more than 19 digits"];
    // A file's floats are rounded as it is read, but a stored table stays as it is.
    let table = std::fs::read_to_string(path("float-log.csv")).unwrap();
    let read = common::json(&["analyze", "-"], &table);
    assert_eq!(common::json(&["answer", "-"], &table)["blocks"], 10);
    let mut stored = serde_json::json!({ "format": read["format"], "scenario": read["scenario"] });
    stored["scenario"]["table"] = table.clone().into();
    assert_says(&words(&["answer", "-"], &stored.to_string()), right, &[]);
    let notices = common::json(&["answer", "-"], &stored.to_string())["notices"].clone();
    assert_says(notices[0].as_str().unwrap(), right, &[]);

    // Following the advice makes it a log.
    let rounded = table.replace("0.0014285714285714286", "0.001429");
    assert_eq!(common::json(&["answer", "-"], &rounded)["blocks"], 10);
}

#[test]
fn a_long_log_that_is_nearly_all_zeros_gets_its_answer() {
    let mut log = "block,a,b\n".to_owned();
    for row in 0..120_000 {
        let used = match row {
            70_001 | 90_503 => "3,0",
            101_777 => "0,4",
            _ => "0,0",
        };
        writeln!(log, "{},{used}", row / 100).unwrap();
    }
    let answer = common::json(&["answer", "-"], &(log + "capacity,10,10\n"));
    assert_eq!((&answer["transactions"], &answer["gain"]), (&120_000.into(), &"5/3".into()));
}

#[test]
fn no_format_prints_a_control_character() {
    let in_cells = "# t\u{1b}\noperation,a\u{1b}b,c\np\u{9b}q,1,0\nr,0,1\ns,1,1\ncapacity,1,1\n";
    let in_a_rule = std::fs::read_to_string(path("escape-in-a-name.csv")).unwrap();
    for table in [in_cells, &in_a_rule] {
        for command in [&["analyze", "-"][..], &["design", "-", "-k", "2"]] {
            for format in ["text", "post", "markdown", "csv"] {
                let (_, output, errors) = run(&[command, &["--format", format]].concat(), table);
                let is_obeyed = |c: char| c.is_control() && c != '\n';
                assert!(!output.is_empty() && !(output + &errors).contains(is_obeyed), "{format}");
                assert_eq!(errors.contains("control character"), format == "csv");
            }
        }
    }
}

#[test]
fn pages_that_claim_gigabytes_are_refused() {
    for file in ["huge-dictionary.parquet", "huge-pages.parquet"] {
        let (code, _, errors) = run(&["answer", &path(file)], "");
        assert_eq!(code, 2);
        assert_says(&errors, &["MB, which is the limit"], &[]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_lack_of_memory_is_an_error_and_no_abort() {
    let script = "ulimit -v 150000; (echo block,a,b,c,d; yes 1,1,2,3,4) | \"$0\" answer - \
        --capacity a=9 --capacity b=9 --capacity c=9 --capacity d=9";
    let mut shell = std::process::Command::new("sh");
    let output = shell.args(["-c", script, env!("CARGO_BIN_EXE_gasdim")]).output().unwrap();
    assert_says(&String::from_utf8_lossy(&output.stderr), &["needs more memory"], &[]);
    assert_eq!(output.status.code(), Some(2));
}
