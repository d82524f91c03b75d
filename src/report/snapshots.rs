//! Pins every example's text, Markdown, JSON and SVG, so that a change of wording shows up in review.
//! `INSTA_UPDATE=always cargo test snapshots` accepts a change.

use super::*;
use crate::design::search;
use crate::testing::{study, table};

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
        let (name, mut study) = (file.trim_end_matches(".csv"), study(&table(&file)));
        pin(format!("{name}-json"), &analysis_json(&study, &study.as_understood()).unwrap());
        study.ladder = Some(search(study.packer(), &study.search(1), &mut |_, _| {}).unwrap());
        let views = views_with_input(&study);
        pin(format!("{name}-text"), &plain_text(&study, &views));
        pin(format!("{name}-markdown"), &forum_post(&study, &views, "https://example.org/#link"));
        let blocks = views.iter().flat_map(|&name| view(&study, name).blocks());
        let charts = blocks
            .filter_map(|block| if let Element::Chart(chart) = block { Some(chart) } else { None });
        let charts = DimensionSummary::new(&study)
            .and_then(|summary| summary.chart)
            .into_iter()
            .chain(charts);
        pin(
            format!("{name}-svg"),
            &charts.map(|chart| standalone_svg(&chart, name)).collect::<String>(),
        );
    }
}
