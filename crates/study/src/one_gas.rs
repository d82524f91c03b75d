//! The results about one gas number.

use super::Study;
use gasdim_core::analysis::{
    BlockLp, OptimalBlock, certificate, with_capacity_scaled, without_resource,
};
use gasdim_core::solver::Failure;
use gasdim_model::{Num, Workload};
use gasdim_results::{
    Analysis, CapacityPoint, Dropped, Equilibria, Exact, GainCurve, MixLoss, StudyError,
};
use gasdim_results::{Operation, Resource, WhatIf, WhatIfCertificates, WorstMix, exacts};
use gasdim_verify::Checker;
use std::sync::Arc;

/// In the worst case, on a blend and on a range.
pub fn dearest_blocks(
    block_lp: &BlockLp,
) -> Result<(OptimalBlock, Option<OptimalBlock>, Option<OptimalBlock>), Failure> {
    let pack = |workload| block_lp.optimal_block(&block_lp.gas, workload);
    let if_there = |workload| {
        block_lp.table.workloads().contains(&workload).then(|| pack(workload)).transpose()
    };
    Ok((pack(Workload::Worst)?, if_there(Workload::Blend)?, if_there(Workload::Range)?))
}

pub fn analysis(
    block_lp: &BlockLp,
    worst: &OptimalBlock,
    blend: &Option<OptimalBlock>,
    range: &Option<OptimalBlock>,
) -> Analysis {
    let (table, gas, alpha) = (&*block_lp.table, &block_lp.gas, &worst.value);
    let operation = |(i, name): (usize, &String)| {
        let (count, cost) = (worst.block.count(i), gas.get(i));
        let strategy = if count.is_zero() { Num::ZERO } else { &count * &cost / alpha };
        let binding_resource = (!gas.is_free(i)).then(|| table.resources[gas.binding(i)].clone());
        Operation::new(name.clone(), Exact(cost), Exact(strategy), Exact(count), binding_resource)
    };
    let resource = |j: usize| {
        let strategy = Exact(&worst.prices[j] / alpha);
        Resource::new(table.resources[j].clone(), strategy, Exact(table.capacity[j].clone()))
    };
    let mix = |m: usize| {
        let mix = &table.mixes[m];
        let (load, bottleneck) = block_lp.bottleneck(m);
        let total = gas.total(&mix.counts);
        let loss = Exact(&total / load);
        let bottleneck = table.resources[bottleneck].clone();
        let loads = exacts(table.loads(&mix.counts).into_iter().map(|load| load / &total));
        let unmatched_share = (!mix.unmatched.is_zero()).then(|| Exact(mix.unmatched.clone()));
        MixLoss::new(mix.name.clone(), loss, bottleneck, loads, unmatched_share)
    };
    let worst_mix = |dearest: &OptimalBlock| {
        let size = dearest.block.size();
        WorstMix {
            alpha: Exact(dearest.value.clone()),
            shares: exacts((0..gas.len()).map(|i| dearest.block.count(i) / &size)),
            certificate: certificate(table, dearest),
        }
    };
    Analysis {
        alpha: Exact(alpha.clone()),
        game_value: Exact(Num::ONE / alpha),
        operations: table.operations.iter().enumerate().map(operation).collect(),
        resources: (0..table.resources.len()).map(resource).collect(),
        certificate: certificate(table, worst),
        mixes: (0..table.mixes.len()).map(mix).collect(),
        any_blend_of_mixes: blend.as_ref().map(worst_mix),
        frequency_range: range.as_ref().map(worst_mix),
    }
}

impl Study {
    pub(super) fn equilibria(&self, checker: &Checker) -> Result<Arc<Equilibria>, StudyError> {
        if let Some(known) = self.equilibria.get() {
            return Ok(known.clone());
        }
        let (table, shown) = (self.table(), &self.analysis.certificate);
        let certificate = certificate(table, &self.block_lp.fullest_equilibrium(&self.worst)?);
        let priced =
            table.resources.iter().zip(&certificate.prices).filter(|(_, price)| !price.0.is_zero());
        // The one on show is a corner of the set of equilibria, and this one is in its middle.
        let found = Equilibria {
            unique_worst_block: certificate.block == shown.block,
            unique_resource_strategy: certificate.prices == shown.prices,
            operations: certificate.block.iter().map(|count| count.operation.clone()).collect(),
            resources: priced.map(|(name, _)| name.clone()).collect(),
            certificate,
        };
        checker.equilibria(&self.analysis, &found)?;
        Ok(self.equilibria.get_or_init(|| found.into()).clone())
    }

    pub(super) fn what_if(
        &self,
        curve: Option<&GainCurve>,
        checker: &Checker,
    ) -> Result<WhatIf, StudyError> {
        let table = self.table();
        // Beside the answer's curve, it varies the same resource.
        let on_curve = curve.map(|curve| &curve.resource);
        let varied = table
            .resource(on_curve.unwrap_or(&self.settings().what_if))
            .unwrap_or_else(|| self.analysis.resources_by_weight()[0]);
        let curve = with_capacity_scaled(&self.block_lp, varied)?;
        let without = (0..table.resources.len()).map(|j| without_resource(&self.block_lp, j));
        let without: Vec<OptimalBlock> = without.collect::<Result<_, _>>()?;
        let point = |(factor, worst): &(Num, OptimalBlock)| CapacityPoint {
            factor: Exact(factor.clone()),
            alpha: Exact(worst.value.clone()),
        };
        let proof = |(factor, worst): &(Num, OptimalBlock)| {
            (Exact(factor * &table.capacity[varied]), certificate(table, worst))
        };
        let dropped = |(name, worst): (&String, &OptimalBlock)| Dropped {
            resource: name.clone(),
            alpha: (!worst.value.is_zero()).then(|| Exact(worst.value.clone())),
        };
        let found = WhatIf {
            resource: table.resources[varied].clone(),
            capacity: curve.iter().map(point).collect(),
            dropped: table.resources.iter().zip(&without).map(dropped).collect(),
            certificates: WhatIfCertificates {
                capacity: curve.iter().map(proof).collect(),
                dropped: without.iter().map(|worst| certificate(table, worst)).collect(),
            },
        };
        checker.what_if(&found)?;
        Ok(found)
    }
}
