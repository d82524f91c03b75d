//! Reads every row of a log, and keeps the columns that were asked for.

use super::blocks::BlockReader;
use super::names::{self, IdentityColumns};
use super::numbers::{DecimalRule, NumberColumn};
use super::profile::Contents;
use super::row::{Cell, Halt, Header, Layout, RowSink};
use super::rows::{ColumnValues, GatheredColumn, GatheredRows, Part, Run, WantedColumn, too_fine};
use super::sources::{LogSource, Pass};
use super::spelling::{BlockCell, RowLabel, fingerprint};
use super::survey::{Survey, in_file};
use crate::choices::Choices;
use gasdim_model::words::{count_of, quoted};
use gasdim_model::{DecimalMark, Formula, Types, limits};
use gasdim_table::keywords::is_ellipsis;
use gasdim_table::{Problem, ragged};
use std::collections::HashSet;

/// Of the title and the notes.
const MAX_NOTE_BYTES: usize = 1 << 20;
/// How many rows may be read between checks of the limit on numbers.
const ROWS_BETWEEN_CHECKS: usize = 4096;
/// A column called `hash` or `signature` identifies a transaction only by a cell this long.
const SHORTEST_HASH: usize = 32;

pub(crate) fn gather(
    sources: &mut [LogSource],
    survey: &Survey,
    wanted: &[WantedColumn],
    choices: Choices,
    max_transactions: usize,
) -> Result<GatheredRows, Problem> {
    let mut gatherer = Gatherer::new(survey, wanted, choices, max_transactions);
    let has_several = sources.len() > 1;
    for source in sources {
        gatherer.file_name = has_several.then(|| source.name.clone());
        let rows_left = max_transactions - gatherer.rows.len();
        let problem = match source.read(Pass::AllRows(rows_left), choices, &mut gatherer) {
            Ok(()) | Err(Halt::Enough) => continue,
            Err(Halt::NotALog) => Problem::error("The file has changed while it was being read."),
            Err(Halt::Problem(problem)) => *problem,
        };
        return Err(if has_several { in_file(&source.name, problem) } else { problem });
    }
    gatherer.finish()
}

struct Gatherer<'a> {
    rows: GatheredRows,
    survey: &'a Survey,
    max_transactions: usize,
    blocks: BlockReader<'a>,
    decimal: DecimalRule,
    /// The name of the file that is being read, if there are several.
    file_name: Option<String>,
    header: Header,
    keys: Vec<String>,
    /// Where each kept column is in the header. One that is not there has a position past any row.
    positions: Vec<usize>,
    identity: IdentityColumns,
    /// A line may stop short of the header only where nothing but text is missing.
    fewest_cells: usize,
    /// The last row's hash of its block, as it was spelled and as a fingerprint.
    last_block_hash: (String, u64),
    note_bytes: usize,
    seen_keys: HashSet<String>,
    /// The first line of prose among the rows, and how many there are.
    first_stray_note: Option<Problem>,
    stray_notes: usize,
}

impl<'a> Gatherer<'a> {
    fn new(
        survey: &'a Survey,
        wanted: &[WantedColumn],
        choices: Choices<'a>,
        max_transactions: usize,
    ) -> Self {
        let columns = wanted.iter().map(|wanted| GatheredColumn {
            wanted: wanted.clone(),
            values: match &wanted.format {
                Some(format) => ColumnValues::Numbers(NumberColumn::new(format.clone()).into()),
                None => ColumnValues::Types(Types::default()),
            },
        });
        // Spreadsheets separate with semicolons where the comma is the decimal mark.
        let has_semicolons = survey.header.layout == Layout::Lines(b';');
        let has_commas = survey
            .columns
            .iter()
            .flat_map(|column| &column.examples)
            .any(|cell| cell.contains(','));
        let usual =
            if has_semicolons && has_commas { DecimalMark::Comma } else { DecimalMark::Point };
        let expects_point = !matches!(survey.header.layout, Layout::Lines(b';' | b'\t' | 0));
        Self {
            rows: GatheredRows { columns: columns.collect(), ..GatheredRows::default() },
            survey,
            max_transactions,
            blocks: BlockReader::new(survey.has_numbered_blocks, choices),
            decimal: DecimalRule::new(
                choices.decimal().unwrap_or(usual),
                survey.witness.clone(),
                expects_point,
            ),
            file_name: None,
            header: Header::default(),
            keys: Vec::new(),
            positions: Vec::new(),
            identity: IdentityColumns::default(),
            fewest_cells: 0,
            last_block_hash: (String::new(), 0),
            note_bytes: 0,
            seen_keys: HashSet::new(),
            first_stray_note: None,
            stray_notes: 0,
        }
    }

