//! Checks the claims about one gas number: its loss α on each workload, the equilibria of the game
//! behind α, and how α depends on the capacities.

use super::checker::{Checker, Counts, LoadedMix, bottleneck, cost_of, sum};
use super::{Checked, agrees, each, refuted, require, within};
use dashu_int::IBig;
use gasdim_model::{Num, Workload};
use gasdim_results::{
    Analysis, Baseline, Certificate, Equilibria, Exact, MixLoss, WhatIf, WorstMix,
};

impl Checker<'_> {
    /// Proves that one gas number loses `alpha` on the workload, and returns a block that shows it.
    pub(super) fn alpha(
        &self,
        alpha: &Exact,
        workload: Workload,
        proof: &Certificate,
    ) -> Checked<Counts> {
        let optimum =
            within("certificate", self.optimal_block(&self.gas, workload, &self.resources, proof))?;
        agrees("alpha", alpha.0 == optimum.value)?;
        Ok(optimum.block)
    }

    /// A count for every operation.
    fn dense_counts(&self, block: Counts) -> Vec<Num> {
        let mut counts = vec![Num::ZERO; self.gas.len()];
        for (i, count) in block {
            counts[i] = count;
        }
        counts
    }

    /// Proves α in the worst case (Theorem 1), that both strategies follow from its certificate,
    /// and the loss on each kind of traffic that the table has.
    pub fn analysis(&self, claim: &Analysis) -> Checked {
        let table = self.table;
        let alpha = &claim.alpha.0;
        let worst_block = self.alpha(&claim.alpha, Workload::Worst, &claim.certificate)?;
        let counts = self.dense_counts(worst_block);
        agrees("game_value", (&claim.game_value.0 * alpha).is_one())?;
        each("operations", &claim.operations, self.gas.len(), |i, operation| {
            let binding = self.has_gas(i).then(|| &table.resources[self.binding[i]]);
            agrees("name", operation.name == table.operations[i])?;
            agrees("gas", operation.gas.0 == self.gas[i])?;
            agrees("binding_resource", operation.binding_resource.as_ref() == binding)?;
            agrees("worst_block", operation.worst_block.0 == counts[i])?;
            let strategy = &operation.strategy.0;
            let is_idle = strategy.is_zero() && counts[i].is_zero();
            agrees("strategy", is_idle || strategy * alpha == &counts[i] * &self.gas[i])
        })?;
        each("resources", &claim.resources, self.resources.len(), |j, resource| {
            agrees("name", resource.name == table.resources[j])?;
            agrees("capacity", resource.capacity.0 == self.capacity[j])?;
            agrees("strategy", &resource.strategy.0 * alpha == claim.certificate.prices[j].0)
        })?;
        each("mixes", &claim.mixes, table.mixes.len(), |m, loss| self.mix_loss(m, loss))?;
        within("any_blend_of_mixes", self.worst_mix(&claim.any_blend_of_mixes, Workload::Blend))?;
        within("frequency_range", self.worst_mix(&claim.frequency_range, Workload::Range))
    }

    /// Proves that the loss on mix `m` is its gas over its highest load.
    fn mix_loss(&self, m: usize, claim: &MixLoss) -> Checked {
        let mix = &self.table.mixes[m];
        let LoadedMix { counts, loads, .. } = self.mix(m);
        let gas = cost_of(counts, |i| self.gas[i].clone());
        let bottleneck = bottleneck(loads).unwrap_or(0);
        agrees("name", claim.name == mix.name)?;
        agrees("alpha", &claim.alpha.0 * &loads[bottleneck] == gas)?;
        let unmatched = claim.unmatched_share.clone().unwrap_or_default();
        agrees("unmatched_share", unmatched.0 == mix.unmatched)?;
        agrees("bottleneck", claim.bottleneck == self.table.resources[bottleneck])?;
        agrees("loads", claim.loads.iter().map(|load| &load.0 * &gas).eq(loads.iter().cloned()))
    }

    /// Proves the loss on a blend or a range, and that `shares` describe the block that reaches it.
    fn worst_mix(&self, claim: &Option<WorstMix>, workload: Workload) -> Checked {
        let is_there = self.table.workloads().contains(&workload);
        require(
            claim.is_some() == is_there,
            "it must be there just when the table has that traffic",
        )?;
        let Some(claim) = claim else { return Ok(()) };
        let counts = self.dense_counts(self.alpha(&claim.alpha, workload, &claim.certificate)?);
        let size = sum(counts.clone());
        agrees("shares", claim.shares.iter().map(|share| &share.0 * &size).eq(counts))
    }

    /// Proves α for a baseline. This must be the checker of the baseline's table.
    pub fn baseline(&self, claim: &Baseline) -> Checked {
        self.alpha(&claim.alpha, Workload::Worst, &claim.certificate)?;
        Ok(())
    }

    /// Proves which operations and resources any equilibrium can play, and whether each side's
    /// strategy is unique. The analysis `shown` must have passed its check.
    pub fn equilibria(&self, shown: &Analysis, claim: &Equilibria) -> Checked {
        let prices = &claim.certificate.prices;
        let block = match claim.certificate == shown.certificate {
            true => self.named_block(&shown.certificate.block)?,
            false => self.alpha(&shown.alpha, Workload::Worst, &claim.certificate)?,
        };
        let per_unit = self.per_unit(prices);
        let loads = self.loads(&block);

        // No equilibrium plays an operation that is worth more than its gas at these prices, or a
        // resource that this block leaves short of full. This equilibrium must play all the others.
        let tight: Vec<usize> = (0..self.gas.len())
            .filter(|&i| self.has_gas(i) && per_unit.compare(&self.usage[i], &self.gas[i]).is_eq())
            .collect();
        let full: Vec<usize> = (0..loads.len()).filter(|&j| loads[j].is_one()).collect();
        let plays_all = tight.iter().eq(block.iter().map(|(i, _)| i))
            && full.iter().all(|&j| !prices[j].0.is_zero());
        within("certificate", require(plays_all, "it leaves open what else can be played"))?;
        let operations = tight.iter().map(|&i| &self.table.operations[i]);
        agrees("operations", claim.operations.iter().eq(operations))?;
        let resources = full.iter().map(|&j| &self.table.resources[j]);
        agrees("resources", claim.resources.iter().eq(resources))?;

        // Two different equilibria show that there are several. Otherwise the equations that every
        // equilibrium meets must have just one solution.
        let same_block = claim.certificate.block == shown.certificate.block;
        let same_prices = *prices == shown.certificate.prices;
        if same_block || same_prices {
            let rank = rank(self.usage_matrix(&tight, &full));
            let is_settled =
                (!same_block || rank == tight.len()) && (!same_prices || rank == full.len());
            within("certificate", require(is_settled, "it leaves open whether there are others"))?;
        }
        agrees("unique_worst_block", claim.unique_worst_block == same_block)?;
        agrees("unique_resource_strategy", claim.unique_resource_strategy == same_prices)
    }

    /// The numerators of the usage of these resources by these operations. The shares differ only
    /// by a factor for each row and column, so they have the same rank.
    fn usage_matrix(&self, operations: &[usize], resources: &[usize]) -> Vec<Vec<IBig>> {
        let rows = operations.iter().map(|&i| &self.usage[i].exact().numerators);
        rows.map(|row| resources.iter().map(|&j| row[j].clone()).collect()).collect()
    }

    /// Proves α for each changed capacity of one resource, and for the table without each resource.
    pub fn what_if(&self, claim: &WhatIf) -> Checked {
        let varied = self.table.resource(&claim.resource).ok_or(refuted("it is unknown"));
        let varied = within("resource", varied)?;
        let proofs = &claim.certificates;
        let has_every_proof = proofs.dropped.len() == self.resources.len();
        within("certificates", require(has_every_proof, "some are missing"))?;
        each("capacity", &claim.capacity, proofs.capacity.len(), |index, point| {
            let (proven_capacity, certificate) = &proofs.capacity[index];
            let mut capacity = self.capacity.clone();
            capacity[varied] *= &point.factor.0;
            agrees("factor", point.factor.0 > Num::ZERO && proven_capacity.0 == capacity[varied])?;
            let changed = Checker::with_capacity(self.table, capacity);
            changed.alpha(&point.alpha, Workload::Worst, certificate)?;
            Ok(())
        })?;
        each("dropped", &claim.dropped, self.resources.len(), |j, dropped| {
            agrees("resource", dropped.resource == self.table.resources[j])?;
            let rest: Vec<usize> =
                self.resources.iter().copied().filter(|&other| other != j).collect();
            let costs = self.group_costs(&rest);
            let optimum = self.optimal_block(&costs, Workload::Worst, &rest, &proofs.dropped[j]);
            let alpha = within("certificate", optimum)?.value;
            let expected = if alpha.is_zero() { None } else { Some(Exact(alpha)) };
            agrees("alpha", dropped.alpha == expected)
        })
    }
}

