//! Exact numbers as short decimals that never mislead.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use gasdim_model::words::grouped;
use gasdim_model::{Num, WrittenUnit, magnitude_in_bits};
use gasdim_results::SMALL_GAIN;

#[derive(Clone, Copy, PartialEq)]
pub enum Round {
    Nearest,
    /// For figures that must not look safer than they are, such as an overrun.
    Up,
    /// For limits and lower bounds.
    Down,
}

fn times_ten_to(number: &Num, power: i32) -> Num {
    let factor = UBig::from(10u8).pow(power.unsigned_abs() as usize);
    if power < 0 { number / factor } else { number * factor }
}

/// `number` is not negative.
pub(crate) fn fixed(number: &Num, places: usize, round: Round) -> String {
    let scaled = times_ten_to(number, places as i32);
    let digits: IBig = match round {
        Round::Nearest => scaled.round(),
        Round::Up => scaled.ceil(),
        Round::Down => scaled.floor(),
    };
    let digits = format!("{digits:0>width$}", width = places + 1);
    let (integer, fraction) = digits.split_at(digits.len() - places);
    format!("{}{}{fraction}", grouped(integer), if places > 0 { "." } else { "" })
}

/// The power of ten of a positive number's first digit.
pub fn magnitude(number: &Num) -> i32 {
    // 0.30103 is the logarithm of 2. The estimate starts too high, and the loop corrects it.
    let mut power = (magnitude_in_bits(number) * 30_103 / 100_000) as i32 + 2;
    while times_ten_to(number, -power) < Num::ONE {
        power -= 1;
    }
    power
}

/// To this many significant digits, but whole numbers in full.
pub fn significant(number: &Num, digits: i32, round: Round) -> String {
    if *number < Num::ZERO {
        return format!("-{}", significant(&-number, digits, round));
    }
    let power = if number.is_zero() { 0 } else { magnitude(number) };
    let shortest = |number: &Num, max_places: i32| {
        let places = (0..max_places)
            .find(|&places| times_ten_to(number, places).is_int())
            .unwrap_or(max_places.max(0));
        fixed(number, places as usize, round)
    };
    if power < -4 || (power >= 15 && !(number.is_int() && power < 24)) {
        return format!("{}e{power}", shortest(&times_ten_to(number, -power), digits - 1));
    }
    shortest(number, digits - 1 - power)
}

/// A limit as proposals write it, with three digits: `140M`, `60.7M` or `2,000`.
pub fn compact(number: &Num, round: Round) -> String {
    with_suffix(number, 3, round)
}

pub fn with_suffix(number: &Num, digits: i32, round: Round) -> String {
    let power = if number.is_zero() { 0 } else { magnitude(number) };
    let (shift, suffix) = match power {
        5 => (3, "k"),
        6..9 => (6, "M"),
        9..12 => (9, "G"),
        _ => (0, ""),
    };
    significant(&times_ten_to(number, -shift), digits, round) + suffix
}

pub fn decimal(number: &Num) -> String {
    significant(number, 4, Round::Nearest)
}

/// A factor with at least `places` decimals, and more if it would look like 1 when it is not.
fn factor(number: &Num, places: usize, round: Round) -> String {
    if *number < Num::ONE / Num::from(10u8) || *number >= Num::from(100_000u32) {
        return significant(number, 4, round);
    }
    let looks_right = |text: &String| number.is_one() || text.trim_end_matches('0') != "1.";
    (places..=9).map(|places| fixed(number, places, round)).find(looks_right).unwrap_or_else(|| {
        let (sign, gap) =
            if *number > Num::ONE { ('+', number - Num::ONE) } else { ('−', Num::ONE - number) };
        format!("(1 {sign} {})", significant(&gap, 2, Round::Nearest))
    })
}

/// A loss as it stands in a headline or a table.
pub fn loss(number: &Num) -> String {
    factor(number, 3, Round::Nearest)
}

/// A lower bound on a loss that is shown with `places` decimals. One that meets the loss reads the same,
/// and one that is just under it gets the digits that show the gap, unless it would then read higher.
pub fn bound(number: &Num, loss: &Num, places: usize) -> String {
    let shown = |number| factor(number, places, Round::Nearest);
    if number == loss {
        return shown(loss);
    }
    let scaled = times_ten_to(number, places as i32);
    let is_close = shown(number) == shown(loss) && scaled < Num::from(scaled.round());
    factor(number, if is_close { places + 2 } else { places }, Round::Down)
}

