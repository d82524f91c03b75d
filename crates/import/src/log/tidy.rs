//! Puts a log's rows in the chain's order, and takes out those that would count twice.
//!
//! Each step says what it has done, and so does each doubt that it leaves.

use super::gather::in_column;
use super::repeats::{self, Findings};
use super::row::Layout;
use super::rows::{ColumnValues, GatheredRows, TidyBlock};
use super::survey::in_file;
use gasdim_model::sort_by;
use gasdim_model::words::{count_of, grouped, quoted, some_of};
use gasdim_table::Problem;

/// Beside blocks above this number, block 0 stands for no block.
const FAR_FROM_GENESIS: u64 = 100_000;
/// Block numbers that are all multiples of this may have lost their last digits.
const SUSPICIOUSLY_ROUND: u64 = 10_000;

/// The rows that stand, block by block.
pub(crate) struct TidyLog {
    pub blocks: Vec<TidyBlock>,
    pub notices: Vec<Problem>,
    /// The first block whose rows were apart in the file, and were all kept.
    pub scattered_block: Option<String>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct TidyOptions {
    pub keeps_repeats: bool,
    /// Whether a block's only row is a transaction, and not the block's totals.
    pub rows_are_transactions: bool,
}

pub(crate) fn tidy(rows: &mut GatheredRows, options: TidyOptions) -> Result<TidyLog, Problem> {
    let mut notices = Vec::new();
    let mut runs_by_block = runs_by_block(rows, &mut notices);
    drop_block_zero(rows, &mut runs_by_block, &mut notices);
    drop_replaced_versions(rows, &mut runs_by_block, &mut notices);

    let mut findings = Findings::default();
    let has_ids = !rows.ids.is_empty() || !rows.positions.is_empty();
    if !has_ids && !options.keeps_repeats {
        repeats::drop_repeated_runs(rows, &mut runs_by_block, &mut findings);
    }
    let mut blocks: Vec<TidyBlock> = runs_by_block
        .iter()
        .map(|runs| TidyBlock {
            number: rows.runs[runs[0]].block,
            rows: runs.iter().flat_map(|&run| rows.rows_of_run(run)).collect(),
        })
        .collect();
    let mut joined_rows = Vec::new();
    if has_ids && !options.keeps_repeats {
        joined_rows = repeats::drop_repeated_ids(rows, &mut blocks, &mut findings);
    } else if !options.keeps_repeats {
        repeats::drop_doubled_blocks(
            rows,
            &mut blocks,
            options.rows_are_transactions,
            &mut findings,
        );
    }
    require_all_columns(rows, &blocks, &joined_rows)?;
    notices.extend(findings.notices(rows));

    let scattered_block = scattered_block(rows, &blocks);
    if let Some(block) = &scattered_block {
        let message = format!(
            "Block {} comes again later, so each block's rows were gathered.",
            quoted(block)
        );
        notices.push(Problem::notice(message));
    }
    sort_by_position(rows, &mut blocks);
    if rows.block_names.is_none() {
        notices.extend(notice_of_gaps(&blocks, may_be_from_a_spreadsheet(rows)));
    }
    Ok(TidyLog { blocks, notices, scattered_block })
}

/// For each block in order, its runs in the order of the files.
fn runs_by_block(rows: &GatheredRows, notices: &mut Vec<Problem>) -> Vec<Vec<usize>> {
    let block_of = |run: usize| rows.runs[run].block;
    let order = gasdim_model::ranked(rows.runs.len(), &|a, b| block_of(a).cmp(&block_of(b)));
    let runs_by_block: Vec<Vec<usize>> =
        order.chunk_by(|&a, &b| block_of(a) == block_of(b)).map(Vec::from).collect();
    if !runs_by_block.is_sorted_by_key(|runs| runs[0]) {
        notices.push(Problem::notice("The blocks were not in order, so they were sorted."));
    }
    runs_by_block
}

fn drop_block_zero(
    rows: &GatheredRows,
    runs_by_block: &mut Vec<Vec<usize>>,
    notices: &mut Vec<Problem>,
) {
    let [first, second, ..] = &runs_by_block[..] else { return };
    if rows.runs[first[0]].block == 0 && rows.runs[second[0]].block > FAR_FROM_GENESIS {
        let count = first.iter().map(|&run| rows.rows_of_run(run).len()).sum();
        let message = format!(
            "Block 0 is far from all others, so it was taken for no block. Left out for that: {}.",
            count_of(count, "row")
        );
        notices.push(Problem::notice(message));
        runs_by_block.remove(0);
    }
}

/// Where a reorganisation has left two blocks at one height, keeps the one that comes last.
fn drop_replaced_versions(
    rows: &GatheredRows,
    runs_by_block: &mut [Vec<usize>],
    notices: &mut Vec<Problem>,
) {
    let mut heights = Vec::new();
    let mut dropped = 0;
    for runs in runs_by_block {
        let hashes = runs.iter().map(|&run| rows.runs[run].hash);
        let Some(last_hash) = hashes.rev().find(|&hash| hash != 0) else { continue };
        let is_replaced = |run: &usize| ![0, last_hash].contains(&rows.runs[*run].hash);
        if runs.iter().any(is_replaced) {
            heights.push(rows.block_name(rows.runs[runs[0]].block));
            dropped += runs
                .iter()
                .filter(|run| is_replaced(run))
                .map(|&run| rows.rows_of_run(run).len())
                .sum::<usize>();
            runs.retain(|run| !is_replaced(run));
        }
    }
    if !heights.is_empty() {
        notices.push(Problem::notice(format!(
            "Two blocks with different hashes have the same number: {}. The later one stands. Left out for that: {}.",
            some_of(&heights),
            count_of(dropped, "row")
        )));
    }
}

/// Refuses a row whose file lacks a column of numbers, unless another file has filled it in. In JSON,
/// a field that other records leave out too is no such lack.
fn require_all_columns(
    rows: &mut GatheredRows,
    blocks: &[TidyBlock],
    joined_rows: &[u32],
) -> Result<(), Problem> {
    for index in 0..rows.columns.len() {
        if rows.parts.iter().all(|part| part.has_column[index]) {
            continue;
        }
        let ColumnValues::Numbers(numbers) = &rows.columns[index].values else { continue };
        let all_rows = blocks.iter().flat_map(|block| &block.rows);
        let mut lacking = all_rows.filter(|&&row| !rows.part_of(row).has_column[index]);
        let Some(&row) = lacking.find(|row| joined_rows.binary_search(row).is_err()) else {
            continue;
        };
        let part = rows.part_of(row);
        if part.layout != Layout::Records || !numbers.is_sparse() {
            let block = rows.block_name(rows.run_of(row).block);
            let problem = Problem::error(format!("The rows of block {block} lack this column, so their numbers are unknown."))
                .hint("Give every file the same columns, or add the file that has them for the same transactions.");
            let problem =
                if part.file_name.is_some() { problem } else { problem.on_line(part.line) };
            let problem = in_column(&rows.columns[index].wanted.key, problem);
            return Err(part
                .file_name
                .as_ref()
                .map_or(problem.clone(), |name| in_file(name, problem)));
        }
    }
    Ok(())
}

/// The first block that has rows from runs which are not neighbours.
fn scattered_block(rows: &GatheredRows, blocks: &[TidyBlock]) -> Option<String> {
    if rows.runs.len() == blocks.len() {
        return None;
    }
    let is_interrupted = |pair: &[u32]| {
        pair[0] + 1 != pair[1]
            && (pair[0]..pair[1]).any(|row| rows.run_of(row).block != rows.run_of(pair[0]).block)
    };
    let returns = blocks
        .iter()
        .filter_map(|block| Some(block.rows.windows(2).find(|pair| is_interrupted(pair))?[1]));
    Some(rows.block_name(rows.run_of(returns.min()?).block))
}

fn sort_by_position(rows: &GatheredRows, blocks: &mut [TidyBlock]) {
    if rows.positions.is_empty() {
        return;
    }
    let position = |row: &u32| rows.positions.get(*row as usize).copied().unwrap_or(u32::MAX);
    for block in blocks.iter_mut().filter(|block| !block.rows.is_sorted_by_key(position)) {
        sort_by(&mut block.rows, |a, b| position(a).cmp(&position(b)));
    }
}

/// Rounded numbers would have shown by now in a log with blocks' hashes or transactions' positions.
fn may_be_from_a_spreadsheet(rows: &GatheredRows) -> bool {
    let is_text = rows.parts.iter().any(|part| matches!(part.layout, Layout::Lines(_)));
    is_text && rows.positions.is_empty() && rows.runs.iter().all(|run| run.hash == 0)
}

fn notice_of_gaps(blocks: &[TidyBlock], may_be_rounded: bool) -> Option<Problem> {
    let first = blocks.first()?.number;
    let last = blocks.last()?.number;
    let missing = (last - first) - (blocks.len() as u64 - 1);
    let are_round = may_be_rounded
        && first > 0
        && blocks.iter().all(|block| block.number.is_multiple_of(SUSPICIOUSLY_ROUND));
    let mut sentences = Vec::new();
    if missing > 0 {
        let subject = if missing == 1 {
            "1 block has".into()
        } else {
            format!("{} blocks have", grouped(missing))
        };
        sentences.push(format!(
            "Between {first} and {last}, {subject} no row. The figures leave them out."
        ));
    }
    if are_round {
        sentences.push("Every block's number ends in 0000. If a spreadsheet has rounded them, export the log again.".into());
    }
    (!sentences.is_empty()).then(|| Problem::notice(sentences.join(" ")))
}
