//! Reads a log that is too long for a table, a line at a time. It keeps every number, and the text of a
//! sample, which goes through the same guesses and choices as any table.

mod column;
mod sample;

use super::detect::is_block;
use super::stream::{each_line, unreadable};
use crate::model::{BlockSorter, LogFile, WholeLog, limits};
use crate::table::csv::{Event, fields, push_row, trim};
use crate::table::keywords::{capacity_rank, is_enforced, is_total};
use crate::table::{Problem, ragged};
use column::Column;
use sample::Sample;
use std::io::{BufReader, Read};

const STEP: u64 = 1 << 20;
const MOST_COLUMNS: usize = 100;
/// Of notes, and of rows that are no transactions.
const MOST_OTHER_BYTES: usize = 1 << 20;

pub enum Opened {
    Log(Box<LogFile>),
    /// No log, or one that fits in a table. These bytes have been read of it.
    Other(Vec<u8>),
}

/// Reads a log of up to `most` transactions, if it is long or `even_if_short`.
pub fn open_log(
    source: &mut dyn Read,
    even_if_short: bool,
    most: usize,
) -> Result<Opened, Problem> {
    let mut start = Vec::new();
    let mut read_on =
        |start: &mut Vec<u8>| source.take(STEP).read_to_end(start).map_err(unreadable);
    read_on(&mut start)?;
    let Some(header) = Header::find(&String::from_utf8_lossy(&start)) else {
        return Ok(Opened::Other(start));
    };
    let lines = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte == b'\n').count();
    let mut count = lines(&start);
    while !even_if_short && count <= limits::OPERATIONS && start.len() <= limits::BYTES {
        match read_on(&mut start)? {
            0 => return Ok(Opened::Other(start)),
            read => count += lines(&start[start.len() - read..]),
        }
    }
    let mut reader = Reader::new(header, most)?;
    let whole = BufReader::with_capacity(STEP as usize, start.as_slice().chain(source));
    each_line(whole, |number, line| {
        reader.take(number, line).map_err(|problem| problem.on_line(number))
    })?;
    Ok(Opened::Log(reader.finish().into()))
}

struct Header {
    line: u32,
    delimiter: u8,
    names: Vec<String>,
    block: usize,
}

fn is_note(line: &str) -> bool {
    line.trim_start_matches('\u{feff}').starts_with('#') || line.is_empty()
}

fn cut(line: &str, delimiter: u8) -> Vec<String> {
    let mut cells = Vec::new();
    let _: Result<_, ()> = fields(line, delimiter, |_| false, &mut |event| {
        match event {
            Event::Cell(cell) => cells.push(trim(cell).to_owned()),
            Event::Cells(all) => {
                cells.extend(all.split(delimiter as char).map(|cell| trim(cell).to_owned()))
            }
            _ => {}
        }
        Ok(())
    });
    cells
}

impl Header {
    fn find(start: &str) -> Option<Self> {
        let mut lines = start
            .trim_start_matches('\u{feff}')
            .lines()
            .zip(1..)
            .filter(|(line, _)| !is_note(line));
        lines.by_ref().take(5).find_map(|(text, line)| {
            b",;\t".iter().find_map(|&delimiter| {
                let names = cut(text, delimiter);
                let block =
                    names.iter().position(|name| is_block(name)).filter(|_| names.len() > 1)?;
                Some(Self { line, delimiter, names, block })
            })
        })
    }
}

struct Reader {
    header: Header,
    most: usize,
    /// All but the blocks'.
    columns: Vec<Column>,
    sorter: BlockSorter,
    sample: Sample,
    checksum: crc32fast::Hasher,
    notes: String,
    other_rows: String,
    /// The last transaction, as the strict table writes it.
    row: String,
}