/// A lower bound and the loss above it, with enough digits that their difference reads about true.
pub fn bracket(bound: &Num, loss: &Num) -> (String, String) {
    let width = loss - bound;
    let places =
        (3..7).find(|&places| times_ten_to(&width, places as i32) >= Num::ONE).unwrap_or(7);
    (factor(bound, places, Round::Down), factor(loss, places, Round::Nearest))
}

/// An overrun never looks smaller than it is, and its excess over 1 never much larger.
pub fn overrun(number: &Num) -> String {
    let excess = number - Num::ONE;
    let power = if excess > Num::ZERO { magnitude(&excess) } else { 0 };
    if power < -8 {
        return format!("(1 + {})", significant(&excess, 2, Round::Up));
    }
    let is_whole_at = |places: i32| times_ten_to(number, places).is_int();
    let places = (3..1 - power).find(|&places| is_whole_at(places)).unwrap_or((1 - power).max(3));
    factor(number, places as usize, Round::Up)
}

/// A bound from above on how far a ratio exceeds 1, as a percentage. No reader needs one below 0.001%.
pub fn excess(ratio: &Num) -> String {
    let hundredths = times_ten_to(&(ratio - Num::ONE), 2);
    let least = if hundredths.is_zero() { Num::ZERO } else { times_ten_to(&Num::ONE, -3) };
    significant(&hundredths.max(least), 2, Round::Up) + "%"
}

/// The same for a bound from below, which never looks larger than it is.
pub fn excess_at_least(ratio: &Num) -> String {
    significant(&times_ten_to(&(ratio - Num::ONE), 2), 2, Round::Down) + "%"
}

/// A gain matters to the verdict when it is over this ratio.
pub(crate) fn gain_threshold() -> Num {
    Num::from(100 + SMALL_GAIN) / Num::from(100u8)
}

/// A gain as a factor, such as `2.3×`. One beside the threshold gets the digits that show its side.
pub fn ratio(number: &Num, places: usize) -> String {
    if number.is_one() {
        return "1×".into();
    }
    let threshold = gain_threshold();
    let shown = |number: &Num, places: usize| factor(number, places, Round::Nearest);
    let shows_its_side = |&more: &usize| {
        more < 2 || *number == threshold || shown(number, more) != shown(&threshold, more)
    };
    shown(number, (places..6).find(shows_its_side).unwrap_or(6)) + "×"
}

/// A loss in a sentence or on a chart.
pub fn brief_loss(number: &Num) -> String {
    if number.is_one() { "1".into() } else { factor(number, 2, Round::Nearest) }
}

/// How much more fits, for a ratio above 1: `26% more`, or `2.0× as much`.
pub fn gain(ratio: &Num) -> String {
    if reads_best_in_percent(ratio) {
        return format!("{} more", percent(&(ratio - Num::ONE), 0));
    }
    let places = if *ratio >= Num::from(100u8) { 0 } else { 1 };
    format!("{}× as much", factor(ratio, places, Round::Nearest))
}

/// The same for a bound from above, which never looks smaller than it is.
pub fn gain_at_most(ratio: &Num) -> String {
    if reads_best_in_percent(ratio) {
        return format!("{} more", excess(ratio));
    }
    format!("{}× as much", significant(ratio, 3, Round::Up))
}

/// The same for a bound from below.
pub fn gain_at_least(ratio: &Num) -> String {
    if reads_best_in_percent(ratio) {
        return format!("{} more", excess_at_least(ratio));
    }
    format!("{}× as much", significant(ratio, 3, Round::Down))
}

/// A gain under 1.5 is given as a percentage, and any other as a factor.
fn reads_best_in_percent(ratio: &Num) -> bool {
    ratio * Num::from(2u8) < Num::from(3u8)
}

/// A small count as a word.
pub fn in_words(count: usize) -> String {
    let words = ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];
    count
        .checked_sub(1)
        .and_then(|index| words.get(index))
        .map_or(count.to_string(), |word| (*word).into())
}

/// One of gasdim's own phrases, at the start of a sentence.
pub fn capitalised(text: &str) -> String {
    text[..1].to_uppercase() + &text[1..]
}

/// Those of these sentences that are not empty, as one paragraph.
pub fn joined<const N: usize>(sentences: [&str; N]) -> String {
    let sentences = sentences.into_iter().map(str::trim).filter(|sentence| !sentence.is_empty());
    sentences.collect::<Vec<_>>().join(" ")
}

