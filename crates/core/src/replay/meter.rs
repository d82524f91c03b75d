//! One way of metering: what it reads on each block, and how many blocks it needs.
//!
//! A meter's *reading* on a block is the total of its fullest dimension.

use super::shares::{ShareInt, Shares};
use dashu_int::UBig;
use std::mem;
use std::ops::Range;

/// How many of the blocks that are over the limit a result names. The others are only counted.
const MAX_NAMED_BLOCKS: usize = 10;

/// A measure as a replay applies it.
#[derive(Clone)]
pub(super) struct Meter {
    /// For each dimension, the columns of the log that it counts.
    pub dimensions: Vec<Vec<usize>>,
    charge: RowCharge,
}

/// What a dimension charges a transaction, given its shares in the dimension's columns.
#[derive(Clone, Copy, PartialEq)]
enum RowCharge {
    SumOfShares,
    LargestShare,
}

/// What a meter reads on a log. Amounts are numerators over [`Shares::full`].
#[derive(Clone)]
pub(super) struct Readings {
    /// The sum of the readings of all blocks.
    pub total: UBig,
    /// The reading of the entire log, taken as one block.
    pub on_average_mix: UBig,
    /// The number of blocks that the meter would have refused.
    pub over_limit: usize,
    /// The positions of the first few of those blocks.
    pub refused: Vec<usize>,
    /// Each type's part of `total`.
    pub bill: Vec<UBig>,
}

/// The position of the highest total. The first one wins a tie.
pub(super) fn position_of_highest<N: Ord>(totals: &[N]) -> usize {
    let mut highest = 0;
    for position in 1..totals.len() {
        if totals[position] > totals[highest] {
            highest = position;
        }
    }
    highest
}

impl Meter {
    /// One dimension, which adds up the shares of `columns`.
    pub(super) fn sum(columns: &[usize]) -> Self {
        Self { dimensions: vec![columns.into()], charge: RowCharge::SumOfShares }
    }

    /// Each dimension charges the largest share among its columns.
    pub(super) fn split(dimensions: Vec<Vec<usize>>) -> Self {
        Self { dimensions, charge: RowCharge::LargestShare }
    }

    /// A dimension for each column.
    pub(super) fn apart(columns: &[usize]) -> Self {
        Self::split(columns.iter().map(|&column| vec![column]).collect())
    }

    #[inline]
    fn row_cost<N: ShareInt>(&self, shares: &Shares<N>, row: usize, dimension: &[usize]) -> N {
        let mut cost = N::default();
        for &column in dimension {
            let share = shares.get(row, column);
            match self.charge {
                RowCharge::SumOfShares => cost += &share,
                RowCharge::LargestShare => cost = cost.max(share),
            }
        }
        cost
    }

    #[inline]
    fn block_cost<N: ShareInt>(
        &self,
        shares: &Shares<N>,
        rows: Range<usize>,
        dimension: &[usize],
    ) -> N {
        let mut cost = N::default();
        if self.charge == RowCharge::SumOfShares || dimension.len() == 1 {
            // A plain sum can be taken column by column, which is quicker.
            for &column in dimension {
                cost += &shares.total(rows.clone(), column);
            }
        } else {
            for row in rows {
                cost += &self.row_cost(shares, row, dimension);
            }
        }
        cost
    }

    /// Reads the meter on every real block.
    pub(super) fn read<N: ShareInt>(&self, shares: &Shares<N>) -> Readings {
        let types = shares.log.types.as_deref();
        let mut total = N::default();
        let mut over_limit = 0;
        let mut refused = Vec::new();
        let mut bill = vec![N::default(); types.map_or(0, |types| types.names.len())];
        let mut block_costs = vec![N::default(); self.dimensions.len()];
        let mut log_costs = block_costs.clone();

        for (block, rows) in shares.log.blocks.each().enumerate() {
            let costs = block_costs.iter_mut().zip(&mut log_costs);
            for ((block_cost, log_cost), dimension) in costs.zip(&self.dimensions) {
                *block_cost = self.block_cost(shares, rows.clone(), dimension);
                *log_cost += block_cost;
            }
            let fullest = position_of_highest(&block_costs);
            let reading = &block_costs[fullest];
            total += reading;
            if *reading > shares.full {
                over_limit += 1;
                if over_limit <= MAX_NAMED_BLOCKS {
                    refused.push(block);
                }
            }
            if let Some(types) = types {
                let dimension = &self.dimensions[fullest];
                for row in rows.clone() {
                    bill[usize::from(types.of_row[row])] += &self.row_cost(shares, row, dimension);
                }
            }
            shares.advance(rows.len());
        }
        Readings {
            total: total.into(),
            on_average_mix: log_costs.into_iter().max().unwrap_or_default().into(),
            over_limit,
            refused,
            bill: bill.into_iter().map(Into::into).collect(),
        }
    }

    /// The number of blocks that a greedy builder needs when every transaction is waiting.
    ///
    /// The builder takes transactions in the log's order, and passes over those that do not fit. It
    /// closes a block once it has passed over more than `lookahead`. They come first in the next one.
    pub(super) fn repack<N: ShareInt>(&self, shares: &Shares<N>, lookahead: usize) -> usize {
        let mut unseen = 0..shares.log.blocks.transactions();
        let mut passed_over = Vec::new();
        let mut used_with_row = vec![N::default(); self.dimensions.len()];
        let mut blocks = 0;
        while !passed_over.is_empty() || !unseen.is_empty() {
            let mut from_earlier_blocks = mem::take(&mut passed_over).into_iter();
            let mut used = vec![N::default(); self.dimensions.len()];
            let mut taken = 0;
            for row in from_earlier_blocks.by_ref().chain(&mut unseen) {
                if self.admits(shares, row, taken == 0, &used, &mut used_with_row) {
                    mem::swap(&mut used, &mut used_with_row);
                    taken += 1;
                } else {
                    passed_over.push(row);
                    if passed_over.len() > lookahead {
                        break;
                    }
                }
            }
            passed_over.extend(from_earlier_blocks);
            blocks += 1;
            shares.advance(taken);
        }
        blocks
    }

    /// Whether a block that has `used` so much of each dimension takes `row` too. If it does,
    /// `used_with_row` is left holding the new totals.
    #[inline]
    fn admits<N: ShareInt>(
        &self,
        shares: &Shares<N>,
        row: usize,
        is_first_in_block: bool,
        used: &[N],
        used_with_row: &mut [N],
    ) -> bool {
        for ((dimension, used), total) in self.dimensions.iter().zip(used).zip(used_with_row) {
            *total = self.row_cost(shares, row, dimension);
            *total += used;
            // A block takes its first transaction whatever its size, so that the packing ends.
            if *total > shares.full && !is_first_in_block {
                return false;
            }
        }
        true
    }
}
