//! The stage that closes in on the best design of any kind, from below and from above.
//!
//! It runs the branch and bound of `tree` in rounds, each with a target nearer to the incumbent. A
//! finished round raises the lower bound. Along the way, the tree's proposals are starts for the
//! local search of `factorize`, which may improve the incumbent.

use super::Searcher;
use crate::design::alternate::{best_cover, weighted_costs};
use crate::design::best_by_k::Bound;
use crate::design::blocks::{BlockSupply, MAX_DIMENSIONS};
use crate::design::factorize::Factorizer;
use crate::design::tree::{Progress, TARGET_SCALE, TreeSearch};
use crate::solver::Failure;
use gasdim_model::Workload;
use gasdim_results::BoundCertificate;

/// The gaps, for two and for three dimensions, that are close enough at effort 1.
const GAPS: [f64; 2] = [0.0019, 0.019];
/// While it has used only a little of its budget, it goes on towards this gap.
const FINEST_GAP: f64 = 5e-5;
/// That little is the budget divided by this.
const BEYOND_GOAL_DIVISOR: u64 = 16;
/// Each round aims at a gap this many times narrower than the last. A round that runs out of work adds
/// little, and the work grows more steeply with three dimensions, so their steps are shorter.
const NARROWING: [f64; 2] = [3.0, 1.7];
/// Keeps a certificate to some tens of megabytes, at any effort.
const MAX_STEPS: usize = 600_000;
/// A round that has used this share of what it may starts to lower its target, so as to end with a proof.
const PATIENCE: f64 = 0.8;
/// The most operations times resources squared. Each step of the tree costs more on a larger table.
const MAX_TABLE_SIZE: usize = 400_000;
/// At least the budget divided by this passes between two local searches, unless the tree stops.
const DESCENT_DIVISOR: u64 = 64;
/// A local optimum is made exact, which is slow, only if it loses under this share of the incumbent.
const WORTH_OFFERING: f64 = 1.0 - 1e-5;
/// Often enough that a slow search never looks stuck, and seldom enough to cost nothing.
const STEPS_PER_HEARTBEAT: usize = 256;

/// What the rounds for one number of dimensions share.
struct Rounds<'a> {
    k: usize,
    budget: u64,
    /// Its work counts that of the rounds that have ended, too.
    factorizer: Factorizer<'a>,
}

/// The target for a round that has used the share `used` of what it may. Beyond [`PATIENCE`], it
/// falls evenly from `wanted` to what is `proven` already.
fn affordable_target(wanted: u32, proven: u32, used: f64) -> u32 {
    let given_up = (used - PATIENCE) / (1.0 - PATIENCE);
    // The cast turns a negative amount into zero.
    wanted.saturating_sub((given_up * f64::from(wanted.saturating_sub(proven))) as u32)
}

impl<'a> Searcher<'a> {
    pub(super) fn bracket(&mut self, k: usize) -> Result<(), Failure> {
        let width = self.game.width;
        let can_try = self.search.objective.workload == Workload::Worst
            && self.game.height() * width * width <= MAX_TABLE_SIZE
            && self.target(k, FINEST_GAP) > self.proven(k);
        // The tree is compiled for two sizes. A table is padded to the smaller one that holds it.
        match width {
            ..=8 if can_try => self.run_rounds::<8>(k),
            ..=16 if can_try => self.run_rounds::<16>(k),
            _ => Ok(()),
        }
    }

    /// The bound that would leave this gap to the incumbent, times [`TARGET_SCALE`].
    fn target(&self, k: usize, gap: f64) -> u32 {
        (self.least_loss(k).to_f64() / (1.0 + gap) * f64::from(TARGET_SCALE)).ceil() as u32
    }

    /// The bound so far, times [`TARGET_SCALE`].
    fn proven(&self, k: usize) -> u32 {
        (self.best_by_k[k - 1].any_bound.value.to_f64() * f64::from(TARGET_SCALE)).round() as u32
    }

