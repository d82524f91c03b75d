//! The searches for designs, compared with known answers, brute force and the checker.

use crate::testing::{
    Family, NumberTable, for_random_tables, known_answers, num, study, study_of, table,
};
use gasdim_core::analysis::{BlockLp, FloatGame, highest_load};
use gasdim_core::design::*;
use gasdim_model::{Loss, Method, Num, Objective, Plan, Scenario, Workload};
use gasdim_results::Safety;
use gasdim_study::{Part, Reach};

const WORST: Objective = Objective { loss: Loss::Exact, workload: Workload::Worst };
const GROUP: Objective = Objective { loss: Loss::Group, workload: Workload::Worst };

fn run(block_lp: &BlockLp, objective: Objective, k: usize, factorize: bool) -> BestByK {
    let one_gas =
        OneGas::new(block_lp, &block_lp.optimal_block(&block_lp.gas, objective.workload).unwrap());
    search(
        block_lp,
        &Search { objective, k, factorize, seed: 0, effort: 1, is_brief: false, one_gas },
        &mut |_, _| {},
    )
    .unwrap()
}

#[test]
fn a_search_in_two_stages_finds_what_a_whole_one_does() {
    for file in ["stellar-soroban.csv", "starknet.csv", "blend-wins.csv", "bitcoin.csv"] {
        let study = study(&table(file));
        let block_lp = &study.block_lp;
        let one_gas = study.block_lp.optimal_block(&study.block_lp.gas, Workload::Worst).unwrap();
        let plan = Search {
            objective: WORST,
            k: 7,
            factorize: true,
            is_brief: false,
            seed: 0,
            effort: 1,
            one_gas: OneGas::new(block_lp, &one_gas),
        };
        let run = |stage| search_stage(block_lp, &plan, stage, &mut |_, _| {}).unwrap();
        let splits = run(SearchStage::Splits(None));
        assert!(splits.0.iter().all(|best| best.factorization.is_none()));
        let staged = run(SearchStage::Beyond(&splits));
        let whole = run(SearchStage::Whole);
        let written = |found: &BestByK| serde_json::to_string(found).unwrap();
        assert!(written(&staged) == written(&whole), "{file}");
    }
}

#[test]
fn a_search_that_goes_on_repeats_nothing_that_is_settled() {
    for file in ["starknet.csv", "blend-wins.csv"] {
        let mut study = study(&table(file));
        let plan = study.plan_search(Reach::Overview, 1).unwrap();
        let run = |plan: &Search, stage, reports: &mut Vec<BestByK>| {
            search_stage(&study.block_lp, plan, stage, &mut |so_far, _| {
                reports.push(so_far.clone())
            })
            .unwrap()
        };
        let mut first_reports = Vec::new();
        let whole = run(&plan, SearchStage::Whole, &mut first_reports);

        // Wherever it was stopped, it comes to the same losses, and the checker takes its bounds.
        let losses = |found: &BestByK| {
            found.0.iter().map(|best| best.split.loss.clone()).collect::<Vec<_>>()
        };
        let resumed: Vec<BestByK> = first_reports
            .iter()
            .step_by(5)
            .map(|stopped| run(&plan, SearchStage::Splits(Some(stopped)), &mut Vec::new()))
            .collect();

        let mut later_reports = Vec::new();
        let again = run(&plan, SearchStage::Splits(Some(&whole)), &mut later_reports);
        assert_eq!(again, whole, "{file}");
        assert!(later_reports.iter().all(|report| report.0[1] == whole.0[1]), "{file}");
        for found in resumed {
            assert_eq!(losses(&found), losses(&whole), "{file}");
            study.take_search(found);
            study.findings(&[Part::ByK]).unwrap();
        }
    }
}

fn is_proven(best: &BestFound) -> bool {
    best.split.loss == best.split_bound.value
}

