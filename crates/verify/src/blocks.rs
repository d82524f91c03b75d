//! Checks blocks, and the certificate of the optimal block: the one that costs most among the
//! blocks of a workload that fit.
//!
//! The certificate is a block and a price for each resource. The block shows that its cost is
//! reached. The prices are a dual solution of the block LP, and show that no block costs more.

use super::checker::{Checker, Counts, LoadedMix, cost_of, none_negative, nums, sum};
use super::fractions::Fractions;
use super::{Checked, refuted, require};
use dashu_int::IBig;
use gasdim_model::{Num, ShareRange, Workload};
use gasdim_results::{Certificate, Count, Exact};
use std::collections::BTreeMap;

/// The highest cost of a block that fits, and a block that has this cost.
pub(crate) struct ProvenOptimum {
    pub value: Num,
    pub block: Counts,
}

/// Checks that the positions are below `length` and in rising order, and the counts positive.
fn well_formed(items: &Counts, length: usize) -> Checked {
    require(
        items.iter().all(|(position, _)| *position < length),
        "a block holds something unknown",
    )?;
    require(items.is_sorted_by(|a, b| a.0 < b.0), "a block is out of order")?;
    require(items.iter().all(|(_, count)| *count > Num::ZERO), "a count is not positive")
}

impl Checker<'_> {
    /// Reads a block that gives its operations by name.
    pub(super) fn named_block(&self, block: &[Count]) -> Checked<Counts> {
        // An unknown name gets a position that `well_formed` refuses.
        let position = |name| self.operation(name).unwrap_or(usize::MAX);
        let counts =
            block.iter().map(|entry| (position(&entry.operation), entry.count.0.clone())).collect();
        well_formed(&counts, self.gas.len())?;
        Ok(counts)
    }

    /// Proves that `items` make a block of the workload that fits the `limited` resources, and
    /// returns its operations. On a mix or a blend the items are mixes.
    pub(super) fn fitting_block(
        &self,
        items: Counts,
        workload: Workload,
        limited: &[usize],
    ) -> Checked<Counts> {
        if !matches!(workload, Workload::Worst | Workload::Range) {
            self.fitting_mixes(&items, workload, limited)?;
            return Ok(self.sum_of_mixes(&items));
        }
        well_formed(&items, self.gas.len())?;
        let block = items;
        if workload == Workload::Range
            && let Some(range) = &self.table.range
        {
            require(is_in_range(&block, range), "a block is outside the range")?;
        }
        let loads = self.loads(&block);
        require(limited.iter().all(|&j| loads[j] <= Num::ONE), "a block does not fit")?;
        Ok(block)
    }

    /// Proves that these multiples of the workload's mixes fit the `limited` resources.
    pub(super) fn fitting_mixes(
        &self,
        multiples: &Counts,
        workload: Workload,
        limited: &[usize],
    ) -> Checked {
        well_formed(multiples, self.table.mixes.len())?;
        let is_of_workload = multiples.iter().all(|(m, _)| self.mixes_of(workload).contains(m));
        require(is_of_workload, "a block holds another mix")?;
        let fits = |&j: &usize| {
            sum(multiples.iter().map(|(m, times)| &self.mix(*m).loads[j] * times)) <= Num::ONE
        };
        require(limited.iter().all(fits), "a block does not fit")
    }

    /// The operations in these multiples of the table's mixes.
    fn sum_of_mixes(&self, multiples: &Counts) -> Counts {
        let mut counts = BTreeMap::<usize, Num>::new();
        for (m, times) in multiples {
            for (i, count) in &self.mix(*m).counts {
                *counts.entry(*i).or_default() += count * times;
            }
        }
        counts.into_iter().collect()
    }

    fn mixes_of(&self, workload: Workload) -> std::ops::Range<usize> {
        if let Workload::Mix(m) = workload { m..m + 1 } else { 0..self.table.mixes.len() }
    }

    /// Proves the most that a block of the workload can cost while it fits the `limited` resources.
    pub(super) fn optimal_block(
        &self,
        costs: &[Num],
        workload: Workload,
        limited: &[usize],
        certificate: &Certificate,
    ) -> Checked<ProvenOptimum> {
        let prices = &certificate.prices;
        require(!prices.is_empty(), "it has no certificate")?;

        // The value is reached.
        let block = self.fitting_block(self.items_of(certificate, workload)?, workload, limited)?;
        let value = cost_of(&block, |i| costs[i].clone());

        // At these prices, what any block that fits uses is worth at most the value.
        require(prices.len() == self.resources.len(), "there is not one price for each resource")?;
        require(none_negative(prices), "a price is negative")?;
        let prices_only_limits =
            self.resources.iter().all(|j| limited.contains(j) || prices[*j].0.is_zero());
        require(prices_only_limits, "a resource without a limit has a price")?;
        require(sum(nums(prices)) == value, "the prices do not add up to the block's cost")?;

        // No block costs more than it is worth.
        let is_covered = self.prices_cover(prices, costs, workload);
        require(is_covered, "something costs more than the price of what it uses")?;
        Ok(ProvenOptimum { value, block })
    }

    /// The operations or the mixes of a certificate's block, whichever the workload is made of.
    fn items_of(&self, certificate: &Certificate, workload: Workload) -> Checked<Counts> {
        if matches!(workload, Workload::Worst | Workload::Range) {
            return self.named_block(&certificate.block);
        }
        let mut items = Vec::new();
        for entry in &certificate.mixes {
            let m = self.table.mixes.iter().position(|mix| mix.name == *entry.mix);
            let m = m.ok_or(refuted("a block holds something unknown"))?;
            items.push((m, entry.count.0.clone()));
        }
        Ok(items)
    }

    /// Whether every block of the workload costs at most the price of what it uses.
    fn prices_cover(&self, prices: &[Exact], costs: &[Num], workload: Workload) -> bool {
        let per_unit = self.per_unit(prices);
        let mut rows = self.usage.iter().zip(costs);
        match (workload, &self.table.range) {
            (Workload::Worst, _) => rows.all(|(row, cost)| per_unit.compare(row, cost).is_ge()),
            (Workload::Range, Some(range)) => {
                no_mix_gains(rows.map(|(row, cost)| cost - row.exact().dot(&per_unit.exact)), range)
            }
            _ => self.mixes_of(workload).all(|m| {
                let LoadedMix { counts, loads, .. } = self.mix(m);
                let worth = sum(loads.iter().zip(prices).map(|(load, price)| load * &price.0));
                worth >= cost_of(counts, |i| costs[i].clone())
            }),
        }
    }
}

