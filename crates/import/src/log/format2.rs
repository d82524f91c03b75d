//! How the first links with samples took a log's file: every row as it stood, with every column. It
//! is frozen, so that such a link still knows its file by its checksum. Never change what it accepts.

use super::read::Restored;
use crate::stream::unpacked;
use gasdim_model::{
    Amount, BlockSorter, LogCells, LogFile, Num, Role, Types, WholeColumn, WholeLog, limits,
};
use gasdim_table::csv::{push_row, rows_of_cells};
use gasdim_table::keywords::{before_brackets, capacity_rank, declared, declared_without_capacity};
use gasdim_table::keywords::{is_enforced, is_total, spells};
use gasdim_table::number::strict;
use gasdim_table::{Grid, Roles};
use std::io::{BufRead, BufReader, Read};

const BLOCK_NAMES: [&str; 6] =
    ["block", "blocknumber", "blocknum", "blockno", "blockheight", "blockid"];
const MAX_LINE_BYTES: u64 = 1 << 16;
/// The header is among this many lines that are no notes.
const HEADER_LINES: usize = 5;

/// `None` if the file is not the log that `sample` was taken from.
pub(crate) fn restore(
    sample: &Grid,
    whole: &WholeLog,
    file: impl Read,
    max_transactions: usize,
) -> Option<Restored> {
    if whole.transactions > max_transactions {
        return None;
    }
    let mut lines = lines(BufReader::new(unpacked(file).ok()?));
    let header = lines.by_ref().take(HEADER_LINES).find_map(|line| Header::of(&line))?;
    let mut columns = columns_of(sample, &header);

    let mut sorter = BlockSorter::default();
    let mut checksum = crc32fast::Hasher::new();
    // The rows' text is kept for as long as they would fit in a table.
    let mut all_rows = Some(String::new());
    for line in lines {
        let Some(cells) = header.transaction(&line) else { continue };
        sorter.push(&cells[0]);
        if sorter.rows() > whole.transactions {
            return None;
        }
        for column in &mut columns {
            column.push(cells.get(column.position)?);
        }
        let mut row = String::new();
        push_row(&mut row, &cells);
        checksum.update(row.as_bytes());
        all_rows
            .take_if(|rows| sorter.rows() > limits::OPERATIONS || rows.len() > limits::BYTES / 2);
        if let Some(rows) = &mut all_rows {
            rows.push_str(&row);
        }
    }
    let found = WholeLog {
        checksum: checksum.finalize(),
        transactions: sorter.rows(),
        blocks: sorter.blocks(),
    };
    if found != *whole {
        return None;
    }

    let is_in_place = |column: usize| is_called(&header.names[column], &sample.column_name(column));
    if let Some(rows) = all_rows
        && header.names.len() == sample.width()
        && (1..sample.width()).all(is_in_place)
    {
        return Some(Restored::Table(sample.with_rows(&rows)));
    }
    let columns = columns.into_iter().filter_map(|column| column.finish(&sorter)).collect();
    Some(Restored::File(LogFile { whole: found, blocks: sorter.finish().into(), columns }.into()))
}

/// The lines that are no notes. They end early at one that is too long or cannot be read.
fn lines(mut file: impl BufRead) -> impl Iterator<Item = String> {
    let all_lines = std::iter::from_fn(move || {
        let mut bytes = Vec::new();
        let length = file.by_ref().take(MAX_LINE_BYTES + 2).read_until(b'\n', &mut bytes).ok()?;
        let line = String::from_utf8_lossy(&bytes);
        let line = line.trim_start_matches('\u{feff}').trim_end_matches([' ', '\r', '\n']);
        (1..=MAX_LINE_BYTES + 1).contains(&(length as u64)).then(|| line.to_owned())
    });
    all_lines.filter(|line| !line.is_empty() && !line.starts_with('#'))
}

struct Header {
    delimiter: u8,
    /// With the blocks' column moved to the front.
    names: Vec<String>,
    block: usize,
}

impl Header {
    fn of(line: &str) -> Option<Self> {
        b",;\t".iter().find_map(|&delimiter| {
            let mut names = rows_of_cells(line, delimiter).pop().filter(|names| names.len() > 1)?;
            let is_block =
                |name: &String| BLOCK_NAMES.iter().any(|word| spells(before_brackets(name), word));
            let block = names.iter().position(is_block)?;
            names[..=block].rotate_right(1);
            Some(Self { delimiter, names, block })
        })
    }

    /// A line's cells with the block first; `None` if it is no transaction.
    fn transaction(&self, line: &str) -> Option<Vec<String>> {
        let mut cells = rows_of_cells(line, self.delimiter).pop()?;
        cells.resize(cells.len().max(self.block + 1), String::new());
        cells[..=self.block].rotate_right(1);
        let first = cells.iter().find(|cell| !cell.is_empty())?;
        let is_label = capacity_rank(first).is_some() || is_enforced(first) || is_total(first);
        (!is_label && cells != self.names).then_some(cells)
    }
}

fn is_called(header: &str, name: &str) -> bool {
    declared(header).1 == name
        || declared_without_capacity(header).is_some_and(|found| found.1 == name)
}

struct Column {
    name: String,
    /// Among a row's cells.
    position: usize,
    cells: Cells,
}

enum Cells {
    /// In units of this decimal place.
    Numbers(Vec<u64>, u8),
    Types(Types),
    Unreadable,
}

/// The file's columns that the sample has.
fn columns_of(sample: &Grid, header: &Header) -> Vec<Column> {
    let mut columns: Vec<Column> = Vec::new();
    for (column, role) in Roles::of(sample).columns.into_iter().enumerate().skip(1) {
        let name = sample.column_name(column);
        let is_free = |position: &usize| columns.iter().all(|column| column.position != *position);
        let position =
            (1..header.names.len()).filter(is_free).find(|&at| is_called(&header.names[at], &name));
        let cells = if role == Role::Type {
            Cells::Types(Types::default())
        } else {
            Cells::Numbers(Vec::new(), 0)
        };
        if let Some(position) = position {
            columns.push(Column { name, position, cells });
        }
    }
    columns
}

impl Column {
    fn push(&mut self, cell: &str) {
        match &mut self.cells {
            Cells::Numbers(values, places) => {
                if push_decimal(values, places, cell).is_none() {
                    self.cells = Cells::Unreadable;
                }
            }
            Cells::Types(types) => types.push(cell),
            Cells::Unreadable => {}
        }
    }

    fn finish(self, sorter: &BlockSorter) -> Option<(String, LogCells)> {
        let cells = match self.cells {
            Cells::Numbers(values, places) => {
                let unit = Num::ONE / Num::from(10u64.pow(places.into()));
                LogCells::Numbers(WholeColumn::new(sorter.gathered(values), unit))
            }
            Cells::Types(mut types) => {
                types.of_row = sorter.gathered(std::mem::take(&mut types.of_row));
                LogCells::Types(types.into())
            }
            Cells::Unreadable => return None,
        };
        Some((self.name, cells))
    }
}

fn push_decimal(values: &mut Vec<u64>, places: &mut u8, cell: &str) -> Option<()> {
    let Ok(Amount::Decimal { digits, places: cell_places }) = strict(cell) else { return None };
    let shifted = |value: u64, by: u8| value.checked_mul(10u64.pow(by.into()));
    if cell_places > *places {
        for value in values.iter_mut() {
            *value = shifted(*value, cell_places - *places)?;
        }
        *places = cell_places;
    }
    values.push(shifted(digits, *places - cell_places)?);
    Some(())
}
