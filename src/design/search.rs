//! Searches for one dimension, then two, and so on, each starting from the one before.

use super::best_by_k::{Best, BestByK, Found};
use super::branch::{self, Split};
use super::factorize::{Factorizer, LocalOptimum};
use super::heuristic::good_split;
use super::measure::Objective;
use super::scorer::{Parts, Scorer};
use super::set::Set;
use crate::analysis::{FloatGame, Packer};
use crate::model::{Loss, Num, Plan, Workload, finite_float, sort_by};
use crate::solver::Failure;

/// The work that one proof may take at effort 1, in multiplications. The other stages get shares of it.
const BUDGET: u64 = 10_000_000_000;
/// Factorization starts at effort 1.
const STARTS: usize = 90;
/// How many of the worst block's operations the bound on all measures looks at.
const WITNESSES: usize = 12;

pub struct Search {
    pub objective: Objective,
    /// The most dimensions to try.
    pub k: usize,
    /// Takes effect where [`Objective::can_factorize`].
    pub factorize: bool,
    pub seed: u64,
    /// Multiplies every budget.
    pub effort: u32,
}

/// `report` gets the results so far and the share of the search that is done.
pub fn search(
    packer: &Packer,
    search: &Search,
    report: &mut dyn FnMut(&BestByK, f64),
) -> Result<BestByK, Failure> {
    let game = FloatGame::new(packer);
    let worst = packer.pack(&packer.gas, search.objective.workload)?;
    let mut spending = FloatGame::spending(packer, &worst.block);
    sort_by(&mut spending, |a, b| b.1.total_cmp(&a.1));
    let whole = Split { groups: vec![Set::of(0..game.width)], loss: worst.value.clone() };
    let mut searcher = Searcher {
        packer,
        game: &game,
        search,
        witnesses: spending.iter().take(WITNESSES).map(|(i, _)| *i).collect(),
        steps: vec![Step::new(whole, worst.value)],
        report,
        progress: (0.0, 0.0),
    };
    searcher.stage((0.0, 0.15), Searcher::start)?;
    if search.factorize && search.objective.can_factorize() {
        searcher.stage((0.15, 0.6), Searcher::prove)?;
        searcher.stage((0.6, 1.0), Searcher::factorize)?;
    } else {
        searcher.stage((0.15, 1.0), Searcher::prove)?;
    }
    Ok(ladder(&searcher.steps))
}

/// What is known for one number of dimensions.
struct Step {
    split: Split,
    split_floor: Num,
    /// Holds for every safe measure.
    any_floor: Num,
    /// Only when it beats the split.
    factorization: Option<(Plan, Num)>,
}

impl Step {
    fn new(split: Split, floor: Num) -> Self {
        Self { split, split_floor: floor.clone(), any_floor: floor, factorization: None }
    }
}

fn ladder(steps: &[Step]) -> BestByK {
    let mut rungs: Vec<Best> = Vec::new();
    for step in steps {
        let used = step.split.groups.iter().filter(|group| !group.is_empty());
        let mut groups: Vec<Vec<u32>> =
            used.map(|group| group.iter().map(|j| j as u32).collect()).collect();
        sort_by(&mut groups, |a, b| a[0].cmp(&b[0]));
        let partition = Found {
            plan: Plan::Groups(groups),
            loss: step.split.loss.clone(),
            lower_bound: step.split_floor.clone(),
        };
        let mut factorization = Found { lower_bound: step.any_floor.clone(), ..partition.clone() };
        if let Some(own) = &step.factorization {
            (factorization.plan, factorization.loss) = own.clone();
        }
        rungs.push(Best { partition, factorization });
    }
    BestByK { rungs }.settled()
}

