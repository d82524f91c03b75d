//! A formula as a tree, and the operations that it is made of.

use dashu_base::BitTest;
use gasdim_model::{Num, limits};
use std::ops::Range;

/// Every number of this many bits has at most `limits::DIGITS` digits.
const MAX_BITS: usize = 332;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expression {
    Number(Num),
    /// The values at this position among a program's: an input's, or an earlier formula's.
    Column(Slot),
    /// A first value, and then each link in turn. A long sum is so no deep tree.
    Chain(Box<Expression>, Vec<Link>),
    /// The largest or the least of some values, and its place in the formula.
    Extreme(Operation, Vec<Expression>, Range<usize>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Link {
    pub operation: Operation,
    pub operand: Expression,
    /// The place in the formula of all that the chain has come to with this link.
    pub place: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Slot {
    Input(usize),
    Step(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    DivideDown,
    DivideUp,
    /// Its operand is a whole constant.
    Power,
    Max,
    Min,
}

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Undefined {
    DivisionByZero,
    TooManyDigits,
}

impl Undefined {
    pub(crate) fn message(self) -> String {
        match self {
            Self::DivisionByZero => "This divides by zero.".into(),
            Self::TooManyDigits => format!(
                "This gives a number of more than {} digits, which is the limit.",
                limits::DIGITS
            ),
        }
    }
}

impl Expression {
    /// This value, and then an operation with another. Whatever has no column in it is worked out
    /// at once, and a constant factor always comes last.
    pub(crate) fn then(
        self,
        operation: Operation,
        operand: Self,
        place: Range<usize>,
    ) -> Result<Self, Undefined> {
        let (first, operation, operand) = match (self, operation, operand) {
            (Self::Number(a), _, Self::Number(b)) => {
                return operation.apply(&a, &b).map(Self::Number);
            }
            (first, Operation::Divide, Self::Number(b)) => {
                (first, Operation::Multiply, Self::Number(operation.apply(&Num::ONE, &b)?))
            }
            (factor @ Self::Number(_), Operation::Multiply, other) => (other, operation, factor),
            unchanged => unchanged,
        };
        let link = Link { operation, operand, place };
        Ok(match first {
            Self::Chain(first, mut links) => {
                links.push(link);
                Self::Chain(first, links)
            }
            first => Self::Chain(first.into(), vec![link]),
        })
    }

    /// Calls `visit` with each column that it reads.
    pub(crate) fn each_slot(&self, visit: &mut dyn FnMut(Slot)) {
        match self {
            Self::Number(_) => {}
            Self::Column(slot) => visit(*slot),
            Self::Chain(first, links) => {
                first.each_slot(visit);
                links.iter().for_each(|link| link.operand.each_slot(visit));
            }
            Self::Extreme(_, arguments, _) => {
                arguments.iter().for_each(|argument| argument.each_slot(visit));
            }
        }
    }
}

impl Operation {
    pub(crate) fn apply(self, a: &Num, b: &Num) -> Result<Num, Undefined> {
        let result = match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide | Self::DivideDown | Self::DivideUp if b.is_zero() => {
                return Err(Undefined::DivisionByZero);
            }
            Self::Divide => a / b,
            Self::DivideDown => (a / b).floor().into(),
            Self::DivideUp => (a / b).ceil().into(),
            Self::Power if *b < Num::ZERO => Self::Divide.apply(&Num::ONE, &power(a, &-b)?)?,
            Self::Power => power(a, b)?,
            Self::Max => a.max(b).clone(),
            Self::Min => a.min(b).clone(),
        };
        if bits(&result) > MAX_BITS { Err(Undefined::TooManyDigits) } else { Ok(result) }
    }
}

fn bits(number: &Num) -> usize {
    number.numerator().bit_len().max(number.denominator().bit_len())
}

/// A power that is sure to be too long is refused before it is worked out.
fn power(base: &Num, exponent: &Num) -> Result<Num, Undefined> {
    match usize::try_from(exponent.numerator()) {
        Ok(exponent) if exponent <= MAX_BITS && (bits(base) - 1) * exponent <= MAX_BITS => {
            Ok(base.pow(exponent as isize))
        }
        _ => Err(Undefined::TooManyDigits),
    }
}
