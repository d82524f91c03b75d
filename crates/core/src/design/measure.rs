//! Turns a plan from anywhere, a stranger's link included, into a measure that is proven safe.

use crate::analysis::{BlockLp, OptimalBlock, highest_load};
use crate::solver::Failure;
use gasdim_model::{Costs, Loss, Num, Objective, Plan, limits, sort_by};

/// A measure with the cover that proves it safe, by Theorem 2 for a split and otherwise by Theorem
/// 3.
pub struct SafeMeasure {
    pub plan: Plan,
    pub dimensions: Vec<Costs>,
    /// The matrix F, dimensions by resources: its columns add up to 1, and the costs times F
    /// cover every operation's share of every resource.
    pub cover: Vec<Vec<Num>>,
    /// Where each dimension is a weighted sum of shares of resources, those weights.
    pub weights: Option<Vec<Vec<Num>>>,
}

impl SafeMeasure {
    /// `None` when the plan does not fit this table, or no scaling makes it safe.
    pub fn new(block_lp: &BlockLp, plan: &Plan) -> Result<Option<Self>, Failure> {
        let operations = block_lp.table.operations.len();
        let resources = block_lp.table.resources.len();
        let dimensions: Vec<Costs> = match plan {
            Plan::Groups(groups) => return Ok(Self::partition(block_lp, groups)),
            Plan::Weights(lists) if has_shape(lists, resources) => {
                lists.iter().map(|weights| weighted(block_lp, weights)).collect()
            }
            Plan::Costs(lists) if has_shape(lists, operations) => {
                lists.iter().map(|list| block_lp.gas.times_each(|i| list[i])).collect()
            }
            _ => return Ok(None),
        };
        // The prices behind the overrun are F before scaling.
        let overrun = match highest_load(block_lp, &dimensions) {
            Err(Failure::Unbounded(_)) => return Ok(None),
            other => other?,
        };
        let factor = &overrun.factor;
        let scaled =
            |weights: &Vec<u32>| weights.iter().map(|&weight| Num::from(weight) * factor).collect();
        let columns: Vec<Vec<Num>> =
            overrun.cover.iter().map(|column| shared_out(column)).collect();
        Ok(Some(Self {
            plan: plan.clone(),
            cover: (0..dimensions.len())
                .map(|l| columns.iter().map(|column| column[l].clone()).collect())
                .collect(),
            dimensions: dimensions.into_iter().map(|costs| costs.times(factor)).collect(),
            weights: if let Plan::Weights(lists) = plan {
                Some(lists.iter().map(scaled).collect())
            } else {
                None
            },
        }))
    }

    /// A group charges the largest of its shares, so it is safe once every resource has a group.
    fn partition(block_lp: &BlockLp, groups: &[Vec<u32>]) -> Option<Self> {
        let resources = block_lp.table.resources.len() as u32;
        let mut members: Vec<u32> = groups.concat();
        sort_by(&mut members, Ord::cmp);
        if !members.into_iter().eq(0..resources) || groups.iter().any(Vec::is_empty) {
            return None;
        }
        let row = |group: &Vec<u32>| {
            (0..resources).map(|j| Num::from(u8::from(group.contains(&j)))).collect()
        };
        Some(Self {
            plan: Plan::Groups(groups.to_vec()),
            dimensions: groups
                .iter()
                .map(|group| block_lp.group_costs(&positions(group)))
                .collect(),
            cover: groups.iter().map(row).collect(),
            weights: None,
        })
    }

    /// The resources of dimension `l`, if this is a partition.
    pub fn group(&self, l: usize) -> Option<Vec<usize>> {
        if let Plan::Groups(groups) = &self.plan { Some(positions(&groups[l])) } else { None }
    }

    /// Each dimension's loss and worst block.
    pub fn worst_blocks(
        &self,
        block_lp: &BlockLp,
        objective: Objective,
    ) -> Result<Vec<OptimalBlock>, Failure> {
        let mut blocks = Vec::with_capacity(self.dimensions.len());
        for (l, costs) in self.dimensions.iter().enumerate() {
            blocks.push(match (objective.loss, self.group(l)) {
                (Loss::Group, Some(group)) => block_lp.optimal_block_of_group(&group)?,
                _ => block_lp.optimal_block(costs, objective.workload)?,
            });
        }
        Ok(blocks)
    }

    /// The largest loss of any dimension.
    pub fn loss(&self, block_lp: &BlockLp, objective: Objective) -> Result<Num, Failure> {
        if objective.loss == Loss::Exact {
            return block_lp.loss(&self.dimensions, objective.workload);
        }
        let worst_blocks = self.worst_blocks(block_lp, objective)?;
        Ok(worst_blocks.into_iter().map(|block| block.value).fold(Num::ZERO, Num::max))
    }
}

/// Weights scaled up to add up to 1. A resource that nothing uses goes to the first dimension.
fn shared_out(weights: &[Num]) -> Vec<Num> {
    let sum = weights.iter().fold(Num::ZERO, |sum, weight| sum + weight);
    if sum.is_zero() {
        return (0..weights.len()).map(|l| Num::from(u8::from(l == 0))).collect();
    }
    weights.iter().map(|weight| weight / &sum).collect()
}

/// Whether there is an allowed number of lists, and each has this length.
fn has_shape(lists: &[Vec<u32>], length: usize) -> bool {
    (1..=limits::RESOURCES).contains(&lists.len()) && lists.iter().all(|list| list.len() == length)
}

fn positions(group: &[u32]) -> Vec<usize> {
    group.iter().map(|&j| j as usize).collect()
}

/// The dimension that charges each operation this weighted sum of its shares.
fn weighted(block_lp: &BlockLp, weights: &[u32]) -> Costs {
    let table = &block_lp.table;
    let (per_unit, denominator) =
        table.unit_prices(&weights.iter().map(|&w| Num::from(w)).collect::<Vec<_>>());
    let amounts =
        (0..table.operations.len()).map(|i| table.usage.dot_row(i, &per_unit).total().into());
    Costs::over(amounts.collect(), denominator.into())
}
