//! The sheets of an xlsx or ods workbook as CSV text. A tiny file can claim an enormous sheet, so
//! everything is counted before it is stored.

use super::ods::{UnknownCell, damaged, survey, too_large};
use crate::imported::NamedText;
use crate::value::is_value;
use calamine::{Data, DataRef, Dimensions, Ods, Range, Reader, Sheet, SheetVisible, Xlsx};
use gasdim_model::limits;
use gasdim_table::number::{MERGED, NO_VALUE};
use gasdim_table::{Problem, csv_row};
use std::collections::BTreeMap;
use std::io::{Cursor, Read};
use zip::ZipArchive;

/// XML spends about this many bytes on each byte of a table's text.
const MARKUP_FACTOR: usize = 8;
/// This is the height of an Excel sheet. Rows further down than that lose their true line.
const MAX_BLANK_LINES: u32 = 1 << 20;
/// Numbers of these sizes are written without an exponent.
const POSITIONAL_RANGE: std::ops::Range<f64> = 1e-9..1e21;

/// Returns the sheets that are not empty.
pub fn sheets(bytes: &[u8]) -> Result<Vec<NamedText>, Problem> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    check_unpacked_size(&mut archive)?;
    let mut sheets = match archive.by_name("content.xml") {
        Ok(content) => ods_sheets(bytes, &survey(content)?)?,
        Err(_) => xlsx_sheets(bytes)?,
    };
    sheets.retain(|sheet| sheet.text.as_deref() != Ok(""));
    Ok(sheets)
}

/// The sizes that an archive declares can lie, so it is unpacked into nothing first.
fn check_unpacked_size(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Result<(), Problem> {
    let mut bytes_left = (MARKUP_FACTOR * limits::BYTES) as u64;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        // The shared strings are all held in memory, so they get no allowance for markup.
        let is_strings =
            entry.name().is_ok_and(|name| name.to_lowercase().contains("sharedstrings"));
        let max_size = if is_strings { bytes_left.min(limits::BYTES as u64) } else { bytes_left };
        if entry.size() > max_size {
            return Err(too_large());
        }
        let size =
            std::io::copy(&mut entry.take(max_size + 1), &mut std::io::sink()).map_err(damaged)?;
        if size > max_size {
            return Err(too_large());
        }
        bytes_left -= size;
    }
    Ok(())
}

fn named(sheet: Sheet, text: Result<String, Problem>) -> NamedText {
    NamedText {
        is_hidden: sheet.visible != SheetVisible::Visible,
        name: sheet.name,
        text: text.map_err(|problem| problem.to_string()),
    }
}

fn xlsx_sheets(bytes: &[u8]) -> Result<Vec<NamedText>, Problem> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut bytes_left = limits::BYTES;
    let mut sheets = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        // A problem in one sheet leaves the others readable.
        if let Some(text) = xlsx_text(&mut workbook, &sheet.name, &mut bytes_left).transpose() {
            sheets.push(named(sheet, text));
        }
    }
    Ok(sheets)
}

/// Returns `None` for a chart sheet, which has no cells to read.
fn xlsx_text(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    bytes_left: &mut usize,
) -> Result<Option<String>, Problem> {
    let merges = workbook.merge_cells_by_sheet_name(name).map_err(damaged);
    let Ok(mut reader) = workbook.worksheet_cells_reader(name) else { return Ok(None) };
    let mut cells = SparseSheet::new(bytes_left);
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let is_unknown = cell.formula.is_some() && cell.value == DataRef::Empty;
        let text = if is_unknown { NO_VALUE.into() } else { cell_text(&cell.value.into()) };
        let (row, column) = cell.pos;
        cells.put(row, column, text)?;
    }
    for merge in merges? {
        cells.merge(merge)?;
    }
    Ok(Some(cells.into_csv()))
}

fn ods_sheets(bytes: &[u8], unknown: &[UnknownCell]) -> Result<Vec<NamedText>, Problem> {
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let metadata = workbook.sheets_metadata().to_vec();
    let mut bytes_left = limits::BYTES;
    let mut sheets = Vec::new();
    for (index, sheet) in metadata.into_iter().enumerate() {
        let range = workbook.worksheet_range(&sheet.name).map_err(damaged)?;
        let unknown = unknown.iter().filter(|cell| cell.sheet == index);
        sheets.push(named(sheet, ods_text(&range, unknown, &mut bytes_left)));
    }
    Ok(sheets)
}

