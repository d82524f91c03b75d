//! Checks what can be claimed of any measure: its cover, its losses, and the effect of rounding its
//! costs up to whole numbers.

use super::checker::{Checker, LoadedMix, cost_of, none_negative};
use super::fractions::Fractions;
use super::{Checked, agrees, each, refuted, require, within};
use gasdim_model::{Num, Workload};
use gasdim_results::{Analysis, Exact, GasTable, Rounding, WorkloadLoss};

/// For each dimension, what each operation costs at a limit of 1.
pub(crate) type Measure = [Vec<Num>];

/// Rounding may raise a loss by one part in so many before a result must suggest a finer limit.
const ROUNDING_TOLERANCE_PARTS: u8 = 100;

impl Checker<'_> {
    /// Proves that under each resource's weights on the dimensions, every operation pays for its
    /// share of that resource. No block within the limits then loads it beyond the weights' sum.
    pub(super) fn covers(&self, measure: &Measure, weights: &[Vec<Exact>]) -> Checked {
        let is_complete = weights.len() == self.resources.len()
            && weights.iter().all(|column| column.len() == measure.len() && none_negative(column));
        require(is_complete, "it needs a weight of zero or more for each resource and dimension")?;
        // With the capacity in the weights, they can be compared with usage and not with shares.
        let columns = weights.iter().zip(&self.capacity);
        let weights: Vec<Fractions> = columns
            .map(|(column, capacity)| Fractions::of(column.iter().map(|f| &f.0 * capacity)))
            .collect();
        for i in 0..self.gas.len() {
            let costs = Fractions::of(measure.iter().map(|costs| costs[i].clone()));
            for (used, weights) in self.table.usage.row(i).iter().zip(&weights) {
                let pays = costs.compare_dot(weights, &used.exact()).is_ge();
                require(pays, "an operation does not pay for what it uses")?;
            }
        }
        Ok(())
    }

    /// Proves the measure's loss on each of the table's workloads, once it is scaled by `factor`.
    pub(super) fn losses(
        &self,
        measure: &Measure,
        factor: &Num,
        claims: &[WorkloadLoss],
    ) -> Checked {
        let workloads = self.table.workloads();
        each("workloads", claims, workloads.len(), |index, claim| {
            let workload = workloads[index];
            agrees("workload", claim.workload == self.table.workload_key(workload))?;
            let loss = self.dimension_losses(measure, workload, claim)?.into_iter().max();
            agrees("alpha", loss.is_some_and(|loss| loss * factor == claim.alpha.0))
        })
    }

    /// Each dimension's loss. On one mix it is a sum, and elsewhere it needs a certificate.
    pub(super) fn dimension_losses(
        &self,
        measure: &Measure,
        workload: Workload,
        claim: &WorkloadLoss,
    ) -> Checked<Vec<Num>> {
        if let Workload::Mix(m) = workload {
            let LoadedMix { counts, loads, .. } = self.mix(m);
            let highest_load = loads.iter().max().cloned().unwrap_or(Num::ONE);
            let totals = measure.iter().map(|costs| cost_of(counts, |i| costs[i].clone()));
            return Ok(totals.map(|total| total / &highest_load).collect());
        }
        let mut losses = Vec::new();
        each("certificates", &claim.certificates, measure.len(), |l, certificate| {
            let optimum =
                self.optimal_block(&measure[l], workload, &self.resources, certificate)?;
            losses.push(optimum.value);
            Ok(())
        })?;
        Ok(losses)
    }

    /// Proves the losses of `rounded`, which is `measure` rounded up at `limit`, and that a finer
    /// limit is given just when one of them is too far above the measure's `exact_losses`.
    pub(super) fn rounding(
        &self,
        measure: &Measure,
        exact_losses: &[&Num],
        rounded: &Measure,
        limit: &Num,
        claim: &Rounding,
    ) -> Checked {
        let over_limit: Vec<Vec<Num>> =
            rounded.iter().map(|costs| costs.iter().map(|cost| cost / limit).collect()).collect();
        self.losses(&over_limit, &Num::ONE, &claim.workloads)?;
        let parts = Num::from(ROUNDING_TOLERANCE_PARTS);
        let mut pairs = exact_losses.iter().zip(&claim.workloads);
        let is_too_coarse =
            pairs.any(|(&before, after)| (&after.alpha.0 - before) * &parts > *before);
        let finer_limit = if is_too_coarse {
            let mut limits = (1..).map(|power| limit * Num::from(10u8).pow(power));
            limits.find(|finer| self.is_fine_enough(measure, finer))
        } else {
            None
        };
        agrees("finer_limit", claim.finer_limit == finer_limit.map(Exact))
    }

    /// With k dimensions, no loss rises by over 1% if no cost rises by over a hundredth of a k-th
    /// of its gas.
    fn is_fine_enough(&self, measure: &Measure, limit: &Num) -> bool {
        let rise_per_gas = limit / (Num::from(ROUNDING_TOLERANCE_PARTS) * Num::from(measure.len()));
        let mut costs = measure.iter().flat_map(|costs| costs.iter().zip(self.gas.iter()));
        costs.all(|(cost, gas)| rounded_up(cost, limit) - cost * limit <= gas * &rise_per_gas)
    }

    /// Proves that the costs are g rounded up at the limit, except that an anchor keeps its larger
    /// cost, and proves what they lose. The `analysis` must have passed its check.
    pub fn gas_table(&self, analysis: &Analysis, claim: &GasTable) -> Checked {
        let limit = &claim.limit.0;
        within("limit", is_limit(limit))?;
        let mut rounded: Vec<Num> = self.gas.iter().map(|gas| rounded_up(gas, limit)).collect();
        if let Some(anchor) = &claim.anchor {
            let i = self.operation(&anchor.operation).filter(|&i| !self.gas[i].is_zero());
            let i = within("anchor", i.ok_or(refuted("it is no operation that has a cost")))?;
            agrees(
                "anchor",
                anchor.cost.0.is_int() && (&anchor.cost.0 / &self.gas[i]).floor() == limit.floor(),
            )?;
            rounded[i] = anchor.cost.0.clone();
        }
        each("costs", &claim.costs, rounded.len(), |i, cost| {
            require(cost.0 == rounded[i], "it is not the safe cost, rounded up")
        })?;
        let workloads = self.table.workloads().into_iter();
        let losses: Vec<&Num> = workloads.map(|workload| analysis.alpha_on(workload)).collect();
        let measure = [self.gas.to_vec()];
        within("rounding", self.rounding(&measure, &losses, &[rounded], limit, &claim.rounding))?;
        agrees("alpha", claim.alpha == claim.rounding.workloads[0].alpha)
    }
}

pub(crate) fn is_limit(limit: &Num) -> Checked {
    require(limit.is_int() && *limit > Num::ZERO, "it is not a whole number above zero")
}

pub(crate) fn rounded_up(cost: &Num, limit: &Num) -> Num {
    (cost * limit).ceil().into()
}
