//! Finds dear blocks quickly in floats, each checked to fit, so that it bounds a loss from below.

use super::{BlockLp, FloatGame};
use crate::solver::{Simplex, dot};
use gasdim_model::{Block, Num, ShareRange, Workload, finite_float, float_or_nan, least, ranked};

/// The gas that a block spends on each of its operations.
pub type Spending = Vec<(usize, f64)>;

/// More than the relative rounding error of a sum of 200,000 non-negative products (3e-11), taken
/// once for a block's load and once for its cost.
const SHAVE: f64 = 1e-10;
/// The least gain for which a block is added.
const GAIN: f64 = 1e-10;
/// Up to this many operations, scanning them all at each pivot beats adding them lazily.
const FEW: usize = 400;
const MAX_ROUNDS: usize = 2000;

/// What `spending` costs, when operation `i` costs `costs[i]` times its gas.
pub fn worth(spending: &[(usize, f64)], costs: &[f64]) -> f64 {
    spending.iter().map(|&(i, gas)| gas * costs[i]).sum()
}

/// What a column of the simplex stands for.
#[derive(Clone)]
enum Source {
    Operation(usize),
    Mix(usize),
    /// The exact shares of a corner of the range.
    Corner(Block),
}

type Column = (Spending, Source);

/// Where further blocks come from.
#[derive(Clone, Copy)]
enum Supply<'a> {
    Nothing,
    Operations,
    Corners(&'a BlockLp, &'a ShareRange),
}

/// A packing problem whose costs change from call to call, while its basis stays warm.
#[derive(Clone)]
pub struct Estimator<'a> {
    game: &'a FloatGame,
    supply: Supply<'a>,
    simplex: Simplex,
    columns: Vec<Column>,
    /// A running average of the prices. Corners chosen by it zigzag less, so fewer are needed.
    steady: Vec<f64>,
}

impl<'a> Estimator<'a> {
    pub fn new(block_lp: &'a BlockLp, game: &'a FloatGame, workload: Workload) -> Self {
        let simplex = Simplex::new(vec![1.0; game.width]);
        let mut this = Self {
            game,
            supply: Supply::Nothing,
            simplex,
            columns: Vec::new(),
            steady: Vec::new(),
        };
        let mix = |m: usize| FloatGame::spending(block_lp, &block_lp.table.mixes[m].counts);
        match (workload, &block_lp.table.range) {
            (Workload::Mix(m), _) => this.add(mix(m), Source::Mix(m), 0.0),
            (Workload::Blend, _) => {
                (0..block_lp.table.mixes.len()).for_each(|m| this.add(mix(m), Source::Mix(m), 0.0))
            }
            (Workload::Range, Some(range)) => this.supply = Supply::Corners(block_lp, range),
            _ if game.height() > FEW => this.supply = Supply::Operations,
            _ => {
                (0..game.height()).for_each(|i| this.add(vec![(i, 1.0)], Source::Operation(i), 0.0))
            }
        }
        this
    }

    /// A block that fits and is about as dear as any, or else dearer than `enough`. Its [`worth`]
    /// never exceeds the exact loss, under these costs or any others.
    pub fn dearest(&mut self, costs: &[f64], enough: f64, work: &mut u64) -> Spending {
        for (value, (spending, _)) in self.simplex.values.iter_mut().zip(&self.columns) {
            *value = worth(spending, costs);
            *work += 2 * spending.len() as u64;
        }
        self.steady.clear();
        for _ in 0..MAX_ROUNDS {
            *work += self.simplex.optimize(enough);
            if self.simplex.objective() > enough || !self.extend(costs, work) {
                break;
            }
        }
        self.checked_block()
    }

    /// The corners of the range that the last block blends.
    pub fn corners(&self) -> Vec<Block> {
        let corner = |(c, _): (usize, f64)| match &self.columns[c].1 {
            Source::Corner(shares) => Some(shares.clone()),
            _ => None,
        };
        self.simplex.solution().filter_map(corner).collect()
    }

    /// The last block in exact numbers, rounded down to about so many digits: counts of mixes on a mix or
    /// a blend, and otherwise of operations. `None` where floats cannot hold them.
    pub fn exact_items(&self, block_lp: &BlockLp, digits: i32) -> Option<Block> {
        let scale = self.fitting_scale()?;
        let (mut counts, mut corners) = (Vec::new(), Vec::new());
        for (c, level) in self.simplex.solution() {
            let gas_of = |block: &Block| float_or_nan(&block_lp.gas.total(block));
            let (at, gas) = match &self.columns[c].1 {
                Source::Operation(i) => (*i, block_lp.gas.float(*i)),
                Source::Mix(m) => (*m, gas_of(&block_lp.table.mixes[*m].counts)),
                Source::Corner(shares) => {
                    corners.push(shares);
                    (corners.len() - 1, gas_of(shares))
                }
            };
            counts.push((at, rounded_down(level * scale / gas, digits)?));
        }
        let counts = Block::new(counts);
        Some(if corners.is_empty() { counts } else { Block::blend(&corners, &counts) })
    }

    fn add(&mut self, spending: Spending, source: Source, value: f64) {
        let mut loads = vec![0.0; self.game.width];
        for &(i, gas) in &spending {
            loads.iter_mut().zip(self.game.row(i)).for_each(|(load, payoff)| *load += gas * payoff);
        }
        self.simplex.add(&loads, value);
        self.columns.push((spending, source));
    }

