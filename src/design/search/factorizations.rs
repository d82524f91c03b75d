//! The stages that look beyond splits: good factorizations, and a bound on all of them.

use super::Searcher;
use crate::design::best_by_k::{Bound, Candidate};
use crate::design::boxes::BoxTree;
use crate::design::branch::Split;
use crate::design::factorize::{Factorizer, LocalOptimum};
use crate::model::{Method, Workload, finite_float};
use crate::results::{BoundCertificate, Exact, FactorizationSearch};
use crate::solver::Failure;

/// Factorization starts at effort 1.
const STARTS: usize = 90;
/// The gaps, for two and for three dimensions, at which the bound on all designs is close enough at effort 1.
const GAPS: [f64; 2] = [0.0019, 0.019];
/// While it has used only a little of its budget, it goes on towards this gap.
const FINEST_GAP: f64 = 5e-5;

impl Searcher<'_> {
    pub(super) fn factorize(&mut self, k: usize) -> Result<(), Failure> {
        let (budget, starts) =
            (self.budget(k) / 4, STARTS.saturating_mul(self.search.effort as usize));
        // The worst-case step has a variable for each resource and dimension, and costs its cube.
        if self.search.objective.workload == Workload::Worst
            && 20 * ((self.game.width * k) as u64).pow(3) > budget
        {
            self.found[k - 1].factorization_search = FactorizationSearch::TooLarge;
            return Ok(());
        }
        let mut factorizer =
            Factorizer::new(self.packer, self.game, self.search.objective, self.search.seed);
        let Split { groups, loss } = self.splits[k - 1].clone();
        let floor = self.found[k - 1].any_bound.value.to_f64();
        let (mut best, mut cutoff) = (None::<LocalOptimum>, finite_float(&loss));
        for start in 0..starts {
            if cutoff <= floor * (1.0 + 1e-9) || factorizer.work > budget {
                break;
            }
            let found = factorizer.attempt(start, &groups, best.as_ref(), budget);
            if let Some(found) =
                found.filter(|found| best.as_ref().is_none_or(|best| found.loss < best.loss))
            {
                if found.loss < cutoff * (1.0 - 1e-6) {
                    cutoff = found.loss;
                    self.offer(k, &mut factorizer, &found)?;
                }
                best = Some(found);
            }
            self.announce(
                (start as f64 / starts as f64).max(factorizer.work as f64 / budget as f64),
            );
        }
        self.found[k - 1].factorization_search = FactorizationSearch::Finished;
        Ok(())
    }

    /// The least loss found with up to `k` dimensions.
    fn least_loss(&self, k: usize) -> &Exact {
        let losses = self.found[..k].iter().map(|own| &own.design(Method::Factorization).loss);
        losses.fold(&self.found[0].split.loss, Ord::min)
    }

    /// Keeps a factorization if it is the best so far once it is made exact.
    fn offer(
        &mut self,
        k: usize,
        factorizer: &mut Factorizer,
        found: &LocalOptimum,
    ) -> Result<(), Failure> {
        factorizer.work += 4000 * self.game.payoffs.len() as u64;
        if let Some((plan, loss)) =
            factorizer.finish(found)?.filter(|(_, loss)| *loss < self.least_loss(k).0)
        {
            self.found[k - 1].factorization = Some(Candidate { plan, loss: Exact(loss) });
        }
        Ok(())
    }

    /// Closes in on the best design of any kind, from below and from above.
    pub(super) fn bracket(&mut self, k: usize) -> Result<(), Failure> {
        let (effort, budget) = (f64::from(self.search.effort), self.budget(k) / 5);
        let (mut best, floor) =
            (self.least_loss(k).to_f64(), self.found[k - 1].any_bound.value.to_f64());
        let is_open =
            self.search.objective.workload == Workload::Worst && best > floor * (1.0 + FINEST_GAP);
        let Some(mut tree) = is_open.then(|| BoxTree::new(self.game, k, best)).flatten() else {
            return Ok(());
        };
        let mut factorizer = Factorizer::new(self.packer, self.game, self.search.objective, 0);
        let (mut next_start, mut next_report) = (1, budget / 16);
        for cuts in 1u64.. {
            let (work, gap) =
                (tree.relaxation.work + factorizer.work, best / tree.bound().max(floor) - 1.0);
            let is_close = gap < FINEST_GAP || (gap < GAPS[k - 2] / effort && work > budget / 16);
            if is_close || work > budget || tree.cut(best / (1.0 + FINEST_GAP / 2.0)).is_none() {
                break;
            }
            // The lowest box is a good place to start from: now and then, and whenever it beats the best.
            let is_due = cuts >= next_start;
            let likely = (is_due || cuts % 16 == 0).then(|| tree.likely_cover(best)).flatten();
            if let Some((cover, _)) =
                likely.filter(|(_, loss)| is_due || *loss < best * (1.0 - FINEST_GAP))
            {
                next_start = cuts + 1 + cuts / 4;
                let found = factorizer
                    .descend(cover, budget)
                    .filter(|found| found.loss < best * (1.0 - 1e-5));
                found.iter().try_for_each(|found| self.offer(k, &mut factorizer, found))?;
                best = self.least_loss(k).to_f64();
            }
            self.packer.solver.pulse();
            if work > next_report {
                next_report *= 2;
                self.take_bound(k, &tree);
                self.announce(work as f64 / budget as f64);
            }
        }
        self.take_bound(k, &tree);
        Ok(())
    }

    fn take_bound(&mut self, k: usize, tree: &BoxTree) {
        let (boxes, own) = (tree.certificate(), &mut self.found[k - 1].any_bound);
        if boxes.bound > own.value {
            let value = boxes.bound.clone();
            *own = Bound {
                value,
                proof: Some(BoundCertificate::Boxes(boxes.into())),
                unchecked: None,
            };
        }
    }
}
