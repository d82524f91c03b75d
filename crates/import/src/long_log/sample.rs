//! Keeps whole blocks from all over a log whose length is not known yet.

use gasdim_model::limits;

/// The most rows of a log that does not fit in a table.
const ROWS: usize = 10_000;

#[derive(Default)]
pub struct Sample {
    rows: Vec<(usize, Box<str>)>,
    /// About one block in two to this power is kept.
    halvings: u32,
    bytes: usize,
}

impl Sample {
    pub fn offer(&mut self, block: usize, row: &str) {
        // Only a single block can be this long after thinning, and the rest of it is then left out.
        if halvings_survived(block) < self.halvings
            || (self.halvings > 0 && block == 0 && self.rows.len() >= ROWS)
        {
            return;
        }
        self.rows.push((block, row.into()));
        self.bytes += row.len();
        let is_long = self.halvings > 0
            || self.rows.len() > limits::OPERATIONS
            || self.bytes > limits::BYTES / 2;
        while is_long && self.rows.len() > ROWS {
            self.halvings += 1;
            self.rows.retain(|(block, _)| halvings_survived(*block) >= self.halvings);
            if self.rows.iter().all(|(block, _)| *block == 0) {
                self.rows.truncate(ROWS);
            }
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn text(&self) -> String {
        self.rows.iter().map(|(_, row)| &**row).collect()
    }
}

/// As if by tossing a coin, since a fixed stride would miss whatever recurs between its steps. The
/// first block survives them all, so that the sample is never empty.
fn halvings_survived(block: usize) -> u32 {
    if block == 0 {
        return u32::MAX;
    }
    fastrand::Rng::with_seed(block as u64).u64(..).trailing_zeros()
}
