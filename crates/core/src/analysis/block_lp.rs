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
    mix_usage: OnceLock<Matrix>,
}

/// The dearest block of a workload, with its certificate.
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

    /// The dearest block of `workload` that fits every resource.
    pub fn optimal_block(
        &self,
        costs: &Costs,
        workload: Workload,
    ) -> Result<OptimalBlock, Failure> {
        let table = &self.table;
        match (workload, &table.range) {
            (Workload::Worst, _) => Ok(self.solver.solve(&self.packing(costs))?.into()),
            (Workload::Mix(m), _) => {
                let (load, bottleneck) = self.bottleneck(m);
                let mix = &table.mixes[m].counts;
                let value = costs.total(mix) / &load;
                let mut prices = vec![Num::ZERO; table.resources.len()];
                prices[bottleneck] = value.clone();
                let times = Num::ONE / load;
                let block = Block::blend(&[mix], &Block::new(vec![(0, times.clone())]));
                Ok(OptimalBlock { value, prices, block, mixes: Some(Block::new(vec![(m, times)])) })
            }
            (Workload::Blend, _) => {
                let mixes: Vec<&Block> = table.mixes.iter().map(|mix| &mix.counts).collect();
                let values = mixes.iter().map(|mix| costs.total(mix).into()).collect();
                self.optimal_blend(&mixes, self.mix_usage(), values)
            }
            (Workload::Range, Some(shares)) => range::optimal_block(self, shares, costs),
            (Workload::Range, None) => Err(Failure::Rejected("the table has no range")),
        }
    }

    fn packing<'a>(&'a self, value: &'a Costs) -> Packing<'a> {
        Packing { usage: &self.table.usage, capacity: &self.table.capacity, value }
    }

    /// An equilibrium that plays everything that any equilibrium plays. `worst` is one of them.
    pub fn fullest_equilibrium(&self, worst: &OptimalBlock) -> Result<OptimalBlock, Failure> {
        let OptimalBlock { value, block, prices, .. } = worst.clone();
        Ok(self.solver.centre(&self.packing(&self.gas), &Optimum { value, block, prices })?.into())
    }

    /// The loss of a measure: the most that any of its dimensions is overfilled.
    pub fn loss(&self, dimensions: &[Costs], workload: Workload) -> Result<Num, Failure> {
        dimensions.iter().try_fold(Num::ZERO, |worst, costs| {
            Ok(worst.max(match workload {
                // A year of mixes is scored at once, so this skips building each block.
                Workload::Mix(m) => costs.total(&self.table.mixes[m].counts) / self.bottleneck(m).0,
                _ => self.optimal_block(costs, workload)?.value,
            }))
        })
    }

    /// The dearest block for a group's dimension among those that fit only the group's resources.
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
        let (usage, value) = (&self.table.usage.columns(group), &self.group_costs(group));
        let best = self.solver.solve(&Packing { usage, capacity: &capacity, value })?;
        group.iter().zip(&best.prices).for_each(|(&j, price)| prices[j] = price.clone());
        Ok(OptimalBlock { prices, ..best.into() })
    }

    /// The best blend of `mixes`, given the usage and the value of each.
    pub(super) fn optimal_blend(
        &self,
        mixes: &[&Block],
        usage: &Matrix,
        values: Vec<Amount>,
    ) -> Result<OptimalBlock, Failure> {
        let value = Costs::over(values, Num::ONE);
        let best =
            self.solver.solve(&Packing { usage, capacity: &self.table.capacity, value: &value })?;
        let Optimum { value, block: times, prices } = best;
        Ok(OptimalBlock { value, block: Block::blend(mixes, &times), mixes: Some(times), prices })
    }

    /// The highest load that mix `m` puts on a resource, and the first resource to bear it.
    pub fn bottleneck(&self, m: usize) -> (Num, usize) {
        let loads =
            self.mix_usage().row(m).iter().zip(&self.table.capacity).map(|(u, c)| u.exact() / c);
        loads
            .enumerate()
            .fold((Num::ZERO, 0), |most, (j, load)| if load > most.0 { (load, j) } else { most })
    }

    fn mix_usage(&self) -> &Matrix {
        self.mix_usage.get_or_init(|| {
            let totals =
                self.table.mixes.iter().flat_map(|mix| self.table.usage.totals(&mix.counts));
            Matrix::new(self.table.resources.len(), totals.map(Amount::from).collect())
        })
    }
}
