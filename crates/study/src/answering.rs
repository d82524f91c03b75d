//! Sets up the answer: which workload it is judged on, and which splits it starts from.

use super::replaying::rows_are_blocks;
use super::{Reach, Study};
use gasdim_core::answer::{self, FoundSplit, Judge, PooledLog, todays_charges};
use gasdim_core::design::{BestByK, Bound, SteadiestSplits, search};
use gasdim_model::{Loss, Objective, Plan, Table, Workload};
use gasdim_results::{Answer, GainCurve, StudyError, Thin};
use gasdim_table::log;
use gasdim_verify::AnswerInput;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// It is good while the scenario searches alike.
#[derive(Default)]
pub struct Cache {
    /// A short log's rows as whole numbers.
    pooled_log: OnceLock<Option<Arc<PooledLog>>>,
    /// From a search of the answer's own, where the search for designs is about something else.
    own_splits: OnceLock<Vec<FoundSplit>>,
    /// A search reports again and again, mostly with the same splits.
    last: Mutex<Option<(BestSplits, Arc<Answer>)>>,
    curve: Mutex<Option<(Arc<Answer>, Arc<GainCurve>)>>,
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

    pub(super) fn search_serves_answer(&self) -> bool {
        self.objective() == self.answer_objective()
    }

    pub(super) fn why_too_thin(&self) -> Option<Thin> {
        if let Some((answer, _)) = self.handed_over_answer() {
            return answer.why_too_thin;
        }
        let active_rows = self.whole_pooled_log().map(|log| log.active_rows);
        answer::thinness(self.table(), &self.analysis, active_rows)
    }

    /// Searches for the answer's splits now, whatever the search for designs is about.
    pub fn search_for_answer(
        &self,
        report: &mut dyn FnMut(&BestByK, f64),
    ) -> Result<(), StudyError> {
        if self.answers.own_splits.get().is_some() {
            return Ok(());
        }
        let workload = self.answer_workload();
        let splits = match workload {
            Workload::Mix(mix) if self.has_blocks_for_rows() => {
                let totals = self.on_table(self.table().resource_totals(mix))?;
                totals.search_splits(Workload::Mix(0), self.dimensions_today(), report)?
            }
            _ => self.search_splits(workload, self.dimensions_today(), report)?,
        };
        self.answers.own_splits.get_or_init(|| splits);
        Ok(())
    }

    fn search_splits(
        &self,
        workload: Workload,
        dimensions_today: usize,
        report: &mut dyn FnMut(&BestByK, f64),
    ) -> Result<Vec<FoundSplit>, StudyError> {
        let objective = Objective { loss: Loss::Exact, workload };
        let plan = self.plan_search_for(objective, Reach::Answer, 1)?;
        let found = search(&self.block_lp, &plan, report)?;
        Ok(self.splits_up_to(dimensions_today, &best_splits(&found), workload))
    }

