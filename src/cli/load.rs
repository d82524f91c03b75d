//! Builds a scenario from a command's files and flags.

use super::arguments::{Input, TableSource};
use super::choices;
use super::files::{self, text};
use super::stop::Stop;
use super::terminal::{show_progress, tell};
use gasdim_import::{
    ImportedScenario, LogReader, LogSource, Transplant, import_drafts, import_with_files, is_log,
    transplant,
};
use gasdim_link as link;
use gasdim_link::examples::ExampleCache;
use gasdim_model::words::quoted;
use gasdim_model::{Choice, LogFile, LogRows, Match, RawTable, Scenario, limits};
use gasdim_results::StudyError;
use gasdim_study::Study;
use gasdim_table::{Finder, Grid, Problem, Severity};
use std::sync::Arc;

/// A scenario whose table has yet to be imported, with the flags' choices.
pub(super) struct Loaded {
    pub scenario: Scenario,
    chosen: Vec<Choice>,
    /// The files of a log, which the import reads.
    sources: Vec<LogSource<'static>>,
    /// After the import: the log, if it is so long that the scenario holds only a sample.
    pub file: Option<Arc<LogFile>>,
}

impl Loaded {
    /// Imports the scenario, and refuses flags that name what the table does not have.
    pub(super) fn import_drafts(&mut self) -> Result<ImportedScenario, Stop> {
        let reader = &mut LogReader::new(limits::TRANSACTIONS);
        let imported = import_with_files(&self.scenario, &mut self.sources, reader);
        show_progress("");
        if let Some(check) = &imported.check {
            choices::require_known(&self.chosen, check)?;
        }
        self.file = imported.log_file.clone();
        Ok(imported)
    }
}

/// The scenario that the arguments name, and the sources of its log if it has to be read from them.
fn open(
    input: &TableSource,
    chosen: &[Choice],
) -> Result<(Scenario, Vec<LogSource<'static>>), Stop> {
    if input.more_files.is_empty() && files::is_link(&input.table) {
        return Ok((link::open(&input.table, &ExampleCache::full())?, Vec::new()));
    }
    let paths: Vec<String> = [&input.table].into_iter().chain(&input.more_files).cloned().collect();
    let mut sources =
        paths.iter().map(|path| files::source(path)).collect::<Result<Vec<_>, _>>()?;
    let is_of_a_document = chosen
        .iter()
        .any(|choice| matches!(choice, Choice::Table(1..) | Choice::ResourcesAreRows(true)));
    if (is_of_a_document && sources.len() == 1)
        || !is_log(&mut sources, chosen).map_err(|problem| problem.to_string())?
    {
        let text = files::text_of(&mut sources[0], input.sheet.as_deref())?;
        return Ok((link::open(&text, &ExampleCache::full())?, Vec::new()));
    }
    if input.sheet.is_some() {
        return Err(files::NO_SHEETS.to_owned().into());
    }
    Ok((Scenario { draft: Some(RawTable::of_files(paths)), ..Scenario::fresh() }, sources))
}

/// Opens the table, and adds the flags' choices to its draft.
pub(super) fn table(input: &TableSource) -> Result<Loaded, Stop> {
    let chosen = input.reading.choices()?;
    let (mut scenario, mut sources) = open(input, &chosen)?;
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
        let draft =
            scenario.draft.get_or_insert_with(|| RawTable::of_stored(scenario.table.clone()));
        for choice in &chosen {
            draft.choose(choice.clone());
        }
        scenario.design = None;
    }
    if let Some(source) = &input.model {
        let draft =
            scenario.draft.get_or_insert_with(|| RawTable::of_stored(scenario.table.clone()));
        let Transplant { choices, notice } =
            transplant(&model(source)?, draft, &mut sources, false)
                .map_err(|problem| format!("--model: {problem}"))?;
        for choice in choices {
            draft.choose(choice);
        }
        notice.inspect(|notice| tell("notice", notice));
        scenario.design = None;
    }
    if input.rows_are_transactions {
        scenario.settings.rows = LogRows::Transactions;
    }
    Ok(Loaded { scenario, chosen, sources, file: None })
}

/// Opens the table whose formulas are wanted. Its rows do not matter.
fn model(source: &str) -> Result<Grid, Stop> {
    let opened = link::open(&text(source)?, &ExampleCache::full())?;
    let grid = Grid::of(&import_drafts(&opened).scenario.table);
    let Some(grid) = grid.or_else(|| Grid::of(&opened.draft?.text)) else {
        return Err("--model: that is no table.".to_owned().into());
    };
    if grid.formulas.is_empty() {
        return Err("--model: that table has no formulas.".to_owned().into());
    }
    Ok(grid)
}

/// The same, with the traffic, the baseline and the settings that the other flags give.
pub(super) fn scenario(input: &Input) -> Result<Loaded, Stop> {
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
    if imported.log_file.is_some() {
        return Err(Problem::too_many(limits::OPERATIONS, "rows").to_string().into());
    }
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
pub(super) fn check_settings(study: &Study, input: &Input) -> Result<(), Stop> {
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
    if let Some(baseline) = study.scenario.baseline.as_ref().filter(|_| input.baseline.is_some()) {
        study.baseline(baseline)?;
    }
    Ok(())
}
