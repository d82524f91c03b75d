//! Opens files and standard input, as the rows of a log or as text.

use super::terminal::{show_progress, tell};
use gasdim_import::{LogSource, MAY_BE_A_LOG, is_parquet, read_file, stream};
use gasdim_link as link;
use gasdim_model::limits;
use gasdim_model::words::{quoted, some_of};
use gasdim_table::Problem;
use std::fs::File;
use std::io::{self, Read, Seek};

pub(super) const NO_SHEETS: &str = "--sheet is for workbooks, and this is a text file.";
const MAX_RESULT_BYTES: usize = 1 << 30;
/// Progress is shown in steps of this size, so that the terminal is seldom written to.
const PROGRESS_BYTES: usize = 10_000_000;

/// Whether an argument is a link, and not the name of a file.
pub(super) fn is_link(argument: &str) -> bool {
    link::is_link(argument) && !std::path::Path::new(argument).exists()
}

/// The text of an input that is never read as a stream, such as the traffic or the baseline.
pub(super) fn text(argument: &str) -> Result<String, String> {
    if is_link(argument) {
        return Ok(argument.to_owned());
    }
    text_of(&mut source(argument)?, None)
}

/// A file or standard input, of which nothing has been read yet.
pub(super) fn source(path: &str) -> Result<LogSource<'static>, String> {
    if path == "-" {
        return Ok(LogSource::piped(path, with_progress(io::stdin())));
    }
    source_in_file(path).map_err(|error| unreadable(path, error))
}

fn source_in_file(path: &str) -> io::Result<LogSource<'static>> {
    let mut file = File::open(path)?;
    if file.metadata()?.is_dir() {
        return Err(io::Error::other("it is a folder, so name its files, as with FOLDER/*"));
    }
    if !file.metadata()?.is_file() || file.stream_position().is_err() {
        return Ok(LogSource::piped(path, with_progress(file)));
    }
    if is_parquet(&bytes(&mut file, size_of::<u64>())?) {
        return Ok(LogSource::parquet(path, path.into()));
    }
    // The file is opened again for each reading, since a log may have thousands.
    let owned_path = path.to_owned();
    Ok(LogSource::reopened(path, move || Ok(Box::new(with_progress(File::open(&owned_path)?)))))
}

fn with_progress(input: impl Read) -> impl Read {
    let mut read = 0;
    stream::watched(input, move |length| {
        if (read + length) / PROGRESS_BYTES > read / PROGRESS_BYTES {
            show_progress(&format!("reading: {} MB", (read + length) / 1_000_000));
        }
        read += length;
    })
}

/// The text of a source that is no log, or of one of its sheets.
pub(super) fn text_of(source: &mut LogSource, sheet: Option<&str>) -> Result<String, String> {
    let path = source.name.clone();
    let all =
        source.bytes().and_then(stream::unpacked).and_then(|input| bytes(input, limits::BYTES));
    show_progress("");
    let all = all.map_err(|error| unreadable(&path, error))?;
    if all.len() > limits::BYTES {
        return Err(Problem::too_many_bytes().hint(MAY_BE_A_LOG).to_string());
    }
    sheet_text(&all, sheet)
}

fn sheet_text(bytes: &[u8], sheet: Option<&str>) -> Result<String, String> {
    let mut file = read_file(bytes).map_err(|problem| problem.to_string())?;
    if let Some(notice) = &file.notice {
        tell("notice", notice);
    }

    let names: Vec<&str> = file.sheets.iter().map(|sheet| sheet.name.as_str()).collect();
    let chosen = match sheet {
        Some(_) if names == [""] => {
            return Err(NO_SHEETS.into());
        }
        Some(name) => (names.iter().position(|other| *other == name)).ok_or_else(|| {
            format!(
                "No sheet with cells is called {}; there are {}.",
                quoted(name),
                some_of(&names)
            )
        })?,
        None => file.likeliest,
    };
    if sheet.is_none() && names.len() > 1 && file.sheets[chosen].text.is_ok() {
        tell(
            "notice",
            &format!(
                "Read the sheet {}, of {}. Choose another with --sheet.",
                quoted(names[chosen]),
                some_of(&names)
            ),
        );
    }
    file.sheets.swap_remove(chosen).text
}

/// The text of a JSON result.
pub(super) fn result(source: &str) -> Result<String, String> {
    let bytes = opened(source)
        .and_then(|input| bytes(input, MAX_RESULT_BYTES))
        .map_err(|error| unreadable(source, error))?;
    if bytes.len() > MAX_RESULT_BYTES {
        return Err("This result is larger than 1 GB, which is the limit.".into());
    }
    // Some shells write a command's output as UTF-16.
    Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned())
}

/// Stops one byte past `max_bytes`, which is enough to refuse the file.
fn bytes(input: impl Read, max_bytes: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(max_bytes as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn opened(source: &str) -> io::Result<Box<dyn Read>> {
    Ok(if source == "-" { Box::new(io::stdin()) } else { Box::new(File::open(source)?) })
}

fn unreadable(source: &str, error: io::Error) -> String {
    format!("Cannot read \"{source}\": {error}.")
}
