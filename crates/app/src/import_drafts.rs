//! The importer's worker, which turns a scenario's drafts into strict tables.

use super::import_report::ImportReport;
use super::messages::Request;
use gasdim_import as import;
use gasdim_model::Scenario;
use gasdim_table::InputTable;
use serde::Serialize;

/// The replies that this worker can give. The page reads each as the `Reply` of the same name.
#[derive(Serialize)]
pub enum ImportReply {
    ImportedScenario(Box<Scenario>, ImportReport),
    Failed(String),
}

/// Handles the importer worker's requests.
pub fn import_drafts(request: Request) -> ImportReply {
    let Request::Import(scenario) = request else {
        return ImportReply::Failed("This request is for another worker.".into());
    };
    let import::ImportedScenario { scenario, reading, check } = import::import_drafts(&scenario);
    let has_table_draft = scenario.draft.is_some();
    let summary = has_table_draft.then_some(reading.summary);
    let mut problems = reading.problems.finish();
    // The session reports on a table that has no draft.
    problems.retain(|problem| has_table_draft || problem.source == InputTable::Traffic);
    ImportReply::ImportedScenario(scenario.into(), ImportReport { summary, problems, check })
}
