//! Losses and overruns on a table, with the proof of each that takes a linear program.

use crate::analysis::{BlockLp, certificate, highest_load, overrun_certificate};
use crate::solver::Failure;
use gasdim_model::{Costs, Num, Workload};
use gasdim_results::{AnswerCertificates, CapacityChange, Charge, LossProof, OverrunProof};

/// The most work that the checks of capacities may take, in visits to a cell of the table. It is
/// about a second natively, with the checker.
const MAX_WORK: usize = 50_000_000;
/// An exact linear program slows down steeply beyond this many resources, however few its rows.
const MAX_RESOURCES_IN_PROGRAMS: usize = 32;

pub(super) struct TableWorkload<'a> {
    block_lp: &'a BlockLp,
    workload: Workload,
    /// Each loss of a dimension that took a linear program.
    solved: Vec<(LossProof, Num)>,
    overruns: Vec<OverrunProof>,
}

impl<'a> TableWorkload<'a> {
    pub(super) fn new(block_lp: &'a BlockLp, workload: Workload) -> Self {
        Self { block_lp, workload, solved: Vec::new(), overruns: Vec::new() }
    }

    pub(super) fn certificates(&self) -> AnswerCertificates {
        AnswerCertificates {
            losses: self.solved.iter().map(|(proof, _)| proof.clone()).collect(),
            overruns: self.overruns.clone(),
            ..AnswerCertificates::default()
        }
    }

    pub(super) fn can_vary_capacities(&self) -> bool {
        let table = &self.block_lp.table;
        let resources = table.resources.len();
        // How many passes over the table one loss is worth, from timing each kind of workload.
        let passes = match self.workload {
            Workload::Mix(_) => 1,
            _ if resources > MAX_RESOURCES_IN_PROGRAMS => return false,
            Workload::Blend => 10 * table.mixes.len(),
            Workload::Worst => 50,
            Workload::Range => 500,
        };
        let cells = table.operations.len() * resources;
        cells.saturating_mul(resources * passes) <= MAX_WORK
    }

    /// The loss of the rule with these dimensions, under each change.
    pub(super) fn losses(
        &mut self,
        charges: &[Charge],
        changes: &[Option<CapacityChange>],
    ) -> Result<Vec<Num>, Failure> {
        let mut losses = Vec::new();
        for change in changes {
            let changed = self.changed(change.as_ref());
            let block_lp = changed.as_ref().unwrap_or(self.block_lp);
            let mut loss = Num::ZERO;
            for charge in charges {
                block_lp.solver.heartbeat();
                loss = loss.max(self.dimension_loss(block_lp, charge, change)?);
            }
            losses.push(loss);
        }
        Ok(losses)
    }

    fn dimension_loss(
        &mut self,
        block_lp: &BlockLp,
        charge: &Charge,
        change: &Option<CapacityChange>,
    ) -> Result<Num, Failure> {
        if let Workload::Mix(_) = self.workload {
            return block_lp.loss(&[costs(block_lp, charge)], self.workload);
        }
        let is_this_one = |proof: &LossProof| proof.charge == *charge && proof.change == *change;
        if let Some((_, loss)) = self.solved.iter().find(|(proof, _)| is_this_one(proof)) {
            return Ok(loss.clone());
        }
        let optimum = block_lp.optimal_block(&costs(block_lp, charge), self.workload)?;
        let proof = LossProof {
            charge: charge.clone(),
            change: change.clone(),
            certificate: certificate(&block_lp.table, &optimum),
        };
        self.solved.push((proof, optimum.value.clone()));
        Ok(optimum.value)
    }

    /// A table's periods are its mixes, if it has several.
    pub(super) fn period_names(&self) -> Vec<String> {
        let mixes = &self.block_lp.table.mixes;
        if mixes.len() < 2 {
            return Vec::new();
        }
        mixes.iter().map(|mix| mix.name.clone()).collect()
    }

    pub(super) fn losses_by_period(&self, charges: &[Charge]) -> Result<Vec<Num>, Failure> {
        let measure: Vec<Costs> =
            charges.iter().map(|charge| costs(self.block_lp, charge)).collect();
        let periods = 0..self.period_names().len();
        periods.map(|mix| self.block_lp.loss(&measure, Workload::Mix(mix))).collect()
    }

    /// The highest load that today's dimensions let any resource reach.
    pub(super) fn overrun(
        &mut self,
        charges: &[Charge],
        change: Option<&CapacityChange>,
    ) -> Result<OverrunProof, Failure> {
        if let Some(known) = self.overruns.iter().find(|proof| proof.change.as_ref() == change) {
            return Ok(known.clone());
        }
        let changed = self.changed(change);
        let block_lp = changed.as_ref().unwrap_or(self.block_lp);
        let measure: Vec<Costs> = charges.iter().map(|charge| costs(block_lp, charge)).collect();
        let highest = highest_load(block_lp, &measure)?;
        let proof = OverrunProof {
            change: change.cloned(),
            resource: block_lp.table.resources[highest.resource].clone(),
            certificate: overrun_certificate(&block_lp.table, &highest),
        };
        self.overruns.push(proof.clone());
        Ok(proof)
    }

    fn changed(&self, change: Option<&CapacityChange>) -> Option<BlockLp> {
        change.map(|change| self.block_lp.with_capacity_times(change.resource, &change.factor.0))
    }
}

fn costs(block_lp: &BlockLp, charge: &Charge) -> Costs {
    match charge {
        Charge::Group(group) => block_lp.group_costs(group),
        Charge::Gas(column) => {
            let gas = &block_lp.table.current_gas[*column];
            block_lp.priced(&gas.prices, gas.limit.as_ref().unwrap_or(&Num::ONE))
        }
    }
}
