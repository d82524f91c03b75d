//! Turns a plan, from the search, a link or the user, into a checked design.

use super::Study;
use super::choices::user_groups;
use super::rounding::rounding;
use gasdim_core::analysis::{OptimalBlock, certificate, counts, losses, rounded_up};
use gasdim_core::design::{BestFound, Bound, SafeMeasure};
use gasdim_model::{Amount, Method, Num, Objective, Plan, Workload};
use gasdim_results::{
    Best, BoundCertificate, Design, Dimension, Exact, Origin, Status, StudyError, exacts,
};
use gasdim_verify::Checker;
use std::sync::{Arc, PoisonError};

/// Checked designs, newest first. A search reports again and again, and checking a large
/// certificate takes seconds.
pub(crate) type DesignCache = Vec<(DesignRequest, Arc<Design>)>;

/// A larger cache saves more checks, and holds more certificates in memory.
const MAX_CACHED: usize = 300;

/// How much is worked out beyond a design's loss and bound.
#[derive(Clone, PartialEq)]
pub(crate) enum Detail {
    Bare,
    EveryWorkload,
    /// That, and whole costs at this limit.
    WholeCosts(Num),
}

/// All that a checked design depends on, apart from the table.
#[derive(PartialEq)]
pub(crate) struct DesignRequest {
    plan: Plan,
    k: usize,
    method: Method,
    objective: Objective,
    bound: Bound,
    detail: Detail,
}

/// The design on view, and where it comes from.
pub(crate) struct ChosenDesign {
    pub design: Arc<Design>,
    pub origin: Origin,
}

