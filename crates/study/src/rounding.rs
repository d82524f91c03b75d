//! Costs in whole numbers, as a protocol needs them, and what rounding them up loses.

use super::Study;
use gasdim_core::analysis::{BlockLp, finer_limit, gas_limit, losses, rounded_up};
use gasdim_core::solver::Failure;
use gasdim_model::{Amount, Costs, GasScale, Num};
use gasdim_results::{
    Anchor, Exact, GasTable, Rounding, StudyError, exacts, worst_rounded_workload,
};
use gasdim_verify::Checker;

impl Study {
    /// The costs of g in whole numbers, at the limit that `scale` asks for.
    pub(super) fn gas_table(
        &self,
        scale: &GasScale,
        checker: &Checker,
    ) -> Result<GasTable, StudyError> {
        let block_lp = &self.block_lp;
        let limit = gas_limit(block_lp, scale);
        let mut costs = rounded_up(&block_lp.gas, &limit);
        let mut anchor = None;
        if let GasScale::Anchor(i, cost) = scale {
            costs[*i] = cost.clone().into();
            anchor = Some(Anchor {
                operation: block_lp.table.operations[*i].clone(),
                cost: Exact(cost.clone()),
            });
        }
        let workloads = block_lp.table.workloads().into_iter();
        let exact_losses: Vec<&Num> =
            workloads.map(|workload| self.analysis.alpha_on(workload)).collect();
        let measure = std::slice::from_ref(&block_lp.gas);
        let rounded = std::slice::from_ref(&costs);
        let rounding = rounding(block_lp, measure, &exact_losses, rounded, &limit)?;
        let gas_table = GasTable {
            limit: Exact(limit),
            alpha: rounding.workloads[0].alpha.clone(),
            costs: exacts(costs.iter().map(Amount::exact)),
            anchor,
            rounding,
        };
        checker.gas_table(&self.analysis, &gas_table)?;
        Ok(gas_table)
    }
}

/// The losses of `rounded`, which is `measure` rounded up at `limit`. If they are too far above the
/// measure's `exact_losses`, it also suggests a finer limit.
pub(crate) fn rounding(
    block_lp: &BlockLp,
    measure: &[Costs],
    exact_losses: &[&Num],
    rounded: &[Vec<Amount>],
    limit: &Num,
) -> Result<Rounding, Failure> {
    let rounded: Vec<Costs> = rounded.iter().map(|costs| block_lp.priced(costs, limit)).collect();
    let workloads = losses(block_lp, &rounded, &Num::ONE)?;
    let is_too_coarse = worst_rounded_workload(exact_losses, &workloads).is_some();
    let finer_limit = is_too_coarse.then(|| Exact(finer_limit(block_lp, measure, limit)));
    Ok(Rounding { workloads, finer_limit })
}
