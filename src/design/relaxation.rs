//! Bounds from below every design whose matrix F lies in a box. See docs/certificates.md.
//!
//! The bound is the value of a game. One player gives each resource a block. The other picks a corner of
//! the box, and for each dimension a resource to judge it by. Both players' moves are added as needed.

use super::column::{Column, K, ORDERS};
use crate::analysis::FloatGame;
use crate::solver::{Tableau, dot};

/// The most resources.
pub const R: usize = 12;
const MOST_ROUNDS: usize = 200;
/// The least gain for which a move is added.
const GAIN: f64 = 1e-7;
/// An operation that takes less of a resource than this, for its gas, is of no use in that one's block.
const FAINT: f64 = 1e-4;

/// A move of the first player: a resource, and an operation in its block.
pub type Entry = (u8, u32);

/// A move of the second player.
#[derive(Clone, Copy, PartialEq)]
pub struct Pattern {
    pub judged: [u8; K],
    /// For each resource, its corner as a position in `ORDERS`, so that it fits any box.
    orders: [u8; R],
}

/// Both players' strategies for one box.
#[derive(Clone, Default)]
pub struct Relaxed {
    /// What `blocks` proves, in floats.
    pub bound: f64,
    /// The gas that each block spends on each operation.
    pub blocks: Vec<(Entry, f32)>,
    pub patterns: Vec<(Pattern, f32)>,
}

pub type Corners = [[[f64; K]; 6]];
/// A figure for each block and each resource.
pub type Square = [[f64; R]; R];

pub struct Relaxation<'a> {
    pub game: &'a FloatGame,
    pub k: usize,
    /// For each resource, the operations that no other one beats in its block.
    useful: Vec<Vec<u32>>,
    pub work: u64,
}

impl Pattern {
    /// The pattern that judges by these resources, with the corner that is then worst for the blocks.
    fn against(loads: &Square, judged: [u8; K]) -> Self {
        let order = |j: usize| {
            // An empty block leaves the choice open, and its own resource is then the likely one.
            let load = |l: usize| {
                loads[j][usize::from(judged[l])] + 1e-12 * f64::from(usize::from(judged[l]) == j)
            };
            ORDERS
                .iter()
                .position(|order| order.is_sorted_by(|&a, &b| load(a) >= load(b)))
                .unwrap_or(0) as u8
        };
        Self { judged, orders: std::array::from_fn(order) }
    }

    pub fn column<'c>(&self, corners: &'c Corners, j: usize) -> &'c [f64; K] {
        &corners[j][usize::from(self.orders[j])]
    }
}

impl<'a> Relaxation<'a> {
    pub fn new(game: &'a FloatGame, k: usize) -> Self {
        let useful = |j: usize| {
            let beats = |a: u32, b: u32| {
                let (a, b) = (game.row(a as usize), game.row(b as usize));
                a.iter().zip(b).all(|(x, y)| x * b[j] <= y * a[j])
            };
            let mut kept: Vec<u32> = Vec::new();
            for i in (0..game.height() as u32).filter(|&i| game.row(i as usize)[j] > FAINT) {
                if !kept.iter().any(|&other| beats(other, i)) {
                    kept.retain(|&other| !beats(i, other));
                    kept.push(i);
                }
            }
            kept
        };
        Self { game, k, useful: (0..game.width).map(useful).collect(), work: 0 }
    }

    pub fn loads(&self, blocks: &[(Entry, f32)]) -> Square {
        let mut loads = [[0.0; R]; R];
        for &((j, i), gas) in blocks {
            let own = loads[usize::from(j)].iter_mut().zip(self.game.row(i as usize));
            own.for_each(|(load, payoff)| *load += f64::from(gas) * payoff);
        }
        loads
    }

