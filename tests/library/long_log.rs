//! A log that is read as a stream gives the figures that it gives as a table with every row.

use crate::testing::{Rows, answer, as_log_file, for_random_inputs, study_of};
use gasdim_core::digest::MAX_SUMS;
use gasdim_model::Scenario;
use gasdim_model::{Method, Num};
use gasdim_results::{Answer, Design, Exact, Findings, Safety, WorkloadLoss};
use gasdim_study::*;
use gasdim_table::Grid;
use std::sync::Arc;

/// A study whose scenario holds one block of the log.
fn streamed(scenario: &Scenario, max_sums: usize) -> Option<Study> {
    let file = as_log_file(&scenario.table);
    let table = Grid::of(&scenario.table).unwrap().with_blocks(1).write().into();
    let sample = Scenario { table, sample_of: Some(file.whole.clone()), ..scenario.clone() };
    // The one block may use no resource.
    let input = Input { file: Some(&file), max_sums, ..(&sample).into() };
    match Study::open(input, &Default::default()) {
        (report, Err(_)) if !report.errors().is_empty() => None,
        (_, study) => Some(study.unwrap()),
    }
}

fn for_random_logs(count: u64, mut check: impl FnMut(Scenario)) {
    for_random_inputs(count, |text, kind| {
        if matches!(kind, Rows::Transactions | Rows::WholeBlocks) {
            check(Scenario::of(text));
        }
    });
}

fn worked_out(mut study: Study, wanted: &[Part]) -> (Arc<Findings>, Study) {
    (study.run(wanted, Reach::Splits, 1, &mut |_, _| {}).unwrap(), study)
}

fn losses(workloads: &[WorkloadLoss]) -> Vec<Exact> {
    workloads.iter().map(|loss| loss.alpha.clone()).collect()
}

/// What a result says, without the rows and the proofs that it says it with.
fn figures(findings: &Findings) -> String {
    let Findings { analysis, parts, .. } = findings;
    let audit = parts.current_gas.as_ref();
    let audit =
        audit.map(|audit| (&audit.overrun, &audit.largest_safe_limit, losses(&audit.workloads)));
    let today = parts.today.as_ref().map(|today| (&today.overrun, losses(&today.workloads)));
    let what_if = parts.what_if.as_ref().map(|what_if| (&what_if.capacity, &what_if.dropped));
    let design = parts.design.as_ref().map(|design| (&design.alpha, losses(&design.workloads)));
    let mut answer = Answer::clone(parts.answer.as_ref().unwrap());
    answer.certificates = Default::default();
    for split in &mut answer.by_k {
        split.bound_certificate = Default::default();
    }
    // Which of several free operations comes first depends on the rows' order.
    if let Some(today) = &mut answer.today
        && today.overrun == Some(gasdim::Overrun::Unbounded)
    {
        today.resource = None;
    }
    let figures = (&analysis.alpha, &analysis.mixes, audit, today, what_if, design, answer);
    format!("{figures:#?}")
}

#[test]
fn every_figure_is_of_all_the_rows() {
    let wanted = [Part::Answer, Part::Audit, Part::Today, Part::WhatIf, Part::Designs];
    let mut compared = 0;
    for_random_logs(200, |scenario| {
        let Some(streamed) = streamed(&scenario, MAX_SUMS) else { return };
        let (findings, study) = worked_out(streamed, &wanted);
        assert_eq!(
            figures(&findings),
            figures(&worked_out(study_of(&scenario), &wanted).0),
            "{}",
            scenario.table
        );
        let verified = gasdim::verify(&study.answer_json().unwrap().unwrap()).unwrap();
        assert_eq!(verified.not_checked.len(), 2);
        compared += 1;
    });
    assert!(compared > 60);
}

#[test]
fn the_cheapest_fill_is_that_of_all_the_rows() {
    for_random_logs(60, |scenario| {
        let is_fee = scenario.table.contains("g0\n") && scenario.table.ends_with(",\n");
        let scenario = Scenario::of(&scenario.table.replace("current gas: g0", "current fee"));
        if !is_fee {
            return;
        }
        let Some(streamed) = streamed(&scenario, MAX_SUMS) else { return };
        let [streamed_fees, table_fees] = [streamed, study_of(&scenario)].map(|study| {
            let fills = worked_out(study, &[Part::Audit]).0.parts.cheapest_fill.clone().unwrap();
            fills.into_iter().map(|fill| fill.fee).collect::<Vec<_>>()
        });
        assert_eq!(streamed_fees, table_fees);
    });
}

