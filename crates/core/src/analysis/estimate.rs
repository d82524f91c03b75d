//! The estimator: solves the block LP in floats, for a lower bound on a loss.
//!
//! It maximises `costs · x` over the blocks x of a workload in which no load is above 1. A column is
//! an operation, a mix, or a corner of the range. Where there are too many to list, it adds those
//! with a positive reduced cost as it goes (column generation).
//!
//! A search asks for many costs that differ little, and the exact solver is too slow for that. A
//! bare `Simplex` is fast enough, but knows no workloads, and its block may not quite fit.
//!
//! # Invariants
//!
//! - The simplex and `columns` have the same columns, in the same order.
//! - A returned block is scaled down by its recomputed load and a margin, so it surely fits. Its
//!   cost is then a true lower bound, however badly the simplex did.

use super::{BlockLp, FloatGame};
use crate::solver::{Simplex, dot};
use gasdim_model::{Block, Num, ShareRange, Workload, finite_float, float_or_nan, least, ranked};

/// The gas that a block spends on each of its operations.
pub type Spending = Vec<(usize, f64)>;

/// More than the relative rounding error of a sum of 200,000 non-negative products (3e-11), taken
/// once for a block's load and once for its cost.
const SAFETY_MARGIN: f64 = 1e-10;
/// A column is added only above this reduced cost, since less may be rounding error.
const MIN_REDUCED_COST: f64 = 1e-10;
/// Up to this many operations, scanning them all at each pivot beats adding them lazily.
const FEW_OPERATIONS: usize = 400;
/// Ends a column generation that does not settle. The block so far is still a lower bound.
const MAX_ROUNDS: usize = 2000;
/// Columns outside the basis are dropped beyond this many for each resource, plus
/// [`FEW_OPERATIONS`] or [`FEW_CORNERS`]. Keeping more slows each pivot, but saves finding them again.
const COLUMNS_PER_RESOURCE: usize = 4;
const FEW_CORNERS: usize = 20;
/// The shares of the smoothed prices to keep, tried in turn. Only the simplex's unsmoothed prices
/// can show that no corner improves the block, so the last is zero.
const INERTIAS: [f64; 3] = [0.9, 0.5, 0.0];
/// A block that needs a scale outside this range is too extreme for [`SAFETY_MARGIN`] to be trusted.
const TRUSTED_SCALES: std::ops::Range<f64> = 1e-50..1e50;
/// Counts that can be divided by a power of ten without overflow or underflow.
const ROUNDABLE: std::ops::Range<f64> = 1e-250..1e250;

/// What `spending` costs, when operation `i` costs `costs[i]` times its gas.
pub fn worth(spending: &[(usize, f64)], costs: &[f64]) -> f64 {
    spending.iter().map(|&(i, gas)| gas * costs[i]).sum()
}

/// What a column of the simplex stands for.
#[derive(Clone)]
enum BlockColumnOrigin {
    Operation(usize),
    Mix(usize),
    /// The exact shares of a corner of the range.
    Corner(Block),
}

/// A column of the simplex: a small block, which the solution holds some multiple of.
#[derive(Clone)]
struct BlockColumn {
    spending: Spending,
    source: BlockColumnOrigin,
}

impl BlockColumn {
    fn of_operation(i: usize) -> Self {
        Self { spending: vec![(i, 1.0)], source: BlockColumnOrigin::Operation(i) }
    }

    fn of_mix(block_lp: &BlockLp, m: usize) -> Self {
        let spending = FloatGame::spending(block_lp, &block_lp.table.mixes[m].counts);
        Self { spending, source: BlockColumnOrigin::Mix(m) }
    }
}

/// Where further columns come from.
#[derive(Clone, Copy)]
enum ColumnSupply<'a> {
    Nothing,
    Operations,
    Corners(&'a BlockLp, &'a ShareRange),
}

/// A packing problem whose costs change from call to call, each time starting from the last basis.
#[derive(Clone)]
pub struct Estimator<'a> {
    game: &'a FloatGame,
    supply: ColumnSupply<'a>,
    simplex: Simplex,
    columns: Vec<BlockColumn>,
    /// A running average of the prices. Corners chosen by it zigzag less, so fewer are needed.
    smoothed_prices: Vec<f64>,
}

