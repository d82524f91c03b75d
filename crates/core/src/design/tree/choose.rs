//! Which block to branch on. Any block gives a sound proof; a good one gives a short proof.
//!
//! This is strong branching. It tries the cases of a few candidate blocks, and takes the block that
//! seems to leave the least work. Then it looks for a sharper block for the same resource.

use super::{Proposal, TreeSearch};
use crate::design::blocks::{BranchingBlock, MAX_DIMENSIONS, MAX_WEIGHT_LISTS};
use crate::solver::{FixedSimplex, dot};
use gasdim_model::least;

/// Each branching tries this many new blocks. More trials give a smaller tree, but slower steps.
const NEW_TRIED: usize = 4;
/// It also tries this many known blocks, which cost no solve and add no block to the certificate.
const KNOWN_TRIED: usize = 12;
/// The known blocks are picked from this many of the latest, so that the scan stays short.
const REMEMBERED: usize = 128;
/// A block overruns when it fills a resource beyond this. Less may be rounding error.
const OVERRUN: f64 = 1.0 + 1e-7;
/// A dimension that charges a block more than this stops it, to within rounding error.
const STOPPED: f64 = 1.0 - 1e-7;
/// In ranking known blocks, how much a block's shortfall counts against a dimension's headroom.
const SHORTFALL_WEIGHT: f64 = 3.0;
/// The effort of an open case with no headroom. A higher value favours blocks that leave fewer
/// cases open, and a lower one favours blocks that raise the bounds further.
const EFFORT_OF_AN_OPEN_CASE: f64 = 0.4;
/// Keeps the estimate of effort finite.
const MIN_SHORTFALL: f64 = 1e-9;

/// What branching on a block would leave.
#[derive(Clone, Copy)]
struct Trial<const N: usize> {
    block: BranchingBlock<N>,
    /// A guess at the work below: a sum over the cases that do not end at once.
    effort: f64,
    /// For each of those cases, weights by which its dimension stops the block.
    escapes: [Option<[f64; N]>; MAX_DIMENSIONS],
}

/// A guess at the work below one open case. `headroom_left` is the share of the distance to the
/// cutoff that the case leaves. `shortfall` is how far the proposal was from stopping the block: a
/// small one means that the next proposal will be much the same, so little is gained.
fn effort_of_case(headroom_left: f64, shortfall: f64) -> f64 {
    (headroom_left + EFFORT_OF_AN_OPEN_CASE) / shortfall.max(MIN_SHORTFALL).sqrt().sqrt()
}