impl Study {
    /// The design on view: the one that the scenario came with, or else the best found.
    pub(super) fn chosen_design(
        &self,
        detail: &Detail,
        checker: &Checker,
    ) -> Result<Option<ChosenDesign>, StudyError> {
        let design_of = |plan| self.design(plan, self.asked_k(), self.method(), detail, checker);
        if let Some(plan) = self.carried_plan()
            && let Some(design) = design_of(plan)?
        {
            let origin = match self.best_found(self.k()) {
                // Where rows are whole blocks, the answer's split need not be the search's best.
                Some(best)
                    if best.loss < design.alpha
                        && self.best_plan(self.k())?.as_ref() != Some(plan) =>
                {
                    Origin::ScenarioButBeaten(best.loss.0.clone())
                }
                _ => Origin::Scenario,
            };
            return Ok(Some(ChosenDesign { design, origin }));
        }
        let Some(plan) = self.best_plan(self.k())? else { return Ok(None) };
        let origin = if self.scenario.design.is_some() {
            Origin::SearchAfterRefusal
        } else {
            Origin::Search
        };
        Ok(design_of(&plan)?.map(|design| ChosenDesign { design, origin }))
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

    /// The split that the settings name, if they name one.
    pub(super) fn user_split(
        &self,
        detail: &Detail,
        checker: &Checker,
    ) -> Result<Option<Arc<Design>>, StudyError> {
        let Some(groups) = user_groups(self.table(), self.settings()) else { return Ok(None) };
        let k = self.asked_k().max(groups.len());
        self.design(&Plan::Groups(groups), k, Method::Partition, detail, checker)
    }

    /// The best designs that the search has found for each number of dimensions.
    pub(super) fn by_k(&self, checker: &Checker) -> Result<Vec<Best>, StudyError> {
        let searched = self.best_by_k.iter().flat_map(|by_k| &by_k.0);
        searched.zip(1..).map(|(best, k)| self.best_for(k, best, checker)).collect()
    }

    fn best_for(
        &self,
        k: usize,
        searched: &BestFound,
        checker: &Checker,
    ) -> Result<Best, StudyError> {
        let factorization = match &searched.factorization {
            Some(candidate) => {
                Some(self.searched_design(&candidate.plan, k, Method::Factorization, checker)?)
            }
            None => None,
        };
        let workload = self.objective().workload;
        let best = Best {
            split: self.searched_design(&searched.split.plan, k, Method::Partition, checker)?,
            factorization,
            factorization_search: searched.factorization_search,
            any_design_bound: searched.any_bound.value.clone(),
            any_design_certificate: self.bound_certificate(&searched.any_bound, workload),
        };
        checker.best(&best)?;
        Ok(best)
    }

    /// A plan from the search always makes a design, so it is a fault if it does not.
    fn searched_design(
        &self,
        plan: &Plan,
        k: usize,
        method: Method,
        checker: &Checker,
    ) -> Result<Arc<Design>, StudyError> {
        let design = self.design(plan, k, method, &Detail::Bare, checker)?;
        design.ok_or_else(|| StudyError::Fault(format!("by_k[{}]", k - 1)))
    }

    /// The checked design for a plan, or `None` if the plan does not fit the table or cannot be
    /// made safe.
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
        let request = DesignRequest {
            plan: plan.clone(),
            k,
            method,
            objective,
            bound,
            detail: detail.clone(),
        };
        let mut cache = self.designs.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, design)) = cache.iter().find(|(known, _)| *known == request) {
            return Ok(Some(design.clone()));
        }
        let Some(measure) = SafeMeasure::new(&self.block_lp, plan)? else { return Ok(None) };
        let design = Arc::new(self.score(&measure, &request)?);
        checker.design(&design)?;
        // An older result for the same question would never be asked for again.
        cache.retain(|(old, _)| {
            let is_same_question = old.k == k && old.method == method && old.detail == *detail;
            !is_same_question || old.bound == request.bound
        });
        cache.truncate(MAX_CACHED);
        cache.insert(0, (request, design.clone()));
        Ok(Some(design))
    }

    /// Works out the losses of a measure, in as much detail as the request asks for.
    fn score(&self, measure: &SafeMeasure, request: &DesignRequest) -> Result<Design, StudyError> {
        let DesignRequest { objective, bound, detail, .. } = request;
        let worst_blocks = measure.worst_blocks(&self.block_lp, *objective)?.into_iter();
        let dimensions: Vec<Dimension> =
            worst_blocks.enumerate().map(|(l, worst)| self.dimension(measure, l, worst)).collect();
        let alpha =
            dimensions.iter().map(|dimension| dimension.alpha.clone()).max().unwrap_or_default();
        let mut design = Design {
            k: request.k,
            lower_bound: bound.value.clone(),
            proven_optimal: Status::of(&alpha, &bound.value, None) == Status::Proven,
            alpha,
            unchecked_bound: bound.unchecked.clone(),
            method: request.method,
            loss: objective.loss,
            workload: self.table().workload_key(objective.workload),
            gas_limit: None,
            dimensions,
            workloads: Vec::new(),
            rounding: None,
            bound_certificate: self.bound_certificate(bound, objective.workload),
        };
        if *detail != Detail::Bare {
            design.workloads = losses(&self.block_lp, &measure.dimensions, &Num::ONE)?;
        }
        if let Detail::WholeCosts(limit) = detail {
            self.add_whole_costs(&mut design, measure, limit)?;
        }
        Ok(design)
    }

    fn dimension(&self, measure: &SafeMeasure, l: usize, worst: OptimalBlock) -> Dimension {
        let table = self.table();
        Dimension {
            resources: measure
                .group(l)
                .map(|group| group.iter().map(|&j| table.resources[j].clone()).collect()),
            weights: measure.weights.as_ref().map(|weights| exacts(weights[l].clone())),
            costs: exacts((0..self.block_lp.gas.len()).map(|i| measure.dimensions[l].get(i))),
            whole_costs: Vec::new(),
            cover: exacts(measure.cover[l].clone()),
            worst_block: counts(table, &worst.block),
            certificate: certificate(table, &worst),
            alpha: Exact(worst.value),
        }
    }

    /// The design must already have its loss on every workload.
    fn add_whole_costs(
        &self,
        design: &mut Design,
        measure: &SafeMeasure,
        limit: &Num,
    ) -> Result<(), StudyError> {
        let exact = &measure.dimensions;
        let rounded: Vec<Vec<Amount>> =
            exact.iter().map(|costs| rounded_up(costs, limit)).collect();
        let exact_losses: Vec<&Num> = design.workloads.iter().map(|loss| &loss.alpha.0).collect();
        design.rounding = Some(rounding(&self.block_lp, exact, &exact_losses, &rounded, limit)?);
        design.gas_limit = Some(Exact(limit.clone()));
        for (dimension, costs) in design.dimensions.iter_mut().zip(rounded) {
            dimension.whole_costs = exacts(costs.iter().map(Amount::exact));
        }
        Ok(())
    }

    /// The proof of a lower bound. A bound that has none from the search is 1, or the loss of g
    /// over k, which the optimal block under g proves.
    pub(super) fn bound_certificate(&self, bound: &Bound, workload: Workload) -> BoundCertificate {
        if let Some(proof) = &bound.proof {
            return proof.clone();
        }
        if bound.value.0.is_one() {
            return BoundCertificate::AtLeastOne;
        }
        if let Workload::Mix(m) = workload {
            let (highest_load, _) = self.block_lp.bottleneck(m);
            return BoundCertificate::GasOverK(vec![(m, Exact(Num::ONE / highest_load))]);
        }
        let optimal = self.gas_optima.on(workload).unwrap_or(&self.gas_optima.worst);
        let items = optimal.items().iter().map(|(position, count)| (position, Exact(count)));
        BoundCertificate::GasOverK(items.collect())
    }
}
