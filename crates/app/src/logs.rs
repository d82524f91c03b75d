//! What the worker that replays logs remembers: the last long one, which the page never holds.

use super::messages::Reply;
use gasdim_core::solver::Solver;
use gasdim_import::{Opened, open_log, stream};
use gasdim_model::{LogFile, Scenario, Table, limits};
use gasdim_report::error_text;
use gasdim_results::{Replay, StudyError};
use gasdim_study::{LongLogResults, Study, replay};
use gasdim_table::{self as table, Grid, Problem};
use serde::{Deserialize, Serialize};
use std::io::Read;

/// A file of fewer bytes is no long log, however well it is packed.
const MIN_LONG_LOG_BYTES: f64 = 20_000.0;

/// A file's bytes, and how many there are.
pub type Attached = (Box<dyn Read>, f64);

/// What this worker hands to the engine.
#[derive(Serialize, Deserialize)]
pub struct LogResults {
    pub replay: Replay,
    pub long_log: Option<LongLogResults>,
}

#[derive(Default)]
pub struct LogWorker {
    /// The file that came with the current request, until it is read.
    pub attached: Option<Attached>,
    /// The log that was read last.
    file: Option<Box<LogFile>>,
}

impl LogWorker {
    /// Reads the attached file in place of the last log. A file that is no log leaves none.
    fn load(&mut self, even_if_short: bool, progress: &mut dyn FnMut(f64)) -> Result<(), Problem> {
        self.file = None;
        let Some((bytes, size)) = self.attached.take() else { return Ok(()) };
        let watched = stream::watched(bytes, |bytes_read| progress(bytes_read / size.max(1.0)));
        let mut source = stream::unpacked(watched).map_err(stream::unreadable)?;
        let opened = open_log(&mut source, even_if_short, limits::TRANSACTIONS_ON_THE_PAGE)?;
        if let Opened::Log(file) = opened {
            self.file = Some(file);
        }
        Ok(())
    }

    /// Opens the attached file as a long log, or as the whole of the scenario's sample.
    /// It replies `Done` for a file that should be opened like any other.
    pub fn read(
        &mut self,
        mut scenario: Scenario,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Reply, String> {
        let is_small = self.attached.as_ref().is_some_and(|(_, size)| *size < MIN_LONG_LOG_BYTES);
        match self.load(scenario.sample_of.is_some(), progress) {
            // It cannot be the sample's own file, and the importer says better what is wrong with it.
            Err(_) if is_small => return Ok(Reply::Done),
            Err(problem) => return Err(problem.to_string()),
            Ok(()) => {}
        }
        let Some(file) = &self.file else { return Ok(Reply::Done) };
        if scenario.sample_of.as_ref() == Some(&file.whole) {
            // A short log replaces its sample. The limits and roles stay those of the link.
            if file.is_short
                && let Some(grid) = Grid::of(&scenario.table)
                && let Some(table) = grid.restored_from(file)
            {
                scenario.table = table.into();
                scenario.draft = None;
                scenario.sample_of = None;
            }
        } else if file.is_short {
            return Ok(Reply::Done);
        } else {
            scenario = Scenario { settings: scenario.settings, ..file.scenario() };
        }
        Ok(Reply::Opened(scenario.into()))
    }

    /// Replies with [`LogResults`] as JSON, which the page passes on without reading it.
    pub fn replay(
        &mut self,
        scenario: &Scenario,
        solver: Solver,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Reply, String> {
        // This worker may have taken the place of one that was stopped.
        if self.file.is_none() && scenario.sample_of.is_some() {
            self.load(true, progress).map_err(|problem| problem.to_string())?;
        }
        let table = table::read(scenario).table.ok_or("The table is not finished yet.")?;
        let results =
            self.results(scenario, &table, solver, progress).map_err(|error| error_text(&error))?;
        Ok(Reply::Text(serde_json::to_string(&results).unwrap_or_default()))
    }

    fn results(
        &self,
        scenario: &Scenario,
        table: &Table,
        solver: Solver,
        progress: &mut dyn FnMut(f64),
    ) -> Result<LogResults, StudyError> {
        let file = self.file.as_deref();
        let replay = replay(scenario, table, file, true, progress)?;
        // If the whole log was replayed in place of a sample, the other figures come from it too.
        let replaces_sample = scenario.sample_of.is_some() && replay.sample_of.is_none();
        let long_log = match file {
            Some(file) if replaces_sample => {
                let (_, study) = Study::new(scenario, solver);
                study?.long_log_results(file)?
            }
            _ => None,
        };
        Ok(LogResults { replay, long_log })
    }
}
