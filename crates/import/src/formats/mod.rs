//! The first stage: finds which format a text has, and cuts it into cells with their lines.
//!
//! Each format has a file that gives a [`SourceDocument`]. None of them decides what a cell means, which
//! is the work of `detect`. A file's bytes become text first, in `file`.

mod cell_text;
mod document;
#[cfg(feature = "files")]
mod encoding;
#[cfg(feature = "files")]
mod file;
mod html;
mod latex;
mod latex_text;
mod literal;
mod markdown;
mod matlab;
mod plain;
mod printed;
mod prose;
mod records;
mod spanning;
mod typed_row;
mod unread;
#[cfg(feature = "files")]
mod workbook;

pub(crate) use document::{SourceDocument, SourceTable};
#[cfg(feature = "files")]
pub(crate) use encoding::other_than_utf8;
#[cfg(feature = "files")]
pub use file::read_file;
pub(crate) use plain::{is_aside, note};
pub use unread::is_parquet;
pub(crate) use unread::parquet_elsewhere;

use gasdim_model::limits;
use gasdim_table::Problem;
use gasdim_table::csv::with_newlines;
use std::borrow::Cow;

/// What opens a terminal's control sequence.
const ESCAPE: &str = "\u{1b}[";

/// Cuts a text of any format into tables and prose.
pub(crate) fn read(text: &str) -> Result<SourceDocument, Problem> {
    if text.len() > limits::BYTES {
        return Err(Problem::too_many_bytes());
    }
    let text = with_newlines(text.trim_start_matches('\u{feff}'));
    let text = &*without_colours(&text);
    if let Some(offset) = text.find('\0') {
        let line = text[..offset].matches('\n').count() as u32 + 1;
        let problem = Problem::error("There is a NUL character, so this is not a text table.");
        return Err(problem.hint("Save it as CSV, xlsx or ods.").on_line(line));
    }
    // The standard header settles the form, whatever the names below it look like.
    if let Some(delimiter) = plain::standard_delimiter(text) {
        return plain::separated(text, delimiter);
    }
    if let Some(start) = literal::start(text) {
        return records::read(text, start);
    }
    for read_markup in [matlab::read, markdown::read, html::read, latex::read] {
        if let Some(document) = read_markup(text)? {
            return Ok(document);
        }
    }
    unread::refuse(text)?;
    plain::read(text)
}

/// Takes out a terminal's colour codes.
fn without_colours(text: &str) -> Cow<'_, str> {
    let Some((first, rest)) = text.split_once(ESCAPE) else { return text.into() };
    let mut plain = first.to_owned();
    for piece in rest.split(ESCAPE) {
        let after_parameters = piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        // `m` sets a colour and `K` clears the line. Any other sequence stays.
        if let Some(after_code) = after_parameters.strip_prefix(['m', 'K']) {
            plain.push_str(after_code);
        } else {
            plain.push_str(ESCAPE);
            plain.push_str(piece);
        }
    }
    plain.into()
}
