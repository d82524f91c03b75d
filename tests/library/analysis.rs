//! The loss of one gas number: known answers, the game's definition, and what must not change α.

use crate::testing::{
    NumberTable, TABLE_1, for_random_tables, gas_table_csv, known_answers, num, study, study_of,
    table,
};
use gasdim_core::analysis::*;
use gasdim_model::{Num, Scenario, Workload};
use gasdim_results::{Findings, Safety};
use gasdim_study::{Part, Study};
use serde_json::Value;

fn alpha(cells: &NumberTable) -> Num {
    study(&cells.csv()).analysis.alpha.0.clone()
}

fn sum(terms: impl Iterator<Item = Num>) -> Num {
    terms.fold(Num::ZERO, |sum, term| sum + term)
}

fn texts(count: usize, number: impl Fn(usize) -> Num) -> Vec<String> {
    (0..count).map(|i| number(i).to_string()).collect()
}

#[test]
fn every_known_answer_is_matched_exactly() {
    for (name, table, expected) in known_answers() {
        let json: Value =
            serde_json::from_str(&gasdim::analyze(&table).unwrap().to_json().unwrap()).unwrap();
        assert_eq!(json["alpha"], expected["alpha"], "{name}");
        assert_eq!(json["any_blend_of_mixes"]["alpha"], expected["any_blend_of_mixes"], "{name}");
        assert_eq!(json["frequency_range"]["alpha"], expected["frequency_range"], "{name}");
        let mixes = json["mixes"].as_array().cloned().unwrap_or_default();
        assert_eq!(
            mixes.len(),
            expected["mixes"].as_object().map_or(0, |mixes| mixes.len()),
            "{name}"
        );
        for mix in mixes {
            assert_eq!(
                mix["alpha"],
                expected["mixes"][mix["name"].as_str().unwrap()]["alpha"],
                "{name}"
            );
        }
        for field in ["overrun", "alpha_when_safe", "largest_safe_limit"] {
            assert_eq!(
                json["current_gas"][field], expected["current_gas"][field],
                "{name} {field}"
            );
        }
    }
}

#[test]
fn the_papers_table_2() {
    let analysis = study(TABLE_1).analysis;
    assert_eq!(analysis.alpha.0, num("11/8"));
    assert_eq!(texts(4, |i| analysis.operations[i].gas.0.clone()), ["1/3", "2/3", "3/5", "2/3"]);
    assert_eq!(texts(4, |i| analysis.operations[i].strategy.0.clone()), ["5/11", "0", "0", "6/11"]);
    assert_eq!(texts(2, |j| analysis.resources[j].strategy.0.clone()), ["5/11", "6/11"]);
    assert_eq!(
        texts(4, |i| analysis.operations[i].worst_block.0.clone()),
        ["15/8", "0", "0", "9/8"]
    );
}

#[test]
fn the_strategies_are_an_equilibrium_of_the_game_as_defined() {
    for_random_tables(40, (25, 8), |cells, _| {
        let analysis = study(&cells.csv()).analysis;
        let (capacity, rows) = cells.0.split_last().unwrap();
        let value = Num::ONE / &analysis.alpha.0;
        let resources = capacity.len();
        let y: Vec<Num> =
            (0..resources).map(|j| analysis.resources[j].strategy.0.clone()).collect();
        let mut columns = vec![Num::ZERO; resources];
        let mut total = Num::ZERO;
        for (i, row) in rows.iter().enumerate() {
            let shares: Vec<Num> = row.iter().zip(capacity).map(|(w, b)| w / b).collect();
            let gas = shares.iter().max().unwrap();
            let x = analysis.operations[i].strategy.0.clone();
            assert_eq!(analysis.operations[i].gas.0, *gas);
            assert!(x >= Num::ZERO);
            if !gas.is_zero() {
                assert!(sum((0..resources).map(|j| &shares[j] / gas * &y[j])) >= value);
                for (column, share) in columns.iter_mut().zip(&shares) {
                    *column += share / gas * &x;
                }
                total += x;
            }
        }
        assert!(columns.iter().all(|column| *column <= value));
        assert!(y.iter().all(|weight| *weight >= Num::ZERO));
        assert_eq!(total, Num::ONE);
        assert_eq!(sum(y.into_iter()), Num::ONE);
        assert!(Num::ONE <= analysis.alpha.0 && analysis.alpha.0 <= Num::from(resources));
    });
}

