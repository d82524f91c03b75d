use super::messages::{Reply, Request};
use crate::link;
use crate::report::Answer;
use crate::solver::Solver;
use crate::study::Study;

/// Handles the requests that lead to a first answer. They need no memory of earlier ones.
pub fn answer(request: Request, solver: Solver) -> Reply {
    match request {
        Request::Solve(scenario) => {
            let (understanding, study) = Study::new(&scenario, solver);
            Reply::Solved(understanding, study.as_ref().map(Answer::new))
        }
        Request::Open(text) => link::open(&text).map_or_else(Reply::Failed, Reply::Opened),
        Request::Decode(fragment) => link::decode(&fragment).map_or_else(Reply::Failed, Reply::Opened),
        _ => Reply::Failed("This request is for the details worker.".into()),
    }
}
