//! The block LP, and with it Theorem 1: how much one gas number loses.
//!
//! The cheapest safe gas measure, g, charges each operation its largest share of any resource. Its
//! loss α is the most gas that a block can hold while it still fits:
//!
//! ```text
//! maximise    g · x
//! subject to  usage · x ≤ capacity, for every resource
//!             x ≥ 0
//! ```
//!
//! Theorem 1 says that 1/α is the value of a zero-sum game between operations and resources. This
//! program solves that game: its optimal block and its prices, scaled, are the two strategies of an
//! equilibrium. So α is [`BlockLp::optimal_block`] for [`BlockLp::gas`] in the worst case.
//!
//! With other costs in the place of g, the same program gives the loss of any dimension. With the
//! block held to a mix, a blend or a range, it gives the loss on that traffic.

use super::range;
use crate::solver::{Failure, Optimum, Packing, Solver};
use gasdim_model::{Amount, Block, Costs, Matrix, Num, Table, Workload};
use std::sync::{Arc, OnceLock};

/// A table with its optimal gas measure, ready to answer "how much can a block cost?".
pub struct BlockLp {
    pub table: Arc<Table>,
    /// The cheapest safe cost of each operation, g. It is zero for one that is set aside.
    pub gas: Costs,
    pub solver: Solver,
    /// Each mix's total usage of each resource, worked out when it is first needed.
    mix_usage: OnceLock<Matrix>,
}

/// The optimal block of a workload, with its certificate.
#[derive(Clone, Debug)]
pub struct OptimalBlock {
    pub value: Num,
    pub block: Block,
    /// On a mix or a blend, how many times the block holds each mix.
    pub mixes: Option<Block>,
    /// See [`Optimum::prices`].
    pub prices: Vec<Num>,
}

impl OptimalBlock {
    /// The block as a certificate lists it.
    pub fn items(&self) -> &Block {
        self.mixes.as_ref().unwrap_or(&self.block)
    }
}

impl From<Optimum> for OptimalBlock {
    fn from(Optimum { value, block, prices }: Optimum) -> Self {
        Self { value, block, mixes: None, prices }
    }
}

impl BlockLp {
    pub fn new(table: Table, solver: Solver) -> Self {
        let all: Vec<usize> = (0..table.resources.len()).collect();
        let gas = Costs::largest_share(&table.usage, &table.capacity, &all);
        Self { table: table.into(), gas, solver, mix_usage: OnceLock::new() }
    }

    /// The same table with one capacity multiplied by a positive `factor`.
    pub fn with_capacity_times(&self, resource: usize, factor: &Num) -> Self {
        let mut table = Table::clone(&self.table);
        table.capacity[resource] *= factor;
        Self { mix_usage: self.mix_usage.clone(), ..Self::new(table, self.solver) }
    }

    /// What a dimension charges when it meters these resources.
    pub fn group_costs(&self, group: &[usize]) -> Costs {
        Costs::largest_share(&self.table.usage, &self.table.capacity, group)
    }

    /// `prices` over `limit`, except that operations which use no congesting resource are set aside.
    pub fn priced(&self, prices: &[Amount], limit: &Num) -> Costs {
        let kept = |(i, price): (usize, &Amount)| {
            if self.gas.is_free(i) { Amount::ZERO } else { price.clone() }
        };
        Costs::over(prices.iter().enumerate().map(kept).collect(), limit.clone())
    }

    /// The block of `workload` that costs most among those that fit every resource.
    pub fn optimal_block(
        &self,
        costs: &Costs,
        workload: Workload,
    ) -> Result<OptimalBlock, Failure> {
        let table = &self.table;
        match (workload, &table.range) {
            (Workload::Worst, _) => Ok(self.solver.solve(&self.packing(costs))?.into()),
            (Workload::Mix(m), _) => Ok(self.optimal_block_of_mix(costs, m)),
            (Workload::Blend, _) => {
                let mixes: Vec<&Block> = table.mixes.iter().map(|mix| &mix.counts).collect();
                let values = mixes.iter().map(|mix| costs.total(mix).into()).collect();
                self.optimal_blend(&mixes, self.mix_usage(), values)
            }
            (Workload::Range, Some(shares)) => range::optimal_block(self, shares, costs),
            (Workload::Range, None) => Err(Failure::Rejected("the table has no range")),
        }
    }

