//! Which rule is selected: the one that the settings name, or else the one that the verdict
//! points to.

use super::{Answer, BaseRule, Design, Findings, Overrun, RuleAudit, Safety, Verdict, matters};
use gasdim_model::{Loss, Num, Selection, StoredRule, Table, View, Workload};
use std::sync::Arc;

impl Findings {
    pub fn selection(&self) -> Selection {
        let answer = self.parts.answer.as_deref();
        let settings = &self.settings;
        let is_proposal =
            |name: &String| self.table.proposals.iter().any(|rule| rule.name == *name);
        match &settings.stored_rule() {
            Some(StoredRule::TodayWithNewLimits)
                if answer.is_none_or(|answer| loss_with_new_limits(answer).is_some()) =>
            {
                return Selection::TodayWithNewLimits;
            }
            Some(StoredRule::Today | StoredRule::TodayWithNewLimits) => return Selection::Today,
            Some(StoredRule::Proposal(name)) if is_proposal(name) => {
                return Selection::Proposal(name.clone());
            }
            None if settings.view == View::GasTable => return Selection::Split(1),
            None if self.parts.own_split.is_some() => return Selection::Own,
            _ => {}
        }
        let design = self.design_on_offer();
        let is_open = settings.k.is_none() && design != Selection::OtherDesign;
        match answer.map(|answer| suggested_rule(answer, &self.table)) {
            None | Some(Selection::Split(_)) => design,
            Some(written) => {
                if is_open {
                    written
                } else {
                    design
                }
            }
        }
    }

    /// Which rule `parts.design` is, whether or not it is selected.
    pub fn design_on_offer(&self) -> Selection {
        let k = self.choices.k;
        let Some(design) = self.parts.design.as_ref().filter(|_| k > 1) else {
            return Selection::Split(k);
        };
        let is_split = design.dimensions[0].resources.is_some();
        let loses_alike = |answer: &Arc<Answer>| {
            self.loss_as_in_the_answer(design).as_ref() == Some(&answer.split(k).loss.0)
        };
        if self.judges_designs_like_the_answer()
            && is_split
            && self.parts.answer.as_ref().is_none_or(loses_alike)
        {
            Selection::Split(k)
        } else {
            Selection::OtherDesign
        }
    }

    /// The checked design behind a rule, if it is one with several dimensions and is at hand.
    pub fn design_of(&self, rule: &Selection) -> Option<&Arc<Design>> {
        match rule {
            Selection::Own => self.parts.own_split.as_ref(),
            _ => self.parts.design.as_ref().filter(|_| *rule == self.design_on_offer()),
        }
    }

    pub fn judges_designs_like_the_answer(&self) -> bool {
        let objective = self.choices.objective;
        objective.loss == Loss::Exact && objective.workload == self.answer_workload
    }

    /// A design's loss by the answer's measure, if that is known.
    pub fn loss_as_in_the_answer(&self, design: &Design) -> Option<Num> {
        let answer = self.parts.answer.as_ref()?;
        if let Workload::Mix(mix) = self.answer_workload
            && answer.rows_are_blocks
        {
            return self.loss_on_totals(design, mix);
        }
        if self.judges_designs_like_the_answer() {
            return Some(design.alpha.0.clone());
        }
        let on_workload = design.workloads.iter().find(|loss| loss.workload == answer.workload);
        on_workload.map(|loss| loss.alpha.0.clone())
    }

    /// Where rows are whole blocks, each dimension of a split adds its resources up.
    fn loss_on_totals(&self, design: &Design, mix: usize) -> Option<Num> {
        let loads = self.table.loads(&self.table.mixes[mix].counts);
        let mut highest_total = Num::ZERO;
        for dimension in &design.dimensions {
            let group =
                dimension.resources.as_ref()?.iter().filter_map(|name| self.table.resource(name));
            highest_total = highest_total.max(group.fold(Num::ZERO, |sum, j| sum + &loads[j]));
        }
        Some(highest_total / loads.into_iter().max()?)
    }
}

/// The cheapest rule that the verdict calls good enough.
pub fn suggested_rule(answer: &Answer, table: &Table) -> Selection {
    if leads_with_proposals(answer)
        && let Some(best) = best_proposal(answer)
    {
        return Selection::Proposal(best.name.clone());
    }
    let calls_for_more = matches!(answer.verdict, Verdict::NeedsMore | Verdict::TrafficDecides);
    // Where the capacities are today's limits, today's rules fit everything by definition.
    let fewest = fewest_that_will_do(answer);
    if table.enforces_all() && fewest < answer.dimensions_today() {
        return Selection::Split(fewest);
    }
    if !calls_for_more && answer.verdict != Verdict::TooThin {
        if todays_rules_will_do(answer) {
            return Selection::Today;
        }
        let is_about_the_base =
            answer.verdict != Verdict::OneIsEnough || answer.repricing_matters();
        if is_about_the_base && limits_reach_the_base(answer) {
            return Selection::TodayWithNewLimits;
        }
    }
    // Dimensions beyond the first split that loses nothing would add nothing.
    let lossless = answer.by_k.iter().find(|split| split.loss.0.is_one());
    Selection::Split(answer.suggested_k().min(lossless.map_or(usize::MAX, |split| split.k)))
}

