//! Works out formulas exactly, for many rows at once.

use super::expression::{Expression, Operation, Slot, Undefined};
use super::program::{Program, Purpose};
use crate::number_text::exact_text;
use crate::problem::{FormulaPlace, Problem};
use gasdim_model::Num;
use std::borrow::Cow;

/// Rows that are worked out together: few enough for all their values to stay in the processor's cache.
pub(super) const BATCH_ROWS: usize = 1024;

/// A number for each row of a batch.
#[derive(Clone)]
pub(crate) enum Values {
    /// Machine integers over one positive denominator, which nearly all data fits.
    Scaled {
        numerators: Vec<i128>,
        denominator: i128,
    },
    Exact(Vec<Num>),
}

impl Values {
    fn constant(number: &Num, rows: usize) -> Self {
        match (i128::try_from(number.numerator()), i128::try_from(number.denominator())) {
            (Ok(numerator), Ok(denominator)) => {
                Self::Scaled { numerators: vec![numerator; rows], denominator }
            }
            _ => Self::Exact(vec![number.clone(); rows]),
        }
    }

    pub(crate) fn number(&self, row: usize) -> Num {
        match self {
            Self::Scaled { numerators, denominator } => {
                Num::from_parts(numerators[row].into(), denominator.unsigned_abs().into())
            }
            Self::Exact(numbers) => numbers[row].clone(),
        }
    }

    fn first_negative(&self) -> Option<usize> {
        match self {
            Self::Scaled { numerators, .. } => {
                numerators.iter().position(|&numerator| numerator < 0)
            }
            Self::Exact(numbers) => numbers.iter().position(|number| *number < Num::ZERO),
        }
    }

    /// `None` if either is not scaled, or if a result would not fit.
    fn quickly(&self, operation: Operation, other: &Self) -> Option<Self> {
        let (
            Self::Scaled { numerators: a, denominator: a_over },
            Self::Scaled { numerators: b, denominator: b_over },
        ) = (self, other)
        else {
            return None;
        };
        if operation == Operation::Multiply {
            return Some(Self::Scaled {
                numerators: pairwise(a, b, product)?,
                denominator: a_over.checked_mul(*b_over)?,
            });
        }
        if operation == Operation::Power {
            let exponent = u32::try_from(*b.first()?).ok()?;
            return Some(Self::Scaled {
                numerators: pairwise(a, b, |base, _| base.checked_pow(exponent))?,
                denominator: a_over.checked_pow(exponent)?,
            });
        }
        let denominator = (a_over / gcd(*a_over, *b_over)).checked_mul(*b_over)?;
        let a = &scaled_by(a, denominator / a_over)?;
        let b = &scaled_by(b, denominator / b_over)?;
        let numerators = match operation {
            Operation::Add => pairwise(a, b, i128::checked_add),
            Operation::Subtract => pairwise(a, b, i128::checked_sub),
            Operation::Max => pairwise(a, b, |a, b| Some(a.max(b))),
            Operation::Min => pairwise(a, b, |a, b| Some(a.min(b))),
            Operation::DivideDown => pairwise(a, b, divided_down),
            Operation::DivideUp => {
                pairwise(a, b, |a, b| divided_down(a.checked_neg()?, b)?.checked_neg())
            }
            Operation::Multiply | Operation::Divide | Operation::Power => None,
        }?;
        let is_whole = matches!(operation, Operation::DivideDown | Operation::DivideUp);
        Some(Self::Scaled { numerators, denominator: if is_whole { 1 } else { denominator } })
    }

    /// The error has the first row with no result.
    fn combined(
        &self,
        operation: Operation,
        other: &Self,
        rows: usize,
    ) -> Result<Self, (usize, Undefined)> {
        if let Some(values) = self.quickly(operation, other) {
            return Ok(values);
        }
        let exact =
            |row| operation.apply(&self.number(row), &other.number(row)).map_err(|why| (row, why));
        Ok(Self::Exact((0..rows).map(exact).collect::<Result<_, _>>()?))
    }
}

/// Two factors of 64 bits cannot overflow, and their product needs no slow check.
#[inline(always)]
fn product(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => a.checked_mul(b),
    }
}

/// A divisor that is not positive is left to exact arithmetic.
fn divided_down(a: i128, b: i128) -> Option<i128> {
    (b > 0).then(|| a.div_euclid(b))
}

fn pairwise(
    a: &[i128],
    b: &[i128],
    operation: impl Fn(i128, i128) -> Option<i128>,
) -> Option<Vec<i128>> {
    let mut results = a.to_vec();
    for (result, &b) in results.iter_mut().zip(b) {
        *result = operation(*result, b)?;
    }
    Some(results)
}

fn scaled_by(numerators: &[i128], factor: i128) -> Option<Cow<'_, [i128]>> {
    if factor == 1 {
        return Some(numerators.into());
    }
    numerators
        .iter()
        .map(|&numerator| product(numerator, factor))
        .collect::<Option<Vec<_>>>()
        .map(Cow::from)
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

struct Batch<'a> {
    rows: usize,
    inputs: &'a [Values],
    steps: Vec<Values>,
}

impl Batch<'_> {
    fn value_of(&self, expression: &Expression) -> Result<Cow<'_, Values>, (usize, Undefined)> {
        Ok(match expression {
            Expression::Number(number) => Cow::Owned(Values::constant(number, self.rows)),
            Expression::Column(Slot::Input(input)) => Cow::Borrowed(&self.inputs[*input]),
            Expression::Column(Slot::Step(step)) => Cow::Borrowed(&self.steps[*step]),
            Expression::Chain(first, links) => {
                let mut values = self.value_of(first)?;
                for link in links {
                    values = Cow::Owned(self.then(&values, link.operation, &link.operand)?);
                }
                values
            }
            Expression::Extreme(operation, arguments, _) => {
                let mut values = self.value_of(&arguments[0])?;
                for argument in &arguments[1..] {
                    values = Cow::Owned(self.then(&values, *operation, argument)?);
                }
                values
            }
        })
    }

    fn then(
        &self,
        values: &Values,
        operation: Operation,
        operand: &Expression,
    ) -> Result<Values, (usize, Undefined)> {
        values.combined(operation, &*self.value_of(operand)?, self.rows)
    }
}

impl Program {
    /// The values of each step on a batch of rows. `name_row` says where a row of the batch is.
    pub(super) fn evaluate(
        &self,
        inputs: &[Values],
        rows: usize,
        name_row: &dyn Fn(usize) -> String,
    ) -> Result<Vec<Values>, Problem> {
        let mut batch = Batch { rows, inputs, steps: Vec::new() };
        for step in &self.steps {
            let at_row = |row: usize, problem: Problem| Problem {
                place: format!("{}, {}", step.title, name_row(row)).into(),
                formula: Some(FormulaPlace { index: step.formula as u16, start: 0, end: 0 }),
                ..problem
            };
            let values = match batch.value_of(&step.expression) {
                Ok(values) => values.into_owned(),
                Err((row, undefined)) => {
                    return Err(at_row(row, Problem::error(undefined.message())));
                }
            };
            if let Some(row) = values.first_negative().filter(|_| step.purpose != Purpose::Step) {
                let message = format!(
                    "This gives -{}, and a cost cannot be negative.",
                    exact_text(&-values.number(row))
                );
                return Err(at_row(
                    row,
                    Problem::error(message)
                        .hint("To count that as zero, write max(0, …) around it."),
                ));
            }
            batch.steps.push(values);
        }
        Ok(batch.steps)
    }
}
