//! A table whose rows are transactions: as the log that is replayed, and as a sample of its blocks.

use super::cells::Row;
use super::computed;
use super::csv::push_row;
use super::grid::Grid;
use super::keywords::switched;
use super::number::strict;
use super::roles::Roles;
use gasdim_model::words::quoted;
use gasdim_model::{Amount, BlockSorter, Log, LogBlocks, LogCells, LogFile, Num, Role, Source};
use gasdim_model::{GasColumn, Table, Types, WholeColumn, WholeLog};
use std::collections::HashSet;
use std::sync::Arc;

pub const TOO_FINE: &str = "needs more than 19 digits, in the finest unit of its column. Round the column, or use a larger unit.";

const READ_OTHERWISE: &str =
    "A column of the log's file was read for another role. Open the file again.";

/// The columns of a table, on all the rows of its log and in plain amounts.
struct Columns {
    resources: Vec<WholeColumn>,
    current_gas: Vec<WholeColumn>,
    proposals: Vec<WholeColumn>,
    branch_parts: Vec<WholeColumn>,
    fee: Option<WholeColumn>,
    types: Option<Arc<Types>>,
}

/// The table's own rows as a log. A table of operations is one block.
///
/// Numbers that a log cannot hold are rounded. If that befalls a resource or today's gas, the name
/// of the first such column comes beside the log, and no exact figure may then rest on it.
pub fn of_table(table: &Table) -> (Log, Option<String>) {
    let rows = 0..table.operations.len();
    let mut sorter = BlockSorter::default();
    for row in rows.clone() {
        sorter.push(table.log.as_ref().map_or("", |labels| &labels.blocks[row]));
    }
    let gathered = |column: Result<WholeColumn, WholeColumn>| {
        let (Ok(column) | Err(column)) = column;
        WholeColumn::new(sorter.gathered(Arc::unwrap_or_clone(column.values)), column.unit)
    };
    let whole = |amounts: &[Amount]| WholeColumn::of(amounts.iter());
    let mut too_fine = None;
    let mut noting_if_rounded = |name: &String, column: Result<_, _>| {
        if column.is_err() {
            too_fine.get_or_insert_with(|| name.clone());
        }
        gathered(column)
    };

    let usage = |j: usize| WholeColumn::of(rows.clone().map(move |i| &table.usage.row(i)[j]));
    let resources = table.resources.iter().enumerate();
    let resources = resources.map(|(j, name)| noting_if_rounded(name, usage(j))).collect();
    let current_gas = table.current_gas.iter();
    let current_gas =
        current_gas.map(|gas| noting_if_rounded(&gas.name, whole(&gas.prices))).collect();
    let types = table.log.as_ref().and_then(|labels| labels.types.as_ref()).map(|names| {
        let mut types = Types::default();
        for name in names {
            types.push(name);
        }
        types.of_row = sorter.gathered(std::mem::take(&mut types.of_row));
        Arc::new(types)
    });
    let columns = Columns {
        resources,
        current_gas,
        proposals: table.proposed_dimensions().map(|gas| gathered(whole(&gas.prices))).collect(),
        branch_parts: Vec::new(),
        fee: table.current_fee.as_ref().map(|fees| gathered(whole(fees))),
        types,
    };
    (assembled(table, sorter.finish().into(), columns), too_fine)
}

/// The log in `file`, with the roles, limits and formulas of the table that `grid` gives.
pub fn of_file(file: &LogFile, table: &Table, grid: &Grid) -> Result<Log, String> {
    let cells = |column: usize| {
        let name = grid.column_name(column);
        // A resource and a column of today's gas may have one name, and then go by their order.
        let namesakes_before = (1..column).filter(|&other| grid.column_name(other) == name).count();
        let mut namesakes = file.columns.iter().filter(|(header, _)| *header == name);
        let found = namesakes.nth(namesakes_before).map(|(_, cells)| cells);
        found.ok_or_else(|| format!("The log's file has no column called {}.", quoted(&name)))
    };
    let typed = |column: usize| match cells(column)? {
        LogCells::Numbers(numbers) => Ok(numbers.clone()),
        LogCells::Types(_) => Err(READ_OTHERWISE.to_owned()),
    };
    let types = match Roles::of(grid).with(Role::Type).first().map(|&at| cells(at)).transpose()? {
        Some(LogCells::Numbers(_)) => return Err(READ_OTHERWISE.into()),
        Some(LogCells::Types(types)) => Some(types.clone()),
        None => None,
    };

    let program = computed::compile(grid).map_err(|problem| problem.to_string())?;
    let inputs = program.inputs.iter().map(|input| typed(input + 1));
    let inputs = inputs.collect::<Result<Vec<_>, _>>()?;
    let blocks = &file.blocks;
    let computed = program.compute(&inputs, blocks.transactions(), &|row| name_of_row(blocks, row));
    let computed = computed.map_err(|problem| problem.to_string())?;
    let computed: Vec<_> = computed.into_iter().map(|column| column.into_whole()).collect();

    let exact = |source: &Source| match *source {
        Source::Typed(column) => typed(column),
        Source::Computed(step) => {
            computed[step].clone().map_err(|_| program.too_fine(step).to_string())
        }
    };
    let all_exact = |sources: &[Source]| sources.iter().map(exact).collect::<Result<_, _>>();
    // Fees limit nothing, so they may be rounded.
    let fee = |source: Source| match source {
        Source::Typed(column) => typed(column),
        Source::Computed(step) => Ok(computed[step].clone().unwrap_or_else(|rounded| rounded)),
    };
    let sources = &table.formulas.sources;
    let parts = table.gas_columns().flat_map(GasColumn::parts);
    let parts: Vec<Source> = parts.map(|part| Source::Computed(part.step)).collect();
    let columns = Columns {
        resources: all_exact(&sources.resources)?,
        current_gas: all_exact(&sources.current_gas)?,
        proposals: all_exact(&sources.proposals)?,
        branch_parts: all_exact(&parts)?,
        fee: sources.current_fee.map(fee).transpose()?,
        types,
    };
    Ok(assembled(table, blocks.clone(), columns))
}

