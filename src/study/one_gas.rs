//! The results about one gas number.

use super::Study;
use crate::analysis::{Dearest, Packer, certificate, with_capacity_scaled, without_resource};
use crate::model::{Num, Workload};
use crate::results::{
    Analysis, CapacityPoint, Dropped, Equilibria, Error, Exact, GainCurve, MixLoss,
};
use crate::results::{Operation, Resource, WhatIf, WhatIfCertificates, WorstMix, exacts};
use crate::solver::Failure;
use crate::verify::Checker;
use std::sync::Arc;

/// In the worst case, on a blend and on a range.
pub fn dearest_blocks(
    packer: &Packer,
) -> Result<(Dearest, Option<Dearest>, Option<Dearest>), Failure> {
    let pack = |workload| packer.pack(&packer.gas, workload);
    let if_there =
        |workload| packer.table.workloads().contains(&workload).then(|| pack(workload)).transpose();
    Ok((pack(Workload::Worst)?, if_there(Workload::Blend)?, if_there(Workload::Range)?))
}

pub fn analysis(
    packer: &Packer,
    worst: &Dearest,
    blend: &Option<Dearest>,
    range: &Option<Dearest>,
) -> Analysis {
    let (table, gas, alpha) = (&*packer.table, &packer.gas, &worst.value);
    let operation = |(i, name): (usize, &String)| {
        let (count, cost) = (worst.block.count(i), gas.get(i));
        Operation {
            name: name.clone(),
            strategy: Exact(if count.is_zero() { Num::ZERO } else { &count * &cost / alpha }),
            gas: Exact(cost),
            worst_block: Exact(count),
            binding_resource: (!gas.is_free(i)).then(|| table.resources[gas.binding(i)].clone()),
        }
    };
    let resource = |j: usize| Resource {
        name: table.resources[j].clone(),
        strategy: Exact(&worst.prices[j] / alpha),
        capacity: Exact(table.capacity[j].clone()),
    };
    let mix = |m: usize| {
        let ((load, bottleneck), counts) = (packer.bottleneck(m), &table.mixes[m].counts);
        let total = gas.total(counts);
        MixLoss {
            name: table.mixes[m].name.clone(),
            alpha: Exact(&total / load),
            bottleneck: table.resources[bottleneck].clone(),
            loads: exacts(table.loads(counts).into_iter().map(|load| load / &total)),
            unmatched_share: Some(Exact(table.mixes[m].unmatched.clone()))
                .filter(|share| !share.0.is_zero()),
        }
    };
    let worst_mix = |dearest: &Dearest| {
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
    pub(super) fn equilibria(&self, checker: &Checker) -> Result<Arc<Equilibria>, Error> {
        if let Some(known) = self.equilibria.get() {
            return Ok(known.clone());
        }
        let (table, shown) = (self.table(), &self.analysis.certificate);
        let certificate = certificate(table, &self.packer.fullest_equilibrium(&self.worst)?);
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
    ) -> Result<WhatIf, Error> {
        let table = self.table();
        // Beside the answer's curve, it varies the same resource.
        let on_curve = curve.map(|curve| &curve.resource);
        let varied = table
            .resource(on_curve.unwrap_or(&self.settings().what_if))
            .unwrap_or_else(|| self.analysis.resources_by_weight()[0]);
        let curve = with_capacity_scaled(&self.packer, varied)?;
        let without = (0..table.resources.len()).map(|j| without_resource(&self.packer, j));
        let without: Vec<Dearest> = without.collect::<Result<_, _>>()?;
        let point = |(factor, worst): &(Num, Dearest)| CapacityPoint {
            factor: Exact(factor.clone()),
            alpha: Exact(worst.value.clone()),
        };
        let proof = |(factor, worst): &(Num, Dearest)| {
            (Exact(factor * &table.capacity[varied]), certificate(table, worst))
        };
        let dropped = |(name, worst): (&String, &Dearest)| Dropped {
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
