//! Branch and bound for the worst case: proves that no design loses less than an aim, or finds one.
//!
//! In a safe design some dimension stops each block that overruns. The search proposes a design that
//! agrees with what it knows, finds a block that the design lets through, and tries each dimension as
//! the first that stops it. A case ends when some dimension can no longer lose less than the aim.

use super::alternate::Lists;
use super::blocks::{Block, Blocks, K};
use super::facts::Facts;
use crate::model::{Num, least};
use crate::results::{BlockStep, BlockTree, Exact};
use crate::solver::{Small, dot};

/// An aim is a whole number of these parts of 1.
pub const PARTS: u32 = 100_000;
const MOST_DEPTH: usize = 250;
/// Each branching tries so many new blocks, and so many of those that it used lately.
const NEW_TRIED: usize = 6;
const KNOWN_TRIED: usize = 12;
const REMEMBERED: usize = 192;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Progress {
    Going,
    Proven,
    /// It cannot go on at this aim, most likely because [`Tree::closest`] reaches it.
    Stuck,
}

/// What holds at one node.
#[derive(Clone, Copy)]
struct Node<const N: usize> {
    /// For each dimension, the least loss that its facts allow.
    least: [Small<N>; K],
    /// The dimensions of which something is known. The rest are alike, so one stands for them all.
    used: usize,
}

/// A node on the way from the root.
struct Fork<const N: usize> {
    node: Node<N>,
    /// The position of its step, and the number of its block.
    step: usize,
    block: usize,
    /// The dimension that stops the block in the case at hand.
    case: usize,
    /// The cases that did not end at once. Later ones gain from knowing that they do not hold.
    was_open: [bool; K],
}

pub struct Tree<'a, const N: usize> {
    supply: &'a mut Blocks<N>,
    k: usize,
    aim: u32,
    node: Node<N>,
    facts: [Facts<N>; K],
    path: Vec<Fork<N>>,
    blocks: Vec<Block<N>>,
    steps: Vec<BlockStep>,
    /// The best design proposed lately, with its loss.
    closest: Option<(f64, [[f64; N]; K])>,
    pub work: u64,
}

impl<'a, const N: usize> Tree<'a, N> {
    pub fn new(supply: &'a mut Blocks<N>, k: usize, aim: u32) -> Self {
        Self {
            supply,
            k,
            aim,
            node: Node { least: [Small::new([1.0; N]); K], used: 0 },
            facts: Default::default(),
            path: Vec::new(),
            blocks: Vec::new(),
            steps: Vec::new(),
            closest: None,
            work: 0,
        }
    }

    pub fn aim(&self) -> u32 {
        self.aim
    }

    pub fn size(&self) -> usize {
        self.steps.len()
    }

    fn loss(&self) -> f64 {
        f64::from(self.aim) / f64::from(PARTS)
    }

    /// A little over the aim, which leaves room to round a case's proof.
    fn enough(&self) -> f64 {
        self.loss() * (1.0 + 2e-6)
    }

    fn cases(&self, node: &Node<N>) -> usize {
        self.k.min(node.used + 1)
    }

    /// The dimension that ends this case, if any.
    fn ended_by(&self, node: &Node<N>) -> Option<usize> {
        node.least.iter().position(|own| own.value >= self.enough())
    }

    /// The cases that have ended hold for a lower aim too, so the search goes on from where it is.
    pub fn lower(&mut self, aim: u32) {
        self.aim = self.aim.min(aim);
        if let Some(at) = self.path.iter().position(|own| self.ended_by(&own.node).is_some()) {
            self.node = self.path[at].node;
            self.steps.truncate(self.path[at].step);
            self.path.truncate(at);
        }
    }

    /// The weights of the best design proposed since the last call.
    pub fn closest(&mut self) -> Option<Lists> {
        let (_, weights) = self.closest.take()?;
        Some(weights[..self.k].iter().map(|list| list[..self.supply.width()].to_vec()).collect())
    }

    /// Ends the case at hand, or branches on it. Not to be called once the aim is proven.
    pub fn advance(&mut self) -> Progress {
        if let Some(l) = self.ended_by(&self.node) {
            let Some(weights) = self.facts[l].proof(&self.node.least[l], self.loss()) else {
                return Progress::Stuck;
            };
            self.steps.push(BlockStep::End(l, weights));
            while self.path.last().is_some_and(|own| own.case + 1 == self.cases(&own.node)) {
                self.path.pop();
            }
            let Some(fork) = self.path.last_mut() else { return Progress::Proven };
            fork.case += 1;
        } else {
            let Some(block) = self.choose().filter(|_| self.path.len() < MOST_DEPTH) else {
                return Progress::Stuck;
            };
            let (node, step) = (self.node, self.steps.len());
            self.path.push(Fork { node, step, block, case: 0, was_open: [false; K] });
            self.steps.push(BlockStep::Block(block));
        }
        self.enter_case();
        Progress::Going
    }

