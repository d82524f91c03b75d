//! Today's limits taken together, and today's fees.

use super::Study;
use gasdim_core::analysis::{BlockLp, HighestLoad, highest_load, losses, overrun_certificate};
use gasdim_core::solver::Failure;
use gasdim_model::{Amount, Block, Costs, Num};
use gasdim_results::{CheapestFill, Exact, Overrun, StudyError, Today};
use gasdim_verify::Checker;
use std::sync::Arc;

impl Study {
    pub(super) fn today(&self, checker: &Checker) -> Result<Option<Arc<Today>>, StudyError> {
        if let Some(known) = self.today.get() {
            return Ok(known.clone());
        }
        let found = self.table().has_rules().then(|| today(&self.block_lp)).transpose()?;
        found.iter().try_for_each(|today| checker.today(today))?;
        let is_of_sample = self.sample_of().is_some();
        let found = found.map(|today| Today { is_of_sample, ..today });
        Ok(self.today.get_or_init(|| found.map(Arc::new)).clone())
    }

    pub(super) fn cheapest_fill(
        &self,
        checker: &Checker,
    ) -> Result<Option<Vec<CheapestFill>>, StudyError> {
        let table = self.table();
        let Some(fees) = &table.current_fee else { return Ok(None) };
        let cheapest = |j: usize| {
            let users = (0..fees.len()).filter(|&i| !table.usage.row(i)[j].is_zero());
            let (fee, i) = users.map(|i| (fees[i].exact() / table.share(i, j), i)).min()?;
            let (resource, operation) = (table.resources[j].clone(), table.operations[i].clone());
            Some(CheapestFill { resource, operation, fee: Exact(fee) })
        };
        let found: Vec<CheapestFill> = (0..table.resources.len()).filter_map(cheapest).collect();
        checker.cheapest_fill(&found)?;
        Ok(Some(found))
    }
}

fn today(block_lp: &BlockLp) -> Result<Today, Failure> {
    let table = &block_lp.table;
    let gas = table
        .current_gas
        .iter()
        .filter_map(|meter| Some(block_lp.priced(&meter.prices, meter.limit.as_ref()?)));
    let mut measure: Vec<Costs> =
        gas.chain(table.enforced.iter().flatten().map(|&j| block_lp.group_costs(&[j]))).collect();
    if measure.is_empty() {
        measure.push(Costs::over(vec![Amount::ZERO; block_lp.gas.len()], Num::ONE));
    }
    let workloads = losses(block_lp, &measure, &Num::ONE)?;
    let alpha = workloads[0].alpha.clone();
    let unbounded = Today {
        overrun: Overrun::Unbounded,
        alpha,
        resource: None,
        free_operation: None,
        workloads,
        certificate: None,
        is_of_sample: false,
    };
    Ok(match all_apart(block_lp, &measure).map_or_else(|| highest_load(block_lp, &measure), Ok) {
        Err(Failure::Unbounded(i)) => {
            Today { free_operation: Some(table.operations[i].clone()), ..unbounded }
        }
        other => {
            let highest = other?;
            Today {
                overrun: Overrun::Factor(Exact(highest.factor.clone())),
                resource: Some(table.resources[highest.resource].clone()),
                certificate: Some(overrun_certificate(table, &highest)),
                ..unbounded
            }
        }
    })
}

/// When the measure is just each resource's own limit, any one operation reaches a limit and none passes it.
fn all_apart(block_lp: &BlockLp, measure: &[Costs]) -> Option<HighestLoad> {
    let (table, gas, count) = (&block_lp.table, &block_lp.gas, block_lp.table.resources.len());
    let enforced =
        table.enforced.as_ref().filter(|_| table.enforces_all() && measure.len() == count)?;
    let i = (0..gas.len()).find(|&i| !gas.is_free(i))?;
    let cover = |j: usize| enforced.iter().map(|&own| Num::from(u8::from(own == j))).collect();
    Some(HighestLoad {
        factor: Num::ONE,
        resource: gas.binding(i),
        block: Block::new(vec![(i, Num::ONE / gas.get(i))]),
        cover: (0..count).map(cover).collect(),
    })
}
