//! The one way to set up a search, for the page, the command line and the library.

use super::choices::user_groups;
use super::rows::Rows;
use super::{Part, Progress, Study, read};
use gasdim_core::analysis::BlockLp;
use gasdim_core::design::{BestByK, Candidate, OneGas, Search, SearchStage, search, search_stage};
use gasdim_core::digest::Digest;
use gasdim_core::solver::Solver;
use gasdim_model::{Loss, Method, Objective, Plan, Scenario, Table, Workload};
use gasdim_results::{BadSetting, Origin, StudyError};

/// Up to this many resources, a search is quick enough to try every number of dimensions.
const MAX_SMALL_RESOURCES: usize = 12;
/// Up to this many, a search for splits takes no longer than handing it to another worker.
const MAX_SLIDING_RESOURCES: usize = 6;
/// On a larger table, an overview still goes up to this many dimensions. Each one more costs time.
const MIN_OVERVIEW_K: usize = 4;
/// From this many rows on, summing a log first takes less time than it saves the search.
const MANY_ROWS: usize = 10_000;

/// What a search is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// No search. What rests on one is left out.
    Nothing,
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
    progress: Progress,
) -> Result<BestByK, StudyError> {
    let block_lp = BlockLp::new(read(scenario, None).1?, solver);
    Ok(search_stage(&block_lp, plan, stage, progress)?)
}

impl Study {
    /// Searches for designs, unless that has been done, and for the answer's splits if it is wanted.
    pub(super) fn search(
        &mut self,
        reach: Reach,
        wanted: &[Part],
        effort: u32,
        progress: Progress,
    ) -> Result<(), StudyError> {
        if reach == Reach::Nothing {
            return Ok(());
        }
        if self.best_by_k.is_none() {
            let plan = self.plan_search(reach, effort)?;
            self.best_by_k = Some(match self.sums_to_search(&plan) {
                Some(sums) => search(&sums, &plan.without_witnesses(), progress)?,
                None => search(&self.block_lp, &plan, progress)?,
            });
        }
        let is_for_one_k = matches!(reach, Reach::OneDesign | Reach::BothKinds);
        if is_for_one_k {
            self.keep_the_better_design()?;
        }
        // A search that stops at the k that was asked for may not go far enough for the answer.
        let falls_short = self.answer_needs_own_search() || (is_for_one_k && self.is_small());
        if wanted.contains(&Part::Answer) && falls_short {
            self.search_for_answer(effort)?;
        }
        Ok(())
    }

    /// A log's rows as a digest's few sums, if the search needs no more. Every split loses the same
    /// on those, and its proof names only the mix and the resources, so it holds for the rows too.
    fn sums_to_search(&self, plan: &Search) -> Option<BlockLp> {
        let Rows::Log(pooled) = &self.rows else { return None };
        let rows = self.table().operations.len();
        let is_pooled = plan.objective.workload == Workload::Mix(0)
            && self.table().is_pooled_log(Workload::Mix(0));
        if rows < MANY_ROWS || !is_pooled || plan.factorize {
            return None;
        }
        let digest =
            Some(Digest::new(pooled.clone(), rows / 2)).filter(|digest| !digest.is_coarse)?;
        Some(BlockLp::new(digest.table(self.table()), self.block_lp.solver))
    }

    /// Takes what [`run_search`] has found elsewhere.
    pub fn take_search(&mut self, best_by_k: BestByK) {
        self.best_by_k = Some(best_by_k);
    }

