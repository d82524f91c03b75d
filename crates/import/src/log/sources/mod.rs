//! Where the rows of a log come from. Each format cuts its input into rows, gives them to a
//! [`RowSink`], and decides nothing about what a cell means.

mod framed;
mod json;
mod json_events;
mod json_record;
#[cfg(all(feature = "parquet", not(target_family = "wasm")))]
mod parquet;
#[cfg(feature = "parquet")]
mod parquet_lists;
#[cfg(feature = "parquet")]
mod parquet_pages;
mod separated;

use super::row::{Halt, RowSink};
use crate::choices::Choices;
use crate::detect::Frame;
use crate::formats::{is_parquet, parquet_elsewhere};
use crate::stream::{self, Pipe, unreadable};
use std::io::{self, Read};

/// How much of a file is searched for its header.
const START_BYTES: u64 = 1 << 18;

type Opener<'a> = Box<dyn FnMut() -> io::Result<Box<dyn Read + 'a>> + 'a>;

/// One file of a log.
pub struct LogSource<'a> {
    /// It stands in messages, when a log has several files.
    pub name: String,
    content: Content<'a>,
}

enum Content<'a> {
    /// Bytes that can be read from their start any number of times.
    Reopened(Opener<'a>),
    Pipe(Pipe<'a>),
    #[cfg(feature = "parquet")]
    Parquet(std::path::PathBuf),
    /// A table that was found in a document.
    Framed(&'a Frame),
}

/// Which reading of a source this is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pass {
    /// A look at its first rows, after which it is read again.
    Survey,
    /// It is refused at once if it says that it has more than this many rows.
    AllRows(usize),
}

impl<'a> LogSource<'a> {
    pub fn of_text(text: &'a str) -> Self {
        Self::reopened("", move || Ok(Box::new(text.as_bytes())))
    }

    /// `open` gives the bytes from their start, as often as it is called.
    pub fn reopened(name: &str, open: impl FnMut() -> io::Result<Box<dyn Read + 'a>> + 'a) -> Self {
        Self { name: name.into(), content: Content::Reopened(Box::new(open)) }
    }

    /// Bytes that come only once, such as standard input.
    pub fn piped(name: &str, bytes: impl Read + 'a) -> Self {
        Self { name: name.into(), content: Content::Pipe(Pipe::new(Box::new(bytes))) }
    }

    #[cfg(feature = "parquet")]
    pub fn parquet(name: &str, path: std::path::PathBuf) -> Self {
        Self { name: name.into(), content: Content::Parquet(path) }
    }

    pub(crate) fn framed(frame: &'a Frame) -> Self {
        Self { name: String::new(), content: Content::Framed(frame) }
    }

    pub(crate) fn is_pipe(&self) -> bool {
        matches!(self.content, Content::Pipe(_))
    }

    /// The file's own bytes, for a reader of tables. A pipe has none left afterwards.
    pub fn bytes(&mut self) -> io::Result<Box<dyn Read + '_>> {
        self.open(Pass::AllRows(usize::MAX))
    }

    fn open(&mut self, pass: Pass) -> io::Result<Box<dyn Read + '_>> {
        match &mut self.content {
            Content::Reopened(open) => Ok(open()?),
            Content::Pipe(pipe) => match pass {
                Pass::Survey => Ok(Box::new(pipe.recording())),
                Pass::AllRows(_) => Ok(Box::new(pipe.last_reading()?)),
            },
            _ => Err(io::Error::other("it is not text")),
        }
    }

    pub(crate) fn read(
        &mut self,
        pass: Pass,
        choices: Choices,
        sink: &mut dyn RowSink,
    ) -> Result<(), Halt> {
        match &self.content {
            Content::Framed(frame) => return framed::read(frame, sink),
            #[cfg(all(feature = "parquet", not(target_family = "wasm")))]
            Content::Parquet(path) => return parquet::read(path, pass, choices, sink),
            #[cfg(all(feature = "parquet", target_family = "wasm"))]
            Content::Parquet(path) => return Err(parquet_elsewhere(&path.to_string_lossy()).into()),
            _ => {}
        }
        let name = self.name.clone();
        let bytes = self.open(pass).and_then(stream::unpacked).map_err(unreadable)?;
        let (start, bytes) = stream::peeked(bytes, START_BYTES).map_err(unreadable)?;
        if is_parquet(&start) {
            return Err(parquet_elsewhere(&name).into());
        }
        let (start, whole) =
            stream::peeked(as_utf8(&start, bytes), START_BYTES).map_err(unreadable)?;
        let start_text = String::from_utf8_lossy(&start);
        if json::is_start(&start_text) {
            return json::read(whole, choices, sink);
        }
        separated::read(&start_text, whole, choices, sink)
    }
}

/// Decodes UTF-16 and old code pages, by the same guess as for a table.
#[cfg(feature = "files")]
fn as_utf8<'a>(start: &[u8], bytes: impl Read + 'a) -> Box<dyn Read + 'a> {
    let Some(encoding) = crate::formats::other_than_utf8(start) else { return Box::new(bytes) };
    let mut decoder = encoding_rs_io::DecodeReaderBytesBuilder::new();
    Box::new(decoder.encoding(Some(encoding)).build(bytes))
}

#[cfg(not(feature = "files"))]
fn as_utf8(_start: &[u8], bytes: impl Read) -> impl Read {
    bytes
}