    fn finish(mut self) -> Result<GatheredRows, Problem> {
        let rows = &mut self.rows;
        if let Some(mut notice) = self.first_stray_note {
            if self.stray_notes > 1 {
                notice.hint =
                    format!("So were {}.", count_of(self.stray_notes - 1, "more line")).into();
            }
            rows.notices.push(notice);
        }
        rows.notices.extend(self.decimal.notice());
        rows.mark = Some(self.decimal.mark);
        self.blocks.finish(rows)?;
        Ok(self.rows)
    }

    fn placed(&self, line: u32, problem: Problem) -> Problem {
        placed(self.header.layout, line, problem)
    }

    /// Deals with a row that is no transaction, and says whether it was one of those.
    fn take_other_row(&mut self, line: u32, cells: &[Cell]) -> Result<bool, Halt> {
        if let Some((label, position)) = RowLabel::of_row(cells, self.header.block) {
            self.rows.labelled.add(label, position, line, &self.keys, cells)?;
            return Ok(true);
        }
        let Some((&Cell::Text(first), rest)) = cells.split_first() else { return Ok(false) };
        if is_ellipsis(first) {
            let message = format!("{} stands for rows that are not here.", quoted(first));
            return Err(Problem::error(message).hint("Give the whole log.").on_line(line).into());
        }
        let is_prose = matches!(self.header.layout, Layout::Lines(_))
            && first.contains(' ')
            && rest.iter().all(|cell| cell.is_blank());
        if is_prose {
            self.note(line, first)?;
            self.stray_notes += 1;
            let message =
                format!("{} has no other cells, so it was read as a note.", quoted(first));
            self.first_stray_note.get_or_insert(Problem::notice(message).on_line(line));
        }
        Ok(is_prose)
    }

    fn check_width(&self, line: u32, cells: &[Cell]) -> Result<(), Problem> {
        let width = self.header.names.len();
        let has_extra = cells.iter().skip(width).any(|cell| !cell.is_blank());
        if has_extra || cells.len() < self.fewest_cells {
            return Err(ragged(cells.len(), width).on_line(line));
        }
        Ok(())
    }

    fn check_size(&self, line: u32) -> Result<(), Problem> {
        let rows = self.rows.len();
        if rows >= self.max_transactions {
            return Err(self.placed(line, Problem::too_many(self.max_transactions, "transactions")));
        }
        let max_numbers = self.max_transactions * limits::NUMBERS_A_TRANSACTION;
        if rows.is_multiple_of(ROWS_BETWEEN_CHECKS) && rows * self.rows.columns.len() > max_numbers
        {
            return Err(self.placed(line, Problem::too_many(max_numbers, "numbers in this log")));
        }
        Ok(())
    }

    fn block_hash(&mut self, cells: &[Cell]) -> u64 {
        let Some(cell) = self.identity.block_hash.and_then(|position| cells.get(position)) else {
            return 0;
        };
        let text = cell.text();
        if text != self.last_block_hash.0 {
            self.last_block_hash = (text.into_owned(), fingerprint(*cell));
        }
        self.last_block_hash.1
    }

    /// Keeps what tells this transaction from others. Rows before the first such cell have none.
    fn identify(&mut self, cells: &[Cell]) {
        let row = self.rows.len();
        if let Some(&cell) = self.identity.transaction.and_then(|position| cells.get(position)) {
            let is_hash = match cell {
                Cell::Text(text) => {
                    text.starts_with("0x") && self.keys_are_hashes() || is_hash(text)
                }
                Cell::Binary(bytes) => 2 * bytes.len() >= SHORTEST_HASH,
                _ => false,
            };
            if is_hash || self.identity.is_surely_id {
                self.rows.ids.resize(row, 0);
                self.rows.ids.push(fingerprint(cell));
            }
        }
        if let Some(&cell) = self.identity.position.and_then(|position| cells.get(position))
            && let BlockCell::Number(position) = BlockCell::of(cell)
        {
            self.rows.positions.resize(row, u32::MAX);
            self.rows.positions.push(position.try_into().unwrap_or(u32::MAX));
        }
    }

