//! Plans from the search, a link or the user, as checked designs.

use super::Study;
use super::choices::own_groups;
use super::rounding::rounding;
use gasdim_core::analysis::{OptimalBlock, certificate, counts, losses, rounded_up};
use gasdim_core::design::{BestFound, Bound, SafeMeasure};
use gasdim_model::{Amount, Method, Num, Objective, Plan, Workload};
use gasdim_results::{
    Best, BoundCertificate, Design, Dimension, Exact, Origin, Status, StudyError, exacts,
};
use gasdim_verify::Checker;
use std::sync::{Arc, PoisonError};

/// A search reports again and again, and checking a large certificate takes seconds.
pub type Cache = Vec<(Wanted, Arc<Design>)>;
const MAX_CACHED: usize = 300;

/// How much is worked out beyond a design's own loss and bound.
#[derive(Clone, PartialEq)]
pub enum Detail {
    Bare,
    EveryWorkload,
    /// That, and whole costs at this limit.
    WholeCosts(Num),
}

#[derive(PartialEq)]
pub struct Wanted {
    plan: Plan,
    k: usize,
    method: Method,
    objective: Objective,
    bound: Bound,
    detail: Detail,
}

impl Study {
    /// The design on view: the one that the scenario came with, or else the best found.
    pub(super) fn chosen_design(
        &self,
        detail: &Detail,
        checker: &Checker,
    ) -> Result<Option<(Arc<Design>, Plan, Origin)>, StudyError> {
        let scored =
            |plan: &Plan| self.design(plan, self.asked_k(), self.method(), detail, checker);
        let found = self.best_found();
        if let Some(plan) = self.carried_plan()
            && let Some(design) = scored(plan)?
        {
            let better = found.filter(|found| found.loss < design.alpha);
            let origin = better.map_or(Origin::Scenario, |better| {
                Origin::ScenarioButBeaten(better.loss.0.clone())
            });
            return Ok(Some((design, plan.clone(), origin)));
        }
        let Some(found) = found else { return Ok(None) };
        let origin = if self.scenario.design.is_some() {
            Origin::SearchAfterRefusal
        } else {
            Origin::Search
        };
        Ok(scored(&found.plan)?.map(|design| (design, found.plan.clone(), origin)))
    }

    /// The plan that the scenario came with, if it is of the chosen kind and size.
    fn carried_plan(&self) -> Option<&Plan> {
        self.scenario.design.as_ref().filter(|plan| match plan {
            Plan::Groups(groups) => groups.len() <= self.k(),
            Plan::Weights(lists) | Plan::Costs(lists) => {
                lists.len() <= self.k() && self.method() == Method::Factorization
            }
        })
    }

    pub(super) fn own_split(
        &self,
        detail: &Detail,
        checker: &Checker,
    ) -> Result<Option<Arc<Design>>, StudyError> {
        let Some(groups) = own_groups(self.table(), self.settings()) else { return Ok(None) };
        let k = self.asked_k().max(groups.len());
        self.design(&Plan::Groups(groups), k, Method::Partition, detail, checker)
    }

    pub(super) fn by_k(&self, checker: &Checker) -> Result<Vec<Best>, StudyError> {
        let best = |(found, k): (&BestFound, usize)| {
            let scored = |plan, method| {
                let design = self.design(plan, k, method, &Detail::Bare, checker)?;
                design.ok_or_else(|| StudyError::Fault(format!("by_k[{}]", k - 1)))
            };
            let factorization =
                found.factorization.as_ref().map(|own| scored(&own.plan, Method::Factorization));
            let best = Best {
                split: scored(&found.split.plan, Method::Partition)?,
                factorization: factorization.transpose()?,
                factorization_search: found.factorization_search,
                any_design_bound: found.any_bound.value.clone(),
                any_design_certificate: self
                    .bound_certificate(&found.any_bound, self.objective().workload),
            };
            checker.best(&best)?;
            Ok(best)
        };
        self.best_by_k.iter().flat_map(|all| &all.0).zip(1..).map(best).collect()
    }

