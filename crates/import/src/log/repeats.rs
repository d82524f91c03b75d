//! Finds the rows that a log has twice, as it does when exports overlap.
//!
//! With a hash or a position for each transaction, that is certain. Without, equal rows may well be
//! different transactions, so only the repeat of a whole block counts.

use super::rows::{ColumnValues, GatheredRows, TidyBlock};
use gasdim_model::Choice;
use gasdim_model::words::{count_of, quoted, some_of};
use gasdim_table::Problem;

/// A list of rows that comes twice in a row is no chance if it has this many that differ.
const DISTINCT_ROWS_OF_A_COPY: usize = 3;

/// What was found, for the notices.
#[derive(Default)]
pub(crate) struct Findings {
    /// The blocks that came twice, and the rows that were left out for that.
    repeated_blocks: Vec<u64>,
    rows_of_repeated_blocks: usize,
    /// Blocks that look so, and were kept.
    doubled_blocks: Vec<u64>,
    /// In a log with mostly one row for each block, the blocks that have different rows.
    blocks_with_several_rows: Vec<u64>,
    /// These hold the later row of each pair with one id.
    repeated: Vec<u32>,
    moved: Vec<u32>,
    differing: Vec<u32>,
    joined: usize,
}

/// Drops a run of rows that only repeats the start or the end of another run of its block.
pub(crate) fn drop_repeated_runs(
    rows: &GatheredRows,
    runs_by_block: &mut [Vec<usize>],
    findings: &mut Findings,
) {
    // In a shuffled log, blocks come again all the time, and short runs are equal by chance.
    let is_shuffled = runs_by_block.iter().filter(|runs| runs.len() > 1).any(|runs| {
        let longest = longest_run(rows, runs);
        let strangers = runs.iter().filter(|&&run| run != longest && !is_copy(rows, run, longest));
        strangers.count() > 1
    });
    for runs in runs_by_block.iter_mut().filter(|runs| runs.len() > 1) {
        let longest = longest_run(rows, runs);
        let longest_length = rows.rows_of_run(longest).len();
        let is_repeat = |run: &usize| {
            let length = rows.rows_of_run(*run).len();
            let is_telling =
                length >= DISTINCT_ROWS_OF_A_COPY || (length == longest_length && !is_shuffled);
            *run != longest && is_telling && is_copy(rows, *run, longest)
        };
        let dropped: usize =
            runs.iter().filter(|run| is_repeat(run)).map(|&run| rows.rows_of_run(run).len()).sum();
        if dropped > 0 {
            findings.repeated_blocks.push(rows.runs[longest].block);
            findings.rows_of_repeated_blocks += dropped;
            runs.retain(|run| !is_repeat(run));
        }
    }
}

/// The first of the longest.
fn longest_run(rows: &GatheredRows, runs: &[usize]) -> usize {
    runs.iter().copied().rev().max_by_key(|&run| rows.rows_of_run(run).len()).unwrap_or(0)
}

/// Whether a run has the first or the last rows of a longer one. A run of equal rows that goes on
/// in the next file is not told from a copy, so a shorter run must have rows that differ.
fn is_copy(rows: &GatheredRows, run: usize, longer: usize) -> bool {
    let copy = rows.rows_of_run(run);
    let original = rows.rows_of_run(longer);
    if copy.len() < original.len() && !has_distinct_rows(rows, copy.clone()) {
        return false;
    }
    let are_alike = |(row, other)| rows.are_alike(row, other);
    copy.clone().zip(original.clone()).all(are_alike)
        || copy.rev().zip(original.rev()).all(are_alike)
}

fn has_distinct_rows(rows: &GatheredRows, candidates: impl Iterator<Item = u32>) -> bool {
    let mut distinct: Vec<u32> = Vec::new();
    for row in candidates {
        if !distinct.iter().any(|&other| rows.are_alike(row, other)) {
            distinct.push(row);
        }
        if distinct.len() == DISTINCT_ROWS_OF_A_COPY {
            return true;
        }
    }
    false
}

