//! Writes out why no split loses less than a bound, for a checker that trusts no search.
//!
//! It walks the branch and bound's tree once more, with the final bound, and ends each branch with
//! a core: a few parts, and an exact block that puts any group that holds them at or over the bound.
//!
//! The steps list the tree, parents first. A step of zero or more is the position of the part that a
//! node branches on. A step of `-n` ends a branch with the nth core.

use super::branch::{OpenGroup, TIE, cutoff, hardest_part, open_groups};
use super::scorer::GroupScorer;
use super::set::Set;
use crate::solver::Failure;
use gasdim_model::{Block, Loss, Num, finite_float, sort_by};
use gasdim_results::{Cases, Core, Exact};

/// The most steps in a certificate, and the most counts in its blocks. Checking takes seconds then.
pub(super) const MAX_STEPS: usize = 2_000_000;
pub(super) const MAX_COUNTS: usize = 1_000_000;
/// A float block must clear the bound by this factor, to leave a margin for rounding its counts.
const CLEAR: f64 = 1.0 + 1e-6;
/// A block that clears it by this factor survives rounding to [`FEW_DIGITS`], which take less space.
const WELL_CLEAR: f64 = 1.0 + 2e-3;
const FEW_DIGITS: i32 = 4;
const MANY_DIGITS: i32 = 8;
/// A block on traffic lists mixes, but checking it goes through their operations. So this many
/// operations weigh as one more count.
const OPERATIONS_PER_COUNT: usize = 16;

/// `None` when the certificate would be too large, or take more than `budget` further work.
pub(super) fn certify(
    scorer: &mut GroupScorer,
    parts: Set,
    k: usize,
    bound: &Num,
    budget: u64,
) -> Result<Option<Cases>, Failure> {
    let mut writer = CaseWriter {
        cases: Cases { placed: scorer.placed(), cores: Vec::new(), steps: Vec::new() },
        holding: vec![Vec::new(); scorer.part_count()],
        alone: Vec::new(),
        counts: 0,
        budget: scorer.work.saturating_add(budget),
        cutoff: cutoff(bound),
        scorer,
        bound,
    };
    let is_complete = writer.descend(&mut vec![OpenGroup::default(); k], parts)?;
    Ok(is_complete.then_some(writer.cases))
}

struct CaseWriter<'w, 'a> {
    scorer: &'w mut GroupScorer<'a>,
    bound: &'w Num,
    cutoff: f64,
    budget: u64,
    cases: Cases,
    /// For each part, the cores that hold it, with their steps.
    holding: Vec<Vec<(Set, i32)>>,
    /// The cores that rule out only themselves.
    alone: Vec<(Set, i32)>,
    /// The size of the cores' blocks so far, to compare with [`MAX_COUNTS`].
    counts: usize,
}

impl CaseWriter<'_, '_> {
    /// Writes the cases for every way to put the `free` parts into `groups`. Returns whether it
    /// stayed within the limits.
    fn descend(&mut self, groups: &mut [OpenGroup], free: Set) -> Result<bool, Failure> {
        let is_too_large = self.cases.steps.len() > MAX_STEPS || self.counts > MAX_COUNTS;
        if is_too_large || self.scorer.work > self.budget {
            return Ok(false);
        }
        if free.is_empty() {
            let step = self.rule_out_split(groups)?;
            self.cases.steps.push(step);
            return Ok(true);
        }
        self.scorer.work += (20 * free.len() * groups.len()) as u64;
        let (part, _) = hardest_part(groups, free, self.cutoff);
        self.cases.steps.push(self.scorer.position(part) as i32);
        for l in 0..open_groups(groups) {
            let joined = groups[l].parts.with(part);
            if let Some(step) = self.known_core(part, joined) {
                self.cases.steps.push(step);
                continue;
            }
            if groups[l].bound_with(part) <= self.cutoff {
                let score = groups[l].score_with(self.scorer, part, l, self.cutoff);
                if !self.reaches_bound(joined, score.lower_bound)? {
                    let grown = OpenGroup { parts: joined, score: Some(score) };
                    let before = std::mem::replace(&mut groups[l], grown);
                    if !self.descend(groups, free.without(part))? {
                        return Ok(false);
                    }
                    groups[l] = before;
                    continue;
                }
            }
            let step = self.new_core(joined, l)?;
            self.cases.steps.push(step);
        }
        Ok(true)
    }

