//! Turns a formula's tokens into a tree, and works out at once whatever has no column in it.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = factor { ("*" | "/") factor }
//! factor  = number | name | "-" factor | "(" sum ")"
//!         | ("max" | "min") "(" sum { "," sum } ")" | "zeros" "(" name ")"
//! ```

use super::tokens::{Mistake, Token, mistake, tokens};
use crate::units::{Unit, UnitKind};
use dashu_base::BitTest;
use gasdim_model::words::quoted;
use gasdim_model::{Num, limits};
use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expression {
    Number(Num),
    /// The values at this position among a program's: an input's, or an earlier formula's.
    Column(Slot),
    /// A first value, and then each operation in turn with its other value. A long sum is so no deep
    /// tree.
    Chain(Box<Expression>, Vec<(Operation, Expression)>),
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

impl Operation {
    pub(crate) fn apply(self, a: &Num, b: &Num) -> Result<Num, Undefined> {
        /// Every number of this many bits has at most `limits::DIGITS` digits.
        const MAX_BITS: usize = 332;
        let result = match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide if b.is_zero() => return Err(Undefined::DivisionByZero),
            Self::Divide => a / b,
            Self::Max => a.max(b).clone(),
            Self::Min => a.min(b).clone(),
        };
        let bits = result.numerator().bit_len().max(result.denominator().bit_len());
        if bits > MAX_BITS { Err(Undefined::TooManyDigits) } else { Ok(result) }
    }
}

/// What a formula's words mean where it stands.
pub(super) struct Context<'a> {
    /// Gives a name's meaning, or says why it has none. `zeros(x)` is looked up as one name.
    pub look_up: &'a mut dyn FnMut(&str) -> Result<Expression, String>,
    /// The unit that sizes or times are converted to. Without one, sizes count in bytes.
    pub unit: Option<Unit>,
    /// Whether a divisor may have a column in it.
    pub may_divide_by_columns: bool,
}

/// Reads one part of `text`.
pub(super) fn parse(
    text: &str,
    part: Range<usize>,
    context: Context,
) -> Result<Expression, Mistake> {
    let mut parser = Parser { tokens: tokens(text, part)?, position: 0, depth: 0, context };
    let expression = parser.sum()?;
    match parser.peek() {
        Token::End => Ok(expression),
        Token::Sign(')') => parser.fail("This bracket closes nothing."),
        Token::Sign(',') => parser.fail("A comma can stand only within max or min. Decimals have a point, and limits a semicolon between them."),
        _ => parser.fail("A sign such as + or * is missing before this."),
    }
}

struct Parser<'a> {
    tokens: Vec<(Token, Range<usize>)>,
    position: usize,
    depth: usize,
    context: Context<'a>,
}

