//! Traffic that follows prices, with a constant elasticity of substitution. docs/answer.md has the
//! formulas.
//!
//! A measure's *reading* is the largest price index that base fees for its dimensions can give. The
//! index is concave in the fees, and of degree one. So its value at any fees bounds the reading from
//! below, and its largest slope there bounds it from above. All of this is in floats.

/// The search for fees stops once its two bounds are within this share of each other.
const TARGET_GAP: f64 = 1e-4;
/// It stops after this many passes over the rows in any case, and then states a wider gap.
const MAX_PASSES: usize = 200;
/// Every fee stays above this, so that no row that uses anything becomes free.
const LEAST_FEE: f64 = 1e-200;

/// Rows that occur, and what each has paid.
pub(super) struct Market {
    paid: Vec<f64>,
    /// Each row's share of all that was paid.
    spending: Vec<f64>,
}

/// A figure, and the share by which the true one may exceed it.
#[derive(Clone, Copy)]
pub struct Estimate {
    pub value: f64,
    pub gap: f64,
}

/// The index at some fees, and its slope in each over itself.
struct IndexAt {
    fees: Vec<f64>,
    index: f64,
    slopes: Vec<f64>,
}

impl IndexAt {
    fn upper_bound(&self) -> f64 {
        self.index * self.slopes.iter().copied().fold(1.0, f64::max)
    }
}

impl Estimate {
    /// It is `None` if floats cannot hold the quotient.
    pub(super) fn over(self, other: Self) -> Option<Self> {
        let value = self.value / other.value;
        let gap = self.gap.max(other.gap);
        (value.is_normal() && gap.is_finite()).then_some(Self { value, gap })
    }
}

impl Market {
    pub(super) fn new(counts: &[f64], paid: Vec<f64>) -> Self {
        let total: f64 = counts.iter().zip(&paid).map(|(count, paid)| count * paid).sum();
        let spending = counts.iter().zip(&paid).map(|(count, paid)| count * paid / total).collect();
        Self { paid, spending }
    }

    /// The reading of a measure, up to a factor that is the same for all. It has a cost for each
    /// dimension and row.
    pub(super) fn reading(&self, measure: &[Vec<f64>], elasticity: f64) -> Estimate {
        if elasticity == 0.0 {
            // The index is then linear, and all the fee falls on the fullest dimension.
            let totals = measure
                .iter()
                .map(|costs| self.index_at(std::slice::from_ref(costs), vec![1.0], 0.0).index);
            return Estimate { value: totals.fold(0.0, f64::max), gap: 0.0 };
        }
        let even = vec![1.0 / measure.len() as f64; measure.len()];
        let mut best = self.index_at(measure, even, elasticity);
        let mut upper_bound = best.upper_bound();
        // A fee that rises by 1% lowers its dimension's demand by at most `elasticity` percent.
        let mut step = 1.0 / elasticity;
        for _ in 0..MAX_PASSES {
            if upper_bound <= best.index * (1.0 + TARGET_GAP) || !best.index.is_normal() {
                break;
            }
            let next = self.index_at(measure, moved_fees(&best, step), elasticity);
            upper_bound = upper_bound.min(next.upper_bound());
            if next.index >= best.index {
                best = next;
                step *= 1.5;
            } else {
                step /= 4.0;
            }
        }
        Estimate { value: best.index, gap: (upper_bound / best.index - 1.0).max(0.0) }
    }

    fn index_at(&self, measure: &[Vec<f64>], fees: Vec<f64>, elasticity: f64) -> IndexAt {
        let power = 1.0 - elasticity;
        let mut sum = 0.0;
        let mut mean_logarithm = 0.0;
        let mut slopes = vec![0.0; measure.len()];
        for (row, (paid, spending)) in self.paid.iter().zip(&self.spending).enumerate() {
            let price: f64 = measure.iter().zip(&fees).map(|(costs, fee)| costs[row] * fee).sum();
            let logarithm = (price / paid).ln();
            mean_logarithm += spending * logarithm;
            if price > 0.0 {
                let term = spending * (power * logarithm).exp();
                sum += term;
                for (slope, costs) in slopes.iter_mut().zip(measure) {
                    *slope += term * costs[row] / price;
                }
            }
        }
        // At an elasticity of 1, the index is the geometric mean.
        let index = if power == 0.0 { mean_logarithm.exp() } else { sum.powf(1.0 / power) };
        IndexAt { fees, index, slopes: slopes.into_iter().map(|slope| slope / sum).collect() }
    }
}

/// Each fee rises with the demand for its dimension, and then they are scaled to add up to 1.
fn moved_fees(at: &IndexAt, step: f64) -> Vec<f64> {
    let steepest = at.slopes.iter().copied().fold(0.0, f64::max);
    let moved =
        at.fees.iter().zip(&at.slopes).map(|(fee, slope)| fee * (slope / steepest).powf(step));
    let moved: Vec<f64> = moved.collect();
    let total: f64 = moved.iter().sum();
    moved.into_iter().map(|fee| (fee / total).max(LEAST_FEE)).collect()
}