    /// The step of the latest core that holds `part` and lies within `group`.
    fn known_core(&mut self, part: usize, group: Set) -> Option<i32> {
        let cores = &self.holding[part];
        let position = cores.iter().rposition(|(core, _)| core.minus(group).is_empty());
        self.scorer.work += (cores.len() - position.unwrap_or(0)) as u64;
        let (_, step) = cores[position?];
        Some(step)
    }

    /// Whether the exact loss of `group` is known to be at least the bound.
    fn reaches_bound(&mut self, group: Set, lower_bound: f64) -> Result<bool, Failure> {
        let may_tie =
            lower_bound >= self.cutoff * (1.0 - TIE) && self.scorer.objective.loss == Loss::Exact;
        Ok(lower_bound > self.cutoff || (may_tie && self.scorer.exact(group)? >= *self.bound))
    }

    /// A split that no float could rule out has a group whose exact score does.
    fn rule_out_split(&mut self, groups: &[OpenGroup]) -> Result<i32, Failure> {
        let is_here = |(core, _): &&(Set, i32)| groups.iter().any(|group| group.parts == *core);
        if let Some((_, step)) = self.alone.iter().find(is_here) {
            return Ok(*step);
        }
        let mut lower_bounds = Vec::with_capacity(groups.len());
        for (l, group) in groups.iter().enumerate() {
            lower_bounds
                .push((self.scorer.lower_bound(group.parts, l, f64::INFINITY), group.parts));
        }
        sort_by(&mut lower_bounds, |(a, _), (b, _)| b.total_cmp(a));
        for (_, group) in lower_bounds.into_iter().filter(|(_, group)| !group.is_empty()) {
            let loss = self.scorer.objective.loss;
            let optimal_block = self.scorer.optimal_block(group, loss)?;
            if optimal_block.value >= *self.bound {
                return Ok(self.keep(group, optimal_block.items(), loss == Loss::Group));
            }
        }
        Err(Failure::Rejected("a split beats the bound that the search had proven"))
    }

    /// A core within `group`, whose exact loss is at least the bound.
    fn new_core(&mut self, group: Set, slot: usize) -> Result<i32, Failure> {
        let bound = finite_float(self.bound);
        let spending = self.scorer.estimated_block(group, slot);
        if let Some((core, lower_bound)) = self.scorer.least_core(&spending, group, bound * CLEAR) {
            let digits = if lower_bound > bound * WELL_CLEAR { FEW_DIGITS } else { MANY_DIGITS };
            if let Some(items) = self.scorer.last_block(slot, digits) {
                self.counts += spending.len() / OPERATIONS_PER_COUNT;
                return Ok(self.keep(core, &items, false));
            }
        }
        // Floats do not clear the bound, so it takes an exact block, and drops the parts it can.
        let optimal_block = self.scorer.optimal_block(group, Loss::Exact)?;
        let mut core = group;
        for part in group.iter() {
            if core.len() > 1
                && self.scorer.cost_of(core.without(part), &optimal_block.block) >= *self.bound
            {
                core = core.without(part);
            }
        }
        self.counts += optimal_block.block.counts.len() / OPERATIONS_PER_COUNT;
        Ok(self.keep(core, optimal_block.items(), false))
    }

    /// Returns the step that names the new core.
    fn keep(&mut self, core: Set, items: &Block, alone: bool) -> i32 {
        let mut members: Vec<usize> = core.iter().map(|part| self.scorer.position(part)).collect();
        sort_by(&mut members, Ord::cmp);
        let block = items.iter().map(|(item, count)| (item, Exact(count))).collect();
        self.cases.cores.push(Core { members, block, alone });
        self.counts += items.counts.len();
        let step = -(self.cases.cores.len() as i32);
        if alone {
            self.alone.push((core, step));
        } else {
            for part in core.iter() {
                self.holding[part].push((core, step));
            }
        }
        step
    }
}
