//! Is a gas schedule safe, and what does it lose once it is? (Theorem 4)

use super::Packer;
use crate::model::{Amount, Block, Costs, Matrix, Num, Workload};
use crate::solver::{Failure, Packing};

/// The highest load that a measure lets any resource reach.
pub struct Overrun {
    pub factor: Num,
    pub resource: usize,
    /// A block that the measure admits and that reaches `factor`.
    pub block: Block,
    /// For each resource, a weight on each dimension. They add up to at most `factor`, and the
    /// weighted costs of every operation cover its share of that resource.
    pub cover: Vec<Vec<Num>>,
}

/// Fails with [`Failure::Unbounded`] if an operation is free and uses a resource.
pub fn overrun(packer: &Packer, dimensions: &[Costs]) -> Result<Overrun, Failure> {
    let table = &packer.table;
    let usage = Matrix::from_fn(table.operations.len(), dimensions.len(), |i, l| {
        dimensions[l].get(i).into()
    });
    let capacity = vec![Num::ONE; dimensions.len()];
    let mut worst = Overrun {
        factor: Num::ZERO,
        resource: 0,
        block: Block::new(Vec::new()),
        cover: Vec::new(),
    };
    for j in 0..table.resources.len() {
        let best = packer.solver.solve(&Packing {
            usage: &usage,
            capacity: &capacity,
            value: &packer.group_costs(&[j]),
        })?;
        worst.cover.push(best.prices);
        if best.value > worst.factor {
            (worst.factor, worst.resource, worst.block) = (best.value, j, best.block);
        }
    }
    Ok(worst)
}

/// The verdict on a table's `current gas` columns.
pub enum Audit {
    /// This operation is free and uses a resource, so no limit is safe.
    Unbounded(usize),
    Bounded(Box<Findings>),
}

pub struct Findings {
    /// At the given limits, or at a limit of 1 when there is none.
    pub overrun: Overrun,
    pub has_limit: bool,
    /// With one column only.
    pub largest_safe_limit: Option<Num>,
    /// The loss on each of the table's workloads, worst case first, once scaled to be just safe.
    pub when_safe: Vec<(Workload, Num)>,
    /// Each operation's dearest dimension as a share of its limit, or of the largest safe limit when
    /// none is given. An operation is underpriced when this is below its gas cost.
    pub prices: Costs,
}

impl Audit {
    /// `None` when the table has no current prices.
    pub fn new(packer: &Packer) -> Result<Option<Self>, Failure> {
        let meters = &packer.table.current_gas;
        let Some(first) = meters.first() else { return Ok(None) };
        let limits: Vec<Num> =
            meters.iter().map(|meter| meter.limit.clone().unwrap_or(Num::ONE)).collect();
        let dimensions: Vec<Costs> =
            meters.iter().zip(&limits).map(|(m, l)| packer.priced(&m.prices, l)).collect();
        let overrun = match overrun(packer, &dimensions) {
            Err(Failure::Unbounded(operation)) => return Ok(Some(Self::Unbounded(operation))),
            other => other?,
        };
        let when_safe =
            |workload| Ok((workload, packer.loss(&dimensions, workload)? * &overrun.factor));
        let dearest = |i: usize| {
            dimensions.iter().map(|costs| costs.get(i)).max().map_or(Amount::ZERO, Amount::from)
        };
        let has_limit = first.limit.is_some();
        let scale = if has_limit { Num::ONE } else { Num::ONE / &overrun.factor };
        Ok(Some(Self::Bounded(Box::new(Findings {
            has_limit,
            largest_safe_limit: (meters.len() == 1).then(|| &limits[0] / &overrun.factor),
            when_safe: packer
                .table
                .workloads()
                .into_iter()
                .map(when_safe)
                .collect::<Result<_, Failure>>()?,
            prices: Costs::over((0..packer.gas.len()).map(dearest).collect(), scale),
            overrun,
        }))))
    }
}
