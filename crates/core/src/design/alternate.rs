//! The two linear programs that improve a factorization `A F ≥ w'` in turn (see `factorize`).
//!
//! With the cover F fixed, [`best_weights`] or [`best_costs`] finds the best costs A. With A fixed,
//! [`best_cover`] finds the best F. All is in floats, and in units of each operation's gas.

use crate::analysis::{Estimator, FloatGame, Spending, worth};
use crate::solver::{Simplex, Tableau, dot};

/// A matrix with a row for each dimension. A row has an entry for each resource (in a cover, or in
/// weights), or for each operation (in costs).
pub type PerDimension = Vec<Vec<f64>>;

/// A smaller shortfall is taken for rounding error.
const MIN_SHORTFALL: f64 = 1e-9;
/// Ends the column generation of [`best_weights`] if it does not settle.
const MAX_ROUNDS: usize = 200;
/// Gives every weight a slight cost, which breaks ties and keeps the simplex from stalling.
const PERTURBATION: f64 = 1e-8;
/// The most schedules that [`best_costs`] blends. More come nearer the optimum, but each takes a
/// pass over the table.
const MAX_SCHEDULES: usize = 30;
/// A block that costs more than this violates the master program by more than rounding error.
const VIOLATED: f64 = 1.0 + 1e-6;
/// The master program has settled once a round raises its objective by less than this factor.
const SETTLED: f64 = 1.0 + 1e-7;
/// Added to each dimension's share of the price, so that no cost is free to grow.
const MIN_PRICE_SHARE: f64 = 1e-6;
/// Shares of the price that differ by less count as the same, so that the basis can be kept.
const SAME_SHARE: f64 = 1e-9;
/// How far a cover may fall short through rounding. The exact design makes up for it.
const COVER_TOLERANCE: f64 = 1e-7;

/// Each operation's cost in each dimension, given the dimensions' weights on the resources.
pub fn weighted_costs(game: &FloatGame, weights: &PerDimension) -> PerDimension {
    weights.iter().map(|list| game.rows().map(|row| dot(row, list).max(0.0)).collect()).collect()
}

/// For the worst case: the weights Y with the least largest sum such that `w' Y F ≥ w'`.
///
/// The simplex solves the dual, which has a column for each cell of the table; Y is its prices.
/// A cell's column is added only once the weights fall short in that cell.
pub fn best_weights(game: &FloatGame, cover: &PerDimension, work: &mut u64) -> PerDimension {
    let n = game.width;
    let k = cover.len();
    let weight_count = n * k;
    let perturbations =
        (0..weight_count).map(|w| PERTURBATION * (1.0 + w as f64 / weight_count as f64));
    let mut simplex = Simplex::new(perturbations.chain([1.0]).collect());
    add_sum_columns(&mut simplex, n, k);
    // Every column slows each pivot, so those outside the basis are dropped beyond this number.
    let max_columns = 3 * weight_count + 50;

    let mut weights = vec![vec![0.0; n]; k];
    let mut last_progress = f64::NEG_INFINITY;
    for _ in 0..MAX_ROUNDS {
        let shortfalls = worst_shortfalls(game, &weighted_costs(game, &weights), cover);
        *work += (3 * game.height() * weight_count) as u64;
        // If this sum has not changed at all, the last round did nothing, and neither would the next.
        let progress = simplex.objective() + shortfalls.iter().map(|cell| cell.amount).sum::<f64>();
        if shortfalls.is_empty() || progress == last_progress {
            break;
        }
        last_progress = progress;
        if simplex.values.len() > max_columns {
            simplex.keep_basis();
            add_sum_columns(&mut simplex, n, k);
        }
        for Shortfall { operation, resource, .. } in shortfalls {
            let row = game.row(operation);
            let column =
                cover.iter().flat_map(|f| row.iter().map(move |payoff| payoff * f[resource]));
            simplex.add(&column.chain([0.0]).collect::<Vec<_>>(), row[resource]);
        }
        *work += simplex.optimize(f64::INFINITY);
        for (weight, price) in weights.iter_mut().flatten().zip(simplex.prices()) {
            *weight = price.max(0.0);
        }
    }
    weights
}

/// For each dimension, the column which says that its `n` weights add up to at most the loss.
fn add_sum_columns(simplex: &mut Simplex, n: usize, k: usize) {
    for l in 0..k {
        let column: Vec<f64> = (0..n * k).map(|w| -f64::from(w / n == l)).chain([1.0]).collect();
        simplex.add(&column, 0.0);
    }
}

/// A cell of the table that `costs × cover` does not reach.
struct Shortfall {
    amount: f64,
    operation: usize,
    resource: usize,
}

/// The largest shortfall of each resource that has one.
fn worst_shortfalls(
    game: &FloatGame,
    costs: &PerDimension,
    cover: &PerDimension,
) -> Vec<Shortfall> {
    let mut worst: Vec<Shortfall> = (0..game.width)
        .map(|resource| Shortfall { amount: MIN_SHORTFALL, operation: 0, resource })
        .collect();
    let mut uncovered = vec![0.0; game.width];
    for (i, row) in game.rows().enumerate() {
        uncovered.copy_from_slice(row);
        for (costs, cover_row) in costs.iter().zip(cover) {
            for (amount, f) in uncovered.iter_mut().zip(cover_row) {
                *amount -= costs[i] * f;
            }
        }
        for (cell, &amount) in worst.iter_mut().zip(&uncovered) {
            if amount > cell.amount {
                cell.amount = amount;
                cell.operation = i;
            }
        }
    }
    worst.retain(|cell| cell.amount > MIN_SHORTFALL);
    worst
}

/// A constraint of the master program: `block` must not cost more than 1 in `dimension`.
struct BlockConstraint {
    dimension: usize,
    block: Spending,
}

