//! Real transactions, block by block, in a form that is small enough for millions.

use super::{Amount, Num, common_denominator, limits};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// A line in the notes of a log whose rows are no totals, even if no block has more than one.
pub const ROWS_ARE_TRANSACTIONS: &str = "Rows: transactions";
/// A line of the notes that opens with this is about the formulas, and goes where they go.
pub const MODEL_NOTE: &str = "Model: ";
/// Formulas that define this are for blocks that paid Glamsterdam's prices.
pub const GLAMSTERDAM_CONSTANT: &str = "gas_a_state_byte";

/// A log as a replay reads it, column by column. In every column, the transactions of one block are
/// next to each other.
#[derive(Clone)]
pub struct Log {
    pub blocks: Arc<LogBlocks>,
    pub resources: Vec<String>,
    /// The resources, and then the `current gas` columns that have a limit. Each column's unit is a
    /// share of its limit.
    pub shares: Vec<WholeColumn>,
    /// The positions in `shares` that limit a block today.
    pub today: Vec<usize>,
    /// A `current gas` column that has no limit. It plays no part in a replay.
    pub gas_without_limit: Option<WholeColumn>,
    /// The dimensions of every proposal, one after another. Each unit is a share of its limit.
    pub proposals: Vec<WholeColumn>,
    /// The parts of the branches of today's gas and of those dimensions, in plain amounts. Only a
    /// digest needs them, so they are there only for a log's file.
    pub branch_parts: Vec<WholeColumn>,
    pub fee: Option<WholeColumn>,
    pub types: Option<Arc<Types>>,
}

/// A column of numbers, stored as integer multiples of one unit.
#[derive(Clone, Serialize, Deserialize)]
pub struct WholeColumn {
    pub values: Arc<Vec<u64>>,
    #[serde(with = "as_text")]
    pub unit: Num,
    /// The sum of `values`, which bounds every total over them.
    pub sum: u128,
}

/// Writes an exact number as its fraction.
mod as_text {
    use super::Num;
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub(super) fn serialize<S: Serializer>(number: &Num, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(number)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Num, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}

impl WholeColumn {
    /// The error holds the numbers [`rounded`](Self::rounded), if they need more than 64 bits over
    /// their common denominator.
    pub fn of<'a>(amounts: impl Iterator<Item = &'a Amount> + Clone) -> Result<Self, Self> {
        if let Some(words) = amounts.clone().map(Amount::as_word).collect() {
            return Ok(Self::new(words, Num::ONE));
        }
        let numbers: Vec<Num> = amounts.map(Amount::exact).collect();
        let (numerators, denominator) = common_denominator(numbers.iter());
        match numerators.iter().map(u64::try_from).collect() {
            Ok(values) => Ok(Self::new(values, Num::ONE / denominator)),
            Err(_) => Err(Self::rounded(numbers.len(), &|row| numbers[row].clone())),
        }
    }

    /// The same numbers as shares of a limit.
    pub fn over(self, limit: &Num) -> Self {
        Self { unit: self.unit / limit, ..self }
    }

    /// Rounds `count` numbers to the decimal place that leaves the largest with 19 digits. This is
    /// for fees, which limit nothing, and which come in any size and precision.
    pub fn rounded(count: usize, number: &dyn Fn(usize) -> Num) -> Self {
        let largest = (0..count).map(number).max().unwrap_or(Num::ZERO);
        let ten = Num::from(10u8);
        let most_units = Num::from(10u64.pow(19));
        let mut unit = Num::ONE;
        while largest >= &unit * &most_units {
            unit *= &ten;
        }
        while !largest.is_zero() && &largest * &ten < &unit * &most_units {
            unit /= &ten;
        }
        let units = |at: usize| u64::try_from((number(at) / &unit).round()).unwrap_or(u64::MAX);
        Self::new((0..count).map(units).collect(), unit.clone())
    }

    pub fn new(values: Vec<u64>, unit: Num) -> Self {
        let sum = values.iter().map(|&value| u128::from(value)).sum();
        Self { values: values.into(), unit, sum }
    }

    /// The sum of the values in `rows`, as a count of units.
    pub fn units_in(&self, rows: Range<usize>) -> u128 {
        if rows.len() == self.values.len() {
            return self.sum;
        }
        self.values[rows].iter().map(|&value| u128::from(value)).sum()
    }

    /// The sum of the numbers in `rows`.
    pub fn total(&self, rows: Range<usize>) -> Num {
        Num::from(self.units_in(rows)) * &self.unit
    }
}

/// The blocks of a log, and which rows belong to each.
#[derive(Serialize, Deserialize)]
pub struct LogBlocks {
    pub names: Vec<Box<str>>,
    /// For each block, the row after its last.
    ends: Vec<u32>,
    /// The first block whose rows were not next to each other in the input.
    pub scattered: Option<String>,
}