/// A share as a percentage, which shows as 0% or 100% only when it is exactly that.
pub fn percent(share: &Num, places: usize) -> String {
    let hundredths = times_ten_to(share, 2);
    if hundredths.is_int() || *share > Num::from(100u8) {
        return decimal(&hundredths) + "%";
    }
    for places in places..=4 {
        let text = fixed(&hundredths, places, Round::Nearest);
        if !reads_as_none_or_all(&text) {
            return text + "%";
        }
    }
    if *share > Num::ONE {
        "just over 100%".into()
    } else if hundredths > Num::ONE {
        "just under 100%".into()
    } else {
        "under 0.0001%".into()
    }
}

fn reads_as_none_or_all(percentage: &str) -> bool {
    let (integer, decimals) = percentage.split_once('.').unwrap_or((percentage, ""));
    matches!(integer, "0" | "100") && decimals.bytes().all(|digit| digit == b'0')
}

/// An estimated share, to the nearest percent.
pub fn estimate(share: f64) -> String {
    format!("{}%", (100.0 * share).round() as i64).replace('-', "−")
}

/// A constant's value in the unit that it was written with, such as `120 GiB`.
pub fn in_unit(value: &Num, unit: &WrittenUnit) -> String {
    significant(&(value / &unit.size), 6, Round::Nearest) + &unit.suffix
}

/// The share of a block that a loss of `alpha`, at least 1, leaves unused.
pub fn unused(alpha: &Num) -> Num {
    Num::ONE - Num::ONE / alpha
}

/// A ratio of new to old as a rise or a fall.
pub fn change(ratio: &Num) -> String {
    match ratio.cmp(&Num::ONE) {
        std::cmp::Ordering::Equal => "same".into(),
        std::cmp::Ordering::Greater => signed('+', &(ratio - Num::ONE)),
        std::cmp::Ordering::Less => signed('−', &(Num::ONE - ratio)),
    }
}

fn signed(sign: char, share: &Num) -> String {
    let text = percent(share, 1);
    let digits = text.find(|c: char| c.is_ascii_digit()).unwrap_or(0);
    format!("{}{sign}{}", &text[..digits], &text[digits..])
}

/// The number as a fraction, if that is short and says more than its decimal.
pub fn short_fraction(number: &Num) -> Option<String> {
    let small = |bits: usize| bits <= 10;
    (!number.is_int()
        && small(number.numerator().bit_len())
        && small(number.denominator().bit_len()))
    .then(|| number.to_string())
}

/// A number in a sentence: its fraction if that is short, and its decimal if not.
pub fn fraction_or_decimal(number: &Num) -> String {
    short_fraction(number).unwrap_or_else(|| decimal(number))
}

/// Such as `1.375× (11/8)`.
pub fn times(number: &Num) -> String {
    format!(
        "{}×{}",
        loss(number),
        short_fraction(number).map_or(String::new(), |fraction| format!(" ({fraction})"))
    )
}

/// `a`, `a and b`, `a, b and c`; beyond `max_items` items, the rest are counted.
pub fn list(mut items: Vec<String>, max_items: usize) -> String {
    if items.len() > max_items + 1 {
        let more = items.len() - max_items;
        items.truncate(max_items);
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, rest)) => format!("{} and {last}", rest.join(", ")),
        None => String::new(),
    }
}

/// Text on one line, of at most `max_length` characters.
pub fn clipped(text: &str, max_length: usize) -> String {
    let is_long = text.chars().nth(max_length).is_some();
    let kept = text.chars().take(if is_long { max_length.saturating_sub(1) } else { max_length });
    let mut line: String = kept.map(|c| if is_hidden(c) { ' ' } else { c }).collect();
    if is_long {
        line.push('…');
    }
    line
}

/// The same for a name. Long names often start alike, so it is the middle that goes.
pub fn clipped_name(name: &str, max_length: usize) -> String {
    let length = name.chars().count();
    if length <= max_length {
        return clipped(name, max_length);
    }
    let kept_end = max_length / 3;
    let end: String = name.chars().skip(length - kept_end).collect();
    clipped(name, max_length - kept_end) + &clipped(&end, kept_end)
}

/// Marks that turn the direction of writing count too: they would garble the figures around a name.
fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// Text as lines of at most `max_length` characters.
pub fn wrapped(text: &str, max_length: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace().map(|word| clipped(word, max_length)) {
        match lines
            .last_mut()
            .filter(|line| line.chars().count() + word.chars().count() < max_length)
        {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word),
        }
    }
    lines
}
