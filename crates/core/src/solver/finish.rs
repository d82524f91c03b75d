//! Exact simplex pivots from a guess, or from nothing, to an optimum.

use super::basis::{Basis, Entering, Prices, Variable};
use super::guess::Guess;
use super::{Failure, Packing, dot};
use dashu_int::IBig;
use gasdim_model::{MARGIN, Num, float_or_nan};

/// An optimal basis and its prices.
pub fn from<'a>(
    problem: &'a Packing<'a>,
    guess: Guess,
    heartbeat: fn(),
) -> Result<(Basis<'a>, Prices), Failure> {
    let mut basis = adopt(problem, &guess, heartbeat).unwrap_or_else(|| Basis::new(problem));
    let mut stalls = 0;
    loop {
        heartbeat();
        let prices = basis.prices();
        // Bland's rule cannot cycle but is slow, so it takes over only while pivots gain nothing.
        let bland = stalls > problem.capacity.len();
        let Some(variable) = improving(problem, &basis, &prices, bland) else {
            return Ok((basis, prices));
        };
        let entering = basis.express(variable);
        let r =
            leaving(&basis, &entering).ok_or(Failure::Rejected("no capacity limits an item"))?;
        stalls = if basis.level(r).is_zero() { stalls + 1 } else { 0 };
        basis.pivot(r, entering);
    }
}

/// The guessed basis, if its block really fits.
fn adopt<'a>(problem: &'a Packing<'a>, guess: &Guess, heartbeat: fn()) -> Option<Basis<'a>> {
    let mut basis = Basis::new(problem);
    for &item in guess.items.iter().filter(|&&item| item < problem.value.len()) {
        heartbeat();
        let entering = basis.express(Variable::Item(item));
        let open = |&&j: &&usize| {
            basis.members.get(j) == Some(&Variable::Slack(j)) && !entering.column[j].is_zero()
        };
        if let Some(&j) = guess.full.iter().find(open) {
            basis.pivot(j, entering);
        }
    }
    (0..basis.members.len()).all(|r| *basis.level(r) >= IBig::ZERO).then_some(basis)
}

/// The items that floats cannot show to cost more than their value, each with that ratio.
pub fn suspects(problem: &Packing, prices: &Prices) -> Vec<(f64, usize)> {
    let float = |price: &IBig| {
        let unreduced = dashu_ratio::Relaxed::from_parts(price.clone(), prices.denominator.clone());
        match unreduced.to_f64_fast() {
            float if (1e-100..=1e100).contains(&float) => float,
            _ => float_or_nan(&Num::from_parts(price.clone(), prices.denominator.clone())),
        }
    };
    let floats: Vec<f64> = prices.numerators.iter().map(float).collect();
    (0..problem.value.len())
        .filter(|&i| !problem.value.is_free(i))
        .map(|i| (dot(problem.usage.float_row(i), &floats) / problem.value.float(i), i))
        .filter(|&(ratio, _)| ratio.is_nan() || ratio <= 1.0 + MARGIN)
        .collect()
}

fn improving(problem: &Packing, basis: &Basis, prices: &Prices, bland: bool) -> Option<Variable> {
    if let Some(j) = prices.numerators.iter().position(|price| *price < IBig::ZERO) {
        return Some(Variable::Slack(j));
    }
    let mut suspects = suspects(problem, prices);
    suspects.retain(|&(_, i)| !problem.repeats(i));
    if !bland
        && let Some(at) =
            (0..suspects.len()).min_by(|&a, &b| suspects[a].0.total_cmp(&suspects[b].0))
    {
        suspects.swap(0, at);
    }
    let improves = |&i: &usize| {
        !basis.members.contains(&Variable::Item(i))
            && problem.value.exceeds(
                i,
                problem.usage.dot_row(i, &prices.numerators),
                &prices.denominator,
            )
    };
    suspects.into_iter().map(|(_, i)| i).find(improves).map(Variable::Item)
}

/// The row that runs out first; on a tie, the least variable, as Bland's rule requires.
fn leaving(basis: &Basis, entering: &Entering) -> Option<usize> {
    let column = &entering.column;
    (0..column.len()).filter(|&r| column[r] > IBig::ZERO).min_by(|&a, &b| {
        let by_ratio = (basis.level(a) * &column[b]).cmp(&(basis.level(b) * &column[a]));
        by_ratio.then(basis.members[a].cmp(&basis.members[b]))
    })
}
