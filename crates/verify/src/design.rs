//! The claims about a design: that it is safe, what it loses, and how near the best it is.

use super::checker::{Checker, none_negative, nums, sum};
use super::measures::{Measure, is_limit, rounded_up};
use super::{Checked, agrees, each, refuted, require, within};
use gasdim_model::{Loss, Method, Num, Objective, Workload};
use gasdim_results::{Best, Design, Dimension, Exact};

impl Checker<'_> {
    fn objective(&self, design: &Design) -> Checked<Objective> {
        let workload = self.table.workload(&design.workload);
        let workload = workload.filter(|&on| design.loss == Loss::Exact || on == Workload::Worst);
        let workload =
            within("workload", workload.ok_or(refuted("this table and loss have none such")))?;
        Ok(Objective { loss: design.loss, workload })
    }

    pub fn design(&self, claim: &Design) -> Checked {
        let (objective, dimensions) = (self.objective(claim)?, &claim.dimensions);
        within(
            "k",
            require((1..=claim.k).contains(&dimensions.len()), "the design has more dimensions"),
        )?;
        let measure: Vec<Vec<Num>> = dimensions.iter().map(|own| nums(&own.costs)).collect();
        let mut groups = Vec::new();
        each("dimensions", dimensions, dimensions.len(), |l, own| {
            let group = self.formula(own, &measure[l])?;
            let limited = if claim.loss == Loss::Group { group.as_ref() } else { Some(&self.all) };
            let limited = limited.ok_or(refuted("only a split has a group loss"))?;
            let proven = self.dearest(&measure[l], objective.workload, limited, &own.certificate);
            let (value, block) = within("certificate", proven)?;
            agrees("alpha", own.alpha.0 == value)?;
            agrees("worst_block", self.named(&own.worst_block) == Ok(block))?;
            groups.extend(group);
            Ok(())
        })?;
        let is_split = groups.len() == dimensions.len();
        within(
            "method",
            require(is_split || claim.method != Method::Partition, "this is no split"),
        )?;
        within("dimensions", within("cover", self.safety(dimensions, &measure, is_split)))?;
        agrees("alpha", Some(&claim.alpha) == dimensions.iter().map(|own| &own.alpha).max())?;

        let bound = self.bound(&claim.bound_certificate, claim.k, claim.method, objective);
        agrees("lower_bound", claim.lower_bound.0 == within("bound_certificate", bound)?)?;
        agrees("proven_optimal", claim.proven_optimal == (claim.alpha == claim.lower_bound))?;
        let is_between = |bound: &Exact| claim.lower_bound < *bound && *bound <= claim.alpha;
        agrees("unchecked_bound", claim.unchecked_bound.as_ref().is_none_or(is_between))?;
        if !claim.workloads.is_empty() || claim.gas_limit.is_some() {
            self.losses(&measure, &Num::ONE, &claim.workloads)?;
        }
        self.whole_numbers(claim, &measure)
    }

    /// Checks that the costs are what the dimension says that it meters, and returns its group.
    fn formula(&self, claim: &Dimension, costs: &[Num]) -> Checked<Option<Vec<usize>>> {
        let is_free_if_idle = |(cost, gas): (&Num, &Num)| cost.is_zero() || !gas.is_zero();
        agrees("costs", costs.len() == self.gas.len() && none_negative(&claim.costs))?;
        agrees("costs", costs.iter().zip(self.gas.iter()).all(is_free_if_idle))?;
        agrees("cover", claim.cover.len() == self.all.len() && none_negative(&claim.cover))?;
        if let Some(weights) = &claim.weights {
            agrees("blend", weights.len() == self.all.len() && none_negative(weights))?;
            let (per_unit, mut rows) = (self.per_unit(weights), self.usage.iter().zip(costs));
            agrees("costs", rows.all(|(row, cost)| per_unit.compare(row, cost).is_eq()))?;
        }
        let Some(names) = &claim.resources else { return Ok(None) };
        let group: Option<Vec<usize>> =
            names.iter().map(|name| self.table.resource(name)).collect();
        let group = within("resources", group.ok_or(refuted("one of them is unknown")))?;
        let times_named = |j: &usize| Num::from(group.iter().filter(|own| *own == j).count());
        agrees("cover", self.all.iter().map(times_named).eq(nums(&claim.cover)))?;
        agrees("costs", costs == self.group_costs(&group))?;
        Ok(Some(group))
    }

    /// Theorem 3. In a split, each resource's one group already charges at least its share.
    fn safety(&self, dimensions: &[Dimension], measure: &Measure, is_split: bool) -> Checked {
        let column = |&j: &usize| dimensions.iter().map(|own| own.cover[j].clone()).collect();
        let weights: Vec<Vec<Exact>> = self.all.iter().map(column).collect();
        let is_shared_out = weights.iter().all(|column| sum(nums(column)).is_one());
        require(is_shared_out, "a resource's weights do not add up to 1")?;
        if is_split { Ok(()) } else { self.covers(measure, &weights) }
    }

    fn whole_numbers(&self, claim: &Design, measure: &Measure) -> Checked {
        let (Some(Exact(limit)), Some(rounding)) = (&claim.gas_limit, &claim.rounding) else {
            let has_none = claim.gas_limit.is_none()
                && claim.rounding.is_none()
                && claim.dimensions.iter().all(|own| own.whole_costs.is_empty());
            return within(
                "rounding",
                require(has_none, "whole costs need a limit and their losses"),
            );
        };
        within("gas_limit", is_limit(limit))?;
        let rounded = |costs: &Vec<Num>| costs.iter().map(|cost| rounded_up(cost, limit)).collect();
        let whole: Vec<Vec<Num>> = measure.iter().map(rounded).collect();
        each("dimensions", &claim.dimensions, whole.len(), |l, own| {
            agrees("whole_costs", nums(&own.whole_costs) == whole[l])
        })?;
        let before = claim.workloads.iter().map(|loss| &loss.alpha.0).collect();
        within("rounding", self.rounding((measure, before), (&whole, limit), rounding))
    }

    /// Its designs have passed their own checks.
    pub fn best(&self, claim: &Best) -> Checked {
        let split = &claim.split;
        agrees(
            "factorization",
            claim.factorization.as_ref().is_none_or(|own| own.alpha < split.alpha),
        )?;
        let objective = self.objective(split)?;
        let bound =
            self.bound(&claim.any_design_certificate, split.k, Method::Factorization, objective);
        agrees(
            "any_design_bound",
            claim.any_design_bound.0 == within("any_design_certificate", bound)?,
        )
    }
}
