//! Blocks, and the certificate of what the dearest block of a workload costs.

use super::checker::{Checker, Counts, cost_of, none_negative, nums, sum};
use super::fractions::Fractions;
use super::{Checked, refuted, require};
use dashu_int::IBig;
use gasdim_model::{Num, ShareRange, Workload};
use gasdim_results::{Certificate, Count};
use std::collections::BTreeMap;

fn well_formed(items: &Counts, length: usize) -> Checked {
    require(items.iter().all(|(at, _)| *at < length), "a block holds something unknown")?;
    require(items.is_sorted_by(|a, b| a.0 < b.0), "a block is out of order")?;
    require(items.iter().all(|(_, count)| *count > Num::ZERO), "a count is not positive")
}

impl Checker<'_> {
    pub(super) fn named(&self, block: &[Count]) -> Checked<Counts> {
        let position = |name| self.operation(name).unwrap_or(usize::MAX);
        let counts = block.iter().map(|c| (position(&c.operation), c.count.0.clone())).collect();
        well_formed(&counts, self.gas.len()).map(|()| counts)
    }

    /// Checks that `items` make a block of the workload that fits the `limited` resources, and
    /// returns its operations. On a mix or a blend the items are mixes.
    pub(super) fn fitting(
        &self,
        items: Counts,
        workload: Workload,
        limited: &[usize],
    ) -> Checked<Counts> {
        let block = match workload {
            Workload::Worst | Workload::Range => {
                well_formed(&items, self.gas.len()).map(|()| items)?
            }
            Workload::Mix(_) | Workload::Blend => {
                well_formed(&items, self.table.mixes.len())?;
                let mut counts = BTreeMap::<usize, Num>::new();
                for (m, times) in &items {
                    require(self.mixes_of(workload).contains(m), "a block holds another mix")?;
                    for (i, count) in &self.mix(*m).0 {
                        *counts.entry(*i).or_default() += count * times;
                    }
                }
                counts.into_iter().collect()
            }
        };
        if let (Workload::Range, Some(range)) = (workload, &self.table.range) {
            require(is_in_range(&block, range), "a block is outside the range")?;
        }
        let loads = self.loads(&block);
        require(limited.iter().all(|&j| loads[j] <= Num::ONE), "a block does not fit")?;
        Ok(block)
    }

    fn mixes_of(&self, workload: Workload) -> std::ops::Range<usize> {
        if let Workload::Mix(m) = workload { m..m + 1 } else { 0..self.table.mixes.len() }
    }

    /// The most that a block of the workload can cost while it fits the `limited` resources, and a
    /// block that costs that much.
    pub(super) fn dearest(
        &self,
        costs: &[Num],
        workload: Workload,
        limited: &[usize],
        certificate: &Certificate,
    ) -> Checked<(Num, Counts)> {
        let Certificate { block, mixes, prices } = certificate;
        require(!prices.is_empty(), "it has no certificate")?;
        let items = if matches!(workload, Workload::Worst | Workload::Range) {
            self.named(block)?
        } else {
            let position = |name| self.table.mixes.iter().position(|mix| mix.name == name);
            let mixes = mixes.iter().map(|c| Some((position(&*c.mix)?, c.count.0.clone())));
            mixes.collect::<Option<_>>().ok_or(refuted("a block holds something unknown"))?
        };
        let block = self.fitting(items, workload, limited)?;
        let value = cost_of(&block, |i| costs[i].clone());

        require(prices.len() == self.all.len(), "there is not one price for each resource")?;
        require(none_negative(prices), "a price is negative")?;
        let is_free = |j: &usize| limited.contains(j) || prices[*j].0.is_zero();
        require(self.all.iter().all(is_free), "a resource without a limit has a price")?;
        require(sum(nums(prices)) == value, "the prices do not add up to the block's cost")?;
        let per_unit = self.per_unit(prices);
        let mut rows = self.usage.iter().zip(costs);
        let is_covered = match (workload, &self.table.range) {
            (Workload::Worst, _) => rows.all(|(row, cost)| per_unit.compare(row, cost).is_ge()),
            (Workload::Range, Some(range)) => {
                no_mix_gains(rows.map(|(row, cost)| cost - row.dot(&per_unit.exact)), range)
            }
            _ => self.mixes_of(workload).map(|m| self.mix(m)).all(|(counts, loads)| {
                let worth = sum(loads.iter().zip(prices).map(|(load, price)| load * &price.0));
                worth >= cost_of(counts, |i| costs[i].clone())
            }),
        };
        require(is_covered, "something costs more than the price of what it uses")?;
        Ok((value, block))
    }
}

fn is_in_range(block: &Counts, range: &ShareRange) -> bool {
    let counts = Fractions::of(block.iter().map(|(_, count)| count.clone())).above;
    let size: IBig = counts.iter().sum();
    let mut scaled = vec![IBig::ZERO; range.low.len()];
    block.iter().zip(counts).for_each(|((i, _), count)| scaled[*i] = count * &range.whole);
    (0..scaled.len())
        .all(|i| &range.low[i] * &size <= scaled[i] && scaled[i] <= &range.high[i] * &size)
}

/// The mix that gains most gives every operation its least share, and the rest to those that gain most.
fn no_mix_gains(gains: impl Iterator<Item = Num>, range: &ShareRange) -> bool {
    let mut order: Vec<(IBig, usize)> = Fractions::of(gains).above.into_iter().zip(0..).collect();
    order.sort_unstable();
    let mut spare = IBig::from(range.whole.clone()) - range.low.iter().sum::<IBig>();
    let mut total = IBig::ZERO;
    for (gain, i) in order.into_iter().rev() {
        let extra = (&range.high[i] - &range.low[i]).min(spare.clone());
        spare -= &extra;
        total += gain * (extra + &range.low[i]);
    }
    total <= IBig::ZERO
}