impl<'a> Estimator<'a> {
    pub fn new(block_lp: &'a BlockLp, game: &'a FloatGame, workload: Workload) -> Self {
        let simplex = Simplex::new(vec![1.0; game.width]);
        let mut estimator = Self {
            game,
            supply: ColumnSupply::Nothing,
            simplex,
            columns: Vec::new(),
            smoothed_prices: Vec::new(),
        };
        match (workload, &block_lp.table.range) {
            (Workload::Mix(m), _) => estimator.add(BlockColumn::of_mix(block_lp, m), 0.0),
            (Workload::Blend, _) => {
                for m in 0..block_lp.table.mixes.len() {
                    estimator.add(BlockColumn::of_mix(block_lp, m), 0.0);
                }
            }
            (Workload::Range, Some(range)) => {
                estimator.supply = ColumnSupply::Corners(block_lp, range)
            }
            _ if game.height() > FEW_OPERATIONS => estimator.supply = ColumnSupply::Operations,
            _ => {
                for i in 0..game.height() {
                    estimator.add(BlockColumn::of_operation(i), 0.0);
                }
            }
        }
        estimator
    }

    /// A block that fits and is nearly optimal, or else costs more than `enough`. Its [`worth`]
    /// never exceeds the exact loss, under these costs or any others.
    pub fn optimal_block(&mut self, costs: &[f64], enough: f64, work: &mut u64) -> Spending {
        for (value, column) in self.simplex.values.iter_mut().zip(&self.columns) {
            *value = worth(&column.spending, costs);
            *work += 2 * column.spending.len() as u64;
        }
        self.smoothed_prices.clear();
        for _ in 0..MAX_ROUNDS {
            *work += self.simplex.optimize(enough);
            if self.simplex.objective() > enough || !self.generate_columns(costs, work) {
                break;
            }
        }
        self.checked_block()
    }

    /// The corners of the range that the last block blends.
    pub fn corners(&self) -> Vec<Block> {
        let mut corners = Vec::new();
        for (c, _) in self.simplex.solution() {
            if let BlockColumnOrigin::Corner(shares) = &self.columns[c].source {
                corners.push(shares.clone());
            }
        }
        corners
    }

    /// The last block in exact numbers, rounded down to about so many digits: counts of mixes on a mix or
    /// a blend, and otherwise of operations. `None` where floats cannot hold them.
    pub fn exact_items(&self, block_lp: &BlockLp, digits: i32) -> Option<Block> {
        let scale = self.fitting_scale()?;
        let mut counts = Vec::new();
        let mut corners = Vec::new();
        for (c, amount) in self.simplex.solution() {
            let gas_of = |block: &Block| float_or_nan(&block_lp.gas.total(block));
            let (item, gas) = match &self.columns[c].source {
                BlockColumnOrigin::Operation(i) => (*i, block_lp.gas.float(*i)),
                BlockColumnOrigin::Mix(m) => (*m, gas_of(&block_lp.table.mixes[*m].counts)),
                BlockColumnOrigin::Corner(shares) => {
                    corners.push(shares);
                    (corners.len() - 1, gas_of(shares))
                }
            };
            counts.push((item, rounded_down(amount * scale / gas, digits)?));
        }
        let counts = Block::new(counts);
        Some(if corners.is_empty() { counts } else { Block::blend(&corners, &counts) })
    }

    fn add(&mut self, column: BlockColumn, value: f64) {
        let mut loads = vec![0.0; self.game.width];
        for &(i, gas) in &column.spending {
            add_loads(&mut loads, gas, self.game.row(i));
        }
        self.simplex.add(&loads, value);
        self.columns.push(column);
    }

    /// Adds columns that would improve the solution, and returns whether there were any.
    fn generate_columns(&mut self, costs: &[f64], work: &mut u64) -> bool {
        let mut max_columns = COLUMNS_PER_RESOURCE * self.game.width;
        let improving = match self.supply {
            ColumnSupply::Nothing => return false,
            ColumnSupply::Operations => {
                max_columns += FEW_OPERATIONS;
                self.better_operations(costs, work)
            }
            ColumnSupply::Corners(block_lp, range) => {
                max_columns += FEW_CORNERS;
                Vec::from_iter(self.better_corner(block_lp, range, costs, work))
            }
        };
        if improving.is_empty() {
            return false;
        }
        if self.columns.len() > max_columns {
            self.drop_nonbasic_columns();
        }
        for column in improving {
            let value = worth(&column.spending, costs);
            self.add(column, value);
        }
        true
    }

    fn drop_nonbasic_columns(&mut self) {
        let mut kept = Vec::new();
        for c in self.simplex.keep_basis() {
            let placeholder =
                BlockColumn { spending: Spending::new(), source: BlockColumnOrigin::Operation(0) };
            kept.push(std::mem::replace(&mut self.columns[c], placeholder));
        }
        self.columns = kept;
    }

    /// Each operation's cost less the price of what it uses.
    fn reduced_costs(&self, costs: &[f64], prices: &[f64], work: &mut u64) -> Vec<f64> {
        *work += (costs.len() * (prices.len() + 8)) as u64;
        self.game.rows().zip(costs).map(|(row, cost)| cost - dot(row, prices)).collect()
    }

    /// A column that is here already and still seems to improve means that the simplex is stuck.
    fn is_new(&self, spending: &Spending) -> bool {
        self.columns.iter().all(|column| column.spending != *spending)
    }

