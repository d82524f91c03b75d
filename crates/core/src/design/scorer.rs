//! The loss of one group of a split (Theorem 2), as a lower bound in floats or exactly.
//!
//! A group is a dimension that charges each operation its largest share among the group's resources.
//! That is safe, and the loss of a split is the largest loss of its groups.
//!
//! A search asks about very many groups, and mostly needs to know only that one loses too much. Any
//! block that fits gives a lower bound, so the scorer tries the cheapest evidence first:
//!
//! 1. the remembered score of the same group;
//! 2. a *core* inside the group, which is a smaller group that is known to lose too much;
//! 3. the *pool* of blocks that lately ruled out other groups;
//! 4. a solve in floats, from the basis of the last group in the same *slot* of the split.

use super::score::GroupScore;
use super::set::Set;
use crate::analysis::{BlockLp, Estimator, FloatGame, OptimalBlock, Spending, worth};
use crate::solver::Failure;
use gasdim_model::{Block, Costs, Loss, Num, Objective, Workload};
use gasdim_results::PlacedItems;
use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

/// How many operations the pool of known blocks may hold in all.
const POOL_OPERATIONS: usize = 800;
/// A block takes up at least this much of the pool, which limits the number of blocks to scan.
const MIN_POOLED_SIZE: usize = 8;
/// Every new score scans all the cores, so their number is limited.
const MAX_CORES: usize = 50_000;
/// A core is sought only below this many parts times operations, since the search for it is slow.
const MAX_CORE_SEARCH_SIZE: usize = 1000;
/// A solve goes this factor further than asked, so that its block still passes once it is scaled
/// down to surely fit.
const OVERSHOOT: f64 = 1.0 + 1e-6;
/// Roughly how much memory remembered scores may take, in bytes.
const CACHE_BYTES: usize = 64 << 20;
/// Roughly what one remembered group takes, without its bounds for further parts.
const BYTES_PER_ENTRY: usize = 100;

/// The things that are split into groups.
pub enum SplitParts {
    /// A group charges each operation its largest share of the group's resources.
    Resources,
    /// A group charges the operations in it their gas cost, and the others nothing.
    Operations(Vec<usize>),
}

/// Scores groups, and remembers what it learns.
pub struct GroupScorer<'a> {
    block_lp: &'a BlockLp,
    game: &'a FloatGame,
    pub objective: Objective,
    parts: SplitParts,
    /// What each part alone charges each operation, in units of its gas: part by part.
    charges: Vec<Vec<f64>>,
    /// One for each group of a split, since a group changes little from one call to the next.
    estimators: Vec<Estimator<'a>>,
    /// Blocks that ruled out a group, with the most recently useful first.
    pool: Vec<Spending>,
    /// Small groups that were found too lossy, and their lower bounds.
    cores: Vec<Set>,
    core_bounds: Vec<f64>,
    scores: HashMap<Set, Rc<GroupScore>>,
    group_loss_bound: HashMap<Set, f64>,
    exact: HashMap<Set, Num>,
    /// The work so far, roughly in multiplications.
    pub work: u64,
}

impl<'a> GroupScorer<'a> {
    pub fn new(
        block_lp: &'a BlockLp,
        game: &'a FloatGame,
        objective: Objective,
        parts: SplitParts,
        k: usize,
    ) -> Self {
        let only = |&i: &usize| (0..game.height()).map(|other| f64::from(other == i)).collect();
        Self {
            charges: match &parts {
                SplitParts::Resources => {
                    (0..game.width).map(|j| game.rows().map(|row| row[j]).collect()).collect()
                }
                SplitParts::Operations(chosen) => chosen.iter().map(only).collect(),
            },
            estimators: vec![Estimator::new(block_lp, game, objective.workload); k],
            block_lp,
            game,
            objective,
            parts,
            pool: Vec::new(),
            cores: Vec::new(),
            core_bounds: Vec::new(),
            scores: HashMap::new(),
            group_loss_bound: HashMap::new(),
            exact: HashMap::new(),
            work: 0,
        }
    }

    pub fn part_count(&self) -> usize {
        self.charges.len()
    }

    pub fn placed(&self) -> PlacedItems {
        if matches!(self.parts, SplitParts::Resources) {
            PlacedItems::Resources
        } else {
            PlacedItems::Operations
        }
    }

    /// A part's position in the table.
    pub fn position(&self, part: usize) -> usize {
        if let SplitParts::Operations(chosen) = &self.parts { chosen[part] } else { part }
    }

    /// Bounds the exact loss of `group`, the `slot`th of its split. Stops once the lower bound passes `enough`.
    pub fn score(&mut self, group: Set, slot: usize, enough: f64) -> Rc<GroupScore> {
        self.work += 100;
        // A score that stopped early serves only if it passes this `enough` too.
        if let Some(known) = self.scores.get(&group)
            && (!known.bounds_with.is_empty() || known.lower_bound > enough)
        {
            return known.clone();
        }
        let score = Rc::new(self.fresh_score(group, slot, enough));
        let bytes_per_score = BYTES_PER_ENTRY + 4 * self.part_count();
        if self.scores.len() * bytes_per_score > CACHE_BYTES {
            self.scores.clear();
        }
        self.scores.insert(group, score.clone());
        score
    }

