//! One transaction as a row of the log.

use crate::size::{BLOB, SET_CODE, size};
use crate::state::StateCounts;
use crate::wire::{Quantity, Receipt, Transaction};
use dashu_int::UBig;

pub(crate) const COLUMNS: &str =
    "block,type,gas_used,tx_bytes,calldata_bytes,calldata_zero_bytes,log_bytes,blobs,current fee";
pub(crate) const TRACED_COLUMNS: &str =
    ",slots_touched,slots_created,slots_changed,slots_cleared,accounts_created,code_bytes";

const ADDRESS_BYTES: u64 = 20;
const TOPIC_BYTES: u64 = 32;

pub(crate) struct Row {
    pub text: String,
    /// The transaction's type, if its size is not known.
    pub unknown_size: Option<u64>,
    pub has_fee: bool,
}

/// What is not known stays a blank cell.
pub(crate) fn row(
    block: u64,
    transaction: &Transaction,
    receipt: &Receipt,
    state: Option<&StateCounts>,
) -> Row {
    let size = size(transaction);
    let fee = fee(transaction, receipt);
    let log_bytes: u64 = receipt
        .logs
        .iter()
        .map(|log| ADDRESS_BYTES + TOPIC_BYTES * log.topics.len() as u64 + log.data.length)
        .sum();
    let mut cells = vec![
        block.to_string(),
        label(transaction),
        receipt.gas_used.0.to_string(),
        size.map(|size| size.to_string()).unwrap_or_default(),
        transaction.input.length.to_string(),
        transaction.input.zeros.to_string(),
        log_bytes.to_string(),
        transaction.blob_versioned_hashes.as_ref().map_or(0, Vec::len).to_string(),
        fee.as_ref().map(UBig::to_string).unwrap_or_default(),
    ];
    if let Some(state) = state {
        let counts = [
            state.slots_touched,
            state.slots_created,
            state.slots_changed,
            state.slots_cleared,
            state.accounts_created,
            state.code_bytes,
        ];
        cells.extend(counts.map(|count| count.to_string()));
    }
    Row {
        text: cells.join(",") + "\n",
        unknown_size: size.is_none().then(|| transaction.type_number()),
        has_fee: fee.is_some(),
    }
}

fn label(transaction: &Transaction) -> String {
    match (transaction.type_number(), transaction.input.length) {
        (BLOB, _) => "blob".into(),
        (kind, _) if kind > SET_CODE => format!("type {kind:#x}"),
        _ if transaction.to.is_none() => "creation".into(),
        (_, 0) => "transfer".into(),
        (_, 1..4) => "other".into(),
        _ => format!("{:#010x}", u32::from_be_bytes(transaction.input.start)),
    }
}

/// In wei.
fn fee(transaction: &Transaction, receipt: &Receipt) -> Option<UBig> {
    let Quantity(price) =
        receipt.effective_gas_price.as_ref().or(transaction.gas_price.as_ref())?;
    let mut fee = price * receipt.gas_used.0;
    // The OP Stack uses `blobGasUsed` for something else, on transactions that have no blobs.
    if transaction.type_number() == BLOB {
        fee += &receipt.blob_gas_used.as_ref()?.0 * &receipt.blob_gas_price.as_ref()?.0;
    }
    if let Some(Quantity(l1_fee)) = &receipt.l1_fee {
        fee += l1_fee;
    }
    Some(fee)
}
