//! Pins eight examples' text, Markdown, JSON and SVG, so that a change of wording shows up in review.
//! `INSTA_UPDATE=always cargo test` accepts a change.

use crate::testing::{searched, study, table};
use gasdim_report::*;
use gasdim_study::{Part, Reach};

/// Beyond this many lines, a checksum stands for the rest.
const MAX_LINES: usize = 500;

pub fn pin(name: String, output: &str) {
    let lines: Vec<&str> = output.lines().collect();
    let (head, rest) = lines.split_at(lines.len().min(MAX_LINES));
    let mut kept = head.join("\n");
    if !rest.is_empty() {
        let checksum = crc32fast::hash(rest.join("\n").as_bytes());
        kept += &format!("\n[{} more lines, CRC-32 {checksum:08x}]", rest.len());
    }
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, kept));
}

#[test]
fn the_examples_read_as_they_did() {
    let names = [
        "paper-figure1",
        "paper-table1",
        "paper-table3",
        "ethereum-2025-traffic",
        "ethereum-eip8037",
        "ethereum-opcodes",
        "polkadot-asset-hub",
        "starknet",
    ];
    for name in names {
        let mut study = study(&table(&format!("{name}.csv")));
        study.provenance = gasdim_results::Provenance::Shipped;
        pin(format!("{name}-json"), &study.analysis_json(study.as_understood()).unwrap());
        let study = searched(study, Reach::Overview);
        let views = study.views_with_input();
        let found = study.findings(&Part::with_answer(&views)).unwrap();
        pin(
            format!("{name}-text"),
            &plain_text(&found, &[&views[..], &[gasdim_model::View::Proof]].concat()),
        );
        pin(format!("{name}-markdown"), &full_report(&found, &views, "https://example.org/#link"));
        let answer = FirstScreen::new(&found);
        let blocks = views.iter().flat_map(|&name| view(&found, name).elements());
        let charts = blocks
            .filter_map(|block| if let Element::Chart(chart) = block { Some(chart) } else { None });
        let charts = answer.chart.clone().into_iter().chain(charts);
        pin(
            format!("{name}-svg"),
            &charts
                .map(|chart| standalone_svg(&chart, name, &answer.source.credit()))
                .collect::<String>(),
        );
    }
}
