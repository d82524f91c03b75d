//! The solver's blocks and prices, as results name them.

use super::{BlockLp, HighestLoad, OptimalBlock};
use crate::solver::Failure;
use gasdim_model::{Block, Costs, Num, Table, Workload};
use gasdim_results::{
    Certificate, Count, Exact, MixCount, OverrunCertificate, WorkloadLoss, exacts,
};

pub fn counts(table: &Table, block: &Block) -> Vec<Count> {
    let count = |(i, count): (usize, Num)| Count::new(table.operations[i].clone(), Exact(count));
    block.iter().map(count).collect()
}

pub fn certificate(table: &Table, dearest: &OptimalBlock) -> Certificate {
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
    block_lp: &BlockLp,
    measure: &[Costs],
    factor: &Num,
) -> Result<Vec<WorkloadLoss>, Failure> {
    let table = &block_lp.table;
    let loss = |workload| {
        let (alpha, certificates) = if let Workload::Mix(_) = workload {
            (block_lp.loss(measure, workload)?, Vec::new())
        } else {
            let blocks: Vec<OptimalBlock> = measure
                .iter()
                .map(|costs| block_lp.optimal_block(costs, workload))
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
