//! A small table that gives the same figures as all the rows of a long log.
//!
//! It has two kinds of row:
//!
//! - **Sums** of the transactions whose shares come in the same order. All of those pay for the
//!   same resource in any group, so one of each sum costs what the whole log does, under any split.
//!   That gives every figure on the pooled mix.
//! - **Single transactions**, which are no part of that mix. The worst case and the overrun are
//!   linear programs in which few rows matter. They are solved on the rows held, the log is searched
//!   for rows that break the solution's certificate, and those are held too, until none is left.
//!
//! A sum is a block of real transactions, so it makes no worst case worse than it is.

mod claims;
mod formulas;
mod inequality;

pub use claims::{Claims, claims};

use crate::answer::PooledLog;
use crate::replay::pooled::{MAX_DEPTH, OrderSum, sums_by_order};
use gasdim_model::words::grouped;
use gasdim_model::{
    Amount, Block, GasColumn, Matrix, Mix, Num, Proposal, Table, TableFormulas, WholeColumn,
};
use inequality::Inequality;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The greatest number of sums in a digest. More would keep more logs exact, but make the table
/// slower to solve. Eight resources have 40,320 orders, and real traffic takes few of those that
/// more resources would allow.
pub const MAX_SUMS: usize = 50_000;

/// The sums and the single transactions that stand in for a long log.
#[derive(Clone)]
pub struct Digest {
    pub pooled: Arc<PooledLog>,
    /// Whether there were too many orders, so that the sums go by only the few largest shares. A
    /// split's loss on them is then a lower bound. Every other figure stays exact.
    pub is_coarse: bool,
    sums: Arc<Vec<OrderSum>>,
    /// The rows of the log that the digest holds as single transactions.
    held_rows: BTreeSet<usize>,
    /// The inequalities that every row of the log is known to meet.
    proven: Vec<Inequality>,
}

impl Digest {
    /// Sums the log by the longest orders that give at most `max_sums` sums. It holds no single
    /// transaction yet.
    pub fn new(pooled: Arc<PooledLog>, max_sums: usize) -> Self {
        let resources = pooled.log.resources.len();
        let values: Vec<&[u64]> = columns(&pooled).map(|column| &column.values[..]).collect();
        let mut depth = resources.min(MAX_DEPTH);
        let sums = loop {
            // The largest share alone is always told apart, which keeps one gas number exact.
            let limit = if depth == 1 { usize::MAX } else { max_sums };
            match sums_by_order(&pooled.log, &values, depth, limit, &|| pooled.heartbeat()) {
                Some(sums) => break sums,
                None => depth /= 2,
            }
        };
        Self {
            is_coarse: depth + 1 < resources,
            sums: sums.into(),
            held_rows: BTreeSet::new(),
            proven: Vec::new(),
            pooled,
        }
    }

    /// Holds the rows that break a claim worst. It returns false if every row meets every claim.
    pub fn hold_rows_that_break(&mut self, claims: Claims) -> bool {
        let columns: Vec<&WholeColumn> =
            columns(&self.pooled).chain(&self.pooled.log.branch_parts).collect();
        let held_before = self.held_rows.clone();
        for inequality in claims.inequalities {
            if self.proven.contains(&inequality) {
                continue;
            }
            self.pooled.heartbeat();
            let rows = inequality.worst_breaches(&columns);
            if rows.is_empty() {
                self.proven.push(inequality);
            }
            let is_new = |row| !held_before.contains(row);
            assert!(rows.iter().all(is_new), "the checker has passed each claim on the rows held");
            self.held_rows.extend(rows);
        }
        self.held_rows.len() > held_before.len()
    }

