//! Reads the cells of one column as exact numbers.

use super::row::Cell;
use super::spelling::is_null;
use super::store::NumberStore;
use crate::value::{Quantity, hex_digits, is_stray_letter, zero_bytes};
use dashu_int::UBig;
use gasdim_model::words::{count_of, quoted};
use gasdim_model::{Amount, Choice, DecimalMark, Num};
use gasdim_table::number::{Fault, is_nil, lex, plain_decimal};
use gasdim_table::units::{Unit, stem};
use gasdim_table::{Problem, exact_text};

/// A quantity on any chain has at most 256 bits.
const MAX_HEX_DIGITS: usize = 64;
/// A number with this many digits after its mark could also be a number of thousands.
const DIGITS_IN_GROUP: u8 = 3;

/// How a column's cells are to be read.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NumberFormat {
    /// Whether hexadecimal and binary cells count as their length in bytes.
    pub is_data: bool,
    /// Whether they count as their zero bytes instead.
    pub counts_zeros: bool,
    /// The unit of bare numbers, where the user or the header gives one.
    pub unit: Option<String>,
}

/// The decimal mark of a whole log. The first cell that can be read in only one way settles it.
pub(crate) struct DecimalRule {
    pub mark: DecimalMark,
    /// That cell.
    witness: Option<String>,
    /// The first cell such as `1,234` that was read before there was a witness.
    doubtful: Option<String>,
    /// Whether the format always means a point, so that `1.234` needs no remark.
    expects_point: bool,
}

impl DecimalRule {
    /// `usual` is the mark until a cell shows otherwise.
    pub(crate) fn new(
        usual: DecimalMark,
        witness: Option<(DecimalMark, String)>,
        expects_point: bool,
    ) -> Self {
        let (mark, witness) = witness.map_or((usual, None), |(mark, cell)| (mark, Some(cell)));
        Self { mark, witness, doubtful: None, expects_point }
    }

    /// `number` is the part of `cell` without its unit.
    fn read(&mut self, cell: &str, number: &str) -> Result<Amount, Problem> {
        let other_mark = other(self.mark);
        let fault = match lex(number, self.mark) {
            Ok(written) => {
                if self.witness.is_none() && number.contains(['.', ',']) {
                    let is_doubtful = lex(number, other_mark).is_ok();
                    let slot = if is_doubtful { &mut self.doubtful } else { &mut self.witness };
                    slot.get_or_insert_with(|| cell.into());
                }
                return Ok(written.amount());
            }
            Err(fault) => fault,
        };
        let (Fault::NotANumber, Ok(written)) = (fault, lex(number, other_mark)) else {
            return Err(fault.problem(cell));
        };
        let Some(earlier) = self.witness.as_ref().or(self.doubtful.as_ref()) else {
            self.mark = other_mark;
            self.witness = Some(cell.into());
            return Ok(written.amount());
        };
        let message =
            format!("{} and {} disagree on the decimal mark.", quoted(cell), quoted(earlier));
        if self.witness.is_some() {
            return Err(
                Problem::error(message).hint("Use decimal points or decimal commas throughout.")
            );
        }
        Err(offering(Problem::error(message), other_mark))
    }

    /// Says how a cell was read, if no other cell showed that it must be so.
    pub(crate) fn notice(&self) -> Option<Problem> {
        let cell = self.doubtful.as_ref().filter(|_| self.witness.is_none())?;
        if self.expects_point && self.mark == DecimalMark::Point && !cell.contains(',') {
            return None;
        }
        let number = Quantity::of(cell)?.number;
        let read_under = |mark| Some(exact_text(&lex(&number, mark).ok()?.amount().exact()));
        let other_mark = other(self.mark);
        let message = format!(
            "{} was read as {}, not {}.",
            quoted(cell),
            read_under(self.mark)?,
            read_under(other_mark)?
        );
        Some(offering(Problem::notice(message), other_mark))
    }
}

fn other(mark: DecimalMark) -> DecimalMark {
    if mark == DecimalMark::Point { DecimalMark::Comma } else { DecimalMark::Point }
}

fn offering(problem: Problem, mark: DecimalMark) -> Problem {
    let marks = if mark == DecimalMark::Point { "points" } else { "commas" };
    problem.or(format!("read {marks} as decimal marks"), Choice::Decimal(mark))
}

