use super::*;
use crate::analysis::{Audit, Packer, overrun};
use crate::model::{Loss, Num, Plan, Scenario, Workload};
use crate::testing::{
    Cells, Family, for_random_tables, known_answers, num, study, study_of, table,
};

const WORST: Objective = Objective { loss: Loss::Exact, workload: Workload::Worst };
const GROUP: Objective = Objective { loss: Loss::Group, workload: Workload::Worst };

fn run(packer: &Packer, objective: Objective, k: usize, factorize: bool) -> BestByK {
    search(packer, &Search { objective, k, factorize, seed: 0, effort: 1 }, &mut |_, _| {}).unwrap()
}

/// Checks the design against Theorem 3 cell by cell, and returns its loss.
fn verified_loss(packer: &Packer, plan: &Plan, objective: Objective) -> Num {
    let design = Design::new(packer, plan).unwrap().unwrap();
    let sum = |term: &dyn Fn(usize) -> Num| {
        (0..design.dimensions.len()).fold(Num::ZERO, |sum, l| sum + term(l))
    };
    assert!(design.cover.iter().flatten().all(|weight| *weight >= Num::ZERO));
    for j in 0..packer.table.resources.len() {
        assert!(sum(&|l| design.cover[l][j].clone()) <= Num::ONE);
        for i in 0..packer.table.operations.len() {
            assert!(
                sum(&|l| design.dimensions[l].get(i) * &design.cover[l][j])
                    >= packer.table.share(i, j)
            );
        }
    }
    design.loss(packer, objective).unwrap()
}

#[test]
fn every_known_partition_is_matched_and_proven() {
    for (name, table, expected) in known_answers() {
        let study = study(&table);
        let mut cases = vec![
            (WORST, &expected["best_partition"]),
            (GROUP, &expected["best_partition_by_group_loss"]),
        ];
        for (m, mix) in study.table().mixes.iter().enumerate() {
            cases.push((
                Objective { workload: Workload::Mix(m), ..WORST },
                &expected["mixes"][&mix.name]["best_partition"],
            ));
        }
        for (objective, losses) in cases {
            let ladder = run(study.packer(), objective, 4, false);
            for (k, loss) in losses.as_object().unwrap() {
                let found = &ladder.rung(k.parse().unwrap()).partition;
                assert_eq!(found.loss.to_string(), *loss, "{name} {objective:?} {k}");
                assert_eq!(found.lower_bound, found.loss, "{name} {objective:?} {k}");
                assert_eq!(verified_loss(study.packer(), &found.plan, objective), found.loss);
            }
        }
    }
}

/// The least loss with exactly 1, 2, … groups, by trying every split.
fn brute_force(packer: &Packer, objective: Objective) -> Vec<Num> {
    fn splits(resources: usize) -> Vec<Vec<usize>> {
        let Some(last) = resources.checked_sub(1) else { return vec![Vec::new()] };
        let extended = |split: Vec<usize>| {
            (0..=split.len()).map(move |l| {
                let mut split = split.clone();
                if l == split.len() {
                    split.push(1 << last)
                } else {
                    split[l] |= 1 << last
                }
                split
            })
        };
        splits(last).into_iter().flat_map(extended).collect()
    }
    let resources = packer.table.resources.len();
    let loss = |bits: usize| {
        let group: Vec<usize> = (0..resources).filter(|j| bits >> j & 1 == 1).collect();
        match objective.loss {
            Loss::Exact => {
                packer.pack(&packer.group_costs(&group), objective.workload).unwrap().value
            }
            Loss::Group => packer.pack_group_alone(&group).unwrap().value,
        }
    };
    let (losses, splits): (Vec<Num>, _) =
        ((1..1 << resources).map(loss).collect(), splits(resources));
    let worst = |split: &Vec<usize>| split.iter().map(|bits| &losses[bits - 1]).max();
    (1..=resources)
        .map(|k| {
            splits.iter().filter(|split| split.len() == k).filter_map(worst).min().unwrap().clone()
        })
        .collect()
}

