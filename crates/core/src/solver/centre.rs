//! An exact optimum in the middle of all optima. Its block holds every item that any optimal block
//! holds, and its prices are positive wherever any optimal prices are.
//!
//! The simplex ends at one vertex, which hides the items and capacities that tie with it. This file
//! solves a second program from there: among the directions that stay optimal, maximise the sum of
//! the *unseen* variables, which are those that have been zero in every optimum so far. Each edge
//! that raises one is added to a direction for the block. When none is left, the prices of the
//! second program are the direction in which to move the optimal prices (Goldman and Tucker's
//! strict complementarity).
//!
//! # Invariants
//!
//! - Only variables with a reduced cost of zero enter, so the optimal prices do not change.
//! - Only rows with a basic value of zero leave, so the vertex does not change.
//! - Pivots follow Bland's rule, so they cannot cycle.

use super::basis::{Basis, Entering, UnitPrices, Variable};
use super::finish::candidates;
use super::{Optimum, Packing};
use dashu_int::{IBig, UBig};
use gasdim_model::{Block, Num, magnitude_in_bits};
use std::collections::{BTreeMap, BTreeSet};

/// The central optimum, given an optimal `basis`.
pub(super) fn around(problem: &Packing, mut basis: Basis, heartbeat: fn()) -> Optimum {
    let prices = basis.prices();
    // How far the price of what an item uses exceeds its value.
    let surplus = |i: usize| {
        problem.usage.dot_row(i, &prices.numerators).total() / &prices.denominator
            - problem.value.get(i)
    };
    // What can enter the basis at no loss, in the order of Bland's rule.
    let unpriced = (0..problem.capacity.len()).filter(|&j| prices.numerators[j].is_zero());
    let mut tied: Vec<Variable> = unpriced.map(Variable::Slack).collect();
    for (_, i) in candidates(problem, &prices) {
        if surplus(i).is_zero() {
            tied.push(Variable::Item(i));
        }
    }
    let mut unseen: BTreeSet<Variable> = tied.iter().copied().collect();
    for r in (0..basis.basic.len()).filter(|&r| !basis.basic_value(r).is_zero()) {
        unseen.remove(&basis.basic[r]);
    }

    let vertex = basis.optimum(basis.prices());
    let mut direction = BTreeMap::new();
    while explore(&mut basis, &tied, &mut unseen, &mut direction, heartbeat) {}
    let direction = Block::new(direction.into_iter().collect());
    let tilt = basis.sum_of_rows(|variable| unseen.contains(variable));
    Optimum {
        block: moved_block(problem, &vertex.block, &direction),
        prices: tilted_prices(problem, &prices, &tilt, surplus),
        value: vertex.value,
    }
}

/// One pass of the simplex that maximises the `unseen` variables without leaving the vertex. Says
/// whether it changed anything.
fn explore(
    basis: &mut Basis,
    tied: &[Variable],
    unseen: &mut BTreeSet<Variable>,
    direction: &mut BTreeMap<usize, Num>,
    heartbeat: fn(),
) -> bool {
    let before = unseen.len();
    let mut tilt = basis.sum_of_rows(|variable| unseen.contains(variable));
    for &variable in tied {
        if unseen.is_empty() || !basis.improves(variable, unseen.contains(&variable), &tilt) {
            continue;
        }
        heartbeat();
        let entering = basis.express(variable);
        let is_blocking =
            |&r: &usize| basis.basic_value(r).is_zero() && entering.column[r] > IBig::ZERO;
        if let Some(r) = (0..basis.basic.len()).filter(is_blocking).min_by_key(|&r| basis.basic[r])
        {
            basis.pivot(r, entering);
            return true;
        }
        follow(basis, &entering, unseen, direction);
        tilt = basis.sum_of_rows(|variable| unseen.contains(variable));
    }
    unseen.len() < before
}

/// Adds the edge along which `entering` rises to the direction, and crosses off what rises with it.
fn follow(
    basis: &Basis,
    entering: &Entering,
    unseen: &mut BTreeSet<Variable>,
    direction: &mut BTreeMap<usize, Num>,
) {
    for (variable, change) in basis.edge(entering) {
        if change > Num::ZERO {
            unseen.remove(&variable);
        }
        if let Variable::Item(i) = variable {
            *direction.entry(i).or_default() += change;
        }
    }
}

/// A power of two so small that `value + step * change` stays positive for each `(value, change)`.
/// A power of two keeps the numbers of the result short.
fn small_step(limits: impl Iterator<Item = (Num, Num)>) -> Num {
    let falling = limits.filter(|(_, change)| *change < Num::ZERO);
    let longest_step = falling.map(|(value, change)| value / -change).min();
    // The magnitude is only an estimate, so two bits less keep the step strictly shorter.
    let bits = longest_step.map_or(0, |step| magnitude_in_bits(&step) - 2);
    let power = Num::from(UBig::ONE << bits.unsigned_abs() as usize);
    if bits < 0 { Num::ONE / power } else { power }
}

/// The vertex, moved along `direction` by so little that no count or slack falls to zero.
fn moved_block(problem: &Packing, vertex: &Block, direction: &Block) -> Block {
    let counts = direction.iter().map(|(i, change)| (vertex.count(i), change));
    let spare = problem
        .usage
        .totals(vertex)
        .into_iter()
        .zip(problem.capacity)
        .map(|(used, capacity)| capacity - used);
    let spare = spare.zip(problem.usage.totals(direction).into_iter().map(|more| -more));
    let step = small_step(counts.chain(spare));
    Block::blend(&[vertex, direction], &Block::new(vec![(0, Num::ONE), (1, step)]))
}

/// The prices, moved along `tilt` by so little that no price or surplus falls to zero.
fn tilted_prices(
    problem: &Packing,
    prices: &UnitPrices,
    tilt: &[IBig],
    surplus: impl Fn(usize) -> Num,
) -> Vec<Num> {
    let price =
        |j: usize| Num::from_parts(prices.numerators[j].clone(), prices.denominator.clone());
    let changes = (0..problem.value.len()).map(|i| (i, problem.usage.dot_row(i, tilt).total()));
    let falling = changes.filter(|(i, change)| *change < Num::ZERO && !problem.value.is_free(*i));
    let resources = (0..tilt.len()).map(|j| (price(j), Num::from(tilt[j].clone())));
    let is_flat = tilt.iter().all(IBig::is_zero);
    let limits = resources.chain(falling.map(|(i, change)| (surplus(i), change)));
    let step = if is_flat { Num::ZERO } else { small_step(limits) };
    (0..tilt.len()).map(|j| (price(j) + &step * &tilt[j]) * &problem.capacity[j]).collect()
}
