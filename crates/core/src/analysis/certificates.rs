//! The solver's blocks and prices, as results name them.

use super::{Dearest, HighestLoad, Packer};
use crate::solver::Failure;
use gasdim_model::{Block, Costs, Num, Table, Workload};
use gasdim_results::{
    Certificate, Count, Exact, MixCount, OverrunCertificate, WorkloadLoss, exacts,
};

pub fn counts(table: &Table, block: &Block) -> Vec<Count> {
    let count = |(i, count): (usize, Num)| Count::new(table.operations[i].clone(), Exact(count));
    block.iter().map(count).collect()
}

pub fn certificate(table: &Table, dearest: &Dearest) -> Certificate {
    let mix = |(m, count): (usize, Num)| MixCount {
        mix: table.mixes[m].name.clone(),
        count: Exact(count),
    };
    Certificate {
        block: if dearest.mixes.is_some() { Vec::new() } else { counts(table, &dearest.block) },
        mixes: dearest.mixes.iter().flat_map(Block::iter).map(mix).collect(),
        prices: exacts(dearest.prices.clone()),
    }
}

/// The loss of a measure on each of the table's workloads, once scaled by `factor`.
pub fn losses(
    packer: &Packer,
    measure: &[Costs],
    factor: &Num,
) -> Result<Vec<WorkloadLoss>, Failure> {
    let table = &packer.table;
    let loss = |workload| {
        let (alpha, certificates) = if let Workload::Mix(_) = workload {
            (packer.loss(measure, workload)?, Vec::new())
        } else {
            let blocks: Vec<Dearest> = measure
                .iter()
                .map(|costs| packer.pack(costs, workload))
                .collect::<Result<_, _>>()?;
            let most = blocks.iter().map(|block| block.value.clone()).max().unwrap_or_default();
            (most, blocks.iter().map(|block| certificate(table, block)).collect())
        };
        Ok(WorkloadLoss {
            workload: table.workload_key(workload),
            alpha: Exact(alpha * factor),
            certificates,
        })
    };
    table.workloads().into_iter().map(loss).collect()
}

pub fn overrun_certificate(table: &Table, highest: &HighestLoad) -> OverrunCertificate {
    OverrunCertificate {
        factor: Exact(highest.factor.clone()),
        block: counts(table, &highest.block),
        cover: highest.cover.iter().cloned().map(exacts).collect(),
    }
}
