//! A file's bytes to the text of each of its sheets.

use super::{encoding, unread, workbook};
use crate::imported::{Imported, NamedText};
use crate::stream;
use gasdim_model::limits;
use gasdim_model::words::some_of;
use gasdim_table::Problem;
use gasdim_table::keywords::capacity_rank;
use gasdim_table::number::is_number;
use std::io::Read;

pub fn read_file(bytes: &[u8]) -> Result<Imported, Problem> {
    let mut unpacked = Vec::new();
    if bytes.starts_with(stream::GZIP) {
        let read = stream::unpacked(bytes)
            .and_then(|own| own.take(limits::BYTES as u64 + 1).read_to_end(&mut unpacked));
        read.map_err(stream::unreadable)?;
    }
    let bytes = if unpacked.is_empty() { bytes } else { &unpacked };
    if bytes.len() > limits::BYTES {
        return Err(Problem::too_many_bytes());
    }
    unread::refuse_file(bytes)?;
    if !bytes.starts_with(b"PK\x03\x04") {
        let (text, notice) = encoding::decode(bytes)?;
        let sheets = vec![NamedText { name: String::new(), text: Ok(text), is_hidden: false }];
        return Ok(Imported { sheets, likeliest: 0, notice });
    }
    // calamine can panic on a malformed sheet. On wasm that ends the importer, and the page says so.
    let sheets = std::panic::catch_unwind(|| workbook::sheets(bytes))
        .unwrap_or_else(|_| Err(super::ods::damaged("a sheet is malformed")))?;
    let likeliest =
        (0..sheets.len()).rev().max_by_key(|&at| (!sheets[at].is_hidden, merit(&sheets[at])));
    let likeliest = likeliest.ok_or(Problem::error("Every sheet of this workbook is empty."))?;
    let hidden: Vec<&String> =
        sheets.iter().filter(|sheet| sheet.is_hidden).map(|sheet| &sheet.name).collect();
    let notice = (!hidden.is_empty())
        .then(|| format!("This workbook has hidden sheets: {}.", some_of(&hidden)));
    Ok(Imported { sheets, likeliest, notice })
}

/// A sheet that was refused for its size is likelier to be the table than a sheet of prose is.
fn merit(sheet: &NamedText) -> u8 {
    let Ok(text) = &sheet.text else { return 2 };
    let has_numbers = text.split([',', '\n']).any(is_number);
    if has_numbers && text.split([',', '\n']).any(|cell| capacity_rank(cell).is_some()) {
        3
    } else {
        u8::from(has_numbers)
    }
}
