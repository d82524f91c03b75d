//! Shortcuts from a table's text to a study and its views.

use gasdim_core::solver::Solver;
use gasdim_model::{Scenario, View};
use gasdim_study::{Part, Reach, Study};

pub use gasdim_fixtures::*;

pub fn study_of(scenario: &Scenario) -> Study {
    let (_, study) = Study::new(scenario, Solver::GUESSING);
    study.unwrap_or_else(|error| panic!("{error:?} in\n{}", scenario.table))
}

pub fn searched(mut study: Study, reach: Reach) -> Study {
    study.best_by_k = Some(study.search(reach, 1, &mut |_, _| {}).unwrap());
    study
}

pub fn document(study: &Study, view: View) -> gasdim_report::Document {
    gasdim_report::view(&study.findings(&Part::of(&[view])).unwrap(), view)
}

/// A view as a terminal shows it, with one space between words.
pub fn text(study: &Study, view: View) -> String {
    let text =
        gasdim_report::plain_text(&study.findings(&Part::with_answer(&[view])).unwrap(), &[view]);
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub fn gas_table_csv(study: &Study) -> String {
    gasdim_report::Adoptable::of_one_gas(&study.complete(&[Part::GasTable]).unwrap()).unwrap().csv()
}

pub fn study(table: &str) -> Study {
    study_of(&Scenario::of(table))
}

/// With its provenance, and the search that its answer needs.
pub fn concluded(scenario: &Scenario) -> Study {
    let mut study = study_of(scenario);
    study.provenance =
        gasdim_study::provenance(scenario, &gasdim_link::examples::ExampleCache::full());
    study.conclude(&mut |_, _| {}).unwrap();
    study
}

pub fn first_screen(study: &Study) -> gasdim_report::FirstScreen {
    gasdim_report::FirstScreen::new(&study.findings(&Part::ANSWER).unwrap())
}

pub fn answer(study: &Study) -> std::sync::Arc<gasdim_results::Answer> {
    study.findings(&[Part::Answer]).unwrap().parts.answer.clone().unwrap()
}
