//! The command line, run as a user runs it.
#![cfg(feature = "cli")]

mod common;

use common::{json, run};
use serde_json::json;
use std::process::Command;

const TABLE_1: &str = "tests/data/cases/paper-table1.csv";

#[test]
fn analyze_has_the_promised_fields() {
    let result = json(&["analyze", TABLE_1], "");
    assert_eq!(
        [&result["format"], &result["alpha"], &result["game_value"], &result["notices"]],
        [&json!(1), &json!("11/8"), &json!("8/11"), &json!([])]
    );
    assert_eq!(
        result["operations"][0],
        json!({"name": "Op1", "gas": "1/3", "strategy": "5/11", "worst_block": "15/8", "binding_resource": "r2"})
    );
    assert_eq!(result["resources"][0], json!({"name": "r1", "strategy": "5/11", "capacity": "15"}));
    assert_eq!(
        result["mixes"],
        json!([{"name": "frequency", "alpha": "34/27", "bottleneck": "r1", "loads": ["27/34", "25/34"]}])
    );
    assert_eq!(result["certificate"]["prices"], json!(["5/8", "3/4"]));
    ["any_blend_of_mixes", "frequency_range", "current_gas"]
        .iter()
        .for_each(|part| assert!(result.get(part).is_none()));
}

#[test]
fn text_gives_the_answer_first_and_notices_go_to_standard_error() {
    let (code, output, errors) = run(&["analyze", "tests/data/cases/non-congesting.csv"], "");
    assert!(
        code == 0
            && output.starts_with("One gas number can lose a factor of α = 11/8 (1.375).")
            && output.contains(
                "
More fee dimensions could fit at most 38% more; traffic will decide."
            )
            && output.contains("\nWorst case (α): 1.375× (exactly 11/8)\n")
            && output.contains("data posted (non-congesting)")
    );
    assert_eq!(
        errors,
        "gasdim: Read 5 operations and 2 resources. Also 1 non-congesting resource.\nnotice: Set aside for using no congesting resource: \"post only\".\n"
    );
}

#[test]
fn the_terminal_the_post_and_the_report_open_with_the_same_answer() {
    let table = "examples/ethereum-2025-traffic.csv";
    for format in ["text", "post", "markdown"] {
        let (_, output, _) = run(&["analyze", table, "--format", format], "");
        let opening = output.split("\n\n").nth(1).unwrap().trim_start_matches('*');
        assert!(
            opening.starts_with("A second fee dimension would fit 2.0× as much of this traffic."),
            "{output}"
        );
        assert!(
            output.contains("Example")
                && output.replace('\n', " ").contains("Best of all two-way splits")
        );
        assert_eq!(output.chars().count() < 2000, format == "post");
    }
    let (_, post, _) =
        run(&["design", table, "-k", "3", "--workload", "mix:frequency", "--format", "post"], "");
    assert!(post.contains("3 dimensions: \\["), "{post}");
}

#[test]
fn a_link_carries_the_table_and_the_flags() {
    let (_, link, _) = run(
        &[
            "link",
            TABLE_1,
            "--base",
            "https://example.org/x/",
            "--gas-limit",
            "100",
            "--within",
            "20",
        ],
        "",
    );
    assert!(link.starts_with("https://example.org/x/#v2-") && link.lines().count() == 1);
    let result = json(&["analyze", link.trim()], "");
    assert_eq!(result["gas_table"]["costs"], json!(["34", "67", "60", "67"]));
    assert_eq!(
        result["frequency_range"]["alpha"],
        json(&["analyze", TABLE_1, "--within", "20%"], "")["frequency_range"]["alpha"]
    );
    assert!(
        run(&["analyze", link.trim(), "--format", "markdown"], "")
            .1
            .contains("](https://example.org/x/#v2-")
    );
}

#[test]
fn flags_complete_the_input() {
    assert_eq!(
        json(&["analyze", "-", "--capacities", "15,3"], "[[2,1],[6,2],[9,1],[10,1]]")["alpha"],
        "11/8"
    );
    assert_eq!(json(&["analyze", TABLE_1, "--non-congesting", "r2"], "")["alpha"], "1");
    assert_eq!(
        json(&["analyze", "-", "--decimal", "comma"], "op\ta\nx\t1,500\ncapacity\t3")["operations"]
            [0]["gas"],
        "1/2"
    );
    assert_eq!(
        json(&["analyze", TABLE_1, "--traffic", "-"], "op,May\nOp1,5\nOp4,3")["mixes"][1]["alpha"],
        "11/8"
    );
    assert_eq!(
        json(&["analyze", "tests/data/workbooks/two-tables.ods", "--sheet", "Blobs"], "")["alpha"],
        "2"
    );
    assert_eq!(
        json(&["analyze", TABLE_1, "--anchor", "Op1=21000"], "")["gas_table"]["limit"],
        "63000"
    );
    assert_eq!(
        json(&["analyze", TABLE_1, "--what-if", "r1"], "")["what_if"]["capacity"][6],
        json!({"factor": "1", "alpha": "11/8"})
    );
    assert_eq!(
        json(&["analyze", TABLE_1, "--baseline", "examples/paper-figure1.csv"], "")["baseline"]["alpha"],
        "2"
    );
}

