//! Scores any rule on the answer's workload, whether that is a table's or a log's.

use super::on_log::PooledLog;
use super::on_table::TableWorkload;
use super::rule::{Comparison, Rule, todays_charges};
use crate::analysis::BlockLp;
use crate::solver::Failure;
use gasdim_model::{Num, Table, Workload};
use gasdim_results::{AnswerCertificates, CapacityChange, Charge, Exact, OverrunProof};
use gasdim_results::{MIN_PACKED_BLOCKS, PACKING_LOOKAHEAD};

pub struct Judge<'a> {
    pub table: &'a Table,
    pub workload: Workload,
    /// If there is one, its pooled mix is the workload, and the table serves only for overruns.
    pub log: Option<&'a PooledLog>,
    on_table: TableWorkload<'a>,
    todays_charges: Vec<Charge>,
}

impl<'a> Judge<'a> {
    pub fn new(block_lp: &'a BlockLp, workload: Workload, log: Option<&'a PooledLog>) -> Self {
        Self {
            table: &block_lp.table,
            workload,
            log,
            on_table: TableWorkload::new(block_lp, workload),
            todays_charges: todays_charges(&block_lp.table).unwrap_or_default(),
        }
    }

    /// The proofs of all that has been scored so far.
    pub(super) fn certificates(&self) -> AnswerCertificates {
        self.on_table.certificates()
    }

    /// Whether the checks of every capacity would end in reasonable time.
    pub(super) fn can_vary_capacities(&self) -> bool {
        self.log.is_some() || self.on_table.can_vary_capacities()
    }

    /// Fails with [`Failure::Unbounded`] if an operation uses a resource and no limit counts it.
    pub(super) fn overrun(
        &mut self,
        change: Option<&CapacityChange>,
    ) -> Result<OverrunProof, Failure> {
        self.on_table.overrun(&self.todays_charges, change)
    }

    pub fn loss_of_split(&mut self, groups: &[Vec<usize>]) -> Result<Num, Failure> {
        self.loss(&Rule::Split(groups.to_vec()))
    }

    pub(super) fn loss(&mut self, rule: &Rule) -> Result<Num, Failure> {
        Ok(self.losses(rule, &[None])?.remove(0))
    }

    /// The comparison's gain under each change of a capacity. Costs follow the new shares.
    pub(super) fn gains(
        &mut self,
        comparison: &Comparison,
        changes: &[Option<CapacityChange>],
    ) -> Result<Vec<Exact>, Failure> {
        let before = self.losses(&comparison.before, changes)?;
        let after = self.losses(&comparison.after, changes)?;
        Ok(ratios(before, after))
    }

    /// Each period's first block, or its mix. A period that uses nothing is left out.
    pub(super) fn period_names(&self) -> Vec<String> {
        match self.log {
            Some(log) => log.period_names(),
            None => self.on_table.period_names(),
        }
    }

    pub(super) fn gains_by_period(
        &mut self,
        comparison: &Comparison,
    ) -> Result<Vec<Exact>, Failure> {
        let before = self.losses_by_period(&comparison.before)?;
        let after = self.losses_by_period(&comparison.after)?;
        Ok(ratios(before, after))
    }

    /// The ratio of the blocks that a builder needs, where the log has enough of them to tell.
    pub(super) fn packed_gain(
        &mut self,
        comparison: &Comparison,
    ) -> Result<Option<Exact>, Failure> {
        let Some(log) = self.log.filter(|log| !log.rows_are_blocks) else { return Ok(None) };
        let mut blocks_needed = |rule: &Rule| -> Result<usize, Failure> {
            let factor = self.factor(rule, None)?;
            Ok(log.blocks_needed(&self.charges(rule), &factor, PACKING_LOOKAHEAD))
        };
        let after = blocks_needed(&comparison.after)?;
        if after < MIN_PACKED_BLOCKS {
            return Ok(None);
        }
        let before = blocks_needed(&comparison.before)?;
        Ok(Some(Exact(Num::from(before) / Num::from(after))))
    }

    fn losses(
        &mut self,
        rule: &Rule,
        changes: &[Option<CapacityChange>],
    ) -> Result<Vec<Num>, Failure> {
        let charges = self.charges(rule);
        let all_apart = self.charges(&Rule::all_apart(self.table.resources.len()));
        let mut losses = match self.log {
            _ if charges == all_apart => vec![Num::ONE; changes.len()],
            Some(log) => log.losses(&charges, changes),
            None => self.on_table.losses(&charges, changes)?,
        };
        for (loss, change) in losses.iter_mut().zip(changes) {
            *loss *= self.factor(rule, change.as_ref())?;
        }
        Ok(losses)
    }

    fn losses_by_period(&mut self, rule: &Rule) -> Result<Vec<Num>, Failure> {
        let charges = self.charges(rule);
        let losses = match self.log {
            Some(log) => log.losses_by_period(&charges),
            None => self.on_table.losses_by_period(&charges)?,
        };
        let factor = self.factor(rule, None)?;
        Ok(losses.into_iter().map(|loss| loss * &factor).collect())
    }

    fn charges(&self, rule: &Rule) -> Vec<Charge> {
        match rule {
            Rule::Split(groups) => groups.iter().cloned().map(Charge::Group).collect(),
            _ => self.todays_charges.clone(),
        }
    }

    /// What the rule multiplies its charges by.
    fn factor(&mut self, rule: &Rule, change: Option<&CapacityChange>) -> Result<Num, Failure> {
        Ok(match rule {
            Rule::Split(_) | Rule::Today => Num::ONE,
            Rule::TodayWithSafeLimit => self.overrun(None)?.certificate.factor.0,
            Rule::TodayMadeSafe => self.overrun(change)?.certificate.factor.0,
        })
    }
}

/// The rule after a change is always safe, so its loss is at least 1 and never zero.
fn ratios(before: Vec<Num>, after: Vec<Num>) -> Vec<Exact> {
    before.into_iter().zip(after).map(|(before, after)| Exact(before / after)).collect()
}
