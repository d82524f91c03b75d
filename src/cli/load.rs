//! Arguments to a scenario.

use super::arguments::{Input, Source};
use super::choices;
use super::files::{text, text_or_log};
use super::stop::Stop;
use gasdim_import::{ImportedScenario, import_drafts};
use gasdim_link as link;
use gasdim_link::examples::ExampleCache;
use gasdim_model::words::quoted;
use gasdim_model::{Choice, LogCells, LogFile, LogRows, Match, RawTable, Scenario};
use gasdim_study::Study;
use gasdim_table::Finder;
use gasdim_table::log::is_called;
use std::sync::Arc;

/// A scenario whose table has yet to be imported, with the flags' choices.
pub struct Loaded {
    pub scenario: Scenario,
    chosen: Vec<Choice>,
    /// The log, if it is so long that the scenario holds only a sample.
    pub file: Option<Box<LogFile>>,
}

impl Loaded {
    pub fn import_drafts(&self) -> Result<ImportedScenario, Stop> {
        let settled = import_drafts(&self.scenario);
        settled.check.iter().try_for_each(|check| choices::require_known(&self.chosen, check))?;
        // The sample's lines are not the file's, so the file's own message comes first.
        let columns = settled.check.iter().flat_map(|check| &check.columns);
        let is_needed = |header: &str| {
            columns.clone().any(|own| own.role.holds_numbers() && is_called(header, &own.name))
        };
        for (header, cells) in self.file.iter().flat_map(|file| &file.columns) {
            if let LogCells::Unreadable(why) = cells
                && is_needed(header)
            {
                return Err(why.clone().into());
            }
        }
        Ok(settled)
    }
}

pub fn table(input: &Source) -> Result<Loaded, Stop> {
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
    if chosen.len() > usize::from(decimal.is_some() && scenario.draft.is_none()) {
        let draft = scenario.draft.get_or_insert_with(|| RawTable::of(scenario.table.clone()));
        chosen.iter().for_each(|choice| draft.choose(choice.clone()));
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
        let baseline = import_drafts(&Scenario {
            baseline: None,
            ..link::open(&text(source)?, &ExampleCache::full())?
        });
        if baseline.reading.problems.has_errors() {
            let errors = baseline
                .reading
                .problems
                .finish()
                .into_iter()
                .filter(|problem| problem.severity == gasdim_table::Severity::Error);
            return Err(gasdim_results::StudyError::Baseline(
                errors.map(|problem| problem.to_string()).collect(),
            )
            .into());
        }
        scenario.baseline = Some(Arc::new(baseline.scenario.without_finished_drafts()));
    }

    let settings = &mut scenario.settings;
    if let Some(limit) = &input.gas_limit {
        (settings.gas_limit, settings.anchor) = (limit.clone(), String::new());
    }
    if let Some(anchor) = &input.anchor {
        let (name, cost) = anchor.rsplit_once('=').unwrap_or((anchor, ""));
        (settings.anchor, settings.anchor_cost) = (name.trim().into(), cost.into());
    }
    for (setting, flag) in [(&mut settings.mix, &input.mix), (&mut settings.within, &input.within)]
    {
        flag.iter().for_each(|value| setting.clone_from(value));
    }
    Ok(loaded)
}

/// Refuses flags that do not fit the table, where the page would show a warning or its default.
pub fn check_settings(study: &Study, input: &Input) -> Result<(), Stop> {
    let (mixes, choices) = (&study.table().mixes, study.choices());
    let finder = Finder::new(
        &study.table().operations
            [..if input.matches.is_empty() { 0 } else { study.table().operations.len() }],
    );
    let mut matched =
        study.scenario.matches.iter().take(input.matches.len()).flat_map(|own| &own.operations);
    if let Some(name) = matched.find(|name| finder.find(name).is_none()) {
        return Err(format!("--match: no operation is called {}.", quoted(name)).into());
    }
    if let Some(name) = input.mix.as_ref().filter(|name| mixes.iter().all(|mix| mix.name != **name))
    {
        return Err(format!("No mix is called {}.", quoted(name)).into());
    }
    if input.within.is_some() && choices.spread?.is_some() && mixes.is_empty() {
        return Err("--within needs a mix. Add a frequency column, or pass --traffic."
            .to_owned()
            .into());
    }
    if input.gas_limit.is_some() || input.anchor.is_some() {
        choices.scale?;
    }
    input.baseline.as_ref().and_then(|_| study.baseline()).transpose()?;
    Ok(())
}