/// The rank of a matrix, by Bareiss's form of Gaussian elimination, whose divisions are all exact.
fn rank(mut rows: Vec<Vec<IBig>>) -> usize {
    if is_invertible_modulo_a_prime(&rows) {
        return rows.len();
    }
    let mut rank = 0;
    let mut previous_pivot = IBig::ONE;
    for column in 0..rows.first().map_or(0, Vec::len) {
        let Some(index) = rows.iter().position(|row| !row[column].is_zero()) else { continue };
        let pivot = rows.swap_remove(index);
        for row in &mut rows {
            for j in column + 1..pivot.len() {
                row[j] = (&row[j] * &pivot[column] - &row[column] * &pivot[j]) / &previous_pivot;
            }
        }
        rank += 1;
        previous_pivot = pivot[column].clone();
    }
    rank
}

/// A determinant that is not zero modulo a prime is not zero. That is the usual case, and takes no
/// long numbers.
fn is_invertible_modulo_a_prime(matrix: &[Vec<IBig>]) -> bool {
    const PRIME: u64 = (1 << 31) - 1;
    let residue = |entry: &IBig| u64::try_from(entry % IBig::from(PRIME)).ok();
    let rows = matrix.iter().map(|row| row.iter().map(residue).collect());
    let Some(mut rows) = rows.collect::<Option<Vec<Vec<u64>>>>() else { return false };
    for column in 0..matrix.first().map_or(0, Vec::len) {
        let Some(index) = rows.iter().position(|row| row[column] != 0) else { return false };
        let pivot = rows.swap_remove(index);
        for row in &mut rows {
            for j in column + 1..pivot.len() {
                row[j] = (row[j] * pivot[column] + (PRIME - row[column]) * pivot[j]) % PRIME;
            }
        }
    }
    rows.is_empty()
}

#[test]
fn the_rank_is_exact_whatever_the_prime_says() {
    let prime = (1i64 << 31) - 1;
    for (rows, expected) in [
        (vec![vec![1, 2], vec![3, 4]], 2),
        (vec![vec![1, 2], vec![3, 6]], 1),
        (vec![vec![prime, 0], vec![0, 1]], 2),
        (vec![vec![1, 0], vec![0, 1], vec![1, 1]], 2),
        (vec![vec![1, 2, 3], vec![4, 5, 6], vec![7, 8, 9]], 2),
    ] {
        let matrix = rows.iter().map(|row| row.iter().map(|&entry| entry.into()).collect());
        assert_eq!(rank(matrix.collect()), expected, "{rows:?}");
    }
}