/// Every rule that can have a bar, apart from a design that is no split.
pub fn possible_bars(answer: &Answer) -> Vec<Selection> {
    let mut rules = vec![Selection::Today, Selection::TodayWithNewLimits];
    rules.extend(answer.rules.iter().map(|rule| Selection::Proposal(rule.name.clone())));
    let last_k = answer.by_k.last().map_or(1, |split| split.k);
    rules.extend((1..=last_k).filter(|&k| answer.split(k).k == k).map(Selection::Split));
    rules.push(Selection::Own);
    rules
}

/// The loss that a rule's bar shows, if the answer has it. Written rules and gas without a limit are
/// at their highest safe limits.
pub fn bars_loss(answer: &Answer, rule: &Selection) -> Option<Num> {
    match rule {
        Selection::Today if answer.todays_safety()? != Safety::NoLimit => {
            Some(answer.today.as_ref()?.loss.clone()?.0)
        }
        Selection::Today | Selection::TodayWithNewLimits => todays_loss_when_safe(answer),
        Selection::Proposal(name) => Some(
            answer
                .rules
                .iter()
                .find(|rule| rule.name == *name)?
                .loss_at_highest_limits()?
                .0
                .clone(),
        ),
        Selection::Split(k) => Some(answer.split(*k).loss.0.clone()),
        Selection::OtherDesign | Selection::Own => None,
    }
}

/// Without traffic, the safe limits of proposals say more than any verdict on dimensions.
pub fn leads_with_proposals(answer: &Answer) -> bool {
    !answer.rules.is_empty() && answer.workload == Workload::WORST_KEY
}

/// The first of the proposals that fit most at their highest safe limits.
pub fn best_proposal(answer: &Answer) -> Option<&RuleAudit> {
    answer
        .rules
        .iter()
        .min_by_key(|rule| (rule.loss_at_highest_limits().is_none(), rule.loss_at_highest_limits()))
}

/// The fewest dimensions that were found to lose next to nothing.
pub fn fewest_that_will_do(answer: &Answer) -> usize {
    answer.by_k.iter().find(|split| !matters(&split.loss.0)).map_or(1, |split| split.k)
}

/// Whether today's rules are near the base, and not known to be unsafe.
pub fn todays_rules_will_do(answer: &Answer) -> bool {
    let Some(today) = &answer.today else { return false };
    let is_not_unsafe = !answer.todays_safety().is_some_and(Safety::is_overrun);
    let is_near_base =
        today.loss.as_ref().is_some_and(|loss| !matters(&(&loss.0 / &answer.base_loss.0)));
    is_not_unsafe && is_near_base
}

/// The loss of today's prices at their highest safe limits. It is `None` if there are none.
pub fn todays_loss_when_safe(answer: &Answer) -> Option<Num> {
    let today = answer.today.as_ref()?;
    let loss = &today.loss.as_ref()?.0;
    match (&today.written, &today.overrun) {
        (Some(written), _) => Some(written.loss_at_highest_limits.clone()?.0),
        (None, Some(Overrun::Factor(overrun))) => Some(loss * &overrun.0),
        (None, Some(Overrun::Unbounded)) => None,
        (None, None) => Some(loss.clone()),
    }
}

/// The same, if raising the limits alone gains enough to matter. New prices must not be credited with
/// that part.
pub fn loss_with_higher_limits(answer: &Answer) -> Option<Num> {
    let today = answer.today.as_ref().filter(|today| today.overrun.is_some())?;
    let loss = &today.loss.as_ref()?.0;
    todays_loss_when_safe(answer).filter(|when_safe| matters(&(loss / when_safe)))
}

/// The same for higher or lower limits. It is `None` where they change too little to get a bar.
pub fn loss_with_new_limits(answer: &Answer) -> Option<Num> {
    let is_unchanged = answer.repricing_gain.as_ref().is_some_and(|gain| gain.0.is_one());
    let has_limit = answer.todays_safety()? != Safety::NoLimit;
    let is_the_base = answer.base_rule == BaseRule::Today && !is_unchanged;
    // Proposals are shown at safe limits, so today's rules must be too.
    let is_compared = !answer.rules.is_empty() && answer.todays_safety()?.is_overrun();
    if has_limit && (is_the_base || is_compared) {
        return todays_loss_when_safe(answer);
    }
    loss_with_higher_limits(answer)
}

/// Whether today's prices need only other limits to reach the base.
pub fn limits_reach_the_base(answer: &Answer) -> bool {
    let when_safe = match answer.base_rule {
        BaseRule::Today => todays_loss_when_safe(answer),
        BaseRule::Split => loss_with_higher_limits(answer),
    };
    when_safe.is_some_and(|loss| loss <= answer.base_loss.0)
}
