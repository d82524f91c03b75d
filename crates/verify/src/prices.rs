//! Prices for the resources, and what an operation's usage is worth at them.

use super::fractions::{Fractions, as_u64};
use super::usage::{Usage, product};
use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use gasdim_model::Num;
use std::cmp::Ordering;

/// How many leading bits of the prices the quick comparison keeps. More bits would settle more
/// comparisons, but sums of their products with 64-bit usage must fit in 128 bits.
const ROUNDED_PRICE_BITS: usize = 32;

/// The price of one unit of each resource.
///
/// Prices can have hundreds of digits. Their first few are enough to show that most operations are
/// worth more than they cost, so a rounded copy is tried first.
pub(crate) struct CheckedPrices {
    pub exact: Fractions,
    /// This is `None` if a price is negative.
    rounded_down: Option<RoundedPrices>,
}

/// Short prices, none of which is above its exact price.
struct RoundedPrices {
    numerators: Vec<u64>,
    denominator: UBig,
}

impl RoundedPrices {
    fn of(exact: &Fractions) -> Option<Self> {
        let longest = exact.numerators.iter().map(IBig::bit_len).max().unwrap_or(0);
        let shift = longest.saturating_sub(ROUNDED_PRICE_BITS);
        let numerators = exact.numerators.iter().map(|numerator| as_u64(&(numerator >> shift)));
        Some(Self {
            numerators: numerators.collect::<Option<_>>()?,
            denominator: (&exact.denominator >> shift) + 1u8,
        })
    }

    /// The last step of [`Self::show_worth_above`], or `None` if its products do not fit in 128 bits.
    fn compare_in_words(&self, worth: u128, usage: &Usage, cost: &Num) -> Option<bool> {
        let word = |number: &UBig| u64::try_from(number).ok();
        let left = product(u64::try_from(worth).ok()?, word(cost.denominator())?);
        let scale =
            u64::try_from(product(as_u64(cost.numerator())?, word(&usage.denominator)?)).ok()?;
        Some(left > product(scale, word(&self.denominator)?))
    }

    /// Whether even these prices show that `usage` is worth more than `cost`.
    fn show_worth_above(&self, usage: &Usage, cost: &Num) -> bool {
        let Some(words) = &usage.words else { return false };
        let mut worth = 0;
        for (&used, &price) in words.iter().zip(&self.numerators) {
            worth += product(used, price);
        }
        if let Some(is_above) = self.compare_in_words(worth, usage, cost) {
            return is_above;
        }
        IBig::from(worth) * cost.denominator()
            > cost.numerator() * &usage.denominator * &self.denominator
    }
}

impl CheckedPrices {
    pub(crate) fn new(exact: Fractions) -> Self {
        Self { rounded_down: RoundedPrices::of(&exact), exact }
    }

    /// Compares what `usage` is worth with `cost`.
    pub(crate) fn compare(&self, usage: &Usage, cost: &Num) -> Ordering {
        if let Some(rounded) = &self.rounded_down
            && rounded.show_worth_above(usage, cost)
        {
            return Ordering::Greater;
        }
        usage.exact().compare_dot(&self.exact, cost)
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
        let usage = Usage::of(list(24));
        let prices = CheckedPrices::new(list(100));
        let worth = usage.exact().dot(&prices.exact);
        for nudge in [-1, 0, 1].map(|sign| Num::from(sign) / Num::from(1u128 << rng.u32(..100))) {
            let cost = &worth * (Num::ONE + nudge);
            assert_eq!(prices.compare(&usage, &cost), worth.cmp(&cost));
        }
    }
}
