//! What a formula's values count, so that `size <= 1 MB` holds whatever unit the column has.

use super::expression::{Expression, Operation};
use crate::units::{Unit, UnitKind};
use gasdim_model::Num;

const NO_UNIT: &str = "Nothing says what this time converts to. Put the unit in the column's name, \
    as in \"time (ms)\", or write a bare number.";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Counts {
    Unknown,
    /// It was written with a unit, and is in bytes or seconds until it meets a column.
    Written(UnitKind),
    /// The unit that a column's name gives.
    In(Unit),
}

#[derive(Clone)]
pub(super) struct Quantity {
    pub value: Expression,
    pub counts: Counts,
}

impl Counts {
    pub(super) fn of_name(name: &str) -> Self {
        crate::units::of_header(name).and_then(Unit::named).map_or(Self::Unknown, Self::In)
    }
}

impl Quantity {
    pub(super) fn plain(number: Num) -> Self {
        Self { value: Expression::Number(number), counts: Counts::Unknown }
    }

    pub(super) fn constant(&self) -> Option<&Num> {
        if let Expression::Number(number) = &self.value { Some(number) } else { None }
    }

    fn is_plain_constant(&self) -> bool {
        self.counts == Counts::Unknown && self.constant().is_some()
    }

    /// The same amount, ready to be added to or compared with one that `counts` so. A size that
    /// meets no unit counts in bytes.
    pub(super) fn beside(self, counts: Counts) -> Result<Self, String> {
        match (self.counts, counts) {
            (Counts::Written(kind), Counts::In(unit)) if unit.kind == kind => {
                let factor = Expression::Number(Unit::base(kind).in_units_of(unit));
                let value = self.value.then(Operation::Multiply, factor, 0..0);
                Ok(Self { value: value.map_err(|undefined| undefined.message())?, counts })
            }
            (Counts::Written(_), _) if self.counts == counts => Ok(self),
            (Counts::Written(UnitKind::Time), _) => Err(NO_UNIT.into()),
            (Counts::Written(UnitKind::Size), _) => Ok(Self { counts: Counts::Unknown, ..self }),
            _ => Ok(self),
        }
    }

    /// Both operands of an operation in units that agree, and what its result counts.
    pub(super) fn agreeing(
        self,
        operation: Operation,
        other: Self,
    ) -> Result<(Expression, Expression, Counts), String> {
        let is_sum = matches!(
            operation,
            Operation::Add | Operation::Subtract | Operation::Max | Operation::Min
        );
        let counts = match operation {
            Operation::Multiply if self.counts == Counts::Unknown => {
                Some(other.counts_times(self.constant().cloned()))
            }
            Operation::Multiply if other.counts == Counts::Unknown => {
                Some(self.counts_times(other.constant().cloned()))
            }
            Operation::Divide if other.counts == Counts::Unknown => {
                let divisor = other.constant().filter(|divisor| !divisor.is_zero());
                Some(self.counts_times(divisor.map(|divisor| Num::ONE / divisor)))
            }
            // A bare number is in the unit of what it is added to.
            _ if is_sum && other.is_plain_constant() && !self.is_time() => Some(self.counts),
            _ if is_sum && self.is_plain_constant() && !other.is_time() => Some(other.counts),
            _ => None,
        };
        if let Some(counts) = counts {
            return Ok((self.value, other.value, counts));
        }
        let (own_counts, other_counts) = (self.counts, other.counts);
        let (left, right) = (self.beside(other_counts)?, other.beside(own_counts)?);
        let is_rounding = matches!(operation, Operation::DivideDown | Operation::DivideUp)
            && right.constant().is_some_and(Num::is_one)
            && other_counts == Counts::Unknown;
        let keeps_unit = (is_sum && left.counts == right.counts) || is_rounding;
        let counts = if keeps_unit { left.counts } else { Counts::Unknown };
        Ok((left.value, right.value, counts))
    }

    fn is_time(&self) -> bool {
        self.counts == Counts::Written(UnitKind::Time)
    }

    /// A factor that turns one unit into another, as in `1000 * size_kb`, is taken to do so.
    fn counts_times(&self, factor: Option<Num>) -> Counts {
        match (self.counts, factor) {
            (Counts::In(unit), Some(factor)) => Counts::In(unit.cut_into(&factor).unwrap_or(unit)),
            (counts, _) => counts,
        }
    }
}
