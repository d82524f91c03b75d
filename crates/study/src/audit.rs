//! The audit of today's prices: how far they let a block overrun a resource, and what they lose
//! once they are made safe.

use super::Study;
use gasdim_core::analysis::{BlockLp, highest_load, losses, overrun_certificate};
use gasdim_core::solver::Failure;
use gasdim_model::{Costs, Num, RuleId};
use gasdim_results::{Audit, Exact, Overrun, StudyError};
use gasdim_verify::Checker;
use std::sync::Arc;

impl Study {
    /// `None` when the table has no current prices.
    pub(super) fn audit(&self, checker: &Checker) -> Result<Option<Arc<Audit>>, StudyError> {
        if let Some(known) = self.audit.get() {
            return Ok(Some(known.clone()));
        }
        if self.table().current_gas.is_empty() {
            return Ok(None);
        }
        let mut audit = audit_prices(&self.block_lp)?;
        checker.audit(&audit)?;
        audit.written = self.written(RuleId::Gas)?;
        checker.written(RuleId::Gas, audit.written.as_deref(), None)?;
        audit.is_of_sample = self.extent().sample_of().is_some();
        Ok(Some(self.audit.get_or_init(|| Arc::new(audit)).clone()))
    }
}

fn audit_prices(block_lp: &BlockLp) -> Result<Audit, Failure> {
    let BlockLp { table, gas, .. } = block_lp;
    let columns = &table.current_gas;
    let has_limit = columns[0].limit.is_some();
    let has_one_column = columns.len() == 1;
    let limit = |l: usize| columns[l].limit.clone().unwrap_or(Num::ONE);
    let measure: Vec<Costs> =
        (0..columns.len()).map(|l| block_lp.priced(&columns[l].prices, &limit(l))).collect();
    let highest = match highest_load(block_lp, &measure) {
        Err(Failure::Unbounded(i)) => {
            return Ok(Audit {
                overrun: Some(Overrun::Unbounded),
                free_operation: Some(table.operations[i].clone()),
                has_one_column,
                ..Audit::default()
            });
        }
        other => other?,
    };
    let certificate = overrun_certificate(table, &highest);
    let factor = &certificate.factor;
    let workloads = losses(block_lp, &measure, &factor.0)?;
    // Prices without a limit are compared with g at the limit that makes them just safe.
    let scale = if has_limit { &Num::ONE } else { &factor.0 };
    Ok(Audit {
        overrun: has_limit.then(|| Overrun::Factor(factor.clone())),
        alpha_when_safe: Some(workloads[0].alpha.clone()),
        largest_safe_limit: has_one_column.then(|| Exact(limit(0) / &factor.0)),
        free_operation: None,
        resource: Some(table.resources[highest.resource].clone()),
        block: has_limit.then(|| certificate.block.clone()),
        workloads,
        price_over_safe: (0..gas.len())
            .map(|i| price_over_safe(block_lp, &measure, scale, i))
            .collect(),
        certificate,
        has_one_column,
        is_of_sample: false,
        written: None,
    })
}

/// The operation's highest cost in any dimension, times `scale`, over its gas.
fn price_over_safe(block_lp: &BlockLp, measure: &[Costs], scale: &Num, i: usize) -> Option<Exact> {
    if block_lp.gas.is_free(i) {
        return None;
    }
    let highest_cost = measure.iter().map(|costs| costs.get(i)).max()?;
    Some(Exact(highest_cost * scale / block_lp.gas.get(i)))
}