/// A short log's rows as a long one's file would hold them, so that formulas can run on them again
/// without reading any text. It is `None` if a number is too long for that.
pub fn file_of(grid: &Grid) -> Option<LogFile> {
    let roles = Roles::of(grid);
    let lines = roles.lines();
    let mut sorter = BlockSorter::default();
    for &line in &lines {
        sorter.push(switched(grid.cell(line, 0)).1);
    }
    let mut columns = Vec::new();
    for column in 1..grid.width() {
        let amounts: Result<Vec<Amount>, _> =
            lines.iter().map(|&line| strict(grid.cell(line, column))).collect();
        let cells = match amounts {
            Ok(amounts) if roles.columns[column] != Role::Type => {
                let whole = WholeColumn::of(amounts.iter()).ok()?;
                LogCells::Numbers(WholeColumn::new(
                    sorter.gathered(Arc::unwrap_or_clone(whole.values)),
                    whole.unit,
                ))
            }
            // No figure of an answer depends on the types.
            _ => LogCells::Types(Arc::default()),
        };
        columns.push((grid.column_name(column), cells));
    }
    let whole = WholeLog { checksum: 0, transactions: sorter.rows(), blocks: sorter.blocks() };
    Some(LogFile { whole, blocks: sorter.finish().into(), columns })
}

fn name_of_row(blocks: &LogBlocks, row: usize) -> String {
    let block = blocks.block_of(row);
    format!("transaction {} of block {}", row - blocks.rows(block).start + 1, blocks.names[block])
}

/// Turns each column into shares of its limit.
fn assembled(table: &Table, blocks: Arc<LogBlocks>, columns: Columns) -> Log {
    let resources = columns.resources.into_iter().zip(&table.capacity);
    let mut shares: Vec<_> = resources.map(|(column, capacity)| column.over(capacity)).collect();
    // Only a table's sole `current gas` column may lack a limit.
    let mut gas_without_limit = None;
    for (column, gas) in columns.current_gas.into_iter().zip(&table.current_gas) {
        match &gas.limit {
            Some(limit) => shares.push(column.over(limit)),
            None => gas_without_limit = Some(column),
        }
    }
    let over_limit = |(column, gas): (WholeColumn, &GasColumn)| {
        column.over(gas.limit.as_ref().unwrap_or(&Num::ONE))
    };
    let proposals = columns.proposals.into_iter().zip(table.proposed_dimensions());
    let gas_columns = table.resources.len()..shares.len();
    Log {
        blocks,
        resources: table.resources.clone(),
        today: gas_columns.chain(table.enforced.iter().flatten().copied()).collect(),
        shares,
        gas_without_limit,
        proposals: proposals.map(over_limit).collect(),
        branch_parts: columns.branch_parts,
        fee: columns.fee,
        types: columns.types,
    }
}

impl Grid {
    fn transactions(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().zip(Roles::of(self).rows).filter_map(|(row, is_on)| is_on.then_some(row))
    }

    /// In the order in which they first come.
    fn blocks(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
        self.transactions()
            .map(|row| self.texts.get(row.span(0)))
            .filter(|name| seen.insert(*name))
            .collect()
    }

    pub fn as_whole_log(&self) -> WholeLog {
        let mut text = String::new();
        self.transactions().for_each(|row| {
            push_row(&mut text, row.cells.iter().map(|&span| self.texts.get(span)))
        });
        let checksum = crc32fast::hash(text.as_bytes());
        WholeLog {
            checksum,
            transactions: self.transactions().count(),
            blocks: self.blocks().len(),
        }
    }

    /// The same log with only this many of its blocks, from all over it.
    pub fn with_blocks(&self, count: usize) -> Self {
        let (all, enforced) = (self.blocks(), self.enforced_row());
        let kept: HashSet<&str> = LogBlocks::sample(all.len(), count).map(|at| all[at]).collect();
        let stays = |(at, row): &(usize, &Row)| {
            Some(*at) == enforced || kept.contains(self.texts.get(row.span(0)))
        };
        let rows = self.rows.iter().enumerate().filter(stays).map(|(_, row)| row.clone()).collect();
        Self { rows, ..self.clone() }
    }

    /// Its formulas, its header and its capacities, with none of the text of its rows.
    pub(crate) fn without_rows(&self) -> Self {
        let text = Self { rows: Vec::new(), ..self.clone() }.write();
        Self::of(&text).unwrap_or_else(|| self.clone())
    }

    /// Its strict text, with these rows in place of its transactions.
    pub fn with_rows(&self, rows: &str) -> String {
        let head = Self { rows: Vec::new(), capacity: None, ..self.clone() }.write();
        let without_rows = self.with_blocks(0).write();
        [&head, rows, &without_rows[head.len()..]].concat()
    }
}