    /// A lower bound for a finished group, under the loss that the objective names.
    pub fn lower_bound(&mut self, group: Set, slot: usize, enough: f64) -> f64 {
        if group.is_empty() {
            return 0.0;
        }
        let lower_bound = self.score(group, slot, enough).lower_bound;
        if self.objective.loss == Loss::Exact || lower_bound > enough {
            lower_bound
        } else {
            self.group_loss_bound(group)
        }
    }

    /// A lower bound for the group loss: the loss of a chain that has only the group's resources.
    fn group_loss_bound(&mut self, group: Set) -> f64 {
        if let Some(&lower_bound) = self.group_loss_bound.get(&group) {
            return lower_bound;
        }
        let game = self.game.only(&group.to_vec());
        let costs: Vec<f64> =
            game.rows().map(|row| row.iter().copied().fold(0.0, larger)).collect();
        self.work += (game.height() * (10 * group.len() + 200)) as u64;
        let mut estimator = Estimator::new(self.block_lp, &game, Workload::Worst);
        let lower_bound =
            worth(&estimator.optimal_block(&costs, f64::INFINITY, &mut self.work), &costs);
        if self.group_loss_bound.len() * BYTES_PER_ENTRY > CACHE_BYTES {
            self.group_loss_bound.clear();
        }
        self.group_loss_bound.insert(group, lower_bound);
        lower_bound
    }

    /// The objective's loss of a split, exactly.
    pub fn loss(&mut self, groups: &[Set]) -> Result<Num, Failure> {
        let mut worst = Num::ZERO;
        for &group in groups {
            worst = worst.max(self.exact(group)?);
        }
        Ok(worst)
    }

    /// The objective's loss of one group, exactly.
    pub fn exact(&mut self, group: Set) -> Result<Num, Failure> {
        if group.is_empty() {
            return Ok(Num::ZERO);
        }
        if let Some(loss) = self.exact.get(&group) {
            return Ok(loss.clone());
        }
        let loss = self.optimal_block(group, self.objective.loss)?.value;
        self.exact.insert(group, loss.clone());
        Ok(loss)
    }

    fn exact_costs(&self, group: Set) -> Costs {
        match &self.parts {
            SplitParts::Resources => self.block_lp.group_costs(&group.to_vec()),
            SplitParts::Operations(chosen) => {
                let operations: Vec<usize> = group.iter().map(|part| chosen[part]).collect();
                self.block_lp.gas.times_each(|i| operations.contains(&i).into())
            }
        }
    }

    /// What `group`, which is not empty, charges for `block`.
    pub fn cost_of(&mut self, group: Set, block: &Block) -> Num {
        self.work += (self.game.height() * (4 * group.len() + 100) + 5000) as u64;
        self.exact_costs(group).total(block)
    }

    /// The exact block behind a group's loss.
    pub fn optimal_block(&mut self, group: Set, loss: Loss) -> Result<OptimalBlock, Failure> {
        let block_lp = self.block_lp;
        let workload = self.objective.workload;
        let optimum = match loss {
            Loss::Group => block_lp.optimal_block_of_group(&group.to_vec())?,
            _ => block_lp.optimal_block(&self.exact_costs(group), workload)?,
        };
        // An exact solve takes about one pivot for each resource that it fills.
        let m = self.game.height() as u64;
        let n = self.game.width as u64;
        let pivots = optimum.prices.iter().filter(|price| !price.is_zero()).count() as u64;
        self.work += match workload {
            Workload::Mix(_) => 10_000 + m * (4 * n + 200),
            Workload::Range => 300_000 + pivots * (300 * n * pivots + 400 * m * n),
            _ => {
                300_000
                    + 300 * n * pivots * pivots
                    + 50 * m * (n + 2 * block_lp.table.mixes.len() as u64)
            }
        };
        Ok(optimum)
    }

    /// A nearly optimal block for `group`, the `slot`th of its split.
    pub fn estimated_block(&mut self, group: Set, slot: usize) -> Spending {
        self.block_lp.solver.heartbeat();
        let costs = self.costs(group);
        self.estimators[slot].optimal_block(&costs, f64::INFINITY, &mut self.work)
    }

    /// That block, as [`Estimator::exact_items`] gives it.
    pub fn last_block(&self, slot: usize, digits: i32) -> Option<Block> {
        self.estimators[slot].exact_items(self.block_lp, digits)
    }

    /// What `group` charges each operation, in units of the operation's gas.
    fn costs(&mut self, group: Set) -> Vec<f64> {
        let mut costs = vec![0.0; self.game.height()];
        for part in group.iter() {
            for (cost, &charge) in costs.iter_mut().zip(&self.charges[part]) {
                *cost = larger(charge, *cost);
            }
        }
        self.work += (costs.len() * (group.len() + 1) + 1000) as u64;
        costs
    }

