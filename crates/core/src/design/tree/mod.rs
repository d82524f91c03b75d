//! Branch and bound over all designs, for the worst case. It proves that no design with k dimensions
//! loses less than a target bound, or else it comes upon one that does.
//!
//! A dimension is a list of weights on the resources, and its loss is their sum. A dimension *stops*
//! a block if it charges at least the block's largest load. A design is safe just when some
//! dimension stops each block. So the search branches on which dimension stops which block.
//!
//! 1. **Bound.** At a node, each dimension has branching constraints: blocks that it stops, and
//!    blocks that it does not. A small linear program, its *relaxation*, gives the least loss that
//!    they allow (see `constraints`). If that reaches the target in any dimension, the case ends.
//! 2. **Propose.** Otherwise the relaxations give a design that meets the constraints, and whose
//!    loss is about the target.
//! 3. **Branch.** The search finds a block that this proposal does not stop (see `choose`). There is
//!    a case for each dimension that may be the first to stop it. Dimensions that have no constraint
//!    yet are alike, so one of them stands for all.
//!
//! If the proposal stops every block, it is a safe design, and the search is stuck at this target.
//! The search is depth first, and its list of steps is the certificate. The caller takes it one step
//! at a time, and may lower the target between steps (see `search::bracket`).

mod choose;
mod constraints;

use super::alternate::PerDimension;
use super::blocks::{BlockSupply, BranchingBlock, MAX_DIMENSIONS};
use crate::solver::FixedSimplex;
use constraints::BranchingConstraints;
use gasdim_model::Num;
use gasdim_results::{BlockStep, BlockTree, Exact};

/// A target is an integer: the bound times this scale. So a certificate can state it exactly.
pub const TARGET_SCALE: u32 = 100_000;
/// A case ends only this factor above the target, which leaves a margin for rounding its proof.
const ROUNDING_MARGIN: f64 = 1.0 + 2e-6;
/// A path this long is taken to be closing in on a safe design, which it would never rule out.
const MAX_DEPTH: usize = 250;

/// The result of one step of the search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Progress {
    Going,
    Proven,
    /// It cannot go on at this target, most likely because [`TreeSearch::take_best_proposal`]
    /// reaches it.
    Stuck,
}

/// The weights of each dimension of a design.
type Proposal<const N: usize> = [[f64; N]; MAX_DIMENSIONS];

/// What holds at one node.
#[derive(Clone, Copy)]
struct SearchNode<const N: usize> {
    /// For each dimension, the program whose value is the least loss that its constraints allow.
    relaxations: [FixedSimplex<N>; MAX_DIMENSIONS],
    /// How many dimensions have constraints. These come first.
    constrained: usize,
}

/// A node on the way from the root, and how far the search is through its cases.
struct Branching<const N: usize> {
    node: SearchNode<N>,
    /// The position of its step in the certificate.
    step: usize,
    /// The number of the block that it branches on.
    block: usize,
    /// The dimension that stops the block in the current case.
    case: usize,
    /// The cases that did not end at once. Later ones gain from knowing that these do not hold.
    was_open: [bool; MAX_DIMENSIONS],
}

/// A search in progress, on a table of up to `N` resources.
pub struct TreeSearch<'a, const N: usize> {
    supply: &'a mut BlockSupply<N>,
    k: usize,
    /// The bound to prove, times [`TARGET_SCALE`].
    target: u32,
    node: SearchNode<N>,
    constraints: [BranchingConstraints<N>; MAX_DIMENSIONS],
    path: Vec<Branching<N>>,
    /// Every block that has been branched on.
    blocks: Vec<BranchingBlock<N>>,
    steps: Vec<BlockStep>,
    /// The best design proposed lately, after the loss that it has once it is scaled to be safe.
    best_proposal: Option<(f64, Proposal<N>)>,
    pub work: u64,
}

impl<'a, const N: usize> TreeSearch<'a, N> {
    pub fn new(supply: &'a mut BlockSupply<N>, k: usize, target: u32) -> Self {
        let relaxations = [FixedSimplex::new([1.0; N]); MAX_DIMENSIONS];
        Self {
            supply,
            k,
            target,
            node: SearchNode { relaxations, constrained: 0 },
            constraints: Default::default(),
            path: Vec::new(),
            blocks: Vec::new(),
            steps: Vec::new(),
            best_proposal: None,
            work: 0,
        }
    }

