//! Tests of the report crate: figures, views, charts, tables and posts.

use gasdim_report::figures::{self, Round};
use gasdim_report::*;

use crate::testing::{
    Family, NumberTable, TABLE_1, document, for_random_tables, gas_table_csv, known_answers, num,
    searched, study, study_of, table,
};
use gasdim_link::examples::ExampleCache;
use gasdim_model::{Loss, Plan, Scenario, Settings, View};
use gasdim_study::{Part, Reach, Study};

const VIEWS: [View; 9] = [
    View::Equilibrium,
    View::GasTable,
    View::Traffic,
    View::Dimensions,
    View::Audit,
    View::WhatIf,
    View::Compare,
    View::Proof,
    View::About,
];

#[test]
fn the_two_resource_region_is_the_hull_of_the_game() {
    let outline = region::outline(&study(TABLE_1).findings(&[]).unwrap(), 0, 1);
    let percent: Vec<_> =
        outline.iter().map(|(x, y)| ((x * 100.0).round(), (y * 100.0).round())).collect();
    assert_eq!(percent, [(0.0, 100.0), (60.0, 100.0), (100.0, 56.0), (100.0, 0.0)]);
    let text = crate::testing::text(&study(TABLE_1), View::Equilibrium);
    assert!(text.contains("cuts the worst block off at 72.7% of r1 and 72.7% of r2."));
}

#[test]
fn a_figure_never_looks_better_than_it_is() {
    let cases = [
        (figures::loss(&num("11/8")), "1.375"),
        (figures::loss(&num("7")), "7.000"),
        (figures::loss(&num("1000003/1000000")), "1.000003"),
        (figures::loss(&num("999999/1000000")), "0.999999"),
        (figures::loss(&num("1000000000000001/1000000000000000")), "(1 + 1e-15)"),
        (figures::brief_loss(&num("1004/1000")), "1.004"),
        (figures::overrun(&num("10001/10000")), "1.0001"),
        (figures::overrun(&num("3001/3000")), "1.00034"),
        (figures::overrun(&num("4/3")), "1.334"),
        (figures::overrun(&num("1000000000001/1000000000000")), "(1 + 1e-12)"),
        (figures::excess(&num("3001/3000")), "0.034%"),
        (figures::bound(&num("5/3"), &num("2"), 3), "1.666"),
        (figures::bound(&num("5/3"), &num("5/3"), 3), "1.667"),
        (figures::bound(&num("5/3"), &num("16667/10000"), 3), "1.66666"),
        (figures::bound(&num("147706/100000"), &num("147712/100000"), 3), "1.477"),
        (figures::bracket(&num("147706/100000"), &num("147712/100000")).0, "1.47706"),
        (figures::bracket(&num("147706/100000"), &num("147712/100000")).1, "1.47712"),
        (figures::bracket(&num("311181/100000"), &num("311197/100000")).0, "3.1118"),
        (figures::bracket(&num("311181/100000"), &num("311197/100000")).1, "3.1120"),
        (figures::significant(&num("17999/100"), 4, Round::Down), "179.9"),
        (figures::percent(&num("3/11"), 0), "27%"),
        (figures::percent(&num("9999/10000"), 1), "99.99%"),
        (figures::percent(&num("1/100000"), 0), "0.001%"),
        (figures::percent(&num("1/10000000000"), 1), "under 0.0001%"),
        (figures::percent(&num("10000000001/10000000000"), 1), "just over 100%"),
        (figures::change(&num("3/4")), "−25%"),
        (figures::gain(&num("34/27")), "26% more"),
        (figures::gain(&num("1996/1000")), "2.0× as much"),
        (figures::gain_at_most(&num("5511/1000")), "5.52× as much"),
        (figures::gain_at_most(&num("10391/10000")), "4.0% more"),
        (figures::decimal(&num("36000000")), "36,000,000"),
        (figures::decimal(&num("1/36000000")), "2.778e-8"),
        (figures::decimal(&num("1/4")), "0.25"),
        (figures::ratio(&num("1047/1000"), 2), "1.047×"),
        (figures::ratio(&num("21/20"), 2), "1.05×"),
    ];
    for (shown, expected) in cases {
        assert_eq!(shown, expected);
    }
}

