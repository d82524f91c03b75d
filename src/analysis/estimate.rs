//! Finds dear blocks quickly in floats, each checked to fit, so that it bounds a loss from below.

use super::{Chain, Sketch};
use crate::model::{Block, ShareRange, Workload, least, ranked, rough};
use crate::solver::{Simplex, dot};

/// The gas that a block spends on each of its operations.
pub type Ray = Vec<(usize, f64)>;

/// More than the relative rounding error of a sum of 200,000 non-negative products (3e-11), taken
/// once for a block's load and once for its cost.
const SHAVE: f64 = 1e-10;
/// The least gain for which a block is added.
const GAIN: f64 = 1e-10;
/// Up to this many operations, scanning them all at each pivot beats adding them lazily.
const FEW: usize = 400;
const MOST_ROUNDS: usize = 2000;

/// What `ray` costs, when operation `i` costs `costs[i]` times its gas.
pub fn worth(ray: &[(usize, f64)], costs: &[f64]) -> f64 {
    ray.iter().map(|&(i, gas)| gas * costs[i]).sum()
}

/// A block; and for a corner of a range, its exact shares.
type Column = (Ray, Option<Block>);

/// Where further blocks come from.
#[derive(Clone, Copy)]
enum Supply<'a> {
    Nothing,
    Operations,
    Corners(&'a Chain, &'a ShareRange),
}

/// A packing problem whose costs change from call to call, while its basis stays warm.
#[derive(Clone)]
pub struct Estimator<'a> {
    sketch: &'a Sketch,
    supply: Supply<'a>,
    simplex: Simplex,
    columns: Vec<Column>,
    /// A running average of the prices. Corners chosen by it zigzag less, so fewer are needed.
    steady: Vec<f64>,
}

impl<'a> Estimator<'a> {
    pub fn new(chain: &'a Chain, sketch: &'a Sketch, workload: Workload) -> Self {
        let simplex = Simplex::new(vec![1.0; sketch.width]);
        let mut this =
            Self { sketch, supply: Supply::Nothing, simplex, columns: Vec::new(), steady: Vec::new() };
        let mix = |m: usize| Sketch::spending(chain, &chain.table.mixes[m].counts);
        match (workload, &chain.table.range) {
            (Workload::Mix(m), _) => this.add(mix(m), None, 0.0),
            (Workload::Blend, _) => (0..chain.table.mixes.len()).for_each(|m| this.add(mix(m), None, 0.0)),
            (Workload::Range, Some(range)) => this.supply = Supply::Corners(chain, range),
            _ if sketch.height() > FEW => this.supply = Supply::Operations,
            _ => (0..sketch.height()).for_each(|i| this.add(vec![(i, 1.0)], None, 0.0)),
        }
        this
    }

    /// A block that fits and is about as dear as any, or else dearer than `enough`. Its [`worth`]
    /// never exceeds the exact loss, under these costs or any others.
    pub fn dearest(&mut self, costs: &[f64], enough: f64, work: &mut u64) -> Ray {
        for (value, (ray, _)) in self.simplex.values.iter_mut().zip(&self.columns) {
            *value = worth(ray, costs);
            *work += 2 * ray.len() as u64;
        }
        self.steady.clear();
        for _ in 0..MOST_ROUNDS {
            *work += self.simplex.optimize(enough);
            if self.simplex.objective() > enough || !self.extend(costs, work) {
                break;
            }
        }
        self.checked_block()
    }

    /// The corners of the range that the last block blends.
    pub fn corners(&self) -> Vec<Block> {
        self.simplex.solution().filter_map(|(c, _)| self.columns[c].1.clone()).collect()
    }

    fn add(&mut self, ray: Ray, shares: Option<Block>, value: f64) {
        let mut loads = vec![0.0; self.sketch.width];
        for &(i, gas) in &ray {
            loads.iter_mut().zip(self.sketch.row(i)).for_each(|(load, payoff)| *load += gas * payoff);
        }
        self.simplex.add(&loads, value);
        self.columns.push((ray, shares));
    }

