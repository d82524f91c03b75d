//! Keeps a run's rows on disk until the log is whole.
//!
//! For `--out FILE` they go to `FILE.partial`, which has no header and so is no log, and the run's
//! progress goes to `FILE.progress`. `FILE` itself appears last, in one step.

use gasdim_collect::{Progress, head};
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// An interrupted run fetches again what came in this time. Each save waits for the disk.
const BETWEEN_SAVES: Duration = Duration::from_millis(200);

pub(super) const WAYS_PAST_THE_ROWS: &str =
    "Give another --out to keep those rows, or add --start-over to drop them.";
const FILE_IS_THERE: &str =
    "The file that --out names is there already. Give another, or add --overwrite to replace it.";

pub(super) struct Rows {
    file: File,
    /// `None` for standard output, whose rows wait in a temporary file.
    out: Option<PathBuf>,
    may_overwrite: bool,
    /// How many bytes of the file are rows of this run, once it has begun.
    length: Option<u64>,
    last_save: Instant,
}

fn beside(out: &Path, ending: &str) -> PathBuf {
    let mut name = out.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

fn unwritable(error: io::Error) -> String {
    format!("The log cannot be written: {error}.")
}

/// Readers of `path` see all of the old file, or all of the new one.
fn replace(path: &Path, write: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    let unfinished = beside(path, ".gasdim-new");
    let mut file = File::create(&unfinished)?;
    let outcome = write(&mut file)
        .and_then(|()| file.sync_data())
        .and_then(|()| fs::rename(&unfinished, path));
    outcome.inspect_err(|_| _ = fs::remove_file(&unfinished))
}

fn has_contents(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.len() > 0)
}

impl Rows {
    pub(super) fn open(out: Option<PathBuf>, may_overwrite: bool) -> Result<Self, String> {
        let out = out.filter(|out| out != Path::new("-"));
        if out.as_ref().is_some_and(|out| out.exists() && !out.is_file()) {
            return Err(
                "--out must name a plain file. Leave it out to write to standard output.".into()
            );
        }
        if !may_overwrite && out.as_deref().is_some_and(has_contents) {
            return Err(FILE_IS_THERE.into());
        }
        let file = match &out {
            Some(out) => File::options()
                .read(true)
                .write(true)
                .create(true)
                .truncate(false)
                .open(beside(out, ".partial")),
            None => tempfile::tempfile(),
        };
        let file = file.map_err(unwritable)?;
        if let Err(fs::TryLockError::WouldBlock) = file.try_lock() {
            return Err("Another run is writing to this file.".into());
        }
        Ok(Self { file, out, may_overwrite, length: None, last_save: Instant::now() })
    }

    /// Where an interrupted run stopped. Rows that no run can go on from are an error, and are kept.
    pub(super) fn earlier_progress(&self) -> Result<Option<Progress>, String> {
        let length = self.file.metadata().map_err(unwritable)?.len();
        match self.saved_progress() {
            Some(progress) if progress.bytes <= length => Ok(Some(progress)),
            _ if length == 0 => Ok(None),
            _ => Err(format!(
                "An interrupted run has left rows for this file, but not how far it had got. {WAYS_PAST_THE_ROWS}"
            )),
        }
    }

    fn saved_progress(&self) -> Option<Progress> {
        serde_json::from_slice(&fs::read(beside(self.out.as_ref()?, ".progress")).ok()?).ok()
    }

    /// Puts rows where they end at the progress, in place of any that the file has from there on.
    pub(super) fn append(&mut self, rows: &str, progress: &Progress) -> Result<(), String> {
        let start = progress.bytes - rows.len() as u64;
        if self.length != Some(start) {
            // The saved progress must never speak of rows that are gone.
            self.save(progress).map_err(unwritable)?;
            self.file.set_len(start).map_err(unwritable)?;
            self.file.seek(io::SeekFrom::End(0)).map_err(unwritable)?;
        }
        self.file.write_all(rows.as_bytes()).map_err(unwritable)?;
        self.length = Some(progress.bytes);
        if self.last_save.elapsed() > BETWEEN_SAVES {
            self.save(progress).map_err(unwritable)?;
        }
        Ok(())
    }

    fn save(&mut self, progress: &Progress) -> io::Result<()> {
        let Some(out) = &self.out else { return Ok(()) };
        self.file.sync_data()?;
        replace(&beside(out, ".progress"), |file| file.write_all(&serde_json::to_vec(progress)?))?;
        self.last_save = Instant::now();
        Ok(())
    }

    /// Ends a run that has failed. Returns the block from which the next one can go on.
    pub(super) fn put_aside(mut self, progress: Option<&Progress>) -> Option<u64> {
        if self.file.metadata().is_ok_and(|file| file.len() == 0) {
            self.clean_up();
            return None;
        }
        if let Some(progress) = progress {
            self.save(progress).ok()?;
        }
        progress.filter(|_| self.out.is_some()).map(|progress| progress.next)
    }

    pub(super) fn finish(mut self, progress: &Progress) -> Result<(), String> {
        self.save(progress).map_err(unwritable)?;
        if !self.may_overwrite && self.out.as_deref().is_some_and(has_contents) {
            return Err(format!("{FILE_IS_THERE} The rows are kept."));
        }
        let mut write = |log: &mut dyn Write| {
            log.write_all(head(progress).as_bytes())?;
            self.file.rewind()?;
            io::copy(&mut self.file, log)?;
            log.flush()
        };
        let written = match &self.out {
            Some(out) => replace(out, |file| write(file)),
            None => write(&mut io::stdout().lock()),
        };
        // A reader such as `head` may close the pipe early, which is no failure.
        if let Some(error) = written.err().filter(|error| error.kind() != io::ErrorKind::BrokenPipe)
        {
            return Err(unwritable(error));
        }
        self.clean_up();
        Ok(())
    }

    fn clean_up(self) {
        drop(self.file);
        let Some(out) = self.out else { return };
        for ending in [".progress", ".partial"] {
            let _ = fs::remove_file(beside(&out, ending));
        }
    }
}
