//! The loss of one group, as a checked float floor or exactly, with what was learnt remembered.

use super::score::Score;
use super::set::Set;
use crate::analysis::{BlockLp, Estimator, FloatGame, OptimalBlock, Spending, worth};
use crate::solver::Failure;
use gasdim_model::{Block, Costs, Loss, Num, Objective, Workload};
use gasdim_results::PlacedItems;
use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

/// How many operations the pool of known blocks may hold in all.
const POOL: usize = 800;
const MAX_CORES: usize = 50_000;
const OVERSHOOT: f64 = 1.0 + 1e-6;
/// Roughly how much memory remembered scores may take, in bytes.
const MEMORY: usize = 64 << 20;

/// The things that are split into groups.
pub enum Parts {
    /// A group charges each operation its largest share of the group's resources.
    Resources,
    /// A group charges its own operations their gas cost, and the others nothing.
    Operations(Vec<usize>),
}

pub struct Scorer<'a> {
    block_lp: &'a BlockLp,
    game: &'a FloatGame,
    pub objective: Objective,
    parts: Parts,
    /// What each part alone charges each operation, in units of its gas: part by part.
    charges: Vec<Vec<f64>>,
    /// One for each group of a split, since a group changes little from one call to the next.
    estimators: Vec<Estimator<'a>>,
    pool: Vec<Spending>,
    /// Small groups that were found too lossy, and their floors.
    cores: Vec<Set>,
    core_floors: Vec<f64>,
    scores: HashMap<Set, Rc<Score>>,
    alone: HashMap<Set, f64>,
    exact: HashMap<Set, Num>,
    /// In multiplications, about.
    pub work: u64,
}

impl<'a> Scorer<'a> {
    pub fn new(
        block_lp: &'a BlockLp,
        game: &'a FloatGame,
        objective: Objective,
        parts: Parts,
        k: usize,
    ) -> Self {
        let only = |&i: &usize| (0..game.height()).map(|other| f64::from(other == i)).collect();
        Self {
            charges: match &parts {
                Parts::Resources => {
                    (0..game.width).map(|j| game.rows().map(|row| row[j]).collect()).collect()
                }
                Parts::Operations(chosen) => chosen.iter().map(only).collect(),
            },
            estimators: vec![Estimator::new(block_lp, game, objective.workload); k],
            block_lp,
            game,
            objective,
            parts,
            pool: Vec::new(),
            cores: Vec::new(),
            core_floors: Vec::new(),
            scores: HashMap::new(),
            alone: HashMap::new(),
            exact: HashMap::new(),
            work: 0,
        }
    }

    pub fn part_count(&self) -> usize {
        self.charges.len()
    }

    pub fn placed(&self) -> PlacedItems {
        if matches!(self.parts, Parts::Resources) {
            PlacedItems::Resources
        } else {
            PlacedItems::Operations
        }
    }

    /// A part's position in the table.
    pub fn position(&self, part: usize) -> usize {
        if let Parts::Operations(chosen) = &self.parts { chosen[part] } else { part }
    }

    /// Bounds the exact loss of `group`, the `slot`th of its split. Stops once the floor passes `enough`.
    pub fn score(&mut self, group: Set, slot: usize, enough: f64) -> Rc<Score> {
        self.work += 100;
        if let Some(known) =
            self.scores.get(&group).filter(|s| !s.floors_with.is_empty() || s.floor > enough)
        {
            return known.clone();
        }
        let score = Rc::new(self.fresh_score(group, slot, enough));
        if self.scores.len() * (100 + 4 * self.part_count()) > MEMORY {
            self.scores.clear();
        }
        self.scores.insert(group, score.clone());
        score
    }

    /// A floor for the objective's own loss of a finished group.
    pub fn floor(&mut self, group: Set, slot: usize, enough: f64) -> f64 {
        if group.is_empty() {
            return 0.0;
        }
        let floor = self.score(group, slot, enough).floor;
        if self.objective.loss == Loss::Exact || floor > enough { floor } else { self.alone(group) }
    }

    /// A floor for the group loss: the loss of a chain that has only the group's resources.
    fn alone(&mut self, group: Set) -> f64 {
        if let Some(&floor) = self.alone.get(&group) {
            return floor;
        }
        let game = self.game.only(&group.to_vec());
        let costs: Vec<f64> =
            game.rows().map(|row| row.iter().copied().fold(0.0, larger)).collect();
        self.work += (game.height() * (10 * group.len() + 200)) as u64;
        let mut estimator = Estimator::new(self.block_lp, &game, Workload::Worst);
        let floor = worth(&estimator.dearest(&costs, f64::INFINITY, &mut self.work), &costs);
        if self.alone.len() * 100 > MEMORY {
            self.alone.clear();
        }
        self.alone.insert(group, floor);
        floor
    }

    /// The objective's loss of a split, exactly.
    pub fn loss(&mut self, groups: &[Set]) -> Result<Num, Failure> {
        groups.iter().try_fold(Num::ZERO, |worst, &group| Ok(worst.max(self.exact(group)?)))
    }

    pub fn exact(&mut self, group: Set) -> Result<Num, Failure> {
        if group.is_empty() {
            return Ok(Num::ZERO);
        }
        if let Some(loss) = self.exact.get(&group) {
            return Ok(loss.clone());
        }
        let loss = self.dearest(group, self.objective.loss)?.value;
        self.exact.insert(group, loss.clone());
        Ok(loss)
    }