struct Searcher<'a> {
    packer: &'a Packer,
    game: &'a FloatGame,
    search: &'a Search,
    witnesses: Vec<usize>,
    steps: Vec<Step>,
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
            if self.steps[k - 2].split.loss.is_one() {
                self.steps.truncate(k - 1);
                break;
            }
            let at = |k: usize| from + (to - from) * (k - 2) as f64 / (most - 1) as f64;
            self.progress = (at(k), at(k + 1));
            task(self, k)?;
            self.announce(1.0);
        }
        Ok(())
    }

    fn announce(&mut self, done: f64) {
        let (from, to) = self.progress;
        (self.report)(&ladder(&self.steps), from + (to - from) * done.min(1.0));
    }

    /// Budgets shrink beyond four dimensions, so that their sum is bounded for any k.
    fn budget(&self, k: usize) -> u64 {
        let k = k.max(4) as u64;
        (BUDGET * 16 / (k * k)).saturating_mul(self.search.effort.into())
    }

    fn scorer(&self, loss: Loss, parts: Parts, k: usize) -> Scorer<'a> {
        Scorer::new(self.packer, self.game, Objective { loss, ..self.search.objective }, parts, k)
    }

    fn start(&mut self, k: usize) -> Result<(), Failure> {
        let mut scorer = self.scorer(self.search.objective.loss, Parts::Resources, k);
        let groups = if k == self.game.width {
            (0..k).map(|j| Set::of([j])).collect()
        } else {
            good_split(&mut scorer, k, &self.steps[k - 2].split.groups, self.budget(k) / 8)
        };
        let split = Split { loss: scorer.loss(&groups)?, groups };
        // One gas number can charge the sum of k dimensions, so k of them gain at most k times.
        let floor = (&self.steps[0].split.loss / Num::from(k)).max(Num::ONE);
        self.steps.push(Step::new(split, floor));
        Ok(())
    }

    fn prove(&mut self, k: usize) -> Result<(), Failure> {
        let budget = self.budget(k);
        let (below, step) = (&self.steps[k - 2].split, &self.steps[k - 1]);
        let mut best =
            if below.loss <= step.split.loss { below.clone() } else { step.split.clone() };
        best.groups.resize(k, Set::EMPTY);

        // Every safe measure charges each operation at least its gas cost in some dimension.
        let mut floor = step.any_floor.clone();
        if floor < best.loss {
            let mut scorer = self.scorer(Loss::Exact, Parts::Operations(self.witnesses.clone()), k);
            floor = growing_floor(&mut scorer, k, floor, budget / 50)?;
        }
        self.steps[k - 1] = Step::new(best.clone(), floor.clone());

        let mut scorer = self.scorer(self.search.objective.loss, Parts::Resources, k);
        let all = Set::of(0..self.game.width);
        let proven =
            branch::prove(&mut scorer, all, &mut best, &floor, budget, &mut |split, work| {
                self.steps[k - 1].split = split.clone();
                self.announce(work as f64 / budget as f64);
            })?;
        self.steps[k - 1].split_floor = if proven {
            best.loss.clone()
        } else {
            growing_floor(&mut self.scorer(Loss::Exact, Parts::Resources, k), k, floor, budget / 2)?
        };
        self.steps[k - 1].split = best;
        Ok(())
    }

    fn factorize(&mut self, k: usize) -> Result<(), Failure> {
        let (budget, starts) =
            (self.budget(k) / 4, STARTS.saturating_mul(self.search.effort as usize));
        let mut factorizer =
            Factorizer::new(self.packer, self.game, self.search.objective, self.search.seed);
        let Split { groups, loss } = self.steps[k - 1].split.clone();
        let floor = finite_float(&self.steps[k - 1].any_floor);
        let (mut best, mut cutoff, mut exact) = (None::<LocalOptimum>, finite_float(&loss), loss);
        // The worst-case step has a variable for each resource and dimension, and costs its cube.
        let too_large = self.search.objective.workload == Workload::Worst
            && 20 * ((self.game.width * k) as u64).pow(3) > budget;
        for start in 0..starts {
            if too_large || cutoff <= floor * (1.0 + 1e-9) || factorizer.work > budget {
                break;
            }
            let found = factorizer.attempt(start, &groups, best.as_ref(), budget);
            if let Some(found) =
                found.filter(|found| best.as_ref().is_none_or(|best| found.loss < best.loss))
            {
                if found.loss < cutoff * (1.0 - 1e-6) {
                    cutoff = found.loss;
                    factorizer.work += 3000 * self.game.payoffs.len() as u64;
                    if let Some(finished) =
                        factorizer.finish(&found)?.filter(|(_, loss)| *loss < exact)
                    {
                        exact = finished.1.clone();
                        self.steps[k - 1].factorization = Some(finished);
                    }
                }
                best = Some(found);
            }
            self.announce(
                (start as f64 / starts as f64).max(factorizer.work as f64 / budget as f64),
            );
        }
        Ok(())
    }
}

/// A lower bound on any split of the scorer's parts: the proven best split of as many of them as the
/// budget allows, taking each time the part that fits worst. It is at least `known`.
fn growing_floor(scorer: &mut Scorer, k: usize, known: Num, budget: u64) -> Result<Num, Failure> {
    let mut groups = vec![Set::EMPTY; k];
    let (mut taken, mut floor) = (Set::EMPTY, known);
    while taken.len() < scorer.part_count() && scorer.work < budget {
        let mut hardest = (f64::NEG_INFINITY, 0, 0);
        for part in (0..scorer.part_count()).filter(|&part| !taken.contains(part)) {
            let fits = groups
                .iter()
                .enumerate()
                .map(|(l, group)| (scorer.floor(group.with(part), l, f64::INFINITY), l));
            let (loss, l) =
                fits.fold((f64::INFINITY, 0), |best, fit| if fit.0 < best.0 { fit } else { best });
            if loss > hardest.0 {
                hardest = (loss, part, l);
            }
        }
        let (_, part, l) = hardest;
        (taken, groups[l]) = (taken.with(part), groups[l].with(part));
        let mut best = Split { loss: scorer.loss(&groups)?, groups };
        // A split at or under the floor ends the proof early, and leaves the floor as it is.
        if !branch::prove(scorer, taken, &mut best, &floor, budget, &mut |_, _| {})? {
            break;
        }
        (floor, groups) = (floor.max(best.loss), best.groups);
    }
    Ok(floor)
}
