//! Sums of what many rows use, in integers.

use super::fractions::{Fractions, as_u64};
use super::usage::{Usage, binding_resource, product};
use dashu_int::{IBig, UBig};
use gasdim_model::Num;
use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

/// Rows with their counts. Each count is over its row's denominator, and all share one more, so
/// that usage adds up in whole numbers.
pub(crate) struct WeightedRows {
    rows: Vec<Weighted>,
    denominator: UBig,
    /// What they pay for a group, by its resources and their capacities. Proofs ask for the same
    /// groups often, and a check of one capacity leaves the other groups as they were.
    group_totals: Mutex<HashMap<Vec<(usize, Num)>, Num>>,
}

struct Weighted {
    i: usize,
    weight: IBig,
    /// The weight, if it fits in a machine word.
    word: Option<u64>,
}

/// A sum that stays in machine words for as long as it can.
#[derive(Clone, Default)]
struct Total {
    short: u128,
    long: IBig,
}

impl Total {
    #[inline(always)]
    fn add(&mut self, row: &Weighted, usage: &Usage, j: usize) {
        let in_words = usage.words.as_ref().zip(row.word);
        match in_words.and_then(|(words, weight)| self.short.checked_add(product(words[j], weight)))
        {
            Some(sum) => self.short = sum,
            None => self.long += usage.numerator(j) * &row.weight,
        }
    }
}

impl WeightedRows {
    pub(crate) fn new(counts: &[(usize, Num)], usage: &[Usage]) -> Self {
        let over_denominator = |(i, count): &(usize, Num)| match &usage[*i].denominator {
            denominator if denominator.is_one() => count.clone(),
            denominator => count / denominator,
        };
        let Fractions { numerators, denominator } =
            Fractions::of(counts.iter().map(over_denominator));
        let weighted = |(&(i, _), weight)| Weighted { i, word: as_u64(&weight), weight };
        let rows = counts.iter().zip(numerators).map(weighted).collect();
        Self { rows, denominator, group_totals: Mutex::default() }
    }

    /// How much of each resource they use.
    pub(crate) fn usage(&self, usage: &[Usage], resources: usize) -> Vec<Num> {
        let mut totals = vec![Total::default(); resources];
        for row in &self.rows {
            for (j, total) in totals.iter_mut().enumerate() {
                total.add(row, &usage[row.i], j);
            }
        }
        totals.iter().map(|total| self.in_full(total)).collect()
    }

    /// What they pay in total, if each pays for its largest share among `group`.
    pub(crate) fn largest_shares(&self, usage: &[Usage], group: &[usize], capacity: &[Num]) -> Num {
        let members = group.iter().map(|&j| (j, capacity[j].clone())).collect();
        let mut known = self.group_totals.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(members).or_insert_with(|| self.add_up_shares(usage, group, capacity)).clone()
    }

    fn add_up_shares(&self, usage: &[Usage], group: &[usize], capacity: &[Num]) -> Num {
        let capacity_row = Usage::of(Fractions::of(capacity.iter().cloned()));
        let mut totals = vec![Total::default(); capacity.len()];
        for row in &self.rows {
            let j = binding_resource(&usage[row.i], &capacity_row, group);
            totals[j].add(row, &usage[row.i], j);
        }
        group.iter().fold(Num::ZERO, |sum, &j| sum + self.in_full(&totals[j]) / &capacity[j])
    }

    fn in_full(&self, total: &Total) -> Num {
        Num::from_parts(&total.long + total.short, self.denominator.clone())
    }
}