    /// Whether the column of ids is called `hash`, where even a short hexadecimal cell is one.
    fn keys_are_hashes(&self) -> bool {
        self.identity.transaction.is_some_and(|position| self.keys[position] == "hash")
    }

    fn store(&mut self, line: u32, cells: &[Cell]) {
        for index in 0..self.positions.len() {
            // A column that this file lacks is dealt with once it is known what other files have.
            let cell = cells.get(self.positions[index]).unwrap_or(&Cell::Text(""));
            if let (Cell::Integer(integer), ColumnValues::Numbers(numbers)) =
                (cell, &mut self.rows.columns[index].values)
                && numbers.push_bare_integer(*integer)
            {
                continue;
            }
            self.store_other_cell(line, index, *cell);
        }
    }

    /// A column with a bad cell is given up without an error, since it may not be needed.
    #[inline(never)]
    fn store_other_cell(&mut self, line: u32, index: usize, cell: Cell) {
        let GatheredColumn { wanted, values } = &mut self.rows.columns[index];
        let problem = match values {
            ColumnValues::Numbers(numbers) => {
                match numbers.push(cell, &mut self.decimal, &wanted.key) {
                    Err(problem) => problem,
                    Ok(())
                        if numbers.store.misfit_count() <= limits::OPERATIONS
                            || wanted.may_round =>
                    {
                        return;
                    }
                    Ok(()) => {
                        numbers.store.round_to_fit();
                        if numbers.store.misfit_count() == 0 {
                            return;
                        }
                        too_fine(&cell.text())
                    }
                }
            }
            ColumnValues::Types(types) => return types.push(&type_name(cell)),
            ColumnValues::Unreadable(_) => return,
        };
        let problem = in_column(&wanted.key, placed(self.header.layout, line, problem));
        *values = ColumnValues::Unreadable(Box::new(match &self.file_name {
            Some(name) => in_file(name, problem),
            None => problem,
        }));
    }
}

fn is_hash(text: &str) -> bool {
    text.len() >= SHORTEST_HASH && !text.contains(['(', ' '])
}

