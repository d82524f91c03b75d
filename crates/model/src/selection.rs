//! The one rule that is selected. The bars, the groups, the gas table and the bill all read it.

use super::{Loss, Method, Scenario, Settings, StoredRule, View, Workload};
use serde::{Deserialize, Serialize};

/// A rule that has a bar.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Selection {
    Today,
    /// Today's prices, with the limits that make them just safe.
    TodayWithNewLimits,
    /// The proposal of this name.
    Proposal(String),
    /// The answer's best split into at most this many groups.
    Split(usize),
    /// Any other design that the settings ask for: a factorization, the best one by another
    /// measure than the answer's, or one that came with a link.
    OtherDesign,
    /// The split in [`Settings::groups`], which stays there while another rule is selected.
    Own,
}

impl Settings {
    /// The rule that the settings name. The view `audit` has always stood for today's rules.
    pub fn stored_rule(&self) -> Option<StoredRule> {
        self.rule.clone().or((self.view == View::Audit).then_some(StoredRule::Today))
    }

    /// Opens another view, and keeps the rule that the view so far has stood for.
    pub fn show(&mut self, view: View) {
        if self.view == View::GasTable && self.rule.is_none() {
            self.k = Some(1);
            self.select_design();
        }
        self.rule = self.stored_rule();
        self.view = view;
    }

    /// Selects the design that the other settings ask for.
    pub fn select_design(&mut self) {
        self.store((!self.groups.is_empty()).then_some(StoredRule::Design));
    }

    /// Makes this the user's own split, and selects it.
    pub fn select_own(&mut self, groups: Vec<Vec<String>>) {
        self.groups = groups;
        self.store(None);
    }

    /// Stores which kind of rule is selected, and changes no design.
    pub fn name_rule(&mut self, selection: &Selection) {
        match selection {
            Selection::Today => self.store(Some(StoredRule::Today)),
            Selection::TodayWithNewLimits => self.store(Some(StoredRule::TodayWithNewLimits)),
            Selection::Proposal(name) => self.store(Some(StoredRule::Proposal(name.clone()))),
            Selection::Split(_) | Selection::OtherDesign => self.select_design(),
            Selection::Own => self.store(None),
        }
    }

    fn store(&mut self, rule: Option<StoredRule>) {
        self.rule = rule;
        if matches!(self.view, View::Audit | View::GasTable) {
            self.view = View::Dimensions;
        }
    }
}

impl Scenario {
    /// Does what a tap on the rule's bar does.
    pub fn select(&mut self, selection: &Selection) {
        let settings = &mut self.settings;
        settings.name_rule(selection);
        if let Selection::Split(k) = *selection {
            settings.k = Some(k as u32);
            settings.method = Method::Partition;
            settings.loss = Loss::Exact;
            // The answer is judged on the table's traffic, whenever there is any.
            if settings.workload == Workload::WORST_KEY {
                settings.workload.clear();
            }
            self.design = None;
        }
    }
}
