//! A workload that is given by a least and a greatest share of the traffic for each operation.

use super::{Block, Num, common_denominator};
use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

/// Bounds on each operation's share of all operations. At least one mix meets them.
#[derive(Clone, Debug, PartialEq)]
pub struct ShareRange {
    /// Each operation's least share, as a numerator over `whole`.
    pub low: Vec<IBig>,
    /// Each operation's greatest share, as a numerator over `whole`.
    pub high: Vec<IBig>,
    /// The denominator of every share.
    pub whole: UBig,
}

/// Why no mix meets a range.
#[derive(Debug)]
pub enum RangeFault {
    /// This operation's least share is above its greatest.
    Crossed(usize),
    /// The least shares add up to this, which is more than 1.
    MinimaAddTo(Num),
    /// The greatest shares add up to this, which is less than 1.
    MaximaAddTo(Num),
}

impl ShareRange {
    /// Makes a range from each operation's least and greatest share, if some mix meets them.
    pub fn new(low: &[Num], high: &[Num]) -> Result<Self, Vec<RangeFault>> {
        let operations = low.len();
        let (mut low, denominator) = common_denominator(low.iter().chain(high));
        let high = low.split_off(operations);

        let crossed = (0..operations).filter(|&i| low[i] > high[i]);
        let mut faults: Vec<RangeFault> = crossed.map(RangeFault::Crossed).collect();
        let sum_of_minima = Num::from_parts(low.iter().sum(), denominator.clone());
        if sum_of_minima > Num::ONE {
            faults.push(RangeFault::MinimaAddTo(sum_of_minima));
        }
        let sum_of_maxima = Num::from_parts(high.iter().sum(), denominator.clone());
        if sum_of_maxima < Num::ONE {
            faults.push(RangeFault::MaximaAddTo(sum_of_maxima));
        }
        if !faults.is_empty() {
            return Err(faults);
        }
        Ok(Self { low, high, whole: denominator })
    }

    /// The range in which each share may differ from its share in `mix` by the fraction `spread` of
    /// itself. `mix` must not be empty.
    pub fn around(mix: &Block, operations: usize, spread: &Num) -> Self {
        // These are 1, 1 − spread and 1 + spread, as numerators over the spread's denominator.
        let one = IBig::from(spread.denominator().clone());
        let low_factor = &one - spread.numerator();
        let high_factor = &one + spread.numerator();

        let size: IBig = mix.counts.iter().map(|(_, count)| count).sum();
        let denominator = size * one;
        let mut low = vec![IBig::ZERO; operations];
        let mut high = vec![IBig::ZERO; operations];
        for (i, count) in &mix.counts {
            low[*i] = (count * &low_factor).max(IBig::ZERO);
            high[*i] = (count * &high_factor).min(denominator.clone());
        }
        Self { low, high, whole: denominator.unsigned_abs() }
    }

    /// The least and the greatest share of operation `i`.
    pub fn bounds(&self, i: usize) -> (Num, Num) {
        let share = |numerator: &IBig| Num::from_parts(numerator.clone(), self.whole.clone());
        (share(&self.low[i]), share(&self.high[i]))
    }

    /// The mix that gives all it can to the operations that come first in `order`.
    pub fn corner(&self, order: &[usize]) -> Block {
        let mut shares = self.low.clone();
        let mut spare = IBig::from(self.whole.clone()) - self.low.iter().sum::<IBig>();

        for &i in order {
            if spare.is_zero() {
                break;
            }
            let extra = (&self.high[i] - &self.low[i]).min(spare.clone());
            spare -= &extra;
            shares[i] += extra;
        }
        let counts = shares.into_iter().enumerate().filter(|(_, share)| !share.is_zero()).collect();
        Block { counts, denominator: self.whole.clone() }
    }
}
