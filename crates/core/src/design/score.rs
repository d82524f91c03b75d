use std::cell::Cell;

/// What floats have shown of one group.
pub struct Score {
    /// Never above the group's exact loss.
    pub floor: f64,
    /// A floor for the group with each further part. Empty if solving stopped early.
    pub floors_with: Box<[Cell<f32>]>,
}

impl Score {
    pub fn bare(floor: f64) -> Self {
        Self { floor, floors_with: Box::default() }
    }

    /// A floor for the group's loss once `part` joins it.
    pub fn floor_with(&self, part: usize) -> f64 {
        self.floors_with.get(part).map_or(self.floor, |floor| floor.get().into())
    }

    /// Records another such floor.
    pub fn learn(&self, part: usize, floor: f64) {
        self.floors_with
            .get(part)
            .into_iter()
            .for_each(|known| known.set(known.get().max((floor as f32).next_down())));
    }

    /// Takes over what is known of a group within this one.
    pub fn inherit(&self, smaller: &Self) {
        self.floors_with
            .iter()
            .zip(&smaller.floors_with)
            .for_each(|(own, other)| own.set(own.get().max(other.get())));
    }
}
