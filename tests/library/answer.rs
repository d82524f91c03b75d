//! Every answer here has also passed the checker, which works each figure out again in its own way.

use crate::testing::{self, Rows, concluded, for_random_inputs, identity, num, study};
use gasdim_model::{Num, Scenario, Workload};
use gasdim_results::{Answer, BaseRule, Exact, Overrun, Verdict};
use gasdim_study::{Part, Reach};
use std::sync::Arc;

fn answer_to(table: &str) -> Arc<Answer> {
    testing::answer(&concluded(&Scenario::of(table)))
}

fn exact(text: &str) -> Option<Exact> {
    Exact::parse(text)
}

#[test]
fn every_kind_of_input_gets_an_answer_and_a_curve_that_the_checker_passes() {
    let mut verdicts = Vec::new();
    let mut with_packing = 0;
    let mut with_todays_base = 0;
    let mut with_flips = 0;
    for_random_inputs(400, |text, _| {
        let study = concluded(&Scenario::of(text));
        let findings = study.findings(&[Part::Answer, Part::Sweep]).unwrap();
        let answer = findings.parts.answer.as_ref().unwrap();
        assert!(
            gasdim::verify(&study.answer_json().unwrap().unwrap()).unwrap().not_checked.is_empty()
        );
        assert!(answer.by_k.iter().all(|split| split.proven_optimal), "{text}");
        verdicts.push(answer.verdict);
        with_packing +=
            usize::from(answer.checks.as_ref().is_some_and(|checks| checks.packed.is_some()));
        with_todays_base += usize::from(answer.base_rule == BaseRule::Today);
        with_flips += findings.parts.sweep.clone().unwrap().unwrap().flips.len();
    });
    use Verdict::*;
    for verdict in [TooThin, OneIsEnough, HasEnough, TrafficDecides, NeedsMore] {
        assert!(verdicts.contains(&verdict), "{verdict:?}");
    }
    assert!(with_packing > 0 && with_todays_base > 0 && with_flips > 0);
}

#[test]
fn of_splits_that_tie_it_takes_the_one_whose_other_groups_lose_least() {
    for_random_inputs(150, |text, kind| {
        if !matches!(kind, Rows::Transactions | Rows::Operations(1)) {
            return;
        }
        let study = concluded(&Scenario::of(text));
        let table = study.table();
        let losses = |groups: &[Vec<usize>], k: usize| {
            let used = groups.iter().filter(|group| !group.is_empty());
            let loss = |group: &Vec<usize>| {
                study.block_lp.loss(&[study.block_lp.group_costs(group)], Workload::Mix(0)).unwrap()
            };
            let mut losses: Vec<Num> = used.map(loss).collect();
            losses.resize(k, Num::ZERO);
            losses.sort_by(|a, b| b.cmp(a));
            losses
        };
        let resources = table.resources.len();
        for split in testing::answer(&study).by_k.iter().filter(|split| split.k <= 3) {
            let k = split.k;
            let assignment = |code: usize| -> Vec<Vec<usize>> {
                let members = |group| {
                    (0..resources).filter(|&j| code / k.pow(j as u32) % k == group).collect()
                };
                (0..k).map(members).collect()
            };
            let least = (0..k.pow(resources as u32)).map(|code| losses(&assignment(code), k)).min();
            let positions = |names: &Vec<String>| {
                names.iter().map(|name| table.resource(name).unwrap()).collect()
            };
            let groups: Vec<Vec<usize>> = split.groups.iter().map(positions).collect();
            assert_eq!(Some(losses(&groups, k)), least, "{text}");
        }
    });
}

#[test]
fn todays_rules_can_be_the_base() {
    // Two limits keep three resources safe, and no split into two does as well.
    let answer = answer_to(
        "operation,a,b,c,frequency\nx,2,0,1,1\ny,0,2,1,1\nenforced,yes,yes,no,\ncapacity,2,2,2,",
    );
    assert_eq!((answer.verdict, answer.base_rule), (Verdict::HasEnough, BaseRule::Today));
    assert_eq!(
        (Some(answer.base_loss.clone()), Some(answer.by_k[1].loss.clone())),
        (exact("1"), exact("3/2"))
    );
    // With half the capacity of c they overrun it twice, and made safe again they still lose nothing.
    assert_eq!(Some(answer.checks.as_ref().unwrap().capacities[2].half.clone()), exact("1"));
}

