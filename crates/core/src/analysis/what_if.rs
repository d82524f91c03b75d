//! α for a chain with one resource changed. The gas measure is worked out anew each time.

use super::{BlockLp, OptimalBlock};
use crate::solver::{Failure, Packing};
use gasdim_model::{Costs, Num};

/// Factors from a tenth to ten, about evenly spaced on a log scale, in thousandths.
const FACTORS: [u16; 13] =
    [100, 150, 200, 300, 500, 750, 1000, 1500, 2000, 3000, 5000, 7500, 10_000];

/// Each factor on the resource's capacity, with the worst block that it gives.
pub fn with_capacity_scaled(
    block_lp: &BlockLp,
    resource: usize,
) -> Result<Vec<(Num, OptimalBlock)>, Failure> {
    let usage = &block_lp.table.usage;
    let all = Vec::from_iter(0..block_lp.table.capacity.len());
    let mut points = Vec::with_capacity(FACTORS.len());
    for thousandths in FACTORS {
        let factor = Num::from(thousandths) / Num::from(1000u16);
        let mut capacity = block_lp.table.capacity.clone();
        capacity[resource] *= &factor;
        let value = &Costs::largest_share(usage, &capacity, &all);
        let optimum =
            block_lp.solver.solve(&Packing { usage, capacity: &capacity, value, refunds: None })?;
        points.push((factor, optimum.into()));
    }
    Ok(points)
}

/// The worst block of a chain that lacks this resource. Its value is zero when no operation uses
/// any other resource.
pub fn without_resource(block_lp: &BlockLp, resource: usize) -> Result<OptimalBlock, Failure> {
    let rest: Vec<usize> = (0..block_lp.table.resources.len()).filter(|&j| j != resource).collect();
    block_lp.optimal_block_of_group(&rest)
}
