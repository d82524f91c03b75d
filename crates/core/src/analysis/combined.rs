//! How far a rule lets one transaction overrun a resource, and how high its limits may go.
//!
//! A block that is one transaction is admitted when the total of every branch is within its limit,
//! and no way of cutting it up admits more. So this is the audit's program, with a constraint for
//! each branch. A branch may refund, so an item's usage may be negative.

use super::{BlockLp, certificate, counts};
use crate::solver::{Failure, Packing};
use gasdim_model::{Amount, Block, Branch, Matrix, Num, RuleId, Workload};
use gasdim_results::{Combined, Exact, HighestLimit, LimitBound, LimitsCertificate, Overrun};
use gasdim_results::{WorkloadLoss, WrittenRule, exacts};

/// A limit for each of a rule's formulas. `None` is no limit.
type Limits = [Option<Num>];

/// How full one resource can get.
enum Load {
    /// The cover has a price for one unit of each branch.
    Bounded { load: Num, block: Block, cover: Vec<Num> },
    /// Every multiple of this block is admitted.
    Unbounded(Block),
}

struct RuleLp<'a> {
    block_lp: &'a BlockLp,
    branches: Vec<Branch<'a>>,
    charges: Matrix,
    refunds: Option<Matrix>,
}

/// The rule's combined overrun, its highest safe limits, and its loss on `workload` at those.
pub fn written_rule(
    block_lp: &BlockLp,
    rule: RuleId,
    workload: Workload,
) -> Result<WrittenRule, Failure> {
    let table = &*block_lp.table;
    let rule_lp = RuleLp::new(block_lp, rule);
    let own_limits: Vec<Option<Num>> = table.limits_of(rule).into_iter().map(Some).collect();
    let combined = |overrun, j: usize, block: &Block, covers: &[Vec<Num>]| Combined {
        overrun,
        resource: table.resources[j].clone(),
        is_complete: table.closed_part(rule).is_none(),
        block: counts(table, block),
        cover: covers.iter().cloned().map(exacts).collect(),
    };

    let mut covers = Vec::new();
    let mut worst = (Num::ZERO, 0, Block::new(Vec::new()));
    for j in 0..table.resources.len() {
        match rule_lp.highest_load(j, &own_limits)? {
            Load::Unbounded(block) => {
                return Ok(WrittenRule {
                    combined: combined(Overrun::Unbounded, j, &block, &[]),
                    highest_limits: Vec::new(),
                    loss_at_highest_limits: None,
                    limits_certificate: None,
                });
            }
            Load::Bounded { load, block, cover } => {
                covers.push(cover);
                if load > worst.0 {
                    worst = (load, j, block);
                }
            }
        }
    }
    let (overrun, resource, block) = worst;
    let combined = combined(Overrun::Factor(Exact(overrun.clone())), resource, &block, &covers);

    let mut limits: Vec<Option<Num>> =
        own_limits.iter().flatten().map(|limit| Some(limit / &overrun)).collect();
    let mut bounds = Vec::new();
    for raised in 0..limits.len() {
        bounds.extend(rule_lp.raise(raised, &mut limits, &mut covers)?);
    }
    let loss = loss_at(block_lp, rule, &limits, workload)?;
    Ok(WrittenRule {
        combined,
        highest_limits: limits.into_iter().map(|limit| HighestLimit(limit.map(Exact))).collect(),
        loss_at_highest_limits: Some(loss.alpha.clone()),
        limits_certificate: Some(LimitsCertificate {
            cover: covers.into_iter().map(exacts).collect(),
            bounds,
            loss,
        }),
    })
}

/// On traffic, each row is a transaction by itself, and pays its own price.
fn loss_at(
    block_lp: &BlockLp,
    rule: RuleId,
    limits: &Limits,
    workload: Workload,
) -> Result<WorkloadLoss, Failure> {
    let table = &*block_lp.table;
    let mut loss = Num::ZERO;
    let mut certificates = Vec::new();
    for (metered, limit) in table.metered_by(rule).into_iter().zip(limits) {
        let Some(limit) = limit else { continue };
        let prices: Vec<Amount> =
            (0..block_lp.gas.len()).map(|i| table.price(metered, i).clone()).collect();
        let costs = block_lp.priced(&prices, limit);
        if let Workload::Mix(_) = workload {
            loss = loss.max(block_lp.loss(&[costs], workload)?);
        } else {
            let optimal = block_lp.optimal_block(&costs, workload)?;
            certificates.push(certificate(table, &optimal));
            loss = loss.max(optimal.value);
        }
    }
    Ok(WorkloadLoss { workload: table.workload_key(workload), alpha: Exact(loss), certificates })
}