/// Finds the blocks whose copy follows them at once, so that both are one run.
pub(crate) fn drop_doubled_blocks(
    rows: &GatheredRows,
    blocks: &mut [TidyBlock],
    rows_are_transactions: bool,
    findings: &mut Findings,
) {
    let single_rows = blocks.iter().filter(|block| block.rows.len() == 1).count();
    if 2 * single_rows > blocks.len() && !rows_are_transactions {
        return drop_repeated_totals(rows, blocks, single_rows, findings);
    }
    let doubled: Vec<usize> =
        (0..blocks.len()).filter(|&at| without_copy(rows, &blocks[at].rows).is_some()).collect();
    // If most blocks are so, the traffic itself may have that pattern.
    if 2 * doubled.len() > blocks.len() {
        findings.doubled_blocks = doubled.iter().map(|&at| blocks[at].number).collect();
        return;
    }
    for at in doubled {
        let block = &mut blocks[at];
        block.rows = without_copy(rows, &block.rows).unwrap_or_default();
        findings.repeated_blocks.push(block.number);
        findings.rows_of_repeated_blocks += block.rows.len();
    }
}

/// Half of a block's rows, if the other half is a copy: after them, or each after its own.
fn without_copy(rows: &GatheredRows, block: &[u32]) -> Option<Vec<u32>> {
    if block.len() % 2 == 1 {
        return None;
    }
    let (first, second) = block.split_at(block.len() / 2);
    let half: Vec<u32> =
        if first.iter().zip(second).all(|(&row, &other)| rows.are_alike(row, other)) {
            first.into()
        } else if block.chunks(2).all(|pair| rows.are_alike(pair[0], pair[1])) {
            block.iter().copied().step_by(2).collect()
        } else {
            return None;
        };
    // A short pattern that goes on and on is the traffic's own.
    let has_shorter_period = (1..half.len()).any(|period| {
        half.len().is_multiple_of(period)
            && (period..half.len()).all(|at| rows.are_alike(half[at], half[at - period]))
    });
    (has_distinct_rows(rows, half.iter().copied()) && !has_shorter_period).then_some(half)
}

/// In a log of blocks' totals, one repeated row would make every row pass for a transaction.
fn drop_repeated_totals(
    rows: &GatheredRows,
    blocks: &mut [TidyBlock],
    single_rows: usize,
    findings: &mut Findings,
) {
    let has_different_rows =
        |block: &&TidyBlock| block.rows.iter().any(|&row| !rows.are_alike(row, block.rows[0]));
    let different: Vec<u64> =
        blocks.iter().filter(has_different_rows).map(|block| block.number).collect();
    if !different.is_empty() {
        let are_nearly_all_single = 5 * single_rows >= 4 * blocks.len();
        if are_nearly_all_single {
            findings.blocks_with_several_rows = different;
        }
        return;
    }
    for block in blocks.iter_mut().filter(|block| block.rows.len() > 1) {
        findings.repeated_blocks.push(block.number);
        findings.rows_of_repeated_blocks += block.rows.len() - 1;
        block.rows.truncate(1);
    }
}

/// Keeps one row for each transaction. It returns the rows, in order, that were joined with a row of
/// a file that has other columns, as a block's transactions are with their receipts.
pub(crate) fn drop_repeated_ids(
    rows: &mut GatheredRows,
    blocks: &mut Vec<TidyBlock>,
    findings: &mut Findings,
) -> Vec<u32> {
    let mut by_id = ids_with_rows(rows, blocks);
    by_id.sort_unstable();
    let mut is_dropped = vec![false; rows.len()];
    let mut joins = Vec::new();
    for group in by_id.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
        let mut standing = group[0].1;
        for &(_, row) in &group[1..] {
            if rows.run_of(row).block != rows.run_of(standing).block {
                findings.moved.push(row);
                is_dropped[standing as usize] = true;
                standing = row;
            } else if !rows.are_alike(row, standing) {
                findings.differing.push(row);
            } else if rows.part_of(row).has_column != rows.part_of(standing).has_column {
                joins.push((row, standing));
                is_dropped[row as usize] = true;
            } else {
                findings.repeated.push(row);
                is_dropped[row as usize] = true;
            }
        }
    }
    // So many different rows with one id are no accident: they are calls or events, say.
    if 3 * (findings.moved.len() + findings.differing.len()) > rows.len() {
        let differing = [&findings.differing[..], &findings.moved, &findings.repeated].concat();
        *findings = Findings { differing, ..Findings::default() };
        return Vec::new();
    }

    findings.joined = joins.len();
    for &(row, standing) in &joins {
        fill_in(rows, row, standing);
    }
    for block in blocks.iter_mut() {
        block.rows.retain(|&row| !is_dropped[row as usize]);
    }
    blocks.retain(|block| !block.rows.is_empty());
    let mut joined_rows: Vec<u32> = joins.into_iter().map(|(_, standing)| standing).collect();
    gasdim_model::sort_by(&mut joined_rows, Ord::cmp);
    joined_rows
}

