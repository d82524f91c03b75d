//! The sheets of an xlsx or ods workbook as CSV text. A tiny file can claim an enormous sheet, so
//! everything is counted before it is stored.

use super::ods::{Unknown, damaged, survey, too_large};
use crate::imported::NamedText;
use crate::value::is_value;
use calamine::{Data, DataRef, Dimensions, Ods, Reader, Sheet, SheetVisible, Xlsx};
use gasdim_model::limits;
use gasdim_table::number::{MERGED, NO_VALUE};
use gasdim_table::{Problem, csv_row};
use std::collections::BTreeMap;
use std::io::{Cursor, Read};

/// XML spends about this many bytes on each byte of a table's text.
const MARKUP: usize = 8;

pub fn sheets(bytes: &[u8]) -> Result<Vec<NamedText>, Problem> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    // The sizes that an archive declares can lie, so it is unpacked into nothing first.
    let mut room = (MARKUP * limits::BYTES) as u64;
    for at in 0..archive.len() {
        let entry = archive.by_index(at).map_err(damaged)?;
        let is_strings =
            entry.name().is_ok_and(|name| name.to_lowercase().contains("sharedstrings"));
        let most = if is_strings { room.min(limits::BYTES as u64) } else { room };
        if entry.size() > most {
            return Err(too_large());
        }
        let size =
            std::io::copy(&mut entry.take(most + 1), &mut std::io::sink()).map_err(damaged)?;
        room -= Some(size).filter(|&size| size <= most).ok_or_else(too_large)?;
    }
    let mut sheets = match archive.by_name("content.xml") {
        Ok(content) => survey(content).and_then(|unknown| ods(bytes, &unknown))?,
        Err(_) => xlsx(bytes)?,
    };
    sheets.retain(|sheet| sheet.text.as_deref() != Ok(""));
    Ok(sheets)
}

fn named(sheet: Sheet, text: Result<String, Problem>) -> NamedText {
    let (is_hidden, text) =
        (sheet.visible != SheetVisible::Visible, text.map_err(|problem| problem.to_string()));
    NamedText { name: sheet.name, text, is_hidden }
}

fn xlsx(bytes: &[u8]) -> Result<Vec<NamedText>, Problem> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut room, mut sheets) = (limits::BYTES, Vec::new());
    for sheet in workbook.sheets_metadata().to_vec() {
        let merges = workbook.merge_cells_by_sheet_name(&sheet.name).map_err(damaged);
        // A chart sheet has no cells to read.
        let Ok(mut reader) = workbook.worksheet_cells_reader(&sheet.name) else { continue };
        let read = || {
            let mut cells = Cells::new(&mut room);
            while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
                let is_unknown = cell.formula.is_some() && cell.value == DataRef::Empty;
                cells.put(
                    cell.pos,
                    if is_unknown { NO_VALUE.into() } else { cell_text(cell.value.into()) },
                )?;
            }
            merges?.iter().try_for_each(|merge| cells.merge(merge))?;
            Ok(cells.csv())
        };
        let text = read();
        sheets.push(named(sheet, text));
    }
    Ok(sheets)
}

fn ods(bytes: &[u8], unknown: &[Unknown]) -> Result<Vec<NamedText>, Problem> {
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let (sheets, mut room) = (workbook.sheets_metadata().to_vec(), limits::BYTES);
    let sheet = |(at, sheet): (usize, Sheet)| {
        let range = workbook.worksheet_range(&sheet.name).map_err(damaged)?;
        let ((top, left), mut cells) = (range.start().unwrap_or_default(), Cells::new(&mut room));
        let known = range.used_cells().map(|(row, column, data)| {
            ((top + row as u32, left + column as u32), cell_text(data.clone()))
        });
        let unknown = unknown
            .iter()
            .filter(|own| own.0 == at)
            .map(|(_, place, mark)| (*place, (*mark).to_owned()));
        let filled = known.chain(unknown).try_for_each(|(place, text)| cells.put(place, text));
        Ok(named(sheet, filled.map(|()| cells.csv())))
    };
    sheets.into_iter().enumerate().map(sheet).collect()
}

/// A sheet's cells that are not empty, by row and column.
struct Cells<'a> {
    rows: BTreeMap<u32, BTreeMap<u32, String>>,
    left: u32,
    right: u32,
    /// The bytes that the whole workbook may still take.
    room: &'a mut usize,
}

impl<'a> Cells<'a> {
    fn new(room: &'a mut usize) -> Self {
        Self { rows: BTreeMap::new(), left: u32::MAX, right: 0, room }
    }

    fn put(&mut self, (row, column): (u32, u32), text: String) -> Result<(), Problem> {
        if text.is_empty() {
            return Ok(());
        }
        *self.room = self.room.checked_sub(text.len() + 1).ok_or_else(too_large)?;
        (self.left, self.right) = (self.left.min(column), self.right.max(column));
        self.rows.entry(row).or_default().insert(column, text);
        let area = self.rows.len() as u64 * (u64::from(self.right - self.left) + 1);
        if area > limits::CELLS as u64 {
            Err(Problem::too_many(limits::CELLS, "cells"))
        } else {
            Ok(())
        }
    }

    /// Marks the other places of a merged number. A merged name goes for each of its rows.
    fn merge(&mut self, &Dimensions { start, end }: &Dimensions) -> Result<(), Problem> {
        let Some(text) = self.rows.get(&start.0).and_then(|row| row.get(&start.1)).cloned() else {
            return Ok(());
        };
        let (text, last) = if is_value(&text) { (MERGED.into(), end.1) } else { (text, start.1) };
        let mut places = (start.0..=end.0)
            .flat_map(|row| (start.1..=last).map(move |column| (row, column)))
            .skip(1);
        places.try_for_each(|place| self.put(place, text.clone()))
    }

    /// Each row is on the line of its number, so that messages point at the row that the user sees.
    fn csv(self) -> String {
        const MAX_BLANK_LINES: u32 = 1 << 20;
        let (mut text, mut line, mut blanks) = (String::new(), 0, MAX_BLANK_LINES);
        for (row, cells) in self.rows {
            let mut texts = vec![String::new(); (self.right - self.left) as usize + 1];
            cells
                .into_iter()
                .for_each(|(column, cell)| texts[(column - self.left) as usize] = cell);
            let gap = (row - line).min(blanks);
            text.extend(std::iter::repeat_n('\n', gap as usize));
            text.push_str(&csv_row(texts));
            (line, blanks) = (row.saturating_add(1), blanks - gap);
        }
        text
    }
}

/// A spreadsheet shows 15 digits, and what lies beyond them is the noise of its arithmetic.
fn as_shown(number: f64) -> f64 {
    format!("{number:.14e}").parse().unwrap_or(number)
}

fn cell_text(data: Data) -> String {
    match data {
        Data::Float(number) if number != 0.0 && !(1e-9..1e21).contains(&number.abs()) => {
            format!("{:e}", as_shown(number))
        }
        // A fourth decimal keeps 1.234 from ever being read as 1234.
        Data::Float(number) => match as_shown(number).to_string() {
            text if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) => {
                text + "0"
            }
            text => text,
        },
        Data::DateTime(date) => {
            let (year, month, day, hour, minute, ..) = date.to_ymd_hms_milli();
            let time = if (hour, minute) == (0, 0) {
                String::new()
            } else {
                format!(" {hour:02}:{minute:02}")
            };
            format!("{year}-{month:02}-{day:02}{time}")
        }
        other => other.to_string().replace(['\n', '\r'], " "),
    }
}
