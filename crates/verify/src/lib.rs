//! The checker: it tests results against their table by exact addition, multiplication and
//! comparison.
//!
//! It neither solves nor searches, and it uses no float. It shares only the number types and the
//! table with the code that does, so a mistake in a solver cannot hide itself here.
//! docs/certificates.md gives the argument behind each check.
//!
//! Start at [`result`], or at [`Checker::answer`]. Each check is a method of [`Checker`], and its
//! comment states the claim that it proves. The first claim that fails is reported by name, so the
//! order of the checks is part of the output.
//!
//! As in the paper, `i` is an operation, `j` a resource and `l` a dimension.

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
mod prices;
mod today;
mod usage;
mod weighted;
mod written;

pub use answer::{AnswerInput, shows_least_k};
pub use checker::{Checker, Memory};

use gasdim_model::{Method, Settings, Table};
use gasdim_results::{Analysis, Design, Parts, ResultBody};

/// A claim that does not hold.
#[derive(Debug, PartialEq)]
pub struct Refuted {
    /// Its place in the JSON, such as `mixes[0].alpha`.
    pub claim: String,
    pub reason: &'static str,
}

impl Refuted {
    fn inside(self, field: &str) -> Self {
        let dot = if self.claim.is_empty() { "" } else { "." };
        Self { claim: format!("{field}{dot}{}", self.claim), reason: self.reason }
    }
}

/// When gasdim checks a result that it made itself, a claim that does not hold is its fault.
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

/// Puts the name of `field` in front of the place of a claim that failed inside it.
fn within<T>(field: &str, checked: Checked<T>) -> Checked<T> {
    checked.map_err(|refuted| refuted.inside(field))
}

/// Checks a field whose value follows from the table and from what is already proven.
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
    for (index, entry) in list.iter().enumerate() {
        check(index, entry).map_err(|refuted| refuted.inside(&format!("{field}[{index}]")))?;
    }
    Ok(())
}

/// Checks every claim of a result except its answer, which [`Checker::answer_within`] checks.
/// The `settings` are those of the result's scenario, and say what was asked.
pub fn result(
    body: &ResultBody,
    checker: &Checker,
    baseline: Option<&Table>,
    settings: &Settings,
) -> Checked {
    match body {
        ResultBody::Answer(_) => Ok(()),
        ResultBody::Analysis(analysis, parts) => {
            analysis_parts(checker, analysis, parts, baseline)?;
            design_parts(checker, parts, settings)
        }
        ResultBody::Design(design, best) => {
            let k = asked_k(settings);
            asked_design(checker, design, k, settings.method, settings)?;
            if let Some(best) = best {
                within("best", asked_design(checker, best, k, settings.method, settings))?;
            }
            Ok(())
        }
    }
}

/// Checks an analysis, and those of its parts that are not designs.
fn analysis_parts(
    checker: &Checker,
    analysis: &Analysis,
    parts: &Parts,
    baseline: Option<&Table>,
) -> Checked {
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
    if !parts.rules.is_empty() {
        checker.rules(&parts.rules)?;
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
    Ok(())
}

/// Checks the design on view, the user's split, and the best designs for each k.
fn design_parts(checker: &Checker, parts: &Parts, settings: &Settings) -> Checked {
    if let Some(design) = &parts.design {
        let k = asked_k(settings);
        within("design", asked_design(checker, design, k, settings.method, settings))?;
    }
    if let Some(split) = &parts.own_split {
        let k = split.dimensions.len().max(asked_k(settings));
        within("own_split", asked_design(checker, split, k, Method::Partition, settings))?;
    }
    each("by_k", &parts.by_k, parts.by_k.len(), |index, best| {
        let k = index + 1;
        within("split", asked_design(checker, &best.split, k, Method::Partition, settings))?;
        if let Some(design) = &best.factorization {
            let checked = asked_design(checker, design, k, Method::Factorization, settings);
            within("factorization", checked)?;
        }
        checker.best(best)
    })
}

/// Proves that a design answers the question that was asked, and that its claims hold.
fn asked_design(
    checker: &Checker,
    design: &Design,
    k: usize,
    method: Method,
    settings: &Settings,
) -> Checked {
    agrees("k", design.k == k)?;
    agrees("method", design.method == method)?;
    agrees("loss", design.loss == settings.loss)?;
    agrees("workload", design.workload == settings.workload)?;
    checker.design(design)
}

fn asked_k(settings: &Settings) -> usize {
    settings.k.unwrap_or(0) as usize
}
