//! The one way to set up a search, for the page, the command line and the library.

use super::choices::own_groups;
use super::{Study, read};
use gasdim_core::analysis::BlockLp;
use gasdim_core::answer::todays_charges;
use gasdim_core::design::{BestByK, Candidate, OneGas, Search, SearchStage, search, search_stage};
use gasdim_core::solver::Solver;
use gasdim_model::{Loss, Method, Objective, Scenario, Workload};
use gasdim_results::{BadSetting, Origin, StudyError};

/// Up to this many resources, a search is quick enough to try every number of dimensions.
const SMALL: usize = 12;

/// What a search is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// Just the design that the settings ask for.
    OneDesign,
    /// That, and the other kind of design beside it.
    BothKinds,
    /// Both kinds, for each number of dimensions.
    Overview,
    /// The same for splits alone, unless the settings ask for a factorization.
    Splits,
    /// Splits alone, which is all that the answer needs.
    Answer,
}

/// Runs a search that the scenario's [`Study`] has planned, without solving the table again.
pub fn run_search(
    scenario: &Scenario,
    plan: &Search,
    stage: SearchStage,
    solver: Solver,
    report: &mut dyn FnMut(&BestByK, f64),
) -> Result<BestByK, StudyError> {
    let (read, table) = read(scenario);
    let block_lp = BlockLp::new(table.ok_or_else(|| StudyError::Table(read.errors()))?, solver);
    Ok(search_stage(&block_lp, plan, stage, report)?)
}

impl Study {
    /// `report` gets the results so far, and the share of the search that is done.
    pub fn search(
        &self,
        reach: Reach,
        effort: u32,
        report: &mut dyn FnMut(&BestByK, f64),
    ) -> Result<BestByK, StudyError> {
        Ok(search(&self.block_lp, &self.plan_search(reach, effort)?, report)?)
    }

    pub fn plan_search(&self, reach: Reach, effort: u32) -> Result<Search, StudyError> {
        self.plan_search_for(self.objective(), reach, effort)
    }

    pub(super) fn plan_search_for(
        &self,
        objective: Objective,
        reach: Reach,
        effort: u32,
    ) -> Result<Search, StudyError> {
        let block_lp = &self.block_lp;
        let dimensions_today = todays_charges(self.table()).map_or(1, |charges| charges.len());
        let wants_factorization = match reach {
            Reach::BothKinds | Reach::Overview => true,
            Reach::OneDesign | Reach::Splits => self.method() == Method::Factorization,
            Reach::Answer => false,
        };
        let one_gas = match (objective.workload, &self.blend, &self.range) {
            (Workload::Worst, ..) => OneGas::new(block_lp, &self.worst),
            (Workload::Blend, Some(worst), _) | (Workload::Range, _, Some(worst)) => {
                OneGas::new(block_lp, worst)
            }
            (mix, ..) => OneGas::new(block_lp, &block_lp.optimal_block(&block_lp.gas, mix)?),
        };
        Ok(Search {
            objective,
            k: match reach {
                Reach::OneDesign | Reach::BothKinds => self.stored_k(),
                _ if self.is_small() => self.table().resources.len(),
                // With a limit on every resource today, no further dimension can gain.
                _ if dimensions_today >= self.table().resources.len() => self.stored_k().max(4),
                _ => self.stored_k().max(4).max(dimensions_today + 1),
            },
            factorize: wants_factorization && (self.can_factorize() || !objective.can_factorize()),
            seed: self.seed().unwrap_or(0),
            effort,
            one_gas,
        })
    }

    /// Whether a search for its answer is quick.
    pub fn is_small(&self) -> bool {
        self.table().resources.len() <= SMALL
    }

    /// Does the search that the answer needs, and that finds the design on view.
    pub fn conclude(&mut self, report: &mut dyn FnMut(&BestByK, f64)) -> Result<(), StudyError> {
        if self.best_by_k.is_none() {
            self.best_by_k = Some(self.search(Reach::Splits, 1, report)?);
        }
        Ok(())
    }

    /// The best design found with the chosen method and at most the chosen k.
    pub(super) fn best_found(&self) -> Option<&Candidate> {
        Some(self.best_by_k.as_ref()?.up_to(self.k()).design(self.method()))
    }

    /// Finds the design that the settings ask for. It refuses settings that do not fit the table, where
    /// the page would fall back on a default. `with_own` says that the user's split is to be scored.
    pub fn find_design(
        &mut self,
        with_own: bool,
        reach: Reach,
        effort: u32,
        report: &mut dyn FnMut(&BestByK, f64),
    ) -> Result<(), StudyError> {
        self.scenario.settings.k = Some(self.required_k(with_own)?);
        self.seed()?;
        self.best_by_k = Some(self.search(reach, effort, report)?);
        // A design from a link stays unless the search beats it.
        if self.scenario.design.is_some() && self.origin()? != Some(Origin::Scenario) {
            self.scenario.design = None;
        }
        Ok(())
    }

    fn required_k(&self, with_own: bool) -> Result<u32, BadSetting> {
        let (table, settings) = (self.table(), self.settings());
        let Some(workload) = table.workload(&settings.workload) else {
            let keys = table.workloads().into_iter().map(|workload| table.workload_key(workload));
            return Err(BadSetting::UnknownWorkload(settings.workload.clone(), keys.collect()));
        };
        if settings.loss == Loss::Group && workload != self.objective().workload {
            return Err(BadSetting::GroupLossOnTraffic);
        }
        if settings.method != self.method()
            || (settings.method == Method::Factorization && with_own)
        {
            return Err(BadSetting::CannotFactorize);
        }
        if with_own {
            settings.groups.iter().flatten().try_for_each(|name| self.require_resource(name))?;
        }
        let groups = own_groups(self.table(), self.settings()).map(|groups| groups.len());
        let k =
            settings.k.filter(|&k| k > 0).map(|k| k as usize).or(groups).ok_or(BadSetting::NoK)?;
        match groups {
            Some(groups) if with_own && groups > k => Err(BadSetting::TooManyGroups { groups, k }),
            _ => Ok(k as u32),
        }
    }
}
