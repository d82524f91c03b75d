//! Sets up the answer: which workload it is judged on, and which splits it starts from.

use super::rows::Rows;
use super::{Reach, Study};
use gasdim_core::answer::{self, Demand, FoundSplit, Judge, PooledLog, todays_charges};
use gasdim_core::design::{BestByK, Bound, Search, SteadiestSplits, search};
use gasdim_model::{Loss, Objective, Plan, RuleId, Workload};
use gasdim_results::{Answer, StudyError, Thin};
use gasdim_verify::AnswerInput;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The work behind the answer. It stays valid while the scenario's searches stay the same.
#[derive(Default)]
pub(crate) struct AnswerCache {
    /// The splits from a search just for the answer, which is needed when the search for designs is
    /// about something else.
    own_splits: OnceLock<Vec<FoundSplit>>,
    /// The last answer, with the splits behind it. A search reports again and again, mostly with
    /// the same splits.
    last: Mutex<Option<(SplitsBehind, Arc<Answer>)>>,
}

impl AnswerCache {
    pub(crate) fn forget_last(&self) {
        self.last.lock().unwrap_or_else(PoisonError::into_inner).take();
    }
}

/// Which search an answer takes its splits from.
#[derive(PartialEq)]
enum SplitsBehind {
    OwnSearch,
    SearchForDesigns(BestSplits),
}

/// The part of a search's results that the answer depends on.
type BestSplits = Vec<(Plan, Bound)>;

impl Study {
    /// The table's traffic if it has any, even where designs are judged in the worst case.
    pub(super) fn answer_workload(&self) -> Workload {
        match self.objective().workload {
            Workload::Worst => self.table().traffic().unwrap_or(Workload::Worst),
            traffic => traffic,
        }
    }

    fn answer_objective(&self) -> Objective {
        Objective { loss: Loss::Exact, workload: self.answer_workload() }
    }

    /// Whether designs are judged as the answer is, so that one search does for both.
    pub(super) fn search_serves_answer(&self) -> bool {
        self.objective() == self.answer_objective()
    }

    pub(super) fn answer_needs_own_search(&self) -> bool {
        !self.search_serves_answer() || self.has_blocks_for_rows()
    }

    pub(super) fn why_too_thin(&self) -> Option<Thin> {
        if let Rows::HandedOver(answer) = &self.rows {
            return answer.why_too_thin;
        }
        let active_rows = self.pooled_log().map(|log| log.active_rows);
        answer::thinness(self.table(), &self.analysis, active_rows)
    }

    /// Searches for the answer's splits now, whatever the search for designs is about.
    pub(super) fn search_for_answer(&self, effort: u32) -> Result<(), StudyError> {
        if self.answers.own_splits.get().is_none() {
            let splits = self.search_splits(usize::MAX, effort)?;
            self.answers.own_splits.get_or_init(|| splits);
        }
        Ok(())
    }

    /// The best splits on the answer's workload, into no more than `max_k` groups.
    pub(super) fn search_splits(
        &self,
        max_k: usize,
        effort: u32,
    ) -> Result<Vec<FoundSplit>, StudyError> {
        let totals;
        let (study, workload) = match self.answer_workload() {
            Workload::Mix(mix) if self.has_blocks_for_rows() => {
                totals = self.on_own_rows(self.table().resource_totals(mix))?;
                (&totals, Workload::Mix(0))
            }
            workload => (self, workload),
        };
        let objective = Objective { loss: Loss::Exact, workload };
        let plan = study.plan_search_for(objective, Reach::Answer, effort)?;
        let plan = Search { k: plan.k.min(max_k), ..plan };
        let searched = search(&study.block_lp, &plan, &mut |_, _| {})?;
        Ok(study.splits_up_to(self.dimensions_today(), &best_splits(&searched), workload))
    }

