//! One cell of an ods file, from its XML.

use super::number_format::NumberFormat;
use super::number_text::{iso_duration_as_seconds, number_text};
use super::ods_xml::{Interruption, XmlReader, is_cell, next_in_sheet, skip};
use super::too_large;
use calamine::Dimensions;
use gasdim_model::limits;
use gasdim_model::words::quoted;
use gasdim_table::number::NO_VALUE;
use quick_xml::XmlVersion;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use std::io::Read;

/// Counts of repeats are cut to this, which is beyond every limit and keeps their sums small.
const MAX_COUNT: u64 = 1 << 24;
/// A longer run of spaces means nothing more, and would let one short tag claim much memory.
const MAX_SPACES: u64 = 16;

pub(crate) struct OdsCell {
    value: OdsValue,
    pub style: Option<String>,
    /// How many columns hold this same cell.
    pub repeats: u64,
    rows_spanned: u64,
    columns_spanned: u64,
}

enum OdsValue {
    Number(f64),
    Text(String),
}

impl OdsCell {
    /// Reads the cell that this tag has opened, up to its end.
    pub(crate) fn read(
        tag: &BytesStart,
        xml: &mut XmlReader<impl Read>,
    ) -> Result<Self, Interruption> {
        // A value must not pass for a blank because its attribute is broken.
        if tag.attributes().with_checks(false).any(|attribute| attribute.is_err()) {
            return Err(Interruption::Damage("a cell is malformed".into()));
        }
        let shown = shown_text(xml)?;
        Ok(Self {
            value: value(tag, shown)?,
            style: attribute(tag, "table:style-name"),
            repeats: count(tag, "table:number-columns-repeated")?,
            rows_spanned: count(tag, "table:number-rows-spanned")?,
            columns_spanned: count(tag, "table:number-columns-spanned")?,
        })
    }

    pub(crate) fn is_empty(&self) -> bool {
        matches!(&self.value, OdsValue::Text(text) if text.is_empty())
    }

    pub(crate) fn text(&self, format: Option<&NumberFormat>) -> String {
        match &self.value {
            OdsValue::Number(number) => format
                .and_then(|format| format.apply(*number))
                .unwrap_or_else(|| number_text(*number)),
            OdsValue::Text(text) => text.replace(['\n', '\r'], " "),
        }
    }

    /// Returns the area that the cell covers from this place, if it covers any other cell.
    pub(crate) fn merged_area(&self, row: u32, column: u32) -> Option<Dimensions> {
        let bottom = row + self.rows_spanned as u32 - 1;
        let right = column + self.columns_spanned as u32 - 1;
        let area = Dimensions { start: (row, column), end: (bottom, right) };
        (area.start != area.end).then_some(area)
    }
}

/// The stored value comes before the text that is shown, which may be rounded.
fn value(tag: &BytesStart, shown: String) -> Result<OdsValue, Interruption> {
    let value_type = attribute(tag, "office:value-type");
    // LibreOffice gives an error such as `#REF!` an empty or a zero value.
    if attribute(tag, "calcext:value-type").or(value_type.clone()).as_deref() == Some("error") {
        return Ok(OdsValue::Text(if shown.is_empty() { NO_VALUE.into() } else { shown }));
    }
    if let Some(number) = attribute(tag, "office:value") {
        return number.trim().parse().map(OdsValue::Number).map_err(|_| not_a("number", &number));
    }
    if let Some(time) = attribute(tag, "office:time-value") {
        let seconds = iso_duration_as_seconds(&time).ok_or_else(|| not_a("duration", &time))?;
        return Ok(OdsValue::Text(seconds));
    }
    for name in ["office:string-value", "office:date-value", "office:boolean-value"] {
        if let Some(text) = attribute(tag, name) {
            return Ok(OdsValue::Text(text));
        }
    }
    let lacks_value = match value_type.as_deref() {
        Some("string" | "void") => false,
        Some(_) => true,
        None => attribute(tag, "table:formula").is_some(),
    };
    Ok(OdsValue::Text(if lacks_value { NO_VALUE.into() } else { shown }))
}

/// Reads the paragraphs of a cell, up to the cell's end.
fn shown_text(xml: &mut XmlReader<impl Read>) -> Result<String, Interruption> {
    let mut text = String::new();
    let mut buffer = Vec::new();
    loop {
        match next_in_sheet(xml, &mut buffer)? {
            Event::Text(piece) => text += &piece,
            Event::CData(piece) => text += &piece,
            Event::GeneralRef(name) => {
                let reference = format!("&{};", &*name);
                text += &unescape(&reference).map_err(|_| not_a("character", &reference))?;
            }
            Event::Start(tag) => match tag.name().as_ref() {
                "text:p" | "text:line-break" => text.push(' '),
                "text:tab" => text.push('\t'),
                // This tag stands for a run of spaces.
                "text:s" => text += &" ".repeat(count(&tag, "text:c")?.min(MAX_SPACES) as usize),
                // A comment or a drawing has paragraphs too, which are not the cell's.
                name if name == "office:annotation" || name.starts_with("draw:") => {
                    skip(xml, &tag)?;
                }
                name if is_structure(name) => return Err(Interruption::misplaced()),
                _ => {}
            },
            Event::End(tag) if is_cell(tag.name().as_ref()) => return Ok(text.trim().to_owned()),
            Event::End(tag) if is_structure(tag.name().as_ref()) => {
                return Err(Interruption::misplaced());
            }
            _ => {}
        }
        if text.len() > limits::BYTES {
            return Err(Interruption::TooLarge(too_large()));
        }
    }
}

fn is_structure(name: &str) -> bool {
    is_cell(name) || name == "table:table-row" || name == "table:table"
}

pub(crate) fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let attribute = tag.try_get_attribute(name).ok()??;
    let value = attribute.normalized_value(XmlVersion::Implicit1_0);
    Some(value.as_deref().unwrap_or(&attribute.value).to_owned())
}

/// Reads an attribute that counts repeats or spans, and is 1 when absent.
pub(crate) fn count(tag: &BytesStart, name: &str) -> Result<u64, Interruption> {
    let Some(text) = attribute(tag, name) else { return Ok(1) };
    let count: u64 = text.parse().map_err(|_| not_a("count", &text))?;
    Ok(count.clamp(1, MAX_COUNT))
}

fn not_a(kind: &str, text: &str) -> Interruption {
    Interruption::Damage(format!("{} is not a {kind}", quoted(text)))
}
