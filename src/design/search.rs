//! Searches for one dimension, then two, and so on, each starting from the one before.

use super::best_by_k::{BestByK, BestFound, Bound, Candidate};
use super::branch::{self, Split};
use super::certify::certify;
use super::factorize::{Factorizer, LocalOptimum};
use super::heuristic::good_split;
use super::partial::partial_bound;
use super::scorer::{Parts, Scorer};
use super::set::Set;
use crate::analysis::{Dearest, FloatGame, Packer};
use crate::model::{Loss, Objective, Plan, Workload, finite_float, sort_by};
use crate::results::{Exact, FactorizationSearch};
use crate::solver::Failure;
use serde::{Deserialize, Serialize};

/// The work that one proof may take at effort 1, in multiplications. The other stages get shares of it.
const BUDGET: u64 = 10_000_000_000;
/// Factorization starts at effort 1.
const STARTS: usize = 90;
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
        searcher.stage((0.15, 0.6), Searcher::prove)?;
        searcher.stage((0.6, 1.0), Searcher::factorize)?;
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
            Some(cases) => Bound { value: reached, cases: Some(cases.into()), unchecked: None },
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
        let (mut best, mut cutoff, mut exact) = (None::<LocalOptimum>, finite_float(&loss), loss);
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
                    factorizer.work += 3000 * self.game.payoffs.len() as u64;
                    if let Some((plan, loss)) =
                        factorizer.finish(&found)?.filter(|(_, loss)| *loss < exact)
                    {
                        exact = loss.clone();
                        self.found[k - 1].factorization =
                            Some(Candidate { plan, loss: Exact(loss) });
                    }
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
}
