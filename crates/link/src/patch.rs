//! A table as its differences from a shipped example. This is a stored format.

use gasdim_model::{limits, shared_ends};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::ops::Not;

/// The way from an example to a table. It is a tuple so that its JSON is a short array.
#[derive(Serialize, Deserialize)]
pub(crate) struct ExamplePatch(
    Vec<Piece>,
    /// The CRC-32 of the table that the pieces make.
    u32,
    /// Whether the pieces cut the example [`with_quotes`].
    #[serde(default, skip_serializing_if = "Not::not")]
    bool,
);

/// Skips so many bytes of the example, copies so many, and then adds this text.
/// A negative skip goes back.
#[derive(Default, Serialize, Deserialize)]
struct Piece(i64, usize, String);

impl ExamplePatch {
    /// Returns `None` when most of the table is new, so that a patch would save little.
    pub(crate) fn between(example: &str, table: &str) -> Option<Self> {
        let has_quotes = count_quoted_names(table) > count_quoted_names(example);
        let example = if has_quotes { with_quotes(example) } else { example.into() };
        let pieces = pieces_between(&example, table);
        let copied: usize = pieces.iter().map(|Piece(_, length, _)| length).sum();
        if 2 * copied < table.len() {
            return None;
        }
        Some(Self(pieces, crc32fast::hash(table.as_bytes()), has_quotes))
    }

    /// Returns the table, or `None` if the patch was not made for this example.
    pub(crate) fn apply(&self, example: &str) -> Option<String> {
        let Self(pieces, checksum, has_quotes) = self;
        let example = if *has_quotes { with_quotes(example) } else { example.into() };
        let mut table = String::new();
        let mut copied_to = 0usize;
        for Piece(skip, length, text) in pieces {
            let start = copied_to.checked_add_signed(isize::try_from(*skip).ok()?)?;
            copied_to = start.checked_add(*length)?;
            table.push_str(example.get(start..copied_to)?);
            table.push_str(text);
            if table.len() > limits::BYTES {
                return None;
            }
        }
        (crc32fast::hash(table.as_bytes()) == *checksum).then_some(table)
    }
}

/// Makes each line of the table from the two ends of one line of the example, and new text between.
fn pieces_between(example: &str, table: &str) -> Vec<Piece> {
    let starts = line_starts(example);
    let mut writer = PieceWriter::default();
    let mut next_start = 0;
    for line in table.split_inclusive('\n') {
        // The best source is an equal line, and then one of the same name. The next line is
        // preferred among those, since it needs no skip, and it is also the last resort.
        let next_line = line_at(example, next_start);
        let start = if next_line == line {
            next_start
        } else if let Some(&start) = starts.get(line) {
            start
        } else if row_name(next_line) == row_name(line) {
            next_start
        } else {
            starts.get(row_name(line)).copied().unwrap_or(next_start)
        };
        let source = line_at(example, start);
        next_start = start + source.len();

        let (prefix, suffix) = shared_ends(source, line);
        writer.copy(start, prefix);
        writer.insert(&line[prefix..line.len() - suffix]);
        writer.copy(next_start - suffix, suffix);
    }
    writer.finish()
}

/// Turns copies and insertions into as few pieces as their order allows.
#[derive(Default)]
struct PieceWriter {
    finished: Vec<Piece>,
    current: Piece,
    /// Where in the example the last copy ended.
    copied_to: usize,
}

impl PieceWriter {
    fn copy(&mut self, start: usize, length: usize) {
        if length == 0 {
            return;
        }
        let Piece(_, copied, text) = &mut self.current;
        if start == self.copied_to && text.is_empty() {
            *copied += length;
        } else {
            let next = Piece(start as i64 - self.copied_to as i64, length, String::new());
            self.finished.push(std::mem::replace(&mut self.current, next));
        }
        self.copied_to = start + length;
    }

    fn insert(&mut self, new_text: &str) {
        let Piece(_, _, text) = &mut self.current;
        text.push_str(new_text);
    }

    fn finish(mut self) -> Vec<Piece> {
        self.finished.push(self.current);
        self.finished
    }
}

/// For each line and each row name, the offset of the first line that has it.
fn line_starts(text: &str) -> HashMap<&str, usize> {
    let mut starts = HashMap::new();
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        starts.entry(line).or_insert(start);
        starts.entry(row_name(line)).or_insert(start);
        start += line.len();
    }
    starts
}

/// The line that begins at this offset, with its line end.
fn line_at(text: &str, start: usize) -> &str {
    text[start..].split_inclusive('\n').next().unwrap_or("")
}

fn row_name(line: &str) -> &str {
    line.split(',').next().unwrap_or(line)
}

fn count_quoted_names(text: &str) -> usize {
    text.matches("\n\"").count()
}

/// The example with every name that has a semicolon in quotes. The first edit in the grid writes
/// them so, which would otherwise take two pieces a row.
fn with_quotes(example: &str) -> String {
    let mut quoted = String::new();
    for line in example.split_inclusive('\n') {
        let name = row_name(line);
        if name.contains(';') && !name.starts_with(['#', '"']) {
            quoted.push_str(&format!("\"{name}\"{}", &line[name.len()..]));
        } else {
            quoted.push_str(line);
        }
    }
    quoted
}
