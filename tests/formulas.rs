//! Formulas and rules, through the command line.
#![cfg(feature = "cli")]

mod common;

use common::{assert_holds, json, run, text};
use serde_json::{Value, json};

const LOG: &str =
    "block,gas_used,input,slots\n1,21000,0x,0\n1,30000,0x0001ff00,1\n2,50000,0x00,2\n";

#[test]
fn a_rule_is_judged_at_its_own_limits() {
    // Half of each operation fills both resources at 10 of each, which is 20 operations.
    let table = "operation,cpu,disk,frequency\nrun,1,0,1\nstore,0,1,1\ncapacity,10,10,\n";
    let rules = [
        "today: cpu + disk <= 10",
        "Loose: cpu + disk <= 15",
        "Apart: cpu <= 10; disk <= 5",
        "Blind: cpu <= 10",
    ];
    let arguments: Vec<&str> = rules.iter().flat_map(|rule| ["--rule", rule]).collect();
    let answer = json(&[&["answer", "-"], &arguments[..]].concat(), table);
    let expected = json!({
        "today": { "dimensions": 1, "overrun": "1", "loss": "2" },
        "rules": [
            { "name": "Loose", "dimensions": 1, "overrun": "3/2", "loss": "4/3", "safe_limits": ["10"] },
            { "name": "Apart", "dimensions": 2, "overrun": "1", "loss": "2" },
            { "name": "Blind", "dimensions": 1, "overrun": "unbounded", "loss": "1" },
        ],
    });
    assert_holds(&expected, &answer, "answer");

    assert_eq!(run(&["verify", "-"], &answer.to_string()).0, 0);
    for pointer in
        ["/rules/0/overrun", "/rules/0/loss", "/rules/0/safe_limits/0", "/rules/2/overrun"]
    {
        let mut forged = answer.clone();
        *forged.pointer_mut(pointer).unwrap() = json!("9/10");
        assert_ne!(run(&["verify", "-"], &forged.to_string()).0, 0, "{pointer}");
    }
}

#[test]
fn a_computed_column_takes_a_capacity_or_a_role_like_any_other() {
    let by_formula = [
        "answer",
        "-",
        "--define",
        "calldata = 16 * input - 12 * zeros(input)",
        "--define",
        "state = 64 * slots",
        "--define",
        "gas = gas_used + calldata",
        "--capacity",
        "calldata=100",
        "--capacity",
        "state=1 KiB / 4",
        "--role",
        "gas=current gas",
        "--capacity",
        "gas=100k",
    ];
    let worked_out = "block,calldata,state,current gas\n1,0,0,21000\n1,40,64,30040\n2,4,128,50004\ncapacity,100,256,100000\n";
    assert_eq!(figures(&json(&by_formula, LOG)), figures(&json(&["answer", "-"], worked_out)));
}

fn figures(answer: &Value) -> Value {
    let of_rules = |field: &str| {
        answer["rules"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|rule| rule[field].clone())
            .collect::<Vec<_>>()
    };
    json!([
        answer["verdict"],
        answer["base_loss"],
        answer["gain"],
        answer["today"]["loss"],
        answer["today"]["overrun"],
        answer["checks"],
        of_rules("loss"),
        of_rules("overrun")
    ])
}

#[test]
fn formulas_travel_in_links_and_in_the_clean_table() {
    let flags = [
        "--define",
        "state = 64 * slots <= 200",
        "--capacity",
        "gas_used=90k",
        "--rule",
        "Mine: max(gas_used, 500 * state) <= 90k",
    ];
    let answer = json(&[&["answer", "-"], &flags[..]].concat(), LOG);
    let clean = answer["scenario"]["table"].as_str().unwrap();
    assert!(clean.contains("#rule: Mine: max(gas_used, 500 * state) <= 90k"), "{clean}");
    assert_eq!(figures(&json(&["answer", "-"], clean)), figures(&answer));

    let link = text(&[&["link", "-", "--base", "https://example.org/"], &flags[..]].concat(), LOG);
    assert_eq!(figures(&json(&["answer", link.trim()], "")), figures(&answer));
    let reply = json(&["answer", link.trim(), "--define", "state = 128 * slots"], "");
    assert_ne!(figures(&reply), figures(&answer));
    assert_eq!(figures(&reply), figures(&json(&["answer", "-"], &clean.replace("64 *", "128 *"))));
}

