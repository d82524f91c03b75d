//! Branch and bound over the matrix F: a lower bound on every design in the worst case, with its proof.

use super::alternate::Lists;
use super::column::{Column, K, PARTS};
use super::relaxation::{R, Relaxation, Relaxed};
use crate::analysis::FloatGame;
use crate::model::Num;
use crate::results::{BoxStep, Boxes, Exact};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Keeps a certificate to some tens of megabytes, at any effort.
const MOST_BOXES: usize = 300_000;
/// The gas in all of a leaf's blocks, once it is rounded to whole numbers.
const GAS: f64 = (1 << 22) as f64;
const SLACK: f64 = 0.1;

enum Node {
    Open(Vec<Column>, Relaxed),
    /// With the positions of the halves that can hold a design.
    Cut(BoxStep, Vec<usize>),
}

pub struct BoxTree<'a> {
    pub relaxation: Relaxation<'a>,
    nodes: Vec<Node>,
    /// The open nodes, by the bits of their bounds.
    open: BinaryHeap<(Reverse<u64>, usize)>,
}

impl<'a> BoxTree<'a> {
    /// `None` for a question that is too large. No box is asked for a bound beyond `enough`.
    pub fn new(game: &'a FloatGame, k: usize, enough: f64) -> Option<Self> {
        (k <= K && game.width <= R && game.height() * game.width.pow(2) <= 400_000).then_some(())?;
        let mut tree = Self {
            relaxation: Relaxation::new(game, k),
            nodes: Vec::new(),
            open: BinaryHeap::new(),
        };
        tree.add(vec![Column::free(k); game.width], &Relaxed::default(), enough);
        Some(tree)
    }

    fn lowest(&self) -> Option<(usize, &[Column], &Relaxed)> {
        let &(_, at) = self.open.peek()?;
        let Node::Open(columns, relaxed) = &self.nodes[at] else { return None };
        Some((at, columns, relaxed))
    }

    /// In floats.
    pub fn bound(&self) -> f64 {
        self.lowest().map_or(0.0, |(_, _, relaxed)| relaxed.bound)
    }

    fn add(&mut self, columns: Vec<Column>, parent: &Relaxed, enough: f64) -> usize {
        let relaxed = self.relaxation.solve(&columns, parent, enough, SLACK);
        self.open.push((Reverse(relaxed.bound.to_bits()), self.nodes.len()));
        self.nodes.push(Node::Open(columns, relaxed));
        self.nodes.len() - 1
    }

    /// Cuts the box with the lowest bound in two. `None` when that is no longer possible.
    pub fn cut(&mut self, enough: f64) -> Option<()> {
        let (at, columns, relaxed) = self.lowest().filter(|_| self.nodes.len() < MOST_BOXES)?;
        let ((j, l, part), k) = (self.best_cut(columns, relaxed)?, self.relaxation.k);
        let (mut below, mut above, parent) = (columns.to_vec(), columns.to_vec(), relaxed.clone());
        // Dimensions that the box treats alike can trade places, so the half below confines them all.
        let is_alike = |&m: &usize| {
            columns.iter().all(|own| (own.low[m], own.high[m]) == (own.low[l], own.high[l]))
        };
        (0..k).filter(is_alike).for_each(|m| below[j].high[m] = part);
        above[j].low[l] = part;
        // Some best design has a zero in each row of F.
        let can_hold = |own: &Vec<Column>| {
            !own[j].is_empty() && (0..k).all(|l| own.iter().any(|own| own.span(l).0 == 0))
        };
        self.open.pop();
        let halves = [below, above]
            .into_iter()
            .filter(can_hold)
            .map(|own| self.add(own, &parent, enough))
            .collect();
        self.nodes[at] = Node::Cut(BoxStep::Cut(j, l, part), halves);
        Some(())
    }

