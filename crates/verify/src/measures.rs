//! What holds for any costs with several dimensions: their safety, their loss, and their rounding.

use super::checker::{Checker, cost_of, none_negative};
use super::fractions::Fractions;
use super::{Checked, agrees, each, refuted, require, within};
use gasdim_model::{Num, Workload};
use gasdim_results::{Analysis, Exact, GasTable, Rounding, WorkloadLoss};

/// For each dimension, what each operation costs at a limit of 1.
pub type Measure = [Vec<Num>];

impl Checker<'_> {
    /// Checks that under each resource's weights on the dimensions, every operation pays for its
    /// share of that resource.
    pub(super) fn covers(&self, measure: &Measure, weights: &[Vec<Exact>]) -> Checked {
        let is_shaped = |own: &Vec<Exact>| own.len() == measure.len() && none_negative(own);
        let is_whole = weights.len() == self.all.len() && weights.iter().all(is_shaped);
        require(is_whole, "it needs a weight of zero or more for each resource and dimension")?;
        let in_units =
            |(own, room): (&Vec<Exact>, &Num)| Fractions::of(own.iter().map(|f| &f.0 * room));
        let weights: Vec<Fractions> = weights.iter().zip(&self.capacity).map(in_units).collect();
        let pays = |i: usize| {
            let costs = Fractions::of(measure.iter().map(|costs| costs[i].clone()));
            let mut usage = self.table.usage.row(i).iter().zip(&weights);
            usage.all(|(used, weights)| costs.compare_dot(weights, &used.exact()).is_ge())
        };
        require((0..self.gas.len()).all(pays), "an operation does not pay for what it uses")
    }

    /// Checks the measure's loss on each of the table's workloads, once scaled by `factor`.
    pub(super) fn losses(
        &self,
        measure: &Measure,
        factor: &Num,
        claims: &[WorkloadLoss],
    ) -> Checked {
        let workloads = self.table.workloads();
        each("workloads", claims, workloads.len(), |at, claim| {
            agrees("workload", claim.workload == self.table.workload_key(workloads[at]))?;
            let mut values = Vec::new();
            if let Workload::Mix(m) = workloads[at] {
                let (counts, loads) = self.mix(m);
                let fullest = &loads.iter().max().cloned().unwrap_or(Num::ONE);
                values.extend(
                    measure.iter().map(|costs| cost_of(counts, |i| costs[i].clone()) / fullest),
                );
            } else {
                each("certificates", &claim.certificates, measure.len(), |l, certificate| {
                    values
                        .push(self.dearest(&measure[l], workloads[at], &self.all, certificate)?.0);
                    Ok(())
                })?;
            }
            agrees(
                "alpha",
                values.into_iter().max().is_some_and(|most| most * factor == claim.alpha.0),
            )
        })
    }

    /// Checks the losses of `whole` costs, which are `measure` rounded up at `limit`. `before` has
    /// the measure's own losses.
    pub(super) fn rounding(
        &self,
        (measure, before): (&Measure, Vec<&Num>),
        (whole, limit): (&Measure, &Num),
        claim: &Rounding,
    ) -> Checked {
        let over_limit = |costs: &Vec<Num>| costs.iter().map(|cost| cost / limit).collect();
        self.losses(
            &whole.iter().map(over_limit).collect::<Vec<_>>(),
            &Num::ONE,
            &claim.workloads,
        )?;
        let hundred = Num::from(100u8);
        let mut pairs = before.into_iter().zip(&claim.workloads);
        let is_dear = pairs.any(|(before, after)| (&after.alpha.0 - before) * &hundred > *before);
        // No loss rises by over 1% once no cost rises by over a hundredth of a k-th of its gas.
        let is_fine = |limit: &Num| {
            let room = limit / (&hundred * Num::from(measure.len()));
            let rise = |cost: &Num| rounded_up(cost, limit) - cost * limit;
            let mut costs = measure.iter().flat_map(|costs| costs.iter().zip(self.gas.iter()));
            costs.all(|(cost, gas)| rise(cost) <= gas * &room)
        };
        let finer = || (1..).map(|power| limit * Num::from(10u8).pow(power)).find(is_fine);
        agrees("finer_limit", claim.finer_limit == is_dear.then(finer).flatten().map(Exact))
    }

    /// `analysis` has passed its own check.
    pub fn gas_table(&self, analysis: &Analysis, claim: &GasTable) -> Checked {
        let limit = &claim.limit.0;
        within("limit", is_limit(limit))?;
        let mut whole: Vec<Num> = self.gas.iter().map(|gas| rounded_up(gas, limit)).collect();
        if let Some(anchor) = &claim.anchor {
            let i = self.operation(&anchor.operation).filter(|&i| !self.gas[i].is_zero());
            let i = within("anchor", i.ok_or(refuted("it is no operation that has a cost")))?;
            agrees(
                "anchor",
                anchor.cost.0.is_int() && (&anchor.cost.0 / &self.gas[i]).floor() == limit.floor(),
            )?;
            whole[i] = anchor.cost.0.clone();
        }
        each("costs", &claim.costs, whole.len(), |i, cost| {
            require(cost.0 == whole[i], "it is not the safe cost, rounded up")
        })?;
        let before = self.table.workloads().into_iter().map(|on| analysis.alpha_on(on)).collect();
        let measure = &[self.gas.to_vec()][..];
        within("rounding", self.rounding((measure, before), (&[whole], limit), &claim.rounding))?;
        agrees("alpha", claim.alpha == claim.rounding.workloads[0].alpha)
    }
}

pub fn is_limit(limit: &Num) -> Checked {
    require(limit.is_int() && *limit > Num::ZERO, "it is not a whole number above zero")
}

pub fn rounded_up(cost: &Num, limit: &Num) -> Num {
    (cost * limit).ceil().into()
}
