//! Estimates how wide text is in the charts' font, without measuring it.

use crate::figures::clipped;
use gasdim_model::shared_ends;

/// A generous average for the width of a character, in tenths of a pixel.
const AVERAGE_CHARACTER_WIDTH: i32 = 72;

/// The estimate is about right for the widest common interface fonts, and generous for the others.
pub(super) fn text_width(text: &str) -> i32 {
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
pub(super) fn widest<'a>(texts: impl Iterator<Item = &'a String>) -> i32 {
    texts.map(|text| text_width(text)).max().unwrap_or(0)
}

/// How many average characters fit in this width.
pub(super) fn characters_in(width: i32) -> usize {
    (10 * width / AVERAGE_CHARACTER_WIDTH).max(1) as usize
}

/// Shortens the text until it fits in this width.
pub(super) fn fitted(text: &str, width: i32) -> String {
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

/// Shortens each name to fit, in such a way that different names stay different.
pub(super) fn fitted_apart(names: &[&String], width: i32) -> Vec<String> {
    let clashes = |labels: &[String], index: usize| {
        (0..names.len())
            .filter(|&other| labels[other] == labels[index] && names[other] != names[index])
            .collect::<Vec<_>>()
    };
    let plain: Vec<String> = names.iter().map(|name| fitted(name, width)).collect();

    // A name that clashes skips on to the word in which it differs from its nearest rival.
    let mut skipped = plain.clone();
    for (index, name) in names.iter().enumerate() {
        let shared =
            clashes(&plain, index).into_iter().map(|other| shared_ends(names[other], name).0).max();
        if let Some(shared) = shared {
            let word_start = name[..shared].trim_end_matches(char::is_alphabetic).len();
            let is_far_back = name[word_start..shared].chars().count() > characters_in(width) / 2;
            let start = if is_far_back || word_start == 0 { shared } else { word_start };
            skipped[index] = fitted(&format!("…{}", &name[start..]), width);
        }
    }

    let numbered = |index: usize| match clashes(&skipped, index).is_empty() {
        true => skipped[index].clone(),
        false => fitted(&format!("{} {}", index + 1, names[index]), width),
    };
    (0..names.len()).map(numbered).collect()
}

#[test]
fn different_names_stay_different_however_little_space_there_is() {
    let names = [
        "pallet_assets::transfer_keep_alive",
        "pallet_assets::transfer_all",
        "pallet_nfts::transfer_all",
        "pallet_assets::mint",
        "bn254_pairing_1",
        "bn254_pairing_2",
        "add",
    ]
    .map(String::from);
    for width in (35..300).step_by(5) {
        let labels = fitted_apart(&names.iter().collect::<Vec<_>>(), width);
        for (index, label) in labels.iter().enumerate() {
            assert!(
                text_width(label) <= width && !labels[..index].contains(label),
                "{width}: {labels:?}"
            );
        }
    }
}
