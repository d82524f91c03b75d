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
    /// For each column, its block; and for a corner of a range, its exact shares.
    columns: Vec<(Ray, Option<Block>)>,
}

impl<'a> Estimator<'a> {
    pub fn new(chain: &'a Chain, sketch: &'a Sketch, workload: Workload) -> Self {
        let simplex = Simplex::new(vec![1.0; sketch.width]);
        let mut this = Self { sketch, supply: Supply::Nothing, simplex, columns: Vec::new() };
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
        let (sketch, width) = (self.sketch, self.sketch.width);
        let (range, room) = match self.supply {
            Supply::Nothing => return false,
            Supply::Operations => (None, FEW + 4 * width),
            Supply::Corners(chain, range) => (Some((chain, range)), 20 + 3 * width),
        };
        *work += (sketch.height() * (width + 8)) as u64;
        let gains: Vec<f64> =
            sketch.rows().zip(costs).map(|(row, cost)| cost - dot(row, self.simplex.prices())).collect();
        // A column that is here already and still gains means that the simplex is stuck.
        let known = |ray: &Ray| self.columns.iter().any(|(other, _)| other == ray);
        let mut found = Vec::new();
        if let Some((chain, range)) = range {
            *work += (sketch.height() * (width + 300)) as u64;
            let gas = |i| {
                Some(chain.gas.approx(i)).filter(|g| !g.is_nan()).unwrap_or_else(|| rough(&chain.gas.get(i)))
            };
            let each: Vec<f64> = gains.iter().enumerate().map(|(i, gain)| gain * gas(i)).collect();
            let order = ranked(each.len(), &|a, b| each[b].total_cmp(&each[a]));
            let (shares, _) = range.corner(&order);
            found.push((Sketch::spending(chain, &shares), Some(shares)));
        } else {
            let mut gaining =
                gains.iter().zip(0..).filter(|(gain, _)| **gain > GAIN).map(|(gain, i)| (-gain, i));
            found.extend(least(&mut gaining, 2 * width).into_iter().map(|(_, i)| (vec![(i, 1.0)], None)));
        }
        found.retain(|(ray, _)| worth(ray, &gains) > GAIN && !known(ray));
        if !found.is_empty() && self.columns.len() > room {
            let kept = self.simplex.keep_basis();
            self.columns = kept.into_iter().map(|c| std::mem::take(&mut self.columns[c])).collect();
        }
        let any = !found.is_empty();
        for (ray, shares) in found {
            let value = worth(&ray, costs);
            self.add(ray, shares, value);
        }
        any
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