fn matches_brute_force(packer: &Packer, objective: Objective) {
    let exactly = brute_force(packer, objective);
    let ladder = run(packer, objective, exactly.len(), false);
    for k in 1..=exactly.len() {
        let Best { partition, factorization } = ladder.rung(k);
        let best = exactly[..k].iter().min().unwrap();
        assert_eq!((&partition.loss, &partition.lower_bound), (best, best), "{objective:?} {k}");
        assert!(factorization.lower_bound <= *best);
        assert_eq!(verified_loss(packer, &partition.plan, objective), *best);
        let fewest = 1 + exactly.iter().position(|loss| loss == best).unwrap();
        assert!(
            matches!(&partition.plan, Plan::Groups(groups) if groups.len() == fewest),
            "{objective:?} {k}"
        );
    }
}

fn with_traffic(cells: &Cells, rng: &mut fastrand::Rng) -> Scenario {
    let mut counts = || (1..cells.0.len()).map(|_| rng.u32(1..50).to_string()).collect();
    let mut scenario =
        Scenario::of(&cells.with(&[("frequency: a", counts()), ("frequency: b", counts())]));
    scenario.settings.within = "50".into();
    scenario
}

#[test]
fn both_searches_match_brute_force() {
    for_random_tables(20, (12, 7), |cells, _| {
        let study = study(&cells.csv());
        [WORST, GROUP]
            .into_iter()
            .for_each(|objective| matches_brute_force(study.packer(), objective));
    });
}

#[test]
fn the_search_matches_brute_force_on_traffic() {
    for_random_tables(6, (9, 6), |cells, rng| {
        let study = study_of(&with_traffic(&cells, rng));
        for workload in [Workload::Mix(1), Workload::Blend, Workload::Range] {
            matches_brute_force(study.packer(), Objective { workload, ..WORST });
        }
    });
}

#[test]
fn branch_and_bound_finds_the_optimum_from_the_worst_start() {
    for_random_tables(8, (14, 8), |cells, _| {
        let study = study(&cells.csv());
        let (packer, all) = (study.packer(), set::Set::of(0..cells.0[0].len()));
        let game = crate::analysis::FloatGame::new(packer);
        for objective in [WORST, GROUP] {
            let mut scorer =
                scorer::Scorer::new(packer, &game, objective, scorer::Parts::Resources, 3);
            let mut best = branch::Split {
                groups: vec![all, set::Set::EMPTY, set::Set::EMPTY],
                loss: study.analysis.worst.value.clone(),
            };
            assert_eq!(
                branch::prove(&mut scorer, all, &mut best, &Num::ZERO, u64::MAX, &mut |_, _| {}),
                Ok(true)
            );
            assert_eq!(Some(best.loss), brute_force(packer, objective).into_iter().take(3).min());
        }
    });
}

#[test]
fn a_search_out_of_budget_claims_no_proof_and_bounds_truly() {
    let study =
        study(&Cells::random(Family::Correlated, 40, 12, &mut fastrand::Rng::with_seed(3)).csv());
    let starved = search(
        study.packer(),
        &Search { objective: WORST, k: 3, factorize: false, seed: 0, effort: 0 },
        &mut |_, _| {},
    );
    let (starved, full) = (
        starved.unwrap().rung(3).partition.clone(),
        run(study.packer(), WORST, 3, false).rung(3).partition.clone(),
    );
    assert!(!starved.is_proven() && full.is_proven());
    assert!(starved.lower_bound <= full.loss && full.loss <= starved.loss);
}

