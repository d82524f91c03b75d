//! A lower bound on every design in the worst case, from boxes that cover all matrices F.

use super::checker::Checker;
use super::{Checked, refuted, require};
use gasdim_model::Num;
use gasdim_results::{BoxStep, Boxes};
use std::collections::HashMap;

const PARTS: u64 = Boxes::PARTS as u64;
/// A payoff is rounded to so many parts, always against the claim. With at most as much gas in a
/// leaf, no sum reaches 2⁶⁴.
const GRAIN: u64 = 1 << 24;

/// For each resource and each of three dimensions, the least and the most parts of that entry of F.
type Limits = Vec<[(u64, u64); 3]>;

/// Whether some F in the box has columns that add up to 1, and a zero in each row.
fn can_hold_a_design(limits: &Limits) -> bool {
    let sums = |column: &[(u64, u64); 3]| {
        column.iter().fold((0, 0), |sum, own| (sum.0 + own.0, sum.1 + own.1))
    };
    let can_be_zero = |column: &[(u64, u64); 3], l: usize| {
        column[l].0 == 0 && sums(column).1 - column[l].1 >= PARTS
    };
    limits.iter().map(sums).all(|(least, most)| least <= PARTS && PARTS <= most)
        && (0..3).all(|l| limits.iter().any(|column| can_be_zero(column, l)))
}

/// Each corner starts at the least of every entry, and hands out the rest in some order.
fn corners(column: &[(u64, u64); 3]) -> Vec<[u64; 3]> {
    let mut all = Vec::new();
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        let mut corner = column.map(|(least, _)| least);
        for l in order {
            corner[l] = column[l].1.min(corner[l] + PARTS - corner.iter().sum::<u64>());
        }
        all.extend((!all.contains(&corner)).then_some(corner));
    }
    all
}

/// The most, over all F in the box, that the dimensions' fullest resources add up to, times `PARTS`.
fn most_needed(limits: &Limits, loads: &[Vec<u64>], k: usize) -> u64 {
    let blocks = loads.iter().zip(limits).filter(|(loads, _)| loads.iter().any(|&load| load > 0));
    let blocks: Vec<_> = blocks.map(|(loads, column)| (loads, corners(column))).collect();
    let (count, mut most) = (limits.len(), 0);
    for choice in 0..count.pow(k as u32) {
        let [a, b, c] = [choice % count, choice / count % count, choice / count / count];
        let mut total = 0;
        for (loads, corners) in &blocks {
            let [x, y, z] = [loads[a], loads[b], loads[c]];
            total += corners.iter().fold(0, |most, f| (f[0] * x + f[1] * y + f[2] * z).max(most));
        }
        most = total.max(most);
    }
    most
}

impl Checker<'_> {
    pub fn boxes(&self, Boxes { bound, steps }: &Boxes, k: usize) -> Checked {
        let count = self.all.len();
        require(
            (2..=3).contains(&k) && count <= 16,
            "boxes are for two or three dimensions, and up to 16 resources",
        )?;
        let mut waiting: Vec<Limits> =
            vec![vec![[0, 1, 2].map(|l| (0, if l < k { PARTS } else { 0 })); count]];
        let mut payoffs = HashMap::new();
        for step in steps {
            let limits = waiting.pop().ok_or(refuted("some steps are left over"))?;
            match step {
                &BoxStep::Cut(j, l, at) => {
                    let at = u64::from(at);
                    let is_inside =
                        j < count && l < k && limits[j][l].0 < at && at < limits[j][l].1;
                    require(is_inside, "a cut lies outside its box")?;
                    let (mut below, mut above) = (limits.clone(), limits.clone());
                    // Dimensions with the same limits can trade places, so any of them that is above stands for `l`.
                    for alike in
                        (0..k).filter(|&m| limits.iter().all(|column| column[m] == column[l]))
                    {
                        below[j][alike].1 = at;
                    }
                    above[j][l].0 = at;
                    waiting.extend([above, below].into_iter().filter(can_hold_a_design));
                }
                BoxStep::Blocks(entries) => {
                    let gas: u64 = entries.iter().map(|entry| u64::from(entry.2)).sum();
                    require(gas <= GRAIN, "a box has too much gas")?;
                    let (mut loads, mut own) = (vec![vec![0; count]; count], 0);
                    for &(j, i, gas) in entries {
                        let is_known =
                            j < count && self.gas.get(i).is_some_and(|gas| !gas.is_zero());
                        require(is_known, "a block has an unknown or free operation")?;
                        let row =
                            payoffs.entry(i).or_insert_with(|| self.rounded_payoffs(i, GRAIN));
                        own += u64::from(gas) * row[j].0;
                        loads[j]
                            .iter_mut()
                            .zip(row)
                            .for_each(|(load, payoff)| *load += u64::from(gas) * payoff.1);
                    }
                    let needed = most_needed(&limits, &loads, k);
                    let holds =
                        needed > 0 && Num::from(own * PARTS) >= &bound.0 * Num::from(needed);
                    require(holds, "the blocks of a box do not reach the bound")?;
                }
            }
        }
        require(waiting.is_empty(), "the steps end before every box is covered")
    }
}
