//! Checks lower bounds on the loss of every design with k dimensions.

use super::checker::{Checker, Counts, PassedProof, cost_of};
use super::{Checked, each, refuted, require, within};
use gasdim_model::{Loss, Method, Num, Objective, Workload, limits};
use gasdim_results::{BoundCertificate, Cases, Core, Items, PlacedItems};
use std::sync::PoisonError;

fn counts(items: &Items) -> Counts {
    items.iter().map(|(position, count)| (*position, count.0.clone())).collect()
}

impl Checker<'_> {
    /// Proves a lower bound for the designs of this method, and returns it.
    pub(super) fn bound(
        &self,
        certificate: &BoundCertificate,
        k: usize,
        method: Method,
        objective: Objective,
    ) -> Checked<Num> {
        match certificate {
            // A block that fills a resource fills some dimension of a safe design.
            BoundCertificate::AtLeastOne => Ok(Num::ONE),
            // Each operation costs at least its gas in one of the k dimensions.
            BoundCertificate::GasOverK(items) => {
                let all = &self.resources;
                let placed = &PlacedItems::Resources;
                Ok(self.cost_of_items(items, objective.workload, all, placed, all)? / Num::from(k))
            }
            BoundCertificate::Cases(cases) => {
                let applies =
                    cases.placed == PlacedItems::Operations || method == Method::Partition;
                require(applies, "cases of resources bound only splits")?;
                self.cases(cases, k, objective)
            }
            BoundCertificate::BlockTree(tree) => {
                self.check_once(certificate, k, objective, &|| self.block_tree(tree, k))?;
                Ok(tree.bound.0.clone())
            }
            BoundCertificate::Boxes(boxes) => {
                self.check_once(certificate, k, objective, &|| self.boxes(boxes, k))?;
                Ok(boxes.bound.0.clone())
            }
        }
    }

    /// Checks a long proof for the worst case, unless it has passed before.
    fn check_once(
        &self,
        certificate: &BoundCertificate,
        k: usize,
        objective: Objective,
        check: &dyn Fn() -> Checked,
    ) -> Checked {
        require(objective.workload == Workload::Worst, "this proof bounds only the worst case")?;
        let mut passed = self.memory.passed.lock().unwrap_or_else(PoisonError::into_inner);
        if !passed.iter().any(|proof| proof.k == k && proof.certificate == *certificate) {
            check()?;
            passed.retain(|proof| proof.k != k);
            passed.push(PassedProof { k, certificate: certificate.clone() });
        }
        Ok(())
    }

    /// Proves that every design keeps some core in one dimension. The bound is then the least loss
    /// of a core.
    fn cases(&self, cases: &Cases, k: usize, objective: Objective) -> Checked<Num> {
        let mut losses = Vec::new();
        each("cores", &cases.cores, cases.cores.len(), |_, core| {
            losses.push(self.core_loss(core, &cases.placed, objective)?);
            Ok(())
        })?;
        let group_of = vec![None; self.count_of(&cases.placed)];
        let mut walk = CaseWalk { cores: &cases.cores, steps: cases.steps.iter(), k, group_of };
        within("steps", walk.walk(0, 0))?;
        within("steps", require(walk.steps.next().is_none(), "some are left over"))?;
        losses.into_iter().min().ok_or(refuted("it has no cores"))
    }

    fn count_of(&self, placed: &PlacedItems) -> usize {
        match placed {
            PlacedItems::Resources => self.resources.len(),
            PlacedItems::Operations => self.gas.len(),
        }
    }

    /// Proves that a dimension which holds all of the core's members loses at least this much.
    fn core_loss(&self, core: &Core, placed: &PlacedItems, objective: Objective) -> Checked<Num> {
        let Core { members, block, alone } = core;
        let is_known = members.last().is_some_and(|&last| last < self.count_of(placed));
        let is_sorted = members.is_sorted_by(|a, b| a < b);
        require(is_known && is_sorted, "its members are unknown or out of order")?;
        let may_be_alone = *placed == PlacedItems::Resources && objective.loss == Loss::Group;
        require(
            !alone || may_be_alone,
            "only the group loss lets a block overrun other resources",
        )?;
        let limited = if *alone { members } else { &self.resources };
        self.cost_of_items(block, objective.workload, limited, placed, members)
    }

    /// Proves that the items make a block that fits, and returns what it costs in a dimension that
    /// holds these `members`, which are in rising order.
    fn cost_of_items(
        &self,
        items: &Items,
        workload: Workload,
        limited: &[usize],
        placed: &PlacedItems,
        members: &[usize],
    ) -> Checked<Num> {
        let cost = |block: &Counts| match placed {
            PlacedItems::Resources => cost_of(block, |i| self.group_cost(i, members)),
            PlacedItems::Operations => {
                let position = |i: &usize| block.binary_search_by_key(i, |(i, _)| *i).ok();
                let held = members.iter().filter_map(position).map(|at| block[at].clone());
                cost_of(&held.collect(), |i| self.gas[i].clone())
            }
        };
        if matches!(workload, Workload::Worst | Workload::Range) {
            return Ok(cost(&self.fitting_block(counts(items), workload, limited)?));
        }
        // A mix may have very many operations, so its totals stand for them.
        let multiples = counts(items);
        self.fitting_mixes(&multiples, workload, limited)?;
        Ok(cost_of(&multiples, |m| match placed {
            PlacedItems::Resources => self.group_total(m, members),
            PlacedItems::Operations => cost(&self.mix(m).counts),
        }))
    }
}

/// A walk through every way to put the items, which are resources or operations, into `k` groups.
struct CaseWalk<'a> {
    cores: &'a [Core],
    steps: std::slice::Iter<'a, i32>,
    k: usize,
    group_of: Vec<Option<usize>>,
}

impl CaseWalk<'_> {
    /// Checks that every way to go on, from `placed` things in `used_groups` groups, meets a core.
    fn walk(&mut self, placed: usize, used_groups: usize) -> Checked {
        let step = *self.steps.next().ok_or(refuted("they end before every case is covered"))?;
        let Ok(next) = usize::try_from(step) else {
            // A negative step ends the case, and names its core, counting from 1.
            let core = self.cores.get(step.unsigned_abs() as usize - 1);
            return require(
                core.is_some_and(|core| self.holds(core, placed)),
                "a case lacks its core",
            );
        };
        let is_free = self.group_of.get(next) == Some(&None) && placed < limits::RESOURCES;
        require(is_free, "one places something that cannot be placed")?;
        // Empty groups are all alike, so one of them stands for the rest.
        for group in 0..self.k.min(used_groups + 1) {
            self.group_of[next] = Some(group);
            self.walk(placed + 1, used_groups.max(group + 1))?;
        }
        self.group_of[next] = None;
        Ok(())
    }

    /// Whether the core lies within one group. A core that is `alone` must be all of its group,
    /// which is known only when every item is placed.
    fn holds(&self, core: &Core, placed: usize) -> bool {
        let group = self.group_of[core.members[0]];
        if group.is_none() || core.members.iter().any(|&member| self.group_of[member] != group) {
            return false;
        }
        if !core.alone {
            return true;
        }
        let group_size = self.group_of.iter().filter(|other| **other == group).count();
        placed == self.group_of.len() && group_size == core.members.len()
    }
}
