use super::*;
use crate::examples::Shelf;
use crate::model::Scenario;
use crate::testing::{self, TABLE_1, concluded, example_files, table};

fn answer(table: &str) -> Answer {
    testing::answer(&concluded(&Scenario::of(table)))
}

#[test]
fn each_kind_of_table_gets_its_own_first_sentence() {
    let cases = [
        (
            table("ethereum-2025-traffic.csv"),
            "A second fee dimension fits 2.0× as much of this traffic.",
        ),
        (table("paper-table1.csv"), "A second fee dimension fits 26% more of this traffic."),
        (table("stellar-soroban.csv"), "One gas number is enough on this traffic."),
        (table("bitcoin.csv"), "One gas number is enough, whatever the mix of these operations."),
        (TABLE_1.into(), "More fee dimensions could fit at most 38% more; traffic will decide."),
        (
            table("starknet.csv"),
            "These rules already limit the resources separately, and lose no capacity.",
        ),
        (
            "operation,a,b\nx,100,0\ny,100,100\nz,99,100\ncapacity,1,1".into(),
            "One gas number is enough, even in the worst case.",
        ),
        (
            "block,a,b\n1,1,0\n1,0,1\n2,1,0\n2,0,1\ncapacity,1,1".into(),
            "With a second fee dimension, this traffic fits in 2 blocks instead of 4.",
        ),
    ];
    cases.iter().for_each(|(table, headline)| assert_eq!(answer(table).headline, *headline));
}

#[test]
fn a_thin_table_gets_no_verdict_and_no_design() {
    let unmatched =
        Scenario { traffic: "operation,May\nOp1,4\nother,5\n".into(), ..Scenario::of(TABLE_1) };
    for (scenario, why) in [
        (Scenario::of("operation,a\nx,1\ny,2\nz,3\ncapacity,9"), "only one resource"),
        (Scenario::of("operation,a,b\nx,1,0\ny,2,0\nz,3,0\ncapacity,9,9"), "only one resource"),
        (Scenario::of("operation,a,b\nx,1,2\ncapacity,9,9"), "only 1 operation."),
        (
            Scenario::of("operation,a,b,c,d\nx,2,1,1,1\ny,3,1,1,1\nz,4,1,1,1\ncapacity,9,9,9,9"),
            "only 3 operations.",
        ),
        (unmatched, "Over half of its traffic"),
    ] {
        let answer = testing::answer(&concluded(&scenario));
        assert_eq!(answer.headline, "This table is too thin for a verdict.");
        assert!(answer.detail.contains(why), "{}", answer.detail);
        assert!(answer.chart.is_none() && answer.design.is_empty() && !answer.awaits_chart);
    }
}

#[test]
fn the_threshold_is_exact_and_is_stated() {
    let headline = |count: u32| {
        let own = answer(&format!(
            "operation,a,b,frequency\nx,1,0,1000\ny,0,1,{count}\nz,1,1,0\ncapacity,1,1,"
        ));
        format!("{} {}", own.headline, own.detail)
    };
    assert!(
        headline(50)
            .ends_with("would fit at most 5% more. Up to 5% counts as next to nothing here.")
    );
    assert!(headline(51).starts_with("A second fee dimension fits 5% more"));
}

#[test]
fn limits_that_are_not_safe_never_count_as_separate() {
    let own =
        answer("operation,a,b,c\nx,1,0,2\ny,0,1,0\nz,1,0,0\nenforced,yes,yes,no\ncapacity,1,1,1");
    assert!(own.headline.ends_with("traffic will decide."), "{}", own.headline);
    assert_eq!(
        own.warning,
        "Today's rules are not safe: a block can use 2.000× the capacity of \"c\"."
    );
    assert!(!own.chart.unwrap().description.contains("Today"));
}

#[test]
fn before_the_search_the_answer_is_a_bound_and_awaits_its_chart() {
    let own = testing::answer(&testing::study(&table("ethereum-2025-traffic.csv")));
    assert_eq!(own.headline, "More fee dimensions could fit up to 3.39× as much of this traffic.");
    assert!(own.awaits_chart && own.chart.is_none());
}

