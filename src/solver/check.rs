//! Verifies an optimum from the problem's own numbers. It shares no code with the solvers.

use super::{Optimum, Packing};
use crate::model::{MARGIN, Num, common_denominator, float_or_nan};
use dashu_int::IBig;

pub fn certificate(problem: &Packing, claim: &Optimum) -> Result<(), &'static str> {
    let Packing { usage, capacity, value } = *problem;
    let require = |holds: bool, fault: &'static str| if holds { Ok(()) } else { Err(fault) };

    // The block shows that the value can be reached.
    let real = |(i, count): &(usize, IBig)| *i < value.len() && *count >= IBig::ZERO;
    require(claim.block.counts.iter().all(real), "a count is negative")?;
    let fits = usage.totals(&claim.block).iter().zip(capacity).all(|(used, room)| used <= room);
    require(fits, "the block does not fit")?;
    require(value.total(&claim.block) == claim.value, "the block does not reach the value")?;

    // The prices show that it cannot be beaten.
    let priced =
        claim.prices.len() == capacity.len() && claim.prices.iter().all(|p| *p >= Num::ZERO);
    require(priced, "a price is negative")?;
    let (prices, denominator) = common_denominator(claim.prices.iter());
    let total = Num::from_parts(prices.iter().sum(), denominator);
    require(total == claim.value, "the prices do not add up to the value")?;

    let per_unit: Vec<Num> =
        claim.prices.iter().zip(capacity).map(|(price, room)| price / room).collect();
    let floats: Vec<f64> = per_unit.iter().map(float_or_nan).collect();
    let (per_unit, denominator) = common_denominator(per_unit.iter());
    let covered = |i: usize| {
        // No term is negative, so rounding cannot move this sum by as much as the margin.
        let cost: f64 = usage.float_row(i).iter().zip(&floats).map(|(a, b)| a * b).sum();
        value.is_free(i)
            || cost > value.float(i) * (1.0 + MARGIN)
            || problem.repeats(i)
            || !value.exceeds(i, usage.dot_row(i, &per_unit), &denominator)
    };
    require((0..value.len()).all(covered), "an item is worth more than it costs")
}
