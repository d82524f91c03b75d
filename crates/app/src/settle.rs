use super::import_report::ImportReport;
use super::messages::Request;
use gasdim_import as import;
use gasdim_model::Scenario;
use gasdim_table::Source;
use serde::Serialize;

/// Each reads as the `Reply` of its name.
#[derive(Serialize)]
pub enum ImportReply {
    Settled(Box<Scenario>, ImportReport),
    Failed(String),
}

/// Handles the importer worker's requests.
pub fn settle(request: Request) -> ImportReply {
    let Request::Settle(scenario) = request else {
        return ImportReply::Failed("This request is for another worker.".into());
    };
    let import::Settled { scenario, reading, check } = import::settle(&scenario);
    let (summary, mut problems) =
        (scenario.draft.as_ref().map(|_| reading.summary), reading.problems.finish());
    problems.retain(|problem| summary.is_some() || problem.source == Source::Traffic);
    ImportReply::Settled(scenario.into(), ImportReport { summary, problems, check })
}
