//! Shortcuts from a table's text to a study and its views.

use gasdim_link::examples::ExampleCache;
use gasdim_model::{LogCells, LogFile, Role, WholeColumn};
use gasdim_model::{Scenario, View};
use gasdim_study::{Part, Reach, Study};
use gasdim_table::{Grid, Reading, Roles};

pub(crate) use gasdim_fixtures::*;

pub(crate) fn study_of(scenario: &Scenario) -> Study {
    let (_, study) = Study::open(scenario, &ExampleCache::full());
    study.unwrap_or_else(|error| panic!("{error:?} in\n{}", scenario.table))
}

pub(crate) fn searched(mut study: Study, reach: Reach) -> Study {
    study.take_search(search(&study, reach));
    study
}

pub(crate) fn search(study: &Study, reach: Reach) -> gasdim_core::design::BestByK {
    let plan = study.plan_search(reach, 1).unwrap();
    gasdim_core::design::search(&study.block_lp, &plan, &mut |_, _| {}).unwrap()
}

pub(crate) fn document(study: &Study, view: View) -> gasdim_report::Document {
    gasdim_report::view(&study.findings(&Part::of(&[view])).unwrap(), view)
}

/// A view as a terminal shows it, with one space between words.
pub(crate) fn text(study: &Study, view: View) -> String {
    let text =
        gasdim_report::plain_text(&study.findings(&Part::with_answer(&[view])).unwrap(), &[view]);
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub(crate) fn gas_table_csv(study: &Study) -> String {
    gasdim_report::Adoptable::of_one_gas(&study.complete(&[Part::GasTable]).unwrap()).unwrap().csv()
}

pub(crate) fn study(table: &str) -> Study {
    study_of(&Scenario::of(table))
}

/// With the search that its answer needs.
pub(crate) fn concluded(scenario: &Scenario) -> Study {
    let mut study = study_of(scenario);
    study.run(&Part::ANSWER, Reach::Splits, 1, &mut |_, _| {}).unwrap();
    study
}

pub(crate) fn first_screen(study: &Study) -> gasdim_report::FirstScreen {
    gasdim_report::FirstScreen::new(&study.findings(&Part::ANSWER).unwrap())
}

pub(crate) fn answer(study: &Study) -> std::sync::Arc<gasdim_results::Answer> {
    study.findings(&[Part::Answer]).unwrap().parts.answer.clone().unwrap()
}

/// A strict log as the file of a long one would hold it, however short it is.
pub(crate) fn as_log_file(text: &str) -> LogFile {
    let grid = Grid::of(text).unwrap();
    let table = Reading::of_text(text).table.unwrap();
    let log = gasdim_table::log::of_table(&table).0;
    let gas_limits = table.current_gas.iter().filter_map(|gas| gas.limit.as_ref());
    let shares = log.shares.iter().zip(table.capacity.iter().chain(gas_limits));
    let amounts =
        shares.map(|(column, limit)| WholeColumn { unit: &column.unit * limit, ..column.clone() });
    let mut amounts = amounts.chain(log.gas_without_limit.clone()).chain(log.fee.clone());

    let roles = Roles::of(&grid);
    let mut columns = Vec::new();
    for column in [Role::Resource, Role::CurrentGas, Role::CurrentFee]
        .into_iter()
        .flat_map(|role| roles.with(role))
    {
        columns.push((grid.column_name(column), LogCells::Numbers(amounts.next().unwrap())));
    }
    if let Some(types) = log.types {
        columns.push((grid.column_name(roles.with(Role::Type)[0]), LogCells::Types(types)));
    }
    LogFile { whole: grid.as_whole_log(), blocks: log.blocks, columns }
}