#[test]
fn gas_without_a_limit_gets_the_one_that_is_just_safe() {
    let answer =
        answer_to("operation,a,b,frequency,current gas\nx,1,0,1,1\ny,0,1,1,3\ncapacity,1,1,,");
    let today = answer.today.as_ref().unwrap();
    assert_eq!(
        (&today.overrun, &today.loss, &answer.repricing_gain),
        (&None, &exact("4"), &exact("2"))
    );
}

#[test]
fn with_an_unbounded_overrun_the_base_is_the_best_split() {
    let answer =
        answer_to("operation,a,b,frequency,current gas\nx,1,0,1,1\ny,0,1,1,0\ncapacity,1,1,,1");
    let today = answer.today.as_ref().unwrap();
    assert_eq!((&today.overrun, today.resource.as_deref()), (&Some(Overrun::Unbounded), Some("b")));
    assert_eq!(
        (Some(answer.base_loss.clone()), &answer.repricing_gain),
        (exact("2"), &exact("1/2"))
    );
}

#[test]
fn whole_blocks_add_their_resources_up_and_have_no_repricing_gain() {
    let answer = answer_to("block,a,b,current gas\n1,3,1,4\n2,1,4,5\n3,2,1,3\ncapacity,5,5,5");
    assert_eq!((Some(answer.by_k[0].loss.clone()), &answer.repricing_gain), (exact("2"), &None));
}

#[test]
fn a_period_that_uses_nothing_is_skipped() {
    let rows: String =
        (0..10).map(|block| format!("{block},{0},0\n{block},0,{0}\n", block % 5)).collect();
    let answer = answer_to(&format!("block,a,b\n{rows}capacity,9,9"));
    let names = &answer.checks.as_ref().unwrap().period_names;
    assert_eq!(names.join(" "), "1 2 3 4 6 7 8 9");
}

#[test]
fn only_a_worst_case_has_no_periods_and_no_hold() {
    let answer = answer_to(testing::TABLE_1);
    let checks = answer.checks.as_ref().unwrap();
    assert_eq!(
        (answer.verdict, checks.capacities.len(), checks.hold),
        (Verdict::TrafficDecides, 2, None)
    );
    assert!(checks.periods.is_empty() && checks.packed.is_none());
}

/// The answer where the search has only its first guess of a split into today's two dimensions.
fn with_bound_on_two(third_row: &str) -> Arc<Answer> {
    let mut study = study(
        "operation,a,b,c,frequency,current gas\nx,10,0,0,1,10\ny,0,10,0,1,10\nz,0,0,1,1,10\n\
         enforced,yes,no,no,,\ncapacity,10,10,10,,10"
            .replace("z,0,0,1", third_row)
            .as_str(),
    );
    let mut best_by_k = testing::search(&study, Reach::Answer);
    best_by_k.0[1].split_bound = gasdim_core::design::Bound::plain(&best_by_k.0[0].split.loss.0, 2);
    study.take_search(best_by_k);
    testing::answer(&study)
}

#[test]
fn an_unproven_split_gives_a_gain_from_its_bound_or_no_verdict() {
    let answer = with_bound_on_two("z,0,0,10");
    assert_eq!(
        (answer.verdict, answer.k, answer.gain_is_at_least),
        (Verdict::NeedsMore, Some(3), true)
    );
    assert_eq!((&answer.gain, answer.base_loss.0.clone()), (&exact("3/2"), num("2")));
    assert_eq!(with_bound_on_two("z,0,0,1").verdict, Verdict::Undecided);
}

#[test]
fn a_table_too_large_for_its_checks_gets_none() {
    let answer = answer_to(&identity(40));
    assert_eq!((answer.verdict, &answer.checks), (Verdict::TrafficDecides, &None));
}

#[test]
fn the_verdict_flips_where_the_gain_crosses_the_threshold() {
    // The gain is 1 + the lesser load over the greater, so it is 1.05 where they are as 1 to 20.
    let scenario =
        Scenario::of("operation,a,b,frequency\nx,1,0,1\ny,0,1,1\nz,0,0,1\ncapacity,1,8,");
    let study = concluded(&scenario);
    let sweep =
        study.sweep(&study.varied("b").unwrap(), Some([num("1"), num("80")]), None).unwrap();
    let [flip] = &sweep.flips[..] else { panic!() };
    assert!((num("20")..num("21")).contains(&flip.value), "{flip:?}");
    assert_eq!(flip.answer.gain, Some(Exact(num("1") + num("1") / &flip.value)));
}
