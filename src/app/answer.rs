use super::messages::Request;
use crate::link;
use crate::model::Scenario;
use crate::report::{Answer, error_text};
use crate::results::Error;
use crate::solver::Solver;
use crate::study::{InputReport, Study};

/// The replies that lead to a first answer. Each reads as the `Reply` of its name; this shorter list
/// keeps the code for all the others out of the first download.
#[derive(serde::Serialize)]
pub enum BriefReply {
    Ready,
    Busy,
    Solved(InputReport, Option<Answer>),
    Opened(Box<Scenario>),
    Failed(String),
}

/// Handles the solver worker's requests, which need no memory of earlier ones.
pub fn answer(request: Request, solver: Solver) -> BriefReply {
    match request {
        Request::Solve(scenario) => match Study::new(&scenario, solver) {
            (report, Ok(study)) => BriefReply::Solved(report, Some(Answer::new(&study.headline()))),
            (report, Err(Error::Table(_))) => BriefReply::Solved(report, None),
            (_, Err(error)) => BriefReply::Failed(error_text(&error)),
        },
        Request::Decode(fragment) => link::decode(&fragment)
            .map(Box::new)
            .map_or_else(BriefReply::Failed, BriefReply::Opened),
        _ => BriefReply::Failed("This request is for the details worker.".into()),
    }
}
