//! Which block to branch on. Any block gives a sound proof; a good one gives a short proof.

use super::Tree;
use crate::design::blocks::{Block, K, LISTS};
use crate::solver::{FixedSimplex, dot};
use gasdim_model::least;

/// Each branching tries so many new blocks, and so many of those that it used lately.
const NEW_TRIED: usize = 4;
const KNOWN_TRIED: usize = 12;
const REMEMBERED: usize = 128;
/// A block overruns when it fills a resource beyond this.
const OVERRUN: f64 = 1.0 + 1e-7;

/// What branching on a block would leave.
#[derive(Clone, Copy)]
struct Trial<const N: usize> {
    block: Block<N>,
    /// A guess at the work below: a sum over the cases that do not end at once.
    effort: f64,
    /// For each of those, weights by which its dimension stops the block.
    escapes: [Option<[f64; N]>; K],
}

impl<const N: usize> Tree<'_, N> {
    /// The number of the block to branch on. `None` if the proposal stops every block.
    pub(super) fn choose(&mut self) -> Option<usize> {
        let proposal = self.node.least.each_ref().map(|least| self.filled(least));
        let known = self.blocks.len();
        let mut tried = self.new_blocks(&proposal);
        tried.extend(self.known_blocks(&proposal));
        let mut best: Option<(usize, Trial<N>)> = None;
        for (number, block) in tried {
            let to_beat = best.as_ref().map_or(f64::INFINITY, |own| own.1.effort);
            if to_beat == 0.0 {
                break;
            }
            best = self.trial(block, &proposal, to_beat).map(|own| (number, own)).or(best);
        }
        let (number, trial) = best?;
        let (number, trial) =
            self.sharpened(&trial, &proposal).map_or((number, trial), |own| (known, own));
        self.blocks.extend((number == known).then_some(trial.block));
        Some(number)
    }

    /// A dimension's least weights, with what is left below the aim spread evenly.
    fn filled(&self, least: &FixedSimplex<N>) -> [f64; N] {
        let spare = (self.enough() - least.value) / self.supply.width() as f64;
        least.prices.map(|weight| weight.max(0.0) + spare)
    }

    /// A better block for the same resource, if one is found by making it pass the escapes too.
    fn sharpened(&mut self, first: &Trial<N>, proposal: &[[f64; N]; K]) -> Option<Trial<N>> {
        let charge = |l: usize| dot(&proposal[l], &first.block.loads);
        let open = (0..K).filter(|&l| first.escapes[l].is_some());
        let nearest = open.reduce(|a, b| if charge(b) > charge(a) { b } else { a })?;
        let (mut lists, mut last, mut best) =
            (proposal[..self.k].to_vec(), *first, None::<Trial<N>>);
        while last.effort > 0.0 {
            // The dimension that nearly stops the block is the hardest to rule out, so it comes last.
            let (own, before) = (last.escapes[nearest].take(), lists.len());
            lists.extend(last.escapes.into_iter().flatten());
            lists.extend(own.filter(|_| lists.len() == before));
            if lists.len() > LISTS {
                break;
            }
            let program = self.supply.fullest::<LISTS>(first.block.fills, &lists, &mut self.work);
            if program.value <= OVERRUN {
                break;
            }
            let block = self.supply.rounded(first.block.fills, &program);
            let Some(next) = self.trial(block, proposal, f64::INFINITY) else { break };
            if next.effort < best.as_ref().unwrap_or(first).effort {
                best = Some(next);
            }
            last = next;
        }
        best
    }

    /// The blocks that overrun most, each with the number that it would get.
    fn new_blocks(&mut self, proposal: &[[f64; N]; K]) -> Vec<(usize, Block<N>)> {
        let resources = 0..self.supply.width();
        let fullest = |j| self.supply.fullest::<K>(j, &proposal[..self.k], &mut self.work);
        let all: Vec<_> = resources.map(fullest).collect();
        let loss = all.iter().fold(0.0, |most, own| own.value.max(most)) * self.loss();
        if self.closest.is_none_or(|closest| loss < closest.0) {
            self.closest = Some((loss, *proposal));
        }
        let overruns = all.iter().zip(0..).filter(|(own, _)| own.value > OVERRUN);
        least(&mut overruns.map(|(own, j)| (-own.value, j)), NEW_TRIED)
            .into_iter()
            .map(|(_, j)| (self.blocks.len(), self.supply.rounded(j, &all[j])))
            .collect()
    }

    /// Of the blocks used lately, those that the proposal is furthest from stopping.
    fn known_blocks(&mut self, proposal: &[[f64; N]; K]) -> Vec<(usize, Block<N>)> {
        let lately = self.blocks.len().saturating_sub(REMEMBERED)..self.blocks.len();
        self.work += (lately.len() * 2 * (N + 2)) as u64;
        let (enough, cases) = (self.enough(), self.cases(&self.node));
        let nearness = |number: usize| {
            let mut sum = 0.0;
            for (weights, least) in proposal.iter().zip(&self.node.least).take(cases) {
                let short = 1.0 - dot(weights, &self.blocks[number].loads);
                if short <= 0.0 {
                    return None;
                }
                sum += (enough - least.value) / (enough - least.value + 3.0 * short);
            }
            Some((sum, number))
        };
        let best = least(&mut lately.filter_map(nearness), KNOWN_TRIED);
        best.into_iter().map(|(_, number)| (number, self.blocks[number])).collect()
    }

    /// Tries each case of `block`. `None` unless its effort is under `to_beat`.
    fn trial(
        &mut self,
        block: Block<N>,
        proposal: &[[f64; N]; K],
        to_beat: f64,
    ) -> Option<Trial<N>> {
        let (depth, enough, cases) = (self.path.len(), self.enough(), self.cases(&self.node));
        // A block that some dimension stops already would teach nothing.
        if self.node.least.iter().any(|own| dot(&own.prices, &block.loads) > 1.0 - 1e-7) {
            return None;
        }
        let (mut effort, mut escapes) = (0.0, [None; K]);
        for (l, weights) in proposal.iter().enumerate().take(cases) {
            let (mut least, before) = (self.node.least[l], self.node.least[l].value);
            self.facts[l].add(depth, &block, true);
            self.work += self.facts[l].raise(&mut least, enough);
            self.facts[l].back_to(depth);
            if least.value < enough {
                let short = f64::max(1.0 - dot(weights, &block.loads), 1e-9);
                effort += ((enough - least.value) / (enough - before) + 0.4) / short.sqrt().sqrt();
                escapes[l] = Some(self.filled(&least));
            }
            if effort >= to_beat {
                return None;
            }
        }
        Some(Trial { block, effort, escapes })
    }
}
