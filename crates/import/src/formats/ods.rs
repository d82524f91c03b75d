//! What must be learnt of an ods file before calamine opens it, and what calamine does not tell.

use gasdim_model::limits;
use gasdim_table::Problem;
use gasdim_table::number::{MERGED, NO_VALUE};
use quick_xml::events::{BytesStart, Event};
use std::io::{BufReader, Read};

/// A cell's sheet, row and column, and the mark that says why its value is unknown.
pub type Unknown = (usize, (u32, u32), &'static str);

pub fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::error(format!("This is not a readable xlsx or ods workbook ({error})."))
        .hint("Save it again, or as CSV.")
}

pub fn too_large() -> Problem {
    Problem::too_many(limits::BYTES >> 20, "MB of cells in this workbook")
}

/// calamine expands all of an ods file as it opens it, so the area and the text that its repeats come
/// to are added up first.
pub fn survey(content: impl Read) -> Result<Vec<Unknown>, Problem> {
    let (mut unknown, mut sheets) = (Vec::new(), 0usize);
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
            Event::Eof => return Ok(unknown),
            Event::Text(text) => text.len() as u64,
            Event::Start(tag) | Event::Empty(tag) => match tag.name().as_ref() {
                "table:table" => {
                    earlier_cells += height * width;
                    (row, height, width, sheets) = (0, 0, 0, sheets + 1);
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
                    let (down, across) = (
                        number(&tag, "table:number-rows-spanned"),
                        number(&tag, "table:number-columns-spanned"),
                    );
                    let mark = match (
                        holds("office:value"),
                        holds("table:formula"),
                        holds("office:value-type"),
                    ) {
                        (Some(_), ..) if down * across > 1 => Some((MERGED, 1, down, across)),
                        (None, Some(_), None) => Some((NO_VALUE, 0, row_repeats, repeats)),
                        _ => None,
                    };
                    if let Some((mark, skipped, down, across)) = mark {
                        if down * across + unknown.len() as u64 > limits::CELLS as u64 {
                            return Err(Problem::too_many(limits::CELLS, "cells"));
                        }
                        let place = |at: u64| {
                            (
                                (row.saturating_sub(row_repeats) + at / across) as u32,
                                (column - repeats + at % across) as u32,
                            )
                        };
                        unknown.extend(
                            (skipped..down * across)
                                .map(|at| (sheets.saturating_sub(1), place(at), mark)),
                        );
                    }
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
