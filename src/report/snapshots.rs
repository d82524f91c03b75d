//! Pins every example's text, Markdown, JSON and SVG, so that a change of wording shows up in review.
//! `INSTA_UPDATE=always cargo test snapshots` accepts a change.

use super::*;
use crate::study::{Part, Reach};
use crate::testing::{searched, study, table};

/// Beyond this many lines, a checksum stands for the rest.
const MOST_LINES: usize = 500;

fn pin(name: String, output: &str) {
    let lines: Vec<&str> = output.lines().collect();
    let (head, rest) = lines.split_at(lines.len().min(MOST_LINES));
    let mut kept = head.join("\n");
    if !rest.is_empty() {
        let checksum = crc32fast::hash(rest.join("\n").as_bytes());
        kept += &format!("\n[{} more lines, CRC-32 {checksum:08x}]", rest.len());
    }
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../tests/snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, kept));
}

#[test]
fn every_example_reads_as_it_did() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let names: Vec<String> =
        folder.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    assert!(names.len() >= 8);
    for file in names {
        let (name, study) = (file.trim_end_matches(".csv"), study(&table(&file)));
        pin(format!("{name}-json"), &study.analysis_json(study.as_understood()).unwrap());
        let study = searched(study, Reach::Overview);
        let views = study.views_with_input();
        let found = study.findings(&Part::of(&views)).unwrap();
        pin(
            format!("{name}-text"),
            &plain_text(&found, &[&views[..], &[crate::model::View::Proof]].concat()),
        );
        pin(format!("{name}-markdown"), &forum_post(&found, &views, "https://example.org/#link"));
        let blocks = views.iter().flat_map(|&name| view(&found, name).elements());
        let charts = blocks
            .filter_map(|block| if let Element::Chart(chart) = block { Some(chart) } else { None });
        let charts = DimensionSummary::new(&found)
            .and_then(|summary| summary.chart)
            .into_iter()
            .chain(charts);
        pin(
            format!("{name}-svg"),
            &charts.map(|chart| standalone_svg(&chart, name)).collect::<String>(),
        );
    }
}
