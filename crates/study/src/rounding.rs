//! Costs in whole numbers.

use super::Study;
use gasdim_core::analysis::{BlockLp, finer_limit, gas_limit, losses, rounded_up};
use gasdim_core::solver::Failure;
use gasdim_model::{Amount, Costs, GasScale, Num};
use gasdim_results::{
    Anchor, Exact, GasTable, Rounding, StudyError, exacts, worst_rounded_workload,
};
use gasdim_verify::Checker;

impl Study {
    pub(super) fn gas_table(
        &self,
        scale: &GasScale,
        checker: &Checker,
    ) -> Result<GasTable, StudyError> {
        let (block_lp, limit) = (&self.block_lp, gas_limit(&self.block_lp, scale));
        let (mut whole, mut anchor) = (rounded_up(&block_lp.gas, &limit), None);
        if let GasScale::Anchor(i, cost) = scale {
            whole[*i] = cost.clone().into();
            anchor = Some(Anchor {
                operation: block_lp.table.operations[*i].clone(),
                cost: Exact(cost.clone()),
            });
        }
        let before: Vec<&Num> =
            block_lp.table.workloads().into_iter().map(|on| self.analysis.alpha_on(on)).collect();
        let measure = std::slice::from_ref(&block_lp.gas);
        let rounding =
            rounding(block_lp, (measure, &before), (std::slice::from_ref(&whole), &limit))?;
        let found = GasTable {
            limit: Exact(limit),
            alpha: rounding.workloads[0].alpha.clone(),
            costs: exacts(whole.iter().map(Amount::exact)),
            anchor,
            rounding,
        };
        checker.gas_table(&self.analysis, &found)?;
        Ok(found)
    }
}

/// What it costs to round a measure, whose own losses are `before`, up to `whole` at `limit`.
pub fn rounding(
    block_lp: &BlockLp,
    (measure, before): (&[Costs], &[&Num]),
    (whole, limit): (&[Vec<Amount>], &Num),
) -> Result<Rounding, Failure> {
    let rounded: Vec<Costs> = whole.iter().map(|costs| block_lp.priced(costs, limit)).collect();
    let workloads = losses(block_lp, &rounded, &Num::ONE)?;
    let finer_limit = worst_rounded_workload(before, &workloads)
        .map(|_| Exact(finer_limit(block_lp, measure, limit)));
    Ok(Rounding { workloads, finer_limit })
}
