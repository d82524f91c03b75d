//! A table as its differences from a shipped example. This is a stored format.

use gasdim_model::{limits, shared_ends};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::ops::Not;

/// Its pieces, the CRC-32 of the table that they make, and whether they cut the example [`with_quotes`].
#[derive(Serialize, Deserialize)]
pub struct Patch(Vec<Piece>, u32, #[serde(default, skip_serializing_if = "Not::not")] bool);

/// Skips so many bytes of the example, copies so many, and then adds this text.
#[derive(Default, Serialize, Deserialize)]
struct Piece(i64, usize, String);

fn name(line: &str) -> &str {
    line.split(',').next().unwrap_or(line)
}

/// The first edit in the grid puts every name with a semicolon in quotes, which would take two pieces a row.
fn with_quotes(example: &str) -> String {
    let quoted = |line: &str| match name(line) {
        name if name.contains(';') && !name.starts_with(['#', '"']) => {
            format!("\"{name}\"{}", &line[name.len()..])
        }
        _ => line.into(),
    };
    example.split_inclusive('\n').map(quoted).collect()
}

impl Patch {
    /// `None` when most of the table is new.
    pub fn between(example: &str, table: &str) -> Option<Self> {
        let has_quotes = table.matches("\n\"").count() > example.matches("\n\"").count();
        let example = &if has_quotes { with_quotes(example) } else { example.into() };
        let line_at = |at: usize| example[at..].split_inclusive('\n').next().unwrap_or("");
        let (mut starts, mut at) = (HashMap::new(), 0);
        for line in example.split_inclusive('\n') {
            starts.entry(line).or_insert(at);
            starts.entry(name(line)).or_insert(at);
            at += line.len();
        }
        let (mut pieces, mut next_line, mut copied_to) = (vec![Piece::default()], 0, 0);
        let mut add = |from: usize, length: usize, text: &str| {
            let last = pieces.len() - 1;
            if from == copied_to && pieces[last].2.is_empty() || length == 0 {
                pieces[last].1 += length;
                pieces[last].2 += text;
            } else {
                pieces.push(Piece(from as i64 - copied_to as i64, length, text.into()));
            }
            copied_to = if length == 0 { copied_to } else { from + length };
        };
        for line in table.split_inclusive('\n') {
            // The line that it comes from is the next one, one that is the same, or one of its name.
            let find = |key: fn(&str) -> &str| match key(line_at(next_line)) == key(line) {
                true => Some(next_line),
                false => starts.get(key(line)).copied(),
            };
            let at = find(|line| line).or_else(|| find(name)).unwrap_or(next_line);
            let (start, end) = shared_ends(line_at(at), line);
            next_line = at + line_at(at).len();
            add(at, start, &line[start..line.len() - end]);
            add(next_line - end, end, "");
        }
        let copied: usize = pieces.iter().map(|piece| piece.1).sum();
        (2 * copied >= table.len())
            .then(|| Self(pieces, crc32fast::hash(table.as_bytes()), has_quotes))
    }

    /// `None` if it was not made for this example.
    pub fn apply(&self, example: &str) -> Option<String> {
        let example = if self.2 { with_quotes(example) } else { example.into() };
        let (mut table, mut at) = (String::new(), 0usize);
        for Piece(skipped, length, text) in &self.0 {
            let from = at.checked_add_signed(isize::try_from(*skipped).ok()?)?;
            at = from.checked_add(*length)?;
            table.extend([example.get(from..at)?, text]);
            (table.len() <= limits::BYTES).then_some(())?;
        }
        (crc32fast::hash(table.as_bytes()) == self.1).then_some(table)
    }
}
