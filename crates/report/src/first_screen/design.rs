//! The groups of the rule that is selected among the bars.

use crate::figures::{self, Round, in_words, percent};
use crate::rules::{explained, rule_name};
use crate::terms::groups_text;
use gasdim_model::{Num, Selection, Table};
use gasdim_results::{Answer, Design, Dimension, Findings, Origin, Status};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DesignOnView {
    /// The name of the selected rule.
    pub name: String,
    /// What each dimension meters. It is empty for a rule whose groups are not known.
    pub dimensions: Vec<Vec<String>>,
    /// Whether those are groups of resources, and not formulas.
    pub is_split: bool,
    /// How near the best the design is known to be.
    pub standing: String,
    /// All that a split is made of.
    pub resources: Vec<String>,
}

impl DesignOnView {
    pub fn new(findings: &Findings, answer: &Answer) -> Self {
        let table = &findings.table;
        let rule = findings.selection();
        let design = findings.design_of(&rule);
        let meters = design.map(|design| what_each_meters(table, design));
        let (dimensions, standing) = match (&rule, design) {
            (&Selection::Split(k), _) => {
                // A link may have come with another split that is just as good.
                let groups = meters.unwrap_or_else(|| answer.split(k).groups.clone());
                let standing = standing_of_split(findings, answer, k, groups.len());
                (groups, standing)
            }
            (Selection::Own, _) => (meters.unwrap_or_default(), "This is your own split.".into()),
            (_, Some(design)) => (meters.unwrap_or_default(), standing_of_design(findings, design)),
            (Selection::Today, _) if table.enforces_all() && table.current_gas.is_empty() => {
                let apart = table.resources.iter().map(|name| vec![name.clone()]).collect();
                (apart, "Each resource has a limit of its own today.".into())
            }
            _ => Default::default(),
        };
        Self {
            name: rule_name(findings, &rule),
            dimensions,
            is_split: design.is_none_or(|design| design.dimensions[0].resources.is_some()),
            standing,
            resources: table.resources.clone(),
        }
    }

    /// The groups in a line, with no list over `max_length` characters. One group needs none.
    pub fn line(&self, max_length: usize) -> String {
        if self.dimensions.len() <= usize::from(self.is_split) {
            return String::new();
        }
        format!("{}: {}. {}", self.name, groups_text(&self.dimensions, max_length), self.standing)
    }
}

fn what_each_meters(table: &Table, design: &Design) -> Vec<Vec<String>> {
    let meters = |dimension: &Dimension| match &dimension.resources {
        Some(names) => names.clone(),
        None => vec![explained(&table.resources, dimension)],
    };
    design.dimensions.iter().map(meters).collect()
}

/// The split may have fewer `groups` than the `k` that it is allowed.
fn standing_of_split(findings: &Findings, answer: &Answer, k: usize, groups: usize) -> String {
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
    let mut standing = match groups {
        _ if groups == k => format!("Best of all {}-way splits, proven.", in_words(k)),
        1 => format!("No {}-way split beats one group, proven.", in_words(k)),
        _ => {
            format!("No {}-way split beats these {} groups, proven.", in_words(k), in_words(groups))
        }
    };
    let is_comparable = findings.judges_designs_like_the_answer() && !answer.rows_are_blocks;
    let searched = findings.parts.by_k.get(k - 1).filter(|_| is_comparable);
    if let Some(best) = searched.filter(|best| best.gains_much()) {
        let gain = figures::gain(&(&split.loss.0 / &best.design().alpha.0));
        standing += &format!(" Another kind of design fits {gain}.");
    }
    standing
}

fn standing_of_design(findings: &Findings, design: &Design) -> String {
    if matches!(findings.origin, Some(Origin::ScenarioButBeaten(_))) {
        return "This design came with the link, and a better one was found.".into();
    }
    if !findings.judges_designs_like_the_answer() {
        let best =
            if design.status() == Status::Proven { "is proven best" } else { "is the best found" };
        let fits = percent(&(Num::ONE / &design.alpha.0), 0);
        return format!("By that measure it fits {fits}, and {best}.");
    }
    if design.status() == Status::Proven && design.dimensions[0].resources.is_none() {
        return format!(
            "Best of all designs with up to {} dimensions, proven.",
            in_words(design.k)
        );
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
