//! The sheets of an xlsx or ods workbook as CSV text. A tiny file can claim an enormous sheet, so
//! everything is counted before it is stored.

mod likeliest;
mod number_format;
mod number_text;
mod ods;
mod ods_cell;
mod ods_styles;
mod ods_xml;
mod sparse_sheet;
mod xlsx;

use crate::imported::{FileContents, NamedText};
use gasdim_model::limits;
use gasdim_model::words::{quoted, some_of};
use gasdim_table::Problem;
use std::borrow::Cow;
use std::fmt::Display;
use std::io::{Cursor, Read};
use zip::ZipArchive;

/// XML spends about this many bytes on each byte of a table's text.
const MARKUP_FACTOR: usize = 8;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

struct WorkbookSheet {
    name: String,
    is_hidden: bool,
    text: Result<String, SheetFault>,
}

/// Why one sheet was not read. The others may still be.
enum SheetFault {
    /// It holds the cause, in a few words.
    Damaged(String),
    TooLarge(Problem),
}

impl SheetFault {
    fn damaged(cause: impl Display) -> Self {
        Self::Damaged(cause.to_string().trim_end_matches('.').to_owned())
    }
}

/// Returns the sheets that are not empty, and says which of them to read first.
pub(crate) fn read(bytes: &[u8]) -> Result<FileContents, Problem> {
    // calamine can panic on a malformed file. On wasm that ends the importer, and the page says so.
    let mut sheets = std::panic::catch_unwind(|| all_sheets(bytes))
        .unwrap_or_else(|_| Err(unreadable("a part of it is malformed")))?;
    sheets.retain(|sheet| !sheet.text.as_ref().is_ok_and(String::is_empty));
    let likeliest =
        likeliest::find(&sheets).ok_or(Problem::error("Every sheet of this workbook is empty."))?;
    let notice = notice_of_other_sheets(&sheets, likeliest);
    let readable_sheets = sheets.iter().filter(|sheet| sheet.text.is_ok()).count();
    let sheets = sheets.into_iter().map(|sheet| named_text(sheet, readable_sheets)).collect();
    Ok(FileContents { sheets, likeliest, notice })
}

fn all_sheets(bytes: &[u8]) -> Result<Vec<WorkbookSheet>, Problem> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let corrupt_sheets = check_parts(&mut archive)?;
    if archive.index_for_name(ods_xml::CONTENT).is_some() {
        return ods::sheets(&mut archive);
    }
    // calamine stops reading before a part's checksum, so it would take wrong numbers from a corrupt
    // sheet. Without the first byte of its header, that sheet fails to open instead.
    let mut bytes = Cow::from(bytes);
    for header_start in corrupt_sheets {
        bytes.to_mut()[header_start] = 0;
    }
    xlsx::sheets(&bytes)
}

/// Unpacks the archive into nothing, since the sizes that it declares can lie. Returns the offset
/// of each xlsx sheet that is corrupt. Any other corrupt part spoils the whole workbook.
fn check_parts(archive: &mut Archive) -> Result<Vec<usize>, Problem> {
    let mut bytes_left = (MARKUP_FACTOR * limits::BYTES) as u64;
    let mut corrupt_sheets = Vec::new();
    for index in 0..archive.len() {
        let name = archive.name_for_index(index).and_then(Result::ok).unwrap_or_default();
        let name = name.to_lowercase();
        let is_sheet = name.contains("worksheets/");
        let entry = match archive.by_index(index) {
            Ok(entry) => entry,
            // It fails again when the sheet is read, and the sheet's name is known by then.
            Err(_) if is_sheet => continue,
            Err(error) => return Err(unreadable(error)),
        };
        // The shared strings are all held in memory, so they get no allowance for markup.
        let is_strings = name.contains("sharedstrings");
        let max_size = if is_strings { bytes_left.min(limits::BYTES as u64) } else { bytes_left };
        if entry.size() > max_size {
            return Err(too_large());
        }
        let header_start = entry.header_start() as usize;
        let mut limited = entry.take(max_size + 1);
        match std::io::copy(&mut limited, &mut std::io::sink()) {
            Ok(_) => {}
            Err(_) if is_sheet => corrupt_sheets.push(header_start),
            Err(error) => return Err(unreadable(error)),
        }
        let size = max_size + 1 - limited.limit();
        if size > max_size {
            return Err(too_large());
        }
        bytes_left -= size;
    }
    Ok(corrupt_sheets)
}

/// Names the sheets that the user might expect to be read: those that are hidden or damaged.
fn notice_of_other_sheets(sheets: &[WorkbookSheet], likeliest: usize) -> Option<String> {
    let mut hidden = Vec::new();
    let mut damaged = Vec::new();
    for (index, sheet) in sheets.iter().enumerate() {
        if sheet.is_hidden {
            hidden.push(&sheet.name);
        }
        if index != likeliest && matches!(sheet.text, Err(SheetFault::Damaged(_))) {
            damaged.push(&sheet.name);
        }
    }
    let mut sentences = Vec::new();
    for (kind, names) in [("hidden", hidden), ("damaged", damaged)] {
        if !names.is_empty() {
            sentences.push(format!("This workbook has {kind} sheets: {}.", some_of(&names)));
        }
    }
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

fn named_text(sheet: WorkbookSheet, readable_sheets: usize) -> NamedText {
    let WorkbookSheet { name, is_hidden, text } = sheet;
    let text = text.map_err(|fault| match fault {
        SheetFault::Damaged(cause) => damaged_sheet(&name, &cause, readable_sheets).to_string(),
        SheetFault::TooLarge(problem) => problem.to_string(),
    });
    NamedText { name, text, is_hidden }
}

fn damaged_sheet(name: &str, cause: &str, readable_sheets: usize) -> Problem {
    let hint = if readable_sheets == 0 {
        "Save the workbook again."
    } else {
        "Save the workbook again, or choose another sheet with --sheet or the page's Sheet menu."
    };
    Problem::error(format!("The sheet {} is damaged ({cause}).", quoted(name))).hint(hint)
}

fn unreadable(error: impl Display) -> Problem {
    Problem::error(format!("This is not a readable xlsx or ods workbook ({error})."))
        .hint("Save it again, or as CSV.")
}

fn too_large() -> Problem {
    Problem::too_many(limits::BYTES >> 20, "MB of cells in this workbook")
}
