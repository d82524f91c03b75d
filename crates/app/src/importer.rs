//! The importer's worker, which turns a scenario's drafts into strict tables and reads logs' files.

use super::import_report::ImportReport;
use super::logs::packed;
use super::messages::{Encoded, Request};
use super::result_check::check;
use gasdim_import::{
    ImportedScenario, LogReader, LogSource, Restored, choices_like, import_with_files, is_log,
    restore, transplant,
};
use gasdim_model::{LogFile, RawTable, Scenario, limits};
use gasdim_table::{Grid, InputTable, Severity};
use std::sync::Arc;

const MAX_TRANSACTIONS: usize = limits::TRANSACTIONS_ON_THE_PAGE;

/// What the worker remembers between requests, so that a keystroke does not read a file again.
pub struct Importer {
    /// The draft that `reader` has read, without its choices.
    draft: RawTable,
    reader: LogReader,
    /// The last long log, and whether the page has been given it.
    log_file: Option<(Arc<LogFile>, bool)>,
}

impl Default for Importer {
    fn default() -> Self {
        Self {
            draft: RawTable::default(),
            reader: LogReader::new(MAX_TRANSACTIONS),
            log_file: None,
        }
    }
}

impl Importer {
    /// `files` are those that came with the request.
    pub fn handle<E: Encoded>(&mut self, request: Request, files: &mut [LogSource]) -> E {
        match request {
            Request::Import(ask) => E::serve(ask, |ask| {
                let imported = self.import(&ask.scenario, files);
                Ok((imported.scenario.clone(), report(imported)))
            }),
            Request::ReadLog(ask) => E::serve(ask, |ask| match ask.model {
                Some(model) => self.read_under_model(&model, files),
                None => self.read_log(ask.scenario, files),
            }),
            Request::CheckResult(ask) => E::serve(ask, |ask| Ok(check(&ask.json))),
            _ => E::of_wrong_worker(),
        }
    }

    /// A long log that the page has not been given yet: its checksum, and its packed rows.
    pub fn take_new_log(&mut self) -> Option<(u32, Vec<u8>)> {
        let (file, is_given) = self.log_file.as_mut().filter(|(_, is_given)| !is_given)?;
        *is_given = true;
        Some((file.whole.checksum, packed(file)))
    }

    fn import(&mut self, scenario: &Scenario, files: &mut [LogSource]) -> ImportedScenario {
        let draft = scenario.draft.clone().unwrap_or_default();
        let draft = RawTable { text: draft.text, files: draft.files, ..RawTable::default() };
        if draft != self.draft {
            *self = Self { draft, ..Self::default() };
        }
        // An undo can go back to the draft of a text, or of files that had other names.
        let files = if names(files) == self.draft.files { files } else { &mut [] };
        let imported = import_with_files(scenario, files, &mut self.reader);
        if let Some(file) = &imported.log_file
            && self.log_file.as_ref().is_none_or(|(last, _)| !Arc::ptr_eq(last, file))
        {
            self.log_file = Some((file.clone(), false));
        }
        imported
    }

    /// Opens the files as those that the scenario's log came from, or else as a new log.
    fn read_log(
        &mut self,
        scenario: Scenario,
        files: &mut [LogSource],
    ) -> Result<Option<Scenario>, String> {
        *self = Self::default();
        if let Some(reopened) = self.with_draft(&scenario, files) {
            return Ok(Some(reopened));
        }
        if let Some(restored) = self.restored(&scenario, files) {
            // A link's sample may have become the whole log, which the files' draft can now match.
            let is_whole = restored.sample_of.is_none();
            let reopened = is_whole.then(|| self.with_draft(&restored, files)).flatten();
            return Ok(Some(reopened.unwrap_or(restored)));
        }
        if !is_log(files, &[]).map_err(|problem| problem.to_string())? {
            return Ok(None);
        }
        let draft = RawTable::of_files(names(files));
        // A reload may have come before the user had made all the choices about these files.
        let opened = match &scenario.draft {
            Some(begun) if !begun.is_finished && begun.files == draft.files => scenario,
            _ => Scenario { draft: Some(draft), ..Scenario::fresh() },
        };
        self.unless_hopeless(opened, files)
    }

    fn read_under_model(
        &mut self,
        model: &str,
        files: &mut [LogSource],
    ) -> Result<Option<Scenario>, String> {
        *self = Self::default();
        if !is_log(files, &[]).map_err(|problem| problem.to_string())? {
            return Ok(None);
        }
        let model = Grid::of(model).ok_or("The model is no table.")?;
        let mut draft = RawTable::of_files(names(files));
        draft.choices =
            transplant(&model, &draft, files, true).map_err(|problem| problem.to_string())?.choices;
        self.unless_hopeless(Scenario { draft: Some(draft), ..Scenario::fresh() }, files)
    }

    fn unless_hopeless(
        &mut self,
        opened: Scenario,
        files: &mut [LogSource],
    ) -> Result<Option<Scenario>, String> {
        // A file with a fault that no choice can mend must not take the place of the user's table.
        let problems = self.import(&opened, files).reading.problems.finish();
        let mut errors = problems.iter().filter(|problem| problem.severity == Severity::Error);
        match errors.find(|error| {
            error.remedies.is_empty() && !error.lacks_capacities && error.cell.is_none()
        }) {
            Some(error) => Err(error.to_string()),
            None => Ok(Some(opened)),
        }
    }

    /// The scenario with a draft of these files, if that gives the very same log. The columns that
    /// were left out are then within reach again.
    fn with_draft(&mut self, scenario: &Scenario, files: &mut [LogSource]) -> Option<Scenario> {
        let grid = Grid::of(&scenario.table).filter(Grid::is_log)?;
        let draft =
            RawTable { choices: choices_like(&grid, files)?, ..RawTable::of_files(names(files)) };
        let imported =
            self.import(&Scenario { draft: Some(draft), ..scenario.clone() }, files).scenario;
        let is_same = match &imported.sample_of {
            None => imported.table == scenario.table,
            // A link may hold fewer of the rows.
            Some(_) => {
                let without_rows = |grid: &Grid| grid.with_rows("");
                imported.sample_of == scenario.sample_of
                    && Grid::of(&imported.table).as_ref().map(without_rows)
                        == Some(without_rows(&grid))
            }
        };
        (is_same && !imported.has_unfinished_draft()).then_some(imported)
    }

    fn restored(&mut self, scenario: &Scenario, files: &mut [LogSource]) -> Option<Scenario> {
        let whole = scenario.sample_of.as_ref()?;
        match restore(&Grid::of(&scenario.table)?, whole, files, MAX_TRANSACTIONS)? {
            Restored::Table(table) => Some(Scenario {
                table: table.into(),
                draft: None,
                sample_of: None,
                ..scenario.clone()
            }),
            Restored::File(file) => {
                self.log_file = Some((file, false));
                Some(scenario.clone())
            }
        }
    }
}

fn names(files: &[LogSource]) -> Vec<String> {
    files.iter().map(|file| file.name.clone()).collect()
}

fn report(imported: ImportedScenario) -> ImportReport {
    let ImportedScenario { scenario, reading, check, .. } = imported;
    let has_table_draft = scenario.draft.is_some();
    let summary = has_table_draft.then_some(reading.summary);
    let mut problems = reading.problems.finish();
    // The session reports on a table that has no draft.
    problems.retain(|problem| has_table_draft || problem.source == InputTable::Traffic);
    ImportReport { summary, problems, check }
}