impl<'a> RuleLp<'a> {
    fn new(block_lp: &'a BlockLp, rule: RuleId) -> Self {
        let branches = block_lp.table.branches(rule);
        let (rows, width) = (block_lp.gas.len(), branches.len());
        let charges = Matrix::from_fn(rows, width, |i, b| branches[b].charge(i).clone());
        let refund = |i, b: usize| branches[b].refund(i).cloned().unwrap_or(Amount::ZERO);
        let has_refunds = (0..rows).any(|i| (0..width).any(|b| !refund(i, b).is_zero()));
        let refunds = has_refunds.then(|| Matrix::from_fn(rows, width, refund));
        Self { block_lp, branches, charges, refunds }
    }

    fn highest_load(&self, j: usize, limits: &Limits) -> Result<Load, Failure> {
        let value = &self.block_lp.group_costs(&[j]);
        let limit_of = |b: usize| limits[self.branches[b].limit].clone();
        let (limited, capacity): (Vec<usize>, Vec<Num>) =
            (0..self.branches.len()).filter_map(|b| Some((b, limit_of(b)?))).unzip();
        let alone = |i| Load::Unbounded(Block::new(vec![(i, Num::ONE)]));
        if limited.is_empty() {
            let user = (0..value.len()).find(|&i| !value.is_free(i));
            return user.map(alone).ok_or(Failure::Rejected("no operation uses the resource"));
        }

        let usage = &self.charges.columns(&limited);
        let refunds = self.refunds.as_ref().map(|refunds| refunds.columns(&limited));
        let problem = Packing { usage, capacity: &capacity, value, refunds: refunds.as_ref() };
        match self.block_lp.solver.solve(&problem) {
            Ok(optimum) => {
                let mut cover = vec![Num::ZERO; self.branches.len()];
                for ((&b, price), limit) in limited.iter().zip(optimum.prices).zip(&capacity) {
                    cover[b] = price / limit;
                }
                Ok(Load::Bounded { load: optimum.value, block: optimum.block, cover })
            }
            Err(Failure::Unbounded(i)) => Ok(alone(i)),
            Err(Failure::Ray(block)) => Ok(Load::Unbounded(block)),
            Err(failure) => Err(failure),
        }
    }

    /// Raises one limit as far as the rule stays safe, and says why it goes no further. The `covers`
    /// prove the `limits` safe, both before and after.
    ///
    /// This is Newton's method. A resource's highest load is concave and piecewise linear in the
    /// limit, and its cover gives a line that lies above it.
    fn raise(
        &self,
        raised: usize,
        limits: &mut Limits,
        covers: &mut [Vec<Num>],
    ) -> Result<Option<LimitBound>, Failure> {
        let table = &*self.block_lp.table;
        loop {
            let reach =
                |(j, cover): (usize, &Vec<Num>)| Some((self.safe_up_to(raised, limits, cover)?, j));
            let Some((limit, j)) = covers.iter().enumerate().filter_map(reach).min() else {
                limits[raised] = None;
                return Ok(None);
            };
            limits[raised] = Some(limit);
            let Load::Bounded { load, block: filling, cover } = self.highest_load(j, limits)?
            else {
                return Err(Failure::Rejected("a covered resource has no bound"));
            };
            if load < Num::ONE {
                covers[j] = cover;
                continue;
            }

            // The resource is full, but other limits may keep it from getting fuller.
            let mut without = limits.to_vec();
            without[raised] = None;
            let overrunning = match self.highest_load(j, &without)? {
                Load::Bounded { load, cover, .. } if load <= Num::ONE => {
                    covers[j] = cover;
                    continue;
                }
                Load::Bounded { block, .. } => block,
                Load::Unbounded(ray) => {
                    let times = Num::from(2u8) / &table.loads(&ray)[j];
                    Block::blend(&[&ray], &Block::new(vec![(0, times)]))
                }
            };
            return Ok(Some(LimitBound {
                resource: table.resources[j].clone(),
                filling: counts(table, &filling),
                overrunning: counts(table, &overrunning),
            }));
        }
    }

    /// The value of the `raised` limit at which this cover adds up to 1. It is `None` if the cover
    /// does not depend on that limit.
    fn safe_up_to(&self, raised: usize, limits: &Limits, cover: &[Num]) -> Option<Num> {
        let mut room = Num::ONE;
        let mut slope = Num::ZERO;
        for (branch, price) in self.branches.iter().zip(cover) {
            match &limits[branch.limit] {
                _ if branch.limit == raised => slope += price,
                Some(limit) => room -= price * limit,
                None => {}
            }
        }
        (!slope.is_zero()).then(|| room / slope)
    }
}
