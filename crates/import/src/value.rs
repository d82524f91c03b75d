//! A cell as people write a quantity: a number, perhaps with a unit, a footnote mark or a tilde.

use gasdim_model::DecimalMark;
use gasdim_table::keywords::is_unlimited;
use gasdim_table::number::{MERGED, NO_VALUE, is_hex, is_nil, is_number, lex};
use gasdim_table::units::Unit;

/// The longest text in brackets that is taken for a footnote mark, such as `[^source]`.
const MAX_FOOTNOTE_BYTES: usize = 20;

/// What stood beside a number and was dropped, which the user is told of.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Remark {
    Footnote,
    Approximate,
}

pub(crate) struct Quantity {
    /// Still with the text's own decimal mark.
    pub number: String,
    pub unit: String,
    pub remark: Option<Remark>,
}

impl Quantity {
    pub(crate) fn of(cell: &str) -> Option<Self> {
        if is_number(cell) {
            return Some(Self { number: cell.into(), unit: String::new(), remark: None });
        }
        if is_hex(cell) || !cell.contains(|c: char| c.is_ascii_digit()) {
            return None;
        }
        let bare = without_footnotes(without_comparison(cell));
        let exact =
            ["~", "≈", "∼", "approx.", "ca."].iter().find_map(|sign| bare.strip_prefix(sign));
        let remark = if exact.is_some() {
            Some(Remark::Approximate)
        } else if bare != cell {
            Some(Remark::Footnote)
        } else {
            None
        };
        let (number, unit) = split_unit(exact.unwrap_or(bare).trim());
        let number = without_lakhs(&number).or_else(|| without_power(&number)).unwrap_or(number);
        is_number(&number).then(|| Self { number, unit: unit.into(), remark })
    }
}

/// Whether the cell says how much, or stands where such a cell should.
pub(crate) fn is_value(cell: &str) -> bool {
    is_number(cell)
        || is_unlimited(cell)
        || Quantity::of(cell).is_some()
        || [MERGED, NO_VALUE].contains(&cell)
}

/// The same, with the dashes that stand for zero and a spreadsheet's errors.
pub(crate) fn is_data(cell: &str) -> bool {
    !cell.is_empty()
        && (is_value(cell) || is_nil(cell) || (cell.starts_with('#') && cell.ends_with('!')))
}

/// A benchmark sets things beside a number: a coloured sign, its spread as in `45 ± 2`, or its change
/// as in `238 (+26)` or `238 (-4%)`.
fn without_comparison(cell: &str) -> &str {
    let mut cell = cell.trim_matches(|c| c == ' ' || is_emoji(c));
    if let Some((mean, spread)) = cell.split_once('±')
        && is_number(spread.trim())
    {
        cell = mean.trim_end();
    }
    match cell.strip_suffix(')').and_then(|rest| rest.rsplit_once(" (")) {
        Some((number, bracketed)) if is_change(bracketed) => number,
        _ => cell,
    }
}

fn is_emoji(c: char) -> bool {
    matches!(c, '\u{2600}'..='\u{27bf}' | '\u{fe0f}' | '\u{1f300}'..='\u{1faff}')
}

fn is_change(text: &str) -> bool {
    (text.starts_with(['+', '-', '−']) || text.ends_with('%'))
        && is_number(text.trim_start_matches(['-', '−']))
}

fn without_footnotes(mut text: &str) -> &str {
    while let Some(rest) = without_last_footnote(text) {
        text = rest.trim_end();
    }
    text
}

fn without_last_footnote(text: &str) -> Option<&str> {
    let Some(unclosed) = text.strip_suffix(']') else {
        return text.strip_suffix(['*', '†', '‡', '§']);
    };
    let (rest, mark) = unclosed.rsplit_once('[')?;
    let is_mark = mark.starts_with('^') || mark.len() == 1 || mark.parse::<u8>().is_ok();
    (is_mark && mark.len() <= MAX_FOOTNOTE_BYTES).then_some(rest)
}

