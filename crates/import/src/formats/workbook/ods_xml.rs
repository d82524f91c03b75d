//! Steps through the XML of an ods file.

use gasdim_table::Problem;
use quick_xml::events::{BytesStart, Event};
use std::io::{BufReader, Read};

/// The part of the archive that holds the sheets.
pub(crate) const CONTENT: &str = "content.xml";

pub(crate) type XmlReader<R> = quick_xml::Reader<BufReader<R>>;

pub(crate) fn xml_reader<R: Read>(part: R) -> XmlReader<R> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(part));
    let config = reader.config_mut();
    config.expand_empty_elements = true;
    // A tag that is lost in one sheet must not put every later sheet out of step.
    config.check_end_names = false;
    config.allow_unmatched_ends = true;
    reader
}

/// Why the reading of a sheet stopped before its end.
pub(crate) enum Interruption {
    Damage(String),
    /// The next sheet has begun with this tag.
    NextSheet(BytesStart<'static>),
    /// This refuses the whole workbook.
    TooLarge(Problem),
}

impl Interruption {
    pub(crate) fn misplaced() -> Self {
        Self::Damage("its rows and cells are out of order".into())
    }
}

/// Returns the next event inside a sheet, where neither another sheet nor the file's end may come.
pub(crate) fn next_in_sheet<'b>(
    xml: &mut XmlReader<impl Read>,
    buffer: &'b mut Vec<u8>,
) -> Result<Event<'b>, Interruption> {
    buffer.clear();
    match xml.read_event_into(buffer) {
        Ok(Event::Start(tag)) if tag.name().as_ref() == "table:table" => {
            Err(Interruption::NextSheet(tag.into_owned()))
        }
        Ok(Event::Eof) => Err(Interruption::Damage("it is cut short".into())),
        Ok(event) => Ok(event),
        Err(error) => Err(Interruption::Damage(error.to_string())),
    }
}

pub(crate) fn is_cell(name: &str) -> bool {
    matches!(name, "table:table-cell" | "table:covered-table-cell")
}

/// Passes over the element that this tag has opened.
pub(crate) fn skip(xml: &mut XmlReader<impl Read>, tag: &BytesStart) -> Result<(), Interruption> {
    match xml.read_to_end_into(tag.name(), &mut Vec::new()) {
        Ok(_) => Ok(()),
        Err(error) => Err(Interruption::Damage(error.to_string())),
    }
}
