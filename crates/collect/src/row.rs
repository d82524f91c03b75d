//! One transaction as a row of the log.

use crate::families::Family;
use crate::progress::Progress;
use crate::size::{BLOB, SET_CODE, size};
use crate::state::StateCounts;
use crate::wire::{Access, Data, Entry, Log, Quantity, Receipt, Transaction};
use dashu_int::UBig;

const ADDRESS_BYTES: u64 = 20;
const WORD_BYTES: u64 = 32;

pub(crate) struct Row {
    pub text: String,
    /// The transaction's type, if its size is not known.
    pub unknown_size: Option<u64>,
    pub has_fee: bool,
    /// What else is blank, in words.
    pub unknown: Vec<&'static str>,
    pub is_system: bool,
    pub has_own_amount: bool,
}

/// In the order of [`row`]. Those of the first release come first, and a run that it began has no others.
pub(crate) fn columns(progress: &Progress) -> Vec<&'static str> {
    let family = Family::of_run(progress);
    let mut columns = vec![
        "block,type,gas_used,tx_bytes,calldata_bytes,calldata_zero_bytes,log_bytes,blobs,current fee",
    ];
    if progress.job.is_traced {
        columns.push(
            "slots_touched,slots_created,slots_changed,slots_cleared,accounts_created,code_bytes",
        );
    }
    if progress.family.is_some() {
        columns.extend(progress.job.is_traced.then_some("accounts_touched"));
        columns.push("access_list_bytes,authorizations,value_sent,is_system");
        columns.extend(family.own_column.as_ref().map(|column| column.name));
        columns.extend(family.system_logger.map(|_| "system_log_bytes"));
    }
    columns
}

fn cell(count: Option<impl ToString>) -> String {
    count.map(|count| count.to_string()).unwrap_or_default()
}

/// What is not known stays a blank cell. Of the progress, only what stays the same all through a run counts.
pub(crate) fn row(
    progress: &Progress,
    block: u64,
    transaction: &Transaction,
    receipt: &Receipt,
    state: Option<&StateCounts>,
) -> Row {
    let family = Family::of_run(progress);
    let size = size(transaction);
    let fee = fee(transaction, receipt);
    let calldata = transaction.calldata();
    let of_calldata = |count: fn(&&Data) -> u64| {
        cell(calldata.as_ref().map(|all| all.iter().map(count).sum::<u64>()))
    };
    let mut unknown = Vec::from_iter(calldata.is_none().then_some("calldata"));
    let mut cells = vec![
        block.to_string(),
        label(transaction),
        receipt.gas_used.0.to_string(),
        cell(size),
        of_calldata(|data| data.length),
        of_calldata(|data| data.zeros),
        receipt.logs.iter().map(log_bytes).sum::<u64>().to_string(),
        transaction.blob_versioned_hashes.as_ref().map_or(0, Vec::len).to_string(),
        cell(fee.as_ref()),
    ];
    let is_traced = progress.job.is_traced;
    if is_traced {
        let counts: [fn(&StateCounts) -> u64; 6] = [
            |state| state.slots_touched,
            |state| state.slots_created,
            |state| state.slots_changed,
            |state| state.slots_cleared,
            |state| state.accounts_created,
            |state| state.code_bytes,
        ];
        cells.extend(counts.map(|count| cell(state.map(count))));
        unknown.extend(state.is_none().then_some("state"));
    }

    let is_system = progress.family.is_some() && is_the_systems(progress, transaction, receipt);
    let own_amount = family.own_column.as_ref().and_then(|own| (own.amount)(transaction, receipt));
    if progress.family.is_some() {
        let listed: Option<u64> = transaction.access_list.iter().flatten().map(access_bytes).sum();
        unknown.extend(listed.is_none().then_some("access list"));
        cells.extend(is_traced.then(|| cell(state.map(|state| state.accounts_touched))));
        cells.push(cell(listed));
        cells.push(transaction.authorization_list.as_ref().map_or(0, Vec::len).to_string());
        cells.push(u8::from(transaction.sends_value()).to_string());
        cells.push(u8::from(is_system).to_string());
    }
    if let Some(own) = &family.own_column {
        cells.push(cell(own_amount.map(|amount| amount.0)));
        unknown.extend(own_amount.is_none().then_some(own.name));
    }
    if let Some(logger) = family.system_logger {
        let is_free = |log: &&Log| {
            log.address.as_ref().is_some_and(|address| address.eq_ignore_ascii_case(logger))
        };
        cells.push(receipt.logs.iter().filter(is_free).map(log_bytes).sum::<u64>().to_string());
    }
    Row {
        text: cells.join(",") + "\n",
        unknown_size: size.is_none().then(|| transaction.type_number()),
        has_fee: fee.is_some(),
        unknown,
        is_system,
        has_own_amount: own_amount.is_some_and(|amount| amount.0 > 0),
    }
}

pub(crate) fn is_the_systems(
    progress: &Progress,
    transaction: &Transaction,
    receipt: &Receipt,
) -> bool {
    receipt.gas_used.0 == 0
        || Family::of_run(progress).system_types.contains(&transaction.type_number())
}

fn log_bytes(log: &Log) -> u64 {
    ADDRESS_BYTES + WORD_BYTES * log.topics.len() as u64 + log.data.length
}

fn access_bytes(Entry(access): &Entry<Access>) -> Option<u64> {
    Some(ADDRESS_BYTES + WORD_BYTES * access.as_ref()?.storage_keys.len() as u64)
}

fn label(transaction: &Transaction) -> String {
    match (transaction.type_number(), &transaction.input) {
        (BLOB, _) => "blob".into(),
        (kind, _) if kind > SET_CODE => format!("type {kind:#x}"),
        (_, None) => "other".into(),
        _ if transaction.to.is_none() => "creation".into(),
        (_, Some(Data { length: 0, .. })) => "transfer".into(),
        (_, Some(Data { length: 1..4, .. })) => "other".into(),
        (_, Some(input)) => format!("{:#010x}", u32::from_be_bytes(input.start)),
    }
}

/// In wei.
fn fee(transaction: &Transaction, receipt: &Receipt) -> Option<UBig> {
    let Quantity(price) =
        receipt.effective_gas_price.as_ref().or(transaction.gas_price.as_ref())?;
    let mut fee = price * receipt.gas_used.0;
    // The OP Stack uses `blobGasUsed` for something else, on transactions that have no blobs.
    if transaction.type_number() == BLOB {
        fee += &receipt.blob_gas_price.as_ref()?.0 * receipt.blob_gas_used?.0;
    }
    if let Some(Quantity(l1_fee)) = &receipt.l1_fee {
        fee += l1_fee;
    }
    Some(fee)
}
