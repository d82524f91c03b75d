//! Reads a log that is too long for a table, a line at a time. It keeps every number, and the text of a
//! sample, which goes through the same guesses and choices as any table.

mod column;
mod sample;

use super::detect::is_block;
use super::stream::{each_line, unreadable};
use column::Column;
use gasdim_model::{BlockSorter, LogFile, LogSample, WholeLog, limits};
use gasdim_table::csv::{push_row, rows_of_cells, trim};
use gasdim_table::keywords::{capacity_rank, is_enforced, is_total};
use gasdim_table::{Problem, ragged};
use sample::Sample;
use std::io::Read;

const STEP: u64 = 1 << 20;
const MAX_COLUMNS: usize = 100;
/// Of notes, and of rows that are no transactions.
const MAX_OTHER_BYTES: usize = 1 << 20;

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
    each_line(start.as_slice().chain(source), |number, line| {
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
    line.starts_with('#') || line.is_empty()
}

fn cut(line: &str, delimiter: u8) -> Vec<String> {
    rows_of_cells(line, delimiter).pop().unwrap_or_default()
}

/// Whether the line is nothing but numbers of up to 19 digits with commas between them.
fn whole_numbers(line: &str, numbers: &mut Vec<u64>) -> bool {
    numbers.clear();
    let (mut value, mut digits) = (0u64, 0);
    for byte in line.bytes() {
        match byte {
            b'0'..=b'9' => {
                (value, digits) =
                    (value.wrapping_mul(10).wrapping_add(u64::from(byte - b'0')), digits + 1)
            }
            b',' if (1..20).contains(&digits) => {
                numbers.push(value);
                (value, digits) = (0, 0);
            }
            _ => return false,
        }
    }
    numbers.push(value);
    (1..20).contains(&digits)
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
    /// The last transactions, which the checksum takes in together.
    rows: String,
    numbers: Vec<u64>,
}

impl Reader {
    fn new(mut header: Header, most: usize) -> Result<Self, Problem> {
        if header.names.len() > MAX_COLUMNS {
            return Err(Problem::too_many(MAX_COLUMNS, "columns in this log").on_line(header.line));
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
            rows: String::new(),
            numbers: Vec::new(),
        })
    }

    fn take(&mut self, number: u32, line: &str) -> Result<(), Problem> {
        if self.notes.len() + self.other_rows.len() > MAX_OTHER_BYTES {
            return Err(Problem::too_many(
                MAX_OTHER_BYTES >> 20,
                "MB of lines that are no transactions",
            ));
        }
        if number < self.header.line || is_note(line) {
            let note = trim(line).trim_start_matches('#').trim();
            self.notes.extend(["# ", note, "\n"].into_iter().filter(|_| !note.is_empty()));
            return Ok(());
        }
        // Nearly every line is whole numbers, and strict already.
        let is_plain = self.header.delimiter == b',' && self.header.block == 0;
        if is_plain
            && whole_numbers(line, &mut self.numbers)
            && self.numbers.len() == self.header.names.len()
        {
            let values = self.columns.iter_mut().zip(&self.numbers[1..]);
            values.for_each(|(column, &value)| column.push_whole(value, number));
            let block = &line[..line.bytes().position(|byte| byte == b',').unwrap_or(0)];
            return self.transaction(block, |rows| {
                rows.push_str(line);
                rows.push('\n');
            });
        }
        // The same with decimals or words, which needs no copy of each cell either.
        let is_bare = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b',' | b'.' | b'_');
        if is_plain && line.starts_with(|c: char| c.is_ascii_digit()) && line.bytes().all(is_bare) {
            let block = self.cells(number, line.split(','))?;
            return self.transaction(block, |rows| rows.extend([line, "\n"]));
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
        let block = self.cells(number, cells.iter().map(String::as_str))?;
        self.transaction(block, |rows| push_row(rows, &cells))
    }

    /// Gives each column its cell, and returns the block's.
    fn cells<'a>(
        &mut self,
        number: u32,
        mut cells: impl Iterator<Item = &'a str>,
    ) -> Result<&'a str, Problem> {
        let block = cells.next().filter(|block| !block.is_empty());
        let mut count = 1;
        for (column, cell) in self.columns.iter_mut().zip(&mut cells) {
            column.push(cell, number);
            count += 1;
        }
        let extra = cells.filter(|cell| !cell.is_empty()).count();
        if count + extra != self.header.names.len() {
            return Err(ragged(count + extra, self.header.names.len()));
        }
        block.ok_or_else(|| Problem::error("This transaction has no block."))
    }

    /// `write` adds its row as the strict table has it.
    fn transaction(&mut self, block: &str, write: impl FnOnce(&mut String)) -> Result<(), Problem> {
        let (block, rows) = (self.sorter.push(block), self.sorter.rows());
        if rows > self.most {
            return Err(Problem::too_many(self.most, "transactions"));
        }
        let most_numbers = self.most * limits::NUMBERS_A_TRANSACTION;
        if rows.is_multiple_of(4096)
            && rows * self.columns.iter().filter(|own| own.holds_numbers()).count() > most_numbers
        {
            return Err(Problem::too_many(most_numbers, "numbers in this log"));
        }
        if self.rows.len() > 1 << 14 {
            self.checksum.update(self.rows.as_bytes());
            self.rows.clear();
        }
        let start = self.rows.len();
        write(&mut self.rows);
        self.sample.offer(block, &self.rows[start..]);
        Ok(())
    }

    fn finish(mut self) -> LogFile {
        self.checksum.update(self.rows.as_bytes());
        let (transactions, blocks) = (self.sorter.rows(), self.sorter.blocks());
        push_row(&mut self.notes, &self.header.names);
        let columns = self.columns.into_iter().map(|column| column.finish(&self.sorter)).collect();
        LogFile {
            whole: WholeLog { checksum: self.checksum.finalize(), transactions, blocks },
            blocks: self.sorter.finish().into(),
            columns,
            is_short: self.sample.len() == transactions,
            sample: LogSample { head: self.notes, rows: self.sample.text(), tail: self.other_rows },
        }
    }
}
