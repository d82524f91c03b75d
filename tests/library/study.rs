//! Claims that could easily be false or misleading, each beside the right one.

use crate::testing::{
    TABLE_1, for_random_tables, identity, num, searched, study, study_of, table, text,
};
use gasdim::{DesignOptions, verify};
use gasdim_core::design::{Bound, Search, search};
use gasdim_model::Scenario;
use gasdim_model::{Field, Num, View};
use gasdim_report::{self as report, FirstScreen};
use gasdim_results::StudyError;
use gasdim_results::{Design, Exact, SearchOutcome, Status};
use gasdim_study::*;
use std::sync::Arc;

fn study_with(table: &str, settings: &[(Field, &str)]) -> Study {
    let mut scenario = Scenario::of(table);
    for &(field, value) in settings {
        scenario.settings.set(field, value.into());
    }
    study_of(&scenario)
}

fn chosen(study: &Study) -> Arc<Design> {
    study.findings(&[Part::Designs]).unwrap().parts.design.clone().unwrap()
}

#[test]
fn a_stopped_search_proves_nothing_of_a_k_that_it_did_not_reach() {
    let mut study = study_with(&identity(64), &[(Field::K, "16")]);
    let early = Search { k: 2, ..study.plan_search(Reach::OneDesign, 1).unwrap() };
    study.take_search(search(&study.block_lp, &early, &mut |_, _| {}).unwrap());
    let design = chosen(&study);
    assert_eq!((design.k, &design.alpha.0, &design.lower_bound.0), (16, &num("32"), &num("4")));
    assert_eq!(design.status(), Status::WithinBound);
    assert!(
        text(&study, View::Dimensions)
            .contains("No split with up to 16 dimensions can lose less than 4.000×")
    );
    let json = study.analysis_json(study.to_share()).unwrap();
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&json).unwrap()["design"]["proven_optimal"],
        false
    );
    verify(&json).unwrap();
}

/// The cell under "Factorization" for two dimensions, and what the search says that it has proven.
fn factorization(study: Study, reach: Reach) -> (String, SearchOutcome) {
    let findings = searched(study, reach).findings(&Part::of(&[View::Dimensions])).unwrap();
    let rows = report::view(&findings, View::Dimensions)
        .find_table("Loss by number of dimensions")
        .unwrap()
        .rows(2);
    (rows[1][3].text.clone(), FirstScreen::new(&findings).outcome.unwrap())
}

#[test]
fn not_searched_is_never_none() {
    let implied =
        "operation,r1,r2,r3,frequency: a,frequency: b\nx,2,0,1,1,2\ny,0,2,1,1,1\ncapacity,2,2,2";
    let open = |cell: &str| (cell.to_owned(), SearchOutcome::NoSplitIsBetter);
    assert_eq!(
        factorization(study(&table("implied-resource.csv")), Reach::OneDesign),
        open("not searched")
    );
    for settings in
        [&[(Field::Workload, "blend")][..], &[(Field::Within, "10"), (Field::Workload, "range")]]
    {
        assert_eq!(
            factorization(study_with(implied, settings), Reach::Answer),
            open("not searched")
        );
        assert_eq!(factorization(study_with(implied, settings), Reach::Overview).0, "1.000×");
    }
    let by_group = study_with(implied, &[(Field::Loss, "group")]);
    assert_eq!(factorization(by_group, Reach::Overview), open("not searched"));

    assert_eq!(factorization(study(&table("implied-resource.csv")), Reach::BothKinds).0, "1.000×");
    assert_eq!(
        factorization(study(&identity(3)), Reach::Overview),
        ("proven no better".into(), SearchOutcome::NothingIsBetter)
    );

    let large = study(&identity(128));
    let plan = Search { k: 2, ..large.plan_search(Reach::BothKinds, 0).unwrap() };
    let skipped = search(&large.block_lp, &plan, &mut |_, _| {}).unwrap();
    assert_eq!(skipped.0[1].factorization_search, gasdim_results::FactorizationSearch::TooLarge);
}

#[test]
fn optimal_means_exactly_optimal() {
    let table = "operation,a,b,c,frequency\nx,1,0,0,10000000000\ny,0,1,0,10000000001\nz,0,0,1,10000000002\ncapacity,1,1,1";
    let status = |groups: &[&[&str]]| {
        let groups = groups
            .iter()
            .map(|group| group.iter().map(|name| name.to_string()).collect())
            .collect();
        let mut options = DesignOptions::new(2);
        options.workload = "mix:frequency".into();
        options.groups = groups;
        gasdim::analyze(table).unwrap().design(&options).unwrap().design.status()
    };
    assert_eq!(status(&[&["b", "c"], &["a"]]), Status::WithinBound);
    assert_eq!(status(&[&["a", "b"], &["c"]]), Status::Proven);
}

#[test]
fn a_proof_that_is_too_large_is_found_not_checked() {
    let mut study = study(&table("two-losses-differ.csv"));
    let mut found = crate::testing::search(&study, Reach::OneDesign);
    let best = &mut found.0[1];
    best.split_bound = Bound {
        unchecked: Some(best.split.loss.clone()),
        ..Bound::plain(&study.analysis.alpha.0, 2)
    };
    study.take_search(found);
    assert_eq!(chosen(&study).status(), Status::FoundNotChecked);
    let text = text(&study, View::Dimensions);
    assert!(text.contains("found, not checked") && !text.contains("It is proven optimal"));
    assert_eq!(verify(&study.design_json(false).unwrap()).unwrap().unchecked_bounds, 1);
}

