//! Reads, off each certificate of a result, what it takes for granted of every row.
//!
//! A certificate's block is made of rows that are held, so it is real. Its prices or its cover must
//! hold for every row, and that is what the whole log has to confirm. A figure on the pooled mix
//! says nothing of single rows.

use super::inequality::{Inequality, Weights};
use crate::answer::todays_charges;
use gasdim_model::{BranchPart, GasColumn, Metered, Num, RuleId, Table, Workload};
use gasdim_results::{AnswerCertificates, CapacityChange, Certificate, Charge, Design, Exact};
use gasdim_results::{Findings, OverrunCertificate, WhatIf, WorkloadLoss, WrittenRule};
use std::sync::Arc;

/// The inequalities that every row of a log must meet, if some results are to hold for the log.
pub struct Claims<'a> {
    table: &'a Table,
    pub(super) inequalities: Vec<Inequality>,
}

/// The claims of every part of `findings` that is about the worst case.
pub fn claims(findings: &Findings) -> Claims<'_> {
    let table = &*findings.table;
    let parts = &findings.parts;
    let mut claims = Claims { table, inequalities: Vec::new() };
    let all: Vec<usize> = (0..table.resources.len()).collect();
    let gas = claims.costs(&Charge::Group(all), None);
    claims.add_loss(&findings.analysis.certificate, gas, None);

    if let Some(audit) = &parts.current_gas {
        let charges: Vec<Charge> = (0..table.current_gas.len()).map(Charge::Gas).collect();
        claims.add_overrun(&audit.certificate, &charges, None);
        claims.add_losses(&audit.workloads, &charges);
        claims.add_written(RuleId::Gas, &audit.written);
    }
    // Gas without a limit is no part of `today`, which then has no dimension to cover anything.
    if let Some(today) = &parts.today {
        let mut charges = todays_charges(table).unwrap_or_default();
        charges.retain(|charge| has_limit(table, charge));
        if let Some(certificate) = &today.certificate {
            claims.add_overrun(certificate, &charges, None);
        }
        claims.add_losses(&today.workloads, &charges);
        claims.add_written(RuleId::Today, &today.written);
    }
    // In a log, the proposals' dimensions come after today's gas, as if they were more of it.
    let mut next_column = table.current_gas.len();
    let rules = parts.answer.as_ref().map_or(&parts.rules, |answer| &answer.rules);
    for (index, proposal) in table.proposals.iter().enumerate() {
        let charges: Vec<Charge> =
            (next_column..).take(proposal.dimensions.len()).map(Charge::Gas).collect();
        next_column += charges.len();
        let Some(rule) = rules.get(index) else { continue };
        if let Some(certificate) = &rule.audit.certificate {
            claims.add_overrun(certificate, &charges, None);
        }
        claims.add_losses(&rule.audit.workloads, &charges);
        claims.add_written(RuleId::Proposal(index), &rule.audit.written);
    }
    for fill in parts.cheapest_fill.iter().flatten() {
        let fee_column = table.resources.len() + next_column;
        let resource = table.resource(&fill.resource).unwrap_or_default();
        // No row pays less for its share of the resource than the cheapest fill does.
        let fee = vec![(fee_column, Num::ONE)];
        let least_fee = vec![(resource, fill.fee.0.clone())];
        claims.add(fee, vec![least_fee]);
    }
    if let Some(what_if) = &parts.what_if {
        claims.add_what_if(what_if);
    }
    for design in parts.design.iter().chain(&parts.own_split) {
        claims.add_design(design);
    }
    for best in &parts.by_k {
        claims.add_design(&best.split);
        if let Some(factorization) = &best.factorization {
            claims.add_design(factorization);
        }
    }
    if let Some(answer) = &parts.answer {
        claims.add_todays_overruns(&answer.certificates);
        if let Some(today) = &answer.today {
            claims.add_written(RuleId::Today, &today.written);
        }
    }
    claims
}

fn has_limit(table: &Table, charge: &Charge) -> bool {
    match charge {
        Charge::Gas(column) => table.current_gas[*column].limit.is_some(),
        Charge::Group(_) => true,
    }
}

/// The weight that turns a column's share of its given limit into its share after `change`.
fn share_weight(column: usize, change: Option<&CapacityChange>) -> Num {
    match change {
        Some(change) if change.resource == column => Num::ONE / &change.factor.0,
        _ => Num::ONE,
    }
}

