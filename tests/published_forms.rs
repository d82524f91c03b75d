//! Benchmarks and matrices as they are published, and the doubts that they raise.
#![cfg(feature = "cli")]

mod common;

use common::{json, run};

fn with_flags<'a>(command: &'a str, input: &'a str, flags: &'a str) -> Vec<&'a str> {
    [command, input].into_iter().chain(flags.split_whitespace()).collect()
}

/// The rows of the strict table that an input comes to.
fn table_of(input: &str, flags: &str, text: &str) -> String {
    let result = json(&with_flags("analyze", input, flags), text);
    let rows = result["scenario"]["table"].as_str().unwrap().lines();
    rows.filter(|line| !line.starts_with('#')).collect::<Vec<_>>().join(" | ")
}

fn table(text: &str, flags: &str) -> String {
    table_of("-", flags, text)
}

fn said(text: &str, flags: &str) -> String {
    run(&with_flags("analyze", "-", flags), text).2
}

#[track_caller]
fn assert_says(said: &str, parts: &[&str]) {
    for part in parts {
        assert!(said.contains(part), "{part}\n{said}");
    }
}

const LONG: &str =
    "parameter,client,time_ms\nADD,a,3\nADD,b,9\nHASH,a,60\nHASH,b,25\nADD,a,10\nADD,a,4\n";

#[test]
fn a_long_table_is_spread_out_and_one_capacity_serves_all() {
    let largest = "operation,a,b | ADD,10,9 | HASH,60,25 | capacity,100,100";
    for flags in ["--capacity time_ms=100", "--capacities 100", "--capacity a=100 --capacity b=100"]
    {
        assert_eq!(table(LONG, flags), largest);
    }
    assert_says(
        &said(LONG, "--capacities 100"),
        &["the largest was taken, for 1 pair: \"ADD\" on \"a\".", "--several median"],
    );
    assert_says(&table(LONG, "--capacities 100 --several median"), &["ADD,4,9"]);
    assert_says(&table(LONG, "--capacities 100 --several smallest"), &["ADD,3,9"]);
    assert_says(&table(LONG, "--capacity time_ms=2s"), &["capacity,2000,2000"]);
    assert_eq!(table(&LONG.replace(',', ", "), "--capacities 100"), largest);
    assert_says(&said(LONG, ""), &["--capacity time_ms=N"]);
    assert_says(&table(LONG, "--long no --capacities 100"), &["ADD (2),9"]);
}

#[test]
fn the_largest_is_found_across_units_and_decimal_commas() {
    let text = "op;client;time\nx;a;900 ms\nx;a;1,5 s\nx;b;2 ms\ny;a;1 ms\ny;b;5 ms\n";
    assert_says(&table(text, "--capacities 3s"), &["x,1500,2"]);
}

#[test]
fn several_columns_of_numbers_get_one_question_whose_answer_works() {
    let text = "test_name,client_name,target_opcode,nobs,intercept_ms,coef_ms\n\
        t1,a,ADD,5,70,3\nt1,b,ADD,6,71,9\nt2,a,MUL,5,72,60\nt2,b,MUL,6,73,25\nt3,a,MUL,5,74,61\nt3,b,MUL,6,75,2\n";
    let question = said(text, "");
    assert_eq!(question.lines().count(), 1, "{question}");
    assert_says(
        &question,
        &["which holds the amount?", "--long target_opcode,client_name,coef_ms."],
    );
    let expected = "operation,a,b | ADD,3,9 | MUL,61,25 | capacity,100,100";
    assert_eq!(table(text, "--long target_opcode,client_name,coef_ms --capacities 100"), expected);
    assert_eq!(table(text, "--capacity coef_ms=100"), expected);
    assert_says(&said(text, "--long op,client_name,coef_ms"), &["No column is called \"op\""]);
}

#[test]
fn a_missing_pair_is_told_and_a_bad_cell_keeps_its_line() {
    let text = format!("{LONG}LOAD,a,7\nMUL,a,2\nMUL,b,n/a\n");
    let words = ["counts as zero", "\"LOAD\" on \"b\", \"MUL\" on \"b\""];
    assert_says(&said(&text, "--capacities 100"), &words);
    assert_says(
        &run(&with_flags("answer", "-", "--capacities 100 --format post"), &text).1,
        &words[..1],
    );
    assert!(
        !said(&text, "--capacities 100 --row LOAD=off --row MUL=off").contains("counts as zero")
    );
    assert_says(
        &said(&format!("{LONG}HASH,b,fast\n"), "--capacities 100"),
        &["line 8, column \"time_ms\""],
    );
}

