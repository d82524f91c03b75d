//! The rule that is selected among the bars, and its groups.

use super::terms::{groups_text, limits_reach_the_base};
use crate::figures::{self, Round, in_words, percent};
use crate::views::explained;
use gasdim_model::words::count_of;
use gasdim_model::{Loss, Num, Table, View};
use gasdim_results::{
    Answer, BaseRule, Design, Dimension, Findings, Origin, Safety, Status, Verdict, matters,
};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq)]
pub enum SelectedBar {
    Today,
    TodayWithNewLimits,
    /// The best split with this many dimensions.
    Split(usize),
    /// A factorization, or a link's own split.
    OtherDesign,
}

impl SelectedBar {
    /// What the reader has picked, or else the cheapest rule that the verdict calls good enough.
    pub fn new(findings: &Findings, answer: &Answer) -> Self {
        match findings.settings.view {
            View::Audit if answer.today.is_some() => return Self::Today,
            View::GasTable => return Self::Split(1),
            _ => {}
        }
        if design_beside_the_splits(findings, answer).is_some() {
            return Self::OtherDesign;
        }
        if findings.settings.k.is_some() {
            return Self::Split(findings.choices.k);
        }
        let calls_for_more = matches!(answer.verdict, Verdict::NeedsMore | Verdict::TrafficDecides);
        if !calls_for_more {
            if todays_rules_will_do(answer) {
                return Self::Today;
            }
            let is_about_the_base =
                answer.verdict != Verdict::OneIsEnough || answer.repricing_matters();
            if is_about_the_base && limits_reach_the_base(answer) {
                return Self::TodayWithNewLimits;
            }
        }
        // Dimensions beyond the first split that loses nothing have no bar.
        let lossless = answer.by_k.iter().find(|split| split.loss.0.is_one());
        let suggested = answer.suggested_k();
        let is_beyond = answer.split(suggested).k < suggested;
        Self::Split(
            lossless.filter(|_| is_beyond).map_or(suggested, |split| split.k.min(suggested)),
        )
    }
}

/// Whether the Design tab is about today's rules, and not about a design.
pub fn selects_todays_rules(findings: &Findings) -> bool {
    let answer = findings.parts.answer.as_deref().filter(|_| findings.why_too_thin.is_none());
    let selected = answer.map(|answer| SelectedBar::new(findings, answer));
    let is_today = matches!(selected, Some(SelectedBar::Today | SelectedBar::TodayWithNewLimits));
    findings.settings.view == View::Audit || (is_today && findings.parts.own_split.is_none())
}

fn todays_rules_will_do(answer: &Answer) -> bool {
    let Some(today) = &answer.today else { return false };
    let safety = today.overrun.as_ref().map(|overrun| overrun.safety(answer.is_of_sample()));
    let is_not_unsafe = matches!(safety, None | Some(Safety::Safe | Safety::UnknownBeyondSample));
    let is_near_base =
        today.loss.as_ref().is_some_and(|loss| !matters(&(&loss.0 / &answer.base_loss.0)));
    is_not_unsafe && is_near_base
}

/// Whether the designs in `findings` are judged as the answer's rules are.
fn is_judged_alike(findings: &Findings, answer: &Answer) -> bool {
    let objective = findings.choices.objective;
    objective.loss == Loss::Exact
        && objective.workload == findings.answer_workload
        && !answer.rows_are_blocks
}

/// The design on view, if it is not one of the best splits.
pub fn design_beside_the_splits<'a>(findings: &'a Findings, answer: &Answer) -> Option<&'a Design> {
    let design = findings.parts.design.as_deref().filter(|_| is_judged_alike(findings, answer))?;
    let is_factorization = design.dimensions[0].resources.is_none();
    (is_factorization || is_beaten(findings)).then_some(design)
}

fn is_beaten(findings: &Findings) -> bool {
    matches!(findings.origin, Some(Origin::ScenarioButBeaten(_)))
}

pub fn loss_on_answers_workload<'a>(
    findings: &Findings,
    answer: &Answer,
    design: &'a Design,
) -> Option<&'a Num> {
    if is_judged_alike(findings, answer) {
        return Some(&design.alpha.0);
    }
    let on_workload = design.workloads.iter().find(|loss| loss.workload == answer.workload);
    on_workload.filter(|_| !answer.rows_are_blocks).map(|loss| &loss.alpha.0)
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DesignOnView {
    /// What each dimension meters. It is empty where today's rules are selected and no split is as good.
    pub dimensions: Vec<Vec<String>>,
    /// Whether those are groups of resources, and not formulas.
    pub is_split: bool,
    /// How near the best the design is known to be.
    pub standing: String,
    pub own_split: Vec<Vec<String>>,
    /// All that a split is made of.
    pub resources: Vec<String>,
}

