//! What every format gives: tables of cells, and the prose around them.

use crate::value::is_value;
use gasdim_model::limits;
use gasdim_table::Problem;
use gasdim_table::cells::Sheet;
use gasdim_table::keywords::capacity_rank;
use gasdim_table::number::MERGED;

#[derive(Default)]
pub struct Document {
    pub tables: Vec<Cells>,
    /// The other lines, with their numbers.
    pub prose: Vec<(u32, String)>,
    pub notices: Vec<Problem>,
}

#[derive(Default)]
pub struct Cells {
    /// Its caption or heading.
    pub name: String,
    pub sheet: Sheet,
    /// Whether the format marks the first row as the header.
    pub is_headed: bool,
}

impl Cells {
    /// Its first and last line.
    pub fn lines(&self) -> (u32, u32) {
        let lines = self.sheet.rows.iter().map(|row| row.line);
        (lines.clone().min().unwrap_or(0), lines.max().unwrap_or(0))
    }
}

/// Finds the line of a place in a text.
pub struct Lines(Vec<usize>);

impl Lines {
    pub fn of(text: &str) -> Self {
        Self(text.match_indices('\n').map(|(at, _)| at).collect())
    }

    pub fn at(&self, offset: usize) -> u32 {
        1 + self.0.partition_point(|&end| end < offset) as u32
    }
}

/// Enough of a label to copy to many places, without letting a small text claim much memory.
pub fn start_of(label: &str) -> &str {
    label.char_indices().nth(200).map_or(label, |(end, _)| &label[..end])
}

/// Joins the lines of one cell. Between digits it keeps them apart, since `100 200` is one number.
pub fn break_line(cell: &mut String) {
    let ends_in_digit = cell.trim_end().ends_with(|c: char| c.is_ascii_digit());
    cell.push_str(if ends_in_digit { " \u{b6} " } else { " " });
}

/// A cell's text with single spaces, and without a line break that parts no two numbers.
pub fn tidy(cell: &str) -> String {
    let words: Vec<&str> = cell.split([' ', '\t', '\n']).filter(|word| !word.is_empty()).collect();
    let parts_numbers = |at: usize| {
        words.get(at + 1).is_some_and(|next| next.starts_with(|c: char| c.is_ascii_digit()))
    };
    let kept =
        words.iter().enumerate().filter(|(at, word)| **word != "\u{b6}" || parts_numbers(*at));
    kept.map(|(_, word)| *word).collect::<Vec<_>>().join(" ")
}

/// Raised text: digits may be a power, and anything else is a footnote mark.
pub fn raised(text: &str) -> String {
    let text = text.trim();
    match text.replace('−', "-").parse::<i32>() {
        Ok(_) => format!("^{text}"),
        Err(_) => format!("[^{}]", text.trim_matches(['[', ']', '^'])),
    }
}

/// Lays out rows whose cells may span several rows and columns.
#[derive(Default)]
pub struct Spanning {
    pub sheet: Sheet,
    row: Vec<String>,
    /// For each column, how many more rows a cell above covers, and with what.
    below: Vec<(usize, String)>,
}

impl Spanning {
    /// Passes over the places that cells above have taken.
    pub fn skip_covered(&mut self) {
        while let Some((_, text)) = self.below.get(self.row.len()).filter(|(rows, _)| *rows > 0) {
            self.row.push(text.clone());
        }
    }

    /// A blank cell where one above reaches down takes that one's place.
    pub fn cell(&mut self, text: String, rows: usize, columns: usize) -> Result<(), Problem> {
        let columns = columns.clamp(1, 1000);
        if self.row.len() + columns > limits::CELLS {
            return Err(Problem::too_many(limits::CELLS, "cells"));
        }
        // A number is never copied, since it may be meant for all of its places together.
        let (beside, under) =
            if is_value(&text) { (MERGED, MERGED) } else { ("", start_of(&text)) };
        self.below.resize(self.below.len().max(self.row.len() + columns), Default::default());
        for at in 0..columns {
            let below = &mut self.below[self.row.len()];
            let own = if at == 0 { &text } else { beside };
            self.row.push(if own.is_empty() && below.0 > 0 { below.1.clone() } else { own.into() });
            if rows > 1 {
                *below = (rows, if at == 0 { under } else { beside }.into());
            }
        }
        Ok(())
    }

    pub fn end_row(&mut self, line: u32) -> Result<(), Problem> {
        if self.row.is_empty() {
            return Ok(());
        }
        self.skip_covered();
        self.below.iter_mut().for_each(|(rows, _)| *rows = rows.saturating_sub(1));
        self.below.truncate(
            self.below.iter().rposition(|(rows, _)| *rows > 0).map_or(0, |last| last + 1),
        );
        self.sheet.row(line, std::mem::take(&mut self.row))
    }
}

impl Document {
    /// Takes the lines of `text` outside `spans` as prose. One that is plainly a row joins the table
    /// before it: a row that follows after a blank line, or a capacity row that was added below.
    pub fn add_prose(
        &mut self,
        text: &str,
        spans: &[(u32, u32)],
        cut: impl Fn(&str) -> Vec<String>,
    ) -> Result<(), Problem> {
        let (mut next, mut is_adjacent) = (0, false);
        for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()) {
            while spans.get(next).is_some_and(|span| span.1 < number) {
                (next, is_adjacent) = (next + 1, true);
            }
            if spans.get(next).is_some_and(|span| span.0 <= number) {
                continue;
            }
            let sheet = next
                .checked_sub(1)
                .and_then(|at| self.tables.get_mut(at))
                .map(|table| &mut table.sheet);
            let width =
                sheet.as_ref().and_then(|sheet| sheet.rows.last()).map_or(0, |row| row.cells.len());
            let own = cut(line);
            let is_row = is_adjacent && own.len() > 1 && own.iter().any(|cell| is_value(cell));
            let cells = if own.len() > 1 { own } else { loose_cells(line) };
            match sheet {
                Some(sheet) if is_row || is_capacity_row(&cells, width) => {
                    sheet.row(number, cells)?
                }
                _ => {
                    is_adjacent = false;
                    self.prose
                        .push((number, line.trim().trim_start_matches('#').trim().to_owned()));
                }
            }
        }
        Ok(())
    }
}

/// Such as `capacity,15,3` or `capacity = np.array([15, 3])`.
fn loose_cells(line: &str) -> Vec<String> {
    let cells = line.split([',', ';', ' ', '\t', '=', '[', ']', '(', ')']);
    cells.filter(|cell| !cell.is_empty() && !cell.ends_with("array")).map(str::to_owned).collect()
}

fn is_capacity_row(cells: &[String], width: usize) -> bool {
    let Some((label, numbers)) = cells.split_first().filter(|(_, numbers)| !numbers.is_empty())
    else {
        return false;
    };
    let fits = |rank| rank == 0 || numbers.len() + 1 >= width;
    capacity_rank(label).is_some_and(fits)
        && numbers.iter().all(|cell| cell.is_empty() || is_value(cell))
}
