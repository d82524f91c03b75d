use super::*;
use crate::model::{Block, Num, Scenario, Workload};
use crate::study::Study;
use crate::testing::{
    Cells, TABLE_1, for_random_tables, known_answers, num, study, study_of, table,
};
use serde_json::Value;

fn alpha(cells: &Cells) -> Num {
    study(&cells.csv()).analysis.worst.value.clone()
}

fn texts(count: usize, number: impl Fn(usize) -> Num) -> Vec<String> {
    (0..count).map(|at| number(at).to_string()).collect()
}

#[test]
fn every_known_answer_is_matched_exactly() {
    for (name, table, expected) in known_answers() {
        let json: Value =
            serde_json::from_str(&crate::analyze(&table).unwrap().to_json().unwrap()).unwrap();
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
    assert_eq!(analysis.worst.value, num("11/8"));
    assert_eq!(texts(4, |i| analysis.packer.gas.get(i)), ["1/3", "2/3", "3/5", "2/3"]);
    assert_eq!(texts(4, |i| analysis.operation_strategy(i)), ["5/11", "0", "0", "6/11"]);
    assert_eq!(texts(2, |j| analysis.resource_strategy(j)), ["5/11", "6/11"]);
    assert_eq!(texts(4, |i| analysis.worst.block.count(i)), ["15/8", "0", "0", "9/8"]);
    assert_eq!(Region::new(&analysis, 0, 1).worst, (num("8/11"), num("8/11")));
}

#[test]
fn the_two_resource_region_is_the_hull_of_the_game() {
    let outline = Region::new(&study(TABLE_1).analysis, 0, 1).outline;
    let percent: Vec<_> =
        outline.iter().map(|(x, y)| ((x * 100.0).round(), (y * 100.0).round())).collect();
    assert_eq!(percent, [(0.0, 100.0), (60.0, 100.0), (100.0, 56.0), (100.0, 0.0)]);
}

#[test]
fn the_strategies_are_an_equilibrium_of_the_game_as_defined() {
    for_random_tables(40, (25, 8), |cells, _| {
        let analysis = study(&cells.csv()).analysis;
        let (capacity, rows) = cells.0.split_last().unwrap();
        let (value, resources) = (Num::ONE / &analysis.worst.value, capacity.len());
        let sum =
            |terms: &mut dyn Iterator<Item = Num>| terms.fold(Num::ZERO, |sum, term| sum + term);
        let (mut columns, mut total) = (vec![Num::ZERO; resources], Num::ZERO);
        for (i, row) in rows.iter().enumerate() {
            let shares: Vec<Num> = row.iter().zip(capacity).map(|(w, b)| w / b).collect();
            let (gas, x) = (shares.iter().max().unwrap(), analysis.operation_strategy(i));
            assert_eq!(analysis.packer.gas.get(i), *gas);
            assert!(x >= Num::ZERO);
            if !gas.is_zero() {
                assert!(
                    sum(&mut (0..resources)
                        .map(|j| &shares[j] / gas * analysis.resource_strategy(j)))
                        >= value
                );
                columns
                    .iter_mut()
                    .zip(&shares)
                    .for_each(|(column, share)| *column += share / gas * &x);
                total += x;
            }
        }
        assert!(columns.iter().all(|column| *column <= value));
        assert!((0..resources).all(|j| analysis.resource_strategy(j) >= Num::ZERO));
        assert_eq!(
            (total, sum(&mut (0..resources).map(|j| analysis.resource_strategy(j)))),
            (Num::ONE, Num::ONE)
        );
        assert!(Num::ONE <= analysis.worst.value && analysis.worst.value <= Num::from(resources));
    });
}

#[test]
fn alpha_ignores_order_copies_and_units() {
    for_random_tables(20, (14, 6), |cells, rng| {
        let (operations, resources) = (cells.0.len() - 1, cells.0[0].len());
        let (i, j, expected) = (rng.usize(..operations), rng.usize(..resources), alpha(&cells));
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

fn with_mixes(cells: &Cells, rng: &mut fastrand::Rng, within: &str) -> Study {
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
        let [none, some, much] =
            ["0", "30", "250"].map(|within| with_mixes(&cells, &mut rng.clone(), within).analysis);
        let (worst, blend) = (none.alpha(Workload::Worst), none.alpha(Workload::Blend));
        assert!(
            none.mixes.iter().all(|mix| Num::ONE <= mix.alpha && mix.alpha <= *blend)
                && blend <= worst
        );
        let ranges = [&none, &some, &much].map(|analysis| analysis.alpha(Workload::Range));
        assert_eq!(*ranges[0], none.mixes[0].alpha);
        assert!(ranges[0] <= ranges[1] && ranges[1] <= ranges[2] && ranges[2] <= worst);
        for attained in [&some.blend, &some.range].into_iter().flatten() {
            assert_eq!(
                some.loads_at_gas_limit(&attained.block).into_iter().max(),
                Some(Num::ONE / &attained.value)
            );
        }
    });
}

#[test]
fn a_range_without_bounds_is_the_worst_case() {
    for_random_tables(12, (12, 6), |cells, _| {
        let analysis =
            study(&cells.with(&[("min frequency", vec!["0".into(); cells.0.len() - 1])])).analysis;
        assert_eq!(analysis.range.as_ref().unwrap().value, analysis.worst.value);
    });
}

#[test]
fn a_rounded_table_is_safe_and_audits_as_safe() {
    for_random_tables(20, (14, 6), |cells, rng| {
        let mut scenario = Scenario::of(&cells.csv());
        scenario.settings.gas_limit = rng.u64(1..10u64.pow(rng.clone().u32(1..12))).to_string();
        let rounded = study_of(&scenario);
        assert!(rounded.gas_table().unwrap().alpha >= rounded.analysis.worst.value);
        let adopted = study(&crate::report::gas_table_csv(&rounded).unwrap());
        assert!(adopted.table().current_gas[0].prices.iter().all(|price| price.exact().is_int()));
        let Some(audit) = adopted.audit().unwrap() else { panic!("no audit") };
        assert!(matches!(&*audit, Audit::Bounded(findings) if findings.overrun.factor <= Num::ONE));
    });
}

#[test]
fn an_anchor_keeps_its_cost() {
    let mut scenario = Scenario::of(TABLE_1);
    (scenario.settings.anchor, scenario.settings.anchor_cost) = ("Op3".into(), "21,001".into());
    let GasTable { limit, costs, .. } = study_of(&scenario).gas_table().unwrap();
    assert_eq!(limit, num("35001"));
    assert_eq!(texts(4, |i| costs[0][i].exact()), ["11667", "23334", "21001", "23334"]);
}

#[test]
fn the_audit_names_the_resource_and_the_block() {
    let audit = study(&table("underpriced.csv")).audit().unwrap().unwrap();
    let Audit::Bounded(findings) = &*audit else { panic!("unbounded") };
    assert_eq!(findings.overrun.resource, 1);
    assert!(findings.overrun.block.iter().eq(Block::new(vec![(1, num("5/2"))]).iter()));
}

#[test]
fn what_if_matches_the_edited_table() {
    for_random_tables(4, (10, 5), |cells, _| {
        let (packer, last) = (study(&cells.csv()).analysis, cells.0[0].len() - 1);
        for (factor, expected) in with_capacity_scaled(&packer.packer, last).unwrap() {
            let mut scaled = cells.clone();
            scaled.0.last_mut().unwrap()[last] *= factor;
            assert_eq!(alpha(&scaled), expected);
        }
        let fewer = Cells(cells.0.iter().map(|row| row[..last].to_vec()).collect());
        assert_eq!(
            without_resource(&packer.packer, last).unwrap(),
            (last > 0).then(|| alpha(&fewer))
        );
    });
}

#[test]
fn a_float_floor_is_close_to_the_loss_and_never_above_it() {
    let check = |cells: Cells, rng: &mut fastrand::Rng| {
        let study = with_mixes(&cells, rng, "40");
        let game = FloatGame::new(study.packer());
        let costs: Vec<f64> =
            (0..game.height()).map(|i| f64::from(!study.packer().gas.is_free(i))).collect();
        for workload in study.table().workloads() {
            let block = Estimator::new(study.packer(), &game, workload).dearest(
                &costs,
                f64::INFINITY,
                &mut 0,
            );
            let (floor, exact) =
                (Num::try_from(worth(&block, &costs)).unwrap(), study.analysis.alpha(workload));
            assert!(floor <= *exact && floor * num("1000001/1000000") > *exact, "{workload:?}");
        }
    };
    for_random_tables(10, (20, 6), check);
    for_random_tables(2, (900, 6), check);
}