#[test]
fn design_has_the_promised_fields() {
    let result = json(&["design", "tests/data/cases/implied-resource.csv", "-k", "2"], "");
    assert_eq!(
        [&result["k"], &result["alpha"], &result["lower_bound"], &result["proven_optimal"]],
        [&json!(2), &json!("3/2"), &json!("3/2"), &json!(true)]
    );
    assert_eq!(result["dimensions"][0]["costs"].as_array().unwrap().len(), 2);
    assert_eq!(
        json(
            &[
                "design",
                "tests/data/cases/implied-resource.csv",
                "-k",
                "2",
                "--method",
                "factorization"
            ],
            ""
        )["alpha"],
        "1"
    );
    assert_eq!(
        json(
            &["design", "tests/data/cases/two-losses-differ.csv", "-k", "2", "--loss", "group"],
            ""
        )["alpha"],
        "7/4"
    );
    assert_eq!(
        json(&["design", "tests/data/cases/group-loss-falls.csv", "-k", "9"], "")["dimensions"][0]
            ["resources"],
        json!(["r1", "r2", "r3"])
    );
}

#[test]
fn a_named_split_is_scored_beside_the_best() {
    let traffic = [
        "design",
        "examples/ethereum-2025-traffic.csv",
        "-k",
        "2",
        "--workload",
        "mix:frequency",
        "--groups",
        "State",
    ];
    let result = json(&traffic, "");
    assert_eq!(
        [&result["alpha"], &result["best"]["alpha"]],
        ["78069075132/31088531513", "52755549644/31088531513"]
    );
    assert_eq!(
        (&result["dimensions"][0]["resources"], &result["proven_optimal"]),
        (&json!(["State"]), &json!(false))
    );
    let (_, csv, _) = run(&[&traffic[..], &["--format", "csv"]].concat(), "");
    assert_eq!(json(&["analyze", "-"], &csv)["current_gas"]["overrun"], "1");
}

#[test]
fn bad_input_exits_with_2_and_says_why() {
    let cases: [(&[&str], &str, &str); 15] = [
        (
            &["analyze", "-"],
            "op,a\nx,-1\ncapacity,1",
            "error: line 2, row \"x\", column \"a\": \"-1\" is negative.",
        ),
        (&["analyze", "-"], "1,2\n3,4", "--capacities 15,3"),
        (
            &["analyze", "-", "--capacities", "1"],
            "1,2\n3,4",
            "--capacities has 1 value, but the table has 2 resources.",
        ),
        (&["analyze", "no-such.csv"], "", "Cannot read \"no-such.csv\""),
        (&["analyze", "https://example.org/#v1-abc"], "", "This link is cut short or damaged"),
        (
            &["analyze", TABLE_1, "--gas-limit", "0.5"],
            "",
            "The gas limit must be a whole number above zero.",
        ),
        (&["analyze", TABLE_1, "--anchor", "Op9=1"], "", "No operation is called \"Op9\"."),
        (&["analyze", "examples/starknet.csv", "--within", "5"], "", "--within needs a mix."),
        (
            &["analyze", "tests/data/workbooks/two-tables.xlsx", "--sheet", "X"],
            "",
            "there are \"Read me\", \"Paper\", \"Blobs\".",
        ),
        (&["design", TABLE_1], "", "Give the number of fee dimensions"),
        (&["design", TABLE_1, "-k", "0"], "", "invalid value '0'"),
        (
            &["design", TABLE_1, "-k", "2", "--workload", "range"],
            "",
            "it has \"worst\", \"mix:frequency\".",
        ),
        (
            &["design", TABLE_1, "-k", "2", "--loss", "group", "--workload", "mix:frequency"],
            "",
            "for the worst case only",
        ),
        (
            &["design", TABLE_1, "-k", "2", "--groups", "r1;r9"],
            "",
            "No congesting resource is called \"r9\"",
        ),
        (&["design", TABLE_1, "-k", "1", "--groups", "r1"], "", "--groups makes 2 groups"),
    ];
    for (arguments, input, message) in cases {
        let (code, output, errors) = run(arguments, input);
        assert!(
            code == 2 && output.is_empty() && errors.contains(message),
            "{arguments:?} gave {code}: {errors}"
        );
    }
}

