//! The tables that ship with gasdim. examples/index.json lists them, and docs/chains.md describes them.
//!
//! Links refer to them, so a file never changes: a correction is a new file with a new id.

#[cfg(test)]
mod tests;

use std::borrow::Cow;

/// What the page needs to recognise an example. It holds these and not the tables, which it fetches.
struct Fingerprint {
    id: &'static str,
    /// The CRC-32 of the file.
    checksum: u32,
    /// The hash of the file's first line.
    title: u32,
    /// The hash of its second line.
    source: u32,
}

macro_rules! text_of {
    ($id:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/", $id, ".csv"))
    };
}

macro_rules! examples {
    ($($id:literal $checksum:literal,)*) => {
        static FINGERPRINTS: &[Fingerprint] = &[$(fingerprint($id, $checksum, text_of!($id))),*];
        static TEXTS: &[&str] = &[$(text_of!($id)),*];
    };
}

// build.rs writes this call of `examples!`.
include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// The CRC-32 of examples that shipped without their `enforced` rows. Links hold them in full, and
/// they are no one's edits.
const EARLIER_VERSIONS: [u32; 3] = [0x78d9fb64, 0x785beef1, 0xb817cbd0];

const fn fingerprint(id: &'static str, checksum: u32, text: &str) -> Fingerprint {
    let (title, second_line) = hash_of_line(text, 0);
    let (source, _) = hash_of_line(text, second_line);
    Fingerprint { id, checksum, title, source }
}

/// The FNV-1a hash of the line that starts at `start`, and where the next line starts.
const fn hash_of_line(text: &str, start: usize) -> (u32, usize) {
    let bytes = text.as_bytes();
    let mut hash = 0x811c9dc5u32;
    let mut position = start;
    while position < bytes.len() && bytes[position] != b'\n' {
        hash = (hash ^ bytes[position] as u32).wrapping_mul(0x01000193);
        position += 1;
    }
    (hash, position + 1)
}

/// The example that a strict table says it is: by its title and its source, or else by one of them.
pub fn claimed_by(table: &str) -> Option<&'static str> {
    let notes = table.lines().take_while(|line| line.starts_with('#'));
    let hashes: Vec<u32> = notes.map(|line| hash_of_line(line, 0).0).collect();
    let first_line = *hashes.first()?;
    let has_title = |example: &&Fingerprint| example.title == first_line;
    let has_source = |example: &&Fingerprint| hashes.contains(&example.source);

    let by_both = FINGERPRINTS.iter().filter(has_title).find(has_source);
    let by_title = FINGERPRINTS.iter().find(has_title);
    let by_source = FINGERPRINTS.iter().find(has_source);
    let example = by_both.or(by_title).or(by_source)?;
    if EARLIER_VERSIONS.contains(&crc32fast::hash(table.as_bytes())) {
        return None;
    }
    Some(example.id)
}

pub fn is_unchanged(table: &str) -> bool {
    let checksum = crc32fast::hash(table.as_bytes());
    FINGERPRINTS.iter().any(|example| example.checksum == checksum)
}

pub fn is_known(id: &str) -> bool {
    FINGERPRINTS.iter().any(|example| example.id == id)
}

/// The examples that are at hand, by id. The page fetches each when it is first wanted.
#[derive(Default)]
pub struct ExampleCache(Vec<(String, Cow<'static, str>)>);

impl ExampleCache {
    pub fn full() -> Self {
        let mut cache = Self::default();
        for (example, &text) in FINGERPRINTS.iter().zip(TEXTS) {
            cache.0.push((example.id.into(), text.into()));
        }
        cache
    }

    pub fn put(&mut self, id: String, text: String) {
        self.0.push((id, text.into()));
    }

    pub fn text(&self, id: &str) -> Option<&str> {
        let (_, text) = self.0.iter().find(|(cached_id, _)| cached_id == id)?;
        Some(text)
    }

    /// The id and the text of the example that `table` says it is.
    pub fn original_of(&self, table: &str) -> Option<(&'static str, &str)> {
        let id = claimed_by(table)?;
        Some((id, self.text(id)?))
    }
}
