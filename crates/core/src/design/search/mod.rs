//! Searches for one dimension, then two, and so on, each starting from the one before.

mod bracket;
mod factorizations;
mod splits;

use super::best_by_k::{BestByK, BestFound, Bound, Candidate};
use super::blocks::K;
use super::branch::Split;
use super::scorer::{Parts, Scorer};
use super::set::Set;
use super::steadiest::SteadiestSplits;
use crate::analysis::{BlockLp, FloatGame, OptimalBlock};
use crate::solver::Failure;
use gasdim_model::{Loss, Objective, Plan, Workload, sort_by};
use gasdim_results::{Exact, FactorizationSearch};
use serde::{Deserialize, Serialize};

/// The work that one proof may take at effort 1, in multiplications. The other stages get shares of it.
const BUDGET: u64 = 10_000_000_000;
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
    pub fn new(block_lp: &BlockLp, worst: &OptimalBlock) -> Self {
        let mut spending = FloatGame::spending(block_lp, &worst.block);
        sort_by(&mut spending, |a, b| b.1.total_cmp(&a.1));
        let witnesses = spending.iter().take(WITNESSES).map(|(i, _)| *i).collect();
        Self { loss: Exact(worst.value.clone()), witnesses }
    }
}

/// A part of a search.
#[derive(Clone, Copy)]
pub enum SearchStage<'a> {
    Whole,
    Splits,
    /// What is left after `Splits` has given these.
    Beyond(&'a BestByK),
}

/// `report` gets the results so far and the share of the search that is done. Each report is true
/// as it stands, so the search may be stopped at any of them.
pub fn search(
    block_lp: &BlockLp,
    search: &Search,
    report: &mut dyn FnMut(&BestByK, f64),
) -> Result<BestByK, Failure> {
    search_stage(block_lp, search, SearchStage::Whole, report)
}

pub fn search_stage(
    block_lp: &BlockLp,
    search: &Search,
    stage: SearchStage,
    report: &mut dyn FnMut(&BestByK, f64),
) -> Result<BestByK, Failure> {
    let game = FloatGame::new(block_lp);
    let mut searcher = Searcher {
        block_lp,
        game: &game,
        search,
        steadiest: None,
        splits: Vec::new(),
        found: Vec::new(),
        report,
        progress: (0.0, 0.0),
        bracket_work: 0,
    };
    let goes_beyond = search.factorize && search.objective.can_factorize();
    let most = search.k.min(game.width);
    if let SearchStage::Beyond(known) = stage {
        searcher.found.clone_from(&known.0);
    } else {
        if let Workload::Mix(mix) = search.objective.workload {
            searcher.steadiest = SteadiestSplits::on_mix(block_lp, mix);
        }
        let all = vec![Set::of(0..game.width)];
        searcher.begin(Split { groups: all, loss: search.one_gas.loss.0.clone() });
        let end = if goes_beyond { 0.4 } else { 1.0 };
        searcher.stage((2, most), (0.0, 0.15), Searcher::start)?;
        searcher.stage((2, most), (0.15, end), Searcher::prove)?;
    }
    if goes_beyond && !matches!(stage, SearchStage::Splits) {
        // Few dimensions are what a chain would adopt, so their bounds do not wait for the rest.
        let (few, end) = if most > K { (K, 0.8) } else { (most, 1.0) };
        searcher.stage((2, few), (0.4, 0.5), Searcher::factorize)?;
        searcher.stage((2, few), (0.5, end), Searcher::bracket)?;
        searcher.stage((K + 1, most), (end, 1.0), Searcher::factorize)?;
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
    block_lp: &'a BlockLp,
    game: &'a FloatGame,
    search: &'a Search,
    /// On one mix with few resources, this gives the best splits, and the search only proves them.
    steadiest: Option<SteadiestSplits>,
    /// The splits in `found`, as the stages that search for splits work on them.
    splits: Vec<Split>,
    /// An entry for each number of dimensions, from 1.
    found: Vec<BestFound>,
    report: &'a mut dyn FnMut(&BestByK, f64),
    /// Where the running task starts and ends on the progress bar.
    progress: (f64, f64),
    /// What the bounds on any design have taken so far.
    bracket_work: u64,
}

impl<'a> Searcher<'a> {
    /// Runs `task` for each number of dimensions from `least` to `most`.
    fn stage(
        &mut self,
        (least, most): (usize, usize),
        (from, to): (f64, f64),
        task: fn(&mut Self, usize) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        for k in least..=most {
            if self.found.iter().take(k - 1).any(|fewer| fewer.split.loss.0.is_one()) {
                break;
            }
            let at = |k: usize| from + (to - from) * (k - least) as f64 / (most + 1 - least) as f64;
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
        Scorer::new(self.block_lp, self.game, Objective { loss, ..self.search.objective }, parts, k)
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
}
