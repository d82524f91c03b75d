//! A file's bytes to text.

use super::imported::{Imported, NamedText};
use super::problem::Problem;
use super::workbook;
use crate::model::limits;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub fn read_file(bytes: &[u8]) -> Result<Imported, Problem> {
    if bytes.len() > limits::BYTES {
        return Err(Problem::too_many_bytes());
    }
    if bytes.starts_with(b"PK\x03\x04") {
        // calamine can panic on a malformed sheet. On wasm that ends the importer, and the page says so.
        let sheets = std::panic::catch_unwind(|| workbook::sheets(bytes))
            .unwrap_or_else(|_| Err(workbook::damaged("a sheet is malformed")))?;
        // A sheet that was refused for its size is likelier to be the table than a sheet of prose is.
        let merit = |sheet: &NamedText| match sheet.text.as_deref().map(super::Grid::of) {
            Ok(Some(grid)) if grid.has_capacities() => 3,
            Err(_) => 2,
            Ok(grid) => u8::from(grid.is_some()),
        };
        let likeliest = (0..sheets.len()).rev().max_by_key(|&at| merit(&sheets[at]));
        let likeliest =
            likeliest.ok_or(Problem::error("Every sheet of this workbook is empty."))?;
        return Ok(Imported { sheets, likeliest, notice: None });
    }
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Problem::error("This is an old or password-protected Excel file.")
            .hint("Save it as xlsx or CSV."));
    }
    let (text, notice) = decode(bytes)?;
    Ok(Imported {
        sheets: vec![NamedText { name: String::new(), text: Ok(text) }],
        likeliest: 0,
        notice,
    })
}

fn decode(bytes: &[u8]) -> Result<(String, Option<String>), Problem> {
    let zeros = |parity: usize| {
        bytes.iter().take(2000).skip(parity).step_by(2).filter(|&&byte| byte == 0).count()
    };
    let many = bytes.len().min(2000) / 4;
    let (encoding, mark) =
        Encoding::for_bom(bytes).unwrap_or(match (zeros(0) > many, zeros(1) > many) {
            (false, true) => (UTF_16LE, 0),
            (true, false) => (UTF_16BE, 0),
            _ => (UTF_8, 0),
        });
    match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
        Some(text) => Ok((text.into_owned(), None)),
        None if encoding == UTF_8 && mark == 0 => {
            let notice =
                "The file is not UTF-8, so it was read as Windows-1252. Check any accented names.";
            Ok((
                WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(),
                Some(notice.into()),
            ))
        }
        None => Err(Problem::error(format!(
            "The file looks like {} text, but it is damaged.",
            encoding.name()
        ))
        .hint("Save it again as UTF-8.")),
    }
}
