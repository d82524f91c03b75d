//! The paper's Figure 1, for any two resources.

use gasdim_model::{finite_float, sort_by};
use gasdim_results::Findings;

/// The loads that blocks within the gas limit can put on two resources, or anything less, as an outline
/// from the vertical axis to the horizontal one.
///
/// A block's gas is spread over operations, so its loads are an average of the game's rows.
pub fn outline(findings: &Findings, across: usize, up: usize) -> Vec<(f64, f64)> {
    let point =
        |i| (finite_float(&findings.payoff(i, across)), finite_float(&findings.payoff(i, up)));
    let mut points: Vec<(f64, f64)> = (0..findings.table.operations.len()).map(point).collect();
    let (right, top) = points.iter().fold((0.0, 0.0), |(x, y), p| (p.0.max(x), p.1.max(y)));
    sort_by(&mut points, |a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut outline = vec![(0.0, top)];
    // This is the upper convex hull: a corner goes if it is on or under the line that skips it.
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
    outline
}