/// Checks the design against Theorem 3 cell by cell, and returns its loss.
fn verified_loss(block_lp: &BlockLp, plan: &Plan, objective: Objective) -> Num {
    let design = SafeMeasure::new(block_lp, plan).unwrap().unwrap();
    let sum = |term: &dyn Fn(usize) -> Num| {
        (0..design.dimensions.len()).fold(Num::ZERO, |sum, l| sum + term(l))
    };
    assert!(design.cover.iter().flatten().all(|weight| *weight >= Num::ZERO));
    for j in 0..block_lp.table.resources.len() {
        assert!(sum(&|l| design.cover[l][j].clone()) <= Num::ONE);
        for i in 0..block_lp.table.operations.len() {
            assert!(
                sum(&|l| design.dimensions[l].get(i) * &design.cover[l][j])
                    >= block_lp.table.share(i, j)
            );
        }
    }
    design.loss(block_lp, objective).unwrap()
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
            let by_k = run(&study.block_lp, objective, 4, false);
            for (k, loss) in losses.as_object().unwrap() {
                let BestFound { split: found, split_bound, .. } = by_k.up_to(k.parse().unwrap());
                assert_eq!(found.loss.to_string(), *loss, "{name} {objective:?} {k}");
                assert_eq!(split_bound.value, found.loss, "{name} {objective:?} {k}");
                assert_eq!(verified_loss(&study.block_lp, &found.plan, objective), found.loss.0);
            }
        }
    }
}

/// The least loss with exactly 1, 2, … groups, by trying every split.
fn brute_force(block_lp: &BlockLp, objective: Objective) -> Vec<Num> {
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
    let resources = block_lp.table.resources.len();
    let loss = |bits: usize| {
        let group: Vec<usize> = (0..resources).filter(|j| bits >> j & 1 == 1).collect();
        match objective.loss {
            Loss::Group => block_lp.optimal_block_of_group(&group).unwrap().value,
            _ => {
                block_lp
                    .optimal_block(&block_lp.group_costs(&group), objective.workload)
                    .unwrap()
                    .value
            }
        }
    };
    let losses: Vec<Num> = (1..1 << resources).map(loss).collect();
    let splits = splits(resources);
    let worst = |split: &Vec<usize>| split.iter().map(|bits| &losses[bits - 1]).max();
    (1..=resources)
        .map(|k| {
            splits.iter().filter(|split| split.len() == k).filter_map(worst).min().unwrap().clone()
        })
        .collect()
}

fn matches_brute_force(block_lp: &BlockLp, objective: Objective) {
    let exactly = brute_force(block_lp, objective);
    let by_k = run(block_lp, objective, exactly.len(), false);
    for k in 1..=exactly.len() {
        let BestFound { split: partition, split_bound, any_bound, .. } = by_k.up_to(k);
        let best = exactly[..k].iter().min().unwrap();
        assert_eq!((&partition.loss.0, &split_bound.value.0), (best, best), "{objective:?} {k}");
        assert!(any_bound.value.0 <= *best);
        assert_eq!(verified_loss(block_lp, &partition.plan, objective), *best);
        let fewest = 1 + exactly.iter().position(|loss| loss == best).unwrap();
        assert!(
            matches!(&partition.plan, Plan::Groups(groups) if groups.len() == fewest),
            "{objective:?} {k}"
        );
    }
}

fn with_traffic(cells: &NumberTable, rng: &mut fastrand::Rng) -> Scenario {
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
        for objective in [WORST, GROUP] {
            matches_brute_force(&study.block_lp, objective);
        }
    });
}

#[test]
fn the_search_matches_brute_force_on_traffic() {
    for_random_tables(6, (9, 6), |cells, rng| {
        let study = study_of(&with_traffic(&cells, rng));
        for workload in [Workload::Mix(1), Workload::Blend, Workload::Range] {
            matches_brute_force(&study.block_lp, Objective { workload, ..WORST });
        }
    });
}

#[test]
fn branch_and_bound_finds_the_optimum_from_the_worst_start() {
    for_random_tables(8, (14, 8), |cells, _| {
        let study = study(&cells.csv());
        let block_lp = &study.block_lp;
        let all = set::Set::of(0..cells.0[0].len());
        let game = FloatGame::new(block_lp);
        for objective in [WORST, GROUP] {
            let mut scorer = scorer::GroupScorer::new(
                block_lp,
                &game,
                objective,
                scorer::SplitParts::Resources,
                3,
            );
            let mut best = branch::ScoredSplit {
                groups: vec![all, set::Set::EMPTY, set::Set::EMPTY],
                loss: study.analysis.alpha.0.clone(),
            };
            assert_eq!(
                branch::prove(&mut scorer, all, &mut best, &Num::ZERO, u64::MAX, &mut |_, _| {}),
                Ok(true)
            );
            assert_eq!(Some(best.loss), brute_force(block_lp, objective).into_iter().take(3).min());
        }
    });
}