#[test]
fn a_long_log_gives_the_figures_of_its_rows() {
    let example = std::fs::read_to_string("examples/ethereum-rules.csv").unwrap();
    let (head, rows) = example.split_at(example.find("\n19426587,").unwrap() + 1);
    let mut long = head.to_owned();
    for copy in 1..=60 {
        for row in rows.lines() {
            long += &format!("{copy}{row}\n");
        }
    }
    let short = json(&["answer", "-"], &example);
    let long = json(&["answer", "-", "--keep-repeats"], &long);
    assert_eq!(long["transactions"], 60 * 1155);
    for field in [
        "/base_loss",
        "/today/loss",
        "/today/overrun",
        "/rules/1/loss",
        "/rules/3/loss",
        "/rules/3/overrun",
    ] {
        assert_eq!(long.pointer(field).unwrap(), short.pointer(field).unwrap(), "{field}");
    }
}

#[test]
fn a_reply_that_changes_a_constant_says_which() {
    let example = std::fs::read_to_string("examples/ethereum-rules.csv").unwrap();
    let post = text(
        &["answer", "-", "--format", "post", "--base", "https://example.org/"],
        &example.replace("1530 *", "900 *"),
    );
    for words in ["Edited proposal: EIP-8037: 60M; 44.1M", "\"1530\" to \"900\"", "120 GiB a year"]
    {
        assert!(post.contains(words), "{words}: {post}");
    }
}

#[test]
fn a_rules_name_stays_text_in_every_report() {
    let rule = "\"[a](b) <i>\": gas_used <= 90k";
    for (command, format) in [("answer", "post"), ("analyze", "markdown")] {
        let flags = [
            "--capacity",
            "gas_used=90k",
            "--capacity",
            "slots=3",
            "--base",
            "https://example.org/",
        ];
        let post =
            text(&[&[command, "-", "--rule", rule, "--format", format], &flags[..]].concat(), LOG);
        assert!(
            post.contains("\\[a\\]") && !post.contains("[a](b)") && !post.contains(" <i>"),
            "{post}"
        );
    }
}

#[test]
fn formulas_survive_spreadsheets_and_forums() {
    let head = "#define: x = max(a, b) <= 9\n#rule: R: x <= 5; a <= 2\n";
    for rows in [
        "operation,a,b\np,1,2\nq,3,1\nr,0,1\ncapacity,4,\n",
        "block,a,b\n1,1,2\n1,3,1\n2,0,1\ncapacity,4,\n",
    ] {
        let plain = format!("{head}{rows}");
        let quoted: String = head.lines().map(|line| format!("\"{line}\",,\n")).collect();
        for text in [
            plain.replace('\n', "\r"),
            plain.replace('\n', "\r\n"),
            format!("```\n{plain}```\n"),
            format!("sep=,\n{plain}"),
            head.replace('\n', ",\n") + rows,
            quoted + rows,
        ] {
            assert_eq!(
                figures(&json(&["answer", "-"], &text)),
                figures(&json(&["answer", "-"], &plain)),
                "{text}"
            );
        }
    }
}

#[test]
fn an_error_in_a_log_names_the_formula_and_the_row() {
    let (code, _, errors) =
        run(&["answer", "-", "--define", "rest = gas_used - 26000 * slots <= 1M"], LOG);
    assert_eq!(code, 2);
    assert!(errors.contains("formula \"rest\"") && errors.contains("-2000"), "{errors}");
    assert!(errors.contains("line 4") || errors.contains("block 2"), "{errors}");
}

#[test]
fn a_new_value_keeps_its_range_and_its_description() {
    let table = "#define: most = 6 from 4 to 8 # Per block\n#Rule: R: a <= most\noperation,a,b\nx,1,2\ncapacity,9,9\n";
    for (value, line) in [("5", "5 from 4 to 8"), ("10", "10 from 4 to 10"), ("2", "2 from 2 to 8")]
    {
        let answer = json(&["answer", "-", "--define", &format!("most = {value}")], table);
        let stored = answer["scenario"]["table"].as_str().unwrap();
        assert!(
            stored.starts_with(&format!("#define: most = {line} # Per block\n#rule: R:")),
            "{stored}"
        );
    }
}