    /// A narrow gap costs many times a wide one, so wide ones come first: they give a bound to show,
    /// and often a better incumbent.
    fn run_rounds<const N: usize>(&mut self, k: usize) -> Result<(), Failure> {
        let factorizer = Factorizer::new(self.block_lp, self.game, self.search.objective, 0);
        let mut rounds = Rounds { k, budget: self.bracket_budget(k), factorizer };
        let mut supply = BlockSupply::<N>::new(self.game, &mut rounds.factorizer.work);
        let goal = f64::max(GAPS[k - 2] / f64::from(self.search.effort), FINEST_GAP);
        let narrowing = NARROWING[k - 2];

        // The first round has the widest gap that would still raise the bound.
        let mut gap = goal;
        while self.target(k, gap * narrowing) > self.proven(k) {
            gap *= narrowing;
        }
        let mut last_round_work = 0;
        while gap > FINEST_GAP / narrowing {
            // Rounding may leave the gap of the goal's round a little under the goal.
            let is_needed = gap > goal * 0.99;
            let limit = if is_needed { rounds.budget } else { rounds.budget / BEYOND_GOAL_DIVISOR };
            let start = rounds.factorizer.work;
            if start + last_round_work >= limit {
                break;
            }
            self.run_round(&mut rounds, &mut supply, gap.max(FINEST_GAP), limit)?;
            gap /= narrowing;
            last_round_work = rounds.factorizer.work - start;
        }
        self.bracket_work += rounds.factorizer.work;
        Ok(())
    }

    /// Few tables are hard for both two and three dimensions, so these share one budget. Beyond eight
    /// resources it would run out on most tables, so it is smaller there.
    fn bracket_budget(&self, k: usize) -> u64 {
        let shared = self.budget(k) / if self.game.width > 8 { 2 } else { 1 };
        if k < MAX_DIMENSIONS {
            shared / 3 * 2
        } else {
            shared.saturating_sub(self.bracket_work).max(shared / 3)
        }
    }

    /// Proves what it can of this gap before the work of all rounds reaches `limit`.
    fn run_round<const N: usize>(
        &mut self,
        rounds: &mut Rounds,
        supply: &mut BlockSupply<N>,
        gap: f64,
        limit: u64,
    ) -> Result<(), Failure> {
        let k = rounds.k;
        let start = rounds.factorizer.work;
        let proven = self.proven(k);
        let mut tree = TreeSearch::new(supply, k, self.target(k, gap));
        let mut wanted = tree.target();
        let mut retreat = 1u32;
        let mut next_descent = rounds.budget / DESCENT_DIVISOR;
        let mut progress = Progress::Going;
        while progress != Progress::Proven && tree.target() > proven {
            progress = tree.advance();
            let work = rounds.factorizer.work + tree.work;
            if progress != Progress::Going || tree.work > next_descent {
                next_descent = tree.work + tree.work / 2 + rounds.budget / DESCENT_DIVISOR;
                self.descend_from(rounds, &mut tree)?;
                wanted = wanted.min(self.target(k, gap));
                self.announce(work as f64 / rounds.budget as f64);
            }
            // If no better incumbent has lowered the target of a stuck tree, it falls by doubling steps.
            if progress == Progress::Stuck && wanted >= tree.target() {
                wanted = tree.target().saturating_sub(retreat);
                retreat = retreat.saturating_mul(2);
            }
            let share_of_work = (work - start) as f64 / (limit - start) as f64;
            let share_of_steps = tree.size() as f64 / MAX_STEPS as f64;
            let target = affordable_target(wanted, proven, share_of_work.max(share_of_steps));
            if progress != Progress::Proven && target < tree.target() {
                tree.lower_target(target);
            }
            if tree.size().is_multiple_of(STEPS_PER_HEARTBEAT) {
                self.block_lp.solver.heartbeat();
            }
        }
        rounds.factorizer.work += tree.work;
        // A narrower gap would need a larger certificate still, so this ends the rounds.
        if tree.size() as f64 > PATIENCE * MAX_STEPS as f64 {
            rounds.factorizer.work = rounds.factorizer.work.max(limit);
        }
        if progress == Progress::Proven {
            let proof = tree.certificate();
            self.best_by_k[k - 1].any_bound = Bound {
                value: proof.bound.clone(),
                proof: Some(BoundCertificate::BlockTree(proof.into())),
                unchecked: None,
            };
            self.announce(rounds.factorizer.work as f64 / rounds.budget as f64);
        }
        Ok(())
    }

    /// The tree's proposals come near every good design, so the best of them is a good place to start.
    fn descend_from<const N: usize>(
        &mut self,
        rounds: &mut Rounds,
        tree: &mut TreeSearch<N>,
    ) -> Result<(), Failure> {
        let Rounds { k, budget, factorizer } = rounds;
        let Some(weights) = tree.take_best_proposal() else { return Ok(()) };
        let costs = weighted_costs(self.game, &weights);
        let Some((cover, _)) = best_cover(self.game, &costs, &mut factorizer.work) else {
            return Ok(());
        };
        let Some(optimum) = factorizer.descend(cover, *budget) else { return Ok(()) };
        if optimum.loss < self.least_loss(*k).to_f64() * WORTH_OFFERING {
            self.offer(*k, factorizer, &optimum)?;
        }
        Ok(())
    }
}