#[test]
fn only_one_package_has_programs_as_cargo_install_needs() {
    let arguments = ["metadata", "--no-deps", "--offline", "--format-version", "1"];
    let metadata = Command::new(env!("CARGO")).args(arguments).output().unwrap();
    let metadata: serde_json::Value = serde_json::from_slice(&metadata.stdout).unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    let mut with_programs = Vec::new();
    for package in packages {
        let targets = package["targets"].as_array().unwrap();
        if targets.iter().any(|target| target["kind"][0] == "bin") {
            with_programs.push(&package["name"]);
        }
    }
    assert_eq!(with_programs, ["gasdim"]);

    // From a git URL, Cargo also finds the manifests outside the workspace. An unpacked archive has
    // no git history, and nothing to install from by URL either.
    let manifests = Command::new("git").args(["ls-files", "*Cargo.toml"]).output();
    if let Some(manifests) = manifests.ok().filter(|run| run.status.success()) {
        assert_eq!(String::from_utf8_lossy(&manifests.stdout).lines().count(), packages.len());
    }
}

#[test]
fn verify_tells_a_sound_result_from_a_false_one_and_from_none() {
    for command in [&["analyze", TABLE_1][..], &["design", "examples/starknet.csv", "-k", "3"]] {
        let mut result = json(command, "");
        assert_eq!(
            run(&["verify", "-"], &result.to_string()),
            (0, "Every claim holds.\n".into(), String::new())
        );
        result["alpha"] = json!("1");
        let (code, output, errors) = run(&["verify", "-"], &result.to_string());
        assert!(
            code == 1 && output.is_empty() && errors.contains("The claim alpha does not hold"),
            "{errors}"
        );
        result["alpha"] = json!(2.5);
        let (code, _, errors) = run(&["verify", "-"], &result.to_string());
        let errors = errors.replace('\n', " ");
        assert!(code == 2 && errors.contains("`2.5`, expected a fraction"), "{errors}");
        assert!(!errors.contains("at line"), "{errors}");
    }
    assert_eq!(run(&["verify", TABLE_1], "").0, 2);
    assert_eq!(run(&["verify", "no-such.json"], "").0, 2);
}

#[test]
fn a_finer_unit_of_gas_is_no_rise_in_price() {
    let table = "operation,a,b,current gas\nx,2,0,2\ny,0,4,8\nz,1,1,1\ncapacity,10,10,10\n";
    let (_, output, _) = run(&["analyze", "-", "--gas-limit", "100"], table);
    let (_, prices) = output.split_once("Share of a block, against today").unwrap();
    let rows: Vec<&str> = prices.lines().skip(1).take(2).collect();
    assert!(rows[0].contains("same") && rows[1].contains("50%"), "{output}");
}

#[test]
fn design_sets_the_factorization_beside_the_split() {
    let (_, output, _) = run(&["design", "tests/data/cases/implied-resource.csv", "-k", "2"], "");
    assert!(output.contains("A factorization does better here: it loses 1.000×, against 1.500×"));
    let answer = "Best of all two-way splits, proven. Another kind of design fits 1.5× as much.";
    assert!(output.replace('\n', " ").contains(answer), "{output}");
}

#[test]
fn a_formula_names_the_resources_that_it_leaves_out() {
    let table = "tests/data/cases/implied-resource.csv";
    let (_, output, _) = run(&["design", table, "-k", "2", "--method", "factorization"], "");
    assert!(output.contains("No formula counts r3,"), "{output}");
}

#[test]
fn a_coarse_gas_table_comes_with_a_warning() {
    let (code, csv, errors) =
        run(&["analyze", TABLE_1, "--gas-limit", "10", "--format", "csv"], "");
    assert!(
        code == 0
            && csv.starts_with("operation,")
            && errors.starts_with("warning: A limit of 10 is too coarse")
    );
}

#[test]
fn the_help_puts_only_the_readers_flags_under_their_heading() {
    for command in ["answer", "analyze", "design", "replay", "link"] {
        let help = common::text(&[command, "--help"], "");
        let (options, reading) = help.split_once("Reading the table:").unwrap();
        assert!(options.contains("--base <URL>") && reading.contains("--header"), "{help}");
    }
}

#[test]
fn the_terminal_has_no_long_fraction_and_no_run_of_equal_rows() {
    for file in ["ethereum-glamsterdam", "ethereum-transactions", "starknet-sequencer"] {
        let (_, output, _) = run(&["analyze", &format!("examples/{file}.csv")], "");
        let longest = output.split(|c: char| !c.is_ascii_digit()).map(str::len).max();
        assert!(longest < Some(20), "{file}");
        let figures =
            |line: &str| line.trim().split_once("  ").map(|(_, rest)| rest.trim().to_owned());
        let rows: Vec<Option<String>> = output.lines().map(figures).collect();
        let runs = rows.chunk_by(|a, b| a.is_some() && a == b);
        assert!(runs.map(<[_]>::len).max() <= Some(4), "{file}");
    }
}