fn ods_text<'a>(
    range: &Range<Data>,
    unknown: impl Iterator<Item = &'a UnknownCell>,
    bytes_left: &mut usize,
) -> Result<String, Problem> {
    let (top, left) = range.start().unwrap_or_default();
    let mut cells = SparseSheet::new(bytes_left);
    for (row, column, data) in range.used_cells() {
        cells.put(top + row as u32, left + column as u32, cell_text(data))?;
    }
    for cell in unknown {
        cells.put(cell.row, cell.column, cell.mark.to_owned())?;
    }
    Ok(cells.into_csv())
}

/// A sheet's cells that are not empty, by row and column.
struct SparseSheet<'a> {
    rows: BTreeMap<u32, BTreeMap<u32, String>>,
    first_column: u32,
    last_column: u32,
    /// The bytes that the entire workbook may still take.
    bytes_left: &'a mut usize,
}

impl<'a> SparseSheet<'a> {
    fn new(bytes_left: &'a mut usize) -> Self {
        Self { rows: BTreeMap::new(), first_column: u32::MAX, last_column: 0, bytes_left }
    }

    fn put(&mut self, row: u32, column: u32, text: String) -> Result<(), Problem> {
        if text.is_empty() {
            return Ok(());
        }
        *self.bytes_left = self.bytes_left.checked_sub(text.len() + 1).ok_or_else(too_large)?;
        self.first_column = self.first_column.min(column);
        self.last_column = self.last_column.max(column);
        self.rows.entry(row).or_default().insert(column, text);
        let width = u64::from(self.last_column - self.first_column) + 1;
        if self.rows.len() as u64 * width > limits::CELLS as u64 {
            return Err(Problem::too_many(limits::CELLS, "cells"));
        }
        Ok(())
    }

    /// Marks the other places of a merged number. A merged name goes for each of its rows.
    fn merge(&mut self, area: Dimensions) -> Result<(), Problem> {
        let (top, left) = area.start;
        let (bottom, right) = area.end;
        let Some(text) = self.rows.get(&top).and_then(|row| row.get(&left)) else {
            return Ok(());
        };
        let is_number = is_value(text);
        let filler = if is_number { MERGED.to_owned() } else { text.clone() };
        let last_filled = if is_number { right } else { left };
        for row in top..=bottom {
            for column in left..=last_filled {
                if (row, column) != area.start {
                    self.put(row, column, filler.clone())?;
                }
            }
        }
        Ok(())
    }

    /// Each row is on the line of its number, so that messages point at the row that the user sees.
    fn into_csv(self) -> String {
        let mut text = String::new();
        let mut next_row = 0;
        let mut blank_lines_left = MAX_BLANK_LINES;
        for (row, cells) in self.rows {
            let blank_lines = (row - next_row).min(blank_lines_left);
            text.extend(std::iter::repeat_n('\n', blank_lines as usize));
            blank_lines_left -= blank_lines;

            let mut texts =
                vec![String::new(); (self.last_column - self.first_column) as usize + 1];
            for (column, cell) in cells {
                texts[(column - self.first_column) as usize] = cell;
            }
            text.push_str(&csv_row(texts));
            next_row = row.saturating_add(1);
        }
        text
    }
}

fn cell_text(data: &Data) -> String {
    match data {
        Data::Float(number) => number_text(*number),
        Data::DateTime(date) => {
            let (year, month, day, hour, minute, ..) = date.to_ymd_hms_milli();
            let mut text = format!("{year}-{month:02}-{day:02}");
            if hour != 0 || minute != 0 {
                text += &format!(" {hour:02}:{minute:02}");
            }
            text
        }
        other => other.to_string().replace(['\n', '\r'], " "),
    }
}

fn number_text(number: f64) -> String {
    // A spreadsheet shows 15 digits, and what lies beyond them is the noise of its arithmetic.
    let shown: f64 = format!("{number:.14e}").parse().unwrap_or(number);
    if number != 0.0 && !POSITIONAL_RANGE.contains(&number.abs()) {
        return format!("{shown:e}");
    }
    let mut text = shown.to_string();
    // A fourth decimal keeps 1.234 from ever being read as 1234.
    if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) {
        text.push('0');
    }
    text
}
