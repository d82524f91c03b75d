//! Branch and bound over splits (Theorem 2). It finds the split into k groups with the least loss.
//!
//! The things that are split are called *parts*, and are resources, except that one lower bound for
//! designs of any kind splits operations. A split loses as much as its worst group, by the *exact
//! loss* or the *group loss* of docs/glossary.md.
//!
//! A node of the search has put some parts into groups, and the rest are free.
//!
//! 1. **Branch.** It takes the free part that has the fewest groups left to join, and tries each of
//!    those groups, the most promising first. Empty groups are alike, so only one is tried.
//! 2. **Bound.** A group's exact loss never falls as it grows, and never exceeds its group loss. So
//!    once a lower bound on it reaches the incumbent's loss, every split that extends the group is
//!    ruled out, under either loss.
//! 3. **Update.** A complete split that survives is scored exactly. If it beats the incumbent, it
//!    takes its place, and the local search of `heuristic` tries to improve it further.
//!
//! The lower bounds are floats from `scorer`. One that is too near the incumbent's loss to tell is
//! settled exactly. The search keeps no proof; `certify` writes one once the optimum is known.

use super::heuristic::improve;
use super::score::GroupScore;
use super::scorer::GroupScorer;
use super::set::Set;
use crate::solver::Failure;
use gasdim_model::{Loss, MARGIN, Num, finite_float, sort_by};
use std::rc::Rc;

/// A lower bound this close under the incumbent's loss may be a tie, which only exact arithmetic
/// can tell.
pub const TIE: f64 = 1e-8;
/// How much work passes between reports.
const WORK_PER_REPORT: u64 = 20_000_000;

/// A split with its exact loss. Some groups may be empty.
#[derive(Clone)]
pub struct ScoredSplit {
    pub groups: Vec<Set>,
    pub loss: Num,
}

/// Improves `incumbent`, a split of `parts`, until it is proven optimal (true) or the scorer's work passes
/// `budget` (false). No split has a loss under `known_bound`.
pub fn prove(
    scorer: &mut GroupScorer,
    parts: Set,
    incumbent: &mut ScoredSplit,
    known_bound: &Num,
    budget: u64,
    report: &mut dyn FnMut(&ScoredSplit, u64),
) -> Result<bool, Failure> {
    let k = incumbent.groups.len();
    let cutoff = cutoff(&incumbent.loss);
    let mut search = BranchAndBound {
        scorer,
        incumbent,
        cutoff,
        known_bound,
        budget,
        report,
        reported: 0,
        cut_short: false,
    };
    search.descend(&mut vec![OpenGroup::default(); k], parts)?;
    Ok(!search.cut_short)
}

/// A lower bound above this is surely not under `loss`.
pub fn cutoff(loss: &Num) -> f64 {
    finite_float(loss) * (1.0 + MARGIN)
}

/// A group of a split that is still being built.
#[derive(Clone, Default)]
pub struct OpenGroup {
    pub parts: Set,
    /// `None` while the group is empty.
    pub score: Option<Rc<GroupScore>>,
}

impl OpenGroup {
    /// A lower bound on the group's loss once `part` joins it, from what is known already.
    pub fn bound_with(&self, part: usize) -> f64 {
        self.score.as_ref().map_or(0.0, |score| score.bound_with(part))
    }

    /// Scores the group with `part` in it, and lets each of the two scores learn from the other.
    pub fn score_with(
        &self,
        scorer: &mut GroupScorer,
        part: usize,
        slot: usize,
        cutoff: f64,
    ) -> Rc<GroupScore> {
        let score = scorer.score(self.parts.with(part), slot, cutoff);
        if let Some(smaller) = &self.score {
            smaller.learn(part, score.lower_bound);
            score.inherit(smaller);
        }
        score
    }
}

struct BranchAndBound<'t, 'a> {
    scorer: &'t mut GroupScorer<'a>,
    incumbent: &'t mut ScoredSplit,
    /// The [`cutoff`] of the incumbent's loss.
    cutoff: f64,
    known_bound: &'t Num,
    budget: u64,
    report: &'t mut dyn FnMut(&ScoredSplit, u64),
    /// The work at the last regular report.
    reported: u64,
    /// Whether the budget ran out.
    cut_short: bool,
}