impl Reader {
    fn new(mut header: Header, most: usize) -> Result<Self, Problem> {
        if header.names.len() > MOST_COLUMNS {
            return Err(Problem::too_many(MOST_COLUMNS, "columns in this log").on_line(header.line));
        }
        header.names[..=header.block].rotate_right(1);
        Ok(Self {
            columns: header.names[1..].iter().map(|name| Column::new(name)).collect(),
            header,
            most,
            sorter: BlockSorter::default(),
            sample: Sample::default(),
            checksum: crc32fast::Hasher::new(),
            notes: String::new(),
            other_rows: String::new(),
            row: String::new(),
        })
    }

    fn take(&mut self, number: u32, line: &str) -> Result<(), Problem> {
        if self.notes.len() + self.other_rows.len() > MOST_OTHER_BYTES {
            return Err(Problem::too_many(
                MOST_OTHER_BYTES >> 20,
                "MB of lines that are no transactions",
            ));
        }
        if number < self.header.line || is_note(line) {
            let note = trim(line).trim_start_matches('#').trim();
            self.notes.extend(["# ", note, "\n"].into_iter().filter(|_| !note.is_empty()));
            return Ok(());
        }
        // Nearly every line is strict already, and needs no copy.
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() | matches!(byte, b',' | b'.' | b'_');
        let is_strict = self.header.delimiter == b','
            && self.header.block == 0
            && line.bytes().fold(true, |all, byte| all & is_plain(byte));
        self.row.clear();
        if is_strict && line.starts_with(|c: char| c.is_ascii_digit()) {
            self.row.extend([line, "\n"]);
            let mut start = 0;
            let cell = |bytes: &[u8]| {
                start += bytes.len() + 1;
                &line[start - bytes.len() - 1..start - 1]
            };
            return self.transaction(number, line.as_bytes().split(|&byte| byte == b',').map(cell));
        }
        let mut cells = cut(line, self.header.delimiter);
        cells.resize(cells.len().max(self.header.block + 1), String::new());
        cells[..=self.header.block].rotate_right(1);
        let is_label =
            |cell: &String| capacity_rank(cell).is_some() || is_enforced(cell) || is_total(cell);
        if cells == self.header.names || cells.iter().all(String::is_empty) {
            return Ok(());
        }
        if cells.iter().find(|cell| !cell.is_empty()).is_some_and(is_label) {
            push_row(&mut self.other_rows, cells);
            return Ok(());
        }
        push_row(&mut self.row, &cells);
        self.transaction(number, cells.iter().map(String::as_str))
    }

    fn transaction<'a>(
        &mut self,
        number: u32,
        mut cells: impl Iterator<Item = &'a str>,
    ) -> Result<(), Problem> {
        let block = cells.next().filter(|block| !block.is_empty());
        let block = self
            .sorter
            .push(block.ok_or_else(|| Problem::error("This transaction has no block."))?);
        let mut count = 1;
        for (column, cell) in self.columns.iter_mut().zip(&mut cells) {
            column.push(cell, number);
            count += 1;
        }
        let extra = cells.filter(|cell| !cell.is_empty()).count();
        if count + extra != self.header.names.len() {
            return Err(ragged(count + extra, self.header.names.len()));
        }
        let rows = self.sorter.rows();
        if rows > self.most {
            return Err(Problem::too_many(self.most, "transactions"));
        }
        let most_numbers = self.most * limits::NUMBERS_A_TRANSACTION;
        if rows.is_multiple_of(4096)
            && rows * self.columns.iter().filter(|own| own.holds_numbers()).count() > most_numbers
        {
            return Err(Problem::too_many(most_numbers, "numbers in this log"));
        }
        self.checksum.update(self.row.as_bytes());
        self.sample.offer(block, &self.row);
        Ok(())
    }

    fn finish(mut self) -> LogFile {
        let (transactions, blocks) = (self.sorter.rows(), self.sorter.blocks());
        push_row(&mut self.notes, &self.header.names);
        let columns = self.columns.into_iter().map(|column| column.finish(&self.sorter)).collect();
        LogFile {
            whole: WholeLog { checksum: self.checksum.finalize(), transactions, blocks },
            blocks: self.sorter.finish().into(),
            columns,
            is_short: self.sample.len() == transactions,
            sample: [self.notes, self.sample.text(), self.other_rows],
        }
    }
}
