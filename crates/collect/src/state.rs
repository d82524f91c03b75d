//! What a transaction did to the state, from the prestate tracer's two modes.
//!
//! The plain mode lists all that was touched. The diff lists what was changed for good: `pre` has the
//! old values, and `post` the new ones. A slot that is absent from one of the two is zero there.

use crate::wire::{Account, Accounts, Diff, Quantity};
use std::collections::BTreeSet;

/// How the Keccak hash of no bytes starts.
const HASH_OF_NO_CODE: &str = "0xc5d2460186f7233c";

#[derive(Debug, Default, PartialEq)]
pub(crate) struct StateCounts {
    pub slots_touched: u64,
    pub slots_created: u64,
    /// From one value to another, neither of them zero.
    pub slots_changed: u64,
    pub slots_cleared: u64,
    pub accounts_created: u64,
    pub code_bytes: u64,
    pub accounts_touched: u64,
}

pub(crate) fn counts(touched: &Accounts, Diff { pre, post }: &Diff) -> StateCounts {
    // geth leaves new accounts out of the plain trace, so the diff's slots count too.
    let slots_touched = slots_of(&[touched, pre, post]).len() as u64;
    let accounts = [touched, pre, post].into_iter().flatten();
    let accounts: BTreeSet<&Quantity> =
        accounts.filter(|(_, account)| exists(account)).map(|(address, _)| address).collect();
    let accounts_touched = accounts.len() as u64;
    let mut counts = StateCounts { slots_touched, accounts_touched, ..StateCounts::default() };

    for (address, slot) in slots_of(&[pre, post]) {
        match (value_in(pre, address, slot), value_in(post, address, slot)) {
            (None, Some(_)) => counts.slots_created += 1,
            (Some(_), None) => counts.slots_cleared += 1,
            (old, new) if old != new => counts.slots_changed += 1,
            _ => {}
        }
    }

    for (address, account) in post {
        let earlier = [pre.get(address), touched.get(address)];
        if exists(account) && !earlier.into_iter().flatten().any(exists) {
            counts.accounts_created += 1;
        }
        if earlier.into_iter().flatten().all(|old| code(old) != code(account)) {
            counts.code_bytes += code(account).len() as u64 / 2;
        }
    }
    counts
}

/// Each slot with its account's address.
fn slots_of<'a>(traces: &[&'a Accounts]) -> BTreeSet<(&'a Quantity, &'a Quantity)> {
    let mut slots = BTreeSet::new();
    for (address, account) in traces.iter().copied().flatten() {
        slots.extend(account.storage.keys().map(|slot| (address, slot)));
    }
    slots
}

/// `None` for zero.
fn value_in<'a>(
    accounts: &'a Accounts,
    address: &Quantity,
    slot: &Quantity,
) -> Option<&'a Quantity> {
    accounts.get(address)?.storage.get(slot).filter(|value| !value.0.is_zero())
}

/// Its hexadecimal digits.
fn code(account: &Account) -> &str {
    account.code.as_deref().unwrap_or_default().trim_start_matches("0x")
}

/// An account with no balance, nonce or code is not in the state.
fn exists(account: &Account) -> bool {
    let has_number =
        [&account.balance, &account.nonce].into_iter().flatten().any(|number| !number.0.is_zero());
    let has_hash =
        account.code_hash.as_ref().is_some_and(|hash| !hash.starts_with(HASH_OF_NO_CODE));
    has_number || has_hash || !code(account).is_empty()
}
