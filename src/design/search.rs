//! Searches for one dimension, then two, and so on, each starting from the one before.

use super::best_by_k::{BestByK, BestFound, Bound, Candidate};
use super::boxes::BoxTree;
use super::branch::{self, Split};
use super::certify::certify;
use super::factorize::{Factorizer, LocalOptimum};
use super::heuristic::good_split;
use super::partial::partial_bound;
use super::scorer::{Parts, Scorer};
use super::set::Set;
use crate::analysis::{Dearest, FloatGame, Packer};
use crate::model::{Loss, Method, Objective, Plan, Workload, finite_float, sort_by};
use crate::results::{BoundCertificate, Exact, FactorizationSearch};
use crate::solver::Failure;
use serde::{Deserialize, Serialize};

/// The work that one proof may take at effort 1, in multiplications. The other stages get shares of it.
const BUDGET: u64 = 10_000_000_000;
/// Factorization starts at effort 1.
const STARTS: usize = 90;
/// The gaps, for two and for three dimensions, at which the bound on all designs is close enough at effort 1.
const GAPS: [f64; 2] = [0.0019, 0.019];
/// While it has used only a little of its budget, it goes on towards this gap.
const FINEST_GAP: f64 = 5e-5;
/// How many of the worst block's operations the bound on all measures looks at.
const WITNESSES: usize = 12;

/// All that a search needs beside the table, so that another worker can run it.
#[derive(Serialize, Deserialize)]
pub struct Search {
    pub objective: Objective,
    /// The most dimensions to try.
    pub k: usize,
    /// Takes effect where [`Objective::can_factorize`].
    pub factorize: bool,
    pub seed: u64,
    /// Multiplies every budget.
    pub effort: u32,
    pub one_gas: OneGas,
}

/// What is known of one gas number on the search's workload.
#[derive(Serialize, Deserialize)]
pub struct OneGas {
    loss: Exact,
    /// The operations on which its worst block spends most.
    witnesses: Vec<usize>,
}

impl OneGas {
    pub fn new(packer: &Packer, worst: &Dearest) -> Self {
        let mut spending = FloatGame::spending(packer, &worst.block);
        sort_by(&mut spending, |a, b| b.1.total_cmp(&a.1));
        let witnesses = spending.iter().take(WITNESSES).map(|(i, _)| *i).collect();
        Self { loss: Exact(worst.value.clone()), witnesses }
    }
}

/// `report` gets the results so far and the share of the search that is done. Each report is true
/// as it stands, so the search may be stopped at any of them.
pub fn search(
    packer: &Packer,
    search: &Search,
    report: &mut dyn FnMut(&BestByK, f64),
) -> Result<BestByK, Failure> {
    let game = FloatGame::new(packer);
    let mut searcher = Searcher {
        packer,
        game: &game,
        search,
        splits: Vec::new(),
        found: Vec::new(),
        report,
        progress: (0.0, 0.0),
    };
    searcher
        .begin(Split { groups: vec![Set::of(0..game.width)], loss: search.one_gas.loss.0.clone() });
    searcher.stage((0.0, 0.15), Searcher::start)?;
    if search.factorize && search.objective.can_factorize() {
        searcher.stage((0.15, 0.5), Searcher::prove)?;
        searcher.stage((0.5, 0.7), Searcher::factorize)?;
        searcher.stage((0.7, 1.0), Searcher::bracket)?;
    } else {
        searcher.stage((0.15, 1.0), Searcher::prove)?;
    }
    Ok(searcher.results())
}

fn candidate(split: &Split) -> Candidate {
    let used = split.groups.iter().filter(|group| !group.is_empty());
    let mut groups: Vec<Vec<u32>> =
        used.map(|group| group.iter().map(|j| j as u32).collect()).collect();
    sort_by(&mut groups, |a, b| a[0].cmp(&b[0]));
    Candidate { plan: Plan::Groups(groups), loss: Exact(split.loss.clone()) }
}

struct Searcher<'a> {
    packer: &'a Packer,
    game: &'a FloatGame,
    search: &'a Search,
    /// Both have an entry for each number of dimensions, from 1.
    splits: Vec<Split>,
    found: Vec<BestFound>,
    report: &'a mut dyn FnMut(&BestByK, f64),
    /// Where the running task starts and ends on the progress bar.
    progress: (f64, f64),
}

