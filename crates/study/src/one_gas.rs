//! The results about one gas number: its loss on each workload, the equilibria of the game, and how
//! the loss depends on the capacities.

use super::Study;
use gasdim_core::analysis::{
    BlockLp, OptimalBlock, certificate, with_capacity_scaled, without_resource,
};
use gasdim_core::solver::Failure;
use gasdim_model::{Num, Table, Workload};
use gasdim_results::{
    Analysis, CapacityPoint, Dropped, Equilibria, Exact, MixLoss, StudyError, Varied,
};
use gasdim_results::{Operation, Resource, WhatIf, WhatIfCertificates, WorstMix, exacts};
use gasdim_verify::Checker;
use std::sync::Arc;

/// The optimal blocks under g, for the workloads whose loss takes a linear program.
pub(crate) struct GasOptima {
    pub worst: OptimalBlock,
    blend: Option<OptimalBlock>,
    range: Option<OptimalBlock>,
}

impl GasOptima {
    pub(crate) fn solve(block_lp: &BlockLp) -> Result<Self, Failure> {
        Ok(Self {
            worst: block_lp.optimal_block(&block_lp.gas, Workload::Worst)?,
            blend: optimum_if_present(block_lp, Workload::Blend)?,
            range: optimum_if_present(block_lp, Workload::Range)?,
        })
    }

    /// It is `None` for a single mix, and for a workload that the table does not have.
    pub(crate) fn on(&self, workload: Workload) -> Option<&OptimalBlock> {
        match workload {
            Workload::Worst => Some(&self.worst),
            Workload::Blend => self.blend.as_ref(),
            Workload::Range => self.range.as_ref(),
            Workload::Mix(_) => None,
        }
    }
}

fn optimum_if_present(
    block_lp: &BlockLp,
    workload: Workload,
) -> Result<Option<OptimalBlock>, Failure> {
    if !block_lp.table.workloads().contains(&workload) {
        return Ok(None);
    }
    block_lp.optimal_block(&block_lp.gas, workload).map(Some)
}

/// Reads α and both strategies of the game from the worst block (Theorem 1), and adds the loss on
/// each kind of traffic.
pub(crate) fn analysis(block_lp: &BlockLp, optima: &GasOptima) -> Analysis {
    let table = &*block_lp.table;
    let worst = &optima.worst;
    Analysis {
        alpha: Exact(worst.value.clone()),
        game_value: Exact(Num::ONE / &worst.value),
        operations: (0..table.operations.len()).map(|i| operation(block_lp, worst, i)).collect(),
        resources: (0..table.resources.len()).map(|j| resource(table, worst, j)).collect(),
        certificate: certificate(table, worst),
        mixes: (0..table.mixes.len()).map(|m| mix_loss(block_lp, m)).collect(),
        any_blend_of_mixes: optima.blend.as_ref().map(|optimal| worst_mix(block_lp, optimal)),
        frequency_range: optima.range.as_ref().map(|optimal| worst_mix(block_lp, optimal)),
    }
}

/// An operation's strategy is its share of the worst block's gas.
fn operation(block_lp: &BlockLp, worst: &OptimalBlock, i: usize) -> Operation {
    let BlockLp { table, gas, .. } = block_lp;
    let count = worst.block.count(i);
    let cost = gas.get(i);
    let strategy = if count.is_zero() { Num::ZERO } else { &count * &cost / &worst.value };
    let binding_resource = (!gas.is_free(i)).then(|| table.resources[gas.binding(i)].clone());
    let name = table.operations[i].clone();
    Operation::new(name, Exact(cost), Exact(strategy), Exact(count), binding_resource)
}

/// A resource's strategy is its share of the prices, which add up to α.
fn resource(table: &Table, worst: &OptimalBlock, j: usize) -> Resource {
    let strategy = Exact(&worst.prices[j] / &worst.value);
    Resource::new(table.resources[j].clone(), strategy, Exact(table.capacity[j].clone()))
}

fn mix_loss(block_lp: &BlockLp, m: usize) -> MixLoss {
    let table = &block_lp.table;
    let mix = &table.mixes[m];
    let (highest_load, bottleneck) = block_lp.bottleneck(m);
    let total_gas = block_lp.gas.total(&mix.counts);
    let loss = Exact(&total_gas / highest_load);
    let bottleneck = table.resources[bottleneck].clone();
    let loads = exacts(table.loads(&mix.counts).into_iter().map(|load| load / &total_gas));
    let unmatched_share = (!mix.unmatched.is_zero()).then(|| Exact(mix.unmatched.clone()));
    MixLoss::new(mix.name.clone(), loss, bottleneck, loads, unmatched_share)
}

fn worst_mix(block_lp: &BlockLp, optimal: &OptimalBlock) -> WorstMix {
    let size = optimal.block.size();
    WorstMix {
        alpha: Exact(optimal.value.clone()),
        shares: exacts((0..block_lp.gas.len()).map(|i| optimal.block.count(i) / &size)),
        certificate: certificate(&block_lp.table, optimal),
    }
}

impl Study {
    /// What any equilibrium of the game can play, and whether the one on show is the only one.
    pub(super) fn equilibria(&self, checker: &Checker) -> Result<Arc<Equilibria>, StudyError> {
        if let Some(known) = self.equilibria.get() {
            return Ok(known.clone());
        }
        let table = self.table();
        let shown = &self.analysis.certificate;
        let certificate =
            certificate(table, &self.block_lp.fullest_equilibrium(&self.gas_optima.worst)?);
        let priced =
            table.resources.iter().zip(&certificate.prices).filter(|(_, price)| !price.0.is_zero());
        // The one on show is a corner of the set of equilibria, and this one is in its middle.
        let equilibria = Equilibria {
            unique_worst_block: certificate.block == shown.block,
            unique_resource_strategy: certificate.prices == shown.prices,
            operations: certificate.block.iter().map(|count| count.operation.clone()).collect(),
            resources: priced.map(|(name, _)| name.clone()).collect(),
            certificate,
        };
        checker.equilibria(&self.analysis, &equilibria)?;
        Ok(self.equilibria.get_or_init(|| equilibria.into()).clone())
    }

    /// α as the capacity of one resource varies, and α without each resource in turn.
    pub(super) fn what_if(
        &self,
        swept: Option<&Varied>,
        checker: &Checker,
    ) -> Result<WhatIf, StudyError> {
        let table = self.table();
        // Beside the answer's chart, it varies the same resource.
        let name = swept.map_or(&*self.settings().what_if, Varied::name);
        let varied = table.resource(name).unwrap_or_else(|| self.analysis.resources_by_weight()[0]);

        let mut certificates = WhatIfCertificates { capacity: Vec::new(), dropped: Vec::new() };
        let mut points = Vec::new();
        for (factor, worst) in with_capacity_scaled(&self.block_lp, varied)? {
            let capacity = Exact(&factor * &table.capacity[varied]);
            certificates.capacity.push((capacity, certificate(table, &worst)));
            points.push(CapacityPoint { factor: Exact(factor), alpha: Exact(worst.value) });
        }
        let mut dropped = Vec::new();
        for (j, name) in table.resources.iter().enumerate() {
            let worst = without_resource(&self.block_lp, j)?;
            certificates.dropped.push(certificate(table, &worst));
            let alpha = if worst.value.is_zero() { None } else { Some(Exact(worst.value)) };
            dropped.push(Dropped { resource: name.clone(), alpha });
        }

        let resource = table.resources[varied].clone();
        let what_if = WhatIf { resource, capacity: points, dropped, certificates };
        checker.what_if(&what_if)?;
        Ok(what_if)
    }
}
