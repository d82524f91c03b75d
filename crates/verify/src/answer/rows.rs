//! Sums over some of a table's rows, and the greedy builder that packs a log's rows into blocks.

use crate::checker::{Checker, Counts, sum};
use crate::fractions::Fractions;
use crate::weighted::WeightedRows;
use dashu_int::IBig;
use gasdim_model::Num;
use std::cell::RefCell;
use std::collections::{HashMap, VecDeque};

/// The rows of a mix, or of a period of a log, ready to be added up under any rule.
pub(super) struct RowSums<'c, 'a> {
    checker: &'c Checker<'a>,
    counts: Counts,
    weighted: WeightedRows,
    /// How much of each resource they use.
    used: Vec<Num>,
    /// What they pay in each `current gas` column that has been asked for.
    gas: RefCell<HashMap<usize, Num>>,
}

impl<'c, 'a> RowSums<'c, 'a> {
    pub(super) fn new(checker: &'c Checker<'a>, counts: Counts) -> Self {
        let weighted = WeightedRows::new(&counts, &checker.usage);
        let used = weighted.usage(&checker.usage, checker.resources.len());
        Self { checker, counts, weighted, used, gas: RefCell::default() }
    }

    pub(super) fn each_once(checker: &'c Checker<'a>, rows: &[usize]) -> Self {
        Self::new(checker, rows.iter().map(|&i| (i, Num::ONE)).collect())
    }

    pub(super) fn highest_load(&self, capacity: &[Num]) -> Num {
        let loads = self.used.iter().zip(capacity).map(|(used, capacity)| used / capacity);
        loads.max().unwrap_or_default()
    }

    /// What the rows pay in total, if each pays for its largest share among `group`.
    pub(super) fn largest_shares(&self, group: &[usize], capacity: &[Num]) -> Num {
        self.weighted.largest_shares(&self.checker.usage, group, capacity)
    }

    /// What the rows pay in total, if each pays for all its shares among `group`.
    pub(super) fn all_shares(&self, group: &[usize], capacity: &[Num]) -> Num {
        group.iter().fold(Num::ZERO, |sum, &j| sum + &self.used[j] / &capacity[j])
    }

    /// What they pay in a `current gas` column. Rows that use no resource are set aside.
    pub(super) fn gas(&self, column: usize) -> Num {
        let prices = &self.checker.table.current_gas[column].prices;
        let active = self.counts.iter().filter(|(i, _)| !self.checker.gas[*i].is_zero());
        let total = || sum(active.map(|(i, count)| prices[*i].exact() * count));
        self.gas.borrow_mut().entry(column).or_insert_with(total).clone()
    }
}

/// A real block of a log.
pub(super) struct LabelledBlock<'a> {
    pub name: &'a str,
    pub rows: Vec<usize>,
}

/// Groups the rows by their labels, in the order in which the labels first come.
pub(super) fn blocks(labels: &[String]) -> Vec<LabelledBlock<'_>> {
    let mut blocks = Vec::new();
    let mut positions = HashMap::new();
    for (row, name) in labels.iter().enumerate() {
        let position = *positions.entry(name).or_insert(blocks.len());
        if position == blocks.len() {
            blocks.push(LabelledBlock { name, rows: Vec::new() });
        }
        blocks[position].rows.push(row);
    }
    blocks
}

/// Counts the blocks that a greedy builder needs for the `waiting` rows.
///
/// A block takes the first waiting row whatever its size, and then each later row that fits. It
/// closes once it has skipped one more than `lookahead`. The skipped rows keep their places.
pub(super) fn blocks_needed(
    mut waiting: VecDeque<usize>,
    measure: &[Fractions],
    lookahead: usize,
) -> usize {
    let limits: Vec<IBig> = measure.iter().map(|costs| costs.denominator.clone().into()).collect();
    let mut blocks = 0;
    while let Some(first) = waiting.pop_front() {
        blocks += 1;
        let mut slack: Vec<IBig> = limits
            .iter()
            .zip(measure)
            .map(|(limit, costs)| limit - &costs.numerators[first])
            .collect();
        let mut skipped = Vec::new();
        while skipped.len() <= lookahead
            && let Some(row) = waiting.pop_front()
        {
            if slack.iter().zip(measure).any(|(slack, costs)| costs.numerators[row] > *slack) {
                skipped.push(row);
                continue;
            }
            for (slack, costs) in slack.iter_mut().zip(measure) {
                *slack -= &costs.numerators[row];
            }
        }
        for row in skipped.into_iter().rev() {
            waiting.push_front(row);
        }
    }
    blocks
}