    fn fresh_score(&mut self, group: Set, slot: usize, enough: f64) -> GroupScore {
        self.block_lp.solver.heartbeat();
        // A core inside the group settles it, and one that lacks a single part bars that part.
        let mut barred_parts = Vec::new();
        self.work += self.cores.len() as u64;
        for (core, &lower_bound) in self.cores.iter().zip(&self.core_bounds).rev() {
            let missing = core.minus(group);
            if missing.has_at_most_one_member() {
                match missing.iter().next() {
                    None if lower_bound > enough => return GroupScore::bare(lower_bound),
                    None => {}
                    Some(part) => barred_parts.push((part, lower_bound)),
                }
            }
        }
        let costs = self.costs(group);
        if let Some(position) = self.pooled(&costs, enough) {
            self.pool[..=position].rotate_right(1);
            return GroupScore::bare(self.learn_core(group, enough));
        }
        let block = self.estimators[slot].optimal_block(&costs, enough * OVERSHOOT, &mut self.work);
        let lower_bound = worth(&block, &costs);
        if lower_bound > enough {
            self.pool.truncate(POOL_OPERATIONS / block.len().max(MIN_POOLED_SIZE));
            self.pool.insert(0, block);
            return GroupScore::bare(self.learn_core(group, enough));
        }
        self.work += (4 * block.len() * self.part_count()) as u64;
        let bounds_with =
            self.charges.iter().map(|charges| bound_with_part(&block, &costs, charges));
        let score = GroupScore { lower_bound, bounds_with: bounds_with.map(Cell::new).collect() };
        for (part, lower_bound) in barred_parts {
            score.learn(part, lower_bound);
        }
        score
    }

    /// Where the pool has a block that costs more than `enough`.
    fn pooled(&mut self, costs: &[f64], enough: f64) -> Option<usize> {
        self.pool.iter().position(|block| {
            self.work += 4 * block.len() as u64;
            worth(block, costs) > enough
        })
    }

    /// The pool's first block puts `group` over `enough`. Remembers a least part of the group that it
    /// still puts over, and returns the group's lower bound.
    fn learn_core(&mut self, group: Set, enough: f64) -> f64 {
        let block = std::mem::take(&mut self.pool[0]);
        if group.len() * block.len() < MAX_CORE_SEARCH_SIZE
            && self.cores.len() < MAX_CORES
            && let Some((core, lower_bound)) = self.least_core(&block, group, enough)
        {
            self.cores.push(core);
            self.core_bounds.push(lower_bound);
        }
        self.pool[0] = block;
        self.cost_in_floats(&self.pool[0], group)
    }

    fn cost_in_floats(&self, block: &Spending, group: Set) -> f64 {
        let charge = |i: usize| group.iter().map(|part| self.charges[part][i]).fold(0.0, larger);
        block.iter().map(|&(i, gas)| gas * charge(i)).sum()
    }

    /// A least part of `group` that `block` puts over `enough`, and its lower bound.
    pub fn least_core(&mut self, block: &Spending, group: Set, enough: f64) -> Option<(Set, f64)> {
        let mut core = group;
        let mut lower_bound = self.cost_in_floats(block, core);
        if lower_bound.is_nan() || lower_bound <= enough {
            return None;
        }
        while let Some((smaller, cost)) = self.without_least_needed(block, core, enough) {
            core = smaller;
            lower_bound = cost;
        }
        let rounds = 1 + group.len() - core.len();
        self.work += (6 * rounds * group.len() * block.len()) as u64;
        Some((core, lower_bound))
    }

    /// `core` without the part that adds least to the cost of `block`, and the cost that is left, if
    /// that is still over `enough`.
    fn without_least_needed(&self, block: &Spending, core: Set, enough: f64) -> Option<(Set, f64)> {
        // An operation's cost falls only if its dearest part goes, and then to the next dearest.
        let parts = core.to_vec();
        let mut savings = vec![0.0_f64; parts.len().max(1)];
        for &(i, gas) in block {
            let (mut dearest, mut highest, mut next) = (0, 0.0, 0.0);
            for (at, &part) in parts.iter().enumerate() {
                let charge = self.charges[part][i];
                next = larger(next, if charge > highest { highest } else { charge });
                dearest = if charge > highest { at } else { dearest };
                highest = larger(highest, charge);
            }
            savings[dearest] += gas * (highest - next);
        }
        let least = (0..parts.len()).rev().min_by(|&a, &b| savings[a].total_cmp(&savings[b]))?;
        let smaller = core.without(parts[least]);
        Some((smaller, self.cost_in_floats(block, smaller))).filter(|&(_, cost)| cost > enough)
    }
}

/// What `block` costs once a part with these `charges` joins a group with these `costs`, rounded down.
fn bound_with_part(block: &Spending, costs: &[f64], charges: &[f64]) -> f32 {
    let cost: f64 = block.iter().map(|&(i, gas)| gas * larger(costs[i], charges[i])).sum();
    (cost as f32).next_down()
}

/// Unlike `f64::max`, this makes no promise about NaN, so it can compile to one instruction.
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
