//! Whole-number costs that a chain can adopt.

use super::Packer;
use crate::model::{Amount, Costs, Meter, Num, Workload};
use crate::solver::Failure;

/// How large the numbers in a gas table are. Both figures are positive and whole.
pub enum Scale {
    /// The scale of the current prices; without them, a power of ten at which rounding adds under 1%.
    Automatic,
    Limit(Num),
    /// The largest limit at which this operation, which is not free, can cost this much.
    Anchor(usize, Num),
}

pub struct GasTable {
    pub limit: Num,
    /// For each dimension, a cost for each operation.
    pub costs: Vec<Vec<Amount>>,
    /// The worst-case loss after rounding.
    pub alpha: Num,
}

impl GasTable {
    /// Rounds a safe measure up, which keeps it safe.
    pub fn new(packer: &Packer, dimensions: &[Costs], scale: &Scale) -> Result<Self, Failure> {
        let limit = Self::limit(packer, scale);
        let rounded = |costs: &Costs| -> Vec<Amount> {
            (0..costs.len()).map(|i| Num::from((costs.get(i) * &limit).ceil()).into()).collect()
        };
        let mut costs: Vec<Vec<Amount>> = dimensions.iter().map(rounded).collect();
        if let (Scale::Anchor(i, cost), [only]) = (scale, &mut costs[..]) {
            only[*i] = only[*i].exact().max(cost.clone()).into();
        }
        let mut table = Self { limit, costs, alpha: Num::ONE };
        table.alpha = packer.loss(&table.measure(packer), Workload::Worst)?;
        Ok(table)
    }

    pub fn limit(packer: &Packer, scale: &Scale) -> Num {
        match scale {
            Scale::Automatic => automatic_limit(packer),
            Scale::Limit(limit) => limit.clone(),
            Scale::Anchor(i, cost) => Num::from((cost / packer.gas.get(*i)).floor()).max(Num::ONE),
        }
    }

    pub fn measure(&self, packer: &Packer) -> Vec<Costs> {
        self.costs.iter().map(|costs| packer.priced(costs, &self.limit)).collect()
    }

    /// The table as `current gas` columns.
    pub fn meters(&self) -> Vec<Meter> {
        let meter = |(l, costs): (usize, &Vec<Amount>)| Meter {
            name: if self.costs.len() == 1 {
                "current gas".into()
            } else {
                format!("dimension {}", l + 1)
            },
            prices: costs.clone(),
            limit: Some(self.limit.clone()),
        };
        self.costs.iter().enumerate().map(meter).collect()
    }
}

fn automatic_limit(packer: &Packer) -> Num {
    let paid = (0..packer.gas.len()).filter(|&i| !packer.gas.is_free(i));
    if let [meter] = &packer.table.current_gas[..] {
        let largest_safe =
            || paid.clone().map(|i| meter.prices[i].exact() / packer.gas.get(i)).min();
        // A limit such as 1 shows that the prices are not meant as whole numbers.
        if let Some(limit) =
            meter.limit.clone().or_else(largest_safe).filter(|limit| *limit >= Num::from(100u8))
        {
            return limit.floor().into();
        }
    }
    let cheapest = paid.map(|i| packer.gas.get(i)).min().unwrap_or(Num::ONE);
    let mut limit = Num::from(1000u16);
    while &cheapest * &limit < Num::from(100u8) {
        limit *= Num::from(10u8);
    }
    limit
}
