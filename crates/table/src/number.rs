//! Reads one cell as an exact number.
//!
//! [`plain`] and [`plain_decimal`] read the common forms without allocating. [`lex`] reads every
//! form: signs, fractions, exponents, suffixes such as `k`, and digits in groups.

use super::problem::Problem;
use dashu_int::UBig;
use gasdim_model::words::quoted;
use gasdim_model::{Amount, DecimalMark, Num, limits};

/// Every integer of this many digits fits in a `u64`.
const MAX_PLAIN_DIGITS: usize = 19;

/// Why a cell cannot be read as a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    NotANumber,
    Negative,
    TooManyDigits,
    HugeExponent,
    ZeroDenominator,
    /// A slash with a space beside it, as in `100 / 10`, which may separate two values.
    Pair,
    DecimalComma,
}

/// What stands in a cell whose value is unknown, so that it never passes for a blank.
pub const NO_VALUE: &str = "#NO VALUE";
/// The same for a cell that a workbook has merged with another.
pub const MERGED: &str = "#MERGED";

/// A number as written: `digits × 10^exponent / denominator`.
pub struct Written {
    digits: String,
    exponent: i32,
    denominator: Option<Box<Written>>,
}

/// The value of a cell of at most 19 digits and nothing else, which most cells are.
#[inline(always)]
pub fn plain(text: &str) -> Option<u64> {
    if text.is_empty() || text.len() > MAX_PLAIN_DIGITS {
        return None;
    }
    let mut value = 0;
    for byte in text.bytes() {
        let digit = byte.wrapping_sub(b'0');
        if digit > 9 {
            return None;
        }
        value = value * 10 + u64::from(digit);
    }
    Some(value)
}

/// The value of a short cell of digits, a point and digits, which most other cells are.
pub fn plain_decimal(text: &str) -> Option<Amount> {
    if text.len() > MAX_PLAIN_DIGITS + 1 {
        return None;
    }
    let point = text.bytes().position(|byte| byte == b'.')?;
    let places = (text.len() - point - 1) as u8;
    let digits = plain(&text[..point])? * 10u64.pow(places.into()) + plain(&text[point + 1..])?;
    Some(Amount::Decimal { digits, places })
}

/// A blank or a dash, which stand for zero.
pub fn is_nil(text: &str) -> bool {
    matches!(text, "" | "-" | "--" | "---" | "–" | "—" | "−")
}

/// Whether the cell is a number under some convention, even one that is refused for its sign or size.
pub fn is_number(text: &str) -> bool {
    if plain(text).is_some() {
        return true;
    }
    if text.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return false;
    }
    let reads_with = |mark| !matches!(lex(text, mark), Err(Fault::NotANumber));
    reads_with(DecimalMark::Point) || reads_with(DecimalMark::Comma)
}

pub fn is_hex(cell: &str) -> bool {
    cell.strip_prefix("0x")
        .is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_hexdigit()))
}

/// A number of the strict table, whose decimal mark is a point.
pub fn strict(text: &str) -> Result<Amount, Fault> {
    if let Some(amount) = plain(text).map(Amount::whole).or_else(|| plain_decimal(text)) {
        return Ok(amount);
    }
    if is_nil(text) {
        return Ok(Amount::ZERO);
    }
    match lex(text, DecimalMark::Point) {
        Ok(_) if text.contains(" /") || text.contains("/ ") => Err(Fault::Pair),
        Ok(written) => Ok(written.amount()),
        Err(Fault::NotANumber) => {
            // It is refused either way, but a reading with a comma may say better why.
            lex(text, DecimalMark::Comma)?;
            Err(Fault::DecimalComma)
        }
        Err(fault) => Err(fault),
    }
}

/// A number written with `mark`, as the strict table writes it; `None` if the text is no such number.
pub fn with_point(text: &str, mark: DecimalMark) -> Option<String> {
    lex(text, mark).ok()?;
    let (point, thousands) = point_and_thousands(mark);
    let kept = text.chars().filter(|&c| c != thousands && !c.is_whitespace());
    Some(kept.map(|c| if c == point { '.' } else { c }).collect())
}

