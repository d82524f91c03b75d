//! Searches for a good factorization (Theorem 3).
//!
//! Costs A are safe if there is a cover F, whose columns add up to at most 1, with `A F ≥ w'`. A
//! split is the case where F holds only zeros and ones. Finding both A and F is not a linear
//! program, but finding either for the other is (see `alternate`). So the search improves them in
//! turn until it reaches a local optimum, and does this from many seeded starts.
//!
//! Floats only propose a design. [`SafeMeasure`] makes it exact and safe.

use super::alternate::{self, PerDimension};
use super::measure::SafeMeasure;
use super::set::Set;
use crate::analysis::{BlockLp, Estimator, FloatGame, worth};
use crate::solver::Failure;
use gasdim_model::{Num, Objective, Plan, Workload};

/// Limits the work that one slowly improving start can take from the others.
const MAX_STEPS: usize = 60;
/// A start is left once a step gains less than this.
const STALLED: f64 = 1e-6;
/// Weights are rounded to each of these many parts in turn. A finer one must be clearly better.
const GRAINS: [f64; 4] = [1e2, 1e3, 1e5, 1e7];
/// The furthest that a start near a known cover moves towards a random one. More explores further,
/// but keeps less of what made that cover good.
const MAX_SHAKE: f64 = 0.7;
/// Keeps a random column from adding up to zero.
const MIN_DRAW: f64 = 1e-9;
/// A dimension with less loss than this is unused, and scaling it up would only enlarge noise.
const UNUSED: f64 = 1e-6;

/// The state that the starts of one search share.
pub(super) struct Factorizer<'a> {
    block_lp: &'a BlockLp,
    game: &'a FloatGame,
    objective: Objective,
    /// Finds the traffic's optimal blocks; `None` in the worst case.
    traffic: Option<Estimator<'a>>,
    random: fastrand::Rng,
    pub work: u64,
}

/// A factorization in floats, at which the alternating steps stopped.
pub(super) struct LocalOptimum {
    pub loss: f64,
    /// Weights on resources in the worst case, costs on traffic.
    weights: PerDimension,
    cover: PerDimension,
}

impl<'a> Factorizer<'a> {
    pub(super) fn new(
        block_lp: &'a BlockLp,
        game: &'a FloatGame,
        objective: Objective,
        seed: u64,
    ) -> Self {
        let traffic = match objective.workload {
            Workload::Worst => None,
            workload => Some(Estimator::new(block_lp, game, workload)),
        };
        Self { block_lp, game, objective, traffic, random: fastrand::Rng::with_seed(seed), work: 0 }
    }

    /// Runs start number `start`. They take turns: near the partition, anywhere, near the best so far.
    pub(super) fn attempt(
        &mut self,
        start: usize,
        groups: &[Set],
        best: Option<&LocalOptimum>,
        budget: u64,
    ) -> Option<LocalOptimum> {
        let n = self.game.width;
        let cover_row = |group: &Set| (0..n).map(|j| f64::from(group.contains(j))).collect();
        let partition: PerDimension = groups.iter().map(cover_row).collect();
        let strength = self.random.f64();
        let cover = match (start % 3, best) {
            (1, _) => self.shaken(&partition, 1.0),
            (2, Some(best)) => self.shaken(&best.cover, strength * MAX_SHAKE),
            _ => self.shaken(&partition, if start == 0 { 0.0 } else { strength * MAX_SHAKE }),
        };
        self.descend(cover, budget)
    }

    /// Improves the costs and the matrix F in turn, starting from this F.
    pub(super) fn descend(&mut self, mut cover: PerDimension, budget: u64) -> Option<LocalOptimum> {
        let mut best: Option<LocalOptimum> = None;
        for _ in 0..MAX_STEPS {
            let Some(next) = self.step(&cover) else { break };
            let improvement = best.as_ref().map_or(1.0, |last| last.loss - next.loss);
            cover.clone_from(&next.cover);
            if improvement > 0.0 {
                best = Some(next);
            }
            if improvement < STALLED || self.work > budget {
                break;
            }
        }
        best
    }

    /// Each column of `cover` moved `strength` of the way to a random one, which tends to be lopsided.
    fn shaken(&mut self, cover: &PerDimension, strength: f64) -> PerDimension {
        let mut shaken = cover.clone();
        for j in 0..self.game.width {
            let draws: Vec<f64> =
                cover.iter().map(|_| self.random.f64()).map(|x| x * x * x + MIN_DRAW).collect();
            let sum: f64 = draws.iter().sum();
            for (f, draw) in shaken.iter_mut().zip(draws) {
                f[j] += strength * (draw / sum - f[j]);
            }
        }
        shaken
    }

    /// The best costs for `cover`, and then the best cover for those costs.
    fn step(&mut self, cover: &PerDimension) -> Option<LocalOptimum> {
        self.block_lp.solver.heartbeat();
        let mut weights = match &mut self.traffic {
            None => alternate::best_weights(self.game, cover, &mut self.work),
            Some(traffic) => alternate::best_costs(self.game, traffic, cover, &mut self.work),
        };
        // Raising every dimension to the same loss is free, and gives the next step more freedom.
        for list in &mut weights {
            let loss = match &mut self.traffic {
                Some(traffic) => {
                    worth(&traffic.optimal_block(list, f64::INFINITY, &mut self.work), list)
                }
                None => list.iter().sum(),
            };
            if loss > UNUSED {
                for weight in list {
                    *weight /= loss;
                }
            }
        }
        let costs = match self.traffic {
            Some(_) => &weights,
            None => &alternate::weighted_costs(self.game, &weights),
        };
        let (cover, loss) = alternate::best_cover(self.game, costs, &mut self.work)?;
        Some(LocalOptimum { loss, weights, cover })
    }

    /// The candidate in short decimals, scaled to be just safe, with its exact loss.
    pub(super) fn finish(&self, candidate: &LocalOptimum) -> Result<Option<(Plan, Num)>, Failure> {
        let clearly_better = Num::from(199_999u32) / Num::from(200_000u32);
        let mut best: Option<(Plan, Num)> = None;
        for grain in GRAINS {
            let mut lists: Vec<Vec<u32>> =
                candidate.weights.iter().map(|list| rounded(list, grain)).collect();
            lists.retain(|list| list.iter().any(|&weight| weight > 0));
            let plan =
                if self.traffic.is_some() { Plan::Costs(lists) } else { Plan::Weights(lists) };
            let Some(design) = SafeMeasure::new(self.block_lp, &plan)? else { continue };
            let loss = design.loss(self.block_lp, self.objective)?;
            if best.as_ref().is_none_or(|(_, best)| loss < best * &clearly_better) {
                best = Some((plan, loss));
            }
        }
        Ok(best)
    }
}

/// Each weight as an integer number of parts, where `grain` parts make 1.
fn rounded(weights: &[f64], grain: f64) -> Vec<u32> {
    weights.iter().map(|weight| (weight * grain).round() as u32).collect()
}
