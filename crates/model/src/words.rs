//! Names and counts as they stand in a sentence.

/// A quotation is cut after this many characters, so that a long cell cannot swamp a message.
const MAX_QUOTED_CHARS: usize = 60;
/// A list names this many things, and only counts the others.
const MAX_LISTED_NAMES: usize = 20;

/// A user's text in quotes, cut short and on one line.
pub fn quoted(text: &str) -> String {
    let mut chars = text.chars();
    let mut shown = String::new();
    for c in chars.by_ref().take(MAX_QUOTED_CHARS) {
        shown.push(if c.is_control() { ' ' } else { c });
    }
    if chars.next().is_some() {
        shown.push('…');
    }
    format!("\"{shown}\"")
}

/// The first few names in quotes, and how many more there are.
pub fn some_of(names: &[impl AsRef<str>]) -> String {
    let listed = names.iter().take(MAX_LISTED_NAMES).map(|name| quoted(name.as_ref()));
    let list = listed.collect::<Vec<_>>().join(", ");
    if names.len() <= MAX_LISTED_NAMES {
        return list;
    }
    format!("{list} and {} more", grouped(names.len() - MAX_LISTED_NAMES))
}

/// A count with its noun, such as "1 block" or "2 mixes".
pub fn count_of(count: usize, noun: &str) -> String {
    let plural_ending = if noun.ends_with('x') { "es" } else { "s" };
    let ending = if count == 1 { "" } else { plural_ending };
    format!("{} {noun}{ending}", grouped(count))
}

/// A whole number with commas between its thousands.
pub fn grouped(number: impl ToString) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (position, digit) in digits.chars().enumerate() {
        if position > 0 && (digits.len() - position).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}
