//! The exact simplex: maximises `c·x` subject to `A x ≤ b` and `x ≥ 0`, in rational numbers.
//!
//! Its pivots are slow, so it starts from a guessed basis, which is usually near the optimum even
//! when `vertex` cannot confirm it.
//!
//! # Invariants
//!
//! - No basic value is negative, so the block always fits. A guess that breaks this is dropped.
//! - It stops only when no variable has a positive reduced cost. Floats rule an item out only
//!   when they show this by more than their rounding error.
//! - It ends, because Bland's rule takes over when pivots stall.

use super::basis::{Basis, Entering, UnitPrices, Variable};
use super::guess::BasisGuess;
use super::{Failure, Packing, dot};
use dashu_int::{IBig, UBig};
use gasdim_model::{Block, MARGIN, Num, float_or_nan};

/// Prices in this range can be multiplied as floats without overflow or underflow.
const ORDINARY_PRICES: std::ops::RangeInclusive<f64> = 1e-100..=1e100;

/// An optimal basis and its prices.
pub(super) fn optimal_basis<'a>(
    problem: &'a Packing<'a>,
    guess: BasisGuess,
    heartbeat: fn(),
) -> Result<(Basis<'a>, UnitPrices), Failure> {
    let mut basis = adopt(problem, &guess, heartbeat).unwrap_or_else(|| Basis::new(problem));
    let mut stalls = 0;
    loop {
        heartbeat();
        let prices = basis.prices();
        // Bland's rule cannot cycle but is slow, so it takes over only while pivots gain nothing.
        let use_blands_rule = stalls > problem.capacity.len();
        let Some(variable) = entering_variable(problem, &basis.basic, &prices, use_blands_rule)
        else {
            return Ok((basis, prices));
        };
        let entering = basis.express(variable);
        let r = leaving_row(&basis, &entering).ok_or_else(|| ray(&basis, &entering))?;
        stalls = if basis.basic_value(r).is_zero() { stalls + 1 } else { 0 };
        basis.pivot(r, entering);
    }
}

/// The items that rise without end along with `entering`.
fn ray(basis: &Basis, entering: &Entering) -> Failure {
    let item =
        |(variable, rise)| if let Variable::Item(i) = variable { Some((i, rise)) } else { None };
    Failure::Ray(Block::new(basis.edge(entering).into_iter().filter_map(item).collect()))
}

/// The guessed basis, if its block really fits.
fn adopt<'a>(problem: &'a Packing<'a>, guess: &BasisGuess, heartbeat: fn()) -> Option<Basis<'a>> {
    let mut basis = Basis::new(problem);
    for &item in guess.items.iter().filter(|&&item| item < problem.value.len()) {
        heartbeat();
        let entering = basis.express(Variable::Item(item));
        // The item replaces the slack of a full capacity that it uses.
        let can_leave = |&&j: &&usize| {
            basis.basic.get(j) == Some(&Variable::Slack(j)) && !entering.column[j].is_zero()
        };
        if let Some(&j) = guess.full.iter().find(can_leave) {
            basis.pivot(j, entering);
        }
    }
    let is_feasible = (0..basis.basic.len()).all(|r| *basis.basic_value(r) >= IBig::ZERO);
    is_feasible.then_some(basis)
}

/// One price as a float. Reducing the fraction is slow, so only extreme prices are reduced.
fn float_price(numerator: &IBig, denominator: &UBig) -> f64 {
    let unreduced = dashu_ratio::Relaxed::from_parts(numerator.clone(), denominator.clone());
    let float = unreduced.to_f64_fast();
    if ORDINARY_PRICES.contains(&float) {
        return float;
    }
    float_or_nan(&Num::from_parts(numerator.clone(), denominator.clone()))
}

/// The items whose reduced cost floats cannot show to be negative. Each comes after the ratio of
/// the price of what it uses to its value.
pub(super) fn candidates(problem: &Packing, prices: &UnitPrices) -> Vec<(f64, usize)> {
    let floats: Vec<f64> =
        prices.numerators.iter().map(|price| float_price(price, &prices.denominator)).collect();
    // A refund counts as value, so that no float is a difference.
    let refunds_of = |i| problem.refunds.filter(|refunds| !refunds.is_zero_row(i));
    let refund = |i| refunds_of(i).map_or(0.0, |refunds| dot(refunds.float_row(i), &floats));
    (0..problem.value.len())
        .filter(|&i| !problem.value.is_free(i) || refunds_of(i).is_some())
        .map(|i| {
            (dot(problem.usage.float_row(i), &floats) / (problem.value.float(i) + refund(i)), i)
        })
        .filter(|&(ratio, _)| ratio.is_nan() || ratio <= 1.0 + MARGIN)
        .collect()
}

/// A variable with a positive reduced cost, or `None` at an optimum. Bland's rule takes the first
/// such variable. Otherwise the item that floats rank best is tried first.
pub(super) fn entering_variable(
    problem: &Packing,
    basic: &[Variable],
    prices: &UnitPrices,
    use_blands_rule: bool,
) -> Option<Variable> {
    if let Some(j) = prices.numerators.iter().position(|price| *price < IBig::ZERO) {
        return Some(Variable::Slack(j));
    }
    let mut candidates = candidates(problem, prices);
    candidates.retain(|&(_, i)| !problem.repeats(i));
    if !use_blands_rule
        && let Some(likeliest) =
            (0..candidates.len()).min_by(|&a, &b| candidates[a].0.total_cmp(&candidates[b].0))
    {
        candidates.swap(0, likeliest);
    }
    for (_, i) in candidates {
        if basic.contains(&Variable::Item(i)) {
            continue;
        }
        let price = problem.price_of(i, &prices.numerators);
        if problem.value.exceeds(i, price, &prices.denominator) {
            return Some(Variable::Item(i));
        }
    }
    None
}

/// The ratio test: the row whose basic value reaches zero first. A tie goes to the least variable,
/// as Bland's rule requires.
fn leaving_row(basis: &Basis, entering: &Entering) -> Option<usize> {
    let column = &entering.column;
    (0..column.len()).filter(|&r| column[r] > IBig::ZERO).min_by(|&a, &b| {
        let by_ratio =
            (basis.basic_value(a) * &column[b]).cmp(&(basis.basic_value(b) * &column[a]));
        by_ratio.then(basis.basic[a].cmp(&basis.basic[b]))
    })
}