    /// The checked answer, or `None` until a search has reported.
    pub(super) fn answer(&self) -> Result<Option<Arc<Answer>>, StudyError> {
        if let Rows::HandedOver(answer) = &self.rows {
            return Ok(Some(answer.clone()));
        }
        let Some(searched) = &self.best_by_k else { return Ok(None) };
        if self.answer_needs_own_search() {
            self.search_for_answer(1)?;
        }
        let own_splits = self.answers.own_splits.get();
        let behind = match own_splits {
            Some(_) => SplitsBehind::OwnSearch,
            None => SplitsBehind::SearchForDesigns(best_splits(searched)),
        };
        let mut last = self.answers.last.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, answer)) = last.as_ref().filter(|(splits, _)| *splits == behind) {
            return Ok(Some(answer.clone()));
        }
        let splits = match &behind {
            SplitsBehind::OwnSearch => own_splits.cloned().unwrap_or_default(),
            SplitsBehind::SearchForDesigns(best) => {
                self.splits_up_to(self.dimensions_today(), best, self.answer_workload())
            }
        };
        let mut judge = self.judge();
        let mut answer = self.verdict(&mut judge, &splits)?;
        answer::add_checks(&mut judge, &mut answer)?;
        self.add_written_rules(&mut answer)?;
        self.check_answer(&answer)?;
        let assumptions = self.assumptions_check(&answer);
        let demand = answer
            .checks
            .as_ref()
            .and_then(|_| Demand::new(self.table(), &answer, self.pooled_log())?.checks());
        if let Some(checks) = &mut answer.checks {
            checks.assumptions = assumptions;
            checks.demand = demand.unwrap_or_default();
        }
        let answer = Arc::new(answer);
        *last = Some((behind, answer.clone()));
        Ok(Some(answer))
    }

    pub(super) fn add_written_rules(&self, answer: &mut Answer) -> Result<(), StudyError> {
        answer.rules = self.rules()?;
        if let Some(today) = &mut answer.today {
            today.written = self.written(RuleId::Today)?;
        }
        Ok(())
    }

    /// The answer without its checks and its proposals. It has yet to pass the checker.
    pub(super) fn verdict(
        &self,
        judge: &mut Judge,
        splits: &[FoundSplit],
    ) -> Result<Answer, StudyError> {
        let mut answer = answer::verdict(judge, &self.analysis, splits)?;
        answer.sample_of = self.extent().sample_of().cloned();
        answer.certificates.sums_are_coarse = self.extent().is_coarse();
        Ok(answer)
    }

    pub(super) fn check_answer(&self, answer: &Answer) -> Result<(), StudyError> {
        Ok(self.checker().answer(answer, &self.answer_input())?)
    }

    pub(super) fn answer_input(&self) -> AnswerInput<'_> {
        AnswerInput::of(self.settings(), self.scenario.sample_of.as_ref())
    }

    pub(super) fn judge(&self) -> Judge<'_> {
        Judge::new(&self.block_lp, self.answer_workload(), self.pooled_log())
    }

    pub(super) fn dimensions_today(&self) -> usize {
        todays_charges(self.table()).map_or(1, |charges| charges.len())
    }

    fn has_blocks_for_rows(&self) -> bool {
        self.pooled_log().is_some_and(|log| log.rows_are_blocks)
    }

    /// The log's rows, if the answer is judged on each of them once.
    pub(super) fn pooled_log(&self) -> Option<&PooledLog> {
        let is_pooled =
            self.extent().is_digest() || self.table().is_pooled_log(self.answer_workload());
        self.rows.log().filter(|_| is_pooled)
    }

    /// A split for each number of dimensions that the search has reached, and on to today's number.
    ///
    /// The search keeps the fewest groups among splits that tie, and ends once nothing is lost. A
    /// chain that has more dimensions today would use them all, so the answer does too.
    fn splits_up_to(
        &self,
        dimensions_today: usize,
        searched: &BestSplits,
        workload: Workload,
    ) -> Vec<FoundSplit> {
        let is_below_all_apart = dimensions_today < self.table().resources.len();
        let last_k =
            if is_below_all_apart { searched.len().max(dimensions_today) } else { searched.len() };
        let mut steadiest = None;
        let mut splits = Vec::new();
        for k in 1..=last_k {
            let (plan, _) = &searched[k.min(searched.len()) - 1];
            let mut groups = plan.split(self.table()).unwrap_or_default();
            if let Workload::Mix(mix) = workload
                && groups.len() < k
                && let Some(steadiest) =
                    steadiest.get_or_insert_with(|| SteadiestSplits::on_mix(&self.block_lp, mix))
            {
                groups = steadiest.split(k);
            }
            let bound = match searched.get(k - 1) {
                Some((_, bound)) => bound.clone(),
                None => Bound::plain(self.analysis.alpha_on(workload), k),
            };
            let bound_certificate = self.bound_certificate(&bound, workload);
            splits.push(FoundSplit { k, groups, lower_bound: bound.value, bound_certificate });
        }
        splits
    }
}

fn best_splits(searched: &BestByK) -> BestSplits {
    searched.0.iter().map(|best| (best.split.plan.clone(), best.split_bound.clone())).collect()
}
