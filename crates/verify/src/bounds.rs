//! Lower bounds on the loss of every design with k dimensions.

use super::checker::{Checker, Counts, cost_of};
use super::{Checked, each, refuted, require, within};
use gasdim_model::{Loss, Method, Num, Objective, Workload, limits};
use gasdim_results::{BoundCertificate, Cases, Core, Items, PlacedItems};
use std::sync::PoisonError;

fn counts(items: &Items) -> Counts {
    items.iter().map(|(at, count)| (*at, count.0.clone())).collect()
}

impl Checker<'_> {
    /// The bound that the certificate proves for designs of this method.
    pub(super) fn bound(
        &self,
        certificate: &BoundCertificate,
        k: usize,
        method: Method,
        objective: Objective,
    ) -> Checked<Num> {
        match certificate {
            BoundCertificate::AtLeastOne => Ok(Num::ONE),
            BoundCertificate::GasOverK(items) => {
                let block = self.fitting(counts(items), objective.workload, &self.all)?;
                Ok(cost_of(&block, |i| self.gas[i].clone()) / Num::from(k))
            }
            BoundCertificate::Cases(cases) => {
                let applies =
                    cases.placed == PlacedItems::Operations || method == Method::Partition;
                require(applies, "cases of resources bound only splits")?;
                self.cases(cases, k, objective)
            }
            BoundCertificate::BlockTree(tree) => {
                self.once(certificate, k, objective, &|| self.block_tree(tree, k))?;
                Ok(tree.bound.0.clone())
            }
            BoundCertificate::Boxes(boxes) => {
                self.once(certificate, k, objective, &|| self.boxes(boxes, k))?;
                Ok(boxes.bound.0.clone())
            }
        }
    }

    /// Checks a long proof for the worst case, unless it has passed before.
    fn once(
        &self,
        certificate: &BoundCertificate,
        k: usize,
        objective: Objective,
        check: &dyn Fn() -> Checked,
    ) -> Checked {
        require(objective.workload == Workload::Worst, "this proof bounds only the worst case")?;
        let mut passed = self.memory.passed.lock().unwrap_or_else(PoisonError::into_inner);
        if !passed.iter().any(|(own, proof)| *own == k && proof == certificate) {
            check()?;
            passed.retain(|(own, _)| *own != k);
            passed.push((k, certificate.clone()));
        }
        Ok(())
    }

    fn cases(&self, cases: &Cases, k: usize, objective: Objective) -> Checked<Num> {
        let count =
            if cases.placed == PlacedItems::Resources { self.all.len() } else { self.gas.len() };
        let mut losses = Vec::new();
        each("cores", &cases.cores, cases.cores.len(), |_, core| {
            let Core { members, block, alone } = core;
            let is_known = members.last().is_some_and(|&last| last < count);
            require(
                is_known && members.is_sorted_by(|a, b| a < b),
                "its members are unknown or out of order",
            )?;
            let may_be_alone =
                cases.placed == PlacedItems::Resources && objective.loss == Loss::Group;
            require(
                !alone || may_be_alone,
                "only the group loss lets a block overrun other resources",
            )?;
            let limited = if *alone { members } else { &self.all };
            let block = self.fitting(counts(block), objective.workload, limited)?;
            losses.push(cost_of(&block, |i| match cases.placed {
                PlacedItems::Resources => self.group_cost(i, members),
                PlacedItems::Operations if members.contains(&i) => self.gas[i].clone(),
                PlacedItems::Operations => Num::ZERO,
            }));
            Ok(())
        })?;
        let mut tree =
            Tree { cores: &cases.cores, steps: cases.steps.iter(), k, group_of: vec![None; count] };
        within("steps", tree.walk(0, 0))?;
        within("steps", require(tree.steps.next().is_none(), "some are left over"))?;
        losses.into_iter().min().ok_or(refuted("it has no cores"))
    }
}

struct Tree<'a> {
    cores: &'a [Core],
    steps: std::slice::Iter<'a, i32>,
    k: usize,
    group_of: Vec<Option<usize>>,
}

impl Tree<'_> {
    /// Checks that every way to go on, from `placed` things in `used` groups, meets a core.
    fn walk(&mut self, placed: usize, used: usize) -> Checked {
        let step = *self.steps.next().ok_or(refuted("they end before every case is covered"))?;
        let Ok(next) = usize::try_from(step) else {
            let core = self.cores.get(step.unsigned_abs() as usize - 1);
            return require(
                core.is_some_and(|core| self.holds(core, placed)),
                "a case lacks its core",
            );
        };
        let is_free = self.group_of.get(next) == Some(&None) && placed < limits::RESOURCES;
        require(is_free, "one places something that cannot be placed")?;
        // Empty groups are all alike, so one of them stands for the rest.
        for group in 0..self.k.min(used + 1) {
            self.group_of[next] = Some(group);
            self.walk(placed + 1, used.max(group + 1))?;
        }
        self.group_of[next] = None;
        Ok(())
    }

    fn holds(&self, core: &Core, placed: usize) -> bool {
        let group = self.group_of[core.members[0]];
        let is_together =
            group.is_some() && core.members.iter().all(|&own| self.group_of[own] == group);
        let size = || self.group_of.iter().filter(|own| **own == group).count();
        is_together
            && (!core.alone || (placed == self.group_of.len() && size() == core.members.len()))
    }
}