    /// The entry of F whose freedom does most for the second player, and where to cut it.
    fn best_cut(&self, columns: &[Column], relaxed: &Relaxed) -> Option<(usize, usize, u16)> {
        let corners: Vec<_> = columns.iter().map(Column::corners).collect();
        let (loads, mut best) = (self.relaxation.loads(&relaxed.blocks), None::<(f64, _)>);
        for (j, mean) in mean_cover(columns, relaxed).iter().enumerate() {
            let (mut prices, mut gain) = ([0.0; R], 0.0);
            for (pattern, price) in &relaxed.patterns {
                for ((f, mean), q) in pattern
                    .column(&corners, j)
                    .iter()
                    .zip(mean)
                    .zip(pattern.judged.map(usize::from))
                {
                    prices[q] += f64::from(*price) * mean;
                    gain += f64::from(*price) * (f - mean) * loads[j][q];
                }
            }
            // A resource with an empty block gains nothing yet, though the mean may fail to cover it.
            let missed = self.relaxation.shortfall(j, &prices).map_or(0.0, |own| own.0.max(0.0));
            for (l, mean) in
                mean.iter().enumerate().take(if self.relaxation.k == 2 { 1 } else { K })
            {
                let (low, high) = columns[j].span(l);
                let score = (f64::max(gain, 0.0) + 0.005 * missed + 1e-9) * f64::from(high - low);
                if high - low > 1 && best.is_none_or(|best| score > best.0) {
                    let part =
                        0.3 * (f64::from(low) + f64::from(high)) + 0.4 * mean * f64::from(PARTS);
                    best = Some((score, (j, l, (part as u16).clamp(low + 1, high - 1))));
                }
            }
        }
        best.map(|(_, cut)| cut)
    }

    /// A matrix F from the lowest box, and about the least loss that it allows, up to `enough`.
    pub fn likely_cover(&mut self, enough: f64) -> Option<(Lists, f64)> {
        let (_, columns, relaxed) = self.lowest()?;
        let (means, relaxed) = (mean_cover(columns, relaxed), relaxed.clone());
        let point: Vec<Column> = means.iter().map(Column::at).collect();
        let loss = self.relaxation.solve(&point, &relaxed, enough, 0.0).bound;
        Some((
            (0..self.relaxation.k).map(|l| means.iter().map(|mean| mean[l]).collect()).collect(),
            loss,
        ))
    }

    pub fn certificate(&self) -> Boxes {
        let (mut steps, mut waiting, mut bound) = (Vec::new(), vec![0], f64::INFINITY);
        while let Some(at) = waiting.pop() {
            match &self.nodes[at] {
                Node::Cut(step, halves) => {
                    steps.push(step.clone());
                    waiting.extend(halves.iter().rev());
                }
                Node::Open(_, relaxed) => {
                    let (step, own) = self.leaf(relaxed);
                    steps.push(step);
                    bound = bound.min(own);
                }
            }
        }
        Boxes { bound: Exact(Num::from((bound * 1e5) as u64) / Num::from(100_000u32)), steps }
    }

    /// The blocks in whole numbers, and a bound that they still prove.
    fn leaf(&self, relaxed: &Relaxed) -> (BoxStep, f64) {
        let scale = GAS / relaxed.blocks.iter().map(|own| f64::from(own.1)).sum::<f64>();
        let whole = |&((j, i), gas): &((u8, u32), f32)| {
            (j.into(), i as usize, (f64::from(gas) * scale) as u32)
        };
        let blocks: Vec<(usize, usize, u32)> =
            relaxed.blocks.iter().map(whole).filter(|own| own.2 > 0).collect();
        // Rounding gas down cannot raise the divisor. The checker's own rounding moves each sum by under 1.
        let own: f64 =
            blocks.iter().map(|&(j, i, gas)| f64::from(gas) * self.relaxation.game.row(i)[j]).sum();
        let loads = self.relaxation.loads(&relaxed.blocks);
        let divisor = scale * (0..R).map(|j| loads[j][j]).sum::<f64>() / relaxed.bound;
        (BoxStep::Blocks(blocks), ((own - 1.0) / (divisor + 1.0)).max(0.0))
    }
}

/// The second player's mean F, by resource.
fn mean_cover(columns: &[Column], relaxed: &Relaxed) -> Vec<[f64; K]> {
    let corners: Vec<_> = columns.iter().map(Column::corners).collect();
    let total: f64 = relaxed.patterns.iter().map(|own| f64::from(own.1)).sum();
    let mean = |j: usize, l: usize| {
        let parts = relaxed
            .patterns
            .iter()
            .map(|(own, price)| f64::from(*price) * own.column(&corners, j)[l]);
        if total > 0.0 { parts.sum::<f64>() / total } else { corners[j][0][l] }
    };
    (0..columns.len()).map(|j| std::array::from_fn(|l| mean(j, l))).collect()
}
