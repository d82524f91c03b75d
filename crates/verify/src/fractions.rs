//! Lists of fractions and their dot products, worked out in integers.

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};
use gasdim_model::Num;
use std::cmp::Ordering;

/// Fractions over one denominator, so that sums of them need no reducing along the way.
pub(crate) struct Fractions {
    pub numerators: Vec<IBig>,
    pub denominator: UBig,
}

impl Fractions {
    /// Brings the numbers to their least common denominator.
    pub(crate) fn of(numbers: impl IntoIterator<Item = Num>) -> Self {
        let numbers: Vec<Num> = numbers.into_iter().collect();
        let mut common = UBig::ONE;
        for denominator in numbers.iter().map(Num::denominator) {
            if !denominator.is_one() && !(&common % denominator).is_zero() {
                common *= denominator / (&common).gcd(denominator);
            }
        }
        let numerators = numbers.into_iter().map(|number| {
            let (numerator, denominator) = number.into_parts();
            if denominator == common { numerator } else { numerator * (&common / denominator) }
        });
        Self { numerators: numerators.collect(), denominator: common }
    }

    pub(crate) fn times(mut self, factor: &Num) -> Self {
        self.numerators.iter_mut().for_each(|numerator| *numerator *= factor.numerator());
        self.denominator *= factor.denominator();
        self
    }

    /// The sum of the products of the numerators.
    fn products(&self, other: &Self) -> IBig {
        self.numerators
            .iter()
            .zip(&other.numerators)
            .filter(|(a, _)| !a.is_zero())
            .map(|(a, b)| a * b)
            .sum()
    }

    pub(crate) fn dot(&self, other: &Self) -> Num {
        Num::from_parts(self.products(other), &self.denominator * &other.denominator)
    }

    /// Compares the dot product with `number`.
    pub(crate) fn compare_dot(&self, other: &Self, number: &Num) -> Ordering {
        (self.products(other) * number.denominator())
            .cmp(&(number.numerator() * &self.denominator * &other.denominator))
    }
}

pub(crate) fn as_u64(number: &IBig) -> Option<u64> {
    u64::try_from(number).ok()
}