impl Claims<'_> {
    fn add(&mut self, worth: Weights, costs: Vec<Weights>) {
        let inequality = Inequality { worth, costs };
        if !self.inequalities.contains(&inequality) {
            self.inequalities.push(inequality);
        }
    }

    /// The weighted sums of which a dimension charges the largest.
    fn costs(&self, charge: &Charge, change: Option<&CapacityChange>) -> Vec<Weights> {
        match charge {
            Charge::Group(group) => {
                group.iter().map(|&j| vec![(j, share_weight(j, change))]).collect()
            }
            Charge::Gas(column) => vec![vec![(self.table.resources.len() + column, Num::ONE)]],
        }
    }

    /// At the certificate's prices, no row costs more than what it uses is worth.
    fn add_loss(
        &mut self,
        proof: &Certificate,
        costs: Vec<Weights>,
        change: Option<&CapacityChange>,
    ) {
        let mut worth = Weights::new();
        for (j, price) in proof.prices.iter().enumerate() {
            worth.push((j, &price.0 * share_weight(j, change)));
        }
        self.add(worth, costs);
    }

    /// The first of a measure's workloads is the worst case.
    fn add_losses(&mut self, workloads: &[WorkloadLoss], charges: &[Charge]) {
        let Some(worst_case) = workloads.first() else { return };
        for (certificate, charge) in worst_case.certificates.iter().zip(charges) {
            self.add_loss(certificate, self.costs(charge, None), None);
        }
    }

    /// Each of today's dimensions is one column, so a cover is a weighted sum of columns.
    fn add_overrun(
        &mut self,
        proof: &OverrunCertificate,
        charges: &[Charge],
        change: Option<&CapacityChange>,
    ) {
        let dimensions: Vec<Weights> =
            charges.iter().flat_map(|charge| self.costs(charge, change)).collect();
        for (resource, cover) in proof.cover.iter().enumerate() {
            self.add_cover(resource, cover, &dimensions, change);
        }
    }

    /// With these weights on the dimensions, every row pays for its share of the resource.
    fn add_cover(
        &mut self,
        resource: usize,
        cover: &[Exact],
        dimensions: &[Weights],
        change: Option<&CapacityChange>,
    ) {
        let mut paid = Weights::new();
        for (weight, dimension) in cover.iter().zip(dimensions) {
            paid.extend(dimension.iter().map(|(column, cost)| (*column, cost * &weight.0)));
        }
        self.add(paid, vec![vec![(resource, share_weight(resource, change))]]);
    }

    /// At each cover's prices, every row's branches pay for its share of the resource.
    fn add_written(&mut self, rule: RuleId, written: &Option<Arc<WrittenRule>>) {
        let Some(written) = written else { return };
        let table = self.table;
        let metered = table.metered_by(rule);
        let limits = table.limits_of(rule);
        let first_gas = table.resources.len();
        let first_part =
            first_gas + table.gas_columns().count() + usize::from(table.current_fee.is_some());
        let column_of = |part: &BranchPart| {
            let mut all = table.gas_columns().flat_map(GasColumn::parts);
            first_part + all.position(|other| other.step == part.step).unwrap_or_default()
        };

        let at_highest_limits =
            written.limits_certificate.iter().map(|certificate| &certificate.cover);
        for covers in [&written.combined.cover].into_iter().chain(at_highest_limits) {
            for (resource, cover) in covers.iter().enumerate() {
                let mut paid = Weights::new();
                let mut owed = vec![(resource, Num::ONE)];
                for (branch, Exact(price)) in table.branches(rule).iter().zip(cover) {
                    for part in branch.parts() {
                        let side = if part.is_refund { &mut owed } else { &mut paid };
                        side.push((column_of(part), price.clone()));
                    }
                    // A price by itself is a column of shares of its limit.
                    if branch.parts().is_empty() {
                        let column = match metered[branch.limit] {
                            Metered::Resource(j) => j,
                            Metered::Gas(column) => first_gas + column,
                        };
                        paid.push((column, price * &limits[branch.limit]));
                    }
                }
                self.add(paid, vec![owed]);
            }
        }
    }

    fn add_todays_overruns(&mut self, certificates: &AnswerCertificates) {
        let charges = todays_charges(self.table).unwrap_or_default();
        for proof in &certificates.overruns {
            self.add_overrun(&proof.certificate, &charges, proof.change.as_ref());
        }
    }

    fn add_what_if(&mut self, what_if: &WhatIf) {
        let all: Vec<usize> = (0..self.table.resources.len()).collect();
        let resource = self.table.resource(&what_if.resource).unwrap_or_default();
        for (point, (_, proof)) in what_if.capacity.iter().zip(&what_if.certificates.capacity) {
            let change = Some(&CapacityChange { resource, factor: point.factor.clone() });
            self.add_loss(proof, self.costs(&Charge::Group(all.clone()), change), change);
        }
        for (dropped, proof) in what_if.certificates.dropped.iter().enumerate() {
            let others = all.iter().copied().filter(|&j| j != dropped).collect();
            self.add_loss(proof, self.costs(&Charge::Group(others), None), None);
        }
    }

    /// A dimension is a group or a formula. Costs that are fitted to each row mean nothing for the
    /// other rows, so no search on a digest makes them.
    pub fn add_design(&mut self, design: &Design) {
        let mut formulas: Vec<Weights> = Vec::new();
        for (l, dimension) in design.dimensions.iter().enumerate() {
            let costs = if let Some(weights) = &dimension.weights {
                let formula: Weights =
                    weights.iter().map(|weight| weight.0.clone()).enumerate().collect();
                formulas.push(formula.clone());
                vec![formula]
            } else {
                let names = dimension.resources.iter().flatten();
                let group = names.filter_map(|name| self.table.resource(name)).collect();
                self.costs(&Charge::Group(group), None)
            };
            if design.workload == Workload::WORST_KEY {
                self.add_loss(&dimension.certificate, costs.clone(), None);
            }
            if let Some(worst_case) = design.workloads.first() {
                self.add_loss(&worst_case.certificates[l], costs, None);
            }
        }
        // A split is safe for any row, but a formula only for those that it covers.
        if !formulas.is_empty() {
            for resource in 0..self.table.resources.len() {
                let weights =
                    design.dimensions.iter().map(|dimension| dimension.cover[resource].clone());
                self.add_cover(resource, &weights.collect::<Vec<_>>(), &formulas, None);
            }
        }
    }
}
