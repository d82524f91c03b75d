//! Keeps the node's address and the headers' values out of messages. A node may quote a key back.

use percent_encoding::percent_decode_str;

/// Shorter parts, such as `v3`, are no keys, and would blank out ordinary words.
const MIN_PART_CHARACTERS: usize = 4;
const MAX_MESSAGE_CHARACTERS: usize = 200;

pub(crate) struct Secret {
    /// In lower case, longest first.
    parts: Vec<String>,
}

impl Secret {
    pub(crate) fn of(address: &str, header_values: &[&str]) -> Self {
        let decoded = percent_decode_str(address).decode_utf8_lossy();
        let mut parts = Vec::new();
        for spelling in [address, &decoded] {
            parts.push(spelling.to_ascii_lowercase());
            // Some hosts have the key in their own name.
            let pieces = spelling.split(['/', '?', '&', '=', ':', '@', '#', '.']).skip(1);
            parts.extend(pieces.map(str::to_ascii_lowercase));
        }
        // The first of several words is a scheme, such as Bearer.
        for value in header_values {
            parts.push(value.to_ascii_lowercase());
            parts.extend(value.split([' ', '=', ';', ',']).skip(1).map(str::to_ascii_lowercase));
        }
        parts.retain(|part| part.len() >= MIN_PART_CHARACTERS);
        parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
        Self { parts }
    }

    /// Words from outside, made fit to show.
    pub(crate) fn removed_from(&self, words: &str) -> String {
        let mut text: String =
            words.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
        for part in &self.parts {
            let lower = text.to_ascii_lowercase();
            let mut cleaned = String::new();
            let mut end = 0;
            for (start, _) in lower.match_indices(part) {
                cleaned += &text[end..start];
                cleaned.push('…');
                end = start + part.len();
            }
            text = cleaned + &text[end..];
        }
        text.trim().trim_end_matches('.').chars().take(MAX_MESSAGE_CHARACTERS).collect()
    }
}
