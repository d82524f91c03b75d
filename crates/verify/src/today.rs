//! Checks the claims about today's limits taken together, and about today's fees.

use super::checker::Checker;
use super::{Checked, agrees, each, refuted, require};
use gasdim_model::Num;
use gasdim_results::{CheapestFill, Overrun, Today};

impl Checker<'_> {
    /// Proves the losses and the overrun of today's rules as they stand, with no scaling.
    pub fn today(&self, claim: &Today) -> Checked {
        let measure = self.todays_measure()?;
        self.losses(&measure, &Num::ONE, &claim.workloads)?;
        agrees("alpha", claim.alpha == claim.workloads[0].alpha)?;
        agrees("free_operation", claim.free_operation == self.free_operation(&measure))?;
        match (&claim.free_operation, &claim.certificate) {
            (None, Some(certificate)) => {
                self.overrun(&measure, certificate, &claim.resource)?;
                agrees("overrun", claim.overrun == Overrun::Factor(certificate.factor.clone()))
            }
            (Some(_), None) => {
                agrees("overrun", claim.overrun == Overrun::Unbounded && claim.resource.is_none())
            }
            _ => agrees("certificate", false),
        }
    }

    /// A dimension for each `current gas` column that has a limit, then one for each enforced
    /// resource. With neither, it is one dimension that costs nothing.
    fn todays_measure(&self) -> Checked<Vec<Vec<Num>>> {
        let mut measure = Vec::new();
        for (l, column) in self.table.current_gas.iter().enumerate() {
            if let Some(limit) = &column.limit {
                measure.push(self.priced(l, limit));
            }
        }
        for &j in self.table.enforced.iter().flatten() {
            measure.push(self.group_costs(&[j]));
        }
        if measure.is_empty() {
            require(self.table.enforced.is_some(), "the table gives no limits")?;
            measure.push(self.group_costs(&[]));
        }
        Ok(measure)
    }

    /// Proves the least fee that fills each resource: no operation fills it for less, and the named
    /// operation is the first that fills it for just that.
    pub fn cheapest_fill(&self, claims: &[CheapestFill]) -> Checked {
        let fees =
            self.table.current_fee.as_ref().ok_or(refuted("the table has no current fee"))?;
        let used: Vec<usize> =
            self.resources.iter().copied().filter(|&j| self.is_used(j)).collect();
        each("cheapest_fill", claims, used.len(), |index, claim| {
            let j = used[index];
            agrees("resource", claim.resource == self.table.resources[j])?;
            let mut cheapest = None;
            for (i, fee) in fees.iter().enumerate() {
                let share = self.share(i, j);
                if share.is_zero() {
                    continue;
                }
                let order = fee.exact().cmp(&(share * &claim.fee.0));
                agrees("fee", order.is_ge())?;
                if order.is_eq() && cheapest.is_none() {
                    cheapest = Some(i);
                }
            }
            agrees("operation", cheapest.is_some() && cheapest == self.operation(&claim.operation))
        })
    }
}
