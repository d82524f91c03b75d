//! What the importer tells the page, and how that joins what the session says of the same input.

use gasdim_import::Check;
use gasdim_study::InputReport;
use gasdim_table::{InputTable, Problem, Severity};
use serde::{Deserialize, Serialize};

/// What importing said of a scenario's drafts, with each problem placed in the text as it was typed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ImportReport {
    /// `None` when the table has no draft, and only the traffic was imported.
    pub summary: Option<String>,
    pub problems: Vec<Problem>,
    pub check: Option<Check>,
}

impl ImportReport {
    /// Puts its problems in place of those that the solver found in the strict table.
    pub fn merged_into(&self, mut report: InputReport) -> InputReport {
        if self.summary.is_some() {
            report.problems.retain(|problem| problem.source == InputTable::Traffic);
        }
        report.problems.splice(..0, self.problems.iter().cloned());
        // Errors come before notices.
        gasdim_model::sort_by(&mut report.problems, |a, b| {
            (a.severity as u8).cmp(&(b.severity as u8))
        });
        if report.summary.is_empty() {
            report.summary = self.summary.clone().unwrap_or_default();
        }
        report
    }

    /// Whether the user has something to give or to decide.
    pub fn needs_a_look(&self) -> bool {
        self.check.is_some() && self.problems.iter().any(asks_about_the_table)
    }
}

fn asks_about_the_table(problem: &Problem) -> bool {
    let asks = problem.severity == Severity::Error || !problem.remedies.is_empty();
    asks && problem.source == InputTable::Table
}
