//! An optimum in the middle of all optima: its block holds every item that any optimal block
//! holds, and its prices are positive wherever any optimal prices are.
//!
//! From an optimal vertex, it looks for directions that stay optimal and bring in something new.
//! When there are no more, the simplex's prices for that search are the direction in which to move
//! the optimal prices (Goldman and Tucker's strict complementarity).

use super::basis::{Basis, Entering, Prices, Variable};
use super::finish::suspects;
use super::{Optimum, Packing};
use dashu_int::{IBig, UBig};
use gasdim_model::{Block, Num, magnitude_in_bits};
use std::collections::{BTreeMap, BTreeSet};

pub fn around(problem: &Packing, mut basis: Basis, heartbeat: fn()) -> Optimum {
    let prices = basis.prices();
    let slack = |i: usize| {
        problem.usage.dot_row(i, &prices.numerators).total() / &prices.denominator
            - problem.value.get(i)
    };
    // What can enter the basis at no loss, in the order of Bland's rule.
    let free = (0..problem.capacity.len()).filter(|&j| prices.numerators[j].is_zero());
    let tied =
        suspects(problem, &prices).into_iter().map(|(_, i)| i).filter(|&i| slack(i).is_zero());
    let tied: Vec<Variable> = free.map(Variable::Slack).chain(tied.map(Variable::Item)).collect();
    let mut unseen: BTreeSet<Variable> = tied.iter().copied().collect();
    for r in (0..basis.members.len()).filter(|&r| !basis.level(r).is_zero()) {
        unseen.remove(&basis.members[r]);
    }

    let vertex = basis.optimum(basis.prices());
    let mut direction = BTreeMap::new();
    while explore(&mut basis, &tied, &mut unseen, &mut direction, heartbeat) {}
    let direction = Block::new(direction.into_iter().collect());
    let tilt = basis.sum_of_rows(|member| unseen.contains(member));
    Optimum {
        block: moved_block(problem, &vertex.block, &direction),
        prices: tilted_prices(problem, &prices, &tilt, slack),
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
    let mut tilt = basis.sum_of_rows(|member| unseen.contains(member));
    for &variable in tied {
        if unseen.is_empty() || !basis.gains(variable, unseen.contains(&variable), &tilt) {
            continue;
        }
        heartbeat();
        let entering = basis.express(variable);
        let blocks = |&r: &usize| basis.level(r).is_zero() && entering.column[r] > IBig::ZERO;
        if let Some(r) = (0..basis.members.len()).filter(blocks).min_by_key(|&r| basis.members[r]) {
            basis.pivot(r, entering);
            return true;
        }
        follow(basis, &entering, unseen, direction);
        tilt = basis.sum_of_rows(|member| unseen.contains(member));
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

/// A power of two that is small enough to keep every `(room, change)` above zero.
fn small_step(limits: impl Iterator<Item = (Num, Num)>) -> Num {
    let most =
        limits.filter(|(_, change)| *change < Num::ZERO).map(|(room, change)| room / -change).min();
    let bits = most.map_or(0, |most| magnitude_in_bits(&most) - 2);
    let power = Num::from(UBig::ONE << bits.unsigned_abs() as usize);
    if bits < 0 { Num::ONE / power } else { power }
}

fn moved_block(problem: &Packing, vertex: &Block, direction: &Block) -> Block {
    let counts = direction.iter().map(|(i, change)| (vertex.count(i), change));
    let spare = problem
        .usage
        .totals(vertex)
        .into_iter()
        .zip(problem.capacity)
        .map(|(used, room)| room - used);
    let spare = spare.zip(problem.usage.totals(direction).into_iter().map(|more| -more));
    let step = small_step(counts.chain(spare));
    Block::blend(&[vertex, direction], &Block::new(vec![(0, Num::ONE), (1, step)]))
}

fn tilted_prices(
    problem: &Packing,
    prices: &Prices,
    tilt: &[IBig],
    slack: impl Fn(usize) -> Num,
) -> Vec<Num> {
    let price =
        |j: usize| Num::from_parts(prices.numerators[j].clone(), prices.denominator.clone());
    let changes = (0..problem.value.len()).map(|i| (i, problem.usage.dot_row(i, tilt).total()));
    let falling = changes.filter(|(i, change)| *change < Num::ZERO && !problem.value.is_free(*i));
    let resources = (0..tilt.len()).map(|j| (price(j), Num::from(tilt[j].clone())));
    let is_level = tilt.iter().all(IBig::is_zero);
    let limits = resources.chain(falling.map(|(i, change)| (slack(i), change)));
    let step = if is_level { Num::ZERO } else { small_step(limits) };
    (0..tilt.len()).map(|j| (price(j) + &step * &tilt[j]) * &problem.capacity[j]).collect()
}
