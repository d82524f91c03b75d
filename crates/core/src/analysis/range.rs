//! The worst block within a range of shares: a blend of the range's corners, added as needed.

use super::OptimalBlock;
use super::{BlockLp, Estimator, FloatGame};
use crate::solver::Failure;
use dashu_int::IBig;
use gasdim_model::{
    Amount, Block, Costs, Matrix, Num, ShareRange, Workload, common_denominator, finite_float,
    ranked,
};

pub fn optimal_block(
    block_lp: &BlockLp,
    range: &ShareRange,
    costs: &Costs,
) -> Result<OptimalBlock, Failure> {
    let mut fresh = likely_corners(block_lp, costs);
    let (mut corners, mut usage, mut values) = (Vec::new(), Vec::new(), Vec::new());
    loop {
        for corner in fresh {
            usage.extend(block_lp.table.usage.totals(&corner).into_iter().map(Amount::from));
            values.push(Amount::from(costs.total(&corner)));
            corners.push(corner);
        }
        let matrix = Matrix::new(block_lp.table.resources.len(), usage.clone());
        let best =
            block_lp.optimal_blend(&corners.iter().collect::<Vec<_>>(), &matrix, values.clone())?;

        let gains = gains(block_lp, costs, &best.prices);
        let order = ranked(gains.len(), &|a, b| gains[b].cmp(&gains[a]));
        let corner = range.corner(&order);
        if corner.counts.iter().map(|(i, share)| share * &gains[*i]).sum::<IBig>() <= IBig::ZERO {
            return Ok(OptimalBlock { mixes: None, ..best });
        }
        fresh = vec![corner];
    }
}

fn likely_corners(block_lp: &BlockLp, costs: &Costs) -> Vec<Block> {
    let relative = |i: usize| match costs.float(i) / block_lp.gas.float(i) {
        _ if block_lp.gas.is_free(i) => 0.0,
        ratio if ratio.is_nan() => finite_float(&(costs.get(i) / block_lp.gas.get(i))),
        ratio => ratio,
    };
    let mut relative: Vec<f64> = (0..costs.len()).map(relative).collect();
    let most = relative.iter().fold(f64::MIN_POSITIVE, |most, &cost| cost.max(most));
    relative.iter_mut().for_each(|cost| *cost /= most);
    let game = FloatGame::new(block_lp);
    let mut estimator = Estimator::new(block_lp, &game, Workload::Range);
    estimator.dearest(&relative, f64::INFINITY, &mut 0);
    estimator.corners()
}

/// Each operation's cost less the price of what it uses, all times one positive number.
fn gains(block_lp: &BlockLp, costs: &Costs, prices: &[Num]) -> Vec<IBig> {
    let (per_unit, denominator) = block_lp.table.unit_prices(prices);
    let gain =
        |i: usize| costs.get(i) * &denominator - block_lp.table.usage.dot_row(i, &per_unit).total();
    common_denominator((0..costs.len()).map(gain).collect::<Vec<_>>().iter()).0
}
