//! The notes that say which capacities gasdim has proposed. They are a stored format.
//!
//! Each names its value, and counts only while its resource still has that capacity.

use crate::number::setting;
use gasdim_model::{Num, Table};

const OPENING: &str = "Proposed by gasdim for Ethereum, and not measured: ";
/// Some stored tables have one line for all their capacities, which names no resource.
const OPENING_OF_ALL: &str =
    "Caveats: The capacities are gasdim's proposal for Ethereum, and are not measured. They are ";

/// A resource whose capacity is still the one that gasdim proposed.
pub struct ProposedCapacity {
    pub resource: String,
    /// Its line for the notes.
    pub note: String,
}

pub fn note(resource: &str, capacity: &str, reason: &str) -> String {
    format!("{OPENING}{resource} = {capacity} ({reason}).")
}

/// Whether a line of the notes speaks of proposed capacities, in force or not.
pub fn is_note(line: &str) -> bool {
    line.starts_with(OPENING) || line.starts_with(OPENING_OF_ALL)
}

pub fn in_force(table: &Table) -> Vec<ProposedCapacity> {
    let proposed = |(resource, capacity): (&String, &Num)| {
        let mut proposals = table.notes.lines().flat_map(|line| proposals_for(resource, line));
        let (value, reason) =
            proposals.find(|(value, _)| setting(value).as_ref() == Ok(capacity))?;
        Some(ProposedCapacity { resource: resource.clone(), note: note(resource, value, reason) })
    };
    table.resources.iter().zip(&table.capacity).filter_map(proposed).collect()
}

/// The values and the reasons in a line that may be meant for this resource.
fn proposals_for<'a>(resource: &str, line: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
    let own = line.strip_prefix(&format!("{OPENING}{resource} = "));
    let list = own.or(line.strip_prefix(OPENING_OF_ALL)).and_then(|list| list.strip_suffix(")."));
    list.into_iter().flat_map(|list| list.split(") and ")).filter_map(|item| item.split_once(" ("))
}
