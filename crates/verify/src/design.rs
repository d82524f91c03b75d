//! Checks the claims about a design: that it is safe, what it loses, and how near the best it is.

use super::checker::{Checker, none_negative, nums, sum};
use super::measures::{Measure, is_limit, rounded_up};
use super::{Checked, agrees, each, refuted, require, within};
use gasdim_model::{Loss, Method, Num, Objective, Workload};
use gasdim_results::{Best, Design, Dimension, Exact};

impl Checker<'_> {
    /// The loss and the workload that a design is judged by. The group loss exists only in the
    /// worst case.
    fn objective(&self, design: &Design) -> Checked<Objective> {
        let workload = self.table.workload(&design.workload);
        let workload = workload.filter(|&on| design.loss == Loss::Exact || on == Workload::Worst);
        let workload =
            within("workload", workload.ok_or(refuted("this table and loss have none such")))?;
        Ok(Objective { loss: design.loss, workload })
    }

    /// Proves that a design is safe, that it loses `alpha`, and that no design of its kind loses
    /// less than `lower_bound`.
    pub fn design(&self, claim: &Design) -> Checked {
        let objective = self.objective(claim)?;
        let dimensions = &claim.dimensions;
        let is_within_k = (1..=claim.k).contains(&dimensions.len());
        within("k", require(is_within_k, "the design has more dimensions"))?;
        let measure: Vec<Vec<Num>> =
            dimensions.iter().map(|dimension| nums(&dimension.costs)).collect();
        let mut is_split = true;
        each("dimensions", dimensions, dimensions.len(), |l, dimension| {
            let group = self.formula(dimension, &measure[l])?;
            let limited =
                if claim.loss == Loss::Group { group.as_ref() } else { Some(&self.resources) };
            let limited = limited.ok_or(refuted("only a split has a group loss"))?;
            let proven = self.optimal_block(
                &measure[l],
                objective.workload,
                limited,
                &dimension.certificate,
            );
            let optimum = within("certificate", proven)?;
            agrees("alpha", dimension.alpha.0 == optimum.value)?;
            agrees("worst_block", self.named_block(&dimension.worst_block) == Ok(optimum.block))?;
            is_split &= group.is_some();
            Ok(())
        })?;
        let fits_method = is_split || claim.method != Method::Partition;
        within("method", require(fits_method, "this is no split"))?;
        within("dimensions", within("cover", self.safety(dimensions, &measure, is_split)))?;
        agrees(
            "alpha",
            Some(&claim.alpha) == dimensions.iter().map(|dimension| &dimension.alpha).max(),
        )?;

        let bound = self.bound(&claim.bound_certificate, claim.k, claim.method, objective);
        agrees("lower_bound", claim.lower_bound.0 == within("bound_certificate", bound)?)?;
        agrees("proven_optimal", claim.proven_optimal == (claim.alpha == claim.lower_bound))?;
        let is_between = |bound: &Exact| claim.lower_bound < *bound && *bound <= claim.alpha;
        agrees("unchecked_bound", claim.unchecked_bound.as_ref().is_none_or(is_between))?;
        if !claim.workloads.is_empty() || claim.gas_limit.is_some() {
            self.losses(&measure, &Num::ONE, &claim.workloads)?;
        }
        self.whole_costs(claim, &measure)
    }

    /// Proves that the costs are what the dimension says: its blend of the shares, or the largest
    /// share in its group. It returns the group, if the dimension has one.
    fn formula(&self, claim: &Dimension, costs: &[Num]) -> Checked<Option<Vec<usize>>> {
        let is_free_if_idle = |(cost, gas): (&Num, &Num)| cost.is_zero() || !gas.is_zero();
        agrees("costs", costs.len() == self.gas.len() && none_negative(&claim.costs))?;
        agrees("costs", costs.iter().zip(self.gas.iter()).all(is_free_if_idle))?;
        agrees("cover", claim.cover.len() == self.resources.len() && none_negative(&claim.cover))?;
        if let Some(weights) = &claim.weights {
            agrees("blend", weights.len() == self.resources.len() && none_negative(weights))?;
            let per_unit = self.per_unit(weights);
            let mut rows = self.usage.iter().zip(costs);
            agrees("costs", rows.all(|(row, cost)| per_unit.compare(row, cost).is_eq()))?;
        }
        let Some(names) = &claim.resources else { return Ok(None) };
        let group: Option<Vec<usize>> =
            names.iter().map(|name| self.table.resource(name)).collect();
        let group = within("resources", group.ok_or(refuted("one of them is unknown")))?;
        let times_named = |j: &usize| Num::from(group.iter().filter(|member| *member == j).count());
        agrees("cover", self.resources.iter().map(times_named).eq(nums(&claim.cover)))?;
        agrees("costs", costs == self.group_costs(&group))?;
        Ok(Some(group))
    }

    /// Proves that the design is safe: each resource has weights that add up to 1 and cover it
    /// (Theorem 3). In a split, each resource's one group already charges at least its share.
    fn safety(&self, dimensions: &[Dimension], measure: &Measure, is_split: bool) -> Checked {
        let column =
            |&j: &usize| dimensions.iter().map(|dimension| dimension.cover[j].clone()).collect();
        let weights: Vec<Vec<Exact>> = self.resources.iter().map(column).collect();
        let is_shared_out = weights.iter().all(|column| sum(nums(column)).is_one());
        require(is_shared_out, "a resource's weights do not add up to 1")?;
        if is_split { Ok(()) } else { self.covers(measure, &weights) }
    }

    /// Proves that the whole costs are the costs rounded up at the limit, so that they are safe
    /// too, and proves what they lose.
    fn whole_costs(&self, claim: &Design, measure: &Measure) -> Checked {
        let (Some(Exact(limit)), Some(rounding)) = (&claim.gas_limit, &claim.rounding) else {
            let has_none = claim.gas_limit.is_none()
                && claim.rounding.is_none()
                && claim.dimensions.iter().all(|dimension| dimension.whole_costs.is_empty());
            return within(
                "rounding",
                require(has_none, "whole costs need a limit and their losses"),
            );
        };
        within("gas_limit", is_limit(limit))?;
        let rounded: Vec<Vec<Num>> = measure
            .iter()
            .map(|costs| costs.iter().map(|cost| rounded_up(cost, limit)).collect())
            .collect();
        each("dimensions", &claim.dimensions, rounded.len(), |l, dimension| {
            agrees("whole_costs", nums(&dimension.whole_costs) == rounded[l])
        })?;
        let losses: Vec<&Num> = claim.workloads.iter().map(|loss| &loss.alpha.0).collect();
        within("rounding", self.rounding(measure, &losses, &rounded, limit, rounding))
    }

    /// Proves that a listed factorization beats the split, and that no safe design loses less than
    /// `any_design_bound`. Both designs must have passed their checks.
    pub fn best(&self, claim: &Best) -> Checked {
        let split = &claim.split;
        if let Some(factorization) = &claim.factorization {
            agrees("factorization", factorization.alpha < split.alpha)?;
        }
        let objective = self.objective(split)?;
        let bound =
            self.bound(&claim.any_design_certificate, split.k, Method::Factorization, objective);
        let bound = within("any_design_certificate", bound)?;
        agrees("any_design_bound", claim.any_design_bound.0 == bound)
    }
}
