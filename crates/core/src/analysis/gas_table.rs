//! Whole-number costs that a chain can adopt.

use super::BlockLp;
use gasdim_model::{Amount, Costs, GasScale, Num};

pub fn gas_limit(block_lp: &BlockLp, scale: &GasScale) -> Num {
    match scale {
        GasScale::Automatic => automatic_limit(block_lp),
        GasScale::Limit(limit) => limit.clone(),
        GasScale::Anchor(i, cost) => (cost / block_lp.gas.get(*i)).floor().into(),
    }
}

/// Rounding a safe measure up keeps it safe.
pub fn rounded_up(costs: &Costs, limit: &Num) -> Vec<Amount> {
    (0..costs.len()).map(|i| Num::from((costs.get(i) * limit).ceil()).into()).collect()
}

/// `limit` times the first power of ten at which no cost rises by over 1% of a k-th of its gas. One
/// gas number loses at most k times what k dimensions do, so no loss then rises by over 1%.
pub fn finer_limit(block_lp: &BlockLp, dimensions: &[Costs], limit: &Num) -> Num {
    let mut limit = limit * Num::from(10u8);
    let is_fine = |costs: &Costs, i: usize, limit: &Num| {
        let cost = costs.get(i) * limit;
        (Num::from(cost.ceil()) - cost) * Num::from(100 * dimensions.len())
            <= block_lp.gas.get(i) * limit
    };
    while !dimensions.iter().all(|costs| (0..costs.len()).all(|i| is_fine(costs, i, &limit))) {
        limit *= Num::from(10u8);
    }
    limit
}

fn automatic_limit(block_lp: &BlockLp) -> Num {
    let paid = (0..block_lp.gas.len()).filter(|&i| !block_lp.gas.is_free(i));
    if let [meter] = &block_lp.table.current_gas[..] {
        let largest_safe =
            || paid.clone().map(|i| meter.prices[i].exact() / block_lp.gas.get(i)).min();
        // A limit such as 1 shows that the prices are not meant as whole numbers.
        if let Some(limit) =
            meter.limit.clone().or_else(largest_safe).filter(|limit| *limit >= Num::from(100u8))
        {
            return limit.floor().into();
        }
    }
    let cheapest = paid.map(|i| block_lp.gas.get(i)).min().unwrap_or(Num::ONE);
    let mut limit = Num::from(1000u16);
    while &cheapest * &limit < Num::from(100u8) {
        limit *= Num::from(10u8);
    }
    limit
}
