//! Estimates how wide text is in the charts' font, without measuring it.

use crate::figures::clipped;

/// A generous average for the width of a character, in tenths of a pixel.
const AVERAGE_CHARACTER_WIDTH: i32 = 72;

/// The estimate is about right for the widest common interface fonts, and generous for the others.
pub fn text_width(text: &str) -> i32 {
    text.chars().map(width_in_tenths).sum::<i32>() / 10
}

fn width_in_tenths(character: char) -> i32 {
    match character {
        ' ' | 'f' | 'i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '-' | '\'' => 46,
        'r' | 't' | '(' | ')' => 54,
        'D' | 'G' | 'H' | 'N' | 'O' | 'Q' | 'U' => 102,
        'm' | 'w' | 'M' | 'W' | '%' | '×' | '<' | '>' | '=' | '+' | '@' => 120,
        'A'..='Z' => 92,
        // The East Asian scripts start here, and their characters are square.
        '…' | '\u{2e80}'.. => 130,
        _ => 81,
    }
}

/// The width of the widest text, or 0 if there is none.
pub fn widest<'a>(texts: impl Iterator<Item = &'a String>) -> i32 {
    texts.map(|text| text_width(text)).max().unwrap_or(0)
}

/// How many average characters fit in this width.
pub fn characters_in(width: i32) -> usize {
    (10 * width / AVERAGE_CHARACTER_WIDTH).max(1) as usize
}

/// Shortens the text until it fits in this width.
pub fn fitted(text: &str, width: i32) -> String {
    // No character is under half the average width, so longer text need not be tried.
    let max_length = text.chars().count().min(2 * characters_in(width));
    for length in (1..=max_length).rev() {
        let shortened = clipped(text, length);
        if text_width(&shortened) <= width {
            return shortened;
        }
    }
    String::new()
}