#[test]
fn a_search_out_of_budget_claims_no_proof_and_bounds_truly() {
    let study = study(
        &NumberTable::random(Family::Correlated, 40, 12, &mut fastrand::Rng::with_seed(3)).csv(),
    );
    let starved = search(
        &study.block_lp,
        &Search { k: 3, ..study.plan_search(Reach::OneDesign, 0).unwrap() },
        &mut |_, _| {},
    );
    let starved = starved.unwrap().up_to(3).clone();
    let full = run(&study.block_lp, WORST, 3, false).up_to(3).clone();
    assert!(!is_proven(&starved) && is_proven(&full));
    assert!(starved.split_bound.value <= full.split.loss && full.split.loss <= starved.split.loss);
}

#[test]
fn wherever_a_search_is_stopped_no_bound_is_above_the_optimum() {
    for_random_tables(8, (12, 7), |cells, rng| {
        let mut scenario = with_traffic(&cells, rng);
        let (loss, workload) = [
            (Loss::Group, "worst"),
            (Loss::Exact, "worst"),
            (Loss::Exact, "mix:a"),
            (Loss::Exact, "blend"),
            (Loss::Exact, "range"),
        ][rng.usize(..5)];
        scenario.settings.loss = loss;
        scenario.settings.workload = workload.into();
        let mut study = study_of(&scenario);
        let exactly = brute_force(&study.block_lp, study.choices().objective);
        let mut reports = Vec::new();
        for effort in [0, 1] {
            let reach = Reach::Overview;
            let last = search(
                &study.block_lp,
                &study.plan_search(reach, effort).unwrap(),
                &mut |found, _| reports.push(found.clone()),
            )
            .unwrap();
            reports.push(last);
        }
        reports.dedup();
        for _ in 0..8 {
            // "Search longer" merges what one search had when it was stopped into the next.
            let [stopped, earlier] = [(); 2].map(|()| reports[rng.usize(..reports.len())].clone());
            study.take_search(if rng.bool() { stopped } else { stopped.merged(&earlier) });
            study.scenario.settings.k = Some(rng.u32(1..=8));
            let found = study.findings(&[Part::Designs, Part::ByK]).unwrap();
            for design in found.parts.by_k.iter().map(|best| &best.split).chain(&found.parts.design)
            {
                let optimum = exactly.iter().take(design.k).min().unwrap();
                assert!(design.lower_bound.0 <= *optimum && *optimum <= design.alpha.0);
                assert!(!design.proven_optimal || design.alpha.0 == *optimum);
            }
            assert!(
                found.parts.by_k.iter().all(|best| best.any_design_bound <= best.design().alpha)
            );
        }
    });
}

#[test]
fn factorizations_are_safe_and_lie_between_the_bound_and_the_partition() {
    for_random_tables(5, (9, 5), |cells, rng| {
        let study = study_of(&with_traffic(&cells, rng));
        for workload in study.table().workloads() {
            let objective = Objective { workload, ..WORST };
            let by_k = run(&study.block_lp, objective, 3, true);
            for best in &by_k.0 {
                let factorization = best.design(Method::Factorization);
                assert!(
                    best.any_bound.value <= factorization.loss
                        && factorization.loss <= best.split.loss
                );
                assert_eq!(
                    verified_loss(&study.block_lp, &factorization.plan, objective),
                    factorization.loss.0
                );
            }
            for method in [Method::Partition, Method::Factorization] {
                assert!(by_k.0.is_sorted_by(|a, b| a.design(method).loss >= b.design(method).loss));
            }
        }
    });
}

