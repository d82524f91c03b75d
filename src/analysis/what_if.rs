//! α for a chain with one resource changed. The gas measure is worked out anew each time.

use super::Packer;
use crate::model::{Costs, Matrix, Num};
use crate::solver::{Failure, Packing};

/// Factors from a tenth to ten, about evenly spaced on a log scale, in thousandths.
const FACTORS: [u16; 13] =
    [100, 150, 200, 300, 500, 750, 1000, 1500, 2000, 3000, 5000, 7500, 10_000];

/// Each factor on the resource's capacity, with the α that it gives.
pub fn with_capacity_scaled(packer: &Packer, resource: usize) -> Result<Vec<(Num, Num)>, Failure> {
    let point = |&thousandths: &u16| {
        let factor = Num::from(thousandths) / Num::from(1000u16);
        let mut capacity = packer.table.capacity.clone();
        capacity[resource] *= &factor;
        Ok((factor, alpha(packer, &packer.table.usage, &capacity)?))
    };
    FACTORS.iter().map(point).collect()
}

/// `None` when no operation uses any other resource.
pub fn without_resource(packer: &Packer, resource: usize) -> Result<Option<Num>, Failure> {
    let rest: Vec<usize> = (0..packer.table.resources.len()).filter(|&j| j != resource).collect();
    if rest.is_empty() {
        return Ok(None);
    }
    Ok(Some(packer.pack_group_alone(&rest)?.value).filter(|alpha| !alpha.is_zero()))
}

fn alpha(packer: &Packer, usage: &Matrix, capacity: &[Num]) -> Result<Num, Failure> {
    let gas = Costs::largest_share(usage, capacity, &(0..capacity.len()).collect::<Vec<_>>());
    Ok(packer.solver.solve(&Packing { usage, capacity, value: &gas })?.value)
}
