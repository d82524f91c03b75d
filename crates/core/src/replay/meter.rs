//! One way of metering: what it reads on each block, and how many blocks it needs.

use super::shares::{Shares, Whole};
use dashu_int::UBig;

/// How many refused blocks are named.
const NAMED: usize = 10;

#[derive(Clone)]
pub struct Meter {
    /// The columns that each one counts.
    pub dimensions: Vec<Vec<usize>>,
    /// Whether a dimension adds its columns' shares up, or takes the largest.
    adds: bool,
}

#[derive(Clone, Default)]
pub struct Readings {
    /// Of each block's highest dimension.
    pub total: UBig,
    /// The highest dimension of the whole log.
    pub on_average_mix: UBig,
    pub over_limit: usize,
    pub refused: Vec<usize>,
    /// Each type's part of `total`.
    pub bill: Vec<UBig>,
}

/// The position of the first of the highest.
pub fn highest<W: Ord>(totals: &[W]) -> usize {
    (1..totals.len()).fold(0, |best, own| if totals[own] > totals[best] { own } else { best })
}

impl Meter {
    pub fn sum(columns: &[usize]) -> Self {
        Self { dimensions: vec![columns.into()], adds: true }
    }

    pub fn split(dimensions: Vec<Vec<usize>>) -> Self {
        Self { dimensions, adds: false }
    }

    pub fn apart(columns: &[usize]) -> Self {
        Self::split(columns.iter().map(|&column| vec![column]).collect())
    }

    #[inline]
    fn cost<W: Whole>(&self, shares: &Shares<W>, row: usize, dimension: &[usize]) -> W {
        let mut cost = W::default();
        for share in dimension.iter().map(|&column| shares.get(row, column)) {
            if self.adds { cost += &share } else { cost = cost.max(share) }
        }
        cost
    }

    pub fn read<W: Whole>(&self, shares: &Shares<W>) -> Readings {
        let (types, zeros) = (shares.log.types.as_deref(), |count| vec![W::default(); count]);
        let (mut readings, mut total) = (Readings::default(), W::default());
        let (mut own, mut overall) = (zeros(self.dimensions.len()), zeros(self.dimensions.len()));
        let mut bill = zeros(types.map_or(0, |types| types.names.len()));
        for (block, rows) in shares.log.blocks.each().enumerate() {
            for ((own, overall), dimension) in
                own.iter_mut().zip(&mut overall).zip(&self.dimensions)
            {
                *own = W::default();
                if self.adds || dimension.len() == 1 {
                    dimension
                        .iter()
                        .for_each(|&column| *own += &shares.total(rows.clone(), column));
                } else {
                    rows.clone().for_each(|row| *own += &self.cost(shares, row, dimension));
                }
                *overall += own;
            }
            let fullest = highest(&own);
            total += &own[fullest];
            if own[fullest] > shares.full {
                readings.over_limit += 1;
                readings.refused.extend((readings.over_limit <= NAMED).then_some(block));
            }
            if let Some(types) = types {
                for row in rows.clone() {
                    bill[usize::from(types.of_row[row])] +=
                        &self.cost(shares, row, &self.dimensions[fullest]);
                }
            }
            shares.advance(rows.len());
        }
        let on_average_mix = overall.into_iter().max().unwrap_or_default().into();
        Readings {
            total: total.into(),
            on_average_mix,
            bill: bill.into_iter().map(Into::into).collect(),
            ..readings
        }
    }

    /// The blocks that a greedy builder needs when every transaction is waiting.
    pub fn repack<W: Whole>(&self, shares: &Shares<W>, lookahead: usize) -> usize {
        let (mut unseen, mut waiting) = (0..shares.log.blocks.transactions(), Vec::new());
        let (mut blocks, mut with) = (0, vec![W::default(); self.dimensions.len()]);
        while !(waiting.is_empty() && unseen.is_empty()) {
            let (mut earlier, mut taken) = (std::mem::take(&mut waiting).into_iter(), 0);
            let mut used = vec![W::default(); self.dimensions.len()];
            for row in earlier.by_ref().chain(&mut unseen) {
                // A block takes its first transaction whatever its size.
                let fits = self.dimensions.iter().zip(&used).zip(&mut with).all(
                    |((dimension, used), with)| {
                        *with = self.cost(shares, row, dimension);
                        *with += used;
                        *with <= shares.full || taken == 0
                    },
                );
                if fits {
                    std::mem::swap(&mut used, &mut with);
                    taken += 1;
                } else {
                    waiting.push(row);
                    if waiting.len() > lookahead {
                        break;
                    }
                }
            }
            waiting.extend(earlier);
            blocks += 1;
            shares.advance(taken);
        }
        blocks
    }
}
