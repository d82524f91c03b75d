//! A seeded multi-start search for a factorization. Floats propose; [`SafeMeasure`] makes it exact.

use super::alternate::{self, Lists};
use super::measure::SafeMeasure;
use super::set::Set;
use crate::analysis::{BlockLp, Estimator, FloatGame, worth};
use crate::solver::Failure;
use gasdim_model::{Num, Objective, Plan, Workload};

const MAX_STEPS: usize = 60;
/// A start is left once a step gains less than this.
const STALLED: f64 = 1e-6;
/// Weights are rounded to each of these many parts in turn. A finer one must be clearly better.
const GRAINS: [f64; 4] = [1e2, 1e3, 1e5, 1e7];

pub struct Factorizer<'a> {
    block_lp: &'a BlockLp,
    game: &'a FloatGame,
    objective: Objective,
    /// Finds the traffic's dearest blocks; `None` in the worst case.
    traffic: Option<Estimator<'a>>,
    random: fastrand::Rng,
    pub work: u64,
}

/// A local optimum.
pub struct LocalOptimum {
    pub loss: f64,
    /// Weights on resources in the worst case, costs on traffic.
    weights: Lists,
    cover: Lists,
}

impl<'a> Factorizer<'a> {
    pub fn new(
        block_lp: &'a BlockLp,
        game: &'a FloatGame,
        objective: Objective,
        seed: u64,
    ) -> Self {
        let workload = Some(objective.workload).filter(|&own| own != Workload::Worst);
        let traffic = workload.map(|workload| Estimator::new(block_lp, game, workload));
        Self { block_lp, game, objective, traffic, random: fastrand::Rng::with_seed(seed), work: 0 }
    }

    /// Runs start number `start`. They take turns: near the partition, anywhere, near the best so far.
    pub fn attempt(
        &mut self,
        start: usize,
        groups: &[Set],
        best: Option<&LocalOptimum>,
        budget: u64,
    ) -> Option<LocalOptimum> {
        let n = self.game.width;
        let own = |group: &Set| (0..n).map(|j| f64::from(group.contains(j))).collect();
        let partition: Lists = groups.iter().map(own).collect();
        let strength = self.random.f64();
        let cover = match (start % 3, best) {
            (1, _) => self.shaken(&partition, 1.0),
            (2, Some(best)) => self.shaken(&best.cover, strength * 0.7),
            _ => self.shaken(&partition, if start == 0 { 0.0 } else { strength * 0.7 }),
        };
        self.descend(cover, budget)
    }

    /// Improves the costs and the matrix F in turn, starting from this F.
    pub fn descend(&mut self, mut cover: Lists, budget: u64) -> Option<LocalOptimum> {
        let mut found: Option<LocalOptimum> = None;
        for _ in 0..MAX_STEPS {
            let Some(next) = self.step(&cover) else { break };
            let gain = found.as_ref().map_or(1.0, |last| last.loss - next.loss);
            cover.clone_from(&next.cover);
            if gain > 0.0 {
                found = Some(next);
            }
            if gain < STALLED || self.work > budget {
                break;
            }
        }
        found
    }

    /// Each column of `cover` moved `strength` of the way to a random one, which tends to be lopsided.
    fn shaken(&mut self, cover: &Lists, strength: f64) -> Lists {
        let mut shaken = cover.clone();
        for j in 0..self.game.width {
            let draws: Vec<f64> =
                cover.iter().map(|_| self.random.f64()).map(|x| x * x * x + 1e-9).collect();
            let sum: f64 = draws.iter().sum();
            for (f, draw) in shaken.iter_mut().zip(draws) {
                f[j] += strength * (draw / sum - f[j]);
            }
        }
        shaken
    }

    fn step(&mut self, cover: &Lists) -> Option<LocalOptimum> {
        self.block_lp.solver.heartbeat();
        let mut weights = match &mut self.traffic {
            None => alternate::best_weights(self.game, cover, &mut self.work),
            Some(traffic) => alternate::best_costs(self.game, traffic, cover, &mut self.work),
        };
        // Raising every dimension to the same loss is free, and gives the next step room.
        for list in &mut weights {
            let loss = match &mut self.traffic {
                Some(traffic) => worth(&traffic.dearest(list, f64::INFINITY, &mut self.work), list),
                None => list.iter().sum(),
            };
            if loss > 1e-6 {
                list.iter_mut().for_each(|weight| *weight /= loss);
            }
        }
        let weighted =
            self.traffic.is_none().then(|| alternate::weighted_costs(self.game, &weights));
        let (cover, loss) = alternate::best_cover(
            self.game,
            weighted.as_ref().unwrap_or(&weights),
            &mut self.work,
        )?;
        Some(LocalOptimum { loss, weights, cover })
    }

    /// The candidate in short decimals, scaled to be just safe, with its exact loss.
    pub fn finish(&self, candidate: &LocalOptimum) -> Result<Option<(Plan, Num)>, Failure> {
        let clearly = Num::from(199_999u32) / Num::from(200_000u32);
        let mut best: Option<(Plan, Num)> = None;
        for grain in GRAINS {
            let rounded = |list: &Vec<f64>| {
                list.iter().map(|weight| (weight * grain).round() as u32).collect()
            };
            let mut lists: Vec<Vec<u32>> = candidate.weights.iter().map(rounded).collect();
            lists.retain(|list| list.iter().any(|&weight| weight > 0));
            let plan =
                if self.traffic.is_some() { Plan::Costs(lists) } else { Plan::Weights(lists) };
            let Some(design) = SafeMeasure::new(self.block_lp, &plan)? else { continue };
            let loss = design.loss(self.block_lp, self.objective)?;
            if best.as_ref().is_none_or(|(_, best)| loss < best * &clearly) {
                best = Some((plan, loss));
            }
        }
        Ok(best)
    }
}
