//! The stage that closes in on the best design of any kind, from below and from above.

use super::Searcher;
use crate::design::alternate::{best_cover, weighted_costs};
use crate::design::best_by_k::Bound;
use crate::design::blocks::{Blocks, K};
use crate::design::factorize::Factorizer;
use crate::design::tree::{PARTS, Progress, Tree};
use crate::solver::Failure;
use gasdim_model::Workload;
use gasdim_results::BoundCertificate;

/// The gaps, for two and for three dimensions, that are close enough at effort 1.
const GAPS: [f64; 2] = [0.0019, 0.019];
/// While it has used only a little of its budget, it goes on towards this gap.
const FINEST_GAP: f64 = 5e-5;
/// Each round aims at a gap this many times narrower than the last. A round that runs out of work adds
/// little, and the work grows more steeply with three dimensions, so their steps are shorter.
const NARROWING: [f64; 2] = [3.0, 1.7];
/// Keeps a certificate to some tens of megabytes, at any effort.
const MAX_STEPS: usize = 600_000;
/// A round that has used this share of what it may starts to lower its aim, so as to end with a proof.
const PATIENCE: f64 = 0.8;

/// What the rounds for one number of dimensions share.
struct Rounds<'a> {
    k: usize,
    budget: u64,
    /// Its work counts that of the rounds that have ended, too.
    factorizer: Factorizer<'a>,
}

impl<'a> Searcher<'a> {
    pub(super) fn bracket(&mut self, k: usize) -> Result<(), Failure> {
        let (width, height) = (self.game.width, self.game.height());
        let can_try = self.search.objective.workload == Workload::Worst
            && height * width * width <= 400_000
            && self.aim(k, FINEST_GAP) > self.proven(k);
        match width {
            ..=8 if can_try => self.run_rounds::<8>(k),
            ..=16 if can_try => self.run_rounds::<16>(k),
            _ => Ok(()),
        }
    }

    /// The bound, in parts, that would leave this gap to the best design.
    fn aim(&self, k: usize, gap: f64) -> u32 {
        (self.least_loss(k).to_f64() / (1.0 + gap) * f64::from(PARTS)).ceil() as u32
    }

    /// The bound so far, in parts.
    fn proven(&self, k: usize) -> u32 {
        (self.found[k - 1].any_bound.value.to_f64() * f64::from(PARTS)).round() as u32
    }

    /// A narrow gap costs many times a wide one, so wide ones come first: they give a bound to show,
    /// and often a better design to aim at.
    fn run_rounds<const N: usize>(&mut self, k: usize) -> Result<(), Failure> {
        let factorizer = Factorizer::new(self.block_lp, self.game, self.search.objective, 0);
        let mut rounds = Rounds { k, budget: self.bracket_budget(k), factorizer };
        let mut blocks = Blocks::<N>::new(self.game, &mut rounds.factorizer.work);
        let goal = f64::max(GAPS[k - 2] / f64::from(self.search.effort), FINEST_GAP);
        let (mut gap, narrowing, mut last_cost) = (goal, NARROWING[k - 2], 0);
        while self.aim(k, gap * narrowing) > self.proven(k) {
            gap *= narrowing;
        }
        while gap > FINEST_GAP / narrowing {
            let limit = if gap > goal * 0.99 { rounds.budget } else { rounds.budget / 16 };
            let start = rounds.factorizer.work;
            if start + last_cost >= limit {
                break;
            }
            self.run_round(&mut rounds, &mut blocks, gap.max(FINEST_GAP), limit)?;
            (gap, last_cost) = (gap / narrowing, rounds.factorizer.work - start);
        }
        self.bracket_work += rounds.factorizer.work;
        Ok(())
    }

    /// Few tables are hard for both two and three dimensions, so these share one budget. Beyond eight
    /// resources it would run out on most tables, so it is smaller there.
    fn bracket_budget(&self, k: usize) -> u64 {
        let shared = self.budget(k) / if self.game.width > 8 { 2 } else { 1 };
        if k < K {
            shared / 3 * 2
        } else {
            shared.saturating_sub(self.bracket_work).max(shared / 3)
        }
    }

    /// Proves what it can of this gap before the work of all rounds reaches `limit`.
    fn run_round<const N: usize>(
        &mut self,
        rounds: &mut Rounds,
        blocks: &mut Blocks<N>,
        gap: f64,
        limit: u64,
    ) -> Result<(), Failure> {
        let (k, start) = (rounds.k, rounds.factorizer.work);
        let (mut tree, proven) = (Tree::new(blocks, k, self.aim(k, gap)), self.proven(k));
        let (mut wanted, mut retreat, mut next_look) = (tree.aim(), 1u32, rounds.budget / 64);
        let mut progress = Progress::Going;
        while progress != Progress::Proven && tree.aim() > proven {
            progress = tree.advance();
            let work = rounds.factorizer.work + tree.work;
            if progress != Progress::Going || tree.work > next_look {
                next_look = tree.work + tree.work / 2 + rounds.budget / 64;
                self.descend_from(rounds, &mut tree)?;
                wanted = wanted.min(self.aim(k, gap));
                self.announce(work as f64 / rounds.budget as f64);
            }
            if progress == Progress::Stuck && wanted >= tree.aim() {
                (wanted, retreat) = (tree.aim().saturating_sub(retreat), retreat.saturating_mul(2));
            }
            let used = f64::max(
                (work - start) as f64 / (limit - start) as f64,
                tree.size() as f64 / MAX_STEPS as f64,
            );
            let given_up = (used - PATIENCE) / (1.0 - PATIENCE);
            let aim =
                wanted.saturating_sub((given_up * f64::from(wanted.saturating_sub(proven))) as u32);
            if progress != Progress::Proven && aim < tree.aim() {
                tree.lower(aim);
            }
            if tree.size() % 256 == 0 {
                self.block_lp.solver.heartbeat();
            }
        }
        rounds.factorizer.work += tree.work;
        if tree.size() as f64 > PATIENCE * MAX_STEPS as f64 {
            rounds.factorizer.work = rounds.factorizer.work.max(limit);
        }
        if progress == Progress::Proven {
            let proof = tree.certificate();
            self.found[k - 1].any_bound = Bound {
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
        Rounds { k, budget, factorizer }: &mut Rounds,
        tree: &mut Tree<N>,
    ) -> Result<(), Failure> {
        let costs = tree.closest().map(|weights| weighted_costs(self.game, &weights));
        let cover = costs.and_then(|costs| best_cover(self.game, &costs, &mut factorizer.work));
        let found = cover.and_then(|(cover, _)| factorizer.descend(cover, *budget));
        match found {
            Some(found) if found.loss < self.least_loss(*k).to_f64() * (1.0 - 1e-5) => {
                self.offer(*k, factorizer, &found)
            }
            _ => Ok(()),
        }
    }
}