/// Splits `$5` or `5 ms` into the number and its unit.
fn split_unit(text: &str) -> (String, &str) {
    if let Some(number) = text.strip_prefix(['$', '€', '£']) {
        let currency = &text[..text.len() - number.len()];
        return (number.trim().into(), currency);
    }
    if let Some(number) = with_short_multiplier(text) {
        return (number, "");
    }
    if is_number(text) {
        return (text.into(), "");
    }
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[number.len()..];
    // These letters look like digits, so `1O` is a slip for 10, and not 1 in some unit.
    if !number.ends_with(' ') && unit.chars().all(|letter| "OoIl".contains(letter)) {
        return (text.into(), "");
    }
    let number = number.trim_end();
    (with_short_multiplier(number).unwrap_or(number.into()), unit)
}

/// Turns `3 million` into `3M`; `None` if the text ends in no such word.
fn with_short_multiplier(text: &str) -> Option<String> {
    let text = text.to_lowercase();
    for (word, suffix) in [("thousand", "k"), ("million", "M"), ("billion", "G")] {
        if let Some(number) = text.strip_suffix(word) {
            return Some(format!("{}{suffix}", number.trim_end()));
        }
    }
    None
}

/// Indian grouping, as in `2,00,000`.
fn without_lakhs(number: &str) -> Option<String> {
    let groups: Vec<&str> = number.split('.').next()?.split(',').collect();
    let [first, middle @ .., last] = &groups[..] else { return None };
    let is_indian = (1..=2).contains(&first.len()) && !first.starts_with('0') && last.len() == 3;
    (is_indian && !middle.is_empty() && middle.iter().all(|group| group.len() == 2))
        .then(|| number.replace(',', ""))
}

/// `3.6 × 10^7` and `2^20`. Any other raised number may be a footnote mark, and is not read.
/// That goes for a bare `10^0` to `10^2`, and for two to a power under ten. Two to the 64th or more
/// does not fit the integer that it is worked out in.
fn without_power(number: &str) -> Option<String> {
    let (base, power) = number.split_once('^')?;
    let power: i8 = power.trim().trim_matches(['(', ')']).replace('−', "-").parse().ok()?;
    match base.trim().strip_suffix("10").map(str::trim_end) {
        Some("") => (!(0..3).contains(&power)).then(|| format!("1e{power}")),
        Some(factor) => {
            Some(format!("{}e{power}", factor.strip_suffix(['×', 'x', '*', '·'])?.trim_end()))
        }
        None => {
            (base.trim() == "2" && (10..64).contains(&power)).then(|| (1u64 << power).to_string())
        }
    }
}

/// The digits after `0x`, or after the `\x` that PostgreSQL writes. There may be none.
pub(crate) fn hex_digits(text: &str) -> Option<&str> {
    let digits = ["0x", "0X", "\\x"].iter().find_map(|prefix| text.strip_prefix(prefix))?;
    digits.bytes().all(|byte| byte.is_ascii_hexdigit()).then_some(digits)
}

/// How many of the bytes that these hexadecimal digits spell are zero.
pub(crate) fn zero_bytes(digits: &str) -> usize {
    digits.as_bytes().chunks(2).filter(|byte| *byte == b"00").count()
}

/// The only mark under which a cell is a number, if it has a mark and is no number under the other.
pub(crate) fn only_mark(cell: &str) -> Option<DecimalMark> {
    let number = Quantity::of(cell)?.number;
    match (lex(&number, DecimalMark::Point).is_ok(), lex(&number, DecimalMark::Comma).is_ok()) {
        (true, false) => Some(DecimalMark::Point),
        (false, true) => Some(DecimalMark::Comma),
        _ => None,
    }
}

/// Whether a letter after a number is more likely a slip than a unit, so that no fix should drop it.
pub(crate) fn is_stray_letter(unit: &str) -> bool {
    // These may be metres, million or billion.
    unit.chars().count() == 1 && !"mMbB".contains(unit) && Unit::named(unit).is_none()
}
