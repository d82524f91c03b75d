//! The claims about today's prices.

use super::checker::{Checker, cost_of, nums, sum};
use super::measures::Measure;
use super::{Checked, agrees, each, require, within};
use gasdim_model::Num;
use gasdim_results::{Audit, Exact, Overrun, OverrunCertificate};

impl Checker<'_> {
    /// An operation that uses no congesting resource is set aside, whatever it costs.
    pub(super) fn priced(&self, meter: usize, limit: &Num) -> Vec<Num> {
        let prices = self.table.current_gas[meter].prices.iter().zip(self.gas.iter());
        prices
            .map(|(price, gas)| if gas.is_zero() { Num::ZERO } else { price.exact() / limit })
            .collect()
    }

    /// The first that uses a resource and costs nothing.
    pub(super) fn free_operation(&self, measure: &Measure) -> Option<String> {
        let is_free =
            |&i: &usize| !self.gas[i].is_zero() && measure.iter().all(|costs| costs[i].is_zero());
        (0..self.gas.len()).find(is_free).map(|i| self.table.operations[i].clone())
    }

    /// Checks that an admitted block loads `resource` to the factor, and that none loads any further.
    pub(super) fn overrun(
        &self,
        measure: &Measure,
        certificate: &OverrunCertificate,
        resource: &Option<String>,
    ) -> Checked {
        let OverrunCertificate { factor, block, cover } = certificate;
        let counts = within("certificate", self.named(block))?;
        let is_admitted =
            measure.iter().all(|costs| cost_of(&counts, |i| costs[i].clone()) <= Num::ONE);
        within("certificate", require(is_admitted, "the prices do not admit its block"))?;
        within("certificate", self.covers(measure, cover))?;
        let most = cover.iter().map(|weights| sum(nums(weights))).max();
        agrees("certificate.factor", most.as_ref() == Some(&factor.0))?;
        let resource = resource.as_ref().and_then(|name| self.table.resource(name));
        let fullest = self.loads(&counts).iter().position(|load| *load == factor.0);
        agrees("resource", resource.is_some() && resource == fullest)
    }

    pub fn audit(&self, claim: &Audit) -> Checked {
        let meters = &self.table.current_gas;
        require(!meters.is_empty(), "the table has no current prices")?;
        let limit = |l: usize| meters[l].limit.clone().unwrap_or(Num::ONE);
        let measure: Vec<Vec<Num>> = (0..meters.len()).map(|l| self.priced(l, &limit(l))).collect();
        let dearest =
            |i: usize| measure.iter().map(|costs| costs[i].clone()).max().unwrap_or_default();

        let free = self.free_operation(&measure);
        agrees("free_operation", claim.free_operation == free)?;
        if free.is_some() {
            let (overrun, has_one_column) = (Some(Overrun::Unbounded), claim.has_one_column);
            let bare = Audit { overrun, free_operation: free, has_one_column, ..Audit::default() };
            return agrees("overrun", *claim == bare);
        }

        let OverrunCertificate { factor, block, .. } = &claim.certificate;
        self.overrun(&measure, &claim.certificate, &claim.resource)?;

        let has_limit = meters[0].limit.is_some();
        agrees("overrun", claim.overrun == has_limit.then(|| Overrun::Factor(factor.clone())))?;
        agrees("block", claim.block.as_ref() == has_limit.then_some(block))?;
        let largest_safe = (meters.len() == 1).then(|| Exact(limit(0) / &factor.0));
        agrees("largest_safe_limit", claim.largest_safe_limit == largest_safe)?;
        self.losses(&measure, &factor.0, &claim.workloads)?;
        agrees(
            "alpha_when_safe",
            claim.alpha_when_safe.as_ref() == Some(&claim.workloads[0].alpha),
        )?;
        let scale = if has_limit { &Num::ONE } else { &factor.0 };
        each("price_over_safe", &claim.price_over_safe, self.gas.len(), |i, ratio| {
            let own = (!self.gas[i].is_zero()).then(|| Exact(dearest(i) * scale / &self.gas[i]));
            require(*ratio == own, "the table gives another value")
        })
    }
}
