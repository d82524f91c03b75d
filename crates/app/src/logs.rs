//! What the worker that replays logs remembers: the last long one, which the page never holds.

use super::messages::Reply;
use gasdim_core::solver::Solver;
use gasdim_import::{Opened, open_log, stream};
use gasdim_model::{LogFile, Scenario, limits};
use gasdim_report::error_text;
use gasdim_results::{Replay, StudyError};
use gasdim_study::{LongLogResults, Study, replay};
use gasdim_table::{self as table, Grid, Problem};
use serde::{Deserialize, Serialize};
use std::io::Read;

/// A file of fewer bytes is no long log, however well it is packed.
const SMALL: f64 = 20_000.0;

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
    pub attached: Option<Attached>,
    file: Option<Box<LogFile>>,
}

impl LogWorker {
    fn load(&mut self, even_if_short: bool, progress: &mut dyn FnMut(f64)) -> Result<(), Problem> {
        self.file = None;
        let Some((bytes, size)) = self.attached.take() else { return Ok(()) };
        let mut source =
            stream::unpacked(stream::watched(bytes, |read| progress(read / size.max(1.0))))
                .map_err(stream::unreadable)?;
        if let Opened::Log(file) =
            open_log(&mut source, even_if_short, limits::TRANSACTIONS_ON_THE_PAGE)?
        {
            self.file = Some(file);
        }
        Ok(())
    }

    /// Replies `Done` for a file that should be opened like any other.
    pub fn read(
        &mut self,
        mut scenario: Scenario,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Reply, String> {
        let is_small = self.attached.as_ref().is_some_and(|(_, size)| *size < SMALL);
        match self.load(scenario.sample_of.is_some(), progress) {
            // It cannot be the sample's own file, and the importer says better what is wrong with it.
            Err(_) if is_small => return Ok(Reply::Done),
            loaded => loaded.map_err(|problem| problem.to_string())?,
        }
        let Some(file) = &self.file else { return Ok(Reply::Done) };
        if scenario.sample_of.as_ref() == Some(&file.whole) {
            // The limits and roles stay those of the link.
            let grid = Grid::of(&scenario.table).filter(|_| file.is_short);
            if let Some(table) = grid.and_then(|grid| grid.restored_from(file)) {
                (scenario.table, scenario.draft, scenario.sample_of) = (table.into(), None, None);
            }
        } else if file.is_short {
            return Ok(Reply::Done);
        } else {
            scenario = Scenario { settings: scenario.settings, ..file.scenario() };
        }
        Ok(Reply::Opened(scenario.into()))
    }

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
        let mut work_out = || -> Result<LogResults, StudyError> {
            let replay = replay(scenario, &table, self.file.as_deref(), true, progress)?;
            let long_log = match self
                .file
                .as_deref()
                .filter(|_| replay.sample_of.is_none() && scenario.sample_of.is_some())
            {
                Some(file) => Study::new(scenario, solver).1?.long_log_results(file)?,
                None => None,
            };
            Ok(LogResults { replay, long_log })
        };
        let results = work_out().map_err(|error| error_text(&error))?;
        Ok(Reply::Text(serde_json::to_string(&results).unwrap_or_default()))
    }
}