    /// The operations with the highest reduced costs: enough to replace the basis twice.
    fn better_operations(&self, costs: &[f64], work: &mut u64) -> Vec<BlockColumn> {
        let reduced_costs = self.reduced_costs(costs, self.simplex.prices(), work);
        let improving =
            reduced_costs.iter().enumerate().filter(|(_, cost)| **cost > MIN_REDUCED_COST);
        let best = least(&mut improving.map(|(i, cost)| (-cost, i)), 2 * self.game.width);
        let columns = best.into_iter().map(|(_, i)| BlockColumn::of_operation(i));
        columns.filter(|column| self.is_new(&column.spending)).collect()
    }

    /// A corner of the range with a positive reduced cost, if there is one.
    fn better_corner(
        &mut self,
        block_lp: &BlockLp,
        range: &ShareRange,
        costs: &[f64],
        work: &mut u64,
    ) -> Option<BlockColumn> {
        block_lp.solver.heartbeat();
        let prices = self.simplex.prices().to_vec();
        let reduced_costs = self.reduced_costs(costs, &prices, work);
        // In the first round there are no earlier prices to keep.
        let inertias: &[f64] = if self.smoothed_prices.is_empty() { &[0.0] } else { &INERTIAS };
        self.smoothed_prices.resize(prices.len(), 0.0);
        for inertia in inertias {
            for (smoothed, price) in self.smoothed_prices.iter_mut().zip(&prices) {
                *smoothed = price + inertia * (*smoothed - price);
            }
            // A range limits counts and not gas, so operations are ranked by what one of each adds.
            let mut per_count = self.reduced_costs(costs, &self.smoothed_prices, work);
            for (i, reduced_cost) in per_count.iter_mut().enumerate() {
                *reduced_cost *= finite_gas(block_lp, i);
            }
            *work += (costs.len() * (prices.len() + 300)) as u64;
            let order = ranked(per_count.len(), &|a, b| per_count[b].total_cmp(&per_count[a]));
            let shares = range.corner(&order);
            let spending = FloatGame::spending(block_lp, &shares);
            if worth(&spending, &reduced_costs) > MIN_REDUCED_COST && self.is_new(&spending) {
                return Some(BlockColumn { spending, source: BlockColumnOrigin::Corner(shares) });
            }
        }
        None
    }

    /// The factor that makes the simplex's block surely fit, by its recomputed load.
    fn fitting_scale(&self) -> Option<f64> {
        let mut loads = vec![0.0; self.game.width];
        for (c, amount) in self.simplex.solution() {
            add_loads(&mut loads, amount, self.simplex.column(c));
        }
        if loads.iter().any(|load| load.is_nan()) {
            return None;
        }
        let highest_load = loads.iter().fold(0.0, |highest, &load| load.max(highest));
        let scale = (1.0 - SAFETY_MARGIN) / highest_load;
        TRUSTED_SCALES.contains(&scale).then_some(scale)
    }

    /// The simplex's block, scaled to surely fit. It is empty if floats cannot vouch for that.
    fn checked_block(&self) -> Spending {
        let mut spending = Spending::new();
        let Some(scale) = self.fitting_scale() else { return spending };
        for (c, amount) in self.simplex.solution() {
            spending.extend(self.columns[c].spending.iter().map(|&(i, gas)| (i, gas * amount)));
        }
        // Mixes and corners name the same operations, so a long list is merged to one entry for each.
        if spending.len() > self.game.height() {
            let mut merged = vec![0.0; self.game.height()];
            for &(i, gas) in &spending {
                merged[i] += gas;
            }
            spending = merged.into_iter().enumerate().collect();
        }
        for (_, gas) in &mut spending {
            *gas *= scale;
        }
        spending
    }
}

fn add_loads(loads: &mut [f64], amount: f64, loads_of_one: &[f64]) {
    for (load, load_of_one) in loads.iter_mut().zip(loads_of_one) {
        *load += amount * load_of_one;
    }
}

/// The gas of operation `i` as a float, even where it is too extreme to have a stored one.
fn finite_gas(block_lp: &BlockLp, i: usize) -> f64 {
    let gas = block_lp.gas.float(i);
    if gas.is_nan() { finite_float(&block_lp.gas.get(i)) } else { gas }
}

/// `number` with only its leading `digits` decimal digits.
fn rounded_down(number: f64, digits: i32) -> Option<Num> {
    if !ROUNDABLE.contains(&number) {
        return None;
    }
    let power = number.log10().floor() as i32 + 1 - digits;
    let leading = Num::from((number / 10f64.powi(power)) as u64);
    let unit = Num::from(10u8).pow(power.unsigned_abs() as _);
    Some(if power < 0 { leading / unit } else { leading * unit })
}