    /// The largest part of an operation's share of resource `j` that these prices leave unpaid.
    pub fn shortfall(&self, j: usize, prices: &[f64]) -> Option<(f64, u32)> {
        let gap = |&i: &u32| {
            let row = self.game.row(i as usize);
            (1.0 - dot(row, &prices[..row.len()]) / row[j], i)
        };
        self.useful[j].iter().map(gap).max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Tries for a bound of `enough`, starting from the strategies for a box that holds this one. It stops
    /// once it is within `slack` times what is lacking to that, since such a box will be cut again.
    pub fn solve(
        &mut self,
        columns: &[Column],
        parent: &Relaxed,
        enough: f64,
        slack: f64,
    ) -> Relaxed {
        let (corners, game): (Vec<_>, _) =
            (columns.iter().map(Column::corners).collect(), self.game);
        let payoff = |i: u32, j: u8| game.row(i as usize)[usize::from(j)];
        // Limit 0 has no pattern. It keeps the program bounded while there are few others.
        let usage = |limit: &Option<Pattern>, (j, i): Entry| match limit {
            Some(own) => own
                .column(&corners, j.into())
                .iter()
                .zip(own.judged)
                .map(|(f, q)| f * payoff(i, q))
                .sum(),
            None => payoff(i, j),
        };
        let (mut tableau, mut best) = (Tableau::new(), parent.clone());
        let (mut limits, mut items): (_, Vec<Entry>) = (vec![None], Vec::new());
        tableau.add_limit(2.0 * enough, |_| 0.0);
        let mut patterns: Vec<Pattern> = parent.patterns.iter().map(|own| own.0).collect();
        for round in 0..MOST_ROUNDS {
            for pattern in patterns {
                limits.push(Some(pattern));
                tableau.add_limit(1.0, |item| usage(&Some(pattern), items[item]));
            }
            tableau.optimize();
            let mut entries: Vec<Entry> = match round == 0 && !parent.blocks.is_empty() {
                true => parent.blocks.iter().map(|own| own.0).collect(),
                false => self.short_entries(
                    &corners,
                    tableau.prices().map(|(at, price)| (limits[at], price)),
                ),
            };
            entries.retain(|entry| !items.contains(entry));
            for &(j, i) in &entries {
                tableau.add_item(payoff(i, j), |at| usage(&limits[at], (j, i)));
                items.push((j, i));
            }
            tableau.optimize();

            let blocks: Vec<_> =
                tableau.levels().map(|(item, level)| (items[item], level as f32)).collect();
            let loads = self.loads(&blocks);
            let answers = self.answers(&corners, &loads);
            let (own, most) = (
                (0..R).map(|j| loads[j][j]).sum::<f64>(),
                answers.iter().map(|own| own.0).fold(0.0, f64::max),
            );
            if own > best.bound * most {
                (best.bound, best.blocks) = (own / most, blocks);
            }
            let is_strong = |own: &(f64, _)| own.0 > 1.0 + GAIN.max(0.3 * (most - 1.0));
            patterns = answers
                .into_iter()
                .filter(is_strong)
                .map(|(_, judged)| Pattern::against(&loads, judged))
                .collect();
            patterns.retain(|&pattern| !limits.contains(&Some(pattern)));
            let is_close =
                tableau.objective() - best.bound < slack * (enough - tableau.objective());
            if best.bound >= enough || (entries.is_empty() && (is_close || patterns.is_empty())) {
                break;
            }
        }
        self.work += tableau.work + 5000;
        let priced = tableau.prices().filter_map(|(at, price)| Some((limits[at]?, price as f32)));
        Relaxed { patterns: priced.collect(), ..best }
    }

    /// The second player's best answer to these loads, and some other good ones.
    fn answers(&mut self, corners: &Corners, loads: &Square) -> Vec<(f64, [u8; K])> {
        let (r, last) = (self.game.width, self.k - 1);
        let distinct = |own: &[[f64; K]; 6]| {
            (0..6).filter(|&at| !own[..at].contains(&own[at])).map(|at| own[at]).collect()
        };
        let used =
            loads.iter().zip(corners).filter(|(loads, _)| loads.iter().any(|&load| load > 0.0));
        let used: Vec<(&[f64; R], Vec<[f64; K]>)> =
            used.map(|(loads, own)| (loads, distinct(own))).collect();
        let mut best = vec![(0.0, [0; K]); r];
        // The innermost loops run over the last dimension's resource, all at once.
        for (a, b) in (0..r).flat_map(|a| (0..if last == 2 { r } else { 1 }).map(move |b| (a, b))) {
            let mut totals = [0.0; R];
            for (loads, corners) in &used {
                let mut most = [0.0; R];
                for f in corners {
                    let base = f[0] * loads[a] + if last == 2 { f[1] * loads[b] } else { 0.0 };
                    for (most, load) in most[..r].iter_mut().zip(*loads) {
                        let own = base + f[last] * load;
                        *most = if own > *most { own } else { *most };
                    }
                }
                totals[..r].iter_mut().zip(&most).for_each(|(total, most)| *total += most);
            }
            for (c, &total) in totals[..r].iter().enumerate() {
                let (slot, mut judged) = (&mut best[(a + b + c) % r], [a as u8, b as u8, 0]);
                if total > slot.0 {
                    judged[last] = c as u8;
                    *slot = (total, judged);
                }
            }
        }
        self.work += (r.pow(self.k as u32) * used.iter().map(|own| own.1.len() + 1).sum::<usize>())
            as u64
            + 2000;
        best
    }

    /// For each resource, the operation that these priced limits leave furthest short of its share.
    fn short_entries(
        &mut self,
        corners: &Corners,
        priced: impl Iterator<Item = (Option<Pattern>, f64)>,
    ) -> Vec<Entry> {
        let mut prices = [[0.0; R]; R];
        for (pattern, price) in priced {
            for (j, prices) in prices.iter_mut().enumerate().take(corners.len()) {
                match pattern {
                    Some(own) => (own.column(corners, j).iter().zip(own.judged))
                        .for_each(|(f, q)| prices[usize::from(q)] += price * f),
                    None => prices[j] += price,
                }
            }
        }
        self.work +=
            (self.useful.iter().map(Vec::len).sum::<usize>() * (corners.len() + 4)) as u64 + 1000;
        let short =
            |j: usize| Some((j as u8, self.shortfall(j, &prices[j]).filter(|own| own.0 > GAIN)?.1));
        (0..corners.len()).filter_map(short).collect()
    }
}