    /// `None` when the plan does not fit the table or cannot be made safe.
    pub(super) fn design(
        &self,
        plan: &Plan,
        k: usize,
        method: Method,
        detail: &Detail,
        checker: &Checker,
    ) -> Result<Option<Arc<Design>>, StudyError> {
        let objective = self.objective();
        let searched = self.best_by_k.as_ref().and_then(|all| all.bound(k, method)).cloned();
        let bound =
            searched.unwrap_or_else(|| Bound::plain(self.analysis.alpha_on(objective.workload), k));
        let wanted =
            Wanted { plan: plan.clone(), k, method, objective, bound, detail: detail.clone() };
        let mut cache = self.designs.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, design)) = cache.iter().find(|(known, _)| *known == wanted) {
            return Ok(Some(design.clone()));
        }
        let Some(measure) = SafeMeasure::new(&self.block_lp, plan)? else { return Ok(None) };
        let design = Arc::new(self.score(&measure, &wanted)?);
        checker.design(&design)?;
        // An older result for the same question would never be asked for again.
        cache.retain(|(old, _)| {
            (old.k, old.method, &old.detail) != (k, method, detail) || old.bound == wanted.bound
        });
        cache.truncate(MAX_CACHED);
        cache.insert(0, (wanted, design.clone()));
        Ok(Some(design))
    }

    fn score(&self, measure: &SafeMeasure, wanted: &Wanted) -> Result<Design, StudyError> {
        let (block_lp, table, bound) = (&self.block_lp, self.table(), &wanted.bound);
        let dimension = |(l, worst): (usize, OptimalBlock)| Dimension {
            resources: measure
                .group(l)
                .map(|group| group.iter().map(|&j| table.resources[j].clone()).collect()),
            weights: measure.weights.as_ref().map(|weights| exacts(weights[l].clone())),
            costs: exacts((0..block_lp.gas.len()).map(|i| measure.dimensions[l].get(i))),
            whole_costs: Vec::new(),
            cover: exacts(measure.cover[l].clone()),
            worst_block: counts(table, &worst.block),
            certificate: certificate(table, &worst),
            alpha: Exact(worst.value),
        };
        let worst_blocks = measure.worst_blocks(block_lp, wanted.objective)?;
        let dimensions: Vec<Dimension> =
            worst_blocks.into_iter().enumerate().map(dimension).collect();
        let alpha = dimensions.iter().map(|own| own.alpha.clone()).max().unwrap_or_default();
        let mut design = Design {
            k: wanted.k,
            lower_bound: bound.value.clone(),
            proven_optimal: Status::of(&alpha, &bound.value, None) == Status::Proven,
            alpha,
            unchecked_bound: bound.unchecked.clone(),
            method: wanted.method,
            loss: wanted.objective.loss,
            workload: table.workload_key(wanted.objective.workload),
            gas_limit: None,
            dimensions,
            workloads: Vec::new(),
            rounding: None,
            bound_certificate: self.bound_certificate(bound, wanted.objective.workload),
        };
        if wanted.detail != Detail::Bare {
            design.workloads = losses(block_lp, &measure.dimensions, &Num::ONE)?;
        }
        if let Detail::WholeCosts(limit) = &wanted.detail {
            let whole: Vec<Vec<Amount>> =
                measure.dimensions.iter().map(|costs| rounded_up(costs, limit)).collect();
            let before: Vec<&Num> = design.workloads.iter().map(|loss| &loss.alpha.0).collect();
            design.rounding =
                Some(rounding(block_lp, (&measure.dimensions, &before), (&whole, limit))?);
            design.gas_limit = Some(Exact(limit.clone()));
            for (own, whole) in design.dimensions.iter_mut().zip(whole) {
                own.whole_costs = exacts(whole.iter().map(Amount::exact));
            }
        }
        Ok(design)
    }

    pub(super) fn bound_certificate(&self, bound: &Bound, workload: Workload) -> BoundCertificate {
        let items = |dearest: &OptimalBlock| {
            dearest.items().iter().map(|(at, count)| (at, Exact(count))).collect()
        };
        match (&bound.proof, workload, &self.blend, &self.range) {
            (Some(proof), ..) => proof.clone(),
            _ if bound.value.0.is_one() => BoundCertificate::AtLeastOne,
            (_, Workload::Mix(m), ..) => BoundCertificate::GasOverK(vec![(
                m,
                Exact(Num::ONE / self.block_lp.bottleneck(m).0),
            )]),
            (_, Workload::Blend, Some(dearest), _) | (_, Workload::Range, _, Some(dearest)) => {
                BoundCertificate::GasOverK(items(dearest))
            }
            _ => BoundCertificate::GasOverK(items(&self.worst)),
        }
    }
}
