//! Checks what is claimed of a rule once a transaction may join several rows: its combined overrun,
//! and its highest safe limits.

use super::checker::{Checker, Counts, cost_of, none_negative};
use super::fractions::Fractions;
use super::{Checked, agrees, each, refuted, require, within};
use gasdim_model::{Amount, Branch, Num, RuleId};
use gasdim_results::{Combined, Count, Exact, LimitBound, LimitsCertificate, Overrun, WrittenRule};

/// A limit for each of a rule's formulas. `None` is no limit.
type Limits = [Option<Num>];

struct RuleChecker<'a, 'table> {
    checker: &'a Checker<'table>,
    branches: Vec<Branch<'a>>,
}

fn net(branch: &Branch, i: usize) -> Num {
    branch.charge(i).exact() - branch.refund(i).map_or(Num::ZERO, Amount::exact)
}

impl Checker<'_> {
    /// Proves the claims, if there are any. A result of an earlier release has none.
    pub fn written(
        &self,
        rule: RuleId,
        claim: Option<&WrittenRule>,
        workload: Option<&str>,
    ) -> Checked {
        let Some(claim) = claim else { return Ok(()) };
        let checker = RuleChecker { checker: self, branches: self.table.branches(rule) };
        let own_limits: Vec<Option<Num>> =
            self.table.limits_of(rule).into_iter().map(Some).collect();
        let is_complete = self.table.closed_part(rule).is_none();
        agrees("combined.is_complete", claim.combined.is_complete == is_complete)?;
        within("combined", checker.combined(&claim.combined, &own_limits))?;

        let (Overrun::Factor(overrun), Some(certificate)) =
            (&claim.combined.overrun, &claim.limits_certificate)
        else {
            let claims_nothing = claim.highest_limits.is_empty()
                && claim.loss_at_highest_limits.is_none()
                && claim.limits_certificate.is_none();
            return agrees(
                "highest_limits",
                claims_nothing && claim.combined.overrun == Overrun::Unbounded,
            );
        };
        let scaled = own_limits.iter().flatten().map(|limit| Some(limit / &overrun.0)).collect();
        let highest: Vec<Option<Num>> =
            claim.highest_limits.iter().map(|limit| Some(limit.0.clone()?.0)).collect();
        within("highest_limits", checker.highest_limits(scaled, &highest, certificate))?;

        let loss = &certificate.loss;
        agrees(
            "limits_certificate.loss",
            workload.is_none_or(|workload| workload == loss.workload),
        )?;
        within("loss_at_highest_limits", self.loss_at(rule, &highest, certificate))?;
        agrees("loss_at_highest_limits", claim.loss_at_highest_limits.as_ref() == Some(&loss.alpha))
    }

    fn loss_at(&self, rule: RuleId, limits: &Limits, certificate: &LimitsCertificate) -> Checked {
        let workload = self
            .table
            .workload(&certificate.loss.workload)
            .ok_or(refuted("the table has no such workload"))?;
        let mut measure = Vec::new();
        for (metered, limit) in self.table.metered_by(rule).into_iter().zip(limits) {
            let Some(limit) = limit else { continue };
            let share = |i| {
                if self.has_gas(i) {
                    self.table.price(metered, i).exact() / limit
                } else {
                    Num::ZERO
                }
            };
            measure.push((0..self.gas.len()).map(share).collect());
        }
        let loss = self.dimension_losses(&measure, workload, &certificate.loss)?.into_iter().max();
        require(loss.as_ref() == Some(&certificate.loss.alpha.0), "the table gives another value")
    }
}

impl RuleChecker<'_, '_> {
    /// The block reaches the overrun, and the cover shows that none passes it. Without a bound, the
    /// block uses the resource and pays nothing in any branch.
    fn combined(&self, claim: &Combined, limits: &Limits) -> Checked {
        let Overrun::Factor(Exact(overrun)) = &claim.overrun else {
            let nothing = vec![Some(Num::ZERO); limits.len()];
            let load =
                within("block", self.admitted_load(&claim.block, &claim.resource, &nothing))?;
            return agrees("overrun", load > Num::ZERO && claim.cover.is_empty());
        };
        let load = within("block", self.admitted_load(&claim.block, &claim.resource, limits))?;
        let bound = within("cover", self.highest_load(&claim.cover, limits))?;
        agrees("overrun", load == *overrun && bound == *overrun && !load.is_zero())
    }

