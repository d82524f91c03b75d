//! What floats have shown of the loss of one group, and of the groups that are one part larger.

use std::cell::Cell;

/// Lower bounds for one group. A score is shared, and its bounds rise as the search learns more.
pub struct GroupScore {
    /// Never above the group's exact loss.
    pub lower_bound: f64,
    /// A lower bound for the group with each further part. It is empty if solving stopped early.
    /// Many scores are remembered, so these are short floats, rounded down.
    pub bounds_with: Box<[Cell<f32>]>,
}

impl GroupScore {
    /// A score that knows nothing more of larger groups.
    pub fn bare(lower_bound: f64) -> Self {
        Self { lower_bound, bounds_with: Box::default() }
    }

    /// A lower bound for the group's loss once `part` joins it.
    pub fn bound_with(&self, part: usize) -> f64 {
        self.bounds_with.get(part).map_or(self.lower_bound, |bound| bound.get().into())
    }

    /// Records another lower bound for the group with `part`.
    pub fn learn(&self, part: usize, lower_bound: f64) {
        if let Some(known) = self.bounds_with.get(part) {
            known.set(known.get().max((lower_bound as f32).next_down()));
        }
    }

    /// Takes over what is known of a group within this one, since a loss never falls as a group grows.
    pub fn inherit(&self, smaller: &Self) {
        for (known, inherited) in self.bounds_with.iter().zip(&smaller.bounds_with) {
            known.set(known.get().max(inherited.get()));
        }
    }
}
