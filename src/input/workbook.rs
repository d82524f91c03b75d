//! The sheets of an xlsx or ods workbook as CSV text. A tiny file can claim an enormous sheet, so
//! everything is counted before it is stored.

use super::imported::NamedText;
use super::problem::Problem;
use super::write::csv_row;
use crate::model::limits;
use calamine::{Data, Ods, Reader, Xlsx};
use quick_xml::events::{BytesStart, Event};
use std::io::{BufReader, Cursor, Read};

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
        Ok(content) => measure_ods(content).and_then(|()| ods(bytes))?,
        Err(_) => xlsx(bytes)?,
    };
    sheets.retain(|sheet| sheet.text.as_deref() != Ok(""));
    Ok(sheets)
}

pub fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::error(format!("This is not a readable xlsx or ods workbook ({error})."))
        .hint("Save it again, or as CSV.")
}

fn too_large() -> Problem {
    Problem::too_many(limits::BYTES >> 20, "MB of cells in this workbook")
}

fn xlsx(bytes: &[u8]) -> Result<Vec<NamedText>, Problem> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut room = limits::BYTES;
    let mut sheets = Vec::new();
    for name in workbook.sheet_names() {
        // A chart sheet has no cells to read.
        let Ok(mut reader) = workbook.worksheet_cells_reader(&name) else { continue };
        let cells = std::iter::from_fn(|| reader.next_cell().map_err(damaged).transpose());
        let text = as_csv(
            cells.map(|cell| {
                cell.map(|cell| (cell.get_position(), cell.get_value().clone().into()))
            }),
            &mut room,
        );
        sheets.push(NamedText { name, text: text.map_err(|problem| problem.to_string()) });
    }
    Ok(sheets)
}

fn ods(bytes: &[u8]) -> Result<Vec<NamedText>, Problem> {
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let (names, mut room) = (workbook.sheet_names(), limits::BYTES);
    let sheet = |name: String| {
        let range = workbook.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let cells = range.used_cells().map(|(row, column, data)| {
            Ok(((top + row as u32, left + column as u32), data.clone()))
        });
        Ok(NamedText {
            name,
            text: as_csv(cells, &mut room).map_err(|problem| problem.to_string()),
        })
    };
    names.into_iter().map(sheet).collect()
}

/// calamine expands all of an ods file as it opens it, so the area and the text that its repeats come
/// to are added up first.
fn measure_ods(content: impl Read) -> Result<(), Problem> {
    let number = |tag: &BytesStart, name: &str| -> u64 {
        let attribute = tag.try_get_attribute(name).ok().flatten();
        attribute.and_then(|attribute| attribute.value.parse().ok()).unwrap_or(1).min(1 << 24)
    };
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
    let mut buffer = Vec::new();
    let (mut earlier_cells, mut bytes, mut height, mut width) = (0, 0u64, 0, 0);
    let (mut row, mut column, mut row_repeats, mut repeats) = (0u64, 0u64, 1, 1);
    loop {
        buffer.clear();
        let length = match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            Event::Text(text) => text.len() as u64,
            Event::Start(tag) | Event::Empty(tag) => match tag.name().as_ref() {
                "table:table" => {
                    earlier_cells += height * width;
                    (row, height, width) = (0, 0, 0);
                    0
                }
                "table:table-row" => {
                    row_repeats = number(&tag, "table:number-rows-repeated");
                    (row, column, repeats) = (row + row_repeats, 0, 1);
                    0
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    repeats = number(&tag, "table:number-columns-repeated");
                    column += repeats;
                    let holds = |name| {
                        tag.try_get_attribute(name).ok().flatten().map(|a| a.value.len() as u64)
                    };
                    let names = [
                        "office:value",
                        "office:string-value",
                        "office:date-value",
                        "office:time-value",
                        "office:boolean-value",
                        "table:formula",
                    ];
                    let length: u64 = names.into_iter().filter_map(holds).sum();
                    if length > 0 || holds("office:value-type").is_some() {
                        (height, width) = (row, width.max(column));
                    }
                    length
                }
                "text:s" => number(&tag, "text:c"),
                _ => 0,
            },
            _ => 0,
        };
        bytes = bytes.saturating_add(length.saturating_mul(repeats * row_repeats));
        if height.saturating_mul(width).saturating_add(earlier_cells) > limits::CELLS as u64 {
            return Err(Problem::too_many(limits::CELLS, "cells"));
        }
        if bytes > 2 * limits::BYTES as u64 {
            return Err(too_large());
        }
    }
}

/// Each row is on the line of its number, so that messages point at the row that the user sees.
fn as_csv(
    cells: impl Iterator<Item = Result<((u32, u32), Data), Problem>>,
    room: &mut usize,
) -> Result<String, Problem> {
    let mut rows: std::collections::BTreeMap<u32, Vec<(u32, String)>> = Default::default();
    let (mut left, mut right, mut count) = (u32::MAX, 0, 0);
    for cell in cells {
        let ((row, column), data) = cell?;
        let text = cell_text(data);
        if text.is_empty() {
            continue;
        }
        *room = room.checked_sub(text.len() + 1).ok_or_else(too_large)?;
        (left, right, count) = (left.min(column), right.max(column), count + 1);
        rows.entry(row).or_default().push((column, text));
        if (rows.len() as u64 * (u64::from(right - left) + 1)).max(count) > limits::CELLS as u64 {
            return Err(Problem::too_many(limits::CELLS, "cells"));
        }
    }
    let (mut text, mut line) = (String::new(), 0);
    for (row, cells) in rows {
        let mut texts = vec![String::new(); (right - left) as usize + 1];
        cells.into_iter().for_each(|(column, cell)| texts[(column - left) as usize] = cell);
        text.extend(std::iter::repeat_n('\n', (row - line).min(100) as usize));
        text.push_str(&csv_row(texts));
        line = row.saturating_add(1);
    }
    Ok(text)
}

fn cell_text(data: Data) -> String {
    match data {
        Data::Float(number) if number != 0.0 && !(1e-9..1e21).contains(&number.abs()) => {
            format!("{number:e}")
        }
        // A fourth decimal keeps 1.234 from ever being read as 1234.
        Data::Float(number) => match number.to_string() {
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
