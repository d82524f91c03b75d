//! The stage that looks beyond splits, for good factorizations.

use super::Searcher;
use crate::design::best_by_k::Candidate;
use crate::design::branch::Split;
use crate::design::factorize::{Factorizer, LocalOptimum};
use crate::design::set::Set;
use crate::solver::Failure;
use gasdim_model::{Method, Plan, Workload, finite_float};
use gasdim_results::{Exact, FactorizationSearch};

/// Factorization starts at effort 1.
const STARTS: usize = 90;

fn split(candidate: &Candidate, k: usize) -> Split {
    let mut groups = match &candidate.plan {
        Plan::Groups(groups) => {
            groups.iter().map(|own| Set::of(own.iter().map(|&j| j as usize))).collect()
        }
        _ => Vec::new(),
    };
    groups.resize(k, Set::EMPTY);
    Split { groups, loss: candidate.loss.0.clone() }
}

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
            Factorizer::new(self.block_lp, self.game, self.search.objective, self.search.seed);
        // The groups in their stated order, so that the page's search in two stages has the same starts.
        let Split { groups, loss } = split(&self.found[k - 1].split, k);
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
    pub(super) fn least_loss(&self, k: usize) -> &Exact {
        let losses = self.found[..k].iter().map(|own| &own.design(Method::Factorization).loss);
        losses.fold(&self.found[0].split.loss, Ord::min)
    }

    /// Keeps a factorization if it is the best so far once it is made exact.
    pub(super) fn offer(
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
}
