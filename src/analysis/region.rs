//! The paper's Figure 1, for any two resources.

use super::{Analysis, FloatGame};
use crate::model::{Num, sort_by};

/// The loads that blocks within the gas limit can put on two resources, or anything less.
///
/// A block's gas is spread over operations, so its loads are a blend of the game's rows.
pub struct Region {
    /// The outline, from the vertical axis to the horizontal one.
    pub outline: Vec<(f64, f64)>,
    /// The loads of the worst block when it uses up the gas limit.
    pub worst: (Num, Num),
}

impl Region {
    pub fn new(analysis: &Analysis, across: usize, up: usize) -> Self {
        let game = FloatGame::new(&analysis.packer);
        let mut points: Vec<(f64, f64)> = game.rows().map(|row| (row[across], row[up])).collect();
        let (right, top) = points.iter().fold((0.0, 0.0), |(x, y), p| (p.0.max(x), p.1.max(y)));
        sort_by(&mut points, |a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut outline = vec![(0.0, top)];
        for p in points {
            while let [.., a, b] = outline[..]
                && (b.0 - a.0) * (p.1 - a.1) >= (b.1 - a.1) * (p.0 - a.0)
            {
                outline.pop();
            }
            outline.push(p);
        }
        outline.push((right, 0.0));
        outline.dedup();
        let loads = analysis.loads_at_gas_limit(&analysis.worst.block);
        Self { outline, worst: (loads[across].clone(), loads[up].clone()) }
    }
}