impl BranchAndBound<'_, '_> {
    /// Searches every way to put the `free` parts into `groups`.
    fn descend(&mut self, groups: &mut [OpenGroup], free: Set) -> Result<(), Failure> {
        if free.is_empty() {
            return self.finish(groups);
        }
        self.scorer.work += (20 * free.len() * groups.len()) as u64;
        let (part, places) = hardest_part(groups, free, self.cutoff);
        for l in places {
            if self.should_stop() || !self.all_may_win(groups)? {
                break;
            }
            let joined = groups[l].parts.with(part);
            let score = groups[l].score_with(self.scorer, part, l, self.cutoff);
            if self.may_win(joined, &score)? {
                let grown = OpenGroup { parts: joined, score: Some(score) };
                let before = std::mem::replace(&mut groups[l], grown);
                self.descend(groups, free.without(part))?;
                groups[l] = before;
            }
        }
        Ok(())
    }

    fn should_stop(&mut self) -> bool {
        if self.scorer.work > self.reported + WORK_PER_REPORT {
            self.reported = self.scorer.work;
            (self.report)(self.incumbent, self.reported);
        }
        let is_optimal = self.incumbent.loss <= *self.known_bound;
        self.cut_short |= !is_optimal && self.scorer.work > self.budget;
        is_optimal || self.cut_short
    }

    /// Whether a split that extends `group` could still beat the incumbent.
    fn may_win(&mut self, group: Set, score: &GroupScore) -> Result<bool, Failure> {
        if score.lower_bound > self.cutoff {
            return Ok(false);
        }
        if score.lower_bound < self.cutoff * (1.0 - TIE)
            || self.scorer.objective.loss == Loss::Group
        {
            return Ok(true);
        }
        Ok(self.scorer.exact(group)? < self.incumbent.loss)
    }

    /// The incumbent may have improved since these groups were formed.
    fn all_may_win(&mut self, groups: &[OpenGroup]) -> Result<bool, Failure> {
        for OpenGroup { parts, score } in groups {
            if let Some(score) = score
                && !self.may_win(*parts, score)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Considers a complete split. Floats get a last chance to rule it out before it is scored
    /// exactly.
    fn finish(&mut self, groups: &[OpenGroup]) -> Result<(), Failure> {
        let mut groups: Vec<Set> = groups.iter().map(|group| group.parts).collect();
        for (l, &group) in groups.iter().enumerate() {
            if self.scorer.lower_bound(group, l, self.cutoff) > self.cutoff {
                return Ok(());
            }
        }
        if self.offer(&groups)? {
            // A better split usually has better neighbours still, and a lower cutoff saves the most work.
            improve(self.scorer, &mut groups, self.budget);
            self.offer(&groups)?;
        }
        Ok(())
    }

    /// Keeps the split if it is the best so far, and says whether it was.
    fn offer(&mut self, groups: &[Set]) -> Result<bool, Failure> {
        let loss = self.scorer.loss(groups)?;
        let is_better = loss < self.incumbent.loss;
        if is_better {
            self.cutoff = cutoff(&loss);
            *self.incumbent = ScoredSplit { groups: groups.to_vec(), loss };
            (self.report)(self.incumbent, self.scorer.work);
        }
        Ok(is_better)
    }
}

/// The free part with the fewest groups left to join, and those groups, likeliest first. A tie goes
/// to the part that raises the groups' bounds most.
pub fn hardest_part(groups: &[OpenGroup], free: Set, cutoff: f64) -> (usize, Vec<usize>) {
    let open = open_groups(groups);
    let places = |part: usize| (0..open).filter(move |&l| groups[l].bound_with(part) <= cutoff);
    let mut hardest = 0;
    let mut fewest_places = usize::MAX;
    let mut highest_sum = 0.0;
    for part in free.iter() {
        let place_count = places(part).count();
        let started = groups.iter().filter(|group| !group.parts.is_empty());
        let sum: f64 = started.map(|group| group.bound_with(part).min(cutoff)).sum();
        if place_count.cmp(&fewest_places).then(f64::total_cmp(&highest_sum, &sum)).is_lt() {
            hardest = part;
            fewest_places = place_count;
            highest_sum = sum;
        }
    }
    let mut places: Vec<usize> = places(hardest).collect();
    sort_by(&mut places, |&a, &b| {
        groups[a].bound_with(hardest).total_cmp(&groups[b].bound_with(hardest))
    });
    (hardest, places)
}

/// How many groups a part may join. Empty groups are interchangeable, and they come last.
pub fn open_groups(groups: &[OpenGroup]) -> usize {
    groups.iter().position(|group| group.parts.is_empty()).map_or(groups.len(), |l| l + 1)
}
