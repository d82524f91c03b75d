//! Runs a search: each stage in turn, for two dimensions, then three, and so on.
//!
//! 1. `splits` finds a good split for each k, starting from the one before.
//! 2. `splits` then proves each one optimal, or bounds it.
//! 3. `factorizations` looks for designs that beat the splits.
//! 4. `bracket` bounds the loss of every design, for two and three dimensions.
//!
//! Cheap stages come first, so that a search that is stopped early still has a result for each k.

mod bracket;
mod factorizations;
mod splits;

use super::best_by_k::{BestByK, BestFound, Bound, Candidate};
use super::blocks::MAX_DIMENSIONS;
use super::branch::ScoredSplit;
use super::scorer::{GroupScorer, SplitParts};
use super::set::Set;
use super::steadiest::SteadiestSplits;
use crate::analysis::{BlockLp, FloatGame, OptimalBlock};
use crate::solver::Failure;
use gasdim_model::{Loss, Objective, Plan, Workload, sort_by};
use gasdim_results::{Exact, FactorizationSearch};
use serde::{Deserialize, Serialize};

/// The work that one proof may take at effort 1, in multiplications. The other stages get shares of it.
const BUDGET: u64 = 10_000_000_000;
/// The same in a brief search. On a log, that takes about as long as reading and checking it.
const BRIEF_BUDGET: u64 = 200_000_000;
/// How many of the worst block's operations the bound on all measures looks at. More could
/// raise that bound, but the number of their splits grows exponentially.
const WITNESSES: usize = 12;

// Where stages end on the progress bar, unless they are the last. These affect no result.
const FIRST_SPLITS_END: f64 = 0.15;
const PROOFS_END: f64 = 0.4;
const FACTORIZATIONS_END: f64 = 0.5;
const BRACKETS_END: f64 = 0.8;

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
    /// Whether every budget is cut to a small share, so that an answer comes soon.
    pub is_brief: bool,
    pub one_gas: OneGas,
}

impl Search {
    /// The same search for a table with other rows, so that no proof names an operation.
    pub fn without_witnesses(mut self) -> Self {
        self.one_gas.witnesses.clear();
        self
    }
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
        sort_by(&mut spending, |(_, a), (_, b)| b.total_cmp(a));
        let witnesses = spending.iter().take(WITNESSES).map(|(i, _)| *i).collect();
        Self { loss: Exact(worst.value.clone()), witnesses }
    }
}

/// A part of a search.
#[derive(Clone, Copy)]
pub enum SearchStage<'a> {
    Whole,
    /// It goes on from what an earlier search has found, if there was one.
    Splits(Option<&'a BestByK>),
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

/// Runs one part of a search. The page shows the splits first, and asks for the rest later.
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
        earlier: if let SearchStage::Splits(Some(earlier)) = stage { &earlier.0 } else { &[] },
        steadiest: None,
        splits: Vec::new(),
        best_by_k: Vec::new(),
        report,
        progress: (0.0, 0.0),
        bracket_work: 0,
    };
    let goes_beyond = search.factorize && search.objective.can_factorize();
    let max_k = search.k.min(game.width);
    if let SearchStage::Beyond(known) = stage {
        searcher.best_by_k.clone_from(&known.0);
    } else {
        if let Workload::Mix(mix) = search.objective.workload {
            searcher.steadiest = SteadiestSplits::on_mix(block_lp, mix);
        }
        let all = vec![Set::of(0..game.width)];
        searcher.begin(ScoredSplit { groups: all, loss: search.one_gas.loss.0.clone() });
        let end = if goes_beyond { PROOFS_END } else { 1.0 };
        searcher.stage((2, max_k), (0.0, FIRST_SPLITS_END), Searcher::find_first_split)?;
        searcher.stage((2, max_k), (FIRST_SPLITS_END, end), Searcher::prove)?;
    }
    if goes_beyond && !matches!(stage, SearchStage::Splits(_)) {
        // Few dimensions are what a chain would adopt, so their bounds do not wait for the rest.
        let max_bracketed = max_k.min(MAX_DIMENSIONS);
        let end = if max_k > MAX_DIMENSIONS { BRACKETS_END } else { 1.0 };
        searcher.stage(
            (2, max_bracketed),
            (PROOFS_END, FACTORIZATIONS_END),
            Searcher::factorize,
        )?;
        searcher.stage((2, max_bracketed), (FACTORIZATIONS_END, end), Searcher::bracket)?;
        searcher.stage((MAX_DIMENSIONS + 1, max_k), (end, 1.0), Searcher::factorize)?;
    }
    Ok(searcher.results())
}