#[test]
fn factorizations_are_safe_and_lie_between_the_bound_and_the_partition() {
    for_random_tables(5, (9, 5), |cells, rng| {
        let study = study_of(&with_traffic(&cells, rng));
        for objective in [WORST, Objective { workload: Workload::Mix(0), ..WORST }] {
            let ladder = run(study.packer(), objective, 3, true);
            for Best { partition, factorization } in &ladder.rungs {
                assert!(
                    factorization.lower_bound <= factorization.loss
                        && factorization.loss <= partition.loss
                );
                assert_eq!(
                    verified_loss(study.packer(), &factorization.plan, objective),
                    factorization.loss
                );
            }
            assert!(ladder.rungs.is_sorted_by(|a, b| a.factorization.loss >= b.factorization.loss
                && a.partition.loss >= b.partition.loss));
        }
    });
}

#[test]
fn factorizations_reach_the_known_losses() {
    for (name, most) in [
        ("implied-resource.csv", "1"),
        ("blend-wins.csv", "11345/10000"),
        ("starknet.csv", "31120/10000"),
    ] {
        let study = study(&table(name));
        let found = run(study.packer(), WORST, 2, true).rung(2).factorization.clone();
        assert!(verified_loss(study.packer(), &found.plan, WORST) <= num(most), "{name}");
        assert_eq!(
            run(study.packer(), WORST, 2, true).rung(2).factorization.plan,
            found.plan,
            "the search repeats itself"
        );
    }
}

#[test]
fn on_a_mix_blends_can_beat_every_split() {
    let study = study("operation,r1,r2,r3,frequency\na,2,0,1,1\nb,0,2,1,1\ncapacity,2,2,2\n");
    let ladder = run(study.packer(), Objective { workload: Workload::Mix(0), ..WORST }, 2, true);
    assert_eq!(
        (&ladder.rung(2).partition.loss, &ladder.rung(2).factorization.loss),
        (&num("3/2"), &Num::ONE)
    );
}

#[test]
fn the_default_budget_proves_200_by_24() {
    let study =
        study(&Cells::random(Family::Correlated, 200, 24, &mut fastrand::Rng::with_seed(1)).csv());
    let ladder = run(study.packer(), WORST, 4, false);
    assert_eq!(
        ladder.rungs.iter().map(|rung| rung.partition.is_proven()).collect::<Vec<_>>(),
        [true; 4]
    );
}

#[test]
fn an_exported_design_audits_as_safe() {
    for name in ["starknet.csv", "blend-wins.csv", "non-congesting.csv"] {
        let original = study(&table(name));
        let rung = run(original.packer(), WORST, 2, true).rung(2).clone();
        for plan in [rung.partition.plan, rung.factorization.plan] {
            let adopted = study(
                &crate::report::design_csv(&original, &original.score(&plan).unwrap().unwrap())
                    .unwrap(),
            );
            assert_eq!(adopted.table().current_gas.len(), 2);
            assert!(
                matches!(adopted.audit().unwrap().as_deref(), Some(Audit::Bounded(findings)) if findings.overrun.factor <= Num::ONE)
            );
        }
    }
}

#[test]
fn a_strangers_plan_is_refused_or_made_safe() {
    let study = study(&table("blend-wins.csv"));
    let refused = [
        Plan::Groups(vec![vec![0], vec![1]]),
        Plan::Groups(vec![vec![0, 1], vec![1, 2]]),
        Plan::Groups(vec![vec![0, 1, 2], vec![]]),
        Plan::Groups(vec![vec![0, 1], vec![7]]),
        Plan::Weights(vec![]),
        Plan::Weights(vec![vec![1, 1]]),
        Plan::Weights(vec![vec![0, 1, 0]]),
        Plan::Costs(vec![vec![1, 1, 0, 1, 1]]),
    ];
    refused
        .iter()
        .for_each(|plan| assert!(Design::new(study.packer(), plan).unwrap().is_none(), "{plan:?}"));
    let design = Design::new(study.packer(), &Plan::Weights(vec![vec![1, 0, 0]])).unwrap().unwrap();
    assert_eq!(overrun(study.packer(), &design.dimensions).unwrap().factor, Num::ONE);
}
