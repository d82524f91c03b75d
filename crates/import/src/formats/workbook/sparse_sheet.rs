//! Gathers a sheet's cells within the limits, and writes them as CSV text.

use super::too_large;
use crate::value::is_value;
use calamine::Dimensions;
use gasdim_model::limits;
use gasdim_table::number::MERGED;
use gasdim_table::{Problem, csv_row};
use std::collections::BTreeMap;

/// This is the height of an Excel sheet. Rows further down than that lose their true line.
const MAX_BLANK_LINES: u32 = 1 << 20;

/// A sheet's cells that are not empty, by row and column.
pub(crate) struct SparseSheet<'a> {
    rows: BTreeMap<u32, BTreeMap<u32, String>>,
    first_column: u32,
    last_column: u32,
    /// The bytes that the entire workbook may still take.
    bytes_left: &'a mut usize,
}

impl<'a> SparseSheet<'a> {
    pub(crate) fn new(bytes_left: &'a mut usize) -> Self {
        Self { rows: BTreeMap::new(), first_column: u32::MAX, last_column: 0, bytes_left }
    }

    /// Whether so many copies of a text fit, which is known before any of them is stored.
    pub(crate) fn has_room_for(&self, text: &str, copies: u64) -> bool {
        (text.len() as u64 + 1) * copies <= *self.bytes_left as u64
    }

    pub(crate) fn put(&mut self, row: u32, column: u32, text: String) -> Result<(), Problem> {
        if text.is_empty() {
            return Ok(());
        }
        *self.bytes_left = self.bytes_left.checked_sub(text.len() + 1).ok_or_else(too_large)?;
        self.first_column = self.first_column.min(column);
        self.last_column = self.last_column.max(column);
        self.rows.entry(row).or_default().insert(column, text);
        let width = u64::from(self.last_column - self.first_column) + 1;
        if self.rows.len() as u64 * width > limits::CELLS as u64 {
            return Err(Problem::too_many(limits::CELLS, "cells"));
        }
        Ok(())
    }

    /// Marks the other places of a merged number. A merged name goes for each of its rows.
    pub(crate) fn merge(&mut self, area: Dimensions) -> Result<(), Problem> {
        let (top, left) = area.start;
        let (bottom, right) = area.end;
        let Some(text) = self.rows.get(&top).and_then(|row| row.get(&left)) else {
            return Ok(());
        };
        let is_number = is_value(text);
        let filler = if is_number { MERGED.to_owned() } else { text.clone() };
        let last_filled = if is_number { right } else { left };
        for row in top..=bottom {
            for column in left..=last_filled {
                if (row, column) != area.start {
                    self.put(row, column, filler.clone())?;
                }
            }
        }
        Ok(())
    }

    /// Each row is on the line of its number, so that messages point at the row that the user sees.
    pub(crate) fn into_csv(self) -> String {
        let mut text = String::new();
        let mut next_row = 0;
        let mut blank_lines_left = MAX_BLANK_LINES;
        for (row, cells) in self.rows {
            let blank_lines = (row - next_row).min(blank_lines_left);
            text.extend(std::iter::repeat_n('\n', blank_lines as usize));
            blank_lines_left -= blank_lines;

            let mut texts =
                vec![String::new(); (self.last_column - self.first_column) as usize + 1];
            for (column, cell) in cells {
                texts[(column - self.first_column) as usize] = cell;
            }
            text.push_str(&csv_row(texts));
            next_row = row.saturating_add(1);
        }
        text
    }
}
