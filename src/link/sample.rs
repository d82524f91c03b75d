//! Keeps the link to a log short enough to post.

use super::encode;
use crate::model::Scenario;
use crate::table::Grid;

/// This leaves a Discourse post, of 32,000 characters, room for its text.
const MOST_CHARACTERS: usize = 24_000;
/// No log of more bytes than this fits, so none is compressed to find out.
const MOST_BYTES: usize = 1 << 20;

/// The fragment to share. Of a log that does not fit, it holds evenly spaced whole blocks.
pub fn postable(scenario: &Scenario) -> String {
    let is_sampled = scenario.is_log() && scenario.draft.is_none();
    let Some(grid) = is_sampled.then(|| Grid::of(&scenario.table)).flatten() else {
        return encode(scenario);
    };
    let (own, mut sample) = (grid.as_whole_log(), scenario.clone());
    let mut blocks = own.blocks;
    loop {
        let fragment = (sample.table.len() <= MOST_BYTES || blocks <= 1).then(|| encode(&sample));
        let length = match fragment {
            Some(fragment) if fragment.len() <= MOST_CHARACTERS || blocks <= 1 => return fragment,
            Some(fragment) => fragment.len(),
            None => sample.table.len() / 10,
        };
        blocks =
            ((blocks as u64 * (MOST_CHARACTERS as u64 * 19 / 20) / length as u64) as usize).max(1);
        (sample.table, sample.design) = (grid.with_blocks(blocks).write().into(), None);
        sample.sample_of.get_or_insert(own.clone());
    }
}