#[test]
fn a_bound_that_the_search_cannot_back_is_a_fault_and_is_never_shown() {
    let mut study = study(&table("two-losses-differ.csv"));
    let mut found = crate::testing::search(&study, Reach::OneDesign);
    found.0[1].any_bound.value = Exact(num("3/2"));
    study.take_search(found);
    assert!(matches!(study.findings(&[Part::ByK]).err(), Some(StudyError::Fault(_))));
}

#[test]
fn a_proven_optimum_reads_the_same_as_its_bound() {
    let findings = searched(study(&table("ethereum-2025-traffic.csv")), Reach::Overview)
        .findings(&[Part::ByK])
        .unwrap();
    let rows = report::view(&findings, View::Dimensions)
        .find_table("Loss by number of dimensions")
        .unwrap()
        .rows(1);
    assert_eq!([&rows[0][1].text, &rows[0][4].text], ["3.388×"; 2]);
}

#[test]
fn an_overrun_reads_the_same_everywhere_and_alarms_by_its_size() {
    let priced = |limit: &str| {
        let table = format!("operation,a,current gas\nx,1,1\ncapacity,300000,{limit}");
        study_of(&Scenario { baseline: Some(Scenario::of(&table).into()), ..Scenario::of(&table) })
    };
    for (limit, verdict, figure) in [
        (
            "300003",
            "Nearly safe: a block that these prices admit can overrun \"a\" by at most 0.001%",
            "1.00001×",
        ),
        ("400000", "Not safe", "1.334×"),
        ("135600000", "Not safe", "452.000×"),
    ] {
        let audit = text(&priced(limit), View::Audit);
        let compare = text(&priced(limit), View::Compare);
        assert!(audit.contains(verdict) && audit.contains(figure), "{audit}");
        assert!(compare.contains(&format!("Overrun of current prices {figure}")), "{compare}");
    }
}

#[test]
fn coarse_rounding_warns_and_offers_a_limit_that_ends_it() {
    let table = "operation,a,b\ncheap,1,0\ndear,500,0\nother,0,700\ncapacity,100000,100000";
    for view in [View::GasTable, View::Dimensions] {
        let text_at = |limit| {
            text(&searched(study_with(table, &[(Field::GasLimit, limit)]), Reach::Overview), view)
        };
        assert!(text_at("1000").contains("A limit of 1,000 is too coarse"), "{}", text_at("1000"));
        assert!(text_at("1000").contains("With a limit of 100,000, rounding adds at most 1%."));
        assert!(!text_at("100000").contains("too coarse"));
    }
    for_random_tables(6, (10, 5), |cells, _| {
        let rounding = |limit: &str| {
            let design =
                searched(study_with(&cells.csv(), &[(Field::GasLimit, limit)]), Reach::OneDesign)
                    .asked_design(false)
                    .unwrap()
                    .1;
            design.rounding.clone().unwrap().finer_limit
        };
        assert_eq!(rounding("7").and_then(|finer| rounding(&finer.to_string())), None);
    });
}

#[test]
fn other_equilibria_are_told_of() {
    let told = |table: &str| {
        let equilibria =
            study(table).findings(&[Part::Equilibria]).unwrap().parts.equilibria.clone().unwrap();
        (
            equilibria.unique_worst_block,
            equilibria.unique_resource_strategy,
            equilibria.operations.join(" "),
            equilibria.resources.join(" "),
        )
    };
    assert_eq!(told(TABLE_1), (true, true, "Op1 Op4".into(), "r1 r2".into()));
    let twins = "operation,a,b\nx,1,0\nboth,1,1\ntwice x,2,0\ny,0,1\ncapacity,1,1";
    assert_eq!(told(twins), (false, true, "x twice x y".into(), "a b".into()));
    assert_eq!(
        told("operation,a,b,c\nx,1,1,0\ny,0,0,1\ncapacity,1,1,1"),
        (true, false, "x y".into(), "a b c".into())
    );
    assert!(
        text(&study(twins), View::Equilibrium)
            .contains("Of 4 operations, 3 can take part in one: x, twice x and y.")
    );
}

#[test]
fn an_operation_can_take_part_just_when_slightly_more_gas_on_it_raises_the_loss() {
    for_random_tables(40, (12, 6), |cells, _| {
        let study = study(&cells.csv());
        let equilibria =
            study.findings(&[Part::Equilibria]).unwrap().parts.equilibria.clone().unwrap();
        let tiny = Num::ONE / Num::from(10u8).pow(200);
        for (i, name) in study.table().operations.iter().enumerate() {
            let cost = |other: usize| {
                (study.block_lp.gas.get(other)
                    * (Num::ONE + &tiny * Num::from(u8::from(other == i))))
                .into()
            };
            let costs = gasdim_model::Costs::over(
                (0..study.block_lp.gas.len()).map(cost).collect(),
                Num::ONE,
            );
            let raised =
                study.block_lp.optimal_block(&costs, gasdim_model::Workload::Worst).unwrap().value;
            assert_eq!(
                raised > study.analysis.alpha.0,
                equilibria.operations.contains(name),
                "{name}"
            );
        }
    });
}
