//! Branch and bound for the worst case: proves that no design loses less than an aim, or finds one.
//!
//! In a safe design some dimension stops each block that overruns. The search proposes a design that
//! agrees with what it knows, finds a block that the design lets through, and tries each dimension as
//! the first that stops it. A case ends when some dimension can no longer lose less than the aim.

mod choose;

use super::alternate::Lists;
use super::blocks::{Block, Blocks, K};
use super::facts::Facts;
use crate::solver::FixedSimplex;
use gasdim_model::Num;
use gasdim_results::{BlockStep, BlockTree, Exact};

/// An aim is a whole number of these parts of 1.
pub const PARTS: u32 = 100_000;
const MAX_DEPTH: usize = 250;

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
    least: [FixedSimplex<N>; K],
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
            node: Node { least: [FixedSimplex::new([1.0; N]); K], used: 0 },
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
            let Some(block) = self.choose().filter(|_| self.path.len() < MAX_DEPTH) else {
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
