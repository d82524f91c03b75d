//! Branch and bound over splits.
//!
//! A group's exact loss never falls as it grows and never exceeds its group loss, so a floor on it
//! rules out every split that extends the group, under either loss.

use super::heuristic::improve;
use super::score::Score;
use super::scorer::Scorer;
use super::set::Set;
use crate::solver::Failure;
use gasdim_model::{Loss, MARGIN, Num, finite_float, sort_by};
use std::rc::Rc;

/// A floor this close under the best loss may be a tie, which only exact arithmetic can tell.
pub const TIE: f64 = 1e-8;
/// How much work passes between reports.
const REPORT: u64 = 20_000_000;

#[derive(Clone)]
pub struct Split {
    pub groups: Vec<Set>,
    pub loss: Num,
}

/// Improves `best`, a split of `parts`, until it is proven optimal (true) or the scorer's work passes
/// `budget` (false). No split has a loss under `known_floor`.
pub fn prove(
    scorer: &mut Scorer,
    parts: Set,
    best: &mut Split,
    known_floor: &Num,
    budget: u64,
    report: &mut dyn FnMut(&Split, u64),
) -> Result<bool, Failure> {
    let k = best.groups.len();
    let cutoff = cutoff(&best.loss);
    let mut tree =
        Tree { scorer, best, cutoff, known_floor, budget, report, reported: 0, cut_short: false };
    tree.descend(&mut vec![(Set::EMPTY, None); k], parts)?;
    Ok(!tree.cut_short)
}

/// A floor above this is surely not under `loss`.
pub fn cutoff(loss: &Num) -> f64 {
    finite_float(loss) * (1.0 + MARGIN)
}

/// Its parts, and what is known of it.
pub type Group = (Set, Option<Rc<Score>>);

struct Tree<'t, 'a> {
    scorer: &'t mut Scorer<'a>,
    best: &'t mut Split,
    cutoff: f64,
    known_floor: &'t Num,
    budget: u64,
    report: &'t mut dyn FnMut(&Split, u64),
    reported: u64,
    cut_short: bool,
}

impl Tree<'_, '_> {
    fn descend(&mut self, groups: &mut [Group], free: Set) -> Result<(), Failure> {
        if free.is_empty() {
            return self.finish(groups);
        }
        self.scorer.work += (20 * free.len() * groups.len()) as u64;
        let (part, places) = hardest(groups, free, self.cutoff);
        for l in places {
            if self.should_stop() || !self.all_may_win(groups)? {
                break;
            }
            let joined = groups[l].0.with(part);
            let score = score_with(self.scorer, &groups[l], part, l, self.cutoff);
            if self.may_win(joined, &score)? {
                let before = std::mem::replace(&mut groups[l], (joined, Some(score)));
                self.descend(groups, free.without(part))?;
                groups[l] = before;
            }
        }
        Ok(())
    }

    fn should_stop(&mut self) -> bool {
        if self.scorer.work > self.reported + REPORT {
            self.reported = self.scorer.work;
            (self.report)(self.best, self.reported);
        }
        let settled = self.best.loss <= *self.known_floor;
        self.cut_short |= !settled && self.scorer.work > self.budget;
        settled || self.cut_short
    }

    fn may_win(&mut self, group: Set, score: &Score) -> Result<bool, Failure> {
        if score.floor > self.cutoff {
            return Ok(false);
        }
        if score.floor < self.cutoff * (1.0 - TIE) || self.scorer.objective.loss == Loss::Group {
            return Ok(true);
        }
        Ok(self.scorer.exact(group)? < self.best.loss)
    }

    /// The best split may have improved since these groups were formed.
    fn all_may_win(&mut self, groups: &[Group]) -> Result<bool, Failure> {
        for (set, score) in groups {
            if let Some(score) = score
                && !self.may_win(*set, score)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn finish(&mut self, groups: &[Group]) -> Result<(), Failure> {
        let mut groups: Vec<Set> = groups.iter().map(|group| group.0).collect();
        if groups
            .iter()
            .enumerate()
            .any(|(l, &group)| self.scorer.floor(group, l, self.cutoff) > self.cutoff)
        {
            return Ok(());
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
        let is_better = loss < self.best.loss;
        if is_better {
            self.cutoff = cutoff(&loss);
            *self.best = Split { groups: groups.to_vec(), loss };
            (self.report)(self.best, self.scorer.work);
        }
        Ok(is_better)
    }
}

pub fn floor_with((_, score): &Group, part: usize) -> f64 {
    score.as_ref().map_or(0.0, |score| score.floor_with(part))
}

/// The free part with the fewest groups left to join, and those groups, likeliest first.
pub fn hardest(groups: &[Group], free: Set, cutoff: f64) -> (usize, Vec<usize>) {
    let open = open_groups(groups);
    let places = |part: usize| (0..open).filter(move |&l| floor_with(&groups[l], part) <= cutoff);
    let ease = |part: usize| {
        let floors =
            groups.iter().filter(|group| !group.0.is_empty()).map(|group| floor_with(group, part));
        (places(part).count(), -floors.map(|floor| floor.min(cutoff)).sum::<f64>())
    };
    let eases = free.iter().map(|part| (ease(part), part));
    let part =
        eases.min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map_or(0, |e| e.1);
    let mut places: Vec<usize> = places(part).collect();
    sort_by(&mut places, |&a, &b| {
        floor_with(&groups[a], part).total_cmp(&floor_with(&groups[b], part))
    });
    (part, places)
}

/// How many groups a part may join. Empty groups are interchangeable, and they come last.
pub fn open_groups(groups: &[Group]) -> usize {
    groups.iter().position(|(set, _)| set.is_empty()).map_or(groups.len(), |l| l + 1)
}

/// Scores the group with `part` in it, and lets each of the two scores learn from the other.
pub fn score_with(
    scorer: &mut Scorer,
    (set, known): &Group,
    part: usize,
    slot: usize,
    cutoff: f64,
) -> Rc<Score> {
    let score = scorer.score(set.with(part), slot, cutoff);
    if let Some(smaller) = known {
        smaller.learn(part, score.floor);
        score.inherit(smaller);
    }
    score
}