    /// `None` until a search has reported.
    pub(super) fn answer(&self) -> Result<Option<Arc<Answer>>, StudyError> {
        if let Some((answer, _)) = self.handed_over_answer() {
            return Ok(Some(answer));
        }
        let reported = self.best_by_k.as_ref().map(best_splits);
        if reported.is_some() && (!self.search_serves_answer() || self.has_blocks_for_rows()) {
            self.search_for_answer(&mut |_, _| {})?;
        }
        let own_splits = self.answers.own_splits.get();
        let reported = match reported {
            _ if own_splits.is_some() => Vec::new(),
            Some(reported) => reported,
            None => return Ok(None),
        };
        let mut last = self.answers.last.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, answer)) = last.as_ref().filter(|(splits, _)| *splits == reported) {
            return Ok(Some(answer.clone()));
        }
        let splits = own_splits.cloned().unwrap_or_else(|| {
            self.splits_up_to(self.dimensions_today(), &reported, self.answer_workload())
        });
        let mut answer = answer::answer(&mut self.judge(), &self.analysis, &splits)?;
        answer.sample_of = self.sample_of().cloned();
        answer.certificates.sums_are_coarse = self.has_coarse_sums();
        self.check_answer(&answer, None)?;
        let answer = Arc::new(answer);
        *last = Some((reported, answer.clone()));
        Ok(Some(answer))
    }

    /// For the resource that the settings name, or else the one whose capacity matters most.
    pub(super) fn gain_curve(&self) -> Result<Option<Arc<GainCurve>>, StudyError> {
        if let Some((_, curve)) = self.handed_over_answer() {
            return Ok(curve);
        }
        let Some(answer) = self.answer()? else { return Ok(None) };
        let named = self.table().resource(&self.settings().what_if);
        let resource = named.unwrap_or_else(|| most_telling_resource(&answer));
        let mut last = self.answers.curve.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((of_answer, curve)) = &*last
            && Arc::ptr_eq(of_answer, &answer)
            && curve.resource == self.table().resources[resource]
        {
            return Ok(Some(curve.clone()));
        }
        let Some(curve) = answer::gain_curve(&mut self.judge(), &answer, resource)? else {
            return Ok(None);
        };
        self.check_answer(&answer, Some(&curve))?;
        let curve = Arc::new(curve);
        *last = Some((answer, curve.clone()));
        Ok(Some(curve))
    }

    /// Has the checker pass the answer, or else a curve that belongs to an answer which has passed.
    pub(super) fn check_answer(
        &self,
        answer: &Answer,
        curve: Option<&GainCurve>,
    ) -> Result<(), StudyError> {
        let totals = resource_totals(answer, self.table());
        let input =
            AnswerInput::of(self.settings(), self.scenario.sample_of.as_ref(), totals.as_ref());
        match curve {
            Some(curve) => self.checker().gain_curve(answer, curve, &input)?,
            None => self.checker().answer(answer, &input)?,
        }
        Ok(())
    }

    fn judge(&self) -> Judge<'_> {
        Judge::new(&self.block_lp, self.answer_workload(), self.pooled_log())
    }

    fn dimensions_today(&self) -> usize {
        todays_charges(self.table()).map_or(1, |charges| charges.len())
    }

    fn has_blocks_for_rows(&self) -> bool {
        self.pooled_log().is_some_and(|log| log.rows_are_blocks)
    }

    /// `None` for a table, and for a log whose numbers are too fine or too many to replay. That one
    /// is judged as a table with one mix.
    fn pooled_log(&self) -> Option<&PooledLog> {
        if let Some(whole) = self.whole_pooled_log() {
            return Some(whole);
        }
        let table = self.table();
        let read = || {
            let labels =
                table.log.as_ref().filter(|_| table.is_pooled_log(self.answer_workload()))?;
            let log = log::of_table(table, labels).ok()?;
            let gas_columns =
                log.shares.len() - log.resources.len() + log.gas_without_limit.iter().len();
            let rows_are_blocks = rows_are_blocks(&log, self.settings());
            (gas_columns == table.current_gas.len())
                .then(|| Arc::new(PooledLog::new(log, rows_are_blocks, self.block_lp.solver)))
        };
        self.answers.pooled_log.get_or_init(read).as_deref()
    }

    /// A split for each number of dimensions that the search has reached, and on to today's number.
    ///
    /// The search keeps the fewest groups among splits that tie, and ends once nothing is lost. A
    /// chain that has more dimensions today would use them all, so the answer does too.
    fn splits_up_to(
        &self,
        dimensions_today: usize,
        found: &BestSplits,
        workload: Workload,
    ) -> Vec<FoundSplit> {
        let is_below_all_apart = dimensions_today < self.table().resources.len();
        let last_k =
            if is_below_all_apart { found.len().max(dimensions_today) } else { found.len() };
        let mut steadiest = None;
        let mut splits = Vec::new();
        for k in 1..=last_k {
            let (plan, _) = &found[k.min(found.len()) - 1];
            let mut groups = groups_of(plan);
            if let Workload::Mix(mix) = workload
                && groups.len() < k
                && let Some(steadiest) =
                    steadiest.get_or_insert_with(|| SteadiestSplits::on_mix(&self.block_lp, mix))
            {
                groups = steadiest.split(k);
            }
            let bound = match found.get(k - 1) {
                Some((_, bound)) => bound.clone(),
                None => Bound::plain(self.analysis.alpha_on(workload), k),
            };
            let bound_certificate = self.bound_certificate(&bound, workload);
            splits.push(FoundSplit { k, groups, lower_bound: bound.value, bound_certificate });
        }
        splits
    }
}

fn best_splits(found: &BestByK) -> BestSplits {
    found.0.iter().map(|best| (best.split.plan.clone(), best.split_bound.clone())).collect()
}

fn groups_of(split: &Plan) -> Vec<Vec<usize>> {
    let Plan::Groups(groups) = split else { return Vec::new() };
    groups.iter().map(|group| group.iter().map(|&j| j as usize).collect()).collect()
}

/// Where rows are whole blocks, the table on which the splits were searched and bounded.
pub fn resource_totals(answer: &Answer, table: &Table) -> Option<Table> {
    match table.workload(&answer.workload) {
        Some(Workload::Mix(mix)) if answer.rows_are_blocks => Some(table.resource_totals(mix)),
        _ => None,
    }
}

/// The first resource whose capacity moves the verdict's gain furthest.
fn most_telling_resource(answer: &Answer) -> usize {
    let Some((checks, gain)) = answer.checks.as_ref().zip(answer.gain.as_ref()) else { return 0 };
    let swing = |&resource: &usize| {
        let check = &checks.capacities[resource];
        let highest = gain.max(&check.half).max(&check.double);
        let lowest = gain.min(&check.half).min(&check.double);
        &highest.0 - &lowest.0
    };
    (0..checks.capacities.len()).rev().max_by_key(swing).unwrap_or(0)
}
