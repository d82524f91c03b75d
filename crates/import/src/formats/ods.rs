//! What must be learnt of an ods file before calamine opens it, and what calamine does not tell.

use gasdim_model::limits;
use gasdim_table::Problem;
use gasdim_table::number::{MERGED, NO_VALUE};
use quick_xml::events::{BytesStart, Event};
use std::io::{BufReader, Read};

/// Counts of repeats are cut to this, which is beyond every limit and keeps their products in a `u64`.
const MAX_COUNT: u64 = 1 << 24;
/// A cell's value is stored both as an attribute and as text, so it is counted twice.
const MAX_CONTENT_BYTES: u64 = 2 * limits::BYTES as u64;
const CONTENT_ATTRIBUTES: [&str; 6] = [
    "office:value",
    "office:string-value",
    "office:date-value",
    "office:time-value",
    "office:boolean-value",
    "table:formula",
];

/// A cell that calamine would give as a blank, though its value is unknown.
pub struct UnknownCell {
    pub sheet: usize,
    pub row: u32,
    pub column: u32,
    /// The text that stands in the cell, and says why.
    pub mark: &'static str,
}

pub fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::error(format!("This is not a readable xlsx or ods workbook ({error})."))
        .hint("Save it again, or as CSV.")
}

pub fn too_large() -> Problem {
    Problem::too_many(limits::BYTES >> 20, "MB of cells in this workbook")
}

/// Refuses a file that is too large, and returns its unknown cells. calamine expands all of an ods
/// file as it opens it, so the area and the text that its repeats come to are added up first.
pub fn survey(content: impl Read) -> Result<Vec<UnknownCell>, Problem> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
    let mut buffer = Vec::new();
    let mut survey = OdsSurvey { row_repeats: 1, column_repeats: 1, ..OdsSurvey::default() };
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(survey.unknown),
            Event::Text(text) => survey.add_bytes(text.len() as u64),
            Event::Start(tag) | Event::Empty(tag) => match tag.name().as_ref() {
                "table:table" => survey.start_sheet(),
                "table:table-row" => survey.start_row(&tag),
                "table:table-cell" | "table:covered-table-cell" => survey.start_cell(&tag)?,
                // This tag stands for a run of spaces.
                "text:s" => survey.add_bytes(count(&tag, "text:c")),
                _ => {}
            },
            _ => {}
        }
        survey.check_limits()?;
    }
}

#[derive(Default)]
struct OdsSurvey {
    unknown: Vec<UnknownCell>,
    sheets_started: usize,
    cells_of_earlier_sheets: u64,
    content_bytes: u64,
    /// The size of the part of this sheet that has content.
    height: u64,
    width: u64,
    /// Where the current row and cell end, with their repeats.
    row_end: u64,
    column_end: u64,
    row_repeats: u64,
    column_repeats: u64,
}

impl OdsSurvey {
    fn start_sheet(&mut self) {
        self.cells_of_earlier_sheets += self.height * self.width;
        self.sheets_started += 1;
        self.row_end = 0;
        self.height = 0;
        self.width = 0;
    }

    fn start_row(&mut self, tag: &BytesStart) {
        self.row_repeats = count(tag, "table:number-rows-repeated");
        self.row_end += self.row_repeats;
        self.column_end = 0;
        self.column_repeats = 1;
    }

    fn start_cell(&mut self, tag: &BytesStart) -> Result<(), Problem> {
        self.column_repeats = count(tag, "table:number-columns-repeated");
        self.column_end += self.column_repeats;

        let has = |name| attribute_length(tag, name).is_some();
        let rows_spanned = count(tag, "table:number-rows-spanned");
        let columns_spanned = count(tag, "table:number-columns-spanned");
        if has("office:value") {
            if rows_spanned * columns_spanned > 1 {
                self.mark_unknown(MERGED, rows_spanned, columns_spanned)?;
            }
        } else if has("table:formula") && !has("office:value-type") {
            self.mark_unknown(NO_VALUE, self.row_repeats, self.column_repeats)?;
        }

        let length: u64 =
            CONTENT_ATTRIBUTES.iter().filter_map(|name| attribute_length(tag, name)).sum();
        if length > 0 || has("office:value-type") {
            self.height = self.row_end;
            self.width = self.width.max(self.column_end);
        }
        self.add_bytes(length);
        Ok(())
    }

    /// Marks a rectangle of cells whose top left corner is the current cell.
    fn mark_unknown(&mut self, mark: &'static str, rows: u64, columns: u64) -> Result<(), Problem> {
        let area = rows * columns;
        if area + self.unknown.len() as u64 > limits::CELLS as u64 {
            return Err(Problem::too_many(limits::CELLS, "cells"));
        }
        let top = self.row_end.saturating_sub(self.row_repeats);
        let left = self.column_end - self.column_repeats;
        // A merged number stays in its first cell.
        let first = u64::from(mark == MERGED);
        for index in first..area {
            self.unknown.push(UnknownCell {
                sheet: self.sheets_started.saturating_sub(1),
                row: (top + index / columns) as u32,
                column: (left + index % columns) as u32,
                mark,
            });
        }
        Ok(())
    }

    /// Counts content of the current cell, once for each of its repeats.
    fn add_bytes(&mut self, length: u64) {
        let expanded = length.saturating_mul(self.column_repeats * self.row_repeats);
        self.content_bytes = self.content_bytes.saturating_add(expanded);
    }

    fn check_limits(&self) -> Result<(), Problem> {
        let area = self.height.saturating_mul(self.width);
        if area.saturating_add(self.cells_of_earlier_sheets) > limits::CELLS as u64 {
            return Err(Problem::too_many(limits::CELLS, "cells"));
        }
        if self.content_bytes > MAX_CONTENT_BYTES {
            return Err(too_large());
        }
        Ok(())
    }
}

/// Reads an attribute that counts repeats or spans, and is 1 when absent.
fn count(tag: &BytesStart, name: &str) -> u64 {
    let attribute = tag.try_get_attribute(name).ok().flatten();
    attribute.and_then(|attribute| attribute.value.parse().ok()).unwrap_or(1).min(MAX_COUNT)
}

fn attribute_length(tag: &BytesStart, name: &str) -> Option<u64> {
    let attribute = tag.try_get_attribute(name).ok()??;
    Some(attribute.value.len() as u64)
}
