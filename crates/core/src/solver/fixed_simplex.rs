//! A packing program in floats with a few limits, small enough to copy at every branch of a search.

use super::dot;

const GAIN: f64 = 1e-9;
const TINY: f64 = 1e-8;
const MAX_PIVOTS: usize = 100;
/// Stands in the place of an item for the unused part of a limit.
const SLACK: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct FixedColumn<const N: usize> {
    pub usage: [f64; N],
    pub value: f64,
}

/// A feasible basis. The items are kept by the caller, who may add more between calls.
#[derive(Clone, Copy)]
pub struct FixedSimplex<const N: usize> {
    inverse: [[f64; N]; N],
    members: [u32; N],
    levels: [f64; N],
    /// An item that could grow without end, and how far it was taken.
    endless: (u32, f64),
    pub prices: [f64; N],
    pub value: f64,
}

impl<const N: usize> FixedSimplex<N> {
    pub fn new(room: [f64; N]) -> Self {
        Self {
            inverse: std::array::from_fn(|r| std::array::from_fn(|q| f64::from(r == q))),
            members: [SLACK; N],
            // The hair breaks ties, which keeps the simplex from cycling.
            levels: std::array::from_fn(|q| room[q] * (1.0 + 1e-9 * q as f64)),
            endless: (SLACK, 0.0),
            prices: [0.0; N],
            value: 0.0,
        }
    }

    /// The items in use, with their levels.
    pub fn levels(&self) -> impl Iterator<Item = (usize, f64)> {
        let all = self.members.into_iter().zip(self.levels).chain([self.endless]);
        all.filter(|&(item, level)| item != SLACK && level > 0.0)
            .map(|(item, level)| (item as usize, level))
    }

    /// Stops at the optimum or once the value is `enough`, and returns the work that it took.
    pub fn optimize(&mut self, items: &[FixedColumn<N>], enough: f64) -> u64 {
        let mut work = 0;
        for _ in 0..MAX_PIVOTS {
            if self.value >= enough {
                break;
            }
            work += ((items.len() + 2 * N) * (N + 2)) as u64;
            let Some((gain, entering, usage)) = self.best_to_add(items) else { break };
            let steps = self.inverse.each_ref().map(|row| dot(row, &usage));
            let (mut leaving, mut level) = (None, f64::INFINITY);
            for (r, &step) in steps.iter().enumerate() {
                if step > TINY && self.levels[r] < level * step {
                    (leaving, level) = (Some(r), self.levels[r] / step);
                }
            }
            if leaving.is_none() {
                level = (2.0 * enough - self.value) / gain;
            }
            self.value += gain * level;
            for (own, step) in self.levels.iter_mut().zip(steps) {
                *own = (*own - step * level).max(0.0);
            }
            let Some(leaving) = leaving else {
                self.endless = (entering, level);
                break;
            };
            let share = 1.0 / steps[leaving];
            let pivot = self.inverse[leaving].map(|entry| entry * share);
            for (row, step) in self.inverse.iter_mut().zip(steps) {
                (0..N).for_each(|q| row[q] -= step * pivot[q]);
            }
            (0..N).for_each(|q| self.prices[q] += gain * pivot[q]);
            (self.inverse[leaving], self.members[leaving]) = (pivot, entering);
            self.levels[leaving] = level;
        }
        work
    }

    /// What gains most at these prices: its gain, its number and its usage.
    fn best_to_add(&self, items: &[FixedColumn<N>]) -> Option<(f64, u32, [f64; N])> {
        let (mut most, mut best) = (GAIN, None);
        for (at, item) in items.iter().enumerate() {
            let gain = item.value - dot(&item.usage, &self.prices);
            if gain > most {
                (most, best) = (gain, Some(at));
            }
        }
        let freed =
            (0..N).fold(0, |q, own| if self.prices[own] < self.prices[q] { own } else { q });
        if -self.prices[freed] > most {
            let usage = std::array::from_fn(|q| f64::from(q == freed));
            return Some((-self.prices[freed], SLACK, usage));
        }
        best.map(|at| (most, at as u32, items[at].usage))
    }
}
