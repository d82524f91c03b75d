//! Makes a digest's figures those of all the rows of its log, and hands them to another worker.
//!
//! This is column generation, with the log's rows as the columns: [`Study::run`] adds the rows that
//! break a certificate, until none is left.

use super::designs::Detail;
use super::rows::Rows;
use super::{Part, Reach, Study};
use gasdim_core::design::BestByK;
use gasdim_core::digest::claims;
use gasdim_model::Table;
use gasdim_results::{Answer, Payer, StudyError};
use gasdim_table::{Reading, table_csv};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// All that the page shows of a long log, from the worker that holds its file.
#[derive(Serialize, Deserialize)]
pub struct LongLogResults {
    /// As a strict table.
    digest: String,
    best_by_k: Option<BestByK>,
    answer: Arc<Answer>,
    payers: Arc<Vec<Vec<Payer>>>,
}

/// The parts that need no search, among the `wanted` ones and those that they rest on.
pub(crate) fn before_search(wanted: &[Part], table: &Table) -> Vec<Part> {
    let mut parts = among(wanted, &[Part::Audit, Part::Today, Part::Rules, Part::WhatIf]);
    if wanted.contains(&Part::Answer) {
        // The answer rests on today's overrun, which is cheaper to settle by itself.
        parts.extend([if table.has_rules() { Part::Today } else { Part::Audit }, Part::Rules]);
    }
    parts
}

/// The `wanted` parts that need the search, but not the answer.
pub(crate) fn before_answer(wanted: &[Part]) -> Vec<Part> {
    among(wanted, &[Part::Design, Part::Designs, Part::DesignTables, Part::ByK])
}

fn among(wanted: &[Part], stage: &[Part]) -> Vec<Part> {
    wanted.iter().copied().filter(|part| stage.contains(part)).collect()
}

/// A digest's text has the figures of its rules, and the `sample` has what they are called.
fn with_words_of(sample: &Table, mut digest: Table) -> Table {
    digest.title.clone_from(&sample.title);
    digest.notes.clone_from(&sample.notes);
    digest.formulas.constants.clone_from(&sample.formulas.constants);
    for (proposal, original) in digest.proposals.iter_mut().zip(&sample.proposals) {
        proposal.description.clone_from(&original.description);
    }
    let proposed = digest.proposals.iter_mut().flat_map(|proposal| &mut proposal.dimensions);
    for (gas, original) in digest.current_gas.iter_mut().chain(proposed).zip(sample.gas_columns()) {
        gas.name.clone_from(&original.name);
        if let Some((opened, original)) = gas.opened.as_mut().zip(original.opened.as_ref()) {
            let opened = Arc::make_mut(opened);
            opened.closed.clone_from(&original.closed);
            opened.non_congesting.clone_from(&original.non_congesting);
        }
    }
    digest
}

impl Study {
    /// Starts the study afresh with the rows that break a claim of these parts, and says whether
    /// there were any.
    pub(super) fn add_rows_that_break(&mut self, parts: &[Part]) -> Result<bool, StudyError> {
        if !matches!(self.rows, Rows::Digest { .. }) {
            return Ok(false);
        }
        // Other values have digests of their own, and take long.
        let own_parts =
            parts.iter().copied().filter(|part| !matches!(part, Part::Assumptions | Part::Sweep));
        let findings = self.findings(&Vec::from_iter(own_parts))?;
        let mut claims = claims(&findings);
        // A tap on any bar shows that design in full, and the page then has no file to ask.
        if parts.contains(&Part::ByK) && parts.contains(&Part::DesignTables) {
            for k in 1..=self.best_by_k.as_ref().map_or(0, |by_k| by_k.0.len()) {
                let Some(plan) = self.best_plan(k)? else { continue };
                let design =
                    self.design(&plan, k, self.method(), &Detail::EveryWorkload, &self.checker())?;
                if let Some(design) = design {
                    claims.add_design(&design);
                }
            }
        }
        let Rows::Digest { digest, sample, .. } = &mut self.rows else { return Ok(false) };
        if !digest.hold_rows_that_break(claims) {
            return Ok(false);
        }
        let table = digest.table(sample);
        *self = self.on_table(table, self.rows.clone())?;
        Ok(true)
    }

    /// Works out all that the page can show of a long log. It is `None` without the log's file.
    pub fn long_log_results(&mut self) -> Result<Option<LongLogResults>, StudyError> {
        if !matches!(self.rows, Rows::Digest { .. }) {
            return Ok(None);
        }
        let wanted = [
            Part::Audit,
            Part::Today,
            Part::DesignTables,
            Part::ByK,
            Part::Answer,
            Part::Assumptions,
        ];
        let findings = self.run(&wanted, Reach::Splits, 1, &mut |_, _| {})?;
        Ok(Some(LongLogResults {
            digest: table_csv(self.table(), &[]),
            best_by_k: self.best_by_k.clone(),
            answer: findings.parts.answer.clone().ok_or(StudyError::Fault("answer".into()))?,
            payers: self.payers(),
        }))
    }

    /// Adopts what another worker has worked out from the log's file, once its answer passes the
    /// checker.
    pub fn take_long_log_results(&mut self, results: LongLogResults) -> Result<(), StudyError> {
        let digest =
            Reading::of_text(&results.digest).table.ok_or(StudyError::Fault("digest".into()))?;
        let digest = with_words_of(self.table(), digest);
        let mut study = self.on_table(digest, Rows::HandedOver(results.answer.clone()))?;
        study.check_answer(&results.answer)?;
        study.best_by_k = results.best_by_k;
        study.payers = results.payers.into();
        *self = study;
        Ok(())
    }
}
