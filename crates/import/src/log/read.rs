//! A log once it has been read and tidied: the cells of its rows, or of a sample beside all its numbers.

use super::gather::in_column;
use super::rows::{ColumnValues, GatheredRows, TidyBlock, too_fine};
use super::tidy::TidyLog;
use gasdim_model::{DecimalMark, LogBlocks, LogCells, LogFile, WholeLog, limits};
use gasdim_table::cells::Sheet;
use gasdim_table::{Problem, exact_text};
use std::sync::Arc;

/// The most rows in the sample of a log that does not fit in a table.
const SAMPLE_ROWS: usize = 10_000;
/// The header, the limits in force and the capacities.
const OTHER_ROWS: usize = 3;

pub(crate) struct ReadLog {
    /// The transactions as cells of the strict table, each row with its line in the file.
    pub rows: Sheet,
    /// It is false if there are several files, or no lines.
    pub has_lines: bool,
    /// All the rows, if `rows` has only a sample.
    pub file: Option<Arc<LogFile>>,
    pub columns: Vec<ReadColumn>,
    pub notes: Vec<String>,
    pub mark: DecimalMark,
    pub switched_off: Vec<String>,
    pub scattered_block: Option<String>,
    pub notices: Vec<Problem>,
}

pub(crate) struct ReadColumn {
    /// What the strict table calls it.
    pub name: String,
    /// The unit of its cells, if they came with units, and whether any had to be converted to it.
    pub unit_of_cells: Option<String>,
    pub has_converted: bool,
}

impl ReadLog {
    /// `names` gives what the strict table calls a column, from its position and its cells' unit.
    pub(crate) fn of(
        mut gathered: GatheredRows,
        tidy: TidyLog,
        names: &dyn Fn(usize, Option<&str>) -> String,
    ) -> Result<Self, Problem> {
        let mut notices = std::mem::take(&mut gathered.notices);
        notices.extend(gathered.labelled.notice());
        notices.extend(tidy.notices);
        let mut columns = Vec::new();
        for (index, column) in gathered.columns.iter_mut().enumerate() {
            let mut read =
                ReadColumn { name: names(index, None), unit_of_cells: None, has_converted: false };
            if let ColumnValues::Numbers(numbers) = &mut column.values {
                if !column.wanted.may_round {
                    numbers.store.round_to_fit();
                }
                read.name = names(index, numbers.unit_of_cells.as_deref());
                read.unit_of_cells = numbers.unit_of_cells.clone();
                read.has_converted = numbers.has_converted;
                let remarks = numbers.remarks().into_iter().map(Problem::notice);
                notices.extend(remarks.map(|notice| in_column(&column.wanted.key, notice)));
            }
            columns.push(read);
        }

        let has_lines = gathered
            .parts
            .iter()
            .all(|part| part.file_name.is_none() && part.layout != super::row::Layout::Columns);
        let cells = |rows| cells_of(&gathered, rows, has_lines);
        let row_count = tidy.blocks.iter().map(|block| block.rows.len()).sum::<usize>();
        let may_fit = row_count < limits::OPERATIONS
            && (row_count + OTHER_ROWS) * (columns.len() + 1) <= limits::CELLS;
        let all_rows = may_fit.then(|| cells(tidy.blocks.iter().flat_map(rows_of).collect()));
        let all_rows =
            all_rows.transpose()?.filter(|sheet| text_length(sheet) <= limits::BYTES / 2);
        let is_whole = all_rows.is_some();
        let rows = match all_rows {
            Some(sheet) => sheet,
            None => cells(sample(&gathered, &tidy.blocks))?,
        };

        let notes = std::mem::take(&mut gathered.notes);
        let switched_off = std::mem::take(&mut gathered.switched_off);
        let mark = gathered.mark.unwrap_or(DecimalMark::Point);
        let file =
            if is_whole { None } else { Some(log_file(gathered, tidy.blocks, &columns)?.into()) };
        Ok(Self {
            rows,
            has_lines,
            file,
            columns,
            notes,
            mark,
            switched_off,
            scattered_block: tidy.scattered_block,
            notices,
        })
    }
}

/// A transaction: the number of its block, and its position among the gathered rows.
type Transaction = (u64, u32);

fn rows_of(block: &TidyBlock) -> impl Iterator<Item = Transaction> {
    block.rows.iter().map(|&row| (block.number, row))
}

fn cells_of(
    gathered: &GatheredRows,
    rows: Vec<Transaction>,
    has_lines: bool,
) -> Result<Sheet, Problem> {
    let mut sheet = Sheet::default();
    for (block, row) in rows {
        sheet.cell(&gathered.block_name(block))?;
        for column in &gathered.columns {
            match &column.values {
                ColumnValues::Numbers(numbers) => sheet.cell(&numbers.store.text(row))?,
                ColumnValues::Types(types) => sheet.cell(types.text(row as usize))?,
                ColumnValues::Unreadable(_) => sheet.cell("")?,
            }
        }
        sheet.end_row(if has_lines { gathered.lines[row as usize] } else { 0 })?;
    }
    Ok(sheet)
}