#[test]
fn an_edited_example_says_what_changed() {
    let (starknet, cardano) = (table("starknet.csv"), table("cardano.csv"));
    let said = |scenario: Scenario| {
        let provenance = crate::study::provenance(&scenario, &Shelf::full());
        let source = Source::new(&crate::table::read(&scenario).table.unwrap(), &provenance);
        format!("{}. {}", source.label, source.changes.join("; "))
    };
    let swapped = starknet
        .replace("Cairo step,100,100,100,0,0,0,0,0\n", "")
        .replace("enforced,", "Cairo step,100,100,100,0,0,0,0,0\nenforced,");
    for (text, expected) in [
        (starknet.clone(), "Shipped example. "),
        (starknet.replace('\n', "\r\n"), "Shipped example. "),
        (TABLE_1.into(), "Data not checked. "),
        (
            starknet.replace(",3700,", ",37,"),
            "Edited example. the capacity of \"message_segment_length\" from 3,700 to 37",
        ),
        (
            starknet.replace("Keccak,", "off: Keccak,"),
            "Edited example. the row \"Keccak\" removed; the row \"off: Keccak\" added",
        ),
        (starknet.replacen("Starknet", "Mine", 1), "Edited example. the title changed"),
        (starknet.replace("might not", "will"), "Edited example. the notes changed"),
        (swapped, "Edited example. the order of the rows or columns changed"),
        (
            cardano.replacen("10782320,1153,", "10782320,7,", 1),
            "Edited example. \"10782320\" in \"size\" from 1,153 to 7",
        ),
    ] {
        assert_eq!(said(Scenario::of(&text)), expected);
    }
    let traffic = "operation,May\nKeccak,1\n".into();
    assert_eq!(
        said(Scenario { traffic, ..Scenario::of(&starknet) }),
        "Edited example. traffic counts added"
    );
}

#[test]
fn every_example_has_a_short_post_that_opens_again_and_a_row_in_the_docs() {
    let mut posts = String::new();
    for file in example_files() {
        let study =
            concluded(&Scenario { table: testing::example(&file).into(), ..Scenario::fresh() });
        let (answer, shelf) = (testing::answer(&study), Shelf::full());
        let post = short_post(
            &answer,
            &crate::link::url("https://example.org/", &study.to_share(), &shelf),
        );
        assert!(post.chars().count() < 2000, "{file}");
        assert_eq!(crate::link::open(&post, &shelf), Ok(study.to_share()));
        posts += &format!("{}\n", post.split("[Open").next().unwrap());

        let usable = |k: usize| &answer.usable[k.min(answer.usable.len()) - 1].label;
        let row = format!("(../examples/{file}) | {} | {} | {} |", usable(1), usable(2), usable(3));
        assert!(
            file.starts_with("paper") || include_str!("../../docs/chains.md").contains(&row),
            "{row}"
        );
    }
    snapshots::pin("posts".into(), &posts);
}

#[test]
fn long_names_do_not_make_a_post_long() {
    let name = |letter: &str| letter.repeat(900);
    let text =
        format!("# {}\n# Caveats: {}\n{}", name("t"), name("*"), TABLE_1.replace("r1", &name("_")));
    assert!(short_post(&answer(&text), "https://example.org/#link").chars().count() < 2000);
}

#[test]
fn real_blocks_over_the_capacities_are_a_warning() {
    let log = |most: &str| {
        answer(&format!("block,a,b\n1,2,0\n1,1,1\n2,1,0\n2,0,1\ncapacity,{most},2")).warning
    };
    assert_eq!(log("2"), "1 real block held more than these capacities, which may be too low.");
    assert_eq!(log("3"), "");
}

#[test]
fn the_answer_says_when_its_designs_are_judged_on_other_blocks() {
    let mut scenario = Scenario::of(&table("stellar-soroban.csv"));
    scenario.settings.workload = "worst".into();
    let detail = testing::answer(&concluded(&scenario)).detail;
    assert!(
        detail.ends_with("The designs below are judged in the worst case instead."),
        "{detail}"
    );
    assert!(!answer(&scenario.table).detail.contains("instead"));
}
