//! Reads the column of blocks, and sets aside the rows that are in none.

use super::row::Cell;
use super::rows::GatheredRows;
use super::spelling::{BlockCell, digit_count};
use crate::choices::Choices;
use gasdim_model::words::{count_of, quoted, some_of};
use gasdim_model::{Choice, RowRole};
use gasdim_table::Problem;
use gasdim_table::keywords::switched;
use std::collections::HashMap;

/// A longer name is a hash, or a sign that the column holds something else.
const MAX_NAME_BYTES: usize = 200;

pub(crate) struct BlockReader<'a> {
    is_numbered: bool,
    choices: Choices<'a>,
    /// The last row's cell and its block, since most rows are in the block of the one before.
    last_integer: Option<(u64, u64)>,
    last_text: Option<(String, u64)>,
    names: Vec<String>,
    position_of_name: HashMap<String, u64>,
    switched_off: Vec<String>,
    /// The notice of the first row with a placeholder, which lacks their number.
    first_placeholder: Option<Problem>,
    placeholders: usize,
    /// The error for the first number such as `3.12E+08`, with its count of digits.
    first_shortened: Option<(Problem, usize)>,
    /// A bit for each count of digits that some number has which was written in full.
    lengths_in_full: u32,
}

impl<'a> BlockReader<'a> {
    pub(crate) fn new(is_numbered: bool, choices: Choices<'a>) -> Self {
        Self {
            is_numbered,
            choices,
            last_integer: None,
            last_text: None,
            names: Vec::new(),
            position_of_name: HashMap::new(),
            switched_off: Vec::new(),
            first_placeholder: None,
            placeholders: 0,
            first_shortened: None,
            lengths_in_full: 0,
        }
    }

    /// The row's block, or `None` if the row is left out. `placed` puts a problem at the row.
    #[inline]
    pub(crate) fn read(
        &mut self,
        cell: Cell,
        placed: &dyn Fn(Problem) -> Problem,
    ) -> Result<Option<u64>, Problem> {
        match (cell, &self.last_integer, &self.last_text) {
            (Cell::Integer(integer), Some((last, block)), _) if integer == *last => {
                return Ok(Some(*block));
            }
            (Cell::Text(text), _, Some((last, block))) if text == last => return Ok(Some(*block)),
            _ => {}
        }
        let block = self.read_another(cell, placed)?;
        match (cell, block) {
            (Cell::Integer(integer), Some(block)) => self.last_integer = Some((integer, block)),
            (Cell::Text(text), Some(block)) => self.last_text = Some((text.into(), block)),
            _ => {}
        }
        Ok(block)
    }

    fn read_another(
        &mut self,
        cell: Cell,
        placed: &dyn Fn(Problem) -> Problem,
    ) -> Result<Option<u64>, Problem> {
        let text = cell.text();
        let (switch, name) = switched(&text);
        if switch == Some(false) || self.choices.row(&text) == Some(RowRole::Off) {
            if self.switched_off.last().is_none_or(|last| last != name) {
                self.switched_off.push(name.into());
            }
            return Ok(None);
        }
        match BlockCell::of(cell) {
            BlockCell::Blank => {
                let problem = Problem::error("This transaction has no block.");
                Err(placed(
                    problem
                        .or("leave out every such row", Choice::Row(String::new(), RowRole::Off)),
                ))
            }
            BlockCell::Placeholder => {
                let spelling = if text.is_empty() { "null" } else { &text };
                self.placeholders += 1;
                self.first_placeholder.get_or_insert_with(|| {
                    placed(Problem::notice(format!("{} is no block", quoted(spelling))))
                });
                Ok(None)
            }
            _ if !self.is_numbered && text.len() <= MAX_NAME_BYTES => {
                Ok(Some(self.position_of(&text)))
            }
            BlockCell::Number(number) => {
                self.lengths_in_full |= 1 << digit_count(number);
                Ok(Some(number))
            }
            BlockCell::Shortened(number) => {
                self.first_shortened
                    .get_or_insert_with(|| (placed(rounded(&text)), digit_count(number)));
                Ok(Some(number))
            }
            BlockCell::Name => {
                let problem =
                    Problem::error(format!("{} is not the number of a block.", quoted(&text)));
                Err(placed(
                    problem.or("leave out every such row", Choice::Row(text.into(), RowRole::Off)),
                ))
            }
        }
    }

    fn position_of(&mut self, name: &str) -> u64 {
        if let Some(&position) = self.position_of_name.get(name) {
            return position;
        }
        let position = self.names.len() as u64;
        self.position_of_name.insert(name.into(), position);
        self.names.push(name.into());
        position
    }

    pub(crate) fn finish(self, rows: &mut GatheredRows) -> Result<(), Problem> {
        // R writes 17000000 as 1.7e+07, beside neighbours in full. A spreadsheet shortens them all.
        if let Some((problem, digits)) = self.first_shortened
            && self.lengths_in_full & (1 << digits) == 0
        {
            return Err(problem);
        }
        if let Some(notice) = self.first_placeholder {
            let message = format!(
                "{}. Left out for that: {}.",
                notice.message,
                count_of(self.placeholders, "row")
            );
            rows.notices.push(Problem { message: message.into(), ..notice });
        }
        if !self.switched_off.is_empty() {
            rows.notices
                .push(Problem::notice(format!("Switched off: {}.", some_of(&self.switched_off))));
        }
        rows.switched_off = self.switched_off;
        rows.block_names = (!self.is_numbered).then_some(self.names);
        Ok(())
    }
}

fn rounded(cell: &str) -> Problem {
    Problem::error(format!("The block {} has been rounded, so blocks cannot be told apart.", quoted(cell)))
        .hint("A spreadsheet does this when it saves a file. Export it again, or format the column as plain numbers first.")
}