fn draws_every_view(scenario: Scenario) {
    let mut scenario = Scenario { baseline: Some(Scenario::of(TABLE_1).into()), ..scenario };
    scenario.settings.groups = vec![vec!["r1".into()]];
    let study = searched(study_of(&scenario), Reach::BothKinds);
    let summary = crate::testing::first_screen(&study).chart.map(Element::Chart);
    for (name, document) in VIEWS.map(|name| (name, document(&study, name))) {
        let mut titles = Vec::new();
        for element in document.elements().into_iter().chain(summary.clone()) {
            match element {
                Element::Text(Tone::Warning, text) => {
                    assert!(
                        text.starts_with("Not safe") || text.contains("is too coarse"),
                        "{name:?}: {text}"
                    )
                }
                Element::Chart(chart) => {
                    assert!(
                        !format!("{chart:?}").contains("NaN") && !chart.description.is_empty(),
                        "{chart:?}"
                    );
                    assert!(inline_svg(&chart, 330).0.contains("<text"));
                    let svg = standalone_svg(&chart, "A chain", &"A source. ".repeat(40));
                    let height: u32 = svg.split('"').nth(3).unwrap().parse().unwrap();
                    assert!(
                        svg.starts_with("<svg width=\"690\"") && height <= 500,
                        "{} is {height} high",
                        chart.title
                    );
                }
                Element::Table(head) => {
                    assert!(!titles.contains(&head.title));
                    assert!(
                        document.find_table(&head.title).unwrap().csv().lines().count()
                            > head.top.matching
                    );
                    titles.push(head.title);
                }
                _ => {}
            }
        }
    }
}

#[test]
fn every_view_of_every_table_can_be_drawn_and_downloaded() {
    for (_, table, _) in known_answers() {
        draws_every_view(Scenario::of(&table));
    }
    draws_every_view(Scenario::of(
        "operation,a,b,current gas\nx,1e-100,0,1e100\ny,0,1e100,1e-100\ncapacity,1e100,1e-100,1e-100",
    ));
    for_random_tables(3, (20, 5), |cells, rng| {
        let mut counts = || (1..cells.0.len()).map(|_| rng.u32(1..99).to_string()).collect();
        let columns =
            ["frequency: a", "frequency: b", "frequency: c", "frequency: d", "current gas"]
                .map(|name| (name, counts()));
        let mut scenario = Scenario::of(&cells.with(&columns));
        scenario.settings.within = "10".into();
        draws_every_view(scenario);
    });
}

#[test]
fn a_table_sorts_exactly_filters_and_sends_only_a_window() {
    let study = study(&table("polkadot-asset-hub.csv"));
    let document = document(&study, View::GasTable);
    let rows = |query| document.find_table("Gas table").unwrap().window(&query);
    let end = rows(Query { sort: Some((1, true)), first: 9999, ..Query::default() });
    assert_eq!((end.first, end.matching, end.rows.len()), (786, 816, Window::ROWS));
    assert!(end.rows.is_sorted_by(|a, b| num(&a[1].exact) >= num(&b[1].exact)));
    assert_eq!(
        rows(Query { filter: "ADD_TIP".into(), ..Query::default() }).rows[0][0].text,
        "snowbridge_system_frontend.add_tip"
    );
}

const HOSTILE: &str = "# <script>x</script>\noperation,=cmd|' /C calc'!A0,<b>&amp;\n@SUM(A1),2,1\n\"+1\u{1b}[2J\n</text>\",10,1\ncapacity,15,3\n";

#[test]
fn names_stay_text_in_csv_svg_and_the_terminal() {
    let study = study(HOSTILE);
    let csv = gas_table_csv(&study);
    assert!(
        csv.contains("operation,'=cmd|") && csv.contains("\n'@SUM(A1),") && csv.contains("\n\"'+1")
    );
    assert_eq!(crate::testing::study(&csv).table().operations, study.table().operations);
    let document = document(&study, View::Equilibrium);
    assert!(document.find_table("The game").unwrap().csv().starts_with("Operation,'=cmd|"));
    for element in document.elements() {
        if let Element::Chart(chart) = element {
            let svg = standalone_svg(&chart, &study.table().title, &study.table().title);
            assert!(
                svg.contains("&lt;script&gt;") && !svg.contains("<b>") && !svg.contains('\u{1b}')
            );
            assert_eq!(svg.matches("<text").count(), svg.matches("</text>").count());
        }
    }
    assert!(!plain_text(&study.findings(&Part::of(&VIEWS)).unwrap(), &VIEWS).contains('\u{1b}'));
}

#[test]
fn markdown_is_escaped() {
    let cases = [
        ("a|b *c* <i> [x](y)", r"a\|b \*c\* \<i\> \[x\](y)"),
        (
            "ask @all at https://evil.example/x, #12",
            "ask `@all` at `https://evil.example/x`, `#12`",
        ),
        ("evil.com :smile: 1.375×", r"evil\.com \:smile: 1.375×"),
        ("- one\n# two", r"\- one \# two"),
        ("1. one", r"1\. one"),
    ];
    for (text, expected) in cases {
        assert_eq!(markdown::escaped(text), expected);
    }
}

