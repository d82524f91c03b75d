use super::import_report::ImportReport;
use super::messages::Request;
use gasdim_import as import;
use gasdim_model::Scenario;
use gasdim_table::InputTable;
use serde::Serialize;

/// Each reads as the `Reply` of its name.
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
    let (summary, mut problems) =
        (scenario.draft.as_ref().map(|_| reading.summary), reading.problems.finish());
    problems.retain(|problem| summary.is_some() || problem.source == InputTable::Traffic);
    ImportReply::ImportedScenario(scenario.into(), ImportReport { summary, problems, check })
}
