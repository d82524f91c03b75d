use super::Packer;
use crate::model::{Block, Num, Table, Workload};
use crate::solver::{Failure, Optimum};

/// The loss of the optimal gas measure on every workload of a table.
pub struct Analysis {
    pub packer: Packer,
    /// Its value is α.
    pub worst: Optimum,
    pub mixes: Vec<MixLoss>,
    pub blend: Option<Optimum>,
    pub range: Option<Optimum>,
}

pub struct MixLoss {
    pub alpha: Num,
    pub bottleneck: usize,
}

impl Analysis {
    pub fn new(packer: Packer) -> Result<Self, Failure> {
        let pack = |workload| packer.pack(&packer.gas, workload);
        let mix = |m: usize| {
            let (load, bottleneck) = packer.bottleneck(m);
            MixLoss { alpha: packer.gas.total(&packer.table.mixes[m].counts) / load, bottleneck }
        };
        Ok(Self {
            worst: pack(Workload::Worst)?,
            mixes: (0..packer.table.mixes.len()).map(mix).collect(),
            blend: (packer.table.mixes.len() > 1).then(|| pack(Workload::Blend)).transpose()?,
            range: packer.table.range.is_some().then(|| pack(Workload::Range)).transpose()?,
            packer,
        })
    }

    pub fn table(&self) -> &Table {
        &self.packer.table
    }

    /// `workload` is one of [`Table::workloads`].
    pub fn alpha(&self, workload: Workload) -> &Num {
        match (workload, &self.blend, &self.range) {
            (Workload::Mix(m), ..) => &self.mixes[m].alpha,
            (Workload::Blend, Some(optimum), _) | (Workload::Range, _, Some(optimum)) => {
                &optimum.value
            }
            _ => &self.worst.value,
        }
    }

    /// The game's payoff: the share of resource `j` that a block's gas buys when spent on `i`.
    pub fn payoff(&self, i: usize, j: usize) -> Num {
        if self.packer.gas.is_free(i) {
            Num::ZERO
        } else {
            self.table().share(i, j) / self.packer.gas.get(i)
        }
    }

    /// The operation player's equilibrium strategy: operation `i`'s share of the worst block's gas.
    pub fn operation_strategy(&self, i: usize) -> Num {
        match self.worst.block.count(i) {
            count if count.is_zero() => count,
            count => count * self.packer.gas.get(i) / &self.worst.value,
        }
    }

    pub fn resource_strategy(&self, j: usize) -> Num {
        &self.worst.prices[j] / &self.worst.value
    }

    /// How full each resource is when a block of these proportions uses up the gas limit.
    pub fn loads_at_gas_limit(&self, block: &Block) -> Vec<Num> {
        let gas = self.packer.gas.total(block);
        self.table().loads(block).into_iter().map(|load| load / &gas).collect()
    }
}
