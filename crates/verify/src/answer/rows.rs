//! Sums over some of a table's rows, and the greedy builder of blocks.

use crate::checker::{Checker, Counts};
use crate::fractions::Fractions;
use dashu_int::IBig;
use gasdim_model::Num;
use std::collections::{HashMap, VecDeque};

/// A mix, or a period of a log.
pub struct Rows<'c, 'a> {
    checker: &'c Checker<'a>,
    counts: Counts,
    /// Each count over its row's denominator, so that usage adds up in whole numbers.
    weights: Fractions,
    /// How much of each resource they use.
    used: Vec<Num>,
}

impl<'c, 'a> Rows<'c, 'a> {
    pub fn new(checker: &'c Checker<'a>, counts: Counts) -> Self {
        let weights =
            Fractions::of(counts.iter().map(|(i, count)| count / &checker.usage[*i].below));
        let mut rows = Self { checker, counts, weights, used: Vec::new() };
        rows.used = checker.all.iter().map(|&j| rows.usage_where(|_| j).swap_remove(j)).collect();
        rows
    }

    pub fn each_once(checker: &'c Checker<'a>, rows: &[usize]) -> Self {
        Self::new(checker, rows.iter().map(|&i| (i, Num::ONE)).collect())
    }

    /// For each resource, its usage by the rows that `resource_of` gives to it.
    fn usage_where(&self, resource_of: impl Fn(usize) -> usize) -> Vec<Num> {
        let mut totals = vec![IBig::ZERO; self.checker.all.len()];
        for ((i, _), weight) in self.counts.iter().zip(&self.weights.above) {
            let j = resource_of(*i);
            totals[j] += &self.checker.usage[*i].above[j] * weight;
        }
        totals.into_iter().map(|total| Num::from_parts(total, self.weights.below.clone())).collect()
    }

    pub fn highest_load(&self, capacity: &[Num]) -> Num {
        let loads = self.used.iter().zip(capacity).map(|(used, capacity)| used / capacity);
        loads.max().unwrap_or_default()
    }

    /// What they pay where each pays for its largest share among `group`.
    pub fn largest_shares(&self, group: &[usize], capacity: &[Num]) -> Num {
        let whole_capacity = Fractions::of(capacity.iter().cloned());
        let used = self.usage_where(|i| self.checker.fullest_under(&whole_capacity, i, group));
        group.iter().fold(Num::ZERO, |sum, &j| sum + &used[j] / &capacity[j])
    }

    /// What they pay where each pays for all its shares among `group`.
    pub fn all_shares(&self, group: &[usize], capacity: &[Num]) -> Num {
        group.iter().fold(Num::ZERO, |sum, &j| sum + &self.used[j] / &capacity[j])
    }

    /// What they pay in a `current gas` column. Rows that use no resource are set aside.
    pub fn gas(&self, column: usize) -> Num {
        let prices = &self.checker.table.current_gas[column].prices;
        let active = self.counts.iter().filter(|(i, _)| !self.checker.gas[*i].is_zero());
        active.fold(Num::ZERO, |sum, (i, count)| sum + prices[*i].exact() * count)
    }
}

/// Each block's name and rows, in the order in which the blocks first come.
pub fn blocks(labels: &[String]) -> Vec<(&str, Vec<usize>)> {
    let mut blocks: Vec<(&str, Vec<usize>)> = Vec::new();
    let mut positions = HashMap::new();
    for (row, name) in labels.iter().enumerate() {
        let position = *positions.entry(name).or_insert(blocks.len());
        if position == blocks.len() {
            blocks.push((name, Vec::new()));
        }
        blocks[position].1.push(row);
    }
    blocks
}

/// A block takes the first waiting row whatever its size, goes on in order taking each that fits,
/// and closes once it has skipped one more than `lookahead`. Those keep their places.
pub fn blocks_needed(
    mut waiting: VecDeque<usize>,
    measure: &[Fractions],
    lookahead: usize,
) -> usize {
    let limits: Vec<IBig> = measure.iter().map(|costs| costs.below.clone().into()).collect();
    let mut blocks = 0;
    while let Some(first) = waiting.pop_front() {
        blocks += 1;
        let mut room: Vec<IBig> =
            limits.iter().zip(measure).map(|(limit, costs)| limit - &costs.above[first]).collect();
        let mut skipped = Vec::new();
        while skipped.len() <= lookahead
            && let Some(row) = waiting.pop_front()
        {
            if room.iter().zip(measure).any(|(room, costs)| costs.above[row] > *room) {
                skipped.push(row);
                continue;
            }
            for (room, costs) in room.iter_mut().zip(measure) {
                *room -= &costs.above[row];
            }
        }
        for row in skipped.into_iter().rev() {
            waiting.push_front(row);
        }
    }
    blocks
}
