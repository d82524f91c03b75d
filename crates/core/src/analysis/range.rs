//! The optimal block within a range of shares, exactly.
//!
//! Every block in a range is a blend of the range's corners, but there are too many corners to list.
//! So this uses column generation. It solves for the best blend of a few corners. At those prices,
//! the best corner is the one that gives the most to the operations with the highest reduced costs.
//! If that corner would not improve the blend, then none would.

use super::OptimalBlock;
use super::{BlockLp, Estimator, FloatGame};
use crate::solver::Failure;
use dashu_int::IBig;
use gasdim_model::{
    Amount, Block, Costs, Matrix, Num, ShareRange, Workload, common_denominator, finite_float,
    ranked,
};

pub(super) fn optimal_block(
    block_lp: &BlockLp,
    range: &ShareRange,
    costs: &Costs,
) -> Result<OptimalBlock, Failure> {
    let mut new_corners = likely_corners(block_lp, costs);
    let mut corners = Vec::new();
    let mut usage = Vec::new();
    let mut values = Vec::new();
    loop {
        for corner in new_corners {
            usage.extend(block_lp.table.usage.totals(&corner).into_iter().map(Amount::from));
            values.push(Amount::from(costs.total(&corner)));
            corners.push(corner);
        }
        let matrix = Matrix::new(block_lp.table.resources.len(), usage.clone());
        let best =
            block_lp.optimal_blend(&corners.iter().collect::<Vec<_>>(), &matrix, values.clone())?;

        let reduced_costs = reduced_costs(block_lp, costs, &best.prices);
        let order = ranked(reduced_costs.len(), &|a, b| reduced_costs[b].cmp(&reduced_costs[a]));
        let corner = range.corner(&order);
        let improvement: IBig =
            corner.counts.iter().map(|(i, share)| share * &reduced_costs[*i]).sum();
        if improvement <= IBig::ZERO {
            return Ok(OptimalBlock { mixes: None, ..best });
        }
        new_corners = vec![corner];
    }
}

/// The cost of operation `i` in units of its gas.
fn relative_cost(block_lp: &BlockLp, costs: &Costs, i: usize) -> f64 {
    if block_lp.gas.is_free(i) {
        return 0.0;
    }
    let ratio = costs.float(i) / block_lp.gas.float(i);
    if ratio.is_nan() { finite_float(&(costs.get(i) / block_lp.gas.get(i))) } else { ratio }
}

/// The corners that the optimum blends in floats. Starting from them saves most of the exact rounds.
fn likely_corners(block_lp: &BlockLp, costs: &Costs) -> Vec<Block> {
    let mut relative: Vec<f64> =
        (0..costs.len()).map(|i| relative_cost(block_lp, costs, i)).collect();
    let highest = relative.iter().fold(f64::MIN_POSITIVE, |highest, &cost| cost.max(highest));
    for cost in &mut relative {
        *cost /= highest;
    }
    let game = FloatGame::new(block_lp);
    let mut estimator = Estimator::new(block_lp, &game, Workload::Range);
    estimator.optimal_block(&relative, f64::INFINITY, &mut 0);
    estimator.corners()
}

/// Each operation's cost less the price of what it uses, all times one positive number.
fn reduced_costs(block_lp: &BlockLp, costs: &Costs, prices: &[Num]) -> Vec<IBig> {
    let (per_unit, denominator) = block_lp.table.unit_prices(prices);
    let mut fractions = Vec::with_capacity(costs.len());
    for i in 0..costs.len() {
        let price = block_lp.table.usage.dot_row(i, &per_unit).total();
        fractions.push(costs.get(i) * &denominator - price);
    }
    let (numerators, _) = common_denominator(fractions.iter());
    numerators
}