/// Types that are numbers are written in decimal, so that `0x2` and `2` are one type.
fn type_name(cell: Cell<'_>) -> std::borrow::Cow<'_, str> {
    match cell {
        Cell::Text(text) if text.len() <= "0x7e".len() => match BlockCell::of(cell) {
            BlockCell::Number(number) if text.starts_with("0x") => number.to_string().into(),
            _ => text.into(),
        },
        Cell::Text(text) => match text.char_indices().nth(limits::TYPE_CHARACTERS) {
            Some((end, _)) => text[..end].into(),
            None => text.into(),
        },
        Cell::Binary(bytes) if bytes.iter().all(u8::is_ascii_graphic) => {
            String::from_utf8_lossy(bytes)
        }
        _ => cell.text(),
    }
}

pub(crate) fn placed(layout: Layout, line: u32, problem: Problem) -> Problem {
    match layout {
        Layout::Columns => Problem { place: format!("row {line}").into(), ..problem },
        _ => problem.on_line(line),
    }
}

pub(crate) fn in_column(key: &str, problem: Problem) -> Problem {
    let comma = if problem.place.is_empty() { "" } else { ", " };
    Problem { place: format!("{}{comma}column {}", problem.place, quoted(key)).into(), ..problem }
}

impl RowSink for Gatherer<'_> {
    fn begin(&mut self, header: &Header) -> Result<(), Halt> {
        self.rows.parts.push(Part {
            file_name: self.file_name.clone(),
            line: header.line,
            layout: header.layout,
            first_row: self.rows.len() as u32,
            has_column: Vec::new(),
        });
        if self.rows.parts.len() > limits::OPERATIONS {
            return Err(Problem::too_many(limits::OPERATIONS, "headers").into());
        }
        self.widen(header)
    }

    fn widen(&mut self, header: &Header) -> Result<(), Halt> {
        self.header = header.clone();
        self.keys = names::keys(&header.names);
        for (position, key) in self.keys.iter().enumerate() {
            if position != header.block && self.seen_keys.insert(key.clone()) {
                self.rows.all_keys.push(key.clone());
            }
        }
        if self.seen_keys.len() > limits::COLUMNS_OF_AN_EXPORT {
            return Err(
                Problem::too_many(limits::COLUMNS_OF_AN_EXPORT, "columns in this log").into()
            );
        }

        let position_of =
            |column: &GatheredColumn| self.keys.iter().position(|key| *key == column.wanted.source);
        self.positions = self
            .rows
            .columns
            .iter()
            .map(|column| position_of(column).unwrap_or(usize::MAX))
            .collect();
        let row_count = self.rows.len() as u32;
        if let Some(part) = self.rows.parts.last_mut() {
            let had_column = std::mem::take(&mut part.has_column);
            part.has_column =
                self.positions.iter().map(|&position| position != usize::MAX).collect();
            // The records before this one have left the new field out.
            for (index, column) in self.rows.columns.iter_mut().enumerate() {
                if let ColumnValues::Numbers(numbers) = &mut column.values
                    && row_count > part.first_row
                    && part.has_column[index]
                    && !had_column[index]
                {
                    numbers.note_gap();
                }
            }
        }

        self.identity = IdentityColumns::of(&header.names);
        let key_at = |position: Option<usize>| Some(self.keys[position?].clone());
        self.rows.id_key = self.rows.id_key.take().or(key_at(self.identity.transaction));
        self.rows.position_key = self.rows.position_key.take().or(key_at(self.identity.position));
        let is_text = |key: &String| {
            self.survey.column(key).is_some_and(|column| {
                column.contents() == Contents::Text || (column.is_blank() && !self.rows.has(key))
            })
        };
        self.fewest_cells =
            self.keys.iter().rposition(|key| !is_text(key)).map_or(0, |last| last + 1);
        Ok(())
    }

    fn wants(&self, position: usize) -> bool {
        let IdentityColumns { transaction, position: order, block_hash, .. } = self.identity;
        position == self.header.block
            || self.positions.contains(&position)
            || [transaction, order, block_hash].contains(&Some(position))
    }

    fn row(&mut self, line: u32, cells: &[Cell]) -> Result<(), Halt> {
        let block_cell = cells.get(self.header.block).copied().unwrap_or(Cell::Text(""));
        if !matches!(block_cell, Cell::Integer(_)) && self.take_other_row(line, cells)? {
            return Ok(());
        }
        if cells.len() != self.header.names.len() {
            self.check_width(line, cells)?;
        }
        let layout = self.header.layout;
        let block = self.blocks.read(block_cell, &|problem| placed(layout, line, problem))?;
        let Some(block) = block else { return Ok(()) };
        self.check_size(line)?;

        let run = Run {
            block,
            hash: self.block_hash(cells),
            part: self.rows.parts.len() as u32 - 1,
            start: self.rows.len() as u32,
        };
        if self.rows.runs.last().is_none_or(|last| !last.goes_on_with(&run)) {
            self.rows.runs.push(run);
        }
        self.identify(cells);
        self.store(line, cells);
        self.rows.lines.push(line);
        Ok(())
    }

    fn formula(&mut self, line: u32, formula: Formula) -> Result<(), Halt> {
        if self.survey.formulas.contains(&formula) {
            return Ok(());
        }
        Err(Problem::error("A formula must stand above the header.").on_line(line).into())
    }

    fn note(&mut self, line: u32, text: &str) -> Result<(), Halt> {
        // Each file of a log may bring the same notes.
        let is_later_file = self.file_name.is_some() && !self.rows.parts.is_empty();
        if is_later_file && self.rows.notes.iter().any(|note| note == text) {
            return Ok(());
        }
        self.note_bytes += text.len() + size_of::<String>();
        if self.note_bytes > MAX_NOTE_BYTES {
            let problem =
                Problem::too_many(MAX_NOTE_BYTES >> 20, "MB of lines that are no transactions");
            return Err(problem.on_line(line).into());
        }
        self.rows.notes.push(text.into());
        Ok(())
    }
}
