//! What a number format, such as `0.0" ms"`, says of the number in its cell.
//!
//! A cell stores 36 and shows `36 ms`. It is written as it is shown, but not rounded, and later
//! stages convert the unit or refuse it as they would in any text.

use super::number_text::{days_as_seconds, number_text};
use std::cmp::Ordering;

/// Excel allows a format this many characters, and this many sections.
pub(crate) const MAX_CODE_CHARACTERS: usize = 255;
pub(crate) const MAX_SECTIONS: usize = 4;
/// Entry n has the words that stand for n + 1 commas, each of which divides by a thousand.
const MULTIPLIERS: [&str; 4] =
    ["k thousand tsd", "m mm mn mio mil million", "g b bn mrd billion", "t tn trillion"];
/// These currency signs are read before a number. Any other unit is read as a word after it.
const LEADING_SIGNS: [&str; 3] = ["$", "€", "£"];
const CURRENCY_WORDS: [(&str, &str); 6] =
    [("¥", "yen"), ("₹", "INR"), ("₩", "KRW"), ("₽", "RUB"), ("₿", "BTC"), ("Ξ", "ETH")];

/// A format in Excel's notation, whose sections are for numbers of different sizes.
pub(crate) struct NumberFormat {
    sections: Vec<FormatSection>,
}

impl NumberFormat {
    pub(crate) fn parse(code: &str) -> Self {
        let code: String = code.chars().take(MAX_CODE_CHARACTERS).collect();
        let mut rest = code.as_str();
        let mut sections = Vec::new();
        while !rest.is_empty() && sections.len() < MAX_SECTIONS {
            let mut section = FormatSection::default();
            rest = section.read(rest);
            sections.push(section);
        }
        Self { sections }
    }

    /// Whether the format says nothing that the stored number does not say.
    pub(crate) fn is_plain(&self) -> bool {
        self.sections.iter().all(FormatSection::is_plain)
    }

    /// Returns the cell's text, or `None` if the format adds nothing to this number.
    pub(crate) fn apply(&self, number: f64) -> Option<String> {
        // The sections for negative numbers and for zero come later, and have the unit of the first.
        let section = self.sections.iter().find(|section| section.is_for(number))?;
        if section.is_plain() {
            return None;
        }
        if section.is_duration() {
            return Some(days_as_seconds(number));
        }
        Some(section.with_unit(number))
    }
}

/// A test such as `[>=1000]`.
struct Condition {
    accepted: &'static [Ordering],
    bound: f64,
}

impl Condition {
    fn parse(text: &str) -> Option<Self> {
        use Ordering::{Equal, Greater, Less};
        let bound = text.trim_start_matches(['<', '>', '=']);
        let accepted: &[Ordering] = match &text[..text.len() - bound.len()] {
            "<" => &[Less],
            "<=" => &[Less, Equal],
            "=" => &[Equal],
            "<>" => &[Less, Greater],
            ">=" => &[Greater, Equal],
            ">" => &[Greater],
            _ => return None,
        };
        Some(Self { accepted, bound: bound.trim().parse().ok()? })
    }
}

#[derive(Default)]
struct FormatSection {
    condition: Option<Condition>,
    /// The text that is shown before the digits, among them, and after them.
    prefix: String,
    infix: String,
    suffix: String,
    has_digits: bool,
    is_percentage: bool,
    /// Each comma after the digits divides the number by a thousand.
    scaling_commas: usize,
    /// The letters that stand for parts of a date or a time, in lower case.
    time_letters: String,
    /// Whether it counts hours, minutes or seconds without end, as `[h]` does.
    is_elapsed_time: bool,
}