    /// Describes a search, so that [`run_search`] can do it elsewhere.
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
        let wants_factorization = match reach {
            Reach::BothKinds | Reach::Overview => true,
            Reach::OneDesign | Reach::Splits => self.method() == Method::Factorization,
            Reach::Nothing | Reach::Answer => false,
        };
        let one_gas = match self.gas_optima.on(objective.workload) {
            Some(optimal) => OneGas::new(block_lp, optimal),
            None => {
                OneGas::new(block_lp, &block_lp.optimal_block(&block_lp.gas, objective.workload)?)
            }
        };
        Ok(Search {
            objective,
            k: self.largest_k(reach),
            factorize: wants_factorization && (self.can_factorize() || !objective.can_factorize()),
            seed: self.seed().unwrap_or(0),
            effort,
            // On one mix a good split is soon found, and nearly all the time goes to its proof.
            is_brief: matches!(reach, Reach::Splits | Reach::Answer)
                && matches!(objective.workload, Workload::Mix(_))
                && !wants_factorization
                && !self.is_small(),
            one_gas,
        })
    }

    /// The number of dimensions that a search goes up to.
    fn largest_k(&self, reach: Reach) -> usize {
        if matches!(reach, Reach::OneDesign | Reach::BothKinds) {
            return self.stored_k();
        }
        let resources = self.table().resources.len();
        if self.is_small() {
            return resources;
        }
        let k = self.stored_k().max(MIN_OVERVIEW_K);
        let dimensions_today = self.dimensions_today();
        // With a limit on every resource today, no further dimension can gain.
        if dimensions_today >= resources { k } else { k.max(dimensions_today + 1) }
    }

    /// Whether it has sliders, and so few cells that its answer can keep up with one.
    pub fn can_follow_a_slider(&self) -> bool {
        let table = self.table();
        let is_tiny =
            table.resources.len() <= MAX_SLIDING_RESOURCES && table.operations.len() < MANY_ROWS;
        is_tiny && !self.extent().is_digest() && !table.formulas.assumptions().is_empty()
    }

    /// Whether a search for its answer is quick.
    pub fn is_small(&self) -> bool {
        self.table().resources.len() <= MAX_SMALL_RESOURCES
    }

    /// The best design found with the chosen method and at most `k` dimensions.
    pub(super) fn best_found(&self, k: usize) -> Option<&Candidate> {
        Some(self.best_by_k.as_ref()?.up_to(k).design(self.method()))
    }

    /// Its plan. Splits often tie, and this is then the one that the answer names.
    pub(super) fn best_plan(&self, k: usize) -> Result<Option<Plan>, StudyError> {
        match self.best_found(k).map(|best| &best.plan) {
            Some(Plan::Groups(_)) => self.best_split(k),
            other => Ok(other.cloned()),
        }
    }

    pub(super) fn best_split(&self, k: usize) -> Result<Option<Plan>, StudyError> {
        let Some(searched) = &self.best_by_k else { return Ok(None) };
        let answer = if self.search_serves_answer() { self.answer()? } else { None };
        let Some(answer) = answer else { return Ok(Some(searched.up_to(k).split.plan.clone())) };
        let positions = |names: &Vec<String>| {
            names.iter().filter_map(|name| self.table().resource(name)).map(|j| j as u32).collect()
        };
        Ok(Some(Plan::Groups(answer.split(k).groups.iter().map(positions).collect())))
    }

    /// A design from a link stays unless the search beats it.
    fn keep_the_better_design(&mut self) -> Result<(), StudyError> {
        if self.scenario.design.is_none() || self.origin()? != Some(Origin::Scenario) {
            self.scenario.design = self.best_found(self.k()).map(|best| best.plan.clone());
        }
        Ok(())
    }

    /// Prepares for the one design that the settings ask for. It refuses settings that do not fit
    /// the table, where the page would fall back on a default. `with_user_split` says that the
    /// user's split is to be scored too.
    pub fn ask_for_design(&mut self, with_user_split: bool) -> Result<(), StudyError> {
        // A design that cannot be judged on all of a long log is one for its sample.
        let lacks_method = self.settings().method == Method::Factorization && !self.can_factorize();
        if let Rows::Digest { digest, sample, .. } = &self.rows
            && (digest.is_coarse || lacks_method)
        {
            *self = self.on_own_rows(Table::clone(sample))?;
        }
        self.scenario.settings.k = Some(self.required_k(with_user_split)?);
        self.seed()?;
        Ok(())
    }

    /// Checks the settings for a design, and returns its number of dimensions.
    fn required_k(&self, with_user_split: bool) -> Result<u32, BadSetting> {
        let table = self.table();
        let settings = self.settings();
        let Some(workload) = table.workload(&settings.workload) else {
            let keys = table.workloads().into_iter().map(|workload| table.workload_key(workload));
            return Err(BadSetting::UnknownWorkload(settings.workload.clone(), keys.collect()));
        };
        if settings.loss == Loss::Group && workload != self.objective().workload {
            return Err(BadSetting::GroupLossOnTraffic);
        }
        if settings.method != self.method()
            || (settings.method == Method::Factorization && with_user_split)
        {
            return Err(BadSetting::CannotFactorize);
        }
        if with_user_split {
            for name in settings.groups.iter().flatten() {
                self.require_resource(name)?;
            }
        }
        let groups = user_groups(self.table(), self.settings()).map(|groups| groups.len());
        let k =
            settings.k.filter(|&k| k > 0).map(|k| k as usize).or(groups).ok_or(BadSetting::NoK)?;
        match groups {
            Some(groups) if with_user_split && groups > k => {
                Err(BadSetting::TooManyGroups { groups, k })
            }
            _ => Ok(k as u32),
        }
    }
}