#[test]
fn variants_of_operations_are_no_long_table() {
    let text =
        "op,access,cpu,reads\nload,cold,2,1\nload,warm,1,0\nstore,cold,9,1\nstore,warm,4,0\n";
    assert!(!said(text, "").contains("long table"));
    assert!(!said(&format!("{LONG}capacity,,100\n"), "").contains("long table"));
}

#[test]
fn naming_the_capacities_leaves_the_other_columns_out_with_one_notice() {
    let text = "opcode,runs,a,a_err,note,b\nADD,74,3,0.2,x,9\nMUL,75,5,0.2,y,6\n";
    let flags = "--capacity a=50 --capacity b=50";
    assert_eq!(said(text, flags).matches("notice").count(), 1);
    assert_says(&said(text, flags), &["Left out 3 columns", "\"runs\", \"a_err\", \"note\""]);
    assert_says(&table(text, flags), &["operation,a,b | ADD,3,9"]);
}

#[test]
fn even_tabs_beat_spaces() {
    let text = "Op\tWhat\tcpu\treads\nsend\tmoves a coin\t20\t2\nswap\tone pool\t90\t14\nmint\tnew token\t60\t5\n\
        batch\trollup data\t30\t1\ncapacity\t\t1000\t200\n";
    assert_says(&table(text, ""), &["operation,cpu,reads", "swap,90,14"]);
}

