use super::{Amount, Block, MARGIN, Matrix, Num, Sum, float_or_nan};
use dashu_int::UBig;

/// One fee dimension: what each operation costs, as a share of a block limit of 1.
///
/// A cost is an amount over one of a few divisors, so a long table needs no fraction a row.
#[derive(Clone, Debug)]
pub struct Costs {
    amounts: Vec<Amount>,
    divisor_of: Vec<u8>,
    divisors: Vec<Num>,
    floats: Vec<f64>,
}

impl Costs {
    /// Each amount over the same positive `limit`.
    pub fn over(amounts: Vec<Amount>, limit: Num) -> Self {
        let divisor_of = vec![0; amounts.len()];
        Self::new(amounts, divisor_of, vec![limit])
    }

    /// Each row's largest share of a capacity, among the columns in `group`, which is not empty.
    pub fn largest_share(usage: &Matrix, capacity: &[Num], group: &[usize]) -> Self {
        let per_unit: Vec<f64> = capacity.iter().map(|c| 1.0 / float_or_nan(c)).collect();
        let binding = |i: usize| {
            let (row, floats) = (usage.row(i), usage.float_row(i));
            let (mut best, mut most) = (group[0], floats[group[0]] * per_unit[group[0]]);
            for &j in &group[1..] {
                let share = floats[j] * per_unit[j];
                if share < most * (1.0 - MARGIN) || floats[j] == 0.0 {
                    continue;
                }
                let same = || row[j] == row[best] && capacity[j] == capacity[best];
                if share > most * (1.0 + MARGIN)
                    || (!same()
                        && row[j].exact() * &capacity[best] > row[best].exact() * &capacity[j])
                {
                    (best, most) = (j, share);
                }
            }
            best as u8
        };
        let divisor_of: Vec<u8> = (0..usage.height()).map(binding).collect();
        let amounts = divisor_of.iter().enumerate().map(|(i, &j)| usage.row(i)[j as usize].clone());
        Self::new(amounts.collect(), divisor_of, capacity.to_vec())
    }

    fn new(amounts: Vec<Amount>, divisor_of: Vec<u8>, divisors: Vec<Num>) -> Self {
        let floats: Vec<f64> = divisors.iter().map(float_or_nan).collect();
        let cost = |(amount, &d): (&Amount, &u8)| {
            let float = amount.float() / floats[d as usize];
            if amount.is_zero() {
                0.0
            } else if (1e-100..=1e100).contains(&float) {
                float
            } else {
                float_or_nan(&(amount.exact() / &divisors[d as usize]))
            }
        };
        let floats = amounts.iter().zip(&divisor_of).map(cost).collect();
        Self { amounts, divisor_of, divisors, floats }
    }

    /// Each cost multiplied by its own whole number.
    pub fn times_each(&self, factor: impl Fn(usize) -> u32) -> Self {
        let amounts = self.amounts.iter().enumerate().map(|(i, amount)| match factor(i) {
            0 => Amount::ZERO,
            1 => amount.clone(),
            factor => (amount.exact() * Num::from(factor)).into(),
        });
        Self::new(amounts.collect(), self.divisor_of.clone(), self.divisors.clone())
    }

    /// Every cost multiplied by a positive `factor`.
    pub fn times(self, factor: &Num) -> Self {
        Self::new(self.amounts, self.divisor_of, self.divisors.iter().map(|d| d / factor).collect())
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
        let (divisor, mut own) = (&self.divisors[self.binding(i)], Sum::default());
        own.add(&self.amounts[i], &(denominator * divisor.denominator()).into());
        let ((own, own_below), (other, other_below)) = (own.parts(), sum.parts());
        let other = other * divisor.numerator();
        if own_below == other_below { own > other } else { own * other_below > other * own_below }
    }

    /// Whether two costs are stored alike. Equal costs may not be.
    pub fn are_alike(&self, a: usize, b: usize) -> bool {
        self.amounts[a] == self.amounts[b] && self.divisor_of[a] == self.divisor_of[b]
    }

    pub fn float(&self, i: usize) -> f64 {
        self.floats[i]
    }

    pub fn is_free(&self, i: usize) -> bool {
        self.amounts[i].is_zero()
    }

    /// After [`Costs::largest_share`], the column that sets this cost.
    pub fn binding(&self, i: usize) -> usize {
        self.divisor_of[i].into()
    }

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
