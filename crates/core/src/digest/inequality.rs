//! What a certificate says of every row, and the search of a log for rows that break it.

use dashu_int::IBig;
use gasdim_model::{MARGIN, Num, WholeColumn, common_denominator, float_or_nan, least};
use std::ops::Range;

/// How many of the rows that break an inequality are held at once. More rows mean fewer passes over
/// the log, and a larger table.
const BREACHES_HELD: usize = 16;
/// Rows are taken so many at a time, column by column, which keeps their sums in the processor's cache.
const BATCH: usize = 1024;
/// A sum of this many products of a 64-bit value and a short weight fits in an `i128`.
const MAX_SHORT_TERMS: usize = 128;
/// The size of a short weight is below two to this power.
const SHORT_WEIGHT_BITS: u32 = 56;

/// A weight for some of a log's columns, none of them negative.
pub(super) type Weights = Vec<(usize, Num)>;

/// Every row's `worth` is at least each of its `costs`. Each is a weighted sum of the row's columns.
#[derive(Clone, PartialEq)]
pub(super) struct Inequality {
    pub worth: Weights,
    pub costs: Vec<Weights>,
}

impl Inequality {
    /// The rows that break the inequality by the largest factors. Floats rank them, but an empty
    /// list means that no row breaks it in exact arithmetic.
    pub(super) fn worst_breaches(&self, columns: &[&WholeColumn]) -> Vec<usize> {
        let float_worth = FloatSum::new(&self.worth, columns);
        let mut costs: Vec<(FloatSum, ExactSlack)> = Vec::new();
        for cost in &self.costs {
            costs.push((FloatSum::new(cost, columns), ExactSlack::new(&self.worth, cost, columns)));
        }

        // Each entry holds a row's worth over its cost, and then the row.
        let mut breaches: Vec<(f64, usize)> = Vec::new();
        let row_count = columns[0].values.len();
        for first in (0..row_count).step_by(BATCH) {
            let rows = first..row_count.min(first + BATCH);
            let worths = float_worth.on(rows.clone());
            for (float_cost, slack) in &costs {
                let row_costs = float_cost.on(rows.clone());
                for ((row, cost), worth) in rows.clone().zip(row_costs).zip(&worths) {
                    // A weight that floats cannot hold is NaN, and nothing is then clear.
                    if cost * (1.0 + MARGIN) <= *worth {
                        continue;
                    }
                    let is_clearly_broken = cost * (1.0 - MARGIN) > *worth;
                    if is_clearly_broken || slack.is_negative(row) {
                        breaches.push((worth / cost, row));
                    }
                }
            }
            breaches = least(&mut breaches.into_iter(), BREACHES_HELD);
        }
        breaches.into_iter().map(|(_, row)| row).collect()
    }
}

/// A weighted sum in floats. No term is negative, so it errs by far less than [`MARGIN`].
struct FloatSum<'a>(Vec<(&'a [u64], f64)>);

impl<'a> FloatSum<'a> {
    fn new(weights: &Weights, columns: &[&'a WholeColumn]) -> Self {
        let mut terms = Vec::new();
        for (column, weight) in weights.iter().filter(|(_, weight)| !weight.is_zero()) {
            let column = columns[*column];
            terms.push((&column.values[..], float_or_nan(&(weight * &column.unit))));
        }
        Self(terms)
    }

    fn on(&self, rows: Range<usize>) -> Vec<f64> {
        let mut sums = vec![0.0; rows.len()];
        for (values, weight) in &self.0 {
            for (sum, &value) in sums.iter_mut().zip(&values[rows.clone()]) {
                *sum += value as f64 * weight;
            }
        }
        sums
    }
}

/// A row's worth less its cost, as an integer on some scale.
enum ExactSlack<'a> {
    /// Every row of a log can be a tie, as where gas is the sum of the resources, so ties need a
    /// quick way too.
    Short(Vec<(&'a [u64], i64)>),
    Long(Vec<(&'a [u64], IBig)>),
}

impl<'a> ExactSlack<'a> {
    fn new(worth: &Weights, cost: &Weights, columns: &[&'a WholeColumn]) -> Self {
        let mut net = vec![Num::ZERO; columns.len()];
        for (column, weight) in worth {
            net[*column] += weight * &columns[*column].unit;
        }
        for (column, weight) in cost {
            net[*column] -= weight * &columns[*column].unit;
        }
        let (net, _) = common_denominator(net.iter());
        let values = columns.iter().map(|column| &column.values[..]);
        let terms: Vec<(&[u64], IBig)> =
            values.zip(net).filter(|(_, weight)| !weight.is_zero()).collect();
        match Self::shortened(&terms) {
            Some(short_terms) => Self::Short(short_terms),
            None => Self::Long(terms),
        }
    }

    /// The same terms with machine integers for weights, if their sum then cannot overflow.
    fn shortened(terms: &[(&'a [u64], IBig)]) -> Option<Vec<(&'a [u64], i64)>> {
        if terms.len() > MAX_SHORT_TERMS {
            return None;
        }
        let mut short_terms = Vec::new();
        for (values, weight) in terms {
            let weight = i64::try_from(weight).ok()?;
            if weight.unsigned_abs() >= 1 << SHORT_WEIGHT_BITS {
                return None;
            }
            short_terms.push((*values, weight));
        }
        Some(short_terms)
    }

    fn is_negative(&self, row: usize) -> bool {
        match self {
            Self::Short(terms) => {
                let products = terms
                    .iter()
                    .map(|(values, weight)| i128::from(values[row]) * i128::from(*weight));
                products.sum::<i128>() < 0
            }
            Self::Long(terms) => {
                terms.iter().map(|(values, weight)| weight * values[row]).sum::<IBig>() < IBig::ZERO
            }
        }
    }
}