impl Parser<'_> {
    fn peek(&self) -> &Token {
        &self.tokens[self.position].0
    }

    fn place(&self) -> Range<usize> {
        self.tokens[self.position].1.clone()
    }

    /// The place from the token at `first` to the last one that was taken.
    fn place_since(&self, first: usize) -> Range<usize> {
        self.tokens[first].1.start..self.tokens[self.position - 1].1.end
    }

    fn fail<T>(&self, message: &str) -> Result<T, Mistake> {
        mistake(self.place(), message)
    }

    fn take_sign(&mut self, sign: char) -> bool {
        let is_next = *self.peek() == Token::Sign(sign);
        self.position += usize::from(is_next);
        is_next
    }

    fn close_bracket(&mut self) -> Result<(), Mistake> {
        if self.take_sign(')') {
            Ok(())
        } else {
            self.fail("A closing bracket, or a sign such as + or *, is missing here.")
        }
    }

    fn sum(&mut self) -> Result<Expression, Mistake> {
        self.chain([('+', Operation::Add), ('-', Operation::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<Expression, Mistake> {
        self.chain([('*', Operation::Multiply), ('/', Operation::Divide)], Self::factor)
    }

    fn chain(
        &mut self,
        signs: [(char, Operation); 2],
        operand: fn(&mut Self) -> Result<Expression, Mistake>,
    ) -> Result<Expression, Mistake> {
        let mut left = operand(self)?;
        while let Some(&(_, operation)) = signs.iter().find(|(sign, _)| self.take_sign(*sign)) {
            let first = self.position;
            let right = operand(self)?;
            left = self.combined(left, operation, right, self.place_since(first))?;
        }
        Ok(left)
    }

    /// `place` is that of `right`.
    fn combined(
        &self,
        left: Expression,
        operation: Operation,
        right: Expression,
        place: Range<usize>,
    ) -> Result<Expression, Mistake> {
        let constant = |a: &Num, operation: Operation, b: &Num| match operation.apply(a, b) {
            Ok(number) => Ok(Expression::Number(number)),
            Err(undefined) => mistake(place.clone(), undefined.message()),
        };
        let step = match (&left, operation, right) {
            (Expression::Number(a), _, Expression::Number(b)) => return constant(a, operation, &b),
            (_, Operation::Divide, Expression::Number(b)) => {
                (Operation::Multiply, constant(&Num::ONE, operation, &b)?)
            }
            (_, Operation::Divide, _) if !self.context.may_divide_by_columns => {
                return mistake(place, "In a log, a divisor must be a constant.");
            }
            (_, _, right) => (operation, right),
        };
        Ok(match left {
            Expression::Chain(first, mut steps) => {
                steps.push(step);
                Expression::Chain(first, steps)
            }
            left => Expression::Chain(left.into(), vec![step]),
        })
    }

    fn factor(&mut self) -> Result<Expression, Mistake> {
        if self.depth > limits::FORMULA_DEPTH {
            return self.fail(&format!(
                "This is nested more than {} deep, which is the limit.",
                limits::FORMULA_DEPTH
            ));
        }
        self.depth += 1;
        let factor = self.factor_at_depth();
        self.depth -= 1;
        factor
    }

    fn factor_at_depth(&mut self) -> Result<Expression, Mistake> {
        let first = self.position;
        let token = self.peek().clone();
        if !matches!(token, Token::Number(..) | Token::Name(_) | Token::Sign('(' | '-')) {
            return self.fail("A number, a name or a bracket is missing here.");
        }
        self.position += 1;
        match token {
            Token::Number(number, unit) => self.in_unit(number, unit, self.place_since(first)),
            Token::Name(name) if self.take_sign('(') => self.call(&name, first),
            Token::Name(name) => self.meaning_of(&name, first),
            Token::Sign('-') => {
                let negated = self.factor()?;
                self.combined(
                    Expression::Number(Num::ZERO),
                    Operation::Subtract,
                    negated,
                    self.place_since(first),
                )
            }
            _ => {
                let inside = self.sum()?;
                self.close_bracket()?;
                Ok(inside)
            }
        }
    }

    fn meaning_of(&mut self, name: &str, first: usize) -> Result<Expression, Mistake> {
        (self.context.look_up)(name).or_else(|why| mistake(self.place_since(first), why))
    }

    fn in_unit(
        &self,
        number: Num,
        unit: Option<Unit>,
        place: Range<usize>,
    ) -> Result<Expression, Mistake> {
        let Some(unit) = unit else { return Ok(Expression::Number(number)) };
        let common =
            self.context.unit.or(Unit::named("bytes").filter(|_| unit.kind == UnitKind::Size));
        match common.filter(|common| common.kind == unit.kind) {
            Some(common) => Ok(Expression::Number(number * unit.in_units_of(common))),
            None => mistake(
                place,
                "Nothing says what this unit converts to. Write a bare number, in the unit of the column.",
            ),
        }
    }

    /// Reads the rest of a call, after its opening bracket.
    fn call(&mut self, function: &str, first: usize) -> Result<Expression, Mistake> {
        let operation = match &*function.to_lowercase() {
            "max" => Operation::Max,
            "min" => Operation::Min,
            "zeros" => {
                let Token::Name(column) = self.peek().clone() else {
                    return self.fail("zeros takes the name of a column.");
                };
                self.position += 1;
                self.close_bracket()?;
                return self.meaning_of(&zeros_of(&column), first);
            }
            _ => {
                let message =
                    format!("{} is no function. There are max, min and zeros.", quoted(function));
                return mistake(self.tokens[first].1.clone(), message);
            }
        };
        let mut extreme = self.sum()?;
        while self.take_sign(',') {
            let other = self.sum()?;
            extreme = self.combined(extreme, operation, other, self.place_since(first))?;
        }
        self.close_bracket()?;
        Ok(extreme)
    }
}

/// The name of the column that holds the count of another's zero bytes. The importer adds it.
pub fn zeros_of(column: &str) -> String {
    format!("zeros({column})")
}
