//! Works out formulas on all the rows of a table or of a long log, a batch at a time.

use super::evaluate::{BATCH_ROWS, Values};
use super::program::{Program, Purpose};
use crate::problem::Problem;
use gasdim_model::{Amount, Num, WholeColumn};
use std::ops::Range;

/// A column that formulas can read.
pub(crate) trait InputColumn {
    fn values(&self, rows: Range<usize>) -> Values;
}

impl InputColumn for &[Amount] {
    fn values(&self, rows: Range<usize>) -> Values {
        let amounts = &self[rows];
        match amounts.iter().map(|amount| amount.as_word().map(i128::from)).collect() {
            Some(numerators) => Values::Scaled { numerators, denominator: 1 },
            None => Values::Exact(amounts.iter().map(Amount::exact).collect()),
        }
    }
}

impl InputColumn for WholeColumn {
    fn values(&self, rows: Range<usize>) -> Values {
        let values = self.values[rows].iter().copied();
        match i128::try_from(self.unit.denominator()) {
            Ok(denominator) if self.unit.numerator().is_one() => {
                Values::Scaled { numerators: values.map(i128::from).collect(), denominator }
            }
            _ => Values::Exact(values.map(|value| Num::from(value) * &self.unit).collect()),
        }
    }
}

/// What one step of the formulas gives on every row.
#[derive(Default)]
pub(crate) struct ComputedColumn {
    /// The first rows, for as long as they fit in 64 bits over one denominator.
    numerators: Vec<u64>,
    denominator: Option<i128>,
    /// The rows after those.
    others: Vec<Num>,
}

impl Program {
    /// A column for each step. That of a step which only serves others is empty. `inputs` are the
    /// columns that the program reads, in its order.
    pub(crate) fn compute(
        &self,
        inputs: &[impl InputColumn],
        row_count: usize,
        name_row: &dyn Fn(usize) -> String,
    ) -> Result<Vec<ComputedColumn>, Problem> {
        let mut columns: Vec<_> = self.steps.iter().map(|_| ComputedColumn::default()).collect();
        for first in (0..row_count).step_by(BATCH_ROWS) {
            let rows = first..row_count.min(first + BATCH_ROWS);
            let batch: Vec<Values> =
                inputs.iter().map(|input| input.values(rows.clone())).collect();
            let results = self.evaluate(&batch, rows.len(), &|row| name_row(first + row))?;
            for ((column, values), step) in columns.iter_mut().zip(results).zip(&self.steps) {
                if step.purpose != Purpose::Step {
                    // Growing by doubling would take up to twice the memory that a long log needs.
                    column.numerators.reserve_exact(row_count - column.numerators.len());
                    column.extend(&values, rows.len());
                }
            }
        }
        Ok(columns)
    }

    /// Why a long log cannot hold what a step gives.
    pub(crate) fn too_fine(&self, step: usize) -> Problem {
        let message = "On this long log, its numbers need more than 19 digits in one unit, which is the limit.";
        let problem = Problem::error(message).hint("Use rounder constants, or a larger unit.");
        Problem { place: self.steps[step].title.clone().into(), ..problem }
    }
}

impl ComputedColumn {
    fn extend(&mut self, values: &Values, rows: usize) {
        if let Values::Scaled { numerators, denominator } = values
            && self.others.is_empty()
            && *self.denominator.get_or_insert(*denominator) == *denominator
            && numerators.iter().all(|&numerator| u64::try_from(numerator).is_ok())
        {
            self.numerators.extend(numerators.iter().map(|&numerator| numerator as u64));
        } else {
            self.others.extend((0..rows).map(|row| values.number(row)));
        }
    }

    fn unit(&self) -> Num {
        Num::ONE / Num::from(self.denominator.unwrap_or(1))
    }

    pub(crate) fn into_amounts(self) -> Vec<Amount> {
        let unit = self.unit();
        let amount = |numerator: u64| match unit.is_one() {
            true => Amount::whole(numerator),
            false => (Num::from(numerator) * &unit).into(),
        };
        let first_rows = self.numerators.into_iter().map(amount);
        first_rows.chain(self.others.into_iter().map(Amount::from)).collect()
    }

    /// The error holds the column rounded, if it needs more than 64 bits over one unit.
    pub(crate) fn into_whole(self) -> Result<WholeColumn, WholeColumn> {
        if self.others.is_empty() {
            let unit = self.unit();
            return Ok(WholeColumn::new(self.numerators, unit));
        }
        WholeColumn::of(self.into_amounts().iter())
    }
}