/// Whether each operation's share of all the operations in the block is within its bounds.
fn is_in_range(block: &Counts, range: &ShareRange) -> bool {
    let counts = Fractions::of(block.iter().map(|(_, count)| count.clone())).numerators;
    let size: IBig = counts.iter().sum();
    let mut scaled = vec![IBig::ZERO; range.low.len()];
    for ((i, _), count) in block.iter().zip(counts) {
        scaled[*i] = count * &range.whole;
    }
    (0..scaled.len())
        .all(|i| &range.low[i] * &size <= scaled[i] && scaled[i] <= &range.high[i] * &size)
}

/// Whether no mix in the range has a positive total of reduced costs. The mix with the highest
/// total gives every operation its least share, and the rest in falling order of reduced cost.
fn no_mix_gains(reduced_costs: impl Iterator<Item = Num>, range: &ShareRange) -> bool {
    let mut order: Vec<(IBig, usize)> =
        Fractions::of(reduced_costs).numerators.into_iter().zip(0..).collect();
    order.sort_unstable();
    let mut spare = IBig::from(range.whole.clone()) - range.low.iter().sum::<IBig>();
    let mut total = IBig::ZERO;
    for (reduced_cost, i) in order.into_iter().rev() {
        let extra = (&range.high[i] - &range.low[i]).min(spare.clone());
        spare -= &extra;
        total += reduced_cost * (extra + &range.low[i]);
    }
    total <= IBig::ZERO
}
