//! Checks results against their table, by exact addition, multiplication and comparison.
//!
//! It neither solves nor searches, uses no float, and shares only the number types and the table
//! with the code that does. docs/certificates.md gives the reason for each check.

mod analysis;
mod answer;
mod audit;
mod block_tree;
mod blocks;
mod bounds;
mod boxes;
mod checker;
mod design;
mod fractions;
mod measures;
mod today;

pub use answer::AnswerInput;
pub use checker::{Checker, Memory};

use gasdim_model::{Method, Settings, Table};
use gasdim_results::{Design, ResultBody};

/// A claim that does not hold.
#[derive(Debug, PartialEq)]
pub struct Refuted {
    /// Its place in the JSON, such as `mixes[0].alpha`.
    pub claim: String,
    pub reason: &'static str,
}

/// When gasdim checks its own result, a claim that does not hold is a fault of gasdim's.
impl From<Refuted> for gasdim_results::StudyError {
    fn from(Refuted { claim, reason }: Refuted) -> Self {
        Self::Fault(format!("{claim}: {reason}"))
    }
}

type Checked<T = ()> = Result<T, Refuted>;

fn refuted(reason: &'static str) -> Refuted {
    Refuted { claim: String::new(), reason }
}

fn require(holds: bool, reason: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(refuted(reason)) }
}

/// Names the field that a check is about.
fn within<T>(field: &str, checked: Checked<T>) -> Checked<T> {
    checked.map_err(|Refuted { claim, reason }| {
        let dot = if claim.is_empty() { "" } else { "." };
        Refuted { claim: format!("{field}{dot}{claim}"), reason }
    })
}

/// For a field that follows from the table and from what is already proven.
fn agrees(field: &str, holds: bool) -> Checked {
    within(field, require(holds, "the table and the certificates give another value"))
}

/// Checks each entry of a list that must have `length` of them.
fn each<T>(
    field: &str,
    list: &[T],
    length: usize,
    mut check: impl FnMut(usize, &T) -> Checked,
) -> Checked {
    within(field, require(list.len() == length, "the list has the wrong length"))?;
    list.iter().enumerate().try_for_each(|(at, entry)| {
        check(at, entry).or_else(|refuted| within(&format!("{field}[{at}]"), Err(refuted)))
    })
}

/// Checks every claim of a result but its answer. `settings` are its scenario's, and say what was asked.
pub fn result(
    body: &ResultBody,
    checker: &Checker,
    baseline: Option<&Table>,
    settings: &Settings,
) -> Checked {
    let answers = |design: &Design, k: usize, method: Method| {
        agrees("k", design.k == k)?;
        agrees("method", design.method == method)?;
        agrees("loss", design.loss == settings.loss)?;
        agrees("workload", design.workload == settings.workload)?;
        checker.design(design)
    };
    let asked = |design| answers(design, settings.k.unwrap_or(0) as usize, settings.method);
    let (analysis, parts) = match body {
        ResultBody::Answer(_) => return Ok(()),
        ResultBody::Analysis(analysis, parts) => (analysis, parts),
        ResultBody::Design(design, best) => {
            asked(design)?;
            return best.iter().try_for_each(|best| within("best", asked(best)));
        }
    };
    checker.analysis(analysis)?;
    if let Some(equilibria) = &parts.equilibria {
        within("equilibria", checker.equilibria(analysis, equilibria))?;
    }
    if let Some(audit) = &parts.current_gas {
        within("current_gas", checker.audit(audit))?;
    }
    if let Some(today) = &parts.today {
        within("today", checker.today(today))?;
    }
    if let Some(fills) = &parts.cheapest_fill {
        checker.cheapest_fill(fills)?;
    }
    if let Some(gas_table) = &parts.gas_table {
        within("gas_table", checker.gas_table(analysis, gas_table))?;
    }
    if let Some(what_if) = &parts.what_if {
        within("what_if", checker.what_if(what_if))?;
    }
    if let Some(claim) = &parts.baseline {
        let table = within("baseline", baseline.ok_or(refuted("the scenario has no baseline")))?;
        within("baseline", Checker::new(table).baseline(claim))?;
    }
    if let Some(design) = &parts.design {
        within("design", asked(design))?;
    }
    if let Some(design) = &parts.own_split {
        let k = design.dimensions.len().max(settings.k.unwrap_or(0) as usize);
        within("own_split", answers(design, k, Method::Partition))?;
    }
    each("by_k", &parts.by_k, parts.by_k.len(), |at, best| {
        within("split", answers(&best.split, at + 1, Method::Partition))?;
        if let Some(own) = &best.factorization {
            within("factorization", answers(own, at + 1, Method::Factorization))?;
        }
        checker.best(best)
    })
}
