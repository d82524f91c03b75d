//! An exact simplex basis, kept in integers so that a pivot needs no greatest common divisor.

use super::{Optimum, Packing};
use dashu_int::{IBig, UBig};
use gasdim_model::{Amount, Block, Num, common_denominator, sort_by};

/// A simplex variable. The derived order is the one that Bland's rule uses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    Slack(usize),
    Item(usize),
}

/// A variable's column in terms of the basis.
pub struct Entering {
    variable: Variable,
    /// What the item was multiplied by to make its usage whole.
    scale: UBig,
    pub column: Vec<IBig>,
}

/// Prices for one unit of each capacity, over one denominator.
pub struct Prices {
    pub numerators: Vec<IBig>,
    pub denominator: UBig,
}

pub struct Basis<'a> {
    problem: &'a Packing<'a>,
    pub members: Vec<Variable>,
    scales: Vec<UBig>,
    /// The inverse times `determinant`; each row ends with its variable's level, likewise.
    rows: Vec<Vec<IBig>>,
    determinant: IBig,
    capacity_scale: UBig,
}

impl<'a> Basis<'a> {
    /// The empty block.
    pub fn new(problem: &'a Packing<'a>) -> Self {
        let n = problem.capacity.len();
        let (levels, capacity_scale) = common_denominator(problem.capacity.iter());
        let row =
            |(r, level)| (0..n).map(|j| IBig::from(u8::from(j == r))).chain([level]).collect();
        Self {
            problem,
            members: (0..n).map(Variable::Slack).collect(),
            scales: vec![UBig::ONE; n],
            rows: levels.into_iter().enumerate().map(row).collect(),
            determinant: IBig::ONE,
            capacity_scale,
        }
    }

    pub fn level(&self, r: usize) -> &IBig {
        &self.rows[r][self.members.len()]
    }

    pub fn express(&self, variable: Variable) -> Entering {
        let (column, scale) = match variable {
            Variable::Slack(j) => (self.rows.iter().map(|row| row[j].clone()).collect(), UBig::ONE),
            Variable::Item(i) => {
                let (usage, scale) = self.whole_usage(i);
                let dot = |row: &Vec<IBig>| {
                    let pairs =
                        row.iter().zip(&usage).filter(|(a, b)| !a.is_zero() && !b.is_zero());
                    pairs.map(|(a, b)| a * b).sum::<IBig>()
                };
                (self.rows.iter().map(dot).collect(), scale)
            }
        };
        Entering { variable, scale, column }
    }

    /// Puts `entering` in the place of row `r`, where its column is not zero.
    pub fn pivot(&mut self, r: usize, entering: Entering) {
        let mut pivot_row = std::mem::take(&mut self.rows[r]);
        let mut pivot = entering.column[r].clone();
        // Keeps the determinant positive, so that signs can be read off the numerators.
        if pivot < IBig::ZERO {
            pivot = -pivot;
            pivot_row.iter_mut().for_each(|cell| *cell = -&*cell);
        }
        for (row, factor) in self.rows.iter_mut().zip(&entering.column) {
            if factor.is_zero() && pivot == self.determinant {
                continue;
            }
            for (cell, above) in row.iter_mut().zip(&pivot_row) {
                if !(cell.is_zero() && (above.is_zero() || factor.is_zero())) {
                    *cell = (&*cell * &pivot - factor * above) / &self.determinant;
                }
            }
        }
        self.rows[r] = pivot_row;
        self.determinant = pivot;
        self.members[r] = entering.variable;
        self.scales[r] = entering.scale;
    }

    /// The sum of the inverse's rows for these members: prices for the objective of raising them.
    pub fn sum_of_rows(&self, counts: impl Fn(&Variable) -> bool) -> Vec<IBig> {
        let rows: Vec<&Vec<IBig>> = self
            .members
            .iter()
            .zip(&self.rows)
            .filter(|(member, _)| counts(member))
            .map(|(_, row)| row)
            .collect();
        (0..self.members.len()).map(|j| rows.iter().map(|row| &row[j]).sum()).collect()
    }

    /// Whether raising `variable` raises the objective of [`Basis::sum_of_rows`], which may count it too.
    pub fn gains(&self, variable: Variable, is_counted: bool, prices: &[IBig]) -> bool {
        let price = match variable {
            Variable::Slack(j) => prices[j].clone(),
            Variable::Item(i) => self.whole_usage(i).0.iter().zip(prices).map(|(a, b)| a * b).sum(),
        };
        price < &self.determinant * u8::from(is_counted)
    }

    /// How each variable changes as `entering` rises, with items in their own units.
    pub fn edge(&self, entering: &Entering) -> Vec<(Variable, Num)> {
        let fall = |r: usize| {
            Num::from_parts_signed(&entering.column[r] * &self.scales[r], self.determinant.clone())
        };
        let moved = (0..self.members.len()).filter(|&r| !entering.column[r].is_zero());
        let others = moved.map(|r| (self.members[r], -fall(r)));
        others.chain([(entering.variable, entering.scale.clone().into())]).collect()
    }

    /// An item's usage in whole numbers, and what it was multiplied by.
    fn whole_usage(&self, item: usize) -> (Vec<IBig>, UBig) {
        let usage: Vec<Num> = self.problem.usage.row(item).iter().map(Amount::exact).collect();
        common_denominator(usage.iter())
    }

    fn items(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.members.iter().enumerate().filter_map(|(r, member)| match member {
            Variable::Item(i) => Some((r, *i)),
            Variable::Slack(_) => None,
        })
    }

    pub fn prices(&self) -> Prices {
        let values: Vec<Num> =
            self.items().map(|(r, i)| self.problem.value.get(i) * &self.scales[r]).collect();
        let (values, denominator) = common_denominator(values.iter());
        let price =
            |j: usize| self.items().zip(&values).map(|((r, _), v)| v * &self.rows[r][j]).sum();
        Prices {
            numerators: (0..self.members.len()).map(price).collect(),
            denominator: denominator * self.determinant.clone().into_parts().1,
        }
    }

    pub fn optimum(&self, prices: Prices) -> Optimum {
        let mut counts: Vec<(usize, IBig)> =
            self.items().map(|(r, i)| (i, self.level(r) * &self.scales[r])).collect();
        counts.retain(|(_, count)| !count.is_zero());
        sort_by(&mut counts, |a, b| a.0.cmp(&b.0));
        let denominator = self.determinant.clone().into_parts().1 * &self.capacity_scale;
        let block = Block { counts, denominator };
        let whole = |(unit, capacity): (IBig, &Num)| {
            Num::from_parts(
                unit * capacity.numerator(),
                &prices.denominator * capacity.denominator(),
            )
        };
        Optimum {
            value: self.problem.value.total(&block),
            prices: prices.numerators.into_iter().zip(self.problem.capacity).map(whole).collect(),
            block,
        }
    }
}
