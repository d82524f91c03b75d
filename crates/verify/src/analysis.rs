//! The claims about one gas number.

use super::checker::{Checker, Counts, cost_of, sum};
use super::{Checked, agrees, each, refuted, require, within};
use dashu_int::IBig;
use gasdim_model::{Num, Workload};
use gasdim_results::{Analysis, Baseline, Certificate, Equilibria, Exact, WhatIf, WorstMix};

impl Checker<'_> {
    /// Checks that one gas number loses `alpha` on the workload, and returns the block that shows it.
    pub(super) fn alpha(
        &self,
        alpha: &Exact,
        workload: Workload,
        proof: &Certificate,
    ) -> Checked<Counts> {
        let (value, block) =
            within("certificate", self.dearest(&self.gas, workload, &self.all, proof))?;
        agrees("alpha", alpha.0 == value).map(|()| block)
    }

    /// A count for every operation.
    fn spread(&self, block: Counts) -> Vec<Num> {
        let mut counts = vec![Num::ZERO; self.gas.len()];
        block.into_iter().for_each(|(i, count)| counts[i] = count);
        counts
    }

    pub fn analysis(&self, claim: &Analysis) -> Checked {
        let (table, alpha) = (self.table, &claim.alpha.0);
        let counts = self.spread(self.alpha(&claim.alpha, Workload::Worst, &claim.certificate)?);
        agrees("game_value", (&claim.game_value.0 * alpha).is_one())?;
        each("operations", &claim.operations, self.gas.len(), |i, own| {
            let binding = (!self.gas[i].is_zero()).then(|| &table.resources[self.binding[i]]);
            agrees("name", own.name == table.operations[i])?;
            agrees("gas", own.gas.0 == self.gas[i])?;
            agrees("binding_resource", own.binding_resource.as_ref() == binding)?;
            agrees("worst_block", own.worst_block.0 == counts[i])?;
            let is_idle = own.strategy.0.is_zero() && counts[i].is_zero();
            agrees("strategy", is_idle || &own.strategy.0 * alpha == &counts[i] * &self.gas[i])
        })?;
        each("resources", &claim.resources, self.all.len(), |j, own| {
            agrees("name", own.name == table.resources[j])?;
            agrees("capacity", own.capacity.0 == self.capacity[j])?;
            agrees("strategy", &own.strategy.0 * alpha == claim.certificate.prices[j].0)
        })?;
        each("mixes", &claim.mixes, table.mixes.len(), |m, own| {
            let (counts, loads) = self.mix(m);
            let gas = cost_of(counts, |i| self.gas[i].clone());
            let fullest =
                self.all.iter().fold(0, |most, &j| if loads[j] > loads[most] { j } else { most });
            agrees("name", own.name == table.mixes[m].name)?;
            agrees("alpha", &own.alpha.0 * &loads[fullest] == gas)?;
            agrees(
                "unmatched_share",
                own.unmatched_share.clone().unwrap_or_default().0 == table.mixes[m].unmatched,
            )?;
            agrees("bottleneck", own.bottleneck == table.resources[fullest])?;
            agrees("loads", own.loads.iter().map(|load| &load.0 * &gas).eq(loads.iter().cloned()))
        })?;
        within("any_blend_of_mixes", self.worst_mix(&claim.any_blend_of_mixes, Workload::Blend))?;
        within("frequency_range", self.worst_mix(&claim.frequency_range, Workload::Range))
    }

    fn worst_mix(&self, claim: &Option<WorstMix>, workload: Workload) -> Checked {
        let is_there = self.table.workloads().contains(&workload);
        require(
            claim.is_some() == is_there,
            "it must be there just when the table has that traffic",
        )?;
        let Some(claim) = claim else { return Ok(()) };
        let counts = self.spread(self.alpha(&claim.alpha, workload, &claim.certificate)?);
        let size = sum(counts.clone());
        agrees("shares", claim.shares.iter().map(|share| &share.0 * &size).eq(counts))
    }

    pub fn baseline(&self, claim: &Baseline) -> Checked {
        self.alpha(&claim.alpha, Workload::Worst, &claim.certificate).map(drop)
    }

    /// `shown` has passed its own check.
    pub fn equilibria(&self, shown: &Analysis, claim: &Equilibria) -> Checked {
        let (table, prices) = (self.table, &claim.certificate.prices);
        let block = self.alpha(&shown.alpha, Workload::Worst, &claim.certificate)?;
        let (per_unit, loads) = (self.per_unit(prices), self.loads(&block));
        // No equilibrium plays an operation that these prices overcover, or a resource that this
        // block leaves short of full.
        let is_tight = |&i: &usize| per_unit.compare(&self.usage[i], &self.gas[i]).is_eq();
        let paid = (0..self.gas.len()).filter(|&i| !self.gas[i].is_zero());
        let rows: Vec<usize> = paid.filter(is_tight).collect();
        let columns: Vec<usize> = self.all.iter().copied().filter(|&j| loads[j].is_one()).collect();
        let plays_all = rows.iter().eq(block.iter().map(|(i, _)| i))
            && columns.iter().all(|&j| !prices[j].0.is_zero());
        within("certificate", require(plays_all, "it leaves open what else can be played"))?;
        agrees(
            "operations",
            claim.operations.iter().eq(rows.iter().map(|&i| &table.operations[i])),
        )?;
        agrees(
            "resources",
            claim.resources.iter().eq(columns.iter().map(|&j| &table.resources[j])),
        )?;

        // Two different equilibria show that there are several. Otherwise the equations that every
        // equilibrium meets must have just one solution.
        let same_block = claim.certificate.block == shown.certificate.block;
        let same_prices = *prices == shown.certificate.prices;
        let cut = |&i: &usize| columns.iter().map(|&j| self.usage[i].above[j].clone()).collect();
        let rank = if same_block || same_prices { rank(rows.iter().map(cut).collect()) } else { 0 };
        let is_settled =
            (!same_block || rank == rows.len()) && (!same_prices || rank == columns.len());
        within("certificate", require(is_settled, "it leaves open whether there are others"))?;
        agrees("unique_worst_block", claim.unique_worst_block == same_block)?;
        agrees("unique_resource_strategy", claim.unique_resource_strategy == same_prices)
    }

    pub fn what_if(&self, claim: &WhatIf) -> Checked {
        let varied = within(
            "resource",
            self.table.resource(&claim.resource).ok_or(refuted("it is unknown")),
        )?;
        let (curve, without) = (&claim.certificates.capacity, &claim.certificates.dropped);
        within("certificates", require(without.len() == self.all.len(), "some are missing"))?;
        each("capacity", &claim.capacity, curve.len(), |at, point| {
            let mut capacity = self.capacity.clone();
            capacity[varied] *= &point.factor.0;
            agrees("factor", point.factor.0 > Num::ZERO && curve[at].0.0 == capacity[varied])?;
            let changed = Checker::with_capacity(self.table, capacity);
            changed.alpha(&point.alpha, Workload::Worst, &curve[at].1).map(drop)
        })?;
        each("dropped", &claim.dropped, self.all.len(), |j, own| {
            agrees("resource", own.resource == self.table.resources[j])?;
            let rest: Vec<usize> = self.all.iter().copied().filter(|&other| other != j).collect();
            let proven =
                self.dearest(&self.group_costs(&rest), Workload::Worst, &rest, &without[j]);
            let alpha = Some(Exact(within("certificate", proven)?.0));
            agrees("alpha", own.alpha == alpha.filter(|alpha| !alpha.0.is_zero()))
        })
    }
}

/// Gaussian elimination in whole numbers, by Bareiss's method.
fn rank(mut rows: Vec<Vec<IBig>>) -> usize {
    let (mut rank, mut previous) = (0, IBig::ONE);
    for column in 0..rows.first().map_or(0, Vec::len) {
        let Some(at) = rows.iter().position(|row| !row[column].is_zero()) else { continue };
        let pivot = rows.swap_remove(at);
        for row in &mut rows {
            for j in column + 1..pivot.len() {
                row[j] = (&row[j] * &pivot[column] - &row[column] * &pivot[j]) / &previous;
            }
        }
        (rank, previous) = (rank + 1, pivot[column].clone());
    }
    rank
}
