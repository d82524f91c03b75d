//! Turns a file's bytes into the text of each of its sheets.

use super::{encoding, ods, unread, workbook};
use crate::imported::{FileContents, NamedText};
use crate::stream;
use gasdim_model::limits;
use gasdim_model::words::some_of;
use gasdim_table::Problem;
use gasdim_table::keywords::capacity_rank;
use gasdim_table::number::is_number;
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
        return read_workbook(bytes);
    }
    let (text, notice) = encoding::decode(bytes)?;
    let sheets = vec![NamedText { name: String::new(), text: Ok(text), is_hidden: false }];
    Ok(FileContents { sheets, likeliest: 0, notice })
}

fn read_workbook(bytes: &[u8]) -> Result<FileContents, Problem> {
    // calamine can panic on a malformed sheet. On wasm that ends the importer, and the page says so.
    let sheets = std::panic::catch_unwind(|| workbook::sheets(bytes))
        .unwrap_or_else(|_| Err(ods::damaged("a sheet is malformed")))?;
    // The order is reversed so that the first sheet wins a tie.
    let likeliest = (0..sheets.len())
        .rev()
        .max_by_key(|&index| (!sheets[index].is_hidden, merit(&sheets[index])))
        .ok_or(Problem::error("Every sheet of this workbook is empty."))?;
    let hidden: Vec<&String> =
        sheets.iter().filter(|sheet| sheet.is_hidden).map(|sheet| &sheet.name).collect();
    let notice = (!hidden.is_empty())
        .then(|| format!("This workbook has hidden sheets: {}.", some_of(&hidden)));
    Ok(FileContents { sheets, likeliest, notice })
}

/// How likely a sheet is to be the table, from least to most.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum SheetMerit {
    Prose,
    Numbers,
    /// A sheet that was refused for its size is likelier to be the table than a sheet of prose is.
    Refused,
    NumbersAndCapacities,
}

fn merit(sheet: &NamedText) -> SheetMerit {
    let Ok(text) = &sheet.text else { return SheetMerit::Refused };
    let mut cells = text.split([',', '\n']);
    if !cells.clone().any(is_number) {
        SheetMerit::Prose
    } else if cells.any(|cell| capacity_rank(cell).is_some()) {
        SheetMerit::NumbersAndCapacities
    } else {
        SheetMerit::Numbers
    }
}