/// Each row that has an id, with that id. In a log without hashes it is the block and the position.
fn ids_with_rows(rows: &GatheredRows, blocks: &[TidyBlock]) -> Vec<(u64, u32)> {
    let mut pairs = Vec::with_capacity(rows.len());
    for (block_index, block) in (0u64..).zip(blocks) {
        for &row in &block.rows {
            let id = if rows.ids.is_empty() {
                let position =
                    rows.positions.get(row as usize).filter(|&&position| position != u32::MAX);
                position.map(|&position| block_index << 32 | u64::from(position))
            } else {
                rows.ids.get(row as usize).copied().filter(|&id| id != 0)
            };
            pairs.extend(id.map(|id| (id, row)));
        }
    }
    pairs
}

/// Gives `to` the values of the columns that only the file of `from` has.
fn fill_in(rows: &mut GatheredRows, from: u32, to: u32) {
    for index in 0..rows.columns.len() {
        if rows.part_of(to).has_column[index] || !rows.part_of(from).has_column[index] {
            continue;
        }
        match &mut rows.columns[index].values {
            ColumnValues::Numbers(numbers) => numbers.store.copy(from, to),
            ColumnValues::Types(types) => types.of_row[to as usize] = types.of_row[from as usize],
            ColumnValues::Unreadable(_) => {}
        }
    }
}

impl Findings {
    pub(crate) fn notices(&self, rows: &GatheredRows) -> Vec<Problem> {
        let names = |blocks: &[u64]| {
            some_of(&blocks.iter().map(|&block| rows.block_name(block)).collect::<Vec<_>>())
        };
        let id_key = if rows.ids.is_empty() { &rows.position_key } else { &rows.id_key };
        let id = quoted(id_key.as_deref().unwrap_or_default());
        let counted = |later_rows: &[u32]| {
            let first = later_rows.iter().min().map_or(0, |&row| rows.run_of(row).block);
            format!(
                "{}, the first in block {}",
                count_of(later_rows.len(), "row"),
                rows.block_name(first)
            )
        };
        let removal = |message: String| {
            Problem::notice(message).or("keep every row", Choice::KeepRepeats(true))
        };

        let mut notices = Vec::new();
        if !self.repeated_blocks.is_empty() {
            notices.push(removal(format!(
                "These blocks came again with the same rows: {}. Left out for that: {}.",
                names(&self.repeated_blocks),
                count_of(self.rows_of_repeated_blocks, "row")
            )));
        }
        if !self.repeated.is_empty() {
            let message = format!(
                "Left out for repeating an earlier row and its {id}: {}.",
                counted(&self.repeated)
            );
            notices.push(removal(message));
        }
        if !self.moved.is_empty() {
            let message = format!(
                "The same {id} is in two blocks for {}. The later row stands.",
                counted(&self.moved)
            );
            notices.push(removal(message));
        }
        if !self.differing.is_empty() {
            let message = format!(
                "Another row has the same {id} as {}. Their numbers differ, so each counts as a transaction.",
                counted(&self.differing)
            );
            notices.push(Problem::notice(message).hint(
                "If the rows are calls or events, export one row for each transaction instead.",
            ));
        }
        if self.joined > 0 {
            let transactions = count_of(self.joined, "transaction");
            notices.push(Problem::notice(format!(
                "The files have different columns, which were joined by {id} for {transactions}."
            )));
        }
        if !self.doubled_blocks.is_empty() {
            let message = format!(
                "These blocks have each of their rows twice, and all were kept: {}.",
                names(&self.doubled_blocks)
            );
            notices.push(
                Problem::notice(message)
                    .hint("With a column of transactions' hashes, repeats would be certain."),
            );
        }
        if !self.blocks_with_several_rows.is_empty() {
            let message = format!(
                "Most blocks have one row, but these have several: {}. So the rows are read as transactions, and not as blocks' totals.",
                names(&self.blocks_with_several_rows)
            );
            notices.push(Problem::notice(message));
        }
        notices
    }
}
