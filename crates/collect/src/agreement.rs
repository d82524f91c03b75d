//! Checks that a block and its receipts belong together.

use crate::failure::Failure;
use crate::families::HeaderGas;
use crate::wire::{Block, Count, Receipt};
use std::collections::HashMap;

fn gas_of(receipts: &[Receipt]) -> u128 {
    receipts.iter().map(|receipt| u128::from(receipt.gas_used.0)).sum()
}

pub(crate) fn has_other_gas(block: &Block, receipts: &[Receipt]) -> bool {
    gas_of(receipts) != u128::from(block.gas_used.0)
}

/// The receipt of each transaction in turn, once they have been checked.
pub(crate) fn matched(
    block: &Block,
    receipts: Vec<Receipt>,
    header_gas: HeaderGas,
) -> Result<Vec<Receipt>, Failure> {
    let number = block.number.0;
    let pruned = |why: &str| Failure::Pruned { block: number, why: why.into() };
    let inconsistent = |why| Failure::Inconsistent { block: number, why };
    if receipts.iter().any(|receipt| !receipt.block_hash.eq_ignore_ascii_case(&block.hash)) {
        return Err(Failure::Reorganised { block: number });
    }
    let keyed =
        receipts.into_iter().map(|receipt| (receipt.transaction_hash.to_lowercase(), receipt));
    let mut by_hash: HashMap<String, Receipt> = keyed.collect();
    let hashes = block.transactions.iter().map(|transaction| transaction.hash.to_lowercase());
    let in_order: Option<Vec<Receipt>> = hashes.map(|hash| by_hash.remove(&hash)).collect();
    let receipts = in_order.ok_or(pruned("it lacks some of its receipts"))?;

    if let Some(index) = first_break_in_the_running_total(&receipts) {
        let why = format!("the running total of gas breaks at transaction {}", index + 1);
        return Err(inconsistent(why));
    }
    if has_other_gas(block, &receipts) {
        let header = format!("its header has {} gas used", block.gas_used.0);
        if receipts.is_empty() && header_gas != HeaderGas::BeyondTransactions {
            return Err(pruned(&format!("{header}, but it has no transactions")));
        }
        if header_gas == HeaderGas::SumOfReceipts {
            let gas = gas_of(&receipts);
            return Err(inconsistent(format!("{header}, but its receipts add up to {gas}")));
        }
    }
    let has_lost_logs = |receipt: &Receipt| {
        receipt.logs.is_empty()
            && receipt.logs_bloom.as_ref().is_some_and(|bloom| bloom.zeros < bloom.length)
    };
    if receipts.iter().any(has_lost_logs) {
        return Err(pruned("a receipt has a logs bloom, but no logs"));
    }
    Ok(receipts)
}

/// A node that keeps no total gives zero, and so does Polygon for its state-sync transaction.
fn first_break_in_the_running_total(receipts: &[Receipt]) -> Option<usize> {
    let mut total = 0u128;
    receipts.iter().position(|receipt| {
        total += u128::from(receipt.gas_used.0);
        matches!(receipt.cumulative_gas_used, Some(Count(stated @ 1..)) if u128::from(stated) != total)
    })
}