    /// The rows as a table, with the names, limits and rules of `sample`.
    pub fn table(&self, sample: &Table) -> Table {
        let columns: Vec<&WholeColumn> = columns(&self.pooled).collect();
        let (operations, rows) = self.named_rows(&columns);

        // A column's unit is a share of its limit, and a table has plain amounts.
        let gas_limits = sample
            .current_gas
            .iter()
            .chain(sample.proposed_dimensions())
            .map(|gas| gas.limit.clone().unwrap_or(Num::ONE));
        let limits = sample.capacity.iter().cloned().chain(gas_limits).chain([Num::ONE]);
        let units: Vec<Num> =
            columns.iter().zip(limits).map(|(column, limit)| &column.unit * limit).collect();
        let amount = |row: usize, column: usize| -> Amount {
            (Num::from(rows[row][column]) * &units[column]).into()
        };
        let amounts = |column: usize| (0..rows.len()).map(|row| amount(row, column)).collect();

        let resources = sample.resources.len();
        let mut next_column = resources..;
        let mut part_columns = self.pooled.log.branch_parts.iter();
        let mut gas = |gas: &GasColumn| {
            let prices: Vec<Amount> = amounts(next_column.next().unwrap_or(0));
            let mut opened = gas.opened.as_deref().cloned();
            for (part, column) in
                opened.iter_mut().flat_map(|opened| &mut opened.parts).zip(&mut part_columns)
            {
                part.amounts = self.amounts_of_part(column, part.is_refund, &prices);
            }
            GasColumn {
                name: gas.name.clone(),
                prices,
                limit: gas.limit.clone(),
                opened: opened.map(Arc::new),
            }
        };
        let current_gas = sample.current_gas.iter().map(&mut gas).collect();
        let mut proposals = Vec::new();
        for Proposal { name, description, dimensions } in &sample.proposals {
            let dimensions = dimensions.iter().map(&mut gas).collect();
            proposals.push(Proposal {
                name: name.clone(),
                description: description.clone(),
                dimensions,
            });
        }
        let each_sum_once = (self.held_rows.len()..rows.len()).map(|row| (row, Num::ONE)).collect();
        let pooled_mix =
            Mix { name: "average".into(), counts: Block::new(each_sum_once), unmatched: Num::ZERO };
        let mut table = Table {
            title: sample.title.clone(),
            notes: sample.notes.clone(),
            operations,
            resources: sample.resources.clone(),
            capacity: sample.capacity.clone(),
            usage: Matrix::from_fn(rows.len(), resources, amount),
            non_congesting: Vec::new(),
            mixes: vec![pooled_mix],
            range: None,
            current_gas,
            enforced: sample.enforced.clone(),
            current_fee: self.pooled.log.fee.as_ref().map(|_| amounts(columns.len() - 1)),
            log: None,
            formulas: TableFormulas::default(),
            proposals,
        };
        table.formulas = formulas::giving(&table, &sample.formulas.todays_rule);
        table.formulas.constants.clone_from(&sample.formulas.constants);
        table
    }

    /// A single transaction has its own branches. A sum stands for transactions that are sent
    /// apart, so each of its branches charges its whole price.
    fn amounts_of_part(
        &self,
        column: &WholeColumn,
        is_refund: bool,
        prices: &[Amount],
    ) -> Vec<Amount> {
        let singles = self.sums.iter().map(|sum| (sum.transactions == 1).then_some(sum.first_row));
        let rows = self.held_rows.iter().copied().map(Some).chain(singles);
        let amount = |(row, price): (Option<usize>, &Amount)| match row {
            Some(row) => column.total(row..row + 1).into(),
            None if is_refund => Amount::ZERO,
            None => price.clone(),
        };
        rows.zip(prices).map(amount).collect()
    }

    /// The name and the values of each row: first the single transactions, and then the sums.
    fn named_rows(&self, columns: &[&WholeColumn]) -> (Vec<String>, Vec<Vec<u128>>) {
        let mut names = Vec::new();
        let mut rows = Vec::new();
        for &row in &self.held_rows {
            names.push(self.name_of_row(row));
            rows.push(columns.iter().map(|column| column.values[row].into()).collect());
        }
        for (number, sum) in (1..).zip(self.sums.iter()) {
            names.push(match sum.transactions {
                1 => self.name_of_row(sum.first_row),
                count => format!("sum {number} of {} transactions", grouped(count)),
            });
            rows.push(sum.totals.clone());
        }
        (names, rows)
    }

    /// Names a row as a short log does: by its block, and by its place there unless it is the
    /// first.
    fn name_of_row(&self, row: usize) -> String {
        let blocks = &self.pooled.log.blocks;
        let block = blocks.block_of(row);
        match row - blocks.rows(block).start {
            0 => blocks.names[block].to_string(),
            earlier => format!("{} ({})", blocks.names[block], earlier + 1),
        }
    }
}

/// The resources, then the `current gas` columns, then the proposals' dimensions, then any fee.
fn columns(pooled: &PooledLog) -> impl Iterator<Item = &WholeColumn> {
    pooled.log.shares.iter().chain(&pooled.log.proposals).chain(&pooled.log.fee)
}
