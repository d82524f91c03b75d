//! The solver's blocks and prices, as results name them.

use super::{BlockLp, HighestLoad, OptimalBlock};
use crate::solver::Failure;
use gasdim_model::{Block, Costs, Num, Table, Workload};
use gasdim_results::{
    Certificate, Count, Exact, MixCount, OverrunCertificate, WorkloadLoss, exacts,
};

/// A block's counts, with the operations named.
pub fn counts(table: &Table, block: &Block) -> Vec<Count> {
    let count = |(i, count): (usize, Num)| Count::new(table.operations[i].clone(), Exact(count));
    block.iter().map(count).collect()
}

/// The block that reaches a loss, and the prices which show that no block exceeds it.
pub fn certificate(table: &Table, optimal: &OptimalBlock) -> Certificate {
    let prices = exacts(optimal.prices.clone());
    let Some(times) = &optimal.mixes else {
        return Certificate { block: counts(table, &optimal.block), mixes: Vec::new(), prices };
    };
    let mixes = times
        .iter()
        .map(|(m, count)| MixCount { mix: table.mixes[m].name.clone(), count: Exact(count) })
        .collect();
    Certificate { block: Vec::new(), mixes, prices }
}

/// The loss of a measure on each of the table's workloads, once scaled by `factor`.
pub fn losses(
    block_lp: &BlockLp,
    measure: &[Costs],
    factor: &Num,
) -> Result<Vec<WorkloadLoss>, Failure> {
    let table = &block_lp.table;
    let mut losses = Vec::new();
    for workload in table.workloads() {
        let mut loss = Num::ZERO;
        let mut certificates = Vec::new();
        if let Workload::Mix(_) = workload {
            // The loss on one mix is a plain ratio, which needs no certificate.
            loss = block_lp.loss(measure, workload)?;
        } else {
            for costs in measure {
                let optimal = block_lp.optimal_block(costs, workload)?;
                certificates.push(certificate(table, &optimal));
                loss = loss.max(optimal.value);
            }
        }
        losses.push(WorkloadLoss {
            workload: table.workload_key(workload),
            alpha: Exact(loss * factor),
            certificates,
        });
    }
    Ok(losses)
}

/// The block that reaches an overrun, and the cover which shows that no block exceeds it.
pub fn overrun_certificate(table: &Table, highest: &HighestLoad) -> OverrunCertificate {
    OverrunCertificate {
        factor: Exact(highest.factor.clone()),
        block: counts(table, &highest.block),
        cover: highest.cover.iter().cloned().map(exacts).collect(),
    }
}