    /// Adds blocks that would improve the solution, if there are any.
    fn extend(&mut self, costs: &[f64], work: &mut u64) -> bool {
        let width = self.sketch.width;
        let (found, room) = match self.supply {
            Supply::Nothing => return false,
            Supply::Operations => (self.better_operations(costs, work), FEW + 4 * width),
            Supply::Corners(chain, range) => {
                (Vec::from_iter(self.better_corner(chain, range, costs, work)), 20 + 4 * width)
            }
        };
        let any = !found.is_empty();
        if any && self.columns.len() > room {
            let kept = self.simplex.keep_basis();
            self.columns = kept.into_iter().map(|c| std::mem::take(&mut self.columns[c])).collect();
        }
        for (ray, shares) in found {
            let value = worth(&ray, costs);
            self.add(ray, shares, value);
        }
        any
    }

    /// Each operation's cost less the price of what it uses.
    fn gains(&self, costs: &[f64], prices: &[f64], work: &mut u64) -> Vec<f64> {
        *work += (costs.len() * (prices.len() + 8)) as u64;
        self.sketch.rows().zip(costs).map(|(row, cost)| cost - dot(row, prices)).collect()
    }

    /// A column that is here already and still gains means that the simplex is stuck.
    fn is_new(&self, ray: &Ray) -> bool {
        self.columns.iter().all(|(other, _)| other != ray)
    }

    fn better_operations(&self, costs: &[f64], work: &mut u64) -> Vec<Column> {
        let gains = self.gains(costs, self.simplex.prices(), work);
        let mut gaining = gains.iter().zip(0..).filter(|(gain, _)| **gain > GAIN).map(|(gain, i)| (-gain, i));
        let rays = least(&mut gaining, 2 * self.sketch.width).into_iter().map(|(_, i)| vec![(i, 1.0)]);
        rays.filter(|ray| self.is_new(ray)).map(|ray| (ray, None)).collect()
    }

    fn better_corner(
        &mut self,
        chain: &Chain,
        range: &ShareRange,
        costs: &[f64],
        work: &mut u64,
    ) -> Option<Column> {
        chain.solver.pulse();
        let prices = self.simplex.prices().to_vec();
        let gains = self.gains(costs, &prices, work);
        let gas =
            |i| Some(chain.gas.approx(i)).filter(|g| !g.is_nan()).unwrap_or_else(|| rough(&chain.gas.get(i)));
        // Only the simplex's own prices can show that no corner gains, so they are tried last.
        for inertia in [0.9, 0.5, 0.0].into_iter().skip(if self.steady.is_empty() { 2 } else { 0 }) {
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
            let (shares, _) = range.corner(&ranked(each.len(), &|a, b| each[b].total_cmp(&each[a])));
            let ray = Sketch::spending(chain, &shares);
            if worth(&ray, &gains) > GAIN && self.is_new(&ray) {
                return Some((ray, Some(shares)));
            }
        }
        None
    }

    /// The simplex's block, scaled by its own recomputed load so that it surely fits.
    fn checked_block(&self) -> Ray {
        let mut loads = vec![0.0; self.sketch.width];
        let mut ray = Ray::new();
        for (c, level) in self.simplex.solution() {
            loads.iter_mut().zip(self.simplex.column(c)).for_each(|(load, unit)| *load += level * unit);
            ray.extend(self.columns[c].0.iter().map(|&(i, gas)| (i, gas * level)));
        }
        let scale = (1.0 - SHAVE) / loads.iter().fold(0.0, |most, &load| load.max(most));
        if !(1e-50..1e50).contains(&scale) || loads.iter().any(|load| load.is_nan()) {
            return Ray::new();
        }
        if ray.len() > self.sketch.height() {
            let mut merged = vec![0.0; self.sketch.height()];
            ray.iter().for_each(|&(i, gas)| merged[i] += gas);
            ray = merged.into_iter().enumerate().collect();
        }
        ray.iter_mut().for_each(|(_, gas)| *gas *= scale);
        ray
    }
}
