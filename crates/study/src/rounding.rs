//! Costs in whole numbers.

use super::Study;
use gasdim_core::analysis::{Packer, finer_limit, gas_limit, losses, rounded_up};
use gasdim_core::solver::Failure;
use gasdim_model::{Amount, Costs, Num, Scale};
use gasdim_results::{Anchor, Error, Exact, GasTable, Rounding, dearest_rounding, exacts};
use gasdim_verify::Checker;

impl Study {
    pub(super) fn gas_table(&self, scale: &Scale, checker: &Checker) -> Result<GasTable, Error> {
        let (packer, limit) = (&self.packer, gas_limit(&self.packer, scale));
        let (mut whole, mut anchor) = (rounded_up(&packer.gas, &limit), None);
        if let Scale::Anchor(i, cost) = scale {
            whole[*i] = cost.clone().into();
            anchor = Some(Anchor {
                operation: packer.table.operations[*i].clone(),
                cost: Exact(cost.clone()),
            });
        }
        let before: Vec<&Num> =
            packer.table.workloads().into_iter().map(|on| self.analysis.alpha_on(on)).collect();
        let measure = std::slice::from_ref(&packer.gas);
        let rounding =
            rounding(packer, (measure, &before), (std::slice::from_ref(&whole), &limit))?;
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
    packer: &Packer,
    (measure, before): (&[Costs], &[&Num]),
    (whole, limit): (&[Vec<Amount>], &Num),
) -> Result<Rounding, Failure> {
    let rounded: Vec<Costs> = whole.iter().map(|costs| packer.priced(costs, limit)).collect();
    let workloads = losses(packer, &rounded, &Num::ONE)?;
    let finer_limit =
        dearest_rounding(before, &workloads).map(|_| Exact(finer_limit(packer, measure, limit)));
    Ok(Rounding { workloads, finer_limit })
}
