//! Checks a proof by boxes, which bounds the worst-case loss of every design from below.
//!
//! gasdim does not write such proofs, but stored results hold them.
//!
//! Every safe design has a matrix F whose column j covers resource j and adds up to 1. Give each
//! resource j any block `x[j]`, with loads `L[j][q]`. Dimension l then charges at most α times the
//! highest load of `Σ_j F[l][j] x[j]`, so
//!
//! ```text
//! α ≥ Σ_j L[j][j]  /  Σ_l max_q Σ_j F[l][j] L[j][q]
//! ```
//!
//! A *box* gives each entry of F a least and a most, in 32,768 parts. The first box is 0 to 32,768
//! throughout. `steps` covers it:
//!
//! ```text
//! walk(box):
//!     if no F in the box has columns that add up to 1 and a zero in each row:  done, with no step
//!     step = the next of steps
//!     if "cut": [j, l, t]:   t lies strictly between the least and the most of F[l][j];
//!                            walk the box with a most of t for F[m][j], for each dimension m whose limits all equal l's;
//!                            walk the box with a least of t for F[l][j]
//!     if "blocks":           for every F in the box, the right side above is at least `bound`
//! ```
//!
//! - A row without a zero can be given one, by mixing the dimensions' costs, at no higher loss. So
//!   those boxes need no step.
//! - Dimensions with equal limits can trade places, so one half of a cut stands for all of them.
//! - `blocks` lists `[j, i, gas]`: block j holds `gas / g[i]` of operation i. For the largest
//!   divisor, try every choice of a q for each dimension; each column of F then does best at a
//!   corner, by filling its dimensions in falling order of load.

use super::checker::{Checker, RoundedPayoff};
use super::{Checked, refuted, require};
use gasdim_model::Num;
use gasdim_results::{BoxStep, Boxes};
use std::collections::HashMap;

/// The entries of F are counted in parts, of which so many make 1.
const PARTS: u64 = Boxes::PARTS as u64;
/// A payoff is rounded to so many parts, always against the claim. With at most as much gas in a
/// leaf, no sum reaches 2⁶⁴.
const GRAIN: u64 = 1 << 24;
/// A leaf tries every choice of a resource for each dimension, so both numbers must stay small.
const MAX_DIMENSIONS: usize = 3;
const MAX_RESOURCES: usize = 16;

/// The values that one entry of F may have, in parts.
#[derive(Clone, Copy, PartialEq)]
struct EntryBounds {
    low: u64,
    high: u64,
}

/// The bounds on one resource's column of F. A box is a list of these, one for each resource.
type ColumnBounds = [EntryBounds; MAX_DIMENSIONS];

impl Checker<'_> {
    /// Proves that every safe design with `k` dimensions loses at least `bound`.
    pub fn boxes(&self, Boxes { bound, steps }: &Boxes, k: usize) -> Checked {
        let resources = self.resources.len();
        require(
            (2..=MAX_DIMENSIONS).contains(&k) && resources <= MAX_RESOURCES,
            "boxes are for two or three dimensions, and up to 16 resources",
        )?;
        let any_column: ColumnBounds =
            std::array::from_fn(|l| EntryBounds { low: 0, high: if l < k { PARTS } else { 0 } });
        let mut waiting = vec![vec![any_column; resources]];
        let mut payoffs = HashMap::new();
        for step in steps {
            let columns = waiting.pop().ok_or(refuted("some steps are left over"))?;
            match step {
                &BoxStep::Cut(j, l, threshold) => {
                    let halves = cut(columns, k, j, l, u64::from(threshold))?;
                    waiting.extend(halves.into_iter().filter(|half| can_hold_a_design(half)));
                }
                BoxStep::Blocks(entries) => {
                    self.box_reaches(&bound.0, &columns, k, entries, &mut payoffs)?;
                }
            }
        }
        require(waiting.is_empty(), "the steps end before every box is covered")
    }

    /// Proves that every design in the box loses at least `bound`. There is one block for each
    /// resource, and an entry `(j, i, gas)` spends so much gas on operation `i` in block `j`.
    fn box_reaches(
        &self,
        bound: &Num,
        columns: &[ColumnBounds],
        k: usize,
        entries: &[(usize, usize, u32)],
        payoffs: &mut HashMap<usize, Vec<RoundedPayoff>>,
    ) -> Checked {
        let total_gas: u64 = entries.iter().map(|&(_, _, gas)| u64::from(gas)).sum();
        require(total_gas <= GRAIN, "a box has too much gas")?;
        let resources = columns.len();
        let mut loads = vec![vec![0; resources]; resources];
        // The sum, over the resources j, of the load that block j puts on j.
        let mut diagonal = 0;
        for &(j, i, gas) in entries {
            require(j < resources && self.has_gas(i), "a block has an unknown or free operation")?;
            let row = payoffs.entry(i).or_insert_with(|| self.rounded_payoffs(i, GRAIN));
            diagonal += u64::from(gas) * row[j].down;
            for (load, payoff) in loads[j].iter_mut().zip(row) {
                *load += u64::from(gas) * payoff.up;
            }
        }
        let divisor = largest_divisor(columns, &loads, k);
        let holds = divisor > 0 && Num::from(diagonal * PARTS) >= bound * Num::from(divisor);
        require(holds, "the blocks of a box do not reach the bound")
    }
}

