//! The claims about today's limits and fees.

use super::checker::Checker;
use super::{Checked, agrees, each, refuted, require};
use gasdim_model::Num;
use gasdim_results::{CheapestFill, Overrun, Today};

impl Checker<'_> {
    pub fn today(&self, claim: &Today) -> Checked {
        let (meters, enforced) = (&self.table.current_gas, &self.table.enforced);
        let gas = (0..meters.len()).filter_map(|l| Some(self.priced(l, meters[l].limit.as_ref()?)));
        let mut measure: Vec<Vec<Num>> =
            gas.chain(enforced.iter().flatten().map(|&j| self.group_costs(&[j]))).collect();
        if measure.is_empty() {
            require(enforced.is_some(), "the table gives no limits")?;
            measure.push(self.group_costs(&[]));
        }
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

    pub fn cheapest_fill(&self, claims: &[CheapestFill]) -> Checked {
        let fees =
            self.table.current_fee.as_ref().ok_or(refuted("the table has no current fee"))?;
        let is_used = |j: &&usize| self.usage.iter().any(|row| !row.above[**j].is_zero());
        let used: Vec<usize> = self.all.iter().filter(is_used).copied().collect();
        each("cheapest_fill", claims, used.len(), |at, claim| {
            agrees("resource", claim.resource == self.table.resources[used[at]])?;
            let paid = |i: usize| {
                let share = self.share(i, used[at]);
                (!share.is_zero()).then(|| fees[i].exact().cmp(&(share * &claim.fee.0)))
            };
            agrees("fee", (0..fees.len()).filter_map(paid).all(|order| order.is_ge()))?;
            let first = (0..fees.len()).find(|&i| paid(i).is_some_and(|order| order.is_eq()));
            agrees("operation", first.is_some() && first == self.operation(&claim.operation))
        })
    }
}