impl DesignOnView {
    pub fn new(findings: &Findings, answer: &Answer) -> Self {
        let table = &findings.table;
        let own_split = findings.parts.own_split.as_deref();
        let mut view = Self {
            own_split: own_split.map(|split| what_each_meters(table, split)).unwrap_or_default(),
            resources: table.resources.clone(),
            is_split: true,
            ..Self::default()
        };
        let selected = SelectedBar::new(findings, answer);
        if let Some(design) = design_beside_the_splits(findings, answer)
            .filter(|_| selected == SelectedBar::OtherDesign)
        {
            view.dimensions = what_each_meters(table, design);
            view.is_split = design.dimensions[0].resources.is_some();
            view.standing = standing_of_design(findings, design);
            return view;
        }
        match selected {
            SelectedBar::Split(k) => {
                view.dimensions = answer.split(k).groups.clone();
                view.standing = standing_of_split(findings, answer, k);
            }
            SelectedBar::Today if table.enforces_all() => {
                view.dimensions = table.resources.iter().map(|name| vec![name.clone()]).collect();
                view.standing = "Each resource has a limit of its own today.".into();
            }
            SelectedBar::Today
                if answer.base_rule == BaseRule::Split && todays_rules_will_do(answer) =>
            {
                view.dimensions = answer.split(answer.dimensions_today()).groups.clone();
                view.standing = "Today's groups are not known. This split needs no more dimensions than today's rules.".into();
            }
            _ => {}
        }
        view
    }

    /// The design and the user's own split in a line each, with no list over `max_length` characters.
    pub fn lines(&self, max_length: usize) -> Vec<String> {
        let mut lines = Vec::new();
        if self.dimensions.len() > 1 || !self.is_split && !self.dimensions.is_empty() {
            let count = count_of(self.dimensions.len(), "dimension");
            lines.push(format!(
                "With {count}: {}. {}",
                groups_text(&self.dimensions, max_length),
                self.standing
            ));
        }
        if !self.own_split.is_empty() {
            lines.push(format!("Your split: {}.", groups_text(&self.own_split, max_length)));
        }
        lines
    }
}

fn what_each_meters(table: &Table, design: &Design) -> Vec<Vec<String>> {
    let meters = |dimension: &Dimension| match &dimension.resources {
        Some(names) => names.clone(),
        None => vec![explained(&table.resources, dimension)],
    };
    design.dimensions.iter().map(meters).collect()
}

fn standing_of_split(findings: &Findings, answer: &Answer, k: usize) -> String {
    let split = answer.split(k);
    if k == 1 {
        return "One gas number for everything.".into();
    }
    if split.k < k && !split.loss.0.is_one() {
        return "The best found so far; the search has not reached this many dimensions.".into();
    }
    if !split.proven_optimal {
        return best_found(&split.loss.0, &split.lower_bound.0);
    }
    let mut standing = format!("Best of all {}-way splits, proven.", in_words(k));
    let searched = findings.parts.by_k.get(k - 1).filter(|_| is_judged_alike(findings, answer));
    if let Some(best) = searched.filter(|best| best.gains_much()) {
        let gain = figures::gain(&(&split.loss.0 / &best.design().alpha.0));
        standing += &format!(" Another kind of design fits {gain}.");
    }
    standing
}

fn standing_of_design(findings: &Findings, design: &Design) -> String {
    if design.status() == Status::Proven {
        return format!("Best of all designs with {} dimensions, proven.", in_words(design.k));
    }
    if is_beaten(findings) {
        let fits = percent(&(Num::ONE / &design.alpha.0), 0);
        return format!("This design came with the link and fits {fits}; a better one was found.");
    }
    best_found(&design.alpha.0, &design.lower_bound.0)
}

fn best_found(loss: &Num, bound: &Num) -> String {
    let fits = |loss: &Num, round| figures::significant(&(Num::from(100u8) / loss), 3, round);
    format!(
        "The best found so far, at {}%; none fits more than {}%.",
        fits(loss, Round::Down),
        fits(bound, Round::Up)
    )
}