#[test]
fn factorizations_reach_the_known_losses() {
    for (name, known_loss) in [
        ("implied-resource.csv", "1"),
        ("blend-wins.csv", "112955/100000"),
        ("starknet.csv", "31120/10000"),
    ] {
        let study = study(&table(name));
        let found =
            run(&study.block_lp, WORST, 2, true).up_to(2).design(Method::Factorization).clone();
        assert!(verified_loss(&study.block_lp, &found.plan, WORST) <= num(known_loss), "{name}");
        assert_eq!(
            run(&study.block_lp, WORST, 2, true).up_to(2).design(Method::Factorization).plan,
            found.plan,
            "the search repeats itself"
        );
    }
}

#[test]
fn on_a_mix_a_factorization_can_beat_every_split() {
    let study = study("operation,r1,r2,r3,frequency\na,2,0,1,1\nb,0,2,1,1\ncapacity,2,2,2\n");
    let by_k = run(&study.block_lp, Objective { workload: Workload::Mix(0), ..WORST }, 2, true);
    assert_eq!(
        (&by_k.0[1].split.loss.0, &by_k.0[1].design(Method::Factorization).loss.0),
        (&num("3/2"), &Num::ONE)
    );
}

#[test]
fn the_default_budget_proves_200_by_24() {
    let mut study = study(
        &NumberTable::random(Family::Correlated, 200, 24, &mut fastrand::Rng::with_seed(1)).csv(),
    );

    study.take_search(run(&study.block_lp, WORST, 4, false));
    let checked = study.findings(&[Part::ByK]).unwrap();
    assert_eq!(
        checked.parts.by_k.iter().map(|best| best.split.proven_optimal).collect::<Vec<_>>(),
        [true; 4]
    );
}