/// A split in its stored form: without empty groups, and in the order of first resources.
fn candidate(split: &ScoredSplit) -> Candidate {
    let used = split.groups.iter().filter(|group| !group.is_empty());
    let mut groups: Vec<Vec<u32>> =
        used.map(|group| group.iter().map(|j| j as u32).collect()).collect();
    sort_by(&mut groups, |a, b| a[0].cmp(&b[0]));
    Candidate { plan: Plan::Groups(groups), loss: Exact(split.loss.clone()) }
}

/// The groups of a stored split, with empty ones to make `k`.
fn stored_split(candidate: &Candidate, k: usize) -> ScoredSplit {
    let mut groups = match &candidate.plan {
        Plan::Groups(groups) => {
            groups.iter().map(|group| Set::of(group.iter().map(|&j| j as usize))).collect()
        }
        _ => Vec::new(),
    };
    groups.resize(k, Set::EMPTY);
    ScoredSplit { groups, loss: candidate.loss.0.clone() }
}

/// The state that the stages share.
struct Searcher<'a> {
    block_lp: &'a BlockLp,
    game: &'a FloatGame,
    search: &'a Search,
    /// The entries of a search that this one goes on from.
    earlier: &'a [BestFound],
    /// On one mix with few resources, this gives the best splits, and the search only proves them.
    steadiest: Option<SteadiestSplits>,
    /// The splits in `best_by_k`, as the stages that search for splits work on them.
    splits: Vec<ScoredSplit>,
    /// An entry for each number of dimensions, from 1.
    best_by_k: Vec<BestFound>,
    report: &'a mut dyn FnMut(&BestByK, f64),
    /// Where the running task starts and ends on the progress bar.
    progress: (f64, f64),
    /// What the bounds on any design have taken so far.
    bracket_work: u64,
}

impl<'a> Searcher<'a> {
    /// Runs `task` for each number of dimensions from `min_k` to `max_k`.
    fn stage(
        &mut self,
        (min_k, max_k): (usize, usize),
        (from, to): (f64, f64),
        task: fn(&mut Self, usize) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        for k in min_k..=max_k {
            if self.best_by_k.iter().take(k - 1).any(|fewer| fewer.split.loss.0.is_one()) {
                break;
            }
            let progress_at =
                |k: usize| from + (to - from) * (k - min_k) as f64 / (max_k + 1 - min_k) as f64;
            self.progress = (progress_at(k), progress_at(k + 1));
            task(self, k)?;
            self.announce(1.0);
        }
        Ok(())
    }

    fn results(&self) -> BestByK {
        BestByK(self.best_by_k.clone()).settled()
    }

    /// Reports the results so far. `done` is the share of the running task that is finished.
    fn announce(&mut self, done: f64) {
        let (from, to) = self.progress;
        let results = self.results();
        (self.report)(&results, from + (to - from) * done.min(1.0));
    }

    /// Budgets shrink beyond four dimensions, so that their sum is bounded for any k.
    fn budget(&self, k: usize) -> u64 {
        let k = k.max(4) as u64;
        let budget = if self.search.is_brief { BRIEF_BUDGET } else { BUDGET };
        (budget * 16 / (k * k)).saturating_mul(self.search.effort.into())
    }

    fn scorer(&self, loss: Loss, parts: SplitParts, k: usize) -> GroupScorer<'a> {
        GroupScorer::new(
            self.block_lp,
            self.game,
            Objective { loss, ..self.search.objective },
            parts,
            k,
        )
    }

    /// Adds the entry for one more dimension.
    fn begin(&mut self, split: ScoredSplit) {
        let bound =
            Bound::plain(&self.splits.first().unwrap_or(&split).loss, self.splits.len() + 1);
        let factorization_search = if !self.search.objective.can_factorize() {
            FactorizationSearch::Unsupported
        } else if self.search.factorize {
            FactorizationSearch::Unfinished
        } else {
            FactorizationSearch::NotAsked
        };
        self.best_by_k.push(BestFound {
            split: candidate(&split),
            split_bound: bound.clone(),
            factorization: None,
            factorization_search,
            factorization_effort: 0,
            any_bound: bound,
        });
        self.splits.push(split);
    }

    fn set_split(&mut self, k: usize, split: &ScoredSplit) {
        self.best_by_k[k - 1].split = candidate(split);
        self.splits[k - 1] = split.clone();
    }
}