    pub fn target(&self) -> u32 {
        self.target
    }

    /// The number of steps in the certificate so far.
    pub fn size(&self) -> usize {
        self.steps.len()
    }

    fn target_loss(&self) -> f64 {
        f64::from(self.target) / f64::from(TARGET_SCALE)
    }

    /// The value of a relaxation at which a case ends.
    fn cutoff(&self) -> f64 {
        self.target_loss() * ROUNDING_MARGIN
    }

    /// A branching has a case for each constrained dimension, and one for all the others.
    fn case_count(&self, node: &SearchNode<N>) -> usize {
        self.k.min(node.constrained + 1)
    }

    /// The dimension that ends this case, if any.
    fn ended_by(&self, node: &SearchNode<N>) -> Option<usize> {
        node.relaxations.iter().position(|relaxation| relaxation.value >= self.cutoff())
    }

    /// The cases that have ended hold for a lower target too, so the search goes on from where it
    /// is. It goes back only if a node on its path now ends.
    pub fn lower_target(&mut self, target: u32) {
        self.target = self.target.min(target);
        let ended = self.path.iter().position(|branching| self.ended_by(&branching.node).is_some());
        if let Some(depth) = ended {
            self.node = self.path[depth].node;
            self.steps.truncate(self.path[depth].step);
            self.path.truncate(depth);
        }
    }

    /// The weights of the best design proposed since the last call.
    pub fn take_best_proposal(&mut self) -> Option<PerDimension> {
        let (_, weights) = self.best_proposal.take()?;
        Some(weights[..self.k].iter().map(|list| list[..self.supply.width()].to_vec()).collect())
    }

    /// Ends the current case, or branches on it. Do not call it once the target is proven.
    pub fn advance(&mut self) -> Progress {
        match self.ended_by(&self.node) {
            Some(dimension) => self.end_case(dimension),
            None => self.branch(),
        }
    }

    /// Writes down why dimension `l` loses too much here, and moves to the next case.
    fn end_case(&mut self, l: usize) -> Progress {
        let proof = self.constraints[l].proof(&self.node.relaxations[l], self.target_loss());
        let Some(multipliers) = proof else { return Progress::Stuck };
        self.steps.push(BlockStep::End(l, multipliers));
        while self.path.last().is_some_and(|last| last.case + 1 == self.case_count(&last.node)) {
            self.path.pop();
        }
        let Some(branching) = self.path.last_mut() else { return Progress::Proven };
        branching.case += 1;
        self.enter_case();
        Progress::Going
    }

    fn branch(&mut self) -> Progress {
        let Some(block) = self.choose_block() else { return Progress::Stuck };
        if self.path.len() >= MAX_DEPTH {
            return Progress::Stuck;
        }
        self.path.push(Branching {
            node: self.node,
            step: self.steps.len(),
            block,
            case: 0,
            was_open: [false; MAX_DIMENSIONS],
        });
        self.steps.push(BlockStep::Block(block));
        self.enter_case();
        Progress::Going
    }

    /// Sets up the constraints and the node for the current case of the deepest branching.
    fn enter_case(&mut self) {
        let depth = self.path.len() - 1;
        let cutoff = self.cutoff();
        let branching = &mut self.path[depth];
        let block = &self.blocks[branching.block];
        let case = branching.case;
        for (l, constraints) in self.constraints.iter_mut().enumerate() {
            constraints.back_to(depth);
            if l == case || branching.was_open[l] {
                constraints.add(depth, block, l == case);
            }
        }
        self.node = branching.node;
        self.node.constrained = self.node.constrained.max(case + 1);
        self.work += self.constraints[case].solve(&mut self.node.relaxations[case], cutoff);
        branching.was_open[case] = self.node.relaxations[case].value < cutoff;
    }

    /// The certificate, which is valid once the target is proven.
    pub fn certificate(self) -> BlockTree {
        BlockTree {
            bound: Exact(Num::from(self.target) / Num::from(TARGET_SCALE)),
            blocks: self.blocks.iter().map(BranchingBlock::gas_by_operation).collect(),
            steps: self.steps,
        }
    }
}
