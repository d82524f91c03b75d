//! Writes out why no split loses less than a bound, for a checker that trusts no search.
//!
//! It walks the branch and bound's tree once more, with the final bound, and ends each branch with
//! a core: a few parts, and an exact block that puts any group that holds them at or over the bound.

use super::branch::{Group, TIE, cutoff, floor_with, hardest, open_groups, score_with};
use super::scorer::Scorer;
use super::set::Set;
use crate::solver::Failure;
use gasdim_model::{Block, Loss, Num, finite_float, sort_by};
use gasdim_results::{Cases, Core, Exact};

/// The most steps in a certificate, and the most counts in its blocks. Checking takes seconds then.
pub const MAX_STEPS: usize = 2_000_000;
pub const MAX_COUNTS: usize = 1_000_000;
/// A float block must clear the bound by this factor, to leave room for rounding its counts.
const CLEAR: f64 = 1.0 + 1e-6;
const WELL_CLEAR: f64 = 1.0 + 2e-3;

/// `None` when the certificate would be too large, or take more than `budget` further work.
pub fn certify(
    scorer: &mut Scorer,
    parts: Set,
    k: usize,
    bound: &Num,
    budget: u64,
) -> Result<Option<Cases>, Failure> {
    let mut writer = Writer {
        cases: Cases { placed: scorer.placed(), cores: Vec::new(), steps: Vec::new() },
        holding: vec![Vec::new(); scorer.part_count()],
        alone: Vec::new(),
        counts: 0,
        budget: scorer.work.saturating_add(budget),
        cutoff: cutoff(bound),
        scorer,
        bound,
    };
    let is_whole = writer.descend(&mut vec![(Set::EMPTY, None); k], parts)?;
    Ok(is_whole.then_some(writer.cases))
}

struct Writer<'w, 'a> {
    scorer: &'w mut Scorer<'a>,
    bound: &'w Num,
    cutoff: f64,
    budget: u64,
    cases: Cases,
    /// For each part, the cores that hold it, with their steps.
    holding: Vec<Vec<(Set, i32)>>,
    /// The cores that rule out only themselves.
    alone: Vec<(Set, i32)>,
    counts: usize,
}

impl Writer<'_, '_> {
    /// Says whether it stayed within the limits.
    fn descend(&mut self, groups: &mut [Group], free: Set) -> Result<bool, Failure> {
        let is_too_large = self.cases.steps.len() > MAX_STEPS || self.counts > MAX_COUNTS;
        if is_too_large || self.scorer.work > self.budget {
            return Ok(false);
        }
        if free.is_empty() {
            let step = self.whole_split(groups)?;
            self.cases.steps.push(step);
            return Ok(true);
        }
        self.scorer.work += (20 * free.len() * groups.len()) as u64;
        let (part, _) = hardest(groups, free, self.cutoff);
        self.cases.steps.push(self.scorer.position(part) as i32);
        for l in 0..open_groups(groups) {
            let joined = groups[l].0.with(part);
            let mut step = self.known(part, joined);
            if step.is_none() && floor_with(&groups[l], part) <= self.cutoff {
                let score = score_with(self.scorer, &groups[l], part, l, self.cutoff);
                if !self.reaches_bound(joined, score.floor)? {
                    let before = std::mem::replace(&mut groups[l], (joined, Some(score)));
                    if !self.descend(groups, free.without(part))? {
                        return Ok(false);
                    }
                    groups[l] = before;
                    continue;
                }
            }
            if step.is_none() {
                step = Some(self.new_core(joined, l)?);
            }
            self.cases.steps.extend(step);
        }
        Ok(true)
    }

    fn known(&mut self, part: usize, group: Set) -> Option<i32> {
        let cores = &self.holding[part];
        let at = cores.iter().rposition(|(core, _)| core.minus(group).is_empty());
        self.scorer.work += (cores.len() - at.unwrap_or(0)) as u64;
        Some(cores[at?].1)
    }

    fn reaches_bound(&mut self, group: Set, floor: f64) -> Result<bool, Failure> {
        let may_tie =
            floor >= self.cutoff * (1.0 - TIE) && self.scorer.objective.loss == Loss::Exact;
        Ok(floor > self.cutoff || (may_tie && self.scorer.exact(group)? >= *self.bound))
    }

    /// A split that no float could rule out has a group whose own loss does.
    fn whole_split(&mut self, groups: &[Group]) -> Result<i32, Failure> {
        let is_here = |(core, _): &&(Set, i32)| groups.iter().any(|(group, _)| group == core);
        if let Some((_, step)) = self.alone.iter().find(is_here) {
            return Ok(*step);
        }
        let floor = |(l, (group, _)): (usize, &Group)| {
            (self.scorer.floor(*group, l, f64::INFINITY), *group)
        };
        let mut floors: Vec<(f64, Set)> = groups.iter().enumerate().map(floor).collect();
        sort_by(&mut floors, |a, b| b.0.total_cmp(&a.0));
        for (_, group) in floors.into_iter().filter(|(_, group)| !group.is_empty()) {
            let loss = self.scorer.objective.loss;
            let dearest = self.scorer.dearest(group, loss)?;
            if dearest.value >= *self.bound {
                return Ok(self.keep(group, dearest.items(), loss == Loss::Group));
            }
        }
        Err(Failure::Rejected("a split beats the bound that the search had proven"))
    }

    /// A core within `group`, whose exact loss is at least the bound.
    fn new_core(&mut self, group: Set, slot: usize) -> Result<i32, Failure> {
        let bound = finite_float(self.bound);
        let spending = self.scorer.likely_dearest(group, slot);
        if let Some((core, floor)) = self.scorer.least_core(&spending, group, bound * CLEAR) {
            let digits = if floor > bound * WELL_CLEAR { 4 } else { 8 };
            if let Some(items) = self.scorer.last_block(slot, digits) {
                self.counts += spending.len() / 16;
                return Ok(self.keep(core, &items, false));
            }
        }
        let dearest = self.scorer.dearest(group, Loss::Exact)?;
        let mut core = group;
        for part in group.iter() {
            if core.len() > 1
                && self.scorer.cost_of(core.without(part), &dearest.block) >= *self.bound
            {
                core = core.without(part);
            }
        }
        self.counts += dearest.block.counts.len() / 16;
        Ok(self.keep(core, dearest.items(), false))
    }

    /// Returns the step that names the new core.
    fn keep(&mut self, core: Set, items: &Block, alone: bool) -> i32 {
        let mut members: Vec<usize> = core.iter().map(|part| self.scorer.position(part)).collect();
        sort_by(&mut members, Ord::cmp);
        let block = items.iter().map(|(at, count)| (at, Exact(count))).collect();
        self.cases.cores.push(Core { members, block, alone });
        self.counts += items.counts.len();
        let entry = (core, -(self.cases.cores.len() as i32));
        if alone {
            self.alone.push(entry);
        } else {
            core.iter().for_each(|part| self.holding[part].push(entry));
        }
        entry.1
    }
}
