//! The one interface between every format of log and whatever reads its rows.
// Only Parquet has binary cells, and can leave a column unread.
#![cfg_attr(any(not(feature = "parquet"), target_family = "wasm"), allow(dead_code))]

use gasdim_model::Formula;
use gasdim_table::Problem;
use std::borrow::Cow;

/// A cell, before anything is known of its column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    /// A JSON record does not have this field.
    Absent,
    /// The format itself says that there is no value.
    Null,
    /// Most cells are plain digits, so a source that sees them reads them at once.
    Integer(u64),
    /// Trimmed, and empty for a blank cell.
    Text(&'a str),
    Binary(&'a [u8]),
}

impl<'a> Cell<'a> {
    /// Reads text as an integer if it would be written the same way again.
    pub(crate) fn of(text: &'a str) -> Self {
        match gasdim_table::number::plain(text) {
            Some(integer) if text.len() == 1 || !text.starts_with('0') => Self::Integer(integer),
            _ => Self::Text(text),
        }
    }

    pub(crate) fn is_blank(self) -> bool {
        matches!(self, Self::Absent | Self::Null | Self::Text(""))
    }

    pub(crate) fn text(self) -> Cow<'a, str> {
        match self {
            Self::Absent | Self::Null => "".into(),
            Self::Integer(integer) => integer.to_string().into(),
            Self::Text(text) => text.into(),
            Self::Binary(bytes) => hexadecimal(bytes).into(),
        }
    }
}

fn hexadecimal(bytes: &[u8]) -> String {
    let mut text = String::from("0x");
    for byte in bytes {
        text.extend(char::from_digit((byte >> 4).into(), 16));
        text.extend(char::from_digit((byte & 15).into(), 16));
    }
    text
}

/// The columns of the rows that follow.
#[derive(Clone, Debug, Default)]
pub(crate) struct Header {
    pub line: u32,
    /// As the file spells them.
    pub names: Vec<String>,
    /// The position of the column that gives each row's block.
    pub block: usize,
    pub layout: Layout,
}

/// What a format's rows are like.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Layout {
    /// Lines that people may have typed, with this delimiter between the cells.
    Lines(u8),
    /// JSON records, each of which may leave fields out or bring new ones.
    #[default]
    Records,
    /// Typed columns. Rows have numbers and no lines, and none of them holds capacities.
    Columns,
}

/// Why a source stopped before its end.
#[derive(Debug)]
pub(crate) enum Halt {
    /// The sink has seen all that it needs.
    Enough,
    NotALog,
    Problem(Box<Problem>),
}

impl From<Problem> for Halt {
    fn from(problem: Problem) -> Self {
        Self::Problem(problem.into())
    }
}

/// Takes the rows of a log from its sources.
pub(crate) trait RowSink {
    /// A file begins, or its header comes again.
    fn begin(&mut self, header: &Header) -> Result<(), Halt>;

    /// A JSON record has brought new fields, which are now at the end of the header.
    fn widen(&mut self, header: &Header) -> Result<(), Halt>;

    /// Whether the cells at this position matter. A source may give the others as absent.
    fn wants(&self, position: usize) -> bool;

    /// The cells are in the header's order. A line of text may have too few or too many.
    fn row(&mut self, line: u32, cells: &[Cell]) -> Result<(), Halt>;

    /// A line that holds a formula.
    fn formula(&mut self, line: u32, formula: Formula) -> Result<(), Halt>;

    /// A line of prose, such as the title.
    fn note(&mut self, line: u32, text: &str) -> Result<(), Halt>;
}
