//! Checks the claims about today's limits taken together, about proposals, and about today's fees.

use super::checker::Checker;
use super::measures::Measure;
use super::{Checked, agrees, each, refuted, require, within};
use gasdim_model::{Num, RuleId};
use gasdim_results::{CheapestFill, Exact, Overrun, RuleAudit, Today};

impl Checker<'_> {
    /// Proves the losses and the overrun of today's rules as they stand, with no scaling.
    pub fn today(&self, claim: &Today) -> Checked {
        self.limits(&self.todays_measure()?, claim)?;
        self.written(RuleId::Today, claim.written.as_deref(), None)
    }

    /// Proves the same of each proposal, and the figures that follow.
    pub fn rules(&self, claims: &[RuleAudit]) -> Checked {
        each("rules", claims, self.table.proposals.len(), |index, claim| {
            let proposal = &self.table.proposals[index];
            agrees("name", claim.name == proposal.name)?;
            agrees("dimensions", claim.dimensions == proposal.dimensions.len())?;
            let limits = proposal
                .dimensions
                .iter()
                .map(|dimension| dimension.limit.clone().unwrap_or(Num::ONE));
            let priced = proposal.dimensions.iter().zip(limits.clone());
            let measure: Vec<Vec<Num>> =
                priced.map(|(dimension, limit)| self.shares_of_limit(dimension, &limit)).collect();
            within("audit", self.limits(&measure, &claim.audit))?;

            agrees("overrun", claim.overrun == claim.audit.overrun)?;
            let on_workload =
                claim.audit.workloads.iter().find(|loss| loss.workload == claim.workload);
            agrees("loss", on_workload.is_some_and(|loss| loss.alpha == claim.loss))?;
            let safe_limits = match &claim.overrun {
                Overrun::Factor(factor) => limits.map(|limit| Exact(limit / &factor.0)).collect(),
                Overrun::Unbounded => Vec::new(),
            };
            agrees("safe_limits", claim.safe_limits == safe_limits)?;
            self.written(
                RuleId::Proposal(index),
                claim.audit.written.as_deref(),
                Some(&claim.workload),
            )
        })
    }

    fn limits(&self, measure: &Measure, claim: &Today) -> Checked {
        self.losses(measure, &Num::ONE, &claim.workloads)?;
        agrees("alpha", claim.alpha == claim.workloads[0].alpha)?;
        agrees("free_operation", claim.free_operation == self.free_operation(measure))?;
        match (&claim.free_operation, &claim.certificate) {
            (None, Some(certificate)) => {
                self.overrun(measure, certificate, &claim.resource)?;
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
