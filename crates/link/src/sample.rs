//! Keeps the link to a log short enough to post.

use super::fragment::encode;
use crate::examples::ExampleCache;
use gasdim_model::Scenario;
use gasdim_model::words::grouped;
use gasdim_table::Grid;

/// This leaves a Discourse post, of 32,000 characters, room for its text.
const MAX_CHARACTERS: usize = 24_000;
/// No log of more bytes than this fits, so none is compressed to find out.
const MAX_BYTES: usize = 1 << 20;
/// How many bytes of such a log are taken to make one character of a fragment. A higher guess
/// leaves more rounds of shrinking to do, and a lower one may keep fewer blocks than would fit.
const BYTES_PER_CHARACTER: usize = 10;
/// A sample aims a little under the limit, since blocks differ in size. Aiming closer would keep
/// more blocks, but take more rounds.
const TARGET_CHARACTERS: usize = MAX_CHARACTERS * 19 / 20;

/// What a collected log's transaction adds to a link. Ethereum's example takes about this much.
const CHARACTERS_PER_TRANSACTION: usize = 10;

/// How long the link to a collected log will be, for someone who means to post it.
pub fn link_forecast(transactions: usize) -> String {
    let length = (transactions * CHARACTERS_PER_TRANSACTION).next_multiple_of(1000) + 1000;
    if length <= MAX_CHARACTERS {
        return format!(
            "Its link will have about {} characters, which a forum post holds.",
            grouped(length)
        );
    }
    format!("Its link will hold only a sample. {}", link_rule())
}

pub fn link_rule() -> String {
    format!(
        "A collected transaction adds about {CHARACTERS_PER_TRANSACTION} characters. To fit a forum post, a link stops at {}, with a sample of about {} transactions.",
        grouped(MAX_CHARACTERS),
        grouped(MAX_CHARACTERS / CHARACTERS_PER_TRANSACTION)
    )
}

/// The fragment to share. Of a log that does not fit, it holds a sample of whole blocks.
pub fn postable(scenario: &Scenario, example_cache: &ExampleCache) -> String {
    if !scenario.is_log() || scenario.draft.is_some() {
        return encode(scenario, example_cache);
    }
    let mut length = match try_to_fit(scenario, example_cache) {
        FragmentFit::Fits(fragment) => return fragment,
        FragmentFit::TooLong(length) => length,
    };
    // A log that fits is never read.
    let Some(grid) = Grid::of(&scenario.table) else { return encode(scenario, example_cache) };
    let whole_log = grid.as_whole_log();
    let mut block_count = whole_log.blocks;

    let mut sample = scenario.clone();
    sample.design = None;
    // A sample of a sample still stands for the first log.
    sample.sample_of.get_or_insert(whole_log);
    loop {
        // The product may not fit in the 32 bits of a `usize` on the page.
        let scaled = block_count as u64 * TARGET_CHARACTERS as u64 / length as u64;
        block_count = (scaled as usize).max(1);
        sample.table = grid.with_blocks(block_count).write().into();
        if block_count == 1 {
            return encode(&sample, example_cache);
        }
        length = match try_to_fit(&sample, example_cache) {
            FragmentFit::Fits(fragment) => return fragment,
            FragmentFit::TooLong(length) => length,
        };
    }
}

enum FragmentFit {
    Fits(String),
    /// The fragment has this many characters, by count or by estimate.
    TooLong(usize),
}

fn try_to_fit(scenario: &Scenario, example_cache: &ExampleCache) -> FragmentFit {
    if scenario.table.len() > MAX_BYTES {
        return FragmentFit::TooLong(scenario.table.len() / BYTES_PER_CHARACTER);
    }
    let fragment = encode(scenario, example_cache);
    if fragment.len() > MAX_CHARACTERS {
        return FragmentFit::TooLong(fragment.len());
    }
    FragmentFit::Fits(fragment)
}