/// The character before the decimal places, and the one between groups of thousands.
fn point_and_thousands(mark: DecimalMark) -> (char, char) {
    if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') }
}

/// Reads a number in any form. A negative one is a fault, but `-0` is zero.
pub fn lex(text: &str, mark: DecimalMark) -> Result<Written, Fault> {
    let negated = without_minus(text);
    let magnitude = negated.or(text.strip_prefix('+')).unwrap_or(text);
    let written = unsigned(magnitude.trim(), mark)?;
    if negated.is_some() && !written.is_zero() {
        return Err(Fault::Negative);
    }
    Ok(written)
}

/// The `5` of `-5`, or of the accountant's `5-` and `(5)`.
fn without_minus(text: &str) -> Option<&str> {
    text.strip_prefix(['-', '−', '–'])
        .or_else(|| text.strip_suffix('-'))
        .or_else(|| text.strip_prefix('(')?.strip_suffix(')'))
}

/// Reads a decimal, or a fraction of two decimals.
fn unsigned(text: &str, mark: DecimalMark) -> Result<Written, Fault> {
    let Some((numerator, denominator)) = text.split_once(['/', '⁄']) else {
        return decimal(text, mark);
    };
    let numerator = decimal(numerator.trim(), mark)?;
    let denominator = decimal(denominator.trim(), mark)?;
    if denominator.is_zero() {
        return Err(Fault::ZeroDenominator);
    }
    Ok(Written { denominator: Some(Box::new(denominator)), ..numerator })
}

/// Reads a number such as `1,234.5`, `2.5e6` or `36M`.
fn decimal(text: &str, mark: DecimalMark) -> Result<Written, Fault> {
    let (text, suffix_power) = split_suffix(text);
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, Some(exponent)),
        None => (text, None),
    };
    let (point, thousands) = point_and_thousands(mark);
    let (integer, fraction) = mantissa.split_once(point).unwrap_or((mantissa, ""));

    let is_integer = all_digits(integer) || (exponent.is_none() && is_grouped(integer, thousands));
    let is_empty = integer.is_empty() && fraction.is_empty();
    if is_empty || !is_integer || !all_digits(fraction) || !exponent.is_none_or(is_exponent) {
        return Err(Fault::NotANumber);
    }
    let digits: String =
        integer.chars().filter(char::is_ascii_digit).chain(fraction.chars()).collect();
    if digits.len() > limits::DIGITS {
        return Err(Fault::TooManyDigits);
    }
    let power = match exponent.map(str::parse::<i32>) {
        None => 0,
        Some(Ok(power)) if (-limits::EXPONENT..=limits::EXPONENT).contains(&power) => power,
        Some(_) => return Err(Fault::HugeExponent),
    };
    let exponent = power + suffix_power - fraction.len() as i32;
    Ok(Written { digits, exponent, denominator: None })
}

