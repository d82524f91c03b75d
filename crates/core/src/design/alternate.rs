//! The two steps that improve a factorization `A F ≥ w'`, in floats and in units of each row's gas.

use crate::analysis::{Estimator, FloatGame, Spending, worth};
use crate::solver::{Simplex, Tableau, dot};

/// Lists for each dimension: of resources (F and weights), or of operations (costs).
pub type Lists = Vec<Vec<f64>>;

const GAIN: f64 = 1e-9;
const MAX_ROUNDS: usize = 200;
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
    for _ in 0..MAX_ROUNDS {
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

/// For traffic: the costs A with the least loss on it such that `A F ≥ w'`.
///
/// At given prices on the dimensions, each operation's cheapest costs are a tiny problem of its own. A
/// master problem mixes such answers, and prices the dearest blocks met so far (Dantzig and Wolfe's method).
pub fn best_costs(
    game: &FloatGame,
    traffic: &mut Estimator,
    cover: &Lists,
    work: &mut u64,
) -> Lists {
    const MAX_ANSWERS: usize = 30;
    let blank = vec![vec![0.0; game.height()]; cover.len()];
    let (mut master, mut answers) = (Tableau::new(), Vec::<Lists>::new());
    // Each is a dimension, and a block that must not cost more than 1 in it.
    let mut limits: Vec<(usize, Spending)> = Vec::new();
    let (mut prices, mut costs) = (blank.clone(), blank.clone());
    while answers.len() < MAX_ANSWERS {
        let (answer, before) =
            (cheapest_costs(game, cover, &prices, work), (master.objective(), limits.len()));
        master.add_item(1.0, |at| worth(&limits[at].1, &answer[limits[at].0]));
        answers.push(answer);
        master.optimize();
        let mut levels: Vec<(usize, f64)> = master.solution().collect();
        levels.extend(levels.is_empty().then_some((0, 1.0)));
        let total: f64 = levels.iter().map(|own| own.1).sum();
        costs.clone_from(&blank);
        for (l, costs) in costs.iter_mut().enumerate() {
            for &(a, level) in &levels {
                costs
                    .iter_mut()
                    .zip(&answers[a][l])
                    .for_each(|(cost, part)| *cost += part * level / total);
            }
            let block = traffic.dearest(costs, f64::INFINITY, work);
            if answers.len() == 1 || worth(&block, costs) * total > 1.0 + 1e-6 {
                master.add_constraint(1.0, |a| worth(&block, &answers[a][l]));
                limits.push((l, block));
            }
        }
        master.optimize();
        if limits.len() == before.1 && master.objective() < before.0 * (1.0 + 1e-7) {
            break;
        }
        prices.clone_from(&blank);
        for (at, price) in master.prices() {
            limits[at].1.iter().for_each(|&(i, gas)| prices[limits[at].0][i] += price * gas);
        }
        *work += (game.height() * (cover.len() * levels.len() + limits.len())) as u64;
    }
    *work += master.work;
    costs
}

/// `prices` has one for each dimension and operation.
fn cheapest_costs(game: &FloatGame, cover: &Lists, prices: &Lists, work: &mut u64) -> Lists {
    let start = |shares: &[f64]| {
        let mut simplex = Simplex::new(shares.iter().map(|share| share + 1e-6).collect());
        (0..game.width)
            .for_each(|j| simplex.add(&cover.iter().map(|f| f[j]).collect::<Vec<_>>(), 0.0));
        simplex
    };
    let mut shares = vec![1.0; cover.len()];
    let (mut simplex, mut costs) =
        (start(&shares), vec![Vec::with_capacity(game.height()); cover.len()]);
    for (i, row) in game.rows().enumerate() {
        // On one mix every operation has the same shares, and the simplex stays warm.
        let sum: f64 = prices.iter().map(|own| own[i]).sum();
        if sum > 0.0
            && prices.iter().zip(&shares).any(|(own, share)| (own[i] / sum - share).abs() > 1e-9)
        {
            shares = prices.iter().map(|own| own[i] / sum).collect();
            simplex = start(&shares);
            *work += 200 * game.width as u64;
        }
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