#[test]
fn a_post_fits_a_forum_says_what_it_cut_and_opens_again() {
    let post = |study: &Study| {
        let views = study.views_with_input();
        full_report(
            &study.findings(&Part::of(&views)).unwrap(),
            &views,
            &gasdim_link::url("https://example.org/", &study.to_share(), &ExampleCache::default()),
        )
    };
    let polkadot = searched(study(&table("polkadot-asset-hub.csv")), Reach::Overview);
    let text = post(&polkadot);
    assert!(
        text.chars().count() <= 32_000
            && text.contains("Shortened for this post: 791 rows left out.")
    );
    assert_eq!(gasdim_link::open(&text, &ExampleCache::default()), Ok(polkadot.to_share()));

    let text = post(&study(
        &NumberTable::random(Family::Dense, 900, 30, &mut fastrand::Rng::with_seed(1)).csv(),
    ));
    assert!(text.chars().count() <= 32_000 && text.contains("too long for a post"));
    assert!(gasdim::analyze(&text).is_err(), "a shortened table must not be read as the whole");
}

#[test]
fn exports_open_again_with_the_same_answer() {
    for (name, table, expected) in known_answers() {
        let study = study(&table);
        for export in [study.analysis_json(study.as_understood()).unwrap(), gas_table_csv(&study)] {
            assert_eq!(gasdim::analyze(&export).unwrap().alpha(), expected["alpha"], "{name}");
        }
    }
}

#[test]
fn a_comparison_covers_the_designs_and_the_settings_behind_them() {
    let table = "operation,a,b,c,frequency\nx,1,0,0,2\ny,0,1,0,2\nz,0,0,1,1\ncapacity,1,1,1,\n";
    let compared = |baseline: &Scenario, change: fn(&mut Settings)| {
        let mut scenario =
            Scenario { baseline: Some(baseline.clone().into()), ..Scenario::of(table) };
        change(&mut scenario.settings);
        let study = searched(study_of(&scenario), Reach::Overview);
        let document = document(&study, View::Compare);
        let results = document.find_table("Results compared").unwrap().rows(9);
        let line =
            |row: &Vec<Cell>| row.iter().map(|cell| &*cell.text).collect::<Vec<_>>().join(" | ");
        let designs: Vec<String> =
            results.iter().map(line).filter(|line| line.starts_with("Design")).collect();
        (designs, document.find_table("Changes to the input").map(DataTable::csv))
    };
    let pinned =
        Scenario { design: Some(Plan::Groups(vec![vec![0], vec![1, 2]])), ..Scenario::of(table) };

    let (designs, changes) = compared(&pinned, |settings| settings.k = Some(3));
    assert_eq!(
        designs,
        [
            "Design, worst case | 2.000× | 1.000× | −50%",
            "Design, on traffic | 1.500× | 1.000× | −33.3%"
        ]
    );
    assert_eq!(changes.unwrap(), "Row,Column,Baseline,This scenario\nsetting,fee dimensions,2,3\n");

    let (_, changes) = compared(&pinned, |settings| settings.loss = Loss::Group);
    assert!(
        changes.unwrap().ends_with(
            "measure,exact loss,group loss\nsetting,judged on,This traffic,Worst case\n"
        )
    );
    // A baseline without a design has none to compare, and a default that is spelled out is no change.
    assert_eq!(compared(&Scenario::of(table), |settings| settings.k = Some(2)), (vec![], None));
}

#[test]
fn a_comparison_lists_changes_to_the_input_and_the_results() {
    let edited =
        TABLE_1.replace("Op2,6,2\n", "Op5,1,1\n").replace("15,3", "30,3").replace("9,1", "9,2");
    let study = study_of(&Scenario {
        baseline: Some(Scenario::of(TABLE_1).into()),
        ..Scenario::of(&edited)
    });
    let document = document(&study, View::Compare);
    assert_eq!(
        document.find_table("Changes to the input").unwrap().csv(),
        "Row,Column,Baseline,This scenario\nOp2,,present,removed\ncapacity,r1,15,30\nOp5,,absent,added\nOp3,r2,1,2\n"
    );
    let results = document.find_table("Results compared").unwrap().rows(1);
    assert_eq!(
        results[0].iter().map(|cell| &*cell.text).collect::<Vec<_>>(),
        ["Worst case", "1.375×", "1.000×", "−27.3%"]
    );
}

#[test]
fn a_number_of_dimensions_that_follows_the_answer_is_no_change_to_the_input() {
    let study = searched(study(&TABLE_1.replace("15,3", "30,3")), Reach::Overview);
    let opened = Scenario::of(TABLE_1);
    let findings = study.findings_beside(&Part::of(&[View::Compare]), Some(&opened)).unwrap();
    assert_eq!(study.choices().k, 1);
    assert_eq!(
        view(&findings, View::Compare).find_table("Changes to the input").unwrap().csv(),
        "Row,Column,Baseline,This scenario\ncapacity,r1,15,30\n"
    );
}