#[test]
fn an_exported_design_audits_as_safe() {
    for name in ["starknet.csv", "blend-wins.csv", "non-congesting.csv"] {
        let mut original = study(&table(name));
        original.scenario.settings.k = Some(2);
        original.take_search(run(&original.block_lp, WORST, 2, true));
        for method in [Method::Partition, Method::Factorization] {
            original.scenario.settings.method = method;
            let (found, design) = original.asked_design(false).unwrap();
            let csv = gasdim_report::Adoptable::of_design(&found, &design).unwrap().csv();
            assert_eq!(study(&csv).table().current_gas.len(), 2);
            assert_eq!(
                gasdim::analyze(&csv).unwrap().audit().unwrap().unwrap().safety(),
                Safety::Safe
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
    for plan in &refused {
        assert!(SafeMeasure::new(&study.block_lp, plan).unwrap().is_none(), "{plan:?}");
    }
    let design =
        SafeMeasure::new(&study.block_lp, &Plan::Weights(vec![vec![1, 0, 0]])).unwrap().unwrap();
    assert_eq!(highest_load(&study.block_lp, &design.dimensions).unwrap().factor, Num::ONE);
}

/// The least loss among the designs whose F has entries in steps of one over `steps`, in floats.
fn best_on_a_grid(game: &FloatGame, k: usize, steps: usize) -> f64 {
    let digits = |number: usize, base: usize, count: usize| {
        (0..count as u32).map(move |digit| number / base.pow(digit) % base)
    };
    let columns = (0..(steps + 1).pow(k as u32))
        .map(|number| digits(number, steps + 1, k).collect::<Vec<_>>());
    let columns: Vec<_> = columns.filter(|column| column.iter().sum::<usize>() == steps).collect();
    let loss = |choice: usize| {
        let row = |l: usize| {
            digits(choice, columns.len(), game.width)
                .map(|digit| columns[digit][l] as f64 / steps as f64)
                .collect()
        };
        let weights = alternate::best_weights(game, &(0..k).map(row).collect(), &mut 0);
        let (_, overrun) =
            alternate::best_cover(game, &alternate::weighted_costs(game, &weights), &mut 0)?;
        Some(overrun * weights.iter().map(|list| list.iter().sum()).fold(0.0, f64::max))
    };
    (0..columns.len().pow(game.width as u32)).filter_map(loss).fold(f64::INFINITY, f64::min)
}

/// A proof that no design loses less than `target`, or else the loss of the design that stood in its way.
fn prove(game: &FloatGame, k: usize, target: f64) -> Result<gasdim_results::BlockTree, f64> {
    let mut blocks = blocks::BlockSupply::<8>::new(game, &mut 0);
    let mut tree = tree::TreeSearch::new(
        &mut blocks,
        k,
        (target * f64::from(tree::TARGET_SCALE)).ceil() as u32,
    );
    loop {
        match tree.advance() {
            tree::Progress::Going => {}
            tree::Progress::Proven => return Ok(tree.certificate()),
            tree::Progress::Stuck => break,
        }
    }
    let weights = tree.take_best_proposal().unwrap();
    let costs = alternate::weighted_costs(game, &weights);
    let (_, overrun) = alternate::best_cover(game, &costs, &mut 0).unwrap();
    Err(overrun * weights.iter().map(|list| list.iter().sum()).fold(0.0, f64::max))
}

#[test]
fn no_bound_is_above_a_design_on_a_dense_grid() {
    let mut above_one = 0;
    let sizes = [(2, 3, 12), (2, 4, 6), (3, 4, 3)];
    for (family, seed) in crate::testing::FAMILIES
        .into_iter()
        .flat_map(|family| (0..6).map(move |seed| (family, seed)))
    {
        let (k, resources, steps) = sizes[seed % 3];
        let mut study = study(
            &NumberTable::random(family, 7, resources, &mut fastrand::Rng::with_seed(seed as u64))
                .csv(),
        );
        let game = FloatGame::new(&study.block_lp);
        let reached = best_on_a_grid(&game, k, steps);
        // Asked for slightly more than is true, the tree must find a design and no proof.
        let found = prove(&game, k, reached + 1e-4).expect_err("it proved too much");
        assert!(found < reached + 2e-4, "{family:?} {seed}: {found} over {reached}");

        study.take_search(run(&study.block_lp, WORST, k, true));
        let by_k = study.findings(&[Part::ByK]).unwrap().parts.by_k.clone();
        let best = by_k.last().unwrap();
        let bound = best.any_design_bound.to_f64();
        let loss = best.design().alpha.to_f64();
        assert!(bound <= reached + 1e-6, "{family:?} {seed}: {bound} over {reached}");
        assert!(loss <= bound * 1.0001, "{family:?} {seed}: {bound} to {loss}");
        above_one += usize::from(bound > 1.05);
    }
    assert!(above_one >= 10, "{above_one}");
}

#[test]
fn a_tree_whose_target_falls_on_the_way_still_proves_it() {
    let mut lowered = 0;
    for (family, k) in
        crate::testing::FAMILIES.into_iter().flat_map(|family| [(family, 2), (family, 3)])
    {
        let study =
            study(&NumberTable::random(family, 20, 6, &mut fastrand::Rng::with_seed(7)).csv());
        let mut blocks = blocks::BlockSupply::<8>::new(&FloatGame::new(&study.block_lp), &mut 0);
        let mut tree = tree::TreeSearch::new(&mut blocks, k, 6 * tree::TARGET_SCALE);
        while tree.advance() != tree::Progress::Proven {
            tree.lower_target(tree.target() - tree.target() / 1000);
            lowered += 1;
        }
        let proof = tree.certificate();
        let checker = gasdim_verify::Checker::new(study.table());
        checker.block_tree(&proof, k).unwrap();
        assert!(proof.bound <= run(&study.block_lp, WORST, k, false).up_to(k).split.loss);
    }
    assert!(lowered > 1000, "{lowered}");
}

#[test]
fn eight_resources_that_stand_in_for_each_other_are_bracketed_closely() {
    for family in crate::testing::FAMILIES {
        let mut study =
            study(&NumberTable::random(family, 40, 8, &mut fastrand::Rng::with_seed(1)).csv());
        study.take_search(run(&study.block_lp, WORST, 3, true));
        let by_k = study.findings(&[Part::ByK]).unwrap().parts.by_k.clone();
        for (best, gap) in by_k[1..].iter().zip(["1002/1000", "102/100"]) {
            let design = &best.design().alpha;
            let bound = &best.any_design_bound;
            assert!(design.0 <= &bound.0 * num(gap), "{family:?}: {bound} to {design}");
        }
    }
}
