//! A cell as people write a quantity: a number, perhaps with a unit, a footnote mark or a tilde.

use gasdim_table::keywords::is_unlimited;
use gasdim_table::number::{MERGED, NO_VALUE, is_hex, is_nil, is_number};

#[derive(Clone, Copy, PartialEq)]
pub enum Remark {
    Footnote,
    Approximate,
}

pub struct Value {
    /// Still with the text's own decimal mark.
    pub number: String,
    pub unit: String,
    pub remark: Option<Remark>,
}

impl Value {
    pub fn of(cell: &str) -> Option<Self> {
        if is_number(cell) {
            return Some(Self { number: cell.into(), unit: String::new(), remark: None });
        }
        if is_hex(cell) || !cell.contains(|c: char| c.is_ascii_digit()) {
            return None;
        }
        let bare = without_footnotes(without_comparison(cell));
        let exact =
            ["~", "≈", "∼", "approx.", "ca."].iter().find_map(|sign| bare.strip_prefix(sign));
        let remark =
            exact.map(|_| Remark::Approximate).or((bare != cell).then_some(Remark::Footnote));
        let (number, unit) = split_unit(exact.unwrap_or(bare).trim());
        let number = without_lakhs(&number).or_else(|| without_power(&number)).unwrap_or(number);
        is_number(&number).then(|| Self { number, unit: unit.into(), remark })
    }
}

/// Whether the cell says how much, or stands where such a cell should.
pub fn is_value(cell: &str) -> bool {
    is_number(cell)
        || is_unlimited(cell)
        || Value::of(cell).is_some()
        || [MERGED, NO_VALUE].contains(&cell)
}

/// The same, with the dashes that stand for zero and a spreadsheet's errors.
pub fn is_data(cell: &str) -> bool {
    !cell.is_empty()
        && (is_value(cell) || is_nil(cell) || (cell.starts_with('#') && cell.ends_with('!')))
}

/// A benchmark sets a coloured sign beside a number, its spread as in `45 ± 2`, or its change as in `238 (+26)` or `238 (-4%)`.
fn without_comparison(cell: &str) -> &str {
    let cell = cell.trim_matches(
        |c| matches!(c, ' ' | '\u{2600}'..='\u{27bf}' | '\u{fe0f}' | '\u{1f300}'..='\u{1faff}'),
    );
    let is_change = |own: &str| {
        (own.starts_with(['+', '-', '−']) || own.ends_with('%'))
            && is_number(own.trim_start_matches(['-', '−']))
    };
    let cell = cell
        .split_once('±')
        .filter(|(_, spread)| is_number(spread.trim()))
        .map_or(cell, |(mean, _)| mean.trim_end());
    let halves = cell.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
    halves.filter(|(_, own)| is_change(own)).map_or(cell, |(number, _)| number)
}

fn without_footnotes(mut text: &str) -> &str {
    loop {
        let is_mark = |mark: &str| {
            mark.len() <= 20
                && (mark.starts_with('^') || mark.len() == 1 || mark.parse::<u8>().is_ok())
        };
        let bracketed = text
            .strip_suffix(']')
            .and_then(|rest| rest.rsplit_once('['))
            .filter(|(_, mark)| is_mark(mark));
        match bracketed.map(|(rest, _)| rest).or_else(|| text.strip_suffix(['*', '†', '‡', '§']))
        {
            Some(rest) => text = rest.trim_end(),
            None => return text,
        }
    }
}

fn split_unit(text: &str) -> (String, &str) {
    if let Some(number) = text.strip_prefix(['$', '€', '£']) {
        return (number.trim().into(), &text[..text.len() - number.len()]);
    }
    let number = text.trim_end_matches(char::is_alphabetic);
    let (number, unit) =
        if is_number(text) { (text, "") } else { (number.trim_end(), &text[number.len()..]) };
    let scales = [("thousand", "k"), ("million", "M"), ("billion", "G")];
    let scaled = |text: &str| {
        scales.iter().find_map(|(word, suffix)| {
            Some(format!("{}{suffix}", text.to_lowercase().strip_suffix(word)?.trim_end()))
        })
    };
    scaled(text)
        .map_or_else(|| (scaled(number).unwrap_or(number.into()), unit), |number| (number, ""))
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