/// A column of numbers as it is read, with what the user should be told of it.
pub(crate) struct NumberColumn {
    pub format: NumberFormat,
    pub store: NumberStore,
    /// The unit that cells with a unit are converted to. It is `None` while there has been none.
    pub unit_of_cells: Option<String>,
    pub has_converted: bool,
    /// Whether a number other than zero has come with no unit.
    has_bare_number: bool,
    first_null: Option<String>,
    nulls: usize,
    has_gaps: bool,
    has_measured_data: bool,
    first_with_remark: Option<String>,
}

impl NumberColumn {
    pub(crate) fn new(format: NumberFormat) -> Self {
        Self {
            format,
            store: NumberStore::default(),
            unit_of_cells: None,
            has_converted: false,
            has_bare_number: false,
            first_null: None,
            nulls: 0,
            has_gaps: false,
            has_measured_data: false,
            first_with_remark: None,
        }
    }

    /// Whether some record has left out this field, or has had null in it.
    pub(crate) fn is_sparse(&self) -> bool {
        self.has_gaps || self.nulls > 0
    }

    pub(crate) fn note_gap(&mut self) {
        self.has_gaps = true;
    }

    /// Takes an integer the quick way, unless the column has had units or fractions.
    #[inline(always)]
    pub(crate) fn push_bare_integer(&mut self, integer: u64) -> bool {
        self.has_bare_number |= integer != 0;
        self.unit_of_cells.is_none()
            && !self.format.counts_zeros
            && self.store.push_if_integers(integer)
    }

    /// The error does not say where the cell is.
    pub(crate) fn push(
        &mut self,
        cell: Cell,
        decimal: &mut DecimalRule,
        key: &str,
    ) -> Result<(), Problem> {
        let amount = self.read(cell, decimal, key)?;
        self.store.push(amount);
        Ok(())
    }

    fn read(
        &mut self,
        cell: Cell,
        decimal: &mut DecimalRule,
        key: &str,
    ) -> Result<Amount, Problem> {
        match cell {
            Cell::Absent => self.has_gaps = true,
            Cell::Null => self.count_null("null"),
            Cell::Text(text) if is_nil(text) => {}
            Cell::Binary(bytes) if self.format.counts_zeros => {
                return Ok(Amount::whole(bytes.iter().filter(|&&byte| byte == 0).count() as u64));
            }
            Cell::Binary(bytes) if self.format.is_data => return Ok(self.length(bytes.len())),
            Cell::Binary(bytes) => {
                let problem = Problem::error(match bytes.len() {
                    length @ (16 | 32) => format!(
                        "This column holds bytes that may be numbers of {} bits, but the file does not say in which order they stand.",
                        8 * length
                    ),
                    _ => "This column holds bytes, which are no number.".into(),
                });
                return Err(
                    problem.hint("Use a column that has it as an integer, a float or text.")
                );
            }
            Cell::Integer(_) if self.format.counts_zeros => return Err(no_data(&cell.text())),
            Cell::Text(text)
                if self.format.counts_zeros && hex_digits(text).is_none() && !is_null(text) =>
            {
                return Err(no_data(text));
            }
            Cell::Integer(integer) if self.unit_of_cells.is_none() => {
                return Ok(Amount::whole(integer));
            }
            Cell::Integer(_) | Cell::Text(_) => return self.read_text(&cell.text(), decimal, key),
        }
        Ok(Amount::ZERO)
    }

    fn count_null(&mut self, spelling: &str) {
        self.nulls += 1;
        self.first_null.get_or_insert_with(|| spelling.into());
    }

    fn length(&mut self, bytes: usize) -> Amount {
        self.has_measured_data = true;
        Amount::whole(bytes as u64)
    }

    fn read_text(
        &mut self,
        text: &str,
        decimal: &mut DecimalRule,
        key: &str,
    ) -> Result<Amount, Problem> {
        if let Some(amount @ Amount::Decimal { places, .. }) = plain_decimal(text)
            && decimal.mark == DecimalMark::Point
            && (decimal.witness.is_some()
                || (places == DIGITS_IN_GROUP
                    && decimal.doubtful.is_some()
                    && !text.starts_with('0')))
        {
            return self.in_unit(amount, "", text, key);
        }
        if let Some(digits) = hex_digits(text) {
            return self.read_hex(text, digits);
        }
        if is_null(text) {
            self.count_null(text);
            return Ok(Amount::ZERO);
        }
        let Some(Quantity { number, unit, remark }) = Quantity::of(text) else {
            return Err(Fault::NotANumber.problem(text));
        };
        if number.contains(" /") || number.contains("/ ") {
            return Err(Fault::Pair.problem(text));
        }
        if remark.is_some() {
            self.first_with_remark.get_or_insert_with(|| text.into());
        }
        let amount = decimal.read(text, &number)?;
        self.in_unit(amount, &unit, text, key)
    }