/// Cuts a box where the entry of resource `j` and dimension `l` is `threshold`, and returns the
/// upper half and then the lower one.
fn cut(
    columns: Vec<ColumnBounds>,
    k: usize,
    j: usize,
    l: usize,
    threshold: u64,
) -> Checked<[Vec<ColumnBounds>; 2]> {
    let is_inside = j < columns.len()
        && l < k
        && columns[j][l].low < threshold
        && threshold < columns[j][l].high;
    require(is_inside, "a cut lies outside its box")?;
    // Dimensions with the same bounds can trade places, so any of them that is above the threshold
    // stands for `l`. In the lower half, they are all below it.
    let mut lower = columns.clone();
    for alike in (0..k).filter(|&m| columns.iter().all(|column| column[m] == column[l])) {
        lower[j][alike].high = threshold;
    }
    let mut upper = columns;
    upper[j][l].low = threshold;
    Ok([upper, lower])
}

/// Whether some F in the box has columns that add up to 1, and a zero in each row. A row without a
/// zero can be given one at no higher loss, so other boxes need no proof.
fn can_hold_a_design(columns: &[ColumnBounds]) -> bool {
    columns.iter().all(|column| low_sum(column) <= PARTS && PARTS <= high_sum(column))
        && (0..MAX_DIMENSIONS).all(|l| columns.iter().any(|column| can_be_zero(column, l)))
}

fn can_be_zero(column: &ColumnBounds, l: usize) -> bool {
    column[l].low == 0 && high_sum(column) - column[l].high >= PARTS
}

fn low_sum(column: &ColumnBounds) -> u64 {
    column.iter().map(|entry| entry.low).sum()
}

fn high_sum(column: &ColumnBounds) -> u64 {
    column.iter().map(|entry| entry.high).sum()
}

/// Each corner starts at the low end of every entry, and hands out the rest in some order.
fn corners(column: &ColumnBounds) -> Vec<[u64; MAX_DIMENSIONS]> {
    let mut corners = Vec::new();
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        let mut corner = column.map(|entry| entry.low);
        for l in order {
            corner[l] = column[l].high.min(corner[l] + PARTS - corner.iter().sum::<u64>());
        }
        if !corners.contains(&corner) {
            corners.push(corner);
        }
    }
    corners
}

/// The largest sum of the dimensions' highest loads over all F in the box, times `PARTS`.
///
/// It tries every choice of a resource for each dimension. The sum is then linear in F, so each
/// column does best at a corner.
fn largest_divisor(columns: &[ColumnBounds], loads: &[Vec<u64>], k: usize) -> u64 {
    let blocks = loads.iter().zip(columns).filter(|(loads, _)| loads.iter().any(|&load| load > 0));
    let blocks: Vec<_> = blocks.map(|(loads, column)| (loads, corners(column))).collect();
    let count = columns.len();
    let mut largest = 0;
    for choice in 0..count.pow(k as u32) {
        let chosen = [choice % count, choice / count % count, choice / count / count];
        let mut total = 0;
        for (loads, corners) in &blocks {
            let [x, y, z] = [loads[chosen[0]], loads[chosen[1]], loads[chosen[2]]];
            total += corners.iter().map(|f| f[0] * x + f[1] * y + f[2] * z).fold(0, u64::max);
        }
        largest = largest.max(total);
    }
    largest
}
