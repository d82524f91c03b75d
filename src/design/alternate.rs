//! The two steps that improve a factorization `A F ≥ w'`, in floats and in units of each row's gas.

use crate::analysis::{FloatGame, Spending};
use crate::solver::{Simplex, dot};

/// Lists for each dimension: of resources (F and weights), or of operations (costs).
pub type Lists = Vec<Vec<f64>>;

const GAIN: f64 = 1e-9;
const MOST_ROUNDS: usize = 200;
/// Gives every variable a slight cost, which breaks ties and keeps the simplex from stalling.
const NUDGE: f64 = 1e-8;

fn nudge(at: usize, of: usize) -> f64 {
    NUDGE * (1.0 + at as f64 / of as f64)
}

pub fn weighted_costs(game: &FloatGame, weights: &Lists) -> Lists {
    weights.iter().map(|list| game.rows().map(|row| dot(row, list).max(0.0)).collect()).collect()
}

/// For the worst case: the weights Y with the least largest sum such that `w' Y F ≥ w'`.
///
/// The simplex solves the dual, which has a column for each cell of the table; Y is its prices.
pub fn best_weights(game: &FloatGame, cover: &Lists, work: &mut u64) -> Lists {
    let (n, k) = (game.width, cover.len());
    let size = n * k;
    let mut simplex = Simplex::new((0..size).map(|at| nudge(at, size)).chain([1.0]).collect());
    let mut weights = vec![vec![0.0; n]; k];
    let add_sums = |simplex: &mut Simplex| {
        for l in 0..k {
            simplex.add(
                &(0..size).map(|at| -f64::from(at / n == l)).chain([1.0]).collect::<Vec<_>>(),
                0.0,
            );
        }
    };
    add_sums(&mut simplex);
    let mut last = f64::NEG_INFINITY;
    for _ in 0..MOST_ROUNDS {
        let short = shortfalls(game, &weighted_costs(game, &weights), cover);
        *work += (3 * game.height() * size) as u64;
        let progress = simplex.objective() + short.iter().map(|cell| cell.0).sum::<f64>();
        if short.is_empty() || progress == last {
            break;
        }
        last = progress;
        if simplex.values.len() > 3 * size + 50 {
            simplex.keep_basis();
            add_sums(&mut simplex);
        }
        for (_, i, j) in short {
            let row = game.row(i);
            let column = cover.iter().flat_map(|f| row.iter().map(move |payoff| payoff * f[j]));
            simplex.add(&column.chain([0.0]).collect::<Vec<_>>(), row[j]);
        }
        *work += simplex.optimize(f64::INFINITY);
        weights = simplex.prices()[..size]
            .chunks(n)
            .map(|y| y.iter().map(|y| y.max(0.0)).collect())
            .collect();
    }
    weights
}

/// For each resource, the operation that `costs × cover` leaves furthest short, if any: the gap, the
/// operation and the resource.
fn shortfalls(game: &FloatGame, costs: &Lists, cover: &Lists) -> Vec<(f64, usize, usize)> {
    let mut worst: Vec<(f64, usize, usize)> = (0..game.width).map(|j| (GAIN, 0, j)).collect();
    let mut gaps = vec![0.0; game.width];
    for (i, row) in game.rows().enumerate() {
        gaps.copy_from_slice(row);
        for (costs, f) in costs.iter().zip(cover) {
            gaps.iter_mut().zip(f).for_each(|(gap, f)| *gap -= costs[i] * f);
        }
        for (cell, &gap) in worst.iter_mut().zip(&gaps) {
            if gap > cell.0 {
                (cell.0, cell.1) = (gap, i);
            }
        }
    }
    worst.retain(|cell| cell.0 > GAIN);
    worst
}

/// For one mix: the costs A with the least largest total on the mix such that `A F ≥ w'`.
///
/// At given weights on the dimensions, each operation's cheapest costs are a tiny problem of its own.
/// A master problem mixes such answers and sets the next weights (Dantzig and Wolfe's method).
pub fn best_costs(game: &FloatGame, mix: &Spending, cover: &Lists, work: &mut u64) -> Lists {
    const MOST_ANSWERS: usize = 30;
    let k = cover.len();
    let mut master = Simplex::new(vec![1.0; k]);
    let mut weights = vec![1.0; k];
    let mut answers: Vec<Lists> = Vec::new();
    while answers.len() < MOST_ANSWERS {
        let answer = cheapest_costs(game, cover, &weights, work);
        let totals: Vec<f64> =
            answer.iter().map(|costs| crate::analysis::worth(mix, costs)).collect();
        if !answers.is_empty() && dot(&totals, master.prices()) > 1.0 - 1e-7 {
            break;
        }
        master.add(&totals, 1.0);
        answers.push(answer);
        *work += master.optimize(f64::INFINITY);
        let sum: f64 = master.prices().iter().sum();
        weights = master.prices().iter().map(|price| (price / sum).max(0.0) + 1e-6).collect();
    }
    let mut costs = vec![vec![0.0; game.height()]; k];
    let total = master.objective();
    for (a, level) in master.solution() {
        for (costs, answer) in costs.iter_mut().zip(&answers[a]) {
            costs.iter_mut().zip(answer).for_each(|(cost, part)| *cost += part * level / total);
        }
    }
    costs
}

fn cheapest_costs(game: &FloatGame, cover: &Lists, weights: &[f64], work: &mut u64) -> Lists {
    let mut simplex = Simplex::new(weights.to_vec());
    (0..game.width).for_each(|j| simplex.add(&cover.iter().map(|f| f[j]).collect::<Vec<_>>(), 0.0));
    let mut costs = vec![Vec::with_capacity(game.height()); cover.len()];
    for row in game.rows() {
        simplex.values.copy_from_slice(row);
        *work += simplex.optimize(f64::INFINITY);
        costs
            .iter_mut()
            .zip(simplex.prices())
            .for_each(|(costs, price)| costs.push(price.max(0.0)));
    }
    costs
}

/// The least F that makes `costs` cover the table, with its columns rescaled to add up to 1, and the
/// largest sum before that, which is the overrun. `None` if the costs cannot be made safe.
pub fn best_cover(game: &FloatGame, costs: &Lists, work: &mut u64) -> Option<(Lists, f64)> {
    let k = costs.len();
    let mut simplex = Simplex::new(vec![1.0; k]);
    (0..game.height())
        .for_each(|i| simplex.add(&costs.iter().map(|c| c[i]).collect::<Vec<_>>(), 0.0));
    let (mut cover, mut overrun) = (vec![Vec::new(); k], 0.0);
    for j in 0..game.width {
        simplex.values.iter_mut().zip(game.rows()).for_each(|(value, row)| *value = row[j]);
        *work += simplex.optimize(f64::INFINITY);
        let sum: f64 = simplex.prices().iter().map(|price| price.max(0.0)).sum();
        let covered =
            |i: usize| dot(simplex.column(i), simplex.prices()) > simplex.values[i] - 1e-7;
        if !(0..game.height()).all(covered) {
            return None;
        }
        overrun = sum.max(overrun);
        for (f, price) in cover.iter_mut().zip(simplex.prices()) {
            f.push(if sum > 0.0 { price.max(0.0) / sum } else { 1.0 / k as f64 });
        }
    }
    Some((cover, overrun))
}
