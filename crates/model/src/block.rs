//! A block as a sparse list of counts over one denominator.

use super::{Num, common_denominator, sort_by};
use dashu_int::{IBig, UBig};

/// How many of each operation a block or a mix holds. Fractions are allowed.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    /// Each entry is an operation and the numerator of its count. They are in the table's order,
    /// and no count is zero.
    pub counts: Vec<(usize, IBig)>,
    pub denominator: UBig,
}

impl Block {
    /// Makes a block from counts in any order. Several counts of one operation add up.
    pub fn new(mut counts: Vec<(usize, Num)>) -> Self {
        counts.retain(|(_, count)| !count.is_zero());
        let (numerators, denominator) = common_denominator(counts.iter().map(|(_, count)| count));
        Self::merged(counts.iter().map(|(i, _)| *i).zip(numerators).collect(), denominator)
    }

    /// The sum of `blocks`, each taken as many times as `times` says.
    pub fn blend(blocks: &[&Block], times: &Block) -> Self {
        let scales: Vec<Num> =
            times.iter().map(|(b, count)| count / &blocks[b].denominator).collect();
        let (scales, denominator) = common_denominator(scales.iter());
        let mut counts = Vec::new();
        for ((b, _), scale) in times.counts.iter().zip(&scales) {
            for (operation, count) in &blocks[*b].counts {
                counts.push((*operation, count * scale));
            }
        }
        Self::merged(counts, denominator)
    }

    /// Sorts `counts` by operation, and adds up those of the same one.
    fn merged(mut counts: Vec<(usize, IBig)>, denominator: UBig) -> Self {
        if !counts.is_sorted_by_key(|(i, _)| *i) {
            sort_by(&mut counts, |a, b| a.0.cmp(&b.0));
        }
        counts.dedup_by(|next, kept| {
            let is_same_operation = next.0 == kept.0;
            if is_same_operation {
                kept.1 += &next.1;
            }
            is_same_operation
        });
        Self { counts, denominator }
    }

    /// Each operation that the block holds, with its count.
    pub fn iter(&self) -> impl Iterator<Item = (usize, Num)> + '_ {
        self.counts
            .iter()
            .map(|(i, count)| (*i, Num::from_parts(count.clone(), self.denominator.clone())))
    }

    /// The operations that the block holds, in the table's order.
    pub fn operations(&self) -> Vec<usize> {
        self.counts.iter().map(|(i, _)| *i).collect()
    }

    pub fn count(&self, operation: usize) -> Num {
        match self.counts.binary_search_by_key(&operation, |(i, _)| *i) {
            Ok(position) => {
                Num::from_parts(self.counts[position].1.clone(), self.denominator.clone())
            }
            Err(_) => Num::ZERO,
        }
    }

    /// The number of operations in all.
    pub fn size(&self) -> Num {
        Num::from_parts(self.counts.iter().map(|(_, count)| count).sum(), self.denominator.clone())
    }
}
