//! One cell as a number.

use super::problem::Problem;
use dashu_int::UBig;
use gasdim_model::words::quoted;
use gasdim_model::{Amount, DecimalMark, Num, limits};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    NotANumber,
    Negative,
    TooManyDigits,
    HugeExponent,
    ZeroDenominator,
    Pair,
    DecimalComma,
}

/// What stands in a cell whose value is unknown, so that it never passes for a blank.
pub const NO_VALUE: &str = "#NO VALUE";
pub const MERGED: &str = "#MERGED";

/// A number as written: `digits × 10^exponent / denominator`.
pub struct Written {
    digits: String,
    exponent: i32,
    denominator: Option<Box<Written>>,
}

/// The value of a cell of at most 19 digits and nothing else, which most cells are.
pub fn plain(text: &str) -> Option<u64> {
    if text.is_empty() || text.len() > 19 {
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
    let point = text.bytes().position(|byte| byte == b'.').filter(|_| text.len() <= 20)?;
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
    let reads = |mark| !matches!(lex(text, mark), Err(Fault::NotANumber));
    let is_word = text.starts_with(|c: char| c.is_ascii_alphabetic());
    plain(text).is_some() || (!is_word && (reads(DecimalMark::Point) || reads(DecimalMark::Comma)))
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
    match lex(text, DecimalMark::Point) {
        _ if is_nil(text) => Ok(Amount::ZERO),
        Ok(_) if text.contains(" /") || text.contains("/ ") => Err(Fault::Pair),
        Err(Fault::NotANumber) => {
            Err(lex(text, DecimalMark::Comma).map_or_else(|fault| fault, |_| Fault::DecimalComma))
        }
        other => other.map(|written| written.amount()),
    }
}

/// A number written with `mark`, as the strict table writes it; `None` if the text is no such number.
pub fn with_point(text: &str, mark: DecimalMark) -> Option<String> {
    lex(text, mark).ok()?;
    let (point, thousands) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let kept = text.chars().filter(|&c| c != thousands && !c.is_whitespace());
    Some(kept.map(|c| if c == point { '.' } else { c }).collect())
}

pub fn lex(text: &str, mark: DecimalMark) -> Result<Written, Fault> {
    let negated = text
        .strip_prefix(['-', '−', '–'])
        .or_else(|| text.strip_suffix('-'))
        .or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
    let written = unsigned(negated.or(text.strip_prefix('+')).unwrap_or(text).trim(), mark)?;
    if negated.is_some() && !written.is_zero() { Err(Fault::Negative) } else { Ok(written) }
}

fn unsigned(text: &str, mark: DecimalMark) -> Result<Written, Fault> {
    let Some((above, below)) = text.split_once(['/', '⁄']) else { return decimal(text, mark) };
    let (above, below) = (decimal(above.trim(), mark)?, decimal(below.trim(), mark)?);
    if below.is_zero() {
        return Err(Fault::ZeroDenominator);
    }
    Ok(Written { denominator: Some(Box::new(below)), ..above })
}

fn decimal(text: &str, mark: DecimalMark) -> Result<Written, Fault> {
    // No `m` (milli or million) and no `B` (bytes or billion): either would be a guess.
    const SUFFIXES: [(&str, i32); 6] =
        [("%", -2), ("k", 3), ("K", 3), ("M", 6), ("G", 9), ("bn", 9)];
    let suffixed = SUFFIXES
        .iter()
        .find_map(|(suffix, power)| Some((text.strip_suffix(suffix)?.trim_end(), *power)));
    let (text, scale) = suffixed.unwrap_or((text, 0));
    let (mantissa, power) = text.split_once(['e', 'E']).map_or((text, None), |(m, p)| (m, Some(p)));
    let (point, separator) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = mantissa.split_once(point).unwrap_or((mantissa, ""));

    let all_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let well_formed = all_digits(whole) || (power.is_none() && is_grouped(whole, separator));
    let power_digits = power.map(|p| p.strip_prefix(['+', '-']).unwrap_or(p));
    if !well_formed
        || !all_digits(fraction)
        || whole.len() + fraction.len() == 0
        || power_digits.is_some_and(|p| p.is_empty() || !all_digits(p))
    {
        return Err(Fault::NotANumber);
    }
    let digits: String =
        whole.chars().filter(char::is_ascii_digit).chain(fraction.chars()).collect();
    if digits.len() > limits::DIGITS {
        return Err(Fault::TooManyDigits);
    }
    let allowed = |power: &i32| (-limits::EXPONENT..=limits::EXPONENT).contains(power);
    let power =
        power.map_or(Some(0), |p| p.parse().ok().filter(allowed)).ok_or(Fault::HugeExponent)?;
    Ok(Written { digits, exponent: power + scale - fraction.len() as i32, denominator: None })
}

/// Whether `whole` is digits in threes, with one kind of separator between them.
fn is_grouped(whole: &str, thousands: char) -> bool {
    let kinds: [&[char]; 4] =
        [&[thousands], &[' ', '\u{a0}', '\u{202f}', '\u{2009}'], &['\'', '’'], &['_']];
    let fits = |separators: &[char]| {
        whole.split(separators).enumerate().all(|(at, group)| {
            plain(group).is_some()
                && (group.len() == 3 || (at == 0 && group.len() < 3) || separators == ['_'])
        })
    };
    whole.starts_with(|c| ('1'..='9').contains(&c)) && kinds.into_iter().any(fits)
}

impl Written {
    fn is_zero(&self) -> bool {
        self.digits.bytes().all(|digit| digit == b'0')
    }

    pub fn amount(&self) -> Amount {
        let short = plain(&self.digits).filter(|_| self.denominator.is_none()).and_then(|digits| {
            match u8::try_from(-self.exponent) {
                Ok(places) => {
                    (places <= Amount::MAX_PLACES).then_some(Amount::Decimal { digits, places })
                }
                Err(_) => Some(Amount::whole(
                    digits.checked_mul(10u64.checked_pow(self.exponent.try_into().ok()?)?)?,
                )),
            }
        });
        short.unwrap_or_else(|| self.exact().into())
    }

    fn exact(&self) -> Num {
        let digits = Num::from(self.digits.parse::<UBig>().unwrap_or_default());
        let power = UBig::from(10u8).pow(self.exponent.unsigned_abs() as usize);
        let above = if self.exponent < 0 { digits / power } else { digits * power };
        self.denominator.as_ref().map_or(above.clone(), |below| above / below.exact())
    }
}

impl Fault {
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
                    "Put units in the header; k, M and G may follow a number.",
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
    written.map(|written| written.exact()).map_err(|fault| fault.problem(text).to_string())
}
