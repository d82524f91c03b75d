//! What the worker that replays logs remembers: the last long one, which the page never holds.

use super::messages::Reply;
use crate::import::{Opened, open_log, stream};
use crate::model::{LogFile, RawTable, Scenario, limits};
use crate::report::error_text;
use crate::study::replay;
use crate::table::{self, Grid, Problem};
use std::io::Read;

/// A file of fewer bytes is no long log, however well it is packed.
const SMALL: f64 = 20_000.0;

/// A file's bytes, and how many there are.
pub type Attached = (Box<dyn Read>, f64);

#[derive(Default)]
pub struct Logs {
    pub attached: Option<Attached>,
    file: Option<Box<LogFile>>,
}

impl Logs {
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
            let (draft, sample_of) =
                (Some(RawTable::of(file.sample.text())), Some(file.whole.clone()));
            scenario =
                Scenario { draft, sample_of, settings: scenario.settings, ..Scenario::default() };
        }
        Ok(Reply::Opened(scenario.into()))
    }

    pub fn replay(
        &mut self,
        scenario: &Scenario,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Reply, String> {
        // This worker may have taken the place of one that was stopped.
        if self.file.is_none() && scenario.sample_of.is_some() {
            self.load(true, progress).map_err(|problem| problem.to_string())?;
        }
        let table = table::read(scenario).table.ok_or("The table is not finished yet.")?;
        let found = replay(scenario, &table, self.file.as_deref(), true, progress);
        Ok(Reply::Text(
            serde_json::to_string(&found.map_err(|error| error_text(&error))?).unwrap_or_default(),
        ))
    }
}
