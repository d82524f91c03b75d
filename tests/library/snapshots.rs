//! Pins eight examples' text, Markdown, JSON and SVG, so that a change of wording shows up in review.
//! `INSTA_UPDATE=always cargo test` accepts a change.

use crate::testing::{searched, study, table};
use gasdim_report::*;
use gasdim_study::{Part, Reach};

pub(crate) fn pin(name: String, output: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, output));
}

#[test]
fn the_examples_read_as_they_did() {
    // The JSON and the charts of a large table are too long to review, so those have only their text.
    let small = [
        "paper-figure1",
        "paper-table1",
        "paper-table3",
        "ethereum-2025-traffic",
        "ethereum-eip8037",
    ];
    let large = ["ethereum-opcodes", "polkadot-asset-hub", "starknet"];
    for name in small.into_iter().chain(large) {
        let is_small = small.contains(&name);
        let study = study(&table(&format!("{name}.csv")));
        if is_small {
            pin(format!("{name}-json"), &study.analysis_json(study.as_understood()).unwrap());
        }
        let study = searched(study, Reach::Overview);
        let views = study.views_with_input();
        let found = study.findings(&Part::with_answer(&views)).unwrap();
        pin(
            format!("{name}-text"),
            &plain_text(&found, &[&views[..], &[gasdim_model::View::Proof]].concat()),
        );
        pin(format!("{name}-markdown"), &full_report(&found, &views, "https://example.org/#link"));
        if !is_small {
            continue;
        }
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