    /// One mix needs no solver: the block repeats it until its bottleneck is full.
    fn optimal_block_of_mix(&self, costs: &Costs, m: usize) -> OptimalBlock {
        let (load, bottleneck) = self.bottleneck(m);
        let mix = &self.table.mixes[m].counts;
        let value = costs.total(mix) / &load;
        let mut prices = vec![Num::ZERO; self.table.resources.len()];
        prices[bottleneck] = value.clone();
        let times = Num::ONE / load;
        let block = Block::blend(&[mix], &Block::new(vec![(0, times.clone())]));
        OptimalBlock { value, prices, block, mixes: Some(Block::new(vec![(m, times)])) }
    }

    fn packing<'a>(&'a self, value: &'a Costs) -> Packing<'a> {
        Packing { usage: &self.table.usage, capacity: &self.table.capacity, value, refunds: None }
    }

    /// An equilibrium that plays everything that any equilibrium plays. `worst` is one of them.
    pub fn fullest_equilibrium(&self, worst: &OptimalBlock) -> Result<OptimalBlock, Failure> {
        let OptimalBlock { value, block, prices, .. } = worst.clone();
        Ok(self.solver.centre(&self.packing(&self.gas), &Optimum { value, block, prices })?.into())
    }

    /// The loss of a measure: the most that any of its dimensions is overfilled.
    pub fn loss(&self, dimensions: &[Costs], workload: Workload) -> Result<Num, Failure> {
        let mut worst = Num::ZERO;
        for costs in dimensions {
            let loss = match workload {
                // A year of mixes is scored at once, so this skips building each block.
                Workload::Mix(m) => {
                    let (load, _) = self.bottleneck(m);
                    costs.total(&self.table.mixes[m].counts) / load
                }
                _ => self.optimal_block(costs, workload)?.value,
            };
            worst = worst.max(loss);
        }
        Ok(worst)
    }

    /// The optimal block for a group's dimension among those that fit only the group's resources.
    pub fn optimal_block_of_group(&self, group: &[usize]) -> Result<OptimalBlock, Failure> {
        let mut prices = vec![Num::ZERO; self.table.resources.len()];
        if group.is_empty() {
            return Ok(OptimalBlock {
                value: Num::ZERO,
                block: Block::new(Vec::new()),
                mixes: None,
                prices,
            });
        }
        let capacity: Vec<Num> = group.iter().map(|&j| self.table.capacity[j].clone()).collect();
        let usage = &self.table.usage.columns(group);
        let value = &self.group_costs(group);
        let optimum =
            self.solver.solve(&Packing { usage, capacity: &capacity, value, refunds: None })?;
        for (&j, price) in group.iter().zip(&optimum.prices) {
            prices[j] = price.clone();
        }
        Ok(OptimalBlock { prices, ..optimum.into() })
    }

    /// The best blend of `mixes`, given the usage and the value of each.
    pub(super) fn optimal_blend(
        &self,
        mixes: &[&Block],
        usage: &Matrix,
        values: Vec<Amount>,
    ) -> Result<OptimalBlock, Failure> {
        let value = Costs::over(values, Num::ONE);
        let optimum = self.solver.solve(&Packing {
            usage,
            capacity: &self.table.capacity,
            value: &value,
            refunds: None,
        })?;
        let Optimum { value, block: times, prices } = optimum;
        Ok(OptimalBlock { value, block: Block::blend(mixes, &times), mixes: Some(times), prices })
    }

    /// The highest load that mix `m` puts on a resource, and the first resource to bear it.
    pub fn bottleneck(&self, m: usize) -> (Num, usize) {
        let mut highest = Num::ZERO;
        let mut bottleneck = 0;
        for (j, (usage, capacity)) in
            self.mix_usage().row(m).iter().zip(&self.table.capacity).enumerate()
        {
            let load = usage.exact() / capacity;
            if load > highest {
                highest = load;
                bottleneck = j;
            }
        }
        (highest, bottleneck)
    }

    fn mix_usage(&self) -> &Matrix {
        self.mix_usage.get_or_init(|| {
            let totals =
                self.table.mixes.iter().flat_map(|mix| self.table.usage.totals(&mix.counts));
            Matrix::new(self.table.resources.len(), totals.map(Amount::from).collect())
        })
    }
}