    fn exact_costs(&self, group: Set) -> Costs {
        match &self.parts {
            Parts::Resources => self.block_lp.group_costs(&group.to_vec()),
            Parts::Operations(chosen) => {
                let own: Vec<usize> = group.iter().map(|part| chosen[part]).collect();
                self.block_lp.gas.times_each(|i| own.contains(&i).into())
            }
        }
    }

    /// What `group`, which is not empty, charges for `block`.
    pub fn cost_of(&mut self, group: Set, block: &Block) -> Num {
        self.work += (self.game.height() * (4 * group.len() + 100) + 5000) as u64;
        self.exact_costs(group).total(block)
    }

    /// The exact block behind a group's loss.
    pub fn dearest(&mut self, group: Set, loss: Loss) -> Result<OptimalBlock, Failure> {
        let (block_lp, workload) = (self.block_lp, self.objective.workload);
        let best = match loss {
            Loss::Group => block_lp.optimal_block_of_group(&group.to_vec())?,
            _ => block_lp.optimal_block(&self.exact_costs(group), workload)?,
        };
        // An exact solve takes about one pivot for each resource that it fills.
        let (m, n) = (self.game.height() as u64, self.game.width as u64);
        let pivots = best.prices.iter().filter(|price| !price.is_zero()).count() as u64;
        self.work += match workload {
            Workload::Mix(_) => 10_000 + m * (4 * n + 200),
            Workload::Range => 300_000 + pivots * (300 * n * pivots + 400 * m * n),
            _ => {
                300_000
                    + 300 * n * pivots * pivots
                    + 50 * m * (n + 2 * block_lp.table.mixes.len() as u64)
            }
        };
        Ok(best)
    }

    /// A block about as dear as any for `group`, the `slot`th of its split.
    pub fn likely_dearest(&mut self, group: Set, slot: usize) -> Spending {
        self.block_lp.solver.heartbeat();
        let costs = self.costs(group);
        self.estimators[slot].dearest(&costs, f64::INFINITY, &mut self.work)
    }

    /// That block, as [`Estimator::exact_items`] gives it.
    pub fn last_block(&self, slot: usize, digits: i32) -> Option<Block> {
        self.estimators[slot].exact_items(self.block_lp, digits)
    }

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

    fn fresh_score(&mut self, group: Set, slot: usize, enough: f64) -> Score {
        self.block_lp.solver.heartbeat();
        // A core inside the group settles it, and one that lacks a single part bars that part.
        let mut nearly = Vec::new();
        self.work += self.cores.len() as u64;
        for (core, &floor) in self.cores.iter().zip(&self.core_floors).rev() {
            let missing = core.minus(group);
            if missing.is_at_most_one() {
                match missing.iter().next() {
                    None if floor > enough => return Score::bare(floor),
                    None => {}
                    Some(part) => nearly.push((part, floor)),
                }
            }
        }
        let costs = self.costs(group);
        if let Some(at) = self.pooled(&costs, enough) {
            self.pool[..=at].rotate_right(1);
            return Score::bare(self.learn_core(group, enough));
        }
        // A little further than asked, so that the block's floor still passes once it is shaved.
        let block = self.estimators[slot].dearest(&costs, enough * OVERSHOOT, &mut self.work);
        let floor = worth(&block, &costs);
        if floor > enough {
            self.pool.truncate(POOL / block.len().max(8));
            self.pool.insert(0, block);
            return Score::bare(self.learn_core(group, enough));
        }
        self.work += (4 * block.len() * self.part_count()) as u64;
        let with_part = |charges: &Vec<f64>| {
            let floor: f64 = block.iter().map(|&(i, gas)| gas * larger(costs[i], charges[i])).sum();
            Cell::new((floor as f32).next_down())
        };
        let score = Score { floor, floors_with: self.charges.iter().map(with_part).collect() };
        nearly.into_iter().for_each(|(part, floor)| score.learn(part, floor));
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
    /// still puts over, and returns the group's floor.
    fn learn_core(&mut self, group: Set, enough: f64) -> f64 {
        let block = std::mem::take(&mut self.pool[0]);
        if group.len() * block.len() < 1000
            && self.cores.len() < MAX_CORES
            && let Some((core, floor)) = self.least_core(&block, group, enough)
        {
            self.cores.push(core);
            self.core_floors.push(floor);
        }
        self.pool[0] = block;
        self.floor_under(&self.pool[0], group)
    }

    fn floor_under(&self, block: &Spending, group: Set) -> f64 {
        let charge = |i: usize| group.iter().map(|part| self.charges[part][i]).fold(0.0, larger);
        block.iter().map(|&(i, gas)| gas * charge(i)).sum()
    }

    /// A least part of `group` that `block` puts over `enough`, and its floor.
    pub fn least_core(&mut self, block: &Spending, group: Set, enough: f64) -> Option<(Set, f64)> {
        let scored = |set: Set| {
            Some((set, self.floor_under(block, set))).filter(|(_, floor)| *floor > enough)
        };
        let mut core = scored(group)?;
        while let Some(smaller) = core
            .0
            .iter()
            .filter_map(|part| scored(core.0.without(part)))
            .max_by(|a, b| a.1.total_cmp(&b.1))
        {
            core = smaller;
        }
        let rounds = 1 + group.len() - core.0.len();
        self.work += (3 * rounds * group.len() * group.len() * block.len()) as u64;
        Some(core)
    }
}

fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