#[test]
fn the_block_around_a_transaction_beats_its_round_and_only_a_surer_name_does() {
    let blocks = |text: &str| {
        json(&with_flags("replay", "-", "--capacity a=9 --capacity b=9"), text)["blocks"].clone()
    };
    let rows = r#"[{"round": 3, "a": 1, "b": 2}, {"round": 4, "a": 2, "b": 1}]"#;
    assert_eq!(blocks(&format!(r#"{{"block_height": 7, "transactions": {rows}}}"#)), 1);
    assert_eq!(blocks(&format!(r#"{{"transactions": {rows}, "height": 7}}"#)), 1);
    assert_eq!(blocks(&format!(r#"{{"round": 9, "transactions": {rows}}}"#)), 2);
    assert_eq!(blocks(&format!(r#"{{"data": {rows}}}"#)), 2);
}

#[test]
fn doubt_about_a_row_is_spoken() {
    let numbered = "Op\t1\t2\na\t2\t1\nb\t6\t2\ncapacity\t15\t3\n";
    assert_says(&table(numbered, ""), &["resource: 1,resource: 2 | a,2,1 | b,6,2 | capacity,15,3"]);
    assert_says(&said(numbered, ""), &["read as the header", "--header 0"]);
    assert_says(
        &said("Op,7,2\na,2,1\nb,6,2\ncapacity,15,3\n", ""),
        &["may be a header", "--header 1"],
    );
    for label in ["Max per block", "capcity", "Capacty", "max allowed"] {
        let text = format!("op,x,y\na,2,1\nb,6,2\n{label},15,3\n");
        assert_says(&said(&text, ""), &["but it counts as an operation", "=capacity"]);
    }
}

#[test]
fn no_fix_is_offered_that_drops_a_slip() {
    for (cell, corner) in
        [("1O", "op"), ("1l", "op"), ("1q", "op"), ("1O", "block"), ("1q", "block")]
    {
        let said = said(&format!("{corner},x,y\n1,2,1\n2,{cell},2\ncapacity,15,3\n"), "");
        assert!(said.contains("error: line 3") && !said.contains("--unit"), "{said}");
    }
}

#[test]
fn a_blocks_total_on_every_row_is_doubted_whatever_its_name() {
    let doubts = |rows: &str| {
        said(&format!("block,a,z\n{rows}"), "--capacity a=10 --capacity z=20")
            .contains("as a block's total would be")
    };
    assert!(doubts("1,5,12\n1,7,12\n"));
    assert!(doubts("1,5,12\n2,3,9\n1,7,12\n2,6,9\n"));
    assert!(doubts("x,5,0.5\nx,7,0.5\nx,1,0.5\ny,3,0.25\ny,6,0.25\n"));
    assert!(!doubts("1,5,4\n1,7,4\n2,3,4\n2,6,4\n2,1,4\n"));
    assert!(!doubts("1,5,0\n1,7,0\n1,3,0\n1,6,0\n2,1,4\n"));
}

#[test]
fn floats_are_rounded_with_a_notice_in_a_short_log_and_a_long_one() {
    let rows = "1,0.00012302398681640627,14\n1,0.4120001792907715,15\n";
    let flags = "--capacity seconds=2 --capacity bytes=30";
    let short = format!("block,seconds,bytes\n{rows}");
    assert_says(&said(&short, flags), &["\"seconds\"", "rounded to 15 decimal places"]);
    assert_says(&table(&short, flags), &["0.000123023986816,14", "0.412000179290772,15"]);

    let long: String =
        (0..110_000).map(|block| rows.replace("1,0", &format!("{block},0"))).collect();
    let replay = json(&with_flags("replay", "-", flags), &format!("block,seconds,bytes\n{long}"));
    assert_eq!(replay["transactions"], 220_000);
    let of_short = json(&with_flags("replay", "-", flags), &short);
    assert_eq!(replay["meters"][0]["loss"], of_short["meters"][0]["loss"]);
}

#[test]
fn the_caveat_on_missing_pairs_follows_the_cells() {
    let stored = |cell| {
        format!(
            "# Runs\n# A blank amount was not measured.\noperation,a,b\nx,1,{cell}\ny,2,3\ncapacity,9,9\n"
        )
    };
    let everything = |text: &str| {
        let (_, answer, notices) = run(&["answer", "-"], text);
        (answer + &notices).split_whitespace().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(everything(&stored("")).matches("1 pair: \"x\" on \"b\"").count(), 2);
    for measured in ["0", "4"] {
        assert!(!everything(&stored(measured)).contains("counts as zero"));
    }
}

#[test]
fn a_missing_pair_is_told_wherever_its_column_counts() {
    let text = format!("{LONG}LOAD,a,7\n");
    let pair = "1 pair: \"LOAD\" on \"b\"";
    for flags in ["--define w=max(a,b)<=100", "--role b=frequency", "--capacity b=unlimited"] {
        assert_says(&said(&text, &format!("--capacity a=100 {flags}")), &[pair]);
    }
    assert!(!said(&text, "--capacity a=100").contains(pair));
}

#[test]
fn text_after_a_matrix_is_named_and_its_advice_works() {
    for text in
        ["W = [2 1; 6 2]; B = [15 3]", "[2 1; 6 2] with 15 and 3", "[2 1; 6 2]\nlimits 15 3"]
    {
        assert_says(&said(text, ""), &["more text after the matrix", "ask for its capacities"]);
    }
    assert_says(&said("[2 1; 6 2]", ""), &["--capacities 15,3"]);
}

#[test]
fn matrices_open_as_researchers_write_them() {
    for text in [
        "[2 1; 6 2]",
        "W = [2, 1;\n     6, 2];\n",
        "[2 1\n 6 2]",
        r"W = \begin{pmatrix} 2 & 1 \\ 6 & 2 \end{pmatrix}",
        "\\[\\begin{bmatrix}\n2 & \\frac{2}{2} \\\\\n6 & 2 \\\\\n\\end{bmatrix}\\]",
    ] {
        let result = json(&with_flags("analyze", "-", "--capacities 15,3"), text);
        assert_eq!(
            result["alpha"],
            json(&["analyze", "-"], "op,a,b\nx,2,1\ny,6,2\ncapacity,15,3\n")["alpha"]
        );
        assert_says(&table(text, "--capacities 15,3"), &["op2,6,2"]);
    }
}

#[test]
fn a_column_that_may_number_blocks_is_suggested() {
    let text = "seq,a,b\n801,1,2\n801,2,1\n802,3,1\n803,1,1\n";
    let flags = "--capacity a=9 --capacity b=9";
    assert_says(&said(text, flags), &["--role seq=block"]);
    assert_eq!(
        json(&with_flags("replay", "-", &format!("{flags} --role seq=block")), text)["blocks"],
        3
    );
}

#[test]
fn parquets_odd_types_are_read_or_refused_by_name() {
    const FILE: &str = "tests/data/exports/odd-types.parquet";
    let flags = "--capacity half=9 --capacity u128=9 --capacity u256=9 --capacity hashes.length=9 --capacity calls.length=9";
    assert_says(
        &table_of(FILE, flags, ""),
        &[
            "1,0.5,0,5,2,1,",
            "1.25,7,1152921504606846976,0,2,",
            "2,3,1099511627776,0,0,0,",
            "2048,300,65,3,0,",
        ],
    );
    let refusal = |flags| run(&with_flags("analyze", FILE, flags), "").2;
    assert_says(&refusal("--capacity big_endian=9"), &["\"big_endian\"", "256 bits"]);
    assert_says(&refusal("--capacity hashes=9"), &["\"hashes\" is a list", "\"hashes.length\""]);
}
