//! Writes the parts of the docs that come from the program, and fails if a page has something else.
//! `INSTA_UPDATE=always cargo test` updates the pages.

use crate::testing::{concluded, example, first_screen, listed_examples, num};
use gasdim::{DesignOptions, Method};
use gasdim_model::Scenario;
use serde_json::Value;
use std::path::PathBuf;

fn in_project(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn keep_current(page: &str, rewrite: impl FnOnce(&str) -> String) {
    let old = std::fs::read_to_string(in_project(page)).unwrap();
    let new = rewrite(&old);
    if old == new {
        return;
    }
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        return std::fs::write(in_project(page), new).unwrap();
    }
    let difference = old.lines().zip(new.lines()).find(|(old, new)| old != new);
    panic!("{page} is out of date; INSTA_UPDATE=always updates it. It differs at {difference:#?}");
}

/// Replaces the table that follows the line `<!-- generated: NAME -->`.
fn with_table(page: &str, name: &str, header: &[&str], rows: &[Vec<String>]) -> String {
    let marker = format!("<!-- generated: {name} -->\n\n");
    let (before, rest) = page.split_once(&marker).expect(name);
    let (_, after) = rest.split_once("\n\n").expect(name);
    let mut table = format!("| {} |\n|{}\n", header.join(" | "), " --- |".repeat(header.len()));
    for row in rows {
        table += &format!("| {} |\n", row.join(" | "));
    }
    format!("{before}{marker}{table}\n{after}")
}

fn field(chain: &Value, name: &str) -> String {
    chain[name].as_str().unwrap_or_else(|| panic!("{} lacks {name}", chain["id"])).to_owned()
}

fn text_of(chain: &Value) -> String {
    example(&format!("{}.csv", field(chain, "id")))
}

/// The chain's row, and whether it was judged on traffic.
fn row_of_findings(chain: &Value) -> (Vec<String>, bool) {
    let scenario = Scenario { table: text_of(chain).into(), ..Scenario::fresh() };
    let screen = first_screen(&concluded(&scenario));
    let overview = screen.overview.unwrap();

    let mut row =
        vec![format!("[{}](../examples/{}.csv)", field(chain, "name"), field(chain, "id"))];
    row.extend(overview.splits);
    row.extend([overview.finding, field(chain, "capacities"), field(chain, "sample")]);
    (row, overview.is_on_traffic)
}

fn row_of_designs(chain: &Value) -> Vec<String> {
    let report = gasdim::analyze(&text_of(chain)).unwrap();
    let mut row = vec![format!("`{}`", field(chain, "id"))];
    for k in [2, 3] {
        let mut options = DesignOptions::new(k);
        let split = report.design(&options).unwrap().design;
        options.method = Method::Factorization;
        let best = report.design(&options).unwrap().design;
        let promised_gap = num(if k == 2 { "1002/1000" } else { "102/100" });
        assert!(best.alpha.0 <= &best.lower_bound.0 * promised_gap, "{} with {k}", chain["id"]);

        let mut bound = best.lower_bound.to_f64();
        if best.lower_bound != best.alpha {
            bound = (bound * 1000.0).floor() / 1000.0;
        }
        row.extend(
            [split.alpha.to_f64(), best.alpha.to_f64(), bound].map(|loss| format!("{loss:.3}")),
        );
    }
    row
}

#[test]
fn the_tables_of_chains_are_current() {
    let mut on_traffic = Vec::new();
    let mut in_worst_case = Vec::new();
    let mut designs = Vec::new();
    let mut sources = Vec::new();
    for chain in listed_examples("chains") {
        match row_of_findings(&chain) {
            (row, true) => on_traffic.push(row),
            (row, false) => in_worst_case.push(row),
        }
        designs.push(row_of_designs(&chain));
        let id = format!("`{}`", field(&chain, "id"));
        sources.push(vec![id, field(&chain, "drawn_from"), field(&chain, "cross_check")]);
    }
    let findings = ["chain", "1", "2", "3", "finding", "capacities", "rests on"];
    let losses = ["chain", "2: split", "design", "bound", "3: split", "design", "bound"];
    keep_current("docs/chains.md", |page| {
        let page = with_table(page, "on traffic", &findings, &on_traffic);
        let page = with_table(&page, "worst case", &findings, &in_worst_case);
        let page = with_table(&page, "designs", &losses, &designs);
        with_table(&page, "sources", &["chain", "drawn from", "cross-check"], &sources)
    });
}

#[cfg(all(unix, feature = "cli"))]
mod commands {
    use super::{in_project, keep_current};
    use std::path::Path;
    use std::process::Command;

    /// What a terminal would show, with this build of gasdim first on the path.
    fn output_of(command: &str) -> String {
        let programs = Path::new(env!("CARGO_BIN_EXE_gasdim")).parent().unwrap();
        let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("({command}) 2>&1")]).env("PATH", path);
        let run = shell.current_dir(in_project("")).output().unwrap();
        let output = String::from_utf8(run.stdout).unwrap();
        assert!(run.status.success() && !output.contains("error:"), "{command}\n{output}");
        output
    }

    /// In each `console` block, runs the lines that start with `$`, and puts their output after them.
    fn with_fresh_output(page: &str) -> String {
        assert!(page.contains("```console\n$ "));
        let mut fresh = String::new();
        let mut is_in_console = false;
        for line in page.lines() {
            if line.starts_with("```") {
                is_in_console = line == "```console";
            } else if is_in_console {
                if let Some(command) = line.strip_prefix("$ ") {
                    fresh += &format!("{line}\n{}", output_of(command));
                }
                continue;
            }
            fresh += &format!("{line}\n");
        }
        fresh
    }

    #[test]
    fn give_the_output_that_the_docs_show() {
        for page in ["tutorial", "method", "answer", "command-line", "logs", "replay", "formulas"] {
            keep_current(&format!("docs/{page}.md"), with_fresh_output);
        }
    }
}