/// The text without its suffix, and the power of ten that the suffix stands for.
fn split_suffix(text: &str) -> (&str, i32) {
    // No `m` (milli or million) and no `B` (bytes or billion): either would be a guess.
    const SUFFIXES: [(&str, i32); 7] =
        [("%", -2), ("k", 3), ("K", 3), ("M", 6), ("G", 9), ("bn", 9), ("T", 12)];
    for (suffix, power) in SUFFIXES {
        if let Some(number) = text.strip_suffix(suffix) {
            return (number.trim_end(), power);
        }
    }
    (text, 0)
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_exponent(text: &str) -> bool {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    !digits.is_empty() && all_digits(digits)
}

/// Whether `integer` is digits in groups, with one kind of separator between them.
fn is_grouped(integer: &str, thousands: char) -> bool {
    let kinds: [&[char]; 4] =
        [&[thousands], &[' ', '\u{a0}', '\u{202f}', '\u{2009}'], &['\'', '’'], &['_']];
    integer.starts_with(|c| ('1'..='9').contains(&c))
        && kinds.into_iter().any(|separators| is_grouped_by(integer, separators))
}

/// Groups have three digits, and the first may have fewer. Underscores allow groups of any length.
fn is_grouped_by(integer: &str, separators: &[char]) -> bool {
    integer.split(separators).enumerate().all(|(position, group)| {
        let is_usual_length = group.len() == 3 || (position == 0 && group.len() < 3);
        plain(group).is_some() && (is_usual_length || separators == ['_'])
    })
}

impl Written {
    fn is_zero(&self) -> bool {
        self.digits.bytes().all(|digit| digit == b'0')
    }

    pub fn amount(&self) -> Amount {
        self.short_amount().unwrap_or_else(|| self.exact().into())
    }

    /// The value as a decimal in one machine word, if it fits.
    fn short_amount(&self) -> Option<Amount> {
        if self.denominator.is_some() {
            return None;
        }
        let digits = plain(&self.digits)?;
        if self.exponent > 0 {
            let scale = 10u64.checked_pow(self.exponent.unsigned_abs())?;
            return digits.checked_mul(scale).map(Amount::whole);
        }
        let places = u8::try_from(-self.exponent).ok()?;
        (places <= Amount::MAX_PLACES).then_some(Amount::Decimal { digits, places })
    }

    fn exact(&self) -> Num {
        let digits = Num::from(self.digits.parse::<UBig>().unwrap_or_default());
        let scale = UBig::from(10u8).pow(self.exponent.unsigned_abs() as usize);
        let numerator = if self.exponent < 0 { digits / scale } else { digits * scale };
        match &self.denominator {
            Some(denominator) => numerator / denominator.exact(),
            None => numerator,
        }
    }
}

impl Fault {
    /// The error for a cell that has this fault and holds `text`.
    pub fn problem(self, text: &str) -> Problem {
        let shown = quoted(text);
        let (message, hint) = match self {
            Self::Negative => {
                (format!("{shown} is negative."), "Use zero or more; leave refunds out.")
            }
            Self::Pair => (
                format!("{shown} may be two values."),
                "Keep one of them, or write a fraction without spaces.",
            ),
            Self::DecimalComma => {
                (format!("{shown} has a decimal comma."), "Use a point, as in 12.5.")
            }
            Self::NotANumber if text == NO_VALUE => (
                "This cell has a formula with no stored value, so it is unknown.".into(),
                "Open the workbook in a spreadsheet and save it again.",
            ),
            Self::NotANumber if text == MERGED => (
                "This cell is merged with a number in another, so its own is unknown.".into(),
                "Give each cell its number.",
            ),
            Self::ZeroDenominator => (format!("{shown} divides by zero."), ""),
            Self::TooManyDigits => (
                format!("{shown} has more than {} digits, which is the limit.", limits::DIGITS),
                "",
            ),
            Self::HugeExponent => (
                format!(
                    "{shown} has an exponent beyond ±{}, which is the limit.",
                    limits::EXPONENT
                ),
                "",
            ),
            Self::NotANumber if text.starts_with('#') || text.starts_with("Err:") => (
                format!("{shown} is a spreadsheet error."),
                "Fix the formula there and copy the table again.",
            ),
            Self::NotANumber if text.starts_with('=') => {
                (format!("{shown} is a formula."), "Paste its value instead.")
            }
            Self::NotANumber
                if text.starts_with(|c: char| c.is_ascii_digit())
                    && text.ends_with(char::is_alphabetic) =>
            {
                (
                    format!("{shown} is not a number."),
                    "Put units in the header; k, M, G and T may follow a number.",
                )
            }
            Self::NotANumber => (
                format!("{shown} is not a number."),
                "Write it like 21000, 0.5, 1/3, 2.5e6, 36M or 25%.",
            ),
        };
        Problem::error(message).hint(hint)
    }
}

/// A number typed as a setting, outside any table. The error says why it is not one.
pub fn setting(text: &str) -> Result<Num, String> {
    let text = text.trim();
    let written = lex(text, DecimalMark::Point).or_else(|_| lex(text, DecimalMark::Comma));
    written.map(|written| written.exact()).map_err(|fault| fault.problem(text).message.to_string())
}
