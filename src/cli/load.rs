//! Builds a scenario from a command's files and flags.

use super::arguments::{Input, TableSource};
use super::choices;
use super::files::{text, text_or_log};
use super::stop::Stop;
use gasdim_import::{ImportedScenario, import_drafts};
use gasdim_link as link;
use gasdim_link::examples::ExampleCache;
use gasdim_model::words::quoted;
use gasdim_model::{Choice, LogCells, LogFile, LogRows, Match, RawTable, Scenario};
use gasdim_results::StudyError;
use gasdim_study::Study;
use gasdim_table::log::is_called;
use gasdim_table::{Finder, Severity};
use std::sync::Arc;

/// A scenario whose table has yet to be imported, with the flags' choices.
pub struct Loaded {
    pub scenario: Scenario,
    chosen: Vec<Choice>,
    /// The log, if it is so long that the scenario holds only a sample.
    pub file: Option<Box<LogFile>>,
}

impl Loaded {
    /// Imports the scenario, and refuses flags that name what the table does not have.
    pub fn import_drafts(&self) -> Result<ImportedScenario, Stop> {
        let imported = import_drafts(&self.scenario);
        let Some(check) = &imported.check else { return Ok(imported) };
        choices::require_known(&self.chosen, check)?;
        // The sample's lines are not the file's, so the file's own message comes first.
        for (header, cells) in self.file.iter().flat_map(|file| &file.columns) {
            if let LogCells::Unreadable(why) = cells
                && check
                    .columns
                    .iter()
                    .any(|column| column.role.holds_numbers() && is_called(header, &column.name))
            {
                return Err(why.clone().into());
            }
        }
        Ok(imported)
    }
}

/// Opens the table, and adds the flags' choices to its draft.
pub fn table(input: &TableSource) -> Result<Loaded, Stop> {
    let (text, file) = text_or_log(&input.table, input.sheet.as_deref())?;
    let mut scenario = match &file {
        Some(file) => file.scenario(),
        None => link::open(&text, &ExampleCache::full())?,
    };
    let chosen = input.reading.choices()?;
    let decimal = chosen.iter().find(|choice| matches!(choice, Choice::Decimal(_)));
    if scenario.is_outdated() {
        if let Some(Choice::Decimal(mark)) = decimal {
            scenario.settings.decimal = Some(*mark);
        }
        scenario = import_drafts(&scenario).scenario;
    }
    // A finished table has no decimal mark left to choose.
    let moot_choices = usize::from(decimal.is_some() && scenario.draft.is_none());
    if chosen.len() > moot_choices {
        let draft = scenario.draft.get_or_insert_with(|| RawTable::of(scenario.table.clone()));
        for choice in &chosen {
            draft.choose(choice.clone());
        }
        scenario.design = None;
    }
    if input.rows_are_transactions {
        scenario.settings.rows = LogRows::Transactions;
    }
    Ok(Loaded { scenario, chosen, file })
}

/// The same, with the traffic, the baseline and the settings that the other flags give.
pub fn scenario(input: &Input) -> Result<Loaded, Stop> {
    let mut loaded = table(&input.source)?;
    let scenario = &mut loaded.scenario;
    let decimal = loaded.chosen.iter().find(|choice| matches!(choice, Choice::Decimal(_)));
    if let Some(path) = &input.traffic {
        let roles = input.traffic_role.iter().map(|flag| choices::role("--traffic-role", flag));
        let choices = roles.chain(decimal.cloned().map(Ok)).collect::<Result<_, _>>()?;
        scenario.traffic_draft = Some(RawTable { choices, ..RawTable::of(text(path)?) });
    }
    for flag in &input.matches {
        let (name, operations) =
            flag.split_once('=').ok_or("--match takes ROW=OPERATIONS.".to_owned())?;
        let operations = operations.split(';').map(|name| name.trim().to_owned()).collect();
        scenario.matches.insert(0, Match { name: name.trim().into(), operations });
    }
    if let Some(source) = &input.baseline {
        scenario.baseline = Some(Arc::new(baseline(source)?));
    }
    apply_settings(input, scenario);
    Ok(loaded)
}

/// Opens the scenario to compare with, without any baseline that it came with.
fn baseline(source: &str) -> Result<Scenario, Stop> {
    let opened = link::open(&text(source)?, &ExampleCache::full())?;
    let imported = import_drafts(&Scenario { baseline: None, ..opened });
    if imported.reading.problems.has_errors() {
        let problems = imported.reading.problems.finish();
        let errors = problems.iter().filter(|problem| problem.severity == Severity::Error);
        return Err(StudyError::Baseline(errors.map(|error| error.to_string()).collect()).into());
    }
    Ok(imported.scenario.without_finished_drafts())
}

fn apply_settings(input: &Input, scenario: &mut Scenario) {
    let settings = &mut scenario.settings;
    if let Some(limit) = &input.gas_limit {
        settings.gas_limit.clone_from(limit);
        settings.anchor.clear();
    }
    if let Some(anchor) = &input.anchor {
        let (name, cost) = anchor.rsplit_once('=').unwrap_or((anchor, ""));
        settings.anchor = name.trim().into();
        settings.anchor_cost = cost.into();
    }
    if let Some(mix) = &input.mix {
        settings.mix.clone_from(mix);
    }
    if let Some(percent) = &input.within {
        settings.within.clone_from(percent);
    }
}

/// Refuses flags that do not fit the table, where the page would show a warning or its default.
pub fn check_settings(study: &Study, input: &Input) -> Result<(), Stop> {
    let mixes = &study.table().mixes;
    let choices = study.choices();
    if !input.matches.is_empty() {
        let finder = Finder::new(&study.table().operations);
        // The flags' matches stand before those that the scenario came with.
        let from_flags = study.scenario.matches.iter().take(input.matches.len());
        let mut names = from_flags.flat_map(|row| &row.operations);
        if let Some(name) = names.find(|name| finder.find(name).is_none()) {
            return Err(format!("--match: no operation is called {}.", quoted(name)).into());
        }
    }
    if let Some(name) = &input.mix
        && mixes.iter().all(|mix| mix.name != *name)
    {
        return Err(format!("No mix is called {}.", quoted(name)).into());
    }
    if input.within.is_some() && choices.spread?.is_some() && mixes.is_empty() {
        let message = "--within needs a mix. Add a frequency column, or pass --traffic.";
        return Err(message.to_owned().into());
    }
    if input.gas_limit.is_some() || input.anchor.is_some() {
        choices.scale?;
    }
    if input.baseline.is_some() {
        study.baseline().transpose()?;
    }
    Ok(())
}
