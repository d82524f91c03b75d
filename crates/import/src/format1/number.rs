//! Which cells format 1 took for numbers. Their values are left to the reader of the strict table.

use super::limits::{MAX_DIGITS, MAX_EXPONENT};
use gasdim_model::DecimalMark;

/// Any number of this many digits fits a `u64`.
const MAX_PLAIN_DIGITS: usize = 19;
/// There is no `m` (milli or million) and no `B` (bytes or billion), since either would be a guess.
const SUFFIXES: [&str; 6] = ["%", "k", "K", "M", "G", "bn"];

#[derive(PartialEq)]
enum Lexed {
    Zero,
    Positive,
}

#[derive(PartialEq)]
enum LexError {
    NotANumber,
    /// The number is negative, has too many digits or too large an exponent, or divides by zero.
    OutOfRange,
}

/// Returns the value of a short cell of digits and nothing else, which most cells are.
pub(crate) fn plain(text: &str) -> Option<u64> {
    if text.len() > MAX_PLAIN_DIGITS || !is_digits(text) {
        return None;
    }
    text.parse().ok()
}

/// Whether the cell is a blank or a dash, which stand for zero.
pub(crate) fn is_nil(text: &str) -> bool {
    matches!(text, "" | "-" | "--" | "---" | "–" | "—" | "−")
}

/// Whether the cell is a number with either mark, even one that is refused for its sign or size.
pub(crate) fn is_number(text: &str) -> bool {
    if text.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return false;
    }
    let reads_with = |mark| lex(text, mark) != Err(LexError::NotANumber);
    plain(text).is_some() || reads_with(DecimalMark::Point) || reads_with(DecimalMark::Comma)
}

/// Whether the cell is a number that format 1 accepted with this mark.
pub(crate) fn is_valid(text: &str, mark: DecimalMark) -> bool {
    lex(text, mark).is_ok()
}

/// Whether the cell may stand in a column of numbers.
pub(crate) fn is_amount(text: &str, mark: DecimalMark) -> bool {
    is_nil(text) || is_valid(text, mark)
}

pub(crate) fn is_hex(text: &str) -> bool {
    let digits = text.strip_prefix("0x").unwrap_or("");
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// Rewrites a number that has this mark as the strict table writes it. Other text gives `None`.
pub(crate) fn with_point(text: &str, mark: DecimalMark) -> Option<String> {
    if !is_valid(text, mark) {
        return None;
    }
    let (point, thousands) = point_and_thousands(mark);
    let kept = text.chars().filter(|&c| c != thousands && !c.is_whitespace());
    Some(kept.map(|c| if c == point { '.' } else { c }).collect())
}

fn point_and_thousands(mark: DecimalMark) -> (char, char) {
    if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn lex(text: &str, mark: DecimalMark) -> Result<Lexed, LexError> {
    let negated = text
        .strip_prefix(['-', '−', '–'])
        .or_else(|| text.strip_suffix('-'))
        .or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
    let unsigned = negated.or(text.strip_prefix('+')).unwrap_or(text);
    let lexed = lex_fraction(unsigned.trim(), mark)?;
    if negated.is_some() && lexed != Lexed::Zero {
        return Err(LexError::OutOfRange);
    }
    Ok(lexed)
}

fn lex_fraction(text: &str, mark: DecimalMark) -> Result<Lexed, LexError> {
    let Some((numerator, denominator)) = text.split_once(['/', '⁄']) else {
        return lex_decimal(text, mark);
    };
    let numerator = lex_decimal(numerator.trim(), mark)?;
    if lex_decimal(denominator.trim(), mark)? == Lexed::Zero {
        return Err(LexError::OutOfRange);
    }
    Ok(numerator)
}

fn lex_decimal(text: &str, mark: DecimalMark) -> Result<Lexed, LexError> {
    let without_suffix = SUFFIXES.iter().find_map(|suffix| text.strip_suffix(suffix));
    let text = without_suffix.map_or(text, str::trim_end);
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, Some(exponent)),
        None => (text, None),
    };
    let (point, thousands) = point_and_thousands(mark);
    let (integer, fraction) = mantissa.split_once(point).unwrap_or((mantissa, ""));

    let is_integer = is_digits(integer) || (exponent.is_none() && is_grouped(integer, thousands));
    if !is_integer || !is_digits(fraction) || (integer.is_empty() && fraction.is_empty()) {
        return Err(LexError::NotANumber);
    }
    if let Some(exponent) = exponent {
        check_exponent(exponent)?;
    }
    let mut digits = mantissa.bytes().filter(u8::is_ascii_digit);
    if digits.clone().count() > MAX_DIGITS {
        return Err(LexError::OutOfRange);
    }
    Ok(if digits.all(|digit| digit == b'0') { Lexed::Zero } else { Lexed::Positive })
}

fn check_exponent(text: &str) -> Result<(), LexError> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if digits.is_empty() || !is_digits(digits) {
        return Err(LexError::NotANumber);
    }
    match digits.parse::<i32>() {
        Ok(size) if size <= MAX_EXPONENT => Ok(()),
        _ => Err(LexError::OutOfRange),
    }
}

/// Whether `integer` is digits in threes, with one kind of separator between them. Underscores may
/// stand between groups of any length, as they do in code.
fn is_grouped(integer: &str, thousands: char) -> bool {
    let kinds: [&[char]; 4] =
        [&[thousands], &[' ', '\u{a0}', '\u{202f}', '\u{2009}'], &['\'', '’'], &['_']];
    integer.starts_with(|c| ('1'..='9').contains(&c))
        && kinds.into_iter().any(|separators| is_grouped_by(integer, separators))
}

fn is_grouped_by(integer: &str, separators: &[char]) -> bool {
    integer.split(separators).enumerate().all(|(position, group)| {
        let has_right_length = group.len() == 3 || (position == 0 && group.len() < 3);
        plain(group).is_some() && (has_right_length || separators == ['_'])
    })
}
