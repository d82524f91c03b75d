//! The tables that ship with gasdim. See docs/chains.md.
//!
//! Links refer to them, so a file never changes: a correction is a new file with a new id.

#[cfg(test)]
mod tests;

use std::borrow::Cow;

macro_rules! examples {
    ($($id:literal $checksum:literal),* $(,)?) => {
        /// Each id, with the marks of its title and its source. The page holds these and not the tables.
        static MARKS: &[(&str, [u32; 2])] =
            &[$(($id, marks(include_str!(concat!("../../../../examples/", $id, ".csv"))))),*];
        static CHECKSUMS: &[u32] = &[$($checksum),*];
        static TEXTS: &[&str] = &[$(include_str!(concat!("../../../../examples/", $id, ".csv"))),*];
    };
}

// Each with the CRC-32 of its file.
examples![
    "avalanche-acp103" 0xb0f47bd9,
    "bitcoin-2024" 0x639d9b9a,
    "cardano-2024" 0x6a3bde42,
    "ethereum-eip7706-today" 0x1da38455,
    "ethereum-eip8011" 0x1560b005,
    "ethereum-opcodes-prague" 0x05a60201,
    "ethereum-proving-2025" 0x1101b45e,
    "ethereum-state-gas" 0x933337a4,
    "ethereum-transactions" 0xbf39f917,
    "ethereum-transactions-one-clock" 0xc677b5f8,
    "megaeth-rex5" 0xadc592dc,
    "paper-figure1" 0xb6c8d071,
    "paper-table1" 0x1bd65709,
    "paper-table3" 0x825992f8,
    "polkadot-weights" 0x5707a956,
    "solana-2025" 0x66532d4c,
    "starknet-sequencer" 0x4de64b71,
    "stellar-2026" 0x4d60d2ac,
    "zcash-zip218-draft" 0xba3ac218,
    // These are no longer on the opening page, but released links build on them.
    "avalanche-p-chain" 0xeaa20a21,
    "bitcoin" 0xb9e8246e,
    "cardano" 0xbb261d7b,
    "ethereum-2025-traffic" 0x9c595af4,
    "ethereum-eip7706" 0x598d3cf5,
    "ethereum-eip8037" 0x510d3f02,
    "ethereum-opcodes" 0x21ecf479,
    "ethereum-proving" 0x8df9bec3,
    "megaeth" 0x445504b8,
    "polkadot-asset-hub" 0xde669a62,
    "solana" 0x1ab11354,
    "solana-busy-accounts" 0xde6a4f24,
    "starknet" 0x2fcad786,
    "stellar-soroban" 0xefd89526,
    "zcash-zip218" 0xa2a157db,
];

/// The CRC-32 of examples that shipped without their `enforced` rows. Links hold them in full, and
/// they are no one's edits.
const RETIRED: [u32; 3] = [0x78d9fb64, 0x785beef1, 0xb817cbd0];

/// The FNV-1a hash of the line that starts at `at`, and where the next one starts.
const fn mark(text: &str, mut at: usize) -> (u32, usize) {
    let mut hash = 0x811c9dc5u32;
    while at < text.len() && text.as_bytes()[at] != b'\n' {
        hash = (hash ^ text.as_bytes()[at] as u32).wrapping_mul(0x01000193);
        at += 1;
    }
    (hash, at + 1)
}

const fn marks(text: &str) -> [u32; 2] {
    let (title, next) = mark(text, 0);
    [title, mark(text, next).0]
}

/// The example that a strict table says it is: by its title and its source, or else by one of them.
pub fn claimed_by(table: &str) -> Option<&'static str> {
    let notes = table.lines().take_while(|line| line.starts_with('#'));
    let notes: Vec<u32> = notes.map(|line| mark(line, 0).0).collect();
    let first_line = *notes.first()?;
    let has_title = |&&(_, [title, _]): &&(&str, [u32; 2])| title == first_line;
    let has_source = |&&(_, [_, source]): &&(&str, [u32; 2])| notes.contains(&source);
    let (id, _) = (MARKS.iter().filter(has_title).find(has_source))
        .or_else(|| MARKS.iter().find(has_title))
        .or_else(|| MARKS.iter().find(has_source))?;
    (!RETIRED.contains(&crc32fast::hash(table.as_bytes()))).then_some(id)
}

pub fn is_unchanged(table: &str) -> bool {
    CHECKSUMS.contains(&crc32fast::hash(table.as_bytes()))
}

pub fn is_known(id: &str) -> bool {
    MARKS.iter().any(|(own, _)| *own == id)
}

/// The examples that are at hand. The page fetches each when it is first wanted.
#[derive(Default)]
pub struct ExampleCache(Vec<(String, Cow<'static, str>)>);

impl ExampleCache {
    pub fn full() -> Self {
        Self(MARKS.iter().zip(TEXTS).map(|((id, _), &text)| ((*id).into(), text.into())).collect())
    }

    pub fn put(&mut self, id: String, text: String) {
        self.0.push((id, text.into()));
    }

    pub fn text(&self, id: &str) -> Option<&str> {
        self.0.iter().find(|(own, _)| own == id).map(|(_, text)| &**text)
    }

    /// The id and the text of the example that `table` says it is.
    pub fn original_of(&self, table: &str) -> Option<(&'static str, &str)> {
        claimed_by(table).and_then(|id| Some((id, self.text(id)?)))
    }
}
