//! Reads a grid's numbers under one convention, decided from all of them.

use super::cell_number::{self, Fault};
use super::grid::{Grid, Line};
use super::problem::{Problem, Problems, quoted};
use super::write::exact_text;
use crate::model::{Amount, DecimalMark};

pub struct Numbers<'a> {
    grid: &'a Grid,
    pub mark: DecimalMark,
    /// A cell that reads only under `mark`.
    witness: Option<&'a str>,
    /// Whether the table left the mark open and the choice changes some number.
    pub is_guess: bool,
}

impl<'a> Numbers<'a> {
    /// Looks at the cells of `columns` on `lines`. `chosen` counts only if they leave the mark open.
    pub fn new(
        grid: &'a Grid,
        lines: &[Line],
        columns: &[usize],
        chosen: Option<DecimalMark>,
        problems: &mut Problems,
    ) -> Self {
        const MARKS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];
        // For each mark: how many cells need it and the first of them; the first that has it and
        // reads both ways.
        let mut needs: [(usize, Option<&str>); 2] = Default::default();
        let mut open: [Option<(Line, usize)>; 2] = [None; 2];
        for &line in if grid.texts.may_have_marks { lines } else { &[] } {
            for &column in columns {
                let text = grid.cell(line, column);
                if !text.bytes().any(|byte| byte == b'.' || byte == b',') {
                    continue;
                }
                let readings = match cell_number::plain_decimal(text) {
                    Some(Amount::Decimal { places, .. }) if places != 3 => [true, false],
                    _ => MARKS.map(|mark| cell_number::lex(text, mark).is_ok()),
                };
                match readings {
                    [true, true] => {
                        _ = open[usize::from(text.contains(','))].get_or_insert((line, column))
                    }
                    [false, false] => {}
                    [_, comma] => {
                        let (count, first) = &mut needs[usize::from(comma)];
                        (*count, *first) = (*count + 1, first.or(Some(text)));
                    }
                }
            }
        }
        let side = usize::from(needs[1].0 > needs[0].0);
        let witness = needs[side].1;
        // Spreadsheets separate with semicolons where the comma is the decimal mark.
        let usual = MARKS[usize::from(grid.delimiter == b';' && open[1].is_some())];
        let mark = if witness.is_some() { MARKS[side] } else { chosen.unwrap_or(usual) };
        let mut numbers = Self { grid, mark, witness, is_guess: false };

        // `1.234` needs no remark when it is read as a comma-separated file always means it.
        let is_plain = mark == DecimalMark::Point && (grid.delimiter == b',' || witness.is_some());
        let doubtful = match witness {
            Some(_) => open[0].filter(|_| !is_plain),
            None => open[1].or(open[0].filter(|_| !is_plain)),
        };
        if let Some((line, column)) = doubtful {
            let text = grid.cell(line, column);
            let under = |mark| {
                cell_number::lex(text, mark)
                    .map(|n| exact_text(&n.amount().exact()))
                    .unwrap_or_default()
            };
            let other = under(MARKS[usize::from(mark == DecimalMark::Point)]);
            let reason =
                witness.map_or(String::new(), |cell| format!(", because of {}", quoted(cell)));
            let message =
                format!("{} was read as {}, not {other}{reason}.", quoted(text), under(mark));
            problems.add(grid.at(line, column, Problem::notice(message)));
            numbers.is_guess = witness.is_none();
        }
        numbers
    }

    /// The cell's number; `None` after reporting why it is not one.
    pub fn get(&self, line: Line, column: usize, problems: &mut Problems) -> Option<Amount> {
        let text = self.grid.cell(line, column);
        cell_number::plain(text)
            .map(Amount::whole)
            .or_else(|| self.spelt_out(text, line, column, problems))
    }

    fn spelt_out(
        &self,
        text: &str,
        line: Line,
        column: usize,
        problems: &mut Problems,
    ) -> Option<Amount> {
        if let Some(amount) =
            cell_number::plain_decimal(text).filter(|_| self.mark == DecimalMark::Point)
        {
            return Some(amount);
        }
        if cell_number::is_nil(text) {
            return Some(Amount::ZERO);
        }
        let problem = match (cell_number::lex(text, self.mark), self.witness) {
            (Ok(written), _) => return Some(written.amount()),
            (Err(Fault::NotANumber), Some(witness)) if cell_number::is_number(text) => {
                Problem::error(format!(
                    "{} and {} disagree on the decimal mark.",
                    quoted(text),
                    quoted(witness)
                ))
                .hint("Use decimal points or decimal commas throughout.")
            }
            (Err(Fault::NotANumber), None) if cell_number::is_number(text) => {
                Fault::Negative.problem(text)
            }
            (Err(fault), _) => fault.problem(text),
        };
        problems.add(self.grid.at(line, column, problem));
        None
    }

    /// The numbers of these columns, row by row, with zero for each that was reported.
    pub fn rows(&self, lines: &[Line], columns: &[usize], problems: &mut Problems) -> Vec<Amount> {
        let mut amounts = Vec::with_capacity(lines.len() * columns.len());
        for &line in lines {
            let Some(row) = self.grid.row(line) else { continue };
            for &column in columns {
                let text = self.grid.texts.get(row.span(column));
                amounts.push(match cell_number::plain(text) {
                    Some(digits) => Amount::whole(digits),
                    None => self.spelt_out(text, line, column, problems).unwrap_or(Amount::ZERO),
                });
            }
        }
        amounts
    }

    /// A column's numbers, with zero for each that was reported.
    pub fn column(&self, lines: &[Line], column: usize, problems: &mut Problems) -> Vec<Amount> {
        self.rows(lines, &[column], problems)
    }
}
