//! The rules that the answer compares.

use gasdim_model::Table;
use gasdim_results::{Answer, BaseRule, Charge, Verdict};

/// A way to limit a block: a measure, in the paper's words.
#[derive(Clone, PartialEq)]
pub(super) enum Rule {
    /// Each group of resources is a dimension.
    Split(Vec<Vec<usize>>),
    /// Today's dimensions at their own limits.
    Today,
    /// Today's gas, which has no limit, at the one that is just safe under the given capacities. That
    /// limit stays as it is when a capacity changes.
    TodayWithSafeLimit,
    /// Today's dimensions, scaled to be just safe under whatever capacities they are judged.
    TodayMadeSafe,
}

impl Rule {
    /// A separate limit for every resource, which loses nothing.
    pub(super) fn all_apart(resources: usize) -> Self {
        Self::Split((0..resources).map(|resource| vec![resource]).collect())
    }
}

/// Today's dimensions: each `current gas` column that has a limit, then each enforced resource.
/// Where there are none of those, gas without a limit counts. `None` if the table does not say.
pub fn todays_charges(table: &Table) -> Option<Vec<Charge>> {
    let mut charges = Vec::new();
    for (column, gas) in table.current_gas.iter().enumerate() {
        if gas.limit.is_some() {
            charges.push(Charge::Gas(column));
        }
    }
    for &resource in table.enforced.iter().flatten() {
        charges.push(Charge::Group(vec![resource]));
    }
    if charges.is_empty() && !table.current_gas.is_empty() {
        charges.push(Charge::Gas(0));
    }
    let says_nothing = charges.is_empty() && table.enforced.is_none();
    if says_nothing { None } else { Some(charges) }
}

/// A gain is the loss of the rule before a change, over the loss of the rule after it.
pub(super) struct Comparison {
    pub before: Rule,
    pub after: Rule,
}

impl Comparison {
    /// The two rules behind the verdict's gain.
    pub(super) fn of_verdict(answer: &Answer, table: &Table) -> Self {
        let before = match answer.verdict {
            Verdict::OneIsEnough => split_rule(answer, table, 1),
            _ => base_rule(answer, table),
        };
        let after = split_rule(answer, table, answer.k.unwrap_or(table.resources.len()));
        Self { before, after }
    }

    /// The two rules behind the repricing gain, if there is one.
    pub(super) fn of_repricing(answer: &Answer, table: &Table) -> Option<Self> {
        answer.repricing_gain.as_ref()?;
        let has_limit = answer.today.as_ref()?.overrun.is_some();
        let before = if has_limit { Rule::Today } else { Rule::TodayWithSafeLimit };
        Some(Self { before, after: base_rule(answer, table) })
    }
}

fn base_rule(answer: &Answer, table: &Table) -> Rule {
    match answer.base_rule {
        BaseRule::Split => split_rule(answer, table, answer.dimensions_today()),
        BaseRule::Today => Rule::TodayMadeSafe,
    }
}

fn split_rule(answer: &Answer, table: &Table, k: usize) -> Rule {
    if k >= table.resources.len() {
        return Rule::all_apart(table.resources.len());
    }
    let positions =
        |names: &Vec<String>| names.iter().flat_map(|name| table.resource(name)).collect();
    Rule::Split(answer.split(k).groups.iter().map(positions).collect())
}
