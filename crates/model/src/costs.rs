//! One fee dimension, as an exact cost for each operation.

use super::number::STAND_IN_SIZES;
use super::{Amount, Block, MARGIN, Matrix, Num, Sum, float_or_nan};
use dashu_int::UBig;

/// One fee dimension: what each operation costs, as a share of a block limit of 1.
///
/// A cost is an amount over one of a few divisors, so a long table needs no fraction for each row.
#[derive(Clone, Debug)]
pub struct Costs {
    amounts: Vec<Amount>,
    /// For each operation, the position of its divisor in `divisors`.
    divisor_of: Vec<u8>,
    divisors: Vec<Num>,
    /// The stand-in for each cost.
    floats: Vec<f64>,
}

impl Costs {
    /// Costs that are each of `amounts` divided by the same positive `limit`.
    pub fn over(amounts: Vec<Amount>, limit: Num) -> Self {
        let divisor_of = vec![0; amounts.len()];
        Self::new(amounts, divisor_of, vec![limit])
    }

    /// Charges each operation its largest share of a capacity, among the resources in `group`. The
    /// group must not be empty.
    pub fn largest_share(usage: &Matrix, capacity: &[Num], group: &[usize]) -> Self {
        let per_unit: Vec<f64> = capacity.iter().map(|c| 1.0 / float_or_nan(c)).collect();
        let mut amounts = Vec::with_capacity(usage.height());
        let mut divisor_of = Vec::with_capacity(usage.height());
        for i in 0..usage.height() {
            let j = binding_resource(usage, i, group, capacity, &per_unit);
            amounts.push(usage.row(i)[j].clone());
            divisor_of.push(j as u8);
        }
        Self::new(amounts, divisor_of, capacity.to_vec())
    }

    fn new(amounts: Vec<Amount>, divisor_of: Vec<u8>, divisors: Vec<Num>) -> Self {
        let float_divisors: Vec<f64> = divisors.iter().map(float_or_nan).collect();
        let mut floats = Vec::with_capacity(amounts.len());
        for (amount, &d) in amounts.iter().zip(&divisor_of) {
            let d = usize::from(d);
            floats.push(float_quotient(amount, &divisors[d], float_divisors[d]));
        }
        Self { amounts, divisor_of, divisors, floats }
    }

    /// Multiplies the cost of each operation `i` by the integer `factor(i)`.
    pub fn times_each(&self, factor: impl Fn(usize) -> u32) -> Self {
        let amounts = self.amounts.iter().enumerate().map(|(i, amount)| match factor(i) {
            0 => Amount::ZERO,
            1 => amount.clone(),
            factor => (amount.exact() * Num::from(factor)).into(),
        });
        Self::new(amounts.collect(), self.divisor_of.clone(), self.divisors.clone())
    }

    /// Multiplies every cost by a positive `factor`.
    pub fn times(self, factor: &Num) -> Self {
        let divisors = self.divisors.iter().map(|divisor| divisor / factor).collect();
        Self::new(self.amounts, self.divisor_of, divisors)
    }

    pub fn len(&self) -> usize {
        self.amounts.len()
    }

    pub fn is_empty(&self) -> bool {
        self.amounts.is_empty()
    }

    pub fn get(&self, i: usize) -> Num {
        self.amounts[i].exact() / &self.divisors[self.binding(i)]
    }

    /// Whether cost `i` is more than `sum / denominator`. Cross-multiplying is far quicker than dividing.
    pub fn exceeds(&self, i: usize, sum: Sum, denominator: &UBig) -> bool {
        let divisor = &self.divisors[self.binding(i)];
        let mut cost = Sum::default();
        cost.add(&self.amounts[i], &(denominator * divisor.denominator()).into());
        let (cost_numerator, cost_denominator) = cost.parts();
        let (sum_numerator, sum_denominator) = sum.parts();
        let sum_numerator = sum_numerator * divisor.numerator();
        if cost_denominator == sum_denominator {
            return cost_numerator > sum_numerator;
        }
        cost_numerator * sum_denominator > sum_numerator * cost_denominator
    }

    /// Whether two costs are stored alike. Equal costs may not be.
    pub fn are_alike(&self, a: usize, b: usize) -> bool {
        self.amounts[a] == self.amounts[b] && self.divisor_of[a] == self.divisor_of[b]
    }

    /// The float stand-in for cost `i`.
    pub fn float(&self, i: usize) -> f64 {
        self.floats[i]
    }

    pub fn is_free(&self, i: usize) -> bool {
        self.amounts[i].is_zero()
    }

    /// For costs made by [`Costs::largest_share`], the resource that sets the cost of operation
    /// `i`.
    pub fn binding(&self, i: usize) -> usize {
        self.divisor_of[i].into()
    }

    /// What `block` costs in this dimension.
    pub fn total(&self, block: &Block) -> Num {
        let mut sums = vec![Sum::default(); self.divisors.len()];
        for (i, count) in &block.counts {
            sums[self.binding(*i)].add(&self.amounts[*i], count);
        }
        let mut total = Num::ZERO;
        // Capacities are often equal, and one division then serves a run of them.
        let mut run = Num::ZERO;
        for (d, sum) in sums.into_iter().enumerate() {
            run += sum.total();
            if !run.is_zero() && self.divisors.get(d + 1) != Some(&self.divisors[d]) {
                total += std::mem::take(&mut run) / &self.divisors[d];
            }
        }
        total / &block.denominator
    }
}

/// The first resource in `group` of which operation `i` takes its largest share.
///
/// `per_unit` holds the stand-in for one over each capacity. Floats decide wherever the gap is clear.
/// No comparison with NaN holds, so a share that floats cannot hold is compared exactly.
fn binding_resource(
    usage: &Matrix,
    i: usize,
    group: &[usize],
    capacity: &[Num],
    per_unit: &[f64],
) -> usize {
    let amounts = usage.row(i);
    let floats = usage.float_row(i);
    let mut binding = group[0];
    let mut largest_share = floats[binding] * per_unit[binding];
    for &j in &group[1..] {
        let share = floats[j] * per_unit[j];
        let is_clearly_smaller = share < largest_share * (1.0 - MARGIN);
        if is_clearly_smaller || floats[j] == 0.0 {
            continue;
        }
        let is_clearly_larger = share > largest_share * (1.0 + MARGIN);
        if is_clearly_larger || is_larger_share(amounts, capacity, j, binding) {
            binding = j;
            largest_share = share;
        }
    }
    binding
}

/// Whether the share of resource `a` is larger than that of resource `b`, in exact arithmetic.
fn is_larger_share(amounts: &[Amount], capacity: &[Num], a: usize, b: usize) -> bool {
    // A plain tie needs no multiplication.
    if amounts[a] == amounts[b] && capacity[a] == capacity[b] {
        return false;
    }
    amounts[a].exact() * &capacity[b] > amounts[b].exact() * &capacity[a]
}

/// The stand-in for `amount / divisor`. It divides exactly only where floats go out of range.
fn float_quotient(amount: &Amount, divisor: &Num, float_divisor: f64) -> f64 {
    if amount.is_zero() {
        return 0.0;
    }
    let quotient = amount.float() / float_divisor;
    if STAND_IN_SIZES.contains(&quotient) {
        return quotient;
    }
    float_or_nan(&(amount.exact() / divisor))
}