impl FormatSection {
    /// Reads up to the semicolon that ends the section, and returns what follows it.
    fn read<'a>(&mut self, mut code: &'a str) -> &'a str {
        loop {
            if let Some(rest) = after_word_for_digits(code) {
                self.add_digit();
                code = rest;
            }
            let mut characters = code.chars();
            let Some(character) = characters.next() else { return "" };
            match character {
                ';' => return characters.as_str(),
                '"' => self.add_text(characters.by_ref().take_while(|&c| c != '"')),
                '\\' => self.add_text(characters.next()),
                // These pad the cell with the next character, or with its width.
                '_' | '*' => {
                    characters.next();
                }
                '[' => {
                    let inside: String = characters.by_ref().take_while(|&c| c != ']').collect();
                    self.add_bracketed(&inside);
                }
                '0'..='9' | '#' | '?' | '@' => self.add_digit(),
                '.' => {}
                ',' => self.scaling_commas += usize::from(self.has_digits),
                '%' => self.is_percentage = true,
                _ if !self.has_digits && "ymdhsegbaYMDHSEGBA".contains(character) => {
                    self.time_letters.push(character.to_ascii_lowercase());
                }
                _ => self.add_text([character]),
            }
            code = characters.as_str();
        }
    }

    fn add_digit(&mut self) {
        self.has_digits = true;
        // A comma among the digits only groups them.
        self.scaling_commas = 0;
        self.infix += &std::mem::take(&mut self.suffix);
    }

    fn add_text(&mut self, text: impl IntoIterator<Item = char>) {
        let side = if self.has_digits { &mut self.suffix } else { &mut self.prefix };
        side.extend(text.into_iter().map(|c| if c.is_whitespace() { ' ' } else { c }));
    }

    /// Brackets hold a currency with its locale, elapsed time, a condition or a colour.
    fn add_bracketed(&mut self, inside: &str) {
        if let Some(currency) = inside.strip_prefix('$') {
            self.add_text(currency.chars().take_while(|&c| c != '-'));
        } else if !inside.is_empty() && inside.chars().all(|c| "hmsHMS".contains(c)) {
            self.is_elapsed_time = true;
        } else if let Some(condition) = Condition::parse(inside) {
            self.condition = Some(condition);
        }
    }

    fn is_for(&self, number: f64) -> bool {
        let Some(Condition { accepted, bound }) = &self.condition else { return true };
        number.partial_cmp(bound).is_some_and(|order| accepted.contains(&order))
    }

    /// `m` is a month unless hours or seconds stand beside it, and `AM/PM` marks a time of day.
    fn is_duration(&self) -> bool {
        let letters = &self.time_letters;
        self.is_elapsed_time
            || (letters.contains(['h', 's']) && letters.chars().all(|c| "hms".contains(c)))
    }

    fn is_plain(&self) -> bool {
        if self.is_duration() {
            return false;
        }
        let is_date = !self.time_letters.is_empty();
        let texts = [&self.prefix, &self.infix, &self.suffix];
        is_date
            || self.is_percentage
            || !self.has_digits
            || texts.iter().all(|text| without_ornament(text).is_empty())
    }

    fn with_unit(&self, number: f64) -> String {
        let prefix = without_ornament(&self.prefix);
        let infix = without_ornament(&self.infix);
        let suffix = without_ornament(&self.suffix);
        // Such text would run into the digits, and might make another number of them.
        if !infix.is_empty()
            || prefix.ends_with(char::is_numeric)
            || suffix.starts_with(char::is_numeric)
        {
            let parts: Vec<&str> =
                [prefix, infix, suffix].into_iter().filter(|part| !part.is_empty()).collect();
            return format!("{} (its number format adds {})", number_text(number), parts.join(" "));
        }
        // In `0,"k"` the comma and the letter cancel out. In `0," KB"` the number must be divided.
        let (divisor, suffix) = match self.after_multiplier(suffix) {
            Some(unit) => (1.0, unit),
            None if suffix.is_empty() => (1.0, suffix),
            None => (1000f64.powi(self.scaling_commas as i32), suffix),
        };
        between(prefix, &number_text(number / divisor), suffix)
    }

    /// Returns the rest of the suffix, if its first word only undoes the scaling commas.
    fn after_multiplier<'a>(&self, suffix: &'a str) -> Option<&'a str> {
        let multipliers = MULTIPLIERS.get(self.scaling_commas.checked_sub(1)?)?;
        let word_end = suffix.find(|c: char| !c.is_alphabetic()).unwrap_or(suffix.len());
        let (word, rest) = suffix.split_at(word_end);
        let is_multiplier = multipliers.split(' ').any(|listed| listed.eq_ignore_ascii_case(word));
        is_multiplier.then_some(rest.trim_start())
    }
}

/// Passes over `General` or the `E+` of an exponent, whose letters are neither text nor a date.
fn after_word_for_digits(code: &str) -> Option<&str> {
    for word in ["general", "e+", "e-"] {
        if let Some((start, rest)) = code.split_at_checked(word.len())
            && start.eq_ignore_ascii_case(word)
        {
            return Some(rest);
        }
    }
    None
}

/// Trims spaces, brackets, arrows and the like, which say nothing of a number's size.
fn without_ornament(text: &str) -> &str {
    text.trim_matches(|c: char| {
        let is_currency = matches!(c, '$' | '¢'..='¥' | '\u{20a0}'..='\u{20cf}');
        !(c.is_alphanumeric() || is_currency || c == '%' || c == '‰')
    })
}

/// Writes a number with its texts, and moves a currency to the side on which it is read.
fn between(prefix: &str, number: &str, suffix: &str) -> String {
    if prefix.is_empty() && LEADING_SIGNS.contains(&suffix) {
        return format!("{suffix}{number}");
    }
    if LEADING_SIGNS.contains(&prefix) {
        return format!("{prefix}{number} {suffix}").trim_end().to_owned();
    }
    let words = match currency_word(prefix) {
        Some(currency) => [number, suffix, currency],
        None => [prefix, number, currency_word(suffix).unwrap_or(suffix)],
    };
    words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Returns the word for a currency's sign. A code such as `CHF` is its own word.
fn currency_word(text: &str) -> Option<&str> {
    if text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_uppercase()) {
        return Some(text);
    }
    CURRENCY_WORDS.iter().find(|(sign, _)| *sign == text).map(|(_, word)| *word)
}
