//! The first stage: finds which format a text has, and cuts it into cells with their lines.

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
#[cfg(feature = "files")]
mod ods;
mod plain;
mod printed;
mod records;
mod unread;
#[cfg(feature = "files")]
mod workbook;

pub use document::{Cells, Document};
#[cfg(feature = "files")]
pub use file::read_file;

use gasdim_model::limits;
use gasdim_table::Problem;
use gasdim_table::csv::with_newlines;
use std::borrow::Cow;

pub fn read(text: &str) -> Result<Document, Problem> {
    if text.len() > limits::BYTES {
        return Err(Problem::too_many_bytes());
    }
    let text = with_newlines(text.trim_start_matches('\u{feff}'));
    let text = &*without_colours(&text);
    if let Some(at) = text.find('\0') {
        let problem = Problem::error("There is a NUL character, so this is not a text table.");
        return Err(problem
            .hint("Save it as CSV, xlsx or ods.")
            .on_line(text[..at].matches('\n').count() as u32 + 1));
    }
    // The standard header settles the form, whatever the names below it look like.
    if let Some(delimiter) = plain::standard_delimiter(text) {
        return plain::separated(text, delimiter);
    }
    let is_literal = literal::is_literal(text);
    for format in if is_literal { &[][..] } else { &[markdown::read, html::read, latex::read][..] }
    {
        if let Some(document) = format(text)? {
            return Ok(document);
        }
    }
    if is_literal {
        return records::read(text);
    }
    unread::refuse(text)?;
    plain::read(text)
}

/// Takes out a terminal's colour codes.
fn without_colours(text: &str) -> Cow<'_, str> {
    let Some((first, rest)) = text.split_once("\u{1b}[") else { return text.into() };
    let after_code = |piece: &str| {
        let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        rest.strip_prefix(['m', 'K']).map_or_else(|| format!("\u{1b}[{piece}"), str::to_owned)
    };
    (first.to_owned() + &rest.split("\u{1b}[").map(after_code).collect::<String>()).into()
}
