//! What the styles of an ods file say: each cell's number format, and which sheets are hidden.
//!
//! A number format is XML here. It is put into Excel's notation, so that both kinds of workbook
//! follow the same rules.

use super::number_format::{MAX_CODE_CHARACTERS, MAX_SECTIONS, NumberFormat};
use super::ods_cell::attribute;
use super::ods_xml::{CONTENT, xml_reader};
use super::{Archive, too_large, unreadable};
use gasdim_model::limits;
use gasdim_table::Problem;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

/// Excel allows about 65,000 styles, so a real workbook stays under this.
const MAX_STYLES: usize = 100_000;
/// A style inherits through at most this many others, which also ends a circle of them.
const MAX_ANCESTORS: usize = 16;
const DATA_STYLES: [&str; 5] = [
    "number:number-style",
    "number:currency-style",
    "number:percentage-style",
    "number:time-style",
    "number:date-style",
];

pub(crate) struct OdsStyles {
    formats: Vec<NumberFormat>,
    /// Each cell style whose format is not plain has the index of that format.
    format_indices: BTreeMap<String, usize>,
    hidden_sheet_styles: BTreeSet<String>,
}

impl OdsStyles {
    pub(crate) fn read(archive: &mut Archive) -> Result<Self, Problem> {
        let mut declared = DeclaredStyles::default();
        for name in ["styles.xml", CONTENT] {
            if let Ok(part) = archive.by_name(name) {
                // Styles are held in memory, so they get no allowance for markup.
                declared.read(part.take(limits::BYTES as u64))?;
            }
        }
        Ok(declared.resolve())
    }

    /// Whether the sheet that this tag opens is hidden.
    pub(crate) fn hides(&self, sheet: &BytesStart) -> bool {
        let style = attribute(sheet, "table:style-name");
        style.is_some_and(|style| self.hidden_sheet_styles.contains(&style))
    }

    pub(crate) fn format_index(&self, cell_style: &str) -> Option<usize> {
        self.format_indices.get(cell_style).copied()
    }

    pub(crate) fn format(&self, index: usize) -> &NumberFormat {
        &self.formats[index]
    }
}

/// The styles as the file declares them, which refer to each other by name.
#[derive(Default)]
struct DeclaredStyles {
    cell_styles: BTreeMap<String, CellStyle>,
    data_styles: BTreeMap<String, DataStyle>,
    hidden_sheet_styles: BTreeSet<String>,
    /// The name of the style that is being read.
    open_name: String,
    open_data_style: Option<DataStyle>,
    is_in_literal: bool,
}

struct CellStyle {
    data_style: Option<String>,
    parent: Option<String>,
}

/// One section of a number format.
#[derive(Default)]
struct DataStyle {
    code: String,
    /// Each has a condition, and the name of the style that is used in place of this one if it holds.
    alternatives: Vec<(String, String)>,
}

impl DeclaredStyles {
    fn read(&mut self, part: impl Read) -> Result<(), Problem> {
        let mut xml = xml_reader(part);
        let mut buffer = Vec::new();
        loop {
            buffer.clear();
            match xml.read_event_into(&mut buffer).map_err(unreadable)? {
                Event::Eof if xml.buffer_position() >= limits::BYTES as u64 => {
                    return Err(too_large());
                }
                Event::Eof => return Ok(()),
                Event::Start(tag) if tag.name().as_ref() == "office:body" => return Ok(()),
                Event::Start(tag) => self.start(&tag),
                Event::End(tag) => self.end(tag.name().as_ref()),
                Event::Text(text) => self.add_literal(&text),
                Event::GeneralRef(name) => {
                    self.add_literal(&unescape(&format!("&{};", &*name)).map_err(unreadable)?);
                }
                _ => {}
            }
            let styles =
                self.cell_styles.len() + self.data_styles.len() + self.hidden_sheet_styles.len();
            if styles > MAX_STYLES {
                return Err(Problem::too_many(MAX_STYLES, "styles in this workbook"));
            }
        }
    }

