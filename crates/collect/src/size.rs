//! The length of a signed transaction in RLP, worked out from its fields.
//!
//! Few nodes give raw transactions, and only the length is needed. The order of the fields does not
//! change it.

use crate::wire::{Access, Authorization, Data, Entry, Quantity, Transaction};
use dashu_int::ops::BitTest;

const LEGACY: u64 = 0;
const ACCESS_LIST: u64 = 1;
const DYNAMIC_FEE: u64 = 2;
pub(crate) const BLOB: u64 = 3;
pub(crate) const SET_CODE: u64 = 4;

const ADDRESS: u64 = 1 + 20;
const HASH: u64 = 1 + 32;

/// Its bytes without any blobs. `None` for an unknown type, or if the node left a field out.
pub(crate) fn size(transaction: &Transaction) -> Option<u64> {
    let Transaction { nonce, gas, value, r, s, v, y_parity, chain_id, gas_price, .. } = transaction;
    let mut fields = numbers(&[nonce, value, r, s])? + number(&Quantity(gas.as_ref()?.0.into()));
    fields += bytes(transaction.input.as_ref()?);
    fields += transaction.to.as_ref().map_or(1, bytes);
    let kind = transaction.type_number();
    if kind == LEGACY {
        return Some(with_prefix(fields + numbers(&[gas_price, v])?));
    }

    // A parity is 0 or 1, and so one byte, however the node spells it.
    y_parity.as_ref().or(v.as_ref())?;
    fields += 1 + numbers(&[chain_id])?;
    fields +=
        with_prefix(transaction.access_list.iter().flatten().map(access).sum::<Option<u64>>()?);
    let fee_caps = numbers(&[&transaction.max_fee_per_gas, &transaction.max_priority_fee_per_gas]);
    fields += match kind {
        ACCESS_LIST => numbers(&[gas_price])?,
        DYNAMIC_FEE => fee_caps?,
        BLOB => {
            let hashes = transaction.blob_versioned_hashes.as_ref()?.len() as u64;
            fee_caps? + numbers(&[&transaction.max_fee_per_blob_gas])? + with_prefix(hashes * HASH)
        }
        SET_CODE => {
            let authorizations = transaction.authorization_list.as_ref()?.iter().map(authorization);
            fee_caps? + with_prefix(authorizations.sum::<Option<u64>>()?)
        }
        _ => return None,
    };
    // The type's byte comes before the list of fields (EIP-2718).
    Some(1 + with_prefix(fields))
}

fn access(Entry(access): &Entry<Access>) -> Option<u64> {
    Some(with_prefix(ADDRESS + with_prefix(access.as_ref()?.storage_keys.len() as u64 * HASH)))
}

fn authorization(Entry(authorization): &Entry<Authorization>) -> Option<u64> {
    let Authorization { chain_id, nonce, y_parity, v, r, s } = authorization.as_ref()?;
    let parity = y_parity.as_ref().or(v.as_ref())?;
    Some(with_prefix(
        ADDRESS + [chain_id, nonce, parity, r, s].into_iter().map(number).sum::<u64>(),
    ))
}

/// A string or a list of this length, with the bytes that announce it.
fn with_prefix(length: u64) -> u64 {
    let length_bytes = if length < 56 { 0 } else { u64::from(length.ilog2()) / 8 + 1 };
    1 + length_bytes + length
}

fn bytes(data: &Data) -> u64 {
    if data.length == 1 && data.start[0] < 0x80 { 1 } else { with_prefix(data.length) }
}

fn number(Quantity(number): &Quantity) -> u64 {
    let bits = number.bit_len() as u64;
    if bits < 8 { 1 } else { with_prefix(bits.div_ceil(8)) }
}

fn numbers(quantities: &[&Option<Quantity>]) -> Option<u64> {
    quantities.iter().map(|quantity| quantity.as_ref().map(number)).sum()
}
