use super::{Num, common_denominator};
use dashu_int::{IBig, UBig};

/// How many of each operation a block or a mix holds. Fractions are allowed.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    /// Operation and numerator, in the table's order, without zeros.
    pub counts: Vec<(usize, IBig)>,
    pub denominator: UBig,
}

impl Block {
    /// From counts in any order; those of one operation add up.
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
        let scaled = times.counts.iter().zip(&scales).flat_map(|((b, _), scale)| {
            blocks[*b].counts.iter().map(move |(i, count)| (*i, count * scale))
        });
        Self::merged(scaled.collect(), denominator)
    }

    fn merged(mut counts: Vec<(usize, IBig)>, denominator: UBig) -> Self {
        if !counts.is_sorted_by_key(|(i, _)| *i) {
            super::sort_by(&mut counts, |a, b| a.0.cmp(&b.0));
        }
        counts.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += &next.1;
            }
            same
        });
        Self { counts, denominator }
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, Num)> + '_ {
        self.counts
            .iter()
            .map(|(i, count)| (*i, Num::from_parts(count.clone(), self.denominator.clone())))
    }

    pub fn operations(&self) -> Vec<usize> {
        self.counts.iter().map(|(i, _)| *i).collect()
    }

    pub fn count(&self, operation: usize) -> Num {
        match self.counts.binary_search_by_key(&operation, |(i, _)| *i) {
            Ok(at) => Num::from_parts(self.counts[at].1.clone(), self.denominator.clone()),
            Err(_) => Num::ZERO,
        }
    }

    /// The number of operations in all.
    pub fn size(&self) -> Num {
        Num::from_parts(self.counts.iter().map(|(_, count)| count).sum(), self.denominator.clone())
    }
}