impl<'a> Searcher<'a> {
    fn stage(
        &mut self,
        (from, to): (f64, f64),
        task: fn(&mut Self, usize) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let most = self.search.k.min(self.game.width);
        for k in 2..=most {
            if self.splits[k - 2].loss.is_one() {
                break;
            }
            let at = |k: usize| from + (to - from) * (k - 2) as f64 / (most - 1) as f64;
            self.progress = (at(k), at(k + 1));
            task(self, k)?;
            self.announce(1.0);
        }
        Ok(())
    }

    fn results(&self) -> BestByK {
        BestByK(self.found.clone()).settled()
    }

    fn announce(&mut self, done: f64) {
        let ((from, to), results) = (self.progress, self.results());
        (self.report)(&results, from + (to - from) * done.min(1.0));
    }

    /// Budgets shrink beyond four dimensions, so that their sum is bounded for any k.
    fn budget(&self, k: usize) -> u64 {
        let k = k.max(4) as u64;
        (BUDGET * 16 / (k * k)).saturating_mul(self.search.effort.into())
    }

    fn scorer(&self, loss: Loss, parts: Parts, k: usize) -> Scorer<'a> {
        Scorer::new(self.packer, self.game, Objective { loss, ..self.search.objective }, parts, k)
    }

    /// Adds the entry for one more dimension.
    fn begin(&mut self, split: Split) {
        let bound =
            Bound::plain(&self.splits.first().unwrap_or(&split).loss, self.splits.len() + 1);
        self.found.push(BestFound {
            split: candidate(&split),
            split_bound: bound.clone(),
            factorization: None,
            factorization_search: match (
                self.search.objective.can_factorize(),
                self.search.factorize,
            ) {
                (false, _) => FactorizationSearch::Unsupported,
                (true, false) => FactorizationSearch::NotAsked,
                (true, true) => FactorizationSearch::Unfinished,
            },
            any_bound: bound,
        });
        self.splits.push(split);
    }

    fn set_split(&mut self, k: usize, split: &Split) {
        (self.found[k - 1].split, self.splits[k - 1]) = (candidate(split), split.clone());
    }

    fn start(&mut self, k: usize) -> Result<(), Failure> {
        let mut scorer = self.scorer(self.search.objective.loss, Parts::Resources, k);
        let groups = if k == self.game.width {
            (0..k).map(|j| Set::of([j])).collect()
        } else {
            good_split(&mut scorer, k, &self.splits[k - 2].groups, self.budget(k) / 8)
        };
        self.begin(Split { loss: scorer.loss(&groups)?, groups });
        Ok(())
    }

    fn prove(&mut self, k: usize) -> Result<(), Failure> {
        let budget = self.budget(k);
        let (before, own) = (&self.splits[k - 2], &self.splits[k - 1]);
        let mut best = if before.loss <= own.loss { before.clone() } else { own.clone() };
        best.groups.resize(k, Set::EMPTY);
        self.set_split(k, &best);

        // Every safe measure charges each operation at least its gas cost in some dimension.
        let mut bound = self.found[k - 1].any_bound.clone();
        if bound.value.0 < best.loss {
            let mut scorer = self.scorer(
                Loss::Exact,
                Parts::Operations(self.search.one_gas.witnesses.clone()),
                k,
            );
            bound = partial_bound(&mut scorer, k, bound, budget / 50)?;
        }
        (self.found[k - 1].any_bound, self.found[k - 1].split_bound) =
            (bound.clone(), bound.clone());

        let mut scorer = self.scorer(self.search.objective.loss, Parts::Resources, k);
        let all = Set::of(0..self.game.width);
        let is_exhausted = branch::prove(
            &mut scorer,
            all,
            &mut best,
            &bound.value.0,
            budget,
            &mut |split, work| {
                self.set_split(k, split);
                self.announce(work as f64 / budget as f64);
            },
        )?;
        self.set_split(k, &best);
        if bound.value.0 == best.loss {
            return Ok(());
        }
        let cases =
            if is_exhausted { certify(&mut scorer, all, k, &best.loss, 2 * budget)? } else { None };
        let reached = Exact(best.loss);
        self.found[k - 1].split_bound = match cases {
            Some(cases) => Bound {
                value: reached,
                proof: Some(BoundCertificate::Cases(cases.into())),
                unchecked: None,
            },
            None => {
                let mut scorer = self.scorer(Loss::Exact, Parts::Resources, k);
                let bound = partial_bound(&mut scorer, k, bound, budget / 2)?;
                Bound {
                    unchecked: (is_exhausted && bound.value < reached).then_some(reached),
                    ..bound
                }
            }
        };
        Ok(())
    }

    fn factorize(&mut self, k: usize) -> Result<(), Failure> {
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
    fn bracket(&mut self, k: usize) -> Result<(), Failure> {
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
