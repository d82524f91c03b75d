//! The sheets of an ods file, which all lie in one XML document.
//!
//! calamine is not used here. It expands every repeat before anything can be counted, gives no
//! number formats, and loses all the sheets when one is damaged.

use super::ods_cell::{OdsCell, attribute, count};
use super::ods_styles::OdsStyles;
use super::ods_xml::{CONTENT, Interruption, XmlReader, is_cell, next_in_sheet, skip, xml_reader};
use super::sparse_sheet::SparseSheet;
use super::{Archive, SheetFault, WorkbookSheet, too_large, unreadable};
use calamine::Dimensions;
use gasdim_model::limits;
use gasdim_table::Problem;
use quick_xml::events::{BytesStart, Event};
use std::io::Read;

/// This is the width of a sheet in LibreOffice. Columns beyond it get no style.
const MAX_STYLED_COLUMNS: usize = 1 << 14;

pub(crate) fn sheets(archive: &mut Archive) -> Result<Vec<WorkbookSheet>, Problem> {
    let styles = OdsStyles::read(archive)?;
    let xml = xml_reader(archive.by_name(CONTENT).map_err(unreadable)?);
    let mut reader = OdsReader { xml, styles: &styles, cells_left: limits::CELLS as u64 };
    let mut bytes_left = limits::BYTES;
    let mut sheets: Vec<WorkbookSheet> = Vec::new();
    let mut buffer = Vec::new();
    loop {
        // What is left of a damaged sheet is passed over here, up to the start of the next.
        let follows_damage = sheets.last().is_some_and(|sheet| sheet.text.is_err());
        buffer.clear();
        match reader.xml.read_event_into(&mut buffer) {
            Ok(Event::Start(tag)) => match tag.name().as_ref() {
                "table:table" => {
                    let mut next_start = Some(tag.into_owned());
                    while let Some(start) = next_start {
                        next_start = reader.add_sheet(&start, &mut sheets, &mut bytes_left)?;
                    }
                }
                // A link to another program keeps a table too, which is no sheet.
                "table:dde-links" => {
                    reader.xml.read_to_end_into(tag.name(), &mut Vec::new()).map_err(unreadable)?;
                }
                "table:table-row" if !follows_damage => {
                    return Err(unreadable("a sheet has lost its start"));
                }
                _ => {}
            },
            Ok(Event::End(tag)) if tag.name().as_ref() == "office:spreadsheet" => {
                return Ok(sheets);
            }
            Ok(Event::Eof) if follows_damage => return Ok(sheets),
            Ok(Event::Eof) => return Err(unreadable("it holds no complete spreadsheet")),
            Ok(_) => {}
            Err(quick_xml::Error::IllFormed(_)) if follows_damage => {}
            Err(_) if follows_damage => return Ok(sheets),
            Err(error) => return Err(unreadable(error)),
        }
    }
}

struct OdsReader<'a, R> {
    xml: XmlReader<R>,
    styles: &'a OdsStyles,
    /// The area that the sheets may still cover.
    cells_left: u64,
}

/// A sheet as far as it has been read.
struct OpenSheet<'a> {
    cells: SparseSheet<'a>,
    merges: Vec<Dimensions>,
    /// The index of the number format that each column gives its cells.
    column_formats: Vec<Option<usize>>,
    next_row: u64,
    /// The width of the part that has content, and the area of that part.
    width: u64,
    area: u64,
}