/// For traffic: the costs A with the least loss on it such that `A F ≥ w'`.
///
/// This is Dantzig and Wolfe's method. At given prices on the dimensions, each operation's cheapest
/// costs are a tiny separate problem. Together they make a *schedule*. A master program blends the
/// schedules so far, within the optimal blocks met so far, and its prices give the next schedule.
pub fn best_costs(
    game: &FloatGame,
    traffic: &mut Estimator,
    cover: &PerDimension,
    work: &mut u64,
) -> PerDimension {
    let zeros = vec![vec![0.0; game.height()]; cover.len()];
    let mut master = Tableau::new();
    let mut schedules: Vec<PerDimension> = Vec::new();
    let mut constraints: Vec<BlockConstraint> = Vec::new();
    let mut prices = zeros.clone();
    let mut costs = zeros.clone();
    while schedules.len() < MAX_SCHEDULES {
        let objective_before = master.objective();
        let constraints_before = constraints.len();

        let schedule = cheapest_costs(game, cover, &prices, work);
        master.add_item(1.0, |c| worth(&constraints[c].block, &schedule[constraints[c].dimension]));
        schedules.push(schedule);
        master.optimize();

        let mut blend: Vec<(usize, f64)> = master.solution().collect();
        if blend.is_empty() {
            // The first master program has no constraint, and so no solution.
            blend.push((0, 1.0));
        }
        let total: f64 = blend.iter().map(|(_, amount)| amount).sum();
        costs.clone_from(&zeros);
        for (l, costs) in costs.iter_mut().enumerate() {
            for &(s, amount) in &blend {
                for (cost, scheduled) in costs.iter_mut().zip(&schedules[s][l]) {
                    *cost += scheduled * amount / total;
                }
            }
            let block = traffic.optimal_block(costs, f64::INFINITY, work);
            if schedules.len() == 1 || worth(&block, costs) * total > VIOLATED {
                master.add_constraint(1.0, |s| worth(&block, &schedules[s][l]));
                constraints.push(BlockConstraint { dimension: l, block });
            }
        }
        master.optimize();
        if constraints.len() == constraints_before
            && master.objective() < objective_before * SETTLED
        {
            break;
        }

        prices.clone_from(&zeros);
        for (c, price) in master.prices() {
            let BlockConstraint { dimension, block } = &constraints[c];
            for &(i, gas) in block {
                prices[*dimension][i] += price * gas;
            }
        }
        *work += (game.height() * (cover.len() * blend.len() + constraints.len())) as u64;
    }
    *work += master.work;
    costs
}

/// The costs that cover each operation most cheaply. `prices` has one for each dimension and operation.
fn cheapest_costs(
    game: &FloatGame,
    cover: &PerDimension,
    prices: &PerDimension,
    work: &mut u64,
) -> PerDimension {
    let mut shares = vec![1.0; cover.len()];
    let mut simplex = covering_program(game, cover, &shares);
    let mut costs = vec![Vec::with_capacity(game.height()); cover.len()];
    for (i, row) in game.rows().enumerate() {
        // On one mix every operation has the same shares, and the simplex keeps its basis.
        let sum: f64 = prices.iter().map(|list| list[i]).sum();
        let new_shares = prices.iter().map(|list| list[i] / sum);
        if sum > 0.0
            && new_shares.clone().zip(&shares).any(|(new, old)| (new - old).abs() > SAME_SHARE)
        {
            shares = new_shares.collect();
            simplex = covering_program(game, cover, &shares);
            *work += 200 * game.width as u64;
        }
        simplex.values.copy_from_slice(row);
        *work += simplex.optimize(f64::INFINITY);
        for (costs, price) in costs.iter_mut().zip(simplex.prices()) {
            costs.push(price.max(0.0));
        }
    }
    costs
}

/// The dual of covering one operation. With the operation's row as values, its prices are the costs.
fn covering_program(game: &FloatGame, cover: &PerDimension, price_shares: &[f64]) -> Simplex {
    let mut simplex =
        Simplex::new(price_shares.iter().map(|share| share + MIN_PRICE_SHARE).collect());
    for j in 0..game.width {
        simplex.add(&column(cover, j), 0.0);
    }
    simplex
}

fn column(matrix: &PerDimension, position: usize) -> Vec<f64> {
    matrix.iter().map(|row| row[position]).collect()
}

/// The least F that makes `costs` cover the table, with its columns rescaled to add up to 1, and the
/// largest sum before that, which is the overrun. `None` if the costs cannot be made safe.
pub fn best_cover(
    game: &FloatGame,
    costs: &PerDimension,
    work: &mut u64,
) -> Option<(PerDimension, f64)> {
    let k = costs.len();
    let mut simplex = Simplex::new(vec![1.0; k]);
    for i in 0..game.height() {
        simplex.add(&column(costs, i), 0.0);
    }
    let mut cover = vec![Vec::new(); k];
    let mut overrun = 0.0;
    for j in 0..game.width {
        // The prices of the block that loads resource j most are column j of F.
        for (value, row) in simplex.values.iter_mut().zip(game.rows()) {
            *value = row[j];
        }
        *work += simplex.optimize(f64::INFINITY);
        let prices = simplex.prices();
        let is_covered = |i| dot(simplex.column(i), prices) > simplex.values[i] - COVER_TOLERANCE;
        if !(0..game.height()).all(is_covered) {
            return None;
        }
        let sum: f64 = prices.iter().map(|price| price.max(0.0)).sum();
        overrun = sum.max(overrun);
        for (cover_row, price) in cover.iter_mut().zip(prices) {
            cover_row.push(if sum > 0.0 { price.max(0.0) / sum } else { 1.0 / k as f64 });
        }
    }
    Some((cover, overrun))
}