/// The type of each transaction in a log.
#[derive(Default, Serialize, Deserialize)]
pub struct Types {
    pub names: Vec<String>,
    /// For each row, the position of its type in `names`.
    pub of_row: Vec<u16>,
    #[serde(skip)]
    positions: HashMap<String, u16>,
}

/// Identifies a log of which a scenario holds a sample. This is a stored format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WholeLog {
    /// The CRC-32 of its transactions. docs/formats.md says of which bytes.
    pub checksum: u32,
    pub transactions: usize,
    pub blocks: usize,
}

/// All the rows of a log that is too long for a table. Its columns get their roles and limits from
/// the table of its sample, by their names.
#[derive(Clone, Serialize, Deserialize)]
pub struct LogFile {
    pub whole: WholeLog,
    pub blocks: Arc<LogBlocks>,
    pub columns: Vec<(String, LogCells)>,
}

/// What one column of a [`LogFile`] holds.
#[derive(Clone, Serialize, Deserialize)]
pub enum LogCells {
    Numbers(WholeColumn),
    Types(Arc<Types>),
}

impl LogBlocks {
    /// `ends` has, for each block, the row after its last.
    pub fn new(names: Vec<Box<str>>, ends: Vec<u32>) -> Self {
        Self { names, ends, scattered: None }
    }

    pub fn transactions(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }

    pub fn rows(&self, block: usize) -> Range<usize> {
        let start = if block == 0 { 0 } else { self.ends[block - 1] };
        start as usize..self.ends[block] as usize
    }

    /// The rows of each block in turn.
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
            let start = stretch * count / wanted;
            let end = (stretch + 1) * count / wanted;
            random.u64(start..end) as usize
        })
    }
}

impl Types {
    const NO_TYPE: &str = "(no type)";

    /// A row's type as a cell of a table.
    pub fn text(&self, row: usize) -> &str {
        let name = &self.names[usize::from(self.of_row[row])];
        if name == Self::NO_TYPE { "" } else { name }
    }

    /// The types of these rows alone, numbered in the order in which they first come.
    pub fn of_rows(&self, rows: &[u32]) -> Self {
        let mut types = Self::default();
        let mut new_positions = vec![None; self.names.len()];
        for &row in rows {
            let old = usize::from(self.of_row[row as usize]);
            let position =
                *new_positions[old].get_or_insert_with(|| types.add_name(&self.names[old]));
            types.of_row.push(position);
        }
        types
    }

    /// Takes the next row's type. Once there are [`limits::TYPES`] types, all new ones count as
    /// one.
    pub fn push(&mut self, name: &str) {
        let name = if name.is_empty() { Self::NO_TYPE } else { name };
        let is_full = self.names.len() >= limits::TYPES;
        let name = if is_full && !self.positions.contains_key(name) { "(others)" } else { name };
        let position = match self.positions.get(name) {
            Some(&position) => position,
            None => self.add_name(name),
        };
        self.of_row.push(position);
    }

    fn add_name(&mut self, name: &str) -> u16 {
        let position = self.names.len() as u16;
        self.positions.insert(name.into(), position);
        self.names.push(name.into());
        position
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
        let block = match self.of_row.last() {
            // Most rows are in the same block as the row before, which saves a look-up.
            Some(&previous) if *self.names[previous as usize] == *name => previous,
            _ => self.switch_to(name),
        };
        self.of_row.push(block);
        block as usize
    }

    /// The number of a block that the previous row is not in. It is either new, or scattered.
    fn switch_to(&mut self, name: &str) -> u32 {
        let next_number = self.names.len() as u32;
        let block = *self.positions.entry(name.into()).or_insert(next_number);
        if block == next_number {
            self.names.push(name.into());
        } else if self.scattered.is_none() {
            self.scattered = Some(name.into());
        }
        block
    }

    pub fn rows(&self) -> usize {
        self.of_row.len()
    }

    pub fn blocks(&self) -> usize {
        self.names.len()
    }

    /// Where each block's rows end, once they are gathered.
    fn ends(&self) -> Vec<u32> {
        let mut ends = vec![0; self.names.len()];
        for &block in &self.of_row {
            ends[block as usize] += 1;
        }
        // A running sum turns the sizes of the blocks into their ends.
        let mut rows_so_far = 0;
        for end in &mut ends {
            rows_so_far += *end;
            *end = rows_so_far;
        }
        ends
    }

    /// Takes a value for each row, and puts those of each block together, keeping their order.
    pub fn gathered<T: Copy>(&self, values: Vec<T>) -> Vec<T> {
        if self.scattered.is_none() {
            return values;
        }
        // Each block starts where the one before it ends.
        let mut next_row = self.ends();
        next_row.insert(0, 0);
        let mut gathered = values.clone();
        for (&block, value) in self.of_row.iter().zip(values) {
            let row = &mut next_row[block as usize];
            gathered[*row as usize] = value;
            *row += 1;
        }
        gathered
    }

    pub fn finish(self) -> LogBlocks {
        LogBlocks { ends: self.ends(), names: self.names, scattered: self.scattered }
    }
}