    fn enter_case(&mut self) {
        let (depth, enough) = (self.path.len() - 1, self.enough());
        let fork = &mut self.path[depth];
        let (block, case) = (&self.blocks[fork.block], fork.case);
        for (l, facts) in self.facts.iter_mut().enumerate() {
            facts.back_to(depth);
            if l == case || fork.was_open[l] {
                facts.add(depth, block, l == case);
            }
        }
        self.node = Node { used: fork.node.used.max(case + 1), ..fork.node };
        self.work += self.facts[case].raise(&mut self.node.least[case], enough);
        fork.was_open[case] = self.node.least[case].value < enough;
    }

    /// Each dimension's least weights, with what is left below the aim spread evenly.
    fn proposal(&self) -> [[f64; N]; K] {
        let (enough, width) = (self.enough(), self.supply.width() as f64);
        self.node.least.each_ref().map(|least| {
            least.prices.map(|weight| weight.max(0.0) + (enough - least.value) / width)
        })
    }

    /// The number of the block to branch on. `None` if the proposal stops every block.
    fn choose(&mut self) -> Option<usize> {
        let (proposal, known) = (self.proposal(), self.blocks.len());
        let mut tried = self.new_blocks(&proposal);
        tried.extend(self.known_blocks(&proposal));
        let (mut best, mut to_beat) = (None, f64::INFINITY);
        for (number, block) in tried {
            let effort = self.effort_left(&block, &proposal, to_beat);
            if effort < to_beat {
                (best, to_beat) = (Some((number, block)), effort);
            }
            if to_beat == 0.0 {
                break;
            }
        }
        let (number, block) = best?;
        self.blocks.extend((number == known).then_some(block));
        Some(number)
    }

    /// The blocks that overrun most, each with the number that it would get.
    fn new_blocks(&mut self, proposal: &[[f64; N]; K]) -> Vec<(usize, Block<N>)> {
        let resources = 0..self.supply.width();
        let fullest = |j| self.supply.fullest(j, &proposal[..self.k], &mut self.work);
        let all: Vec<_> = resources.map(fullest).collect();
        let loss = all.iter().fold(0.0, |most, own| own.0.max(most)) * self.loss();
        if self.closest.is_none_or(|closest| loss < closest.0) {
            self.closest = Some((loss, *proposal));
        }
        let overruns = all.iter().zip(0..).filter(|(own, _)| own.0 > 1.0 + 1e-7);
        least(&mut overruns.map(|(own, j)| (-own.0, j)), NEW_TRIED)
            .into_iter()
            .map(|(_, j)| (self.blocks.len(), self.supply.rounded(j, &all[j].1)))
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

    /// A guess at the work below this node if it branches on `block`: a sum over the cases that do not
    /// end at once. It is not worked out beyond `to_beat`.
    fn effort_left(&mut self, block: &Block<N>, proposal: &[[f64; N]; K], to_beat: f64) -> f64 {
        let (depth, enough, cases) = (self.path.len(), self.enough(), self.cases(&self.node));
        // A block that some dimension stops already would teach nothing.
        if self.node.least.iter().any(|own| dot(&own.prices, &block.loads) > 1.0 - 1e-7) {
            return f64::INFINITY;
        }
        let mut effort = 0.0;
        for (l, weights) in proposal.iter().enumerate().take(cases) {
            let (mut least, before) = (self.node.least[l], self.node.least[l].value);
            self.facts[l].add(depth, block, true);
            self.work += self.facts[l].raise(&mut least, enough);
            self.facts[l].back_to(depth);
            if least.value < enough {
                let short = f64::max(1.0 - dot(weights, &block.loads), 1e-9);
                effort += ((enough - least.value) / (enough - before) + 0.3) / short.sqrt().sqrt();
            }
            if effort >= to_beat {
                break;
            }
        }
        effort
    }

    /// Holds once the aim is proven.
    pub fn certificate(self) -> BlockTree {
        let spent = |block: &Block<N>| {
            let paid = block.spending.iter().filter(|own| own.1 > 0);
            paid.map(|&(i, gas)| (i as usize, gas)).collect()
        };
        BlockTree {
            bound: Exact(Num::from(self.aim) / Num::from(PARTS)),
            blocks: self.blocks.iter().map(spent).collect(),
            steps: self.steps,
        }
    }
}