    fn read_hex(&mut self, text: &str, digits: &str) -> Result<Amount, Problem> {
        if self.format.is_data {
            if digits.len() % 2 == 1 {
                return Err(Problem::error(format!(
                    "{} is not whole bytes of data.",
                    quoted(text)
                )));
            }
            if self.format.counts_zeros {
                return Ok(Amount::whole(zero_bytes(digits) as u64));
            }
            return Ok(self.length(digits.len() / 2));
        }
        if let Ok(integer) = u64::from_str_radix(digits, 16) {
            return Ok(Amount::whole(integer));
        }
        match UBig::from_str_radix(digits, 16) {
            Ok(integer) if digits.len() <= MAX_HEX_DIGITS => Ok(Num::from(integer).into()),
            _ => {
                let message = format!(
                    "{} is data, but the first cells of its column are quantities.",
                    quoted(text)
                );
                Err(Problem::error(message).hint("To count its bytes, name the column \"data\"."))
            }
        }
    }

    /// Converts an amount in `unit`, which is empty for a bare number, to the column's unit.
    fn in_unit(
        &mut self,
        amount: Amount,
        unit: &str,
        text: &str,
        key: &str,
    ) -> Result<Amount, Problem> {
        if unit.is_empty() {
            self.has_bare_number |= !amount.is_zero();
        } else if self.unit_of_cells.is_none() {
            let given = self.format.unit.as_deref().filter(|given| factor(unit, given).is_some());
            self.unit_of_cells = Some(given.unwrap_or(unit).into());
        }
        let Some(common) = &self.unit_of_cells else { return Ok(amount) };
        if self.has_bare_number && self.format.unit.as_ref() != Some(common) {
            let message = format!(
                "Some numbers of this column have a unit and some have none, so {} cannot be compared with those above.",
                quoted(text)
            );
            let problem =
                Problem::error(message).hint("Give each a unit, or put one in the header.");
            if is_stray_letter(common) {
                return Err(problem);
            }
            return Err(problem.or(
                format!("read bare numbers as {common}"),
                Choice::Unit(key.into(), common.clone()),
            ));
        }
        if unit.is_empty() {
            return Ok(amount);
        }
        let Some(factor) = factor(unit, common) else {
            let message = format!(
                "{} cannot be converted to {common}, the unit of its column.",
                quoted(text)
            );
            return Err(Problem::error(message)
                .hint("Only times and sizes convert. Use one unit throughout."));
        };
        self.has_converted |= !factor.is_one();
        Ok((amount.exact() * factor).into())
    }

    /// What was assumed in reading it.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        if self.has_measured_data {
            remarks.push(
                "This column holds data, so each cell was read as its length in bytes.".into(),
            );
        }
        if let Some(null) = &self.first_null {
            let cells = count_of(self.nulls, "cell");
            remarks
                .push(format!("{} means no value, and was read as zero in {cells}.", quoted(null)));
        }
        if self.has_gaps {
            remarks.push("Some records have no value for it. Each such gap counts as zero.".into());
        }
        if let Some(cell) = &self.first_with_remark {
            remarks.push(format!(
                "{} was read as an exact number, with no remark. So was each like it.",
                quoted(cell)
            ));
        }
        if let Some(places) = self.store.rounded_places() {
            remarks.push(format!(
                "Its numbers have more digits than a log holds, so they were rounded to {}.",
                count_of(places as usize, "decimal place")
            ));
        }
        if let Some(unit) = self.unit_of_cells.as_ref().filter(|_| self.has_converted) {
            remarks.push(format!("Its numbers were converted to {unit}."));
        }
        remarks
    }
}

fn no_data(cell: &str) -> Problem {
    Problem::error(format!(
        "{} is not hexadecimal data, so its zero bytes are unknown.",
        quoted(cell)
    ))
}

/// What a number in one unit is multiplied by to be in another; `None` if they do not convert.
pub(crate) fn factor(from: &str, to: &str) -> Option<Num> {
    match (Unit::named(from), Unit::named(to)) {
        (Some(from), Some(to)) => (from.kind == to.kind).then(|| from.in_units_of(to)),
        _ => (stem(from) == stem(to)).then_some(Num::ONE),
    }
}