#[test]
fn alpha_ignores_order_copies_and_units() {
    for_random_tables(20, (14, 6), |cells, rng| {
        let operations = cells.0.len() - 1;
        let resources = cells.0[0].len();
        let i = rng.usize(..operations);
        let j = rng.usize(..resources);
        let expected = alpha(&cells);
        let unchanged = |change: &mut dyn FnMut(&mut Vec<Vec<Num>>)| {
            let mut changed = cells.clone();
            change(&mut changed.0);
            assert_eq!(alpha(&changed), expected);
        };
        unchanged(&mut |rows| rng.shuffle(&mut rows[..operations]));
        let mut order: Vec<usize> = (0..resources).collect();
        rng.shuffle(&mut order);
        unchanged(&mut |rows| {
            rows.iter_mut().for_each(|row| *row = order.iter().map(|&j| row[j].clone()).collect())
        });
        unchanged(&mut |rows| rows.insert(0, rows[i].clone()));
        unchanged(&mut |rows| rows.iter_mut().for_each(|row| row.push(row[j].clone())));
        for scale in [num("1000000000000"), num("1/1000000000000")] {
            unchanged(&mut |rows| rows[i].iter_mut().for_each(|cell| *cell *= &scale));
            unchanged(&mut |rows| rows.iter_mut().for_each(|row| row[j] *= &scale));
        }
    });
}

fn with_mixes(cells: &NumberTable, rng: &mut fastrand::Rng, within: &str) -> Study {
    let mut counts =
        || (1..cells.0.len()).map(|i| rng.u32(u32::from(i == 1)..50).to_string()).collect();
    let mut scenario = Scenario::of(&cells.with(&[
        ("frequency: a", counts()),
        ("frequency: b", counts()),
        ("frequency: c", counts()),
    ]));
    scenario.settings.within = within.into();
    study_of(&scenario)
}

#[test]
fn a_wider_workload_never_loses_less() {
    for_random_tables(25, (14, 6), |cells, rng| {
        let [none, some, much] = ["0", "30", "250"]
            .map(|within| with_mixes(&cells, &mut rng.clone(), within).findings(&[]).unwrap());
        let on = |findings: &Findings, workload| findings.analysis.alpha_on(workload).clone();
        let worst = on(&none, Workload::Worst);
        let blend = on(&none, Workload::Blend);
        assert!(
            none.analysis.mixes.iter().all(|mix| Num::ONE <= mix.alpha.0 && mix.alpha.0 <= blend)
                && blend <= worst
        );
        let ranges = [&none, &some, &much].map(|findings| on(findings, Workload::Range));
        assert_eq!(ranges[0], none.analysis.mixes[0].alpha.0);
        assert!(ranges[0] <= ranges[1] && ranges[1] <= ranges[2] && ranges[2] <= worst);
        for attained in [Workload::Blend, Workload::Range]
            .map(|workload| some.analysis.worst_mix(workload).unwrap())
        {
            let block = some.block_of(&attained.certificate);
            let gas = block.iter().fold(Num::ZERO, |gas, (i, count)| gas + count * some.gas(i));
            assert_eq!(some.table.loads(&block).into_iter().max(), Some(gas / &attained.alpha.0));
        }
    });
}