#[test]
fn a_design_for_the_worst_case_holds_for_all_the_rows() {
    for_random_logs(40, |mut scenario| {
        for method in [Method::Partition, Method::Factorization] {
            let settings = &mut scenario.settings;
            settings.k = Some(2);
            settings.method = method;
            settings.workload = "worst".into();
            let Some(mut study) = streamed(&scenario, MAX_SUMS) else { return };
            study.ask_for_design(false).unwrap();
            study.run(&[Part::DesignTables], Reach::OneDesign, 1, &mut |_, _| {}).unwrap();
            let design: Arc<Design> = study.asked_design(false).unwrap().1;
            // Scored on every row, and scaled to be just safe there, the same plan loses the same.
            let every_row =
                study_of(&Scenario { design: study.to_share().design, ..scenario.clone() });
            assert_eq!(every_row.asked_design(false).unwrap().1.alpha, design.alpha);
        }
    });
}

#[test]
fn coarse_sums_still_give_exact_losses_and_true_bounds() {
    let mut unproven = 0;
    for_random_logs(100, |scenario| {
        let Some(study) = streamed(&scenario, 3).filter(|study| study.extent().is_coarse()) else {
            return;
        };
        let (findings, study) = worked_out(study, &Part::ANSWER);
        assert!(findings.parts.design.is_none() && findings.parts.by_k.is_empty());
        let coarse = findings.parts.answer.as_ref().unwrap();
        let every_row = worked_out(study_of(&scenario), &[Part::Answer]).1;
        for split in &coarse.by_k {
            let best = answer(&every_row).split(split.k).loss.clone();
            assert!(split.lower_bound <= best && best <= split.loss);
            let costs = |names: &Vec<String>| {
                let group: Vec<usize> =
                    names.iter().map(|name| every_row.table().resource(name).unwrap()).collect();
                every_row.block_lp.group_costs(&group)
            };
            let measure: Vec<_> = split.groups.iter().map(costs).collect();
            let loss: Num =
                every_row.block_lp.loss(&measure, gasdim_model::Workload::Mix(0)).unwrap();
            assert!(coarse.rows_are_blocks || split.loss.0 == loss);
            unproven += usize::from(!split.proven_optimal);
        }
        assert_eq!(
            gasdim::verify(&study.answer_json().unwrap().unwrap()).unwrap().not_checked.len(),
            3
        );
    });
    assert!(unproven > 0);
}

#[test]
fn the_engine_shows_what_the_logs_worker_hands_over() {
    let text = "block,a,b,current gas\n1,1,0,1\n1,0,1,1\n2,1,1,1\n2,9,1,1\n3,1,0,1\n3,0,2,2\ncapacity,9,9,9\n";
    let file = as_log_file(text);
    let table = text.replace("2,1,1,1\n2,9,1,1\n", "").into();
    let sample = Scenario { table, sample_of: Some(file.whole.clone()), ..Scenario::default() };
    let safety = |study: &Study| {
        study.findings(&[Part::Today]).unwrap().parts.today.as_ref().unwrap().safety()
    };

    let mut engine = study_of(&sample);
    assert_eq!(safety(&engine), Safety::UnknownBeyondSample);
    let input = Input { file: Some(&file), ..(&sample).into() };
    let results =
        Study::open(input, &Default::default()).1.unwrap().long_log_results().unwrap().unwrap();
    let sent = serde_json::to_string(&results).unwrap();
    engine.take_long_log_results(serde_json::from_str(&sent).unwrap()).unwrap();
    assert_eq!(safety(&engine), Safety::Unsafe);
    assert_eq!((answer(&engine).transactions, answer(&engine).is_of_sample()), (Some(6), false));
    gasdim::verify(&engine.analysis_json(engine.as_checked()).unwrap()).unwrap();
    assert_eq!(engine.to_share().table, sample.table);
}