impl<R: Read> OdsReader<'_, R> {
    /// Reads the sheet that `start` has opened. If another begins before it ends, returns that start.
    fn add_sheet(
        &mut self,
        start: &BytesStart,
        sheets: &mut Vec<WorkbookSheet>,
        bytes_left: &mut usize,
    ) -> Result<Option<BytesStart<'static>>, Problem> {
        let mut next_start = None;
        let text = match self.sheet_text(bytes_left) {
            Ok(text) => Ok(text),
            Err(Interruption::TooLarge(problem)) => return Err(problem),
            Err(Interruption::Damage(cause)) => Err(SheetFault::damaged(cause)),
            Err(Interruption::NextSheet(tag)) => {
                next_start = Some(tag);
                Err(SheetFault::damaged("it is cut short"))
            }
        };
        let name = attribute(start, "table:name");
        let name = name.unwrap_or_else(|| format!("Sheet{}", sheets.len() + 1));
        sheets.push(WorkbookSheet { name, is_hidden: self.styles.hides(start), text });
        Ok(next_start)
    }

    fn sheet_text(&mut self, bytes_left: &mut usize) -> Result<String, Interruption> {
        let mut sheet = OpenSheet {
            cells: SparseSheet::new(bytes_left),
            merges: Vec::new(),
            column_formats: Vec::new(),
            next_row: 0,
            width: 0,
            area: 0,
        };
        let mut buffer = Vec::new();
        loop {
            match next_in_sheet(&mut self.xml, &mut buffer)? {
                Event::Start(tag) => match tag.name().as_ref() {
                    "table:table-column" => self.read_column(&tag, &mut sheet)?,
                    "table:table-row" => self.read_row(&tag, &mut sheet)?,
                    // A drawing may hold a table of its own.
                    "table:shapes" => skip(&mut self.xml, &tag)?,
                    name if is_cell(name) => return Err(Interruption::misplaced()),
                    _ => {}
                },
                Event::End(tag) if tag.name().as_ref() == "table:table" => break,
                _ => {}
            }
        }
        for merge in sheet.merges {
            sheet.cells.merge(merge).map_err(Interruption::TooLarge)?;
        }
        Ok(sheet.cells.into_csv())
    }

    fn read_column(&self, tag: &BytesStart, sheet: &mut OpenSheet) -> Result<(), Interruption> {
        let style = attribute(tag, "table:default-cell-style-name");
        let format = style.and_then(|style| self.styles.format_index(&style));
        let repeats = count(tag, "table:number-columns-repeated")? as usize;
        let columns = MAX_STYLED_COLUMNS.min(sheet.column_formats.len() + repeats);
        sheet.column_formats.resize(columns, format);
        Ok(())
    }

    fn read_row(&mut self, tag: &BytesStart, sheet: &mut OpenSheet) -> Result<(), Interruption> {
        let repeats = count(tag, "table:number-rows-repeated")?;
        let row_style = attribute(tag, "table:default-cell-style-name");
        let rows = sheet.next_row..sheet.next_row + repeats;
        sheet.next_row = rows.end;
        let mut next_column = 0;
        let mut buffer = Vec::new();
        loop {
            let tag = match next_in_sheet(&mut self.xml, &mut buffer)? {
                Event::Start(tag) if is_cell(tag.name().as_ref()) => tag,
                Event::End(tag) if tag.name().as_ref() == "table:table-row" => return Ok(()),
                Event::Text(text) if text.trim().is_empty() => continue,
                Event::Comment(_) => continue,
                _ => return Err(Interruption::misplaced()),
            };
            let cell = OdsCell::read(&tag, &mut self.xml)?;
            let columns = next_column..next_column + cell.repeats;
            next_column = columns.end;
            if cell.is_empty() {
                continue;
            }
            self.claim_area(sheet, rows.end, columns.end)?;
            let style = cell.style.as_ref().or(row_style.as_ref());
            let own_format = style.map(|style| self.styles.format_index(style));
            for column in columns {
                let column_format = sheet.column_formats.get(column as usize).copied().flatten();
                let format = own_format.unwrap_or(column_format);
                let text = cell.text(format.map(|index| self.styles.format(index)));
                if !sheet.cells.has_room_for(&text, repeats) {
                    return Err(Interruption::TooLarge(too_large()));
                }
                for row in rows.clone() {
                    let put = sheet.cells.put(row as u32, column as u32, text.clone());
                    put.map_err(Interruption::TooLarge)?;
                }
                if let Some(merge) = cell.merged_area(rows.start as u32, column as u32) {
                    sheet.merges.push(merge);
                }
            }
        }
    }

    /// Counts the area down to a cell's last repeat, before any of its repeats is stored.
    fn claim_area(
        &mut self,
        sheet: &mut OpenSheet,
        row_end: u64,
        column_end: u64,
    ) -> Result<(), Interruption> {
        sheet.width = sheet.width.max(column_end);
        let area = row_end.saturating_mul(sheet.width);
        let Some(cells_left) = self.cells_left.checked_sub(area - sheet.area) else {
            return Err(Interruption::TooLarge(Problem::too_many(limits::CELLS, "cells")));
        };
        self.cells_left = cells_left;
        sheet.area = area;
        Ok(())
    }
}
