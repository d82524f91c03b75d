//! The sheets of an xlsx file, which calamine reads one at a time.

use super::number_format::NumberFormat;
use super::number_text::{iso_duration_as_seconds, number_text};
use super::sparse_sheet::SparseSheet;
use super::{SheetFault, WorkbookSheet, unreadable};
use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Style, Xlsx, XlsxError};
use gasdim_model::limits;
use gasdim_table::Problem;
use gasdim_table::number::NO_VALUE;
use std::collections::BTreeMap;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The number formats that are not plain, by the index of their style.
type FormatsByStyle = BTreeMap<usize, NumberFormat>;
/// The index of each cell's style, by its row and column.
type StylesByCell = BTreeMap<(u32, u32), usize>;

pub(crate) fn sheets(bytes: &[u8]) -> Result<Vec<WorkbookSheet>, Problem> {
    let workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let metadata = workbook.sheets_metadata().to_vec();
    let mut reader = XlsxReader { workbook, formats: None, bytes_left: limits::BYTES };
    let mut sheets = Vec::new();
    for sheet in metadata {
        // These have no cells. Any other sheet that lacks its cells is damaged.
        if matches!(sheet.typ, SheetType::ChartSheet | SheetType::DialogSheet) {
            continue;
        }
        // Each sheet is opened afresh, so a panic in one leaves the others readable.
        let text = catch_unwind(AssertUnwindSafe(|| reader.sheet_text(&sheet.name)))
            .unwrap_or_else(|_| Err(SheetFault::damaged("it is malformed")));
        let is_hidden = sheet.visible != SheetVisible::Visible;
        sheets.push(WorkbookSheet { name: sheet.name, is_hidden, text });
    }
    Ok(sheets)
}

struct XlsxReader<'a> {
    workbook: Xlsx<Cursor<&'a [u8]>>,
    /// calamine gives the workbook's styles only through an open sheet, so they start as `None`.
    formats: Option<FormatsByStyle>,
    bytes_left: usize,
}

impl XlsxReader<'_> {
    fn sheet_text(&mut self, name: &str) -> Result<String, SheetFault> {
        let styles = self.styles_of_formatted_cells(name)?;
        let merges = self.workbook.merge_cells_by_sheet_name(name)?;
        let mut reader = self.workbook.worksheet_cells_reader(name)?;
        let mut cells = SparseSheet::new(&mut self.bytes_left);
        while let Some(cell) = reader.next_cell_with_formula_metadata()? {
            let format = styles.get(&cell.pos).and_then(|style| self.formats.as_ref()?.get(style));
            let is_unknown = cell.formula.is_some() && cell.value == DataRef::Empty;
            let text =
                if is_unknown { NO_VALUE.into() } else { cell_text(&cell.value.into(), format) };
            let (row, column) = cell.pos;
            cells.put(row, column, text).map_err(SheetFault::TooLarge)?;
        }
        for merge in merges {
            cells.merge(merge).map_err(SheetFault::TooLarge)?;
        }
        Ok(cells.into_csv())
    }

    /// calamine gives a cell's style or its formula but not both, so the styles take their own pass.
    fn styles_of_formatted_cells(&mut self, name: &str) -> Result<StylesByCell, SheetFault> {
        let mut reader = self.workbook.worksheet_cells_reader(name)?;
        let formats = self.formats.get_or_insert_with(|| formats_by_style(reader.styles()));
        let mut styles = StylesByCell::new();
        if formats.is_empty() {
            return Ok(styles);
        }
        while let Some((cell, style)) = reader.next_cell_with_style_id()? {
            if *cell.get_value() != DataRef::Empty && formats.contains_key(&style) {
                styles.insert(cell.get_position(), style);
            }
            if styles.len() > limits::CELLS {
                return Err(SheetFault::TooLarge(Problem::too_many(limits::CELLS, "cells")));
            }
        }
        Ok(styles)
    }
}

impl From<XlsxError> for SheetFault {
    fn from(error: XlsxError) -> Self {
        match error {
            XlsxError::WorksheetNotFound(_) => Self::damaged("it is missing from the file"),
            XlsxError::Zip(_) => Self::damaged("it cannot be unpacked"),
            XlsxError::NotAWorksheet(_) | XlsxError::XmlEof(_) => Self::damaged("it is cut short"),
            other => Self::damaged(other),
        }
    }
}

fn formats_by_style(styles: &[Style]) -> FormatsByStyle {
    let mut formats = FormatsByStyle::new();
    for (index, style) in styles.iter().enumerate() {
        let Some(format) = &style.number_format else { continue };
        let format = NumberFormat::parse(&format.format_code);
        if !format.is_plain() {
            formats.insert(index, format);
        }
    }
    formats
}

fn cell_text(data: &Data, format: Option<&NumberFormat>) -> String {
    if let Some(text) = format.and_then(|format| formatted_text(data, format)) {
        return text;
    }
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

fn formatted_text(data: &Data, format: &NumberFormat) -> Option<String> {
    match data {
        Data::Float(number) => format.apply(*number),
        // calamine takes `mm:ss` for a date, so the format decides here too.
        Data::DateTime(date) => format.apply(date.as_f64()),
        Data::DateTimeIso(text) => iso_duration_as_seconds(text),
        _ => None,
    }
}