impl<const N: usize> TreeSearch<'_, N> {
    /// The number of the block to branch on. `None` if the proposal stops every block.
    pub(super) fn choose_block(&mut self) -> Option<usize> {
        let proposal =
            self.node.relaxations.each_ref().map(|relaxation| self.proposed_weights(relaxation));
        let new_number = self.blocks.len();
        let mut candidates = self.new_blocks(&proposal);
        candidates.extend(self.known_blocks(&proposal));

        let mut best: Option<(usize, Trial<N>)> = None;
        for (number, block) in candidates {
            let to_beat = best.as_ref().map_or(f64::INFINITY, |(_, trial)| trial.effort);
            if to_beat == 0.0 {
                break;
            }
            if let Some(trial) = self.trial(block, &proposal, to_beat) {
                best = Some((number, trial));
            }
        }
        let (number, trial) = best?;
        if let Some(sharper) = self.sharpened(&trial, &proposal) {
            self.blocks.push(sharper.block);
            return Some(new_number);
        }
        if number == new_number {
            self.blocks.push(trial.block);
        }
        Some(number)
    }

    /// A dimension's least weights, with what is left below the cutoff spread evenly over them.
    fn proposed_weights(&self, relaxation: &FixedSimplex<N>) -> [f64; N] {
        let spare = (self.cutoff() - relaxation.value) / self.supply.width() as f64;
        relaxation.prices.map(|weight| weight.max(0.0) + spare)
    }

    /// A better block for the same resource, if one is found by making it pass the escapes too.
    fn sharpened(&mut self, first: &Trial<N>, proposal: &Proposal<N>) -> Option<Trial<N>> {
        let charge = |l: usize| dot(&proposal[l], &first.block.loads);
        let open = (0..MAX_DIMENSIONS).filter(|&l| first.escapes[l].is_some());
        let nearest = open.reduce(|a, b| if charge(b) > charge(a) { b } else { a })?;
        let resource = first.block.resource;
        let mut weight_lists = proposal[..self.k].to_vec();
        let mut last = *first;
        let mut best: Option<Trial<N>> = None;
        while last.effort > 0.0 {
            // The dimension that nearly stops the block is the hardest to rule out, so it comes last.
            let nearest_escape = last.escapes[nearest].take();
            if last.escapes.iter().any(Option::is_some) {
                weight_lists.extend(last.escapes.into_iter().flatten());
            } else if let Some(escape) = nearest_escape {
                weight_lists.push(escape);
            }
            if weight_lists.len() > MAX_WEIGHT_LISTS {
                break;
            }
            let program =
                self.supply.fullest::<MAX_WEIGHT_LISTS>(resource, &weight_lists, &mut self.work);
            if program.value <= OVERRUN {
                break;
            }
            let block = self.supply.rounded(resource, &program);
            let Some(next) = self.trial(block, proposal, f64::INFINITY) else { break };
            if next.effort < best.as_ref().unwrap_or(first).effort {
                best = Some(next);
            }
            last = next;
        }
        best
    }

    /// The blocks that overrun most, each with the number that it would get. This shows the
    /// proposal's overrun too, so it also keeps the best proposal.
    fn new_blocks(&mut self, proposal: &Proposal<N>) -> Vec<(usize, BranchingBlock<N>)> {
        let programs: Vec<FixedSimplex<MAX_DIMENSIONS>> = (0..self.supply.width())
            .map(|j| self.supply.fullest(j, &proposal[..self.k], &mut self.work))
            .collect();
        let overrun = programs.iter().fold(0.0, |highest, program| program.value.max(highest));
        let loss = overrun * self.target_loss();
        if self.best_proposal.is_none_or(|(best_loss, _)| loss < best_loss) {
            self.best_proposal = Some((loss, *proposal));
        }
        let overrunning =
            programs.iter().enumerate().filter(|(_, program)| program.value > OVERRUN);
        least(&mut overrunning.map(|(j, program)| (-program.value, j)), NEW_TRIED)
            .into_iter()
            .map(|(_, j)| (self.blocks.len(), self.supply.rounded(j, &programs[j])))
            .collect()
    }

    /// Of the blocks used lately, those that the proposal is furthest from stopping.
    fn known_blocks(&mut self, proposal: &Proposal<N>) -> Vec<(usize, BranchingBlock<N>)> {
        let latest = self.blocks.len().saturating_sub(REMEMBERED)..self.blocks.len();
        self.work += (latest.len() * 2 * (N + 2)) as u64;
        let cutoff = self.cutoff();
        let mut scored = latest.filter_map(|number| {
            let nearness = self.nearness(&self.blocks[number], proposal, cutoff)?;
            Some((nearness, number))
        });
        let best = least(&mut scored, KNOWN_TRIED);
        best.into_iter().map(|(_, number)| (number, self.blocks[number])).collect()
    }

    /// A guess, without a solve, at how easily the dimensions could come to stop `block`. `None` if
    /// the proposal stops it already.
    fn nearness(
        &self,
        block: &BranchingBlock<N>,
        proposal: &Proposal<N>,
        cutoff: f64,
    ) -> Option<f64> {
        let mut sum = 0.0;
        let dimensions = proposal.iter().zip(&self.node.relaxations);
        for (weights, relaxation) in dimensions.take(self.case_count(&self.node)) {
            let shortfall = 1.0 - dot(weights, &block.loads);
            if shortfall <= 0.0 {
                return None;
            }
            let headroom = cutoff - relaxation.value;
            sum += headroom / (headroom + SHORTFALL_WEIGHT * shortfall);
        }
        Some(sum)
    }

    /// Tries each case of `block`. `None` unless its effort is under `to_beat`.
    fn trial(
        &mut self,
        block: BranchingBlock<N>,
        proposal: &Proposal<N>,
        to_beat: f64,
    ) -> Option<Trial<N>> {
        // A block that some dimension stops already would teach nothing.
        if self
            .node
            .relaxations
            .iter()
            .any(|relaxation| dot(&relaxation.prices, &block.loads) > STOPPED)
        {
            return None;
        }
        let depth = self.path.len();
        let cutoff = self.cutoff();
        let mut effort = 0.0;
        let mut escapes = [None; MAX_DIMENSIONS];
        for (l, weights) in proposal.iter().enumerate().take(self.case_count(&self.node)) {
            let mut relaxation = self.node.relaxations[l];
            let headroom = cutoff - relaxation.value;
            self.constraints[l].add(depth, &block, true);
            self.work += self.constraints[l].solve(&mut relaxation, cutoff);
            self.constraints[l].back_to(depth);
            if relaxation.value < cutoff {
                let shortfall = 1.0 - dot(weights, &block.loads);
                effort += effort_of_case((cutoff - relaxation.value) / headroom, shortfall);
                escapes[l] = Some(self.proposed_weights(&relaxation));
            }
            if effort >= to_beat {
                return None;
            }
        }
        Some(Trial { block, effort, escapes })
    }
}
