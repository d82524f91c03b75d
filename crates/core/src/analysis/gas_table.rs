//! Integer costs that a chain can adopt.

use super::BlockLp;
use gasdim_model::{Amount, Costs, GasScale, Num};

/// Rounding up a cost of at least this adds at most 1% to it.
const FINE_COST: u8 = 100;
/// A stated limit under this, such as 1, shows that the prices are not meant as integers.
const MIN_INTEGER_LIMIT: u8 = 100;
/// The least limit that is chosen when the table suggests none.
const MIN_CHOSEN_LIMIT: u16 = 1000;

/// The gas limit of a block, which sets the unit in which costs are rounded.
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
    while !dimensions.iter().all(|costs| rounds_finely(block_lp, costs, &limit, dimensions.len())) {
        limit *= Num::from(10u8);
    }
    limit
}

/// Whether rounding up at `limit` raises no cost by over 1% of a `k`th of its gas.
fn rounds_finely(block_lp: &BlockLp, costs: &Costs, limit: &Num, k: usize) -> bool {
    (0..costs.len()).all(|i| {
        let cost = costs.get(i) * limit;
        let rise = Num::from(cost.ceil()) - cost;
        rise * Num::from(100 * k) <= block_lp.gas.get(i) * limit
    })
}

/// Today's limit if there is just one, so that old and new costs can be compared. Otherwise a power
/// of ten at which rounding changes little.
fn automatic_limit(block_lp: &BlockLp) -> Num {
    let paid = (0..block_lp.gas.len()).filter(|&i| !block_lp.gas.is_free(i));
    if let [meter] = &block_lp.table.current_gas[..] {
        let largest_safe =
            || paid.clone().map(|i| meter.prices[i].exact() / block_lp.gas.get(i)).min();
        if let Some(limit) = meter.limit.clone().or_else(largest_safe)
            && limit >= Num::from(MIN_INTEGER_LIMIT)
        {
            return limit.floor().into();
        }
    }
    let cheapest = paid.map(|i| block_lp.gas.get(i)).min().unwrap_or(Num::ONE);
    let mut limit = Num::from(MIN_CHOSEN_LIMIT);
    while &cheapest * &limit < Num::from(FINE_COST) {
        limit *= Num::from(10u8);
    }
    limit
}