    /// The `highest` limits are safe. Each could go no higher at its turn, when the earlier ones had
    /// been raised and the later `limits` had not.
    fn highest_limits(
        &self,
        mut limits: Vec<Option<Num>>,
        highest: &Limits,
        certificate: &LimitsCertificate,
    ) -> Checked {
        require(highest.len() == limits.len(), "the list has the wrong length")?;
        let has_risen =
            |(before, after): (&Option<Num>, &Option<Num>)| after.is_none() || after >= before;
        require(limits.iter().zip(highest).all(has_risen), "a limit can be higher")?;
        require(
            self.highest_load(&certificate.cover, highest)? <= Num::ONE,
            "they are not shown to be safe",
        )?;

        let needed: Vec<usize> = (0..highest.len()).filter(|&l| highest[l].is_some()).collect();
        each("bounds", &certificate.bounds, needed.len(), |index, bound| {
            let LimitBound { resource, filling, overrunning } = bound;
            let raised = needed[index];
            limits[..=raised].clone_from_slice(&highest[..=raised]);
            let fills = self.admitted_load(filling, resource, &limits)?.is_one();
            limits[raised] = None;
            let overruns = self.admitted_load(overrunning, resource, &limits)? > Num::ONE;
            require(fills && overruns, "a limit can be higher")
        })
    }

    /// The load that a block puts on a resource, once it is known to be within the limits.
    fn admitted_load(&self, block: &[Count], resource: &str, limits: &Limits) -> Checked<Num> {
        let counts: Counts = self.checker.named_block(block)?;
        for branch in &self.branches {
            let is_within = |limit: &Num| cost_of(&counts, |i| net(branch, i)) <= *limit;
            require(
                limits[branch.limit].as_ref().is_none_or(is_within),
                "the rule does not admit the block",
            )?;
        }
        let j = self
            .checker
            .table
            .resource(resource)
            .ok_or(refuted("the table has no such resource"))?;
        Ok(self.checker.loads(&counts).swap_remove(j))
    }

    /// Proves that at each resource's prices, every operation pays for its share. No admitted block
    /// then loads a resource beyond what the limits are worth, and the most of that is returned.
    fn highest_load(&self, covers: &[Vec<Exact>], limits: &Limits) -> Checked<Num> {
        let checker = self.checker;
        let is_whole =
            |cover: &Vec<Exact>| cover.len() == self.branches.len() && none_negative(cover);
        let is_complete = covers.len() == checker.resources.len() && covers.iter().all(is_whole);
        require(is_complete, "it needs a price of zero or more for each resource and branch")?;

        // With the capacity in the prices, they can be compared with usage and not with shares.
        let in_units = |(cover, capacity): (&Vec<Exact>, &Num)| {
            Fractions::of(cover.iter().map(|price| &price.0 * capacity))
        };
        let prices: Vec<Fractions> = covers.iter().zip(&checker.capacity).map(in_units).collect();
        for i in 0..checker.gas.len() {
            let paid = Fractions::of(self.branches.iter().map(|branch| net(branch, i)));
            for (used, prices) in checker.table.usage.row(i).iter().zip(&prices) {
                require(
                    paid.compare_dot(prices, &used.exact()).is_ge(),
                    "an operation does not pay for what it uses",
                )?;
            }
        }

        let mut highest = Num::ZERO;
        for cover in covers {
            let mut worth = Num::ZERO;
            for (branch, Exact(price)) in self.branches.iter().zip(cover) {
                match &limits[branch.limit] {
                    Some(limit) => worth += price * limit,
                    None => require(price.is_zero(), "it prices a limit that is not needed")?,
                }
            }
            highest = highest.max(worth);
        }
        Ok(highest)
    }
}
