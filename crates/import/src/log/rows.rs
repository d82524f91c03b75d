//! The rows of a log as they were read, in the order of its files.

use super::labelled::LabelledRows;
use super::numbers::{NumberColumn, NumberFormat};
use super::row::Layout;
use gasdim_model::words::quoted;
use gasdim_model::{DecimalMark, Types};
use gasdim_table::Problem;
use gasdim_table::log::TOO_FINE;
use std::ops::Range;

#[derive(Default)]
pub(crate) struct GatheredRows {
    pub columns: Vec<GatheredColumn>,
    pub runs: Vec<Run>,
    pub parts: Vec<Part>,
    /// Each row's line in its file.
    pub lines: Vec<u32>,
    /// The fingerprint of each row's hash, or 0. It stops after the last row that has one.
    pub ids: Vec<u64>,
    pub id_key: Option<String>,
    /// Each row's position in its block, or the largest number. It stops early too.
    pub positions: Vec<u32>,
    pub position_key: Option<String>,
    /// The names of blocks that have no numbers. A run's block is then a position in this list.
    pub block_names: Option<Vec<String>>,
    /// The blocks that the user has switched off, and that were there.
    pub switched_off: Vec<String>,
    pub labelled: LabelledRows,
    /// The title, and then the notes.
    pub notes: Vec<String>,
    /// Every column but the blocks', in the order in which they first came.
    pub all_keys: Vec<String>,
    pub mark: Option<DecimalMark>,
    pub notices: Vec<Problem>,
}

/// A column to keep, and how to read it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WantedColumn {
    pub key: String,
    /// The key of the file's column that it is read from.
    pub source: String,
    /// `None` for a column of types.
    pub format: Option<NumberFormat>,
    /// Whether it limits nothing, as a fee does not, so that any of its numbers may be rounded unsaid.
    pub may_round: bool,
}

/// The rows of one block that stand, once the log is tidied.
pub(crate) struct TidyBlock {
    pub number: u64,
    pub rows: Vec<u32>,
}

pub(crate) struct GatheredColumn {
    pub wanted: WantedColumn,
    pub values: ColumnValues,
}

impl GatheredColumn {
    /// Whether it was read as `wanted` would be. One that was given up as too fine might not be now.
    fn serves(&self, wanted: &WantedColumn) -> bool {
        let was_stricter = wanted.may_round && !self.wanted.may_round;
        let is_given_up = matches!(self.values, ColumnValues::Unreadable(_));
        self.wanted.key == wanted.key
            && self.wanted.format == wanted.format
            && !(was_stricter && is_given_up)
    }
}

pub(crate) enum ColumnValues {
    Numbers(Box<NumberColumn>),
    Types(Types),
    /// The error of its first bad cell, which matters only if the column turns out to be needed.
    Unreadable(Box<Problem>),
}

/// Rows that follow each other in a file, and are of one version of one block.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub block: u64,
    /// The fingerprint of the block's hash, or 0.
    pub hash: u64,
    pub part: u32,
    /// Its first row. It ends where the next run starts.
    pub start: u32,
}

impl Run {
    pub(crate) fn goes_on_with(&self, next: &Self) -> bool {
        self.block == next.block && self.hash == next.hash && self.part == next.part
    }
}

/// The rows under one header.
pub(crate) struct Part {
    /// `None` if the log has only one file.
    pub file_name: Option<String>,
    pub line: u32,
    pub layout: Layout,
    pub first_row: u32,
    /// For each kept column, whether this header has it.
    pub has_column: Vec<bool>,
}

impl GatheredRows {
    pub(crate) fn len(&self) -> usize {
        self.lines.len()
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.columns.iter().any(|column| column.wanted.source == key)
    }

    pub(crate) fn rows_of_run(&self, run: usize) -> Range<u32> {
        let end = self.runs.get(run + 1).map_or(self.len() as u32, |next| next.start);
        self.runs[run].start..end
    }

    pub(crate) fn run_of(&self, row: u32) -> &Run {
        &self.runs[self.runs.partition_point(|run| run.start <= row) - 1]
    }

    pub(crate) fn part_of(&self, row: u32) -> &Part {
        &self.parts[self.run_of(row).part as usize]
    }

    pub(crate) fn block_name(&self, block: u64) -> String {
        match &self.block_names {
            Some(names) => names[block as usize].clone(),
            None => block.to_string(),
        }
    }

    /// Whether two rows have the same value in every kept column that both of their files have.
    pub(crate) fn are_alike(&self, row: u32, other: u32) -> bool {
        let are_equal = |(index, column): (usize, &GatheredColumn)| {
            let are_equal = match &column.values {
                ColumnValues::Numbers(numbers) => numbers.store.are_equal(row, other),
                ColumnValues::Types(types) => {
                    types.of_row[row as usize] == types.of_row[other as usize]
                }
                ColumnValues::Unreadable(_) => true,
            };
            let is_lacking = |row| self.parts.len() > 1 && !self.part_of(row).has_column[index];
            are_equal || is_lacking(row) || is_lacking(other)
        };
        self.columns.iter().enumerate().all(are_equal)
    }

    pub(crate) fn has_all(&self, wanted: &[WantedColumn]) -> bool {
        wanted.iter().all(|wanted| self.columns.iter().any(|column| column.serves(wanted)))
    }

    /// A resource may be called `hash` or `index`, and then identifies nothing.
    pub(crate) fn forget_identities_that_are_kept(&mut self) {
        if self.id_key.as_ref().is_some_and(|key| self.has(key)) {
            self.ids.clear();
        }
        if self.position_key.as_ref().is_some_and(|key| self.has(key)) {
            self.positions.clear();
        }
    }

    /// Keeps these columns in this order, and drops the others. Each must be there.
    pub(crate) fn keep_only(&mut self, wanted: &[WantedColumn]) {
        let mut columns: Vec<Option<GatheredColumn>> = self.columns.drain(..).map(Some).collect();
        let mut old_indices = Vec::new();
        for wanted in wanted {
            let is_it = |column: &Option<GatheredColumn>| {
                column.as_ref().is_some_and(|column| column.serves(wanted))
            };
            if let Some(index) = columns.iter().position(is_it) {
                let column = columns[index].take();
                self.columns.extend(
                    column.map(|column| GatheredColumn { wanted: wanted.clone(), ..column }),
                );
                old_indices.push(index);
            }
        }
        for part in &mut self.parts {
            part.has_column = old_indices.iter().map(|&index| part.has_column[index]).collect();
        }
    }
}

pub(crate) fn too_fine(number: &str) -> Problem {
    Problem::error(format!("{} {TOO_FINE}", quoted(number)))
}
