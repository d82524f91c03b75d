use super::{Block, Num, common_denominator};
use dashu_int::{IBig, UBig};

/// Bounds on each operation's share of all operations, which some mix meets.
#[derive(Clone, Debug, PartialEq)]
pub struct ShareRange {
    /// Numerators over `whole`.
    pub low: Vec<IBig>,
    pub high: Vec<IBig>,
    pub whole: UBig,
}

/// Why no mix meets a range.
#[derive(Debug)]
pub enum RangeFault {
    Crossed(usize),
    MinimaAddTo(Num),
    MaximaAddTo(Num),
}

impl ShareRange {
    pub fn new(low: &[Num], high: &[Num]) -> Result<Self, Vec<RangeFault>> {
        let count = low.len();
        let (mut low, whole) = common_denominator(low.iter().chain(high));
        let high = low.split_off(count);
        let mut faults: Vec<_> =
            (0..count).filter(|&i| low[i] > high[i]).map(RangeFault::Crossed).collect();
        let total = |shares: &[IBig]| Num::from_parts(shares.iter().sum(), whole.clone());
        if total(&low) > Num::ONE {
            faults.push(RangeFault::MinimaAddTo(total(&low)));
        }
        if total(&high) < Num::ONE {
            faults.push(RangeFault::MaximaAddTo(total(&high)));
        }
        if faults.is_empty() { Ok(Self { low, high, whole }) } else { Err(faults) }
    }

    /// Every share within `spread` times its own size of its share in `mix`, which is not empty.
    pub fn around(mix: &Block, operations: usize, spread: &Num) -> Self {
        let size: IBig = mix.counts.iter().map(|(_, count)| count).sum();
        let (step, unit) = (spread.numerator(), IBig::from(spread.denominator().clone()));
        let whole = size * &unit;
        let (mut low, mut high) = (vec![IBig::ZERO; operations], vec![IBig::ZERO; operations]);
        for (i, count) in &mix.counts {
            low[*i] = (count * (&unit - step)).max(IBig::ZERO);
            high[*i] = (count * (&unit + step)).min(whole.clone());
        }
        Self { low, high, whole: whole.into_parts().1 }
    }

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
