//! Judges the rules that the user has written, with the audit that today's rules get.

use super::Study;
use super::today::judge_limits;
use gasdim_core::analysis::payers::{Groups, payers};
use gasdim_core::analysis::written_rule;
use gasdim_core::answer::PooledLog;
use gasdim_model::{Costs, GasColumn, Log, Num, RuleId, Table, WholeColumn, Workload};
use gasdim_results::{Exact, Overrun, Payer, RuleAudit, StudyError, Today, WrittenRule};
use gasdim_table::log;
use std::sync::{Arc, PoisonError};

fn limit_of(dimension: &GasColumn) -> Num {
    dimension.limit.clone().unwrap_or(Num::ONE)
}

/// The rules that have been searched so far, each with the workload that its loss is on.
pub(crate) type WrittenRules = Vec<((RuleId, Workload), Arc<WrittenRule>)>;

impl Study {
    /// What joined rows can do under a rule, and its highest safe limits. It has yet to pass the checker.
    pub(super) fn written(&self, rule: RuleId) -> Result<Option<Arc<WrittenRule>>, StudyError> {
        if !self.table().is_searched(rule) {
            return Ok(None);
        }
        let key = (rule, self.answer_workload());
        let mut known = self.written.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, written)) = known.iter().find(|(other, _)| *other == key) {
            return Ok(Some(written.clone()));
        }
        let written = Arc::new(written_rule(&self.block_lp, rule, key.1)?);
        known.push((key, written.clone()));
        Ok(Some(written))
    }

    /// Each proposal on the answer's workload. They have yet to pass the checker.
    pub(super) fn rules(&self) -> Result<Vec<RuleAudit>, StudyError> {
        let table = self.table();
        let workload = table.workload_key(self.answer_workload());
        let mut rules = Vec::new();
        for (index, (proposal, audit)) in
            table.proposals.iter().zip(self.audits_of_proposals()?).enumerate()
        {
            let loss = audit.workloads.iter().find(|loss| loss.workload == workload);
            let safe_limits = match &audit.overrun {
                Overrun::Factor(factor) => proposal
                    .dimensions
                    .iter()
                    .map(|dimension| Exact(limit_of(dimension) / &factor.0))
                    .collect(),
                Overrun::Unbounded => Vec::new(),
            };
            rules.push(RuleAudit {
                name: proposal.name.clone(),
                dimensions: proposal.dimensions.len(),
                overrun: audit.overrun.clone(),
                loss: loss.ok_or(StudyError::Fault("rules".into()))?.alpha.clone(),
                workload: workload.clone(),
                safe_limits,
                audit: Today { written: self.written(RuleId::Proposal(index))?, ..audit.clone() },
            });
        }
        Ok(rules)
    }

    fn audits_of_proposals(&self) -> Result<&[Today], StudyError> {
        if let Some(known) = self.proposals.get() {
            return Ok(known);
        }
        let mut audits = Vec::new();
        for proposal in &self.table().proposals {
            let priced = |dimension: &GasColumn| {
                self.block_lp.priced(&dimension.prices, &limit_of(dimension))
            };
            let measure: Vec<Costs> = proposal.dimensions.iter().map(priced).collect();
            let audit = judge_limits(&self.block_lp, &measure, None)?;
            audits.push(Today { is_of_sample: self.extent().sample_of().is_some(), ..audit });
        }
        Ok(self.proposals.get_or_init(|| audits))
    }

    /// Who pays more under each proposal. It is empty if the table gives today's rules no limit.
    pub(super) fn payers(&self) -> Arc<Vec<Vec<Payer>>> {
        let table = self.table();
        let work_out = || match self.rows.log() {
            _ if table.proposals.is_empty() => Vec::new(),
            Some(pooled) => payers_by_proposal(table, &pooled.log, true),
            None => {
                let (log, _) = log::of_table(table);
                let pooled = PooledLog::new(log, false, self.block_lp.solver);
                payers_by_proposal(table, &pooled.log, table.log.is_some())
            }
        };
        self.payers.get_or_init(|| work_out().into()).clone()
    }
}

/// Transactions are told apart by their types, and operations by their names.
fn payers_by_proposal(table: &Table, log: &Log, is_log: bool) -> Vec<Vec<Payer>> {
    if log.today.is_empty() {
        return Vec::new();
    }
    let today: Vec<WholeColumn> =
        log.today.iter().map(|&column| log.shares[column].clone()).collect();
    let groups = match &log.types {
        Some(types) => Groups { names: &types.names, of_row: &|row| types.of_row[row].into() },
        None if is_log => Groups { names: &[String::new()], of_row: &|_| 0 },
        None => Groups { names: &table.operations, of_row: &|row| row },
    };
    let mut proposed = &log.proposals[..];
    let mut all = Vec::new();
    for proposal in &table.proposals {
        let (dimensions, rest) = proposed.split_at(proposal.dimensions.len());
        all.push(payers(&today, dimensions, &groups));
        proposed = rest;
    }
    all
}
