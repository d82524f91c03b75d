//! Lists of fractions, and their products, in whole numbers.

use dashu_base::{BitTest, Gcd};
use dashu_int::{IBig, UBig};
use gasdim_model::Num;
use std::cmp::Ordering;

/// Fractions over one denominator, so that sums of them need no reducing along the way.
pub struct Fractions {
    pub above: Vec<IBig>,
    pub below: UBig,
}

impl Fractions {
    pub fn of(numbers: impl IntoIterator<Item = Num>) -> Self {
        let numbers: Vec<Num> = numbers.into_iter().collect();
        let mut below = UBig::ONE;
        for own in numbers.iter().map(Num::denominator).filter(|own| !own.is_one()) {
            if !(&below % own).is_zero() {
                below *= own / (&below).gcd(own);
            }
        }
        let scaled = |number: Num| match number.into_parts() {
            (above, own) if own == below => above,
            (above, own) => above * (&below / own),
        };
        Self { above: numbers.into_iter().map(scaled).collect(), below }
    }

    /// The sum of the products of the numerators.
    fn products(&self, other: &Self) -> IBig {
        self.above.iter().zip(&other.above).filter(|(a, _)| !a.is_zero()).map(|(a, b)| a * b).sum()
    }

    pub fn dot(&self, other: &Self) -> Num {
        Num::from_parts(self.products(other), &self.below * &other.below)
    }

    /// Compares the dot product with `number`.
    pub fn compare_dot(&self, other: &Self, number: &Num) -> Ordering {
        (self.products(other) * number.denominator())
            .cmp(&(number.numerator() * &self.below * &other.below))
    }
}

pub fn small(number: &IBig) -> Option<u64> {
    u64::try_from(number).ok()
}

/// Prices have hundreds of digits, but their first few show that most operations are worth more than they cost.
pub struct Prices {
    pub exact: Fractions,
    /// Numerators of 32 bits and their denominator, none above its exact price. `None` if a price is negative.
    rounded_down: Option<(Vec<u64>, UBig)>,
}

impl Prices {
    pub fn new(exact: Fractions) -> Self {
        let cut = exact.above.iter().map(IBig::bit_len).max().unwrap_or(0).saturating_sub(32);
        let above: Option<_> = exact.above.iter().map(|own| small(&(own >> cut))).collect();
        Self { rounded_down: above.zip(Some((&exact.below >> cut) + 1u8)), exact }
    }

    /// Compares what `usage` is worth with `cost`.
    pub fn compare(&self, usage: &Fractions, cost: &Num) -> Ordering {
        let is_clearly_more = self.rounded_down.as_ref().and_then(|(above, below)| {
            let terms = usage
                .above
                .iter()
                .zip(above)
                .map(|(used, &price)| Some(u128::from(small(used)?) * u128::from(price)));
            let worth = IBig::from(terms.sum::<Option<u128>>()?);
            Some(worth * cost.denominator() > cost.numerator() * &usage.below * below)
        });
        if is_clearly_more == Some(true) {
            Ordering::Greater
        } else {
            usage.compare_dot(&self.exact, cost)
        }
    }
}

#[test]
fn rounding_the_prices_never_changes_a_comparison() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let mut list = |bits: u32| {
            let bits = rng.u32(1..bits);
            let number =
                |_| Num::from(rng.u128(..1 << bits)) / Num::from(rng.u64(1..1 << bits.min(40)));
            Fractions::of((0..3).map(number))
        };
        let (usage, prices) = (list(24), Prices::new(list(100)));
        let worth = usage.dot(&prices.exact);
        for hair in [-1, 0, 1].map(|sign| Num::from(sign) / Num::from(1u128 << rng.u32(..100))) {
            let cost = &worth * (Num::ONE + hair);
            assert_eq!(prices.compare(&usage, &cost), worth.cmp(&cost));
        }
    }
}
