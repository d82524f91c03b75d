//! How far a gas schedule lets a block overrun a resource (Theorem 4).
//!
//! This is the block LP turned around. The measure's dimensions are the constraints, and the load on
//! one resource is the objective. It is solved once for each resource.

use super::BlockLp;
use crate::solver::{Failure, Packing};
use gasdim_model::{Block, Costs, Matrix, Num};

/// The highest load that a measure lets any resource reach.
pub struct HighestLoad {
    pub factor: Num,
    pub resource: usize,
    /// A block that the measure admits and that reaches `factor`.
    pub block: Block,
    /// For each resource, a weight on each dimension. They add up to at most `factor`, and the
    /// weighted costs of every operation cover its share of that resource.
    pub cover: Vec<Vec<Num>>,
}

/// Fails with [`Failure::Unbounded`] if an operation is free and uses a resource.
pub fn highest_load(block_lp: &BlockLp, dimensions: &[Costs]) -> Result<HighestLoad, Failure> {
    let table = &block_lp.table;
    let is_free =
        |&i: &usize| !block_lp.gas.is_free(i) && dimensions.iter().all(|costs| costs.is_free(i));
    if let Some(i) = (0..block_lp.gas.len()).find(is_free) {
        return Err(Failure::Unbounded(i));
    }
    let usage = Matrix::from_fn(table.operations.len(), dimensions.len(), |i, l| {
        dimensions[l].get(i).into()
    });
    let capacity = vec![Num::ONE; dimensions.len()];
    let mut worst = HighestLoad {
        factor: Num::ZERO,
        resource: 0,
        block: Block::new(Vec::new()),
        cover: Vec::new(),
    };
    for j in 0..table.resources.len() {
        let value = &block_lp.group_costs(&[j]);
        let optimum = block_lp.solver.solve(&Packing {
            usage: &usage,
            capacity: &capacity,
            value,
            refunds: None,
        })?;
        worst.cover.push(optimum.prices);
        if optimum.value > worst.factor {
            worst.factor = optimum.value;
            worst.resource = j;
            worst.block = optimum.block;
        }
    }
    Ok(worst)
}
