//! A link's first screen, with none of the views, exports and long searches that make the engine large.

use super::messages::Reply;
use super::session::{conclude, examples_claimed_by};
use gasdim_core::solver::Solver;
use gasdim_link::examples::ExampleCache;
use gasdim_report::{FirstScreen, error_text};
use gasdim_study::{Input, Part, Study};

/// The reply is [`Reply::Needs`] until `examples` has each one that the link rests on.
pub fn preview(link: &str, examples: &ExampleCache) -> Reply<FirstScreen> {
    let needs = |ids: Vec<&str>| {
        ids.into_iter().find(|id| examples.text(id).is_none()).map(|id| Reply::Needs(id.into()))
    };
    if let Some(reply) = needs(gasdim_link::examples_in(link)) {
        return reply;
    }
    let scenario = match gasdim_link::decode(link, examples) {
        Ok(scenario) => scenario,
        Err(why) => return Reply::Failed(why),
    };
    if let Some(reply) = needs(examples_claimed_by(&scenario)) {
        return reply;
    }
    let (_, study) =
        Study::open(Input { solver: Solver::GUESSING, ..(&scenario).into() }, examples);
    let screen = study.and_then(|mut study| conclude(&mut study, &Part::QUICK_ANSWER));
    screen.map_or_else(|error| Reply::Failed(error_text(&error)), Reply::Done)
}
