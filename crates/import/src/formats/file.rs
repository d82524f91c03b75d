//! Turns a file's bytes into the text of each of its sheets.

use super::{encoding, unread, workbook};
use crate::imported::{FileContents, NamedText};
use crate::stream;
use gasdim_model::limits;
use gasdim_table::Problem;
use std::io::Read;

/// The first bytes of a zip archive, which xlsx and ods files both are.
const ZIP: &[u8] = b"PK\x03\x04";

/// Reads a text file or a workbook. Either may be compressed with gzip.
pub fn read_file(bytes: &[u8]) -> Result<FileContents, Problem> {
    let mut unpacked = Vec::new();
    if bytes.starts_with(stream::GZIP) {
        let reader = stream::unpacked(bytes).map_err(stream::unreadable)?;
        // One byte too many is enough to refuse the file.
        reader
            .take(limits::BYTES as u64 + 1)
            .read_to_end(&mut unpacked)
            .map_err(stream::unreadable)?;
    }
    let bytes = if unpacked.is_empty() { bytes } else { &unpacked };
    if bytes.len() > limits::BYTES {
        return Err(Problem::too_many_bytes());
    }
    unread::refuse_file(bytes)?;
    if bytes.starts_with(ZIP) {
        return workbook::read(bytes);
    }
    let (text, notice) = encoding::decode(bytes)?;
    let text = saved_scenario(&text).unwrap_or(text);
    let sheets = vec![NamedText { name: String::new(), text: Ok(text), is_hidden: false }];
    Ok(FileContents { sheets, likeliest: 0, notice })
}

/// The scenario file inside a page that "Save as one file" wrote.
fn saved_scenario(page: &str) -> Option<String> {
    let (_, rest) = page.split_once(r#"<script id="saved" type="application/json">"#)?;
    let (json, _) = rest.split_once("</script>")?;
    let saved: serde_json::Value = serde_json::from_str(json).ok()?;
    Some(saved.get("scenario")?.as_str()?.to_owned())
}
