//! Real transactions, block by block, in a form that is small enough for millions.

use super::{Num, limits};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// What is replayed. Each block's transactions are together, in every column.
#[derive(Clone)]
pub struct Log {
    pub blocks: Arc<LogBlocks>,
    pub resources: Vec<String>,
    /// In shares of a limit: the resources, then the current gas columns that have one.
    pub shares: Vec<WholeColumn>,
    /// The positions in `shares` that limit a block today.
    pub today: Vec<usize>,
    /// A `current gas` column that has no limit. It plays no part in a replay.
    pub gas_without_limit: Option<WholeColumn>,
    pub fee: Option<WholeColumn>,
    pub types: Option<Arc<Types>>,
}

/// Numbers as whole multiples of one unit.
#[derive(Clone)]
pub struct WholeColumn {
    pub values: Arc<Vec<u64>>,
    pub unit: Num,
    /// The sum of `values`, which bounds every total over them.
    pub sum: u128,
}

impl WholeColumn {
    pub fn new(values: Vec<u64>, unit: Num) -> Self {
        let sum = values.iter().map(|&value| u128::from(value)).sum();
        Self { values: values.into(), unit, sum }
    }

    pub fn units_in(&self, rows: Range<usize>) -> u128 {
        if rows.len() == self.values.len() {
            return self.sum;
        }
        self.values[rows].iter().map(|&value| u128::from(value)).sum()
    }

    pub fn total(&self, rows: Range<usize>) -> Num {
        Num::from(self.units_in(rows)) * &self.unit
    }
}

pub struct LogBlocks {
    pub names: Vec<Box<str>>,
    /// Where each one's transactions end.
    ends: Vec<u32>,
    /// The first block whose rows were apart.
    pub scattered: Option<String>,
}

#[derive(Default)]
pub struct Types {
    pub names: Vec<String>,
    pub of_row: Vec<u16>,
    positions: HashMap<String, u16>,
}

/// Identifies a log of which a scenario holds a sample. This is a stored format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WholeLog {
    /// The CRC-32 of its transactions' rows, as the strict table writes them.
    pub checksum: u32,
    pub transactions: usize,
    pub blocks: usize,
}

/// A log that was read as a stream. Its columns get their roles from a table made of `sample`.
pub struct LogFile {
    pub whole: WholeLog,
    pub blocks: Arc<LogBlocks>,
    pub columns: Vec<(String, LogCells)>,
    pub sample: LogSample,
    /// Whether the sample has every row.
    pub is_short: bool,
}

/// Whole blocks from all over a log, as CSV.
pub struct LogSample {
    /// The notes and the header.
    pub head: String,
    pub rows: String,
    /// Rows such as the capacities.
    pub tail: String,
}

impl LogSample {
    pub fn text(&self) -> String {
        [&*self.head, &self.rows, &self.tail].concat()
    }
}

pub enum LogCells {
    Numbers(WholeColumn),
    Types(Arc<Types>),
    /// Why its first cell that is no number cannot be read, with the place.
    Unreadable(String),
}

impl LogBlocks {
    pub fn transactions(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }

    pub fn rows(&self, block: usize) -> Range<usize> {
        block.checked_sub(1).map_or(0, |before| self.ends[before] as usize)
            ..self.ends[block] as usize
    }

    pub fn each(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        (0..self.names.len()).map(|block| self.rows(block))
    }

    pub fn block_of(&self, row: usize) -> usize {
        self.ends.partition_point(|&end| end as usize <= row)
    }

    /// The positions of `wanted` among `count` blocks: one from each of as many equal stretches,
    /// at a seeded random place in it. A fixed stride would miss whatever recurs between its steps.
    pub fn sample(count: usize, wanted: usize) -> impl Iterator<Item = usize> {
        let count = count as u64;
        let wanted = count.min(wanted as u64);
        let mut random = fastrand::Rng::with_seed(0);
        (0..wanted).map(move |stretch| {
            random.u64(stretch * count / wanted..(stretch + 1) * count / wanted) as usize
        })
    }
}

impl Types {
    /// Beyond the limit, further types count as one.
    pub fn push(&mut self, name: &str) {
        let name = if name.is_empty() { "(no type)" } else { name };
        let is_full = self.names.len() >= limits::TYPES;
        let name = if is_full && !self.positions.contains_key(name) { "(others)" } else { name };
        let position = self.positions.get(name).copied().unwrap_or_else(|| {
            self.positions.insert(name.into(), self.names.len() as u16);
            self.names.push(name.into());
            self.names.len() as u16 - 1
        });
        self.of_row.push(position);
    }
}

/// Numbers blocks in the order in which they first come, and gathers the rows of each.
#[derive(Default)]
pub struct BlockSorter {
    names: Vec<Box<str>>,
    positions: HashMap<Box<str>, u32>,
    of_row: Vec<u32>,
    scattered: Option<String>,
}

impl BlockSorter {
    /// Takes the next row's block, and returns its number.
    pub fn push(&mut self, name: &str) -> usize {
        let last = self.of_row.last().copied().filter(|&last| *self.names[last as usize] == *name);
        let block = last.unwrap_or_else(|| {
            let next = self.names.len() as u32;
            let block = *self.positions.entry(name.into()).or_insert(next);
            if block == next {
                self.names.push(name.into());
            } else {
                self.scattered.get_or_insert_with(|| name.into());
            }
            block
        });
        self.of_row.push(block);
        block as usize
    }

    pub fn rows(&self) -> usize {
        self.of_row.len()
    }

    pub fn blocks(&self) -> usize {
        self.names.len()
    }

    fn sizes(&self) -> Vec<u32> {
        let mut sizes = vec![0; self.names.len()];
        self.of_row.iter().for_each(|&block| sizes[block as usize] += 1);
        sizes
    }

    /// A value for each row, with each block's together.
    pub fn gathered<T: Copy>(&self, values: Vec<T>) -> Vec<T> {
        if self.scattered.is_none() {
            return values;
        }
        let starts =
            self.sizes().into_iter().scan(0, |end, size| Some(std::mem::replace(end, *end + size)));
        let (mut next, mut gathered): (Vec<u32>, _) = (starts.collect(), values.clone());
        for (&block, value) in self.of_row.iter().zip(values) {
            gathered[next[block as usize] as usize] = value;
            next[block as usize] += 1;
        }
        gathered
    }

    pub fn finish(self) -> LogBlocks {
        let ends = self
            .sizes()
            .into_iter()
            .scan(0, |end, size| Some(*end + size).inspect(|own| *end = *own));
        LogBlocks { ends: ends.collect(), names: self.names, scattered: self.scattered }
    }
}
