//! Keeps the link to a log short enough to post.

use super::fragment::encode;
use crate::examples::ExampleCache;
use gasdim_model::Scenario;
use gasdim_table::Grid;

/// This leaves a Discourse post, of 32,000 characters, room for its text.
const MAX_CHARACTERS: usize = 24_000;
/// No log of more bytes than this fits, so none is compressed to find out.
const MAX_BYTES: usize = 1 << 20;

/// The fragment to share. Of a log that does not fit, it holds a sample of whole blocks.
pub fn postable(scenario: &Scenario, example_cache: &ExampleCache) -> String {
    if !scenario.is_log() || scenario.draft.is_some() {
        return encode(scenario, example_cache);
    }
    let (mut sample, mut whole, mut blocks) = (scenario.clone(), None, usize::MAX);
    loop {
        let fragment = (sample.table.len() <= MAX_BYTES || blocks <= 1)
            .then(|| encode(&sample, example_cache));
        let length = match fragment {
            Some(fragment) if fragment.len() <= MAX_CHARACTERS || blocks <= 1 => return fragment,
            Some(fragment) => fragment.len(),
            None => sample.table.len() / 10,
        };
        // A log that fits is never read.
        let read = || Grid::of(&scenario.table).map(|grid| (grid.as_whole_log(), grid));
        let Some((own, grid)) = whole.get_or_insert_with(read) else {
            return encode(scenario, example_cache);
        };
        blocks = ((blocks.min(own.blocks) as u64 * (MAX_CHARACTERS as u64 * 19 / 20)
            / length as u64) as usize)
            .max(1);
        (sample.table, sample.design) = (grid.with_blocks(blocks).write().into(), None);
        sample.sample_of.get_or_insert(own.clone());
    }
}