#[test]
fn a_range_without_bounds_is_the_worst_case() {
    for_random_tables(12, (12, 6), |cells, _| {
        let analysis =
            study(&cells.with(&[("min frequency", vec!["0".into(); cells.0.len() - 1])])).analysis;
        assert_eq!(analysis.frequency_range.as_ref().unwrap().alpha.0, analysis.alpha.0);
    });
}

#[test]
fn a_rounded_table_is_safe_and_audits_as_safe() {
    for_random_tables(20, (14, 6), |cells, rng| {
        let mut scenario = Scenario::of(&cells.csv());
        scenario.settings.gas_limit = rng.u64(1..10u64.pow(rng.clone().u32(1..12))).to_string();
        let rounded = study_of(&scenario);
        assert!(
            rounded.findings(&[Part::GasTable]).unwrap().parts.gas_table.as_ref().unwrap().alpha.0
                >= rounded.analysis.alpha.0
        );
        let adopted = study(&gas_table_csv(&rounded));
        assert!(adopted.table().current_gas[0].prices.iter().all(|price| price.exact().is_int()));
        let findings = adopted.findings(&[Part::Audit]).unwrap();
        assert_eq!(findings.parts.current_gas.as_ref().unwrap().safety(), Safety::Safe);
    });
}

#[test]
fn an_anchor_keeps_its_cost() {
    let mut scenario = Scenario::of(TABLE_1);
    scenario.settings.anchor = "Op3".into();
    scenario.settings.anchor_cost = "21,001".into();
    let table =
        study_of(&scenario).findings(&[Part::GasTable]).unwrap().parts.gas_table.clone().unwrap();
    assert_eq!(table.limit.0, num("35001"));
    assert_eq!(texts(4, |i| table.costs[i].0.clone()), ["11667", "23334", "21001", "23334"]);
}

#[test]
fn the_audit_names_the_resource_and_the_block() {
    let audit = gasdim::analyze(&table("underpriced.csv")).unwrap().audit().unwrap().unwrap();
    assert_eq!(audit.resource.as_deref(), Some("r2"));
    let block: Vec<_> =
        audit.block.unwrap().into_iter().map(|entry| (entry.operation, entry.count.0)).collect();
    assert_eq!(block, [("Op2".into(), num("5/2"))]);
}

#[test]
fn what_if_matches_the_edited_table() {
    for_random_tables(4, (10, 5), |cells, _| {
        let block_lp = study(&cells.csv()).block_lp;
        let last = cells.0[0].len() - 1;
        for (factor, expected) in with_capacity_scaled(&block_lp, last).unwrap() {
            let mut scaled = cells.clone();
            scaled.0.last_mut().unwrap()[last] *= factor;
            assert_eq!(alpha(&scaled), expected.value);
        }
        let fewer = NumberTable(cells.0.iter().map(|row| row[..last].to_vec()).collect());
        assert_eq!(
            without_resource(&block_lp, last).unwrap().value,
            if last > 0 { alpha(&fewer) } else { Num::ZERO }
        );
    });
}

#[test]
fn a_float_bound_is_close_to_the_loss_and_never_above_it() {
    let check = |cells: NumberTable, rng: &mut fastrand::Rng| {
        let study = with_mixes(&cells, rng, "40");
        let game = FloatGame::new(&study.block_lp);
        let costs: Vec<f64> =
            (0..game.height()).map(|i| f64::from(!study.block_lp.gas.is_free(i))).collect();
        for workload in study.table().workloads() {
            let block = Estimator::new(&study.block_lp, &game, workload).optimal_block(
                &costs,
                f64::INFINITY,
                &mut 0,
            );
            let lower_bound = Num::try_from(worth(&block, &costs)).unwrap();
            let exact = study.analysis.alpha_on(workload);
            assert!(
                lower_bound <= *exact && lower_bound * num("1000001/1000000") > *exact,
                "{workload:?}"
            );
        }
    };
    for_random_tables(10, (20, 6), check);
    for_random_tables(2, (900, 6), check);
}
