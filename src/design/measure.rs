//! Turns a plan from anywhere, a stranger's link included, into a measure that is proven safe.

use crate::analysis::{Packer, overrun};
use crate::model::{Costs, Loss, Num, Plan, Workload, limits, sort_by};
use crate::solver::{Failure, Optimum};

/// What a design is judged by. The group loss is defined for the worst case only.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Objective {
    pub loss: Loss,
    pub workload: Workload,
}

impl Objective {
    pub fn can_factorize(self) -> bool {
        self.loss == Loss::Exact && matches!(self.workload, Workload::Worst | Workload::Mix(_))
    }
}

/// A safe measure.
pub struct Design {
    pub plan: Plan,
    pub dimensions: Vec<Costs>,
    /// The matrix F, dimensions by resources: its columns add up to at most 1, and the costs times F
    /// cover every operation's share of every resource.
    pub cover: Vec<Vec<Num>>,
    /// Where each dimension is a weighted sum of shares of resources, those weights.
    pub blends: Option<Vec<Vec<Num>>>,
}

impl Design {
    /// `None` when the plan does not fit this table, or no scaling makes it safe.
    pub fn new(packer: &Packer, plan: &Plan) -> Result<Option<Self>, Failure> {
        let (operations, resources) = (packer.table.operations.len(), packer.table.resources.len());
        let shaped = |lists: &[Vec<u32>], length: usize| {
            (1..=limits::RESOURCES).contains(&lists.len())
                && lists.iter().all(|list| list.len() == length)
        };
        let dimensions: Vec<Costs> = match plan {
            Plan::Groups(groups) => return Ok(Self::partition(packer, groups)),
            Plan::Weights(blends) if shaped(blends, resources) => {
                blends.iter().map(|b| blended(packer, b)).collect()
            }
            Plan::Costs(lists) if shaped(lists, operations) => {
                lists.iter().map(|list| packer.gas.times_each(|i| list[i])).collect()
            }
            _ => return Ok(None),
        };
        // The checker has verified the overrun's prices, and they are F before scaling.
        let overrun = match overrun(packer, &dimensions) {
            Err(Failure::Unbounded(_)) => return Ok(None),
            other => other?,
        };
        let factor = &overrun.factor;
        let scaled =
            |weights: &Vec<u32>| weights.iter().map(|&weight| Num::from(weight) * factor).collect();
        Ok(Some(Self {
            plan: plan.clone(),
            cover: (0..dimensions.len())
                .map(|l| overrun.cover.iter().map(|f| &f[l] / factor).collect())
                .collect(),
            dimensions: dimensions.into_iter().map(|costs| costs.times(factor)).collect(),
            blends: if let Plan::Weights(blends) = plan {
                Some(blends.iter().map(scaled).collect())
            } else {
                None
            },
        }))
    }

    /// A group charges the largest of its shares, so it is safe once every resource has a group.
    fn partition(packer: &Packer, groups: &[Vec<u32>]) -> Option<Self> {
        let resources = packer.table.resources.len() as u32;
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
            dimensions: groups.iter().map(|group| packer.group_costs(&positions(group))).collect(),
            cover: groups.iter().map(row).collect(),
            blends: None,
        })
    }

    /// The resources of dimension `l`, if this is a partition.
    pub fn group(&self, l: usize) -> Option<Vec<usize>> {
        if let Plan::Groups(groups) = &self.plan { Some(positions(&groups[l])) } else { None }
    }

    /// Each dimension's loss and worst block.
    pub fn worst_blocks(
        &self,
        packer: &Packer,
        objective: Objective,
    ) -> Result<Vec<Optimum>, Failure> {
        let worst = |(l, costs)| match (objective.loss, self.group(l)) {
            (Loss::Group, Some(group)) => packer.pack_group_alone(&group),
            _ => packer.pack(costs, objective.workload),
        };
        self.dimensions.iter().enumerate().map(worst).collect()
    }

    pub fn loss(&self, packer: &Packer, objective: Objective) -> Result<Num, Failure> {
        match objective.loss {
            Loss::Exact => packer.loss(&self.dimensions, objective.workload),
            Loss::Group => Ok(self
                .worst_blocks(packer, objective)?
                .into_iter()
                .map(|o| o.value)
                .fold(Num::ZERO, Num::max)),
        }
    }
}

fn positions(group: &[u32]) -> Vec<usize> {
    group.iter().map(|&j| j as usize).collect()
}

fn blended(packer: &Packer, weights: &[u32]) -> Costs {
    let table = &packer.table;
    let (per_unit, denominator) =
        table.unit_prices(&weights.iter().map(|&w| Num::from(w)).collect::<Vec<_>>());
    let amounts =
        (0..table.operations.len()).map(|i| table.usage.dot_row(i, &per_unit).total().into());
    Costs::over(amounts.collect(), denominator.into())
}