    /// Adds blocks that would improve the solution, if there are any.
    fn extend(&mut self, costs: &[f64], work: &mut u64) -> bool {
        let width = self.game.width;
        let (found, room) = match self.supply {
            Supply::Nothing => return false,
            Supply::Operations => (self.better_operations(costs, work), FEW + 4 * width),
            Supply::Corners(block_lp, range) => {
                (Vec::from_iter(self.better_corner(block_lp, range, costs, work)), 20 + 4 * width)
            }
        };
        let any = !found.is_empty();
        if any && self.columns.len() > room {
            let kept = self.simplex.keep_basis();
            let emptied = || (Spending::new(), Source::Operation(0));
            self.columns = kept
                .into_iter()
                .map(|c| std::mem::replace(&mut self.columns[c], emptied()))
                .collect();
        }
        for (spending, source) in found {
            let value = worth(&spending, costs);
            self.add(spending, source, value);
        }
        any
    }

    /// Each operation's cost less the price of what it uses.
    fn gains(&self, costs: &[f64], prices: &[f64], work: &mut u64) -> Vec<f64> {
        *work += (costs.len() * (prices.len() + 8)) as u64;
        self.game.rows().zip(costs).map(|(row, cost)| cost - dot(row, prices)).collect()
    }

    /// A column that is here already and still gains means that the simplex is stuck.
    fn is_new(&self, spending: &Spending) -> bool {
        self.columns.iter().all(|(other, _)| other != spending)
    }

    fn better_operations(&self, costs: &[f64], work: &mut u64) -> Vec<Column> {
        let gains = self.gains(costs, self.simplex.prices(), work);
        let mut gaining =
            gains.iter().zip(0..).filter(|(gain, _)| **gain > GAIN).map(|(gain, i)| (-gain, i));
        let best = least(&mut gaining, 2 * self.game.width).into_iter();
        let columns = best.map(|(_, i)| (vec![(i, 1.0)], Source::Operation(i)));
        columns.filter(|(spending, _)| self.is_new(spending)).collect()
    }

    fn better_corner(
        &mut self,
        block_lp: &BlockLp,
        range: &ShareRange,
        costs: &[f64],
        work: &mut u64,
    ) -> Option<Column> {
        block_lp.solver.heartbeat();
        let prices = self.simplex.prices().to_vec();
        let gains = self.gains(costs, &prices, work);
        let gas = |i| {
            Some(block_lp.gas.float(i))
                .filter(|g| !g.is_nan())
                .unwrap_or_else(|| finite_float(&block_lp.gas.get(i)))
        };
        // Only the simplex's own prices can show that no corner gains, so they are tried last.
        for inertia in [0.9, 0.5, 0.0].into_iter().skip(if self.steady.is_empty() { 2 } else { 0 })
        {
            self.steady.resize(prices.len(), 0.0);
            self.steady
                .iter_mut()
                .zip(&prices)
                .for_each(|(steady, price)| *steady = price + inertia * (*steady - price));
            let each: Vec<f64> = self
                .gains(costs, &self.steady, work)
                .iter()
                .zip(0..)
                .map(|(gain, i)| gain * gas(i))
                .collect();
            *work += (costs.len() * (prices.len() + 300)) as u64;
            let shares = range.corner(&ranked(each.len(), &|a, b| each[b].total_cmp(&each[a])));
            let spending = FloatGame::spending(block_lp, &shares);
            if worth(&spending, &gains) > GAIN && self.is_new(&spending) {
                return Some((spending, Source::Corner(shares)));
            }
        }
        None
    }

    /// What makes the simplex's block surely fit, by its own recomputed load.
    fn fitting_scale(&self) -> Option<f64> {
        let mut loads = vec![0.0; self.game.width];
        for (c, level) in self.simplex.solution() {
            loads
                .iter_mut()
                .zip(self.simplex.column(c))
                .for_each(|(load, unit)| *load += level * unit);
        }
        let scale = (1.0 - SHAVE) / loads.iter().fold(0.0, |most, &load| load.max(most));
        ((1e-50..1e50).contains(&scale) && !loads.iter().any(|load| load.is_nan())).then_some(scale)
    }

    fn checked_block(&self) -> Spending {
        let mut spending = Spending::new();
        let Some(scale) = self.fitting_scale() else { return spending };
        for (c, level) in self.simplex.solution() {
            spending.extend(self.columns[c].0.iter().map(|&(i, gas)| (i, gas * level)));
        }
        if spending.len() > self.game.height() {
            let mut merged = vec![0.0; self.game.height()];
            spending.iter().for_each(|&(i, gas)| merged[i] += gas);
            spending = merged.into_iter().enumerate().collect();
        }
        spending.iter_mut().for_each(|(_, gas)| *gas *= scale);
        spending
    }
}

fn rounded_down(number: f64, digits: i32) -> Option<Num> {
    let power =
        (1e-250..1e250).contains(&number).then(|| number.log10().floor() as i32 + 1 - digits)?;
    let leading = Num::from((number / 10f64.powi(power)) as u64);
    let unit = Num::from(10u8).pow(power.unsigned_abs() as _);
    Some(if power < 0 { leading / unit } else { leading * unit })
}