/// About how long the cells are as a strict table.
fn text_length(sheet: &Sheet) -> usize {
    sheet.rows.iter().flat_map(|row| sheet.texts_of(row)).map(|cell| cell.len() + 1).sum()
}

/// Whole blocks from all over a log. A column that is zero in all of those adds its largest row,
/// or the sample would deny that the log uses that resource.
fn sample(gathered: &GatheredRows, blocks: &[TidyBlock]) -> Vec<Transaction> {
    let sizes: Vec<usize> = blocks.iter().map(|block| block.rows.len()).collect();
    let sampled = sampled_blocks(&sizes).into_iter().flat_map(|at| rows_of(&blocks[at]));
    let mut rows: Vec<Transaction> = sampled.take(SAMPLE_ROWS).collect();
    for column in &gathered.columns {
        let ColumnValues::Numbers(numbers) = &column.values else { continue };
        let size = |&(_, row): &Transaction| numbers.store.size(row);
        if rows.iter().all(|row| size(row) == 0)
            && let Some(largest) = blocks.iter().flat_map(rows_of).max_by_key(size)
            && size(&largest) > 0
        {
            // The rows of a block stay together.
            let place = rows.iter().rposition(|&(block, _)| block <= largest.0);
            rows.insert(place.map_or(0, |at| at + 1), largest);
        }
    }
    rows
}

/// The positions of some blocks from all over a log, given the size of each. A fixed stride would
/// miss whatever recurs between its steps, so the log is halved as if by tossing a coin for each
/// block, until it is short enough. The first block always stays.
fn sampled_blocks(sizes: &[usize]) -> Vec<usize> {
    let mut kept: Vec<usize> = (0..sizes.len()).collect();
    let mut halvings = 0;
    while kept.len() > 1 && kept.iter().map(|&at| sizes[at]).sum::<usize>() > SAMPLE_ROWS {
        halvings += 1;
        let survived = |at: usize| fastrand::Rng::with_seed(at as u64).u64(..).trailing_zeros();
        kept.retain(|&at| at == 0 || survived(at) >= halvings);
    }
    kept
}

fn log_file(
    mut gathered: GatheredRows,
    blocks: Vec<TidyBlock>,
    columns: &[ReadColumn],
) -> Result<LogFile, Problem> {
    let mut order = Vec::with_capacity(gathered.len());
    let mut names = Vec::new();
    let mut ends = Vec::new();
    for block in blocks {
        order.extend(block.rows);
        names.push(gathered.block_name(block.number).into());
        ends.push(order.len() as u32);
    }

    let mut file_columns = Vec::new();
    for (column, read) in std::mem::take(&mut gathered.columns).into_iter().zip(columns) {
        let cells = match column.values {
            ColumnValues::Numbers(numbers) => {
                let store = numbers.store;
                let values = if column.wanted.may_round {
                    store.into_rounded(&order)
                } else {
                    store.into_exact(&order)
                };
                let refusal =
                    |number| in_column(&column.wanted.key, too_fine(&exact_text(&number)));
                LogCells::Numbers(values.map_err(refusal)?)
            }
            ColumnValues::Types(types) => LogCells::Types(types.of_rows(&order).into()),
            ColumnValues::Unreadable(problem) => return Err(*problem),
        };
        file_columns.push((read.name.clone(), cells));
    }
    let checksum = checksum(&names, &ends, &file_columns);
    let whole = WholeLog { checksum, transactions: order.len(), blocks: names.len() };
    Ok(LogFile { whole, blocks: LogBlocks::new(names, ends).into(), columns: file_columns })
}

/// Links store this, so it must never change. See docs/formats.md.
fn checksum(names: &[Box<str>], ends: &[u32], columns: &[(String, LogCells)]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    for (name, end) in names.iter().zip(ends) {
        hasher.update(name.as_bytes());
        hasher.update(&end.to_le_bytes());
    }
    let mut bytes = Vec::new();
    for (_, cells) in columns {
        let LogCells::Numbers(column) = cells else { continue };
        hasher.update(column.unit.to_string().as_bytes());
        for values in column.values.chunks(1 << 12) {
            bytes.clear();
            bytes.extend(values.iter().flat_map(|value| value.to_le_bytes()));
            hasher.update(&bytes);
        }
    }
    hasher.finalize()
}

/// The whole of a sample.
pub enum Restored {
    /// The strict table with every row. The limits and roles stay those of the sample.
    Table(String),
    /// The log is too long for a table.
    File(Arc<LogFile>),
}
