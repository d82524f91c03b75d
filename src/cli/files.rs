//! Reads files and standard input as text.

use super::terminal::{show_progress, tell};
use gasdim_import::{Opened, open_log, read_file, stream};
use gasdim_link as link;
use gasdim_model::words::{quoted, some_of};
use gasdim_model::{LogFile, limits};
use gasdim_table::Problem;
use std::io::{self, Read};

const MAX_RESULT_BYTES: usize = 1 << 30;
/// Progress is shown in steps of this size, so that the terminal is seldom written to.
const PROGRESS_MEGABYTES: u64 = 10;

/// The text of an input that may not be a long log, such as the traffic or the baseline.
pub fn text(source: &str) -> Result<String, String> {
    match text_or_log(source, None)? {
        (_, Some(file)) if !file.is_short => {
            Err(Problem::too_many(limits::OPERATIONS, "rows").to_string())
        }
        (text, _) => Ok(text),
    }
}

/// The text of a file or of standard input; a link is its own text, and a long log's is its sample.
pub fn text_or_log(
    source: &str,
    sheet: Option<&str>,
) -> Result<(String, Option<Box<LogFile>>), String> {
    if link::is_link(source) && !std::path::Path::new(source).exists() {
        return Ok((source.to_owned(), None));
    }
    let mut shown = 0;
    let progress = |read: f64| {
        let steps = (read / (PROGRESS_MEGABYTES as f64 * 1e6)) as u64;
        let megabytes = steps * PROGRESS_MEGABYTES;
        if megabytes != shown {
            shown = megabytes;
            show_progress(&format!("reading: {megabytes} MB"));
        }
    };
    let input = opened(source).and_then(|input| stream::unpacked(stream::watched(input, progress)));
    let mut input = input.map_err(|error| unreadable(source, error))?;
    let log = open_log(&mut input, false, limits::TRANSACTIONS);
    show_progress("");
    match log.map_err(|problem| problem.to_string())? {
        Opened::Log(file) => Ok((file.sample.text(), Some(file))),
        Opened::Other(start) => {
            let all = bytes(start.as_slice().chain(input), limits::BYTES)
                .map_err(|error| unreadable(source, error))?;
            Ok((sheet_text(&all, sheet)?, None))
        }
    }
}

fn sheet_text(bytes: &[u8], sheet: Option<&str>) -> Result<String, String> {
    let mut file = read_file(bytes).map_err(|problem| problem.to_string())?;
    if let Some(notice) = &file.notice {
        tell("notice", notice);
    }

    let names: Vec<&str> = file.sheets.iter().map(|sheet| sheet.name.as_str()).collect();
    let chosen = match sheet {
        Some(_) if names == [""] => {
            return Err("--sheet is for workbooks, and this is a text file.".into());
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
    if sheet.is_none() && names.len() > 1 {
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
pub fn result(source: &str) -> Result<String, String> {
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
    Ok(if source == "-" { Box::new(io::stdin()) } else { Box::new(std::fs::File::open(source)?) })
}

fn unreadable(source: &str, error: io::Error) -> String {
    format!("Cannot read \"{source}\": {error}.")
}
