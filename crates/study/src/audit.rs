//! The audit of today's prices.

use super::Study;
use gasdim_core::analysis::{BlockLp, highest_load, losses, overrun_certificate};
use gasdim_core::solver::Failure;
use gasdim_model::{Costs, Num};
use gasdim_results::{Audit, Exact, Overrun, StudyError};
use gasdim_verify::Checker;
use std::sync::Arc;

impl Study {
    /// `None` when the table has no current prices.
    pub(super) fn audit(&self, checker: &Checker) -> Result<Option<Arc<Audit>>, StudyError> {
        if let Some(known) = self.audit.get() {
            return Ok(known.clone());
        }
        let found =
            (!self.table().current_gas.is_empty()).then(|| audit(&self.block_lp)).transpose()?;
        found.iter().try_for_each(|audit| checker.audit(audit))?;
        let is_of_sample = self.sample_of().is_some();
        let found = found.map(|audit| Audit { is_of_sample, ..audit });
        Ok(self.audit.get_or_init(|| found.map(Arc::new)).clone())
    }
}

fn audit(block_lp: &BlockLp) -> Result<Audit, Failure> {
    let (table, gas, meters) = (&block_lp.table, &block_lp.gas, &block_lp.table.current_gas);
    let (has_limit, has_one_column) = (meters[0].limit.is_some(), meters.len() == 1);
    let limit = |l: usize| meters[l].limit.clone().unwrap_or(Num::ONE);
    let measure: Vec<Costs> =
        (0..meters.len()).map(|l| block_lp.priced(&meters[l].prices, &limit(l))).collect();
    let highest = match highest_load(block_lp, &measure) {
        Err(Failure::Unbounded(i)) => {
            let (overrun, free_operation) =
                (Some(Overrun::Unbounded), Some(table.operations[i].clone()));
            return Ok(Audit { overrun, free_operation, has_one_column, ..Audit::default() });
        }
        other => other?,
    };
    let certificate = overrun_certificate(table, &highest);
    let (factor, block) = (&certificate.factor, &certificate.block);
    let workloads = losses(block_lp, &measure, &factor.0)?;
    let scale = if has_limit { &Num::ONE } else { &factor.0 };
    let over_safe = |i: usize| {
        let dearest = measure.iter().map(|costs| costs.get(i)).max().filter(|_| !gas.is_free(i))?;
        Some(Exact(dearest * scale / gas.get(i)))
    };
    Ok(Audit {
        overrun: has_limit.then(|| Overrun::Factor(factor.clone())),
        alpha_when_safe: Some(workloads[0].alpha.clone()),
        largest_safe_limit: has_one_column.then(|| Exact(limit(0) / &factor.0)),
        free_operation: None,
        resource: Some(table.resources[highest.resource].clone()),
        block: has_limit.then(|| block.clone()),
        workloads,
        price_over_safe: (0..gas.len()).map(over_safe).collect(),
        certificate,
        has_one_column,
        is_of_sample: false,
    })
}
