//! Turns a formula's tokens into a tree.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = factor { ("*" | "/" | "//") factor }
//! factor  = "-" factor | atom [ "**" factor ]
//! atom    = number | name | "(" sum ")" | "zeros" "(" name ")"
//!         | ("max" | "min") "(" sum { "," sum } ")" | ("floor" | "ceil") "(" sum ")"
//! ```

use super::expression::{Expression, Operation};
use super::quantity::{Counts, Quantity};
use super::tokens::{Mistake, Token, mistake, tokens};
use crate::units::Unit;
use gasdim_model::words::quoted;
use gasdim_model::{Num, limits};
use std::ops::Range;

const CONSTANT_DIVISOR: &str = "In a log, a divisor must be a constant, unless the sign is //.";

/// What a formula's words mean where it stands.
pub(super) struct Context<'a> {
    /// Gives a name's meaning, or says why it has none. `zeros(x)` is looked up as one name.
    pub look_up: &'a mut dyn FnMut(&str) -> Result<Quantity, String>,
    /// The unit that sizes or times are converted to, if it is known beforehand.
    pub unit: Option<Unit>,
    /// Whether a divisor may have a column in it.
    pub may_divide_by_columns: bool,
}

/// Reads one part of `text`.
pub(super) fn parse(text: &str, part: Range<usize>, context: Context) -> Result<Quantity, Mistake> {
    let mut parser = Parser { tokens: tokens(text, part)?, position: 0, depth: 0, context };
    let quantity = parser.sum()?;
    match parser.peek() {
        Token::End => Ok(quantity),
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

    fn take(&mut self, token: &Token) -> bool {
        let is_next = self.peek() == token;
        self.position += usize::from(is_next);
        is_next
    }

    fn close_bracket(&mut self) -> Result<(), Mistake> {
        if self.take(&Token::Sign(')')) {
            Ok(())
        } else {
            self.fail("A closing bracket, or a sign such as + or *, is missing here.")
        }
    }

    fn sum(&mut self) -> Result<Quantity, Mistake> {
        let signs = [(Token::Sign('+'), Operation::Add), (Token::Sign('-'), Operation::Subtract)];
        self.chain(&signs, Self::product)
    }

    fn product(&mut self) -> Result<Quantity, Mistake> {
        let signs = [
            (Token::Sign('*'), Operation::Multiply),
            (Token::Sign('/'), Operation::Divide),
            (Token::Slashes, Operation::DivideDown),
        ];
        self.chain(&signs, Self::factor)
    }

    fn chain(
        &mut self,
        signs: &[(Token, Operation)],
        operand: fn(&mut Self) -> Result<Quantity, Mistake>,
    ) -> Result<Quantity, Mistake> {
        let first = self.position;
        let mut left = operand(self)?;
        while let Some(&(_, operation)) = signs.iter().find(|(sign, _)| self.take(sign)) {
            let second = self.position;
            let right = operand(self)?;
            let divides_by_column = operation == Operation::Divide && right.constant().is_none();
            if divides_by_column && !self.context.may_divide_by_columns {
                return mistake(self.place_since(second), CONSTANT_DIVISOR);
            }
            left = self.combined(left, operation, right, [first, second])?;
        }
        Ok(left)
    }

    /// The two operands start at the tokens `first` and `second`, and have just been read.
    fn combined(
        &self,
        left: Quantity,
        operation: Operation,
        right: Quantity,
        [first, second]: [usize; 2],
    ) -> Result<Quantity, Mistake> {
        let (left, right, counts) =
            left.agreeing(operation, right).or_else(|why| mistake(self.place_since(first), why))?;
        match left.then(operation, right, self.place_since(first)) {
            Ok(value) => Ok(Quantity { value, counts }),
            Err(undefined) => mistake(self.place_since(second), undefined.message()),
        }
    }

    fn factor(&mut self) -> Result<Quantity, Mistake> {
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

    fn factor_at_depth(&mut self) -> Result<Quantity, Mistake> {
        let first = self.position;
        if self.take(&Token::Sign('-')) {
            let negated = self.factor()?;
            return self.combined(
                negated,
                Operation::Multiply,
                Quantity::plain(-Num::ONE),
                [first; 2],
            );
        }
        let base = self.atom()?;
        if !self.take(&Token::Stars) {
            return Ok(base);
        }
        let second = self.position;
        let exponent = self.factor()?;
        let Some(whole) = exponent.constant().filter(|exponent| exponent.is_int()) else {
            return mistake(self.place_since(second), "An exponent must be a whole constant.");
        };
        if *whole < Num::ZERO && base.constant().is_none() && !self.context.may_divide_by_columns {
            return mistake(self.place_since(first), CONSTANT_DIVISOR);
        }
        self.combined(base, Operation::Power, exponent, [first, second])
    }

    fn atom(&mut self) -> Result<Quantity, Mistake> {
        let first = self.position;
        let token = self.peek().clone();
        if !matches!(token, Token::Number(..) | Token::Name(_) | Token::Sign('(')) {
            return self.fail("A number, a name or a bracket is missing here.");
        }
        self.position += 1;
        match token {
            Token::Number(number, None) => Ok(Quantity::plain(number)),
            Token::Number(number, Some(unit)) => Ok(self.written_in(number, unit)),
            Token::Name(name) if self.take(&Token::Sign('(')) => self.call(&name, first),
            Token::Name(name) => self.meaning_of(&name, first),
            _ => {
                let inside = self.sum()?;
                self.close_bracket()?;
                Ok(inside)
            }
        }
    }

    fn meaning_of(&mut self, name: &str, first: usize) -> Result<Quantity, Mistake> {
        (self.context.look_up)(name).or_else(|why| mistake(self.place_since(first), why))
    }

    fn written_in(&self, number: Num, unit: Unit) -> Quantity {
        match self.context.unit.filter(|known| known.kind == unit.kind) {
            Some(known) => Quantity::plain(number * unit.in_units_of(known)),
            None => Quantity {
                value: Expression::Number(number * unit.in_units_of(Unit::base(unit.kind))),
                counts: Counts::Written(unit.kind),
            },
        }
    }

    /// Reads the rest of a call, after its opening bracket.
    fn call(&mut self, function: &str, first: usize) -> Result<Quantity, Mistake> {
        match &*function.to_lowercase() {
            "max" => self.extreme(Operation::Max, first),
            "min" => self.extreme(Operation::Min, first),
            "floor" => self.rounded(Operation::DivideDown, first),
            "ceil" => self.rounded(Operation::DivideUp, first),
            "zeros" => {
                let Token::Name(column) = self.peek().clone() else {
                    return self.fail("zeros takes the name of a column.");
                };
                self.position += 1;
                self.close_bracket()?;
                let zeros = self.meaning_of(&zeros_of(&column), first)?;
                Ok(Quantity { counts: Counts::Unknown, ..zeros })
            }
            _ => {
                let message = format!(
                    "{} is no function. There are max, min, floor, ceil and zeros.",
                    quoted(function)
                );
                mistake(self.tokens[first].1.clone(), message)
            }
        }
    }

    fn rounded(&mut self, operation: Operation, first: usize) -> Result<Quantity, Mistake> {
        let inside = self.sum()?;
        self.close_bracket()?;
        self.combined(inside, operation, Quantity::plain(Num::ONE), [first; 2])
    }

    fn extreme(&mut self, operation: Operation, first: usize) -> Result<Quantity, Mistake> {
        let mut arguments = vec![self.sum()?];
        while self.take(&Token::Sign(',')) {
            arguments.push(self.sum()?);
        }
        self.close_bracket()?;
        if arguments.iter().all(|argument| argument.constant().is_some()) {
            let rest = arguments.split_off(1);
            let combined = |so_far, next| self.combined(so_far, operation, next, [first; 2]);
            return rest.into_iter().try_fold(arguments.remove(0), combined);
        }

        let place = self.place_since(first);
        let mut columns = arguments.iter().filter(|argument| argument.constant().is_none());
        let counts = columns.next().map_or(Counts::Unknown, |column| column.counts);
        let counts =
            if columns.all(|other| other.counts == counts) { counts } else { Counts::Unknown };
        let values = arguments.into_iter().map(|argument| Ok(argument.beside(counts)?.value));
        match values.collect::<Result<_, String>>() {
            Ok(values) => {
                Ok(Quantity { value: Expression::Extreme(operation, values, place), counts })
            }
            Err(why) => mistake(place, why),
        }
    }
}

/// The name of the column that holds the count of another's zero bytes. The importer adds it.
pub fn zeros_of(column: &str) -> String {
    format!("zeros({column})")
}