    fn start(&mut self, tag: &BytesStart) {
        match tag.name().as_ref() {
            "style:style" => {
                self.open_name = attribute(tag, "style:name").unwrap_or_default();
                if attribute(tag, "style:family").is_none_or(|family| family == "table-cell") {
                    let data_style = attribute(tag, "style:data-style-name");
                    let parent = attribute(tag, "style:parent-style-name");
                    self.cell_styles
                        .insert(self.open_name.clone(), CellStyle { data_style, parent });
                }
            }
            "style:table-properties" => {
                if attribute(tag, "table:display").as_deref() == Some("false") {
                    self.hidden_sheet_styles.insert(std::mem::take(&mut self.open_name));
                }
            }
            "number:text" | "number:currency-symbol" => self.is_in_literal = true,
            name if DATA_STYLES.contains(&name) => {
                self.open_name = attribute(tag, "style:name").unwrap_or_default();
                let code = match name {
                    "number:percentage-style" => "%",
                    "number:time-style" => "[s]",
                    _ => "",
                };
                self.open_data_style =
                    Some(DataStyle { code: code.into(), ..DataStyle::default() });
            }
            _ => {
                if let Some(style) = &mut self.open_data_style {
                    style.add_element(tag);
                }
            }
        }
    }

    fn end(&mut self, name: &str) {
        if name == "number:text" || name == "number:currency-symbol" {
            self.is_in_literal = false;
        }
        if DATA_STYLES.contains(&name)
            && let Some(style) = self.open_data_style.take()
        {
            self.data_styles.insert(std::mem::take(&mut self.open_name), style);
        }
    }

    fn add_literal(&mut self, text: &str) {
        if self.is_in_literal
            && let Some(style) = &mut self.open_data_style
        {
            let text: String =
                text.chars().filter(|&c| c != '"').take(MAX_CODE_CHARACTERS).collect();
            style.add_code(&format!("\"{text}\""));
        }
    }

    fn resolve(self) -> OdsStyles {
        let mut formats = Vec::new();
        let mut indices_by_data_style = BTreeMap::new();
        for (name, style) in &self.data_styles {
            let format = NumberFormat::parse(&self.whole_code(style));
            if !format.is_plain() {
                indices_by_data_style.insert(name, formats.len());
                formats.push(format);
            }
        }
        let mut format_indices = BTreeMap::new();
        for (name, style) in &self.cell_styles {
            if let Some(data_style) = self.inherited_data_style(style)
                && let Some(&index) = indices_by_data_style.get(data_style)
            {
                format_indices.insert(name.clone(), index);
            }
        }
        OdsStyles { formats, format_indices, hidden_sheet_styles: self.hidden_sheet_styles }
    }

    /// Writes a section for each alternative, and then the style's own.
    fn whole_code(&self, style: &DataStyle) -> String {
        let mut code = String::new();
        for (condition, name) in &style.alternatives {
            if let Some(alternative) = self.data_styles.get(name) {
                code += &format!("[{condition}]{};", alternative.code);
            }
        }
        code + &style.code
    }

    fn inherited_data_style<'a>(&'a self, mut style: &'a CellStyle) -> Option<&'a String> {
        for _ in 0..MAX_ANCESTORS {
            if style.data_style.is_some() {
                break;
            }
            style = self.cell_styles.get(style.parent.as_ref()?)?;
        }
        style.data_style.as_ref()
    }
}

impl DataStyle {
    fn add_element(&mut self, tag: &BytesStart) {
        match tag.name().as_ref() {
            "number:number" | "number:scientific-number" | "number:fraction" => {
                self.add_code("0");
                // A factor of 1000 is written as one comma, 1000000 as two, and so on.
                let factor = attribute(tag, "number:display-factor").unwrap_or_default();
                let factor: f64 = factor.parse().unwrap_or(1.0);
                let commas = (factor.log10() / 3.0).round() as u8;
                self.add_code(&",".repeat(commas.into()));
            }
            "style:map" if self.alternatives.len() + 1 < MAX_SECTIONS => {
                let condition = attribute(tag, "style:condition").unwrap_or_default();
                let condition = condition.trim_start_matches("value()").trim().replace("!=", "<>");
                let name = attribute(tag, "style:apply-style-name").unwrap_or_default();
                self.alternatives.push((condition, name));
            }
            _ => {}
        }
    }

    fn add_code(&mut self, code: &str) {
        if self.code.len() < MAX_CODE_CHARACTERS {
            self.code += code;
        }
    }
}
